"""Find the period of the rates, and convert to it by each input's power of time."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from invsc.model.arrays import Floats
from invsc.read import deviations
from invsc.read.cells import quoted, text_of
from invsc.read.draft import Draft
from invsc.read.grid import Column
from invsc.read.units import DAYS, days_in, is_unit, periods_of, states_period
from invsc.read.vocabulary import SPARE, mentions, name_in, squeezed

_LONGEST_BARE = 0.25  # a lead time with no unit that can only be meant as part of a period
_WORKED = {"day": (100, 366), "week": (20, 53)}  # the fewest and most that a year may have
_FULL_CALENDAR = ({365}, {52}, {7})  # days or weeks in a year, or days in a week


def convert_periods(draft: Draft, named: str) -> None:
    """Rates of different periods are made yearly. `named` is for those that state none."""
    rates = [each for each in _timed(draft) if each.input.unit.time == -1 and not each.is_check]
    periods = {each.unit.period or named for each in rates} - {""}
    draft.period = "year" if len(periods) > 1 else "".join(periods)
    _account_for_silence(draft, rates, named)
    for column in (each for each in _timed(draft) if each.input.unit.time > 0):
        _take_spelt_period(column)
    deviations.borrow_units(draft, named or draft.period)
    for column in _timed(draft):
        period = column.unit.period or named or draft.period
        if column.input.unit.time > 0:
            _convert_duration(draft, column, column.unit.period)
        elif column.is_check:
            _convert_check(draft, column, period)
        elif deviations.is_over_lead_time(column):
            continue
        elif period != draft.period or min(len(periods), len(column.unit.periods)) > 1:
            _convert_rate(draft, column, period)
    deviations.spread_over_lead_time(draft)


def _timed(draft: Draft) -> list[Column]:
    return [c for c in draft.quantities if c.input.unit.time and not np.isnan(c.numbers).all()]


def _account_for_silence(draft: Draft, rates: list[Column], named: str) -> None:
    """Say what is assumed of the rates that state no period."""
    findings, silent = draft.findings, [each for each in rates if not each.unit.periods]
    stating = [each for each in rates if each.unit.periods]
    shortage = draft.used.get("shortage_cost")
    if shortage in silent and shortage.label != shortage.name:
        findings.add("shortage-period", shortage, period=named or draft.period or "period")
    if named:
        if not silent:
            findings.add("idle-period")
    elif silent and stating:
        _question_silence(draft, stating, silent)
    elif any(each.header not in (each.name, "D") for each in silent):  # our own names say so
        findings.add("one-period")


def _question_silence(draft: Draft, stating: list[Column], silent: list[Column]) -> None:
    """Costs that state no period are usually yearly, so beside any other they are in doubt."""
    findings, headers = draft.findings, " and ".join(map(str, silent))
    periods = {each.unit.period: each for each in stating}
    if others := [each for period, each in periods.items() if period != "year"]:
        can_share = len(periods) == 1 and draft.used.get("holding_rate") not in silent
        code = "period-unstated" if can_share else "periods-unstated"
        flags = " ".join(each.flag(f"{each.name} per year") for each in silent)
        if can_share and all(each.has_unit_by_format for each in stating):
            code = "shown-period"  # a release saw no format, and may have planned rightly
        findings.conclude(code, silent[0], other=others[0], silent=headers, flags=flags)
    for column in silent if not others else ():
        for text in _hints(draft, column)[:1]:
            findings.add("period-hinted", column, text=quoted(text), period=periods_of(text)[0])
    verb = "is" if len(silent) == 1 else "are"
    findings.add("period", silent=headers, verb=verb, period=draft.period)


def _hints(draft: Draft, column: Column) -> list[str]:
    """What gives other than a year: a title, a column such as "Period", or a note on `column`."""
    grid, name = draft.grid, name_in(column.header).bare
    of_periods = [c for c in draft.unused if c.header and name_in(c.header).bare in ("", name)]
    cells = [cell for each in (*of_periods, *grid.about("date")) for cell in each.sample]
    texts = [*grid.texts_around(above=True), *map(text_of, cells)]
    texts += [text for text in grid.texts_around() if len(name) > 2 and name in squeezed(text)]
    accounted = {c.header for c in grid.columns if c.topic == "calendar" or not is_unit(c.header)}
    accounted |= {each.beside for each in grid.columns}
    return [t for t in texts if t not in accounted and _is_other_period(t)]


def _is_other_period(text: str) -> bool:
    return states_period(text) and periods_of(text) != ("year",) and not re.search(r"\d", text)


def _take_spelt_period(column: Column) -> None:
    """The unit of a time may be in a remark, or be the letter in "LT (d)"."""
    spelt = re.sub(r"(?i)[(\[]d[)\]]", " days", column.label)
    column.unit = replace(column.unit, periods=column.unit.periods or periods_of(spelt)[:1])


def _first(numbers: Floats) -> float:
    return float(numbers[np.isnan(numbers).argmin()])


def _convert_rate(draft: Draft, column: Column, period: str) -> None:
    count = _worked(draft, column, period) or _calendar_count(draft, column, period)
    if not draft.period:
        draft.leave_out("time-without-period", column)
    elif not count or len(column.unit.periods) > 1:
        _ask_for_period(draft, column)
        draft.findings.refuse_faults()
    else:
        factor, first = count**-column.input.unit.time, _first(column.numbers)
        shown = f"{100 * first:g}%" if column.name == "holding_rate" else f"{first:g}"
        column.conversions.append(f"{shown} per {period} × {factor:.4g}")
        column.numbers = column.numbers * factor


def _ask_for_period(draft: Draft, column: Column) -> None:
    """Offer only the flag that would settle how a rate converts."""
    unit = column.unit
    if len(unit.periods) > 1:
        flags = " or ".join(column.flag(f"{column.name} per {each}") for each in unit.periods)
        draft.leave_out("two-periods", column, periods=" and ".join(unit.periods), flags=flags)
        return
    reason = "".join(f", given {each}" for each in _calendars(draft))
    counts_days = unit.period == "day" and column.input.unit.goods > 0 and not unit.unclear
    code = "period-unclear" if counts_days else "period-unknown"
    draft.leave_out(code, column, period=draft.period, reason=reason)


def _convert_check(draft: Draft, column: Column, period: str) -> None:
    """A result of the sheet's own is not worth a question, and is unused if it needs one."""
    days, whole = days_in(period), days_in(draft.period)
    if days and whole:
        column.numbers = column.numbers * whole / days
    elif period != draft.period:
        del draft.used[column.name]


