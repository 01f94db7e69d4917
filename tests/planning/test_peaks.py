"""The peak of stock beside a limit on space or on capital."""

import re
from dataclasses import replace

import numpy as np
import pytest

import invsc
from benchmarks.instances import SHAPES, shaped_chain
from invsc.model.columns import ChainColumns, PlanColumns
from invsc.planning import plan_file
from invsc.planning.peaks import peak_stocks
from tests.planning.printed import with_lead_times

MADE = """Item,Annual demand,Annual production rate,Setup cost,Annual holding cost,Space
bottle,90000,100000,500,2,0.1
cap,95000,100000,500,2,0.1"""
# Each material is bought for a whole run, so both are there in full as it starts.
MATERIALS = """Stage,Annual demand,Annual production rate,Setup cost,Order cost,H,Space
steel,1000,,,500,1,1
paint,1000,,,500,1,1
works,1000,4000,100,,1,1"""
BOUGHT = "Item,Annual demand,Order cost,Annual holding cost,Space\nhinge,4800,35,2.4,1"


def simulated_peak(chain, plan):
    curves = invsc.stock_curves(chain, plan)
    corners = np.unique(np.concatenate([curve.times for curve in curves]))
    instant = 1e-9 * corners[-1]
    times = np.concatenate([corners - instant, corners + instant]) % corners[-1]
    held = sum(
        np.interp(times, c.times, c.levels + (0 if c.backlog is None else c.backlog)).clip(0)
        for c in curves
    )
    return held.max()


@pytest.mark.parametrize("at_once", [20, 50_000])
def test_the_peak_is_that_of_the_simulator(monkeypatch, at_once):
    monkeypatch.setattr("invsc.planning.peaks._SHIPMENTS_AT_ONCE", at_once)
    rng = np.random.default_rng(at_once)
    chains = [shaped_chain(rng, shape) for shape in SHAPES * 4]
    chains[5] = replace(chains[5], demand=0)
    chains += [with_lead_times(chain, rng) for chain in chains]
    plans = [invsc.solve(chain, "physical") for chain in chains]
    peaks = peak_stocks(ChainColumns.of(chains), PlanColumns.of(plans, "physical"))
    for chain, plan, peak in zip(chains, plans, peaks, strict=True):
        expected = simulated_peak(chain, plan) if chain.demand else 0
        assert peak == pytest.approx(expected, abs=1e-6 * plan.lot_size), chain


def test_made_items_peak_far_below_their_lots(run, text_file):
    path = text_file(MADE)
    solution = plan_file(path, {"space": 1000})
    bottles, caps = solution.plans.lot_size
    peak = 0.1 * (0.1 * bottles + 0.05 * caps)
    assert solution.advice.peak_space == pytest.approx(peak)
    assert re.search(
        rf"space +1,000.00 .* {peak:.2f}\n", run("plan", path, "--limit=space=1000").out
    )


@pytest.mark.parametrize(("table", "room"), [(MADE, 200), (MATERIALS, 600)], ids=["below", "above"])
def test_the_cure_brings_the_peak_to_the_room(text_file, table, room):
    path = text_file(table)
    (warning,) = plan_file(path, {"space": room}).advice.warnings
    limit = float(re.search(r"--limit space=([\d.]+)", warning)[1])
    assert 0.9 * room < plan_file(path, {"space": limit}).advice.peak_space <= room * (1 + 1e-9)


@pytest.mark.parametrize(("limit", "peak"), [(200, 200), (9000, 374.17)])
def test_a_bought_item_peaks_at_its_lot_and_gets_no_warning(text_file, limit, peak):
    advice = plan_file(text_file(BOUGHT), {"space": limit}).advice
    assert (advice.peak_space, advice.warnings) == (pytest.approx(peak, abs=0.005), [])


@pytest.mark.parametrize(("stock", "cure"), [(50, "--limit space=150"), (250, "alone takes 250")])
def test_safety_stock_takes_space_too(text_file, stock, cure):
    advice = plan_file(text_file(BOUGHT), {"space": 200}, settings={"safety_stock": stock}).advice
    assert (advice.peak_space, cure in advice.warnings[0]) == (pytest.approx(200 + stock), True)


def test_capital_has_a_peak_and_a_cure_as_space_has(run, text_file):
    path = text_file(BOUGHT.replace("Space", "Unit cost") + "0")
    flags = "--set", "safety_stock=50", "--limit"
    out = " ".join(run("plan", path, *flags, "capital=2000").out.split())
    assert "takes 2,500.00 of capital at its peak" in out  # a lot of 200, and 50 more, at 10 each
    cured = run("plan", path, *flags, re.search(r"--limit (capital=\d+)", out)[1]).out
    assert re.search(r"capital +1,500.00 .* 2,000.00\n", cured)


def test_an_order_that_comes_a_review_period_early_takes_space(text_file):
    settings = {"lead_time": "9 days", "review_period": "7.3 days"}
    advice = plan_file(text_file(BOUGHT), {"space": 200}, settings=settings).advice
    assert advice.peak_space == pytest.approx(200 + 4800 / 50)
