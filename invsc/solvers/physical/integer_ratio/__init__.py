"""The integer-ratio model, in which a stage may serve several cycles at once, and its solver.

The base lot Q is that of the last producer, or of the first store if nothing is produced. Three
kinds of stage choose a whole *multiple* m, and with every m = 1 the model is the physical one.

    stage                      what it does                                what it adds to W
    material                   takes one delivery for m runs               H (m - 1)
    producer before another    makes m of the next one's lots in one run   H (m - 1) u
    outlet of a lone store     takes one delivery in m cycles              c s (m - 1)

Such a stage pays its setup once in m cycles, and a buyer its delivery too. The first two rows are
per lot of the producer that is fed, so multiples compound up the chain. The store buys a slow
outlet's goods just when it sends them on, and one outlet at least is served in every cycle.

Every plan is still a curve p/x + q x in the base lot x, so `Envelope` finds the best, with no cap
on the multiples. The chapter "A cycle for each stage" derives all this. A rule on the size of a
shipment makes a curve hold on a range of lots only, so `_Search` adds branch and bound for it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count
from math import ceil, floor, fsum, inf, log, prod, sqrt
from typing import Any, NamedTuple, NoReturn

import numpy as np

from invsc.model.chain import Chain, Stage, free_orders, named
from invsc.model.display import percentage, readable
from invsc.model.errors import InputError, refusal
from invsc.model.inputs import SIZE_RULES
from invsc.model.physical import (
    Layout,
    Terms,
    chain_terms,
    followed_plan,
    layout,
    mean_stock,
    physical_plan,
    shares,
)
from invsc.model.plan import SLACK, Costs, Plan, StagePlan, relative_gap
from invsc.model.timetable import may_skip_cycles, on_one_lot
from invsc.solvers.physical.envelope import Effort, Envelope, Floor, Offer, lowest_point
from invsc.solvers.physical.one_chain import LotRules, packs, solve_physical, why_no_optimum
from invsc.solvers.physical.parts import (
    MOST_NESTED,
    Assembly,
    FreeOrdersError,
    split,
    too_deep,
)
from invsc.solvers.physical.shipment_sizes import lot_per_shipment

# Some ten seconds' worth. A search that needs more returns its best plan, with the gap left open.
_STEPS, _STEPS_PER_REGION = 3_000_000, 300
# A size may miss its bound by rounding. A cut is wider than that, and too narrow to hide a saving.
_ROUNDING, _CUT = 1 + 1e-14, 1 + 1e-13
# Stands for no limit where only a rule on sizes holds a choice back, so that it has a best value.
_COUNTLESS = 2.0**50
_OR_ONE_LOT = "or plan one lot for all stages (model='physical', or no --own-cycles)"


def solve_integer_ratio(chain: Chain, steps: int = _STEPS) -> Plan:
    """The chain's best plan, or `InputError` if it has no meaning or no optimum."""
    try:
        search = _Search(chain, Effort(steps)) if has_multiples(chain) else None
        plan = search.best() if search else None
    except FreeOrdersError as error:
        raise named(chain, free_orders(chain.stages[error.position])) from None
    except InputError as error:
        raise named(chain, error) from None
    if plan is None:  # one lot for all stages is a plan too, if the rules allow any
        plan = solve_physical(chain)
        bound = min(search.bound, plan.total_cost) if search else plan.lower_bound
        plan = replace(plan, model="integer-ratio", lower_bound=bound)
    if notes := _notes(chain, plan):
        return replace(plan, notes=(*plan.notes, *notes))
    return plan


def has_multiples(chain: Chain) -> bool:
    """Whether any stage could have a cycle of its own. If none can, the model is `physical`."""
    shape = layout(chain)
    return bool(chain.demand) and any(may_skip_cycles(shape, j) for j in range(len(shape.roles)))


def refuse_to_evaluate(*_: object) -> NoReturn:
    """`evaluate` has no argument for the multiples."""
    problem = "is 'integer-ratio', but a lot and its shipments do not say how often a stage acts"
    cure = "Use model='physical' for one common lot, or price a timetable with invsc.model.replay"
    raise refusal(None, "model", problem, cure)


