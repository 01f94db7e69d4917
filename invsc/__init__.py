"""Exact lot sizing for supply chains with shortages."""

from invsc.model.chain import Chain, Stage
from invsc.model.cost import Costs
from invsc.model.curve import StockCurve, stock_curves
from invsc.model.errors import InputError
from invsc.model.evaluate import evaluate
from invsc.model.plan import Plan, StagePlan

__version__ = "1.0.0"

__all__ = [
    "Chain",
    "Costs",
    "InputError",
    "Plan",
    "Stage",
    "StagePlan",
    "StockCurve",
    "evaluate",
    "stock_curves",
]
