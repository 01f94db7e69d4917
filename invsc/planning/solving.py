"""Read a file and solve its chains: the one path of every command."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from invsc.audit import table2_chain
from invsc.loading import Table, load_table
from invsc.model.arrays import Floats
from invsc.model.chain import Chain
from invsc.model.columns import ChainColumns, PlanColumns
from invsc.model.cost_models import Model, cost_model
from invsc.model.errors import InputError, choice
from invsc.model.inputs import LOT_RULES, SIZE_RULES
from invsc.model.physical import upstream_notes
from invsc.model.plan import Plan
from invsc.model.portfolio import LIMIT_FIELDS, LIMIT_NAMES, Portfolio, unlimited
from invsc.model.roles import serves_customers
from invsc.planning.comparing import current_lots
from invsc.planning.joint_orders import (
    SharedOrders,
    Solved,
    find_orders,
    solve_jointly,
    solve_within_limits,
)
from invsc.progress import progress
from invsc.solvers.cost_to_run import notes_on_plans
from invsc.solvers.limits import solve_products
from invsc.solvers.solve import METHODS, Method, check_solvable, solve, solve_columns
from invsc.write.cells import chunks
from invsc.write.solution import JointOrders, Solution, Source

_FLAGS = {"columns": "--column", "settings": "--set", "cell_range": "--range"}


def solve_file(
    path: str | os.PathLike[str] | None,
    model: Model = "paper",
    method: Method = "exact",
    limits: Mapping[str, float] | None = None,
    **reading: Any,
) -> Solution:
    """Solve every chain in a file, as `invsc solve` does.

    Args:
        path: The file, or None for the paper's Table 2.
        model: "paper", "textbook" or "physical".
        method: "exact", or "heuristic" for the paper's steps 1-5.
        limits: The `space`, `capital` or `shipments` that all products share.
        **reading: The keywords of `invsc.read_chains`.

    Raises:
        InputError: With a line for each fault, whether in reading or in solving.

    Example:
        >>> from invsc.planning import example_file, solve_file
        >>> round(solve_file(example_file("long.csv")).portfolio.total_cost, 2)
        46103.29
    """
    limits = limits or {}
    _check_options(model, method, limits)
    if path is None:
        return _solve_table2(model, method, limits, reading)
    table = load_table(path, model=model, **reading)
    chains = ChainColumns.of(table.chains)
    _check_limit_columns(table, chains, limits)
    shared = _shared_orders(table, chains)
    chains, portfolio, joint = _solve(table, shared, model, method, limits)
    source = Source(
        path=os.fspath(path) if isinstance(path, str | os.PathLike) else table.findings.source,
        wide=table.wide,
        readings=table.readings,
        headers=table.headers,
        period=table.period,
        days_per_period=table.days_per_period,
        current_lots=current_lots(chains, table.advice_inputs, model),
        advice_inputs=_advice_inputs(table, chains, joint),
        descriptions=table.descriptions,
        assumptions=table.findings.assumptions,
        units=table.units,
        warnings=[*table.findings.warnings, *shared.warnings],
    )
    notes = [*table.findings.notes, *_notes_on(chains, PlanColumns.of(portfolio.plans, model))]
    return Solution(chains, portfolio, method, notes, source, joint=joint)


def _shared_orders(table: Table, chains: ChainColumns) -> SharedOrders:
    costs = table.advice_inputs.get("joint_order_cost")
    return SharedOrders(chains) if costs is None else find_orders(chains, costs, table.suppliers)


def _advice_inputs(
    table: Table, chains: ChainColumns, joint: JointOrders | None
) -> dict[str, Floats]:
    """The table's inputs, as they hold once items share an order."""
    inputs = dict(table.advice_inputs)
    if joint is None:
        return inputs
    order = joint.order[chains.owner]
    is_alone = order < 0
    # What a sheet works out for an item by itself is no check on an order that it shares.
    for name in inputs.keys() & {"stated_lot", "stated_orders"}:
        inputs[name] = np.where(is_alone, inputs[name], np.nan)
    # An order leaves and arrives as one, so what delays one of its items delays them all.
    for name in inputs.keys() & {"review_period", "lead_time_sd"}:
        largest = np.full(len(joint.suppliers), np.nan)
        np.fmax.at(largest, order[~is_alone], inputs[name][~is_alone])
        inputs[name] = np.where(is_alone, inputs[name], largest[order])
    return inputs


def _solve(
    table: Table, shared: SharedOrders, model: Model, method: Method, limits: Mapping[str, float]
) -> Solved:
    def each_by_itself(chains: ChainColumns) -> PlanColumns:
        return _plans(table, chains, model, method)

    def share_limits(chains: ChainColumns) -> Portfolio:
        return _share_limits(table, chains, model, limits)

    if limits and not table.findings.stopping:
        return solve_within_limits(shared, each_by_itself, share_limits)
    return solve_jointly(shared, each_by_itself)


def _check_options(model: Model, method: Method, limits: Mapping[str, float]) -> None:
    choice(method, "method", METHODS)
    for name in limits:
        choice(name, "limit", LIMIT_NAMES)
    if cost_model(model).heuristic is None and method != "exact":
        raise InputError(f"The heuristic does not know the {model} model. Drop --method.")
    if limits and cost_model(model).problem is None:
        raise InputError(f"The {model} model knows no shared limits. Drop --limit or --own-cycles.")
    if limits and method != "exact":
        raise InputError("The heuristic knows no shared limits. Drop --limit or --method.")


def _solve_table2(
    model: Model, method: Method, limits: Mapping[str, float], reading: Mapping[str, Any]
) -> Solution:
    for option in (option for option, value in reading.items() if value not in (None, {})):
        flag = _FLAGS.get(option, f"--{option}")
        raise InputError(f"{flag} says how to read a file, and none is given. Give FILE.")
    for name in (name for name in limits if LIMIT_FIELDS[name]):
        problem = f"--limit {name} needs a {LIMIT_FIELDS[name]} column, and Table 2 has none"
        raise InputError(f"{problem}. Give a FILE that has one.")
    chain = table2_chain()
    notes = ["No file is given, so this is the paper's example (Table 2)."]
    portfolio = solve_products([chain], model, **limits)
    if method == "heuristic":
        portfolio = unlimited([_heuristic(chain, portfolio.plans[0])], model)
    return Solution(ChainColumns.of([chain]), portfolio, method, notes, Source(None, wide=True))


def _plans(table: Table, chains: ChainColumns, model: Model, method: Method) -> PlanColumns:
    """A plan for each chain, or `InputError` with the table's faults and the chains without one."""
    plans = PlanColumns.empty(chains, model)
    solved = np.ones(len(chains), dtype=bool)
    for rows in chunks(len(chains), "Solving"):
        part, unsolved = solve_columns(chains[rows], model)
        plans.put(np.arange(rows.start, rows.stop), part)
        solved[rows] = ~unsolved
    for index in np.flatnonzero(~solved).tolist():
        try:
            check_solvable(chains[index], model)
        except InputError as error:
            table.blame_chain(error, index)
        else:
            raise AssertionError(f"{chains[index]} has no plan, and no fault was found in it.")
    if method == "heuristic":
        rough = []
        for index in progress(np.flatnonzero(solved).tolist(), "Solving"):
            try:
                rough.append(_heuristic(chains[index], plans[index]))
            except InputError as error:
                table.blame_chain(error, index)
        plans = PlanColumns.of(rough, model)
    table.findings.refuse_faults()
    return plans


def _heuristic(chain: Chain, best: Plan) -> Plan:
    """The heuristic's plan, with the exact solver's bound to show what it loses."""
    plan = solve(chain, best.model, "heuristic")
    return replace(plan, lower_bound=min(best.lower_bound or 0.0, plan.total_cost))


def _share_limits(
    table: Table, chains: ChainColumns, model: Model, limits: Mapping[str, float]
) -> Portfolio:
    try:
        return solve_products(chains, model=model, **limits)
    except InputError as error:
        # It may be one of several, and has a cell to point to unless items were joined.
        if error.stage is not None and len(chains) == len(table.chains):
            _plans(table, chains, model, "exact")
        raise InputError(f"{table.findings.source}: {_in_own_words(error, table)}") from None


def _in_own_words(error: InputError, table: Table) -> str:
    """The message, with the user's header for each rule on quantities."""
    message = str(error)
    for rule in (*LOT_RULES, *SIZE_RULES):
        if rule in table.headers:
            message = message.replace(rule, repr(table.headers[rule]))
    return message


def _check_limit_columns(table: Table, chains: ChainColumns, limits: Mapping[str, float]) -> None:
    for name in limits:
        if column := LIMIT_FIELDS[name]:
            table.require(column, f"--limit {name}")
        elif not table.findings.stopping and not chains.counted_by_limit().any():
            problem = "--limit shipments cannot apply, as every stage flows continuously"
            raise InputError(
                f"{table.findings.source}: {problem}. Give shipment costs, or drop it."
            )


def _notes_on(chains: ChainColumns, plans: PlanColumns) -> Iterator[str]:
    """Products without demand, inputs without effect, and what a plan would cost to run."""
    active = chains.demand > 0
    if idle := np.count_nonzero(~active):
        yield f"Products with no demand get an empty plan: {idle:,} of {len(chains):,}."
    if cost_model(plans.model).timetable is None:
        yield from notes_on_plans(chains, plans, "invsc plan")
        return
    upstream = ~np.isnan(chains.shortage_cost) & ~serves_customers(chains)
    affected = np.flatnonzero(active & chains.any_stage(upstream))
    if len(affected):
        first = chains[int(affected[0])]
        product = f"{first.name or f'product {affected[0] + 1}'}: " if len(chains) > 1 else ""
        others = f" Products like it: {len(affected) - 1:,} more." if len(affected) > 1 else ""
        ignored = np.flatnonzero(upstream[chains.stages_of(affected[:1])]).tolist()
        (note,) = upstream_notes([first.stages[place].name for place in ignored])
        yield f"{product}{note}{others}"
