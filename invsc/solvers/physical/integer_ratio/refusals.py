"""The errors for what the integer-ratio model cannot price, or has no optimum for."""

from typing import NoReturn

from invsc.model.chain import Chain, Stage
from invsc.model.errors import InputError, refusal
from invsc.model.physical import (
    Layout,
)

OR_ONE_LOT = "or plan one lot for all stages (model='physical', or no --own-cycles)"


def refuse_to_evaluate(*_: object) -> NoReturn:
    """`evaluate` has no argument for the multiples."""
    problem = "is 'integer-ratio', but a lot and its shipments do not say how often a stage acts"
    cure = "Use model='physical' for one common lot, or price a timetable with invsc.model.replay"
    raise refusal(None, "model", problem, cure)


def no_best_cycle(chain: Chain, stage: Stage) -> InputError:
    parameter, problem, cure = "holding_cost", "is 0", "Give a cost above zero"
    if stage.holding_cost and stage.produces:
        parameter, problem = "production_rate", "equals the demand"
        cure = "Give a rate above the demand"
    elif stage.holding_cost:
        parameter = "shortage_cost"
    problem += ", so a longer cycle at this stage can always cost less and none is best"
    return refusal(stage.name, parameter, problem, f"{cure}, {OR_ONE_LOT}")


def no_best_lot(chain: Chain, shape: Layout, *, shrinks: bool) -> InputError:
    """The error where nothing keeps the base lot from shrinking, or else from growing."""
    makers = [stage for stage in chain.stages if stage.produces]
    base = makers[-1] if makers else chain.stages[0]
    if shrinks:
        problem = "is 0 and nothing else is paid in every cycle, so there may be no best lot"
        cure = f"Give a cost above zero or a min_lot, {OR_ONE_LOT}"
        parameter = "setup_cost" if makers else "shipment_cost"
    else:
        parameter, problem = "holding_cost", "is 0"
        if base.production_rate == chain.demand:
            parameter, problem = "production_rate", "equals the demand"
        elif base.holding_cost:
            parameter = "shortage_cost"
        problem += " and no other stock grows with the lot, so there may be no best lot"
        cure = f"Set max_lot, {OR_ONE_LOT}"
    return refusal(base.name, parameter, problem, cure)
