"""`invsc plan` answers a planner's questions in every format. Expected values are by hand."""

import csv
import io
import json
import math
import re
import sys
from itertools import chain

import openpyxl
import pytest

from invsc.model.cost_models import cost_model
from invsc.planning import example_file, plan_file, timetables
from invsc.resources import resource

HEAD, HINGE = "Item,Annual demand,Ordering cost,Holding cost", "hinge,4800,35,2.4"
EOQ = math.sqrt(2 * 4800 * 35 / 2.4)
ORDERS = "order", "receive"


def cost_of(lot):
    return 4800 * 35 / lot + 2.4 * lot / 2


@pytest.fixture
def hinge(text_file):
    """The file of one bought item, with more columns."""

    def write(**columns):
        headers = "".join(f",{name.replace('_', ' ')}" for name in columns)
        return text_file(f"{HEAD}{headers}\n{','.join([HINGE, *map(str, columns.values())])}\n")

    return write


@pytest.fixture
def rows(run):
    def read(*arguments):
        status, out, err = run("plan", *arguments, "--format", "csv")
        assert status == 0, err
        return list(csv.DictReader(io.StringIO(out)))

    return read


def test_a_plain_sheet_gets_a_plain_answer(run, hinge):
    plan, read = run("plan", hinge()).out.split("What was read")
    assert re.search(r"Annual demand +demand +4,800 +units (a|per) year", read)
    assert re.search(r"hinge +374\.17 +12\.83 +28\.5\n", plan)
    assert re.search(r"ordering +holding +total\n.*\nhinge +449\.00 +449\.00 +898\.00\n", plan)
    assert plan.startswith("Total cost a year: 898.00 (proven optimal)")
    assert not re.search("stage|ship|backorder|reorder|period", plan)


def test_costs_have_the_users_words(run, text_file):
    path = text_file("SKU,D,Ordering cost,Carrying cost,Backorder cost\nx,4800,35,2.4,9")
    assert re.search("ordering +carrying +backorder +total", run("plan", path).out)


def test_a_lead_time_gives_a_reorder_point_and_an_order(run, hinge):
    arguments = "plan", hinge(**{"Lead time (days)": 10}), "--timetable"
    (plan,) = json.loads(run(*arguments, "--format", "json").out)["plans"]
    assert plan["stages"][0]["reorder_point"] == pytest.approx(4800 * 10 / 365)
    assert (plan["cycle"], plan["cycle_days"]) == pytest.approx((EOQ / 4800, 365 * EOQ / 4800))
    assert plan["timetable"] == [
        pytest.approx({"time": days / 365, "stage": "purchase", "action": action, "quantity": EOQ})
        for days, action in zip((0, 10), ORDERS, strict=True)
    ]
    out = " ".join(run(*arguments).out.split())
    assert ("no safety stock" in out, "stage" in out) == (True, False)


def test_an_unknown_period_gives_the_plan_and_its_cure(run, text_file, rows):
    path = text_file(f"Item,Demand,Ordering cost,Holding cost,Lead time (days)\n{HINGE},10")
    _, out, err = run("plan", path, "--format", "json")
    (plan,) = json.loads(out)["plans"]
    assert (plan["cycle_days"], plan["stages"][0]["reorder_point"]) == (None, None)
    assert plan["lot_size"] == pytest.approx(EOQ)
    (row,) = rows(path, *re.search(r"--set period=\w+", err)[0].split())
    assert float(row["reorder_point"]) == pytest.approx(4800 * 10 / 365)


def test_a_monthly_sheet_counts_orders_by_the_year(run, text_file, rows):
    path = text_file("Monthly demand,Ordering cost,Holding cost per month\n400,35,0.2")
    (row,) = rows(path)
    assert float(row["orders_per_year"]) == pytest.approx(4800 / EOQ)
    assert re.search(r"a month: 74\.83|a year: 898\.00", run("plan", path).out)