def cost_of_following(chain: Chain, plan: Plan) -> float:
    """The cost in `chain` of a plan made for another, with backorders cut to what is feasible."""
    common, multiples = on_one_lot(chain, plan)
    priced = followed_plan(chain, common)
    return _stretched(chain, layout(chain), chain_terms(chain), priced, multiples).total_cost


def _notes(chain: Chain, plan: Plan) -> list[str]:
    """What the plan's table does not show: a store's uneven orders, and Roundy's bound."""
    notes = []
    if len(orders := _order_sizes_to_check(chain, plan)) > 1:
        notes.append(
            f"The orders of {chain.stages[0].name!r} range from {readable(min(orders))} to "
            f"{readable(max(orders))}, as some outlets skip cycles. The lot is their mean."
        )
    if chain.max_lot and not orders:
        longest = max(plan.stages, key=lambda stage: stage.cycles)
        if longest.cycles > 1:
            notes.append(
                f"max_lot binds the last producer's lot. One cycle of {longest.name!r} covers "
                f"{longest.cycles:,} such lots."
            )
    if (bound := roundy_bound(chain)) is not None:
        gap = percentage(relative_gap(plan.total_cost, bound))
        notes.append(
            f"No policy of any kind costs less than {readable(bound)}, which is Roundy's bound. "
            f"The most that one could save is {gap}."
        )
    return notes


def _order_sizes_to_check(chain: Chain, plan: Plan) -> list[float]:
    """With no producer, sizes that span the first stage's orders; else none.

    They are its smallest order, that with each slow outlet's delivery added, and its largest.
    """
    if any(stage.produces for stage in chain.stages):
        return []
    slow = [stage for stage in plan.stages if stage.cycles > 1]
    if not slow:
        return [plan.lot_size]
    extras = [stage.shipment_size or 0.0 for stage in slow]
    pairs = zip(shares(chain)[1:], plan.stages[1:], strict=True)
    smallest = plan.lot_size * fsum(share for share, stage in pairs if stage.cycles == 1)
    return [smallest, *(smallest + extra for extra in extras), smallest + fsum(extras)]


def roundy_bound(chain: Chain) -> float | None:
    """A cost that no policy can beat, for a lone store whose outlets let nobody wait; else None.

    It is Roundy's (1985) relaxation, in which the store's lot x and each outlet's y are any real
    numbers. With h the lower of their two holding costs, an outlet pays its order cost once in y,
    and holds y/2 at H - h and max(x, y)/2 at h. The cost is then convex in x, and between the x
    at which an outlet's best y meets or leaves x it is a curve p/x + q x + c.
    """
    store, *outlets = chain.stages
    if store.produces or any(s.produces or s.shortage_cost is not None for s in outlets):
        return None
    if not (chain.demand and outlets) or len(layout(chain).receivers[0]) < len(outlets):
        return None
    fees = chain.demand * np.array([outlet.shipment_cost for outlet in outlets])
    halves = np.array(shares(chain)[1:]) / 2
    own = halves * [outlet.holding_cost for outlet in outlets]
    shared = np.minimum(own, halves * store.holding_cost)
    alone, ahead = 2 * np.sqrt(fees * own), 2 * np.sqrt(fees * (own - shared))
    with np.errstate(divide="ignore", invalid="ignore"):
        turns = np.nan_to_num(np.sqrt([fees / own, fees / (own - shared)]), nan=inf, posinf=inf)
    order = np.argsort(turns.ravel(), kind="stable")
    changes = np.array([[fees, -fees], [own, shared - own], [-alone, ahead]]).reshape(3, -1)
    first = np.array([chain.demand * (store.setup_cost + store.shipment_cost), 0, alone.sum()])
    curves = np.vstack([first, changes.T[order]]).cumsum(axis=0).tolist()
    edges = [0.0, *turns.ravel()[order].tolist(), inf]
    for (p, q, c), low, high in zip(curves, edges, edges[1:], strict=False):
        if high == inf or (high and q * high * high >= p):  # it has stopped falling
            x = lowest_point(p, q, low, high, False)
            return float(c + (p / x + q * x if 0 < x < inf else 0.0))
    raise AssertionError("The last range has no end.")


# The cost of a plan


