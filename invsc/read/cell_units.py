"""The unit that a cell states beside its number, whether it is typed or shown by a format.

What the header leaves unsaid, the first cell with a unit says for the whole column. Any cell in
another unit is then converted to the column's, or is at fault.
"""

import re
from dataclasses import replace
from functools import lru_cache

import numpy as np

from invsc.model.inputs import Input
from invsc.read.cells import Cell, quoted
from invsc.read.draft import Draft
from invsc.read.grid import Column
from invsc.read.needs import LOT_COSTS, SHARES
from invsc.read.numerals import LOCAL_CURRENCY, currency_of, format_words, split_unit, words_in
from invsc.read.units import Unit, is_unit, measure_kind, measure_ratio, parse_unit
from invsc.read.vocabulary import WORDS, words

_FIRST_CELLS = 50
_SHORT = {"d": "day", "h": "hour", "w": "week", "mo": "month", "y": "year"}  # for a time
_SHORT_COUNTS = ("ea", "each", "pc", "u")
_SCALE = re.compile(r"[kKM]|T€|[cp¢]|ct")


def unit_in(cell: Cell, entry: Input) -> Unit | None:
    """What a cell's words say of the unit of an input. None if it cannot be in that unit."""
    return _unit_of(words_in(cell), entry, is_typed=not format_words(cell))


@lru_cache(maxsize=256)
def _unit_of(text: str, entry: Input, is_typed: bool) -> Unit | None:
    """Typed words must be known. A format's may be anything, such as the name of a currency."""
    powers = entry.unit
    if powers.time > 0:
        text = _SHORT.get(text.casefold(), text)
    elif WORDS["span"].fullmatch(words(text)):
        return None  # "10 days" is no amount per day
    if text.casefold() in _SHORT_COUNTS and powers.goods:
        text = "pcs" if powers.goods > 0 else "per unit"
    unit = parse_unit("number", text, counts_goods=powers.goods > 0)
    if _SCALE.fullmatch(text):
        unit = replace(unit, scale=text)
    is_for_each = unit.per_measure and (powers.goods < 0 or entry.name in LOT_COSTS)
    if not (powers.goods > 0 or is_for_each):
        unit = replace(unit, measure="", per_measure=False)
    says_something = unit.periods or unit.measure or (powers.money and "per " in words(text))
    if is_typed and not (is_unit(text) and says_something):
        return None
    return replace(unit, currency="", percent=False)  # these are checked with the number


def lift_unit(column: Column) -> None:
    """Complete a column's unit from its first cells."""
    entry, unit = column.input, column.unit
    numbers = [cell for cell in column.sample[:_FIRST_CELLS] if split_unit(cell)]
    stated = {words_in(cell): unit_in(cell, entry) for cell in numbers if words_in(cell)}
    known = {text: own for text, own in stated.items() if own and own != Unit()}
    if entry.unit.time > 0:  # each cell may have a period of its own, and a bare number another
        periods = {(own.periods, own.days) for own in known.values()}
        is_shared = len(periods) == 1 and all(map(words_in, numbers))
        known = known if is_shared else {}
    for text, own in list(known.items())[:1]:
        column.unit = unit.completed(own)
        if column.unit != unit:
            column.lifted, column.beside = text, f"{column.beside} {text}".strip()
    column.unit_of_cells = column.unit


def factor_to_column(own: Unit, column: Column) -> float | None:
    """What brings a cell in its `own` unit to that of its column. None if that is not known."""
    base = column.unit_of_cells
    if own.scale not in ("", base.scale) or own.periods not in ((), base.periods):
        return None
    kinds = {measure_kind(own.measure), measure_kind(base.measure)}
    may_be_same = own.measure == "units" and "package" not in kinds
    if not own.measure or kinds <= {"", "count"} or may_be_same:
        return 1.0
    ratio = measure_ratio(own.measure, base.measure)
    return ratio and ratio**column.input.unit.goods


def question_cell_units(draft: Draft) -> None:
    """Once all is converted, account for bare numbers, and for words that were passed over."""
    for column in draft.quantities:
        if len(column.bare_lines):
            code = "bare-number" if _is_converted(draft, column) else "unit-of-others"
            draft.say_once(np.isin(draft.lines, column.bare_lines), code, column, own=column.lifted)
        for text in dict.fromkeys(filter(None, map(format_words, column.sample))):
            if _is_passed_over(text, column):
                draft.findings.add("format-words", column, text=quoted(text))
    costs = [each for each in draft.quantities if each.input.unit.money]
    texts = [text for each in costs for text in (each.label, *map(format_words, each.sample))]
    currencies = dict.fromkeys(filter(None, map(currency_of, texts)))
    if len(currencies) > 1:  # a format may be left over from another sheet, so this stops nothing
        draft.findings.add("shown-currencies", names=" and ".join(currencies))


def _is_converted(draft: Draft, column: Column) -> bool:
    """Whether it matters that a bare number takes the unit of the cells around it."""
    unit = column.unit
    ratios = {measure_ratio(unit.measure, each.unit.measure) for each in draft.quantities}
    has_other_period = column.input.unit.time < 0 and unit.period not in ("", draft.period)
    return has_other_period or bool(ratios - {None, 1.0})


def _is_passed_over(text: str, column: Column) -> bool:
    entry = column.input
    if column.name == "space" or column.is_check or column.restated:
        return False
    if currency_of(text) or LOCAL_CURRENCY in text:
        return not entry.unit.money and (column.is_size or entry.name in SHARES)
    may_be_currency = entry.unit.money and len(text) <= 4
    is_understood = is_unit(text) or _unit_of(text, entry, is_typed=False) != Unit()
    return not (may_be_currency or is_understood)
