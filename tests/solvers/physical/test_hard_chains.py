"""The proof where small brute force cannot reach: large counts and wild inputs."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances import SHAPES, fan, shaped_chain, with_lot_rules
from invsc import Chain, InputError, Stage, evaluate, solve
from invsc.audit import table2_chain
from invsc.solvers.physical import one_chain
from tests.solvers.physical.fractions_referee import exact_cost, wild_chain

pytestmark = pytest.mark.filterwarnings("error")


def counts_of(plan):
    return [stage.shipments for stage in plan.stages]


def spread(rng, low, high):
    return float(10 ** rng.uniform(low, high))


@pytest.mark.parametrize("seed", range(3))
def test_thousands_of_loads_to_waiting_customers(seed):
    rng, k = np.random.default_rng(seed), np.arange(1.0, 20_001)
    for _ in range(40):
        shortage = rng.choice([spread(rng, -4, 4), 0.5, 1, 2])  # simple ratios ripple regularly
        busy, fee = rng.uniform(0.3, 0.99), spread(rng, -4, 1)
        stage = Stage("maker", production_rate=1 / busy, setup_cost=100, holding_cost=1)
        stage = replace(stage, shipment_cost=fee, shortage_cost=shortage, max_shipments=len(k))
        n = np.clip(k // (1 + shortage) + np.array([[-1], [0], [1]]), 0, k - 1)
        waits = ((k - n - 1) * (k - n) + shortage * n * (n + 1)).min(axis=0)
        costs = np.sqrt(2 * (100 + fee * k) * (busy / k + (1 - busy) * waits / k**2))
        plan = solve(Chain(1, [stage]), "physical")
        assert plan.proven_optimal
        assert plan.total_cost == pytest.approx(costs.min(), rel=2e-13)


@pytest.mark.parametrize("capped", [False, True])
def test_hundreds_of_deliveries_to_a_store_with_two_outlets(capped):
    rng = np.random.default_rng(int(capped))
    k, first, second = np.ix_(*(np.arange(1.0, top) for top in (500, 21, 21)))
    for _ in range(25):
        fees = [spread(rng, -1, 1), spread(rng, -1.5, 0), spread(rng, -1.5, 0)]
        holding = [spread(rng, 0, 0.4), spread(rng, 0.2, 0.8), spread(rng, 0.2, 0.8)]
        caps = [None, *(int(rng.integers(20, 400)) if capped else None for _ in range(2))]
        stages = [Stage("maker", production_rate=1.25, setup_cost=1000, holding_cost=1)]
        for fee, cost, cap, share in zip(fees, holding, caps, (None, 0.5, 0.5), strict=True):
            inputs = {"holding_cost": cost, "max_shipments": cap, "demand_share": share}
            stages.append(Stage("buyer", shipment_cost=fee, **inputs))
        per_lot = 1000 + k * (fees[0] + fees[1] * first + fees[2] * second)
        gains = (holding[1] - holding[0]) / first + (holding[2] - holding[0]) / second
        stock = 0.2 + (0.6 + holding[0] + gains / 2) / k
        allowed = (k * first <= (caps[1] or np.inf)) & (k * second <= (caps[2] or np.inf))
        plan = solve(Chain(1, stages), "physical")
        assert plan.proven_optimal
        least = np.sqrt(2 * per_lot * stock)[allowed].min()
        assert plan.total_cost == pytest.approx(least, rel=2e-13)


def test_many_outlets_against_every_change_of_count():
    chain = fan(np.random.default_rng(3), 200)
    maker, *outlets = chain.stages
    busy, plan = chain.demand / maker.production_rate, solve(chain, "physical")
    fee = np.array([outlet.shipment_cost + maker.shipment_cost for outlet in outlets])
    own = [1 / (1 / s.holding_cost + 1 / (s.shortage_cost or np.inf)) for s in outlets]
    gain = (own + np.float64(maker.holding_cost * (2 * busy - 1))) * [
        s.demand_share for s in outlets
    ]
    k = np.arange(1.0, 200)[:, None]
    # As the lot grows, the counts step up in this order. One of the plans on the way is the best.
    order = np.argsort(np.where(gain > 0, fee * k * (k + 1) / gain, np.inf), axis=None)
    per_lot = maker.setup_cost + fee.sum() + np.cumsum(np.append(0, (fee + 0 * k).flat[order]))
    saved = np.cumsum(np.append(0, (gain / k / (k + 1)).flat[order]))
    stock = maker.holding_cost * (1 - busy) + gain.sum() - saved
    assert 1 < max(counts_of(plan)[1:]) < 200
    least = np.sqrt(2 * chain.demand * per_lot * stock).min()
    assert plan.total_cost == pytest.approx(least, rel=1e-12)


@pytest.mark.parametrize("shape", SHAPES)
def test_wild_inputs_are_costed_exactly_and_no_rival_is_cheaper(shape):
    rng, solved = np.random.default_rng(SHAPES.index(shape)), 0
    for trial in range(12):
        chain = wild_chain(rng, shape, decades=(6, 16)[trial % 2], zeros=0.05)
        chain = with_lot_rules(rng, chain, spread(rng, -3, 3)) if trial % 3 == 0 else chain
        try:
            plan = solve(chain, "physical")
        except InputError:
            continue
        counts, solved = counts_of(plan), solved + 1
        assert plan.proven_optimal
        evaluate(chain, plan.lot_size, counts, model="physical")
        assert plan.total_cost == pytest.approx(exact_cost(chain, counts, plan.lot_size), rel=1e-13)
        for lot in plan.lot_size * np.array([0.2, 0.7, 0.95, 1.05, 1.4, 5]):
            rival = solve(replace(chain, min_lot=lot, max_lot=lot, pack_size=None), "physical")
            assert exact_cost(chain, counts_of(rival)) >= plan.lower_bound * (1 - 1e-12)
    assert solved >= 6


def test_producers_near_full_capacity_lose_no_digits():
    rates = (1 + 3e-11, 1 + 7e-11)
    line = [Stage("line", production_rate=3 * rate, setup_cost=5, holding_cost=2) for rate in rates]
    plan = solve(chain := Chain(3, line), "physical")
    assert plan.total_cost == pytest.approx(exact_cost(chain, [None, None]), rel=1e-14)


@pytest.mark.parametrize("steps", [0, 5, 20])
def test_a_search_cut_short_claims_no_proof_and_keeps_a_true_bound(steps, monkeypatch):
    rng = np.random.default_rng(steps)
    chains = [table2_chain(), *(shaped_chain(rng, shape) for shape in 8 * ("psso", "mpp", "ssoo"))]
    optima = [solve(chain, "physical").total_cost for chain in chains]
    monkeypatch.setattr(one_chain, "_STEPS", steps)
    monkeypatch.setattr(one_chain, "_STEPS_PER_STAGE", 0)
    plans = [solve(chain, "physical") for chain in chains]
    assert not all(plan.proven_optimal for plan in plans)
    for chain, plan, least in zip(chains, plans, optima, strict=True):
        cost = evaluate(chain, plan.lot_size, counts_of(plan), model="physical").total_cost
        assert plan.lower_bound * (1 - 1e-12) <= least <= cost * (1 + 1e-12)
