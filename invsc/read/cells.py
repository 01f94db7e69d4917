"""Cells and sheets as a file holds them."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import chain, islice
from typing import Self

Cell = str | float  # an empty cell is ""
Row = tuple[int, list[Cell]]  # the number that a spreadsheet shows beside it, and its cells


class Shown(float):
    """A number that its format shows with `words`, such as kg, or as a `code`, such as 007."""

    __slots__ = ("code", "words")
    words: str
    code: str  # which is its text as a name

    def __new__(cls, value: float, words: str = "", code: str = "") -> Self:
        shown = super().__new__(cls, value)
        shown.words, shown.code = words, code
        return shown


class Spelt(str):
    """A percentage or a duration that we wrote out, and whose decimal mark is therefore a point."""

    words: str  # that its format shows as well, such as "a month"

    def __new__(cls, text: str, words: str = "") -> Self:
        spelt = super().__new__(cls, text)
        spelt.words = words
        return spelt


class Formula(str):
    """The text of a formula for which the workbook holds no value."""


@dataclass(eq=False)
class Sheet:
    """The filled rows of a worksheet or DataFrame, or of a text file split at one `separator`."""

    HEAD = 100  # filled rows, or columns, in which the headers are looked for

    source: str
    unread: Iterator[Row]
    name: str = ""
    separator: str | None = None
    chosen: bool = True  # so the table may be here, and not only values for all rows
    outside: list[Row] | None = None  # under --range, the first rows without its cells
    row_labels: Sequence[object] = ()  # a DataFrame's index
    # The row and position of each formula that sums up the cells next to it in its column.
    sums: set[tuple[int, int]] = field(default_factory=set)

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.unread, self.HEAD))

    @property
    def is_cropped(self) -> bool:
        return self.outside is not None

    def rows(self) -> Iterator[Row]:
        return chain(self.head, self.unread)

    def row_name(self, line: int) -> str:
        if not len(self.row_labels):
            return f"row {line}"
        return "the headers" if line == 1 else f"index {quoted(str(self.row_labels[line - 2]))}"


def text_of(cell: Cell) -> str:
    """A cell as text, with accents and line ends in their usual form and no padding."""
    if isinstance(cell, str):
        text = cell.strip("\0\ufeff\u200b").strip().replace("\r\n", "\n").replace("\r", "\n")
        return unicodedata.normalize("NFC", text)
    return cell.code if isinstance(cell, Shown) and cell.code else repr(cell).removesuffix(".0")


def cell_at(cells: Sequence[Cell], position: int) -> Cell:
    """The cell at `position` of a row that may stop short of it."""
    return cells[position] if 0 <= position < len(cells) else ""


def text_at(cells: Sequence[Cell], position: int) -> str:
    return text_of(cell_at(cells, position))


def filled(cells: Sequence[Cell]) -> list[Cell]:
    """The cells that are not empty. A zero is not."""
    return [cell for cell in cells if cell != ""]


def blanked(cells: list[Cell], start: int, stop: int) -> list[Cell]:
    """A row without its cells from `start` up to `stop`."""
    return [*cells[:start], *[""] * len(cells[start:stop]), *cells[stop:]]


def quoted(cell: Cell) -> str:
    """A cell as a message shows it: short, and with no character that a terminal would obey."""
    text = text_of(cell)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def listing(items: Sequence[str], most: int = 30) -> str:
    """Items separated by commas, with a count in place of the end of a very long list."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def letter(column: int) -> str:
    """A spreadsheet's name for a column: A for 1, AA for 27."""
    before, last = divmod(column - 1, 26)
    return (letter(before) if before else "") + chr(ord("A") + last)


@lru_cache(maxsize=1024)
def column_number(letters: str) -> int:
    """The inverse of `letter`."""
    number = 0
    for sign in letters:
        number = 26 * number + ord(sign) - ord("A") + 1
    return number
