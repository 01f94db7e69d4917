"""Find the headers: on which sheet or with which separator, where, and which way round.

Every row, short stack of rows and column is tried, and the one that names the inputs best wins.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from invsc.read.cells import Cell, Row, Sheet, filled, quoted, text_at, text_of, transposed
from invsc.read.files import cropped
from invsc.read.findings import Findings, TableError, refused
from invsc.read.needs import LOT_COSTS, NAMES, missing_from
from invsc.read.numerals import is_number, split_unit
from invsc.read.units import is_unit, periods_of
from invsc.read.vocabulary import Lexicon, is_share, mentions, month_of, name_in, topic_of, words

_MOST_HEADER_ROWS = 3


class Merit(NamedTuple):
    """What speaks for a heading, in order of weight."""

    complete: bool  # it names all that a chain needs, and has their values
    no_grid: bool  # and is no what-if grid over a lot size
    sure: bool  # complete by the usual names alone
    has_demand: bool
    known: int  # how many inputs it names
    upright: bool  # across the top, not down the side


class Heading(NamedTuple):
    """Rows, or a column, that may hold the headers."""

    merit: Merit
    line: int  # the number of its first row, or of its column
    height: int
    amounts: set[Cell]  # its first demand and cost of ordering, to tell a table from its copy


def find_table(
    sheets: list[Sheet], cell_range: str | None, lexicon: Lexicon, findings: Findings
) -> tuple[Sheet, Heading]:
    """The one table in a file. Two sheets with a complete one are a question."""
    found, unreadable = {}, []
    for whole in (each for each in sheets if each.chosen):
        try:
            sheet = whole if cell_range is None else cropped(whole, cell_range)
            if sheet.head:
                found[sheet] = best_heading(sheet.head, lexicon)
        except TableError as error:
            unreadable.append(error)
    # A text file may be unreadable only at the wrong separator.
    is_known = any(each.merit.known > 1 for each in found.values())
    if unreadable and not (sheets[0].separator and is_known):
        raise unreadable[0]
    if not found:
        raise refused(findings.source, "empty-file")
    sheet = max(found, key=lambda sheet: found[sheet].merit)
    rivals = {quoted(each.name): own.merit for each, own in found.items() if own.merit.complete}
    if len(rivals) > 1:
        is_tie = sum(merit.sure for merit in rivals.values()) != 1
        names = ", ".join(rivals)
        findings.conclude("two-sheets", proven=is_tie, names=names, first=quoted(sheet.name))
    findings.source = sheet.source
    if not found[sheet].merit.known:
        first = filled(sheet.head[0][1])[:6]
        findings.conclude("no-headers", first=", ".join(map(quoted, first)))
    return sheet, found[sheet]


def best_heading(rows: list[Row], lexicon: Lexicon) -> Heading:
    """The best among the first rows and columns. Of equals, the first and smallest wins."""
    rows = [(line, cells[: 10 * Sheet.HEAD]) for line, cells in rows[: Sheet.HEAD]]
    across = _headings(rows, lexicon, upright=True)
    down = _headings(transposed(rows)[: Sheet.HEAD], lexicon, upright=False)
    found = [*across, *(each for each in down if not _are_codes(each.line, rows, lexicon))]
    return max(found, key=lambda each: each.merit)


def _are_codes(column: int, rows: list[Row], lexicon: Lexicon) -> bool:
    """Whether letters such as D and H name products, as the numbers beside them have a header."""
    labels = [text_at(cells, column - 1) for _, cells in rows]
    known = [at for at, label in enumerate(labels) if lexicon.name(label) not in ("", *NAMES)]
    above = (text_at(cells, column) for _, cells in reversed(rows[: min(known, default=0)]))
    title = next((text for text in above if text and not is_number(text)), "")
    is_header = bool(mentions(title, "amount")) and not topic_of(title)
    return is_header and all(len(labels[at]) <= 2 for at in known)


def _headings(lines: list[Row], lexicon: Lexicon, upright: bool) -> Iterator[Heading]:
    values: list[dict[int, Cell]] = [{}]  # the first value at each position, from each line on
    for _, cells in reversed(lines):
        values.insert(0, values[0] | {at: c for at, c in enumerate(cells) if split_unit(c)})
    for height in range(1, _MOST_HEADER_ROWS + 1 if upright else 2):
        for stop in range(height, len(lines) + 1):
            if _may_be_headers(own := lines[stop - height : stop], lines[stop : stop + 1]):
                headers = stacked([cells for _, cells in own], lexicon)
                fed = {at: header for at, header in enumerate(headers) if at in values[stop]}
                firsts = {lexicon.name(fed[at]): values[stop][at] for at in reversed(fed)}
                amounts = {firsts[name] for name in ("demand", *LOT_COSTS) if name in firsts}
                merit = _merit(headers, [*fed.values()], lexicon, upright)
                yield Heading(merit, own[0][0], height, amounts)


def _may_be_headers(lines: list[Row], following: list[Row]) -> bool:
    """Several lines have no gap and no number. Months that follow would be headers too."""
    is_stack = lines[-1][0] - lines[0][0] < len(lines)
    is_stack = is_stack and not any(is_number(cell) for _, cells in lines for cell in cells)
    months = sum(month_of(text_of(cell)) > 0 for _, cells in following for cell in cells)
    return (len(lines) == 1 or is_stack) and months <= 2


def _merit(headers: list[str], fed: list[str], lexicon: Lexicon, upright: bool) -> Merit:
    """`fed` are the headers that have any value."""
    named, given = lexicon.given(headers), lexicon.given(fed)
    sure = not missing_from(lexicon.surely_given(fed))
    complete = sure or not missing_from(given)
    topics = {topic_of(header) for header in headers if not lexicon.name(header)}
    is_grid = upright and not named & {*NAMES} and bool(topics & {"lot", "total"})
    has_demand = "demand" in given or ("stage" in named and missing_from(given) == ["demand"])
    return Merit(complete, complete and not is_grid, sure, has_demand, len(named), upright)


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
