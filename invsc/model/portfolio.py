"""Plans for several products together, and what they use of the limits they share."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, field
from typing import Any, Literal, get_args

import numpy as np

from invsc.model.columns import PlanColumns
from invsc.model.display import html_table, percentage, plain_row, readable
from invsc.model.names import Model, no_count
from invsc.model.plan import PROOF_TOLERANCE, Plan, relative_gap

LimitName = Literal["space", "capital", "shipments"]
LIMIT_NAMES: tuple[LimitName, ...] = get_args(LimitName)
# The field of `Chain` that each limit needs, which is also a table's column.
LIMIT_FIELDS = {"space": "space", "capital": "unit_value", "shipments": None}

_MOST_PRODUCTS_SHOWN = 200


@dataclass(frozen=True, slots=True)
class LimitUse:
    """One shared limit.

    Attributes:
        name: "space", "capital" or "shipments".
        limit: The amount available.
        used: The amount that the plans use.
        shadow_price: Cost saved per period by each further unit of the limit, for changes small
            enough to leave the shipment counts as they are. Zero if some is left over. Where
            two limits impose the same restriction, raising only one of them saves less.
    """

    name: LimitName
    limit: float
    used: float
    shadow_price: float


@dataclass(frozen=True, slots=True)
class Portfolio:
    """Plans that keep within shared limits. Jupyter shows them as a table.

    Attributes:
        model: The cost model that priced the plans.
        plans: One plan per product, in the order given; from `solve_products`, a tuple. Under
            limits a bound holds only for the total, so their own `lower_bound` is None.
        total_cost: Cost per period of all the plans.
        lower_bound: A total that no plans within the limits can beat.
        limits: The limits that were set.
        notes: What to know before acting on the plans.
    """

    model: Model
    plans: Sequence[Plan]
    total_cost: float
    lower_bound: float
    limits: tuple[LimitUse, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)

    @property
    def gap(self) -> float:
        """The most that better plans could save, as a share of `total_cost`."""
        return relative_gap(self.total_cost, self.lower_bound)

    @property
    def proven_optimal(self) -> bool:
        """Whether the lower bound meets the cost."""
        return self.gap <= PROOF_TOLERANCE

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        rows = [*self._product_rows(), *map(astuple, self.limits)]
        printer.text("\n".join([self._caption(), *map(plain_row, rows), *self.notes]))

    def _repr_html_(self) -> str:
        headings = ("product", "lot size", "shipments by stage", "cost")
        html = html_table(self._caption(), headings, self._product_rows(), self.notes)
        if self.limits:
            headings = ("limit", "allowed", "used", "shadow price")
            html += html_table("Shared limits", headings, map(astuple, self.limits))
        return html

    def _caption(self) -> str:
        proof = "proven optimal" if self.proven_optimal else f"gap {percentage(self.gap)}"
        caption = f"Cost {readable(self.total_cost)} per period ({self.model} model, {proof})"
        if len(self.plans) > _MOST_PRODUCTS_SHOWN:
            caption += f"; the first {_MOST_PRODUCTS_SHOWN} of {len(self.plans):,} products"
        return caption

    def _product_rows(self) -> list[tuple[object, ...]]:
        return [
            (plan.name or number, plan.lot_size, _shipments(plan), plan.total_cost)
            for number, plan in enumerate(self.plans[:_MOST_PRODUCTS_SHOWN], 1)
        ]


def unlimited(plans: Sequence[Plan], model: Model) -> Portfolio:
    """Plans that share no limit, so that their bounds add up as their costs do."""
    if isinstance(plans, PlanColumns):
        cost, bound = math.fsum(plans.total_cost), math.fsum(np.nan_to_num(plans.lower_bound))
        return Portfolio(model, plans, cost, bound, ())
    cost = math.fsum(plan.total_cost for plan in plans)
    bound = math.fsum(plan.lower_bound or 0.0 for plan in plans)
    return Portfolio(model, tuple(plans), cost, bound, ())


def _shipments(plan: Plan) -> str:
    texts = []
    for stage in plan.stages:
        text = no_count(plan.model) if stage.shipments is None else str(stage.shipments)
        texts.append(text if stage.cycles == 1 else f"{text} in {stage.cycles} cycles")
    return ", ".join(texts)
