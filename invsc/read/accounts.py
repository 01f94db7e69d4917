"""Account for all that is not used: ask about what may be an input, and list the rest."""

import numpy as np

from invsc.model.inputs import INPUTS
from invsc.read import needs
from invsc.read.cells import Sheet, filled, letter, listing, quoted, text_of
from invsc.read.draft import Draft
from invsc.read.findings import refused
from invsc.read.grid import Column
from invsc.read.needs import HOLDING, LOT_COSTS, LOT_OF_ORDER, missing_from
from invsc.read.numerals import is_number, split_unit
from invsc.read.rows import holds_dates
from invsc.read.units import measure_kind
from invsc.read.vocabulary import (
    TEXTS,
    ideas_in,
    is_named,
    is_share,
    mentions,
    name_in,
    named_beside,
    nearly,
    topic_of,
)

_COSTS = ("holding_cost", *LOT_COSTS)
_OFFERS = {
    "case": ("pack_size", "what each lot must be a multiple of"),
    "lot": ("current_order", "what you order today, and you want the saving"),
}


def question_unused(draft: Draft) -> None:
    """Before any value is read, raise what is missing, and what the unused columns put in doubt."""
    guesses = {column: name for column in draft.unknown if (name := _guess(draft, column))}
    if missing_from(draft.used.keys()):
        _refuse_other_tables(draft, guesses)
    for column, name in guesses.items():
        _ask(draft, column, name)
    if missing := missing_from(draft.used.keys() | guesses.values()):
        _refuse_lack(draft, missing)
    for column in draft.unknown:
        _doubt_omission(draft, column)
    _doubt_parts_of_holding(draft)
    _doubt_second_set(draft)


def _guess(draft: Draft, column: Column) -> str:
    """The absent input that an unknown header may be meant for."""
    used = draft.used
    present = {
        *used,
        *needs.ONLY_BESIDE,
        *draft.request.unwanted,
        "stated_reorder",
        "stated_orders",
    }
    for pair in (HOLDING, *LOT_OF_ORDER.items()):
        if used.keys() & {*pair}:
            present.update(pair)
    if "stage" not in used:
        present.add("demand_share")
    layout = (*needs.WIDE, *LOT_OF_ORDER) if needs.is_wide(used.keys()) else INPUTS
    name = nearly(column.header, {*layout} - present)
    if name in LOT_COSTS and column.unit.periods and draft.first_used(LOT_COSTS):
        return ""  # a total
    if "stage" in used and not TEXTS["of_lot"].search(column.header):
        return {lot: order for order, lot in LOT_OF_ORDER.items()}.get(name, name)
    return LOT_OF_ORDER.get(name, name)


def _ask(draft: Draft, column: Column, name: str) -> None:
    """Ask whether an unknown header is an input. A flag is offered only if its unit fits."""
    entry, unit = needs.input_of(name) or column.input, column.unit
    signs_of_other_unit = (
        unit.scale or unit.unclear,
        measure_kind(unit.measure) not in ("", "count"),
        entry.unit.goods > 0 and (unit.currency or mentions(column.header, "money")),
        name in _COSTS and any(lot.in_table for lot in draft.grid.about("lot")),  # so a total
        name in LOT_COSTS and unit.periods,
    )
    code = "maybe-input" if entry.use == "rule" else "near-miss"
    if entry.use in ("timing", "advice"):  # the plan is the same without it
        code = "offer"
    elif name in HOLDING and mentions(column.header, "echelon"):
        code = "near-miss-echelon"
    elif any(signs_of_other_unit):
        if name in ("unit_value", "space") and "holding_cost" in draft.used:
            return  # only a shared limit would use it, and would then ask for it
        code += "-unit"
    draft.findings.add(code, column, name=name, unit=entry.unit.words, meaning=f"the {name}")


def _refuse_other_tables(draft: Draft, guesses: dict[Column, str]) -> None:
    """Some tables lack inputs because they are about something else. No flag would cure them."""
    inputs = guesses | {c: c.name for c in draft.grid.columns if c.in_table and c.name}
    costs = [column.rough_values for column, name in inputs.items() if name in _COSTS]
    for column in draft.unknown:
        has_periods = column.topic == "date" and len({*column.sample}) > 1 and holds_dates(column)
        if has_periods and "product" not in draft.used:
            raise refused(draft.findings.source, "by-period", draft.grid.place(0, column))
        is_total = column.topic == "total" and len(costs) > 1
        if is_total and np.allclose(column.rough_values, sum(costs), rtol=1e-3):
            raise refused(draft.findings.source, "results", other=column)