def _calendar_count(draft: Draft, column: Column, period: str) -> float | None:
    """How many of `period` make one of the table's, unless only some of them may be worked."""
    days, whole, unit = days_in(period), days_in(draft.period), column.unit
    if not (days and whole) or unit.days == "working" or unit.unclear:
        return None
    if column.input.unit.goods > 0 and days <= DAYS["week"] and unit.days != "calendar":
        if _calendars(draft):
            return None
        if period == "day" and not draft.grid.about("calendar"):
            draft.findings.add("calendar")
    return whole / days


def _convert_duration(draft: Draft, column: Column, period: str) -> None:
    """A time in periods. The plan does not depend on it, so one that is unclear is left out."""
    numbers, own, whole = column.numbers, column.cell_units, days_in(draft.period)
    length = 1 / 24 if period == "hour" else days_in(period) or np.nan
    days = numbers * np.where(np.isnan(own), length, own)
    bare = numbers[np.isnan(days) & (numbers > 0)]
    if (worked := _worked(draft, column, period)) and np.isnan(own).all():
        column.conversions.append(f"{_first(numbers):g} {period}s ÷ {worked:g} worked a year")
        column.numbers = numbers / worked
    elif _may_be_working_days(draft, column, period):
        _ask_for_calendar(draft, column, period)
    elif (bare > _longest_bare(draft, column)).any():
        draft.leave_out(
            "time-without-unit",
            column,
            value=bare.max(),
            flags=column.flag(f"{column.name} in days"),
        )
    elif (days > 0).any() and not whole:
        draft.leave_out("time-without-period", column)
    elif (days > 0).any() and whole:
        column.numbers = np.where(days > 0, days / whole, numbers)
        if (whole, period) != (1, "day"):
            column.conversions.append(f"{days[days > 0][0]:.6g} days ÷ {whole:.4g}")


