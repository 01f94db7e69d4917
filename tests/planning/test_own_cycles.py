"""`invsc plan --own-cycles`, and the line that says what it would save."""

import json
import math
import re

import numpy as np
import pandas as pd
import pytest

import invsc
from invsc.audit import table2
from invsc.model import replay
from invsc.model.symbols import chain_from_symbols
from invsc.planning import own_cycles, plan_file

HEADERS = "product,stage,annual demand,annual production rate,setup cost,order cost,"
HEADERS += "annual holding cost,demand share,max shipment size\n"
DEPOT = "tea,depot,10000,,,300,1,,\ntea,a,,,,20,3,0.85,\ntea,b,,,,60,2,0.12,\ntea,c,,,,90,2,0.03,\n"


def jam(name="jam", labels=400, holding=0.05, most=""):
    return (
        f"{name},fruit,5000,,,60,2,,\n{name},labels,,,,{labels},{holding},,{most}\n"
        f"{name},cooking,,20000,120,,4,,\n"
    )


def test_the_line_under_the_total_gives_the_saving(run, text_file):
    path = text_file(HEADERS + jam())
    total, _, saving, *_ = run("plan", path).out.splitlines()
    assert "4,513.59" in total
    assert all(words in saving for words in ("--own-cycles", "1,569.67", "34.8%"))
    total, scope, following, *_ = run("plan", path, "--own-cycles").out.splitlines()
    assert ("2,943.92" in total, scope.startswith("It is proven"), following) == (True, True, "")


@pytest.mark.parametrize(
    "rows",
    [jam(labels=5, holding=1), jam() + "tin,shop,9e7,,,400,9,,\n"],
    ids=["no gain", "under 1% of the total"],
)
def test_no_saving_is_claimed_unless_it_is_real_and_large(run, text_file, rows):
    status, out, _ = run("plan", text_file(HEADERS + rows))
    assert (status, "--own-cycles" in out) == (0, False)


def test_a_product_that_own_cycles_would_refuse_is_named(run, text_file):
    path = text_file(HEADERS + jam() + jam("curd", holding=0))
    assert re.search("at least 1,569.67.*on curd could not", run("plan", path).out)
    status, _, err = run("plan", path, "--own-cycles")
    assert (status, "row 6" in err) == (2, True)


def test_a_saving_that_cannot_be_worked_out_is_not_passed_over(run, text_file):
    line = run("plan", text_file(HEADERS + jam(holding=0))).out.splitlines()[2]
    assert ("on jam could not" in line, "%" in line) == (True, False)


def test_a_rule_on_a_shipment_does_not_hide_the_saving(run, text_file):
    rows = jam().replace("60,2,,", "60,2,,700")
    assert "for a total of 2,944.87" in run("plan", text_file(HEADERS + rows)).out


@pytest.mark.parametrize("own_cycles", [True, False])
def test_current_orders_with_cycles_of_their_own_are_priced(text_file, own_cycles):
    orders = zip(jam().splitlines(), (700, 8400, 700), strict=True)
    rows = "".join(f"{row},{order}\n" for row, order in orders)
    path = text_file(HEADERS.replace("\n", ",current order\n") + rows)
    by_hand = 5000 / 700 * (60 + 400 / 12 + 120) + 350 * (2 / 4 + 0.05 * (1 / 4 + 11) + 3)
    assert plan_file(path, own_cycles=own_cycles).advice.current_costs == pytest.approx([by_hand])


def test_current_orders_that_beat_the_plan_are_said_first(run, text_file):
    orders = zip((jam() + jam("curd")).splitlines(), (700, 8400, 700, 90, 90, 90), strict=True)
    rows = "".join(f"{row},{order}\n" for row, order in orders)
    out = run("plan", text_file(HEADERS.replace("\n", ",current order\n") + rows)).out
    first, total, *_ = out.splitlines()
    assert first.startswith("For jam, the current orders cost 2,945.68 a year, 1,567.91 less")
    assert total.startswith("Total cost")


PAIR = """Stage,Annual demand,Annual production rate,Setup cost,Annual holding cost,current_order
melt,4000,20000,3000,0.3,{}
roll,4000,10000,50,5,{}"""