def _refuse_lack(draft: Draft, missing: list[str]) -> None:
    named = {column.name for column in draft.grid.columns}
    if "unit_value" in missing and _discounts(draft):
        draft.findings.add("missing-price", draft.used.get("holding_rate"))
        return
    holding = '"holding_rate=N% per year"' if "unit_value" in named else '"holding_cost=N per year"'
    shared = [name for name in missing if name not in ("demand", "unit_value")][:2]
    flags = [f"--set {holding if name == 'holding_cost' else f'{name}=N'}" for name in shared]
    draft.findings.add(
        "missing-input",
        missing=", ".join(missing).replace("holding_cost", "holding_cost or holding_rate"),
        found=listing([f"{name} in {each.place}" for name, each in draft.used.items()]) or "none",
        unused=listing([str(each) for each in draft.unused if each.header]) or "none",
        flags=f", give one value for all rows with {' '.join(flags)}" if flags else "",
    )


def _doubt_omission(draft: Draft, column: Column) -> None:
    """Doubt a table if this unused column would change what the rest means."""
    used, least = draft.used, draft.first_used(("min_lot", "min_shipment_size"))
    is_timed_output = ideas_in(column.header) >= {"production", "period"}
    is_speed = is_timed_output or is_named(column.header, "speed")
    if is_speed and "setup_cost" in used and "production_rate" not in used:
        draft.findings.add("maybe-input", column, name="production_rate")
    elif column.topic == "ceiling" and least and is_named(least.header, "stock_level"):
        draft.findings.add("maybe-stock-levels", least, other=column)
    elif "stage" in used and "demand_share" not in used and _are_shares(column):
        draft.findings.add("maybe-input", column, name="demand_share")


def _doubt_parts_of_holding(draft: Draft) -> None:
    holding = draft.first_used(HOLDING)
    if holding and not holding.mapped and mentions(holding.header, "part_of_rate"):
        for column in draft.unused:
            is_cost = column.name or is_share(f"{column.label} {column.sample}")
            if is_cost and not column.mapped and mentions(column.header, "part_of_rate"):
                draft.findings.add("maybe-holding-parts", holding, other=column)


def _are_shares(column: Column) -> bool:
    """Whether a column's first few parts add up to 1, or to 100%."""
    whole = 100 if is_share(f"{column.label} {column.sample}") else 1
    parts = column.rough_values
    sums = parts[(parts > 0) & (parts != 1) & (parts != whole)].cumsum()[1:]
    return any(np.isclose(sums, one, rtol=0.011).any() for one in (1, whole))


def _doubt_second_set(draft: Draft) -> None:
    spare = {each.name: each for each in draft.unused if each.origin == "near" and not each.sheet}
    taken = [column.sample for column in draft.used.values()]
    differs = any(spare[name].sample not in taken for name in spare.keys() & {"demand", *LOT_COSTS})
    if "demand" in spare and differs and not missing_from(spare.keys()):
        where, first = spare["demand"].place, draft.grid.extent
        draft.findings.add("maybe-two-tables", where=where, first=first)


def _discounts(draft: Draft) -> list[str]:
    texts = dict.fromkeys([*(column.header for column in draft.unused), *draft.grid.texts_around()])
    return [quoted(text) for text in texts if topic_of(text) == "discount"]


def list_unused(draft: Draft, sheets: list[Sheet]) -> None:
    """Name every column, labelled value, row and sheet that plays no part in the chains."""
    unwanted, what = draft.request.unwanted, "Rows" if draft.grid.turned else "Columns"
    unread = [each for each in draft.unused if each.name in unwanted and each.origin != "far"]
    unused = [c for c in draft.unused if c not in unread and (c.name or c.origin != "far")]
    lists = {
        "unused-columns": _named_columns(unused),
        "unused-values": [f"{each} in {each.place}" for each in unused if not each.in_table],
        "unused-cells": _unlabelled(draft),
        "unused-sheets": _unused_sheets(draft, sheets),
        "other-model": [*map(str, unread)],
        "no-discounts": _discounts(draft),
        "no-effect": [*map(str, filter(_resembles_input, unused))],
    }
    for code, names in lists.items():
        if names:
            draft.findings.add(code, names=listing(names), what=what)
    for column in unused:
        _offer(draft, column)
        if not column.mapped and any(map(split_unit, column.sample)):
            _warn_of_lead_time(draft, column)
            _warn_of_spread(draft, column)
            _warn_of_line_cost(draft, column)
    _warn_of_lost_risks(draft)


def _warn_of_lost_risks(draft: Draft) -> None:
    """An input of the safety stock that is left out with a note makes that stock too low."""
    if "service_level" not in draft.used or "safety_stock" in draft.used:
        return
    explained = {each.column for each in draft.findings if each.code.startswith("deviation-")}
    for column in dict.fromkeys(
        each.column for each in draft.findings if each.kind != "assumption"
    ):
        is_risk = column and column.name in ("demand_sd", "lead_time_sd", "review_period")
        if column and is_risk and column.name not in draft.used and column not in explained:
            draft.findings.add("left-out", column)


