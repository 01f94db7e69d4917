"""Refuse products that cannot share limits, and limits that cannot be met together.

Space and capital ask for small lots, and the limit on shipments for large ones, each in one
shipment at every stage.
"""

from bisect import bisect_right
from collections.abc import Mapping

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.chain import Chain, named
from invsc.model.columns import ChainColumns, Problem
from invsc.model.cost_models import CostModel
from invsc.model.errors import InputError, led_by, refusal
from invsc.model.inputs import SIZE_RULES
from invsc.model.plan import PROOF_TOLERANCE
from invsc.model.portfolio import LIMIT_FIELDS, LIMIT_NAMES, LimitName
from invsc.solvers.limits.prices import Menu
from invsc.solvers.limits.products import SharingProducts

_BISECTIONS = 50
_RULE_IN_THE_WAY = ("min_lot", "min_lot", "max_lot")  # of space, capital and shipments
_FULL = 1 + PROOF_TOLERANCE


def check_inputs(
    chains: ChainColumns, record: CostModel, limits: Mapping[LimitName, float]
) -> None:
    """Refuse a rule that cannot be kept, a figure that is missing, or a used limit of zero."""
    active = chains.demand > 0
    if "pack_size" in record.inputs and (chain := _first(chains, active & (chains.pack_size > 0))):
        cure = "Leave it out (min_lot and max_lot do hold), or plan without the limits"
        raise named(chain, refusal(None, "pack_size", "cannot be kept under shared limits", cure))
    for rule in SIZE_RULES:
        if rule in record.inputs:
            _check_size_rule(chains, rule)
    for name, limit in limits.items():
        if (field := LIMIT_FIELDS[name]) is None:
            uses = chains.any_stage(chains.counted_by_limit())
        elif chain := _first(chains, active & np.isnan(getattr(chains, field))):
            problem = f"is not given, but there is a limit on {name}"
            cure = "Give it for every product, as 0 if the product uses none"
            raise named(chain, refusal(None, field, problem, cure))
        else:
            uses = getattr(chains, field) > 0
        if limit == 0 and (active & uses).any():
            problem = "limit is 0, but every plan needs some"
            raise refusal(None, name, problem, "Give a higher limit")


def _check_size_rule(chains: ChainColumns, rule: str) -> None:
    """Such a rule is kept only where it bounds the lot: at the first stage, with no producer."""
    ruled = (chains.columns[rule] > 0) & (chains.demand > 0)[chains.owner]
    ruled[chains.starts[:-1]] &= chains.any_stage(chains.production_rate > 0)
    if ruled.any():
        place = int(ruled.argmax())
        cure = "Leave it out (min_lot and max_lot do hold), or plan without the limits"
        error = refusal(chains.stage_names[place], rule, "cannot be kept under shared limits", cure)
        raise named(chains[int(chains.owner[place])], error)


def solvable_problems(chains: ChainColumns, record: CostModel) -> list[tuple[Indices, Problem]]:
    """The products with demand, in blocks. Prices may be zero, so each needs its own optimum."""
    if record.problem is None:
        reason = f"is {record.name!r}, which cannot share limits between products"
        raise refusal(None, "model", reason, "Use the physical model, or drop the limits")
    problems = []
    for group in chains.groups(chains.demand > 0):
        problem = record.problem(chains.block(group))
        try:
            if not problem.solvable.all():
                record.solve(chains[int(group[problem.solvable.argmin()])])
        except InputError as error:
            context = "Each product needs an optimum even without the limits. Alone, "
            raise led_by(context, error) from None
        if (tied := problem.tied()).any():
            raise _needs_a_cap(chains[int(group[tied.argmax()])])
        problems.append((group, problem))
    return problems


def _needs_a_cap(chain: Chain) -> InputError:
    stage = next(stage for stage in chain.stages if not (stage.flows or stage.max_shipments))
    problem = "is needed under shared limits, since no stage's stock grows with the lot"
    cure = "Set it at one stage or more (1 if each lot is one order)"
    return named(chain, refusal(stage.name, "max_shipments", problem, cure))


def _first(chains: ChainColumns, marked: Mask) -> Chain | None:
    return chains[int(marked.argmax())] if marked.any() else None