def _stretched(
    chain: Chain, shape: Layout, terms: Sequence[Terms[float]], plan: Plan, multiples: Sequence[int]
) -> Plan:
    """The plan in which each stage of a physical plan serves its multiple of cycles at once."""
    stages = list(plan.stages)
    for j in reversed(range(len(stages))):
        before, own, m = stages[j], terms[j], multiples[j]
        role, receivers = shape.roles[j], shape.receivers[j]
        fed = stages[receivers[0]].cycles if receivers and role != "store" else 1
        if (cycles := m * fed) == 1:
            continue
        costs, half = before.costs, plan.lot_size / 2
        holding = fed * (costs.holding + half * _growth(shape, own, j) * (m - 1))
        if role == "outlet":  # part of its growth is backlog
            holding = m * costs.holding
        # A producer goes on sending each of the next one's lots in the same loads.
        loads_larger = fed if role == "producer" else cycles
        stages[j] = StagePlan(
            before.name,
            before.shipments and before.shipments * cycles // loads_larger,
            before.shipment_size and before.shipment_size * loads_larger,
            before.backorders * m,
            Costs(costs.setup / cycles, costs.shipping / loads_larger, holding, costs.shortage * m),
            cycles,
        )
    total = fsum(stage.cost for stage in stages)
    return Plan(chain.name, "integer-ratio", plan.lot_size, total, None, tuple(stages), plan.notes)


def _growth(shape: Layout, own: Terms[float], j: int) -> float:
    """What each further cycle that stage j serves adds to W."""
    if shape.roles[j] == "outlet":
        return own.share * own.holding * own.prompt
    if shape.roles[j] == "producer":
        return own.holding * own.idle
    return own.holding


# The choices at one lot


class _Rates(NamedTuple):
    """A stage's costs, scaled for the search, and the choices that are open to it.

    With k loads and a multiple of 1 its curve has p = setup + fee k and q = rest + gain/k. Each
    further cycle adds `growth` to q. `cap` is its max_shipments. k runs from `fewest` to `most`,
    and the multiple from `shortest` to `longest`.
    """

    setup: float
    fee: float
    rest: float
    gain: float
    growth: float
    cap: float
    fewest: float
    most: float
    shortest: float
    longest: float


@dataclass(slots=True)
class _Decided:
    """Each stage's loads for one lot of the stage that it feeds, and its multiple."""

    counts: list[int]
    multiples: list[int]


class _Material:
    """A material, with several deliveries for each run or one delivery for several runs."""

    def __init__(self, position: int, rates: _Rates) -> None:
        self._position, self._rates = position, rates
        self.least_p, self.least_q = 0.0, rates.gain / rates.cap
        self._floor = 0.0, 0.0, 2 * sqrt(rates.fee * rates.gain)

    def offer(self, x: float) -> Offer:
        setup, fee, _, gain, growth, _, fewest, most, shortest, longest = self._rates
        z = x * x
        best: Offer = (inf, inf, None)
        if fewest <= most:
            k = lowest_point(gain * z, fee, fewest, most, True)
            best = setup + fee * k, gain / k, (k, 1)
        if shortest <= longest:
            m = lowest_point(setup + fee, growth * z, shortest, longest, True)
            p, q = (setup + fee) / m, gain + growth * (m - 1)
            if p + q * z < best[0] + best[1] * z:
                best = p, q, (1, m)
        return best

    def floor(self, choice: object = None) -> Floor:
        return self._floor

    def assign(self, choice: Any, decided: _Decided) -> None:
        decided.counts[self._position], decided.multiples[self._position] = map(int, choice)


