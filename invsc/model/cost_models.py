"""A cost model is a record of its functions. No other code asks which model it has.

The records are made in `invsc.solvers.models`, since they hold solvers.
"""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from invsc.model.chain import Chain
from invsc.model.columns import Block, Problem
from invsc.model.curves import StockCurve
from invsc.model.errors import choice
from invsc.model.events import Event
from invsc.model.names import MODELS, Model
from invsc.model.plan import Plan

__all__ = ["MODELS", "REGISTERED", "CostModel", "Model", "cost_model", "register"]


@dataclass(frozen=True, slots=True, kw_only=True)
class CostModel:
    """One way to price a chain, with all that depends on it.

    Attributes:
        name: What `model=` calls it.
        summary: A few words on it, to print beside a plan.
        covers: The plans among which its optimum is proven, to follow the word "among".
        inputs: The names of the inputs that it uses.
        one_lot: Whether all stages share one lot, so that every producer's run is that lot.
        check: Raises `InputError` if the model can give a chain no meaning.
        cost: The plan for a lot above zero, its shipments and perhaps its backorders. Raises
            `InputError` if they break a constraint.
        follow: What a chain pays if it follows a plan that was made for other inputs.
        adopt: Another model's plan, with its decisions as this model would carry them out.
        curves: Each stage's stock under a plan of its own, or an adopted one.
        solve: A chain's proven optimum, or `InputError` if it has none.
        heuristic: The plan of the paper's steps 1-5. None if they do not apply.
        timetable: Each stage's events under a plan. None if the model is only a cost formula.
        problem: The solver for many chains at once. Without one they are solved one by one, and
            cannot share limits.
    """

    name: Model
    summary: str
    covers: str
    inputs: frozenset[str]
    one_lot: bool = True
    check: Callable[[Chain], object]
    cost: Callable[[Chain, float, Sequence[int | None], Sequence[float] | None], Plan]
    follow: Callable[[Chain, Plan], float]
    adopt: Callable[[Chain, Plan], Plan]
    curves: Callable[[Chain, Plan], tuple[StockCurve, ...]]
    solve: Callable[[Chain], Plan]
    heuristic: Callable[[Chain], Plan] | None = None
    timetable: Callable[[Chain, Plan], list[list[Event]]] | None = None
    problem: Callable[[Block], Problem] | None = None

    def warn_of_unused(self, rules: Iterable[str]) -> None:
        """Warn if the model cannot obey some of these rules. One file may serve several models."""
        unused = [rule for rule in rules if rule not in self.inputs]
        if unused:
            names = " or ".join(unused)
            message = f"The {self.name} model does not use {names}; model='physical' does."
            warnings.warn(message, stacklevel=3)


REGISTERED: dict[str, CostModel] = {}


def register(record: CostModel) -> None:
    """Make a model known to every function that takes `model=`."""
    REGISTERED[record.name] = record


def cost_model(model: Model) -> CostModel:
    """The record of a model, or `InputError` if there is none of that name."""
    choice(model, "model", tuple(REGISTERED))
    return REGISTERED[model]
