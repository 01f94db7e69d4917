"""Which headers are the table's own.

A block is a run of headers between gaps. A table may have several, so one is cut off only if it
says nothing of the inputs, repeats them, or is a what-if grid.
"""

from itertools import groupby

from invsc.read.cells import Cell, cell_at, filled
from invsc.read.needs import HOLDING, LOT_COSTS, NAMES, missing_from
from invsc.read.numerals import is_number, split_unit
from invsc.read.vocabulary import Lexicon, nearly, squeezed, topic_of


def own_columns(headers: list[str], beneath: list[Cell], lexicon: Lexicon) -> set[int]:
    """Those from the first block that is kept to the last, unless they give other inputs."""
    blocks = _blocks(headers)
    labelled = [block for block in blocks if any(split_unit(headers[at]) for at in block[1:3])]
    tables = [b for b in blocks if b not in labelled or is_number(cell_at(beneath, b[0]))]
    kept = _kept(tables or blocks, headers, lexicon)
    others = (block for block in blocks if lexicon.given(headers[at] for at in block))
    # The column before the table may label totals, and two may hold labelled values.
    start = kept[0] - 1 if kept[0] > min(blocks[0][0], 2) else 0
    return set(range(start, kept[-1] + 1)).difference(*others).union(kept)


def own_rows(labels: list[str], values: list[list[Cell]], lexicon: Lexicon) -> tuple[set[int], int]:
    """The rows of a turned table, and among them the one that heads its columns, or -1.

    Among several products, a single value above that row or apart from the rest is for them all.
    """
    names, counts = lexicon.inputs(labels), [sum(map(is_number, row)) for row in values]
    least, title = 2 if "demand" in names and counts[names.index("demand")] > 1 else 1, -1
    for at, name in enumerate(names):
        is_corner = squeezed(labels[at]) in ("", "parameter", "symbol")
        may_head = name in NAMES or (not name and (is_corner or not counts[at]))
        if may_head and len(filled(values[at])) >= least:
            title = at
        if name and (title == at or counts[at] >= least):
            break
    own = {at for at in range(max(title, 0), len(labels)) if names[at] or counts[at]}
    blocks = [[at for at in block if at in own] for block in _blocks(labels)]
    blocks = [block for block in blocks if any(names[at] or counts[at] >= least for at in block)]
    return {title, *(_kept(blocks, labels, lexicon) if blocks else own)} - {-1}, title


def _blocks(headers: list[str]) -> list[list[int]]:
    runs = groupby(range(len(headers)), key=lambda at: bool(headers[at]))
    return [list(run) for is_headed, run in runs if is_headed]


def _kept(blocks: list[list[int]], headers: list[str], lexicon: Lexicon) -> list[int]:
    """The positions of the best block, and of each other that adds to it."""

    def promise(block: list[int]) -> tuple[int, ...]:
        given = lexicon.given(headers[at] for at in block)
        return "demand" in given, not missing_from(given), "product" in given, len(given)

    kept = [*max(blocks, key=promise)]
    for block in blocks:
        own, taken = ([headers[at] for at in each] for each in (block, kept))
        both = lexicon.surely_given(own) & lexicon.surely_given(taken)
        repeats = both - {*NAMES} and not missing_from(lexicon.given(taken))
        if lexicon.chosen.keys() & map(squeezed, own) or (_matters(own, lexicon) and not repeats):
            kept += block
    return sorted(set(kept))


def _matters(headers: list[str], lexicon: Lexicon) -> bool:
    topics, totals = [*map(topic_of, headers)], {"total", "result"}
    only_costs = lexicon.given(headers) <= {*HOLDING, *LOT_COSTS}
    if topics[0] == "lot" and totals & {*topics} and only_costs:
        return False
    return any((lexicon.understands(h) or nearly(h)) and topic_of(h) not in totals for h in headers)
