"""The plans for a whole table, with what a reader needs to judge them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from invsc.model.arrays import Floats, Indices
from invsc.model.columns import ChainColumns, PlanColumns
from invsc.model.portfolio import Portfolio
from invsc.solvers.solve import Method

if TYPE_CHECKING:  # saving a result should not load the spreadsheet reader
    from invsc.read import Reading

DAYS_A_YEAR = 365


class Events(NamedTuple):
    """The timetables of all products, one after another. `starts` says where each begins."""

    starts: Indices
    time: Floats
    stage: Sequence[str]
    action: Sequence[str]
    quantity: Floats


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
        peak_space: Under a limit on space, the most that the stock takes.
        beyond_the_proof: What policies that the proof does not cover would save, in sentences.
    """

    reorder_points: Floats
    current_costs: Floats
    binding_rules: Sequence[str]
    events: Events | None
    remarks: Sequence[str]
    warnings: Sequence[str]
    savings: Floats
    safety_stocks: Floats
    peak_space: float
    beyond_the_proof: Sequence[str]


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


@dataclass(frozen=True)
class Solution:
    """A plan for each product of a file.

    Attributes:
        chains: A sequence of `Chain`, in the order of the file.
        portfolio: The plan for each, their total cost and its lower bound.
        method: What found the plans.
        notes: What the file's owner should know before acting on them.
        source: How the file was read.
        advice: Reorder points, safety stocks, savings and timetables. Only `plan_file` gives them.
    """

    chains: ChainColumns
    portfolio: Portfolio
    method: Method
    notes: Sequence[str]
    source: Source
    advice: Advice | None = None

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

    def advice_input(self, name: str) -> Floats:
        """An input that only the advice uses, at each stage. NaN stands for an empty cell."""
        empty = np.broadcast_to(np.nan, len(self.chains.stage_names))
        return self.source.advice_inputs.get(name, empty)

    def label(self, index: int) -> str:
        """A product's name, or its number if it has none."""
        return self.chains.names[index] or f"product {index + 1}"
