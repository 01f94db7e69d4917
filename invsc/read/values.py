"""Read the records into columns of texts and checked numbers, many rows at a time."""

import math
import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from invsc.model.arrays import Floats, Indices
from invsc.model.errors import LARGEST, SMALLEST, InputError, amount, count
from invsc.progress import progress
from invsc.read.cell_units import factor_to_column, unit_in
from invsc.read.cells import Cell, Formula, Shown, Spelt, cell_at, filled, quoted, text_of
from invsc.read.draft import Draft
from invsc.read.grid import Column
from invsc.read.needs import HOLDING, NAMES, SHARES
from invsc.read.numerals import (
    PERCENT_SIGN,
    currency_of,
    format_words,
    is_number,
    numeral,
    split_unit,
    words_in,
)
from invsc.read.units import Unit, days_in, is_unit, periods_of
from invsc.read.vocabulary import TEXTS

DECIMAL_MARKS = ("point", "comma")

_ROWS_AT_ONCE = 512  # few enough to stay in the processor's cache
_HOPELESS = 200_000  # faults: more than rows of totals could explain
_EVIDENCE = ("lot", "current", "total", "ceiling")  # topics whose numbers can show a misreading
_PLAIN = {None: b"0123456789\n", "point": b"0123456789\n.eE+-", "comma": b"0123456789\n,eE+-"}
_CLOCK = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")  # a duration
_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|CALC!)")
_NO_NUMBERS = {"formula": "=", "error-cell": "#", "date": r"\d{4}-\d\d-\d\d|\d\d:\d\d:"}

# A record, a column, a finding's code and its facts. It waits, as a total may hold anything.
BadCell = tuple[int, Column, str, dict[str, Any]]


class _Unreadable(Exception):
    def __init__(self, code: str, **facts: object) -> None:
        self.code, self.facts = code, facts


def read_values(draft: Draft) -> tuple[list[BadCell], list[str]]:
    """Fill the columns that are used, that describe the products, or that can show a misreading.

    Returns:
        The bad cells, and the text that each record begins with if it lacks a name.
    """
    readers = _number_readers(draft)
    in_table = [reader for reader in readers if reader.column.in_table]
    names = [draft.used[name] for name in NAMES if name in draft.used]
    texts = {*names, *filter(_is_text, draft.grid.columns)}
    texts.update(column for name, column in draft.used.items() if name == "supplier")
    lines, first_texts, bad = array("q"), list[str](), list[BadCell]()
    for chunk, rows in progress(_chunks(draft), "Reading", size=lambda pair: len(pair[0])):
        cells = list(zip(*rows, strict=False))
        for reader in in_table:
            reader.extend(cells[reader.column.position], chunk)
        for column in texts:
            _extend_texts(column, cells[column.position], bad if column in names else [])
        first_texts += _first_texts(rows, [cells[column.position] for column in names])
        lines.extend(chunk)
        if sum(len(each.bad) for each in in_table if each.is_needed) > _HOPELESS:
            draft.findings.add("many-faults")
            break
    draft.lines, draft.faulty = np.array(lines, np.intp), np.zeros(len(lines), bool)
    return [*bad, *_finish_numbers(draft, readers)], first_texts


def _finish_numbers(draft: Draft, readers: list["_NumberReader"]) -> Iterator[BadCell]:
    """The values for all rows come last, as every number may be a clue to the decimal mark."""
    for reader in readers:
        if not reader.column.in_table:
            reader.extend(reader.column.cells, [0])
    for reader in readers:
        reader.finish(draft.lines)
        yield from reader.bad if reader.is_input else ()
    if draft.months:
        yield from _sum_months(draft)


def _sum_months(draft: Draft) -> Iterator[BadCell]:
    months, demand = np.array([month.numbers for month in draft.months]), draft.used["demand"]
    demand.numbers, demand.cell_units = months.sum(axis=0), draft.months[0].cell_units
    for month, record in np.argwhere(np.isnan(months) & ~np.isnan(months).all(axis=0)).tolist():
        yield record, draft.months[month], "empty-cell", {"what": "the demand, or 0"}


