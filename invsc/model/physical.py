"""The physical model, in which nothing is used before it exists: roles, mean stocks and plans.

What each stage does follows from the order of the stages. Goods cost the holding cost of the stage
that last made or received them, until the next stage takes them. With k loads on a link, r = D/P
and u = 1 - r, a stage's mean stock is Q/2 times:

    material for a producer with r            r/k
    producer before one with r'               |r - r'| (1 - 1/k) + (r + r')/k
    producer that supplies buying stages      u (1 - x) + r x
    store                                     1/k - x
    outlet with share s                       s/k, if no customer waits
    producer that serves customers            u (1 - 1/k) + r/k, if no customer waits

Here x is the sum of s/k over the stages supplied, and 1/k = 0 for continuous flow. Each is written
as a sum of parts that are never negative, so that no digits cancel. The formulas take floats for
one chain, or arrays for many chains of one layout.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Generic, Literal, NamedTuple, TypeVar

from invsc.model.arrays import Floats
from invsc.model.chain import Chain, Stage, check_chain
from invsc.model.errors import InputError, amount, refusal
from invsc.model.plan import (
    SLACK,
    Costs,
    Plan,
    StagePlan,
    backorder_level,
    check_made_for,
    check_one_lot,
    no_lot,
    shipment_count,
)

Role = Literal["material", "producer", "store", "outlet"]

# Shares may miss a sum of 1 by this much, as thirds typed to six digits do. They are then scaled.
SHARE_TOLERANCE = 2e-6
# A miss up to this size, as with 0.33 three times, is refused with the amount to move.
_ROUNDED_BY_HAND = 0.02

Number = TypeVar("Number", float, Floats)

# Settles a tie in favour of fewer late loads.
_JUST_UNDER = 1 - 4e-16

UPSTREAM_NOTE = (
    "Only customers can wait, so shortage_cost has no effect at {}: "
    "lateness there would only move the rest of the schedule."
)
_MOST_NAMED = 3


class Layout(NamedTuple):
    """How the stages of a chain join up. Each field has one entry per stage.

    Attributes:
        roles: A "material" is bought for the next producer. A "producer" makes the lot in one
            run. A "store" buys, after the last producer, for other stages. An "outlet" buys for
            customers.
        suppliers: Position of the stage that supplies a store or outlet, or None.
        receivers: Positions of the stages that this one supplies; none if it serves customers.
        counted: Whether it has a count of its own. A producer has none if it flows
            continuously, or if it supplies stores or outlets, whose counts are its loads.
    """

    roles: tuple[Role, ...]
    suppliers: tuple[int | None, ...]
    receivers: tuple[tuple[int, ...], ...]
    counted: tuple[bool, ...]

    @property
    def lot_is_one_order(self) -> bool:
        """Whether nothing is produced, so that the lot is what the first stage orders."""
        return self.roles[0] in ("store", "outlet")

    def ships_to_customers(self, position: int) -> bool:
        """Whether this stage is a producer whose customers take whole shipments."""
        last_producer = self.roles[position] == "producer" and not self.receivers[position]
        return last_producer and self.counted[position]


def layout(chain: Chain) -> Layout:
    """The roles of a chain's stages, and which supplies which.

    Raises:
        InputError: If the demand shares do not describe outlets side by side.

    Example:
        >>> from invsc import Chain, Stage
        >>> depot = Stage("depot", shipment_cost=1000, holding_cost=2)
        >>> shop = Stage("shop", shipment_cost=100, holding_cost=3)
        >>> layout(Chain(600, [depot, shop])).roles
        ('store', 'outlet')
    """
    check_chain(chain)
    stages = chain.stages
    sharing = len([stage for stage in stages if stage.demand_share is not None])
    if sharing:
        _check_shares(chain, sharing)
    return arrange(tuple([(stage.produces, stage.flows) for stage in stages]), sharing)


@lru_cache(maxsize=256)
def arrange(kinds: tuple[tuple[bool, bool], ...], sharing: int) -> Layout:
    """The layout of stages given as (produces, flows), of which the last `sharing` have shares."""
    size = len(kinds)
    makers = [j for j, (produces, _) in enumerate(kinds) if produces]
    last_maker = max(makers, default=-1)
    outlets = tuple(range(max(size - max(sharing, 1), last_maker + 1), size))
    first_outlet = size - len(outlets)
    rows: list[tuple[Role, int | None, tuple[int, ...], bool]] = []
    for j, (produces, flows) in enumerate(kinds):
        before = min(j, first_outlet) - 1
        supplier = before if j > last_maker and before >= 0 else None
        after = outlets if j + 1 == first_outlet else (j + 1,)
        if j < last_maker:
            user = next(maker for maker in makers if maker > j)
            rows.append(("producer" if produces else "material", None, (user,), not flows))
        elif produces:
            rows.append(("producer", None, after, not (flows or after)))
        elif j < first_outlet:
            rows.append(("store", supplier, after, True))
        else:
            rows.append(("outlet", supplier, (), True))
    return Layout(*zip(*rows, strict=True))


def shares(chain: Chain) -> list[float]:
    """The share of the lot that passes through each stage: 1, but for outlets side by side."""
    if chain.stages[-1].demand_share is None:
        return [1.0] * len(chain.stages)
    total = math.fsum(stage.demand_share or 0.0 for stage in chain.stages)
    return [(stage.demand_share or total) / total for stage in chain.stages]


def _check_shares(chain: Chain, sharing: int) -> None:
    stages = chain.stages
    for j, stage in enumerate(stages):
        if stage.demand_share is None:
            continue
        if stage.produces:
            cure = "Leave it out, and give shares only to the buying stages that serve customers"
            raise refusal(stage.name, "demand_share", "is set on a stage that produces", cure)
        if j + 1 < len(stages) and stages[j + 1].demand_share is None:
            problem = f"makes this an outlet, but {stages[j + 1].name!r} follows and has no share"
            cure = "List the outlets last, and give a share to each of them and to no other stage"
            raise refusal(stage.name, "demand_share", problem, cure)
    total = math.fsum(stage.demand_share or 0.0 for stage in stages)
    if abs(total - 1) > SHARE_TOLERANCE:
        cure = "Give each outlet its part of the demand, such as 0.25, so that they add up to 1"
        if abs(total - 1) <= _ROUNDED_BY_HAND:
            move = "Raise" if total < 1 else "Lower"
            cure = f"{move} the largest by {abs(total - 1):.7f}".rstrip("0")
            cure += ", so that they add up to 1"
        raise refusal(None, "demand_share", f"adds up to {total:.7g} over the outlets", cure)
    if sharing == len(stages) > 1:
        problem = "is set on every stage, so nothing supplies the outlets"
        cure = "List their producer or depot first, or plan each outlet as a product of its own"
        raise refusal(None, "demand_share", problem, cure)


class Terms(NamedTuple, Generic[Number]):
    """One stage's inputs, in the form that the formulas use."""

    setup: Number
    shipment: Number
    most: Number  # max_shipments, or infinity
    smallest: Number  # min_shipment_size, or 0
    largest: Number  # max_shipment_size, or infinity
    holding: Number
    shortage: Number  # 0 where shortages are forbidden
    late: Number  # H/(H + pi), the best share of demand to keep waiting; 0 where forbidden
    prompt: Number  # 1 - late
    share: Number
    rate: Number  # P; the demand at a stage that buys
    busy: Number  # r
    idle: Number  # u


