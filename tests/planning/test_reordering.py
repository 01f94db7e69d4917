"""Reorder points, against the timetable and against simulations that use them."""

import re
from dataclasses import replace

import numpy as np
import pytest

import invsc
from benchmarks.instances import SHAPES, shaped_chain
from invsc import Chain, Stage
from invsc.model import layout
from invsc.model.columns import ChainColumns, PlanColumns
from invsc.planning.reordering import reorder_points
from tests.planning.printed import csv_rows

LEADS = (0.07, 0.62, 2.31)  # in cycles


def planned(chain, lead):
    """The chain with a lead time at every stage, its plan, and its reorder points."""
    plan = invsc.solve(chain, "physical")
    lead_time = lead * plan.lot_size / chain.demand
    chain = replace(chain, stages=[replace(s, lead_time=lead_time) for s in chain.stages])
    # After another chain, so that a sum which ran on into the next product would show.
    chains, plans = ChainColumns.of([chain] * 2), PlanColumns.of([plan] * 2, "physical")
    first, second = reorder_points(chains, plans).reshape(2, -1)
    np.testing.assert_array_equal(first, second)
    return chain, plan, first


def times(chain, plan, place, action):
    name = chain.stages[place].name
    return [e.time for e in invsc.timetable(chain, plan) if (e.stage, e.action) == (name, action)]


def positions_at_orders(chain, plan, place):
    """All that a store or outlet has ordered, less all that its customers have asked for."""
    shape, cycle = layout(chain), plan.lot_size / chain.demand
    outlets = [j for j, role in enumerate(shape.roles) if role == "outlet"]
    served = [place] if place in outlets else outlets
    orders = np.array(times(chain, plan, place, "order"))
    # The stock of an outlet is minus its backorders just before its first delivery.
    asked = sum(
        plan.stages[j].backorders
        + (chain.stages[j].demand_share or 1)
        * chain.demand
        * (orders - times(chain, plan, j, "receive")[0])
        for j in served
    )
    np.testing.assert_allclose(np.diff(orders), cycle / len(orders))
    return np.arange(len(orders)) * plan.stages[place].shipment_size - asked


@pytest.mark.parametrize("shape", SHAPES)
def test_stores_and_outlets_order_at_their_reorder_points(shape):
    rng = np.random.default_rng(12)
    for lead in LEADS:
        chain, plan, points = planned(shaped_chain(rng, shape), lead)
        for place, role in enumerate(layout(chain).roles):
            if role in ("store", "outlet"):
                found = positions_at_orders(chain, plan, place)
                np.testing.assert_allclose(found, points[place], atol=1e-6 * plan.lot_size)
            elif role == "material" or place < len(points) - 1 or plan.stages[place].shipments:
                assert np.isnan(points[place]) or any(
                    stage.production_rate == chain.demand for stage in chain.stages
                )


@pytest.mark.parametrize("lead", LEADS)
def test_a_made_item_releases_its_run_at_the_reorder_point(lead):
    works = Stage("works", production_rate=22500, setup_cost=120, holding_cost=3, shortage_cost=9)
    _, _, (point,) = planned(Chain(9000, [works]), lead)
    lot = np.sqrt(2 * 9000 * 120 / (3 * 0.6) * (3 + 9) / 9)  # the EPQ with backorders
    assert point == pytest.approx(lead * lot - lot * 0.6 * 3 / (3 + 9))


@pytest.mark.parametrize(("rate", "steady"), [(1000, True), (2500, False)])
def test_a_material_has_a_reorder_point_only_if_one_level_marks_its_orders(rate, steady):
    steel = Stage("steel", shipment_cost=5, holding_cost=4)
    works = Stage("works", production_rate=rate, setup_cost=900, holding_cost=1, max_shipments=2)
    chain, plan, points = planned(Chain(1000, [steel, works]), 0.62)
    orders, (start,) = np.array(times(chain, plan, 0, "order")), times(chain, plan, 1, "start")
    cycles, into = np.divmod(orders - start, plan.lot_size / 1000)
    used = cycles * plan.lot_size + np.minimum(rate * into, plan.lot_size)
    found = np.arange(len(orders)) * plan.stages[0].shipment_size - used
    assert len(found) > 1
    assert np.allclose(found, found[0]) == steady
    assert points[0] == pytest.approx(found[0] if steady else np.nan, nan_ok=True)


CHAIN = """Product,Stage,Annual demand,Demand share,Ordering cost,Annual holding cost,\
Annual shortage cost,Lead time (days)
fan,depot,3650,,400,0.5,,30
fan,hub,3650,,60,1.5,,5
fan,near shop,3650,0.7,10,4,,3
fan,far shop,3650,0.3,12,5,20,14
"""


