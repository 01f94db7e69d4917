"""Order up to a level on fixed dates: for outlets behind a depot, and items that share an order.

Reorder points do not protect such a stage. Its supplier orders for all stages at once and keeps
nothing in hand, so a stage that sells faster than expected finds nothing there to call on.

Instead, each time the first stage orders, it buys for each outlet what brings that outlet's
position up to a level. The position is the outlet's stock, plus all that is on order, set aside or
in transit for it, less its backorders. Those goods are set aside for it, and reach it in the plan's
number of equal deliveries. The outlets then no longer affect each other.

The level must last until the *next* order begins to arrive. That takes the time T between the
outlet's orders, plus all the lead times L on the way to it. So the level is the demand of L + T,
plus the safety stock for so long a time, less the planned backorders.

A delivery that comes after the share f of an order has been delivered is no less safe. The stock
before it depends on the demand of L + f T since the order, and on the share 1 - f of the order,
which is the demand of the T before it. Its variance is that of L + (f + (1 - f)^2) T <= L + T.

If stock is looked at only every R, an order is placed at the last look before its date. Two orders
are then at most T + R apart, which takes the place of T.
"""

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.model.columns import ChainColumns
from invsc.model.roles import serves_customers, shares, stores
from invsc.write.solution import Solution

_ROOM = 2  # standard deviations by which an order must be free to vary


def time_covered(solution: Solution) -> Floats:
    """The time L + T + R for which each outlet's level must last."""
    chains = solution.chains
    return along_the_way(chains, chains.lead_time) + _intervals(solution) + reviews(solution)


def along_the_way(chains: ChainColumns, values: Floats) -> Floats:
    """Each outlet's value plus those of the stores that its goods pass through. NaN counts as 0."""
    values = np.nan_to_num(values)
    at_stores = np.add.reduceat(values * stores(chains), chains.starts[:-1])
    return values + at_stores[chains.owner]


def reviews(solution: Solution) -> Floats:
    """For each stage, the longest review period in its chain, as one order needs all its counts."""
    chains, own = solution.chains, np.nan_to_num(solution.advice_input("review_period"))
    return np.maximum.reduceat(own, chains.starts[:-1])[chains.owner]


def levels(solution: Solution, on_calendar: Mask, safety_stocks: Floats) -> Floats:
    """The level up to which each outlet of the marked chains orders; NaN for any other stage."""
    chains = solution.chains
    demand = shares(chains) * chains.demand[chains.owner]
    expected = demand * time_covered(solution) - solution.plans.backorders
    tops_up = on_calendar[chains.owner] & serves_customers(chains)
    return np.where(tops_up, expected + np.nan_to_num(safety_stocks), np.nan)


def held_by_rules(solution: Solution) -> Mask:
    """The chains whose rules on quantities do not let their orders follow the demand."""
    chains, plans, owner = solution.chains, solution.plans, solution.chains.owner
    demand_sd = np.nan_to_num(solution.advice_input("demand_sd")) * serves_customers(chains)
    of_outlet = demand_sd**2 * (_intervals(solution) + reviews(solution))
    of_lot = np.add.reduceat(of_outlet, chains.starts[:-1])
    order_sd = np.sqrt(np.where(serves_customers(chains), of_outlet, of_lot[owner]))

    size, swing = plans.shipment_size, _ROOM * order_sd / np.fmax(plans.shipments, 1)
    too_small = (size - swing < chains.min_shipment_size) & (chains.min_shipment_size > 0)
    held = chains.any_stage((swing > 0) & (too_small | (size + swing > chains.max_shipment_size)))

    lot, swing = plans.lot_size, _ROOM * np.sqrt(of_lot)
    too_small = (lot - swing < chains.min_lot) & (chains.min_lot > 0)
    too_coarse = chains.pack_size > swing
    held |= (swing > 0) & (too_small | too_coarse | (lot + swing > chains.max_lot))
    return held


def _intervals(solution: Solution) -> Floats:
    """The time between the orders that each stage takes part in."""
    return solution.plans.cycles * solution.cycles[solution.chains.owner]