def _is_text(column: Column) -> bool:
    """Whether a column holds dates, tiers or descriptions."""
    texts = [cell for cell in column.sample if not is_number(cell) and str(cell)[0] not in "=#"]
    has_text = len(texts) > len(column.sample) / 2 or not column.sample
    describes = has_text and not column.topic and column.name in ("", *NAMES)
    return column.in_table and (describes or column.topic in ("date", "discount", "trial"))


def _number_readers(draft: Draft) -> list["_NumberReader"]:
    notation = _Notation(draft)
    inputs = [*draft.months, *(each for each in draft.quantities if each in draft.grid.columns)]
    for column in inputs:
        if column.unit.currency and column.input.unit.money and not column.optional:
            try:
                notation.check_currency(column.unit.currency, 0, column)
            except _Unreadable as error:
                draft.findings.add(error.code, column, 0, **error.facts)
    evidence = [column for topic in _EVIDENCE for column in draft.grid.about(topic)[:2]]
    evidence += [c for c in draft.unused if c.name == "unit_value" and c.origin != "far"][:1]
    is_input = dict.fromkeys(evidence, False) | {each: not each.is_check for each in inputs}
    return [_NumberReader(column, notation, is_input[column]) for column in is_input]


def _first_texts(rows: Sequence[list[Cell]], names: list[tuple[Cell, ...]]) -> list[str]:
    """The text that each record begins with, if it lacks a name."""
    if names and not any("" in column for column in names):
        return [""] * len(rows)
    firsts = (row[0] or cell_at(filled(row), 0) for row in rows)
    texts = [cell if isinstance(cell, str) else "" for cell in firsts]
    for record, own in enumerate(zip(*names, strict=True)):
        if "" not in own:
            texts[record] = ""
    return texts


def _extend_texts(column: Column, cells: Sequence[Any], bad: list[BadCell]) -> None:
    joined = "".join(cells) if set(map(type, cells)) == {str} else "#"
    if joined.isascii() and joined.isprintable() and "#" not in joined:
        column.texts += cells
        return
    for record, cell in enumerate(cells, len(column.texts)):
        if isinstance(cell, Formula) or _ERROR.fullmatch(str(cell)):
            bad.append((record, column, "broken-name", {"text": quoted(cell)}))
    column.texts += map(text_of, cells)


def _chunks(draft: Draft) -> Iterator[tuple[Sequence[int], Sequence[list[Cell]]]]:
    """The lines and cells of a few records at a time, each at least as long as the headers."""
    grid = draft.grid
    width = sum(column.in_table for column in grid.columns)
    separator = None if grid.turned else grid.sheet.separator
    first_of_length: dict[int, int] = {}
    while chunk := list(islice(grid.records, _ROWS_AT_ONCE)):
        if {len(cells) for _, cells in chunk} == {width}:
            first_of_length.setdefault(width, chunk[0][0])
        else:
            aligned = []
            for line, cells in chunk:
                if separator and any(cells[width:]):
                    draft.findings.add("shifted-row", None, line, separator=separator)
                else:
                    first_of_length.setdefault(max(len(cells), width), line)
                    aligned.append((line, cells + [""] * (width - len(cells))))
            chunk = aligned
        if chunk:
            lines, rows = zip(*chunk, strict=True)
            yield lines, rows
    # A separator at the end of every row is harmless. In some rows only, their cells have moved.
    for length in sorted(first_of_length)[1:] if separator else ():
        draft.findings.add("shifted-row", None, first_of_length[length], separator=separator)


