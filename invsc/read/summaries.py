"""Find the records that only sum up the others. A label suggests one, and its numbers prove it."""

import re

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.read.draft import Draft
from invsc.read.vocabulary import ONLY_SUM, TEXTS, words

_SUM, _MEAN = TEXTS["sum"].pattern, TEXTS["mean"].pattern
_SUMMARY = re.compile(rf"\b(?:{_SUM}|{_MEAN})\b", re.IGNORECASE)
_STEMS = ("tota", "sum", "som", "gesamt", "razem", "celkem", *_MEAN.split("|"))  # the ASCII ones
_EXTREMES = {"maximum ": np.fmax, "minimum ": np.fmin}
_ROUNDING = 1e-3  # a CSV file holds its numbers as the sheet showed them


def summaries(draft: Draft, columns: list[Floats], texts: list[list[str]]) -> Mask:
    """The totals, means and extremes of `columns`. `texts` are the names, and then other labels."""
    labels, found = _labels(texts), np.zeros(len(draft.lines), bool)
    whole = _tally(columns, ~np.isin(np.arange(len(found)), list(labels)) if labels else slice(0))
    above, section, start = np.zeros_like(whole), np.zeros_like(whole), 0
    for record in sorted({*labels, len(found) - 1}):
        since = _tally(columns, slice(start, record))
        above, section, start = above + since, section + since, record
        row, label = np.array([column[record] for column in columns]), labels.get(record, "")
        fits = _sums_up(row, label, [section, above, whole])
        is_subtotal = label and (row > 0).any() and _matches(row, section).all()
        if fits and record in labels:
            found[record], section, start = True, np.zeros_like(whole), record + 1
        elif ONLY_SUM.fullmatch(label) or is_subtotal or (fits and (row > 0).sum() > 2):
            draft.blame(record, "total-as-data")
    last = range(len(found))[2:][-5:]
    extremes = {record: pick for record in last if (pick := _EXTREMES.get(words(texts[0][record])))}
    found[list(extremes)] = True
    for record, pick in extremes.items() if (others := ~found).any() else ():
        stated = [column for column in columns if not np.isnan(column[record])]
        found[record] = all(pick.reduce(column[others]) == column[record] for column in stated)
    return found


def _labels(texts: list[list[str]]) -> dict[int, str]:
    """What may mark a record as a total or a mean: a word for it, or "" for a lack of names."""
    labels, names = {}, texts[:-1]
    if any(column[0] for column in names) and all("" in column for column in names):
        labels = {r: "" for r, row in enumerate(zip(*names, strict=True)) if not any(row)}
    for column in reversed(texts):
        joined = "\n".join(column).lower()
        if not joined.isascii() or any(stem in joined for stem in _STEMS):
            labels |= {record: text for record, text in enumerate(column) if _SUMMARY.search(text)}
    return labels


def _tally(columns: list[Floats], records: slice | Mask) -> Floats:
    """The sum of each column's numbers over some records, and under it their count."""
    parts = (column[records] for column in columns)
    return np.array([[np.nansum(part), np.count_nonzero(~np.isnan(part))] for part in parts]).T


def _matches(row: Floats, tally: Floats, mean: bool = False) -> Mask:
    """Which of the numbers that a row states are the sum, or else the `mean`."""
    sums, counts = tally
    return np.asarray(abs(row * (counts if mean else 1) - sums) <= _ROUNDING * sums)[row > 0]


def _sums_up(row: Floats, label: str, tallies: list[Floats]) -> bool:
    """Whether a row sums up its section, all above it or the whole table, as its label says.

    A bare "Total" need add up only one column. "Total Quartz 5W-30" may be a product, so any
    other label must add up all of them. "Average" may be the scenario between "Low" and "High",
    so it must be the mean of rows above it.
    """
    if ONLY_SUM.fullmatch(label):
        return not (row > 0).any() or any(_matches(row, tally).any() for tally in tallies)
    is_mean = bool(TEXTS["mean"].fullmatch(words(label).strip()))
    of_several = [each for each in tallies[: 2 if is_mean else 3] if (each[1][row > 0] > 1).any()]
    return any(_matches(row, tally, is_mean).all() for tally in of_several)
