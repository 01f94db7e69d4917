"""A supply chain: one demand rate and the stages that a lot passes through, in order.

Every rate and every holding or shortage cost refers to the same period, such as a year.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, InitVar, dataclass

from invsc.model.errors import NUMBER_CHECKS, InputError, led_by, refusal
from invsc.model.inputs import CHAIN_INPUTS, INPUTS, LOT_RULES, STAGE_INPUTS, input_names

_STAGE_RULES = input_names("rule", level="stage")


@dataclass(frozen=True, slots=True)
class Stage:
    """One level of a chain. It produces if it has a `production_rate`, and buys otherwise.

    Attributes:
        name: What plans and messages call the stage.
        holding_cost: Cost of holding one unit for one period (H).
        production_rate: Units made per period while producing (P), at least the demand.
        setup_cost: Cost per lot (A_s).
        shipment_cost: Cost per shipment, or per order at a buying stage (A). A producing stage
            with none flows continuously, unless it has `max_shipments` or `min_shipment_size`.
        shortage_cost: Cost of one unit backordered for one period (pi). None forbids
            shortages; 0 makes them free.
        max_shipments: Most shipments per lot, or None for no limit.
        demand_share: The share of the demand that this outlet serves (s), where several stand
            side by side at the end of the chain.
        lead_time: Periods from an order to its delivery. At a store, an outlet or a producer
            after another, it is time in transit from the stage before. It moves the timetable,
            and changes no cost.
        min_shipment_size: The smallest shipment allowed, such as a supplier's minimum order. It
            binds what a buying stage receives, and what a producing stage sends.
        max_shipment_size: The largest shipment allowed, such as a truck's capacity.

    Example:
        >>> from invsc import Stage
        >>> Stage("supplier", shipment_cost=400, holding_cost=400).produces
        False
    """

    name: str
    _: KW_ONLY
    holding_cost: float
    production_rate: float | None = None
    setup_cost: float = 0.0
    shipment_cost: float = 0.0
    shortage_cost: float | None = None
    max_shipments: int | None = None
    demand_share: float | None = None
    lead_time: float | None = None
    min_shipment_size: float | None = None
    max_shipment_size: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise refusal(None, "name", f"is {self.name!r}", "Name each stage with text")
        _check_numbers(self, STAGE_INPUTS, self.name)

    @property
    def produces(self) -> bool:
        """Whether the stage makes the product rather than buys it."""
        return self.production_rate is not None

    @property
    def flows(self) -> bool:
        """Whether the stage passes its output on continuously rather than in shipments."""
        in_shipments = self.shipment_cost or self.max_shipments or self.min_shipment_size
        return self.produces and not in_shipments


@dataclass(frozen=True, slots=True)
class Chain:
    """One product's demand and the stages that supply it, from raw material to customer.

    The `paper` and `textbook` models know no lot rules, shipment sizes or demand shares. They
    leave them out with a warning, so that one file can serve every model.

    Attributes:
        demand: Units demanded per period (D). Zero gives an empty plan at no cost.
        stages: The stages in the order that goods move.
        name: The product's name.
        space: Space taken per unit of lot size, for a shared space limit.
        unit_value: Capital tied up per unit of lot size, for a shared capital limit.
        min_lot: The smallest lot allowed.
        max_lot: The largest lot allowed.
        pack_size: The lot must be a whole multiple of this.

    `from_file` and `unreadable` have no effect. They are accepted for programs written for 1.1.

    Example:
        >>> from invsc import Chain, Stage
        >>> chain = Chain(1300, [Stage("shop", shipment_cost=8, holding_cost=0.225)])
        >>> len(chain.stages)
        1
    """

    demand: float
    stages: Sequence[Stage]
    _: KW_ONLY
    name: str = ""
    space: float | None = None
    unit_value: float | None = None
    min_lot: float | None = None
    max_lot: float | None = None
    pack_size: float | None = None
    from_file: InitVar[bool] = False
    unreadable: InitVar[str] = ""

    def __post_init__(self, from_file: bool, unreadable: str) -> None:
        _check_numbers(self, CHAIN_INPUTS, None)
        if not isinstance(self.name, str):
            raise refusal(None, "name", f"is {self.name!r}", "Name the product with text")
        try:
            stages = tuple(self.stages)
        except TypeError:
            stages = ()
        if not stages or not all(isinstance(stage, Stage) for stage in stages):
            raise refusal(None, "stages", f"is {self.stages!r}", "Give a list of one Stage or more")
        object.__setattr__(self, "stages", stages)
        for stage in stages:
            if stage.production_rate is not None and stage.production_rate < self.demand:
                raise refusal(
                    stage.name,
                    "production_rate",
                    f"is {stage.production_rate:.12g}, below the demand of {self.demand:.12g}",
                    "Give a rate of at least the demand, for the same period",
                )


def _check_numbers(owner: Stage | Chain, names: Sequence[str], stage: str | None) -> None:
    """Refuse a number outside its domain, and store the others as plain floats or ints."""
    for name in names:
        value, entry = getattr(owner, name), INPUTS[name]
        if value is not None or entry.required:
            object.__setattr__(owner, name, NUMBER_CHECKS[entry.domain](value, name, stage))


def given_rules(chain: Chain) -> list[str]:
    """The names of the rules that the chain or any of its stages sets."""
    given = [rule for rule in LOT_RULES if getattr(chain, rule) is not None]
    for rule in _STAGE_RULES:
        if any(getattr(stage, rule) is not None for stage in chain.stages):
            given.append(rule)
    return given


def check_chain(value: object) -> None:
    """Refuse anything but one `Chain`."""
    if not isinstance(value, Chain):
        cure = "Give one Chain; solve_products takes a list and solve_table a DataFrame"
        raise refusal(None, "chain", f"is a {type(value).__name__}", cure)


def named(chain: Chain, error: InputError) -> InputError:
    """The same error, led by the product's name if it has one."""
    return led_by(f"product {chain.name!r}: " if chain.name else "", error)


def free_orders(stage: Stage) -> InputError:
    """The error for a buying stage that gains from every further order, and pays for none."""
    problem = "is 0, so this buying stage would order infinitely often"
    cure = "Give the cost of one order, or a production_rate if the stage produces"
    return refusal(stage.name, "shipment_cost", problem, cure)


def idle_share(chain: Chain, stage: Stage) -> float:
    """The share of a cycle in which a producing stage stands idle, u = 1 - D/P; 0 if it buys."""
    rate = stage.production_rate
    return (rate - chain.demand) / rate if rate else 0.0


def producers(chain: Chain) -> list[int]:
    """Positions of the producing stages. In equation 14 the last caps the others' backorders."""
    return [position for position, stage in enumerate(chain.stages) if stage.produces]
