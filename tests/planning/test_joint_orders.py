"""Items that share an order, against a search of all multiples and a simulation of their levels."""

import itertools
import json
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

import invsc
from invsc.planning import plan_file
from tests.planning.printed import csv_rows, figure, instructions
from tests.planning.test_top_ups import ORDERS, share_in_time

HEAD = "Supplier,Item,Annual demand,Joint order cost,Line cost,Annual holding cost,Lead time (days)"
ACME = """Acme,bolts,24000,200,15,0.3,10
Acme,nuts,20000,200,15,0.1,10
Acme,washers,3000,200,15,0.05,10
Acme,anchors,600,200,25,0.8,10"""
DEMANDS, LINES = np.array([24000, 20000, 3000, 600]), np.array([15, 15, 15, 25])
HOLDING = np.array([0.3, 0.1, 0.05, 0.8])


def cheapest(shared, lines, demands, holding, most=6, minimums=0):
    """The cost, multiples and quantities of the best plan with some item in every order."""
    options = []
    for multiples in map(np.array, itertools.product(range(1, most + 1), repeat=len(lines))):
        if multiples.min() == 1:
            fees, held = shared + (lines / multiples).sum(), holding @ (demands * multiples) / 2
            cycle = max(np.sqrt(fees / held), np.max(minimums / (demands * multiples)))
            quantities = (demands * multiples * cycle).tolist()
            options.append((fees / cycle + held * cycle, multiples.tolist(), quantities))
    return min(options)


def with_column(name, *cells):
    rows = itertools.zip_longest(ACME.splitlines(), cells, fillvalue="")
    return "\n".join([f"{HEAD},{name}", *(f"{row},{cell}" for row, cell in rows)])


def column(rows, key):
    return [float(row[key]) for row in rows]


@pytest.mark.parametrize("seed", range(8))
def test_two_suppliers_items_get_the_best_multiples_in_their_own_rows(run, text_file, seed):
    rng = np.random.default_rng(seed)
    demands, holding = rng.integers(800, 9000, 6), rng.uniform(0.3, 3, 6).round(2)
    lines, shared = rng.integers(0, 60, 6), {"A": 40, "B": 150}
    rows = [
        f"{supplier},item {n},{demands[n]},{shared[supplier]},{lines[n]},{holding[n]},5"
        for n, supplier in enumerate("ABABAB")
    ]
    found = csv_rows(run, text_file("\n".join([HEAD, *rows])))
    assert [row["supplier"] for row in found] == list("ABABAB")
    for first, cost in enumerate(shared.values()):
        own = slice(first, None, 2)
        total, multiples, quantities = cheapest(cost, lines[own], demands[own], holding[own])
        assert sum(column(found[own], "total_cost")) == pytest.approx(total)
        assert column(found[own], "joins_every") == multiples
        assert column(found[own], "lot_size") == pytest.approx(quantities)


def test_every_output_has_the_same_plan(run, text_file, tmp_path):
    path = text_file(f"{HEAD}\n{ACME}")
    total, multiples, quantities = cheapest(200, LINES, DEMANDS, HOLDING)
    for command in ("plan", "plan --own-cycles", "solve --model physical"):
        result = json.loads(run(*command.split(), path, "--format", "json").out)
        assert (result["total_cost"], result["proven_optimal"]) == (pytest.approx(total), True)
        assert [plan["joins_every"] for plan in result["plans"]] == multiples
    table = invsc.plan_table(pd.read_csv(path))
    assert table["lot_size"].tolist() == pytest.approx(quantities)
    when = instructions(run, path)[-1]["when"]
    assert when.endswith("with every 2nd order from Acme")
    for name in ("plan.xlsx", "plan.html"):
        assert run("plan", path, "--output", tmp_path / name).status == 0
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "plan.xlsx").active for cell in row]
    assert when in [cell.value for cell in cells]
    assert when in (tmp_path / "plan.html").read_text("utf-8")


def test_the_timetable_has_each_order_until_all_items_meet_again(run, text_file):
    events = csv_rows(run, text_file(f"{HEAD}\n{ACME}"), "--timetable")
    cycle = 365 * cheapest(200, LINES, DEMANDS, HOLDING)[2][0] / DEMANDS[0]
    for item, days in {"nuts": [0, 10, cycle, cycle + 10], "washers": [0, 10]}.items():
        assert column([e for e in events if e["product"] == item], "day") == pytest.approx(days)


