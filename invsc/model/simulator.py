"""A simulator that knows no cost formula: it replays events, checks them, and counts the stock."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from invsc.model.chain import Chain, Stage
from invsc.model.curves import StockCurve, mean_above_zero
from invsc.model.errors import InputError, refusal
from invsc.model.events import Event
from invsc.model.flows import Flow, over_one_cycle
from invsc.model.physical import layout, shares
from invsc.model.plan import Costs, Plan
from invsc.model.timetable import check_runnable, events_by_stage, lots_spanned

# Times may be out by this share of a cycle, and quantities by this share of a lot.
TOLERANCE = 1e-9


class StageLog(NamedTuple):
    """What a stage makes or receives, what it ships, and how far its times may be out."""

    gained: Flow
    shipped: Flow | None
    slack: float


def replay(chain: Chain, plan: Plan, events: Iterable[Event]) -> tuple[StockCurve, ...]:
    """Carry out a timetable, cycle after cycle, and measure each stage's stock and cost.

    The events need not be the plan's own: loads may be moved or differ in size, and a run may be
    split into several, each with its setup. Of the plan it uses only the lot size, the stages'
    `cycles` and what customers are promised: their backorders, and how many loads a producer owes
    them. Their first goods arrive as the backlog reaches that level. Goods in transit from one
    stage to the next belong to neither.

    Args:
        chain: The chain, whose stages must have different names.
        plan: A plan of the physical or the integer-ratio model.
        events: Those of as many lots as `invsc.timetable` covers, in any order.

    Returns:
        Each stage's stock from time 0 of the timetable's clock until the timetable repeats.

    Raises:
        InputError: If goods are used before they exist, goods or orders are missing, a run does
            not go at its production rate, or customers wait longer than the plan says.

    Example:
        >>> import invsc
        >>> chain = invsc.Chain(1300, [invsc.Stage("shop", shipment_cost=8, holding_cost=0.225)])
        >>> plan = invsc.evaluate(chain, 400, [1], model="physical")
        >>> (curve,) = replay(chain, plan, invsc.timetable(chain, plan))
        >>> round(curve.cost, 2)
        71.0
    """
    check_runnable(chain, plan)
    by_name: dict[str, list[Event]] = {stage.name: [] for stage in chain.stages}
    if len(by_name) < len(chain.stages):
        raise refusal(None, "name", "is the same for two stages", "Give each stage its own name")
    for event in events:
        if not isinstance(event, Event) or event.stage not in by_name:
            raise refusal(None, "events", f"has {event!r}", "Give Events of this chain's stages")
        by_name[event.stage].append(event)
    return replay_stages(chain, plan, list(by_name.values()))


def simulated_curves(chain: Chain, plan: Plan) -> tuple[StockCurve, ...]:
    """The stock under the plan's own timetable."""
    return replay_stages(chain, plan, events_by_stage(chain, plan))


def replay_stages(
    chain: Chain, plan: Plan, events: Sequence[Sequence[Event]]
) -> tuple[StockCurve, ...]:
    """`replay`, given each stage's events."""
    if chain.demand == 0:
        idle = Costs(0.0, 0.0, 0.0, 0.0)
        return tuple(StockCurve(s.name, np.zeros(1), np.zeros(1), idle) for s in chain.stages)
    simulation = _Simulation(chain, plan, events)
    return tuple(simulation.curve(place) for place in range(len(chain.stages)))


