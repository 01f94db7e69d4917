"""Tell the totals that a sheet works out from the costs of one unit and of one order.

A year's ordering is the cost of an order times the orders. A year's holding is the cost per unit
times half a lot. At the best lot the two are equal. The first records show whether a column is one
of these. If it is, it is used only for want of any other, and then questioned.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.read.grid import Column, Grid
from invsc.read.needs import LOT_COSTS
from invsc.read.units import DAYS, days_in
from invsc.read.vocabulary import SPARE, TEXTS, mentions, words

_ROUNDING = 0.02  # sheets round what they work out
_FAR = 20  # times the best lot, beyond which a lot hardly belongs to the same costs

_Signs = Iterator[tuple[str, Mask | bool]]  # what would show a total, and where it does


def mark_results(grid: Grid) -> None:
    """Mark the costs that stand among results, and say of each total what shows it."""
    lots = [each.position for each in grid.about("lot") if each.in_table]
    has_totals = any(each.unit.periods for each in grid.named(*LOT_COSTS))
    for cost in (*grid.named("holding_cost", "shortage_cost"), *grid.named(*LOT_COSTS)):
        is_per_order = cost.name in LOT_COSTS and "per " in words(cost.label)
        if cost.is_per_unit or cost.origin == "--set" or (is_per_order and not cost.unit.periods):
            continue
        is_hinted = any(lot < cost.position for lot in lots) or mentions(cost.label, "total")
        if not cost.mapped and (is_hinted or (has_totals and cost.unit.periods)):
            cost.among_results = True
        if cost.name == "holding_cost":
            proof = _first_shown(_proofs_for_holding(cost, grid), cost)
            cost.total = proof or _first_shown(_signs_for_holding(cost, grid), cost)
            cost.is_surely_total = bool(proof)
        elif cost.name in LOT_COSTS and not cost.mapped:
            cost.total = _first_shown(_signs_for_ordering(cost, grid), cost)


def _first_shown(signs: _Signs, cost: Column) -> str:
    if cost.header == cost.name:
        return ""
    return next((sign for sign, holds in signs if holds is True or mostly(holds, cost.rough)), "")


def _signs_for_ordering(cost: Column, grid: Grid) -> _Signs:
    yield f"is a cost per {cost.unit.period}", bool(cost.unit.periods)
    kinds = {c.name for c in grid.named(*LOT_COSTS) if c.in_table and c.sureness < SPARE}
    if len(kinds) > 1:
        return  # a setup and a shipment are two costs, however their numbers are related
    for holding in grid.named("holding_cost"):
        yield f"equals {holding}, a total", near(cost.rough, holding.rough) & bool(holding.total)
    for lot, orders, each in _orderings(cost, grid):
        is_total = near(cost.rough, each * orders) | near(cost.rough, each * np.ceil(orders))
        yield f"is the cost of all orders of {lot}", is_total & ~near(cost.rough, each)
    if cost.among_results and not grid.named("stage"):
        yield "has no numbers", _is_blank(cost) and len(grid.named(*LOT_COSTS)) > 1
        for lot, holding in product(_lots(grid), grid.named("holding_cost")):
            is_balanced = near(cost.rough, holding.rough * lot.rough / 2)
            yield f"equals the cost of holding half of {lot}", is_balanced


def _signs_for_holding(cost: Column, grid: Grid) -> _Signs:
    own, demands, orderings = cost.rough, _demands(grid), grid.named(*LOT_COSTS)
    yield "is headed as one", bool(TEXTS["total"].search(cost.header))
    for holding in _unit_costs(cost, grid):
        lots = [best_lots(d, s.rough, holding) for d, s in product(demands, orderings)]
        for size in (*lots, *(each.rough for each in _lots(grid))):
            yield "is the cost of holding half a lot", near(own, holding * size / 2) & (size > 3)
        if cost.among_results:
            yield "is many times another cost of holding", (own > 3 * holding) & (holding > 0)
            yield "has no numbers", _is_blank(cost)
    if grid.named("stage"):
        return  # a chain's costs are not those of one lot
    for price in grid.named("unit_value"):
        if price.sureness < SPARE and price.in_table and price.unit.measure in ("", "units"):
            yield f"is more than {price}", (own > price.rough) & (price.rough > 0)
    for lot, orders, each in _orderings(cost, grid):
        is_far = own * lot.rough > 2 * each * orders * _FAR**2
        yield f"is far too high for {lot}", is_far & (own > each) & bool(cost.unit.periods)
        yield f"grows with {lot}", _grows(own, lot.rough, sizes=3)
    for total, ordering in product(grid.about("total")[:2], orderings):
        yield f"is added to {ordering} in {total}", near(total.rough, own + ordering.rough, 1e-3)


def _proofs_for_holding(cost: Column, grid: Grid) -> _Signs:
    own = cost.rough
    for lot, orders, each in _orderings(cost, grid):
        if lot.topic == "lot" and not grid.named("stage"):
            excess = lot.rough / best_lots(orders * lot.rough, each, own)
            is_balanced = near(own, each * orders) | near(own, each)
            yield f"equals the cost of all orders of {lot}", is_balanced & (excess > 2)
            yield f"grows with {lot}", _grows(own, lot.rough, sizes=2) & (excess > _FAR)


def _is_blank(cost: Column) -> bool:
    return bool(np.isnan(cost.rough).all())


def _demands(grid: Grid) -> list[Floats]:
    """For a year, as totals are."""
    days = {each: days_in(each.unit.period) or DAYS["year"] for each in grid.named("demand")}
    return [each.rough * DAYS["year"] / days[each] for each in days]


def _lots(grid: Grid) -> list[Column]:
    """Those that the table itself states: worked out, tried, or in use."""
    return [lot for lot in grid.about("lot", "current") if lot.in_table][:3]


def _orderings(but: Column, grid: Grid) -> Iterator[tuple[Column, Floats, Floats]]:
    """Each lot, how often it is ordered, and what any other column says that one order costs."""
    for lot, demand, each in product(_lots(grid), _demands(grid), grid.named(*LOT_COSTS)):
        if each is not but:
            yield lot, demand / lot.rough, each.rough


def _unit_costs(but: Column, grid: Grid) -> Iterator[Floats]:
    """What any other column says that holding one unit costs, unless the user chose this one."""
    if but.mapped:
        return
    yield from (cost.rough for cost in grid.named("holding_cost") if cost is not but)
    for rate, price in product(grid.named("holding_rate"), grid.named("unit_value")):
        yield rate.rough / np.where(rate.rough > 1, 100, 1) * price.rough


def _grows(costs: Floats, lots: Floats, sizes: int) -> Mask:
    """Where costs are in proportion to lots, if those have at least so many `sizes`."""
    ratios = costs / lots
    is_one_ratio = near(ratios[ratios > 0], ratios[ratios > 0][:1]).all()
    return (ratios > 0) & (is_one_ratio and len(np.unique(lots[ratios > 0])) >= sizes)


def best_lots(demand: Floats, ordering: Floats, holding: Floats) -> Floats:
    return np.asarray(np.sqrt(2 * demand * ordering / holding))


def near(these: Floats, those: Floats | float, within: float = _ROUNDING) -> Mask:
    return np.isclose(these, those, rtol=within, atol=0)


def mostly(holds: Mask | bool, known: Floats) -> bool:
    """Whether something holds for most of the records where `known` is a positive number."""
    holds, is_known = np.broadcast_arrays(holds, known > 0)
    return bool(holds[is_known].sum() > is_known.sum() / 2)
