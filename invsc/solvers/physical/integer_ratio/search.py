"""The search for the base lot, with branch and bound for rules on the size of a shipment."""

from collections.abc import Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count
from math import ceil, inf, log, prod, sqrt
from typing import NamedTuple

from invsc.model.chain import Chain
from invsc.model.errors import refusal
from invsc.model.physical import (
    Layout,
    chain_terms,
    layout,
    physical_plan,
)
from invsc.model.plan import Plan
from invsc.solvers.physical.envelope import Effort, Envelope
from invsc.solvers.physical.integer_ratio.choices import (
    Decided,
    Rates,
    has_choices,
    stage_rates,
    times_fitting,
)
from invsc.solvers.physical.integer_ratio.cost import stretched
from invsc.solvers.physical.integer_ratio.outlets import Outlets
from invsc.solvers.physical.integer_ratio.refusals import (
    OR_ONE_LOT,
    no_best_cycle,
    no_best_lot,
)
from invsc.solvers.physical.integer_ratio.store_orders import check_store_orders
from invsc.solvers.physical.integer_ratio.upstream import Material, Producer, Upstream
from invsc.solvers.physical.one_chain import LotRules, packs, why_no_optimum
from invsc.solvers.physical.parts import (
    MOST_NESTED,
    Assembly,
    too_deep,
)
from invsc.solvers.physical.shipment_sizes import lot_per_shipment

_STEPS_PER_REGION = 300
# A size may miss its bound by rounding. A cut is wider than that, and too narrow to hide a saving.
_ROUNDING, _CUT = 1 + 1e-14, 1 + 1e-13
# Stands for no limit where only a rule on sizes holds a choice back, so that it has a best value.
_COUNTLESS = 2.0**50


class _Sizes(NamedTuple):
    """The least and the most of a stage's shipment size, divided by its share of the demand."""

    smallest: float
    largest: float


_ANY_SIZE = _Sizes(0.0, inf)


class _Region(NamedTuple):
    """The plans with a lot from `low` to `high`, and with some decisions held to ranges.

    Those are the multiples of producers and the counts of stores, by position.
    """

    low: float
    high: float
    ranges: dict[int, tuple[float, float]]

    def range_of(self, position: int) -> tuple[float, float]:
        return self.ranges.get(position, (1, inf))

    def cut_around(self, position: int, value: int) -> list["_Region"]:
        """The parts in which one decision is below this value, at it, and above it."""
        low, high = self.range_of(position)
        return [
            self._replace(ranges=self.ranges | {position: (first, last)})
            for first, last in [(low, value - 1), (value, value), (value + 1, high)]
            if first <= last
        ]


class _Found(NamedTuple):
    """A region's best decisions, and a cost that none of its plans can beat."""

    bound: float
    cost: float
    lot: float
    decided: Decided


