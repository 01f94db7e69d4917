"""Find the headers: on which sheet or with which separator, where, and which way round."""

from collections.abc import Iterator, Sequence
from itertools import chain, compress
from typing import NamedTuple

from invsc.read.blocks import range_across, range_down
from invsc.read.cells import Cell, Row, Sheet, cell_at, filled, letter, quoted, text_at, text_of
from invsc.read.files import cropped
from invsc.read.findings import Findings, TableError, refused
from invsc.read.needs import NAMES, missing_from
from invsc.read.numerals import is_number, split_unit
from invsc.read.units import is_unit, periods_of
from invsc.read.vocabulary import (
    TEXTS,
    Lexicon,
    is_share,
    mentions,
    month_of,
    name_in,
    topic_of,
    words,
)

_MOST_HEADER_ROWS = 3


class Heading(NamedTuple):
    """Rows, or a column, that may hold the headers."""

    complete: bool  # they name all that a chain needs, and have numbers
    of_inputs: bool  # and are no what-if grid over a lot size
    sure: bool  # complete by the usual names of the basic inputs alone
    fed: bool  # sure, or with numbers for the demand, or stages that lack only that
    known: int  # how many inputs they name; of the sure ones, if they are sure
    upright: bool  # across the top, not down the side
    all_known: int
    height: int  # in rows, or 0 for a column
    start: int  # the index of their first row among the filled rows, or of their column

    def promise(self) -> tuple[int, ...]:
        """The attributes count in order. Of headings that tie, the lowest and earliest wins."""
        return (*self[:-2], -self.height, -self.start)


def find_table(
    sheets: list[Sheet], cell_range: str | None, lexicon: Lexicon, findings: Findings
) -> tuple[Sheet, Heading]:
    """The one table in a file. Two complete ones are a question."""
    found = _headings_by_sheet([sheet for sheet in sheets if sheet.chosen], cell_range, lexicon)
    if not found:
        raise refused(findings.source, "empty-file")
    sheet = max(found, key=lambda sheet: found[sheet][0].promise())
    best, head = found[sheet][0], sheet.head
    rivals = {quoted(each.name): own[0] for each, own in found.items() if own[0].complete}
    if sheet.name and len(rivals) > 1:
        is_only_sure = best.sure and sum(rival.sure for rival in rivals.values()) == 1
        code = "maybe-two-sheets" if is_only_sure else "two-sheets"
        findings.conclude(code, names=", ".join(rivals), first=quoted(sheet.name))
    findings.source = sheet.source
    if not best.known:
        findings.conclude("no-headers", first=", ".join(map(quoted, filled(head[0][1])[:6])))
    others = (each for each in found[sheet] if each.of_inputs and not _overlap(each, best))
    findings.other_block = next((_range_of(each, head, lexicon) for each in others), "")
    _doubt_other_tables(found[sheet], head, lexicon, findings)
    return sheet, best


def _overlap(one: Heading, other: Heading) -> bool:
    """Whether two headings share a row, or are one column."""
    first, second = sorted([one, other], key=lambda each: each.start)
    return one.upright == other.upright and second.start < first.start + max(first.height, 1)


def _range_of(heading: Heading, head: list[Row], lexicon: Lexicon) -> str:
    if not heading.upright:
        return range_down(head, heading.start, lexicon)
    rows = [cells for _, cells in head[heading.start : heading.start + heading.height]]
    return range_across(head, heading.start, heading.height, stacked(rows, lexicon), lexicon)


def _doubt_other_tables(
    ranked: list[Heading], head: list[Row], lexicon: Lexicon, findings: Findings
) -> None:
    """One may be the other way round, or above. The cut finds any beneath or beside."""
    best = ranked[0]
    for other in (each for each in ranked if each.of_inputs):
        if other.upright != best.upright:
            pair = (best, other) if best.upright else (other, best)
            where = f"column {letter(pair[1].start + 1)}"
        elif best.upright and _has_own_product(other, best, head):
            pair, where = (best, other), f"row {head[other.start][0]}"
        else:
            continue
        first, findings.other_block = (_range_of(each, head, lexicon) for each in pair)
        findings.conclude("maybe-two-tables", where=where, first=first)
        return


def _has_own_product(upper: Heading, lower: Heading, head: list[Row]) -> bool:
    """Whether the first record under `upper` begins with a name that the `lower` table lacks."""
    first = upper.start + upper.height
    if first >= lower.start:
        return False
    cells = head[first][1]
    name, is_record = filled(cells)[0], sum(map(is_number, cells)) > 2
    is_new = all(name not in row for _, row in head[lower.start :])
    return is_record and is_new and not (is_number(name) or TEXTS["total"].search(str(name)))


def _headings_by_sheet(
    sheets: list[Sheet], cell_range: str | None, lexicon: Lexicon
) -> dict[Sheet, list[Heading]]:
    found, unreadable = {}, []
    for whole in sheets:
        try:
            sheet = whole if cell_range is None else cropped(whole, cell_range)
            if sheet.head:
                found[sheet] = headings(sheet.head, lexicon)
        except TableError as error:
            if whole.separator is None:
                raise
            unreadable.append(error)  # perhaps only because this is the wrong separator
    if unreadable and not any(own[0].known > 1 for own in found.values()):
        raise unreadable[0]
    return found


def headings(head: list[Row], lexicon: Lexicon) -> list[Heading]:
    """Every place where the headers might be, the most promising first."""
    rows = [cells[: 10 * Sheet.HEAD] for _, cells in head]
    found = [*_across(rows, [line for line, _ in head], lexicon), *_down(rows, lexicon)]
    return sorted(found, key=Heading.promise, reverse=True)


