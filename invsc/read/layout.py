"""Part the table from the titles, notes, results and labelled values around it.

A turned table is cut as the upright one on the transposed sheet. So a *line* is a row of an upright
table, or a column of a turned one.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, takewhile

from invsc.read.blocks import own_columns, own_rows
from invsc.read.cells import Cell, Row, Sheet, cell_at, filled, letter, text_at, text_of, transposed
from invsc.read.findings import LIMITS, check_size
from invsc.read.grid import Column, Grid
from invsc.read.headings import Heading, is_period_or_share, stacked
from invsc.read.needs import NAMES
from invsc.read.numerals import currency_of, is_number, split_unit
from invsc.read.records import Sorter
from invsc.read.units import is_unit, periods_of, states_period
from invsc.read.vocabulary import Lexicon, is_named, mentions, name_in

_SAMPLE = 50  # records by which a column is judged before it is read
_ROWS_AHEAD = 5000  # values under a longer table come too late to be used

_Lines = list[list[Cell]]
_Cut = tuple[list[str], _Lines, Iterator[Row]]  # headers, lines of units, and records


def cut(sheet: Sheet, heading: Heading, lexicon: Lexicon) -> Grid:
    """The table at `heading`. If its range was chosen by hand, no block is cut off."""
    check_size(sheet.source, max(len(cells) for _, cells in sheet.head), "columns")
    grid = Grid(sheet, heading.line, turned=not heading.merit.upright)
    headers, units, records = (_turned if grid.turned else _upright)(grid, heading, lexicon)
    ahead = list(islice(records, _ROWS_AHEAD))
    grid.records = chain(ahead, records)
    if 0 < len(ahead) < _ROWS_AHEAD:
        grid.last_line = ahead[-1][0]
    for at, header in enumerate(headers):
        place = f"row {at + 1}" if grid.turned else f"column {letter(at + 1)}"
        sample = [cell_at(cells, at) for _, cells in ahead[:_SAMPLE]]
        unit = " ".join(filter(None, (text_at(cells, at) for cells in units)))
        grid.columns.append(Column(header, place, sample, unit, position=at))
    return grid


def _upright(grid: Grid, heading: Heading, lexicon: Lexicon) -> _Cut:
    """Periods may stand just above the headers, and units or symbols just beneath."""
    titles = {line: cells for line, cells in grid.sheet.head if line < heading.line}
    following = [cells for _, cells in grid.sheet.head[len(titles) :]] + [[]]
    height, above = heading.height, titles.get(heading.line - 1, [])
    headers, beneath = stacked(following[:height], lexicon), following[height]
    own = range(len(headers)) if grid.by_hand else own_columns(headers, beneath, lexicon)
    grid.positions = set(own)
    grid.set_aside(titles.items())
    headers = [header if at in grid.positions else "" for at, header in enumerate(headers)]
    inputs = lexicon.inputs(headers)
    periods = [cell if is_period_or_share(text_of(cell)) else "" for cell in above]
    units = [] if any(map(is_number, above)) else [periods]
    texts = {at: text_at(beneath, at) for at in grid.positions if inputs[at] != "product"}
    symbols = [t for at, t in texts.items() if len(t) < 3 and inputs[at] == Lexicon().name(t) != ""]
    if _are_units([*texts.values()], has_symbols=len(symbols) > 1):
        units, height = [beneath, *units], height + 1
    rows = _own_cells(grid, islice(grid.sheet.rows(), len(titles), None), len(headers))
    sorter = Sorter(grid, lexicon, inputs, [cells for _, cells in islice(rows, height)])
    return headers, units, sorter.records(rows)


def _turned(grid: Grid, heading: Heading, lexicon: Lexicon) -> _Cut:
    """The row that heads the columns names the products, if there are several."""
    rows = list(grid.sheet.rows())
    columns = dict(transposed(rows))
    labels = [*map(text_of, columns.pop(heading.line))]
    after = {line: cells for line, cells in columns.items() if line > heading.line}
    if not any(map(split_unit, chain(*after.values()))):
        after = columns  # each value stands before its label
    values = [[cell_at(cells, at) for cells in after.values()] for at in range(len(labels))]
    grid.positions, title = own_rows(labels, values, lexicon)
    if grid.by_hand:
        grid.positions |= {at for at, row in enumerate(values) if at > title and filled(row)}
    grid.set_aside(row for row in columns.items() if row[0] not in after)
    (_, heads), *lines = _own_cells(grid, [(heading.line, [*labels]), *after.items()], len(labels))
    headers = [*map(text_of, heads)]
    inputs = lexicon.inputs(headers)
    if title >= 0 and not {*inputs} & {*NAMES}:
        headers[title] = inputs[title] = "product"
    crowded = {line + step for line, _ in lines for step in (-1, 1)}
    records = dict(Sorter(grid, lexicon, inputs, [heads], crowded).records(lines))
    first = next(iter(records.values()), [])
    if lexicon.name(text_at(labels, title)) and not is_named(text_at(first, title), "no_name"):
        title = -1  # "Item" and "hinge" give a name, but "name" and "value" only head the columns
    units = _units_beside(grid, [row for row in lines if row[0] not in records], heads, title)
    if len(records) == 1:
        units.append(_take_units(first, inputs))
        if title >= 0:
            is_period = periods_of(text_at(first, title))
            headers[title], first[title] = ("period", first[title]) if is_period else ("", "")
    below = [row for row in rows if row[0] > Sheet.TURNED]
    grid.around = transposed(grid.around, LIMITS["columns"]) + below
    return headers, units, iter(records.items())


def _own_cells(grid: Grid, lines: Iterable[Row], width: int) -> Iterator[Row]:
    """The lines without the cells beside the table, which are set aside."""
    own, is_text = grid.positions, grid.sheet.separator and not grid.turned
    has_sides = len(own) < width or grid.turned
    for line, cells in lines:
        # In a text file, cells straight after the last header have moved, and are refused later.
        if has_sides or (filled(cells[width:]) and not (is_text and cells[width])):
            if filled(beside := ["" if at in own else cell for at, cell in enumerate(cells)]):
                grid.set_aside([(line, beside)], most=500)
            cells = [cell_at(cells, at) if at in own else "" for at in range(width)]
            if not filled(cells):
                continue
        yield line, cells


def _are_units(texts: list[str], has_symbols: bool = False) -> bool:
    """Whether these hold no number, and something like a unit."""
    if any(text[:1].isdigit() or text[:1] == "=" or is_number(text) for text in texts):
        return False
    known = (periods_of(t) or currency_of(t) or mentions(t, "unit") for t in texts if t != "N/A")
    return has_symbols or any(known) or bool({"%", "(%)"} & {*texts}) or {*filled(texts)} == {"-"}


def _units_beside(grid: Grid, others: list[Row], heads: list[Cell], title: int) -> _Lines:
    """A turned table's column of units, or else the periods that its notes state."""
    numeric = {line for line, cells in others if any(map(is_number, cells))}
    notes = list(takewhile(lambda row: not numeric & {row[0], row[0] + 1}, others))
    for note in reversed(notes):
        heading, texts = text_at(note[1], title), [*map(text_of, note[1])]
        is_headed = name_in(heading).bare in ("", "uom", "measure") and not periods_of(heading)
        if is_headed if heading else _are_units(texts):
            grid.around = [row for row in grid.around if row != note]
            return [note[1]]
    pairs = (zip(map(text_of, cells), map(text_of, heads), strict=True) for _, cells in notes)
    return [[text if states_period(text, header) else "" for text, header in own] for own in pairs]


def _take_units(cells: list[Cell], inputs: list[str]) -> list[Cell]:
    """Take the units out of values such as "400 per month"."""
    units: list[Cell] = [""] * len(cells)
    for at, cell in enumerate(cells):
        number, unit = split_unit(cell) or (cell, "")
        if unit and is_unit(unit) and inputs[at] not in NAMES:
            cells[at], units[at] = number, unit
    return units
