"""Find the period of the rates, and convert to it by each input's power of time."""

import re
from math import isnan, nan

import numpy as np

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
    timed = [c for c in draft.quantities if c.input.unit.time and not np.isnan(c.numbers).all()]
    rates = [each for each in timed if each.input.unit.time == -1]
    periods = {each.unit.period or named for each in rates} - {""}
    draft.period = "year" if len(periods) > 1 else "".join(periods)
    _account_for_silence(draft, rates, named)
    for column in timed:
        stated = _period_of(draft, column)
        if column.input.unit.time > 0:
            _convert_time(draft, column, stated)
        elif len(periods) > 1 or stated not in ("", draft.period):
            _convert_rate(draft, column, stated or named or draft.period)


def _account_for_silence(draft: Draft, rates: list[Column], named: str) -> None:
    """Costs that state no period are usually yearly, so beside any other they are in doubt."""
    silent = [each for each in rates if not each.unit.periods]
    others = [each for each in rates if each.unit.period not in ("", "year")]
    headers, shortage = " and ".join(map(str, silent)), draft.used.get("shortage_cost")
    if shortage in silent and shortage.label != shortage.name:
        draft.say("shortage-period", shortage, period=named or draft.period or "period")
    if named and not silent:
        draft.say("idle-period")
    if named or not silent:
        return
    if others:
        proven = draft.period != others[0].unit.period or draft.used.get("holding_rate") in silent
        facts = {"other": others[0], "silent": headers, "flags": " ".join(map(_as_yearly, silent))}
        draft.findings.conclude("period-unstated", silent[0], proven=proven, **facts)
    elif draft.period:
        for column in silent:
            for text in _hints(draft, column)[:1]:
                draft.say("period-hinted", column, text=quoted(text), period=periods_of(text)[0])
    if draft.period:
        draft.say("period", silent=headers, verb="are" if silent[1:] else "is", period=draft.period)
    elif any(each.header not in (each.name, "D") for each in silent):  # our own names say so
        draft.say("one-period")


def _as_yearly(column: Column) -> str:
    if column.origin == "--set":
        return f'--set "{column.name}={column.cells[0]} per year"'
    return f'--column "{column.key}={column.name} per year"'


def _hints(draft: Draft, column: Column) -> list[str]:
    """What gives other than a year: a title, a column such as "Period", or a note on `column`."""
    grid, name = draft.grid, name_in(column.header).bare
    of_periods = [c for c in draft.unused if name_in(c.header).bare in ("", name)]
    cells = [cell for each in (*of_periods, *grid.about("date")) for cell in each.sample]
    texts = [*grid.texts_around(above=True), *map(text_of, cells)]
    texts += [text for text in grid.texts_around() if len(name) > 2 and name in squeezed(text)]
    accounted = [c.header for c in grid.columns if c.topic == "calendar" or not is_unit(c.header)]
    accounted += [each.beside for each in grid.columns]
    texts = [text for text in texts if text not in accounted and not re.search(r"\d", text)]
    return [text for text in texts if states_period(text) and periods_of(text) != ("year",)]


def _period_of(draft: Draft, column: Column) -> str:
    """A deviation that states no period has that of what deviates."""
    stated = column.unit.period
    if column.input.unit.time > 0:  # a remark may say it, or the letter in "LT (d)"
        spelt = re.sub(r"(?i)[(\[]d[)\]]", " days", column.label)
        stated = stated or "".join(periods_of(spelt)[:1])
    mean = draft.used.get(column.name.removesuffix("_sd"), column)
    if not stated and mean is not column and (stated := _period_of(draft, mean)):
        draft.say("borrowed-period", column, period=stated.removesuffix("s"))
    return stated


