"""Read a column of numbers, with the one decimal mark and the one currency of its table."""

import math
import re
from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np

from invsc.model.arrays import Floats
from invsc.model.errors import LARGEST, SMALLEST, InputError, amount, count
from invsc.read.cells import Cell, quoted
from invsc.read.draft import Draft
from invsc.read.grid import Column
from invsc.read.needs import HOLDING, SHARES
from invsc.read.numerals import currency_of, is_number, numeral, split_unit
from invsc.read.units import DAYS, is_unit, measure_kind, parse_unit
from invsc.read.vocabulary import TEXTS

DECIMAL_MARKS = ("point", "comma")

_PLAIN = {None: b"0123456789\n", "point": b"0123456789\n.eE+-", "comma": b"0123456789\n,eE+-"}
_SHORT_UNITS = {"d": "day", "w": "week", "ea": "pcs", "each": "pcs"}
_NO_NUMBERS = {"formula": "=", "error-cell": "#", "date": r"\d{4}-\d\d-\d\d|\d\d:\d\d:"}

# A record, a column, a finding's code and its facts. It waits, as a total may hold anything.
BadCell = tuple[int, Column, str, dict[str, Any]]


class _Unreadable(Exception):
    def __init__(self, code: str, **facts: object) -> None:
        self.code, self.facts = code, facts


