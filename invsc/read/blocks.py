"""What the two ways of cutting out a table share.

A block is a run of rows, or of columns, with an empty one on each side. A table may have several
blocks, so one is cut off only if it is plainly something else.
"""

import re

from invsc.read.needs import HOLDING, LOT_COSTS, NAMES, missing_from
from invsc.read.numerals import currency_of, is_number
from invsc.read.units import periods_of
from invsc.read.vocabulary import (
    Lexicon,
    mentions,
    nearly,
    squeezed,
    topic_of,
)

MOST_AROUND = 500  # rows that are searched for labelled values


def kept_blocks(blocks: list[list[str]], lexicon: Lexicon) -> set[int]:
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


def are_units(texts: list[str]) -> bool:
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
