"""What it would save to send goods as they are made, where a buyer keeps stock more cheaply.

The plan delivers as the buyer runs out, which leaves the stock with the producer. Let each of n
loads leave as it is finished instead. With r = D/P, the producer's mean stock is then Q r/(2 n).
The buyer's stock climbs by (1 - r) Q/n from one load to the next, so that its level is uniform on
each of n ranges, Q/n wide and that far apart, for an equal time. Backorders shift them all down.
"""

import math

import numpy as np

from invsc.model.arrays import Mask
from invsc.model.chain import Chain, given_rules, producers
from invsc.model.columns import ChainColumns
from invsc.model.display import readable
from invsc.model.physical import Terms, chain_terms, layout
from invsc.model.plan import Plan
from invsc.model.roles import last_producers, stock_costs, stores_and_outlets
from invsc.planning.comments import Comments
from invsc.write.solution import Solution

_WORTH_SAYING = 0.001  # of a product's cost
_MOST_PRICED = 20  # products, the costliest first
_MOST_LOADS = 10_000  # whose backorders are worked out
_LOADS_TRIED = np.geomspace(1 / 4, 4, 60)  # as multiples of the plan's number


def warn_of_cheap_buyers(solution: Solution, comments: Comments) -> None:
    """Name the product that gains most, with its cost; or one whose gain cannot be priced."""
    chains, plans = solution.chains, solution.plans
    cheaper = _cheaper_than_producer(chains)
    affected = np.flatnonzero(chains.any_stage(cheaper))
    costliest = affected[np.argsort(-plans.total_cost[affected], kind="stable")[:_MOST_PRICED]]
    best, best_saving, best_way = -1, 0.0, ""
    for product in costliest.tolist():
        plan = plans[product]
        priced = sent_as_made(chains[product], plan, keep_sizes=bool(solution.portfolio.limits))
        if priced is None:
            continue
        cost, lot, loads = priced
        saving = plan.total_cost - cost
        if saving <= _WORTH_SAYING * plan.total_cost:
            cheaper &= chains.owner != product
        elif saving > best_saving:
            best, best_saving = product, saving
            best_way = (
                f"Sending goods as they are made, in {loads:,} loads of {readable(lot / loads)} a "
                f"run, would cost {readable(cost)} {solution.per_period}, not "
                f"{readable(plan.total_cost)}."
            )
    if not cheaper.any():
        return
    named = cheaper if best < 0 else cheaper & (chains.owner == best)
    who = comments.stages(cheaper, first=int(named.argmax()))
    waits = ", with its backorders," if chains.shortage_cost[named.argmax()] >= 0 else ""
    way = best_way or "Sending goods as they are made may cost much less than this plan."
    comments.warnings.append(
        f"Stock of {who}{waits} is cheaper to keep than at its producer. {way}"
    )


def _cheaper_than_producer(chains: ChainColumns) -> Mask:
    """The buyers at which stock costs less, once the best share of it is owed in place of held."""
    at_producers = np.where(last_producers(chains), chains.holding_cost, 0.0)
    at_producer = np.maximum.reduceat(at_producers, chains.starts[:-1])[chains.owner]
    cheaper = stock_costs(chains) < at_producer
    return stores_and_outlets(chains) & cheaper & (chains.demand > 0)[chains.owner]


def sent_as_made(chain: Chain, plan: Plan, *, keep_sizes: bool) -> tuple[float, float, int] | None:
    """The cost, lot and loads of a plan that does so, or None unless one buyer takes all goods.

    The other stages keep their counts. The lot and the loads stay too if a rule might need them.
    """
    shape, maker = layout(chain), producers(chain)[-1]
    buyer, *others = shape.receivers[maker]
    own, planned = chain_terms(chain), plan.stages[buyer].shipments or 1
    if others or own[buyer].holding * own[buyer].prompt >= own[maker].holding:
        return None
    if own[buyer].late and planned > _MOST_LOADS:
        return None
    keep_sizes = keep_sizes or bool(set(given_rules(chain)) - {"demand_share"})
    if shape.roles[buyer] == "store":  # its deliveries to later stages stay as they are
        moved = own[maker].idle * (1 - 1 / planned) * plan.lot_size / 2
        saved = (own[maker].holding - own[buyer].holding) * moved
        return plan.total_cost - saved, plan.lot_size, planned

    # The cost is D S/Q + Q W/2. These are S and W without the loads and the two stages' stock.
    fixed = math.fsum(stage.costs.setup for stage in plan.stages)
    fixed += math.fsum(stage.costs.shipping for stage in plan.stages[:maker])
    fixed *= plan.lot_size / chain.demand
    stock = 2 * math.fsum(stage.costs.holding for stage in plan.stages[:maker]) / plan.lot_size
    most = min(own[maker].most, own[buyer].most)
    tried = np.unique(np.round(planned * _LOADS_TRIED).clip(1, most)).astype(int).tolist()
    options = []
    for loads in [planned] if keep_sizes else [planned, *tried]:
        per_lot = fixed + loads * (own[maker].shipment + own[buyer].shipment)
        weight = stock + own[maker].holding * own[maker].busy / loads
        weight += _buyers_weight(own[buyer], own[maker].idle, loads)
        free = not keep_sizes and weight > 0
        lot = math.sqrt(2 * chain.demand * per_lot / weight) if free else plan.lot_size
        options.append((chain.demand * per_lot / lot + lot * weight / 2, lot, loads))
    return min(options)


def _buyers_weight(buyer: Terms[float], idle: float, loads: int) -> float:
    """What an outlet's stock and backorders add to W, at the best level of backorders."""
    if not buyer.late:
        return buyer.holding * (1 + idle * (loads - 1)) / loads
    lows = idle * np.arange(loads)  # of the ranges, in loads
    # The best level is below the stock for all but the share `late` of the time.
    corners = np.unique(np.concatenate([lows, lows + 1]))
    ranges_begun, ranges_ended = (np.searchsorted(edges, corners) for edges in (lows, lows + 1))
    time_below = np.cumsum(np.diff(corners, prepend=0) * (ranges_begun - ranges_ended)) / loads
    level = np.interp(buyer.late, time_below, corners)
    owed = ((level - lows).clip(min=0) ** 2 - (level - lows - 1).clip(min=0) ** 2).mean() / 2
    held = lows.mean() + 1 / 2 - level + owed
    return float(2 * (buyer.holding * held + buyer.shortage * owed) / loads)
