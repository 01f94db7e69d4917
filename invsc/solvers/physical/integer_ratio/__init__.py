"""The integer-ratio model, in which a stage may serve several cycles at once, and its solver.

The base lot Q is that of the last producer, or of the first store if nothing is produced. Three
kinds of stage choose a whole *multiple* m, and with every m = 1 the model is the physical one.

    stage                      what it does                                what it adds to W
    material                   takes one delivery for m runs               H (m - 1)
    producer before another    makes m of the next one's lots in one run   H (m - 1) u
    outlet of a lone store     takes one delivery in m cycles              c s (m - 1)

Such a stage pays its setup once in m cycles, and a buyer its delivery too. The first two rows are
per lot of the producer that is fed, so multiples compound up the chain. The store buys a slow
outlet's goods just when it sends them on, and one outlet at least is served in every cycle.

Every plan is still a curve p/x + q x in the base lot x, so `Envelope` finds the best, with no cap
on the multiples. The chapter "A cycle for each stage" derives all this. A rule on the size of a
shipment makes a curve hold on a range of lots only, so `search` adds branch and bound for it.

`cost` prices a plan. `choices` lists what is open to each stage, and `upstream` and `outlets` take
the best of it at a given lot. `roundy` bounds the cost of any policy at all.
"""

from dataclasses import replace

from invsc.model.chain import Chain, free_orders, named
from invsc.model.display import percentage, readable
from invsc.model.errors import InputError
from invsc.model.physical import (
    layout,
)
from invsc.model.plan import Plan, relative_gap
from invsc.model.timetable import may_skip_cycles
from invsc.solvers.physical.envelope import Effort
from invsc.solvers.physical.integer_ratio.cost import cost_of_following
from invsc.solvers.physical.integer_ratio.refusals import (
    refuse_to_evaluate,
)
from invsc.solvers.physical.integer_ratio.roundy import roundy_bound
from invsc.solvers.physical.integer_ratio.search import Search
from invsc.solvers.physical.integer_ratio.store_orders import spanning_orders
from invsc.solvers.physical.one_chain import solve_physical
from invsc.solvers.physical.parts import (
    FreeOrdersError,
)

__all__ = [
    "cost_of_following",
    "has_multiples",
    "refuse_to_evaluate",
    "roundy_bound",
    "solve_integer_ratio",
]

# Some ten seconds' worth. A search that needs more returns its best plan, with the gap left open.
_STEPS = 3_000_000


def solve_integer_ratio(chain: Chain, steps: int = _STEPS) -> Plan:
    """The chain's best plan, or `InputError` if it has no meaning or no optimum."""
    try:
        search = Search(chain, Effort(steps)) if has_multiples(chain) else None
        plan = search.best() if search else None
    except FreeOrdersError as error:
        raise named(chain, free_orders(chain.stages[error.position])) from None
    except InputError as error:
        raise named(chain, error) from None
    if plan is None:  # one lot for all stages is a plan too, if the rules allow any
        plan = solve_physical(chain)
        bound = min(search.bound, plan.total_cost) if search else plan.lower_bound
        plan = replace(plan, model="integer-ratio", lower_bound=bound)
    if notes := _notes(chain, plan):
        return replace(plan, notes=(*plan.notes, *notes))
    return plan


def has_multiples(chain: Chain) -> bool:
    """Whether any stage could have a cycle of its own. If none can, the model is `physical`."""
    shape = layout(chain)
    return bool(chain.demand) and any(may_skip_cycles(shape, j) for j in range(len(shape.roles)))


def _notes(chain: Chain, plan: Plan) -> list[str]:
    """What the plan's table does not show: a store's uneven orders, and Roundy's bound."""
    notes = []
    if len(orders := spanning_orders(chain, plan)) > 1:
        notes.append(
            f"The orders of {chain.stages[0].name!r} range from {readable(min(orders))} to "
            f"{readable(max(orders))}, as some outlets skip cycles. The lot is their mean."
        )
    if chain.max_lot and not orders:
        longest = max(plan.stages, key=lambda stage: stage.cycles)
        if longest.cycles > 1:
            notes.append(
                f"max_lot binds the last producer's lot. One cycle of {longest.name!r} covers "
                f"{longest.cycles:,} such lots."
            )
    if (bound := roundy_bound(chain)) is not None:
        gap = percentage(relative_gap(plan.total_cost, bound))
        notes.append(
            f"No policy of any kind costs less than {readable(bound)}, which is Roundy's bound. "
            f"The most that one could save is {gap}."
        )
    return notes
