"""The best counts and multiples of a lone store's outlets, at a given lot."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from invsc.model.arrays import Floats
from invsc.solvers.physical.envelope import Effort, Floor, Offer
from invsc.solvers.physical.integer_ratio.choices import (
    Decided,
    Rates,
)


class _Choice(NamedTuple):
    """Each outlet's count and multiple. They are arrays as bytes, which compare as a whole."""

    counts: bytes
    multiples: bytes


class _RateColumns:
    """The fields of `Rates`, each as an array over the outlets."""

    def __init__(self, rates: Sequence[Rates]) -> None:
        columns: dict[str, Floats] = dict(
            zip(Rates._fields, np.array(rates, dtype=float).T.copy(), strict=True)
        )
        self.setup, self.fee = columns["setup"], columns["fee"]
        self.rest, self.gain, self.growth = columns["rest"], columns["gain"], columns["growth"]
        self.cap, self.fewest, self.most = columns["cap"], columns["fewest"], columns["most"]
        # A multiple of 1 is the choice of a count.
        self.shortest, self.longest = np.maximum(columns["shortest"], 2), columns["longest"]


class Outlets:
    """All the outlets of a lone store. They are one part, since one must have a multiple of 1.

    Each is served either *often*, with k loads in every cycle, or *rarely*, once in m cycles.
    """

    def __init__(self, rates: Sequence[Rates], effort: Effort) -> None:
        own = _RateColumns(rates)
        self._rates, self._effort = own, effort
        # Added to the saving by skipping cycles, this forces the only kind of choice that is open.
        no_count, no_multiple = own.fewest > own.most, own.shortest > own.longest
        self._forced = np.select([no_count, no_multiple], [inf, -inf], 0.0)
        useful_gain = np.maximum(own.gain, 0)
        self._one_delivery = own.setup + own.fee
        # At x = 1, the squares of the best real count and of the best real multiple.
        self._count_squared = _ratio(useful_gain, own.fee)
        self._multiple_squared = _ratio(self._one_delivery, own.growth)
        self.least_p = float(self._one_delivery.min())
        self.least_q = float(np.sum(np.minimum(own.growth, own.rest + own.gain / own.cap)))
        least_stock = np.minimum(own.rest, own.growth).sum()
        least_for_loads = 2 * np.sqrt(own.fee * useful_gain).sum()
        self._floor = 0.0, float(least_stock), float(least_for_loads)

    def offer(self, x: float) -> Offer:
        own, x_squared = self._rates, x * x
        self._effort.left -= 20 + len(own.fee) // 50  # about the time of so many plain steps
        k = _best_whole(self._count_squared * x_squared, own.fewest, own.most)
        often_p = own.setup + own.fee * k
        often_q = (own.growth + own.rest * (k - 1)) / k
        m = _best_whole(self._multiple_squared / x_squared, own.shortest, own.longest)
        rarely_p = self._one_delivery / m
        rarely_q = own.growth * m
        saving = (often_p - rarely_p) + (often_q - rarely_q) * x_squared + self._forced
        rarely = saving > 0
        if rarely.all():  # the one that loses least by it is served in every cycle
            rarely[saving.argmin()] = False
        p = np.where(rarely, rarely_p, often_p).sum()
        q = np.where(rarely, rarely_q, often_q).sum()
        counts, multiples = np.where(rarely, 1.0, k), np.where(rarely, m, 1.0)
        return float(p), float(q), _Choice(counts.tobytes(), multiples.tobytes())

    def floor(self, choice: object = None) -> Floor:
        return self._floor

    def assign(self, choice: _Choice, decided: Decided) -> None:
        decided.counts[1:] = map(int, np.frombuffer(choice.counts))
        decided.multiples[1:] = map(int, np.frombuffer(choice.multiples))


def _ratio(above: Floats, below: Floats) -> Floats:
    """Their quotient, in which 0/0 is 0 and anything more over 0 is infinite."""
    ratio: Floats = np.divide(above, below, out=np.where(above > 0, inf, 0), where=below > 0)
    return ratio


def _best_whole(squared: Floats, low: Floats, high: Floats) -> Floats:
    """The whole n from `low` to `high` at which squared/n + n is least."""
    best: Floats = np.maximum(np.minimum(np.floor(0.5 + np.sqrt(0.25 + squared)), high), low)
    return best