def chain_terms(chain: Chain) -> list[Terms[float]]:
    """The terms of each stage."""
    terms = []
    for stage, share in zip(chain.stages, shares(chain), strict=True):
        holding, shortage, late, prompt = stage.holding_cost, stage.shortage_cost, 0.0, 1.0
        if holding and shortage is not None:
            late, prompt = holding / (holding + shortage), shortage / (holding + shortage)
        rate = stage.production_rate or chain.demand or 1.0
        terms.append(
            Terms(
                stage.setup_cost,
                stage.shipment_cost,
                stage.max_shipments or math.inf,
                stage.min_shipment_size or 0.0,
                stage.max_shipment_size or math.inf,
                holding,
                shortage or 0.0,
                late,
                prompt,
                share,
                rate,
                busy=chain.demand / rate,
                idle=(rate - chain.demand) / rate,
            )
        )
    return terms


def mean_stock(shape: Layout, terms: Sequence[Terms[Number]], j: int) -> tuple[Number, Number]:
    """Stage j's mean stock over Q/2 if nobody waits: with one load, and with endlessly many.

    `stock_at` gives it for any count. For a stage that supplies buying stages, the count is that
    of the stage supplied, for each of the supplier's own lots.
    """
    own, role, receivers = terms[j], shape.roles[j], shape.receivers[j]
    none = 0 * own.share
    if role == "material":
        return terms[receivers[0]].busy, none
    if role == "store":
        return none, none + 1
    if role == "outlet":
        return own.share, none
    if receivers and shape.roles[receivers[0]] == "producer":
        user = terms[receivers[0]]
        # |r - r'|, from the rates, whose difference loses no digits.
        mismatch = own.busy * abs(own.rate - user.rate) / user.rate
        return own.busy + user.busy, mismatch
    return own.busy, own.idle


