"""The proven optimum of one chain in the physical model, or the reason why it has none.

With its counts fixed, a plan costs p/x + q x at the lot x: p is paid per lot and q for stock.
`parts` gathers the counts into parts that can be chosen separately at a given lot, and `envelope`
finds the lot. This is plain Python, which for one chain is quicker than NumPy. `blocks`
does the same for many chains. The chapter "More stages, outlets and products" gives the argument.
"""

from collections.abc import Sequence
from math import ceil, floor, inf
from typing import NamedTuple

from invsc.model.chain import Chain, Stage, free_orders, named
from invsc.model.errors import InputError, refusal
from invsc.model.physical import Layout, Terms, chain_terms, layout, physical_plan
from invsc.model.plan import Plan, empty_plan
from invsc.solvers.physical.envelope import KEEP, Effort, Envelope, Lowest
from invsc.solvers.physical.parts import (
    MOST_NESTED,
    Assembly,
    Decisions,
    FreeOrdersError,
    too_deep,
)
from invsc.solvers.physical.shipment_sizes import Region, SizeSearch, lot_per_shipment

# Some ten seconds' worth. A search that needs more returns its best plan, with the gap left open.
_STEPS, _STEPS_PER_STAGE = 1_000_000, 5_000
# A bound of 0.3 on packs of 0.1 allows three of them, though the quotient is just under 3.
PACK_SLACK = 1e-15
TIED_LOTS_TRIED = 100

_GROWS = "so a larger lot can always cost less and no lot is best"
# With nothing paid per lot, a lot that every stage's ideal load divides would be best.
_NOT_FOUND = (
    f"so there may be no best lot: none is among the first {TIED_LOTS_TRIED} multiples of the "
    "largest ideal load, and we look no further"
)


class LotRules(NamedTuple):
    """What the lot must satisfy, and the prices of shared limits."""

    min_lot: float
    max_lot: float  # may be infinite
    pack_size: float  # 0 for none
    charge: float = 0.0  # added to W
    per_load: float = 0.0  # added to the cost of each load


def solve_physical(chain: Chain) -> Plan:
    """The chain's best plan, or `InputError` if it has no meaning or no optimum."""
    try:
        shape = layout(chain)
        if not chain.demand:
            return empty_plan(chain, "physical")
        terms = chain_terms(chain)
        rules = LotRules(chain.min_lot or 0.0, chain.max_lot or inf, chain.pack_size or 0.0)
        if not (best := ruled_decisions(shape, terms, chain.demand, rules)):
            raise why_no_optimum(chain, shape, terms, rules)
    except FreeOrdersError as error:
        raise named(chain, free_orders(chain.stages[error.position])) from None
    except InputError as error:
        raise named(chain, error) from None
    return physical_plan(chain, shape, terms, *best[:2], proven_share=best.proven_share)


def ruled_decisions(
    shape: Layout,
    terms: Sequence[Terms[float]],
    demand: float,
    rules: LotRules,
    fewest: Sequence[float] | None = None,
) -> Decisions | None:
    """The optimum under all rules, or None if none is found. `Assembly` says where `fewest` binds.

    `fewest` and prices are for shared limits, which refuse the sizes that need `SizeSearch`.
    """
    effort = Effort(_STEPS + _STEPS_PER_STAGE * len(terms))
    if shape.lot_is_one_order:
        low, high = max(rules.min_lot, terms[0].smallest), min(rules.max_lot, terms[0].largest)
        rules = LotRules(low, high, *rules[2:])
    if not _has_sizes(shape, terms):
        return best_decisions(shape, terms, demand, rules, fewest or [1] * len(terms), effort)
    return _size_search(shape, terms, demand, rules, effort).best()


def _has_sizes(shape: Layout, terms: Sequence[Terms[float]]) -> bool:
    """Whether any rule on shipment sizes is more than a rule on the lot."""
    ruled = terms[1:] if shape.lot_is_one_order else terms
    return any(own.smallest or own.largest < inf for own in ruled)


