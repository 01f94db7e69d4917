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
from invsc.read.vocabulary import TEXTS, ideas_in, is_named, mentions, words

_LOWEST_SERVICE = 50  # per cent; a smaller number above 1 is rather a safety factor
_STEADY = 0.2  # variance over squared mean, up to which demand counts as steady
_NO_BULK = ("", "count", "package", "unknown")
# Releases saw no number formats, and may have planned rightly. So these become warnings.
_IF_ONLY_SHOWN = {
    "maybe-measures": "shown-unit",
    "unclear-unit": "shown-unit",
    "scaled": "shown-scale",
}


def check_units(draft: Draft) -> None:
    """Refuse a unit that cannot be the input's, and doubt one that may not be."""
    for column in draft.quantities:
        if code := _misfit(column) or _doubt(draft, column):
            facts = {"per": column.unit.period or "unit", "words": column.unit.unclear or "total"}
            _report(draft, code, column, **facts)
    scales = [*filter(TEXTS["all_scaled"].search, draft.grid.texts_around(above=True))]
    for column in draft.unused:
        if mentions(column.header, "price_unit") and (column.rough_values > 1).any():
            scales += [column.header] if "holding_rate" in draft.used and not column.mapped else []
    for text in scales:
        draft.findings.add("maybe-scaled", text=quoted(text))
    demand = draft.used.get("demand")
    if demand and ideas_in(demand.label) & {"sales", "goods"} == {"sales"} and not demand.restated:
        draft.findings.add("sales", demand)


def _report(draft: Draft, code: str, column: Column, **facts: Any) -> None:
    """An optional column whose unit is at fault is left out, as is advice that is in doubt."""
    both = (column, facts.get("other", column))
    shown = [each for each in both if each.has_unit_by_format]
    if shown and code in _IF_ONLY_SHOWN:
        draft.findings.add(_IF_ONLY_SHOWN[code], shown[0], text=quoted(shown[0].lifted))
        return
    is_lost = column.optional and (code in CATALOGUE["fault"] or column.input.use == "advice")
    report = draft.leave_out if is_lost else draft.findings.add
    report(code, column, unit=column.input.unit.words, **facts)


def _misfit(column: Column) -> str:
    name, unit = column.input.name, column.unit
    is_goods = measure_kind(unit.measure) != "unknown" or unit.measure[0].isdigit()
    if unit.percent and name not in SHARES:
        return "percentage"
    if unit.scale:
        return "scaled"
    if name in (*LOT_COSTS, "joint_order_cost") and (
        unit.periods or (unit.per_measure and is_goods)
    ):
        return "not-per-order"
    return "not-units" if column.is_size and (unit.currency or unit.periods) else ""


def _doubt(draft: Draft, column: Column) -> str:
    name, powers = column.input.name, column.input.unit
    if name == "demand" and not column.restated and shows_money([column.label, *column.sample]):
        return "maybe-money"
    if name == "holding_cost" and "stage" in draft.used and mentions(column.header, "echelon"):
        return "maybe-echelon"
    is_total = "total " in words(column.header) and not column.is_per_unit
    is_total &= name == "holding_cost"
    matters = (powers.goods or powers.time < 0 or name in SHARES) and not _is_idle(draft, column)
    return "unclear-unit" if is_total or (column.unit.unclear and matters) else ""


def _is_idle(draft: Draft, column: Column) -> bool:
    """Whether only a shared limit would use a column."""
    return column.name == "space" or (column.name == "unit_value" and "holding_cost" in draft.used)


def convert_amounts(draft: Draft) -> None:
    """Bring shares to fractions, and goods to the measure of the demand."""
    for column in draft.quantities:
        if column.name == "service_level":
            _convert_chance(draft, column)
        elif column.name in SHARES:
            _convert_share(draft, column)
        _empty_zeros(draft, column)
        if column.name in ("shortage_cost", "production_rate") and np.isnan(column.numbers).all():
            draft.findings.add("empty-column", column, meaning=column.input.if_empty)
    _convert_measures(draft)
    for column in draft.unknown:
        if is_named(column.header, "of_units"):
            _doubt_counting(draft, column)
    if draft.months:
        months = np.array([month.numbers for month in draft.months])
        draft.say_once(months.var(axis=0) > _STEADY * months.mean(axis=0) ** 2, "seasonal")


