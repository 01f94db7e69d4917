"""Ask about what is left out but may be an input, or may change what an input means."""

import numpy as np

from invsc.model.inputs import INPUTS
from invsc.read import needs
from invsc.read.cells import listing, quoted
from invsc.read.draft import Draft
from invsc.read.findings import refused
from invsc.read.grid import Column
from invsc.read.holding import rough_lots
from invsc.read.needs import HOLDING, LOT_COSTS, LOT_OF_ORDER, missing_from
from invsc.read.repeats import holds_dates
from invsc.read.units import measure_kind
from invsc.read.vocabulary import TEXTS, ideas_in, is_named, is_share, mentions, nearly


def question_headers(draft: Draft) -> None:
    """Before any value is read, ask about the unknown headers, and then for what is missing."""
    if missing_from(draft.used.keys()) and "product" not in draft.used:
        for column in draft.grid.about("date"):
            if (
                column.in_table and len({*column.sample}) > 1 and holds_dates(column)
            ):  # so no flag would cure it
                raise refused(draft.findings.source, "by-period", draft.grid.place(0, column))
    guesses = {column: name for column in draft.unknown if (name := _guess(draft, column))}
    for column, name in guesses.items():
        _ask(draft, column, name, proven=name not in INPUTS or INPUTS[name].use != "rule")
    if missing := missing_from(draft.used.keys() | guesses.values()):
        _refuse_lack(draft, missing)
    for column in draft.unused:
        if not column.mapped:
            _doubt_omission(draft, column)
    if holding := draft.first_used(HOLDING):
        _doubt_holding(draft, holding)
    _doubt_second_set(draft)


def _guess(draft: Draft, column: Column) -> str:
    """The absent input that an unknown header may be meant for."""
    used = draft.used
    present = {*used, *draft.request.unwanted, "" if "stage" in used else "demand_share"}
    for pair in (HOLDING, *LOT_OF_ORDER.items()):
        if used.keys() & {*pair}:
            present.update(pair)
    layout = (*needs.WIDE, *LOT_OF_ORDER) if needs.is_wide(used.keys()) else INPUTS
    name = nearly(column.header, {*layout} - present)
    if name in LOT_COSTS and column.unit.periods and draft.first_used(LOT_COSTS):
        return ""  # a total
    if "stage" in used and not TEXTS["of_lot"].search(column.header):
        return {lot: order for order, lot in LOT_OF_ORDER.items()}.get(name, name)
    return LOT_OF_ORDER.get(name, name)


def _ask(draft: Draft, column: Column, name: str, proven: bool = False) -> None:
    """Ask whether an unknown header is an input. A flag is offered only if its unit fits."""
    entry, unit = needs.input_of(name) or column.input, column.unit
    of_demand = [each.unit.measure for each in draft.grid.named("demand")]
    signs_of_other_unit = (
        unit.scale or unit.unclear,
        measure_kind(unit.measure) not in ("", "count") and unit.measure not in of_demand,
        entry.unit.goods > 0 and (unit.currency or mentions(column.header, "money")),
        name in ("holding_cost", *LOT_COSTS) and draft.grid.about("lot"),  # so it may be a total
        name in LOT_COSTS and unit.periods,
    )
    if entry.use in ("timing", "advice"):  # the plan is the same without it
        draft.say("offer", column, name=name, meaning=f"the {name}")
    elif name in HOLDING and mentions(column.header, "echelon"):
        draft.say("echelon", column, proven=True)
    else:
        code = "near-miss-unit" if any(signs_of_other_unit) else "near-miss"
        draft.say(code, column, proven=proven, name=name, unit=entry.unit.words)


def _refuse_lack(draft: Draft, missing: list[str]) -> None:
    if "unit_value" in missing and draft.grid.discounts():
        draft.findings.conclude("missing-price", draft.used.get("holding_rate"))
    holding = "holding_rate=N%" if draft.grid.named("unit_value") else "holding_cost=N"
    values = {"holding_cost": f'"{holding} per year"', "order_cost": "order_cost=N"}
    flags = " ".join(f"--set {values[name]}" for name in missing if name in values)
    draft.say(
        "missing-input",
        missing=", ".join(missing).replace("holding_cost", "holding_cost or holding_rate"),
        found=listing([f"{name} in {each.place}" for name, each in draft.used.items()]) or "none",
        unused=listing([str(each) for each in draft.unused if each.header]) or "none",
        flags=flags and f", give one value for all rows with {flags}",
    )


def _doubt_omission(draft: Draft, column: Column) -> None:
    """Doubt a table if this column would change what the rest means."""
    used, header, is_unknown = draft.used, column.header, column.in_table and not column.name
    least = draft.first_used(("min_lot", "min_shipment_size"))
    is_speed = is_named(header, "speed") or ideas_in(header) >= {"production", "period"}
    if is_unknown and is_speed and "setup_cost" in used and "production_rate" not in used:
        _ask(draft, column, "production_rate")
    elif is_unknown and "stage" in used and "demand_share" not in used and _are_shares(column):
        _ask(draft, column, "demand_share")
    elif column.topic == "ceiling" and least and is_named(least.header, "stock_level"):
        draft.say("maybe-stock-levels", least, other=column)
    elif mentions(header, "price_unit") and "holding_rate" in used and (column.rough > 1).any():
        draft.say("maybe-scaled", text=quoted(header))


def _doubt_holding(draft: Draft, holding: Column) -> None:
    """It may be only a part: what one stage adds, or the interest beside an unused insurance."""
    if "stage" in draft.used and mentions(holding.header, "echelon"):
        draft.say("echelon", holding)
    unmapped = (each for each in (holding, *draft.unused) if not each.mapped)
    parts = [each for each in unmapped if mentions(each.header, "part_of_rate")]
    for other in parts[1:]:
        if holding in parts and (other.name or is_share(f"{other.label} {other.sample}")):
            draft.say("maybe-holding-parts", holding, other=other)


def _are_shares(column: Column) -> bool:
    """Whether a column's first few parts add up to 1, or to 100%."""
    whole = 100 if is_share(f"{column.label} {column.sample}") else 1
    parts = column.rough
    sums = parts[(parts > 0) & (parts != 1) & (parts != whole)].cumsum()[1:]
    return any(np.isclose(sums, one, rtol=0.011).any() for one in (1, whole))


def _doubt_second_set(draft: Draft) -> None:
    spare = {each.name: each for each in draft.unused if each.origin == "near" and not each.sheet}
    taken = [column.sample for column in draft.used.values()]
    differs = any(spare[name].sample not in taken for name in spare.keys() & {"demand", *LOT_COSTS})
    if "demand" in spare and differs and not missing_from(spare.keys()):
        draft.say("two-tables", where=spare["demand"].place, first=draft.grid.extent)


def question_ceilings(draft: Draft) -> None:
    """A "Maximum quantity" may cap an order or the stock. It is a question where it would bind."""
    name = "max_shipment_size" if "stage" in draft.used else "max_lot"
    for column in draft.grid.about("ceiling")[:1]:
        if name not in (*draft.used, *draft.request.unwanted) and column.origin != "far":
            binds = (column.numbers > 0) & (column.numbers < rough_lots(draft))
            draft.blame_all(binds, "near-miss", column, name=name, unit="units")
