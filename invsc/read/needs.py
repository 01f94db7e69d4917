"""Which inputs a long or a wide table may have, and which it needs."""

from collections.abc import Set

from invsc.model.inputs import INPUTS, Input, input_names
from invsc.model.symbols import STAGE_SYMBOLS, TABLE2_SYMBOLS

IGNORE = "ignore"  # what --column maps a header to, to leave it out
NAMES = input_names("name")
HOLDING = ("holding_cost", "holding_rate")
LOT_COSTS = ("shipment_cost", "order_cost", "setup_cost")
SHARES = ("holding_rate", "demand_share", "service_level")
# What a header that speaks of an order means where it is about the lot, not one stage's shipment.
LOT_OF_ORDER = {
    "min_shipment_size": "min_lot",
    "max_shipment_size": "max_lot",
    "current_order": "current_lot",
}
# Each of these means something only beside another input, and is otherwise the user's own column.
ONLY_BESIDE = {"quantity_per_unit": "stage", "supplier": "joint_order_cost"}
SYMBOLS = tuple(symbol for symbol in TABLE2_SYMBOLS if symbol != "D")
WIDE = ("product", *(name for name, each in INPUTS.items() if each.level == "product"), *SYMBOLS)
PARAMETERS = (*INPUTS, *SYMBOLS)
# The inputs of the paper's problem. They alone decide where a table is, and which way round.
BASIC = frozenset({*input_names("name", "common"), "order_cost", *SYMBOLS})

_FIELDS = {symbol: name for stage in STAGE_SYMBOLS.values() for name, symbol in stage.items()}


def input_of(name: str) -> Input | None:
    """The input that a name stands for, in either kind of table: holding_cost for H_r."""
    return INPUTS.get(_FIELDS.get(name, name))


def is_wide(found: Set[str]) -> bool:
    """Whether these names are mainly the symbols of the paper's Table 2."""
    return len(found & {*SYMBOLS}) > len(found & BASIC - {*WIDE})


def missing_from(found: Set[str]) -> list[str]:
    """The inputs that a table with these still needs."""
    if is_wide(found):
        return [name for name in ("demand", *SYMBOLS) if name not in found]
    holding = "unit_value" if "holding_rate" in found else "holding_cost"
    needs = {"demand": {"demand"}, holding: {holding, "holding_cost"}, "order_cost": {*LOT_COSTS}}
    needs["order_cost"].add("joint_order_cost")  # beside which a line may cost nothing
    return [name for name, any_of in needs.items() if not found & any_of]


def gap_fillers(found: Set[str]) -> set[str]:
    """The inputs that would each fill a gap among those `found`."""
    others = {"holding_cost": HOLDING, "order_cost": LOT_COSTS}
    gaps = missing_from(found - {"joint_order_cost"})  # a line's own cost is taken if there is one
    return {name for missing in gaps for name in others.get(missing, [missing])}
