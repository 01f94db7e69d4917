"""The best counts and multiples of materials and earlier producers, at a given lot.

Each class here is, or serves, a `Part` of the envelope search.
"""

from collections.abc import Sequence
from math import inf, sqrt
from typing import Any

from invsc.solvers.physical.envelope import Effort, Envelope, Floor, Offer, lowest_point
from invsc.solvers.physical.integer_ratio.choices import (
    Decided,
    Rates,
    times_fitting,
)


class Material:
    """A material, with several deliveries for each run or one delivery for several runs."""

    def __init__(self, position: int, rates: Rates) -> None:
        self._position, self._rates = position, rates
        self.least_p, self.least_q = 0.0, rates.gain / rates.cap
        self._floor = 0.0, 0.0, 2 * sqrt(rates.fee * rates.gain)

    def offer(self, x: float) -> Offer:
        own, x_squared = self._rates, x * x
        best_p, best_q = inf, inf
        choice: tuple[float, float] | None = None
        if own.has_count:
            k = lowest_point(own.gain * x_squared, own.fee, own.fewest, own.most, whole=True)
            best_p, best_q = own.setup + own.fee * k, own.gain / k
            choice = k, 1
        if own.has_multiple:
            one_delivery = own.setup + own.fee
            m = lowest_point(
                one_delivery, own.growth * x_squared, own.shortest, own.longest, whole=True
            )
            p, q = one_delivery / m, own.gain + own.growth * (m - 1)
            if p + q * x_squared < best_p + best_q * x_squared:
                best_p, best_q = p, q
                choice = 1, m
        return best_p, best_q, choice

    def floor(self, choice: object = None) -> Floor:
        return self._floor

    def assign(self, choice: Any, decided: Decided) -> None:
        k, m = choice
        decided.counts[self._position] = int(k)
        decided.multiples[self._position] = int(m)


class Producer:
    """A producer before another, together with all that feeds it.

    At a fixed lot of the next producer, its cost is a curve p/m + q m in its multiple m for each
    choice of the stages that feed it. So `Envelope` finds m as it finds the lot.
    """

    def __init__(
        self, position: int, rates: Rates, feeders: Sequence["Upstream"], effort: Effort
    ) -> None:
        self._position, self._rates, self._effort = position, rates, effort
        self._feeders = _Feeders(feeders)
        self.least_p = rates.fee
        self.least_q = rates.rest + rates.gain / rates.cap + self._feeders.least_q
        _, stock, lowest = self._feeders.floor
        self._floor = 0.0, rates.rest + stock, 2 * sqrt(rates.fee * rates.gain) + lowest

    def offer(self, x: float) -> Offer:
        own = self._rates
        wanted = lowest_point(own.gain * x * x, own.fee, own.fewest, own.most, whole=True)
        return self._single_lot(x, wanted) or self._best_multiple(x, wanted)

    def _single_lot(self, x: float, k: float) -> Offer | None:
        """The curve for a multiple of 1, if a quick bound shows that no longer run is cheaper."""
        own = self._rates
        least_rise = own.growth * x - own.setup / (2 * x)  # of its own cost, by any longer run
        if own.shortest != 1 or not least_rise > 0:
            return None
        fed_p, fed_q, choices = self._feeders.offer(x)
        _, floor_q, floor_c = self._feeders.floor
        most_saved = fed_p / x + (fed_q - floor_q) * x - floor_c  # by the feeders
        if most_saved <= least_rise:
            p = own.fee * k + own.setup + fed_p
            q = own.rest + own.gain / k + fed_q
            return p, q, (k, 1, choices)
        return None

    def _best_multiple(self, x: float, wanted: float) -> Offer:
        """The best curve over all multiples, with the `wanted` loads a lot where the cap allows."""
        own, feeders = self._rates, _Scaled(self._feeders, x)
        envelope = Envelope(own.setup / x, own.growth * x, [feeders], self._effort)
        least, low = inf, own.shortest
        offer: Offer = (0.0, 0.0, None)
        # max_shipments caps the loads of a whole run, m k, so longer runs allow fewer loads a lot.
        while True:
            k = min(wanted, times_fitting(own.cap, low))
            high = min(own.longest, times_fitting(own.cap, k))
            found = envelope.lowest(low, high, whole=True)
            m = found.x
            fed_p, fed_q, choices = found.offers[0]
            p = own.fee * k + (own.setup + fed_p * x) / m
            q = own.rest + own.gain / k + own.growth * (m - 1) + fed_q / x * m
            if (cost := p / x + q * x) < least:
                least, offer = cost, (p, q, (k, m, choices))
            if high == own.longest or self._effort.left <= 0:
                return offer
            low, last = envelope.window(found.cost, high + 1, own.longest, whole=True)
            if low > last:
                return offer

    def floor(self, choice: object = None) -> Floor:
        return self._floor

    def assign(self, choice: Any, decided: Decided) -> None:
        k, m, choices = choice
        decided.counts[self._position] *= int(k)  # it stays 0 for continuous flow
        decided.multiples[self._position] = int(m)
        for part, chosen in zip(self._feeders.parts, choices, strict=True):
            part.assign(chosen, decided)


Upstream = Material | Producer


class _Feeders:
    """The stages that feed one producer."""

    def __init__(self, parts: Sequence[Upstream]) -> None:
        joined = Envelope(0.0, 0.0, parts, Effort(0))
        self.parts, self.floor = parts, joined.floor
        self.least_p, self.least_q = joined.least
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