class _Notation:
    """How a table writes its numbers: with one decimal mark, and in one currency.

    Only the columns that the plan needs must agree. The others, which may hold junk, give hints.
    """

    def __init__(self, draft: Draft) -> None:
        self.grid, self.findings, self.given = draft.grid, draft.findings, draft.request.decimal
        self.mark, self.reason = self.given, f"--decimal is {self.given}"
        self.hints: dict[str, str] = {}  # each mark that was seen, and where
        self.currency: tuple[str, str] | None = None

    def check_currency(self, currency: str, line: int, column: Column) -> None:
        self.currency = self.currency or (currency, self.grid.place(line, column))
        first, place = self.currency
        if currency != first:
            raise _Unreadable("two-currencies", own=currency, first=first, place=place)

    def observe(self, text: str, line: int, column: Column, is_needed: bool) -> None:
        """Learn from a number that has a currency, or can have only one of the marks."""
        point, comma, currency = numeral(text)
        if currency and is_needed:
            self.check_currency(currency, line, column)
        if point is None or comma is None:
            mark = "comma" if point is None else "point"
            if mark not in self.hints or (is_needed and not self.mark):
                self.hints[mark] = f"{self.grid.place(line, column)} has {quoted(text)}"
            if is_needed and not self.mark:
                self.mark, self.reason = mark, self.hints[mark]
            if is_needed and mark != self.mark:
                raise _Unreadable("two-decimal-marks", mark=self.mark, reason=self.reason)

    def decide(self, text: str) -> float | None:
        """The value of a number such as 1,300, once all the others have been seen."""
        point, comma, _ = numeral(text)
        reasons = {self.mark: self.reason} if self.mark else self.hints
        # Where commas separate the cells, 1.125 is plain CSV. 1.300 may well be typed.
        if not self.mark and self.grid.sheet.separator == "," and re.search(r"\.\d\d[1-9]$", text):
            reasons = {"point": "commas separate the cells"}
        if len(reasons) != 1:
            raise _Unreadable("ambiguous-number", point=point, comma=comma)
        ((mark, reason),) = reasons.items()
        value = point if mark == "point" else comma
        if not self.given and ("," in text or self.mark != "point"):
            self.findings.add("decimal-mark", text=quoted(text), value=value, reason=reason)
        return value