def test_a_current_lot_gives_the_saving(run, hinge, rows):
    path = hinge(Current_order_quantity=1200)
    assert "costs 1,580.00 a year, so the plan saves 682.00 (43.2%)" in run("plan", path).out
    assert float(rows(path)[0]["saving"]) == pytest.approx(cost_of(1200) - cost_of(EOQ))


def test_a_current_lot_that_breaks_a_rule_is_not_called_a_saving(run, hinge):
    out = run("plan", hinge(Current_order_quantity=400, MOQ=600)).out
    assert "costs 900.00 a year, 100.00 less than the plan" in out
    assert "The current lot of hinge breaks a rule" in out


@pytest.mark.parametrize(("limit", "breaks"), [(799, True), (800, False)])
def test_current_lots_that_break_a_limit_are_called_so(run, hinge, limit, breaks):
    out = run("plan", hinge(Current_lot=400, space=2), "--limit", f"space={limit}").out
    assert ("break the limit on space: they need 800.00" in out) == breaks


def test_a_refusal_under_limits_has_the_users_header(run, hinge):
    status, _, err = run("plan", hinge(Order_multiple=144), "--limit", "shipments=2")
    assert (status, "'Order multiple' cannot be kept" in err) == (2, True)


@pytest.mark.parametrize(
    ("rules", "lot", "binding"),
    [
        ({"MOQ": 600}, 600, "MOQ"),
        ({"MOQ": 300}, EOQ, ""),
        ({"Maximum_order": 300}, 300, "Maximum order"),
        ({"MOQ": 300, "Pack_size": 144}, 432, "Pack size"),
        ({"MOQ": 600, "Pack_size": 144}, 720, "MOQ, Pack size"),
        ({"Maximum_order": 400, "Pack_size": 144}, 288, "Maximum order, Pack size"),
    ],
)
def test_the_rule_that_binds_is_named(hinge, rows, rules, lot, binding):
    (row,) = rows(hinge(**rules))
    assert (float(row["lot_size"]), row.get("binding_rule", "")) == (pytest.approx(lot), binding)
    assert float(row["total_cost"]) == pytest.approx(cost_of(lot))


def test_a_shared_limit_is_not_taken_for_a_rule(hinge, rows):
    (row,) = rows(hinge(MOQ=100, space=1), "--limit", "space=200")
    assert (float(row["lot_size"]), row.get("binding_rule", "")) == (pytest.approx(200), "")


def test_json_is_that_of_solve_with_more_keys(run):
    arguments = example_file("long.csv"), "--format", "json"
    planned = json.loads(run("plan", *arguments, "--timetable").out)
    for plan in planned["plans"]:
        for key in ("cycle", "cycle_days", "current_cost", "timetable"):
            del plan[key]
        for stage in plan["stages"]:
            del stage["cycles"], stage["reorder_point"], stage["safety_stock"], stage["reorder_at"]
            del stage["order_up_to"]
    assert planned == json.loads(run("solve", *arguments, "--model", "physical").out)


