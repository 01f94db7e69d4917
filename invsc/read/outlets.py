"""Outlets that each give their own demand, from which the total and the shares follow.

The outlets are the buying stages at the end of a chain. The rows before them have the total, or
nothing. Rows that all have one demand are a line of stages, each supplying the next.
"""

from dataclasses import replace

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.read.cells import listing, quoted
from invsc.read.draft import Draft
from invsc.read.vocabulary import mentions

_ROUNDING = 0.005  # by which a stated total may miss the sum of its outlets


def share_demand(draft: Draft) -> None:
    """Put each product's total demand in place of its outlets' own, and give them their shares."""
    demand, firsts = draft.used["demand"], draft.starts[:-1]
    totals, shares = demand.numbers.copy(), draft.numbers("demand_share").copy()
    given, buys = ~np.isnan(totals), np.isnan(draft.numbers("production_rate"))
    differs = np.abs(totals - draft.first_of_product(totals)) > 0
    # Most tables have a product's demand once, or on its every row. They need no look at each.
    may_have_outlets = np.logical_or.reduceat(differs, firsts) | ~given[firsts]
    may_have_outlets &= np.add.reduceat(given & buys, firsts) > 1
    may_have_outlets &= np.logical_and.reduceat(np.isnan(shares), firsts)
    is_faulty = may_have_outlets & np.logical_or.reduceat(draft.faulty, firsts)
    draft.faulty |= is_faulty.repeat(np.diff(draft.starts))  # lest their demands be blamed too
    may_have_outlets &= ~is_faulty
    for product in may_have_outlets.nonzero()[0].tolist():
        start, stop = draft.starts[product : product + 2].tolist()
        outlets = _outlets(draft, start, totals[start:stop], (given & buys)[start:stop])
        if outlets is not None:
            own = totals[outlets:stop]
            shares[outlets:stop] = own / own.sum()
            totals[start:stop] = own.sum()
    if not np.array_equal(shares, draft.numbers("demand_share"), equal_nan=True):
        worked_out = replace(demand, name="demand_share", conversions=[], bare_lines=())
        column = draft.used.setdefault("demand_share", worked_out)
        column.numbers, demand.numbers = shares, totals
        column.conversions.append("each outlet's demand ÷ their total")
        demand.conversions.append("the outlets are added up")


def _outlets(draft: Draft, start: int, demands: Floats, may_sell: Mask) -> int | None:
    """The record of the first outlet of the chain at `start`, if it has several side by side."""
    column, names = draft.used["demand"], draft.used["stage"].texts[start : start + len(demands)]
    first = int(np.flatnonzero(~may_sell).max(initial=-1)) + 1
    is_store = first == 0 or (first < len(names) and bool(mentions(names[first], "store")))
    stated = demands[: first + (is_store and _may_be_total(demands, first))]
    stated = stated[~np.isnan(stated)]
    while len(stated) and first < len(demands) and demands[first] == stated[0]:
        first += 1
    own = demands[first:]
    if len(own) < 2 or (stated != stated[:1]).any():
        return None
    if len(stated) and not np.isclose(own.sum(), stated[0], rtol=_ROUNDING):
        draft.say(start + first, "outlets-miss-total", column, own=own.sum(), total=stated[0])
    elif not len(stated) and np.ptp(own) == 0:
        if own[0]:
            outlets = listing([*map(quoted, names[first:])])
            draft.say(start + first, "equal-demands", column, names=outlets, total=own.sum())
        return None
    elif not own.all():
        draft.say(start + first + int(own.argmin()), "idle-outlet", column)
    else:
        return start + first
    draft.faulty[start : start + len(demands)] = True  # lest each row be blamed again
    return None


def _may_be_total(demands: Floats, at: int) -> bool:
    """A chain begins with a store. A later one is told from an outlet by having the most."""
    return at == 0 or bool(demands[at] > demands[at + 1 :].max(initial=0))
