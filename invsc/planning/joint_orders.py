"""Items that share an order, planned by the solvers for chains.

An order costs A whichever items it holds, and each item's line costs its own order cost. That is a
lone store with the order cost A, whose outlets are the items, and which keeps nothing. The
integer-ratio model then says which orders each item joins. That model knows no shared limits. Under
those every item joins every order, and the order is planned as one item that stands for them all.

The results go back to a plan for each item, in which each line pays an equal part of A.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.chain import Chain, Stage
from invsc.model.columns import ChainColumns, PlanColumns, values
from invsc.model.display import and_more
from invsc.model.errors import InputError
from invsc.model.portfolio import Portfolio, unlimited
from invsc.model.roles import only_bought, stock_costs
from invsc.solvers.physical.integer_ratio import solve_integer_ratio
from invsc.write.solution import JointOrders

Solver = Callable[[ChainColumns], PlanColumns]

_GIVEN_UP = (
    "No shared order was found that keeps the rules of {}. Each is ordered alone, and pays the "
    "whole joint order cost."
)


class Solved(NamedTuple):
    """The products as they are planned, their plans, and the orders that they share."""

    chains: ChainColumns
    portfolio: Portfolio
    joint: JointOrders | None


class Order(NamedTuple):
    """One supplier's order: its own cost, and the positions of the items that may join it."""

    supplier: str
    cost: float
    items: Indices


@dataclass
class SharedOrders:
    """The orders of a table, and what its owner should know of how they were planned."""

    chains: ChainColumns
    orders: list[Order] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def warn(self, products: Indices, sentence: str) -> None:
        """Add a warning on these products, which stand where it has "{}", if there are any."""
        if len(products):
            first = self.chains.names[products[0]] or f"product {products[0] + 1}"
            others = and_more(len(products) - 1)
            self.warnings.append(sentence.replace("{}", first + others, 1))


def find_orders(
    chains: ChainColumns, costs: Floats, suppliers: Sequence[str] | None
) -> SharedOrders:
    """Group the items by supplier or, if none is named, all that have a joint cost.

    `costs` and `suppliers` have an entry for each stage.
    """
    shared, firsts = SharedOrders(chains), chains.starts[:-1]
    costs = np.fmax.reduceat(costs, firsts)
    can_join = (chains.lengths == 1) & only_bought(chains)
    shared.warn(
        np.flatnonzero((costs > 0) & ~can_join & (chains.demand > 0)),
        "The joint order cost of {} is left out, as only an item that is bought, with one stage, "
        "can share an order.",
    )
    members: dict[str | int, list[int]] = {}
    for item in np.flatnonzero(can_join).tolist():
        if suppliers is not None:  # with an empty cell, the item is ordered alone
            name = " ".join(suppliers[firsts[item]].casefold().split())
            members.setdefault(name or item, []).append(item)
        elif costs[item] > 0:
            members.setdefault("", []).append(item)
    if suppliers is not None and (costs > 0).any():
        unnamed = np.array([key for key in members if isinstance(key, int)], dtype=np.intp)
        shared.warn(unnamed, "No supplier is named for {}, which is therefore ordered alone.")
    unequal = []
    for listed in members.values():
        items = np.array(listed)[chains.demand[listed] > 0]
        # An item that is never ordered sets the cost only if no other states one.
        cost = np.fmax.reduce(costs[items if (costs[items] > 0).any() else listed])
        if cost > 0 and len(items):
            supplier = "" if suppliers is None else suppliers[firsts[listed[0]]]
            shared.orders.append(Order(supplier, float(cost), items))
            unequal += items[costs[items] < cost].tolist()
    shared.warn(
        np.array(unequal, dtype=np.intp),
        "The joint order cost of {} is lower than that of an item on the same order, and the "
        "highest is used. Give one cost for each supplier.",
    )
    return shared


def solve_jointly(shared: SharedOrders, solve: Solver) -> Solved:
    """Plan the items of each order together. `solve` plans a table's chains, each by itself.

    An order with no plan is given up. Each of its items is then ordered alone, so that any fault is
    found in that item's own row.
    """
    size, together = len(shared.chains), []
    lots, multiples, proven = np.full(size, np.nan), np.ones(size), np.ones(size)
    for order in (order for order in shared.orders if len(order.items) > 1):
        try:
            plan = solve_integer_ratio(_as_lone_store(shared.chains.take(order.items), order.cost))
        except InputError:
            shared.warn(order.items, _GIVEN_UP)
            continue
        together.append(order)
        lots[order.items] = [stage.shipment_size for stage in plan.stages[1:]]
        multiples[order.items] = [stage.cycles for stage in plan.stages[1:]]
        proven[order.items] = 1 - (plan.gap or 0.0)
    chains = _as_planned(shared, together, multiples)
    plans = solve(_held_at(chains, lots))
    plans.lower_bound[:] *= proven
    return Solved(chains, unlimited(plans, plans.model), _joint_orders(together, multiples))


