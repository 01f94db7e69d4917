"""Many chains at once: against the solver for one, and at prices against brute force."""

import itertools
from dataclasses import astuple, replace

import numpy as np
import pytest

from benchmarks.instances import SHAPES, shaped_chain, with_lot_rules
from invsc import Chain, InputError, Stage, evaluate, solve
from invsc.model import layout
from invsc.model.columns import Block
from invsc.solvers.physical.blocks import PhysicalProblem
from tests.solvers.physical.fractions_referee import exact_curve, wild_chain

pytestmark = pytest.mark.filterwarnings("error")


def alone(chain):
    try:
        return solve(chain, "physical")
    except InputError:
        return None


@pytest.mark.parametrize("length", range(1, 6))
def test_a_block_of_mixed_layouts_gets_each_chain_its_own_optimum(length):
    rng, chains = np.random.default_rng(length), []
    for shape in (shape for shape in SHAPES if len(shape) == length):
        tame = [shaped_chain(rng, shape) for _ in range(20)]
        chains += tame + [with_lot_rules(rng, chain, 400) for chain in tame]
        chains += [wild_chain(rng, shape, decades=8, zeros=0.1) for _ in range(30)]
        chains.append(replace(tame[0], min_lot=2, max_lot=1))
        chains.append(
            replace(tame[0], stages=[replace(s, demand_share=0.4) for s in tame[0].stages])
        )
    problem = PhysicalProblem(Block.of(chains))
    expected, found = list(map(alone, chains)), problem.solve()
    assert problem.solvable.tolist() == [plan is not None for plan in expected]
    for n in np.flatnonzero(problem.solvable):
        assert found["total_cost"][n] == pytest.approx(expected[n].total_cost, rel=2e-13)
        assert found["lower_bound"][n] == found["total_cost"][n]
        counts = [None if np.isnan(k) else k for k in found["shipments"][:, n]]
        plan = evaluate(chains[n], found["lot_size"][n], counts, model="physical")
        figures = [(*astuple(stage.costs), stage.backorders) for stage in plan.stages]
        columns = ("setup", "shipping", "holding", "shortage", "backorders")
        np.testing.assert_allclose([found[name][:, n] for name in columns], np.transpose(figures))


@pytest.mark.parametrize("size", [3, 30], ids=["one by one", "in arrays"])
@pytest.mark.parametrize("shape", ["p", "mp", "pf", "so", "poo", "pso", "sso", "psoo", "psso"])
def test_prices_and_bounds_on_counts(shape, size):
    rng = np.random.default_rng(size)
    chains = [shaped_chain(rng, shape) for _ in range(size)]
    problem, per_unit = PhysicalProblem(Block.of(chains)), rng.uniform(0, 2, size)
    fewest, most = random_box(rng, problem)
    counts, bounds = problem.solve_priced(per_unit, 15.0, fewest, most)
    for n, chain in enumerate(chains):
        counted, costs = layout(chain).counted, {}
        ranges = map(range, fewest[:, n].astype(int), most[:, n].astype(int) + 1)
        for ks in itertools.product(*ranges):
            if all(ks[j] % ks[i] == 0 for j, i in enumerate(problem.supplier[:, n]) if i >= 0):
                own = [k if has else None for k, has in zip(ks, counted, strict=True)]
                per_lot, stock = exact_curve(chain, own)
                per_lot += 15 * sum(filter(None, own))
                costs[ks] = (2 * chain.demand * per_lot * (stock + 2 * per_unit[n])) ** 0.5
        assert bounds[n] == pytest.approx(min(costs.values(), default=np.inf), rel=1e-12)
        assert not costs or costs[tuple(counts[:, n])] == pytest.approx(bounds[n], rel=1e-12)
    assert np.isinf(problem.solve_priced(per_unit, 0.0, most + 1, most)[1]).all()


def random_box(rng, problem):
    """Bounds on the counts. After a store, lower ones only once the stores before are pinned."""
    most = np.minimum(problem.most, rng.integers(2, 13, problem.most.shape))
    fewest = np.minimum(most, rng.integers(1, 5, most.shape))
    pinned = np.ones((len(most) + 1, most.shape[1]), dtype=bool)
    for j, source in enumerate(problem.supplier[:, 0]):
        fewest[j, ~pinned[source]] = 1
        if j in problem.supplier:
            most[j] = np.where(rng.random(len(most[j])) < 0.5, fewest[j], most[j])
        pinned[j] = pinned[source] & (fewest[j] == most[j])
    return fewest, most


def test_counts_that_cannot_be_run_are_told_from_those_that_can():
    stages = [Stage(name, shipment_cost=5, holding_cost=1) for name in ("depot", "hub", "shop")]
    problem = PhysicalProblem(Block.of(3 * [Chain(10, stages)]))
    counts = np.array([[1.0, 2, 4], [1, 2, 3], [2, 2, 2]]).T
    assert problem.allows(counts).tolist() == [True, False, False]
    assert [figure[0] for figure in problem.curve(counts)] == pytest.approx([35, 1, 7])