class Search:
    """The best plan of one chain.

    Within a region, each stage may make any choice that keeps its rules on sizes at *some* lot of
    the region. If the best such plan breaks a rule at its own lot, the region is cut so that no
    part holds that plan. The cheapest region goes first, so the first plan to keep all is the best.
    """

    def __init__(self, chain: Chain, effort: Effort) -> None:
        self._chain, self._effort = chain, effort
        self.bound = 0.0  # a cost that no plan can beat, as far as the search has come
        shape, terms = layout(chain), chain_terms(chain)
        self._shape, self._terms = shape, terms
        self._rules = LotRules(chain.min_lot or 0.0, chain.max_lot or inf, chain.pack_size or 0.0)
        # The envelope's x is the lot, or the number of packs. S and W are scaled to suit.
        self._unit = chain.pack_size or 1.0
        self._scales = chain.demand / self._unit, self._unit / 2
        self._rates = stage_rates(chain, shape, terms, self._scales)
        # By position, for each stage that has a rule.
        self._sizes: dict[int, _Sizes] = {}
        if any(own.smallest or own.largest < inf for own in terms):
            sizes = map(_Sizes, *lot_per_shipment(shape, terms))
            self._sizes = {j: own for j, own in enumerate(sizes) if own != _ANY_SIZE}

    def best(self) -> Plan | None:
        """The best plan, or None if none was found that keeps the rules on sizes."""
        chain, shape, terms, rules = self._chain, self._shape, self._terms, self._rules
        low, high = _range_of_x(rules)
        if low > high or too_deep(shape, terms):
            raise why_no_optimum(chain, shape, terms, rules)
        regions = [_Region(rules.min_lot, rules.max_lot, {})]
        if shape.lot_is_one_order and 0 in self._sizes:  # the store's mean order must keep it
            del self._sizes[0]
            store = terms[0]
            low, high = max(rules.min_lot, store.smallest), min(rules.max_lot, store.largest)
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
        plan = stretched(chain, shape, terms, common, found.decided.multiples)
        check_store_orders(chain, plan)
        proven_share = found.bound / found.cost if found.cost else 1.0
        return replace(plan, lower_bound=plan.total_cost * proven_share)

    def _relaxed(self, region: _Region) -> _Found | None:
        """The best of the choices that are open in a region, or None if a stage has none."""
        chain, shape, effort = self._chain, self._shape, self._effort
        rules = LotRules(region.low, region.high, self._rules.pack_size)
        low, high = _range_of_x(rules)
        rates = dict(self._rates)  # of the stages that have a multiple
        others, fewest = list(self._terms), [1.0] * len(self._terms)
        for j in self._sizes.keys() | region.ranges.keys():
            if j in rates:
                rates[j] = self._narrowed(region, j)
                continue
            fewest[j], most = self._counts_allowed(region, j)
            others[j] = others[j]._replace(most=most)
            if fewest[j] > most:
                return None
        if low > high or not has_choices(shape, rates):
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
            raise no_best_lot(chain, shape, shrinks=not (least_p or low))
        best = envelope.lowest(low, high, bool(rules.pack_size))
        counts = rest.counts(best.offers[len(own_parts) :])
        decided = Decided(counts, multiples=[1] * len(others))
        for part, (_, _, choice) in zip(own_parts, best.offers, strict=False):
            part.assign(choice, decided)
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
        smallest, largest = self._sizes.get(j, _ANY_SIZE)
        fewest, most = (1, inf) if j in self._rates else region.range_of(j)
        fewest = max(fewest, ceil(low / largest / _ROUNDING))
        if smallest:
            most = min(most, times_fitting(high * _ROUNDING, smallest), _COUNTLESS)
        source = self._shape.suppliers[j]
        if source is not None and self._shape.roles[source] == "producer":
            most = min(most, self._terms[source].most)
        return fewest, min(most, self._terms[j].most)

    def _narrowed(self, region: _Region, j: int) -> Rates:
        """The stage's rates, with the choices that keep its rules at some lot of the region."""
        own, (fewest, most) = self._rates[j], self._counts_allowed(region, j)
        if self._shape.roles[j] == "producer":
            shortest, longest = region.range_of(j)
            longest = min(longest, times_fitting(own.cap, fewest))
        else:
            low, high = self._lots_served(region, j)
            smallest, largest = self._sizes[j]
            shortest = max(1, ceil(smallest / high / _ROUNDING))
            longest = inf
            if largest < inf:
                longest = min(times_fitting(largest * _ROUNDING, low), _COUNTLESS)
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
            fewest, _ = self._counts_allowed(region, j)
            if j not in self._rates and counts[j] < fewest:
                deciding = {i: counts[i] for i in range(j) if roles[i] == "store"}
            for i, value in deciding.items():
                low, high = region.range_of(i)
                if low < high:
                    return region.cut_around(i, value)
            return [
                region._replace(high=min(below, region.high)),
                region._replace(low=max(above, region.low)),
            ]
        return []


def _range_of_x(rules: LotRules) -> tuple[float, float]:
    """The least and the most that the rules allow: of packs, or else of the lot."""
    return packs(rules) if rules.pack_size else (rules.min_lot, rules.max_lot)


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


def _own_parts(
    chain: Chain, shape: Layout, rates: dict[int, Rates], effort: Effort
) -> Sequence[Upstream | Outlets]:
    """The parts that choose the multiples, or `InputError` if one of those has no best value."""
    if shape.roles.count("producer") > MOST_NESTED:
        problem = f"has over {MOST_NESTED} producers, too many for cycles of their own"
        raise refusal(None, "chain", problem, f"Split it, {OR_ONE_LOT}")
    parts: list[Upstream] = []
    for j, own in rates.items():
        if shape.roles[j] == "producer":
            # A longer run spreads its setup and its feeders' costs, unless stock grows with it.
            gains = own.setup or parts
            held_back = own.growth or own.cap < inf or any(part.least_q for part in parts)
            parts = [Producer(j, own, parts, effort)]
        else:
            gains, held_back = own.setup + own.fee, own.growth or own.longest < inf
            if shape.roles[j] == "material":
                parts.append(Material(j, own))
        if gains and not held_back:
            raise no_best_cycle(chain, chain.stages[j])
    return parts or [Outlets(list(rates.values()), effort)]
