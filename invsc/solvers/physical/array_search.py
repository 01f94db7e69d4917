"""The search of `envelope` for many chains at once, with every open range split in each round.

Arrays have a column for each chain. It takes chains with no tied stores, and uses chords alone. A
chain that it cannot finish quickly is left to `one_chain`.
"""

from typing import NamedTuple

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.physical import late_loads, stock_at
from invsc.solvers.physical.envelope import KEEP

_WIDEST_SCAN = 64
_MOST_ROUNDS = 40
_MOST_RANGES = 64  # open at once for one chain


class ArrayLinks(NamedTuple):
    """By link and chain: p = fee k, and q = batch_stock/k + flow_stock (1 - 1/k)."""

    fee: Floats
    batch_stock: Floats
    flow_stock: Floats
    fewest: Floats
    most: Floats

    def take(self, chains: Indices) -> "ArrayLinks":
        """The links of these chains, which may repeat."""
        return ArrayLinks._make(field.take(chains, axis=1) for field in self)

    def stock(self, counts: Floats) -> Floats:
        """Each link's q at these counts, which may be infinite."""
        return stock_at(self.batch_stock, self.flow_stock, counts)

    def best_counts(self, z: Floats) -> Floats:
        """The best counts at the lot sqrt(z), if no load to customers is late."""
        return lowest_points(
            z * (self.batch_stock - self.flow_stock), self.fee, self.fewest, self.most, True
        )


class ArrayLoads(NamedTuple):
    """Loads to customers who can wait, by chain. `LateLoads` explains the terms."""

    fee: Floats
    batch_stock: Floats
    flow_stock: Floats
    fewest: Floats
    most: Floats
    cheap: Floats
    dear: Floats

    def take(self, chains: Indices) -> "ArrayLoads":
        """The loads of these chains, which may repeat."""
        return ArrayLoads._make(field[chains] for field in self)

    def stock(self, k: Floats) -> Floats:
        """f(k)."""
        n: Floats = np.floor(self.cheap / (self.cheap + self.dear) * k)
        return late_loads(k, self.batch_stock, self.cheap, k - n - 1, self.dear, n)

    def gain(self, low: Floats) -> Floats:
        """A w such that f(k) >= flow_stock + w/k for all k from `low` up."""
        return self.batch_stock - np.minimum(self.flow_stock, (self.cheap + self.dear) / (4 * low))

    def best_counts(self, z: Floats) -> Floats:
        """The best count at the lot sqrt(z), or NaN where too many would have to be tried."""
        fee, low, high = self.fee, self.fewest, self.most
        best = lowest_points(
            z * self.gain(np.sqrt(z * self.batch_stock / fee)), fee, low, high, True
        )
        cost = fee * best + z * self.stock(best)
        level = cost * KEEP - z * self.flow_stock
        for _ in range(2):  # a higher `low` tightens the bound
            low, high = stretches_below(z * self.gain(low), fee, level, low, high, True)
        wide = (high - low > _WIDEST_SCAN) | (best > 2.0**52)  # where k + 1 could round to k
        low += low == best
        rows = np.flatnonzero((low <= high) & ~wide)
        k, first = low[rows], best.copy()
        while len(rows):
            loads = self.take(rows)
            trial = loads.fee * k + z[rows] * loads.stock(k)
            better = np.flatnonzero(trial < cost[rows])
            best[rows[better]], cost[rows[better]] = k[better], trial[better]
            k = k + 1
            k += k == first[rows]
            more = np.flatnonzero(k <= high[rows])
            rows, k = rows[more], k[more]
        best[wide] = np.nan
        return best


def lowest_points(p: Floats, q: Floats, low: Floats, high: Floats, whole: Mask | bool) -> Floats:
    """`envelope.lowest_point` for arrays."""
    square = np.fmax(p / np.maximum(q, 0.0), 0.0)
    if whole is False:
        x = np.sqrt(square)
    else:
        x = np.floor(0.5 + np.sqrt(0.25 + square))
        if whole is not True:
            x = np.where(whole, x, np.sqrt(square))
    return np.minimum(np.maximum(x, low), high)


def stretches_below(
    p: Floats, q: Floats, level: Floats, low: Floats, high: Floats, whole: Mask | bool
) -> tuple[Floats, Floats]:
    """`envelope.stretch_below` for arrays."""
    root = np.sqrt(level * level - 4 * p * q)
    start = np.where(p > 0, 2 * p / (level + root), 0.0)
    end = np.where(level > 0, (level + root) / (2 * q), 2 * p / (level - root))
    end = np.where(root > 0, end, 0.0)
    if whole is not False:
        start, end = np.where(whole, np.ceil(start), start), np.where(whole, np.floor(end), end)
    return np.fmax(low, start), np.minimum(high, end)


class Curves(NamedTuple):
    """Each chain's curves p/x + q x: a fixed part, its links, and the range of x."""

    p: Floats
    q: Floats
    links: ArrayLinks
    loads: ArrayLoads | None
    low: Floats
    high: Floats
    whole: Mask