class _NumberReader:
    """Reads one column. Runs of plain numbers are parsed whole, and the rest one by one."""

    def __init__(self, column: Column, notation: _Notation, is_input: bool) -> None:
        self.column, self.input, self.notation = column, column.input, notation
        self.name = column.header if column.header == column.name else str(column)
        self.is_input, self.is_needed = is_input, is_input and not column.optional
        self.numbers = array("d")
        self.cell_units: dict[int, float] = {}
        self.factors: dict[int, float] = {}  # to the column's unit, for each cell that has its own
        self.undecided: list[tuple[int, int, Cell]] = []
        self.bad: list[BadCell] = []

    def extend(self, cells: Sequence[Cell], lines: Sequence[int]) -> None:
        start, mark = len(self.numbers), self.notation.mark
        if not (mark or self.is_needed) and len(self.notation.hints) == 1:
            (mark,) = self.notation.hints
        numbers = _plain_numbers(cells, mark, self.input.domain == "count")
        if numbers is None:
            self.numbers.extend(map(self._read, range(start, start + len(cells)), lines, cells))
        else:
            self.numbers.frombytes(numbers.tobytes())

    def finish(self, lines: Indices) -> None:
        """Read the numbers that waited for a clue, and give the column one for each record."""
        for record, line, cell in self.undecided:
            self.numbers[record] = self._read(record, line, cell, is_last=True)
        column, numbers = self.column, np.frombuffer(self.numbers)
        worded = np.array([*self.factors], np.intp)
        numbers[worded] *= [*self.factors.values()]
        if column.lifted and column.in_table:
            column.bare_lines = np.delete(lines, worded)[np.delete(numbers, worded) > 0].tolist()
        units = np.full(len(numbers) if self.cell_units else 1, np.nan)
        units[list(self.cell_units)] = list(self.cell_units.values())
        column.cell_units = np.broadcast_to(units, len(lines))
        column.numbers = np.broadcast_to(numbers, len(lines))

    def _read(self, record: int, line: int, cell: Cell, is_last: bool = False) -> float:
        try:
            bare = self._bare(self._without_unit(cell, record), record)
            if bare == "":
                return math.nan
            number = self._value(bare, line, is_last, cell) if isinstance(bare, str) else bare
            if number is None:
                self.undecided.append((record, line, cell))
                return math.nan
            if self.input.domain == "count":
                return count(number, self.name)
            return number if SMALLEST <= number <= LARGEST else amount(number, self.name)
        except _Unreadable as error:
            facts = {"text": quoted(cell), "unit": self.input.unit.words, **error.facts}
            self.bad.append((record, self.column, error.code, facts))
        except InputError as error:
            problem, _, cure = str(error).rpartition(". ")
            self.bad.append((record, self.column, "impossible", {"problem": problem, "cure": cure}))
        return math.nan

    def _value(self, text: str, line: int, is_last: bool, cell: Cell) -> float | None:
        """None for an ambiguous number, until the decimal mark is known or `is_last`."""
        point, comma, _ = numeral(text)
        if self.column.origin == "--set":
            return point
        self.notation.observe(text, line, self.column, self.is_needed)
        if None in (point, comma) or point == comma or isinstance(cell, Spelt):
            return comma if point is None else point
        return self.notation.decide(text) if is_last or self.notation.mark else None

    def _bare(self, cell: Cell, record: int) -> Cell:
        """The number in a cell, without a per cent sign. "" for none."""
        if not isinstance(cell, str):
            return cell
        name, is_percentage = self.input.name, cell.endswith("%")
        if not cell or (TEXTS["nothing"].fullmatch(cell) and name not in ("demand", *HOLDING)):
            return ""
        if cell in "-–—" and not self.column.name:  # a month, as accountants show 0
            return "0"
        if not is_number(cell):
            raise _Unreadable(self._why_no_number(cell))
        if (name in SHARES or self.column.is_size) and currency_of(cell):
            raise _Unreadable("money")
        if is_percentage and name not in SHARES:
            raise _Unreadable("percentage")
        if is_percentage:
            self.cell_units[record] = 0.01
        return cell.rstrip(PERCENT_SIGN)

    def _without_unit(self, cell: Cell, record: int) -> Cell:
        """The number of a cell that states a unit which its input can have. Any other stays."""
        if isinstance(cell, str) and self.input.unit.time > 0 and (days := self._days(cell)):
            self.cell_units[record] = 1.0
            return days
        words = words_in(cell)
        if not words:
            return cell
        own, number = unit_in(cell, self.input), (split_unit(cell) or [cell])[0]
        if own is None and not format_words(cell):
            return cell
        factor = own and self._factor(own, record)
        if not factor:
            shown = (
                cell if number != cell else f"{text_of(cell).removesuffix(words).strip()} {words}"
            )
            raise _Unreadable("other-unit" if own else self._why_no_number(""), text=quoted(shown))
        self.factors[record] = factor
        if factor != 1 and (said := f"{words}: × {factor:.6g}") not in self.column.conversions:
            self.column.conversions.append(said)
        typed_currency = (
            not format_words(cell) and not currency_of(str(number)) and currency_of(words)
        )
        return f"{number} {typed_currency}" if typed_currency else number

    def _days(self, text: str) -> float | None:
        """The length of a time such as 240:00:00, or of a review that is "weekly"."""
        if clock := _CLOCK.fullmatch(text):
            days, hours, minutes, seconds = (int(part or 0) for part in clock.groups())
            return days + hours / 24 + minutes / 1440 + seconds / 86_400
        is_review = self.input.name == "review_period" and text.isalpha() and is_unit(text)
        return days_in("".join(periods_of(text)[:1])) if is_review else None

    def _factor(self, own: Unit, record: int) -> float | None:
        """A time keeps its number and notes its period, as only the table knows its own."""
        base = self.column.unit_of_cells
        if self.input.unit.time <= 0:
            return factor_to_column(own, self.column)
        if own.periods in ((), base.periods) and own.days in ("", base.days):
            return 1.0
        days = 1 / 24 if own.period == "hour" else days_in(own.period)
        if not days or own.days == "working":
            return None
        self.cell_units[record] = days
        return 1.0

    def _why_no_number(self, text: str) -> str:
        for code, start in _NO_NUMBERS.items():
            if re.match(start, text):
                return code
        if self.input.name in ("space", "unit_value"):
            return "not-a-spare-number"
        return "not-a-time" if self.input.unit.time > 0 else "not-a-number"


def _plain_numbers(cells: Sequence[Any], mark: str | None, whole: bool) -> Floats | None:
    """The numbers in cells that are all empty or plainly a number in range; else None."""
    try:
        joined = "\n".join(cells)
    except TypeError:  # the numbers of a workbook or a DataFrame
        if sum(map(str.__instancecheck__, cells)) > cells.count(""):
            return None
        if Shown in set(map(type, cells)) and any(map(format_words, cells)):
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
