"""Which lines after the headers are records.

Records run on until a gap or a note. After one, a line is a record only if it resembles the first,
and its block is not headed as something else.
"""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import compress

from invsc.read.cells import Cell, Row, filled, text_of
from invsc.read.grid import Grid
from invsc.read.needs import NAMES
from invsc.read.numerals import is_number, split_unit
from invsc.read.vocabulary import ONLY_SUM, TEXTS, Lexicon, is_named, topic_of


@dataclass
class Sorter:
    """Yields the records among the lines, and sets the others aside in the grid."""

    grid: Grid
    lexicon: Lexicon
    inputs: list[str]  # that the header at each position names
    repeats: list[list[Cell]]  # the lines of headers and units, which may come again
    crowded: Container[int] = ()  # the columns of a turned table that may be part of a grid
    first: list[Cell] = field(default_factory=list)  # record

    def records(self, lines: Iterable[Row]) -> Iterator[Row]:
        notes: list[Row] = []  # since the last line with numbers
        previous, inside, upright = 0, True, not self.grid.turned
        for line, cells in lines:
            after_break, previous = line > previous + 1 or bool(notes), line
            runs_on = upright and self.first and inside and not after_break
            if cells in self.repeats:
                inside = True
            elif runs_on and len(cells) - cells.count("") > 2:  # as nearly all lines do
                yield line, cells
            elif self._is_note(cells, after_break):
                notes.append((line, cells))
            else:
                if self.first and not self.grid.by_hand:
                    inside = self._resumes(line, cells, notes, inside) if after_break else inside
                    inside = inside and not self._is_aside(cells)
                if not inside:
                    self.grid.set_aside([*notes, (line, cells)])
                elif upright:
                    yield from (*notes, (line, cells))  # so a lone name among records is refused
                else:
                    self.grid.set_aside(notes)
                    yield line, cells
                self.first, notes = self.first or cells, []
        self.grid.set_aside(notes)

    def _amounts(self, cells: list[Cell]) -> set[str]:
        """The inputs that have a number in a line. The first record's may have units."""
        has_number = map(is_number if self.first else split_unit, cells)
        return set(compress(self.inputs, has_number)) - {"", *NAMES}

    def _names(self, cells: list[Cell]) -> dict[int, Cell]:
        named = (at for at, name in enumerate(self.inputs[: len(cells)]) if name in NAMES)
        return {at: cells[at] for at in named if not is_named(text_of(cells[at]), "no_name")}

    def _is_note(self, cells: list[Cell], after_break: bool) -> bool:
        if self.grid.turned:
            return not self._amounts(cells)
        is_lone = after_break and bool(self.first) and len(filled(cells)) == 1
        is_marked = bool(TEXTS["remark"].match(str(cells[0])))
        return (is_lone or is_marked) and not any(map(is_number, cells))

    def _is_aside(self, cells: list[Cell]) -> bool:
        """Whether a row is such as "Order cost", 35; or a column holds bounds, or no product."""
        label = text_of(filled(cells)[0])
        if self.grid.turned:
            has_own = self._names(cells) or self._amounts(cells) & {"demand", "unit_value"}
            return is_named(label, "no_product") or not (has_own or "stage" in self.inputs)
        is_label = len(label) > 4 and self.lexicon.name(label) not in ("", *NAMES)
        return is_label and sum(map(is_number, cells)) <= 1

    def _resumes(self, line: int, cells: list[Cell], notes: list[Row], inside: bool) -> bool:
        """A line must be named like the first, or as full. After other things it must be both."""
        if self._heads_other(cells, [] if self.grid.turned else notes):
            return False
        names, first_names = self._names(cells), self._names(self.first)
        amounts = self._amounts(cells)
        is_full = len(amounts) >= min(3, len(self._amounts(self.first)))
        if not first_names:
            is_partial = inside and not self.grid.turned and len(amounts) > 1
            return (is_full or is_partial) and line not in self.crowded
        if names and all(is_number(names[at]) <= is_number(first_names.get(at, 0)) for at in names):
            is_pair = not amounts and len(filled(cells)) == 2 and "stage" not in self.inputs
            is_signature = is_pair and TEXTS["signature"].match(text_of(filled(cells)[1]))
            return is_full or (inside and not is_signature)
        return bool(names) and is_full and inside and not notes

    def _heads_other(self, cells: list[Cell], titles: list[Row]) -> bool:
        """Whether a line holds other headers, or it or a title above it speaks of results."""
        texts = [text_of(cell) for cell in filled(cells) if not is_number(cell)]
        if len(texts) > 1 and not self._amounts(cells):
            return any(self.lexicon.understands(text) or text.lower() == "value" for text in texts)
        heads = [text_of(filled(title)[0]) for _, title in titles]
        if texts and (sum(map(is_number, cells)) < 2 or "total" not in texts[0].lower()):
            heads.append(texts[0])  # but "Total Quartz" may be a product
        topics = {topic_of(head) for head in heads if not ONLY_SUM.fullmatch(head)}
        return bool(topics & {"lot", "total", "result"})
