"""A table as columns over records, whichever way round its sheet has it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from invsc.model.arrays import Floats
from invsc.model.inputs import INPUTS, Input
from invsc.read.cells import Cell, Row, Sheet, filled, letter, quoted, text_of
from invsc.read.needs import input_of
from invsc.read.numerals import format_words, rough_value
from invsc.read.units import Unit
from invsc.read.vocabulary import EXACT, mentions, without_lot_formula

# Where a value for all rows comes from: "above" is next to its label above the table; "near" is
# elsewhere on the table's sheet, or on a sheet named for settings; "far" is on any other sheet.
Origin = Literal["table", "--set", "above", "near", "far"]

_NONE = np.empty(0)


def key_of(header: str) -> str:
    """A header as it can be pasted into a shell. `--column` ignores punctuation."""
    safe = [s if s.isprintable() and s not in '"$`\\!=' else " " for s in header[:200]]
    return " ".join("".join(safe).split())


@dataclass(eq=False)
class Column:
    """Anything that may give an input: a column of the table, or one value for all its rows."""

    # What the sheet has.
    header: str
    place: str  # such as "column B", "row 3" or "cell B1"
    cells: list[Cell]  # the first few, or the one value
    beside: str = ""  # its unit, where that has a cell of its own
    origin: Origin = "table"
    sheet: str = ""  # its name, if it is not the table's
    position: int = -1  # of its cell in each record
    # What it is taken for.
    name: str = ""  # of an input
    sureness: int = EXACT
    topic: str = ""  # what else it is about, such as "lot" or "date"
    unit: Unit = field(default_factory=Unit)
    lifted: str = ""  # the words of a cell that completed the unit
    unit_of_cells: Unit = field(default_factory=Unit)  # the unit before any flag restated it
    mapped: bool = False  # by the user, with a flag
    restated: bool = False  # in a unit that the flag gives
    optional: bool = False  # so a fault only leaves it out
    is_result: bool = False  # a total that the sheet works out
    # What is read from it, with an entry for each record.
    texts: list[str] = field(default_factory=list)
    numbers: Floats = field(default_factory=_NONE.copy)  # NaN if empty or at fault
    cell_units: Floats = field(default_factory=_NONE.copy)  # 0.01 for 5%, 7 for "2 weeks", or NaN
    bare_lines: Sequence[int] = ()  # of numbers that lack the lifted unit
    conversions: list[str] = field(default_factory=list)  # what was done to the numbers

    def __str__(self) -> str:
        return quoted(self.header)

    @property
    def key(self) -> str:
        return key_of(self.header)

    def flag(self, meaning: str) -> str:
        """The flag that gives it a `meaning`, such as "demand per day"."""
        if self.origin != "--set":
            return f'--column "{self.key}={meaning}"'
        name, _, unit = meaning.partition(" ")
        return f'--set "{name}={self.cells[0]} {unit.removeprefix("in ")}"'

    @property
    def input(self) -> Input:
        """What its numbers are. A month's are a demand, and those of other topics a lot."""
        return input_of(self.name) or INPUTS["stated_lot" if self.topic else "demand"]

    @property
    def has_lot_formula(self) -> bool:
        """Whether the header works a total out from the lot, as in "Holding cost = (Q/2) H"."""
        return self.wording != self.header

    @property
    def wording(self) -> str:
        """The header without such a formula, whose signs would pass for a unit."""
        return without_lot_formula(self.header)

    @property
    def label(self) -> str:
        return f"{self.wording} {self.beside}".strip()

    @property
    def has_unit_by_format(self) -> bool:
        """Whether a part of its unit is stated only by its cells' number format."""
        return bool(self.lifted) and any(map(format_words, self.sample))

    @property
    def in_table(self) -> bool:
        return self.origin == "table"

    @property
    def sample(self) -> list[Cell]:
        return filled(self.cells)

    @property
    def rough_values(self) -> Floats:
        return np.array([rough_value(cell) for cell in self.cells])

    @property
    def is_check(self) -> bool:
        """Whether it holds a result of the sheet's own, which only serves to check the plan."""
        return self.topic == "lot" or self.name.startswith("stated_")

    @property
    def is_size(self) -> bool:
        """Whether it is a number of goods, such as a lot."""
        return self.input.unit.goods > 0 and not self.input.unit.time

    @property
    def is_per_unit(self) -> bool:
        """Whether a cost says that it is for one unit, in words or by the letter H."""
        return self.unit.per_measure or self.restated or bool(mentions(self.label, "per_unit"))


@dataclass
class Grid:
    """The table, and what lies around it."""

    sheet: Sheet
    header_line: int  # the number of the headers' row; of their column, if turned
    top: int  # the number of the first row
    bottom: int  # and of the last, as far as it is known before all records are read
    left: int  # the position of the first column
    right: int  # and that after the last
    columns: list[Column] = field(default_factory=list)  # and then the values for all rows
    records: Iterator[Row] = field(default_factory=lambda: iter(()))
    turned: bool = False  # with an input in each row, and a record in each column
    around: list[Row] = field(default_factory=list)  # the rest of the sheet's cells

    @property
    def extent(self) -> str:
        return f"{letter(self.left + 1)}{self.top}:{letter(self.right)}{self.bottom}"

    def about(self, *topics: str) -> list[Column]:
        return [column for column in self.columns if column.topic in topics]

    def texts_around(self, above: bool = False) -> list[str]:
        rows = (cells for line, cells in self.around if line < self.top or not above)
        return [text_of(cell) for cells in rows for cell in filled(cells)[:10]]

    def place(self, line: int = 0, column: Column | None = None) -> str:
        """Where a record's cell is, or the record itself. Line 0 stands for the headers."""
        line = line or self.header_line
        record = f"column {letter(line)}" if self.turned else self.sheet.row_name(line)
        if column is None:
            return record
        where = f"{column.place} ({column})" if column.header else column.place
        if not column.in_table:
            return where
        return f"{where}, {record}" if self.turned else f"{record}, {where}"
