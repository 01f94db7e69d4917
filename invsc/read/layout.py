"""Part the table from the titles, notes, results and labelled values around it.

A block is a run of rows, or of columns, with an empty one on each side. A table may have several
blocks, so one is cut off only if it is plainly something else.
"""

import re
from collections.abc import Iterator
from itertools import chain, compress, groupby, islice, takewhile

from invsc.read.cells import Cell, Row, Sheet, blanked, cell_at, filled, letter, text_at, text_of
from invsc.read.findings import MOST_ROWS, check_size, refused
from invsc.read.grid import Column, Grid
from invsc.read.headings import Heading, is_period_or_share, stacked
from invsc.read.needs import HOLDING, LOT_COSTS, NAMES, missing_from
from invsc.read.numerals import currency_of, is_number, split_unit
from invsc.read.units import is_unit, periods_of, states_period
from invsc.read.vocabulary import (
    TEXTS,
    Lexicon,
    is_named,
    mentions,
    month_of,
    name_in,
    nearly,
    squeezed,
    topic_of,
)

_SAMPLE = 50  # records by which a column is judged before it is read
_ROWS_AHEAD = 5000  # values under a longer table come too late to be used
_MOST_AROUND = 500  # rows that are searched for labelled values


def cut(sheet: Sheet, heading: Heading, lexicon: Lexicon) -> Grid:
    """The table at `heading`. If its range was chosen by hand, no block is cut off."""
    if heading.upright:
        return _Upright(sheet, heading, lexicon).grid
    return _Turned(sheet, heading.start, lexicon).grid()


def _kept_blocks(blocks: list[list[str]], lexicon: Lexicon) -> set[int]:
    """Which blocks of headers are the table's: not one that repeats its costs, or is a grid."""
    given = [lexicon.given(block) for block in blocks]
    promise = [("demand" in g, not missing_from(g), "product" in g, len(g)) for g in given]
    sure = [lexicon.surely_given(h for h in block if "%" not in h) for block in blocks]
    main = promise.index(max(promise))
    kept, supplied, taken = {main}, set(given[main]), set(sure[main])
    for index, block in enumerate(blocks):
        repeats = not missing_from(supplied) and (sure[index] & taken) - {*NAMES}
        is_mapped = lexicon.chosen.keys() & map(squeezed, block)
        if is_mapped or (_matters(block, lexicon) and not repeats):
            kept.add(index)
            supplied |= given[index]
            taken |= sure[index]
    return kept


def _matters(headers: list[str], lexicon: Lexicon) -> bool:
    """Whether any header says something of the inputs, and they are no what-if grid."""
    topics, totals = [*map(topic_of, headers)], {"total", "result"}
    only_costs = lexicon.given(headers) <= {*HOLDING, *LOT_COSTS}
    if topics[:1] == ["lot"] and totals & {*topics} and only_costs:
        return False
    return any((lexicon.understands(h) or nearly(h)) and topic_of(h) not in totals for h in headers)


def _are_units(texts: list[str]) -> bool:
    """Whether these hold no number, and something like a unit."""
    if set(texts) <= {"-", ""}:  # a dash for each column that has no unit
        return "-" in texts
    if any(is_number(text) or re.match(r"[=\d]", text) for text in texts):
        return False
    return any(
        text in ("%", "(%)") or periods_of(text) or currency_of(text) or mentions(text, "unit")
        for text in texts
        if text.casefold() != "n/a"
    )


def _is_result(label: str) -> bool:
    """Whether a label is one such as "EOQ" or "Total cost". A bare "Total" may sum the table."""
    return topic_of(label) in ("lot", "total", "result") and not is_named(label, "bare_total")


def _is_named_alike(cells: list[Cell], first: list[Cell], positions: list[int]) -> bool:
    """Whether a row has a name, and no number where the first record's name is a text."""
    own = {at: cell_at(cells, at) for at in positions if cell_at(cells, at) != ""}
    return bool(own) and all(is_number(first[at]) for at in own if is_number(own[at]))


