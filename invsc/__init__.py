"""Exact lot sizing for supply chains with shortages."""

from importlib import import_module
from typing import TYPE_CHECKING

from invsc.model.chain import Chain, Stage
from invsc.model.curves import StockCurve
from invsc.model.errors import InputError
from invsc.model.evaluate import evaluate, stock_curves
from invsc.model.events import Event, Timetable
from invsc.model.plan import Costs, Plan, StagePlan
from invsc.model.portfolio import LimitUse, Portfolio
from invsc.model.timetable import timetable
from invsc.solvers.limits import solve_products
from invsc.solvers.solve import solve

__version__ = "1.3.0"

__all__ = [
    "Chain",
    "Costs",
    "Event",
    "InputError",
    "LimitUse",
    "Plan",
    "Portfolio",
    "Stage",
    "StagePlan",
    "StockCurve",
    "Timetable",
    "evaluate",
    "plan_table",
    "read_chains",
    "solve",
    "solve_products",
    "solve_table",
    "stock_curves",
    "timetable",
]

# These load on first use, so that importing invsc needs NumPy alone.
_LAZY = {
    "plan_table": "invsc.planning.dataframe",
    "read_chains": "invsc.loading",
    "solve_table": "invsc.frames",
}

if TYPE_CHECKING:
    from invsc.frames import solve_table
    from invsc.loading import read_chains
    from invsc.planning.dataframe import plan_table
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'invsc' has no attribute {name!r}")
        return getattr(import_module(_LAZY[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
