"""The stock that a plan really holds over one cycle, and its exact time-averaged cost.

A buying stage receives Q/k at even intervals and uses it at the demand rate. A producing stage
makes the lot at its production rate and ships Q/k at the end of each of k even intervals. Both
curves are lowered by the backorder level, so that stock below zero is a backlog.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from invsc.model.chain import Chain, Stage, check_chain
from invsc.model.cost import Costs, stage_costs
from invsc.model.errors import refusal
from invsc.model.plan import Plan, StagePlan

Floats = NDArray[np.float64]

MOST_SHIPMENTS_DRAWN = 5_000_000


@dataclass(frozen=True, slots=True, eq=False)
class StockCurve:
    """Net stock at one stage over one cycle: straight lines between corners.

    Attributes:
        name: The stage's name.
        times: Time of each corner, in periods. A time repeats where the stock jumps.
        levels: Net stock at each corner; negative while orders are backlogged.
        costs: Cost per period, with holding and shortage averaged exactly over the curve.
    """

    name: str
    times: Floats
    levels: Floats
    costs: Costs

    @property
    def cost(self) -> float:
        """The stage's cost per period on this curve."""
        return self.costs.total


def stock_curves(chain: Chain, plan: Plan) -> tuple[StockCurve, ...]:
    """The stock curve of each stage under a plan (the paper's Figures 1 and 2).

    Example:
        >>> import invsc
        >>> chain = invsc.Chain(1300, [invsc.Stage("shop", shipment_cost=8, holding_cost=0.225)])
        >>> (curve,) = invsc.stock_curves(chain, invsc.evaluate(chain, 400, [1]))
        >>> curve.levels.tolist(), round(curve.cost, 2)
        ([0.0, 400.0, 0.0], 71.0)
    """
    check_chain(chain)
    if not isinstance(plan, Plan):
        raise refusal(None, "plan", f"is a {type(plan).__name__}", "Pass one Plan")
    if len(plan.stages) != len(chain.stages):
        problem = f"has {len(plan.stages)} stages and the chain {len(chain.stages)}"
        raise refusal(None, "plan", problem, "Pass a plan made for this chain")
    if chain.demand == 0 or plan.lot_size == 0:
        return tuple(StockCurve(s.name, np.zeros(1), np.zeros(1), s.costs) for s in plan.stages)
    return tuple(
        _curve(chain, stage, plan.lot_size, decided)
        for stage, decided in zip(chain.stages, plan.stages, strict=True)
    )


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
        holding=stage.holding_cost * _mean_above_zero(phases, levels),
        shortage=(stage.shortage_cost or 0.0) * _mean_above_zero(phases, -levels),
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


def _mean_above_zero(phases: Floats, levels: Floats) -> float:
    low, high = np.minimum(levels[:-1], levels[1:]), np.maximum(levels[:-1], levels[1:])
    means = np.where(low >= 0, (low + high) / 2, 0.0)
    crosses = (low < 0) & (high > 0)
    means[crosses] = high[crosses] ** 2 / (2 * (high - low)[crosses])
    return float(np.sum(means * np.diff(phases)))
