"""Give each input its one column. A choice between two is always said, or asked for."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from invsc.model.inputs import INPUTS
from invsc.parameters import suggestion
from invsc.read import needs, vocabulary
from invsc.read.cell_units import lift_unit
from invsc.read.cells import quoted
from invsc.read.deviations import is_over_lead_time
from invsc.read.draft import Draft
from invsc.read.findings import refused
from invsc.read.grid import Column
from invsc.read.needs import BASIC, HOLDING, IGNORE, LOT_COSTS, LOT_OF_ORDER, NAMES, ONLY_BESIDE
from invsc.read.numerals import is_number, shows_money, split_unit
from invsc.read.units import DAYS, days_in, measure_kind, parse_unit, periods_of
from invsc.read.vocabulary import (
    EXACT,
    SPARE,
    Lexicon,
    Match,
    is_named,
    known,
    mentions,
    squeezed,
    words,
)

_PLANS = ({"lotsize", "totalcost", "lowerbound"}, {"q", "tc", "lowerbound"})
_STOCK_COSTS = ("holding_cost", "shortage_cost")


def match_columns(draft: Draft, lexicon: Lexicon) -> None:
    """Say what each column is, and fill `draft.used`."""
    columns = [column for column in draft.grid.columns if column.header]
    present = {squeezed(column.header) for column in columns}
    for header in draft.request.columns:
        if squeezed(str(header)) not in present:
            cure = suggestion(str(header), [str(column)[1:-1] for column in columns[:50]])
            draft.findings.add("unknown-header", header=quoted(header), suggestion=cure)
    for column in columns:
        _identify(column, lexicon)
    _identify_beside(columns)
    own = {each.name for each in columns if each.in_table and each.sureness < SPARE}
    if "demand" not in own and any(names <= present for names in _PLANS):
        raise refused(draft.findings.source, "own-plan")
    for column in columns:
        _fit_to_table(draft, column, own)
    _mark_results(columns)
    _Chooser(draft).choose()


def speaks_of_order(column: Column) -> bool:
    """Whether a header, such as MOQ, is about the lot or one stage's shipment as its row shows."""
    is_mapped = column.mapped and column.origin != "--set"
    by_own_name = is_mapped or squeezed(column.header) == squeezed(column.name)
    return column.name == "current_order" or (column.name in LOT_OF_ORDER and not by_own_name)


def _identify(column: Column, lexicon: Lexicon) -> None:
    """What a header names, and in what unit, given how its first cells look."""
    header, stated = column.header, lexicon.units.get(squeezed(column.header), "")
    # The words that explain a bare symbol, as in "L =", 10, "(lead time in days)".
    gloss = column.beside.strip("()") if len(vocabulary.name_in(header).full) <= 2 else ""
    match = lexicon.match(header)
    if match is None and (glossed := known(gloss)) and glossed.name not in (*BASIC, *HOLDING):
        match = glossed
    if match := match and _as_its_cells_show(match, column, stated):
        column.name, column.sureness = match
        column.topic = "current" if column.name.startswith("current_") else ""
    else:
        column.topic = vocabulary.topic_of(header) or vocabulary.topic_of(gloss)
    column.mapped |= squeezed(header) in lexicon.chosen
    powers = column.input.unit
    counts_goods = powers.goods > 0 and bool(lexicon.understands(header) or gloss)
    column.unit = parse_unit(column.wording, column.beside, counts_goods=counts_goods)
    if column.input.level != "name" and (
        column.name or column.topic or vocabulary.month_of(header)
    ):
        lift_unit(column)
    if stated:
        unit = parse_unit(f"number ({stated})", counts_goods=True)
        column.unit, column.restated = column.unit.restated(unit, bool(powers.time)), True


def _identify_beside(columns: list[Column]) -> None:
    """Name the columns, such as a supplier, that are inputs only because of another one."""
    names = [each.name for each in columns]
    for column in columns:
        if column.name in ONLY_BESIDE and ONLY_BESIDE[column.name] not in names:
            column.name = ""
        # "Usage per unit" is taken for a second demand.
        is_free = not column.name or (column.name == "demand" and names.count("demand") > 1)
        name = vocabulary.named_beside(column.header, names) if is_free else ""
        is_taken = name in names or (name in LOT_COSTS and bool({*LOT_COSTS} & {*names}))
        if name and not (column.mapped or is_taken) and (column.in_table or name in LOT_COSTS):
            _identify(column, Lexicon({squeezed(column.header): name}))
            column.mapped = False
            names.append(name)