class _Upright:
    """Cuts out a table that has its headers across the top."""

    def __init__(self, sheet: Sheet, heading: Heading, lexicon: Lexicon) -> None:
        unread = sheet.rows()
        titles = list(islice(unread, heading.start))
        header_rows = list(islice(unread, heading.height))
        check_size(sheet.source, max(len(cells) for _, cells in header_rows), "columns")
        top, headers = header_rows[0][0], stacked([cells for _, cells in header_rows], lexicon)
        self.grid = grid = Grid(sheet, top, top, MOST_ROWS, 0, len(headers), around=titles)
        self.lexicon, self.by_hand = lexicon, sheet.is_cropped
        self.first: list[Cell] = []  # the first record, which the others resemble
        following = list(islice(unread, 1))
        beneath = [text_of(cell) for _, cells in following for cell in cells]
        if not self.by_hand:
            self._find_sides(headers, beneath)
        for at, header in enumerate(headers):
            own = header if grid.left <= at < grid.right else ""
            grid.columns.append(Column(own, f"column {letter(at + 1)}", [], position=at))
        self.inputs = [lexicon.name(column.header) for column in grid.columns]
        if self._take_units(beneath):
            following = []
        rows = self._between_sides(chain(header_rows, following, unread))
        records = self._records(rows, repeats=[cells for _, cells in islice(rows, heading.height)])
        ahead = list(islice(records, _ROWS_AHEAD))
        grid.records = chain(ahead, records)
        if 0 < len(ahead) < _ROWS_AHEAD:
            grid.bottom = ahead[-1][0]
        for column in grid.columns:
            column.cells = [cell_at(cells, column.position) for _, cells in ahead[:_SAMPLE]]

    def _find_sides(self, headers: list[str], beneath: list[str]) -> None:
        """Find where the table's own columns begin and end."""
        runs = groupby(range(len(headers)), key=lambda at: bool(headers[at]))
        blocks = [slice(own[0], own[-1] + 1) for headed, (*own,) in runs if headed]
        labels = [headers[block] for block in blocks]
        for block, own in zip(blocks, labels, strict=True):
            if any(map(split_unit, own[1:3])) and not is_number(cell_at(beneath, block.start)):
                own.clear()  # a label and its value
        kept, source = _kept_blocks(labels, self.lexicon), self.grid.sheet.source
        start, stop = blocks[min(kept)].start, blocks[max(kept)].stop
        for index in sorted({*range(len(blocks))} - kept):
            block, given = blocks[index], self.lexicon.given(labels[index])
            if "product" in given and not missing_from(given):
                first, where = f"{letter(start + 1)}:{letter(stop)}", letter(block.start + 1)
                raise refused(source, "two-tables", where=f"column {where}", first=first)
            if given and start < block.start < stop:  # lest it pass for the table's own
                headers[block] = [""] * len(headers[block])
        # The column before the table may label totals, and two may hold labelled values.
        self.grid.left, self.grid.right = start - 1 if min(kept) or start > 2 else 0, stop

    def _take_units(self, beneath: list[str]) -> bool:
        """Take the periods just above the headers. Return whether the row beneath has units."""
        grid = self.grid
        pairs = list(zip(self.inputs, beneath, strict=False))[grid.left : grid.right]
        symbols = [name for name, text in pairs if len(text) < 3 and name == Lexicon().name(text)]
        has_symbols = len(filled(symbols)) > 1 and not any(map(is_number, beneath))  # D, S and H
        has_units = has_symbols or _are_units([text for name, text in pairs if name != "product"])
        above = dict(grid.around).get(grid.top - 1, [])
        for column in grid.columns:
            unit, title = (text_at(row, column.position) for row in (beneath, above))
            is_period = is_period_or_share(title) and not any(map(is_number, above))
            column.beside = " ".join(compress([unit, title], [has_units, is_period])).strip()
        return has_units

    def _between_sides(self, rows: Iterator[Row]) -> Iterator[Row]:
        """The rows without the cells to the left and right of the table."""
        left, right, width = self.grid.left, self.grid.right, len(self.inputs)
        for line, cells in rows:
            if (left and filled(cells[:left])) or (len(cells) > right and filled(cells[right:])):
                may_have_moved = self.grid.sheet.separator and len(cells) > width and cells[right]
                if not may_have_moved:  # which is refused when it is read
                    self._set_aside([(line, blanked(cells, left, right))])
                    cells = blanked(cells[:right], 0, left) + [""] * (width - right)
                    if not filled(cells):
                        continue
            yield line, cells

    def _set_aside(self, rows: list[Row]) -> None:
        self.grid.around += rows[: max(_MOST_AROUND - len(self.grid.around), 0)]

    def _records(self, rows: Iterator[Row], repeats: list[list[Cell]]) -> Iterator[Row]:
        """The rows that are not repeats of the headers, remarks at the end, or other blocks."""
        held: list[Row] = []  # lone texts, which are remarks unless more records follow
        previous, ended = MOST_ROWS, False
        for row in rows:
            line, cells = row
            after_gap, previous = line > previous + 1, line
            is_next = self.first and not (after_gap or held or ended)
            if cells in repeats:
                ended = False
            elif is_next and len(cells) - cells.count("") > 2:
                yield row
            elif not ended and self._is_remark(cells, stands_apart=after_gap or bool(held)):
                held.append(row)
            else:
                if after_gap or not ended:
                    ended = self._is_foreign(row, held, after_gap, ended)
                if ended:
                    self._set_aside([*held, row])
                else:
                    yield from (*held, row)
                self.first, held = self.first or cells, []
        self._set_aside(held)

    @staticmethod
    def _is_remark(cells: list[Cell], stands_apart: bool) -> bool:
        is_lone = stands_apart and len(filled(cells)) == 1
        is_marked = bool(TEXTS["remark"].match(str(cells[0])))
        return (is_lone or is_marked) and not any(map(is_number, cells))

    def _is_foreign(self, row: Row, titles: list[Row], after_gap: bool, ended: bool) -> bool:
        """Whether a row, with any lone texts above it, begins something other than records."""
        cells = row[1]
        label, numbers = text_of(filled(cells)[0]), sum(map(is_number, cells))
        if self.by_hand or not self.first:
            return False
        if numbers <= 1 and len(label) > 4 and self.lexicon.name(label) not in ("", *NAMES):
            return True  # a labelled value
        if not (after_gap or titles):
            return False
        heads = [text_of(filled(title)[0]) for _, title in titles]
        if numbers <= 1 or (" " in label and not TEXTS["total"].search(label)):
            heads.append(label)
        return any(map(_is_result, heads)) or self._is_unlike_first(row, bool(titles), ended)

    def _is_unlike_first(self, row: Row, has_title: bool, ended: bool) -> bool:
        cells, first = row[1], self.first
        numbers, usual = sum(map(is_number, cells)), min(3, sum(map(is_number, first)))
        amounts = set(compress(self.inputs, map(is_number, cells)))
        if numbers < 2 and amounts <= {"", *NAMES}:
            return self._is_text_block(row, usual) or ended
        pairs = enumerate(zip(self.inputs, first, strict=False))
        names = [at for at, (name, cell) in pairs if name in NAMES and cell != ""]
        is_named = _is_named_alike(cells, first, names)
        is_full = numbers >= usual and {"demand"} & {*self.inputs} <= amounts
        if ended:
            return not (is_named and is_full)
        return bool(names) and not is_named and (has_title or not is_full)

    def _is_text_block(self, row: Row, usual_numbers: int) -> bool:
        """Whether a row without inputs holds headers, or is such as "Prepared by", "Stores"."""
        line, cells = row
        texts = [text_of(cell) for cell in filled(cells) if not is_number(cell)]
        given, topics = self.lexicon.given(texts), {*map(topic_of, texts)} - {""}
        if not missing_from(given) and ("product" in given or "lot" not in topics):
            self.grid.bottom, source = line - 1, self.grid.sheet.source
            raise refused(source, "two-tables", where=f"row {line}", first=self.grid.extent)
        if len(texts) > 1 and (given or topics or any(map(TEXTS["value"].fullmatch, texts))):
            return True
        is_pair = len(filled(cells)) == 2 < usual_numbers and "stage" not in self.inputs
        return is_pair and bool(TEXTS["signature"].match(texts[-1]))


class _Turned:
    """Cuts out a table that has an input in each row, under a label at `index`."""

    def __init__(self, sheet: Sheet, index: int, lexicon: Lexicon) -> None:
        self.sheet, self.index, self.lexicon = sheet, index, lexicon
        self.all_rows, self.by_hand = dict(sheet.rows()), sheet.is_cropped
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
        for line, cells in islice(self.all_rows.items(), _MOST_AROUND):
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
        return lines if self.by_hand else self._in_kept_blocks(lines, demand, len(products))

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
        return [line for at in sorted(_kept_blocks(labels, self.lexicon)) for line in blocks[at]]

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
            elif self.by_hand or not records or self._is_record(column, records[0], broken):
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
        return _are_units([*map(text_of, self._cells(column))])
