"""Many chains and many plans as NumPy arrays, so that a large table needs no object per row.

`ChainColumns` and `PlanColumns` hold chains of any lengths. A solver takes a `Block` of one length
at a time, and offers what `Problem` lists. Throughout, NaN stands for None.
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from operator import attrgetter
from typing import Any, ClassVar, Protocol, Self, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.chain import Chain, Stage
from invsc.model.errors import LARGEST, SMALLEST
from invsc.model.inputs import CHAIN_INPUTS, INPUTS, STAGE_INPUTS, input_names
from invsc.model.names import Model
from invsc.model.physical import upstream_notes
from invsc.model.plan import Costs, Plan, StagePlan, in_whole_shipments

Item = TypeVar("Item")
Row = Sequence[Any]
#: Columns of `PlanColumns` by name, for the chains of a block: by chain, or by stage and chain.
BlockPlans = dict[str, Floats]

_ITEMS_AT_ONCE = 1024
_STAGES_AT_ONCE = 49_152
_DECISIONS = ("shipments", "shipment_size", "backorders")
_KINDS = ("setup", "shipping", "holding", "shortage")
_of_chain, _of_stage = attrgetter(*CHAIN_INPUTS), attrgetter(*STAGE_INPUTS)


class _Named:
    """Gives each of its `columns` as an attribute."""

    columns: Mapping[str, Floats]

    def __getattr__(self, name: str) -> Floats:
        try:
            column: Floats = vars(self)["columns"][name]
        except KeyError:
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}") from None
        return column


@dataclass(frozen=True, eq=False, repr=False)
class _Ragged(_Named, Sequence[Item]):
    """Columns for chains of differing lengths. An item is built only when it is asked for.

    Attributes:
        names: The product's name, for each chain.
        stage_names: The name of each stage. Like every column of stages, it is flat: the stages
            of the first chain, then those of the second, and so on.
        starts: Where each chain's stages begin in those columns, and where the last one's end.
        columns: Those named in `PER_CHAIN` and `PER_STAGE`.
    """

    PER_CHAIN: ClassVar[tuple[str, ...]]
    PER_STAGE: ClassVar[tuple[str, ...]]

    names: Sequence[str]
    stage_names: Sequence[str]
    starts: Indices
    columns: Mapping[str, Floats]

    @cached_property
    def lengths(self) -> Indices:
        """The number of stages in each chain."""
        return self.starts[1:] - self.starts[:-1]

    @cached_property
    def owner(self) -> Indices:
        """The chain that each stage belongs to."""
        return np.arange(len(self)).repeat(self.lengths)

    def any_stage(self, marked: Mask) -> Mask:
        """For each chain, whether any of its stages is marked."""
        return np.logical_or.reduceat(marked, self.starts[:-1])

    def places(self, chains: Indices) -> Indices:
        """Where the stages of these chains of one length lie: a row per stage."""
        return self.starts[chains] + np.arange(self.lengths[chains[0]])[:, None]

    def stages_of(self, chains: Indices) -> Indices:
        """Where the stages of these chains lie, one chain after another."""
        lengths = self.lengths[chains]
        starts = offsets(lengths)
        shifts: Indices = self.starts[:-1][chains] - starts[:-1]
        return np.arange(int(starts[-1])) + shifts.repeat(lengths)

    def take(self, chains: ArrayLike) -> Self:
        """The columns of some chains, given by their positions or by a mask."""
        picked = np.asarray(chains)
        picked = picked.nonzero()[0] if picked.dtype == bool else picked.astype(np.intp)
        stages = self.stages_of(picked)
        columns = {name: _picked(self.columns[name], picked) for name in self.PER_CHAIN}
        columns |= {name: _picked(self.columns[name], stages) for name in self.PER_STAGE}
        return replace(
            self,
            names=[self.names[n] for n in picked.tolist()],
            stage_names=[self.stage_names[n] for n in stages.tolist()],
            starts=offsets(self.lengths[picked]),
            columns=columns,
        )

    def __len__(self) -> int:
        return len(self.names)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    def __getitem__(self, index: int | slice) -> Item | Self:
        if isinstance(index, slice):
            return self.take(np.arange(*index.indices(len(self))))
        position = range(len(self))[index]
        return next(self._items(position, position + 1))

    def __iter__(self) -> Iterator[Item]:
        for first in range(0, len(self), _ITEMS_AT_ONCE):
            yield from self._items(first, min(first + _ITEMS_AT_ONCE, len(self)))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self):,} chains>"

    def _items(self, first: int, end: int) -> Iterator[Item]:
        starts = self.starts[first : end + 1].tolist()
        chains, stages = slice(first, end), slice(starts[0], starts[-1])
        own = zip(*(values(self.columns[name][chains]) for name in self.PER_CHAIN), strict=True)
        by_stage = (values(self.columns[name][stages]) for name in self.PER_STAGE)
        rows = zip(self.stage_names[stages], *by_stage, strict=True)
        for name, row, length in zip(self.names[chains], own, np.diff(starts), strict=True):
            yield self._item(name, row, list(islice(rows, length)))

    @abstractmethod
    def _item(self, name: str, own: Row, stages: list[Row]) -> Item:
        """Build an item from its `PER_CHAIN` values and each stage's name and `PER_STAGE` ones."""


