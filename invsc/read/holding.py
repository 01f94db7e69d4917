"""The cost of holding one unit, told apart from a rate and from a yearly total.

A total is the cost per unit times the average stock, which is half a lot. At the best lot it also
equals the year's cost of ordering. These two facts give a total away.
"""

from dataclasses import replace

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.read.draft import Draft
from invsc.read.grid import Column
from invsc.read.needs import LOT_COSTS
from invsc.read.numerals import shows_money
from invsc.read.units import DAYS, days_in, measure_kind

_ROUNDING = 0.02  # sheets round what they work out
_FAR = 20  # times the best lot, beyond which a lot hardly belongs to the same costs
_HIGHEST_RATE = 0.5
_LOWEST_RATE = 0.05


def choose_holding(draft: Draft) -> None:
    """With both a holding cost and a rate, the rate wins over a total and fills empty cells."""
    findings, cost, rate = draft.findings, draft.used["holding_cost"], draft.used["holding_rate"]
    by_rate = rate.numbers * _unit_values(draft)
    stock = cost.numbers / by_rate  # the units held, if the cost is a total
    cost_days, rate_days = (days_in(each.unit.period or "year") or 1 for each in (cost, rate))
    differs = (stock > 0) & ~_near(stock, 1) & ~_near(stock, cost_days / rate_days)
    is_vouched = cost.mapped or cost.is_per_unit or cost.label == "holding_cost"
    like_total = _like_total(draft, stock, by_rate) & differs & (rate.numbers <= 1)
    is_total = not is_vouched and _mostly(like_total, stock)
    if is_total and (by_rate > 0)[cost.numbers > 0].all():
        findings.add("total-left-out", draft.used.pop("holding_cost"))
        return
    if is_total or (not is_vouched and cost.is_result and not (stock > 0).any()):
        findings.add("maybe-total", cost, sign=f"stands beside {rate}")
    elif not is_vouched:
        costs = {"cost": cost.numbers[differs.argmax()], "by_rate": by_rate[differs.argmax()]}
        draft.say_once(differs, "two-holding-costs", cost, other=rate, **costs)
    draft.say_once(differs, "candidate", rate, other=cost, name="holding_cost")
    _keep_rate_for_gaps(draft, np.isnan(cost.numbers) & (by_rate > 0) & draft.in_demand())


def _like_total(draft: Draft, stock: Floats, by_rate: Floats) -> Mask:
    """Where the holding cost is that of half a lot, or is marked as a result and far too high."""
    cost = draft.used["holding_cost"]
    exceeds_value = bool(cost.unit.periods) & (cost.numbers > _unit_values(draft))
    lots = [_best_lots(draft, by_rate), *(each.numbers for each in _lots(draft))]
    is_half_a_lot = np.any([_near(stock, lot / 2) for lot in lots], axis=0)
    return np.asarray(is_half_a_lot | ((stock > 3) & (cost.is_result | exceeds_value)))


def _keep_rate_for_gaps(draft: Draft, gaps: Mask) -> None:
    used = draft.used
    used["holding_rate"].numbers = np.where(gaps, used["holding_rate"].numbers, np.nan)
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
    draft.refuse(lacking, "empty-cell", draft.used["unit_value"], what=what)
    example = f"{100 * rate.numbers[rated.argmax()]:g}% × {value[rated.argmax()]:g}"
    numbers = np.where(rated, rate.numbers * value, draft.numbers("holding_cost"))
    cost = draft.used.setdefault("holding_cost", replace(rate, name="holding_cost", conversions=[]))
    cost.numbers = numbers
    cost.conversions.append(example if cost.place == rate.place else f"{example}, if empty")


def check_holding_cost(draft: Draft) -> None:
    """Among products of one stage, look for signs that a cost is a total or a rate."""
    findings, cost = draft.findings, draft.used["holding_cost"]
    per_lot, best = _cost_per_lot(draft), _best_lots(draft, cost.numbers)
    ordering = draft.first_used(LOT_COSTS)
    for lot in _lots(draft) if ordering and ordering.is_result else ():
        if _mostly(_near(per_lot, cost.numbers * lot.numbers / 2), per_lot * lot.numbers):
            findings.add("maybe-order-total", ordering, other=lot)
    if not cost.is_per_unit and (sign := _sign_of_total(draft, best)) and cost.label != cost.name:
        findings.add("maybe-total", cost, sign=sign)
    if _mostly(best < 1, best):
        findings.add("tiny-lots", other=cost)
    _check_for_rate(draft, cost)


def compare_with_price(draft: Draft) -> None:
    """Keeping a unit for a year hardly costs more than the unit."""
    cost, rate = draft.used.get("holding_cost"), draft.used.get("holding_rate")
    prices = (c for c in draft.grid.columns if c.name == "unit_value" and len(c.numbers))
    price = draft.used.get("unit_value") or next(prices, None)
    if cost is None or price is None or not (rate or _count_alike(cost, price)):
        return
    days = days_in(draft.period)
    yearly = cost.numbers * (DAYS["year"] / days if days else 1)
    is_dearer = (yearly > price.numbers * (1 + _ROUNDING)) & (price.numbers > 0) & draft.in_demand()
    if not rate:  # goods gain value along a chain, which may state only that of its material
        is_dearer = np.logical_and.reduceat(is_dearer, draft.starts[:-1]).repeat(
            np.diff(draft.starts)
        )
    first, period = is_dearer.argmax(), "year" if days else "period"
    facts = {"cost": yearly[first], "period": period, "price": price.numbers[first]}
    draft.say_once(is_dearer, "dearer-than-price", rate or cost, other=price, **facts)


