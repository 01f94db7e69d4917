"""The table as far as it has been read."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from invsc.model.arrays import Floats, Indices, Mask
from invsc.read.findings import CATALOGUE, Findings
from invsc.read.grid import Column, Grid
from invsc.read.needs import NAMES
from invsc.read.request import Request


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
        return [column for name, column in self.used.items() if name not in NAMES]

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
            if len(column.cell_units):
                column.cell_units = column.cell_units[records]
            if column.texts:
                column.texts = [column.texts[record] for record in records.tolist()]

    def say(self, code: str, column: Column | None = None, line: int = 0, **facts: Any) -> bool:
        """Record a finding. Return whether it stops."""
        return self.findings.add(code, column, line, **facts)

    def leave_out(self, code: str, column: Column, **facts: Any) -> None:
        """Record why a column cannot be used, and go on without it unless that stops."""
        if not self.say(code, column, **facts):
            del self.used[column.name]

    def blame(self, record: int, code: str, column: Column | None = None, **facts: Any) -> bool:
        """Record a finding on a record, which is at fault if that stops."""
        stops = self.say(code, column, int(self.lines[record]), **facts)
        self.faulty[record] |= stops
        return stops

    def blame_all(self, wrong: Mask, code: str, column: Column | None = None, **facts: Any) -> bool:
        """Blame each of these records that is not yet at fault. Of any but a fault, one will do."""
        stops = False
        for record in (wrong & ~self.faulty).nonzero()[0].tolist():
            stops = self.blame(record, code, column, **facts)
            if not (stops and code in CATALOGUE["fault"]):
                break
        return stops

    def require(self, records: Mask, column: Column, what: str) -> None:
        self.blame_all(records & np.isnan(column.numbers), "empty-cell", column, what=what)
