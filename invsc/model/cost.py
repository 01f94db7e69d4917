"""The `paper` and `textbook` models, which cost each stage by itself as equation 14 does.

A stage that moves a lot Q in k shipments has the stock range Q g, with g = u + 1/k. With backorders
up to b its stock costs [H (Q g - b)^2 + pi b^2] / (2 Q g) per period. That is the `textbook`
model. The `paper` model divides by 2 Q instead at producing stages, as equation 14 does.
"""

from collections.abc import Sequence
from typing import get_args

from invsc.model.chain import Chain, Stage, free_orders, idle_share, named, producers
from invsc.model.errors import choice, refusal
from invsc.model.names import MODELS as MODELS  # version 1.0's notebooks import it from here
from invsc.model.names import Model
from invsc.model.plan import SLACK, Costs, Plan, StagePlan, backorder_level, shipment_count

# Whether a producer's stock cost grows with g^2, as in equation 14, and not with g.
_SQUARED: dict[Model, bool] = {"paper": True, "textbook": False}
#: The models that cost each stage by itself, as equation 14 does.
STAGEWISE_MODELS = tuple(_SQUARED)


def squares_swing(model: Model) -> bool:
    """Whether producers' stock costs grow with g^2. Refuses a model that has no such formula."""
    if model not in STAGEWISE_MODELS:
        choice(model, "model", get_args(Model))
        problem = f"is {model!r}, for which this method has no formulas"
        raise refusal(None, "model", problem, f"Use {' or '.join(map(repr, STAGEWISE_MODELS))}")
    return _SQUARED[model]


def check_stagewise(chain: Chain) -> None:
    """Refuse a chain to which equation 14 gives no meaning."""
    for stage in chain.stages:
        if chain.demand and not stage.produces and stage.shipment_cost == 0:
            raise named(chain, free_orders(stage))


def swing(chain: Chain, stage: Stage, shipments: float | None) -> float:
    """The stock factor g = u + 1/k: a stage's stock range in equation 14, as a share of the lot.

    Args:
        chain: The chain, whose demand gives the stage's idle share u = 1 - D/P (0 if it buys).
        stage: One of its stages.
        shipments: Shipments per lot (k), or None for continuous flow.
    """
    return idle_share(chain, stage) + (0.0 if shipments is None else 1 / shipments)


def stage_costs(
    chain: Chain,
    stage: Stage,
    lot_size: float,
    shipments: float | None,
    backorders: float,
    model: Model = "paper",
) -> Costs:
    """One stage's terms of equation 14. It checks no constraint.

    Args:
        chain: The chain, for its demand.
        stage: One of its stages.
        lot_size: Units per cycle (Q).
        shipments: Shipments per lot (k), which may be fractional; None for continuous flow.
        backorders: The backorder level (b).
        model: "paper" or "textbook".
    """
    cycles = chain.demand / lot_size
    height = lot_size * swing(chain, stage, shipments)
    divisor = 2 * (lot_size if squares_swing(model) and stage.produces else height)
    scale = 1 / divisor if divisor else 0.0  # continuous flow at P = D holds nothing
    return Costs(
        setup=cycles * stage.setup_cost,
        shipping=cycles * stage.shipment_cost * (shipments or 0),
        holding=stage.holding_cost * (height - backorders) ** 2 * scale,
        shortage=(stage.shortage_cost or 0.0) * backorders**2 * scale,
    )


def total_cost(
    chain: Chain,
    lot_size: float,
    shipments: Sequence[float | None],
    backorders: Sequence[float],
    model: Model = "paper",
) -> float:
    """Equation 14 at any point, feasible or not. `invsc.evaluate` also checks the point.

    Args:
        chain: The chain to cost.
        lot_size: Units per cycle (Q).
        shipments: Each stage's k, which may be fractional; None for continuous flow.
        backorders: Each stage's backorder level (b).
        model: "paper" or "textbook".
    """
    return sum(
        stage_costs(chain, stage, lot_size, k, b, model).total
        for stage, k, b in zip(chain.stages, shipments, backorders, strict=True)
    )


def checked_plan(
    chain: Chain,
    lot_size: float,
    shipments: Sequence[int | None],
    backorders: Sequence[float] | None,
    model: Model,
) -> Plan:
    """The plan for these decisions, or `InputError` if they break a constraint."""
    stages = chain.stages
    counts = [
        None if k is None and stage.flows else shipment_count(stage, k)
        for stage, k in zip(stages, shipments, strict=True)
    ]
    if backorders is None:
        backorders = [0.0] * len(stages)
    levels = [
        backorder_level(stage, b, lot_size * swing(chain, stage, k), "the stage's stock range")
        for stage, k, b in zip(stages, counts, backorders, strict=True)
    ]
    _check_coupling(chain, levels)
    return costed_plan(chain, lot_size, counts, levels, model)


def costed_plan(
    chain: Chain,
    lot_size: float,
    shipments: Sequence[int | None],
    backorders: Sequence[float],
    model: Model,
) -> Plan:
    """Build the plan for decisions known to be feasible."""
    stages = tuple(
        StagePlan(
            stage.name,
            k,
            None if k is None else lot_size / k,
            b,
            stage_costs(chain, stage, lot_size, k, b, model),
        )
        for stage, k, b in zip(chain.stages, shipments, backorders, strict=True)
    )
    cost = sum(stage.cost for stage in stages)
    return Plan(chain.name, model, lot_size, cost, None, stages)


def cost_of_following(chain: Chain, plan: Plan) -> float:
    """The cost in `chain` of a plan made for another, with backorders cut to what is feasible."""
    shipments = [stage.shipments for stage in plan.stages]
    levels = [
        min(decided.backorders, plan.lot_size * swing(chain, stage, decided.shipments))
        for stage, decided in zip(chain.stages, plan.stages, strict=True)
    ]
    positions = producers(chain)
    for position in positions:
        levels[position] = min(levels[position], levels[positions[-1]])
    return total_cost(chain, plan.lot_size, shipments, levels, plan.model)


def _check_coupling(chain: Chain, levels: Sequence[float]) -> None:
    positions = producers(chain)
    for position in positions[:-1]:
        if levels[position] > levels[positions[-1]] * SLACK:
            cure = f"Use at most the last producing stage's level, {levels[positions[-1]]:g}"
            name = chain.stages[position].name
            raise refusal(name, "backorders", f"is {levels[position]:g}", cure)