class _Producer:
    """A producer before another, together with all that feeds it.

    At a fixed lot of the next producer, its cost is a curve p/m + q m in its multiple m for each
    choice of the stages that feed it. So `Envelope` finds m as it finds the lot.
    """

    def __init__(
        self, position: int, rates: _Rates, feeders: Sequence["_Upstream"], effort: Effort
    ) -> None:
        self._position, self._rates, self._effort = position, rates, effort
        self._feeders = _Feeders(feeders)
        self.least_p = rates.fee
        self.least_q = rates.rest + rates.gain / rates.cap + self._feeders.least_q
        _, stock, lowest = self._feeders.floor
        self._floor = 0.0, rates.rest + stock, 2 * sqrt(rates.fee * rates.gain) + lowest

    def offer(self, x: float) -> Offer:
        setup, fee, rest, gain, growth, cap, fewest, most, low, longest = self._rates
        wanted = lowest_point(gain * x * x, fee, fewest, most, True)
        if low == 1 and (least_rise := growth * x - setup / (2 * x)) > 0:
            # A longer run costs at least that much more. Often the feeders cannot save as much.
            fed_p, fed_q, choices = self._feeders.offer(x)
            _, floor_q, floor_c = self._feeders.floor
            if fed_p / x + (fed_q - floor_q) * x - floor_c <= least_rise:
                p, q = fee * wanted + setup + fed_p, rest + gain / wanted + fed_q
                return p, q, (wanted, 1, choices)
        envelope = Envelope(setup / x, growth * x, [_Scaled(self._feeders, x)], self._effort)
        least = inf
        offer: Offer = (0.0, 0.0, None)
        # max_shipments caps the loads of a whole run, m k, so longer runs allow fewer loads a lot.
        while True:
            k = min(wanted, _fitting(cap, low))
            high = min(longest, _fitting(cap, k))
            found = envelope.lowest(low, high, True)
            m, (fed_p, fed_q, choices) = found.x, found.offers[0]
            p = fee * k + (setup + fed_p * x) / m
            q = rest + gain / k + growth * (m - 1) + fed_q / x * m
            if (cost := p / x + q * x) < least:
                least, offer = cost, (p, q, (k, m, choices))
            if high == longest or self._effort.left <= 0:
                return offer
            low, last = envelope.window(found.cost, high + 1, longest, True)
            if low > last:
                return offer

    def floor(self, choice: object = None) -> Floor:
        return self._floor

    def assign(self, choice: Any, decided: _Decided) -> None:
        k, m, choices = choice
        decided.counts[self._position] *= int(k)  # it stays 0 for continuous flow
        decided.multiples[self._position] = int(m)
        for part, chosen in zip(self._feeders.parts, choices, strict=True):
            part.assign(chosen, decided)


_Upstream = _Material | _Producer


def _fitting(room: float, size: float) -> float:
    """How many whole times `size` fits into `room`. Either may be infinite, and `size` 0."""
    return floor(room / size) if room < inf and size else inf


class _Feeders:
    """The stages that feed one producer."""

    def __init__(self, parts: Sequence[_Upstream]) -> None:
        joined = Envelope(0.0, 0.0, parts, Effort(0))
        self.parts, self.floor, (self.least_p, self.least_q) = parts, joined.floor, joined.least
        # Many multiples along a line of producers lead to one lot, so answers are kept.
        self._known: dict[float, Offer] = {}

    def offer(self, lot: float) -> Offer:
        """Their best choices for this lot of the producer."""
        if lot not in self._known:
            p, q, choices = 0.0, 0.0, []
            for part in self.parts:
                more_p, more_q, choice = part.offer(lot)
                p, q = p + more_p, q + more_q
                choices.append(choice)
            self._known[lot] = p, q, choices
        return self._known[lot]


class _Scaled:
    """A producer's feeders as one part of the search for its multiple of a fixed lot."""

    def __init__(self, feeders: _Feeders, lot: float) -> None:
        self._feeders, self._lot = feeders, lot
        self.least_p, self.least_q = feeders.least_p / lot, feeders.least_q * lot

    def offer(self, x: float) -> Offer:
        p, q, choices = self._feeders.offer(x * self._lot)
        return p / self._lot, q * self._lot, choices

    def floor(self, choice: object = None) -> Floor:
        _, q, c = self._feeders.floor
        return 0.0, q * self._lot, c