def _size_search(
    shape: Layout, terms: Sequence[Terms[float]], demand: float, rules: LotRules, effort: Effort
) -> SizeSearch:
    def relaxed(region: Region) -> Decisions | None:
        capped = [
            own._replace(most=most) if counted else own
            for own, most, counted in zip(terms, region.most, shape.counted, strict=True)
        ]
        within = rules._replace(min_lot=region.low, max_lot=region.high)
        return best_decisions(shape, capped, demand, within, region.fewest, effort)

    lots = max(rules.min_lot, rules.pack_size), rules.max_lot
    return SizeSearch(shape, terms, demand, lots, relaxed, effort)


def best_decisions(
    shape: Layout,
    terms: Sequence[Terms[float]],
    demand: float,
    rules: LotRules,
    fewest: Sequence[float],
    effort: Effort,
) -> Decisions | None:
    """The optimum if shipments may have any size, or None if there is none."""
    pack = rules.pack_size
    low, high = packs(rules) if pack else rules[:2]
    if low > high or too_deep(shape, terms):
        return None
    # The search's x is the lot, or the number of packs. S and W are scaled to suit.
    unit = pack or 1.0
    scales = demand / unit, unit / 2
    assembly = Assembly(shape, terms, scales, rules.per_load, fewest, effort)
    if not assembly.feasible:
        return None
    envelope = Envelope(assembly.p, assembly.q + rules.charge * scales[1], assembly.parts, effort)
    least_p, least_q = envelope.least
    tied = False
    if least_q > 0 or high < inf:
        best = envelope.lowest(low, high, bool(pack)) if least_p or low else None
    else:
        one_free_count = sum(shape.counted) == len(assembly.parts) == 1
        tied = bool(pack) or not one_free_count
        size = max((part.size for part in assembly.parts), default=low)
        best = _tied_lot(envelope, size, low, max(fewest), bool(pack))
    if not best:
        return None
    lot = min(max(best.x * unit, rules.min_lot), rules.max_lot)
    proven_share = best.bound / best.cost if best.cost else 1.0
    return Decisions(lot, assembly.counts(best.offers), best.cost, proven_share, tied)


def packs(rules: LotRules) -> tuple[float, float]:
    """The fewest and the most packs in a lot."""
    low, high, pack = rules[:3]
    fewest = max(ceil(low / pack * (1 - PACK_SLACK)), 1)
    return fewest, floor(high / pack * (1 + PACK_SLACK)) if high < inf else inf


def _tied_lot(
    envelope: Envelope, size: float, low: float, fewest: float, whole: bool
) -> Lowest | None:
    """The smallest best lot, where no stock grows with the lot.

    If anything is paid per lot there is none. Otherwise each part has an ideal load, the largest
    of which is `size`, and a lot is best only if it is a multiple of them all. Only the first few
    multiples are tried, so None does not then prove that there is no such lot.
    """
    if envelope.floor[0] or not size:
        return None
    first = ceil(max(low / size, fewest))
    for multiple in range(first, first + TIED_LOTS_TRIED):
        x = max(round(multiple * size) if whole else multiple * size, low)
        found = envelope.lowest(x, x, whole)
        if found.cost * KEEP <= envelope.floor[2]:
            return found
    return None


def why_no_optimum(
    chain: Chain, shape: Layout, terms: Sequence[Terms[float]], rules: LotRules
) -> InputError:
    """The error for a chain in which the solver found none."""
    if too_deep(shape, terms):
        problem = f"has over {MOST_NESTED} depots in series, each dearer than the one before"
        cure = "If they are outlets side by side, give each its demand_share"
        return refusal(None, "chain", problem, cure)
    if error := _lot_rules_conflict(rules) or _nothing_is_paid(chain):
        return error
    sized = [stage for stage in chain.stages if stage.min_shipment_size or stage.max_shipment_size]
    if sized and not _size_search(shape, terms, chain.demand, rules, Effort(0)).is_unbounded():
        return _sizes_conflict(shape, terms, chain, sized)
    return _no_stock_grows(chain, shape, terms)


