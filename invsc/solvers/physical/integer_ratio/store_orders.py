"""A lone store's orders, which differ in size when some of its outlets skip cycles."""

from math import fsum, inf

import numpy as np

from invsc.model.chain import Chain
from invsc.model.display import readable
from invsc.model.errors import refusal
from invsc.model.inputs import SIZE_RULES
from invsc.model.physical import (
    shares,
)
from invsc.model.plan import SLACK, Plan
from invsc.solvers.physical.integer_ratio.refusals import OR_ONE_LOT


def spanning_orders(chain: Chain, plan: Plan) -> list[float]:
    """With no producer, sizes that span the first stage's orders; else none.

    They are its smallest order, that with each slow outlet's delivery added, and its largest.
    """
    if any(stage.produces for stage in chain.stages):
        return []
    slow = [stage for stage in plan.stages if stage.cycles > 1]
    if not slow:
        return [plan.lot_size]
    extras = [stage.shipment_size or 0.0 for stage in slow]
    pairs = zip(shares(chain)[1:], plan.stages[1:], strict=True)
    smallest = plan.lot_size * fsum(share for share, stage in pairs if stage.cycles == 1)
    return [smallest, *(smallest + extra for extra in extras), smallest + fsum(extras)]


def check_store_orders(chain: Chain, plan: Plan) -> None:
    """Refuse a plan in which a store's orders break a rule. The search holds their mean to it."""
    if len(orders := spanning_orders(chain, plan)) < 2:
        return
    store, pack = chain.stages[0], chain.pack_size
    packs_in = np.array(orders) / (pack or 1.0)
    smallest, largest = min(orders) * SLACK, max(orders) / SLACK
    broken = {
        "min_lot": smallest < (chain.min_lot or 0.0),
        "max_lot": largest > (chain.max_lot or inf),
        "pack_size": pack and not np.allclose(packs_in, packs_in.round(), rtol=SLACK - 1, atol=0),
        "min_shipment_size": smallest < (store.min_shipment_size or 0.0),
        "max_shipment_size": largest > (store.max_shipment_size or inf),
    }
    for rule in (rule for rule, is_broken in broken.items() if is_broken):
        problem = (
            f"can be kept only on average, since outlets skip cycles and the orders of "
            f"{store.name!r} then range from {readable(min(orders))} to {readable(max(orders))}"
        )
        cure = f"Leave it out and adjust each order yourself, {OR_ONE_LOT}"
        raise refusal(store.name if rule in SIZE_RULES else None, rule, problem, cure)