class _Outlets:
    """All the outlets of a lone store. They are one part, since one must have a multiple of 1."""

    def __init__(self, rates: Sequence[_Rates], effort: Effort) -> None:
        self._rates, self._effort = np.array(rates, dtype=float).T.copy(), effort
        setup, fee, rest, gain, growth, cap, fewest, most, shortest, longest = self._rates
        np.maximum(shortest, 2, out=shortest)
        # Added to the saving by skipping cycles, this forces the only kind of choice that is open.
        self._forced = np.select([fewest > most, shortest > longest], [inf, -inf], 0.0)
        useful, once = np.maximum(gain, 0), setup + fee
        # Times x^2, these are the squares of the best real count and of 1 over the best multiple.
        self._often = np.divide(useful, fee, out=np.where(useful > 0, inf, 0), where=fee > 0)
        self._rarely = np.divide(once, growth, out=np.where(once > 0, inf, 0), where=growth > 0)
        self.least_p = float(once.min())
        self.least_q = float(np.sum(np.minimum(growth, rest + gain / cap)))
        lowest = 2 * np.sqrt(fee * useful).sum()
        self._floor = 0.0, float(np.minimum(rest, growth).sum()), float(lowest)

    def offer(self, x: float) -> Offer:
        setup, fee, rest, _, growth, _, fewest, most, shortest, longest = self._rates
        self._effort.left -= 20 + len(fee) // 50  # about the time of so many plain steps
        z = x * x
        k, m = np.floor(0.5 + np.sqrt(0.25 + np.array([self._often * z, self._rarely / z])))
        k, m = np.maximum(np.minimum(k, most), fewest), np.maximum(np.minimum(m, longest), shortest)
        p, q = setup + fee * k, (growth + rest * (k - 1)) / k
        rare_p, rare_q = (setup + fee) / m, growth * m
        saving = (p - rare_p) + (q - rare_q) * z + self._forced
        rare = saving > 0
        if rare.all():
            rare[saving.argmin()] = False
        p, q = np.where(rare, rare_p, p), np.where(rare, rare_q, q)
        choice = np.where(rare, -m, k).tobytes()  # bytes, which compare as a whole
        return float(p.sum()), float(q.sum()), choice

    def floor(self, choice: object = None) -> Floor:
        return self._floor

    def assign(self, choice: Any, decided: _Decided) -> None:
        chosen = [int(number) for number in np.frombuffer(choice).tolist()]
        decided.counts[1:] = [max(number, 1) for number in chosen]
        decided.multiples[1:] = [max(-number, 1) for number in chosen]


# The search


class _Region(NamedTuple):
    """The plans with a lot from `low` to `high`, and with some decisions held to ranges.

    Those are the multiples of producers and the counts of stores, by position.
    """

    low: float
    high: float
    ranges: dict[int, tuple[float, float]]

    def range_of(self, position: int) -> tuple[float, float]:
        return self.ranges.get(position, (1, inf))


class _Found(NamedTuple):
    """A region's best decisions, and a cost that none of its plans can beat."""

    bound: float
    cost: float
    lot: float
    decided: _Decided


