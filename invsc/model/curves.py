"""A stage's stock over one cycle, and the curves that the paper draws.

The paper draws each stage by itself. A buying stage receives Q/k at even intervals and uses it at
the demand rate. A producing stage makes the lot at its production rate and ships Q/k at the end of
each of k even intervals. Both curves are lowered by the backorder level. They do not join up into
a schedule. The curves of a plan that can be run come from the simulator.
"""

from dataclasses import dataclass, replace

import numpy as np

from invsc.model.arrays import Floats
from invsc.model.chain import Chain, Stage
from invsc.model.cost import checked_plan, stage_costs
from invsc.model.errors import refusal
from invsc.model.names import Model
from invsc.model.plan import Costs, Plan, StagePlan, check_one_lot

MOST_SHIPMENTS_DRAWN = 5_000_000


@dataclass(frozen=True, slots=True, eq=False)
class StockCurve:
    """Net stock at one stage over one cycle: straight lines between corners.

    Attributes:
        name: The stage's name.
        times: Time of each corner, in periods. A time repeats where the stock jumps.
        levels: Stock on hand less the backlog, at each corner.
        costs: Cost per period, with holding and shortage averaged exactly over the curve.
        backlog: None if the backlog is just the part of `levels` below zero. A producer that is
            late with a load holds part of it and owes all of it at once. This is then what it
            owes at each corner, and `levels + backlog` is what it holds.
    """

    name: str
    times: Floats
    levels: Floats
    costs: Costs
    backlog: Floats | None = None

    @property
    def cost(self) -> float:
        """The stage's cost per period on this curve."""
        return self.costs.total


def mean_above_zero(phases: Floats, levels: Floats) -> float:
    """The mean of the positive part of a curve whose corners are given as shares of a cycle."""
    low, high = np.minimum(levels[:-1], levels[1:]), np.maximum(levels[:-1], levels[1:])
    means = np.where(low >= 0, (low + high) / 2, 0.0)
    crosses = (low < 0) & (high > 0)
    means[crosses] = high[crosses] ** 2 / (2 * (high - low)[crosses])
    return float(np.sum(means * np.diff(phases)))


def as_drawn(chain: Chain, plan: Plan, model: Model) -> Plan:
    """The decisions of another model's plan, in a model that treats each stage by itself."""
    if chain.demand == 0 or plan.lot_size == 0:
        return plan
    check_one_lot(plan)
    levels = [decided.backorders for decided in plan.stages]
    return checked_plan(chain, plan.lot_size, _own_counts(chain, plan), levels, model)


def drawn_curves(chain: Chain, plan: Plan) -> tuple[StockCurve, ...]:
    """The paper's Figures 1 and 2, for the decisions of a plan."""
    if chain.demand == 0 or plan.lot_size == 0:
        return tuple(StockCurve(s.name, np.zeros(1), np.zeros(1), s.costs) for s in plan.stages)
    return tuple(
        _curve(chain, stage, plan.lot_size, decided)
        for stage, decided in zip(chain.stages, plan.stages, strict=True)
    )


def _own_counts(chain: Chain, plan: Plan) -> list[int | None]:
    """The plan's counts. A producer that ships to buyers takes the next stage's."""
    counts = [decided.shipments for decided in plan.stages]
    return [
        following if k is None and not stage.flows else k
        for stage, k, following in zip(chain.stages, counts, [*counts[1:], None], strict=True)
    ]


def _curve(chain: Chain, stage: Stage, lot_size: float, decided: StagePlan) -> StockCurve:
    shipments = decided.shipments
    if shipments is not None and shipments > MOST_SHIPMENTS_DRAWN:
        problem = f"is {shipments:,}, more than the {MOST_SHIPMENTS_DRAWN:,} a curve can hold"
        raise refusal(stage.name, "shipments", problem, "Set max_shipments, or use continuous flow")
    if stage.production_rate is None:
        phases, shares = _buying(shipments or 1)
    else:
        phases, shares = _producing(shipments, busy=chain.demand / stage.production_rate)
    levels = lot_size * shares - decided.backorders
    costs = replace(
        stage_costs(chain, stage, lot_size, shipments, decided.backorders),
        holding=stage.holding_cost * mean_above_zero(phases, levels),
        shortage=(stage.shortage_cost or 0.0) * mean_above_zero(phases, -levels),
    )
    return StockCurve(stage.name, phases * lot_size / chain.demand, levels, costs)


def _buying(orders: int) -> tuple[Floats, Floats]:
    """Corners as shares of the cycle and of the lot."""
    phases = np.repeat(np.arange(orders + 1) / orders, 2)[:-1]
    return phases, np.append(np.tile([0.0, 1 / orders], orders), 0.0)


def _producing(shipments: int | None, busy: float) -> tuple[Floats, Floats]:
    """Corners as shares of the cycle and of the lot; `busy` is the share spent producing."""
    if shipments is None:
        return np.array([0.0, busy, 1.0]), np.array([0.0, 1 - busy, 0.0])
    steps = np.repeat(np.arange(shipments + 1) / shipments, 2)
    phases, shipped = steps[1:], steps[:-1]
    stop = int(np.searchsorted(phases, busy))
    phases, shipped = np.insert(phases, stop, busy), np.insert(shipped, stop, shipped[stop])
    return phases, np.minimum(phases / busy, 1.0) - shipped