def _lot_rules_conflict(rules: LotRules) -> InputError | None:
    low, high, pack = rules[:3]
    if low > high:
        problem = f"is {low:.12g}, above the max_lot of {high:.12g}"
        return refusal(None, "min_lot", problem, "Lower it, or raise max_lot")
    if not pack:
        return None
    fewest, most = packs(rules)
    if fewest <= most:
        return None
    problem = f"is {pack:.12g}, and no whole number of packs lies between "
    problem += f"{low:.12g} and the max_lot of {high:.12g}"
    return refusal(None, "pack_size", problem, "Allow a wider range of lots")


def _nothing_is_paid(chain: Chain) -> InputError | None:
    """The error for a chain in which nothing keeps the lot from shrinking to zero."""
    if chain.min_lot or chain.pack_size:
        return None
    for stage in chain.stages:
        if stage.setup_cost or stage.shipment_cost or stage.min_shipment_size:
            return None
    first = chain.stages[0]
    if not first.produces:
        return free_orders(first)
    problem = "is 0 and nothing else is paid per lot, so a smaller lot never costs more"
    return refusal(first.name, "setup_cost", problem, "Give one above zero, or a min_lot")


def _sizes_conflict(
    shape: Layout, terms: Sequence[Terms[float]], chain: Chain, sized: Sequence[Stage]
) -> InputError:
    """Blame a stage whose two bounds cross, or else the first that has a rule."""
    ranges = zip(chain.stages, *lot_per_shipment(shape, terms), strict=True)
    crossed = [stage for stage, low, high in ranges if low > high and stage in sized]
    blamed = (crossed or sized)[0]
    rule = "max_shipment_size" if blamed.max_shipment_size else "min_shipment_size"
    problem = f"is {getattr(blamed, rule):.12g}, and no lot was found that keeps it "
    problem += "together with the other rules on lots and shipments"
    return refusal(blamed.name, rule, problem, "Allow a wider range of sizes or of lots")


def _no_stock_grows(chain: Chain, shape: Layout, terms: Sequence[Terms[float]]) -> InputError:
    """Blame first a stage whose stock would grow with the lot, if it cost anything."""
    stages, outcome = chain.stages, _outcome(shape, terms)
    free = [
        j for j, own in enumerate(terms) if not (own.holding and (shape.receivers[j] or own.prompt))
    ]
    blamed = [j for j in free if _must_hold(shape, terms, j)]
    if not blamed and "producer" in shape.roles:
        stage = next(stage for stage in reversed(stages) if stage.produces)
        if stage.production_rate == chain.demand:
            cure = "Give a rate above the demand, or set max_lot"
            return refusal(stage.name, "production_rate", f"equals the demand, {outcome}", cure)
    stage = stages[blamed[0] if blamed else free[-1]]
    if stage.holding_cost:
        cure = "Give a cost above zero, or none to forbid shortages, or set max_lot"
        return refusal(stage.name, "shortage_cost", f"is 0, {outcome}", cure)
    cure = "Give a cost above zero, or set max_lot"
    return refusal(stage.name, "holding_cost", f"is 0, {outcome}", cure)


def _outcome(shape: Layout, terms: Sequence[Terms[float]]) -> str:
    """What is known of the best lot where no stock grows with it."""
    if _has_sizes(shape, terms):
        return "so no stock grows with the lot and there may be no best lot"
    assembly = Assembly(shape, terms, (1.0, 1.0), 0.0, [1] * len(terms), Effort(0))
    return _NOT_FOUND if assembly.parts and not assembly.p else _GROWS


def _must_hold(shape: Layout, terms: Sequence[Terms[float]], j: int) -> bool:
    """Whether stage j has stock or backlog in proportion to the lot, however many the loads."""
    own, receivers = terms[j], shape.receivers[j]
    if shape.roles[j] != "producer":
        return j == 0 and shape.roles[j] != "material"
    if receivers and shape.roles[receivers[0]] == "producer":
        return own.rate != terms[receivers[0]].rate
    return own.idle > 0