def _empty_zeros(draft: Draft, column: Column) -> None:
    """Stock systems write 0 for no rule, and a rate of 0 makes nothing, so the goods are bought."""
    is_none = column.numbers == 0
    if column.name == "production_rate":
        is_none &= draft.in_demand()
    elif column.name == "demand_share":
        draft.say_once(is_none, "zero-share", column)
    elif column.name == "safety_stock" or not column.is_size:
        return
    column.numbers = np.where(is_none, np.nan, column.numbers)


def _convert_chance(draft: Draft, column: Column) -> None:
    in_percent = ~np.isnan(column.cell_units) | (column.numbers >= _LOWEST_SERVICE)
    chances = column.numbers / np.where(in_percent, 100, 1)
    wrong = (chances == 0) | (chances >= 1)
    draft.refuse(wrong, "not-a-chance", column)
    column.numbers = np.where(wrong, np.nan, chances)


def _convert_share(draft: Draft, column: Column) -> None:
    """Make a share a fraction, whether it is written 0.2, 20%, or 20 under a per cent heading."""
    numbers, is_signed = column.numbers, ~np.isnan(column.cell_units)
    plain, is_rate = numbers[~is_signed & (numbers > 0)], column.name == "holding_rate"
    is_headed = bool(TEXTS["sign"].search(column.label))
    is_headed |= column.restated and column.unit.percent
    has_large, has_small = bool((plain > 1).any()), bool((plain <= 1).any())
    column.numbers = numbers / np.where(is_signed | (is_headed and has_large), 100, 1)
    # A rate for a month is often below one per cent, and a rate for a year never is.
    is_yearly = column.unit.periods in ((), ("year",))
    small_is_unclear = is_rate and has_small and has_large == is_yearly
    is_unclear = small_is_unclear if is_headed else has_large
    if is_unclear:
        odd = plain.min() if is_headed else plain.max()
        draft.refuse(numbers == odd, "unclear-share", column, value=odd)
        draft.findings.refuse_faults()
        column.numbers = numbers * np.nan
    elif len(plain) and (is_headed or is_rate):
        percentage = plain[0] if has_large else 100 * plain[0]
        column.conversions.append(f"{plain[0]:g} is read as {percentage:g}%")


def _convert_measures(draft: Draft) -> None:
    """Known measures convert. Two different ones are a question, even if neither is known."""
    columns = [each for each in draft.quantities if each.input.unit.goods]
    base = _base_measure(draft, columns)
    for column in columns:
        own = column.unit.measure
        if column.name == "pack_size" and measure_kind(own) == "package":
            own = own if own in words(column.label) else "units"  # a "case pack" counts its units
        ratio = measure_ratio(own, base.unit.measure)
        if ratio is None:
            if not _is_idle(draft, column):
                _question_measure(draft, column, own, base)
        elif ratio != 1 and (column.unit.per_measure or column.name != "space"):
            factor = ratio**column.input.unit.goods
            column.conversions.append(f"{own} to {base.unit.measure}: × {factor:.6g}")
            column.numbers = column.numbers * factor


def _base_measure(draft: Draft, columns: list[Column]) -> Column:
    """The demand; or, as its unit may be a kg, another column that says so."""
    demand = draft.used["demand"]
    if demand.unit.measure not in ("", "units"):
        return demand
    bulk = [each for each in columns if measure_kind(each.unit.measure) not in _NO_BULK]
    bulk = [each for each in bulk if not _is_idle(draft, each) and each.name != "pack_size"]
    return min(bulk, key=lambda each: (each.optional, each.is_size), default=demand)


def _question_measure(draft: Draft, column: Column, own: str, base: Column) -> None:
    """The column's `own` measure does not convert to that of `base`."""
    other = base.unit.measure
    kinds = measure_kind(own), measure_kind(other)
    if {*kinds} <= {"", "count"}:
        return
    # A unit may be a kg or a bottle, but not a case.
    may_be_same = not own or (own == "units" and kinds[1] != "package")
    may_be_same |= kinds == ("count", "unknown")
    if may_be_same and not _counts_units_in(draft, other):
        if kinds != ("", "unknown"):
            draft.findings.add("measure", measure=other)
        return
    is_sure = own and "unknown" not in kinds and (other or column.is_size)
    if "units" in (own, other) and (column.has_unit_by_format or base.has_unit_by_format):
        is_sure = False  # a sheet that counts cases may call each a unit
    code = "measures" if is_sure else "maybe-measures"
    _report(draft, code, column, own=own or "units", other=base, base=other or "units")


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
            draft.findings.add("maybe-counted", column, measure=measure, other=cost, own=own)
