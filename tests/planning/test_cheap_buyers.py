"""The cost of sending goods as they are made, against the simulator and a search of all counts."""

import numpy as np
import pytest

import invsc
from invsc import Chain, Stage
from invsc.model import replay
from invsc.planning.cheap_buyers import sent_as_made
from tests.planning.printed import figure

HEAD = "Stage,Annual demand,Annual production rate,Setup cost,Shipment cost,Annual holding cost,"
HEAD += "Annual shortage cost,Demand share\nplant,24000,80000,600,,3,,\n"
PLANT = Stage("plant", production_rate=80000, setup_cost=600, holding_cost=3)
STEEL = Stage("steel", shipment_cost=40, holding_cost=1)
SHOP = Stage("shop", shipment_cost=10, holding_cost=6)


def replayed(chain, lot, shipments, backorders=None):
    """The simulator's cost if each load reaches the stage "buyer" as it is finished."""
    plan = invsc.evaluate(chain, lot, shipments, backorders, model="physical")
    events = invsc.timetable(chain, plan)
    loads = [event for event in events if event.stage == "buyer"]
    first, step = loads[0].time, loads[0].quantity / 80000
    moved = [load._replace(time=first + n * step) for n, load in enumerate(loads)]
    others = [event for event in events if event.stage != "buyer"]
    return sum(curve.cost for curve in replay(chain, plan, others + moved))


@pytest.mark.parametrize(
    ("before", "after", "rules"),
    [([], [], {}), ([STEEL], [], {}), ([], [SHOP], {}), ([STEEL], [], {"pack_size": 1000})],
)
def test_the_cost_is_that_of_the_simulator(before, after, rules):
    buyer = Stage("buyer", shipment_cost=60, holding_cost=2)
    chain = Chain(24000, [*before, PLANT, buyer, *after], **rules)
    plan = invsc.solve(chain, "physical")
    cost, lot, loads = sent_as_made(chain, plan, keep_sizes=False)
    counts = [loads if stage.name == "buyer" else stage.shipments for stage in plan.stages]
    assert plan.total_cost > cost == pytest.approx(replayed(chain, lot, counts))


def cheapest_by_sampling(holding, shortage):
    """Over the loads and the level of backorders, from the buyer's stock at many moments."""
    moments, costs = (np.arange(4000) + 0.5) / 4000, []
    for loads in range(1, 9):
        stock = np.minimum(moments // (0.3 / loads) + 1, loads) / loads - moments
        net = stock - np.linspace(0, 1, 300 if shortage else 1)[:, None]
        buyers = (holding * net.clip(0) - (shortage or 0) * net.clip(max=0)).mean(axis=1).min()
        costs.append(np.sqrt(2 * 24000 * (600 + 60 * loads) * (3 * 0.3 / loads + 2 * buyers)))
    return min(costs)


@pytest.mark.parametrize("command", ["plan", "solve --model physical"])
@pytest.mark.parametrize(("holding", "shortage"), [(2, ""), (3.5, 4), (2, 9)])
def test_the_warning_gives_the_cheapest_such_plan(run, text_file, command, holding, shortage):
    path = text_file(f"{HEAD}dealer,,,,60,{holding},{shortage},")
    _, out, err = run(*command.split(), path)
    said = figure("as they are made, .* would cost # a year", " ".join((out + err).split()))
    assert said == pytest.approx(cheapest_by_sampling(holding, shortage), rel=1e-3)


@pytest.mark.parametrize(
    ("buyers", "warned"),
    [
        ("dealer,,,,60,3.5,,", False),
        ("dealer,,,,60,3.5,400,", False),
        ("dealer,,,,9000,2.9,,", False),  # one load a run is best either way
        ("north,,,,60,2,,0.5\nsouth,,,,60,4,,0.5", True),
    ],
)
def test_a_warning_without_a_figure_is_only_for_several_buyers(run, text_file, buyers, warned):
    out = " ".join(run("plan", text_file(HEAD + buyers)).out.split())
    assert ("cheaper to keep" in out, "may cost much less" in out) == (warned, warned)


def test_the_product_that_gains_most_is_named(run, text_file):
    head, plant = HEAD.splitlines()
    holding = {"some": 2, "most": 0.5, "much": 1}
    rows = [f"{name},{plant}\n{name},dealer,,,,60,{cost},," for name, cost in holding.items()]
    rows.append(f"least,{plant.replace('000,', '00,')}\nleast,dealer,,,,60,1,,")  # priced last
    out = run("plan", text_file("\n".join([f"Product,{head}", *rows]))).out
    assert "Stock of most at dealer (and 3 more)" in out


def test_the_report_of_solve_has_the_warning_too(run, text_file, tmp_path):
    page = tmp_path / "plan.html"
    run("solve", text_file(f"{HEAD}dealer,,,,60,2,,"), "--model", "physical", "--output", page)
    assert "cheaper to keep" in page.read_text("utf-8")