def _is_spread(column: Column) -> bool:
    return bool(mentions(column.header, "deviation") or mentions(column.header, "spread"))


def _warn_of_lead_time(draft: Draft, column: Column) -> None:
    """A second lead time may be a part of the first, or come on top of it."""
    lead_time = draft.used.get("lead_time")
    is_time = column.name == "lead_time" or is_named(column.header, "other_lead_time")
    if is_time and not (lead_time or column.name) and "stage" in draft.used:
        meaning = "the time in transit to the stage on its own row"
        draft.findings.add("offer", column, name="lead_time", meaning=meaning)
    if not lead_time or "total" in ideas_in(lead_time.header):
        return
    other_ideas = ideas_in(column.header) & {
        "demand",
        "sales",
        "goods",
        "cost",
        "minimum",
        "maximum",
    }
    is_restated = name_in(column.header) == name_in(lead_time.header)  # in another unit
    if is_time and not (other_ideas or is_restated or _is_spread(column)):
        draft.findings.add("second-lead-time", column, other=lead_time)


def _warn_of_spread(draft: Draft, column: Column) -> None:
    """Beside a service level, an unknown measure of spread was probably meant for it."""
    used = draft.used
    if column.name or "service_level" not in used or "safety_stock" in used:
        return
    ideas = ideas_in(column.header)
    name = "lead_time_sd" if "lead" in ideas and "demand" not in ideas else "demand_sd"
    if name in used or ideas & {"cost", "price"} or not _is_spread(column):
        return
    is_other = mentions(column.header, "variance") or is_share(f"{column.label} {column.sample}")
    code = "unused-variance" if is_other else "unused-deviation"
    draft.findings.add(code, column, flags=column.flag(name))


def _warn_of_line_cost(draft: Draft, column: Column) -> None:
    """Beside a cost for each line, the cost of an order is probably one that items share."""
    order_cost = draft.used.get("order_cost")
    if not order_cost or order_cost.origin == "--set":
        return
    if draft.used.keys() & {"stage", "joint_order_cost"}:
        return
    if named_beside(column.header, ["joint_order_cost"]) == "order_cost":
        flags = order_cost.flag("joint_order_cost")
        draft.findings.add("line-cost", column, other=order_cost, flags=flags)


def _resembles_input(column: Column) -> bool:
    """Whether unknown numbers are worded like a rule, a cost or a flow of goods."""
    ideas = ideas_in(column.header)
    is_rule = ideas & {"minimum", "maximum"} and ideas & {"order", "lot", "quantity"}
    is_cost = ideas & {"cost", "hold", "short", "setup", "multiple", "production"}
    is_like = is_rule or is_cost or ideas >= {"goods", "period"}
    is_unknown = not column.name and column.topic in ("", "ceiling") and "total" not in ideas
    return bool(is_like and is_unknown and any(map(is_number, column.sample)))


def _named_columns(unused: list[Column]) -> list[str]:
    in_table = [c for c in unused if c.in_table and (c.header or c.sample or any(c.texts))]
    return [str(column) if column.header else column.place for column in in_table]


def _unused_sheets(draft: Draft, sheets: list[Sheet]) -> list[str]:
    serving = {draft.grid.sheet.name, *(column.sheet for column in draft.used.values())}
    others = (sheet for sheet in sheets if sheet.name not in serving)
    return [quoted(s.name) for s in others if any(any(map(is_number, row)) for _, row in s.head)]


def _unlabelled(draft: Draft) -> list[str]:
    """The first cell of each row around the table, unless it belongs to a labelled value."""
    columns = draft.grid.columns
    accounted = {each.beside for each in columns} | {c.header for c in columns if not c.in_table}
    places = {each.place for each in columns}
    firsts = []
    for line, cells in draft.grid.around:
        for cell in filled(cells)[:1]:
            place = f"{letter(cells.index(cell) + 1)}{line}"
            if text_of(cell).rstrip(":= ") not in accounted and f"cell {place}" not in places:
                firsts.append(f"{quoted(cell)} in {place}")
    return firsts


def _offer(draft: Draft, column: Column) -> None:
    """Say how an unused number could be put to use."""
    taken = {*draft.used, *draft.request.unwanted}
    if column.name or not any(map(is_number, column.sample)):
        return
    if mentions(column.header, "limit") and len(column.sample) == 1:
        draft.findings.add("offer-limit", column)
    elif column.topic == "safety" and not taken & {"safety_stock", "service_level"}:
        draft.findings.add("offer-safety", column)
    elif column.topic in _OFFERS and column.in_table and not mentions(column.header, "worked_out"):
        name, meaning = _OFFERS[column.topic]
        if not taken & {name, LOT_OF_ORDER.get(name)} and len(column.header) > 2:
            name = name if "stage" in taken else LOT_OF_ORDER.get(name, name)
            draft.findings.add("offer", column, name=name, meaning=meaning)
