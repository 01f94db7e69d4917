"""The parts of a chain, each of which finds its own best counts once the lot is fixed.

The cost per period is D S/Q + Q W/2. `split` writes it as what no count changes, and one link for
each count. `Assembly` gathers the links into parts for the envelope search.

    count       the number of loads k in which a stage takes or sends one lot
    link        what one count adds: `fee` k to S, and `batch_stock`/k + `flow_stock` (1 - 1/k) to W
    ideal load  the load size at which a part's cost meets its floor
    base        the count of the supplying store, of which a stage's count must be a multiple
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import ceil, floor, inf, sqrt
from typing import Any, Generic, NamedTuple

from invsc.model.physical import Layout, Number, Terms, late_loads, mean_stock, stock_at
from invsc.solvers.physical.envelope import (
    KEEP,
    Effort,
    Envelope,
    Floor,
    Offer,
    lowest_point,
    stretch_below,
)

_SCANNED = 8  # a range this short is quicker to try than to bound
# Each store that holds goods more dearly than its supplier nests one search in another.
MOST_NESTED = 100


class Decisions(NamedTuple):
    """The optimum of one chain."""

    lot_size: float
    counts: list[int]  # 0 where a stage has none
    cost: float
    proven_share: float  # the lower bound over the cost
    tied: bool  # whether it exists only because ideal loads happen to fit one lot


class FreeOrdersError(Exception):
    """The stage at `position` gains from every further delivery, and nothing limits them."""

    def __init__(self, position: int) -> None:
        self.position = position


class Link(NamedTuple, Generic[Number]):
    """The cost of one stage's count."""

    position: int
    fee: Number
    batch_stock: Number
    flow_stock: Number
    most: Number
    to_customers: bool  # then late loads can save more than this form shows: see `LateLoads`


def tied_stores(shape: Layout) -> range:
    """Positions of the stores, if their counts bind those of the stages that they supply.

    A single store with no producer before it binds none, since its own count is 1.
    """
    stores = shape.roles.count("store")
    first = shape.roles.index("store") if stores else 0
    return range(first, first + stores if first or stores > 1 else 0)


def split(
    shape: Layout,
    terms: Sequence[Terms[Number]],
    per_load: Number,
    smaller: Callable[[Number, Number], Number],
) -> tuple[Number, Number, list[Link[Number]]]:
    """The fixed parts of S and W, and the links, leaving out the counts from tied stores on.

    Every load pays `per_load` on top of its costs. `smaller` is `min` for the kind of number.
    """
    setup = stock = 0 * per_load
    links, stores = [], tied_stores(shape)
    for own in terms:
        setup = setup + own.setup
    for j, own in enumerate(terms[: stores.start] if stores else terms):
        role, receivers, supplier = shape.roles[j], shape.receivers[j], shape.suppliers[j]
        fee, most = own.shipment + per_load, own.most
        if receivers and shape.roles[receivers[0]] != "producer":
            if role == "store":  # the lot is one order of this first stage
                setup = setup + fee
            continue  # its stock is in the links of the stages that it supplies
        batch_stock, flow_stock = mean_stock(shape, terms, j)
        batch_stock, flow_stock = own.holding * batch_stock, own.holding * flow_stock
        if role == "outlet":
            batch_stock = batch_stock * own.prompt
        elif not receivers:
            flow_stock = flow_stock * own.prompt
        if supplier is not None:
            source = terms[supplier]
            source_batch, source_flow = mean_stock(shape, terms, supplier)
            held = own.share * source.holding
            batch_stock, flow_stock = batch_stock + held * source_batch, held * source_flow
            if shape.roles[supplier] == "producer":
                fee, most = fee + source.shipment, smaller(most, source.most)
        elif role == "outlet":  # the lot is one order of this only stage
            setup, stock = setup + fee, stock + batch_stock
            continue
        if shape.counted[j]:
            links.append(Link(j, fee, batch_stock, flow_stock, most, shape.ships_to_customers(j)))
        else:
            stock = stock + flow_stock
    return setup, stock, links


