"""The README's figures, picture, examples and links agree with the code."""

import doctest
import json
import re

import invsc
from invsc.audit import arithmetic, table2_chain
from invsc.audit.published import printed_table
from invsc.solvers import best_levels, run_heuristic
from tests.book.pages import ROOT
from tests.book.readme_picture import PICTURE, front_page_picture

README = ROOT / "README.md"
TEXT = " ".join(README.read_text(encoding="utf-8").split())


def test_the_findings():
    chain = table2_chain()
    plan = invsc.solve(chain, method="heuristic")
    shipments = [stage.shipments for stage in plan.stages]
    least = invsc.solve(chain, "textbook").total_cost

    def corrected(plan):
        levels = [stage.backorders for stage in plan.stages]
        return invsc.evaluate(chain, plan.lot_size, shipments, levels, model="textbook").total_cost

    levels = best_levels(chain, plan.lot_size, shipments, "textbook")
    best = invsc.evaluate(chain, plan.lot_size, shipments, levels, model="textbook").total_cost
    as_printed = corrected(run_heuristic(chain, b_f="final").plan)
    assert f"its method {1 - plan.total_cost / corrected(plan):.0%} too low" in TEXT
    assert f"costs {corrected(plan) / least - 1:.1%} more than the optimum" in TEXT
    assert f"best backorder levels it costs {best / least - 1:.2%} more" in TEXT
    assert f"as printed it costs {as_printed / least - 1:.1%} more" in TEXT
    assert f"prints a lot of {int(printed_table(3)[0]['Q']):,} " in TEXT
    assert f"its method gives {plan.lot_size:,.0f}." in TEXT
    assert f"accuracy of {printed_table(4)[-1]['percent']}%" in TEXT
    problems = arithmetic()
    assert f"beats in {(problems['signed'] < 0).sum()} of {len(problems)} problems" in TEXT


def test_the_picture_is_that_of_the_front_page():
    assert PICTURE.read_text(encoding="utf-8") == front_page_picture()


def test_the_speed_is_that_of_the_recorded_benchmark():
    stated = re.search(r"at least (\d+) times as fast as SCIP.*?at least (\d+) times", TEXT)
    record = json.loads((ROOT / "benchmarks/results.json").read_text(encoding="utf-8"))
    races = {t["model"]: t["figure"] for t in record["targets"] if "three-stage" in t["work"]}
    assert races["physical"] >= int(stated[1])
    assert races["paper"] >= int(stated[2])


def test_the_commands_run_as_shown(run, monkeypatch):
    monkeypatch.chdir(ROOT)
    commands = re.findall(r"^invsc ([^#\n]+)", README.read_text(encoding="utf-8"), re.M)
    assert commands
    for command in commands:
        assert "proven optimal" in run(*command.split()).out


def test_the_example_runs_as_shown():
    result = doctest.testfile(str(README), module_relative=False, encoding="utf-8")
    assert result.attempted > 0
    assert result.failed == 0


def test_every_file_that_it_names_exists():
    named = re.findall(r"\]\((?!https:)([^)]+)\)", TEXT) + re.findall(r"data/examples/\S+", TEXT)
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []
