"""The plan against its rivals: without each rule, and at today's quantities.

Each rival is the same chain solved again under other rules on its quantities.
"""

from collections.abc import Mapping

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.model.columns import ChainColumns, PlanColumns
from invsc.model.cost_models import Model, cost_model
from invsc.model.display import readable
from invsc.model.inputs import LOT_RULES, SIZE_RULES
from invsc.model.portfolio import LIMIT_FIELDS
from invsc.model.roles import last_producers, only_bought, producers, shares
from invsc.planning.comments import Comments
from invsc.planning.own_cycles import OWN_CYCLES
from invsc.solvers.solve import solve_columns
from invsc.write.solution import Solution

NO_RULES = dict.fromkeys((*LOT_RULES, *SIZE_RULES), np.nan)
_ROUNDING = 1e-9
_NOTABLE_LOSS = 0.001  # of the cost, by rounding a lot to whole units
_DOUBTFUL_SAVING = 0.05  # the share of a saving that such rounding may take before it is withheld


def binding_rules(solution: Solution, comments: Comments) -> list[str]:
    """A rule binds if a quantity is at that bound, or if a cheaper plan exists without the rule."""
    chains, plans = solution.chains, solution.plans
    limited, joins = bool(solution.portfolio.limits), solution.shares_an_order
    binding: dict[str, Mask] = {}
    for rule in NO_RULES:
        bound = getattr(chains, rule)
        given = bound > 0
        if not given.any():
            continue
        quantity = plans.shipment_size if rule in SIZE_RULES else plans.lot_size
        binds = given & np.isclose(quantity, bound, rtol=_ROUNDING, atol=0) & (rule != "pack_size")
        if rule in SIZE_RULES:
            given, binds = chains.any_stage(given), chains.any_stage(binds)
        if not limited:  # a limit would explain the cheaper plan as well, and so would an order
            given = given & ~joins
            without = solved_again(solution, given, **{rule: np.nan}).total_cost
            binds |= given & ~(without >= plans.total_cost * (1 - _ROUNDING))
        header = solution.source.headers.get(rule, rule)
        binding[header] = binding.get(header, False) | (binds & (chains.demand > 0))
    if binding and not any(binds.any() for binds in binding.values()):
        rules = " and ".join(map(repr, binding))
        ending = "" if limited or joins.any() else ", and would be no cheaper without"
        comments.remarks.append(f"The plan keeps to {rules}{ending}.")
    names = [""] * len(chains) if binding else []
    for header, binds in binding.items():
        for index in np.flatnonzero(binds).tolist():
            names[index] += f", {header}" if names[index] else header
    return names


def current_lots(chains: ChainColumns, inputs: Mapping[str, Floats], model: Model) -> Floats | None:
    """The lot that each product is made or bought in today, if the table gives any."""
    if "current_lot" not in inputs and "current_order" not in inputs:
        return None
    empty = np.broadcast_to(np.nan, len(chains.stage_names))
    stated = _of_each_product(chains, inputs.get("current_lot", empty))
    orders = np.where(_orders_the_lot(chains, model), inputs.get("current_order", empty), np.nan)
    return np.where(stated > 0, stated, np.fmax(stated, _of_each_product(chains, orders)))


def current_costs(solution: Solution, comments: Comments) -> Floats:
    """What each product costs at today's quantities, with every other decision at its best.

    A lot is held at its size, and so is each order of a stage that buys the lot in parts.
    """
    chains, lots = solution.chains, solution.source.current_lots
    if lots is None:
        return np.broadcast_to(np.nan, len(chains))
    lots = np.where(lots > 0, lots, np.nan)
    orders = solution.advice_input("current_order")
    runs = (orders > 0) & producers(chains)
    orders = np.where((orders > 0) & ~_orders_the_lot(chains, solution.plans.model), orders, np.nan)
    by_stage = chains.any_stage(orders > 0) & (chains.demand > 0)
    given = by_stage | ((lots > 0) & (chains.demand > 0))
    if (shared := given & solution.shares_an_order).any():
        comments.remarks.append(
            f"No saving is shown for {comments.products(shared)}, as the table does not say which "
            "orders are shared today."
        )
        given &= ~shared
    held = {"min_lot": lots, "max_lot": lots} | dict.fromkeys(SIZE_RULES, orders)
    within_rules = {
        rule: (np.fmax if rule.startswith("min") else np.fmin)(getattr(chains, rule), quantities)
        for rule, quantities in held.items()
    }
    # With own cycles, an earlier producer's run is not the lot, and no rule can hold it at a size.
    free_runs = runs & (orders > 0) & given[chains.owner]
    given &= ~chains.any_stage(free_runs)
    priced = given & _fit_one_lot(solution, lots)
    costs = solved_again(solution, priced, **within_rules).total_cost
    refused = priced & np.isnan(costs)
    costs[refused] = solved_again(solution, refused, **NO_RULES | held).total_cost[refused]
    own_cycles = given & np.isnan(costs) & _need_own_cycles(solution, lots, orders)
    if own_cycles.any():
        rival = solved_again(solution, own_cycles, OWN_CYCLES, **NO_RULES | held)
        costs[own_cycles] = rival.total_cost[own_cycles]

    if free_runs.any():
        comments.warnings.append(
            f"No saving is shown for {comments.stages(free_runs)}: with --own-cycles, only the "
            "last producer's current run can be priced. Give that alone, or drop the flag."
        )
    if (unpriced := given & np.isnan(costs)).any():
        comments.warnings.append(
            f"No saving is shown for {comments.products(unpriced)}: the model cannot price its "
            "current quantities. They must fit one lot, which every producer makes in one run "
            "and every order divides equally."
        )
    if cost_model(solution.plans.model).one_lot and (own_cycles := own_cycles & ~unpriced).any():
        comments.remarks.append(
            f"Today a stage of {comments.products(own_cycles)} orders for several lots at once, "
            "which a plan may do only with --own-cycles."
        )
    if (broken := refused & ~unpriced & ~own_cycles).any():
        comments.remarks.append(
            f"The current lot of {comments.products(broken)} breaks a rule on quantities."
        )
    unstated = np.isnan(solution.advice_input("current_order"))
    if (by_stage & ~np.isnan(costs) & chains.any_stage(unstated)).any():
        comments.remarks.append(
            "A stage with no current order is priced at its best, so the plan may save more."
        )
    if given.any():
        _compare_with_limits(solution, lots, bool(by_stage.any()), comments)
    return costs


def _fit_one_lot(solution: Solution, lots: Floats) -> Mask:
    """Whether today's orders can be parts of one lot without forcing that lot to be large.

    Orders of 200 and 170 would force a lot of 3,400, and labels bought for a year would force a
    run of a year. Nobody works so today, and a saving on such a plan would not be real.
    """
    chains, owner = solution.chains, solution.chains.owner
    orders, share = solution.advice_input("current_order"), shares(chains)
    least_lots = np.where(orders > 0, orders / share, np.nan)
    # A stage that skips cycles in the plan may order several lots at once today as well.
    skips = solution.plans.cycles > 1
    lot = np.where(lots > 0, lots, _of_each_product(chains, np.where(skips, np.nan, least_lots)))
    lot = np.where(lot > 0, lot, -_of_each_product(chains, -least_lots))
    parts = lot[owner] / least_lots
    parts = np.where(skips, np.maximum(parts, 1 / parts), parts)
    whole_parts = np.where(_orders_the_lot(chains, solution.plans.model), 1, parts.round())
    uneven = np.abs(parts - whole_parts) > _ROUNDING * parts
    # Only along a line of stores must every earlier stage order at least as much.
    in_a_line = (share == 1) & only_bought(chains)[owner]
    stretches = (least_lots > solution.plans.lot_size[owner] * (1 + _ROUNDING)) & ~in_a_line
    return ~chains.any_stage(uneven | (stretches & ~skips & np.isnan(lots)[owner]))


def _need_own_cycles(solution: Solution, lots: Floats, orders: Floats) -> Mask:
    """Whether today's lot is known, and some stage buys a whole number of them at once."""
    chains = solution.chains
    lots_bought = orders / shares(chains) / lots[chains.owner]
    several = (lots_bought > 1.5) & np.isclose(lots_bought, lots_bought.round(), _ROUNDING, 0)
    runs = np.where(producers(chains), solution.advice_input("current_order"), np.nan)
    # No rule can hold an earlier producer's run, which would then be priced at its best.
    free_run = (runs > 0) & ~last_producers(chains)
    return chains.any_stage(several) & ~chains.any_stage(free_run)