def _ask_for_calendar(draft: Draft, column: Column, period: str) -> None:
    """A number of working days converts only a column of days, and only to a year."""
    in_days = period == "day" and not column.unit.unclear and np.isnan(column.cell_units).all()
    flags = column.flag(f"{column.name} in calendar {period or 'day'}s")
    if not draft.period:
        draft.leave_out("time-without-period", column)
    elif in_days and draft.period == "year":
        draft.leave_out("time-in-working-days", column, flags=flags)
    else:
        draft.leave_out("time-in-working-periods", column, flags=flags)


def _may_be_working_days(draft: Draft, column: Column, period: str) -> bool:
    unit = column.unit
    in_days = unit.days != "calendar" and (period == "day" or (column.cell_units == 1).any())
    return bool(unit.days == "working" or unit.unclear or (in_days and _calendars(draft)))


def _longest_bare(draft: Draft, column: Column) -> float:
    """The most that a time with no unit can be in periods. A bare 10 is seldom ten years."""
    if mentions(column.label, "period"):
        return np.inf
    if column.label == column.name:
        return 1 if draft.period == "year" else np.inf
    return _LONGEST_BARE


def _calendars(draft: Draft) -> dict[Column, set[float]]:
    """The counts of days or weeks worked, by the column that shows them to be fewer than all."""
    stated = draft.grid.about("calendar")
    stated = [each for each in stated if each.origin == "--set"] or stated
    counts = {each: {*each.rough_values[each.rough_values > 0]} for each in stated}
    counts = {each: found for each, found in counts.items() if found not in _FULL_CALENDAR}
    if counts or any(each.mapped for each in stated):
        return counts
    return dict(_implied_calendars(draft))


def _implied_calendars(draft: Draft) -> Iterator[tuple[Column, set[float]]]:
    """A daily demand beside the yearly one shows how many days are worked."""
    demand = draft.used["demand"]
    for daily in draft.unused:
        if (daily.name, daily.unit.periods) == ("demand", ("day",)) and daily.sureness <= SPARE:
            pairs = zip(demand.rough_values.tolist(), daily.rough_values.tolist(), strict=False)
            days = [round(whole / part, 6) for whole, part in pairs if part > 0 and whole > 0]
            if not np.allclose(days[:1], DAYS["year"], rtol=0.03):
                yield daily, {*days} if demand.unit.periods in ((), ("year",)) else set()


def _worked(draft: Draft, column: Column, period: str) -> float | None:
    """The days or weeks worked in a year, if the sheet gives one number for what is counted."""
    unit, powers, calendars = column.unit, column.input.unit, _calendars(draft)
    follows_demand = period in ("day", draft.used["demand"].unit.period)
    counts_them = powers.goods > 0 or (powers.time > 0 and follows_demand)
    if draft.period != "year" or not counts_them or unit.days == "calendar" or unit.unclear:
        return None
    if any(each.in_table and len(each.cells) < len(draft.lines) for each in calendars):
        return None  # a later row may have its own
    counts, (fewest, most) = set[float]().union(*calendars.values()), _WORKED.get(period, (0, 0))
    if len(counts) != 1 or not fewest <= min(counts) <= most:
        return None
    draft.consulted += draft.grid.about("calendar")
    return min(counts)