def _count_alike(cost: Column, price: Column) -> bool:
    """Whether both are for the same goods. A price that no plan needs may be in any unit."""
    kinds = {measure_kind(each.unit.measure) for each in (cost, price)}
    is_same = cost.unit.measure == price.unit.measure and not cost.conversions
    return (kinds <= {"", "count"} or is_same) and not price.unit.scale


def question_ceilings(draft: Draft) -> None:
    """A "Maximum quantity" may cap an order or the stock. It is a question where it would bind."""
    name = "max_shipment_size" if "stage" in draft.used else "max_lot"
    for column in draft.grid.about("ceiling")[:1]:
        if name not in (*draft.used, *draft.request.unwanted) and column.origin != "far":
            best = _best_lots(draft, draft.numbers("holding_cost"))
            binds = (column.numbers > 0) & (column.numbers < best)
            draft.say_once(binds, "maybe-input", column, name=name)


def _sign_of_total(draft: Draft, best: Floats) -> str:
    """What suggests that the holding cost is a total. What proves it is a fault."""
    column = draft.used["holding_cost"]
    cost, per_lot, value = column.numbers, _cost_per_lot(draft), _unit_values(draft)
    sign = f"is more than {draft.used['unit_value']}" if _mostly(cost > value, value) else ""
    for lots in _lots(draft):
        lot = lots.numbers
        known = cost * lot > 0
        balanced = _near(cost, draft.numbers("demand") * per_lot / lot) | _near(cost, per_lot)
        ratios, different_lots = (cost / lot)[known], len(np.unique(lot[known]))
        grows = different_lots > 1 and bool(_near(ratios, ratios[0]).all())
        far_below = best < lot / _FAR
        proven = (balanced & (best < lot / 2)) | (grows & far_below)
        if lots.topic == "lot" and _mostly(proven, cost * lot):
            draft.findings.conclude("results", column, other=lots)
        # A year's holding of a lot that is too large would cost more than one order.
        if column.unit.periods and _mostly(far_below & (cost > per_lot), cost * lot):
            sign = f"is far too high for the lots in {lots}"
        elif grows and different_lots > 2:
            sign = f"is in proportion to the lots in {lots}"
    for ordering in (each for each in draft.unused if each.name in LOT_COSTS and each.in_table):
        are_totals = column.is_result and column.in_table and ordering.is_result
        if are_totals and _near(column.rough_values, ordering.rough_values).all():
            sign = f"equals the year's cost of ordering in {ordering}"
    for total in draft.grid.about("total")[:2]:
        if _mostly(np.isclose(total.numbers, cost + per_lot, rtol=1e-3), total.numbers):
            sign = f"is added to the cost of ordering in {total}"
    return sign


def _check_for_rate(draft: Draft, column: Column) -> None:
    is_money = (column.is_per_unit and len(column.label) > 1) or column.label == column.name
    is_money = is_money or column.mapped or shows_money([column.label, *column.sample])
    if is_money or draft.period not in ("", "year"):
        return
    value = _unit_values(draft)
    known = column.numbers * value > 0
    cost, value = column.numbers[known], value[known]
    if not len(cost) or cost.max() > _HIGHEST_RATE:
        return
    is_low = bool((cost < _LOWEST_RATE * value).all())
    is_implausible = is_low and (draft.period == "year" or len(column.label) == 1)
    is_doubt = is_implausible or np.ptp(cost) == 0 < np.ptp(value)
    if is_doubt or is_low:
        code = "maybe-rate" if is_doubt else "low-holding-cost"
        draft.findings.add(code, column, value=cost[0], other=draft.used["unit_value"])


def _lots(draft: Draft) -> list[Column]:
    """The lots that the table itself states: worked out, tried, or in use."""
    return [c for c in draft.grid.about("lot", "current") if c.in_table and len(c.numbers)]


def _unit_values(draft: Draft) -> Floats:
    """The value of a unit at each stage: its own, or else its product's."""
    own = draft.numbers("unit_value")
    return np.where(np.isnan(own), draft.first_of_product(own), own)


def _cost_per_lot(draft: Draft) -> Floats:
    return np.asarray(np.nansum([draft.numbers(cost) for cost in LOT_COSTS], axis=0))


def _best_lots(draft: Draft, holding: Floats) -> Floats:
    demand = draft.first_of_product(draft.numbers("demand"))
    return np.asarray(np.sqrt(2 * demand * _cost_per_lot(draft) / holding))


def _near(these: Floats, those: Floats | float) -> Mask:
    return np.isclose(these, those, rtol=_ROUNDING, atol=0)


def _mostly(holds: Mask, known: Floats) -> bool:
    """Whether something holds for most of the records where `known` is a positive number."""
    return bool(holds[known > 0].sum() > (known > 0).sum() / 2)
