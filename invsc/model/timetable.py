"""When each run starts and stops under a plan that can be run, and when each load moves."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from invsc.model.arrays import Floats
from invsc.model.chain import Chain
from invsc.model.cost_models import cost_model
from invsc.model.errors import count, refusal
from invsc.model.events import Action, Event, SeveralLots, Timetable
from invsc.model.flows import merge_close
from invsc.model.physical import Layout, layout, runnable_plan, shares
from invsc.model.plan import Plan, check_made_for

MOST_EVENTS = 1_000_000


def timetable(chain: Chain, plan: Plan) -> Timetable:
    """The events that take one lot through the chain. They repeat every `lot_size / demand`.

    The first event is at time 0, and a cause comes before its effect when they share a time. A
    lot can take longer than a cycle to pass through, so the next may start before it is gone. If
    stages have cycles of their own, the events are those of as many lots as it takes for all the
    cycles to start together again: the least common multiple of the stages' `cycles`.

    Args:
        chain: The chain that the plan was made for.
        plan: A plan of the physical or the integer-ratio model.

    Raises:
        InputError: If the plan is of another model, does not fit the chain, or has more than a
            million events.

    Example:
        >>> import invsc
        >>> works = invsc.Stage("works", production_rate=400, setup_cost=50, holding_cost=1)
        >>> shop = invsc.Stage("shop", shipment_cost=5, holding_cost=2)
        >>> chain = invsc.Chain(100, [works, shop])
        >>> plan = invsc.evaluate(chain, 200, [None, 2], model="physical")
        >>> for event in invsc.timetable(chain, plan):
        ...     print(*event)
        0.0 works start 200.0
        0.25 shop receive 100.0
        0.5 works stop 200.0
        1.25 shop receive 100.0
    """
    events = [event for own in scheduler(chain, plan)(chain, plan) for event in own]
    kind = Timetable if lots_spanned(plan) == 1 else SeveralLots
    return kind(sorted(events, key=lambda event: event.time))


def scheduler(chain: Chain, plan: Plan) -> Callable[[Chain, Plan], list[list[Event]]]:
    """The function that times the plan's events, or `InputError` if its model has none."""
    check_made_for(chain, plan)
    events_of = cost_model(plan.model).timetable
    if events_of is None:
        problem = f"is of the {plan.model} model, whose stages do not join up into a schedule"
        cure = "Solve with model='physical', or keep its lot and counts with invsc.model.as_run"
        raise refusal(None, "plan", problem, cure)
    return events_of


def lots_spanned(plan: Plan) -> int:
    """How many lots a timetable covers before it repeats."""
    return math.lcm(*(decided.cycles for decided in plan.stages))


def may_skip_cycles(shape: Layout, place: int) -> bool:
    """Whether a stage feeds a producer, or is one of several outlets of a store that stands first.

    Only these can have a cycle of their own.
    """
    if receivers := shape.receivers[place]:
        return shape.roles[receivers[0]] == "producer"
    return shape.roles[0] == "store" and shape.suppliers[place] == 0 and len(shape.roles) > 2


def on_one_lot(chain: Chain, plan: Plan) -> tuple[Plan, list[int]]:
    """The plan's decisions if no stage skipped cycles, and each stage's multiple.

    A multiple is the number of lots that a stage serves at once: lots of the producer that it
    feeds, or else of the plan. Only the shipments and backorders of the result have a meaning.
    """
    shape, stages, multiples = layout(chain), [], []
    spans = [count(decided.cycles, "cycles", decided.name) for decided in plan.stages]
    for place, (stage, decided) in enumerate(zip(chain.stages, plan.stages, strict=True)):
        skips, receivers = may_skip_cycles(shape, place), shape.receivers[place]
        m, left_over = divmod(spans[place], spans[receivers[0]] if skips and receivers else 1)
        k = decided.shipments
        if m > 1:
            fits = not (k or 0) % m if stage.produces else k == 1
            left_over += not (skips and fits)
            k = k // m if k and stage.produces else k
            decided = replace(decided, shipments=k, backorders=decided.backorders / m)
        if left_over:
            problem = f"is {spans[place]}, which does not fit its shipments or the next stage"
            raise refusal(stage.name, "cycles", problem, "Pass a plan made for this chain")
        stages.append(decided)
        multiples.append(m)
    return replace(plan, stages=tuple(stages)), multiples


def events_by_stage(chain: Chain, plan: Plan) -> list[list[Event]]:
    """The timetable's events, stage by stage, as stages may share a name."""
    check_runnable(chain, plan)
    events: list[list[Event]] = [[] for _ in chain.stages]
    if chain.demand == 0:
        return events
    moves, parts, span = _moves(chain, plan), shares(chain), lots_spanned(plan)
    for (place, action), own in moves.items():
        repeats = np.arange(0, span, plan.stages[place].cycles)
        moves[place, action] = np.add.outer(repeats, own).ravel()
    phases = np.concatenate(list(moves.values()))
    merged = merge_close(phases, phases.max()) * (plan.lot_size / chain.demand)
    ends = np.cumsum([len(own) for own in moves.values()])
    times = dict(zip(moves, np.split(merged, ends[:-1]), strict=True))
    orders = _add_lead_times(chain, times)
    first = min((own[0] for own in orders.values()), default=0.0)
    for (place, action), own in (orders | times).items():
        sizes = np.full(len(own), plan.lot_size * span * parts[place] / len(own))
        if place == 0 and span > 1 and layout(chain).roles[0] == "store":
            sizes = _store_orders(plan, parts)
        name, pairs = chain.stages[place].name, zip(own - min(first, 0), sizes, strict=True)
        events[place] += [Event(float(time), name, action, float(size)) for time, size in pairs]
    return events


