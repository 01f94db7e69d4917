"""How far ahead of the next stage each stage works, as in the timetable, for many chains at once.

Time is counted in the plan's cycles.
"""

import numpy as np

from invsc.model.arrays import Floats
from invsc.model.columns import ChainColumns, PlanColumns
from invsc.model.roles import (
    fed_by_a_producer,
    producer_fed,
    producers,
    serves_customers,
    shares,
    stores,
    stores_and_outlets,
)


def run_lengths(chains: ChainColumns) -> Floats:
    """How long each stage takes to make one lot; 0 if it buys."""
    rate = chains.production_rate
    return np.divide(chains.demand[chains.owner], rate, out=np.zeros(len(rate)), where=rate > 0)


def transit_times(chains: ChainColumns, plans: PlanColumns) -> Floats:
    """How long goods are on their way to each stage from the one that supplies it in the chain."""
    supplied = stores_and_outlets(chains) | fed_by_a_producer(chains)
    supplied[chains.starts[:-1]] = False
    lots_per_period = chains.demand / _lots(plans)
    return supplied * np.nan_to_num(chains.lead_time) * lots_per_period[chains.owner]


def head_starts(chains: ChainColumns, plans: PlanColumns) -> Floats:
    """The time from the start of each producer's run until its goods are first wanted; else 0.

    They are wanted when the next producer starts, when the first deliveries leave for its buyers,
    or when its customers' first load is due. That load may be late, and the time is then negative.
    """
    owner, makes, fed = chains.owner, producers(chains), producer_fed(chains)
    run, counted = run_lengths(chains), plans.shipments > 0
    count = np.fmax(plans.shipments, 1)

    # A slower successor waits for the first load; a faster one must not outrun the last.
    lots_served = plans.cycles[fed]  # by one run of that successor
    own_run, next_run = lots_served * run, lots_served * run[fed]
    loads = count * lots_served / plans.cycles
    first_load = counted * np.minimum(own_run, next_run) / loads
    transit = transit_times(chains, plans)[fed]
    for_a_producer = np.maximum(own_run - next_run, 0) + first_load + transit

    has_store = chains.any_stage(stores(chains))[owner]
    first_buyers = stores_and_outlets(chains) & (np.roll(makes, 1) | ~has_store)
    first_deliveries = np.bincount(owner, first_buyers * shares(chains) / count)
    for_buyers = run * first_deliveries[owner]

    for_customers = counted * run / count - plans.backorders / _lots(plans)[owner]
    return np.select(
        [~makes, fed >= 0, serves_customers(chains)],
        [0.0, for_a_producer, for_customers],
        for_buyers,
    )


def _lots(plans: PlanColumns) -> Floats:
    return np.where(plans.lot_size > 0, plans.lot_size, np.inf)
