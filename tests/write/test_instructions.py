"""The row for each stage says what the timetable does, in the terminal, a workbook and a report."""

import csv
import io
import os
import subprocess
import sys

import numpy as np
import openpyxl
import pytest

import invsc
from benchmarks.instances import SHAPES, shaped_chain
from invsc.audit import table2_chain
from invsc.model import layout
from invsc.model.columns import ChainColumns, PlanColumns
from invsc.model.timing import head_starts
from invsc.resources import resource
from tests.planning.printed import figure, instructions, with_lead_times

HEAD = "Stage,Annual demand,Annual production rate,Setup cost,Shipment cost,Annual holding cost,"
HEAD += "Lead time (days),Demand share\n"
BRACKETS = f"""{HEAD}steel,50000,,,150,6,21,
stamping,50000,400000,1200,40,1.2,,
paint,50000,,,300,0.02,9,
coating,50000,120000,250,,1.8,5,
north,50000,,,90,2.2,4,0.7
south,50000,,,20,1.1,,0.3"""


@pytest.mark.parametrize("model", ["physical", "integer-ratio"])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_head_start_is_that_of_the_timetable(shape, model):
    rng = np.random.default_rng(3)
    chain = with_lead_times(shaped_chain(rng, shape), rng)
    plan = invsc.solve(chain, model)
    ahead = head_starts(ChainColumns.of([chain] * 2), PlanColumns.of([plan] * 2, model))
    first = {}
    for event in invsc.timetable(chain, plan):
        first.setdefault((event.stage, event.action), event.time * chain.demand / plan.lot_size)
    for place, (stage, receivers) in enumerate(
        zip(chain.stages, layout(chain).receivers, strict=True)
    ):
        if stage.produces and receivers:
            taker = chain.stages[receivers[0]]
            wanted = first[taker.name, "start" if taker.produces else "order"]
            assert ahead[place] == pytest.approx(wanted - first[stage.name, "start"], abs=1e-9)
        elif not stage.produces:
            assert ahead[place] == 0


def test_a_first_load_to_customers_may_be_due_before_it_is_made(run):
    """On Table 2 the last of the distributor's seven loads is on time."""
    chain, plan = table2_chain(), invsc.solve(table2_chain(), "physical")
    start, *_, last = (e.time for e in invsc.timetable(chain, plan) if e.stage == "distributor")
    due = last - 6 / 7 * plan.lot_size / chain.demand
    when = instructions(run, resource("data/table2.csv"))[-1]["when"]
    ahead = figure("# periods before", when) or -figure("# periods after", when)
    assert ahead == pytest.approx(due - start, abs=1e-4)


@pytest.mark.parametrize("flags", [[], ["--own-cycles"]], ids=["one lot", "own cycles"])
def test_the_rows_say_what_the_timetable_does(run, text_file, flags):
    path = text_file(BRACKETS)
    rows = {row["stage"]: row for row in instructions(run, path, *flags)}
    days, sizes = {}, {}
    timetable = run("plan", path, *flags, "--timetable", "--format", "csv").out
    for event in csv.DictReader(io.StringIO(timetable)):
        days.setdefault((event["stage"], event["action"]), []).append(float(event["day"]))
        sizes[event["stage"], event["action"]] = float(event["quantity"])
    for key, then in [
        (("steel", "order"), ("stamping", "start")),
        (("stamping", "start"), ("coating", "start")),
        (("paint", "order"), ("coating", "start")),
        (("coating", "start"), ("north", "order")),
    ]:
        row = rows[key[0]]
        assert figure("#", row["quantity"]) == pytest.approx(sizes[key], abs=0.005)
        assert then[0] in row["when"]
        ahead = days[then][0] - days[key][0]
        assert figure("# days before", row["when"]) == pytest.approx(ahead, abs=0.05)
    for key in [("steel", "order"), ("north", "order"), ("south", "receive")]:
        apart = days[key][1] - days[key][0]
        assert figure("# days", rows[key[0]]["how often"]) == pytest.approx(apart, abs=0.05)
    runs, paints = len(days["coating", "start"]), len(days["paint", "order"])
    assert figure("every #", rows["paint"]["when"], 1) == runs / paints
    assert figure("every #", rows["coating"]["when"]) == len(days["north", "order"]) / runs
    loads = figure("loads of #", rows["stamping"]["when"])
    assert loads == pytest.approx(sizes["stamping", "ship"], abs=0.005)


@pytest.mark.parametrize(
    ("shipment", "shortage", "words"),
    [
        ("", "", "start as stock runs out"),
        ("", 2, "start when 212.13 are owed"),  # half the swing of an EPQ of 565.69
        (500, "", "start 143.7 days before the lot is due"),  # the time to make 1,574.80
    ],
)
def test_a_last_producer_starts_for_its_customers(run, text_file, shipment, shortage, words):
    head = "Product,Stage,Annual demand,Annual production rate,Setup cost,Shipment cost,H,"
    rows = f"a,works,1000,4000,120,{shipment},2,{shortage}\nb,x,1,,,1,1,\nb,y,1,,,1,2,"
    works = instructions(run, text_file(f"{head}Shortage cost\n{rows}"))[0]
    assert works["when"] == words


def test_the_flow_that_was_read_is_shown(run, text_file):
    path = text_file(BRACKETS)
    flow = "(steel → stamping) + paint → coating → north, south"
    assert f"\n{flow}\n" in run("plan", path).out
    assert flow in run("plan", path, "--format", "csv").err
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    plain = subprocess.check_output([sys.executable, "-m", "invsc", "plan", path], env=environment)
    assert flow.replace("→", "->").encode() in plain


def test_a_workbook_and_a_report_show_the_warning_with_the_plan(run, text_file, tmp_path):
    path = text_file(BRACKETS)
    when = instructions(run, path)[0]["when"]
    for name in ("plan.xlsx", "plan.html"):
        assert run("plan", path, "--output", tmp_path / name).status == 0
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["plans", "stages", "summary", "read"]
    opening = " ".join(str(cell) for row in book.active.values for cell in row)
    for text in (opening, (tmp_path / "plan.html").read_text("utf-8")):
        places = [text.index(words) for words in ("Total cost", "cheaper to keep", "→", when)]
        assert places == sorted(places)


def test_a_flag_is_never_broken_across_lines(run, text_file):
    head = "Item,Annual demand,Order cost,Annual holding cost,Safety stock"
    for length in range(1, 70, 6):
        out = run("plan", text_file(f"{head}\n{'x' * length},2000,40,1,75")).out
        assert '--set "lead_time=10 days"' in out
