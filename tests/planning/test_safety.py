"""Safety stocks of stages that watch their own stock, against simulations that use them."""

import json
import re

import numpy as np
import pytest

from tests.planning.printed import csv_rows
from tests.planning.test_reordering import CHAIN

ITEMS = """Item,Annual demand,Ordering cost,Annual holding cost,Lead time (days),\
Std dev of daily demand,Lead time std dev (days),Service level
hinge,14600,35,2.4,9,12,,95%
latch,7300,35,2.4,16,5,3,90%
"""


@pytest.mark.parametrize(
    ("row", "daily", "daily_sd", "lead", "lead_sd", "level"),
    [(0, 40, 12, 9, 0, 0.95), (1, 20, 5, 16, 3, 0.90)],
)
def test_a_simulation_meets_the_service_level(
    run, text_file, row, daily, daily_sd, lead, lead_sd, level
):
    """Each trial is one cycle from its order on, hour by hour. It is short if stock runs out."""
    plan = csv_rows(run, text_file(ITEMS))[row]
    rng, trials, hours = np.random.default_rng(5), 10_000, np.arange(24 * 30)
    arrival = np.round(24 * rng.normal(lead, lead_sd, (trials, 1)))
    demand = rng.normal(daily / 24, daily_sd / 24**0.5, (trials, len(hours)))
    used = (demand * (hours < arrival)).cumsum(axis=1).max(axis=1)
    assert np.mean(used <= float(plan["reorder_at"])) == pytest.approx(level, abs=0.012)
    assert np.mean(used <= float(plan["reorder_point"])) == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize(
    ("rate", "lead", "level"),
    [(12_000, 0.01, 0.95), (12_000, 0, 0.8), (20_000, 0.01, 0.9), (1e6, 0.01, 0.95)],
)
def test_a_made_item_meets_its_service_level_through_its_run(run, text_file, rate, lead, level):
    head = "demand,production_rate,setup_cost,holding_cost,lead_time,service_level,demand_sd"
    path = text_file(f"{head}\n10000,{rate},300,2,{lead},{level},500")
    (plan,) = csv_rows(run, path, "--set", "period=year")
    rng, trials, steps = np.random.default_rng(6), 10_000, 50
    stock = float(plan["reorder_at"]) - rng.normal(10_000 * lead, 500 * lead**0.5, trials)
    lowest, step = stock, float(plan["lot_size"]) / rate / steps
    for _ in range(steps):
        change = rng.normal((rate - 10_000) * step, 500 * step**0.5, trials)
        # The lowest point of a random walk within a step, given both its ends.
        reach = np.sqrt(change**2 + 2 * 500**2 * step * rng.exponential(size=trials))
        lowest, stock = np.minimum(lowest, stock + (change - reach) / 2), stock + change
    assert np.mean(lowest >= 0) == pytest.approx(level, abs=0.012)


@pytest.mark.parametrize(("review", "order_cost"), [(14, 40), (7, 40), (28, 2)])
def test_a_stock_that_is_reviewed_now_and_then_meets_its_level(run, text_file, review, order_cost):
    """At each review, order as many lots as bring the position above the printed level."""
    head = ITEMS.partition("Lead time std")[0] + "Service level,Review period (days)"
    path = text_file(f"{head}\nvalve,3650,{order_cost},2,16,5,95%,{review}")
    (plan,) = csv_rows(run, path)
    lot, level = float(plan["lot_size"]), float(plan["reorder_at"])
    sold = np.random.default_rng(review).gamma(4, 2.5, 200_000).cumsum()  # 10 a day, give or take 5
    arriving, ordered = np.zeros(len(sold) + 16), 0.0
    for day in range(0, len(sold), review):
        while ordered - sold[day] <= level:
            ordered, arriving[day + 16] = ordered + lot, arriving[day + 16] + lot
    arriving = arriving[: len(sold)]
    stock = arriving.cumsum() - sold
    assert np.mean((stock - arriving)[arriving > 0] >= 0) > 0.94
    # The mean of a day is half a day's demand below the stock after its delivery.
    extra = 2 * (stock[100:].mean() - 5 - lot / 2)
    said = re.findall(r"([\d.]+) a year on top", run("plan", path).out)
    assert sum(map(float, said)) == pytest.approx(extra, rel=0.03)


def test_a_review_period_is_covered_as_a_lead_time_is(run, text_file):
    flags = "--set", "review_period=14 days", "--set", "lead_time=16 days"
    plan = csv_rows(run, text_file(ITEMS), *flags)[0]
    assert float(plan["reorder_at"]) == pytest.approx(40 * 30 + 1.64485 * 12 * 30**0.5, abs=0.01)


def test_safety_stock_changes_neither_the_lot_nor_the_total(run, text_file):
    path = text_file(ITEMS)
    result = json.loads(run("plan", path, "--format", "json").out)
    keys = "reorder_point", "safety_stock", "reorder_at"
    found = [plan["stages"][0][key] for plan in result["plans"] for key in keys]
    assert found == pytest.approx([360, 59.21, 419.21, 320, 81.05, 401.05], abs=0.005)
    total = sum((2 * demand * 35 * 2.4) ** 0.5 for demand in (14600, 7300))
    assert result["total_cost"] == pytest.approx(total)
    first, second, *_ = run("plan", path).out.splitlines()
    assert (f"{total:,.2f}" in first, "336.64" in second) == (True, True)  # 2.4 (59.21 + 81.05)


def test_an_outlet_whose_own_lead_time_alone_varies_keeps_its_reorder_point(run, text_file):
    head, *rows = CHAIN.splitlines()
    rows = [row + ",1" * ("shop" in row) for row in rows]
    path = text_file("\n".join([f"{head},Lead time std dev (days)", *rows]))
    *depots, near, far = csv_rows(run, path, "--set", "service_level=97.725%")  # two deviations
    assert [row["safety_stock"] for row in (*depots, far)] == ["", "", ""]
    assert float(near["reorder_at"]) == pytest.approx(3 * 7 + 2 * 7, rel=1e-4)


@pytest.mark.parametrize(
    ("inputs", "stock", "words"),
    [
        ({"safety_stock": 50}, 50, ""),
        (
            {"safety_stock": 50, "lead_time": 0.1, "service_level": 0.9, "demand_sd": 9},
            50,
            "stated",
        ),
        ({"lead_time": 0.1, "service_level": 0.3, "demand_sd": 9}, 0, ""),
        ({"safety_stock": 50, "shortage_cost": 9}, None, "lets customers wait"),
        (
            {"production_rate": 4800, "max_lot": 99, "lead_time": 0.1}
            | {"service_level": 0.9, "demand_sd": 9},
            None,
            "no faster",
        ),
        ({"service_level": 0.9, "demand_sd": 9}, None, "no lead time"),
        ({"lead_time": 0.1, "demand_sd": 9}, None, "no service level"),
        ({"lead_time": 0.1, "service_level": 0.9}, None, "Give demand_sd"),
    ],
)
def test_a_safety_stock_is_given_or_its_absence_explained(run, text_file, inputs, stock, words):
    inputs = {"demand": 4800, "order_cost": 35, "holding_cost": 2.4} | inputs
    path = text_file(f"{','.join(inputs)}\n{','.join(map(str, inputs.values()))}")
    _, out, err = run("plan", path, "--set", "period=year", "--format", "json")
    assert json.loads(out)["plans"][0]["stages"][0]["safety_stock"] == stock
    assert (words in err, "No safety stock" in err) == (True, stock is None)