def echelon_links(
    shape: Layout, terms: Sequence[Terms[float]]
) -> tuple[float, float, list[Link[float]]]:
    """As `split`, with a link for every count. After a store, it has the echelon holding cost."""
    buyers = [j for j, role in enumerate(shape.roles) if role in ("store", "outlet")]
    _, stock, links = split(shape, terms, 0.0, min)
    links = [link for link in links if link.position not in buyers]
    for j in buyers:
        own, supplier = terms[j], shape.suppliers[j]
        fee, most, flow_stock = own.shipment, own.most, 0.0
        batch_stock = own.holding * (own.prompt if shape.roles[j] == "outlet" else 1.0)
        if supplier is None:
            stock, most = 0.0, 1.0  # the lot is one order, and its stock is in this link
        elif shape.roles[supplier] == "store":
            batch_stock -= terms[supplier].holding
        else:
            source = terms[supplier]
            source_batch, source_flow = mean_stock(shape, terms, supplier)
            batch_stock += source.holding * source_batch
            flow_stock = source.holding * source_flow
            fee, most = fee + source.shipment, min(most, source.most)
        links.append(Link(j, fee, own.share * batch_stock, own.share * flow_stock, most, False))
    return sum(own.setup for own in terms), stock, links


class ConvexCount:
    """One count k, shared by the stages at `positions`, with p = fee k and q = rest + gain/k.

    `gain` is above zero. With no `fee`, the count is as high as `most` allows.
    """

    __slots__ = (
        *("_fewest", "_floor", "_ratio", "fee", "gain"),
        *("least_p", "least_q", "most", "positions", "rest", "size"),
    )

    def __init__(
        self,
        positions: Sequence[int],
        fee: float,
        gain: float,
        rest: float,
        most: float,
        fewest: int = 1,
    ) -> None:
        self.positions, self.fee, self.gain, self.rest = positions, fee, gain, rest
        if not fee and most == inf:
            raise FreeOrdersError(positions[0])
        self._fewest, self.most, self._ratio = fewest, most, gain / fee if fee else 0.0
        self.least_p, self.least_q = fee * fewest, rest + gain / most
        self.size = sqrt(fee / gain)  # the load, x/k, at which the floor is met
        self._floor = 0.0, rest, 2 * sqrt(fee * gain)

    def offer(self, x: float, base: int = 1) -> Offer:
        """The best count among the multiples of `base`. The choice is the multiple."""
        size = x / base
        multiple = floor(0.5 + sqrt(0.25 + self._ratio * size * size))
        if multiple * base > self.most or not self.fee:
            multiple = int(self.most) // base
        elif multiple < self._fewest:
            multiple = self._fewest
        k = multiple * base
        return self.fee * k, self.rest + self.gain / k, multiple

    def floor(self, choice: object = None) -> Floor:
        """The cost if the count could be any real number."""
        return self._floor

    def assign(self, choice: int, base: int, counts: list[int]) -> None:
        """Write the chosen count into `counts`."""
        for position in self.positions:
            counts[position] = choice * base


class LateLoads:
    """The count k of a last producer whose customers can wait, with p = fee k and q = f(k).

    f(k) is `late_loads` with the best number of them late. It is unchanged if H and pi trade
    places, so the loads are counted on the dearer side, where their number n is the smaller. As n
    is whole, f ripples and is not convex. `batch_stock` is H r, and `sides` are u H and u pi.
    """

    def __init__(
        self,
        position: int,
        fee: float,
        batch_stock: float,
        sides: tuple[float, float],
        limits: tuple[int, float],
        effort: Effort,
    ) -> None:
        self._position, self._fee, self._batch_stock, self._effort = (
            position,
            fee,
            batch_stock,
            effort,
        )
        self._cheap, self._dear = sorted(sides)
        self._both = sides[0] + sides[1]
        self._dear_share = self._cheap / self._both
        self._flow_stock = self._dear * self._dear_share  # u c
        self._fewest, most = limits
        self._most = int(most) if most < inf else most
        self.least_p = fee * self._fewest
        self.least_q = min(batch_stock, self._flow_stock * (1 - 1 / most) + batch_stock / most)
        self.size = inf  # no lot meets the floor

    def offer(self, x: float) -> Offer:
        """The best count, by branch and bound on ranges of k."""
        z, fee = x * x, self._fee
        best, offer = inf, (0.0, 0.0, 0)
        ranges: list[tuple[float, float]] = [(self._fewest, self._most)]
        while ranges:
            low, high = ranges.pop()
            rest, gain = self._under(low, high)
            k = lowest_point(z * gain, fee, low, high, True)
            if (cost := fee * k + z * (stock := self._stock(k))) < best:
                best, offer = cost, (fee * k, stock, int(k))
            low, high = stretch_below(z * gain, fee, best * KEEP - z * rest, low, high, True)
            if high - low >= _SCANNED:
                self._effort.left -= _SCANNED
                if self._effort.left > 0:
                    middle = (low + high) // 2
                    halves = [(low, middle), (middle + 1, high)]
                    ranges += halves if k > middle else halves[::-1]
                continue
            while low <= high:
                if low != k and (cost := fee * low + z * (stock := self._stock(low))) < best:
                    best, offer = cost, (fee * low, stock, int(low))
                low += 1
        return offer

    def floor(self, choice: int | None = None) -> Floor:
        """The cost if the ripple were always at its lowest. Counts only grow with the lot."""
        fewest = choice or self._fewest
        rest, gain = self._under(fewest, inf)
        if gain > 0:
            return 0.0, rest, 2 * sqrt(self._fee * gain)
        return self._fee * fewest, self.least_q, 0.0

    def assign(self, choice: int, base: int, counts: list[int]) -> None:
        """Write the chosen count into `counts`."""
        counts[self._position] = choice

    def _stock(self, k: float) -> float:
        n = self._dear_share * k // 1
        return late_loads(k, self._batch_stock, self._cheap, k - n - 1, self._dear, n)

    def _under(self, low: float, high: float) -> tuple[float, float]:
        """(rest, gain) such that f(k) >= rest + gain/k throughout a range."""
        n = self._dear_share * low // 1
        if self._dear_share * high < n + 1:
            # With one n, f is a parabola in 1/k, which lies above its tangent at the middle.
            bend, y = self._both * n * (n + 1), 2 / (low + high)
            return self._cheap - bend * y * y, self._batch_stock - self._cheap * (
                2 * n + 1
            ) + 2 * bend * y
        # f = u c + H r/k - u (H + pi) t (1 - t)/k^2, where t is the fraction that n drops.
        return self._flow_stock, self._batch_stock - min(self._flow_stock, self._both / (4 * low))


