"""Give each input its one column. A choice between two is always said, or asked for.

The candidates are ranked once. Those that can only be meant for the table are taken first, then
any that fill a gap in it, and then the labelled values that add to it.
"""

from collections.abc import Set
from dataclasses import replace
from typing import NamedTuple

from invsc.read.draft import Draft
from invsc.read.findings import refused
from invsc.read.grid import Column
from invsc.read.needs import HOLDING, IGNORE, LOT_COSTS, NAMES, SHARES, gap_fillers, missing_from
from invsc.read.numerals import is_number, split_unit
from invsc.read.vocabulary import EXACT, SPARE, mentions, month_of, squeezed


class _Rank(NamedTuple):
    """What counts against a candidate, in order of weight."""

    not_set: bool
    not_mapped: bool
    total: bool
    percentage: bool
    vague: bool
    among_results: bool
    outside_table: bool
    not_per_unit: bool
    sureness: int
    wrong_cells: bool  # no numbers for an input; or only numbers for a name, as under "Item no."
    not_yearly: bool  # so it may be worked out from a yearly one


def choose_columns(draft: Draft) -> None:
    """Fill `draft.used`."""
    left_out = {"", IGNORE, *draft.request.unwanted}
    named = [each for each in draft.grid.columns if each.name not in left_out]
    ranked = sorted(filter(_may_be_input, named), key=_rank)
    meant = [each for each in ranked if _is_meant(each)]
    if any(each.name == "holding_cost" for each in meant):
        for rate in draft.grid.named("holding_rate"):
            rate.optional = rate.origin != "--set"
    _take(draft, meant)
    _add_months(draft)
    was_whole = not missing_from(draft.used.keys())
    _fill_gaps(draft, ranked)
    _add_more(draft, ranked, closed=draft.request.settled if was_whole else set())
    _add_stated_lot(draft)
    if (cost := draft.used.get("holding_cost")) and cost.is_surely_total:
        draft.findings.conclude("results", cost)
    for column in ranked:
        _say_choice(draft, column)


def _fill_gaps(draft: Draft, ranked: list[Column]) -> None:
    """A sure name comes before a vague one, and a cost before a rate, which needs a price."""
    names = (*LOT_COSTS, *HOLDING, *dict.fromkeys(each.name for each in ranked), "unit_value")
    inputs = [each for each in ranked if not each.total]
    for among in ([each for each in inputs if each.sureness < SPARE], inputs, ranked):
        for name in names:
            if name in gap_fillers(draft.used.keys()):
                _take(draft, [each for each in among if each.name == name])


def _add_more(draft: Draft, ranked: list[Column], closed: Set[str]) -> None:
    """Any sheet may fill a gap. Only one that does, or is named for settings, may add more."""
    serving = {each.sheet for each in draft.used.values() if not each.in_table}
    trusted = [each for each in ranked if each.origin != "far" or each.sheet in serving]
    closed = {*closed, *NAMES, *LOT_COSTS, "demand", "holding_cost"}
    _take(draft, [each for each in trusted if each.sureness < SPARE and each.name not in closed])
    if "holding_cost" in draft.used:
        _settle_holding(draft, [each for each in trusted if each.name == "unit_value"])


def _may_be_input(column: Column) -> bool:
    """Among results, a vague name or a labelled value is one of them."""
    is_plain = column.origin in ("table", "above") and column.sureness < SPARE
    is_result = column.total or column.among_results
    return is_plain or column.mapped or column.is_surely_total or not is_result


def _is_meant(column: Column) -> bool:
    """A value just above the table is meant for it too, unless no plan depends on it."""
    is_above = column.origin == "above" and column.name not in (*NAMES, "space", "unit_value")
    is_sure = column.sureness < SPARE and not column.total
    return column.mapped or (is_sure and (column.in_table or is_above))


def _rank(column: Column) -> _Rank:
    if column.name in NAMES:
        wrong_cells = column.sureness == EXACT and all(map(is_number, column.sample))
    else:
        wrong_cells = not any(map(split_unit, column.sample))
    is_stock_cost = column.input.name in ("holding_cost", "shortage_cost")
    return _Rank(
        not_set=column.origin != "--set",
        not_mapped=not column.mapped,
        total=bool(column.total),
        percentage="%" in column.header and column.name not in SHARES,
        vague=column.sureness >= SPARE,
        among_results=column.among_results,
        outside_table=not column.in_table,
        not_per_unit=is_stock_cost and not column.is_per_unit,
        sureness=column.sureness,
        wrong_cells=wrong_cells,
        not_yearly=column.unit.period not in ("", "year"),
    )


