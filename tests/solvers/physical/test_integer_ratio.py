"""The integer-ratio model against known answers, brute force, SCIP and the simulator."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest

import invsc
from benchmarks.instances import SHAPES, uneven_chain, with_lot_rules, with_size_rules
from benchmarks.peers.own_cycles import enumerate_cycles, scan_cycles, scan_roundy, scip_cycles
from benchmarks.peers.physical_scip import FORMS
from benchmarks.peers.scip import AGREEMENT
from invsc import Chain, InputError, Stage
from invsc.audit import table2_chain
from invsc.model import as_run, replay
from invsc.model.physical import check_sizes
from invsc.model.timetable import on_one_lot
from invsc.solvers.physical.integer_ratio import (
    cost_of_following,
    roundy_bound,
    solve_integer_ratio,
)

MODEL = "integer-ratio"
FRUIT = Stage("fruit", shipment_cost=60, holding_cost=2)
LABELS = Stage("labels", shipment_cost=400, holding_cost=0.05)
COOKING = Stage("cooking", production_rate=20_000, setup_cost=120, holding_cost=4)
JAM = Chain(5000, [FRUIT, LABELS, COOKING], name="jam")
FIRST = Stage("first", production_rate=4000, setup_cost=2000, shipment_cost=5, holding_cost=1)
SECOND = Stage("second", production_rate=4000, setup_cost=20, holding_cost=10)
PAIR = Chain(1000, [FIRST, SECOND])


def store(order, holding, outlets):
    """A lone store whose outlets are given as (demand, order cost, holding cost)."""
    total = sum(demand for demand, _, _ in outlets)
    shops = [
        Stage(f"shop {n}", demand_share=demand / total, shipment_cost=fee, holding_cost=held)
        for n, (demand, fee, held) in enumerate(outlets)
    ]
    return Chain(total, [Stage("store", shipment_cost=order, holding_cost=holding), *shops])


DEPOT = store(300, 1, [(8500, 20, 3), (1200, 60, 2), (300, 90, 2)])
SILVER = store(
    10,
    0.2,
    [(1736, 1.87, 0.2), (656, 5.27, 0.2), (558, 7.94, 0.2), (170, 8.19, 0.2), (142, 8.87, 0.2)],
)


def solved(chain):
    return invsc.solve(chain, MODEL)


def cycles(plan):
    return tuple(stage.cycles for stage in plan.stages)


def changed(chain, position, **inputs):
    stages = list(chain.stages)
    stages[position] = replace(stages[position], **inputs)
    return replace(chain, stages=stages)


def assert_simulated(chain, plan):
    curves = replay(chain, plan, invsc.timetable(chain, plan))
    for curve, stage in zip(curves, plan.stages, strict=True):
        expected = pytest.approx(astuple(stage.costs), abs=1e-8 * plan.total_cost)
        assert astuple(curve.costs) == expected


def assert_refereed(chain, most_cycles, most_loads):
    """Brute force never does better, and does as well if the plan is among those that it tries."""
    plan, best = solved(chain), enumerate_cycles(chain, most_cycles, most_loads)
    assert plan.proven_optimal
    assert plan.total_cost <= best.cost * (1 + 1e-12)
    common, multiples = on_one_lot(chain, plan)
    loads = max(stage.shipments or 0 for stage in common.stages)
    if max(multiples) <= most_cycles and loads <= most_loads:
        assert plan.total_cost == pytest.approx(best.cost, rel=1e-12)
    check_sizes(chain, plan)
    if math.lcm(*cycles(plan)) < 500:
        assert_simulated(chain, plan)
    return plan


@pytest.mark.parametrize(
    ("chain", "common", "own", "spans"),
    [
        (JAM, 4513.59, 2943.92, (1, 12, 1)),
        (PAIR, 5575.30, 2334.14, (28, 1)),
        (DEPOT, 4042.28, 3956.64, (1, 1, 1, 2)),
        (table2_chain(), 488_422.53, 488_422.53, (1, 1, 1)),
    ],
)
def test_known_chains(chain, common, own, spans):
    plan = assert_refereed(chain, max(*spans, 9) + 1, 10)
    assert (round(plan.total_cost, 2), cycles(plan)) == (own, spans)
    assert round(invsc.solve(chain, "physical").total_cost, 2) == common


def test_silvers_joint_replenishment_example():
    plan = assert_refereed(SILVER, 4, 1)
    assert (round(plan.total_cost, 4), cycles(plan)) == (218.2516, (1, 1, 1, 2, 3, 3))
    assert plan.stages[0].costs.holding == 0


@pytest.mark.parametrize("shape", [*SHAPES, "sooo", "ppp", "mpmp"])
def test_brute_force_and_the_simulator_agree_on_every_shape(shape):
    rng = np.random.default_rng(20)
    most = 8 if len(shape) < 4 else 5
    for _ in range(5):
        chain = uneven_chain(rng, shape)
        if shape[0] == "s" and any(stage.shortage_cost == 0 for stage in chain.stages):
            continue
        chain = replace(chain, max_lot=1e5)
        try:
            plan = assert_refereed(chain, most, most)
        except InputError as error:
            assert error.parameter == "production_rate"  # noqa: PT017
            continue
        assert plan.total_cost <= invsc.solve(chain, "physical").total_cost * (1 + 1e-12)
        assert cost_of_following(chain, plan) == pytest.approx(plan.total_cost, rel=1e-12)
        if "p" in shape or "f" in shape:
            assert_refereed(with_lot_rules(rng, chain, plan.lot_size / 2), most, most)


@pytest.mark.parametrize("shape", ["mp", "mmf", "pp", "mpp", "ppp", "mpo", "mpso", "soo", "sooo"])
def test_brute_force_agrees_under_rules_on_shipment_sizes(shape):
    rng, bound = np.random.default_rng(22), 0
    for _ in range(8):
        free = uneven_chain(rng, shape, quirks=False)
        unruled = solved(free)
        chain = with_size_rules(rng, free, 2 * unruled.lot_size)
        if shape[0] == "s":
            chain = changed(chain, 0, min_shipment_size=None, max_shipment_size=None)
        if enumerate_cycles(chain, 6, 6).cost < math.inf:
            bound += assert_refereed(chain, 6, 6).total_cost > unruled.total_cost * (1 + 1e-9)
    assert bound >= 2


def test_a_truck_and_a_minimum_order_are_kept():
    truck = assert_refereed(changed(JAM, 0, max_shipment_size=700), 15, 3)
    assert (truck.lot_size, cycles(truck)) == (pytest.approx(700), (1, 13, 1))
    assert_refereed(changed(JAM, 1, holding_cost=0, max_shipment_size=9000), 20, 2)
    assert_refereed(changed(JAM, 0, shipment_cost=0, min_shipment_size=90), 20, 12)
    plan = assert_refereed(changed(JAM, 1, min_shipment_size=20_000), 30, 2)
    assert plan.stages[1].shipment_size == pytest.approx(20_000)


def test_a_producers_cap_holds_where_a_shops_rule_wants_more_deliveries():
    shop = Stage("shop", shipment_cost=1, holding_cost=9, max_shipment_size=50)
    plan = assert_refereed(Chain(5000, [LABELS, replace(COOKING, max_shipments=4), shop]), 50, 4)
    assert plan.lot_size == pytest.approx(4 * 50)


def test_multiples_compound_up_the_chain():
    chain = Chain(1000, [replace(LABELS, holding_cost=0.01), FIRST, SECOND])
    plan = assert_refereed(chain, 32, 2)
    labels, first, _ = plan.stages
    assert labels.cycles > first.cycles > 1
    assert labels.cycles % first.cycles == 0
    assert labels.shipment_size == pytest.approx(labels.cycles * plan.lot_size)
    assert plan.total_cost == pytest.approx(enumerate_cycles(chain, 32, 2).cost)


def test_multiples_have_no_cap():
    plan = solved(changed(JAM, 1, holding_cost=1e-12))
    economic_order = math.sqrt(2 * 5000 * 400 / 1e-12)
    assert plan.proven_optimal
    assert plan.stages[1].shipment_size == pytest.approx(economic_order, rel=1e-3)
    with pytest.raises(InputError, match="repeats so seldom"):
        invsc.timetable(JAM, plan)


@pytest.mark.parametrize("cap", [1, 7, 20, 45])
@pytest.mark.parametrize("fee", [0, 0.05, 5])
def test_max_shipments_caps_the_loads_of_a_whole_run(cap, fee):
    chain = changed(PAIR, 0, max_shipments=cap, shipment_cost=fee)
    plan = solved(chain)
    assert plan.stages[0].shipments <= cap
    assert plan.total_cost == pytest.approx(enumerate_cycles(chain, cap, cap).cost, rel=1e-12)


def test_one_outlet_is_served_in_every_cycle():
    # With the store's orders almost free, intervals of 2 and 3 cycles would suit these best.
    chain = store(1e-6, 5, [(100, 4, 1), (100, 9, 1)])
    plan = assert_refereed(chain, 6, 6)
    assert cycles(plan) == (1, 1, 2)
    assert plan.total_cost == pytest.approx(math.sqrt(2 * (4 + 9 / 2) * (100 + 2 * 100)))


@pytest.mark.parametrize("outlets", [3, 40])
def test_a_scan_of_lots_and_roundys_bound_enclose_a_stores_plan(outlets):
    rng = np.random.default_rng(21)
    for _ in range(3):
        chain = uneven_chain(rng, "s" + "o" * outlets, quirks=False)
        chain = replace(chain, stages=[replace(s, shortage_cost=None) for s in chain.stages])
        plan, bound = solved(chain), roundy_bound(chain)
        lots = plan.lot_size * np.geomspace(0.1, 10, 2001)
        assert plan.total_cost == pytest.approx(scan_cycles(chain, lots), rel=1e-12)
        assert bound == pytest.approx(scan_roundy(chain), rel=1e-9)
        assert bound * (1 - 1e-12) <= plan.total_cost <= bound / (math.sqrt(2) * math.log(2))


def test_roundys_bound_is_reported_only_where_it_holds():
    assert "3,954.68" in solved(DEPOT).notes[-1]
    waiting = changed(DEPOT, 2, shortage_cost=1)
    two_stores = replace(DEPOT, stages=[FRUIT, *DEPOT.stages])
    made = replace(DEPOT, stages=[COOKING, *DEPOT.stages[1:]])
    assert [roundy_bound(chain) for chain in (waiting, two_stores, made, JAM)] == [None] * 4


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_scip_agrees(form):
    for chain in (PAIR, changed(table2_chain(), 1, setup_cost=20_000)):
        verdict, plan = scip_cycles(chain, form, few_cuts=form == "loads"), solved(chain)
        assert verdict.proven
        assert max(cycles(plan)) > 1
        assert plan.total_cost == pytest.approx(verdict.cost, rel=AGREEMENT)


def test_a_search_that_runs_out_of_steps_says_so():
    plan = solve_integer_ratio(PAIR, steps=3)
    assert not plan.proven_optimal
    assert plan.lower_bound <= 2334.14 <= plan.total_cost + 0.01


@pytest.mark.parametrize(
    ("chain", "stage", "parameter"),
    [
        (changed(JAM, 1, holding_cost=0), "labels", "holding_cost"),
        (changed(JAM, 0, shipment_cost=0), "fruit", "shipment_cost"),
        (changed(JAM, 2, setup_cost=0), "cooking", "setup_cost"),
        (changed(JAM, 2, holding_cost=0), "cooking", "holding_cost"),
        (changed(PAIR, 0, holding_cost=0), "first", "holding_cost"),
        (changed(PAIR, 0, production_rate=1000), "first", "production_rate"),
        (changed(DEPOT, 3, shortage_cost=0), "shop 2", "shortage_cost"),
        (changed(DEPOT, 0, holding_cost=0), "store", "holding_cost"),
        (replace(JAM, min_lot=9, max_lot=8), None, "min_lot"),
        (
            changed(replace(JAM, min_lot=900), 1, max_shipments=1, max_shipment_size=800),
            "labels",
            "max_shipment_size",
        ),
        (changed(DEPOT, 0, max_shipment_size=2600), "store", "max_shipment_size"),
        (replace(DEPOT, max_lot=2000), None, "max_lot"),
        (replace(DEPOT, pack_size=250), None, "pack_size"),
    ],
)
def test_what_has_no_optimum_or_breaks_a_rule_is_refused(chain, stage, parameter):
    with pytest.raises(InputError) as refusal:
        solved(chain)
    assert (refusal.value.stage, refusal.value.parameter) == (stage, parameter)


def test_a_rule_that_the_best_plan_keeps_changes_nothing():
    assert solved(changed(JAM, 1, min_shipment_size=5000)) == solved(JAM)
    assert solved(replace(DEPOT, min_lot=1000, max_lot=5000)) == solved(DEPOT)


def test_free_stock_has_a_best_cycle_if_its_material_is_not_free():
    chain = Chain(1000, [FRUIT, replace(FIRST, holding_cost=0), SECOND])
    assert_refereed(changed(chain, 0, max_shipments=1), 40, 1)


def test_what_needs_one_lot_is_refused():
    plan = solved(JAM)
    attempts = [
        ("model", lambda: invsc.evaluate(JAM, 500, [1, 1, None], model=MODEL)),
        ("model", lambda: invsc.solve_products([replace(JAM, space=1)], MODEL, space=100)),
        ("method", lambda: invsc.solve(JAM, MODEL, "heuristic")),
        ("plan", lambda: as_run(JAM, plan)),
        ("plan", lambda: invsc.stock_curves(JAM, plan, model="paper")),
    ]
    for parameter, attempt in attempts:
        with pytest.raises(InputError) as refusal:
            attempt()
        assert refusal.value.parameter == parameter


@pytest.mark.parametrize(("position", "spans"), [(0, 2), (2, 2), (1, 0)])
def test_cycles_that_do_not_fit_have_no_timetable(position, spans):
    chain = changed(JAM, 0, shipment_cost=1)
    stages = list(solved(chain).stages)
    stages[position] = replace(stages[position], cycles=spans)
    with pytest.raises(InputError) as refusal:
        invsc.timetable(chain, replace(solved(chain), stages=tuple(stages)))
    assert refusal.value.parameter == "cycles"


def test_a_store_buys_a_slow_outlets_goods_only_when_they_are_due():
    plan = solved(DEPOT)
    orders = [e.quantity for e in invsc.timetable(DEPOT, plan) if e.stage == "store"]
    assert orders == pytest.approx(plan.lot_size * np.array([0.97 + 2 * 0.03, 0.97]))


def test_the_simulator_charges_each_run_and_refuses_runs_that_overlap():
    chain = Chain(5000, [COOKING])
    plan = invsc.evaluate(chain, 1000, [None], model="physical")

    def two_runs(second):
        times = [(0, "start"), (0.025, "stop"), (second, "start"), (second + 0.025, "stop")]
        return [invsc.Event(time, "cooking", action, 500) for time, action in times]

    (curve,) = replay(chain, plan, two_runs(0.1))
    assert curve.cost == pytest.approx(120 * 5000 / 500 + 4 * 500 * (1 - 1 / 4) / 2)
    with pytest.raises(InputError, match="before the last one has stopped"):
        replay(chain, plan, two_runs(0.02))
