"""When each stage should order: at which stock level or, on fixed dates, up to which.

A stage's inventory position is its stock, plus what it has on order, less its backorders. All
that is on order arrives within one lead time L, so the position at which to order is what will be
used in that time, less the backorders b that are planned when a delivery comes. This holds for a
lead time of any length, but it is one level only if the stock is used steadily:

    outlet with share s of the demand D      s D L - b
    producer that flows to customers         D L - b, to release the next run
    material for a producer that never rests D L
    store                                    the sum of s D L - b over itself and all later stages

A store's own stock falls in steps, but together with all that is held or in transit after it, it
falls steadily. What it orders is sent on the moment that it arrives, and reaches each outlet only
after all the lead times between them. Until then that outlet lives on the goods that were counted,
which gives the sum. The stages must be in step, so that all outlets are due when the store's goods
arrive. Any other material is used only during a run. Its position rests at one level between runs,
and differs from one order to the next, so it is ordered by the timetable.

Stock that is looked at only every R may fall to its reorder point just after a look. So L + R takes
the place of L.
"""

from typing import NamedTuple

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.columns import ChainColumns, PlanColumns
from invsc.model.roles import (
    fed_by_a_producer,
    producer_fed,
    producers,
    serves_customers,
    shares,
    stores,
)
from invsc.planning import top_ups
from invsc.planning.comments import Comments
from invsc.planning.safety import safety_stocks
from invsc.write.solution import Solution

_ROUNDING = 1e-9


class Reordering(NamedTuple):
    """For each stage, the fields of `Advice` with these names."""

    reorder_points: Floats
    safety_stocks: Floats
    top_up_levels: Floats
    review_stocks: Floats


def when_to_order(solution: Solution, comments: Comments) -> Reordering:
    """The levels that each stage orders by, with the remarks that say how to use them."""
    chains, owner = solution.chains, solution.chains.owner
    review = solution.advice_input("review_period")
    points = reorder_points(chains, solution.plans, review)
    safety, needs_calendar = safety_stocks(solution, points, comments)
    needs_calendar = needs_calendar | solution.shares_an_order
    has_lead_time = ~np.isnan(chains.lead_time[chains.starts[:-1]])
    on_calendar = (needs_calendar | _outlets_skip(chains, solution.plans)) & has_lead_time

    levels = early = np.broadcast_to(np.nan, len(owner))
    if on_calendar.any():
        points = np.where(needs_calendar[owner], np.nan, points)
        levels = top_ups.levels(solution, on_calendar, safety)
    if (review > 0).any():
        # A reorder point is passed half a review period before the next look, on average.
        time = np.where(np.isnan(points), np.nan, review / 2)
        time = np.where(np.isnan(levels), time, top_ups.reviews(solution))
        early = shares(chains) * chains.demand[owner] * time
        _warn_of_rare_reviews(solution, points, levels, comments)
    reordering = Reordering(points, safety, levels, early)
    comments.remarks += _how_to_order(solution, reordering, on_calendar)
    _remark_on_unused(solution, reordering, comments)
    return reordering


def reorder_points(chains: ChainColumns, plans: PlanColumns, review: Floats | float = 0) -> Floats:
    """The reorder point of each stage, or NaN if it has no lead time or no such level."""
    if np.isnan(chains.lead_time).all():
        return chains.lead_time
    demand, rate = chains.demand[chains.owner], chains.production_rate
    buys, serves, fed = ~producers(chains), serves_customers(chains), producer_fed(chains)
    is_store = stores(chains)
    time = np.nan_to_num(chains.lead_time) + np.nan_to_num(review)
    points = shares(chains) * demand * time - plans.backorders
    points[is_store] = _sums_to_the_end(chains, points, np.flatnonzero(is_store))
    in_step = ~_outlets_skip(chains, plans)[chains.owner]
    outlets = buys & serves
    flowing = ~buys & serves & np.isnan(plans.shipments)
    always_used = buys & (fed >= 0) & (rate[fed] == demand)
    steady = outlets | flowing | always_used | (is_store & in_step)
    return np.where(steady & (demand > 0) & ~np.isnan(chains.lead_time), points, np.nan)


def _outlets_skip(chains: ChainColumns, plans: PlanColumns) -> Mask:
    """An outlet that skips some of a store's cycles has more in hand at some orders than others."""
    return chains.any_stage(serves_customers(chains) & (plans.cycles > 1))


def _sums_to_the_end(chains: ChainColumns, values: Floats, stages: Indices) -> Floats:
    """For each of these stages, the sum of its value and those of the rest of its chain."""
    ends = chains.starts[1:][chains.owner[stages]]
    bounds = np.column_stack([stages, ends]).ravel()
    return np.add.reduceat(np.append(values, 0.0), bounds)[::2]


