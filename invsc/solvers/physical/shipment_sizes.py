"""The proven optimum of a chain whose stages have a smallest or a largest shipment.

Such a rule ties a count k to the lot Q, as it bounds Q/k. A plan's cost curve then holds on an
interval of lots only, and the envelope search does not apply as it is. So this is branch and bound
over regions: a range of lots, with a range for each count. The envelope search solves a region
exactly but for the rules. If its plan keeps them, the region is done. If not, the region is cut so
that no part holds that plan, and the rules narrow the parts.

A second bound keeps the rules, and lets counts be real numbers. Given its shipment size x, a stage
costs a/x + b x whatever the lot, and that is least at one size in its range.
"""

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, pairwise
from math import ceil, floor, inf, sqrt
from typing import NamedTuple

from invsc.model.physical import Layout, Terms, stock_at
from invsc.solvers.physical.envelope import KEEP, Effort, lowest_point
from invsc.solvers.physical.parts import Decisions, Link, echelon_links

# A size that was computed to sit on its bound may miss it by this share.
_ROUNDING = 1 + 1e-14
# The second bound adds terms of both signs, so it keeps clear of their rounding.
_SAFE = 1 - 1e-10
# Stands for no cap where shipments are free, so that the envelope search has a count to take.
_COUNTLESS = 2.0**52
_MOST_COUNTED, _HUGE = 2.0**46, 1e100
_STEPS_PER_REGION = 100
_NARROWINGS = 8


class Region(NamedTuple):
    """The plans with a lot from `low` to `high`, and counts from `fewest` to `most`."""

    low: float
    high: float
    fewest: Sequence[float]
    most: Sequence[float]

    def is_beyond_floats(self) -> bool:
        """Whether its counts or lots are too large to work with, as when no lot keeps the rules."""
        return max(self.fewest) > _MOST_COUNTED or self.low > _HUGE

    def with_count(self, stage: int, fewest: float, most: float) -> "Region":
        """The same region, with another range for one stage's count."""
        lower, upper = list(self.fewest), list(self.most)
        lower[stage], upper[stage] = fewest, most
        return self._replace(fewest=lower, most=upper)


