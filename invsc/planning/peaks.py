"""The most space or capital that a plan's stock takes, beside what a limit charges for it.

A limit charges each product for one whole lot. Its stock may peak far below that, as when goods
leave nearly as fast as they are made, or above it, when several stages hold stock at once.
Products have cycles of their own, so sooner or later their peaks meet, and the peaks are added up.

Stock changes only as goods are bought, made, used, sent on their way or sold. These movements are
timed as in the timetable, but for many chains at once: simulating each takes ten times as long as
planning it. Quantities are counted in lots, and time in cycles.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.columns import ChainColumns, PlanColumns, offsets
from invsc.model.display import readable
from invsc.model.portfolio import LIMIT_FIELDS, LimitUse
from invsc.model.roles import (
    producer_fed,
    producers,
    serves_customers,
    shares,
    stores_and_outlets,
)
from invsc.model.timetable import MOST_EVENTS
from invsc.model.timing import head_starts, run_lengths, transit_times
from invsc.planning.comments import Comments
from invsc.write.solution import Solution

_FAR_BELOW = 0.5
_ROUNDING = 1e-6
_INSTANT = 1e-9  # of a cycle; longer than the rounding of an event's time
_SHIPMENTS_AT_ONCE = 50_000


class _Movements(NamedTuple):
    """Goods that join a chain's stock, or leave it if the amount is negative, at a steady rate."""

    stage: Indices
    amount: Floats
    start: Floats
    duration: Floats


def peaks(solution: Solution, safety_stocks: Floats, comments: Comments) -> dict[str, float]:
    """The peak under each limit on stock, with a warning if it is not near that limit."""
    chains = solution.chains
    uses = [use for use in solution.portfolio.limits if LIMIT_FIELDS[use.name]]
    if not uses:
        return {}
    if (solution.plans.shipments > MOST_EVENTS).any():
        comments.warnings.append("The plan has too many shipments to find the peak of its stock.")
        return {}
    # An order may come a whole review period before it is needed.
    demand = shares(chains) * chains.demand[chains.owner]
    early = demand * np.nan_to_num(solution.advice_input("review_period"))
    reserves = np.nan_to_num(safety_stocks) + early * ~np.isnan(chains.lead_time)
    stocks, found = peak_stocks(chains, solution.plans), {}
    for use in uses:
        per_unit = np.nan_to_num(getattr(chains, str(LIMIT_FIELDS[use.name])))
        cycling, resting = float(per_unit @ stocks), float(per_unit[chains.owner] @ reserves)
        found[str(use.name)] = cycling + resting
        comments.warnings += _warnings(use, cycling, resting)
    return found


def _warnings(use: LimitUse, cycling: float, resting: float) -> list[str]:
    peak = cycling + resting
    above = peak > use.limit * (1 + _ROUNDING)
    far_below = use.shadow_price > 0 and cycling > 0 and peak < _FAR_BELOW * use.limit
    if not (above or far_below):
        return []
    if resting >= use.limit:
        cure = f"The safety stock alone takes {readable(resting)}: lower it, or find more"
    else:
        fitting = _rounded_down(use.used * (use.limit - resting) / cycling)
        cure = (
            f"If {readable(use.limit)} is all that you have, use --limit {use.name}={fitting}, "
            "and compare the new peak with it"
        )
    where = "above" if above else "far below"
    return [
        f"The stock takes {readable(peak)} of {use.name} at its peak, {where} the limit of "
        f"{readable(use.limit)}, which is charged on whole lots. {cure}."
    ]


def peak_stocks(chains: ChainColumns, plans: PlanColumns) -> Floats:
    """The most that all stages of each product hold at one moment, without safety stock."""
    active = np.flatnonzero(chains.demand > 0)
    shipments = np.add.reduceat(np.fmax(plans.shipments, 1), chains.starts[:-1])
    batches = np.cumsum(shipments[active]) // _SHIPMENTS_AT_ONCE
    peaks = np.zeros(len(chains))
    for batch in np.unique(batches):
        products = active[batches == batch]
        some = chains.take(products)
        parts = zip(*_movements(some, plans.take(products)), strict=True)
        peaks[products] = _highest(_Movements(*map(np.concatenate, parts)), some)
    return peaks * plans.lot_size


