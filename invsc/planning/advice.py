"""Answer a planner's questions: when to order, what the plan saves, and which rule binds."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from invsc.model.cost_models import Model, cost_model
from invsc.model.errors import refusal
from invsc.model.roles import producers, serves_customers
from invsc.planning import comparing
from invsc.planning.cheap_buyers import warn_of_cheap_buyers
from invsc.planning.checks import check_plans
from invsc.planning.comments import Comments
from invsc.planning.own_cycles import OWN_CYCLES, beyond_the_proof
from invsc.planning.peaks import peaks
from invsc.planning.reordering import when_to_order
from invsc.planning.solving import solve_file
from invsc.planning.timetables import MOST_EVENTS_IN_A_FILE, timetables
from invsc.write.solution import Advice, Solution
from invsc.write.text import dearer_than_today


def plan_file(
    path: str | os.PathLike[str],
    limits: Mapping[str, float] | None = None,
    *,
    timetable: bool = False,
    own_cycles: bool = False,
    model: Model = "physical",
    **reading: Any,
) -> Solution:
    """Plan every product of a file, as `invsc plan` does.

    Args:
        path: The file.
        limits: The `space`, `capital` or `shipments` that all products share.
        timetable: Whether to add each product's events.
        own_cycles: Whether a stage may serve several cycles at once, as under the model
            "integer-ratio".
        model: A cost model whose plans can be run.
        **reading: The keywords of `invsc.read_chains`.

    Raises:
        InputError: With a line for each fault, whether in reading or in solving.

    Example:
        >>> from invsc.planning import example_file, plan_file
        >>> solution = plan_file(example_file("items.csv"))
        >>> round(solution.plans[0].lot_size, 2), solution.portfolio.proven_optimal
        (379.47, True)
    """
    if cost_model(model).timetable is None:
        problem = f"is {model!r}, a cost formula whose plans cannot be run"
        raise refusal(None, "model", problem, "Leave it out, or use solve_file or solve_table")
    model = OWN_CYCLES if own_cycles else model
    return advised(solve_file(path, model, limits=limits, **reading), timetable)


def advised(
    solution: Solution, timetable: bool = False, most_events: int = MOST_EVENTS_IN_A_FILE
) -> Solution:
    """Plans that can be run, with the advice that `invsc plan` gives on them."""
    events = timetables(solution, most_events) if timetable else None
    comments = Comments(solution)
    reordering = when_to_order(solution, comments)
    binding_rules = comparing.binding_rules(solution, comments)
    check_plans(solution, reordering.reorder_points, reordering.safety_stocks, comments)
    current_costs = comparing.current_costs(solution, comments)
    savings = comparing.savings(solution, current_costs, comments)
    found_peaks = peaks(solution, reordering.safety_stocks, comments)
    warn_of_cheap_buyers(solution, comments)
    beyond = beyond_the_proof(solution, comments)
    advice = Advice(
        current_costs=current_costs,
        binding_rules=binding_rules,
        events=events,
        remarks=[*comments.remarks, *_general_remarks(solution, timetable, comments)],
        warnings=comments.warnings,
        savings=savings,
        peaks=found_peaks,
        beyond_the_proof=beyond,
        **reordering._asdict(),
    )
    return replace(solution, advice=advice)


def cautioned(solution: Solution) -> Solution:
    """Plans that can be run, with no advice, but with all that `invsc plan` would warn of."""
    full = advised(solution)
    assert full.advice is not None
    cheaper = [*dearer_than_today(full), *full.advice.beyond_the_proof]
    cheaper = [line.replace("(--own-cycles)", "(invsc plan --own-cycles)") for line in cheaper]
    source = replace(solution.source, warnings=[*cheaper, *full.advice.warnings])
    return replace(solution, source=source)


def _general_remarks(solution: Solution, timetable: bool, comments: Comments) -> Iterator[str]:
    chains = solution.chains
    in_loads = producers(chains) & serves_customers(chains) & (solution.plans.shipments > 0)
    if in_loads.any():
        yield (
            f"Customers take whole shipments of {comments.stages(in_loads)}, as it has a cost or a "
            "rule for shipments. What they then hold is not costed."
        )
    if timetable and ((solution.plans.cycles > 1).any() or solution.joint):
        yield "A timetable runs until all its cycles start together again, and then repeats."
    elif timetable:
        yield "A timetable follows one lot from its first event, and repeats with every lot."
    if solution.source.days_per_period is None:
        yield (
            "The file does not say what period its demand and costs are for. If it is a year, add "
            "--set period=year to see orders a year and days."
        )
