"""Values that hold for all rows: labelled numbers around the table, or on another sheet."""

import re
from collections.abc import Iterator
from contextlib import suppress

from invsc.read.cells import Cell, Row, Sheet, cell_at, filled, letter, quoted, text_at, text_of
from invsc.read.findings import TableError
from invsc.read.grid import Column, Grid, Origin
from invsc.read.headings import headings
from invsc.read.needs import HOLDING, LOT_COSTS, NAMES
from invsc.read.numerals import is_number, split_unit
from invsc.read.units import is_unit
from invsc.read.vocabulary import SPARE, WORDS, Lexicon, mentions, topic_of, words

_REACH = 4  # cells between a label and its value, such as a symbol, a unit or a gap
_COSTS = (*HOLDING, *LOT_COSTS, "shortage_cost")
_IN_ONE_CELL = re.compile(r"(.{0,80}[^\s:=])\s?[:=]\s{0,3}(\S.{0,40})")
_BROKEN = re.compile(r"#[A-Z/0]+[!?]?|=.+")  # an error, or a formula with no value

_Value = tuple[int, int, Cell, str]  # its row, its position, its number and its unit


def labelled_values(grid: Grid, sheets: list[Sheet], lexicon: Lexicon) -> list[Column]:
    """Each labelled value outside the table. A sheet with a whole table of its own has none."""
    found = list(_labelled(grid.around, "", "near", grid.top, lexicon))
    for sheet in (grid.sheet, *(each for each in sheets if each.name != grid.sheet.name)):
        with suppress(TableError):  # a sheet that was not asked for need not be readable
            name, rows = ("", sheet.outside) if sheet is grid.sheet else (sheet.name, sheet.head)
            if rows and not any(heading.complete for heading in headings(rows, lexicon)):
                origin: Origin = "near" if mentions(name, "settings") else "far"
                found += _labelled(rows, name, origin, 0, lexicon)
    return found


def _labelled(
    rows: list[Row], sheet: str, origin: Origin, top: int, lexicon: Lexicon
) -> Iterator[Column]:
    by_line, of_sheet = dict(reversed(rows)), sheet and f" of sheet {quoted(sheet)}"
    results: set[int] = set()  # the columns in which "EOQ" or "Results" has been passed
    for line, cells in sorted(by_line.items()):
        taken = -1
        for at, text in enumerate(map(text_of, cells)):
            if line > top and (topic_of(text) == "lot" or WORDS["results"].match(words(text))):
                results.add(at)
            label, value = _value_of(by_line, line, at, lexicon)
            if value and at > taken:
                row, position, number, unit = value
                taken = position if row == line else taken
                place = f"cell {letter(position + 1)}{row}{of_sheet}"
                column = Column(label.rstrip(":= "), place, [number], unit, origin, sheet)
                is_next = filled(cells[at + 1 : position + 1]) == [number]
                if line < top and is_next and is_number(number):
                    column.origin = "above"
                column.is_result = at in results and lexicon.name(label) in _COSTS
                yield column


def _value_of(
    by_line: dict[int, list[Cell]], line: int, at: int, lexicon: Lexicon
) -> tuple[str, _Value | None]:
    """The label in a cell, and its value: in the same cell, to its right or under it."""
    cells = by_line[line]
    label = text_of(cells[at])
    if not label or split_unit(cells[at]):
        return label, None
    inline = _IN_ONE_CELL.fullmatch(label)
    if inline and (parts := split_unit(inline[2])):
        return inline[1], (line, at, *parts)
    if lexicon.name(label) or topic_of(label):
        return label, _beside(line, cells, at, lexicon) or _beneath(by_line, line, at, lexicon)
    return label, _beside(line, cells, at, lexicon) if is_number(cell_at(cells, at + 1)) else None


def _beside(line: int, cells: list[Cell], at: int, lexicon: Lexicon) -> _Value | None:
    """The one value to the right of a label."""
    units = []
    for position in range(at + 1, min(at + 2 + _REACH, len(cells))):
        text = text_of(cells[position])
        parts = (text, "") if _BROKEN.fullmatch(text) else split_unit(cells[position])
        if parts:
            after = text_at(cells, position + 1)
            if is_number(after):
                return None  # a row of a grid
            units += [parts[1], after if is_unit(after) else ""]
            return line, position, parts[0], " ".join(filter(None, units))
        if len(text) > 2 and not is_unit(text):
            return None
        match = lexicon.match(text)
        if match and len(text_of(cells[at])) <= 2 and match.sureness < SPARE:
            return None  # a row of headers such as S, H
        units.append("" if match else text.strip(":="))
    return None


def _beneath(by_line: dict[int, list[Cell]], line: int, at: int, lexicon: Lexicon) -> _Value | None:
    """The one value under a label, unless that row holds a product or results."""
    value, further = (split_unit(cell_at(by_line.get(line + step, []), at)) for step in (1, 2))
    labels = map(text_of, filled(by_line[line]))
    kinds = {lexicon.name(label) or topic_of(label) for label in labels}
    if value is None or further or kinds & {*NAMES, "lot", "total", "result"}:
        return None
    return line + 1, at, *value
