"""Roundy's lower bound on the cost of any policy for one store and its outlets."""

from math import inf

import numpy as np

from invsc.model.chain import Chain
from invsc.model.physical import (
    layout,
    shares,
)
from invsc.solvers.physical.envelope import lowest_point


def roundy_bound(chain: Chain) -> float | None:
    """A cost that no policy can beat, for a lone store whose outlets let nobody wait; else None.

    It is Roundy's (1985) relaxation, in which the store's lot x and each outlet's y are any real
    numbers. With h the lower of their two holding costs, an outlet pays its order cost once in y,
    and holds y/2 at H - h and max(x, y)/2 at h. The cost is then convex in x, and between the x
    at which an outlet's best y meets or leaves x it is a curve p/x + q x + c.
    """
    store, *outlets = chain.stages
    if store.produces or any(s.produces or s.shortage_cost is not None for s in outlets):
        return None
    if not (chain.demand and outlets) or len(layout(chain).receivers[0]) < len(outlets):
        return None
    fees = chain.demand * np.array([outlet.shipment_cost for outlet in outlets])
    half_shares = np.array(shares(chain)[1:]) / 2
    own = half_shares * [outlet.holding_cost for outlet in outlets]
    shared = np.minimum(own, half_shares * store.holding_cost)
    # As x grows, an outlet's best y is first above x, then equal to it, and then below it.
    cost_above = 2 * np.sqrt(fees * own)
    cost_below = 2 * np.sqrt(fees * (own - shared))  # on top of shared * x
    with np.errstate(divide="ignore", invalid="ignore"):
        meets, leaves = np.sqrt(fees / own), np.sqrt(fees / (own - shared))
    turns = np.nan_to_num(np.concatenate([meets, leaves]), nan=inf, posinf=inf)
    # What each turn adds to p, q and c.
    on_meeting = np.column_stack([fees, own, -cost_above])
    on_leaving = np.column_stack([-fees, shared - own, cost_below])
    changes = np.vstack([on_meeting, on_leaving])
    store_fee = chain.demand * (store.setup_cost + store.shipment_cost)
    first_curve = np.array([store_fee, 0, cost_above.sum()])
    order = np.argsort(turns, kind="stable")
    curves = np.vstack([first_curve, changes[order]]).cumsum(axis=0).tolist()
    edges = [0.0, *turns[order].tolist(), inf]
    for (p, q, c), low, high in zip(curves, edges, edges[1:], strict=False):
        if high == inf or (high and q * high * high >= p):  # it has stopped falling
            x = lowest_point(p, q, low, high, whole=False)
            return float(c + (p / x + q * x if 0 < x < inf else 0.0))
    raise AssertionError("The last range has no end.")
