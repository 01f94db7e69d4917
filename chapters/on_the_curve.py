"""Cost plans on the stock curves themselves, and search there for the best one.

The search is for a chain shaped like Table 2. It tries every count up to a ceiling and backorders
on a fine grid, so it proves nothing. On the curve too the cost is D S/Q + Q W/2, which gives Q.
"""

import numpy as np

import invsc
from invsc.model.cost import swing
from invsc.model.curve import Floats

MOST_SHIPMENTS = 20
LEVELS = np.append(0, np.geomspace(1e-3, 1.5, 400))  # backorders as shares of the lot


def curve_cost(chain: invsc.Chain, plan: invsc.Plan) -> float:
    """The plan's cost per period, averaged exactly over its stock curves."""
    return sum(curve.cost for curve in invsc.stock_curves(chain, plan))


def best_found(chain: invsc.Chain) -> invsc.Plan:
    """The plan with the least `curve_cost` among those tried."""
    counts = np.arange(1, MOST_SHIPMENTS + 1)
    w_r, w_i, w_f = np.stack([_stock_costs(chain, int(k)) for k in counts], axis=1)
    pairs = np.minimum.accumulate(w_i, axis=1)[:, None] + w_f  # the running minimum is b_i <= b_f
    stock = w_r.min(axis=1)[:, None, None] + pairs.min(axis=2)
    ordering = sum(
        stage.setup_cost + stage.shipment_cost * k
        for stage, k in zip(chain.stages, np.ix_(counts, counts, counts), strict=True)
    )
    best = r, i, f = np.unravel_index(np.argmin(ordering * stock), stock.shape)
    if max(best) == MOST_SHIPMENTS - 1:
        raise ValueError("The best plan has reached the ceiling: raise MOST_SHIPMENTS.")
    cap = pairs[i, f].argmin()
    shares = LEVELS[[w_r[r].argmin(), w_i[i, : cap + 1].argmin(), cap]]
    lot_size = np.sqrt(2 * chain.demand * ordering[best] / stock[best])
    return invsc.evaluate(chain, lot_size, counts[list(best)].tolist(), lot_size * shares)


def _stock_costs(chain: invsc.Chain, count: int) -> Floats:
    """Each stage's part of W at each of the levels, with `count` shipments."""
    curves = invsc.stock_curves(chain, invsc.evaluate(chain, 1, [count] * len(chain.stages)))
    parts = []
    for stage, curve in zip(chain.stages, curves, strict=True):
        weights = np.diff(curve.times) / curve.times[-1]
        lasts = weights > 0
        ends = np.array([curve.levels[:-1], curve.levels[1:]])[:, lasts]
        low, high = np.sort(ends, axis=0)[:, None] - LEVELS[:, None]
        in_stock = np.clip(high / np.maximum(high - low, 1e-300), 0, 1)
        on_hand = (in_stock * (high + np.maximum(low, 0)) / 2) @ weights[lasts]
        backlog = on_hand - ((low + high) / 2) @ weights[lasts]
        cost = 2 * (stage.holding_cost * on_hand + stage.shortage_cost * backlog)
        parts.append(np.where(swing(chain, stage, count) >= LEVELS, cost, np.inf))
    return np.array(parts)
