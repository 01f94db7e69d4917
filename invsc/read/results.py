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
from invsc.read.vocabulary import SPARE, mentions, words

_ROUNDING = 0.02  # sheets round what they work out
_FAR = 20  # times the best lot, beyond which a lot hardly belongs to the same costs

_Signs = Iterator[tuple[str, Mask | bool]]  # what would show a total, and where it does


def mark_results(grid: Grid) -> None:
    """Mark the costs that stand among results, and say of each total what shows it."""
    lots = [each.position for each in grid.about("lot") if each.in_table]
    has_totals = any(each.unit.periods for each in grid.named(*LOT_COSTS))
    for cost in grid.named(*LOT_COSTS, "holding_cost", "shortage_cost"):
        is_per_order = cost.name in LOT_COSTS and "per " in words(cost.label)
        if cost.is_per_unit or cost.origin == "--set" or (is_per_order and not cost.unit.periods):
            continue
        follows_lot = any(lot < cost.position for lot in lots)
        cost.among_results |= follows_lot or (has_totals and bool(cost.unit.periods))
        if cost.name == "holding_cost":
            proof = _first_shown(_proofs_for_holding(cost, grid), cost)
            cost.total = proof or _first_shown(_signs_for_holding(cost, grid), cost)
            cost.is_surely_total = bool(proof)
        elif cost.name in LOT_COSTS:
            cost.total = _first_shown(_signs_for_ordering(cost, grid), cost)


def _first_shown(signs: _Signs, cost: Column) -> str:
    if cost.header == cost.name:
        return ""
    return next((sign for sign, holds in signs if holds is True or mostly(holds, cost.rough)), "")


def _signs_for_ordering(cost: Column, grid: Grid) -> _Signs:
    yield f"is a cost per {cost.unit.period}", bool(cost.unit.periods) and not cost.mapped
    yield from _signs_for_any(cost)
    for lot, orders, each in _orderings(cost, grid):
        is_total = near(cost.rough, each * orders) | near(cost.rough, each * np.ceil(orders))
        yield f"is the cost of all orders of {lot}", is_total & ~near(cost.rough, each)
    for lot, holding in product(_lots(grid), _unit_costs(cost, grid)):
        is_balanced = near(cost.rough, holding * lot.rough / 2) & cost.among_results
        yield f"equals the cost of holding half of {lot}", is_balanced


def _signs_for_holding(cost: Column, grid: Grid) -> _Signs:
    own, demands, orderings = cost.rough, grid.named("demand"), grid.named(*LOT_COSTS)
    yield from _signs_for_any(cost)
    for holding in _unit_costs(cost, grid):
        lots = [best_lots(d.rough, s.rough, holding) for d, s in product(demands, orderings)]
        for size in (*lots, *(each.rough for each in _lots(grid))):
            yield "is the cost of holding half a lot", near(own, holding * size / 2) & (size > 3)
        yield "is many times another cost of holding", (own > 3 * holding) & cost.among_results
    for price in grid.named("unit_value"):
        yield f"is more than {price}", (own > price.rough) & (price.sureness < SPARE)
    for lot, orders, each in _orderings(cost, grid):
        is_far = own * lot.rough > 2 * each * orders * _FAR**2
        yield f"is far too high for {lot}", is_far & (own > each) & bool(cost.unit.periods)
        yield f"grows with {lot}", _grows(own, lot.rough, sizes=3)
    for total, ordering in product(grid.about("total")[:2], orderings):
        yield f"is added to {ordering} in {total}", near(total.rough, own + ordering.rough, 1e-3)


def _proofs_for_holding(cost: Column, grid: Grid) -> _Signs:
    own = cost.rough
    for lot, orders, each in _orderings(cost, grid):
        excess = lot.rough / best_lots(orders * lot.rough, each, own) * (lot.topic == "lot")
        is_balanced = near(own, each * orders) | near(own, each)
        yield f"equals the cost of all orders of {lot}", is_balanced & (excess > 2)
        yield f"grows with {lot}", _grows(own, lot.rough, sizes=2) & (excess > _FAR)


def _signs_for_any(cost: Column) -> _Signs:
    yield "is headed as one", bool(mentions(cost.label, "total")) and not cost.mapped
    yield "has no numbers, and follows a lot", cost.among_results and not (cost.rough > 0).any()


def _lots(grid: Grid) -> list[Column]:
    """Those that the table itself states: worked out, tried, or in use."""
    return [lot for lot in grid.about("lot", "current") if lot.in_table][:3]


def _orderings(but: Column, grid: Grid) -> Iterator[tuple[Column, Floats, Floats]]:
    """Each lot, how often it is ordered, and what any other column says that one order costs."""
    for lot, demand, each in product(_lots(grid), grid.named("demand"), grid.named(*LOT_COSTS)):
        if each is not but:
            yield lot, demand.rough / lot.rough, each.rough


def _unit_costs(but: Column, grid: Grid) -> Iterator[Floats]:
    """What any other column says that holding one unit costs."""
    yield from (cost.rough for cost in grid.named("holding_cost") if cost is not but)
    for rate, price in product(grid.named("holding_rate"), grid.named("unit_value")):
        yield rate.rough / np.where(rate.rough > 1, 100, 1) * price.rough


def _grows(costs: Floats, lots: Floats, sizes: int) -> Mask:
    """Where costs are in proportion to lots, if those have at least so many `sizes`."""
    ratios = costs / lots
    is_one_ratio = near(ratios[ratios > 0], ratios[0]).all()
    return (ratios > 0) & (is_one_ratio and len(np.unique(lots[ratios > 0])) >= sizes)


def best_lots(demand: Floats, ordering: Floats, holding: Floats) -> Floats:
    return np.asarray(np.sqrt(2 * demand * ordering / holding))


def near(these: Floats, those: Floats | float, within: float = _ROUNDING) -> Mask:
    return np.isclose(these, those, rtol=within, atol=0)


def mostly(holds: Mask | bool, known: Floats) -> bool:
    """Whether something holds for most of the records where `known` is a positive number."""
    holds, is_known = np.broadcast_arrays(holds, known > 0)
    return bool(holds[is_known].sum() > is_known.sum() / 2)
