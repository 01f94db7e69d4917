"""The Lagrangian bound on products that share limits, at given prices, by brute force."""

from collections.abc import Sequence
from dataclasses import replace

from benchmarks.peers.brute import brute_force
from invsc import Chain, Portfolio, Stage


def priced_bound(chains: Sequence[Chain], portfolio: Portfolio, most: int = 30) -> float:
    """Let each product pay the shadow prices instead of keeping the limits, and refund the limits.

    No plans within the limits cost less, provided that the priced optima are among the counts
    tried: up to `most`, and around the portfolio's own.
    """
    price = {use.name: use.shadow_price for use in portfolio.limits}
    total = -sum(use.shadow_price * use.limit for use in portfolio.limits)
    for chain, plan in zip(chains, portfolio.plans, strict=True):
        toll = price.get("shipments", 0)
        stages = [
            s if s.flows else replace(s, shipment_cost=s.shipment_cost + toll) for s in chain.stages
        ]
        rent = price.get("space", 0) * (chain.space or 0)
        rent += price.get("capital", 0) * (chain.unit_value or 0)
        # A buyer of the whole lot at no order cost pays H Q/2, which is the rent on Q.
        landlord = Stage("rent", holding_cost=2 * rent, shipment_cost=1e-30, max_shipments=1)
        counts = [stage.shipments or 1 for stage in plan.stages]
        choices = [[*range(1, most + 1), *range(k - 3, k + 4)] for k in counts]
        priced = replace(chain, stages=[*stages, landlord])
        total += brute_force(priced, portfolio.model, [*choices, [1]]).cost
    return total
