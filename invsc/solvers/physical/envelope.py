"""Find the lowest point of a family of curves p/x + q x, given the best curve at any one x.

Times x, each curve is a straight line in x^2, so their lower envelope is concave in x^2 and lies
above every chord. A range whose chord cannot beat the best plan so far is dropped. Any other is
split where the curves from its two ends cross.

    part   decisions that can be chosen by themselves once x is fixed
    offer  a part's best p and q at some x, with the choice that gives them
    floor  a lower bound: a curve that a part's cost is never below, whatever its choice
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from math import ceil, floor, inf, sqrt
from typing import Any, NamedTuple, Protocol

# A range is dropped once it cannot save this share. Searches nest, so it is well inside the
# tolerance of a proof, and well above the rounding of a sum.
KEEP = 1 - 3e-14


def lowest_point(p: float, q: float, low: float, high: float, whole: bool) -> float:
    """Where the curve is least from `low` to `high`, among whole numbers if `whole`."""
    if p <= 0:
        return low
    if q <= 0:
        return high
    x = floor(0.5 + sqrt(0.25 + p / q)) if whole else sqrt(p / q)
    return low if x < low else high if x > high else x


def stretch_below(
    p: float, q: float, level: float, low: float, high: float, whole: bool
) -> tuple[float, float]:
    """The part of a range in which the curve is below `level`, for q >= 0. It may be reversed."""
    square = level * level - 4 * p * q
    if square <= 0 or (level <= 0 and p >= 0):
        return inf, 0.0
    root = sqrt(square)
    if level > 0:
        start, end = 2 * p / (level + root), (level + root) / (2 * q) if q else inf
    else:
        start, end = low, 2 * p / (level - root)
    if start > low:
        low = ceil(start) if whole else start
    if end < high:
        high = floor(end) if whole else end
    return low, high


# The p and q of a part's best curve at some x, and the choice of counts that gives it.
Offer = tuple[float, float, Any]
# (p, q, c): a part never costs less than p/x + q x + c.
Floor = tuple[float, float, float]
# An x, the sums p and q of the best curve there, and each part's offer.
_Probe = tuple[float, float, float, list[Offer]]
# The sums p and q of what is settled throughout a range, and the positions of the other parts.
_Settled = tuple[float, float, Sequence[int]]


class Part(Protocol):
    """Counts that can be chosen by themselves once x is fixed."""

    least_p: float
    least_q: float

    def offer(self, x: float) -> Offer:
        """The part's best curve at x."""

    def floor(self, choice: Any = None) -> Floor:
        """A floor that holds everywhere, or from an x at which `choice` is best upwards."""


class Effort:
    """The steps left to a search and those inside it. If they run out, nothing is proven."""

    __slots__ = ("left",)

    def __init__(self, steps: int) -> None:
        self.left = steps


class Lowest(NamedTuple):
    """The best point found, and a cost that no point in the range can beat."""

    cost: float
    x: float
    offers: list[Offer]
    bound: float


