"""Between `Chain` and `Plan` objects and the solver's arrays."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from invsc.model.chain import Chain
from invsc.model.cost import MODELS, Model
from invsc.model.errors import choice
from invsc.model.evaluate import costed_plan, empty_plan
from invsc.model.plan import Plan
from invsc.solvers.exact.batch import ENDLESS, Batch, Floats, Inputs, build_batch
from invsc.solvers.exact.finite import Domain, domain
from invsc.solvers.exact.refusals import named, no_finite_optimum
from invsc.solvers.exact.search import search
from invsc.solvers.exact.stock import backorder_shares, lot_cost, stock_cost

_CHAINS_AT_ONCE = 8192
_parameters = attrgetter(*Inputs._fields)


def solve_chains(chains: Sequence[Chain], model: Model) -> list[Plan]:
    """The proven optimum of each chain. Chains may differ in length."""
    choice(model, "model", MODELS)
    plans = {n: empty_plan(chain, model) for n, chain in enumerate(chains) if not chain.demand}
    for positions in groups(chains):
        group = [chains[n] for n in positions]
        demand, batch, where = prepare(group, model)
        shipments, cost, bound = search(batch, where)
        found = build_plans(group, batch, shipments, best_lots(demand, batch, shipments), True)
        for n, plan, share in zip(positions, found, (bound / cost).tolist(), strict=True):
            plans[n] = plan if share == 1 else replace(plan, lower_bound=plan.total_cost * share)
    return [plans[n] for n in range(len(chains))]


def check_solvable(chain: Chain, model: Model) -> None:
    """Raise `InputError` if the chain has no finite optimum."""
    choice(model, "model", MODELS)
    if chain.demand:
        prepare([chain], model)


def groups(chains: Sequence[Chain]) -> Iterator[list[int]]:
    """Positions of the chains that have demand, in bounded groups of one length."""
    by_length = defaultdict(list)
    for position, chain in enumerate(chains):
        if chain.demand:
            by_length[len(chain.stages)].append(position)
    for positions in by_length.values():
        for start in range(0, len(positions), _CHAINS_AT_ONCE):
            yield positions[start : start + _CHAINS_AT_ONCE]


def prepare(chains: Sequence[Chain], model: Model) -> tuple[Floats, Batch, Domain]:
    """The demands, batch and domain of one group, or `InputError` if a chain is not solvable."""
    values = [[_parameters(chain.stages[j]) for j in solver_order(chain)] for chain in chains]
    inputs = Inputs(*np.ascontiguousarray(np.array(values, dtype=float).T))
    demand = np.array([chain.demand for chain in chains])
    batch, fewest, most = build_batch(demand, inputs, model)
    where = domain(batch, fewest, most)
    if not where.solvable.all():
        chain = chains[int(where.solvable.argmin())]
        raise named(chain, no_finite_optimum(chain))
    return demand, batch, where


def solver_order(chain: Chain) -> list[int]:
    """Positions of the stages with the buying ones first."""
    return sorted(range(len(chain.stages)), key=lambda j: chain.stages[j].produces)


def best_lots(demand: Floats, batch: Batch, shipments: Floats) -> Floats:
    """Q = sqrt(2 D S / W)."""
    return np.sqrt(2 * demand * lot_cost(batch, shipments) / stock_cost(batch, shipments))


def best_backorders(batch: Batch, shipments: Floats, lots: Floats) -> Floats:
    """The backorder level of every stage, in units."""
    shares = backorder_shares(batch, shipments)
    # A swing of 1/ENDLESS stands for none, and so does any level within it.
    return lots * shares * (shares > 1 / ENDLESS)


def build_plans(
    chains: Sequence[Chain], batch: Batch, shipments: Floats, lots: Floats, proven: bool
) -> Iterator[Plan]:
    """Plans with the best backorders, costed afresh by the model rather than by the solver."""
    levels = best_backorders(batch, shipments, lots).T.tolist()
    for chain, lot, ks, bs in zip(chains, lots.tolist(), shipments.T.tolist(), levels, strict=True):
        counts, backorders = in_chain_order(chain, ks, bs)
        whole = [None if k is None else math.floor(k) for k in counts]
        yield costed_plan(chain, lot, whole, backorders, batch.model, proven=proven)


def in_chain_order(
    chain: Chain, shipments: list[float], backorders: list[float]
) -> tuple[list[float | None], list[float]]:
    """Undo `solver_order`, and give None for the shipments of continuous flow."""
    counts: list[float | None] = [None] * len(shipments)
    levels = [0.0] * len(shipments)
    for j, k, b in zip(solver_order(chain), shipments, backorders, strict=True):
        counts[j] = None if chain.stages[j].flows else k
        levels[j] = b
    return counts, levels