def _movements(chains: ChainColumns, plans: PlanColumns) -> Iterator[_Movements]:
    """All that one lot does to the stock. Goods that only change hands are left out."""
    owner, makes, serves = chains.owner, producers(chains), serves_customers(chains)
    fed, finished, share = producer_fed(chains), stores_and_outlets(chains), shares(chains)
    counted, count = plans.shipments > 0, np.fmax(plans.shipments, 1)
    size, owed = share / count, plans.backorders / plans.lot_size[owner]
    run, transit = run_lengths(chains), transit_times(chains, plans)
    next_run = np.where(fed >= 0, run[fed], 0.0)
    supplied = finished.copy()
    supplied[chains.starts[:-1]] = False

    # How long after each stage begins the next one does. Outlets all begin together.
    delay = np.where(makes, head_starts(chains, plans), transit) * ~serves
    elapsed = np.cumsum(delay) - delay
    begin = elapsed - elapsed[chains.starts[:-1]][owner]

    j = np.flatnonzero(makes)  # a run makes the lot
    yield _Movements(j, share[j], begin[j], run[j])
    j = np.flatnonzero(fed >= 0)  # and uses up what feeds it
    yield _Movements(j, -share[j], begin[fed[j]], next_run[j])

    travels = makes & (fed >= 0) & (transit[fed] > 0)  # goods are away between two producers
    for sign, later in ((-1, np.zeros(len(fed))), (1, transit[fed])):
        j, n = _shipments(travels & counted, count)
        yield _at_once(j, sign * size[j], begin[j] + run[j] * (n + 1) / count[j] + later[j])
        j = np.flatnonzero(travels & ~counted)
        yield _Movements(j, sign * share[j], begin[j] + later[j], run[j])

    j, n = _shipments(~makes & ~finished, count)  # a material arrives during that run
    yield _at_once(j, size[j], begin[j] + next_run[j] * n / count[j])
    j, n = _shipments(supplied, count)  # goods leave for a store or outlet
    yield _at_once(j, -size[j], begin[j] + n / count[j])
    j, n = _shipments(finished, count)  # and arrive, and what is not owed stays
    arrival, kept = begin[j] + transit[j] + n / count[j], size[j] - owed[j]
    yield _at_once(j, kept, arrival)
    yield _Movements(j, -kept * serves[j], arrival, kept / share[j])  # until it is sold

    j, n = _shipments(makes & serves & counted, count)  # a producer ships to customers
    complete = run[j] * (n + 1) / count[j]
    due = (run[j] + n) / count[j] - owed[j]
    yield _at_once(j, -size[j], begin[j] + np.maximum(complete, due))
    j = np.flatnonzero(makes & serves & ~counted)  # or sends all it makes until nothing is owed
    late = np.divide(owed[j], 1 - run[j], out=np.zeros(len(j)), where=owed[j] > 0)
    yield _Movements(j, -late, begin[j], late * run[j])
    yield _Movements(j, late - 1, begin[j] + late * run[j], 1 - late)


def _shipments(marked: Mask, counts: Floats) -> tuple[Indices, Indices]:
    """For each shipment of the marked stages, its stage and its number there."""
    sizes = counts[marked].astype(np.intp)
    stages = np.flatnonzero(marked).repeat(sizes)
    return stages, np.arange(len(stages)) - offsets(sizes)[:-1].repeat(sizes)


def _at_once(stages: Indices, amounts: Floats, times: Floats) -> _Movements:
    """Goods arrive just after others leave, so that none are counted twice."""
    return _Movements(stages, amounts, times + _INSTANT * (amounts > 0), np.zeros(len(stages)))


def _highest(moves: _Movements, chains: ChainColumns) -> Floats:
    """The highest stock of each chain, if the movements repeat in every cycle."""
    owner, gradual = chains.owner[moves.stage], moves.duration > _INSTANT
    rate = np.divide(moves.amount, moves.duration, out=np.zeros(len(owner)), where=gradual)
    first_cycle, start = np.divmod(moves.start, 1)
    wraps, end = np.divmod(start + gradual * moves.duration, 1)
    # As a cycle opens, earlier lots have yet to make their later movements, or to finish them.
    opening_stock = -np.bincount(owner, moves.amount * first_cycle + wraps * rate * end)
    opening_rate = np.bincount(owner, wraps * rate)

    # The stock is a straight line between these corners, at which it jumps or turns.
    owner, time = np.tile(owner, 2), np.concatenate([start, end])
    jump = np.concatenate([moves.amount * ~gradual, np.zeros(len(end))])
    turn = np.concatenate([rate, -rate])
    order = np.lexsort((time, owner))
    owner, time, jump, turn = owner[order], time[order], jump[order], turn[order]
    firsts = offsets(np.bincount(owner))[:-1]

    def sum_before(values: Floats) -> Floats:
        sums = np.cumsum(values) - values
        return sums - sums[firsts][owner]

    wait = np.diff(time, prepend=0.0)
    wait[firsts] = time[firsts]
    drift = (opening_rate[owner] + sum_before(turn)) * wait
    on_reaching = opening_stock[owner] + sum_before(drift + jump) + drift
    return np.maximum.reduceat(on_reaching + np.maximum(jump, 0), firsts)


def _rounded_down(value: float) -> str:
    """To three significant digits, as it would be typed."""
    step = 10.0 ** (np.floor(np.log10(value)) - 2)
    return f"{np.floor(value / step) * step:.12g}"
