"""Check each column's unit against its input's, and convert shares and measures."""

from typing import Any

import numpy as np

from invsc.read.cells import quoted, text_of
from invsc.read.draft import Draft
from invsc.read.findings import CATALOGUE
from invsc.read.grid import Column
from invsc.read.needs import LOT_COSTS, SHARES
from invsc.read.numerals import shows_money
from invsc.read.units import measure_kind, measure_ratio, parse_unit
from invsc.read.vocabulary import TEXTS, ideas_in, is_named, words

_LOWEST_SERVICE = 50  # per cent; a smaller number above 1 is rather a safety factor
_NO_BULK = ("", "count", "package", "unknown")


def check_units(draft: Draft) -> None:
    """Refuse a unit that cannot be the input's, and doubt one that may not be."""
    for column in draft.quantities:
        if code := _misfit(draft, column):
            _report(draft, code, column, per=column.unit.period or "unit")
        elif column.name == "demand" and not column.restated:
            if shows_money([column.label, *column.sample]):
                draft.say("maybe-money", column)
            elif ideas_in(column.label) & {"sales", "goods"} == {"sales"}:
                draft.say("sales", column)
    for text in filter(TEXTS["all_scaled"].search, draft.grid.texts_around(above=True)):
        draft.say("maybe-scaled", text=quoted(text))


def _misfit(draft: Draft, column: Column) -> str:
    name, powers, unit = column.input.name, column.input.unit, column.unit
    is_goods = measure_kind(unit.measure) != "unknown" or unit.measure[0].isdigit()
    if unit.percent and name not in SHARES:
        return "percentage"
    if unit.scale:
        return "scaled"
    if name in LOT_COSTS and (unit.periods or (unit.per_measure and is_goods)):
        return "not-per-order"
    if column.is_size and (unit.currency or unit.periods):
        return "not-units"
    matters = (powers.goods or powers.time < 0 or name in SHARES) and not _is_idle(draft, column)
    return "unclear-unit" if unit.unclear and matters else ""


def _report(draft: Draft, code: str, column: Column, **facts: Any) -> None:
    """An optional column whose unit is at fault is left out, as is advice that is in doubt."""
    is_lost = column.optional and (code in CATALOGUE["fault"] or column.input.use == "advice")
    (draft.leave_out if is_lost else draft.say)(code, column, **facts)


def _is_idle(draft: Draft, column: Column) -> bool:
    """Whether only a shared limit would use a column."""
    return column.name == "space" or (column.name == "unit_value" and "holding_cost" in draft.used)


def convert_amounts(draft: Draft) -> None:
    """Bring shares to fractions, and goods to the measure of the demand."""
    base = _base_measure(draft)
    for column in draft.quantities:
        if column.name in SHARES:
            _convert_share(draft, column)
        elif column.input.unit.goods:
            _convert_measure(draft, column, base)
        _empty_zeros(draft, column)
    for column in draft.unknown:
        if is_named(column.header, "of_units"):
            _doubt_counting(draft, column)


def _empty_zeros(draft: Draft, column: Column) -> None:
    """Stock systems write 0 for no rule, and a rate of 0 makes nothing, so the goods are bought."""
    is_zero = column.numbers == 0
    if column.name == "demand_share":
        draft.blame_all(is_zero, "zero-share", column)
    if column.name == "production_rate":
        column.numbers = np.where(is_zero & draft.in_demand(), np.nan, column.numbers)
    elif column.name == "demand_share" or (column.is_size and column.name != "safety_stock"):
        column.numbers = np.where(is_zero, np.nan, column.numbers)
    if column.name in ("shortage_cost", "production_rate") and np.isnan(column.numbers).all():
        draft.say("empty-column", column, meaning=column.input.if_empty)