def _convert_rate(draft: Draft, column: Column, period: str) -> None:
    count = _per_period(draft, column, period)
    if not draft.period:
        draft.leave_out("time-without-period", column)
    elif isnan(count) or len(column.unit.periods) > 1:
        draft.leave_out("period-unclear", column, period=draft.period)
        draft.findings.refuse_faults()
    elif count != 1:
        first = column.numbers[np.isnan(column.numbers).argmin()]
        shown = f"{100 * first:g}%" if column.name == "holding_rate" else f"{first:g}"
        factor = count**-column.input.unit.time
        column.scale(factor, f"{shown} per {period} × {factor:.4g}")


def _convert_time(draft: Draft, column: Column, period: str) -> None:
    """A time in periods. The plan does not depend on it, so one that is unclear is left out."""
    units = np.where(column.cell_units == "", period, column.cell_units)
    given, counts = column.numbers > 0, np.ones(len(units))
    for unit in {*units[given]} - {""}:
        counts[given & (units == unit)] = _per_period(draft, column, unit)
    longest = 1 if draft.period == "year" else np.inf  # under our own header
    bare, first = column.numbers[given & (units == "")], given.argmax()
    is_long = bare > (longest if column.label == column.name else _LONGEST_BARE)
    if is_long.any() and not mentions(column.label, "period"):
        draft.leave_out("time-without-unit", column, value=bare.max())
    elif np.isnan(counts).any():
        draft.leave_out("time-in-working-days" if draft.period else "time-without-period", column)
    elif (counts != 1).any():
        column.scale(1 / counts, f"{column.numbers[first]:g} {units[first]}s ÷ {counts[first]:.4g}")


def _per_period(draft: Draft, column: Column, period: str) -> float:
    """How many of `period` make one of the table's, or NaN if that is not clear."""
    unit, whole = column.unit, days_in(draft.period) or nan
    if period == draft.period:
        return 1
    if unit.unclear:
        return nan
    if period == "hour" and column.input.unit.time > 0:
        return 24 * whole
    by_calendar = whole / (days_in(period.removeprefix("calendar ")) or nan)
    if not _counts_only_worked(draft, column, period):
        return by_calendar
    if worked := _days_worked(draft):
        fewest, most = _WORKED.get(period, (0, 0))
        if len(worked) > 1 or not fewest <= min(worked) <= most or draft.period != "year":
            return nan
        draft.consulted += draft.grid.about("calendar")
        return min(worked)
    if period == "day" and column.input.unit.goods > 0 and not draft.grid.about("calendar"):
        draft.say("calendar")
    return nan if unit.days else by_calendar


def _counts_only_worked(draft: Draft, column: Column, period: str) -> bool:
    """Goods move only on the days or weeks that are worked, and a lead time counts the same."""
    powers = column.input.unit
    if column.unit.days or period.startswith("calendar"):
        return column.unit.days not in ("", "calendar")
    is_like_demand = powers.time > 0 and period in ("day", draft.used["demand"].unit.period)
    return (days_in(period) or nan) <= DAYS["week"] and (powers.goods > 0 or is_like_demand)


def _days_worked(draft: Draft) -> set[float]:
    """The counts of days or weeks worked, unless all are. One that cannot be read is 0."""
    stated = draft.grid.about("calendar")
    typed = [each for each in stated if each.origin == "--set"]
    counts = [{*each.numbers[each.numbers > 0]} or {0} for each in typed or stated]
    worked = set[float]().union(*(each for each in counts if each not in _FULL_CALENDAR))
    return worked if worked or typed else _days_implied(draft)


def _days_implied(draft: Draft) -> set[float]:
    """A daily demand beside the yearly one shows how many days are worked."""
    demand = draft.used["demand"]
    for daily in draft.unused:
        if (daily.name, daily.unit.periods) == ("demand", ("day",)) and daily.sureness <= SPARE:
            days = (demand.rough / daily.rough).round(6)
            days = days[np.isfinite(days) & (days > 0)]
            if not np.allclose(days[:1], DAYS["year"], rtol=0.03):
                has_more = daily.in_table and len(daily.cells) < len(draft.lines)
                return {0} if has_more or demand.unit.period not in ("", "year") else {*days}
    return set()