class Group(NamedTuple):
    """Stages that share one count, with their joint terms, and the parts that they supply."""

    positions: list[int]
    fee: float
    batch_stock: float  # their q with a single delivery
    most: float
    supplied: list["ConvexCount | Store"]


def multiples(most: float, base: int) -> float:
    """How many times `base` fits under a cap, which may be infinite."""
    return int(most) // base if most < inf else inf


class Store:
    """A store's count together with the counts of all that it supplies.

    It is a lot-sizing problem in small. With the later multiples fixed, the cost is a curve
    p/m + q m in the store's own multiple m, so `Envelope` finds that too.

    `gain` is above zero, unless `fewest` forbids the single delivery that would then be best.
    """

    def __init__(self, group: Group, gain: float, rest: float, effort: Effort, fewest: int) -> None:
        self._positions, self._fee, _, most, supplied = group
        self._gain, self._rest, self._effort, self._fewest = gain, rest, effort, fewest
        self._after = after = _Supplied(supplied)
        self.most: float = min(most, *(part.most for part in supplied))
        self.caps: set[int] = after.caps | ({int(most)} if most < inf else set())
        own_q = rest + min(gain / self.most, gain / fewest)
        self.least_p: float = (self._fee + after.fees) * fewest
        self.least_q: float = own_q + sum(part.least_q for part in supplied)
        self.size, self._floor = inf, (self._fee * fewest, own_q, after.lowest)
        if gain > 0 and after.caps:
            self._floor = 0.0, rest, 2 * sqrt(self._fee * gain) + after.lowest
        elif gain > 0:  # let the store's count be any real number, and keep the multiples whole
            best = Envelope(self._fee, gain, supplied, effort).lowest(0.0, inf, False)
            self.size, self._floor = best.x, (0.0, rest, best.bound)

    def offer(self, x: float, base: int = 1) -> Offer:
        """The best counts if the store's is a multiple of `base`."""
        after, fewest, most = self._after, self._fewest, multiples(self.most, base)
        view = _View(after, x, base)
        envelope = Envelope(x * x * self._gain / base, self._fee * base, [view], self._effort)
        first, last = after.same_caps(envelope.guess(fewest, most, True), base, fewest, most)
        best = envelope.lowest(first, last, True)
        if after.caps:
            low, high = envelope.window(best.cost, fewest, most, True)
            while low <= high and self._effort.left > 0:
                end = after.same_caps(low, base, fewest, most)[1]
                if end != last and (other := envelope.lowest(low, end, True)).cost < best.cost:
                    best = other
                low, high = envelope.window(best.cost, end + 1, most, True)
        multiple = int(best.x)
        p, q, choices = best.offers[0]
        k = multiple * base
        stock = self._rest + self._gain / k + p / (x * x * multiple)
        return self._fee * k + q * multiple, stock, (multiple, choices)

    def floor(self, choice: object = None) -> Floor:
        """A floor under the cost at every lot."""
        return self._floor

    def assign(self, choice: Any, base: int, counts: list[int]) -> None:
        """Write the chosen counts into `counts`."""
        multiple, choices = choice
        for position in self._positions:
            counts[position] = multiple * base
        for part, chosen in zip(self._after.parts, choices, strict=True):
            part.assign(chosen, multiple * base, counts)


