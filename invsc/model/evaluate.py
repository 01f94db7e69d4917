"""Check and cost a plan that is already decided."""

from collections.abc import Sequence, Sized

from invsc.model.chain import Chain, Stage, check_chain, producers
from invsc.model.cost import MODELS, Costs, Model, stage_costs, swing
from invsc.model.errors import amount, choice, count, refusal
from invsc.model.plan import Plan, StagePlan

# Lets a backorder level that was computed to sit on its bound pass despite rounding.
_SLACK = 1 + 1e-9


def evaluate(
    chain: Chain,
    lot_size: float,
    shipments: Sequence[int | None],
    backorders: Sequence[float] | None = None,
    *,
    model: Model = "paper",
) -> Plan:
    """Cost a given plan by equation 14, or by the textbook model.

    Args:
        chain: The chain that the plan is for.
        lot_size: Units per cycle (Q).
        shipments: Shipments per lot at each stage (k); None where a stage flows continuously.
        backorders: The backorder level at each stage (b). Left out, there are none.
        model: "paper" or "textbook".

    Raises:
        InputError: If the plan breaks a constraint.

    Example:
        >>> import invsc
        >>> shop = invsc.Stage("shop", shipment_cost=8, holding_cost=0.225)
        >>> invsc.evaluate(invsc.Chain(1300, [shop]), lot_size=400, shipments=[1]).total_cost
        71.0
    """
    check_chain(chain)
    choice(model, "model", MODELS)
    lot_size = amount(lot_size, "lot_size")
    if backorders is None:
        backorders = [0.0] * len(chain.stages)
    for parameter, values in (("shipments", shipments), ("backorders", backorders)):
        if _length(values) != len(chain.stages):
            cure = f"Give a list with one value for each of the {len(chain.stages)} stages"
            raise refusal(None, parameter, f"is {values!r}", cure)
    if lot_size == 0:
        if chain.demand == 0:
            return empty_plan(chain, model)
        raise refusal(None, "lot_size", "is 0", "Give a lot size above zero")
    counts = [_shipments(stage, k) for stage, k in zip(chain.stages, shipments, strict=True)]
    levels = [
        _backorders(stage, b, lot_size * swing(chain, stage, k))
        for stage, k, b in zip(chain.stages, counts, backorders, strict=True)
    ]
    _check_coupling(chain, levels)
    return costed_plan(chain, lot_size, counts, levels, model)


def costed_plan(
    chain: Chain,
    lot_size: float,
    shipments: Sequence[int | None],
    backorders: Sequence[float],
    model: Model,
    *,
    proven: bool = False,
) -> Plan:
    """Build the plan for decisions known to be feasible. A `proven` plan is its own bound."""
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
    return Plan(chain.name, model, lot_size, cost, cost if proven else None, stages)


def empty_plan(chain: Chain, model: Model) -> Plan:
    """The plan for a product with no demand: nothing moves and nothing is paid."""
    free = Costs(0.0, 0.0, 0.0, 0.0)
    stages = tuple(StagePlan(stage.name, 0, 0.0, 0.0, free) for stage in chain.stages)
    return Plan(chain.name, model, 0.0, 0.0, 0.0, stages)


def _length(values: Sized) -> int | None:
    try:
        return len(values)
    except TypeError:
        return None


def _shipments(stage: Stage, shipments: int | None) -> int | None:
    if shipments is None and stage.flows:
        return None
    whole = count(shipments, "shipments", stage.name)
    if stage.max_shipments is not None and whole > stage.max_shipments:
        cure = f"Use at most max_shipments, {stage.max_shipments}"
        raise refusal(stage.name, "shipments", f"is {whole}", cure)
    return whole


def _backorders(stage: Stage, backorders: float, height: float) -> float:
    level = amount(backorders, "backorders", stage.name)
    if level > 0 and stage.shortage_cost is None:
        cure = "Use 0, or give the stage a shortage_cost to allow shortages"
        raise refusal(stage.name, "backorders", f"is {level:g}", cure)
    if level > height * _SLACK:
        cure = f"Use at most the stage's stock swing, {height:g}"
        raise refusal(stage.name, "backorders", f"is {level:g}", cure)
    return level


def _check_coupling(chain: Chain, levels: Sequence[float]) -> None:
    positions = producers(chain)
    for position in positions[:-1]:
        if levels[position] > levels[positions[-1]] * _SLACK:
            cure = f"Use at most the last producing stage's level, {levels[positions[-1]]:g}"
            name = chain.stages[position].name
            raise refusal(name, "backorders", f"is {levels[position]:g}", cure)
