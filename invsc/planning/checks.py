"""Check a plan against the results that its sheet has of its own, and against common sense.

A sheet's EOQ follows one formula, so it must agree closely. Its other results follow many, or none.
They are reported only where they differ by as much as a wrong period or measure would make them.
"""

import math

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.model.columns import PlanColumns
from invsc.model.display import readable
from invsc.model.roles import serves_customers, shares
from invsc.planning.comments import Comments
from invsc.planning.common_sense import FEW_UNITS, check_sense, header_of, textbook_safety_stocks
from invsc.planning.comparing import NO_RULES, solved_again
from invsc.read.grid import key_of
from invsc.read.units import DAYS, periods_of
from invsc.write.solution import Solution

_SAME_LOT = 0.01  # a sheet's own answer may be off by this share, or be rounded to a whole number
# Times as much. Taking a month for a year, the least of the usual slips, changes a lot or a
# deviation by the root of 12.
_FAR = 3.0
_UNSTATED_RESERVE = 1.5  # times the reorder point, with a safety stock of which we know nothing
_CHECK = "Check what was read: an input may be missing, in another unit, or from another cell."


def check_plans(
    solution: Solution, reorder_points: Floats, safety_stocks: Floats, comments: Comments
) -> None:
    """Warn of each result that suggests a misread input. The points hold no safety stock."""
    comments.warnings[:0] = solution.source.warnings
    if not solution.source.advice_inputs:
        return
    _check_stated_lots(solution, comments)
    _check_stated_orders(solution, comments)
    _check_stated_points(solution, reorder_points, safety_stocks, comments)
    _check_stated_safety(solution, comments)
    check_sense(solution, safety_stocks, comments)


def _check_stated_lots(solution: Solution, comments: Comments) -> None:
    """Warn where the sheet's own answer is neither our plan nor our plan without rules."""
    stated, chains = solution.advice_input("stated_lot"), solution.chains
    given = (stated > 0) & (chains.demand > 0)[chains.owner]
    if not given.any():
        return
    differs = given & ~_agrees(stated, solution.plans)
    unruled = solved_again(solution, chains.any_stage(differs), **NO_RULES)
    differs &= ~_agrees(stated, unruled)
    if not differs.any():
        return
    first = int(differs.argmax())
    product = chains.owner[first]
    ours = solution.plans.lot_size[product]
    cure = _CHECK
    if chains.lengths[product] > 1:
        ours = np.nan_to_num(solution.plans.shipment_size[first], nan=ours)
        cure = f"A formula for one stage leaves out what that stage costs the others. {cure}"
    comments.warnings.append(f"{_both(comments, differs, 'lot', stated[first], ours)} {cure}")


def _agrees(stated: Floats, plans: PlanColumns) -> Mask:
    """Whether each stage's stated quantity is the lot, or its own shipment."""
    rounding = np.where(stated % 1 == 0, 1.0, 0.05)
    slack = np.maximum(_SAME_LOT * stated, rounding)
    as_lot: Mask = np.abs(plans.lot_size[plans.owner] - stated) < slack
    return as_lot | (np.abs(plans.shipment_size - stated) < slack)


@np.errstate(divide="ignore", invalid="ignore")
def _check_stated_orders(solution: Solution, comments: Comments) -> None:
    """The sheet may count orders of our lot, with or without rules, or of one that it states."""
    stated, chains = solution.advice_input("stated_orders"), solution.chains
    demand = chains.demand[chains.owner]
    ours = demand / solution.plans.lot_size[chains.owner]
    differs = (stated > 0) & (chains.lengths == 1)[chains.owner] & _are_far(stated, ours, slack=1)
    for lot in map(solution.advice_input, ("stated_lot", "current_lot")):
        differs &= ~(lot > 0) | _are_far(stated, demand / lot)
    if not differs.any():
        return
    unruled = solved_again(solution, chains.any_stage(differs), **NO_RULES)
    differs &= _are_far(stated, demand / unruled.lot_size[chains.owner])
    if not differs.any():
        return
    first = int(differs.argmax())
    cure = _period_cure(solution, (stated[first] / ours[first]) ** 2)
    if ours[first] > stated[first]:
        cure = f"Check that {header_of(solution, 'holding_cost')} is for one unit, and is no total."
    what = f"number of orders {solution.per_period}"
    comments.warnings.append(f"{_both(comments, differs, what, stated[first], ours[first])} {cure}")