class ArraySearch:
    """Finds each chain's lowest point. `unfinished` marks the chains that it gives up."""

    def __init__(self, curves: Curves) -> None:
        self._curves, size = curves, len(curves.p)
        self._any_whole = bool(curves.whole.any())
        self.cost, self.x = np.full(size, np.inf), np.ones(size)
        self.counts = np.ones((len(curves.links.fee) + (curves.loads is not None), size))
        self.unfinished = np.zeros(size, dtype=bool)
        with np.errstate(all="ignore"):
            self._run()

    def _run(self) -> None:
        (p, q, c), (least_p, least_q) = self._floors()
        *_, low, high, _ = self._curves
        unbounded = (least_q == 0) & (high == np.inf)
        self.unfinished |= unbounded | (least_p + low == 0) | (low > high)
        chains = np.flatnonzero(~self.unfinished)
        p, q, c, least_p, least_q = (field[chains] for field in (p, q, c, least_p, least_q))
        limits = self._limits(chains)
        guess = lowest_points(np.where(p, p, least_p), np.where(q, q, least_q), *limits)
        first = self._probe(chains, guess)
        target = self.cost[chains] * KEEP
        low, high = stretches_below(p, q, target - c, *limits)
        low, high = stretches_below(least_p, least_q, target, low, high, limits[2])
        below = np.flatnonzero((low <= high) & (low < guess))
        above = np.flatnonzero((low <= high) & (guess < high))
        owner = chains[np.concatenate([below, above])]
        ends = self._probe(owner, np.concatenate([low[below], high[above]]))
        left = np.hstack([ends[:, : len(below)], first[:, above]])
        right = np.hstack([first[:, below], ends[:, len(below) :]])
        for _ in range(_MOST_ROUNDS):
            kept = self._still_open(owner, left, right)
            owner, left, right = owner[kept], left.take(kept, axis=1), right.take(kept, axis=1)
            if not len(owner):
                break
            middle = self._probe(owner, self._crossings(owner, left, right))
            owner = np.concatenate([owner, owner])
            left, right = np.hstack([left, middle]), np.hstack([middle, right])
        self.unfinished[owner] = True

    def _floors(self) -> tuple[tuple[Floats, Floats, Floats], tuple[Floats, Floats]]:
        """As `Envelope.floor` and `Envelope.least`."""
        p, q, links, loads, *_ = self._curves
        gain = links.batch_stock - links.flow_stock
        if loads is not None:
            gain = np.vstack([gain, loads.gain(loads.fewest)])
            links = ArrayLinks._make(map(np.vstack, zip(links, loads, strict=False)))
        least_p = links.fee * links.fewest
        least_q = np.minimum(links.stock(links.fewest), links.stock(links.most))
        free = (gain > 0) & (links.fee > 0) & (links.fewest < links.most)
        floor = (
            p + np.where(free, 0.0, least_p).sum(axis=0),
            q + np.where(free, links.flow_stock, least_q).sum(axis=0),
            2 * np.sqrt(links.fee * gain * free).sum(axis=0),
        )
        return floor, (p + least_p.sum(axis=0), q + least_q.sum(axis=0))

    def _limits(self, owner: Indices) -> tuple[Floats, Floats, Mask | bool]:
        *_, low, high, whole = self._curves
        return low[owner], high[owner], self._any_whole and whole[owner]

    def _probe(self, owner: Indices, x: Floats) -> Floats:
        """Rows x, p and q of the best curves at x. Each is tried at its own lowest point."""
        curves, z = self._curves, x * x
        links = curves.links.take(owner)
        counts = links.best_counts(z)
        p = curves.p[owner] + (links.fee * counts).sum(axis=0)
        q = curves.q[owner] + links.stock(counts).sum(axis=0)
        if curves.loads is not None:
            loads = curves.loads.take(owner)
            k = loads.best_counts(z)
            p, q, counts = p + loads.fee * k, q + loads.stock(k), np.vstack([counts, k])
        best = lowest_points(p, q, *self._limits(owner))
        cost = p / best + q * best
        self.unfinished[owner[~np.isfinite(cost)]] = True
        better = np.flatnonzero(cost < self.cost[owner])
        np.minimum.at(self.cost, owner[better], cost[better])
        better = better[cost[better] == self.cost[owner[better]]]
        winner = np.empty(len(self.cost), dtype=np.intp)
        winner[owner[better]] = better  # one of a chain's equal probes gives all its decisions
        chains = owner[better]
        self.x[chains], self.counts[:, chains] = best[winner[chains]], counts[:, winner[chains]]
        return np.array([x, p, q])

    def _still_open(self, owner: Indices, left: Floats, right: Floats) -> Indices:
        """The ranges whose chords dip below the best cost."""
        (x1, p1, q1), (x2, p2, q2), whole = left, right, self._any_whole
        step = self._curves.whole[owner] if whole else False
        low, high, z1, z2 = x1 + step, x2 - step, x1 * x1, x2 * x2
        height = p1 + q1 * z1
        slope = (p2 + q2 * z2 - height) / (z2 - z1)
        x = lowest_points(height - slope * z1, slope, low, high, step)
        dips = (height + slope * (x * x - z1)) / x < self.cost[owner] * KEEP
        kept = np.flatnonzero(dips & (low <= high) & (x1 <= x2 * KEEP))
        self.unfinished |= np.bincount(owner[kept], minlength=len(self.cost)) > _MOST_RANGES
        return kept[~self.unfinished[owner[kept]]]

    def _crossings(self, owner: Indices, left: Floats, right: Floats) -> Floats:
        (x1, p1, q1), (x2, p2, q2) = left, right
        x: Floats = np.sqrt((p2 - p1) / (q1 - q2))
        x = np.where((x1 < x) & (x < x2), x, np.sqrt(x1 * x2))
        if self._any_whole:
            x = np.where(self._curves.whole[owner], np.clip(np.floor(x), x1 + 1, x2 - 1), x)
        return x
