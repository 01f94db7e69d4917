"""The names of the cost models, which a plan carries. `cost_models` has the record of each."""

from typing import Literal

Model = Literal["paper", "textbook", "physical", "integer-ratio"]
#: The cost models with one lot for all stages, which every function that takes `model=` accepts.
MODELS: tuple[Model, ...] = ("paper", "textbook", "physical")

# Elsewhere a stage without a count may also be a producer that sends what its buyers ask for.
_NO_COUNT: dict[Model, str] = {"paper": "continuous", "textbook": "continuous"}


def no_count(model: Model) -> str:
    """What a table shows for a stage that has no number of shipments."""
    return _NO_COUNT.get(model, "–")
