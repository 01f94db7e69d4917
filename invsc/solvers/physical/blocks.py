"""A block of chains under the physical model, solved as arrays one layout at a time."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.columns import Block, BlockPlans, block_plans
from invsc.model.physical import SHARE_TOLERANCE, Layout, Terms, account, arrange
from invsc.solvers.physical.array_search import ArrayLinks, ArrayLoads, ArraySearch, Curves
from invsc.solvers.physical.one_chain import PACK_SLACK, LotRules, ruled_decisions
from invsc.solvers.physical.parts import FreeOrdersError, split, tied_stores

_FEWEST_FOR_ARRAYS = 24  # below this, solving one by one is quicker
_FORBIDDING = 1e200


class Optima(NamedTuple):
    """`parts.Decisions` for each chain. The cost is infinite where there is no optimum."""

    lot_size: Floats
    counts: Floats  # by stage and chain, with 1 where a stage has none
    cost: Floats
    proven_share: Floats
    tied: Mask

    @classmethod
    def none(cls, stages: int, chains: int) -> "Optima":
        """Room for the optima of so many chains."""
        ones, counts = np.ones(chains), np.ones((stages, chains))
        return cls(ones, counts, ones * np.inf, ones.copy(), np.zeros(chains, dtype=bool))


class OneLayout:
    """A block whose chains share one layout."""

    def __init__(self, block: Block, shape: Layout) -> None:
        self.shape, self.demand = shape, block.demand
        self.counted = np.array(shape.counted)[:, None]
        upstream = np.array([bool(receivers) for receivers in shape.receivers])
        self.shortage_ignored = upstream[:, None] & (block.shortage_cost >= 0)
        smallest = np.fmax(block.min_shipment_size, 0.0)
        largest = np.fmin(block.max_shipment_size, np.inf)
        low, high = np.fmax(block.min_lot, 0.0), np.fmin(block.max_lot, np.inf)
        sized = (smallest > 0) | (largest < np.inf)
        if shape.lot_is_one_order:
            low, high = np.maximum(low, smallest[0]), np.minimum(high, largest[0])
            sized = sized[1:]
        self.rules = np.array([low, high, np.fmax(block.pack_size, 0.0)])
        self._sized = np.asarray(sized.any(axis=0))  # the array search does not know these rules
        holding, shortage = block.holding_cost, block.shortage_cost
        rate = np.fmax(block.production_rate, block.demand)
        both = np.where(holding > 0, holding + shortage, np.nan)
        share = block.demand_share / np.nansum(block.demand_share, axis=0)
        self.table: Terms[Floats] = Terms(
            setup=block.setup_cost,
            shipment=block.shipment_cost,
            most=np.fmin(block.max_shipments, np.inf),
            smallest=smallest,
            largest=largest,
            holding=holding,
            shortage=np.fmax(shortage, 0.0),
            late=np.fmax(holding / both, 0.0),
            prompt=np.fmin(shortage / both, 1.0),
            share=np.fmin(share, 1.0),
            rate=rate,
            busy=block.demand / rate,
            idle=(rate - block.demand) / rate,
        )
        self._terms: list[Terms[Floats]] = [
            Terms._make(row) for row in zip(*self.table, strict=True)
        ]

    def most(self) -> Floats:
        """The most loads that each stage may take."""
        most = self.table.most.copy()
        for j, (role, source) in enumerate(
            zip(self.shape.roles, self.shape.suppliers, strict=True)
        ):
            if source is not None:  # a store's cap is on its own deliveries, not on its loads
                if self.shape.roles[source] == "producer":
                    most[j] = np.minimum(most[j], self.table.most[source])
            elif role in ("store", "outlet") or not self.shape.counted[j]:
                most[j] = 1
        return most

    def accounts(self, counts: Floats) -> Floats:
        """`account` at the best timing, by figure, stage and chain."""
        own = list(np.where(self.counted, counts, 0.0))
        rows = [account(self.shape, self._terms, j, own) for j in range(len(own))]
        return np.array(rows).swapaxes(0, 1)

    def optima(self, charge: Floats, per_load: float, fewest: Floats, most: Floats) -> Optima:
        """The best decisions within bounds on the counts, at prices as in `LotRules`."""
        found, left = Optima.none(*fewest.shape), np.ones(len(charge), dtype=bool)
        if len(charge) >= _FEWEST_FOR_ARRAYS and not tied_stores(self.shape):
            left = self._solve_together(found, charge, per_load, fewest, most) | self._sized
        boxed = (fewest <= most).all(axis=0)
        found.cost[left | ~boxed] = np.inf
        chains = np.flatnonzero(left & boxed)
        table = self.table._replace(most=np.where(self.counted, most, self.table.most))
        inputs = zip(
            np.array([field[:, chains] for field in table]).T.tolist(),
            self.demand[chains].tolist(),
            np.vstack([self.rules, charge, per_load + 0 * charge]).T[chains].tolist(),
            fewest.T[chains].tolist(),
            strict=True,
        )
        for n, (rows, demand, rules, least) in zip(chains.tolist(), inputs, strict=True):
            terms = [Terms(*row) for row in rows]
            try:
                best = ruled_decisions(self.shape, terms, demand, LotRules(*rules), least)
            except FreeOrdersError:
                continue
            if best:
                found.lot_size[n], found.counts[:, n], found.cost[n] = best[:3]
                found.proven_share[n], found.tied[n] = best[3:]
        return found._replace(counts=np.maximum(found.counts, 1.0))

    def _solve_together(
        self, found: Optima, charge: Floats, per_load: float, fewest: Floats, most: Floats
    ) -> Mask:
        """Fill in `found`, and say which chains are left."""
        min_lot, max_lot, pack = self.rules
        whole = pack > 0
        unit = np.where(whole, pack, 1.0)
        to_p, to_q = self.demand / unit, unit / 2
        setup, stock, links = split(self.shape, self._terms, per_load + 0 * unit, np.minimum)
        rows = [
            (fee * to_p, batch_stock * to_q, flow_stock * to_q, fewest[j], np.minimum(cap, most[j]))
            for j, fee, batch_stock, flow_stock, cap, _ in links
        ]
        loads, last = None, self._terms[-1]
        if links and links[-1].to_customers and (last.late * links[-1].flow_stock).any():
            # Where nobody may wait, a dear side this dear gives the same f with n = 0.
            held = last.idle * last.holding * to_q
            short = np.where(last.late > 0, last.idle * last.shortage * to_q, _FORBIDDING)
            dear = np.maximum(held, short)
            loads = ArrayLoads(*rows.pop(), np.minimum(held, short), np.where(dear, dear, 1.0))
        table = np.array(rows).reshape(len(rows), len(ArrayLinks._fields), len(unit))
        low = np.where(whole, np.maximum(np.ceil(min_lot / unit * (1 - PACK_SLACK)), 1), min_lot)
        high = np.where(whole, np.floor(max_lot / unit * (1 + PACK_SLACK)), max_lot)
        p, q = setup * to_p, (stock + charge) * to_q
        plain = ArrayLinks(*np.ascontiguousarray(table.swapaxes(0, 1)))
        search = ArraySearch(Curves(p, q, plain, loads, low, high, whole))
        found.lot_size[:] = np.clip(search.x * unit, min_lot, max_lot)
        found.counts[[link.position for link in links]] = search.counts
        found.cost[:] = np.where(search.unfinished, np.inf, search.cost)
        return search.unfinished


class PhysicalProblem:
    """Chains of one length and any layouts. A stage with no count of its own has the count 1."""

    def __init__(self, block: Block) -> None:
        self._groups = [(chains, _alike(block.take(chains))) for chains in _by_layout(block)]
        self.fewest = np.ones(block.holding_cost.shape)
        self.most = self.fewest.copy()
        self.supplier = np.full(self.fewest.shape, -1)  # the store that feeds each stage, if any
        self.lot_range = np.zeros((2, len(block.demand)))
        for chains, alike in self._groups:
            self.most[:, chains] = alike.most()
            self.lot_range[:, chains] = alike.rules[:2]
            for j, source in enumerate(alike.shape.suppliers):
                if source is not None and alike.shape.counted[source]:
                    self.supplier[j, chains] = source

    @cached_property
    def solvable(self) -> Mask:
        """Which chains have a meaning and an optimum."""
        return np.isfinite(self._unpriced.cost)

    def solve(self) -> BlockPlans:
        """The optimum of every chain."""
        found = self._unpriced
        plans = self.plans(found.counts, found.lot_size)
        return plans | {"lower_bound": plans["total_cost"] * found.proven_share}

    def solve_priced(
        self, per_lot_unit: Floats, per_shipment: float, fewest: Floats, most: Floats
    ) -> tuple[Floats, Floats]:
        """The best counts at these prices, and a lower bound on each chain's priced cost.

        After a store, `fewest` binds only once the counts of the stores before are pinned.
        """
        found = self._optima(2 * per_lot_unit, float(per_shipment), fewest, most)
        return found.counts, found.cost * found.proven_share

    def curve(self, counts: Floats) -> tuple[Floats, Floats, Floats]:
        """S, W, and the loads in one lot. They are NaN for a chain with no meaning."""
        per_lot, stock, trips = np.full((3, counts.shape[1]), np.nan)
        for chains, alike in self._groups:
            own = counts[:, chains]
            (loads, held, backlog, _), terms = alike.accounts(own), alike.table
            per_lot[chains] = (terms.setup + terms.shipment * loads).sum(axis=0)
            stock[chains] = (terms.holding * held + terms.shortage * backlog).sum(axis=0)
            trips[chains] = own[list(alike.shape.counted)].sum(axis=0)
        return per_lot, stock, trips

    def allows(self, counts: Floats) -> Mask:
        """Which chains can be run with these counts."""
        allowed = np.zeros(counts.shape[1], dtype=bool)
        for chains, alike in self._groups:
            own, counted = counts[:, chains], list(alike.shape.counted)
            sources = self.supplier[:, chains[0]]
            fits = (own <= self.most[:, chains]) & (
                (own % own[sources] == 0) | (sources < 0)[:, None]
            )
            allowed[chains] = fits[counted].all(axis=0)
        return allowed

    def tied(self) -> Mask:
        """Which chains could lose their optimum if shipments had a price."""
        return self._unpriced.tied

    def plans(self, counts: Floats, lots: Floats) -> BlockPlans:
        """The plans for these decisions at their best timing, with no lower bound."""
        by_stage = np.full((7, *counts.shape), np.nan)
        owes_shipments, shortage_ignored = np.zeros((2, *counts.shape))
        for chains, alike in self._groups:
            own, lot, terms = counts[:, chains], lots[chains], alike.table
            (loads, held, backlog, level), cycles = alike.accounts(own), alike.demand / lot
            shipments = np.where(alike.counted, own, np.nan)
            by_stage[:, :, chains] = [
                shipments,
                lot * terms.share / shipments,
                lot * level,
                cycles * terms.setup,
                cycles * terms.shipment * loads,
                lot / 2 * terms.holding * held,
                lot / 2 * terms.shortage * backlog,
            ]
            owes_shipments[-1, chains] = alike.shape.ships_to_customers(-1)
            shortage_ignored[:, chains] = alike.shortage_ignored
        remarks = {"owes_shipments": owes_shipments, "shortage_ignored": shortage_ignored}
        return block_plans(lots, by_stage) | remarks

    @cached_property
    def _unpriced(self) -> Optima:
        return self._optima(0 * self.fewest[0], 0.0, self.fewest, self.most)

    def _optima(self, charge: Floats, per_load: float, fewest: Floats, most: Floats) -> Optima:
        found = Optima.none(*fewest.shape)
        for chains, alike in self._groups:
            some = alike.optima(charge[chains], per_load, fewest[:, chains], most[:, chains])
            for field in Optima._fields:
                getattr(found, field)[..., chains] = getattr(some, field)
        return found


def _kinds(block: Block) -> tuple[Mask, Mask, Mask]:
    """Which stages produce, flow continuously, and have a demand share."""
    produces = block.production_rate > 0
    in_shipments = (block.shipment_cost > 0) | (block.max_shipments > 0)
    in_shipments |= block.min_shipment_size > 0
    return produces, produces & ~in_shipments, block.demand_share > 0


def _by_layout(block: Block) -> Iterator[Indices]:
    """The chains that `layout` would accept, in groups of one layout."""
    produces, flows, shared = _kinds(block)
    meant = ~((shared & produces).any(axis=0) | (shared[:-1] > shared[1:]).any(axis=0))
    meant &= ~shared[0] | (len(shared) == 1)
    meant &= ~shared[-1] | (abs(np.nansum(block.demand_share, axis=0) - 1) <= SHARE_TOLERANCE)
    left, pattern = np.flatnonzero(meant), np.vstack([produces, flows, shared])
    while len(left):
        same = (pattern[:, left] == pattern[:, left[:1]]).all(axis=0)
        yield left[same]
        left = left[~same]


def _alike(block: Block) -> OneLayout:
    produces, flows, shared = (kind[:, 0].tolist() for kind in _kinds(block))
    return OneLayout(block, arrange(tuple(zip(produces, flows, strict=True)), sum(shared)))