def stock_at(batch_stock: Number, flow_stock: Number, k: Number) -> Number:
    """A mean stock, or its cost, with k loads. Each is a straight line in 1/k."""
    return batch_stock / k + flow_stock * (1 - 1 / k)


def late_loads(
    k: Number, run: Number, early_cost: Number, early: Number, late_cost: Number, late: Number
) -> Number:
    """What k loads to customers add to W if `early` of them wait, and `late` are waited for.

    Loads are due T/k apart and finished r T/k apart, so each gains a step of u T/k on the one
    before. One is just in time, and n others wait 1 + 2 + ... + n steps in all. `run` is H r, and
    the two costs are u H and u pi.
    """
    waits = early_cost * early * (early + 1) + late_cost * late * (late + 1)
    return (run + waits / k) / k


def account(
    shape: Layout,
    terms: Sequence[Terms[Number]],
    j: int,
    counts: Sequence[Number],
    late: Number | None = None,
) -> tuple[Number, Number, Number, Number]:
    """Stage j's loads per lot, its mean stock and backlog over Q/2, and its backorders over Q.

    `counts` has 0 where a stage has no count. `late` is the backorder level as a share of
    `backorder_room`; left out, the timing is the cheapest.
    """
    own, k, receivers, counted = terms[j], counts[j], shape.receivers[j], shape.counted[j]
    none = 0 * own.share
    if shape.ships_to_customers(j):
        return _loads_to_customers(own, k, late)
    if not receivers:
        room = backorder_room(shape, own, j, k)
        late, prompt = (own.late, own.prompt) if late is None else (late, 1 - late)
        return k, room * prompt**2, room * late**2, room * late
    batch_stock, flow_stock = mean_stock(shape, terms, j)
    if shape.roles[receivers[0]] == "producer":
        return k, stock_at(batch_stock, flow_stock, k) if counted else flow_stock, none, none
    lots = k if counted else none + 1  # a store's own lot is one of its deliveries
    loads = stock = none
    for i in receivers:
        loads = loads + counts[i]
        stock = stock + terms[i].share * stock_at(batch_stock, flow_stock, counts[i] / lots) / lots
    return k if counted else loads, stock, none, none


def _loads_to_customers(
    own: Terms[Number], k: Number, late: Number | None
) -> tuple[Number, Number, Number, Number]:
    """`account` for a producer whose customers take whole loads."""
    if late is None:
        behind, ahead = _best_steps(own, k)
        stock, backlog = _stock_and_backlog(own, k, behind, ahead)
        return k, stock, backlog, own.idle * behind / k
    # Between two timings with a load just in time, both means change in a straight line.
    behind = late * (k - 1)
    whole, part = behind // 1, behind % 1
    before = _stock_and_backlog(own, k, whole, k - 1 - whole)
    after = _stock_and_backlog(own, k, whole + 1, k - 2 - whole)
    stock, backlog = ((1 - part) * a + part * b for a, b in zip(before, after, strict=True))
    return k, stock, backlog, own.idle * behind / k


def _stock_and_backlog(
    own: Terms[Number], k: Number, behind: Number, ahead: Number
) -> tuple[Number, Number]:
    none = 0 * k
    stock = late_loads(k, own.busy, own.idle, ahead, none, behind)
    return stock, late_loads(k, none, none, ahead, own.idle, behind)


def backorder_room(shape: Layout, own: Terms[Number], j: int, k: Number) -> Number:
    """The level, over Q, at which stage j keeps all of its customers waiting."""
    if shape.roles[j] == "outlet":
        return own.share / k
    return own.idle * (k - 1) / k if shape.counted[j] else own.idle


def _best_steps(own: Terms[Number], k: Number) -> tuple[Number, Number]:
    """How many of k loads to customers are best sent late, and how many then wait to be sent.

    One load is just in time. The smaller number is found first, since it must be exact.
    """
    mostly_late = 1.0 * (own.late >= own.prompt)
    mostly_not = 1 - mostly_late
    few = (mostly_late * own.prompt + mostly_not * own.late * _JUST_UNDER) * k // 1
    many = k - 1 - few
    return mostly_late * many + mostly_not * few, mostly_late * few + mostly_not * many


