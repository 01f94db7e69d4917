"""The plans for a whole table, with what a reader needs to judge them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.columns import ChainColumns, PlanColumns
from invsc.model.display import readable
from invsc.model.portfolio import Portfolio
from invsc.solvers.solve import Method

if TYPE_CHECKING:  # saving a result should not load the spreadsheet reader
    from invsc.read import Reading

DAYS_A_YEAR = 365


class Events(NamedTuple):
    """The timetables of all products, one after another. `starts` says where each begins.

    Quantities are in each stage's own units.
    """

    starts: Indices
    time: Floats
    stage: Sequence[str]
    action: Sequence[str]
    quantity: Floats


class JointOrders(NamedTuple):
    """Which items share an order. Each item's plan pays an equal part of every order that it joins.

    Attributes:
        suppliers: The name of each order's supplier, which may be empty.
        order: For each product, the position of its order, or -1 if it is ordered alone.
        multiples: For each product, n if it joins every n-th of those orders.
    """

    suppliers: Sequence[str]
    order: Indices
    multiples: Floats


@dataclass(frozen=True)
class Advice:
    """What `invsc plan` adds to the plans. NaN stands for what is not known.

    Attributes:
        reorder_points: For each stage, the inventory position at which to order, before any
            safety stock.
        current_costs: For each product, the cost per period of its current quantities.
        binding_rules: For each product, the rules that hold its plan back. Empty if the table has
            no rules.
        events: The timetables, if they were asked for.
        remarks: How to read the plan, and what it leaves out.
        warnings: Why the plan may not be what its reader takes it for.
        savings: For each product, what the plan saves, where that can be claimed.
        safety_stocks: For each stage, the units that it keeps against chance.
        peaks: For a limit on space or on capital, by name, the most that the stock takes.
        beyond_the_proof: What policies that the proof does not cover would save, in sentences.
        top_up_levels: For each stage that orders on fixed dates, the position that it orders up
            to, with its safety stock.
        review_stocks: For each stage, what it holds on average for ordering early, as its stock is
            looked at only now and then.
    """

    reorder_points: Floats
    current_costs: Floats
    binding_rules: Sequence[str]
    events: Events | None
    remarks: Sequence[str]
    warnings: Sequence[str]
    savings: Floats
    safety_stocks: Floats
    peaks: Mapping[str, float]
    beyond_the_proof: Sequence[str]
    top_up_levels: Floats
    review_stocks: Floats

    @property
    def peak_space(self) -> float:
        """Under a limit on space, the most that the stock takes."""
        return self.peaks.get("space", np.nan)


@dataclass(frozen=True)
class Source:
    """How a file was read.

    Attributes:
        path: The file, or None for the paper's Table 2.
        wide: Whether it had the columns of Table 2, and so gets those of Table 3.
        readings: Which header became which parameter.
        headers: The user's own header for each parameter.
        period: What rates and costs refer to, such as "year", or None if the file does not say.
        days_per_period: The length of that period.
        current_lots: The lot that each product is ordered in today, if the file gives any.
        advice_inputs: For each input that only the advice uses, its value at each stage.
        descriptions: For each of the user's own columns of text, its entry at each stage.
        assumptions: The guesses on which the plan rests.
        units: For each stage, how many of its own units are in one unit of the product. None if
            that is 1 throughout.
        warnings: Why the file may not mean what was read, or its plans not be what they seem.
    """

    path: str | None
    wide: bool
    readings: Sequence["Reading"] = ()
    headers: Mapping[str, str] = field(default_factory=dict)
    period: str | None = None
    days_per_period: float | None = None
    current_lots: Floats | None = None
    advice_inputs: Mapping[str, Floats] = field(default_factory=dict)
    descriptions: Mapping[str, Sequence[str]] = field(default_factory=dict)
    assumptions: Sequence[str] = ()
    units: Floats | None = None
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Solution:
    """A plan for each product of a file.

    Its chains, plans and stock levels count all goods in units of the product, as a `Chain` does.
    Where a stage has a `quantity_per_unit`, `in_own_units` converts them, as every output does.

    Attributes:
        chains: A sequence of `Chain`, in the order of the file.
        portfolio: The plan for each, their total cost and its lower bound.
        method: What found the plans.
        notes: What the file's owner should know before acting on them.
        source: How the file was read, with its `warnings`.
        advice: Reorder points, safety stocks, savings and timetables. Only `plan_file` gives them.
        joint: Which items share an order, if any do.
    """

    chains: ChainColumns
    portfolio: Portfolio
    method: Method
    notes: Sequence[str]
    source: Source
    advice: Advice | None = None
    joint: JointOrders | None = None

    @cached_property
    def plans(self) -> PlanColumns:
        """A sequence of `Plan`, one for each chain."""
        return PlanColumns.of(self.portfolio.plans, self.portfolio.model)

    @cached_property
    def cycles(self) -> Floats:
        """The periods from one lot of each product to the next; NaN if it has no demand."""
        return self.plans.lot_size / np.where(self.chains.demand > 0, self.chains.demand, np.nan)

    @property
    def per_period(self) -> str:
        """The words after a cost, such as "a year", or "per period" if the period is unknown."""
        period = self.source.period
        return "per period" if period is None else f"{'per' if period == 'hour' else 'a'} {period}"

    @cached_property
    def staged(self) -> bool:
        """Whether stages need rows of their own: a chain has several, or ships a lot in parts."""
        return bool((self.chains.lengths > 1).any() or (self.plans.shipments > 1).any())

    @cached_property
    def shares_an_order(self) -> Mask:
        """Which products are ordered together with others."""
        if self.joint is None:
            return np.zeros(len(self.chains), dtype=bool)
        return self.joint.order >= 0

    @property
    def coordinated(self) -> bool:
        """Whether stages or items must keep in step, so that a row of figures is not enough."""
        return self.staged or self.joint is not None

    def in_own_units(self, quantities: Floats) -> Floats:
        """A quantity for each stage, counted in that stage's units in place of the product's."""
        return quantities if self.source.units is None else quantities * self.source.units

    def duration(self, periods: float) -> str:
        """A length of time in words: in days, if the period is known."""
        days = self.source.days_per_period
        return f"{readable(periods * days, 1)} days" if days else f"{readable(periods, 4)} periods"

    def advice_input(self, name: str) -> Floats:
        """An input that only the advice uses, at each stage. NaN stands for an empty cell."""
        empty = np.broadcast_to(np.nan, len(self.chains.stage_names))
        return self.source.advice_inputs.get(name, empty)

    def label(self, index: int) -> str:
        """A product's name, or its number if it has none."""
        return self.chains.names[index] or f"product {index + 1}"