def _convert_share(draft: Draft, column: Column) -> None:
    """Make a share a fraction, whether it is written 0.2, 20%, or 20 under a per cent heading."""
    numbers, is_signed = column.numbers, column.cell_units == "%"
    is_large = ~is_signed & (numbers > 1)
    is_small = ~is_signed & (numbers > 0) & ~is_large
    if column.name == "service_level":
        in_percent = is_signed | (numbers >= _LOWEST_SERVICE)
        unclear = (numbers == 0) | (numbers >= np.where(in_percent, 100, 1))
    elif TEXTS["sign"].search(column.label) or (column.restated and column.unit.percent):
        in_percent = is_signed | is_large.any()
        # A rate for a month is often below one per cent, and a rate for a year never is.
        is_yearly = column.unit.period in ("", "year")
        unclear = is_small & (column.name == "holding_rate" and is_large.any() == is_yearly)
    else:
        in_percent, unclear = is_signed, is_large
    draft.blame_all(unclear, "unclear-share", column, value=numbers[unclear.argmax()])
    if not column.optional:
        draft.findings.refuse_faults()
    lost = unclear if column.name == "service_level" else unclear.any()
    column.numbers = np.where(lost, np.nan, numbers / np.where(in_percent, 100, 1))
    for first in (is_large | is_small).nonzero()[0][:1]:
        column.conversions.append(f"{numbers[first]:g} is read as {100 * column.numbers[first]:g}%")


def _base_measure(draft: Draft) -> Column:
    """The demand; or, as its unit may be a kg, another column that says so."""
    demand = draft.used["demand"]
    if demand.unit.measure not in ("", "units"):
        return demand
    goods = (c for c in draft.quantities if c.input.unit.goods and not _is_idle(draft, c))
    bulk = [c for c in goods if measure_kind(c.unit.measure) not in _NO_BULK]
    bulk = [each for each in bulk if each.name != "pack_size"]
    return min(bulk, key=lambda each: (each.optional, each.is_size), default=demand)


def _convert_measure(draft: Draft, column: Column, base: Column) -> None:
    """Known measures convert. Two different ones are a question, even if neither is known."""
    own, other = column.unit.measure, base.unit.measure
    if column.name == "pack_size" and measure_kind(own) == "package":
        own = own if own in words(column.label) else "units"  # a "case pack" counts its units
    ratio = measure_ratio(own, other)
    if ratio is None and not _is_idle(draft, column):
        _question_measure(draft, column, own, base)
    elif ratio and ratio != 1 and (column.unit.per_measure or column.name != "space"):
        factor = ratio**column.input.unit.goods
        column.scale(factor, f"{own} to {other}: × {factor:.6g}")


def _question_measure(draft: Draft, column: Column, own: str, base: Column) -> None:
    """The column's `own` measure does not convert to that of `base`."""
    other = base.unit.measure
    kinds = measure_kind(own), measure_kind(other)
    if {*kinds} <= {"", "count"}:
        return
    # A unit may be a kg or a bottle, but not a case.
    may_be_same = not own or (own == "units" and kinds[1] != "package")
    may_be_same |= kinds == ("count", "unknown")
    if not may_be_same or _counts_units_in(draft, other):
        is_sure = own and "unknown" not in kinds and (other or column.is_size)
        code = "measures" if is_sure else "maybe-measures"
        _report(draft, code, column, own=own or "units", other=base, base=other or "units")
    elif kinds != ("", "unknown"):
        draft.say("measure", measure=other)


def _counts_units_in(draft: Draft, measure: str) -> bool:
    """Whether the sheet says how many units a measure holds, and so tells the two apart."""
    kind = measure_kind(measure)
    if kind == "package" and ("pack_size" in draft.used or draft.grid.about("case")):
        return True
    return kind == "unknown" and any(f"per {measure}" in words(c.header) for c in draft.unused)


def _doubt_counting(draft: Draft, column: Column) -> None:
    """A column of measures must agree with the one that the cost of holding is for."""
    cost = draft.first_used(("holding_cost", "unit_value"))
    if cost is None or draft.used["demand"].unit.measure not in ("", "units"):
        return
    own = cost.unit.measure or ("units" if cost.is_per_unit or draft.grid.about("case") else "")
    for cell in column.sample:
        measure = parse_unit("counted", text_of(cell)).measure
        may_be_unit = "units" in (own, measure) and measure_kind(measure) != "package"
        if own and measure and not may_be_unit and measure_ratio(measure, own) != 1:
            draft.say("maybe-counted", column, measure=measure, other=cost, own=own)
