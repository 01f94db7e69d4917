"""Build the chains as columns, with the way back from each to its cells."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.columns import ChainColumns
from invsc.model.errors import InputError
from invsc.model.inputs import CHAIN_INPUTS, STAGE_INPUTS
from invsc.model.symbols import STAGE_SYMBOLS
from invsc.read.draft import Draft
from invsc.read.findings import Findings
from invsc.read.grid import Column
from invsc.read.links import find_links
from invsc.read.matching import speaks_of_order
from invsc.read.needs import LOT_COSTS, LOT_OF_ORDER, is_wide
from invsc.read.own_units import convert_to_product
from invsc.read.units import days_in
from invsc.read.vocabulary import TEXTS

_Stages = tuple[list[str], dict[str, Floats]]  # every stage's name, and its inputs as columns


@dataclass(frozen=True)
class Reading:
    """How one header was read."""

    header: str
    parameter: str
    unit: str  # of `values`, such as "units per year"
    conversion: str  # what was done to the numbers, if anything
    values: tuple[str | float | None, ...]  # the first product's: for each stage, or one in all
    place: str  # such as "column B" or "--set"


@dataclass
class Table:
    """The sound chains of a table. Each of the others has a fault among the findings."""

    findings: Findings
    columns: Mapping[str, Column]  # that give each input
    chains: ChainColumns
    lines: Indices  # the row of each stage
    period: str | None  # of every rate and lead time, if it is known
    readings: list[Reading]
    # These have an entry for each stage, so a product's own input is repeated. NaN is for none.
    advice_inputs: dict[str, Floats] = field(default_factory=dict)
    descriptions: dict[str, Sequence[str]] = field(default_factory=dict)  # the texts, by header
    suppliers: Sequence[str] | None = None
    units: Floats | None = None  # a stage's own units in one of the product; None if all are 1

    @property
    def days_per_period(self) -> float | None:
        return days_in(self.period or "")

    @property
    def wide(self) -> bool:
        """Whether the table has the columns of the paper's Table 2."""
        return is_wide(self.columns.keys())

    @property
    def headers(self) -> dict[str, str]:
        """The user's own header for each input."""
        return {name: column.header for name, column in self.columns.items()}

    def blame_chain(self, error: InputError, index: int) -> None:
        """Record the refusal of the chain at `index` against its cell, in the user's words."""
        start, stop = self.chains.starts[index : index + 2]
        names = list(self.chains.stage_names[start:stop])
        stage = start + (names.index(error.stage) if error.stage in names else 0)
        parameter, text = error.parameter or "", str(error)
        column = self._column_of(parameter, error.stage or "")
        if not self.wide and "stage" not in self.columns:
            text = text.removeprefix(f"stage {error.stage!r}: ")  # our name, not the user's
        for name, own in ({**self.columns} | {parameter: column}).items():
            if own and "_" in name and own.header != name:
                text = re.sub(rf"(?<![\w']){name}(?![\w'])", str(own).replace("\\", r"\\"), text)
        problem, cure = text.rsplit(". ", 1) if ". " in text else (text, "")
        needed = column and replace(column, optional=False)  # as the chain has no plan with it
        self.findings.add("impossible", needed, int(self.lines[stage]), problem=problem, cure=cure)

    def _column_of(self, name: str, stage: str) -> Column | None:
        if self.wide:
            return self.columns.get(STAGE_SYMBOLS.get(stage, {}).get(name, name))
        others = LOT_COSTS if name in LOT_COSTS else ()
        return next(filter(None, map(self.columns.get, (name, *others))), None)

    def require(self, parameter: str, purpose: str) -> None:
        """Record a fault for each product that lacks `parameter`, which `purpose` needs."""
        if parameter not in self.columns:
            self.findings.add("missing-for-flag", purpose=purpose, name=parameter)
            return
        needed = replace(self.columns[parameter], optional=False)
        lacking = (self.chains.demand > 0) & np.isnan(getattr(self.chains, parameter))
        for line in self.lines[self.chains.starts[:-1][lacking]].tolist():
            self.findings.add("empty-cell", needed, line, what=f"it, or 0, for {purpose}")


