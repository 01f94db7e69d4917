"""What each stage does in its chain, for all the stages of a table at once."""

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.columns import ChainColumns


def producers(chains: ChainColumns) -> Mask:
    """Which stages produce. The others buy."""
    return ~np.isnan(chains.production_rate)


def producer_fed(chains: ChainColumns) -> Indices:
    """For each stage, the first producer after it in its chain, or -1 if there is none."""
    size = len(chains.stage_names)
    places = np.where(producers(chains), np.arange(size), size)
    following = np.minimum.accumulate(np.append(places, size)[:0:-1])[::-1]
    return np.where(following < chains.starts[1:][chains.owner], following, -1)


def last_producers(chains: ChainColumns) -> Mask:
    """Which stages make the finished goods."""
    return producers(chains) & (producer_fed(chains) < 0)


def stores_and_outlets(chains: ChainColumns) -> Mask:
    """Which stages buy finished goods."""
    return ~producers(chains) & (producer_fed(chains) < 0)


def serves_customers(chains: ChainColumns) -> Mask:
    """Which stages do: the last of each chain, and outlets side by side."""
    serves = ~np.isnan(chains.demand_share)
    serves[chains.starts[1:] - 1] = True
    return serves


def stores(chains: ChainColumns) -> Mask:
    """Which stages buy for other buying stages."""
    return stores_and_outlets(chains) & ~serves_customers(chains)


def only_bought(chains: ChainColumns) -> Mask:
    """Which chains have no producer."""
    return ~chains.any_stage(producers(chains))


def shares(chains: ChainColumns) -> Floats:
    """The share of the demand that passes through each stage. Outlets' add up to exactly 1."""
    totals = np.add.reduceat(np.nan_to_num(chains.demand_share), chains.starts[:-1])
    return np.nan_to_num(chains.demand_share / np.where(totals, totals, 1)[chains.owner], nan=1.0)


def fed_by_a_producer(chains: ChainColumns) -> Mask:
    """Which producers work on the goods of an earlier one."""
    fed = producer_fed(chains)[producers(chains)]
    marked = np.zeros(len(chains.stage_names), dtype=bool)
    marked[fed[fed >= 0]] = True
    return marked


def stock_costs(chains: ChainColumns) -> Floats:
    """Each stage's holding cost H or, where customers wait for the best time, H pi/(H + pi)."""
    holding, shortage = chains.holding_cost, chains.shortage_cost
    waits = serves_customers(chains) & (holding + shortage > 0)
    return np.divide(holding * shortage, holding + shortage, out=holding.copy(), where=waits)
