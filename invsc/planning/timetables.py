"""The timetables of all the products of a table, with each stage's goods in its own units."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from invsc.model.arrays import Floats
from invsc.model.errors import InputError, led_by
from invsc.model.events import Event
from invsc.model.roles import producers
from invsc.model.timetable import timetable as timetable_of
from invsc.progress import progress
from invsc.write.solution import Events, Solution

MOST_EVENTS_IN_A_FILE = 5_000_000
_ENDLESS = 10**15  # orders; such a timetable is refused whatever its exact length


def timetables(solution: Solution, most_events: int) -> Events:
    """All the timetables. Too many events are refused by their number, before any is made."""
    chains, plans = solution.chains, solution.plans
    buys = ~producers(chains)
    orders_too = buys & ~np.isnan(chains.lead_time)
    by_stage = np.nan_to_num(plans.shipments) * (1 + orders_too) + 2 * ~buys
    repeats = _orders_joined(solution)
    by_stage = by_stage * repeats[chains.owner]
    _check_count(int(by_stage[(chains.demand > 0)[chains.owner]].sum()), most_events)
    columns: list[list[Any]] = [[] for _ in Event._fields]
    starts = [0]
    pairs = zip(chains, plans, strict=True)
    for index, (chain, plan) in enumerate(progress(pairs, "Timing", len(chains))):
        try:
            events: Sequence[Event] = timetable_of(chain, plan)
        except InputError as error:
            raise led_by(f"{solution.label(index)}: ", error) from None
        if repeats[index] > 1:
            events = _repeated(events, solution.cycles[index] * np.arange(repeats[index]))
        if (units := solution.source.units) is not None:
            stages = slice(*chains.starts[index : index + 2])
            own = dict(zip(chains.stage_names[stages], units[stages].tolist(), strict=True))
            events = [e._replace(quantity=e.quantity * own[e.stage]) for e in events]
        starts.append(starts[-1] + len(events))
        _check_count(starts[-1], most_events)  # a timetable may span several lots
        for place, column in enumerate(columns):
            column.extend(event[place] for event in events)
    time, stage, action, quantity = columns
    return Events(np.array(starts), np.array(time), stage, action, np.array(quantity))


def _repeated(events: Sequence[Event], delays: Floats) -> list[Event]:
    later = (e._replace(time=e.time + delay) for delay in delays.tolist() for e in events)
    return sorted(later, key=lambda event: event.time)


def _orders_joined(solution: Solution) -> Floats:
    """How many of each product's lots pass before it is in step again with those on its order."""
    repeats, joint = np.ones(len(solution.chains)), solution.joint
    if joint is None:
        return repeats
    items, spans = np.flatnonzero(joint.order >= 0), [1] * len(joint.suppliers)
    for order, multiple in zip(joint.order[items], joint.multiples[items], strict=True):
        spans[order] = min(math.lcm(spans[order], int(multiple)), _ENDLESS)
    repeats[items] = np.array(spans)[joint.order[items]] // joint.multiples[items]
    return repeats


def _check_count(count: int, most_events: int) -> None:
    if count <= most_events:
        return
    problem = f"The timetables have at least {count:,} events, and the limit is {most_events:,}"
    cure = "Set max_shipments, give fewer products, or drop --timetable"
    if count <= MOST_EVENTS_IN_A_FILE:
        cure += f". Or write them as CSV, which takes {MOST_EVENTS_IN_A_FILE:,}"
    raise InputError(f"{problem}. {cure}.")