def check_feasible(products: SharingProducts, limits: Mapping[LimitName, float]) -> None:
    """Raise `InputError` unless some lots, with the fewest shipments, keep within the limits."""
    menu = products.menu([products.box.fewest])
    (trips,) = menu.trips
    least_use = (*(menu.per_unit @ menu.smallest), (trips / menu.largest).sum())
    for name, use, rule in zip(LIMIT_NAMES, least_use, _RULE_IN_THE_WAY, strict=True):
        if use > _FULL:
            problem = (
                f"limit ({limits[name]:,.10g}) cannot be met: with every lot at its {rule}, "
                f"the products need {use * limits[name]:,.8g}"
            )
            raise refusal(None, name, problem, f"Allow at least that, or ease a {rule}")
    if not trips.any():
        return
    needs: dict[tuple[LimitName, ...], float] = {
        ("space",): _least_shipments(menu, 1.0),
        ("capital",): _least_shipments(menu, 0.0),
    }
    if menu.per_unit.any(axis=1).all():
        needs["space", "capital"] = _least_shipments(menu, _worst_blend(menu))
    if at_odds := [names for names, need in needs.items() if need > _FULL]:
        alone = [names for names in at_odds if len(names) == 1]
        names = alone[0] if len(alone) == 1 else LIMIT_NAMES[:2]
        if np.isinf(need := max(needs.values())):
            raise no_room(limits)
        raise _conflict(limits, names, need * limits["shipments"])


def no_room(limits: Mapping[LimitName, float]) -> InputError:
    """The error for limits that only endless or vanishing lots could meet."""
    stated = " and ".join(f"{name} ({limit:,.10g})" for name, limit in limits.items())
    if len(limits) == 1:
        return InputError(f"The limit on {stated} leaves no room to spare. Raise it.")
    return InputError(f"The limits on {stated} leave no room to spare. Raise one of them.")


def _least_shipments(menu: Menu, blend: float) -> float:
    """The least share of the shipments limit, within one limit that blends space and capital.

    Within both limits it is the largest such share over all blends.
    """
    (trips,) = menu.trips
    with np.errstate(divide="ignore"):
        return float((trips[trips > 0] / _largest_lots(menu, blend)[trips > 0]).sum())


def _largest_lots(menu: Menu, blend: float) -> Floats:
    """The lots that minimise sum(t/Q) while sum(w Q) <= 1, for trips t and blended use w.

    Each is one common scale times sqrt(t/w), held between the product's smallest and largest lot.
    """
    use = blend * menu.per_unit[0] + (1 - blend) * menu.per_unit[1]
    (trips,) = menu.trips
    lots = np.where(trips > 0, menu.largest, menu.smallest)
    scaled = (use > 0) & (trips > 0)
    room = 1 - use[trips == 0] @ lots[trips == 0]
    use, low, high = use[scaled], menu.smallest[scaled], menu.largest[scaled]
    shape = np.sqrt(trips[scaled] / use)
    # The use is linear in the scale between the corners at which a lot meets one of its bounds.
    leaves, stops = low / shape, high / shape
    corners = np.sort(np.concatenate([[0.0], leaves[leaves > 0], stops[stops < np.inf]]))
    fitting = bisect_right(corners, room, key=lambda scale: use @ (scale * shape).clip(low, high))
    scale = corners[max(fitting - 1, 0)]
    if slope := use @ (shape * ((leaves <= scale) & (scale < stops))):
        scale += max(room - use @ (scale * shape).clip(low, high), 0.0) / slope
    lots[scaled] = (scale * shape).clip(low, high)
    return lots


def _worst_blend(menu: Menu) -> float:
    """Shift the blend towards whichever limit the lots use more of."""
    excess = menu.per_unit[0] - menu.per_unit[1]
    differ = excess != 0
    low, high = 0.0, 1.0
    for _halving in range(_BISECTIONS):
        blend = (low + high) / 2
        more_space = excess[differ] @ _largest_lots(menu, blend)[differ] > 0
        low, high = (blend, high) if more_space else (low, blend)
    return blend


def _conflict(
    limits: Mapping[LimitName, float], names: tuple[LimitName, ...], need: float
) -> InputError:
    others = " and ".join(f"{name} ({limits[name]:,.10g})" for name in names)
    problem = (
        f"limit ({limits['shipments']:,.10g}) cannot be met together with the "
        f"limit{'s' * (len(names) - 1)} on {others}: even with one shipment per lot at every "
        f"stage, the products need {need:,.8g} shipments per period"
    )
    cure = f"Allow more shipments than that, or more {' and '.join(names)}"
    return refusal(None, "shipments", problem, cure)
