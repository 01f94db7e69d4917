"""Warn of a safety stock that nobody would keep, and name the input most likely at fault.

No list of headers and units can be complete, so the outcome is looked at too. The cost of holding
is compared with the price in `invsc.read.holding`, where the measures of both are known.
"""

from statistics import NormalDist

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.model.display import readable
from invsc.model.roles import shares
from invsc.planning.comments import Comments
from invsc.read.cells import quoted
from invsc.write.solution import DAYS_A_YEAR, Solution

FEW_UNITS = 5.0  # which a firm may keep of anything, however slowly it sells
_ERRATIC = 2.0  # times the lead time, beyond which its deviation is hardly in the same unit
_LOWEST_SERVICE = 0.5


def check_sense(solution: Solution, safety_stocks: Floats, comments: Comments) -> None:
    erratic = _check_lead_time_deviations(solution, comments)
    _check_safety_stocks(solution, np.where(erratic, np.nan, safety_stocks), comments)
    _check_service_levels(solution, comments)


def header_of(solution: Solution, name: str) -> str:
    """An input as the user's sheet calls it, in quotation marks."""
    return quoted(solution.source.headers.get(name, name))


def textbook_safety_stocks(solution: Solution) -> Floats:
    """z deviations of the demand while an order is awaited; NaN where an input is lacking."""
    levels = solution.advice_input("service_level")
    variances: Floats = np.add(*_variances(solution))
    known = (levels > _LOWEST_SERVICE) & (levels < 1) & (variances > 0)
    distinct, positions = np.unique(levels[known], return_inverse=True)
    z = np.full(len(levels), np.nan)
    z[known] = np.array([NormalDist().inv_cdf(level) for level in distinct.tolist()])[positions]
    return np.asarray(z * np.sqrt(variances))


def _demands(solution: Solution) -> Floats:
    return shares(solution.chains) * solution.chains.demand[solution.chains.owner]


def _variances(solution: Solution) -> tuple[Floats, Floats]:
    """What the demand's deviation adds to the variance during the wait, and the lead time's."""
    review, demand_sd, lead_time_sd = (
        np.nan_to_num(solution.advice_input(name))
        for name in ("review_period", "demand_sd", "lead_time_sd")
    )
    wait = solution.chains.lead_time + review
    return wait * demand_sd**2, (_demands(solution) * lead_time_sd) ** 2


def _check_lead_time_deviations(solution: Solution, comments: Comments) -> Mask:
    deviations, lead_times = solution.advice_input("lead_time_sd"), solution.chains.lead_time
    erratic = (deviations > _ERRATIC * lead_times) & (lead_times > 0)
    if erratic.any():
        first, days = int(erratic.argmax()), solution.source.days_per_period
        deviation, mean = (readable(each[first] * (days or 1)) for each in (deviations, lead_times))
        unit = "days" if days else "periods"
        comments.warnings.append(
            f"For {comments.stages(erratic)}, a lead time of {mean} {unit} has a deviation of "
            f"{deviation} {unit}. Check the unit of {header_of(solution, 'lead_time_sd')}."
        )
    return erratic


def _check_safety_stocks(solution: Solution, stocks: Floats, comments: Comments) -> None:
    days = solution.source.days_per_period
    if days is None:
        return
    yearly = _demands(solution) * DAYS_A_YEAR / days
    excessive = (stocks > yearly) & (stocks > FEW_UNITS) & (yearly > 0)
    if excessive.any():
        first = int(excessive.argmax())
        suspect = header_of(solution, _cause_of_safety_stock(solution, first, days))
        comments.warnings.append(
            f"For {comments.stages(excessive)}, the safety stock of {readable(stocks[first])} is "
            f"more than a year's demand of {readable(yearly[first])}. Check the unit of {suspect}, "
            f"and the period of {header_of(solution, 'demand')}."
        )


def _cause_of_safety_stock(solution: Solution, stage: int, days: float) -> str:
    if solution.advice_input("safety_stock")[stage] > 0:
        return "safety_stock"
    if solution.chains.lead_time[stage] * days > DAYS_A_YEAR:
        return "lead_time"
    if solution.advice_input("review_period")[stage] * days > DAYS_A_YEAR:
        return "review_period"
    by_demand, by_lead_time = _variances(solution)
    return "lead_time_sd" if by_lead_time[stage] > by_demand[stage] else "demand_sd"


def _check_service_levels(solution: Solution, comments: Comments) -> None:
    levels = solution.advice_input("service_level")
    if (low := levels < _LOWEST_SERVICE).any():
        comments.warnings.append(
            f"For {comments.stages(low)}, a service level of {100 * levels[low.argmax()]:.3g}% "
            "lets stock run out in most cycles. Check that "
            f"{header_of(solution, 'service_level')} is the chance of having enough."
        )