class SizeSearch:
    """The search for one chain.

    Args:
        shape: The chain's layout.
        terms: Its stages.
        demand: Its demand.
        lots: The smallest and the largest lot allowed.
        relaxed: The best plan of a region if sizes are free, or None if it has none. It may
            disregard `fewest` after a store whose count the region leaves open.
        effort: The steps left, which `relaxed` uses too.
    """

    def __init__(
        self,
        shape: Layout,
        terms: Sequence[Terms[float]],
        demand: float,
        lots: tuple[float, float],
        relaxed: Callable[[Region], Decisions | None],
        effort: Effort,
    ) -> None:
        self._demand, self._relaxed, self._effort = demand, relaxed, effort
        self._store = [
            source if source is not None and shape.counted[source] else None
            for source in shape.suppliers
        ]
        self._smallest, self._largest = lot_per_shipment(shape, terms)
        self._setup, self._stock, links = echelon_links(shape, terms)
        self._links = self._with_gains_passed_up(links)
        caps = [1.0] * len(terms)
        for link in links:
            caps[link.position] = link.most
        self._root = self._narrowed(Region(*lots, [1.0] * len(terms), caps))

    def is_unbounded(self) -> bool:
        """Whether neither a rule nor a stock that grows with it keeps the lot from growing."""
        if self._root is None or self._root.high < inf:
            return False
        rounding = (_ROUNDING - 1) * sum(abs(link.batch_stock) for link in self._links)
        return self._growth(self._root) <= rounding

    def best(self) -> Decisions | None:
        """The best plan, or None if none was found. If the steps run out, it keeps a gap."""
        if self._root is None or self.is_unbounded():
            return None
        best: Decisions | None = None
        cost = unproven = inf
        numbers = count()  # to break ties in the queue
        queue = [(0.0, next(numbers), self._root)]
        while queue and queue[0][0] < cost * KEEP:
            bound, _, region = heappop(queue)
            self._effort.left -= _STEPS_PER_REGION
            if self._effort.left <= 0 or region.is_beyond_floats():
                unproven = min(unproven, bound)
                break
            found = self._relaxed(self._capped(region))
            if found is not None:
                bound = found.cost * found.proven_share
                parts = self._cut(region, found)
                if not parts:
                    unproven = min(unproven, bound)
                    if found.cost < cost:
                        best, cost = found, found.cost
                elif best is None and (pinned := self._with_counts(self._root, found.counts)):
                    # Some plan should be in hand if the steps run out, so this goes first.
                    heappush(queue, (0.0, next(numbers), pinned))
            elif region.high == inf:  # only the rules keep the lot from growing
                parts = self._halves(region)
            elif region.low:  # no counts fit here
                continue
            else:  # a smaller lot never costs more
                return None
            for part in filter(None, map(self._narrowed, parts)):
                heappush(queue, (max(bound, self._bound(part)), next(numbers), part))
        if best is None:
            return None
        return best._replace(proven_share=min(unproven / cost, 1.0) if cost else 1.0)

    def _with_counts(self, region: Region, counts: Sequence[int]) -> Region | None:
        """The lots at which these counts keep the rules, if there are any."""
        if max(counts) > _MOST_COUNTED:
            return None
        fixed = [max(k, 1) for k in counts]
        return self._narrowed(region._replace(fewest=fixed, most=fixed))

    def _cut(self, region: Region, found: Decisions) -> list[Region]:
        """Parts that hold all of the region's allowed plans but not this one; none if it is one."""
        lot = found.lot_size
        for j, k in enumerate(found.counts):
            if 0 < k < region.fewest[j]:
                if region.high > 2 * region.low:  # a store's count says little in so wide a range
                    return self._halves(region)
                return list(self._around_open_store(region, j, found.counts))
        for j, k in enumerate(found.counts):
            if lot * _ROUNDING < (needed := k * self._smallest[j]):
                fewer = region.with_count(j, region.fewest[j], k - 1)
                below = fewer._replace(high=min(needed, region.high))
                return [*self._halves(below), *self._halves(region._replace(low=needed))]
            if k and lot > (carried := k * self._largest[j]) * _ROUNDING:
                more = region.with_count(j, k + 1, region.most[j])
                above = more._replace(low=max(carried, region.low))
                return [*self._halves(region._replace(high=carried)), *self._halves(above)]
        return []

    def _around_open_store(
        self, region: Region, stage: int, counts: Sequence[int]
    ) -> Iterator[Region]:
        """Cut the range of the first store before this stage whose count is open."""
        first, store = stage, self._store[stage]
        while store is not None:
            if region.fewest[store] < region.most[store]:
                first = store
            store = self._store[store]
        low, high, k = region.fewest[first], region.most[first], counts[first]
        middles = floor(sqrt(low * k)), floor(sqrt(k * min(high, 16 * k)))
        for below, top in pairwise(sorted({low - 1, k - 1, k, *middles, high})):
            yield region.with_count(first, below + 1, top)

    def _halves(self, region: Region) -> list[Region]:
        """The range of lots in two, on a log scale, unless it is only a shipment or so wide."""
        low, high = region.low, region.high
        if high - low < low / max(region.fewest):
            return [region]
        cut = sqrt(low * min(high, 16 * low)) if low else min(high, self._scale()) / 2
        return [region._replace(high=cut), region._replace(low=cut)]

    def _scale(self) -> float:
        """A lot of about the size that the rules speak of."""
        sizes = (*self._smallest, *self._largest)
        return max((size for size in sizes if 0 < size < inf), default=1.0)

    def _narrowed(self, region: Region) -> Region | None:
        """The region without the lots and counts that the rules exclude, or None if it is empty."""
        low, high, fewest, most = region.low, region.high, list(region.fewest), list(region.most)
        for _round in range(_NARROWINGS):
            before = low, high, *fewest, *most
            for j, *_ in self._links:
                smallest, largest, store = self._smallest[j], self._largest[j], self._store[j]
                fewest[j] = max(fewest[j], ceil(low / largest / _ROUNDING))
                if smallest and high < inf:
                    most[j] = min(most[j], floor(high / smallest * _ROUNDING))
                if store is not None:
                    fewest[j] = max(fewest[j], fewest[store])
                    most[store] = min(most[store], most[j])
                if fewest[j] > most[j] or smallest > largest * _ROUNDING:
                    return None
                low, high = max(low, fewest[j] * smallest), min(high, most[j] * largest)
            if low > high * _ROUNDING:
                return None
            if before == (low, high, *fewest, *most):
                break
        if any(lower > upper for lower, upper in zip(fewest, most, strict=True)):
            return None
        return Region(min(low, high), high, fewest, most)

    def _capped(self, region: Region) -> Region:
        for link in self._links:
            j = link.position
            if not link.fee and self._smallest[j] and region.most[j] == inf:
                region = region.with_count(j, region.fewest[j], _COUNTLESS)
        return region

    def _bound(self, region: Region) -> float:
        """A cost that no allowed plan of the region can beat."""
        p, q, constant = self._curve(region)
        if q > 0 or region.high < inf:
            return (constant + _least(p, q, region.low, region.high)) * _SAFE
        return self._growth(region) * region.low * _SAFE

    def _growth(self, region: Region) -> float:
        """The least that the region's plans pay for stock, per unit of lot size."""
        stock = self._stock
        for j, _, batch_stock, flow_stock, *_ in self._links:
            if batch_stock > flow_stock or self._largest[j] < inf:
                stock += stock_at(batch_stock, flow_stock, region.most[j])
            else:
                stock += stock_at(batch_stock, flow_stock, region.fewest[j])
        return stock / 2

    def _curve(self, region: Region) -> tuple[float, float, float]:
        """(p, q, c) such that the region's allowed plans cost p/Q + q Q + c at the least."""
        p, q, constant = self._demand * self._setup, self._stock / 2, 0.0
        for j, fee, batch_stock, flow_stock, *_ in self._links:
            fewest, most = region.fewest[j], region.most[j]
            a, b = self._demand * fee, (batch_stock - flow_stock) / 2
            if fewest == most or (b <= 0 and self._largest[j] == inf):
                p, q = p + a * fewest, q + stock_at(batch_stock, flow_stock, fewest) / 2
                continue
            smallest = max(self._smallest[j], region.low / most)
            largest = min(self._largest[j], region.high / fewest)
            q += flow_stock / 2
            constant += _least(a, b, smallest, largest)
        return p, q, constant

    def _with_gains_passed_up(self, links: Sequence[Link[float]]) -> list[Link[float]]:
        """Charge a store for the saving of a stage that holds goods more cheaply than it does.

        That stage's shipments are no larger than the store's, so this is a lower bound. Left with
        the stage, the saving would grow without end in its shipment size.
        """
        by_stage = {link.position: link for link in links}
        for j in sorted(by_stage, reverse=True):
            link, store = by_stage[j], self._store[j]
            if store is not None and link.batch_stock < 0 and self._largest[j] == inf:
                by_stage[store] = by_stage[store]._replace(
                    batch_stock=by_stage[store].batch_stock + link.batch_stock
                )
                by_stage[j] = link._replace(batch_stock=0.0)
        return list(by_stage.values())


def _least(p: float, q: float, low: float, high: float) -> float:
    """The least of p/x + q x in a range, for p >= 0. `high` is finite unless q is above zero."""
    x = high if q <= 0 else lowest_point(p, q, low, high, False)
    return p / x + q * x if x else 0.0


def lot_per_shipment(
    shape: Layout, terms: Sequence[Terms[float]]
) -> tuple[list[float], list[float]]:
    """The least and the greatest Q/k that the rules allow each stage with a count."""
    smallest, largest = [0.0] * len(terms), [inf] * len(terms)
    for j, own in enumerate(terms):
        if not shape.counted[j]:
            continue
        low, high, source = own.smallest, own.largest, shape.suppliers[j]
        if source is not None and shape.roles[source] == "producer":
            low, high = max(low, terms[source].smallest), min(high, terms[source].largest)
        smallest[j], largest[j] = low / own.share, high / own.share
    # A stage's count is a multiple of its store's, so its Q/k is at most the store's.
    for j in reversed(range(len(terms))):
        if (source := shape.suppliers[j]) is not None and shape.counted[source]:
            smallest[source] = max(smallest[source], smallest[j])
    return smallest, largest