def _compare_with_limits(
    solution: Solution, lots: Floats, by_stage: bool, comments: Comments
) -> None:
    """Today's lots may be cheap only because they break what the plan has to keep."""
    for use in solution.portfolio.limits:
        field = LIMIT_FIELDS[use.name]
        if field is None or by_stage:
            comments.remarks.append(f"The current lots are costed without the limit on {use.name}.")
            continue
        needed = np.nansum(lots * getattr(solution.chains, field))
        if needed > use.limit * (1 + _ROUNDING):
            comments.remarks.append(
                f"The current lots break the limit on {use.name}: they need {readable(needed)}."
            )


def savings(solution: Solution, current: Floats, comments: Comments) -> Floats:
    """What the plan saves on each product, unless the saving rests on a fraction of a unit."""
    total = solution.plans.total_cost
    saved = current - total
    saved[np.abs(saved) < _ROUNDING * current] = 0  # the same lot, but for rounding
    loss = _loss_by_rounding(solution)
    fractional = loss > _NOTABLE_LOSS
    if fractional.any():
        doubtful = fractional & (loss * total > _DOUBTFUL_SAVING * saved)
        lot = readable(solution.plans.lot_size[fractional.argmax()])
        comments.warnings.append(
            f"The lot of {comments.products(fractional)} is so small, at {lot}, that rounding it "
            f"changes the cost. If it comes in whole units, {_whole_units(solution)}."
            f"{_withhold(saved, doubtful)}"
        )
    sizes = solution.in_own_units(solution.plans.shipment_size)
    if (parts := (sizes > 0) & (sizes < 1 - _ROUNDING) & ~fractional[solution.plans.owner]).any():
        # A rule on sizes would be refused under a limit.
        rule = "a lower max_shipments" if solution.portfolio.limits else "a min_shipment_size of 1"
        withheld = _withhold(saved, solution.chains.any_stage(parts))
        comments.warnings.append(
            f"A shipment of {comments.stages(parts)} is less than one unit. If it comes in whole "
            f"units, give that stage {rule}.{withheld}"
        )
    return saved


def _withhold(saved: Floats, doubtful: Mask) -> str:
    """Strike out the doubtful savings, and say so if there are any."""
    claimed = doubtful & (saved > 0)
    saved[claimed] = np.nan
    return " No saving is claimed where it rests on a fraction." if claimed.any() else ""


def _loss_by_rounding(solution: Solution) -> Floats:
    """The share by which the better of the two nearest whole lots would raise each cost."""
    lots = solution.plans.lot_size
    free = (lots > 0) & np.isnan(solution.chains.pack_size) & ~solution.shares_an_order
    lots = np.where(free, lots, 1.0)
    # A lot that is r times the best costs (r + 1/r)/2 times as much.
    ratios = np.maximum([np.floor(lots), np.ceil(lots)], 1) / lots
    loss: Floats = ((ratios + 1 / ratios) / 2 - 1).min(axis=0)
    return loss


def _whole_units(solution: Solution) -> str:
    if solution.portfolio.limits:
        return "give it a whole min_lot, as packs cannot be kept under a limit"
    if header := solution.source.headers.get("pack_size"):  # which --set would override
        return f"put 1 under {header!r}"
    return "add --set pack_size=1"


def solved_again(
    solution: Solution, wanted: Mask, model: Model | None = None, /, **rules: Floats | float
) -> PlanColumns:
    """The best plans of the wanted chains under other rules or model. Any other cost is NaN."""
    changed = solution.chains.with_inputs(**rules)
    wanted = wanted & ~changed.invalid()
    # The solver passes over a chain that has no demand.
    changed = changed.with_inputs(demand=changed.demand * wanted)
    plans, unsolved = solve_columns(changed, model or solution.plans.model)
    plans.total_cost[unsolved | ~wanted] = np.nan
    return plans


def _orders_the_lot(chains: ChainColumns, model: Model) -> Mask:
    """The stages at which one order is the lot: producers or, if there is none, the first."""
    whole = producers(chains) if cost_model(model).one_lot else last_producers(chains)
    whole[chains.starts[:-1]] |= only_bought(chains)
    return whole


def _of_each_product(chains: ChainColumns, values: Floats) -> Floats:
    """A value that may stand on any row of a product, or NaN if it stands on none."""
    return np.fmax.reduceat(values, chains.starts[:-1])