class ChainColumns(_Ragged[Chain]):
    """A column for each input of `Chain` and of `Stage`. Treat it as read-only.

    Nothing is checked on the way in: `invalid` finds the chains that cannot be built.
    """

    PER_CHAIN = CHAIN_INPUTS
    PER_STAGE = STAGE_INPUTS

    @classmethod
    def build(
        cls,
        names: Sequence[str],
        lengths: ArrayLike,
        stage_names: Sequence[str],
        **columns: ArrayLike,
    ) -> Self:
        """Columns from those that are given. One value stands for all, and takes no memory."""
        defaults: dict[str, Any] = {n: INPUTS[n].default for n in (*CHAIN_INPUTS, *STAGE_INPUTS)}
        starts = offsets(np.broadcast_to(lengths, len(names)))
        return cls(names, stage_names, starts, {}).with_inputs(**(defaults | columns))

    @classmethod
    def of(cls, chains: Sequence[Chain]) -> "ChainColumns":
        """The columns of these chains."""
        if isinstance(chains, ChainColumns):
            return chains
        stages = [stage for chain in chains for stage in chain.stages]
        return cls.build(
            [chain.name for chain in chains],
            [len(chain.stages) for chain in chains],
            [stage.name for stage in stages],
            **{name: [getattr(chain, name) for chain in chains] for name in CHAIN_INPUTS},
            **{name: [getattr(stage, name) for stage in stages] for name in STAGE_INPUTS},
        )

    def with_inputs(self, **changes: ArrayLike) -> Self:
        """The same chains with some inputs replaced, each by a column or by one value for all."""
        columns = dict(self.columns)
        for name, column in changes.items():
            size = len(self.stage_names if INPUTS[name].level == "stage" else self.names)
            columns[name] = np.broadcast_to(np.asarray(column, dtype=float), size)
        return replace(self, columns=columns)

    def given_rules(self) -> list[str]:
        """The names of the rules that any chain or stage sets."""
        return [rule for rule in input_names("rule") if (_distinct(self.columns[rule]) >= 0).any()]

    def counted_by_limit(self) -> Mask:
        """The stages whose shipments a shared limit counts: all but producers that flow."""
        return np.isnan(self.production_rate) | (self.shipment_cost > 0) | (self.max_shipments > 0)

    def invalid(self) -> Mask:
        """Which chains `Chain` or `Stage` would refuse. Asking for such a chain says why."""
        stages = self.production_rate < self.demand.repeat(self.lengths)
        for name in STAGE_INPUTS:
            stages |= self._outside_domain(name)
        chains = self.any_stage(stages)
        for name in CHAIN_INPUTS:
            chains |= self._outside_domain(name)
        return chains

    def _outside_domain(self, name: str) -> Mask:
        entry, column = INPUTS[name], _distinct(self.columns[name])
        wrong = (column < SMALLEST) | (column > LARGEST)
        if entry.domain == "amount":
            wrong &= column != 0
        if entry.domain == "count":
            wrong |= np.floor(column) < column
        if entry.required:
            wrong |= np.isnan(column)
        return wrong

    def groups(self, wanted: Mask) -> Iterator[Indices]:
        """Positions of the wanted chains, in groups of one length and of bounded size."""
        left = wanted.nonzero()[0]
        while len(left):
            length = self.lengths[left[0]]
            alike = self.lengths[left] == length
            group, left = left[alike], left[~alike]
            size = max(_STAGES_AT_ONCE // length, 1)
            yield from (group[start : start + size] for start in range(0, len(group), size))

    def block(self, chains: Indices) -> "Block":
        """The block of these chains, which have one length."""
        places = self.places(chains)
        columns = {name: _picked(self.columns[name], chains) for name in CHAIN_INPUTS}
        columns |= {name: _picked(self.columns[name], places) for name in STAGE_INPUTS}
        return Block(columns)

    def _item(self, name: str, own: Row, stages: list[Row]) -> Chain:
        built = [
            Stage(stage, **dict(zip(STAGE_INPUTS, row, strict=True))) for stage, *row in stages
        ]
        return Chain(stages=built, name=name, **dict(zip(CHAIN_INPUTS, own, strict=True)))


@dataclass(frozen=True, eq=False, repr=False)
class PlanColumns(_Ragged[Plan]):
    """A column for each field of `Plan`, `StagePlan` and `Costs`.

    `shortage_ignored` is 1 where a stage's shortage cost has no effect, for `Plan.notes`.
    """

    PER_CHAIN = ("lot_size", "total_cost", "lower_bound")
    PER_STAGE = (*_DECISIONS, *_KINDS, "cycles", "owes_shipments", "shortage_ignored")

    model: Model

    @cached_property
    def cost(self) -> Floats:
        """Each stage's cost per period."""
        return self.setup + self.shipping + self.holding + self.shortage

    @cached_property
    def most_owed(self) -> Floats:
        """Each stage's `StagePlan.most_owed`."""
        owed, whole = self.backorders.copy(), self.owes_shipments > 0
        owed[whole] = in_whole_shipments(owed[whole], self.shipment_size[whole])
        return owed

    @classmethod
    def empty(cls, chains: ChainColumns, model: Model) -> Self:
        """Plans in which nothing moves and nothing is paid, for `fill` or `put` to complete."""
        columns = {name: np.zeros(len(chains)) for name in cls.PER_CHAIN}
        columns |= {name: np.zeros(len(chains.stage_names)) for name in cls.PER_STAGE}
        columns["cycles"] += 1
        return cls(chains.names, chains.stage_names, chains.starts, columns, model)

    @classmethod
    def of(cls, plans: Sequence[Plan], model: Model) -> "PlanColumns":
        """The columns of these plans, without their notes."""
        if isinstance(plans, PlanColumns):
            return plans
        stages = [stage for plan in plans for stage in plan.stages]
        sources = (
            (plans, cls.PER_CHAIN),
            (stages, (*_DECISIONS, "cycles", "owes_shipments")),
            ([stage.costs for stage in stages], _KINDS),
        )
        columns = {"shortage_ignored": np.zeros(len(stages))}
        for items, names in sources:
            for name in names:
                columns[name] = np.array([getattr(item, name) for item in items], dtype=float)
        return cls(
            [plan.name for plan in plans],
            [stage.name for stage in stages],
            offsets([len(plan.stages) for plan in plans]),
            columns,
            model,
        )

    def fill(self, chains: Indices, plans: BlockPlans) -> None:
        """Enter a solver's plans for these chains, which have one length."""
        places = self.places(chains)
        for name, column in plans.items():
            self.columns[name][chains if name in self.PER_CHAIN else places] = column

    def put(self, chains: Indices, plans: "PlanColumns") -> None:
        """Enter the plans of these chains, which may have any lengths."""
        stages = self.stages_of(chains)
        for name, column in plans.columns.items():
            self.columns[name][chains if name in self.PER_CHAIN else stages] = column

    def _item(self, name: str, own: Row, stages: list[Row]) -> Plan:
        built = tuple(
            StagePlan(stage, _whole(count), size, level, Costs(*costs), int(cycles), bool(owes))
            for stage, count, size, level, *costs, cycles, owes, _ in stages
        )
        lot_size, total_cost, lower_bound = own
        notes = upstream_notes([stage for stage, *_, ignored in stages if ignored])
        return Plan(name, self.model, lot_size, total_cost, lower_bound, built, notes)


class Block(_Named):
    """Chains of one length: each input of `Chain` by chain, and of `Stage` by stage and chain."""

    def __init__(self, columns: Mapping[str, Floats]) -> None:
        self.columns = columns
        vars(self).update(columns)  # quicker than `__getattr__`, which counts for a single chain

    @classmethod
    def of(cls, chains: Sequence[Chain]) -> Self:
        """The block of these chains, which have one length."""
        own = np.array([_of_chain(chain) for chain in chains], dtype=float)
        stages = np.array([[*map(_of_stage, chain.stages)] for chain in chains], dtype=float)
        arrays = (*own.T, *np.ascontiguousarray(stages.T))
        return cls(dict(zip((*CHAIN_INPUTS, *STAGE_INPUTS), arrays, strict=True)))

    def take(self, chains: Indices) -> "Block":
        """The block of these chains."""
        return Block({name: column.take(chains, axis=-1) for name, column in self.columns.items()})


class Problem(Protocol):
    """A block of chains under one cost model. To solve it, all must be `solvable`.

    Counts are shipments per lot, by stage and chain. With them fixed, a chain costs D S/Q + Q W/2.
    """

    fewest: Floats  # the least counts, which together are always allowed
    most: Floats

    @property
    def lot_range(self) -> Floats:
        """Two rows: the smallest and the largest lot that each chain's rules allow."""

    @property
    def supplier(self) -> Indices:
        """By stage and chain, the row of the store whose count must divide this one, or -1."""

    @property
    def solvable(self) -> Mask:
        """Which chains have a meaning and an optimum."""

    def solve(self) -> BlockPlans:
        """The optimum of every chain."""

    def solve_priced(
        self, per_lot_unit: Floats, per_shipment: float, fewest: Floats, most: Floats
    ) -> tuple[Floats, Floats]:
        """The best counts within bounds when each unit of the lot and each shipment costs extra.

        Also a lower bound on each chain's cost with those extras, infinite if no counts fit.
        Raise a stage's `fewest` only once the count of each store before it is fixed.
        """

    def curve(self, counts: Floats) -> tuple[Floats, Floats, Floats]:
        """S, W, and the number of shipments in one lot at all stages together."""

    def allows(self, counts: Floats) -> Mask:
        """Which chains can run with these counts, each of which is within its own bounds."""

    def tied(self) -> Mask:
        """Which chains would lose their optimum if shipments had a price."""

    def plans(self, counts: Floats, lots: Floats) -> BlockPlans:
        """The plans for these decisions, with the best backorders and no lower bound."""


def block_plans(lots: Floats, by_stage: Floats, proven: Floats | float = np.nan) -> BlockPlans:
    """Plans from the lots, and from the three decisions and four kinds of cost stacked in order.

    `proven` is the lower bound as a share of the cost.
    """
    costs = by_stage[len(_DECISIONS) :]
    total = costs.sum(axis=0).cumsum(axis=0)[-1]  # in the order that a Plan adds them up
    plans = {"lot_size": lots, "total_cost": total, "lower_bound": total * proven}
    return plans | dict(zip((*_DECISIONS, *_KINDS), by_stage, strict=True))


def only_plan(chain: Chain, model: Model, plans: BlockPlans) -> Plan:
    """The plan in the `block_plans` of one chain, without the delay of laying out columns."""
    counts, sizes = values(plans["shipments"][:, 0]), values(plans["shipment_size"][:, 0])
    others: Iterable[list[float]] = (plans[name][:, 0].tolist() for name in ("backorders", *_KINDS))
    stages = tuple(
        StagePlan(stage.name, _whole(count), size, level, Costs(*costs))
        for stage, count, size, level, *costs in zip(
            chain.stages, counts, sizes, *others, strict=True
        )
    )
    lot_size, total_cost, lower_bound = (plans[name].item() for name in PlanColumns.PER_CHAIN)
    return Plan(chain.name, model, lot_size, total_cost, lower_bound, stages)


def offsets(lengths: ArrayLike) -> Indices:
    """The `starts` of chains with these lengths."""
    return np.concatenate([[0], np.cumsum(np.asarray(lengths, dtype=np.intp))])


def values(column: Floats) -> list[float | None]:
    """Python's floats, with None for NaN."""
    return [value if value == value else None for value in column.tolist()]


def _whole(count: float | None) -> int | None:
    return None if count is None else int(count)


def _distinct(column: Floats) -> Floats:
    """The column, or just its first entry if one value stands for all."""
    return column[:1] if column.strides == (0,) else column


def _picked(column: Floats, positions: Indices) -> Floats:
    """Some entries of a column. One value that stands for all still takes no memory."""
    if column.strides == (0,) and len(column):
        return np.broadcast_to(column[0], positions.shape)
    return column[positions]
