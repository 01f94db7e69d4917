"""What a plan costs when stages serve several cycles at once."""

from collections.abc import Sequence
from math import fsum

from invsc.model.chain import Chain
from invsc.model.physical import (
    Layout,
    Terms,
    chain_terms,
    followed_plan,
    layout,
)
from invsc.model.plan import Costs, Plan, StagePlan
from invsc.model.timetable import on_one_lot


def cost_of_following(chain: Chain, plan: Plan) -> float:
    """The cost in `chain` of a plan made for another, with backorders cut to what is feasible."""
    common, multiples = on_one_lot(chain, plan)
    priced = followed_plan(chain, common)
    return stretched(chain, layout(chain), chain_terms(chain), priced, multiples).total_cost


def stretched(
    chain: Chain, shape: Layout, terms: Sequence[Terms[float]], plan: Plan, multiples: Sequence[int]
) -> Plan:
    """The plan in which each stage of a physical plan serves its multiple of cycles at once."""
    stages = list(plan.stages)
    for j in reversed(range(len(stages))):
        before, own, m = stages[j], terms[j], multiples[j]
        role, receivers = shape.roles[j], shape.receivers[j]
        fed = stages[receivers[0]].cycles if receivers and role != "store" else 1
        if (cycles := m * fed) == 1:
            continue
        costs, half_lot = before.costs, plan.lot_size / 2
        holding = fed * (costs.holding + half_lot * stock_growth(shape, own, j) * (m - 1))
        if role == "outlet":  # part of its growth is backlog
            holding = m * costs.holding
        # A producer goes on sending each of the next one's lots in the same loads.
        loads_larger = fed if role == "producer" else cycles
        stages[j] = StagePlan(
            name=before.name,
            shipments=before.shipments and before.shipments * cycles // loads_larger,
            shipment_size=before.shipment_size and before.shipment_size * loads_larger,
            backorders=before.backorders * m,
            costs=Costs(
                setup=costs.setup / cycles,
                shipping=costs.shipping / loads_larger,
                holding=holding,
                shortage=costs.shortage * m,
            ),
            cycles=cycles,
        )
    total = fsum(stage.cost for stage in stages)
    return Plan(chain.name, "integer-ratio", plan.lot_size, total, None, tuple(stages), plan.notes)


def stock_growth(shape: Layout, own: Terms[float], j: int) -> float:
    """What each further cycle that stage j serves adds to W."""
    if shape.roles[j] == "outlet":
        return own.share * own.holding * own.prompt
    if shape.roles[j] == "producer":
        return own.holding * own.idle
    return own.holding