def _as_its_cells_show(match: Match, column: Column, stated: str) -> Match | None:
    """A cost in per cent is a rate, a "charge" in money is a cost, and mere words are no rule."""
    sample = column.sample
    is_share = vocabulary.is_share(f"{column.label} {stated}")
    numbers = ((split_unit(cell) or [cell])[0] for cell in sample)
    is_share |= bool(sample) and all(str(number).endswith("%") for number in numbers)
    if match.name == "holding_cost" and is_share:
        return Match("holding_rate", match.sureness)
    if match.name == "holding_rate" and mentions(column.header, "charge") and shows_money(sample):
        return Match("holding_cost", SPARE)
    has_times = (split_unit(cell) or periods_of(str(cell)) for cell in sample)
    if match.name == "review_period" and sample and not any(has_times):
        return None  # "Review" may stand over dates or opinions
    is_doubtful = match.sureness != EXACT and match.name not in BASIC
    return None if is_doubtful and sample and all(str(c).isalpha() for c in sample) else match


def _fit_to_table(draft: Draft, column: Column, own: set[str]) -> None:
    """Settle the meanings that depend on the kind of table. `own` are the inputs that it has."""
    if "stage" not in own and speaks_of_order(column):
        column.name = LOT_OF_ORDER[column.name]
    if "stage" not in own and column.name == "demand_share" and column.header != column.name:
        column.name = IGNORE  # with no outlets, it is a product's share
    layout, names = ("wide", needs.WIDE) if needs.is_wide(own) else ("long", tuple(INPUTS))
    if column.name not in ("", IGNORE, *names):
        if column.mapped:
            draft.findings.add("other-layout", column, layout=layout)
        column.name = IGNORE
    column.optional = column.name in draft.request.optional and column.name != "holding_rate"


def _mark_results(columns: list[Column]) -> None:
    """Mark the costs that look like totals, which the sheet works out from its lots."""
    unmapped = [each for each in columns if not each.mapped]
    ordering = [each for each in unmapped if each.input.name in LOT_COSTS]
    lots = [each.position for each in columns if each.topic == "lot" and each.in_table]
    # "Annual holding cost" is a total where "Annual ordering cost" is one.
    has_totals = any(each.unit.periods for each in ordering)
    for cost in unmapped:
        follows_lot = cost.position > min(lots, default=math.inf)
        is_hinted = follows_lot or bool(mentions(cost.label, "total"))
        has_period = bool(cost.unit.periods)
        if cost.has_lot_formula or is_over_lead_time(cost):
            cost.is_result = True
        elif cost in ordering:
            cost.is_result |= has_period | (is_hinted & ("per " not in words(cost.label)))
        elif cost.input.name in _STOCK_COSTS and not cost.is_per_unit:
            cost.is_result |= is_hinted | (has_totals & has_period)


