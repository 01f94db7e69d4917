"""The parts of a report that are drawn: cost by stage, stock over time, and sensitivity."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from invsc.model.arrays import Indices
from invsc.model.chain import Chain
from invsc.model.cost_models import cost_model
from invsc.model.display import readable
from invsc.model.errors import InputError
from invsc.model.evaluate import stock_curves
from invsc.model.plan import Plan
from invsc.model.timetable import lots_spanned
from invsc.notebook import (
    COLOURS,
    literal,
    new_figure,
    plot_sensitivity,
    plot_stock_curve,
    say,
    show_figure,
    stage_colour,
    timeline_figure,
)
from invsc.notebook.plots import plain_label
from invsc.report.listings import show_columns
from invsc.solvers.sensitivity import Response, sensitivity
from invsc.write.cells import ResultColumn, printable, text_column
from invsc.write.solution import Solution
from invsc.write.tables import KINDS, Results, pick

_MOST_STAGES = 20  # that are costed one by one, or solved again for every input
_MOST_PANELS = 6
_MOST_INPUTS = 8
_CHANGE = 0.1
_FILLS = {
    "setup": ("grey", ""),
    "ordering": ("orange", "\\\\"),
    "shipping": ("sky", "//"),
    "holding": ("purple", ""),
    "shortage": ("red", "xx"),
}


def show_costs(solution: Solution) -> None:
    """The cost of the stages of each name, by kind. A planner's plan has it for single stages."""
    kinds = pick(Results(solution).stages, *KINDS)
    if not kinds or (solution.advice and (solution.chains.lengths == 1).all()):
        return
    names, groups = _stage_groups(solution)
    sums = np.array([np.bincount(groups, kind.values) for kind in kinds], dtype=float)
    kinds = [replace(kind, values=costs) for kind, costs in zip(kinds, sums, strict=True)]
    totals = sums.sum(axis=0)
    columns = [text_column("stage", "stage", names), *kinds, ResultColumn("total", "total", totals)]
    show_columns(columns, f"Cost {solution.per_period}, over all products")
    if len(names) == 1:
        return
    figure, axes = new_figure(height=1.5 + 0.3 * len(names))
    for kind, costs, left in zip(kinds, sums, sums.cumsum(axis=0) - sums, strict=True):
        colour, hatch = _FILLS[kind.key]
        style = {"label": kind.title, "color": COLOURS[colour], "hatch": hatch, "edgecolor": "w"}
        axes.barh(range(len(names)), costs, left=left, **style)
    axes.set_yticks(range(len(names)), list(map(plain_label, names)))
    axes.set(xlabel=f"cost {solution.per_period}", ylabel="stage", ylim=(len(names) - 0.4, -0.6))
    axes.set_xlim(0, 1.03 * totals.max())
    axes.locator_params("x", nbins=4)
    axes.xaxis.set_major_formatter("{x:,.10g}")
    axes.grid(visible=False, axis="y")
    figure.legend(loc="outside upper center", ncols=3)
    most = int(totals[:_MOST_STAGES].argmax())
    show_figure(
        figure,
        caption=f"The costliest stage is {literal(names[most])}, with "
        f"{totals[most] / totals.sum():.0%} of the total.",
        alt="Stacked bars of each kind of cost at each stage. The table above has their values.",
    )


def show_stock(solution: Solution, charts: int) -> None:
    """The stock of the costliest products."""
    days = solution.source.days_per_period
    scale, unit = (days, "days") if days else (1.0, "periods")
    for index, name, chain, plan in _drawn(solution, charts):
        try:
            if cost_model(plan.model).timetable is not None:
                figure = timeline_figure(chain, plan, time_scale=scale, unit=unit)
                caption = f"The events and stock of {literal(name)}. Faint marks are other lots."
            else:
                figure = _papers_curves(chain, plan, scale, unit)
                caption = f"""The net stock of {literal(name)} as the paper draws it: each stage by
                    itself, which makes no schedule."""
        except InputError as error:
            say(f"The stock of {literal(name)} cannot be drawn: {literal(printable(str(error)))}")
            continue
        if any(stage.backorders for stage in plan.stages):
            caption += " A hatched area is a backlog."
        if solution.advice and (solution.advice.safety_stocks > 0).any():
            caption += " Any safety stock comes on top of this."
        if (units := solution.source.units) is not None:
            counted = units[solution.chains.stages_of(np.array([index]))] != 1
            caption += " All stock is counted in units of the product." * bool(counted.any())
        cycle = readable(
            scale * lots_spanned(plan) * plan.lot_size / chain.demand, 1 if days else 4
        )
        alt = f"Stock against time at the stages of {name}."
        show_figure(figure, caption=f"{caption} It repeats every {cycle} {unit}.", alt=alt)