def lowest_stocks(sizes, points, leads, rates, step=0.01, days=1500):
    """Run stores in series, then outlets, by their reorder points alone. Time is in days.

    A stage orders when its position, which counts all later stages, is at its point. An order
    leaves the supplier once that has the goods, and is then a lead time in transit. Gives each
    outlet's lowest net stock once the start is forgotten.
    """
    stores = len(sizes) - len(rates)
    use = [0.0] * stores + [rate * step for rate in rates]
    # The stages start in step: every outlet is at its point, and no store holds anything.
    stock = [0.0] * stores + points[stores:]
    position = [sum(stock)] * stores + stock[stores:]
    waiting, arrivals, lowest = [0] * len(sizes), {}, [np.inf] * len(sizes)
    for tick in range(round(days / step)):
        for j, size in enumerate(sizes):
            stock[j] -= use[j]
            position[j] -= sum(use) if j < stores else use[j]
            if tick * step > days / 2:
                lowest[j] = min(lowest[j], stock[j])
            stock[j] += arrivals.pop((tick, j), 0.0)
            if position[j] <= points[j] + 1e-6:
                position[j] += size
                waiting[j] += 1
            supplier = min(j, stores) - 1
            if waiting[j] and (supplier < 0 or stock[supplier] > size - 1e-6):
                waiting[j] -= 1
                stock[supplier] -= size * (supplier >= 0)
                due = tick + round(leads[j] / step), j
                arrivals[due] = arrivals.get(due, 0.0) + size
    return lowest[stores:]


def test_ordering_at_the_printed_points_leaves_only_the_planned_shortage(run, text_file):
    rows = csv_rows(run, text_file(CHAIN))
    sizes, points, planned = (
        [float(row[key]) for row in rows]
        for key in ("shipment_size", "reorder_point", "backorders")
    )
    leads, rates = (30, 5, 3, 14), (7, 3)
    lowest = lowest_stocks(sizes, points, leads, rates)
    assert planned[3] > 5
    assert lowest == pytest.approx([0, -planned[3]], abs=0.3)  # a few steps' demand
    # A depot that allowed for its own lead time only would leave customers waiting.
    short = lowest_stocks(sizes, [300 - planned[3], *points[1:]], leads, rates, step=0.1)
    assert short[0] < -20


def test_a_depot_keeps_its_stated_safety_stock_by_ordering_that_much_earlier(run, text_file):
    head, depot, *others = CHAIN.splitlines()
    path = text_file("\n".join([f"{head},Safety stock", f"{depot},300", *others]))
    rows = csv_rows(run, path)
    assert float(rows[0]["safety_stock"]) == 300
    assert float(rows[0]["reorder_at"]) == pytest.approx(float(rows[0]["reorder_point"]) + 300)
    assert "safety stock costs 150.00 a year" in run("plan", path).out


OUTLETS = """Stage,Annual demand,Demand share,Ordering cost,Annual holding cost,Lead time (days)
depot,10000,,300,1,20
large,10000,0.97,20,3,2
small,10000,0.03,90,2,3
"""


@pytest.mark.parametrize(("flags", "has_point"), [([], True), (["--own-cycles"], False)])
def test_a_depot_whose_outlet_skips_cycles_has_no_reorder_point(run, text_file, flags, has_point):
    depot, _, small = csv_rows(run, text_file(OUTLETS), *flags)
    assert (bool(depot["reorder_point"]), "order_up_to" not in small) == (has_point, has_point)


def test_a_safety_stock_without_a_lead_time_asks_for_one(run, text_file):
    path = text_file(
        "Item,Annual demand,Order cost,Annual holding cost,Safety stock\nx,2000,40,1,75"
    )
    plan, remark = " ".join(run("plan", path).out.split()).split("- To say when")
    assert ("reorder" in plan, "needs a lead time" in remark) == (False, True)
    (row,) = csv_rows(run, path, "--set", re.search(r'--set "(.*?)"', remark)[1])
    assert float(row["reorder_at"]) == pytest.approx(75 + 2000 * 10 / 365)


@pytest.mark.parametrize(
    ("column", "stage", "unused"),
    [("lead_time", 1, True), ("lead_time", 2, False), ("review_period", 0, True)],
)
def test_an_input_on_timing_that_has_no_effect_is_named(run, text_file, column, stage, unused):
    rows = ["ore,1000,,50,1,", "melt,1000,4000,90,2,", "roll,1000,3000,80,3,", "shop,1000,,9,4,"]
    rows[stage] += "5 days"
    head = f"stage,annual demand,annual production rate,order cost,annual holding cost,{column}"
    out = " ".join(run("plan", text_file("\n".join([head, *rows]))).out.split())
    assert ("is not used" in out) == unused