def checked_plan(
    chain: Chain,
    lot_size: float,
    shipments: Sequence[int | None],
    backorders: Sequence[float] | None,
) -> Plan:
    """The plan for these decisions, or `InputError` if it cannot be run or breaks a rule."""
    check_lot(chain, lot_size)
    plan = runnable_plan(chain, lot_size, list(shipments), backorders)
    check_sizes(chain, plan)
    return plan


def as_run(chain: Chain, plan: Plan) -> Plan:
    """What a plan of any model would cost to run: its lot and counts, at their best timing.

    The chain's rules on lots and shipment sizes are not checked. A producer that supplies stores or
    outlets sends the loads that they ask for, whatever count the plan gave it.

    Args:
        chain: The chain that the plan was made for.
        plan: A plan from `solve` or `evaluate`.

    Returns:
        A plan of the physical model.

    Raises:
        InputError: If the plan cannot be run. The message says why.

    Example:
        >>> import invsc
        >>> works = invsc.Stage("works", production_rate=4800, setup_cost=90, holding_cost=2)
        >>> chain = invsc.Chain(2400, [works])
        >>> plan = invsc.solve(chain, "paper")
        >>> round(plan.total_cost), round(as_run(chain, plan).total_cost)
        (465, 697)
    """
    check_made_for(chain, plan)
    check_one_lot(plan)
    shape = layout(chain)
    if not plan.lot_size:
        return no_lot(chain, "physical")
    decided = zip(plan.stages, shape.counted, strict=True)
    return runnable_plan(chain, plan.lot_size, [s.shipments if own else None for s, own in decided])


def cost_of_running(chain: Chain, plan: Plan) -> float:
    """The cost in `chain` of a plan made for another."""
    return followed_plan(chain, plan).total_cost


def followed_plan(chain: Chain, plan: Plan) -> Plan:
    """A plan made for another chain, priced in this one with backorders cut to what is feasible."""
    shape, terms = layout(chain), chain_terms(chain)
    counts = [stage.shipments or 0 for stage in plan.stages]
    late = [0.0] * len(counts)
    for j, stage in enumerate(plan.stages):
        if not stage.backorders:
            continue
        if room := plan.lot_size * backorder_room(shape, terms[j], j, counts[j]):
            late[j] = min(stage.backorders / room, 1.0)
    return physical_plan(chain, shape, terms, plan.lot_size, counts, late)


def runnable_plan(
    chain: Chain,
    lot_size: float,
    shipments: Sequence[int | None],
    backorders: Sequence[float] | None = None,
) -> Plan:
    """The plan for these decisions, or `InputError` if it cannot be run. Reads no rule on sizes."""
    shape, terms = layout(chain), chain_terms(chain)
    counts = _counts(chain, shape, shipments)
    if backorders is None:
        return physical_plan(chain, shape, terms, lot_size, counts)
    late = []
    for j, (stage, level) in enumerate(zip(chain.stages, backorders, strict=True)):
        if shape.receivers[j] and amount(level, "backorders", stage.name):
            problem = f"is {level:g}, but only customers can wait"
            raise refusal(stage.name, "backorders", problem, "Use 0, or leave backorders out")
        room = lot_size * backorder_room(shape, terms[j], j, counts[j])
        level = backorder_level(stage, level, room, "the level at which every customer waits")
        late.append(min(level / room, 1.0) if level else 0.0)
    return physical_plan(chain, shape, terms, lot_size, counts, late)


def physical_plan(
    chain: Chain,
    shape: Layout,
    terms: Sequence[Terms[float]],
    lot_size: float,
    counts: Sequence[int],
    late: Sequence[float] | None = None,
    *,
    proven_share: float | None = None,
) -> Plan:
    """Build the plan for feasible decisions. Its bound is `proven_share` of its cost."""
    cycles, half, stages, total = chain.demand / lot_size, lot_size / 2, [], 0.0
    for j, (stage, own, k) in enumerate(zip(chain.stages, terms, counts, strict=True)):
        loads, stock, backlog, level = account(shape, terms, j, counts, late[j] if late else None)
        costs = Costs(
            cycles * own.setup,
            cycles * own.shipment * loads,
            half * own.holding * stock,
            half * own.shortage * backlog,
        )
        size = lot_size * own.share / k if k else None
        in_loads = shape.ships_to_customers(j)
        stages.append(StagePlan(stage.name, k or None, size, lot_size * level, costs, 1, in_loads))
        total += costs.total
    bound = None if proven_share is None else total * proven_share
    return Plan(chain.name, "physical", lot_size, total, bound, tuple(stages), notes(chain, shape))