def build_table(draft: Draft) -> Table:
    used, firsts, lengths = draft.used, draft.starts[:-1], np.diff(draft.starts)
    if "stage" in used:
        _place_rules(draft)
    readings = _readings(draft)
    units = convert_to_product(draft)
    shared = {c.name: _of_product(draft, c) for c in draft.quantities if c.input.level == "product"}
    idle = (shared["demand"] == 0).repeat(lengths)
    records = np.arange(len(draft.lines))  # of each stage
    if is_wide(used.keys()):
        stage_names, stages = _wide_stages(draft, idle)
        lengths, records = lengths * len(STAGE_SYMBOLS), records.repeat(len(STAGE_SYMBOLS))
    else:
        stage_names, stages = _long_stages(draft, idle)
    _fill_empty(stages, idle[records])
    names = draft.products
    if len(names) > len(firsts):
        names = [names[first] for first in firsts.tolist()]
    stages |= {name: shared[name] for name in CHAIN_INPUTS if name in shared}
    chains = ChainColumns.build(names, lengths, stage_names, **stages)
    lines, period = draft.lines[records], draft.period or None
    table = Table(draft.findings, used, chains, lines, period, readings)
    sound = ~np.logical_or.reduceat(draft.faulty, firsts)
    for index in (chains.invalid() & sound).nonzero()[0].tolist():
        sound[index] = False
        try:
            chains[index]  # building it words the fault
        except InputError as error:
            table.blame_chain(error, index)
    if not sound.all():
        records = records[sound.repeat(lengths)]
        table.chains, table.lines = chains.take(sound), draft.lines[records]
    _add_extras(table, draft, shared, records)
    table.units = None if units is None else units[records]
    return table


def _add_extras(table: Table, draft: Draft, shared: dict[str, Floats], records: Indices) -> None:
    """Add what is no part of a chain: the inputs of the advice, and the texts."""
    for column in (each for each in draft.quantities if each.input.use == "advice"):
        own = column.numbers
        if column.name in shared:
            own = shared[column.name].repeat(np.diff(draft.starts))
        table.advice_inputs[column.name] = own[records]
    if (supplier := draft.used.get("supplier")) and any(supplier.texts):
        table.suppliers = [supplier.texts[record] for record in records.tolist()]
    for column in draft.unused:
        if column.header and any(column.texts) and not column.topic:
            texts = [column.texts[record] for record in records.tolist()]
            table.descriptions.setdefault(column.header, texts)


def _place_rules(draft: Draft) -> None:
    """A header such as MOQ means a buying stage's own shipments, unless every row has the same."""
    used, firsts, lengths = draft.used, draft.starts[:-1], np.diff(draft.starts)
    buys = np.isnan(draft.numbers("production_rate"))

    def of_one_stage(numbers: Floats, producers_too: bool = False) -> Mask:
        on_every_row = np.logical_and.reduceat(numbers == draft.first_of_product(numbers), firsts)
        return (buys | producers_too) & (numbers > 0) & ~on_every_row.repeat(lengths)

    for name, of_lot in LOT_OF_ORDER.items():
        if name not in used or not speaks_of_order(column := used[name]):
            continue
        own = of_one_stage(column.numbers, producers_too=name == "current_order")
        lots = np.where(own, np.nan, column.numbers)
        column.numbers = np.where(own, column.numbers, np.nan)
        if of_lot in used:  # both rules hold, so the tighter does
            tighter = np.fmin if of_lot == "max_lot" else np.fmax
            both = map(draft.first_of_product, (lots, used[of_lot].numbers))
            used[of_lot].numbers = tighter(*both)
        elif not np.isnan(lots).all():
            used[of_lot] = replace(column, name=of_lot, numbers=lots)
        if not own.any():
            del used[name]
    for column in (used[name] for name in (*LOT_OF_ORDER.values(), "pack_size") if name in used):
        column.conversions = [*column.conversions, "for the whole lot, not each shipment"]
        header = column.header.lower()
        in_chain = (column.numbers > 0) & (lengths > 1).repeat(lengths)
        if not (column.mapped or TEXTS["of_lot"].search(header) or "_size" in header):
            later = of_one_stage(column.numbers) & (column.name == "pack_size")
            later[firsts] = False  # where a product's own values are often written
            draft.say_once(later, "stage-pack", column)
            draft.say_once(in_chain, "whole-lot", column)


def _of_product(draft: Draft, column: Column) -> Floats:
    """A value that belongs to a whole product. Any of its rows may give it."""
    numbers, firsts = column.numbers, draft.starts[:-1]
    first = draft.first_of_product(numbers)
    differing = ((np.abs(numbers - first) > 0) & ~draft.faulty).nonzero()[0].tolist()
    if differing and column.name == "unit_value" and "holding_rate" in draft.used:
        draft.findings.add("highest-value", column)
        return np.asarray(np.fmax.reduceat(numbers, firsts))
    if column.name == "stated_lot":  # a stage's own EOQ is no check on a chain
        return np.where(np.diff(draft.starts) > 1, np.nan, first[firsts])
    if column.name == "demand":
        lacking = np.zeros(len(numbers), bool)
        lacking[firsts] = np.isnan(first[firsts]) & ~np.logical_or.reduceat(draft.faulty, firsts)
        _question_demand(draft, column, lacking)
    for record in differing:
        draft.say(record, "differs-in-chain", column, value=numbers[record], first=first[record])
    return first if len(first) == len(firsts) else first[firsts]


def _question_demand(draft: Draft, column: Column, lacking: Mask) -> None:
    """A row with no demand of its own may be a stage, for which 0 would give a wrong plan."""
    found = find_links(draft) if lacking.any() or (column.numbers == 0).any() else None
    if found is None:
        draft.require(lacking, column, "the demand, or 0 if there is none")
        return
    flags = found.names.flag("stage")
    draft.refuse(lacking, "empty-in-linked-rows", column, other=found.links, flags=flags)
    draft.findings.add("linked-rows", found.links, flags=flags)


