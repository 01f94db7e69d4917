"""Part a table with an input in each row from the titles, notes and results around it."""

from itertools import compress, groupby, islice, takewhile

from invsc.read.blocks import MOST_AROUND, are_units, kept_blocks
from invsc.read.cells import Cell, Row, Sheet, blanked, cell_at, filled, text_at, text_of
from invsc.read.findings import check_size
from invsc.read.grid import Column, Grid
from invsc.read.needs import NAMES, missing_from
from invsc.read.numerals import is_number, split_unit
from invsc.read.units import is_unit, periods_of, states_period
from invsc.read.vocabulary import TEXTS, Lexicon, is_named, month_of, name_in, topic_of


class Turned:
    """Cuts out a table that has an input in each row, under a label at `index`."""

    def __init__(self, sheet: Sheet, index: int, lexicon: Lexicon) -> None:
        self.sheet, self.index, self.lexicon = sheet, index, lexicon
        self.all_rows = dict(sheet.rows())
        self.width = max(map(len, self.all_rows.values()))
        check_size(sheet.source, self.width, "columns")
        self.labels = {line: text_at(row, index) for line, row in self.all_rows.items()}
        self.names = {line: lexicon.name(label) for line, label in self.labels.items()}
        self.lines = self._input_lines()
        above = (n for n, row in self.all_rows.items() if n < self.lines[0] and filled(row)[1:])
        self.title_line = max(above, default=0)
        if self.title_line and self._gives_input(self.title_line):
            self.title_line = 0
        self.titles = [*map(text_of, self.all_rows.get(self.title_line, []))]
        labels = [self.labels[line] for line in self.lines]
        self.inputs = [lexicon.name(x) or ("demand" if month_of(x) else "") for x in labels]
        if not missing_from(lexicon.surely_given(labels)):  # junk in other rows makes no record
            self.inputs = ["".join(lexicon.surely_given([label])) for label in labels]

    def grid(self) -> Grid:
        index, lines, labels = self.index, self.lines, self.labels
        has_values = any(split_unit(c) for row in self.all_rows.values() for c in row[index + 1 :])
        records, others, end = self._sort_columns(index + 1 if has_values else 0)
        units = [at for at in others if self._holds_units(at)]
        if self.titles and len(records) > 1 and not {*self.inputs} & {*NAMES}:
            lines, labels = [*lines, self.title_line], labels | {self.title_line: "product"}
        grid = Grid(self.sheet, index + 1, min(lines), max(lines), index, end, turned=True)
        for at, line in enumerate(lines):
            cells = [cell_at(self.all_rows[line], record) for record in records]
            unit = self._unit(line, cells, units, others)
            grid.columns.append(Column(labels[line], f"row {line}", cells, unit, position=at))
        by_record = map(list, zip(*(column.cells for column in grid.columns), strict=True))
        grid.records = zip([at + 1 for at in records], by_record, strict=True)
        if has_values:
            grid.around = self._around({*lines}, [index, *records, *units], end)
        return grid

    def _unit(self, line: int, cells: list[Cell], units: list[int], others: list[int]) -> str:
        """It is taken out of the one value's cell, or is in a column of units, or in a note."""
        number, unit = split_unit(cells[0]) or ("", "") if len(cells) == 1 else ("", "")
        if unit and is_unit(unit) and self.names[line] not in NAMES:
            cells[0] = number
            return unit
        texts = [text_at(self.all_rows[line], at) for at in units[-1:] or others]
        return next((text for text in texts if units or states_period(text, self.labels[line])), "")

    def _around(self, lines: set[int], taken: list[int], end: int) -> list[Row]:
        """The other rows, and the cells on either side. The titles only head the columns."""
        around = []
        for line, cells in islice(self.all_rows.items(), MOST_AROUND):
            if line in lines or (line == self.title_line and not any(map(periods_of, self.titles))):
                cells = blanked(cells, self.index, end)
            around.append((line, cells))
        for at in sorted({*range(self.index, end)} - {*taken}):  # one cell of each column of notes
            noted = (line for line in self.lines if cell_at(self.all_rows[line], at) != "")
            around += [(n, blanked(self.all_rows[n][: at + 1], 0, at)) for n in islice(noted, 1)]
        return around

    def _numbers(self, line: int) -> list[int]:
        return [at for at, c in enumerate(self.all_rows[line]) if at > self.index and is_number(c)]

    def _gives_input(self, line: int) -> bool:
        beside = text_at(self.all_rows[line], self.index + 1)
        if TEXTS["corner"].fullmatch(self.labels[line]) or TEXTS["value"].fullmatch(beside):
            return self.names[line] not in ("", "product")
        return bool(self.names[line]) or any(map(is_number, self.all_rows[line]))

    def _input_lines(self) -> list[int]:
        lines = list(filter(self._gives_input, self.all_rows)) or [*self.all_rows][:1]
        demand = next((line for line in lines if self.names[line] == "demand"), lines[0])
        products = self._numbers(demand)[:2]
        if len(products) > 1:  # a single value above their names is for all of them
            top = self._line_of_names(demand, products)
            lines = [line for line in lines if line > top or self._numbers(line) != products[:1]]
        return (
            lines if self.sheet.is_cropped else self._in_kept_blocks(lines, demand, len(products))
        )

    def _line_of_names(self, demand: int, products: list[int]) -> int:
        """The last row that has a text for each product, before any row that has their numbers."""
        top = 0
        for line in takewhile(lambda line: line < demand, self.all_rows):
            numbers, name = self._numbers(line), self.names[line]
            has_texts = not numbers and all(cell_at(self.all_rows[line], at) for at in products)
            if has_texts and name in ("", "product"):
                top = line
            if self._gives_input(line) and (len(numbers) > 1 or name in NAMES):
                break
        return top

    def _in_kept_blocks(self, lines: list[int], demand: int, products: int) -> list[int]:
        block_of = {lines[0]: lines[0]}
        for line in filter(self.labels.get, self.all_rows):
            block_of[line] = block_of.get(line - 1, line)
        blocks = [list(run) for _, run in groupby(lines, key=block_of.get)]
        # One unknown figure for several products, such as a capacity, is no row of theirs.
        asides = {n for n in lines if len(self._numbers(n)) == 1 < products and not self.names[n]}
        blocks = [block for block in blocks if demand in block or not asides >= {*block}]
        labels = [[self.labels[line] for line in block] for block in blocks]
        return [line for at in sorted(kept_blocks(labels, self.lexicon)) for line in blocks[at]]

    def _cells(self, column: int) -> list[Cell]:
        return [cell_at(self.all_rows[line], column) for line in self.lines]

    def _amounts(self, column: int, with_units: bool = False) -> set[str]:
        """The inputs that have a number in a column."""
        has_number = map(split_unit if with_units else is_number, self._cells(column))
        return set(compress(self.inputs, has_number)) - {"", *NAMES}

    def _sort_columns(self, start: int) -> tuple[list[int], list[int], int]:
        """The columns of records, those of units or notes, and the first beyond the table."""
        records: list[int] = []
        others: list[int] = []
        broken = False  # by a gap or a note, since the last record
        for column in range(start, self.width):
            texts = [*map(text_of, filled(self._cells(column)))]
            if self._cells(column) == self._cells(self.index):
                continue
            if not self._amounts(column, with_units=not records):
                others += [column] if texts else []
                broken = bool(records) and (broken or not texts or not all(map(is_unit, texts)))
            elif (
                self.sheet.is_cropped or not records or self._is_record(column, records[0], broken)
            ):
                records.append(column)
                broken = False
            elif broken and others[-1:] == [column - 1]:  # which labels these numbers
                return records, others[:-1], column - 1
            else:
                return records, others, column
        return records, others, self.width

    def _title(self, column: int) -> tuple[str, bool]:
        """What heads a column, and whether that can be a product's name."""
        named = [line for line, name in zip(self.lines, self.inputs, strict=True) if name in NAMES]
        title = text_at(self.all_rows[named[0]] if named else self.titles, column)
        is_generic = is_named(title, "no_name") and name_in(title).bare
        is_name = bool(title) and not is_generic
        return title, is_name and bool(named or not topic_of(title))

    def _is_record(self, column: int, first: int, broken: bool) -> bool:
        """Beyond a gap or a note, a further product is named like the first, or stands alone."""
        (title, has_name), (first_title, first_has_name) = self._title(column), self._title(first)
        amounts, before = self._amounts(column), self._cells(column - 1)
        if is_named(title, "no_product") and not {*self.inputs} & {*NAMES}:
            return False
        if before == self._cells(self.index) or (has_name and (first_has_name or not broken)):
            return True
        if "demand" in self._amounts(first) - amounts and "stage" not in self.inputs:
            return not broken and "unit_value" in amounts  # a second price, to be refused
        is_alone = not (filled(before) or self._amounts(column + 1) or missing_from(amounts))
        return not broken or (is_alone and title in ("", first_title))

    def _holds_units(self, column: int) -> bool:
        if title := text_at(self.titles, column):
            return is_named(title, "of_units") and not periods_of(title)
        return are_units([*map(text_of, self._cells(column))])
