"""The range that a heading stands over, as `--range` takes it, for a cure to offer."""

from itertools import pairwise

from invsc.read.cells import Row, Sheet, filled, letter, text_at
from invsc.read.findings import MOST_ROWS
from invsc.read.needs import missing_from
from invsc.read.numerals import is_number, split_unit
from invsc.read.vocabulary import Lexicon


def range_across(
    head: list[Row], start: int, height: int, headers: list[str], lexicon: Lexicon
) -> str:
    """Headers across the top, with the rows under them up to a gap that no record follows."""
    left, right = _sides(headers, lexicon)
    rows = [(line, cells[left:right]) for line, cells in head[start + height :]]
    rows = [(line, cells) for line, cells in rows if filled(cells)]
    bottom = MOST_ROWS if len(head) == Sheet.HEAD else (rows or head)[-1][0]
    for (above, _), (line, cells) in pairwise(rows):
        is_record = sum(map(is_number, cells)) > 1
        if line > above + 1 and not is_record:
            bottom = above
            break
    return f"{letter(left + 1)}{head[start][0]}:{letter(right)}{bottom}"


def range_down(head: list[Row], index: int, lexicon: Lexicon) -> str:
    """Labels down the side, from the first that has a value to the last, with their values."""
    valued = [(line, cells) for line, cells in head if any(map(split_unit, cells[index + 1 :]))]
    rows = [(line, cells) for line, cells in valued if lexicon.name(text_at(cells, index))] or head
    right = index + 2
    while any(text_at(cells, right) for _, cells in rows):
        right += 1
    return f"{letter(index + 1)}{rows[0][0]}:{letter(right)}{rows[-1][0]}"


def _sides(headers: list[str], lexicon: Lexicon) -> tuple[int, int]:
    """From the first known header to the gaps on either side, or past a gap for a missing input."""
    known = [at for at, header in enumerate(headers) if lexicon.name(header)] or [0]
    left = known[0]
    while left and headers[left - 1]:
        left -= 1
    for right in range(known[0] + 1, len(headers)):
        if not headers[right]:
            is_whole = right > known[-1] or not missing_from(lexicon.given(headers[left:right]))
            if is_whole:
                return left, right
    return left, len(headers)
