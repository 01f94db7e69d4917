"""What each stage that has a multiple pays, and the choices that are open to it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import floor, inf
from typing import NamedTuple

from invsc.model.chain import Chain, free_orders
from invsc.model.physical import (
    Layout,
    Terms,
    mean_stock,
)
from invsc.model.timetable import may_skip_cycles
from invsc.solvers.physical.integer_ratio.cost import stock_growth
from invsc.solvers.physical.parts import (
    split,
)


class Rates(NamedTuple):
    """A stage's costs, scaled for the search, and the choices that are open to it.

    With k loads and a multiple of 1 its curve has p = setup + fee k and q = rest + gain/k. Each
    further cycle adds `growth` to q. `cap` is its max_shipments. k runs from `fewest` to `most`,
    and the multiple from `shortest` to `longest`.
    """

    setup: float
    fee: float
    rest: float
    gain: float
    growth: float
    cap: float
    fewest: float
    most: float
    shortest: float
    longest: float

    @property
    def has_count(self) -> bool:
        """Whether any number of loads is open to it."""
        return self.fewest <= self.most

    @property
    def has_multiple(self) -> bool:
        """Whether any multiple is open to it."""
        return self.shortest <= self.longest


@dataclass(slots=True)
class Decided:
    """Each stage's loads for one lot of the stage that it feeds, and its multiple."""

    counts: list[int]
    multiples: list[int]


def stage_rates(
    chain: Chain, shape: Layout, terms: Sequence[Terms[float]], scales: tuple[float, float]
) -> dict[int, Rates]:
    """The rates of each stage that has a multiple, by position."""
    to_p, to_q = scales
    _, _, chain_links = split(shape, terms, 0.0, min)
    links = {link.position: link for link in chain_links}
    rates = {}
    for j, own in enumerate(terms):
        if not may_skip_cycles(shape, j):
            continue
        # The stock with one load a lot, and with endlessly many.
        if j in links:
            one, endless = links[j].batch_stock, links[j].flow_stock
        else:  # continuous flow
            one = endless = own.holding * mean_stock(shape, terms, j)[1]
        if one > endless and not (own.shipment or own.smallest) and own.most == inf:
            raise free_orders(chain.stages[j])
        rates[j] = Rates(
            setup=own.setup * to_p,
            fee=own.shipment * to_p,
            rest=endless * to_q,
            gain=(one - endless) * to_q,
            growth=stock_growth(shape, own, j) * to_q,
            cap=own.most,
            fewest=1,
            most=own.most,
            shortest=1,
            longest=own.most if shape.roles[j] == "producer" else inf,
        )
    return rates


def has_choices(shape: Layout, rates: dict[int, Rates]) -> bool:
    """Whether every stage has a choice left, and some outlet can be served in every cycle."""
    for j, own in rates.items():
        needed = all if shape.roles[j] == "producer" else any  # a buyer chooses one of the two
        if not needed((own.has_count, own.has_multiple)):
            return False
    return not shape.lot_is_one_order or any(own.has_count for own in rates.values())


def times_fitting(room: float, size: float) -> float:
    """How many whole times `size` fits into `room`. Either may be infinite, and `size` 0."""
    return floor(room / size) if room < inf and size else inf