class _Search:
    """The best plan of one chain.

    Within a region, each stage may make any choice that keeps its rules on sizes at *some* lot of
    the region. If the best such plan breaks a rule at its own lot, the region is cut so that no
    part holds that plan. The cheapest region goes first, so the first plan to keep all is the best.
    """

    def __init__(self, chain: Chain, effort: Effort) -> None:
        self._chain, self._effort = chain, effort
        self.bound = 0.0  # a cost that no plan can beat, as far as the search has come
        self._shape, self._terms = shape, terms = layout(chain), chain_terms(chain)
        self._rules = LotRules(chain.min_lot or 0.0, chain.max_lot or inf, chain.pack_size or 0.0)
        # The envelope's x is the lot, or the number of packs. S and W are scaled to suit.
        self._unit = chain.pack_size or 1.0
        self._scales = chain.demand / self._unit, self._unit / 2
        self._rates = _rates(chain, shape, terms, self._scales)
        # For each stage with a rule: the least and most of its shipment size over its share.
        self._sizes: dict[int, tuple[float, float]] = {}
        if any(own.smallest or own.largest < inf for own in terms):
            pairs = enumerate(zip(*lot_per_shipment(shape, terms), strict=True))
            self._sizes = {j: sizes for j, sizes in pairs if sizes != (0, inf)}

    def best(self) -> Plan | None:
        """The best plan, or None if none was found that keeps the rules on sizes."""
        chain, shape, terms, rules = self._chain, self._shape, self._terms, self._rules
        low, high = packs(rules) if rules.pack_size else rules[:2]
        if low > high or too_deep(shape, terms):
            raise why_no_optimum(chain, shape, terms, rules)
        regions = [_Region(rules.min_lot, rules.max_lot, {})]
        if shape.lot_is_one_order and 0 in self._sizes:  # the store's mean order must keep it
            del self._sizes[0]
            low, high = max(rules.min_lot, terms[0].smallest), min(rules.max_lot, terms[0].largest)
            regions = [_Region(low, high, {})]
        if any(smallest > largest * _ROUNDING for smallest, largest in self._sizes.values()):
            return None
        queue: list[tuple[float, int, _Region, _Found]] = []
        numbers = count()  # to break ties in the queue
        while True:
            for region in regions:
                if found := self._relaxed(region):
                    heappush(queue, (found.bound, next(numbers), region, found))
            if not queue:
                return None
            self.bound, _, region, found = heappop(queue)
            if not (regions := self._cut(region, found)):
                break
            self._effort.left -= _STEPS_PER_REGION
            if self._effort.left <= 0:
                return None
        common = physical_plan(chain, shape, terms, found.lot, found.decided.counts)
        plan = _stretched(chain, shape, terms, common, found.decided.multiples)
        _check_store_orders(chain, plan)
        proven_share = found.bound / found.cost if found.cost else 1.0
        return replace(plan, lower_bound=plan.total_cost * proven_share)

    def _relaxed(self, region: _Region) -> _Found | None:
        """The best of the choices that are open in a region, or None if a stage has none."""
        chain, shape, effort = self._chain, self._shape, self._effort
        rules = LotRules(region.low, region.high, self._rules.pack_size)
        low, high = packs(rules) if rules.pack_size else rules[:2]
        rates, fewest, others = dict(self._rates), [1.0] * len(self._terms), list(self._terms)
        for j in self._sizes.keys() | region.ranges.keys():
            if j in rates:
                rates[j] = self._narrowed(region, j)
                continue
            fewest[j], most = self._counts_allowed(region, j)
            others[j] = others[j]._replace(most=most)
            if fewest[j] > most:
                return None
        if low > high or not _has_choices(shape, rates):
            return None
        own_parts = _own_parts(chain, shape, rates, effort)
        for j in rates:  # the other stages are as in the physical model, to which these are free
            others[j] = others[j]._replace(setup=0.0, shipment=0.0, holding=0.0)
        rest = Assembly(shape, others, self._scales, 0.0, fewest, effort)
        if not rest.feasible:
            return None
        envelope = Envelope(rest.p, rest.q, [*own_parts, *rest.parts], effort)
        least_p, least_q = envelope.least
        if not (least_p or low) or not (least_q or high < inf):
            raise _no_best_lot(chain, shape, shrinks=not (least_p or low))
        best = envelope.lowest(low, high, bool(rules.pack_size))
        decided = _Decided(rest.counts(best.offers[len(own_parts) :]), [1] * len(others))
        for part, offer in zip(own_parts, best.offers, strict=False):
            part.assign(offer[2], decided)
        lot = min(max(best.x * self._unit, region.low), region.high)
        return _Found(best.bound, best.cost, lot, decided)

    def _producers_fed(self, j: int) -> list[int]:
        """The producers whose multiples make up the lot that stage j serves."""
        return [i for i in self._rates if i > j and self._shape.roles[i] == "producer"]

    def _lots_served(self, region: _Region, j: int) -> tuple[float, float]:
        low, high = region.low, region.high
        for shortest, longest in map(region.range_of, self._producers_fed(j)):
            low, high = low * shortest, high * longest
        return low, high

    def _counts_allowed(self, region: _Region, j: int) -> tuple[float, float]:
        low, high = self._lots_served(region, j)
        smallest, largest = self._sizes.get(j, (0.0, inf))
        fewest, most = (1, inf) if j in self._rates else region.range_of(j)
        fewest = max(fewest, ceil(low / largest / _ROUNDING))
        if smallest:
            most = min(most, _fitting(high * _ROUNDING, smallest), _COUNTLESS)
        source = self._shape.suppliers[j]
        if source is not None and self._shape.roles[source] == "producer":
            most = min(most, self._terms[source].most)
        return fewest, min(most, self._terms[j].most)

    def _narrowed(self, region: _Region, j: int) -> _Rates:
        """The stage's rates, with the choices that keep its rules at some lot of the region."""
        own, (fewest, most) = self._rates[j], self._counts_allowed(region, j)
        if self._shape.roles[j] == "producer":
            shortest, longest = region.range_of(j)
            longest = min(longest, _fitting(own.cap, fewest))
        else:
            (low, high), (smallest, largest) = self._lots_served(region, j), self._sizes[j]
            shortest = max(1, ceil(smallest / high / _ROUNDING))
            longest = min(_fitting(largest * _ROUNDING, low), _COUNTLESS) if largest < inf else inf
        return own._replace(fewest=fewest, most=most, shortest=shortest, longest=longest)

    def _cut(self, region: _Region, found: _Found) -> list[_Region]:
        """Parts that hold all of the region's allowed plans but not this one; none if it is one."""
        roles, counts, multiples = self._shape.roles, found.decided.counts, found.decided.multiples
        for j, (smallest, largest) in self._sizes.items():
            fed = self._producers_fed(j)
            lots = prod(multiples[i] for i in (fed if roles[j] == "producer" else [j, *fed]))
            first, last = smallest * counts[j] / lots, largest * counts[j] / lots
            if first / _CUT <= found.lot <= last * _CUT:
                continue
            below, above = _cut_between(found.lot, first, last, counts[j] * lots)
            # The stage's choice is held to the region only once these decisions are fixed.
            deciding = {i: multiples[i] for i in reversed(fed)}
            if j not in self._rates and counts[j] < self._counts_allowed(region, j)[0]:
                deciding = {i: counts[i] for i in range(j) if roles[i] == "store"}
            for i, value in deciding.items():
                low, high = region.range_of(i)
                if low < high:
                    ranges = [(low, value - 1), (value, value), (value + 1, high)]
                    return [
                        region._replace(ranges=region.ranges | {i: own})
                        for own in ranges
                        if own[0] <= own[1]
                    ]
            return [
                region._replace(high=min(below, region.high)),
                region._replace(low=max(above, region.low)),
            ]
        return []


