"""How a run prices a trial and turns its last point into a plan, under one reading of the text."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, get_args

from invsc.model.chain import Chain, producers
from invsc.model.cost import MODELS, Model, swing, total_cost
from invsc.model.errors import choice, refusal
from invsc.model.evaluate import costed_plan
from invsc.model.plan import Plan
from invsc.solvers import derived
from invsc.solvers.paper import formulas
from invsc.solvers.paper.relaxed import Shipments, joint_solution
from invsc.solvers.paper.trace import Point

Judge = Literal["printed", "true"]
Adjust = Literal["lot", "nothing", "everything"]


@dataclass(frozen=True, slots=True)
class Rules:
    """A chain and the options of `run_heuristic` that bear on costs."""

    chain: Chain
    model: Model
    judge: Judge
    adjust: Adjust
    b_f: formulas.FinalLevel

    def __post_init__(self) -> None:
        choice(self.model, "model", MODELS)
        choice(self.judge, "judge", get_args(Judge))
        choice(self.adjust, "adjust", get_args(Adjust))
        choice(self.b_f, "b_f", get_args(formulas.FinalLevel))
        if self.judge == "true" and self.adjust == "everything":
            problem = "is 'everything', which uses the printed equation 23"
            raise refusal(None, "adjust", problem, "Use 'lot' or 'nothing' with judge='true'")
        if self.judge == "true" and self.b_f == "final":
            problem = "is 'final', but judge='true' takes the best backorder levels"
            raise refusal(None, "b_f", problem, "Leave b_f out")

    def priced(self, lot_size: float, shipments: Shipments) -> Point:
        """The point at the cost that the judge gives it."""
        if self.judge == "printed":
            cost = formulas.reduced_cost(self.chain, lot_size, shipments)
        else:
            levels = derived.best_levels(self.chain, lot_size, shipments, self.model)
            cost = total_cost(self.chain, lot_size, shipments, levels, self.model)
        return Point(lot_size, shipments, cost)

    def branch(self, point: Point, position: int, count: float, free: Collection[int]) -> Point:
        """The point reached by fixing one of the `free` counts."""
        shipments = (*point.shipments[:position], count, *point.shipments[position + 1 :])
        if self.adjust == "nothing":
            return self.priced(point.lot_size, shipments)
        if self.adjust == "everything":
            return self.priced(*joint_solution(self.chain, shipments, set(free) - {position}))
        if self.judge == "true":
            return self.priced(derived.best_lot(self.chain, shipments, self.model), shipments)
        return self.priced(formulas.lot_given_shipments(self.chain, shipments), shipments)

    def plan(self, point: Point) -> Plan:
        """The plan for a point whose counts are whole, costed by the model."""
        counts = [None if k is None else int(k) for k in point.shipments]
        if self.judge == "true":
            levels = derived.best_levels(self.chain, point.lot_size, counts, self.model)
        else:
            levels = self._printed_levels(point)
        return costed_plan(self.chain, point.lot_size, counts, levels, self.model)

    def _printed_levels(self, point: Point) -> tuple[float, ...]:
        """The levels of (21), cut back where its max() asks more than the last producer can owe."""
        chain = self.chain
        levels = list(formulas.backorder_levels(chain, point.lot_size, point.shipments, self.b_f))
        if positions := producers(chain):
            last = chain.stages[positions[-1]]
            height = point.lot_size * swing(chain, last, point.shipments[positions[-1]])
            ceiling = 0.0 if last.shortage_cost is None else height
            for position in positions:
                levels[position] = min(levels[position], ceiling)
        return tuple(levels)
