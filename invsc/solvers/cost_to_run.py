"""What the plans of a mere cost formula would cost to carry out, and the note that says so."""

import math

import numpy as np

from invsc.model.arrays import Floats
from invsc.model.chain import Chain
from invsc.model.columns import ChainColumns, PlanColumns
from invsc.model.cost_models import Model, cost_model
from invsc.model.display import readable
from invsc.model.errors import InputError
from invsc.model.physical import as_run
from invsc.model.plan import Plan
from invsc.solvers.physical.blocks import PhysicalProblem

_IN_PYTHON = "model='physical'"


def notes_on_plan(chain: Chain, plan: Plan) -> tuple[str, ...]:
    """The note on one plan. There is none if it is a schedule, or is for one bought item."""
    bought_item = len(chain.stages) == 1 and not chain.stages[0].produces
    if cost_model(plan.model).timetable or bought_item or not plan.lot_size:
        return ()
    try:
        actual = as_run(chain, plan).total_cost
    except InputError:
        return (_note(plan.model, 1, 1, 0.0, 0.0, _IN_PYTHON),)
    return (_note(plan.model, 1, 0, plan.total_cost, actual, _IN_PYTHON),)


def notes_on_plans(
    chains: ChainColumns, plans: PlanColumns, cure: str = _IN_PYTHON
) -> tuple[str, ...]:
    """As `notes_on_plan`, for all the plans together. `cure` is what to use in their place."""
    bought_items = (chains.lengths == 1) & ~chains.any_stage(chains.production_rate > 0)
    if cost_model(plans.model).timetable or (bought_items | (chains.demand == 0)).all():
        return ()
    costs = running_costs(chains, plans)
    runs = ~np.isnan(costs)
    stated, actual = math.fsum(plans.total_cost[runs]), math.fsum(costs[runs])
    return (_note(plans.model, len(chains), int(np.sum(~runs)), stated, actual, cure),)


def running_costs(chains: ChainColumns, plans: PlanColumns) -> Floats:
    """What each plan's lot and counts cost in the physical model, at their best timing.

    It is NaN where they cannot be run. Lot rules are not checked.
    """
    costs = np.zeros(len(chains))
    for group in chains.groups(plans.lot_size > 0):
        problem = PhysicalProblem(chains.block(group))
        counts, lots = np.fmax(plans.shipments[plans.places(group)], 1.0), plans.lot_size[group]
        per_lot, stock, _ = problem.curve(counts)
        cost = chains.demand[group] * per_lot / lots + lots * stock / 2
        costs[group] = np.where(problem.allows(counts), cost, np.nan)
    return costs


def _note(model: Model, plans: int, stuck: int, stated: float, actual: float, cure: str) -> str:
    """`stuck` of the plans cannot be run. The two costs are those of the others."""
    sentences = [f"The {model} model is a cost formula, not a schedule."]
    if stuck:
        which = "This plan" if plans == 1 else f"{stuck:,} of the {plans:,} plans"
        sentences.append(f"{which} cannot be run, as the stages' shipments do not fit together.")
    if actual:
        which = "the others" if stuck else "these lots and shipments"
        against = "as it says" if math.isclose(actual, stated) else f"not {readable(stated)}"
        sentences.append(
            f"At their best timing, {which} would cost {readable(actual)} per period to run, "
            f"{against}."
        )
    return " ".join([*sentences, f"For the cheapest plan that can be run, use {cure}."])
