"""Timetables against cases worked by hand, and what they refuse."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from IPython.lib.pretty import pretty

import invsc
from benchmarks.instances import SHAPES, random_counts, shaped_chain
from invsc import Chain, InputError, Stage
from invsc.audit import table2_chain


def buyer(name, **inputs):
    return Stage(name, shipment_cost=1, holding_cost=1, **inputs)


def maker(name, rate, **inputs):
    return Stage(name, production_rate=rate, holding_cost=1, **{"shipment_cost": 1} | inputs)


def events_of(stages, counts, backorders=None):
    """A lot of 120 for a demand of 10, so a cycle of 12 periods."""
    chain = Chain(10, stages)
    return invsc.timetable(chain, invsc.evaluate(chain, 120, counts, backorders, model="physical"))


def as_text(events):
    return "; ".join(f"{e.time:g} {e.stage} {e.action} {e.quantity:g}" for e in events)


@pytest.mark.parametrize(
    ("stages", "counts", "backorders", "expected"),
    [
        ([buyer("a", lead_time=30)], [1], None, "0 a order 120; 30 a receive 120"),
        ([buyer("a", lead_time=0)], [1], None, "0 a order 120; 0 a receive 120"),
        (
            [buyer("a", lead_time=1), maker("b", 20, shipment_cost=0, lead_time=5)],
            [2, None],
            None,
            "0 a order 60; 1 a receive 60; 1 b start 120; 3 a order 60; 4 a receive 60; "
            "7 b stop 120",
        ),
        (
            [maker("slow", 20), maker("fast", 60, shipment_cost=0)],
            [2, None],
            None,
            "0 slow start 120; 3 slow ship 60; 5 fast start 120; 6 slow stop 120; 6 slow ship 60; "
            "7 fast stop 120",
        ),
        (
            [
                maker("slow", 20, lead_time=9),
                buyer("paint", lead_time=1),
                maker("fast", 60, shipment_cost=0, lead_time=4),
            ],
            [2, 1, None],
            None,
            "0 slow start 120; 3 slow ship 60; 6 slow stop 120; 6 slow ship 60; "
            "8 paint order 120; 9 paint receive 120; 9 fast start 120; 11 fast stop 120",
        ),
        (
            [maker("a", 20, shortage_cost=1)],
            [3],
            [20],
            "0 a start 120; 2 a ship 40; 4 a ship 40; 6 a stop 120; 8 a ship 40",
        ),
        (
            [maker("a", 20), buyer("b", demand_share=0.25), buyer("c", demand_share=0.75)],
            [None, 1, 3],
            None,
            "0 a start 120; 3 b receive 30; 3 c receive 30; 6 a stop 120; 7 c receive 30; "
            "11 c receive 30",
        ),
        (
            [buyer("a"), buyer("b")],
            [1, 2],
            None,
            "0 a receive 120; 0 b receive 60; 6 b receive 60",
        ),
    ],
)
def test_cases_worked_by_hand(stages, counts, backorders, expected):
    assert as_text(events_of(stages, counts, backorders)) == expected


@pytest.mark.parametrize("shape", SHAPES)
def test_rounding_never_puts_an_effect_before_its_cause(shape):
    rng = np.random.default_rng(3)
    for _ in range(20):
        chain = shaped_chain(rng, shape)
        plan = invsc.evaluate(chain, 777.7, random_counts(rng, chain), model="physical")
        events = invsc.timetable(chain, plan)
        gaps = np.diff([event.time for event in events])
        assert events[0].time == 0
        assert ((gaps == 0) | (gaps > 1e-12)).all()
        counted = Counter(e.stage for e in events if e.action in ("ship", "receive"))
        assert counted == {s.name: s.shipments for s in plan.stages if s.shipments}


def test_no_demand_has_no_events_and_no_stock():
    chain = Chain(0, [buyer("a")])
    plan = invsc.evaluate(chain, 0, [1], model="physical")
    assert invsc.timetable(chain, plan) == ()
    assert "No demand" in invsc.timetable(chain, plan)._repr_html_()
    assert invsc.stock_curves(chain, plan)[0].levels.tolist() == [0]
    with pytest.raises(InputError, match="made for this chain"):
        invsc.timetable(replace(chain, demand=1), plan)


@pytest.mark.parametrize("model", ["paper", "textbook"])
def test_a_plan_of_another_model_is_refused_and_the_cure_works(model):
    chain = table2_chain()
    plan = invsc.solve(chain, model)
    with pytest.raises(InputError, match=f"{model} model.*model='physical'.*as_run"):
        invsc.timetable(chain, plan)
    assert invsc.timetable(chain, invsc.model.as_run(chain, plan))[0].action == "receive"


def test_a_plan_for_another_chain_or_of_too_many_events_is_refused():
    line = Chain(10, [buyer("a"), maker("b", 20)])
    plan = invsc.evaluate(line, 120, [2, 3], model="physical")
    with pytest.raises(InputError, match="shipments is 2"):
        invsc.timetable(Chain(10, [buyer("a"), buyer("b")]), plan)
    with pytest.raises(InputError, match="Pass one Plan"):
        invsc.timetable(line, [plan])
    with pytest.raises(InputError, match="more than the 1,000,000"):
        invsc.timetable(line, invsc.evaluate(line, 120, [10**12, 3], model="physical"))


def test_it_shows_as_a_table_with_names_as_text():
    events = events_of([buyer("<b>$a$"), buyer("b")], [1, 100])
    page = events._repr_html_()
    assert "<b>" not in page
    assert page.count("<tr>") == 61
    assert "first 60 of one lot&#x27;s 101 events" in page
    assert pretty(events).splitlines()[3].startswith("0.120 | b | receive | 1.2")
    assert list(pd.DataFrame(events)) == ["time", "stage", "action", "quantity"]