def solve_within_limits(
    shared: SharedOrders, solve: Solver, share_limits: Callable[[ChainColumns], Portfolio]
) -> Solved:
    """The same, where `share_limits` plans chains within the limits that they share."""
    size, together = len(shared.chains), []
    for order in (order for order in shared.orders if len(order.items) > 1):
        smallest, largest = _lot_rules(shared.chains.take(order.items))
        if smallest > largest:
            shared.warn(order.items, _GIVEN_UP)
        else:
            together.append(order)
    lots, multiples = np.full(size, np.nan), np.ones(size)
    chains, joint = _as_planned(shared, together, multiples), _joint_orders(together, multiples)
    if joint is None:
        return Solved(chains, share_limits(chains), None)
    alone = np.flatnonzero(joint.order < 0)
    as_one = [_as_one_item(chains, order) for order in together]
    portfolio = share_limits(ChainColumns.of([*chains.take(alone), *as_one]))
    limited = PlanColumns.of(portfolio.plans, portfolio.model)
    for order, item, lot in zip(together, as_one, limited.lot_size[len(alone) :], strict=True):
        lots[order.items] = chains.demand[order.items] * lot / item.demand
    plans = solve(_held_at(chains.with_inputs(demand=chains.demand * (lots > 0)), lots))
    plans.put(alone, limited[: len(alone)])
    plans.lower_bound[:] = np.nan  # only the total has one
    return Solved(chains, replace(portfolio, plans=plans), joint)


def _as_lone_store(items: ChainColumns, cost: float) -> Chain:
    demand = float(items.demand.sum())
    smallest, largest = map(values, _size_rules(items))
    # With one delivery a cycle at most, and no cheaper stock than any outlet, the store keeps none.
    stages = [Stage("order", shipment_cost=cost, holding_cost=items.holding_cost.max())]
    for n, shortage_cost in enumerate(values(items.shortage_cost)):
        outlet = Stage(
            f"item {n}",
            shipment_cost=items.shipment_cost[n] + items.setup_cost[n],
            holding_cost=items.holding_cost[n],
            shortage_cost=shortage_cost,
            demand_share=items.demand[n] / demand,
            max_shipments=1,
            min_shipment_size=smallest[n],
            max_shipment_size=largest[n],
        )
        stages.append(outlet)
    return Chain(demand, stages)


def _as_one_item(chains: ChainColumns, order: Order) -> Chain:
    """An order that all its items join, as one item whose unit is a mixture of theirs."""
    items = chains.take(order.items)
    share = items.demand / items.demand.sum()
    cost = float(items.shipment_cost.sum() + items.setup_cost.sum())
    smallest, largest = _lot_rules(items)
    inputs: dict[str, Any] = {
        "space": float(share @ items.space),
        "unit_value": float(share @ items.unit_value),
        "min_lot": smallest,
        "max_lot": largest,
    }
    known = {name: value for name, value in inputs.items() if not np.isnan(value)}
    stage = Stage("purchase", shipment_cost=cost, holding_cost=float(share @ stock_costs(items)))
    return Chain(float(items.demand.sum()), [stage], name=order.supplier or "joint order", **known)


def _lot_rules(items: ChainColumns) -> tuple[float, float]:
    """The smallest and the largest order that all these items can join; NaN for no such rule."""
    share = items.demand / items.demand.sum()
    smallest, largest = _size_rules(items)
    return np.fmax.reduce(smallest / share), np.fmin.reduce(largest / share)


def _size_rules(items: ChainColumns) -> tuple[Floats, Floats]:
    """The smallest and the largest quantity of each item, which has one stage."""
    return (
        np.fmax(items.min_lot, items.min_shipment_size),
        np.fmin(items.max_lot, items.max_shipment_size),
    )


def _as_planned(shared: SharedOrders, together: list[Order], multiples: Floats) -> ChainColumns:
    """The items, each with its part of the joint cost, and with the lead time of its order."""
    chains, firsts = shared.chains, shared.chains.starts[:-1]
    if not shared.orders:
        return chains
    parts, lead_time = np.zeros(len(chains)), chains.lead_time.copy()
    joins: Mask = np.zeros(len(chains), dtype=bool)
    for order in shared.orders:
        parts[order.items] = order.cost
    for order in together:
        joins[order.items] = True
        parts[order.items] = order.cost / (1 / multiples[order.items]).sum()  # the mean of lines
        lead_time[firsts[order.items]] = np.fmax.reduce(lead_time[firsts[order.items]])
    shared.warn(
        np.flatnonzero((lead_time > chains.lead_time)[firsts]),
        "The lead time of {} is shorter than that of an item on the same order, and the longest "
        "is used.",
    )
    shared.warn(
        np.flatnonzero(joins & (chains.pack_size > 0)),
        "The quantity of {} is not in whole packs, as it shares an order. Round each order up to "
        "whole packs, which costs more than the total shows.",
    )
    return chains.with_inputs(
        shipment_cost=chains.shipment_cost + parts[chains.owner],
        lead_time=lead_time,
        pack_size=np.where(joins, np.nan, chains.pack_size),
    )


def _held_at(chains: ChainColumns, lots: Floats) -> ChainColumns:
    """The chains with these lots, where one is given, in place of all their rules."""
    held = lots > 0
    if not held.any():
        return chains
    sizes = {
        rule: np.where(held[chains.owner], np.nan, getattr(chains, rule))
        for rule in ("min_shipment_size", "max_shipment_size")
    }
    bounds = {rule: np.where(held, lots, getattr(chains, rule)) for rule in ("min_lot", "max_lot")}
    return chains.with_inputs(**sizes, **bounds)


def _joint_orders(together: list[Order], multiples: Floats) -> JointOrders | None:
    if not together:
        return None
    positions = np.full(len(multiples), -1)
    for position, order in enumerate(together):
        positions[order.items] = position
    return JointOrders([order.supplier for order in together], positions, multiples)