def _cut_between(lot: float, first: float, last: float, steps: float) -> tuple[float, float]:
    """Where to end and to begin again, to part a lot from those at which a choice is allowed.

    Those run from `first` to `last`. One more load or cycle would move them by a share 1/`steps`.
    """
    nearest = first if lot < first else last
    if abs(log(nearest / lot)) > 2 / steps:  # cutting off one choice at a time would be slow
        middle = min(max(sqrt(lot * nearest), lot / 2), 2 * lot)
        return middle, middle
    if lot < first:
        return first / _CUT, first / _ROUNDING
    return last * _ROUNDING, last * _CUT


def _has_choices(shape: Layout, rates: dict[int, _Rates]) -> bool:
    """Whether every stage has a choice left, and some outlet can be served in every cycle."""
    for j, own in rates.items():
        has_count, has_multiple = own.fewest <= own.most, own.shortest <= own.longest
        needed = all if shape.roles[j] == "producer" else any  # a buyer chooses one of the two
        if not needed((has_count, has_multiple)):
            return False
    return not shape.lot_is_one_order or any(own.fewest <= own.most for own in rates.values())


def _rates(
    chain: Chain, shape: Layout, terms: Sequence[Terms[float]], scales: tuple[float, float]
) -> dict[int, _Rates]:
    """The rates of each stage that has a multiple, by position."""
    to_p, to_q = scales
    links = {link.position: link for link in split(shape, terms, 0.0, min)[2]}
    rates = {}
    for j, own in enumerate(terms):
        if not may_skip_cycles(shape, j):
            continue
        if j in links:
            one, endless = links[j].batch_stock, links[j].flow_stock
        else:  # continuous flow
            one = endless = own.holding * mean_stock(shape, terms, j)[1]
        if one > endless and not (own.shipment or own.smallest) and own.most == inf:
            raise free_orders(chain.stages[j])
        stock = endless * to_q, (one - endless) * to_q, _growth(shape, own, j) * to_q
        longest = own.most if shape.roles[j] == "producer" else inf
        choices = own.most, 1, own.most, 1, longest
        rates[j] = _Rates(own.setup * to_p, own.shipment * to_p, *stock, *choices)
    return rates