def _across(rows: list[list[Cell]], lines: list[int], lexicon: Lexicon) -> Iterator[Heading]:
    numbers = [{at for at, cell in enumerate(cells) if is_number(cell)} for cells in rows]
    for top in range(len(rows)):
        for stop in range(top + 1, min(top + _MOST_HEADER_ROWS, len(rows)) + 1):
            height = stop - top
            if height > 1 and (lines[stop - 1] - lines[top] >= height or any(numbers[top:stop])):
                break
            following = map(text_of, chain(*rows[stop : stop + 1]))
            if len([*filter(month_of, following)]) > 2:
                continue  # the months beneath are part of the headers
            headers = stacked(rows[top:stop], lexicon)
            below = set().union(*numbers[stop : stop + _MOST_HEADER_ROWS])
            fed = [header for at, header in enumerate(headers) if at in below]
            given = headers if any(numbers[stop:]) else []
            yield _heading(headers, given, fed, lexicon, top, height)


def _down(rows: list[list[Cell]], lexicon: Lexicon) -> Iterator[Heading]:
    for index in range(min(max(map(len, rows)), Sheet.HEAD)):
        labels = _without_products([text_at(cells, index) for cells in rows], rows, index, lexicon)
        only_units = all(is_unit(label) for label in labels if lexicon.name(label))  # "units/year"
        if not (only_units or _are_codes(labels, rows, lexicon)):
            # Without the need for numbers, a glossary would pass for a table.
            has_values = (any(map(split_unit, cells[index + 1 :])) for cells in rows)
            fed = list(compress(labels, has_values))
            yield _heading(labels, fed, fed, lexicon, index, height=0)


def _without_products(
    labels: list[str], rows: list[list[Cell]], index: int, lexicon: Lexicon
) -> list[str]:
    """Under a row of headers such as "Item" and "Demand", a letter such as D names a product."""
    for at, label in enumerate(labels):
        if lexicon.name(label) == "product":
            headers = [text_of(cell) for cell in rows[at][index + 1 :]]
            has_inputs = lexicon.surely_given(each for each in headers if len(each) > 2) - {*NAMES}
            if has_inputs and all(
                len(each) <= 2 for each in labels[at + 1 :] if lexicon.name(each)
            ):
                return [*labels[: at + 1], *[""] * len(labels[at + 1 :])]
    return labels


def stacked(rows: Sequence[Sequence[Cell]], lexicon: Lexicon) -> list[str]:
    """The headers that one or more rows spell out together."""
    if len(rows) == 1:
        return [text_of(cell) for cell in rows[0]]
    headers, group = [], ""
    for position in range(max(map(len, rows))):
        texts = [text_at(cells, position) for cells in rows]
        group = texts[0] or group  # a merged cell, such as "Cost" over "Ordering" and "Holding"
        options = _joinings(list(dict.fromkeys(filter(None, texts))), "" if texts[0] else group)
        headers.append(next(filter(lexicon.understands, options), options[0]))
    return headers


def _joinings(parts: list[str], group: str) -> list[str]:
    """The ways to read the texts above a column as one header, the plainest first."""
    joined = " ".join(parts)
    options = [joined, " ".join(reversed(parts))]
    if parts and group:
        options += [f"{group} {joined}", f"{joined} {group}"]
    if len(parts) > 1 and not words(parts[0]).startswith("total "):
        upper, lower = parts[0], " ".join(parts[1:])
        options.append(f"{lower} ({upper})" if is_period_or_share(upper) else lower)
        if is_unit(lower) or len(lower) < 3:
            options.append(f"{upper} ({lower})")
    return options


def is_period_or_share(text: str) -> bool:
    """Whether a text is such as "Monthly" or "%", and not such as "Monthly report"."""
    return bool(periods_of(text) or is_share(text)) and not name_in(text).bare


def _heading(
    headers: list[str], given: list[str], fed: list[str], lexicon: Lexicon, start: int, height: int
) -> Heading:
    """`given` are the headers with any numbers after them, and `fed` those with their own."""
    upright = height > 0
    named, missing = lexicon.given(headers), missing_from(lexicon.given(given))
    sure = not missing_from(lexicon.surely_given(given))
    complete = sure or not missing
    is_what_if = upright and not named & {*NAMES} and "lot" in map(topic_of, headers)
    lacks_only_demand = upright and "stage" in named and missing == ["demand"]
    is_fed = sure or lacks_only_demand or "demand" in lexicon.given(fed)
    known = len(lexicon.surely_given(headers) if sure else named)
    of_inputs = complete and not is_what_if
    return Heading(complete, of_inputs, sure, is_fed, known, upright, len(named), height, start)


def _are_codes(labels: list[str], rows: list[list[Cell]], lexicon: Lexicon) -> bool:
    """Whether a column's letters, such as D and H, name products: their numbers have headers."""
    known = [at for at, label in enumerate(labels) if lexicon.name(label) not in ("", "product")]
    if not known or any(len(labels[at]) > 2 for at in known):
        return False
    cells = rows[known[0]]
    start = [*map(text_of, cells)].index(labels[known[0]])
    column = next((at for at in range(start, len(cells)) if is_number(cells[at])), -1)
    above = (cell_at(row, column) for row in reversed(rows[: known[0]]))
    title = text_of(next((cell for cell in above if not is_number(cell)), ""))
    return bool(mentions(title, "amount")) and not topic_of(title)