class Envelope:
    """The curves p/x + q x plus one curve from each part, for x in a range."""

    __slots__ = ("_best", "_effort", "_p", "_parts", "_q", "_range", "floor", "least")

    def __init__(self, p: float, q: float, parts: Sequence[Part], effort: Effort) -> None:
        self._p, self._q, self._parts, self._effort = p, q, parts, effort
        least_p, least_q, c = p, q, 0.0
        for part in parts:
            more_p, more_q, more_c = part.floor()
            p, q, c = p + more_p, q + more_q, c + more_c
            least_p, least_q = least_p + part.least_p, least_q + part.least_q
        self.floor, self.least = (p, q, c), (least_p, least_q)

    def guess(self, low: float, high: float, whole: bool) -> float:
        """A good x to try first."""
        p, q = self.floor[0] or self.least[0], self.floor[1] or self.least[1]
        return lowest_point(p, q, low, high, whole)

    def window(self, cost: float, low: float, high: float, whole: bool) -> tuple[float, float]:
        """The part of a range in which the floors leave room to beat `cost`."""
        p, q, c = self.floor
        low, high = stretch_below(p, q, cost * KEEP - c, low, high, whole)
        return stretch_below(*self.least, cost * KEEP, low, high, whole)

    def lowest(self, low: float, high: float, whole: bool) -> Lowest:
        """The lowest point. Some p or `low` must be above 0, and some q or `high` finite."""
        self._range = low, high, whole
        self._best: tuple[float, float, list[Offer]] = (inf, low, [])
        nothing, blank = (
            (self._p, self._q, range(len(self._parts))),
            [(0.0, 0.0, None)] * len(self._parts),
        )
        first = self._probe(self.guess(low, high, whole), nothing, blank)
        start, end = self.window(self._best[0], low, high, whole)
        queue: list[tuple[float, _Probe, _Probe, _Settled]] = []
        if start <= end and start < first[0]:
            self._enqueue(queue, self._probe(start, nothing, blank), first, nothing)
        if start <= end and first[0] < end:
            self._enqueue(queue, first, self._probe(end, nothing, blank), nothing)
        while queue and queue[0][0] < self._best[0] * KEEP and self._effort.left > 0:
            _, left, right, settled = heappop(queue)
            middle = self._probe(_crossing(left, right, whole), settled, left[3])
            self._enqueue(queue, left, middle, settled)
            self._enqueue(queue, middle, right, settled)
        bound = self._best[0]
        if self._effort.left <= 0:
            (p, q, c), x = self.floor, self.guess(low, high, whole)
            bound = min(bound, c + (p / x + q * x if p and q else 0.0))
        return Lowest(*self._best, bound)

    def _probe(self, x: float, settled: _Settled, known: list[Offer]) -> _Probe:
        """Find the best curve at x, and try it at its own lowest point."""
        (p, q, unsettled), parts, offers = settled, self._parts, known.copy()
        for j in unsettled:
            offers[j] = offer = parts[j].offer(x)
            p += offer[0]
            q += offer[1]
        self._effort.left -= len(unsettled) + 1
        best = lowest_point(p, q, *self._range)
        if (cost := p / best + q * best) < self._best[0]:
            self._best = cost, best, offers
        return x, p, q, offers

    def _enqueue(self, queue: list[Any], left: _Probe, right: _Probe, settled: _Settled) -> None:
        """Queue the range between two probes, unless a bound rules it out."""
        (x1, p1, q1, offers1), (x2, p2, q2, offers2), whole = left, right, self._range[2]
        low, high = (x1 + 1, x2 - 1) if whole else (x1, x2)
        if offers1 == offers2 or low > high or x2 * KEEP < x1:
            return
        z1, z2, target = x1 * x1, x2 * x2, self._best[0] * KEEP
        height = p1 + q1 * z1
        slope = (p2 + q2 * z2 - height) / (z2 - z1)
        x = lowest_point(height - slope * z1, slope, low, high, whole)
        if (chord := (height + slope * (x * x - z1)) / x) >= target:
            return
        # A part that makes one choice at both ends makes it throughout. The others have floors,
        # which are tight where counts are in the thousands and chords close slowly.
        p, q, unsettled, floor_p, floor_q, c = settled[0], settled[1], [], 0.0, 0.0, 0.0
        for j in settled[2]:
            if (offer := offers1[j])[2] == offers2[j][2]:
                p, q = p + offer[0], q + offer[1]
            else:
                unsettled.append(j)
                more = self._parts[j].floor(offer[2])
                floor_p, floor_q, c = floor_p + more[0], floor_q + more[1], c + more[2]
        x = lowest_point(p + floor_p, q + floor_q, low, high, whole)
        if (relaxed := (p + floor_p) / x + (q + floor_q) * x + c) < target and unsettled:
            heappush(queue, (max(chord, relaxed), left, right, (p, q, unsettled)))


def _crossing(left: _Probe, right: _Probe, whole: bool) -> float:
    """Where the two probes' curves cross, or the middle if rounding hides that."""
    (x1, p1, q1, _), (x2, p2, q2, _) = left, right
    square = (p2 - p1) / (q1 - q2) if q1 != q2 else 0.0
    x = sqrt(square) if square > 0 else 0.0
    if not x1 < x < x2:
        x = sqrt(x1 * x2)
    return min(max(floor(x), x1 + 1), x2 - 1) if whole else x