def _add_lead_times(
    chain: Chain, times: dict[tuple[int, Action], Floats]
) -> dict[tuple[int, Action], Floats]:
    """Delay the events in `times` by the transit before them, and give the times of the orders."""
    orders: dict[tuple[int, Action], Floats] = {}
    delays = _delays(chain)
    for place, (stage, source) in enumerate(
        zip(chain.stages, layout(chain).suppliers, strict=True)
    ):
        if not stage.produces and stage.lead_time is not None:
            # The supplier's own delay is used, lest rounding put an order before its goods.
            ahead = delays[place] - stage.lead_time if source is None else delays[source]
            orders[place, "order"] = times[place, "receive"] + ahead
    for place, action in times:
        times[place, action] = times[place, action] + delays[place]
    return orders


def _delays(chain: Chain) -> list[float]:
    """All the time that goods spend in transit before each stage's events."""
    shape, delays = layout(chain), [0.0] * len(chain.stages)
    for place, receivers in enumerate(shape.receivers):
        if shape.roles[place] != "material":
            for receiver in receivers:
                delays[receiver] = delays[place] + (chain.stages[receiver].lead_time or 0.0)
    for place, role in enumerate(shape.roles):
        if role == "material":  # it arrives as its producer needs it
            delays[place] = delays[shape.receivers[place][0]]
    return delays


def _store_orders(plan: Plan, parts: list[float]) -> Floats:
    """What a lone store buys in each cycle: the goods of the outlets that are served in it."""
    sizes = np.zeros(lots_spanned(plan))
    for outlet, share in zip(plan.stages[1:], parts[1:], strict=True):
        sizes[:: outlet.cycles] += plan.lot_size * share * outlet.cycles
    return sizes


def check_runnable(chain: Chain, plan: Plan) -> None:
    """Refuse a plan that has no timetable, or too long a one."""
    scheduler(chain, plan)
    if chain.demand == 0:
        return
    if plan.lot_size == 0:
        raise refusal(None, "plan", "is for no demand", "Pass a plan made for this chain")
    common = on_one_lot(chain, plan)[0].stages
    counts, levels = [s.shipments for s in common], [s.backorders for s in common]
    runnable_plan(chain, plan.lot_size, counts, levels)
    span, size = lots_spanned(plan), 0
    for stage, decided in zip(chain.stages, plan.stages, strict=True):
        k = decided.shipments or 0
        in_a_cycle = k + 2 if stage.produces else k * (1 if stage.lead_time is None else 2)
        size += in_a_cycle * (span // decided.cycles)
    if size <= MOST_EVENTS:
        return
    if span > 1:
        problem = f"repeats so seldom that its timetable would have over {MOST_EVENTS:,} events"
        cure = "Work from each stage's cycles and shipment size, or use the physical model"
        raise refusal(None, "plan", problem, cure)
    problem = f"has {size:,} events, more than the {MOST_EVENTS:,} that a timetable can hold"
    raise refusal(None, "plan", problem, "Set max_shipments, or use continuous flow")


def _moves(chain: Chain, plan: Plan) -> dict[tuple[int, Action], Floats]:
    """The times of each stage's actions in the first cycle of its own. Nothing waits idly.

    Time is counted in the plan's cycles, and as if transit took none.
    """
    shape, parts = layout(chain), shares(chain)
    common, multiples = on_one_lot(chain, plan)
    counts = [decided.shipments or 0 for decided in common.stages]
    busy = [chain.demand / (stage.production_rate or math.inf) for stage in chain.stages]
    moves: dict[tuple[int, Action], Floats] = {}
    start = 0.0  # of the next run or, after the last, of the deliveries to stores and outlets
    for place, (role, k, m) in enumerate(zip(shape.roles, counts, multiples, strict=True)):
        receivers, loads = shape.receivers[place], np.arange(k) / (k or 1)
        interval = plan.stages[place].cycles // m  # from one lot that it serves to the next
        if role != "producer":
            span = interval * busy[receivers[0]] if role == "material" else 1.0
            moves[place, "receive"] = start + span * loads
            continue
        run = interval * busy[place]  # for one of those lots
        moves[place, "start"], moves[place, "stop"] = np.array([[start], [start + m * run]])
        complete = start + run * (loads + 1 / (k or 1))
        if not receivers:
            due = complete[:1] - plan.stages[place].backorders / plan.lot_size + loads
            complete = np.maximum(complete, due)
        elif shape.roles[receivers[0]] == "producer":
            # A slower successor waits for the first load; a faster one must not outrun the last.
            following = interval * busy[receivers[0]]
            start += max(run - following, 0) + (min(run, following) / k if k else 0)
        else:
            start += run * math.fsum(parts[taker] / counts[taker] for taker in receivers)
        if k:  # later lots are ready early, and are sent when they are needed
            moves[place, "ship"] = np.add.outer(interval * np.arange(m), complete).ravel()
    return moves