def notes(chain: Chain, shape: Layout) -> tuple[str, ...]:
    """What to tell the user about inputs that have no effect."""
    names = [
        stage.name
        for stage, receivers in zip(chain.stages, shape.receivers, strict=True)
        if receivers and stage.shortage_cost is not None
    ]
    return upstream_notes(names) if names else ()


def upstream_notes(stages: Sequence[str]) -> tuple[str, ...]:
    """The note on these stages, which have a shortage cost but serve no customers."""
    names = [repr(name) for name in stages]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more stages"]
    return (UPSTREAM_NOTE.format(" or ".join(names)),) if names else ()


def _counts(chain: Chain, shape: Layout, shipments: Sequence[int | None]) -> list[int]:
    """Whole counts that can be run, with 0 where a stage has none."""
    stages = chain.stages
    counts = [
        shipment_count(stage, k) if counted else 0
        for stage, k, counted in zip(stages, shipments, shape.counted, strict=True)
    ]
    for j, (stage, k, source) in enumerate(zip(stages, counts, shape.suppliers, strict=True)):
        if source is not None:
            _check_supply(stage, k, stages[source], counts[source])
        elif shape.roles[j] in ("store", "outlet") and k != 1:
            cure = "Use 1: with no producer, the lot is one order of the first stage"
            raise _wrong_count(stage, k, cure)
        elif not k and shipments[j] is not None:
            fed = [counts[i] for i in shape.receivers[j] if shape.suppliers[i] == j]
            if not fed:
                cure = "Use None: with no shipment_cost or max_shipments it flows continuously"
                raise _wrong_count(stage, shipments[j], cure)
            if shipments[j] != sum(fed):
                cure = "Use None: its loads are the deliveries of the stages that it supplies"
                raise _wrong_count(stage, shipments[j], cure)
    return counts


def _check_supply(stage: Stage, k: int, supplier: Stage, supplier_count: int) -> None:
    if supplier_count and k % supplier_count:
        cure = f"Use a whole multiple of the {supplier_count} deliveries to {supplier.name!r}"
        raise _wrong_count(stage, k, cure)
    if supplier.produces and k > (supplier.max_shipments or k):
        cure = f"Use at most the max_shipments of {supplier.name!r}, {supplier.max_shipments}"
        raise _wrong_count(stage, k, cure)


def _wrong_count(stage: Stage, shipments: object, cure: str) -> InputError:
    return refusal(stage.name, "shipments", f"is {shipments}", cure)


def check_lot(chain: Chain, lot_size: float) -> None:
    """Refuse a lot that breaks one of the chain's lot rules."""
    packs = lot_size / (chain.pack_size or lot_size)
    if lot_size * SLACK < (chain.min_lot or 0.0):
        cure = f"Use at least min_lot, {chain.min_lot:g}"
    elif lot_size > (chain.max_lot or lot_size) * SLACK:
        cure = f"Use at most max_lot, {chain.max_lot:g}"
    elif abs(packs - round(packs)) > packs * (SLACK - 1):
        cure = f"Use a whole multiple of pack_size, {chain.pack_size:g}"
    else:
        return
    raise refusal(None, "lot_size", f"is {lot_size:.12g}", cure)


def check_sizes(chain: Chain, plan: Plan) -> None:
    """Refuse a shipment that breaks a rule of its own stage, or of the producer that sends it."""
    for stage, decided, source in zip(
        chain.stages, plan.stages, layout(chain).suppliers, strict=True
    ):
        size, ruling = decided.shipment_size, [stage]
        if size is None:
            continue
        if source is not None and chain.stages[source].produces:
            ruling.append(chain.stages[source])
        for ruler in ruling:
            if size * SLACK < (ruler.min_shipment_size or 0.0):
                rule = f"{ruler.name!r} needs at least {ruler.min_shipment_size:g}"
            elif size > (ruler.max_shipment_size or size) * SLACK:
                rule = f"{ruler.name!r} allows at most {ruler.max_shipment_size:g}"
            else:
                continue
            problem = f"are of {size:.12g} units each, but {rule}"
            raise refusal(stage.name, "shipments", problem, "Change the lot or their number")
