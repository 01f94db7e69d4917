"""A plan: the decisions for one chain, what they cost, and the checks that every model makes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from invsc.model.chain import Chain, Stage, check_chain
from invsc.model.display import html_table, plain_row, readable
from invsc.model.errors import amount, count, refusal
from invsc.model.names import Model, no_count

#: "Proven" means that no plan is cheaper by more than this share, which covers float rounding.
PROOF_TOLERANCE = 1e-12
# Lets a value that was computed to sit on its bound pass despite rounding.
SLACK = 1 + 1e-9


@dataclass(frozen=True, slots=True)
class Costs:
    """Cost per period, by kind.

    Attributes:
        setup: Setting up each lot.
        shipping: Orders and shipments.
        holding: Stock on hand.
        shortage: Backorders.
    """

    setup: float
    shipping: float
    holding: float
    shortage: float

    @property
    def total(self) -> float:
        """The four kinds together."""
        return self.setup + self.shipping + self.holding + self.shortage


@dataclass(frozen=True, slots=True)
class StagePlan:
    """The decisions at one stage.

    Attributes:
        name: The stage's name.
        shipments: Shipments per lot (k), or None for continuous flow. In the physical model it
            is also None at a producer that supplies stores or outlets: their counts are its loads.
        shipment_size: Units per shipment (Q/k, times an outlet's share), or None with no count.
        backorders: The backorder level (b), which is the demand during the longest wait. See
            also `most_owed`.
        costs: Cost per period, by kind.
        cycles: How many of the plan's cycles, each `lot_size / demand` long, one cycle of this
            stage spans. `shipments` are counted over that span.
        owes_shipments: Whether customers order whole shipments, and so are owed whole ones.
    """

    name: str
    shipments: int | None
    shipment_size: float | None
    backorders: float
    costs: Costs
    cycles: int = 1
    owes_shipments: bool = field(default=False, compare=False, repr=False)

    @property
    def cost(self) -> float:
        """The stage's cost per period."""
        return self.costs.total

    @property
    def most_owed(self) -> float:
        """The most that is owed at any time: `backorders`, in whole shipments if those are owed."""
        if self.owes_shipments:
            return float(in_whole_shipments(self.backorders, self.shipment_size))
        return self.backorders


@dataclass(frozen=True, slots=True)
class Plan:
    """A feasible plan for one chain. Jupyter shows it as a table.

    Attributes:
        name: The product's name.
        model: The cost model that priced the plan.
        lot_size: Units per cycle (Q).
        total_cost: Cost per period.
        lower_bound: A cost that no plan for this chain can beat, or None where nothing was
            solved for, as in `evaluate`.
        stages: The decisions at each stage, in chain order.
        notes: What to know before acting on the plan, such as inputs that had no effect.
    """

    name: str
    model: Model
    lot_size: float
    total_cost: float
    lower_bound: float | None
    stages: tuple[StagePlan, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)

    @property
    def gap(self) -> float | None:
        """The most that a better plan could save, as a share of `total_cost`."""
        return None if self.lower_bound is None else relative_gap(self.total_cost, self.lower_bound)

    @property
    def proven_optimal(self) -> bool:
        """Whether the lower bound meets the cost."""
        return self.gap is not None and self.gap <= PROOF_TOLERANCE

    def _caption(self) -> str:
        return (
            f"{self.name + ': lot' if self.name else 'Lot'} size {readable(self.lot_size)}, "
            f"cost {readable(self.total_cost)} per period ({self.model} model"
            f"{', proven optimal' if self.proven_optimal else ''})"
        )

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text("\n".join([self._caption(), *map(plain_row, self._rows()), *self.notes]))

    def _repr_html_(self) -> str:
        headings: tuple[str, ...] = ("stage", "shipments", "size", "most owed", "cost")
        if self._has_own_cycles():
            headings = ("stage", "cycles", *headings[1:])
        return html_table(self._caption(), headings, self._rows(), self.notes)

    def _has_own_cycles(self) -> bool:
        return any(stage.cycles > 1 for stage in self.stages)

    def _rows(self) -> list[tuple[object, ...]]:
        no_moves = (no_count(self.model), "")
        own_cycles, rows = self._has_own_cycles(), []
        for stage in self.stages:
            moves = no_moves if stage.shipments is None else (stage.shipments, stage.shipment_size)
            cycles = [stage.cycles] if own_cycles else []
            rows.append((stage.name, *cycles, *moves, stage.most_owed, stage.cost))
        return rows


def in_whole_shipments(backorders: Any, shipment_size: Any) -> Any:
    """What falls due before a first shipment that is `backorders / demand` late. Takes arrays too.

    After that, shipments are finished at least as fast as they fall due.
    """
    return np.ceil(backorders / shipment_size / SLACK) * shipment_size


def relative_gap(cost: float, bound: float) -> float:
    """The distance from a lower bound up to a cost, as a share of the cost."""
    return (cost - bound) / cost if cost else 0.0


def empty_plan(chain: Chain, model: Model) -> Plan:
    """The plan for a product with no demand: nothing moves and nothing is paid."""
    free = Costs(0.0, 0.0, 0.0, 0.0)
    stages = tuple(StagePlan(stage.name, 0, 0.0, 0.0, free) for stage in chain.stages)
    return Plan(chain.name, model, 0.0, 0.0, 0.0, stages)


def no_lot(chain: Chain, model: Model) -> Plan:
    """The plan with a lot of 0, which only a product with no demand may have."""
    if chain.demand:
        raise refusal(None, "lot_size", "is 0", "Give a lot size above zero")
    return empty_plan(chain, model)


def check_plan(chain: Chain, plan: Plan) -> None:
    """Refuse anything but one chain and one plan with as many stages."""
    check_chain(chain)
    if not isinstance(plan, Plan):
        raise refusal(None, "plan", f"is a {type(plan).__name__}", "Pass one Plan")
    if len(plan.stages) != len(chain.stages):
        problem = f"has {len(plan.stages)} stages and the chain {len(chain.stages)}"
        raise refusal(None, "plan", problem, "Pass a plan made for this chain")


def check_made_for(chain: Chain, plan: Plan) -> None:
    """Refuse also a plan that names another product, or other stages."""
    check_plan(chain, plan)
    cure = "Pass a plan made for this chain"
    if plan.name and chain.name and plan.name != chain.name:
        raise refusal(None, "plan", f"is for {plan.name!r}, not for {chain.name!r}", cure)
    for stage, decided in zip(chain.stages, plan.stages, strict=True):
        if decided.name != stage.name:
            problem = f"has the stage {decided.name!r} where the chain has {stage.name!r}"
            raise refusal(None, "plan", problem, cure)


def check_one_lot(plan: Plan) -> None:
    """Refuse to take a plan's decisions into a model that cannot express them."""
    for decided in plan.stages:
        if decided.cycles > 1:
            problem = f"gives {decided.name!r} a cycle of its own, which only its own model knows"
            raise refusal(None, "plan", problem, "Use it as it is: it is priced as it would be run")


def shipment_count(stage: Stage, shipments: int | None) -> int:
    """Return `shipments` if it is a whole number within the stage's `max_shipments`."""
    if shipments is None:
        raise refusal(stage.name, "shipments", "is None", "Give a whole number, 1 or more")
    whole = count(shipments, "shipments", stage.name)
    if stage.max_shipments is not None and whole > stage.max_shipments:
        cure = f"Use at most max_shipments, {stage.max_shipments}"
        raise refusal(stage.name, "shipments", f"is {whole}", cure)
    return whole


def backorder_level(stage: Stage, backorders: float, most: float, meaning: str) -> float:
    """Return `backorders` if the stage allows them and they are within `most`."""
    level = amount(backorders, "backorders", stage.name)
    if level > 0 and stage.shortage_cost is None:
        cure = "Use 0, or give the stage a shortage_cost to allow shortages"
        raise refusal(stage.name, "backorders", f"is {level:g}", cure)
    if level > most * SLACK:
        raise refusal(stage.name, "backorders", f"is {level:g}", f"Use at most {meaning}, {most:g}")
    return level
