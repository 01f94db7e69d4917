"""The cost of holding one unit: as it is given, or as a rate times the unit's value."""

from dataclasses import replace

import numpy as np

from invsc.model.arrays import Floats
from invsc.read.draft import Draft
from invsc.read.needs import LOT_COSTS
from invsc.read.numerals import shows_money
from invsc.read.results import best_lots, mostly, near
from invsc.read.units import days_in

_HIGHEST_RATE = 0.5
_LOWEST_RATE = 0.05


def compare_rate(draft: Draft) -> None:
    """Beside a holding cost, a rate must agree with it, and only fills its empty cells."""
    used, cost, rate = draft.used, draft.used["holding_cost"], draft.used["holding_rate"]
    by_rate = rate.numbers * _unit_values(draft)
    ratios = cost.numbers / by_rate
    cost_days, rate_days = (days_in(each.unit.period or "year") or 1 for each in (cost, rate))
    differs = (ratios > 0) & ~near(ratios, 1) & ~near(ratios, cost_days / rate_days)
    if not (cost.mapped or cost.is_per_unit or cost.label == cost.name):
        costs = {"cost": cost.numbers[differs.argmax()], "by_rate": by_rate[differs.argmax()]}
        draft.blame_all(differs, "two-holding-costs", cost, other=rate, **costs)
    draft.blame_all(differs, "candidate", rate, other=cost, name="holding_cost")
    gaps = np.isnan(cost.numbers) & (by_rate > 0) & draft.in_demand()
    rate.numbers = np.where(gaps, rate.numbers, np.nan)
    if not gaps.any():
        del used["holding_rate"]
        if "unit_value" in used and used["unit_value"].optional:
            del used["unit_value"]  # it was read only for the rate


def multiply_rate(draft: Draft) -> None:
    """Give each record that has a rate its holding cost."""
    rate, value = draft.used["holding_rate"], _unit_values(draft)
    rated = ~np.isnan(rate.numbers)
    what = f"the cost of a unit, above 0, of which {rate} is a share"
    lacking = rated & draft.in_demand() & ~(value > 0)
    draft.blame_all(lacking, "empty-cell", draft.used["unit_value"], what=what)
    example = f"{100 * rate.numbers[rated.argmax()]:g}% × {value[rated.argmax()]:g}"
    numbers = np.where(rated, rate.numbers * value, draft.numbers("holding_cost"))
    cost = draft.used.setdefault("holding_cost", replace(rate, name="holding_cost", conversions=[]))
    cost.numbers = numbers
    cost.conversions.append(example if cost.place == rate.place else f"{example}, if empty")


def question_cost(draft: Draft) -> None:
    """A cost that is far too high may be a total. One that is low, or always the same, a rate."""
    column, value = draft.used["holding_cost"], _unit_values(draft)
    if mostly((best := rough_lots(draft)) < 1, best):
        draft.say("tiny-lots", other=column)
    is_money = (column.is_per_unit and len(column.label) > 1) or column.label == column.name
    is_money = is_money or column.mapped or shows_money([column.label, *column.sample])
    known = column.numbers * value > 0
    cost, value = column.numbers[known], value[known]
    if is_money or draft.period not in ("", "year") or not 0 < cost.max(initial=0) <= _HIGHEST_RATE:
        return
    is_low = bool((cost < _LOWEST_RATE * value).all())
    is_implausible = is_low and (draft.period == "year" or len(column.label) == 1)
    is_doubt = is_implausible or np.ptp(cost) == 0 < np.ptp(value)
    if is_doubt or is_low:
        code = "maybe-rate" if is_doubt else "low-holding-cost"
        draft.say(code, column, value=cost[0], other=draft.used["unit_value"])


def rough_lots(draft: Draft) -> Floats:
    """The classical lot of each record, as if it stood alone."""
    per_lot = np.nansum([draft.numbers(cost) for cost in LOT_COSTS], axis=0)
    demand = draft.first_of_product(draft.numbers("demand"))
    return best_lots(demand, per_lot, draft.numbers("holding_cost"))


def _unit_values(draft: Draft) -> Floats:
    """The value of a unit at each stage: its own, or else its product's."""
    own = draft.numbers("unit_value")
    return np.where(np.isnan(own), draft.first_of_product(own), own)