def _own_parts(
    chain: Chain, shape: Layout, rates: dict[int, _Rates], effort: Effort
) -> Sequence[_Upstream | _Outlets]:
    """The parts that choose the multiples, or `InputError` if one of those has no best value."""
    if shape.roles.count("producer") > MOST_NESTED:
        problem = f"has over {MOST_NESTED} producers, too many for cycles of their own"
        raise refusal(None, "chain", problem, f"Split it, {_OR_ONE_LOT}")
    parts: list[_Upstream] = []
    for j, own in rates.items():
        if shape.roles[j] == "producer":
            # A longer run spreads its setup and its feeders' costs, unless stock grows with it.
            gains = own.setup or parts
            held_back = own.growth or own.cap < inf or any(part.least_q for part in parts)
            parts = [_Producer(j, own, parts, effort)]
        else:
            gains, held_back = own.setup + own.fee, own.growth or own.longest < inf
            if shape.roles[j] == "material":
                parts.append(_Material(j, own))
        if gains and not held_back:
            raise _no_best_cycle(chain, chain.stages[j])
    return parts or [_Outlets(list(rates.values()), effort)]


# Refusals


def _no_best_cycle(chain: Chain, stage: Stage) -> InputError:
    parameter, problem, cure = "holding_cost", "is 0", "Give a cost above zero"
    if stage.holding_cost and stage.produces:
        parameter, problem = "production_rate", "equals the demand"
        cure = "Give a rate above the demand"
    elif stage.holding_cost:
        parameter = "shortage_cost"
    problem += ", so a longer cycle at this stage can always cost less and none is best"
    return refusal(stage.name, parameter, problem, f"{cure}, {_OR_ONE_LOT}")


def _no_best_lot(chain: Chain, shape: Layout, *, shrinks: bool) -> InputError:
    """The error where nothing keeps the base lot from shrinking, or else from growing."""
    makers = [stage for stage in chain.stages if stage.produces]
    base = makers[-1] if makers else chain.stages[0]
    if shrinks:
        problem = "is 0 and nothing else is paid in every cycle, so there may be no best lot"
        cure = f"Give a cost above zero or a min_lot, {_OR_ONE_LOT}"
        parameter = "setup_cost" if makers else "shipment_cost"
    else:
        parameter, problem = "holding_cost", "is 0"
        if base.production_rate == chain.demand:
            parameter, problem = "production_rate", "equals the demand"
        elif base.holding_cost:
            parameter = "shortage_cost"
        problem += " and no other stock grows with the lot, so there may be no best lot"
        cure = f"Set max_lot, {_OR_ONE_LOT}"
    return refusal(base.name, parameter, problem, cure)


def _check_store_orders(chain: Chain, plan: Plan) -> None:
    """Refuse a plan in which a store's orders break a rule. The search holds their mean to it."""
    if len(orders := _order_sizes_to_check(chain, plan)) < 2:
        return
    store, pack = chain.stages[0], chain.pack_size
    packs_in = np.array(orders) / (pack or 1.0)
    smallest, largest = min(orders) * SLACK, max(orders) / SLACK
    broken = {
        "min_lot": smallest < (chain.min_lot or 0.0),
        "max_lot": largest > (chain.max_lot or inf),
        "pack_size": pack and not np.allclose(packs_in, packs_in.round(), rtol=SLACK - 1, atol=0),
        "min_shipment_size": smallest < (store.min_shipment_size or 0.0),
        "max_shipment_size": largest > (store.max_shipment_size or inf),
    }
    for rule in (rule for rule, is_broken in broken.items() if is_broken):
        problem = (
            f"can be kept only on average, since outlets skip cycles and the orders of "
            f"{store.name!r} then range from {readable(min(orders))} to {readable(max(orders))}"
        )
        cure = f"Leave it out and adjust each order yourself, {_OR_ONE_LOT}"
        raise refusal(store.name if rule in SIZE_RULES else None, rule, problem, cure)