class _Simulation:
    def __init__(self, chain: Chain, plan: Plan, events: Sequence[Sequence[Event]]) -> None:
        self.stages, self.plan, self.shape = chain.stages, plan, layout(chain)
        # All the lots of the timetable are treated as one, which follows in every cycle.
        self.span = lots_spanned(plan)
        self.cycle = self.span * plan.lot_size / chain.demand
        self.lots = [self.span * plan.lot_size * share for share in shares(chain)]
        # Only a producer with a count of its own ships.
        self.logs: list[StageLog] = [
            read_log(stage, own, lot, self.cycle, ships=stage.produces and counted)
            for stage, own, lot, counted in zip(
                chain.stages, events, self.lots, self.shape.counted, strict=True
            )
        ]
        self.slack = max(log.slack for log in self.logs)

    def curve(self, place: int) -> StockCurve:
        stage, (gained, shipped, _) = self.stages[place], self.logs[place]
        loads = 0 if stage.produces else len(gained.quantities)
        if shipped is not None:
            self._require(place, gained, shipped, "ships goods before they are made")
            loads = len(shipped.quantities)
        available = gained if shipped is None else shipped
        away = None
        if receivers := self.shape.receivers[place]:
            user = self.stages[receivers[0]]
            if stage.produces and user.produces and user.lead_time:
                # On arrival the goods are this stage's stock again, until they are used.
                away = available, available.later(user.lead_time)
                available = away[1]
            pieces = np.concatenate([self._sent_to(taker) for taker in receivers], axis=1)
            taken = Flow.of(*pieces)
            self._require(place, available, taken, "has goods taken before they are there")
            if stage.produces and not self.stages[receivers[0]].produces:
                loads = len(taken.quantities)
        else:
            taken = self._demand(place, available)
        return self._measured(place, loads, taken, None if receivers else shipped, away)

    def _sent_to(self, taker: int) -> Flow:
        """What a stage takes from the one before it. A delivery leaves a lead time early."""
        stage, gained = self.stages[taker], self.logs[taker].gained
        return gained if stage.produces else gained.later(-(stage.lead_time or 0.0))

    def _demand(self, place: int, supply: Flow) -> Flow:
        """What customers ask for: a steady flow, or equal loads at even intervals."""
        lot, decided, in_loads = self.lots[place], self.plan.stages[place], self.logs[place].shipped
        wait = self.cycle * decided.backorders / lot
        first = supply.begins[0] - wait
        if in_loads is None:
            demand = Flow.of(first, first + self.cycle, lot)
        else:
            count = (decided.shipments or 1) * self.span
            due = first + self.cycle * np.arange(count) / count
            demand = Flow.of(due, due, lot / count)
            self._require(place, demand, supply, "ships a load before customers want it")
        self._require(place, supply, demand.later(wait), "keeps customers waiting beyond the plan")
        return demand

    def _measured(
        self, place: int, loads: int, taken: Flow, sent: Flow | None, away: tuple[Flow, Flow] | None
    ) -> StockCurve:
        """The stock between what the stage gains and what is `taken`, and its cost.

        `away` is when goods leave for another producer, and when they arrive there.
        """
        stage, gained = self.stages[place], self.logs[place].gained
        flows = [gained, taken, sent or taken, *(away or ())]
        phases, (came, went, left, *journey) = over_one_cycle(flows, self.cycle)
        if journey:
            departed, arrived = journey
            came = came - (departed - arrived)
        levels, owed = (
            np.where(abs(gap) > 1e-3 * TOLERANCE * self.lots[place], gap, 0.0)
            for gap in (came - went, went - left)
        )
        on_hand = mean_above_zero(phases, levels + owed)
        backlog = mean_above_zero(phases, -levels if sent is None else owed)
        setups = len(gained.quantities)
        if not stage.produces:
            setups = self.span // self.plan.stages[place].cycles
        costs = Costs(
            setup=stage.setup_cost * setups / self.cycle,
            shipping=stage.shipment_cost * loads / self.cycle,
            holding=stage.holding_cost * on_hand,
            shortage=(stage.shortage_cost or 0.0) * backlog,
        )
        times = phases * self.cycle
        return StockCurve(stage.name, times, levels, costs, owed if owed.any() else None)

    def _require(self, place: int, supply: Flow, use: Flow, problem: str) -> None:
        if (time := use.overtakes(supply, self.slack)) is not None:
            raise fault(self.stages[place], f"{problem}, by time {time:.6g}")


def fault(stage: Stage, problem: str) -> InputError:
    """The error for a timetable that cannot be carried out."""
    return refusal(stage.name, "timetable", problem, "Correct this event, or use invsc.timetable")


def read_log(
    stage: Stage, events: Sequence[Event], lot: float, cycle: float, *, ships: bool
) -> StageLog:
    """Check that each of the stage's actions moves its whole `lot`, and at a possible pace."""
    flows = _flows_by_action(stage, events, lot, ships)
    # A long lead time makes the times large, and their rounding with them.
    slack = TOLERANCE * cycle + 4 * math.ulp(max(abs(event.time) for event in events))
    if stage.production_rate is None:
        received = flows["receive"]
        due = flows.get("order", received).later(stage.lead_time or 0)
        if (due.overtakes(received, slack), received.overtakes(due, slack)) != (None, None):
            raise fault(stage, "has a delivery that is not a lead time after its order")
        return StageLog(received, None, slack)
    runs = _runs(stage, flows["start"], flows["stop"], cycle, slack)
    return StageLog(runs, flows.get("ship"), slack)


def _flows_by_action(
    stage: Stage, events: Sequence[Event], lot: float, ships: bool
) -> dict[str, Flow]:
    if stage.produces:
        actions = ["start", "stop", "ship"] if ships else ["start", "stop"]
    else:
        actions = ["receive"] if stage.lead_time is None else ["receive", "order"]
    for event in events:
        if event.action not in actions or not (math.isfinite(event.time) and event.quantity > 0):
            raise fault(stage, f"has {event!r}, which this stage cannot carry out")
    flows = {}
    for action in actions:
        times = [event.time for event in events if event.action == action]
        flows[action] = Flow.of(times, times, [e.quantity for e in events if e.action == action])
        if not math.isclose(total := flows[action].quantities.sum(), lot, rel_tol=TOLERANCE):
            raise fault(stage, f"has {action!r} events for {total:.12g} units of {lot:.12g}")
    return flows


def _runs(stage: Stage, started: Flow, stopped: Flow, cycle: float, slack: float) -> Flow:
    """What a producer makes. Each run goes at its rate, and ends before the next begins."""
    starts, stops, sizes = started.begins, stopped.begins, started.quantities
    if len(starts) != len(stops):
        raise fault(stage, f"starts {len(starts)} runs and stops {len(stops)}")
    lengths, needed = stops - starts, sizes / (stage.production_rate or math.inf)
    if (wrong := abs(lengths - needed) > slack).any():
        length, lot = lengths[wrong][0], needed[wrong][0]
        raise fault(stage, f"has a run of {length:.12g} periods, where the lot takes {lot:.12g}")
    if (stops > np.append(starts[1:], starts[0] + cycle) + slack).any():
        raise fault(stage, "starts a run before the last one has stopped")
    return Flow.of(starts, np.maximum(starts, stops), sizes)