class _Chooser:
    """Takes what is sure, then what fills a gap, and then what adds more."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.used, self.findings = draft, draft.used, draft.findings
        left_out = {"", IGNORE, *draft.request.unwanted}
        named = [each for each in draft.grid.columns if each.name not in left_out]
        self.claims = [c for c in named if not c.is_result or c.origin in ("table", "above")]
        self.names = list(dict.fromkeys(each.name for each in self.claims))
        self.firm = [each for each in self.claims if _is_firm(each)]

    def choose(self) -> None:
        for name in sorted(self.names, key=lambda name: name == "holding_rate"):
            # A value just above the table can only be meant for it, unless no plan depends on it.
            above = [] if name in (*NAMES, "space", "unit_value") else ["above"]
            self._take(name, [c for c in self.firm if c.origin in ("table", "--set", *above)])
        self._drop_totals()
        self._add_months()
        was_whole = not needs.missing_from(self.used.keys())
        self._fill_gaps()
        # Any sheet may fill a gap. Only one that does, or is named for settings, may add more.
        serving = {each.sheet for each in self.used.values() if not each.in_table}
        trusted = [each for each in self.claims if each.origin != "far" or each.sheet in serving]
        settled = self.draft.request.settled if was_whole else ()
        for name in self.names:
            if name not in (*self.used, *NAMES, *LOT_COSTS, "demand", "holding_cost", *settled):
                self._take(name, filter(_is_firm, trusted))
        self._complete_holding(trusted)
        self._add_stated_lot()
        self._add_stated_results()
        self._say_choices()

    def _fill_gaps(self) -> None:
        for among in (self.firm, self.claims):
            for name in (*LOT_COSTS, *HOLDING, *self.names, "unit_value"):
                if name in needs.gap_fillers(self.used.keys()):
                    self._take(name, [each for each in among if not each.is_result])

    def _complete_holding(self, trusted: list[Column]) -> None:
        used, cost = self.used, self.used.get("holding_cost")
        if cost and cost.is_result and "holding_rate" not in used:
            self._take("holding_rate", trusted)
        if {*HOLDING} <= used.keys():
            self._prefer_set_holding()
        # Some textbooks write h for a rate, which only the cost of a unit can show.
        is_letter = cost is not None and len(cost.header) == 1
        if ("holding_rate" in used or is_letter) and "unit_value" not in used:
            for each in trusted:
                each.optional |= each.name == "unit_value" and "holding_cost" in used
            self._take("unit_value", trusted)

    def _prefer_set_holding(self) -> None:
        """`--set` decides between a cost and a rate. Without it, their values will."""
        typed = [name for name in HOLDING if self.used[name].origin == "--set"]
        if len(typed) == 2:
            raise refused("--set", "set-twice", what="the cost of holding")
        for name in typed:
            self.used[name].optional = False
            del self.used["holding_rate" if name == "holding_cost" else "holding_cost"]

    def _add_stated_lot(self) -> None:
        lots = self.draft.grid.about("lot")
        best = (lot for lot in lots if mentions(lot.header, "worked_out") or "*" in lot.header)
        self._add_check("stated_lot", best)

    def _add_stated_results(self) -> None:
        """Only a plain number of units, or of orders in some period, can be compared with ours."""
        results = [each for each in self.draft.unused if not each.name]
        points = (c for c in results if is_named(c.wording, "stated_reorder"))
        untimed = (c for c in points if not c.unit.periods)
        self._add_check("stated_reorder", filter(_is_plain_number, untimed))
        counts = (c for c in results if is_named(c.wording, "stated_orders"))
        # A bare "Orders" may be those of the customers.
        worded = (c for c in counts if len(words(c.header).split()) > 1)
        worded = (c for c in worded if measure_kind(c.unit.measure) in ("", "unknown"))
        self._add_check("stated_orders", filter(_is_plain_number, worded))

    def _add_check(self, name: str, candidates: Iterable[Column]) -> None:
        """Take the first result that is the table's own."""
        if name in (*self.used, *self.draft.request.unwanted):
            return
        has_one_record = len(self.draft.grid.columns[0].cells) == 1
        for each in candidates:
            if each.in_table or (has_one_record and each.origin != "far"):
                each.name, each.optional, self.used[name] = name, True, each
                return

    def _add_months(self) -> None:
        """Twelve months give the demand, unless a column has their total."""
        months = [each for each in self.draft.unknown if vocabulary.month_of(each.header)]
        demand = self.used.get("demand")
        is_average = demand and mentions(demand.label, "average") and not demand.unit.periods
        gives_way = len(months) == 12 and demand and (is_average or not demand.sample)
        if len(months) <= 2 or (demand and not gives_way):
            return
        first, last = months[0], months[-1]
        if sorted(vocabulary.month_of(each.header) for each in months) != [*range(1, 13)]:
            self.findings.add("months", first, count=len(months))
        for month in months:  # whose cells are then converted to the first's unit
            month.unit_of_cells = first.unit_of_cells if first.unit.measure else month.unit
        self.draft.months = months
        self.used["demand"] = replace(
            first,
            header=f"{first.header} to {last.header}",
            place=f"{first.place} to {last.place.split()[-1]}",
            name="demand",
            unit=replace(first.unit, periods=("year",)),
            conversions=["the twelve months are added up"],
        )

    def _drop_totals(self) -> None:
        """Leave out a year's cost of ordering, where something else gives the cost of one order."""
        others = [each for each in self.claims if each.name in LOT_COSTS and not each.is_result]
        for name in LOT_COSTS:
            total = self.used.get(name)
            if total and total.is_result and others:
                is_alone = len(self.used.keys() & {*LOT_COSTS}) == 1
                is_shown = mentions(total.label, "total") or not any(map(is_number, total.cells))
                is_shown = is_shown or any(self._outranks(each, total) for each in others)
                if total.unit.periods or (is_alone and is_shown):
                    del self.used[name]

    def _outranks(self, each: Column, total: Column) -> bool:
        """A vague name or labelled value must be borne out: `total` is `each` times the orders."""

        def first(column: Column | None) -> float:
            return (column and column.cells and float(column.rough_values[0])) or math.nan

        orders, demand = first(total) / first(each), self.used.get("demand")
        days = (demand and days_in(demand.unit.period)) or DAYS["year"]
        # The total may be for the demand's period, or for a year.
        for lot, periods in product(self.draft.grid.about("lot"), (1, DAYS["year"] / days)):
            exact = periods * first(demand) / first(lot)
            if math.isclose(orders, exact, rel_tol=0.02) or orders == np.ceil(exact):
                return True
        return each.in_table and each.sureness == EXACT

    def _take(self, name: str, among: Iterable[Column]) -> None:
        """Use the best column for an input. Two that are as good as each other are a question."""
        rivals = [each for each in among if each.name == name]
        if not rivals:
            return
        if name == "holding_rate" and "holding_cost" in self.used:
            for each in rivals:
                each.optional = name in self.draft.request.optional
        first, *others = self._best(rivals)
        for other in others:
            is_twin = squeezed(other.header) == squeezed(first.header)
            code = "twin-headers" if is_twin else "two-candidates"
            is_copy = not other.in_table and other.sample == first.sample
            if not is_copy and not self.findings.add(code, other, other=first, name=name):
                return
        self.used[name] = first

    def _best(self, rivals: list[Column]) -> list[Column]:
        least = min(map(_rank, rivals))
        tied = [each for each in rivals if _rank(each) == least]
        if tied[0].name == "product" and tied[0].sureness != EXACT:
            return tied[:1]
        if tied[0].name == "product" and "stage" not in self.names:  # "Item no." counts the rows
            return [min(tied, key=lambda each: all(map(is_number, each.sample)))]
        yearly = [each for each in tied if each.unit.periods == ("year",)]
        are_worked_out = len(yearly) == 1 and all(each.unit.periods for each in tied)  # from it
        return yearly if are_worked_out else tied

    def _say_choices(self) -> None:
        for each in self.claims:
            chosen = self.used.get(each.name)
            if not chosen or chosen.mapped or each.name in NAMES or each.is_result:
                continue
            if each.sample != chosen.sample and any(map(split_unit, each.sample)):
                self.findings.add("other-candidate", each, other=chosen, name=each.name)
                is_alike = each.unit.periods in ((), chosen.unit.periods)
                if is_alike and _is_firm(each) and each.header != chosen.header:
                    self.findings.add("candidate", each, other=chosen, name=each.name)


def _is_plain_number(column: Column) -> bool:
    unit = column.unit
    has_other_unit = unit.currency or unit.percent or unit.scale or unit.unclear
    return not has_other_unit and any(map(split_unit, column.sample))


def _is_firm(column: Column) -> bool:
    """Whether a column counts even where the table does not need it."""
    is_spelt_out = column.sureness > SPARE and column.name == "holding_cost" and column.is_per_unit
    return column.sureness < SPARE or column.name == "product" or is_spelt_out


class _Rank(NamedTuple):
    """What counts against a candidate, in order of weight."""

    not_set: bool
    not_mapped: bool
    percentage: bool
    result: bool
    vague: bool
    outside_table: bool
    not_per_unit: bool
    sureness: int
    no_numbers: bool


def _rank(column: Column) -> _Rank:
    return _Rank(
        not_set=column.origin != "--set",
        not_mapped=not column.mapped,
        percentage="%" in column.header and column.name not in needs.SHARES,
        result=column.is_result,
        vague=not _is_firm(column),
        outside_table=not column.in_table,
        not_per_unit=not (column.input.name in _STOCK_COSTS and column.is_per_unit),
        sureness=column.sureness,
        no_numbers=column.name not in NAMES and not any(map(split_unit, column.sample)),
    )
