"""The plan against policies that its proof does not cover: own cycles, and any policy at all."""

import math
from typing import NamedTuple

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.columns import ChainColumns
from invsc.model.cost_models import Model, cost_model
from invsc.model.display import percentage, readable
from invsc.model.errors import InputError
from invsc.model.plan import relative_gap
from invsc.model.roles import (
    only_bought,
    producer_fed,
    producers,
)
from invsc.planning.comments import Comments
from invsc.solvers.physical.integer_ratio import has_multiples, roundy_bound, solve_integer_ratio
from invsc.write.solution import Solution

OWN_CYCLES: Model = "integer-ratio"
_OPENING = "Letting stages serve several cycles at once (--own-cycles)"
_WORTH_SAYING = 0.01  # of the total cost
# The check on own cycles may do this much work. A chain's work is its stages plus the cube of its
# producers, which is roughly how the time of its search grows.
_WORK = 5_500
_FEWEST_SAMPLED = 30
_STEPS = 50_000  # for one chain; a search cut short still has a plan, whose saving is real


class _Sample(NamedTuple):
    """Some products, and the cost of the plan that each stands for."""

    products: Indices
    weights: Floats


def beyond_the_proof(solution: Solution, comments: Comments) -> list[str]:
    """The lines that follow the total: what own cycles would save or, with them, any policy."""
    if solution.portfolio.limits:  # which neither takes into account
        return []
    if cost_model(solution.plans.model).one_lot:
        return _saving_lines(solution, comments)
    chains = solution.chains
    beyond_max_lot = (solution.plans.cycles > 1) & (producer_fed(chains) >= 0)
    if (beyond_max_lot := beyond_max_lot & (chains.max_lot > 0)[chains.owner]).any():
        comments.remarks.append(
            "The largest lot allowed limits the last producer's run, and not the quantity of "
            f"{comments.stages(beyond_max_lot)}."
        )
    return _bound_lines(solution)


def _saving_lines(solution: Solution, comments: Comments) -> list[str]:
    chains, costs = solution.chains, solution.plans.total_cost
    candidates = np.flatnonzero(_may_gain(chains) & (costs > 0))
    if not len(candidates):
        return []
    sample = _sample(chains, candidates, costs)
    saving, in_doubt = 0.0, np.zeros(len(chains))  # the most that each might save on top
    for product, weight, chain in zip(*sample, chains.take(sample.products), strict=True):
        if not has_multiples(chain):
            continue
        try:
            plan = solve_integer_ratio(chain, _STEPS)
        except InputError:
            in_doubt[product] = weight
            continue
        saving += weight * max(1 - plan.total_cost / costs[product], 0.0)
        if not plan.proven_optimal:
            in_doubt[product] = weight * (plan.gap or 0.0)
    total = solution.portfolio.total_cost
    share, doubt = saving / total, ""
    if in_doubt.any():
        doubt = f"What it would save on {comments.products(in_doubt > 0)} could not be worked out."
    if share <= _WORTH_SAYING:
        if (saving + in_doubt.sum()) / total <= _WORTH_SAYING:
            return []
        return [f"{_OPENING} may cost less. {doubt}"]
    amount = f"{readable(saving)} {solution.per_period} ({share:.1%})"
    if len(sample.products) < len(candidates):
        amount = f"about {share:.0%}, judging by {len(sample.products):,} of {len(candidates):,} "
        amount += "chains"
    elif doubt:
        amount = f"at least {amount}"
    else:
        amount += f", for a total of {readable(total - saving)}"
    return [f"{_OPENING} would save {amount}. {doubt}".rstrip()]


def _may_gain(chains: ChainColumns) -> Mask:
    """The chains in which a stage feeds a producer, or a store has outlets and nothing is made."""
    return chains.any_stage(producer_fed(chains) >= 0) | _has_bought_outlets(chains)


def _has_bought_outlets(chains: ChainColumns) -> Mask:
    return chains.any_stage(chains.demand_share < 1) & only_bought(chains)


def _sample(chains: ChainColumns, candidates: Indices, costs: Floats) -> _Sample:
    """All the candidates or, if they are too many, one from each equal slice of their total cost.

    A product is then drawn in proportion to its cost, so the estimate of the saving is unbiased.
    """
    makers = np.add.reduceat(producers(chains), chains.starts[:-1], dtype=float)
    work = (chains.lengths + makers**3)[candidates].mean()
    size = max(int(_WORK / work), _FEWEST_SAMPLED)
    if size >= len(candidates):
        return _Sample(candidates, costs[candidates])
    running = np.cumsum(costs[candidates])
    slice_cost = running[-1] / size
    points = slice_cost * (np.arange(size) + np.random.default_rng(0).random(size))
    drawn, times = np.unique(np.searchsorted(running[:-1], points), return_counts=True)
    return _Sample(candidates[drawn], times * slice_cost)


def _bound_lines(solution: Solution) -> list[str]:
    chains = solution.chains
    stores = np.flatnonzero((chains.lengths > 1) & only_bought(chains))
    bounds = np.array([roundy_bound(chain) for chain in chains.take(stores)], dtype=float)
    known = ~np.isnan(bounds)
    if not known.any():
        return []
    bound, cost = math.fsum(bounds[known]), math.fsum(solution.plans.total_cost[stores[known]])
    opening = "No"
    if known.sum() < np.count_nonzero(chains.demand):
        opening = f"For {known.sum():,} of the products, no"
    return [
        f"{opening} policy of any kind costs less than {readable(bound)} (Roundy's bound), so the "
        f"most that one could save is {percentage(relative_gap(cost, bound))}."
    ]
