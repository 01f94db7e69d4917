"""The model: chains, cost models, plans and stock curves. Touches no file; needs only NumPy.

`cost` is equation 14, and `physical` is the model whose plans can be run. `timetable` puts such a
plan in time, `simulator` checks it, and `columns` holds many chains or plans at once.
"""

from invsc.model.cost import STAGEWISE_MODELS, stage_costs, swing, total_cost
from invsc.model.names import MODELS
from invsc.model.physical import Layout, as_run, layout
from invsc.model.plan import PROOF_TOLERANCE
from invsc.model.simulator import replay

__all__ = [
    "MODELS",
    "PROOF_TOLERANCE",
    "STAGEWISE_MODELS",
    "Layout",
    "as_run",
    "layout",
    "replay",
    "stage_costs",
    "swing",
    "total_cost",
]
