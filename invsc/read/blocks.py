"""Which headers are the table's own.

A block is a run of headers between gaps. A table may have several, so one is cut off only if it
says nothing of the inputs, repeats them, or is a what-if grid.
"""

from itertools import groupby

from invsc.read.cells import Cell, cell_at, filled
from invsc.read.needs import HOLDING, LOT_COSTS, NAMES, missing_from
from invsc.read.numerals import is_number, split_unit
from invsc.read.vocabulary import Lexicon, nearly, squeezed, topic_of


def own_columns(
    headers: list[str], beneath: list[Cell], lexicon: Lexicon, by_hand: bool
) -> set[int]:
    """Those from the first block that is kept to the last, unless they give other inputs."""
    if by_hand:
        return set(range(len(headers)))
    blocks = _blocks(headers)
    labelled = [block for block in blocks if any(split_unit(headers[at]) for at in block[1:3])]
    tables = [b for b in blocks if b not in labelled or is_number(cell_at(beneath, b[0]))]
    kept = _kept(tables or blocks, headers, lexicon)
    others = (block for block in blocks if lexicon.given(headers[at] for at in block))
    # The column before the table may label totals, and two may hold labelled values.
    start = kept[0] - 1 if kept[0] > min(blocks[0][0], 2) else 0
    return set(range(start, kept[-1] + 1)).difference(*others).union(kept)


def title_row(labels: list[str], values: list[list[Cell]], lexicon: Lexicon) -> int:
    """The row that heads a turned table's columns, or -1. What is above it is no part of them."""
    names, least, title = lexicon.inputs(labels), _fewest(labels, values, lexicon), -1
    for at, row in enumerate(values):
        count = sum(map(is_number, row))
        if names[at] in NAMES and len(filled(row)) >= least:
            return at
        if names[at] and count >= least:
            break
        is_corner = squeezed(labels[at]) in ("", "parameter", "symbol")
        if len(filled(row)) >= least and not names[at] and (is_corner or not count):
            title = at
    return title


def own_rows(
    labels: list[str], values: list[list[Cell]], title: int, lexicon: Lexicon, by_hand: bool
) -> set[int]:
    """The rows of a turned table that have a name or numbers, and the `title`."""
    names, least = lexicon.inputs(labels), _fewest(labels, values, lexicon)
    counts = [sum(map(is_number, row)) for row in values]
    own = {at for at in range(max(title, 0), len(labels)) if names[at] or counts[at]}
    blocks = [[at for at in block if at in own] for block in _blocks(labels)]
    blocks = [block for block in blocks if any(names[at] or counts[at] >= least for at in block)]
    return {title, *(own if by_hand or not blocks else _kept(blocks, labels, lexicon))} - {-1}


def _fewest(labels: list[str], values: list[list[Cell]], lexicon: Lexicon) -> int:
    """How many cells a row needs. Among several products, a single value is for all of them."""
    demands = (
        row for label, row in zip(labels, values, strict=True) if lexicon.name(label) == "demand"
    )
    return 2 if sum(map(is_number, next(demands, []))) > 1 else 1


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