def show_sensitivity(solution: Solution, charts: int) -> None:
    """How the cost of the costliest products moves with each input."""
    alone = " on its own, at its optimum" if solution.portfolio.limits else ""
    alone = " at its optimum" if solution.method != "exact" else alone
    for index, name, chain, plan in _drawn(solution, charts):
        if solution.shares_an_order[index]:
            say(f"{literal(name)} shares an order, so its inputs are not varied by themselves.")
        elif len(chain.stages) > _MOST_STAGES:
            say(f"{literal(name)} has too many stages to solve again for every input.")
        elif responses := sensitivity(chain, plan.model, _CHANGE):
            figure, axes = new_figure(height=1.5 + 0.3 * min(len(responses) // 2, _MOST_INPUTS))
            plot_sensitivity(axes, [_reworded(r, chain) for r in responses], most=_MOST_INPUTS)
            near = any(stage.produces for stage in chain.stages)
            show_figure(
                figure,
                caption=f"Change in the cost of {literal(name)}{alone} when one input moves by "
                f"{_CHANGE:.0%}{', or less where production nears demand' if near else ''}.",
                alt=f"Bars of the change in cost of {name} as each input is lowered and raised.",
            )
            regret = max(response.regret for response in responses)
            say(f"""
                If you have any one input wrong by that much, the plan that results costs
                {f"at most {regret:.2%}" if regret >= 1e-4 else "hardly"} more than the best.
            """)
    if (costly := np.count_nonzero(solution.plans.total_cost)) > charts:
        say(f"The charts show the costliest {charts:,} of {costly:,} products.")


def _drawn(solution: Solution, charts: int) -> Iterator[tuple[int, str, Chain, Plan]]:
    for index in Results(solution).costliest[:charts].tolist():
        if (plan := solution.plans[index]).total_cost:
            yield index, printable(solution.label(index)), solution.chains[index], plan


def _reworded(response: Response, chain: Chain) -> Response:
    """In a planner's words: a stage that buys has an ordering cost, and a lone one has no name."""
    buys = not chain.stages[response.position or 0].produces
    if buys and response.parameter == "shipment_cost":
        response = replace(response, parameter="ordering_cost")
    return response if len(chain.stages) > 1 else replace(response, stage=None)


def _stage_groups(solution: Solution) -> tuple[list[str], Indices]:
    """The names of the costliest stages, then one for the rest, and the group of each stage."""
    numbers: dict[str, int] = {}
    groups = np.array([numbers.setdefault(n, len(numbers)) for n in solution.chains.stage_names])
    names = [printable(name) for name in numbers]
    if len(names) <= _MOST_STAGES:
        return names, groups
    kept = np.sort(np.argsort(-np.bincount(groups, solution.plans.cost))[:_MOST_STAGES])
    renumbered = np.full(len(names), _MOST_STAGES)
    renumbered[kept] = range(_MOST_STAGES)
    return [*(names[n] for n in kept), f"{len(names) - _MOST_STAGES:,} more"], renumbered[groups]


def _papers_curves(chain: Chain, plan: Plan, scale: float, unit: str) -> Figure:
    curves = stock_curves(chain, plan)[:_MOST_PANELS]
    figure, panels = new_figure(
        len(curves), height=1 + 1.2 * len(curves), sharex=True, squeeze=False
    )
    for position, (curve, axes) in enumerate(zip(curves, panels.flat, strict=True)):
        plot_stock_curve(axes, curve, colour=stage_colour(position), time_scale=scale)
        axes.set(xlabel="", ylabel="")
    figure.supxlabel(f"time ({unit})", size="medium")
    figure.supylabel("net stock (units)", size="medium")
    return figure
