"""What the caller asks for, and the table as far as it has been read."""

import re
from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.parameters import suggestion
from invsc.read.cells import quoted
from invsc.read.cures import GivenFlags
from invsc.read.findings import Findings, refused
from invsc.read.grid import Column, Grid
from invsc.read.needs import IGNORE, NAMES, PARAMETERS
from invsc.read.numerals import PERCENT_SIGN, numeral, split_unit
from invsc.read.units import days_in, is_unit, periods_of
from invsc.read.vocabulary import Lexicon, Match, known, squeezed, topic_of

_SETTINGS = ("period", "working_days")
_BEFORE_UNIT = re.compile(r"\s+(?=(?:per|in)\s|%)|(?=/)|$")  # as in "demand per month"


@dataclass(frozen=True, kw_only=True)
class Request:
    """How to read a table. The first six are the keywords of `invsc.read_chains`."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    settings: Mapping[str, str | float] = field(default_factory=dict)
    cell_range: str | None = None
    unwanted: Set[str]  # the inputs to leave unread
    optional: Set[str]  # those to go on without if they are at fault; a rate only beside a cost
    settled: Set[str]  # those that no labelled value may add to a table that is whole

    def lexicon(self) -> Lexicon:
        """What `--column` gives: an input for each header, and perhaps a unit after it."""
        chosen, units = {}, {}
        for header, meaning in self.columns.items():
            name, unit = _BEFORE_UNIT.split(meaning, maxsplit=1)
            match = known(name) or known(meaning)
            if match is None and name != IGNORE:
                cure = suggestion(name, (*PARAMETERS, IGNORE))
                if header in PARAMETERS:
                    cure = f'The header comes first: "{meaning}={header}"'
                flag = f"--column {quoted(header)}"
                raise refused(flag, "unknown-parameter", meaning=meaning, suggestion=cure)
            chosen[squeezed(str(header))] = match.name if match else IGNORE
            units[squeezed(str(header))] = unit
        return Lexicon(chosen, units)

    def flags(self) -> GivenFlags:
        others = {"range": self.cell_range, "sheet": self.sheet, "decimal": self.decimal}
        return GivenFlags(self.columns, self.settings, others)

    def values(self) -> tuple[list[Column], str]:
        """What `--set` gives: values for all rows, and the period of those that state none."""
        given: dict[str, Column] = {}
        period = ""
        for name, value in self.settings.items():
            flag, match = f"--set {name}={value}", known(name)
            if topic_of(name) == "calendar":
                match = Match("working_days")
            if squeezed(name) == "period":
                period = "".join(periods_of(str(value))[:1])
                if not (days_in(period) and is_unit(f"per {value}")):
                    raise refused(flag, "bad-period")
            elif match is None or match.name in (*NAMES, "supplier"):
                cure = suggestion(name, [n for n in (*PARAMETERS, *_SETTINGS) if n not in NAMES])
                raise refused(flag, "unknown-parameter", meaning=name, suggestion=cure)
            elif match.name in given:
                raise refused(flag, "set-twice", what=match.name)
            else:
                cell, unit = self._value(str(value).strip(), flag)
                given[match.name] = Column(name, "--set", [cell], unit, "--set", mapped=True)
        return list(given.values()), period

    def _value(self, text: str, flag: str) -> tuple[str, str]:
        """A number, written with a decimal point, and its unit."""
        number, unit = map(str, split_unit(text) or ("", ""))
        if not (number and is_unit(unit)):
            raise refused(flag, "bad-value")
        point, comma, _ = numeral(number.rstrip(PERCENT_SIGN))
        if None not in (point, comma) and point != comma and "," in number and not self.decimal:
            raise refused(flag, "ambiguous-value", point=point, comma=comma)
        has_comma = point is None or (self.decimal == "comma" and comma is not None)
        plain = repr(comma if has_comma else point).removesuffix(".0")
        return f"{plain}%" if "%" in number else plain, unit


@dataclass
class Draft:
    """The table on its way to chains. Each step of the reader adds to it."""

    grid: Grid
    findings: Findings
    request: Request
    used: dict[str, Column]  # the column that gives each input
    months: list[Column] = field(default_factory=list)  # that add up to the demand
    consulted: list[Column] = field(default_factory=list)  # for the days worked
    lines: Indices = field(init=False)  # each record's row number; its column's, if turned
    faulty: Mask = field(init=False)  # the records that have a cell at fault
    starts: Indices = field(init=False)  # of each product's records, and the end of the last
    period: str = ""  # of the rates, if it is known

    @property
    def unused(self) -> list[Column]:
        taken = {*self.used.values(), *self.months, *self.consulted}
        return [column for column in self.grid.columns if column not in taken]

    @property
    def quantities(self) -> list[Column]:
        """The columns that are used, and hold numbers."""
        return [column for column in self.used.values() if column.input.level != "name"]

    @property
    def unknown(self) -> list[Column]:
        """The table's own columns whose headers name no input."""
        return [c for c in self.unused if c.in_table and c.header and not c.name]

    @property
    def products(self) -> list[str]:
        """The name of each record's product, or "" for none."""
        return self.used["product"].texts if "product" in self.used else [""] * len(self.lines)

    def first_used(self, names: tuple[str, ...]) -> Column | None:
        return next((self.used[name] for name in names if name in self.used), None)

    def numbers(self, name: str) -> Floats:
        """An input's numbers, all NaN if the table lacks it."""
        if name in self.used:
            return self.used[name].numbers
        return np.broadcast_to(np.nan, len(self.lines))

    def first_of_product(self, numbers: Floats) -> Floats:
        """For each record, the first number that any record of its product has."""
        if len(self.starts) > len(numbers):
            return numbers
        records = np.where(np.isnan(numbers), len(numbers), np.arange(len(numbers)))
        first = np.minimum.reduceat(records, self.starts[:-1])
        return np.append(numbers, np.nan)[first].repeat(np.diff(self.starts))

    def in_demand(self) -> Mask:
        """Which records belong to a product that has any demand."""
        return self.first_of_product(self.numbers("demand")) > 0

    def take(self, records: Indices) -> None:
        """Keep only these records, in this order."""
        self.lines, self.faulty = self.lines[records], self.faulty[records]
        for column in {*self.grid.columns, *self.used.values()}:
            if len(column.numbers):
                column.numbers = column.numbers[records]
                column.cell_units = column.cell_units[records]
            if column.texts:
                column.texts = [column.texts[record] for record in records.tolist()]

    def leave_out(self, code: str, column: Column, **facts: Any) -> None:
        """Record why a column cannot be used, and go on without it unless that stops."""
        if not self.findings.add(code, column, 0, **facts):
            del self.used[column.name]

    def say(self, record: int, code: str, column: Column | None = None, **facts: Any) -> bool:
        """Record a finding on a record, which is at fault if that stops. Return whether it does."""
        stops = self.findings.add(code, column, int(self.lines[record]), **facts)
        self.faulty[record] |= stops
        return stops

    def say_once(self, which: Mask, code: str, column: Column | None = None, **facts: Any) -> bool:
        """The same for the first of these records, if there is one."""
        return bool(which.any()) and self.say(int(which.argmax()), code, column, **facts)

    def refuse(self, wrong: Mask, code: str, column: Column | None = None, **facts: Any) -> None:
        """Record a fault in each of these records, but not a second one in any."""
        for record in (wrong & ~self.faulty).nonzero()[0].tolist():
            if not self.say(record, code, column, **facts):
                return

    def require(self, records: Mask, column: Column, what: str) -> None:
        self.refuse(records & np.isnan(column.numbers), "empty-cell", column, what=what)