def test_the_timetable_is_in_every_format(run, rows, tmp_path):
    arguments = example_file("long.csv"), "--timetable"
    plans = json.loads(run("plan", *arguments, "--format", "json").out)["plans"]
    events = [(p["name"], e["stage"], e["action"]) for p in plans for e in p["timetable"]]
    assert [(row["product"], row["stage"], row["action"]) for row in rows(*arguments)] == events
    printed = run("plan", *arguments).out.partition("Timetable")[2].partition("\n\n")[0]
    assert re.findall(r"^(\w+) +[\d.]+  (\w[\w ]*?)  +(\w+) ", printed, re.M) == events
    run("plan", *arguments, "--output", tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["timetable"]
    assert [(row[0], *row[2:4]) for row in sheet.values][1:] == events


def test_a_workbook_opens_on_the_plan(run, hinge, tmp_path):
    run("plan", hinge(Weight=3), "--output", tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["plans", "summary", "read"]
    headings, plan = book["plans"].rows
    cells = {heading.value: cell for heading, cell in zip(headings, plan, strict=True)}
    assert cells["order quantity"].value == pytest.approx(EOQ, rel=1e-12)
    assert cells["total cost a year"].number_format == "#,##0.00"
    assert book["plans"].sheet_properties.pageSetUpPr.fitToPage
    assert book.active.title == "plans"
    total, *others = (row[0] or "" for row in book["summary"].values)
    assert ("898.00" in total, "Weight" in "".join(others)) == (True, True)
    assert ("Annual demand", "demand", "4,800") in [row[:3] for row in book["read"].values]


def test_a_long_plan_gives_the_total_and_the_costliest_first(run, text_file, tmp_path):
    demands = [100 + 37 * n % 500 for n in range(500)]
    path = text_file(HEAD + "".join(f"\nd{demand},{demand},35,2.4" for demand in demands))
    out = run("plan", path).out
    total = sum(math.sqrt(2 * demand * 35 * 2.4) for demand in demands)
    assert f"{total:,.2f}" in out.splitlines()[0]
    assert re.findall(r"^d(\d+) ", out, re.M) == [str(599 - n) for n in range(20)]
    assert "--format table" in " ".join(out.split())
    run("plan", path, "--output", tmp_path / "plan.txt")
    saved = (tmp_path / "plan.txt").read_text("utf-8")
    for whole in (run("plan", path, "--format", "table").out, saved):
        assert len(set(re.findall(r"^d\d+ ", whole, re.M))) == 500


def test_a_long_plan_keeps_each_product_with_its_stages_and_events(run, text_file):
    rows = "".join(f"\np{n},depot{n},{n},200,1\np{n},shop{n},{n},20,4" for n in range(1, 41))
    path = text_file(f"Product,Stage,Annual demand,Ordering cost,Holding cost{rows}")
    _, stages, events = re.split("What to do|Timetable", run("plan", path, "--timetable").out)
    costliest = [str(n) for n in range(40, 30, -1)]
    assert re.findall(r"^p(\d+) +depot\1 .*\n +shop\1 ", stages, re.M) == costliest
    assert re.findall(r"^p(\d+) +[\d.]+ +depot\1 ", events, re.M) == costliest


@pytest.mark.parametrize(("products", "form"), [(6, "json"), (6, "xlsx"), (7, "csv")])
def test_too_large_a_timetable_is_refused_before_it_is_made(
    run, text_file, tmp_path, monkeypatch, products, form
):
    monkeypatch.delattr(timetables, "timetable_of")
    rows = "".join(f"\np{n},depot,1200,200,1\np{n},shop,1200,1e-9,4" for n in range(products))
    path = text_file(f"Product,Stage,Annual demand,Ordering cost,Holding cost{rows}")
    status, _, err = run("plan", path, "--timetable", "--output", tmp_path / f"plan.{form}")
    assert (status, "drop --timetable" in err, "as CSV" in err) == (2, True, form != "csv")


def test_a_multiple_of_a_fractional_pack_is_written_as_it_would_be_typed(run, text_file, rows):
    path = text_file(f"{HEAD},Order multiple\nmix,9000,90,0.4,362.15")
    assert rows(path)[0]["lot_size"] == rows(path, "--timetable")[0]["quantity"] == "2172.9"
    (plan,) = json.loads(run("plan", path, "--format", "json").out)["plans"]
    assert plan["lot_size"] == plan["stages"][0]["shipment_size"] == 2172.9


def test_people_see_the_most_that_is_owed_and_programs_the_released_level(run, rows):
    """On Table 2 one shipment of Q/7 is owed at a time, and it is 119.40/D late."""
    table2 = resource("data/table2.csv")
    for out in (run("plan", table2).out, run("solve", "--model", "physical").out):
        assert ("199.01" in out, "119.4" in out) == (True, False)
    assert float(rows(table2)[0]["b_f"]) == pytest.approx(119.40, abs=0.01)
    (plan,) = json.loads(run("plan", table2, "--format", "json").out)["plans"]
    last = plan["stages"][-1]
    assert (last["backorders"], last["most_owed"]) == pytest.approx((119.40, 199.01), abs=0.01)


def test_the_total_of_a_chain_says_what_the_proof_covers(run, hinge, monkeypatch):
    covers = cost_model("physical").covers
    assert covers in run("plan", example_file("long.csv")).out.splitlines()[1]
    assert covers in run("solve", "--model", "physical").out
    assert covers not in run("plan", hinge()).out
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    wrapped = run("plan", example_file("long.csv")).out.partition("\n\n")[0]
    assert max(map(len, wrapped.splitlines())) <= 80


def test_an_assumption_follows_the_total(run, text_file):
    path = text_file("Annual demand,Ordering cost,Annual holding cost\n4800,35,2.4\n900,35,2.4")
    (assumption,) = plan_file(path).source.assumptions
    assert assumption in run("plan", path).out.splitlines()[1]
    assert assumption in run("solve", path).err


@pytest.mark.parametrize("form", ["xlsx", "html"])
def test_descriptions_stay_with_their_products_and_stages(run, text_file, tmp_path, form):
    head = "Product,Description,Stage,Location,Annual demand,Ordering cost,Holding cost"
    rows = "fan,desk model,depot,Leeds,600,1000,2\nfan,,shop,York,600,100,3"
    output = tmp_path / f"plan.{form}"
    run("plan", text_file(f"{head}\n{rows}"), "--output", output)
    if form == "html":
        text = " ".join(re.sub("<.*?>", " ", output.read_text("utf-8")).split())
    else:
        cells = (cell for sheet in openpyxl.load_workbook(output) for cell in chain(*sheet.values))
        text = " ".join(map(str, cells))
    assert all(words in text for words in ("fan desk model", "depot Leeds", "shop York"))


@pytest.mark.parametrize(("command", "marked"), [("plan", True), ("solve", False)])
def test_only_the_csv_file_of_plan_has_excels_mark(run, text_file, tmp_path, command, marked):
    run(command, text_file(f"{HEAD}\nécrou,1,1,1"), "--output", tmp_path / "plan.csv")
    written = (tmp_path / "plan.csv").read_text("utf-8")
    assert (written.startswith("\ufeff"), "écrou" in written) == (marked, True)


def test_a_producer_that_supplies_buyers_is_not_called_continuous(run, text_file):
    head = "stage,demand,production_rate,setup_cost,shipment_cost,holding_cost"
    path = text_file(f"{head}\nvendor,1000,3200,400,,4\nbuyer,1000,,,25,5")
    for out in (run("plan", path).out, run("solve", path, "--model", "physical").out):
        assert ("1,903.29" in out, "continuous" in out) == (True, False)


@pytest.mark.parametrize("form", ["txt", "csv", "json", "xlsx", "html"])
def test_products_without_demand_can_be_written(run, text_file, tmp_path, form):
    path = text_file(f"{HEAD},Lead time (days),MOQ,Current lot\nidle,0,35,2.4,3,5,9")
    assert run("plan", path, "--timetable", "--output", tmp_path / f"plan.{form}").status == 0
    assert not re.search(rb"\bnan\b", (tmp_path / f"plan.{form}").read_bytes())


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ("plan FILE --charts 2", "--output report.html"),
        ("plan FILE --format html", "--output plan.html"),
        ("plan FILE --set order_cost", "--set order_cost=35"),
        ("solve --range A1:B2", "Give FILE"),
        ("solve FILE --model physical --method heuristic", "Drop --method"),
    ],
)
def test_a_flag_that_cannot_apply_gets_a_cure(run, hinge, arguments, cure):
    status, out, err = run(*(hinge() if word == "FILE" else word for word in arguments.split()))
    assert (status, out, cure in err) == (2, "", True)