def test_the_printed_levels_reach_their_service_level(run, text_file):
    deviations = 20, 30, 4, 1
    path = text_file(with_column("Std dev of daily demand", *deviations))
    flags = "--set", "service_level=90%"
    interval = figure("from Acme every # days", run("plan", path, *flags).out)
    rng, journey = np.random.default_rng(1), np.full(2 * ORDERS, 10)
    for row, demand, sd in zip(instructions(run, path, *flags), DEMANDS, deviations, strict=True):
        reached = share_in_time(rng, row, interval, demand / 365, sd, journey)
        assert reached == pytest.approx(0.9, abs=0.015)


def test_a_minimum_is_kept(run, text_file):
    rows = csv_rows(run, text_file(with_column("MOQ", "", "", 2500)))
    total, _, quantities = cheapest(200, LINES, DEMANDS, HOLDING, 4, np.array([0, 0, 2500, 0]))
    assert sum(column(rows, "total_cost")) == pytest.approx(total)
    assert column(rows, "lot_size") == pytest.approx(quantities)


def test_without_line_costs_or_suppliers_all_items_join_every_order(run, text_file):
    path = text_file(
        "Item,Annual demand,Joint order cost,Annual holding cost\na,900,50,2\nb,100,50,7"
    )
    assert f"{(2 * 50 * (900 * 2 + 100 * 7)) ** 0.5:,.2f}" in run("plan", path).out.splitlines()[0]


def test_under_a_limit_every_item_joins_every_order(text_file):
    rows = with_column("Space", 1, 1, 2, 5) + "\n,rivets,1000,,30,1,5,0"
    solution = plan_file(text_file(rows), {"space": 5300})  # a tenth of a year's demand
    assert solution.plans.lot_size[:4] == pytest.approx(DEMANDS / 10)
    by_hand = 10 * (200 + LINES.sum()) + HOLDING @ DEMANDS / 20 + (2 * 1000 * 30) ** 0.5
    assert solution.portfolio.total_cost == pytest.approx(by_hand)
    assert solution.plans.total_cost.sum() == pytest.approx(by_hand)


def test_an_item_with_no_partner_pays_its_joint_cost_alone(run, text_file):
    rows = "Bolt Co,studs,1000,80,20,2,5\n,pins,1000,30,20,4,5\n,clips,1000,,50,1,5"
    found = csv_rows(run, text_file(f"{HEAD}\n{ACME}\n{rows}"))[4:]
    assert column(found, "lot_size") == pytest.approx([1e5**0.5, 25000**0.5, 1e5**0.5])
    assert {row["joins_every"] for row in found} == {""}


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        (f"{HEAD}\n{ACME}".replace("600,200", "600,150"), "cost of anchors is lower"),
        (f"{HEAD}\n{ACME}".replace("0.8,10", "0.8,3"), "lead time of anchors is shorter"),
        (f"{HEAD}\n{ACME}".replace("Acme,nuts", ",nuts"), "No supplier is named for nuts"),
        (with_column("Pack size", "", 500), "nuts is not in whole packs"),
        (with_column("Annual production rate", "", 90000), "cost of nuts is left out"),
        (with_column("Current lot", 5000), "No saving is shown for bolts"),
    ],
)
def test_what_cannot_be_shared_is_said_and_not_refused(run, text_file, sheet, words):
    status, out, _ = run("plan", text_file(sheet))
    assert (status, words in " ".join(out.split())) == (0, True)


@pytest.mark.parametrize("flags", [[], ["--limit", "shipments=900"]])
def test_rules_that_fit_no_shared_order_leave_each_item_alone(run, text_file, flags):
    head = "Item,Annual demand,Joint order cost,Line cost,Annual holding cost,Min lot,Max lot"
    path = text_file(f"{head}\na,1000,50,5,1,200,200\nb,1000,50,5,1,300,300")
    out = " ".join(run("plan", path, *flags).out.split())
    assert "Each is ordered alone" in out
    assert figure("a year: #", out) == pytest.approx(55 * (5 + 10 / 3) + 250, abs=0.005)


