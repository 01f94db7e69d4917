"""Check, cost and draw a plan that is already decided, under any model."""

from collections.abc import Mapping, Sequence, Set, Sized

from invsc.model.chain import Chain, check_chain, given_rules
from invsc.model.cost_models import Model, cost_model
from invsc.model.curves import StockCurve
from invsc.model.errors import amount, refusal
from invsc.model.plan import Plan, check_plan, no_lot


def evaluate(
    chain: Chain,
    lot_size: float,
    shipments: Sequence[int | None],
    backorders: Sequence[float] | None = None,
    *,
    model: Model = "paper",
) -> Plan:
    """Cost a given plan.

    Args:
        chain: The chain that the plan is for.
        lot_size: Units per cycle (Q).
        shipments: Shipments per lot at each stage (k); None where a stage flows continuously,
            and in the physical model at a producer that supplies stores or outlets.
        backorders: The backorder level at each stage (b). Left out, there are none, except in
            the physical model. There they follow from the timing, and the cheapest is taken.
        model: "paper", "textbook" or "physical".

    Raises:
        InputError: If the plan breaks a constraint.

    Example:
        >>> import invsc
        >>> shop = invsc.Stage("shop", shipment_cost=8, holding_cost=0.225)
        >>> invsc.evaluate(invsc.Chain(1300, [shop]), lot_size=400, shipments=[1]).total_cost
        71.0
    """
    check_chain(chain)
    record = cost_model(model)
    record.warn_of_unused(given_rules(chain))
    record.check(chain)
    lot_size = amount(lot_size, "lot_size")
    levels = [0.0] * len(chain.stages) if backorders is None else backorders
    for parameter, values in (("shipments", shipments), ("backorders", levels)):
        if _length(values) != len(chain.stages):
            cure = f"Give a list with one value for each of the {len(chain.stages)} stages"
            raise refusal(None, parameter, f"is {values!r}", cure)
    if lot_size == 0:
        return no_lot(chain, model)
    return record.cost(chain, lot_size, shipments, backorders)


def stock_curves(chain: Chain, plan: Plan, *, model: Model | None = None) -> tuple[StockCurve, ...]:
    """The stock curve of each stage under a plan.

    Args:
        chain: The chain that the plan was made for.
        plan: A plan from `solve` or `evaluate`.
        model: Whose curves to draw; by default those of the plan's model. "paper" and "textbook"
            give the paper's Figures 1 and 2, which treat each stage by itself. "physical" gives
            the stock under the timetable, on its clock, with the lots before and after counted
            in. A plan of another model then keeps its lot and counts, at their best timing.

    Example:
        >>> import invsc
        >>> chain = invsc.Chain(1300, [invsc.Stage("shop", shipment_cost=8, holding_cost=0.225)])
        >>> (curve,) = invsc.stock_curves(chain, invsc.evaluate(chain, 400, [1]))
        >>> curve.levels.tolist(), round(curve.cost, 2)
        ([0.0, 400.0, 0.0], 71.0)
    """
    check_plan(chain, plan)
    record = cost_model(plan.model if model is None else model)
    if record.name != plan.model:
        plan = record.adopt(chain, plan)
    return record.curves(chain, plan)


def _length(values: Sized) -> int | None:
    """The number of values, or None unless they stand in an order that could be the stages'."""
    if isinstance(values, Set | Mapping):
        return None
    try:
        return len(values)
    except TypeError:
        return None
