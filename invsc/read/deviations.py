"""A standard deviation has the unit of the thing that deviates. Two such units are a question."""

from dataclasses import replace

import numpy as np

from invsc.read.draft import Draft
from invsc.read.grid import Column
from invsc.read.units import DAYS, days_in
from invsc.read.vocabulary import SPARE, ideas_in, month_of


def is_over_lead_time(column: Column) -> bool:
    """Whether a deviation is that of all the demand during a lead time."""
    is_untimed = column.name == "demand_sd" and not column.unit.periods
    return is_untimed and "lead" in ideas_in(column.header)


def borrow_units(draft: Draft, usual: str) -> None:
    """Give each deviation that states no period its mean's. A demand with none has the `usual`."""
    demand_sd, lead_time_sd = map(draft.used.get, ("demand_sd", "lead_time_sd"))
    if demand_sd and not demand_sd.unit.periods and not is_over_lead_time(demand_sd):
        _borrow(draft, demand_sd, _demand_periods(draft, usual), "per {}")
    if lead_time_sd and not lead_time_sd.unit.periods and "lead_time" in draft.used:
        _borrow_from_lead_time(draft, lead_time_sd, draft.used["lead_time"])


def spread_over_lead_time(draft: Draft) -> None:
    """Once times are in periods, turn a deviation during the lead time into that of one period."""
    column = draft.used.get("demand_sd")
    if column is None or not is_over_lead_time(column):
        return
    lead_times = draft.numbers("lead_time")
    if not (lead_times > 0).any():
        draft.leave_out("deviation-without-lead-time", column)
        return
    column.numbers = column.numbers / np.sqrt(np.where(lead_times > 0, lead_times, np.nan))
    column.conversions.append("÷ the square root of the lead time")
    if included := draft.used.pop("lead_time_sd", None):
        draft.findings.add("deviation-included", included, other=column)


def _demand_periods(draft: Draft, usual: str) -> list[str]:
    """Every period for which the sheet gives the demand, the shortest first."""
    demand = draft.used["demand"]
    periods = {"month" if draft.months else demand.unit.period or usual}
    for other in draft.unused:
        if other.name == "demand" and other.sureness <= SPARE and other.origin != "far":
            periods |= {*other.unit.periods[:1]}
    if sum(not each.name and bool(month_of(each.header)) for each in draft.unused) > 2:
        periods.add("month")
    return sorted(periods - {""}, key=lambda period: days_in(period) or 0)


def _borrow_from_lead_time(draft: Draft, column: Column, mean: Column) -> None:
    bare = (column.numbers > 0) & np.isnan(column.cell_units)
    lengths = mean.cell_units[bare & ~np.isnan(mean.cell_units)]  # in days, of the cells' own units
    if not bare.any() or _counts_periods(draft, column, mean):
        return
    if not len(lengths):
        _borrow(draft, column, [*mean.unit.periods[:1]], "in {}s")
    elif mean.unit.periods:
        own = next((name for name, days in DAYS.items() if days == lengths[0]), "hour")
        _borrow(draft, column, list(dict.fromkeys([mean.unit.period, own])), "in {}s")
    else:
        column.cell_units = np.where(bare, mean.cell_units, column.cell_units)
        draft.findings.add("borrowed-unit", column, other=mean)


def _counts_periods(draft: Draft, column: Column, mean: Column) -> bool:
    """Under our own name a number may be in periods, if that makes it a part of the lead time."""
    if column.label != column.name or (mean.unit.periods and not mean.lifted):
        return False
    lengths = np.where(
        np.isnan(mean.cell_units), days_in(mean.unit.period) or np.nan, mean.cell_units
    )
    whole = days_in(draft.period) or np.nan
    is_part = column.numbers * whole <= mean.numbers * lengths / 2
    if whole > np.nanmax(lengths, initial=0) and is_part[column.numbers > 0].all():
        draft.findings.add("borrowed-period", column, period=draft.period)
        return True
    return False


def _borrow(draft: Draft, column: Column, periods: list[str], wording: str) -> None:
    if len(periods) > 1:
        meanings = (f"{column.name} {wording.format(period)}" for period in periods)
        flags = " or ".join(map(column.flag, meanings))
        draft.leave_out("deviation-unclear", column, periods=" or ".join(periods), flags=flags)
    elif periods:
        draft.findings.add("borrowed-period", column, period=periods[0].removesuffix("s"))
        column.unit = replace(column.unit, periods=(*periods,))
