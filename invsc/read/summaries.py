"""Find the records that only sum up the others. A label suggests one, and its numbers prove it."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.read.draft import Draft
from invsc.read.grid import Column
from invsc.read.vocabulary import VOCABULARY, listed, words

_SUMS, _MEANS = listed(VOCABULARY["sums"]), listed(VOCABULARY["means"])
_ONLY_SUM = re.compile(rf"\W*(?:(?:grand|sub)[ -]?)?(?:{'|'.join(_SUMS)})\W*", re.IGNORECASE)
_SUMMARY = re.compile(rf"\b(?:grand|sub)?(?:{'|'.join([*_SUMS, *_MEANS])})\b", re.IGNORECASE)
_EXTREMES = {"maximum ": np.fmax, "minimum ": np.fmin}
_ROUNDING = 1e-3  # a CSV file holds its numbers as the sheet showed them


@dataclass
class _Tally:
    """The sum and the count of each column's numbers, over some records."""

    sums: Floats
    counts: Floats

    @classmethod
    def of(cls, columns: list[Floats], records: slice | Mask) -> Self:
        parts = (column[records] for column in columns)
        return cls(*np.array([(np.nansum(each), (~np.isnan(each)).sum()) for each in parts]).T)

    def __add__(self, other: Self) -> Self:
        return type(self)(self.sums + other.sums, self.counts + other.counts)

    def matches(self, row: Floats, mean: bool = False) -> Mask:
        """Which of the numbers that a row states are the sum, or else the `mean`."""
        difference = abs(row * (self.counts if mean else 1) - self.sums)
        return np.asarray(difference <= _ROUNDING * self.sums)[row > 0]


def summaries(
    draft: Draft, inputs: list[Column], names: list[list[str]], firsts: list[str]
) -> Mask:
    """Which records are totals, means or extremes. `firsts` label those that lack a name."""
    by_formula = _summing_formulas(draft, inputs)
    columns = [each.numbers for each in inputs]
    found = _totals(draft, columns, _labels(names, firsts), by_formula)
    return found | _extremes(columns, names[0] if names else [], ~found)


def _summing_formulas(draft: Draft, inputs: list[Column]) -> Mask:
    """The rows whose every number is a formula over its column. A filter may change its value."""
    sums, found = draft.grid.sheet.sums, np.zeros(len(draft.lines), bool)
    if draft.grid.turned:
        return found
    for record in np.isin(draft.lines, [line for line, _ in sums]).nonzero()[0].tolist():
        summing = [each for each in inputs if (draft.lines[record], each.position) in sums]
        others = (each.numbers[record] for each in inputs if each not in summing)
        found[record] = bool(summing) and all(map(np.isnan, others))
    return found & ~found.all()


def _labels(names: list[list[str]], firsts: list[str]) -> dict[int, str]:
    """What may mark a record as a total or a mean: a word for it, or "" for a lack of names."""
    labels = {}
    if any(column[0] for column in names) and all("" in column for column in names):
        labels = {r: "" for r, row in enumerate(zip(*names, strict=True)) if not any(row)}
    for column in reversed([*names, firsts]):
        joined = "\n".join(column).lower()
        if any(word in joined for word in (*_SUMS, *_MEANS)):  # far quicker than the pattern
            labels |= {record: text for record, text in enumerate(column) if _SUMMARY.search(text)}
    return labels


def _totals(draft: Draft, columns: list[Floats], labels: dict[int, str], by_formula: Mask) -> Mask:
    """The labelled records that add up. One that only looks like a total is noted."""
    found = np.zeros(len(draft.lines), bool)
    labels = dict.fromkeys(by_formula.nonzero()[0].tolist(), "") | labels
    above = section = nothing = _Tally.of(columns, slice(0))
    whole = _Tally.of(columns, ~np.isin(np.arange(len(found)), [*labels])) if labels else nothing
    start = 0
    for record in sorted({*labels, len(found) - 1}):
        since = _Tally.of(columns, slice(start, record))
        above, section, start = above + since, section + since, record
        row, label = np.array([column[record] for column in columns]), labels.get(record, "")
        fits = _sums_up(row, label, section, above, whole)
        is_subtotal = label and (row > 0).any() and section.matches(row).all()
        # A sum under a filter adds up nothing that we can see, and has no name.
        ends_nameless = record == len(found) - 1 and labels.get(record) == "" and len(row) == 1
        is_like_total = (
            is_subtotal or (fits and (row > 0).sum() > 2) or (ends_nameless and row[0] > 0)
        )
        if by_formula[record] or (fits and record in labels):
            found[record], section, start = True, nothing, record + 1
        elif _ONLY_SUM.fullmatch(label) or is_like_total:
            draft.say(record, "total-as-data")
    return found


def _sums_up(row: Floats, label: str, section: _Tally, above: _Tally, whole: _Tally) -> bool:
    """Whether a row sums up its section, all above it or the whole table, as its label says.

    A bare "Total" need add up only one column. "Total Quartz 5W-30" may be a product, so any
    other label must add up all of them. "Average" may be the scenario between "Low" and "High",
    so it must be the mean of rows above it.
    """
    is_mean = words(label).strip() in _MEANS
    tallies = [section, above] if is_mean else [section, above, whole]
    if _ONLY_SUM.fullmatch(label):
        return not (row > 0).any() or any(tally.matches(row).any() for tally in tallies)
    of_several = [tally for tally in tallies if (tally.counts[row > 0] > 1).any()]
    return any(tally.matches(row, is_mean).all() for tally in of_several)


def _extremes(columns: list[Floats], names: list[str], others: Mask) -> Mask:
    """The rows near the end that are named "Max" or "Min", and are that of two or more `others`."""
    last = range(len(names))[2:][-5:]
    picks = {record: pick for record in last if (pick := _EXTREMES.get(words(names[record])))}
    others[list(picks)] = False
    found = np.zeros_like(others)
    for record, pick in picks.items():
        stated = (column for column in columns if not np.isnan(column[record]))
        is_extreme = (pick.reduce(column[others]) == column[record] for column in stated)
        found[record] = others.sum() > 1 and all(is_extreme)
    return found