class Notation:
    """Only the columns that the plan needs must agree. The others may hold junk, and give hints."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.mark = draft, draft.request.decimal
        self.reasons = {self.mark: f"--decimal is {self.mark}"} if self.mark else {}
        self.currency: tuple[str, str] | None = None  # and where it was first seen
        for column in draft.quantities:
            is_cost = column.input.unit.money and not column.optional
            if is_cost and (facts := self._clash(column.unit.currency, 0, column)):
                draft.say("two-currencies", column, **facts)

    def _clash(self, currency: str | None, line: int, column: Column) -> dict[str, Any]:
        """What there is to say if this is a second currency."""
        if currency and not self.currency:
            self.currency = currency, self.draft.grid.place(line, column)
        if currency and self.currency and currency != self.currency[0]:
            return {"own": currency, "first": self.currency[0], "place": self.currency[1]}
        return {}

    def hint(self, text: str, line: int, column: Column) -> None:
        """Take note of a number that can have only one of the marks."""
        if (mark := numeral(text).mark) and not self.mark and mark not in self.reasons:
            self.reasons[mark] = self._reason(text, line, column)

    def hold_to(self, text: str, line: int, column: Column) -> None:
        """The first such number in a needed column sets the mark, and the rest must keep it."""
        parsed = numeral(text)
        if facts := self._clash(parsed.currency, line, column):
            raise _Unreadable("two-currencies", **facts)
        if parsed.mark and not self.mark:
            self.mark, self.reasons = parsed.mark, {parsed.mark: self._reason(text, line, column)}
        if self.mark and parsed.mark not in (None, self.mark):
            raise _Unreadable("two-decimal-marks", mark=self.mark, why=self.reasons[self.mark])

    def _reason(self, text: str, line: int, column: Column) -> str:
        return f"{self.draft.grid.place(line, column)} has {quoted(text)}"

    def decide(self, text: str) -> float | None:
        """The value of a number such as 1,300, once all the others have been seen."""
        (point, comma, _), reasons = numeral(text), self.reasons
        # Where commas separate the cells, 1.125 is plain CSV. 1.300 may well be typed.
        is_plain = self.draft.grid.sheet.separator == "," and re.search(r"\.\d\d[1-9]$", text)
        if is_plain and not self.mark:
            reasons = {"point": "commas separate the cells"}
        if len(reasons) != 1:
            raise _Unreadable("ambiguous-number", point=point, comma=comma)
        ((mark, reason),) = reasons.items()
        value = point if mark == "point" else comma
        if not self.draft.request.decimal and ("," in text or self.mark != "point"):
            self.draft.say("decimal-mark", text=quoted(text), value=value, reason=reason)
        return value


class NumberReader:
    """Runs of plain numbers are parsed whole, and the rest one by one."""

    def __init__(self, column: Column, notation: Notation, is_input: bool) -> None:
        self.column, self.input, self.notation = column, column.input, notation
        self.name = column.header if column.header == column.name else str(column)
        self.is_input, self.is_needed = is_input, is_input and not column.optional
        self.numbers = array("d")
        self.cell_units: dict[int, str] = {}
        self.undecided: list[tuple[int, int, Cell]] = []
        self.bad: list[BadCell] = []

    def extend(self, cells: Sequence[Cell], lines: Sequence[int]) -> None:
        start, mark = len(self.numbers), self.notation.mark
        if not self.is_needed and len(self.notation.reasons) == 1:
            (mark,) = self.notation.reasons
        numbers = _plain_numbers(cells, mark, self.input.domain == "count")
        if numbers is None:
            self.numbers.extend(map(self._read, range(start, start + len(cells)), lines, cells))
        else:
            self.numbers.frombytes(numbers.tobytes())

    def finish(self, size: int) -> list[BadCell]:
        """Read the numbers that waited for a clue, and give the column one for each record."""
        for record, line, cell in self.undecided:
            self.numbers[record] = self._read(record, line, cell, is_last=True)
        units = np.full(len(self.numbers) if self.cell_units else 1, "", object)
        units[list(self.cell_units)] = list(self.cell_units.values())
        self.column.cell_units = np.broadcast_to(units, size)
        self.column.numbers = np.broadcast_to(np.frombuffer(self.numbers), size)
        return self.bad if self.is_input else []

    def _read(self, record: int, line: int, cell: Cell, is_last: bool = False) -> float:
        try:
            bare = self._bare(cell, record) if isinstance(cell, str) else cell
            if bare == "":
                return math.nan
            number = self._value(bare, line, is_last) if isinstance(bare, str) else bare
            if number is None:
                self.undecided.append((record, line, cell))
                return math.nan
            if self.input.domain == "count":
                return count(number, self.name)
            return number if SMALLEST <= number <= LARGEST else amount(number, self.name)
        except _Unreadable as error:
            facts = {"text": quoted(cell), **error.facts}
            self.bad.append((record, self.column, error.code, facts))
        except InputError as error:
            problem, _, cure = str(error).rpartition(". ")
            self.bad.append((record, self.column, "impossible", {"problem": problem, "cure": cure}))
        return math.nan

    def _value(self, text: str, line: int, is_last: bool) -> float | None:
        """None for an ambiguous number, until the decimal mark is known or `is_last`."""
        point, comma, _ = numeral(text)
        if self.column.origin == "--set":
            return point
        learn = self.notation.hold_to if self.is_needed else self.notation.hint
        learn(text, line, self.column)
        if None in (point, comma) or point == comma:
            return comma if point is None else point
        return self.notation.decide(text) if is_last or self.notation.mark else None

    def _bare(self, text: str, record: int) -> str:
        """The number in a text, without a unit that its column allows. "" for none."""
        name = self.input.name
        if not text or (TEXTS["nothing"].fullmatch(text) and name not in ("demand", *HOLDING)):
            return ""
        if text in "-–—" and not self.column.name:  # a month, as accountants show 0
            return "0"
        if not is_number(text):
            return self._without_words(text, record)
        if (name in SHARES or self.column.is_size) and currency_of(text):
            raise _Unreadable("money")
        if text.endswith("%"):
            if name not in SHARES:
                raise _Unreadable("percentage")
            self.cell_units[record] = "%"
        return text

    def _without_words(self, text: str, record: int) -> str:
        """A number of goods may be in pieces, and a time in any known period."""
        number, words = split_unit(text) or ("", "")
        words = _SHORT_UNITS.get(words.casefold(), words)
        own = parse_unit(words if is_unit(words) else "")
        if self.column.is_size and measure_kind(own.measure) == "count" and not own.periods:
            return str(number)
        if self.input.unit.time > 0 and own.days in ("", "calendar") and own.period in DAYS:
            self.cell_units[record] = f"{own.days} {own.period}".strip()
            return str(number)
        codes = (code for code, start in _NO_NUMBERS.items() if re.match(start, text))
        is_spare = self.input.name in ("space", "unit_value")
        raise _Unreadable(next(codes, "not-a-spare-number" if is_spare else "not-a-number"))


def _plain_numbers(cells: Sequence[Any], mark: str | None, whole: bool) -> Floats | None:
    """The numbers in cells that are all empty or plainly a number in range; else None."""
    try:
        joined = "\n".join(cells)
    except TypeError:  # the numbers of a workbook or a DataFrame
        if sum(map(str.__instancecheck__, cells)) > cells.count(""):
            return None
    else:
        if not joined.isascii() or joined.encode().translate(None, _PLAIN[mark]):
            return None
        if mark == "comma" and joined.count("\n") < len(cells):
            cells = joined.replace(",", ".").split("\n")
    try:
        given: Any = map({"": math.nan}.get, cells, cells) if "" in cells else cells
        numbers: Floats = np.fromiter(map(float, given), np.float64, len(cells)) + 0.0
    except ValueError:
        return None
    wrong = (numbers > LARGEST) | ((numbers < SMALLEST) & (numbers != 0))
    if whole:
        wrong |= (numbers < 1) | (np.floor(numbers) < numbers)
    return None if wrong.any() else numbers
