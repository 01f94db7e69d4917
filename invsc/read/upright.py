"""Part a table with its headers across the top from the titles, notes and results around it."""

from collections.abc import Iterator
from itertools import chain, compress, groupby, islice

from invsc.read.blocks import MOST_AROUND, are_units, kept_blocks
from invsc.read.cells import (
    MOST_ROWS,
    Cell,
    Row,
    Sheet,
    blanked,
    cell_at,
    filled,
    letter,
    text_at,
    text_of,
)
from invsc.read.findings import check_size, refused
from invsc.read.grid import Column, Grid
from invsc.read.headings import Heading, is_period_or_share, stacked
from invsc.read.needs import NAMES, missing_from
from invsc.read.numerals import is_number, split_unit
from invsc.read.vocabulary import (
    ONLY_SUM,
    TEXTS,
    Lexicon,
    topic_of,
)

_SAMPLE = 50  # records by which a column is judged before it is read
_ROWS_AHEAD = 5000  # values under a longer table come too late to be used


def _is_result(label: str) -> bool:
    """Whether a label is one such as "EOQ" or "Total cost". A bare "Total" may sum the table."""
    return topic_of(label) in ("lot", "total", "result") and not ONLY_SUM.fullmatch(label)


def _is_named_alike(cells: list[Cell], first: list[Cell], positions: list[int]) -> bool:
    """Whether a row has a name, and no number where the first record's name is a text."""
    own = {at: cell_at(cells, at) for at in positions if cell_at(cells, at) != ""}
    return bool(own) and all(is_number(first[at]) for at in own if is_number(own[at]))


class Upright:
    """Cuts out the table at a heading. If its range was chosen by hand, no block is cut off."""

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
        kept, source = kept_blocks(labels, self.lexicon), self.grid.sheet.source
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
        has_units = has_symbols or are_units([text for name, text in pairs if name != "product"])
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
        self.grid.around += rows[: max(MOST_AROUND - len(self.grid.around), 0)]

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
