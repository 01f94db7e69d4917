"""The simulator, which knows no cost formula, against the formulas and against planted faults."""

from dataclasses import astuple, replace

import numpy as np
import pytest

import invsc
from benchmarks.instances import SHAPES, fan, random_counts, shaped_chain
from invsc import Chain, InputError, Stage
from invsc.audit import table2_chain
from invsc.model import layout, replay
from invsc.model.columns import PlanColumns

pytestmark = pytest.mark.filterwarnings("error")
every_shape = pytest.mark.parametrize("shape", SHAPES)


def random_plans(shape, count):
    """Plans at their best timing, and the same with customers waiting less."""
    rng = np.random.default_rng(SHAPES.index(shape))
    for _ in range(count):
        chain = shaped_chain(rng, shape)
        decisions = rng.uniform(50, 2000), random_counts(rng, chain)
        best = invsc.evaluate(chain, *decisions, model="physical")
        yield chain, best
        levels = [stage.backorders * rng.random() for stage in best.stages]
        yield chain, invsc.evaluate(chain, *decisions, levels, model="physical")


def assert_costs_agree(curves, plan):
    for curve, stage in zip(curves, plan.stages, strict=True):
        expected = pytest.approx(astuple(stage.costs), rel=1e-9, abs=1e-12 * plan.total_cost)
        assert astuple(curve.costs) == expected


@every_shape
def test_each_cost_of_each_stage_agrees_with_the_formulas(shape):
    for chain, plan in random_plans(shape, 10):
        curves = replay(chain, plan, invsc.timetable(chain, plan))
        assert_costs_agree(curves, plan)
        for curve, stage in zip(curves, plan.stages, strict=True):
            assert (curve.times[0], curve.times[-1]) == (0, plan.lot_size / chain.demand)
            assert curve.levels[0] == pytest.approx(curve.levels[-1], abs=1e-9)
            if curve.backlog is None:
                assert (
                    curve.levels.min() == pytest.approx(-stage.backorders) or not stage.backorders
                )
                assert curve.levels.min() >= -stage.backorders * (1 + 1e-9)
            else:
                assert (curve.levels + curve.backlog).min() > -1e-9


@every_shape
def test_each_reported_quantity_is_what_the_simulator_sees(shape):
    for chain, plan in random_plans(shape, 10):
        events = invsc.timetable(chain, plan)
        columns = PlanColumns.of([plan], plan.model)
        assert columns.most_owed.tolist() == [stage.most_owed for stage in plan.stages]
        for curve, stage in zip(replay(chain, plan, events), plan.stages, strict=True):
            owed = -curve.levels if curve.backlog is None else curve.backlog
            assert stage.most_owed == pytest.approx(max(owed.max(), 0), abs=1e-9 * plan.lot_size)
            own = [event for event in events if event.stage == stage.name]
            sizes = [event.quantity for event in own if event.action in ("receive", "ship")]
            assert sizes == pytest.approx([stage.shipment_size] * (stage.shipments or 0))
            runs = [event.quantity for event in own if event.action == "start"]
            assert runs in ([], [plan.lot_size])


def test_table_2_owes_a_whole_shipment():
    distributor = invsc.solve(table2_chain(), "physical").stages[-1]
    assert (round(distributor.backorders, 2), round(distributor.most_owed, 2)) == (119.40, 199.01)


def test_goods_take_their_lead_time_to_reach_the_next_stage():
    depot = Stage("depot", shipment_cost=200, holding_cost=1, lead_time=30)
    chain = Chain(10, [depot, Stage("shop", shipment_cost=20, holding_cost=4, lead_time=3)])
    plan = invsc.evaluate(chain, 200, [1, 2], model="physical")
    events = invsc.timetable(chain, plan)
    assert [event[:3] for event in events] == [
        (0, "depot", "order"),
        (30, "depot", "receive"),
        (30, "shop", "order"),
        (33, "shop", "receive"),
        (40, "shop", "order"),
        (43, "shop", "receive"),
    ]
    no_transit = [e._replace(time=e.time - 3) if e.stage == "shop" else e for e in events]
    with pytest.raises(InputError, match="taken before they are there"):
        replay(chain, plan, no_transit)


@pytest.mark.parametrize("shipment_cost", [0, 5], ids=["flow", "loads"])
def test_goods_take_their_lead_time_to_reach_the_next_producer(shipment_cost):
    inputs = {"production_rate": 40, "setup_cost": 90, "holding_cost": 1}
    first = Stage("first", shipment_cost=shipment_cost, **inputs)
    chain = Chain(10, [first, Stage("second", lead_time=7, **inputs)])
    plan = invsc.evaluate(chain, 200, [2 if shipment_cost else None, None], model="physical")
    events = invsc.timetable(chain, plan)
    costs = [curve.cost for curve in replay(chain, plan, events)]
    assert costs == pytest.approx([stage.cost for stage in plan.stages])
    hasty = [e._replace(time=e.time - 0.1) if e.stage == "second" else e for e in events]
    with pytest.raises(InputError, match="taken before they are there"):
        replay(chain, plan, hasty)


def test_three_hundred_outlets_agree_too():
    rng = np.random.default_rng(1)
    chain = fan(rng, 300)
    plan = invsc.evaluate(chain, 1e5, random_counts(rng, chain), model="physical")
    assert_costs_agree(invsc.stock_curves(chain, plan), plan)