def cost_with_rolls_of_450(lots_in_a_melt):
    melt_stock = 0.2 + 0.8 * (lots_in_a_melt - 1)
    return 4000 / 450 * (3000 / lots_in_a_melt + 50) + 225 * (0.3 * melt_stock + 5 * 0.6)


@pytest.mark.parametrize("last", ["", 450])
def test_an_earlier_producers_run_is_not_priced_as_the_lot(text_file, last):
    advice = plan_file(text_file(PAIR.format(9000, last)), own_cycles=True).advice
    assert advice.current_costs == pytest.approx([math.nan], nan_ok=True)
    assert [" at melt: " in warning for warning in advice.warnings] == [True]


@pytest.mark.parametrize(
    ("orders", "own_cycles", "cost"),
    [
        ((9000, ""), False, 4000 / 9000 * 3050 + 4500 * (0.3 * 0.2 + 5 * 0.6)),
        ((9000, 450), False, math.nan),
        (("", 450), True, min(map(cost_with_rolls_of_450, range(1, 99)))),
    ],
)
def test_a_producers_current_order_is_its_run(text_file, orders, own_cycles, cost):
    advice = plan_file(text_file(PAIR.format(*orders)), own_cycles=own_cycles).advice
    assert advice.current_costs == pytest.approx([cost], nan_ok=True)


def test_todays_orders_are_not_priced_as_if_an_earlier_run_were_at_its_best(text_file):
    head, melt, roll = PAIR.format(450, 450).splitlines()
    path = text_file(f"{head},Order cost\n{melt}\npaint,4000,,,0.1,4500,90\n{roll}")
    assert plan_file(path).advice.current_costs == pytest.approx([math.nan], nan_ok=True)


def test_a_depots_slow_outlet_is_told_what_own_cycles_save(run, text_file):
    assert "for a total of 3,956.64" in run("plan", text_file(HEADERS + DEPOT)).out


@pytest.mark.filterwarnings("ignore:.*the value is the shipment_cost")
def test_the_rows_give_the_quantities_of_the_timetable(text_file):
    pair = "p,cast,1000,4000,2000,5,1,,\np,finish,,4000,20,,10,,\n"
    frame = pd.read_csv(text_file(HEADERS + DEPOT + pair))
    with pytest.warns(UserWarning, match="Roundy"):
        table, events = (
            invsc.plan_table(frame, own_cycles=True, timetable=asked).set_index("stage")
            for asked in (False, True)
        )
    orders = events.loc["depot", "quantity"]
    shown = table.loc["depot", ["smallest_order", "largest_order"]].tolist()
    assert shown == pytest.approx([orders.min(), orders.max()])
    assert table.loc["cast", "run_size"] == pytest.approx(events.loc["cast", "quantity"].max())


@pytest.mark.filterwarnings("ignore:Only customers can wait")
def test_a_wide_table_has_the_sizes_of_its_plan():
    row = table2() | {"A_si": 50_000}
    plan = invsc.solve(chain_from_symbols(row), "integer-ratio")
    (found,) = invsc.plan_table(pd.DataFrame([row]), own_cycles=True).to_dict("records")
    assert found["cycles_i"] == plan.stages[1].cycles > 1
    sizes = [found[key] for key in ("Q_r", "Q_wi", "Q_f")]
    assert sizes == pytest.approx([stage.shipment_size for stage in plan.stages])
    with pytest.raises(invsc.InputError, match="plan_table"):
        invsc.solve_table(pd.DataFrame([row]), "integer-ratio")


def test_shared_limits_are_refused_and_claim_no_saving(run, text_file):
    flags = "plan", text_file(HEADERS + jam()), "--limit", "shipments=100"
    assert "--own-cycles" not in run(*flags).out
    assert run(*flags, "--own-cycles").status == 2