def _wide_stages(draft: Draft, idle: Mask) -> _Stages:
    """The paper's three stages. Unless a product is idle, only shortage costs may be empty."""
    stages = {}
    for name in STAGE_SYMBOLS["manufacturer"]:
        symbols = [inputs.get(name, "") for inputs in STAGE_SYMBOLS.values()]
        stages[name] = np.column_stack([draft.numbers(symbol) for symbol in symbols]).ravel()
        for column in (draft.used[symbol] for symbol in symbols if symbol):
            if name != "shortage_cost":
                draft.require(~idle, column, column.name)
            column.numbers = np.empty(0)  # lest a large table be held twice
    return list(STAGE_SYMBOLS) * len(idle), stages


def _long_stages(draft: Draft, idle: Mask) -> _Stages:
    """A stage for each record. With no stage column, each is a product on an EOQ or EPQ sheet."""
    used, per_lot = draft.used, draft.first_used(LOT_COSTS)
    shipment, order, setup = map(draft.numbers, LOT_COSTS)
    order_column, setup_column = used.get("order_cost"), used.get("setup_cost")
    produces, ordered = ~np.isnan(draft.numbers("production_rate")), ~np.isnan(order)
    has_cost = ordered | ~np.isnan(shipment) | (~np.isnan(setup) & ("stage" not in used))
    has_cost |= "joint_order_cost" in used  # beside which a line may cost nothing
    lacks_cost = ~(produces | has_cost | idle)
    if setup_column and not order_column:
        has_setup, flags = lacks_cost & ~np.isnan(setup), setup_column.flag("order_cost")
        draft.refuse(has_setup, "setup-without-rate", setup_column, flags=flags)
        lacks_cost &= ~has_setup
    draft.refuse(lacks_cost, "empty-cell", per_lot, what="the cost of one order")
    draft.require(~idle, used["holding_cost"], "the cost of holding a unit, or its rate")
    as_setup = ordered & produces & np.isnan(setup)
    as_shipment = ordered & ~as_setup
    draft.refuse(as_shipment & ~np.isnan(shipment), "two-order-costs", order_column, other=per_lot)
    draft.say_once(
        as_setup, "meaning", order_column, meaning="the setup_cost, as the stage produces"
    )
    draft.say_once(as_shipment & produces, "meaning", order_column, meaning="the shipment_cost")
    setup, shipment = np.where(as_setup, order, setup), np.where(as_shipment, order, shipment)
    if "stage" in used:
        names = used["stage"].texts
    else:
        names = ["production" if makes else "purchase" for makes in produces.tolist()]
        both = ~produces & (shipment > 0) & (setup > 0)
        if per_lot and per_lot.origin == "--set":
            draft.refuse(both, "two-order-costs", per_lot, other=setup_column)
        draft.say_once(both, "meaning", setup_column, meaning=f"added to {per_lot}")
        as_order = ~produces & np.isnan(shipment) & ~np.isnan(setup)
        draft.say_once(as_order, "meaning", setup_column, meaning="the cost of an order")
        setup, shipment = np.where(as_order, np.nan, setup), np.where(as_order, setup, shipment)
    stages = {name: draft.numbers(name) for name in STAGE_INPUTS}
    return names, stages | {"setup_cost": setup, "shipment_cost": shipment}


def _fill_empty(stages: dict[str, Floats], idle: Mask) -> None:
    """A product with no demand needs no costs, and a stage that makes nothing needs none."""
    for cost in ("setup_cost", "shipment_cost"):
        stages[cost][np.isnan(stages[cost])] = 0
    if idle.any():
        holding, rate = stages["holding_cost"], stages["production_rate"]
        stages["holding_cost"] = np.where(idle & np.isnan(holding), 0.0, holding)
        makes_nothing = idle & np.isnan(rate) & (stages["shipment_cost"] == 0)
        stages["production_rate"] = np.where(makes_nothing, 0.0, rate)


def _readings(draft: Draft) -> list[Reading]:
    readings, stop = [], draft.starts[1]
    for column in sorted(draft.used.values(), key=lambda each: (not each.in_table, each.position)):
        name, header = column.name, column.header
        first: list[str | float | None]
        if column.input.level == "name":
            first = list(column.texts[: stop if name == "stage" else 1])
        else:
            first = [None if np.isnan(x) else x for x in column.numbers[:stop].tolist()]
        if column.input.level == "product":
            first = list(dict.fromkeys(x for x in first if x is not None)) or [None]
        if name == "holding_cost" and column not in draft.grid.columns:
            header += f" × {draft.used['unit_value'].header}"
        unit = column.input.unit.words.replace("period", draft.period or "period")
        conversion = "; ".join(column.conversions)
        readings.append(Reading(header, name, unit, conversion, tuple(first), column.place))
    return readings