class _Supplied:
    """The parts that one store supplies."""

    def __init__(self, parts: Sequence["ConvexCount | Store"]) -> None:
        self.parts = parts
        self.fees = sum(part.least_p for part in parts)
        self.lowest = sum(part.floor()[2] for part in parts)
        self.caps: set[int] = {int(part.most) for part in parts if part.most < inf}
        self.caps.update(*(part.caps for part in parts if isinstance(part, Store)))
        # Many multiples along a line of stores lead to one count, so answers are kept.
        self._known: dict[tuple[float, int], Offer] = {}

    def offer(self, x: float, k: int) -> Offer:
        """Their best counts at the lot x, if the store's count is k."""
        if (x, k) not in self._known:
            p, q, choices = zip(*[part.offer(x, k) for part in self.parts], strict=True)
            self._known[x, k] = sum(p), sum(q), choices
        return self._known[x, k]

    def same_caps(self, multiple: float, base: int, low: float, most: float) -> tuple[float, float]:
        """The range around a store's multiple in which the later multiples have the same caps."""
        for cap in self.caps:
            times = cap // base // multiple
            low, most = max(low, cap // base // (times + 1) + 1), min(most, cap // base // times)
        return low, most


class _View:
    """The supplied parts as one part of the search for a store's multiple, at a fixed lot."""

    def __init__(self, supplied: _Supplied, lot: float, base: int) -> None:
        self._supplied, self._lot, self._base = supplied, lot, base
        self.least_p, self.least_q = 0.0, supplied.fees * base

    def offer(self, x: float) -> Offer:
        p, q, choices = self._supplied.offer(self._lot, self._base * int(x))
        return self._lot * self._lot * q * x, p / x, choices

    def floor(self, choice: object = None) -> Floor:
        return 0.0, 0.0, self._lot * self._supplied.lowest


def too_deep(shape: Layout, terms: Sequence[Terms[float]]) -> bool:
    """Whether more than `MOST_NESTED` stores could remain after merging."""
    if len(terms) <= MOST_NESTED:
        return False
    from_the_end = (terms[j].holding for j in reversed(tied_stores(shape)))
    return len(set(accumulate(from_the_end, min))) > MOST_NESTED


def merge_stores(
    terms: Sequence[Terms[float]],
    stores: range,
    scales: tuple[float, float],
    per_load: float,
    base: int,
    effort: Effort,
) -> Group:
    """The first store's group, found by working back from the outlets, in multiples of `base`.

    A stage gains from more deliveries only if it holds goods more dearly than the store that
    supplies it. Otherwise it takes that store's count, which also leaves the most choice to the
    stages after it, and the two act as one.
    """
    (to_p, to_q), last = scales, terms[stores[-1]]
    positions: list[int] = []
    fee, holding, most = 0.0, 0.0, inf
    supplied: list[ConvexCount | Store] = []
    for j in range(len(terms) - 1, stores.start - 1, -1):
        own = terms[j]
        paid, cap = (own.shipment + per_load) * to_p, multiples(own.most, base)
        if j not in stores:
            cost = own.holding * own.prompt
            holding += own.share * min(cost, last.holding)
            if cost > last.holding:
                supplied.append(
                    ConvexCount([j], paid, own.share * (cost - last.holding) * to_q, 0.0, cap)
                )
                continue
        elif j < stores[-1] and holding > own.holding:
            group = Group(positions, fee, holding * to_q, most, supplied)
            supplied = [store_part(group, (holding - own.holding) * to_q, 0.0, effort)]
            positions, fee, holding, most = [], 0.0, own.holding, inf
        positions.append(j)
        fee, most = fee + paid, min(most, cap)
    return Group(positions, fee, holding * to_q, most, supplied)


def store_part(
    group: Group, gain: float, rest: float, effort: Effort, fewest: int = 1
) -> ConvexCount | Store:
    """The part for a group whose own stock costs rest + gain/k."""
    if group.supplied:
        return Store(group, gain, rest, effort, fewest)
    return ConvexCount(group.positions, group.fee, gain, rest, group.most, fewest)


class Assembly:
    """The parts of one chain. Counts that no lot could change are settled at once.

    Args:
        shape: The chain's layout.
        terms: Its stages.
        scales: What turns S into p, and W into q.
        per_load: A price added to every load.
        fewest: The least count of each stage. It binds a stage that a store supplies only if
            that store's count, and that of every store before it, has one possible value.
        effort: The steps that all searches share.
    """

    __slots__ = ("_bases", "_counts", "_effort", "feasible", "p", "parts", "q")

    def __init__(
        self,
        shape: Layout,
        terms: Sequence[Terms[float]],
        scales: tuple[float, float],
        per_load: float,
        fewest: Sequence[float],
        effort: Effort,
    ) -> None:
        to_p, to_q = scales
        setup, stock, links = split(shape, terms, per_load, min)
        self.p, self.q, self._effort = setup * to_p, stock * to_q, effort
        self.parts: list[ConvexCount | LateLoads | Store] = []
        self._counts = [int(counted) for counted in shape.counted]
        self._bases: list[int] = []  # each part chooses a multiple of its base
        for j, fee, batch_stock, flow_stock, most, to_customers in links:
            own, least = terms[j], int(fewest[j])
            fee, batch_stock, flow_stock = fee * to_p, batch_stock * to_q, flow_stock * to_q
            if to_customers and own.late and flow_stock and (batch_stock > flow_stock or least > 1):
                sides = own.idle * own.holding * to_q, own.idle * own.shortage * to_q
                self.parts.append(LateLoads(j, fee, batch_stock, sides, (least, most), effort))
                self._bases.append(1)
            else:
                self._add(Group([j], fee, batch_stock, most, []), flow_stock, least, 1)
        self.feasible = True
        if tied_stores(shape):
            self.feasible = self._add_stores(shape, terms, scales, per_load, fewest)

    def counts(self, offers: Sequence[Offer]) -> list[int]:
        """Every stage's count, or 0 if it has none, given the offer taken from each part."""
        for part, base, offer in zip(self.parts, self._bases, offers, strict=True):
            part.assign(offer[2], base, self._counts)
        return self._counts

    def _add(self, group: Group, flow_stock: float, least: int, base: int) -> None:
        """Add a group whose count is a multiple of `base`, and at least `least` times it."""
        positions, fee, batch_stock, most, supplied = group
        gain = batch_stock - flow_stock
        free_up_to_a_cap = not fee and not supplied and most < inf
        depends_on_lot = gain > 0 and not free_up_to_a_cap
        if depends_on_lot or (supplied and least > 1):
            supplied = [store_part(group, gain, flow_stock, self._effort, least)]
        else:
            m = int(most) if gain > 0 else least
            self.p += fee * m
            self.q += stock_at(batch_stock, flow_stock, m)
            for position in positions:
                self._counts[position] = m * base
        self.parts += supplied
        self._bases += [base] * len(supplied)

    def _add_stores(
        self,
        shape: Layout,
        terms: Sequence[Terms[float]],
        scales: tuple[float, float],
        per_load: float,
        fewest: Sequence[float],
    ) -> bool:
        """Add the stores and outlets, and say whether any counts fit their bounds."""
        # What the next stage's supplier adds: its fee, its stock with one load and with endless
        # loads, and its cap. With no producer, the lot is one order.
        fee, batch_stock, flow_stock, cap, base = 0.0, 0.0, 0.0, 1.0, 1
        stores = tied_stores(shape)
        if stores.start:
            maker = terms[stores.start - 1]
            fee, cap = maker.shipment, maker.most
            batch_stock, flow_stock = mean_stock(shape, terms, stores.start - 1)
            batch_stock, flow_stock = maker.holding * batch_stock, maker.holding * flow_stock
        for j in range(stores.start, len(terms)):
            own, to_p, to_q = terms[j], scales[0] * base, scales[1] / base
            later = terms[j:] if j in stores else [own]
            most = multiples(min(cap, *(stage.most for stage in later)), base)
            if (least := ceil(fewest[j] / base)) > most:
                return False
            paid = (fee + own.shipment + per_load) * to_p
            if j not in stores:
                held = own.share * own.holding * own.prompt * to_q
                outlet = Group([j], paid, held, most, [])
                self._add(outlet, own.share * flow_stock * to_q, least, base)
            elif least == most:
                pinned = Group([j], paid, batch_stock * to_q, most, [])
                self._add(pinned, flow_stock * to_q, least, base)
                base *= least
                fee, batch_stock, flow_stock, cap = 0.0, 0.0, own.holding, inf
            else:
                remaining = range(j, stores.stop)
                group = merge_stores(terms, remaining, (to_p, to_q), per_load, base, self._effort)
                group = group._replace(
                    fee=group.fee + fee * to_p,
                    batch_stock=group.batch_stock + batch_stock * to_q,
                    most=most,
                )
                self._add(group, flow_stock * to_q, least, base)
                break
        return True
