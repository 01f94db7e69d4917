"""The one table of inputs. It drives validation, the arrays, the reader, the help and the manual.

A new input is a row here. If a cost model uses it, it is also a field of `Chain` or `Stage`.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from invsc.model.errors import Domain

#: Whether an input is text, a number for a whole product, or a number for each stage.
Level = Literal["name", "product", "stage"]
#: What an input is for.
#:
#: - "name" and "common" serve every cost model.
#: - A "rule" changes the plan, and "timing" its schedule, in the models that take it.
#: - A "spelling" is another way for a file to give a common input.
#: - "advice" is no part of a `Chain`, and passes from the reader to the planning by name.
Use = Literal["name", "common", "rule", "timing", "spelling", "advice"]


class Dimension(NamedTuple):
    """What a number counts: in words, and as powers of money, of goods and of the period."""

    words: str
    money: int = 0
    goods: int = 0
    time: float = 0


_TEXT = Dimension("text")
_UNITS = Dimension("units", goods=1)
_PERIODS = Dimension("periods", time=1)
_FLOW = Dimension("units per period", goods=1, time=-1)
_STOCK_COST = Dimension("money per unit per period", money=1, goods=-1, time=-1)


@dataclass(frozen=True, slots=True)
class Input:
    """One input.

    Attributes:
        name: As Python, `--column` and `--set` spell it.
        level: What it belongs to.
        use: What it is for.
        unit: What its numbers count.
        meaning: What it is, for the help and the manual.
        if_empty: What an empty cell means.
        domain: Which numbers it may be.
        required: Whether a chain always has a number for it, and never None.
        default: The number that stands for it if it is left out.
    """

    name: str
    level: Level
    use: Use
    unit: Dimension
    meaning: str
    if_empty: str
    domain: Domain = "amount"
    required: bool = False
    default: float | None = None


_TABLE = (
    Input(
        "product",
        "name",
        "name",
        _TEXT,
        meaning="the product's name or code",
        if_empty="the product above, if there is a stage column",
    ),
    Input(
        "stage",
        "name",
        "name",
        _TEXT,
        meaning="the stage's name, unique within its product",
        if_empty="numbered",
    ),
    Input(
        "demand",
        "product",
        "common",
        _FLOW,
        meaning="what customers take; 0 gives an empty plan",
        if_empty="from another row of the product",
        required=True,
    ),
    Input(
        "holding_cost",
        "stage",
        "common",
        _STOCK_COST,
        meaning="the cost of keeping one unit",
        if_empty="holding_rate times unit_value",
        required=True,
    ),
    Input(
        "holding_rate",
        "stage",
        "spelling",
        Dimension("share of value per period", time=-1),
        meaning="the same as a share of value: 0.2 or 20%",
        if_empty="holding_cost is needed",
    ),
    Input(
        "order_cost",
        "stage",
        "spelling",
        Dimension("money per order", money=1),
        meaning="the shipment_cost, or the setup_cost of a producing stage that has none",
        if_empty="0",
    ),
    Input(
        "production_rate",
        "stage",
        "common",
        _FLOW,
        meaning="the speed of a run, at least demand",
        if_empty="the stage buys",
    ),
    Input(
        "setup_cost",
        "stage",
        "common",
        Dimension("money per lot", money=1),
        meaning="the cost of starting a run",
        if_empty="0",
        required=True,
        default=0.0,
    ),
    Input(
        "shipment_cost",
        "stage",
        "common",
        Dimension("money per shipment", money=1),
        meaning="the cost of one shipment, or one order",
        if_empty="a producing stage flows continuously",
        required=True,
        default=0.0,
    ),
    Input(
        "shortage_cost",
        "stage",
        "common",
        _STOCK_COST,
        meaning="the cost of keeping one unit on backorder; 0 makes shortages free",
        if_empty="no shortages",
    ),
    Input(
        "max_shipments",
        "stage",
        "common",
        Dimension("shipments per lot"),
        meaning="the most that are allowed",
        if_empty="no limit",
        domain="count",
    ),
    Input(
        "space",
        "product",
        "common",
        Dimension("space per unit", goods=-1),
        meaning="what a unit takes of a shared space limit",
        if_empty="refused under that limit",
    ),
    Input(
        "unit_value",
        "product",
        "common",
        Dimension("money per unit", money=1, goods=-1),
        meaning="for holding_rate, and a capital limit",
        if_empty="refused where it is needed",
    ),
    Input(
        "quantity_per_unit",
        "stage",
        "spelling",
        Dimension("units in one of the next producer's"),
        meaning="how much of this stage goes into the producer that it feeds",
        if_empty="1",
    ),
    Input(
        "joint_order_cost",
        "stage",
        "advice",
        Dimension("money per order", money=1),
        meaning="what an order costs whichever items it holds; order_cost is then for one line",
        if_empty="that of the supplier's other items, or none",
    ),
    Input(
        "supplier",
        "name",
        "advice",
        _TEXT,
        meaning="which items share an order, if there is a joint_order_cost",
        if_empty="the item is ordered alone",
    ),
    Input(
        "demand_share",
        "stage",
        "rule",
        Dimension("share of demand"),
        meaning="an outlet's part; the shares add up to 1",
        if_empty="the stage is not one of several outlets",
        domain="positive",
    ),
    Input(
        "lead_time",
        "stage",
        "timing",
        _PERIODS,
        meaning="from order to delivery, or in transit to this stage; or in days, weeks or months",
        if_empty="no reorder point",
    ),
    Input(
        "min_lot",
        "product",
        "rule",
        _UNITS,
        meaning="the smallest lot allowed",
        if_empty="no minimum",
    ),
    Input(
        "max_lot",
        "product",
        "rule",
        _UNITS,
        meaning="the largest lot allowed",
        if_empty="no maximum",
        domain="positive",
    ),
    Input(
        "pack_size",
        "product",
        "rule",
        _UNITS,
        meaning="the lot is a whole number of these",
        if_empty="any lot",
        domain="positive",
    ),
    Input(
        "min_shipment_size",
        "stage",
        "rule",
        _UNITS,
        meaning="the smallest order or shipment of this stage",
        if_empty="no minimum",
    ),
    Input(
        "max_shipment_size",
        "stage",
        "rule",
        _UNITS,
        meaning="the largest order or shipment of this stage",
        if_empty="no maximum",
        domain="positive",
    ),
    Input(
        "current_lot",
        "product",
        "advice",
        _UNITS,
        meaning="the lot in use today, to compare with",
        if_empty="no saving is shown",
    ),
    Input(
        "current_order",
        "stage",
        "advice",
        _UNITS,
        meaning="what this stage orders at a time today, to compare with",
        if_empty="no saving is shown",
    ),
    Input(
        "stated_lot",
        "product",
        "advice",
        _UNITS,
        meaning="the sheet's own EOQ, as a check on the plan",
        if_empty="no check",
    ),
    Input(
        "stated_reorder",
        "stage",
        "advice",
        _UNITS,
        meaning="the sheet's own reorder point, as a check",
        if_empty="no check",
    ),
    Input(
        "stated_orders",
        "stage",
        "advice",
        Dimension("orders per period", time=-1),
        meaning="the sheet's own number of orders, as a check",
        if_empty="no check",
    ),
    Input(
        "safety_stock",
        "stage",
        "advice",
        _UNITS,
        meaning="stock that this stage keeps against surprises",
        if_empty="from service_level, or none",
    ),
    Input(
        "service_level",
        "stage",
        "advice",
        Dimension("probability"),
        meaning="the chance of no stock-out in a cycle: 0.95 or 95%",
        if_empty="no safety stock is computed",
    ),
    Input(
        "demand_sd",
        "stage",
        "advice",
        # Independent periods add their variances, so a deviation grows with the root of time.
        Dimension("units in one period", goods=1, time=-0.5),
        meaning="the standard deviation of this stage's demand",
        if_empty="demand is certain",
    ),
    Input(
        "lead_time_sd",
        "stage",
        "advice",
        _PERIODS,
        meaning="the standard deviation of the lead time",
        if_empty="the lead time is certain",
    ),
    Input(
        "review_period",
        "stage",
        "advice",
        _PERIODS,
        meaning="the time between looks at the stock, written like a lead time",
        if_empty="the stock is watched all the time",
    ),
)
INPUTS = {entry.name: entry for entry in _TABLE}


def input_names(*uses: Use, level: Level | None = None) -> tuple[str, ...]:
    """The inputs with any of these uses, at one level or at all, in the order of the table."""
    return tuple(
        entry.name for entry in _TABLE if entry.use in uses and level in (None, entry.level)
    )


#: The numeric fields of `Chain`, and those of `Stage`.
CHAIN_INPUTS = input_names("common", "rule", "timing", level="product")
STAGE_INPUTS = input_names("common", "rule", "timing", level="stage")
LOT_RULES = input_names("rule", level="product")
SIZE_RULES = ("min_shipment_size", "max_shipment_size")