def _warn_of_rare_reviews(
    solution: Solution, points: Floats, levels: Floats, comments: Comments
) -> None:
    """A stage that orders only at a review cannot order more often than it is reviewed."""
    chains, plans = solution.chains, solution.plans
    tops_up = ~np.isnan(levels)
    review = np.where(tops_up, top_ups.reviews(solution), solution.advice_input("review_period"))
    orders = np.where(tops_up, 1, np.fmax(plans.shipments, 1))  # in the stage's own cycle
    interval = plans.cycles * solution.cycles[chains.owner] / orders
    too_rare = (tops_up | ~np.isnan(points)) & (review > interval * (1 + _ROUNDING))
    if too_rare.any():
        comments.warnings.append(
            f"The stock of {comments.stages(too_rare)} is reviewed less often than the plan "
            "orders. Its orders will be larger and fewer than those shown, and its costs will "
            "differ. Review it more often, or give it a minimum order that lasts a review period."
        )


def _how_to_order(solution: Solution, reordering: Reordering, on_calendar: Mask) -> list[str]:
    """What a planner must know to follow the levels."""
    chains, remarks = solution.chains, []
    by_point = ~np.isnan(reordering.reorder_points) & ~on_calendar[chains.owner]
    if by_point.any():
        remarks.append(_use_of_points(solution, reordering, by_point))
    if (by_point & (reordering.review_stocks > 0)).any():
        remarks.append(
            "At each review, if the stock is at or below that level, order as many lots as bring "
            "it above."
        )
    if on_calendar.any():
        remarks.append(_use_of_levels(solution, reordering, on_calendar))
    return remarks


def _use_of_points(solution: Solution, reordering: Reordering, by_point: Mask) -> str:
    chains, guarded = solution.chains, not np.isnan(reordering.safety_stocks).all()
    if solution.staged:
        remark = "As stock, count what is on hand or on order, less backorders."
        if (by_point & stores(chains)).any():
            remark += (
                ' "Chain stock" adds that of all later stages'
                f"{', less their safety stock' if guarded else ''}, and counts goods once. "
                "Start those stages in step, as --timetable shows."
            )
    else:
        verb = "Order, or release a run," if (by_point & producers(chains)).any() else "Order"
        level = '"reorder at"' if guarded else "the reorder point"
        remark = f"{verb} when stock on hand, plus what is on order, less backorders, falls to "
        remark += f"{level}."
    return remark if guarded else f"{remark} There is no safety stock."


def _use_of_levels(solution: Solution, reordering: Reordering, on_calendar: Mask) -> str:
    chains = solution.chains
    remark = "To top up, order the level less what is on hand or on order, plus backorders."
    if (on_calendar & (chains.lengths > 1)).any():
        remark = (
            "To top up an outlet, order its level less all that is on hand, on order or set aside "
            "for it, plus its backorders. Set those goods aside for it. Send the first delivery on "
            "as they arrive, and any others in equal parts at its intervals."
        )
    if (on_calendar[chains.owner] & (reordering.review_stocks > 0)).any():
        remark += " Order at the last review before each date."
    if (on_calendar & ((chains.pack_size > 0) | (chains.min_lot > 0))).any():
        remark += " Round up to any pack or minimum."
    return f"{remark} The quantities shown are averages."


def _remark_on_unused(solution: Solution, reordering: Reordering, comments: Comments) -> None:
    """Name the inputs that were given for the timing of an order, and cannot serve."""
    chains = solution.chains
    no_level = np.isnan(reordering.reorder_points) & np.isnan(reordering.top_up_levels)
    no_level &= (chains.demand > 0)[chains.owner]
    review = solution.advice_input("review_period")
    wants_one = (reordering.safety_stocks > 0) | (review > 0)
    untimed = no_level & wants_one & serves_customers(chains) & np.isnan(chains.lead_time)
    if untimed.any():
        comments.remarks.append(
            f"To say when to reorder {comments.stages(untimed)}, the plan needs a lead time. Give "
            'one, as with --set "lead_time=10 days".'
        )
    by_the_clock = no_level & ~chains.any_stage(~np.isnan(reordering.top_up_levels))[chains.owner]
    if (unreviewed := by_the_clock & (review > 0) & ~untimed).any():
        comments.remarks.append(
            f"The review period of {comments.stages(unreviewed)} is not used, as it acts by the "
            "calendar and not by its stock."
        )
    unused = no_level & producers(chains) & (chains.lead_time > 0)
    if unused.any() and (unused := unused & ~fed_by_a_producer(chains)).any():
        comments.remarks.append(
            f"The lead time of {comments.stages(unused)} is not used. Time in transit belongs on "
            "the row of the stage that receives the goods."
        )
