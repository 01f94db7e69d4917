"""The cost models, each as the record of its functions."""

from functools import partial

from invsc.model import cost, physical
from invsc.model.chain import Chain
from invsc.model.cost_models import CostModel, Model, register
from invsc.model.curves import as_drawn, drawn_curves
from invsc.model.inputs import INPUTS, input_names
from invsc.model.plan import Plan
from invsc.model.simulator import simulated_curves
from invsc.model.timetable import events_by_stage
from invsc.solvers.exact.problem import ExactProblem, solve_stagewise
from invsc.solvers.paper.heuristic import run_heuristic
from invsc.solvers.physical import integer_ratio
from invsc.solvers.physical.blocks import PhysicalProblem
from invsc.solvers.physical.one_chain import solve_physical


def _stagewise(name: Model, summary: str) -> CostModel:
    """A model that costs each stage by itself, as equation 14 does."""

    def heuristic(chain: Chain) -> Plan:
        return run_heuristic(chain, model=name).plan

    return CostModel(
        name=name,
        summary=summary,
        covers="plans with one lot and equal shipments, by this cost formula",
        inputs=frozenset(input_names("name", "common", "spelling")),
        check=cost.check_stagewise,
        cost=partial(cost.checked_plan, model=name),
        follow=cost.cost_of_following,
        adopt=partial(as_drawn, model=name),
        curves=drawn_curves,
        solve=partial(solve_stagewise, model=name),
        heuristic=heuristic,
        problem=partial(ExactProblem, model=name),
    )


register(_stagewise("paper", "equation 14 of Sabk Ara et al., 2022"))
register(_stagewise("textbook", "reduces to the classical EOQ and EPQ"))
register(
    CostModel(
        name="physical",
        summary="nothing is used before it exists",
        covers="plans with one common lot and equal deliveries, in step and just in time",
        inputs=frozenset(INPUTS),
        check=physical.layout,
        cost=physical.checked_plan,
        follow=physical.cost_of_running,
        adopt=physical.as_run,
        curves=simulated_curves,
        solve=solve_physical,
        timetable=events_by_stage,
        problem=PhysicalProblem,
    )
)
register(
    CostModel(
        name="integer-ratio",
        summary="the physical model, with a cycle for each stage",
        covers="plans with equal deliveries, in step and just in time, where a material's order or "
        "a producer's run (but not its shipments) may serve several runs of the next producer, and "
        "all but one of a lone depot's outlets may skip cycles",
        inputs=frozenset(INPUTS),
        one_lot=False,
        check=physical.layout,
        cost=integer_ratio.refuse_to_evaluate,
        follow=integer_ratio.cost_of_following,
        adopt=lambda chain, plan: plan,  # a physical plan is one of its own
        curves=simulated_curves,
        solve=integer_ratio.solve_integer_ratio,
        timetable=events_by_stage,
    )
)