def _take(draft: Draft, ranked: list[Column]) -> None:
    """Use the best of these for each input that has none, unless another is as good."""
    best: dict[str, Column] = {}
    for column in (each for each in ranked if each.name not in draft.used):
        first = best.setdefault(column.name, column)
        joins_stages = first.sureness == EXACT and draft.grid.named("stage")
        is_label = column.name == "product" and not joins_stages  # so any will do
        is_copy = column is first or (not column.in_table and column.sample == first.sample)
        if _rank(column) == _rank(first) and not (is_label or is_copy):
            is_twin = squeezed(column.header) == squeezed(first.header)
            code = "twin-headers" if is_twin else "two-candidates"
            if not draft.say(code, column, other=first, name=column.name):
                first.name = column.name = IGNORE
    draft.used |= {name: column for name, column in best.items() if column.name == name}


def _settle_holding(draft: Draft, prices: list[Column]) -> None:
    """`--set` decides between a cost and a rate. Without it, their values will."""
    used = draft.used
    is_cost_set, is_rate_set = (name in used and used[name].origin == "--set" for name in HOLDING)
    if is_cost_set and is_rate_set:
        raise refused("--set", "set-twice", what="the cost of holding")
    if is_cost_set:
        used.pop("holding_rate", None)
    if is_rate_set:
        del used["holding_cost"]
    elif "holding_rate" in used:
        used["holding_rate"].optional = True
    # Some textbooks write h for a rate, which only the cost of a unit can show.
    needs_price = "holding_rate" in used or len(used["holding_cost"].header) == 1
    if needs_price and "unit_value" not in used:
        for price in prices:
            price.optional = not is_rate_set
        _take(draft, prices)


def _add_stated_lot(draft: Draft) -> None:
    grid = draft.grid
    for lot in grid.about("lot"):
        is_best = mentions(lot.header, "worked_out") or "*" in lot.header
        is_own = lot.in_table or (len(grid.columns[0].cells) == 1 and lot.origin != "far")
        if is_best and is_own and "stated_lot" not in (*draft.used, *draft.request.unwanted):
            lot.name, lot.optional, draft.used["stated_lot"] = "stated_lot", True, lot


def _add_months(draft: Draft) -> None:
    """Twelve months give the demand, unless a column has their total."""
    months = [each for each in draft.unknown if month_of(each.header)]
    demand = draft.used.get("demand")
    is_average = demand and mentions(demand.label, "average") and not demand.unit.periods
    gives_way = len(months) == 12 and demand and (is_average or not demand.sample)
    if len(months) <= 2 or (demand and not gives_way):
        return
    first, last = months[0], months[-1]
    if sorted(month_of(each.header) for each in months) != [*range(1, 13)]:
        draft.say("months", first, count=len(months))
    draft.months = months
    draft.used["demand"] = replace(
        first,
        header=f"{first.header} to {last.header}",
        place=f"{first.place} to {last.place.split()[-1]}",
        name="demand",
        unit=replace(first.unit, periods=("year",)),
        conversions=["the twelve months are added up"],
    )


def _say_choice(draft: Draft, column: Column) -> None:
    chosen, is_ordering = draft.used.get(column.name), column.name in LOT_COSTS
    if column.total and column is not chosen:
        draft.say("total-left-out", column)
    elif column.total and not (is_ordering and column.unit.periods):  # which is refused as a unit
        draft.say("maybe-order-total" if is_ordering else "maybe-total", column)
    elif chosen and column.name not in NAMES and column.sample != chosen.sample:
        _say_other(draft, column, chosen)


def _say_other(draft: Draft, column: Column, chosen: Column) -> None:
    """Name a second candidate with other numbers. If it was as likely, the choice is a guess."""
    if (column.rough >= 0).any() and not chosen.mapped:
        draft.say("other-candidate", column, other=chosen, name=column.name)
        is_alike = column.unit.periods in ((), chosen.unit.periods) and not column.among_results
        if is_alike and column.sureness < SPARE and column.header != chosen.header:
            draft.say("candidate", column, other=chosen, name=column.name)