def test_a_large_file_is_judged_by_a_sample_and_says_so(text_file, monkeypatch):
    monkeypatch.setattr(own_cycles, "_WORK", 400)
    orders = 10 ** np.random.default_rng(1).uniform(1, 3.5, 400)
    path = text_file(HEADERS + "".join(jam(f"jam{n}", round(a)) for n, a in enumerate(orders)))
    common, own = plan_file(path), plan_file(path, own_cycles=True)
    (line,) = common.advice.beyond_the_proof
    share, sampled = re.search(r"about (\d+)%, judging by (\d+) of 400", line).groups()
    assert int(sampled) <= 100
    actual = 1 - own.portfolio.total_cost / common.portfolio.total_cost
    assert int(share) / 100 == pytest.approx(actual, abs=0.04)


def test_a_product_that_is_drawn_several_times_counts_as_often(text_file, monkeypatch):
    """One product has most of the cost, and so stands for most of the sample."""
    monkeypatch.setattr(own_cycles, "_WORK", 1)
    small = "".join(jam(f"jam{n}", labels=5, holding=1) for n in range(60))
    path = text_file(HEADERS + jam("large").replace("000,", "000e4,") + small)
    common, own = plan_file(path), plan_file(path, own_cycles=True)
    share = re.search(r"about (\d+)%", common.advice.beyond_the_proof[0])[1]
    actual = 1 - own.portfolio.total_cost / common.portfolio.total_cost
    assert (actual > 0.2, int(share) / 100) == (True, pytest.approx(actual, abs=0.02))


def test_the_scope_leaves_out_one_shipment_for_several_runs(run, text_file):
    """A load of 750 that serves five runs of 150 is cheaper than the proven plan."""
    path = text_file(HEADERS + "x,first,1000,5000,50,300,1,,\nx,second,,2000,50,,10,,\n")
    first_stock = 750 * 0.2 / 2 + 150 * (4 + 0.5) / 2  # while it is made, and then while it waits
    rival = 1000 / 750 * 350 + 1000 / 150 * 50 + first_stock + 10 * 150 * 0.5 / 2
    total, scope, *_ = run("plan", path, "--own-cycles").out.splitlines()
    assert rival < float(total.split()[-1].replace(",", ""))
    assert "(but not its shipments) may serve several runs" in scope


def test_roundys_bound_follows_the_total_of_a_store(run, text_file):
    alone = run("plan", text_file(HEADERS + DEPOT), "--own-cycles").out.splitlines()[2]
    mixed = run("plan", text_file(HEADERS + DEPOT + jam()), "--own-cycles").out.splitlines()[2]
    assert all("3,954.68" in line for line in (alone, mixed))
    assert (alone.startswith("No policy"), mixed.startswith("For 1 of")) == (True, True)


def test_the_simulator_accepts_the_printed_timetable(run, text_file):
    path = text_file(HEADERS + DEPOT + jam())
    printed = json.loads(run("plan", path, "--own-cycles", "--timetable", "--format", "json").out)
    for chain, record in zip(invsc.read_chains(path), printed["plans"], strict=True):
        events = [invsc.Event(**event) for event in record["timetable"]]
        curves = replay(chain, invsc.solve(chain, "integer-ratio"), events)
        assert sum(curve.cost for curve in curves) == pytest.approx(record["total_cost"])
    assert [stage["cycles"] for stage in printed["plans"][1]["stages"]] == [1, 12, 1]


@pytest.mark.parametrize("keywords", [{"own_cycles": True}, {"model": "integer-ratio"}])
def test_a_frame_says_how_often_each_stage_acts(text_file, keywords):
    frame = pd.read_csv(text_file(HEADERS + jam())).dropna(axis=1, how="all")
    table = invsc.plan_table(frame, **keywords)
    assert table["cycles"].tolist() == [1, 12, 1]
    assert table["own_cycle_days"][1] == pytest.approx(365 * table["shipment_size"][1] / 5000)
    with pytest.warns(UserWarning, match="own-cycles"):
        assert "cycles" not in invsc.plan_table(frame)


def test_the_report_draws_own_cycles(run, text_file, tmp_path):
    page = tmp_path / "plan.html"
    assert run("plan", text_file(HEADERS + jam()), "--own-cycles", "--output", page).status == 0
    assert "repeats every 634.8 days" in page.read_text("utf-8")
