"""What the reader has to say about a table. The codes, messages and cures are in findings.toml."""

import tomllib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from invsc.model.errors import InputError
from invsc.read.cures import GivenFlags
from invsc.read.grid import Column, Grid

CATALOGUE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
_CODES = [code for codes in CATALOGUE.values() for code in codes]
_KINDS = {code: [kind for kind in CATALOGUE if code in CATALOGUE[kind]] for code in _CODES}

# What a table of results, of periods or of notes gives, if it is taken for the inputs.
_OF_WRONG_BLOCK = (
    *(
        "maybe-two-tables",
        "by-period",
        "maybe-by-period",
        "results",
        "trials",
        "price-breaks",
        "maybe-price-breaks",
    ),
    *("not-per-order", "maybe-total", "maybe-order-total", "empty-cell", "no-numbers"),
    *("not-a-number", "two-candidates", "twin-headers", "repeated-product", "impossible"),
)

MOST_FAULTS = 25
MOST_ROWS = 1_048_576  # as on a sheet in Excel
UNPACKED = "bytes in a workbook, once it is unpacked"
LIMITS = {
    "bytes": 300_000_000,
    UNPACKED: 300_000_000,
    "rows": MOST_ROWS,
    "columns": 16_384,
    "filled cells": 50_000_000,
    "stages in a chain": 10_000,
}


@dataclass(frozen=True)
class Finding:
    """One thing that the table's owner should know."""

    code: str  # such as "two-candidates"; programs choose by this
    kind: str  # "fault", "doubt", "warning", "note" or "assumption"
    cell: str  # or "", if it is about the whole file
    message: str
    cure: str
    line: int = 0  # by which findings are sorted
    column: Column | None = None

    def __str__(self) -> str:
        text = " ".join(f"{each.rstrip('.')}." for each in (self.message, self.cure) if each)
        return f"{self.cell}: {text}" if self.cell else text


class TableError(InputError):
    """A table that is refused, with the `findings` that stopped it."""

    findings: Sequence[Finding] = ()


def _error(source: str, findings: Sequence[Finding], *closing: str) -> TableError:
    lines = [f"{source}{', ' if each.cell else ': '}{each}" for each in findings]
    error = TableError("\n".join([*lines, *closing]))
    error.findings = findings
    return error


def _worded(kind: str, code: str, **facts: object) -> list[str]:
    """A finding's message and cure."""
    return [text.format(**facts) for text in [*CATALOGUE[kind][code], ""][:2]]


def refused(source: str, code: str, cell: str = "", **facts: object) -> TableError:
    """The error for a fault after which nothing more can be read."""
    message, cure = _worded("fault", code, **facts)
    return _error(source, [Finding(code, "fault", cell, message, cure)])


def check_size(source: str, size: int, what: str) -> None:
    """Refuse too many of something in `LIMITS`, before working on them."""
    if size > LIMITS[what]:
        raise refused(source, "too-large", most=LIMITS[what], what=what)


class Findings:
    """The findings on one table. Which of them refuse it is for the caller's `stops` to say."""

    def __init__(self, source: str, stops: Callable[[Finding], bool], flags: GivenFlags) -> None:
        self.source, self._stops, self._flags = source, stops, flags
        self.other_block = ""  # the range of the next likeliest table
        self.grid: Grid | None = None
        self.stopping: dict[str, Finding] = {}
        self._passing: dict[object, Finding] = {}

    def __iter__(self) -> Iterator[Finding]:
        return iter([*self.stopping.values(), *self._passing.values()])

    @property
    def notes(self) -> list[str]:
        """What is worth saying beside a plan."""
        return self._sentences("fault", "doubt", "note")

    @property
    def warnings(self) -> list[str]:
        """Why a plan that will be run may mislead, though the table is accepted."""
        return self._sentences("warning")

    def _sentences(self, *kinds: str) -> list[str]:
        said = (each for each in self if each.kind in kinds)
        return [f"In {each}" if each.cell else str(each) for each in said]

    @property
    def assumptions(self) -> list[str]:
        """The guesses that the plan rests on, each worded to follow "assuming"."""
        return [each.message for each in self if each.kind == "assumption"]

    def add(self, code: str, column: Column | None = None, line: int = 0, **facts: object) -> bool:
        """Record a finding on a column, a record or their cell. Return whether it stops."""
        for kind in _KINDS[code]:
            has_place = column or line or kind in ("fault", "doubt")
            cell = self.grid.place(line, column) if self.grid and has_place else ""
            message, cure = _worded(kind, code, column=column, **facts)
            finding = Finding(code, kind, cell, message, self._flags.fitted(cure), line, column)
            if self._stops(finding):
                if len(self.stopping) == MOST_FAULTS and str(finding) not in self.stopping:
                    self.refuse_faults(f"Stopped after {MOST_FAULTS} faults; there are more.")
                self.stopping[str(finding)] = finding
                return True
            subject = kind, code, column, facts.get("meaning")
            self._passing.setdefault(subject, finding)  # one example will do
        return False

    def offer_other_block(self, error: TableError) -> TableError:
        """The same refusal, with the next likeliest range if it may be about the wrong block."""
        is_offered = any(f"--range {self.other_block}" in each.cure for each in error.findings)
        if not self.other_block or is_offered or self._flags.has("range", self.other_block):
            return error
        if not any(each.code in _OF_WRONG_BLOCK for each in error.findings):
            return error
        offer = refused(self.source, "other-block", second=self.other_block)
        both = TableError(f"{error}\n{offer}")
        both.findings = [*error.findings, *offer.findings]
        return both

    def conclude(self, code: str, column: Column | None = None, **facts: Any) -> None:
        """Record a finding which, if it stops, leaves nothing worth reading."""
        if self.add(code, column, **facts):
            self.refuse_faults()

    def refuse_faults(self, *closing: str) -> None:
        """Raise one error with a line for each finding that stops, if there are any."""
        if self.stopping:
            in_order = sorted(self.stopping.values(), key=lambda each: each.line)
            raise _error(self.source, in_order, *closing)