def test_a_yearly_total_is_not_taken_for_the_cost_of_one_order(run, text_file):
    path = text_file(f"{HEAD}\n{ACME}".replace("Joint order cost", "Joint order cost per year"))
    _, out, err = run("plan", path)
    assert ("shared by" in out, "column D" in err) == (False, True)


@pytest.mark.filterwarnings("error")
def test_an_empty_column_of_suppliers_and_an_idle_item_change_nothing(run, text_file):
    out = run("plan", text_file(f"{HEAD}\n{ACME.replace('Acme', '')}\n,idle,0,200,,1,10")).out
    assert figure("a year: #", out) == round(cheapest(200, LINES, DEMANDS, HOLDING)[0], 2)


def test_a_sheets_own_lot_is_no_check_on_a_shared_order(run, text_file):
    assert "Warning" not in run("plan", text_file(with_column("EOQ", 1549, 2449, 1342, 194))).out


@pytest.mark.parametrize(
    ("headers", "flags"),
    [
        ("Vendor code,SKU,Annual usage,Major ordering cost,Minor ordering cost", []),
        ("supplier,product,annual demand,joint_order_cost,order_cost", []),
        (
            "Lorry,Item,Annual demand,Freight,Line cost",
            ["Lorry=supplier", "Freight=joint_order_cost"],
        ),
    ],
)
def test_other_headers_and_a_numbered_supplier_are_read(run, text_file, headers, flags):
    sheet = f"{headers},Annual holding cost,Lead time (days)\n{ACME.replace('Acme', '4711')}"
    rows = csv_rows(run, text_file(sheet), *(f"--column={flag}" for flag in flags))
    assert [row["supplier"] for row in rows] == ["4711"] * 4
    assert column(rows, "lot_size") == pytest.approx(cheapest(200, LINES, DEMANDS, HOLDING)[2])


def test_a_use_that_leaves_the_joint_cost_out_says_so(run, text_file):
    path = text_file(f"{HEAD}\n{ACME}")
    assert re.search("only by invsc plan: .*'Joint order cost'", run("solve", path).err)
    with pytest.warns(UserWarning, match="leave out 'Joint order cost'"):
        assert len(invsc.read_chains(path)) == 4


def test_without_a_joint_cost_a_supplier_is_only_text(run, text_file):
    path = text_file(
        "Supplier,Item,Annual demand,Order cost,Annual holding cost\nA,x,900,8,1\nA,y,1,8,1"
    )
    assert "supplier" not in csv_rows(run, path)[0]
    assert list(plan_file(path).source.descriptions["Supplier"]) == ["A", "A"]


@pytest.mark.parametrize("header", ["Review period (days)", "Lead time std dev (days)"])
def test_what_delays_one_item_of_an_order_delays_all(text_file, header):
    def levels(*cells):
        settings = {"service_level": "90%", "demand_sd": "4 per day"}
        path = text_file(with_column(header, *cells))
        return plan_file(path, settings=settings).advice.top_up_levels.tolist()

    assert levels(4) == levels(4, 4, 4, 4)
    assert np.greater(levels(4), levels(0, 0, 0, 0)).all()


def test_an_item_with_no_demand_sets_no_joint_cost(text_file):
    path = text_file(f"{HEAD}\n{ACME}\nAcme,obsolete,0,900,15,1,10")
    least, *_ = cheapest(200, LINES, DEMANDS, HOLDING)
    assert plan_file(path).portfolio.total_cost == pytest.approx(least)


@pytest.mark.parametrize(("days", "is_warned"), [(79, False), (81, True)])
def test_reviews_that_are_rarer_than_the_orders_get_a_warning(text_file, days, is_warned):
    _, _, quantities = cheapest(200, LINES, DEMANDS, HOLDING)
    assert 79 < 365 * quantities[0] / DEMANDS[0] < 81
    alone = "Annual demand,Order cost,Annual H,Lead time (days)\n365,640,73,10"  # a lot of 80
    for text in (f"{HEAD}\n{ACME}", alone):
        advice = plan_file(text_file(text), settings={"review_period": f"{days} days"}).advice
        assert any("reviewed less often" in each for each in advice.warnings) == is_warned
