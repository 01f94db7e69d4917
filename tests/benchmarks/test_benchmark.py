"""The benchmark runs on small problems and stops at a wrong answer. Nothing here is timed."""

import json
from dataclasses import replace

import numpy as np
import pytest

import invsc
from benchmarks import __main__ as benchmark
from benchmarks import races
from benchmarks.instances import chains_of, fan, table2_rows
from benchmarks.peers.audit import audit_sample
from benchmarks.peers.scip import scip_chain
from benchmarks.races import fastest
from benchmarks.sections import Sizes
from benchmarks.targets import TARGETS, verdicts

ROWS = table2_rows(np.random.default_rng(60), 50)
SMALL = Sizes(
    repeats=1,
    process_repeats=1,
    rows=20,
    most_rows=40,
    grid_rows=20,
    short_chains=2,
    short_practice=1,
    long_chains=1,
    long_practice=0,
    portfolios=1,
    products=150,
    fans=1,
    few_outlets=3,
    many_outlets=30,
)


@pytest.fixture(autouse=True)
def _short_races(monkeypatch):
    monkeypatch.setattr(races, "trial", lambda _, rival: dict.fromkeys(rival.formulations))
    monkeypatch.setattr(benchmark, "QUICK", SMALL)


def recorded(path, *sections):
    benchmark.main([*sections, "--quick", "--output", str(path)])
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.mark.slow
@pytest.mark.compat
def test_a_whole_run_gives_every_target_a_figure(tmp_path):
    record = recorded(tmp_path / "results.json")
    assert len(record["targets"]) == sum(len(target.goals) for target in TARGETS)
    assert all(0 <= target["figure"] < np.inf for target in record["targets"])
    memory = [target["figure"] for target in record["targets"] if "GB" in target["measure"]]
    assert 0.02 < min(memory) <= max(memory) < 1


@pytest.mark.slow
def test_a_section_joins_the_figures_on_record_unless_the_machine_differs(tmp_path, capsys):
    path = tmp_path / "results.json"
    first, second = recorded(path, "outlets"), recorded(path, "table")
    assert second["figures"]["outlets"] == first["figures"]["outlets"]
    assert {target["work"] for target in second["targets"]} == {"1,000 outlets", "100,000 chains"}
    second["machine"]["cores"] += 1
    path.write_text(json.dumps(second), encoding="utf-8")
    with pytest.raises(SystemExit):
        recorded(path, "table")
    assert "another machine" in capsys.readouterr().err
    assert json.loads(path.read_text(encoding="utf-8")) == second


def test_the_recorded_verdicts_follow_from_the_recorded_figures():
    record = json.loads(benchmark.RESULTS.read_text(encoding="utf-8"))
    assert record["targets"] == verdicts(record["figures"])
    assert len(record["targets"]) == sum(len(target.goals) for target in TARGETS)


@pytest.mark.parametrize(("model", "message"), [("paper", "grid"), ("physical", "brute force")])
def test_a_table_with_one_dear_row_stops_the_race(model, message):
    table = invsc.solve_table(ROWS, model)
    audit_sample(ROWS, table, model)
    table.loc[7, ["TC", "lower_bound"]] *= 1 + 1e-9
    with pytest.raises(AssertionError, match=message):
        audit_sample(ROWS, table, model)


@pytest.mark.slow
def test_a_plan_that_scip_beats_stops_the_race(monkeypatch):
    (chain,) = chains_of(ROWS[:1])
    verdict = scip_chain(chain, "paper")
    better = replace(verdict, cost=verdict.cost * 0.999)
    rival = races.RIVALS["paper"]._replace(formulations={"only": lambda chain: better})
    monkeypatch.setitem(races.RIVALS, "paper", rival)
    with pytest.raises(AssertionError, match="SCIP does better"):
        races.race_chains([chain], [], "paper", 1)


def test_a_plan_for_outlets_that_another_lot_beats_stops_the_race(monkeypatch):
    chain = fan(np.random.default_rng(61), 5)
    best = invsc.solve(chain, "physical")
    counts = [stage.shipments for stage in best.stages]
    worse = invsc.evaluate(chain, best.lot_size * 1.001, counts, model="physical")
    monkeypatch.setattr(invsc, "solve", lambda chain, model: worse)
    with pytest.raises(AssertionError, match="a scan of lots"):
        races.race_outlets([chain], [chain], "physical", 1)


def test_a_target_is_met_only_on_its_own_side_of_its_own_models_goal():
    def met(gap, scip):
        times = {"free": 1, "limited": 1, "invsc": 1}
        figures = dict.fromkeys(races.RIVALS, times | {"gap": gap, "scip": scip})
        found = verdicts({"limits": figures, "three_stages": figures})
        return [t["met"] for t in found if t["measure"] in ("gap (%)", "speed-up on SCIP")]

    assert met(gap=0.9e-4, scip=101) == [True] * 7
    assert met(gap=1.1e-4, scip=99) == [True, True, False, False, True, True, False]
    assert met(gap=11e-4, scip=49) == [False] * 7


def test_a_formulation_that_failed_cannot_win_the_trial():
    assert fastest({"failed": None, "slow": 2.0, "quick": 1.0}) == "quick"