@pytest.mark.parametrize("rate", [100, 100 * (1 + 1e-12), 250, 1e9, 1e30])
@pytest.mark.parametrize("lead_time", [None, 0, 1e3])
def test_extreme_rates_lead_times_and_counts_agree(rate, lead_time):
    buys = {"shipment_cost": 1, "holding_cost": 2, "lead_time": lead_time}
    makes = {"shipment_cost": 1, "holding_cost": 3, "shortage_cost": 4}
    stages = [
        Stage("ore", **buys),
        Stage("mill", production_rate=130, **makes),
        Stage("works", production_rate=rate, **makes),
    ]
    chain = Chain(100, stages)
    plan = invsc.evaluate(chain, 70, [7, 1000, 300], model="physical")
    cost = sum(
        curve.costs.holding + curve.costs.shortage for curve in invsc.stock_curves(chain, plan)
    )
    assert cost == pytest.approx(sum(s.costs.holding + s.costs.shortage for s in plan.stages), 1e-9)


@every_shape
def test_any_event_that_is_missing_doubled_or_of_the_wrong_size_is_caught(shape):
    chain, plan = next(random_plans(shape, 1))
    events = list(invsc.timetable(chain, plan))
    for index, event in enumerate(events):
        others = events[:index] + events[index + 1 :]
        wrong = event._replace(quantity=event.quantity * (1 + 1e-6))
        for planted in ([], [event, event], [wrong]):
            with pytest.raises(InputError, match=f"'{event.stage}'.* events for"):
                replay(chain, plan, others + planted)


@every_shape
def test_no_stage_can_go_earlier_than_its_supplier_lets_it(shape):
    """So the check bites at every link, and the timetable wastes no time at any."""
    for chain, plan in random_plans(shape, 2):
        events, step = invsc.timetable(chain, plan), 1e-6 * plan.lot_size / chain.demand
        for stage, receivers in zip(chain.stages, layout(chain).receivers, strict=True):
            if not receivers:
                continue
            after = {s.name for s in chain.stages[chain.stages.index(stage) + 1 :]}
            hasty = [e._replace(time=e.time - step * (e.stage in after)) for e in events]
            with pytest.raises(InputError, match="taken before they are there"):
                replay(chain, plan, hasty)


ORE = Stage("ore", shipment_cost=1, holding_cost=1, lead_time=0.5)
MILL = Stage("mill", production_rate=200, shipment_cost=1, holding_cost=1)
WORKS = Stage("works", production_rate=400, shipment_cost=1, holding_cost=1)
SHOP = Stage("shop", shipment_cost=1, holding_cost=1)
LINE, SHOPS = Chain(100, [ORE, MILL, WORKS]), Chain(100, [MILL, SHOP])


def planted(chain, stage, action, change):
    """Replay with the last such event changed."""
    counts = [2 if counted else None for counted in layout(chain).counted]
    plan = invsc.evaluate(chain, 100, counts, model="physical")
    events = list(invsc.timetable(chain, plan))
    index = max(i for i, event in enumerate(events) if event[1:3] == (stage, action))
    events[index] = change(events[index])
    return replay(chain, plan, events)


@pytest.mark.parametrize(
    ("chain", "stage", "action", "delay", "message"),
    [
        (LINE, "mill", "stop", -1e-6, "has a run of 0.499999 periods, where the lot takes 0.5"),
        (LINE, "mill", "stop", 1e-6, "has a run of 0.500001"),
        (LINE, "mill", "ship", -1e-6, "ships goods before they are made"),
        (LINE, "mill", "ship", 1e-6, "taken before they are there"),
        (LINE, "works", "ship", -1e-6, "before customers want it"),
        (LINE, "works", "ship", 1e-6, "keeps customers waiting"),
        (LINE, "ore", "order", 1e-6, "not a lead time after its order"),
        (LINE, "ore", "order", -1e-6, "not a lead time after its order"),
        (SHOPS, "shop", "receive", 1e-6, "keeps customers waiting"),
        (SHOPS, "shop", "receive", -0.3, "taken before they are there"),
        (SHOPS, "shop", "receive", np.nan, "cannot carry out"),
    ],
)
def test_one_event_at_the_wrong_time_is_caught(chain, stage, action, delay, message):
    with pytest.raises(InputError, match=message):
        planted(chain, stage, action, lambda event: event._replace(time=event.time + delay))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda event: event._replace(action="ship"), "cannot carry out"),
        (lambda event: event._replace(stage="nowhere"), "Events of this chain's stages"),
        (tuple, "Events of this chain's stages"),
    ],
)
def test_an_event_that_means_nothing_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        planted(SHOPS, "shop", "receive", change)


def test_a_delivery_that_is_early_but_possible_moves_the_stock_and_its_cost():
    mill, shop = planted(SHOPS, "shop", "receive", lambda e: e._replace(time=e.time - 0.2))
    # By hand: each holds 25 on average, and 50 units now change hands 0.2 of a cycle sooner.
    assert (mill.costs.holding, shop.costs.holding) == pytest.approx((25 - 10, 25 + 10))


def test_stages_of_one_name_have_curves_but_no_replay_by_name():
    chain = Chain(100, [MILL, replace(SHOP, name="mill")])
    plan = invsc.evaluate(chain, 100, [None, 3], model="physical")
    assert_costs_agree(invsc.stock_curves(chain, plan), plan)
    with pytest.raises(InputError, match="its own name"):
        replay(chain, plan, invsc.timetable(chain, plan))