@np.errstate(divide="ignore", invalid="ignore")
def _check_stated_points(
    solution: Solution, points: Floats, safety_stocks: Floats, comments: Comments
) -> None:
    """The sheet's level may leave out the safety stock, the backorders or the review period."""
    stated, chains, plans = (
        solution.advice_input("stated_reorder"),
        solution.chains,
        solution.plans,
    )
    if not (stated > 0).any():
        return
    used = shares(chains) * chains.demand[chains.owner] * chains.lead_time
    reserve = np.nan_to_num(safety_stocks)
    most = (points + plans.backorders + reserve) * np.where(reserve > 0, 1, _UNSTATED_RESERVE)
    differs = _exceeds(stated, most) | _exceeds(np.minimum(points, used), stated)
    # Where several orders are on their way at once, textbooks count only the stock on hand.
    on_hand = used % plans.lot_size[chains.owner]
    is_on_hand = np.isclose(stated - reserve, on_hand, rtol=0.1, atol=FEW_UNITS) & (on_hand < used)
    differs &= (stated > 0) & ~is_on_hand & serves_customers(chains)
    if not differs.any():
        return
    first = int(differs.argmax())
    ours = points[first] + reserve[first]
    cure = _period_cure(solution, (stated[first] - reserve[first]) / used[first])
    if cure == _CHECK:
        headers = (header_of(solution, name) for name in ("demand", "lead_time"))
        cure = f"Check the units of {' and '.join(headers)}."
    comments.warnings.append(
        f"{_both(comments, differs, 'reorder point', stated[first], ours)} {cure}"
    )


def _check_stated_safety(solution: Solution, comments: Comments) -> None:
    """A stated safety stock is used, even where the sheet has all that would give another."""
    stated = solution.advice_input("safety_stock")
    if not (stated > 0).any():
        return
    ours = textbook_safety_stocks(solution)
    differs = (stated > 0) & _are_far(stated, ours, slack=FEW_UNITS)
    if differs.any():
        first = int(differs.argmax())
        deviations = [
            name for name in ("demand_sd", "lead_time_sd") if name in solution.source.headers
        ]
        headers = " and ".join(header_of(solution, name) for name in deviations)
        comments.warnings.append(
            f"For {comments.stages(differs)}, the sheet's own safety stock of "
            f"{readable(stated[first])} is used, but its service level needs about "
            f"{readable(ours[first])}. Check the unit of {headers}."
        )


def _exceeds(these: Floats, those: Floats, slack: float = FEW_UNITS) -> Mask:
    """Whether each is far above the other, and by more than rounding up would make it."""
    return (these > _FAR * those) & (these > those + slack)


def _are_far(these: Floats, those: Floats, slack: float = 0) -> Mask:
    return _exceeds(these, those, slack) | _exceeds(those, these, slack)


def _both(comments: Comments, stages: Mask, what: str, stated: float, ours: float) -> str:
    numbers = f"is {readable(stated)}, but ours is {readable(ours)}"
    return f"For {comments.stages(stages)}, the sheet's own {what} {numbers}."


def _period_cure(solution: Solution, ratio: float) -> str:
    """The flag for the period that would make the demand `ratio` times as large, if one would."""
    source = solution.source
    demand = next(each for each in source.readings if each.parameter == "demand")
    is_stated = periods_of(demand.header) or demand.conversion or demand.place == "--set"
    if is_stated or not source.days_per_period:
        return _CHECK
    for period, days in DAYS.items():
        if math.isclose(ratio, source.days_per_period / days, rel_tol=0.35):
            flag = f'--column "{key_of(demand.header)}=demand per {period}"'
            return f"If {header_of(solution, 'demand')} is for a {period}, give {flag}."
    return _CHECK
