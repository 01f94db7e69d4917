"""Read the records into columns of texts and checked numbers, many rows at a time."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from invsc.progress import progress
from invsc.read.cells import Cell, filled, is_broken, quoted, text_of
from invsc.read.draft import Draft
from invsc.read.grid import Column
from invsc.read.needs import NAMES
from invsc.read.numbers import BadCell, Notation, NumberReader
from invsc.read.numerals import is_number

_ROWS_AT_ONCE = 512  # few enough to stay in the processor's cache
_HOPELESS = 200_000  # faults: more than rows of totals could explain
_STEADY = 0.2  # variance over squared mean, up to which demand counts as steady


def read_values(draft: Draft) -> tuple[list[BadCell], list[str]]:
    """Fill the columns that are used, that describe the products, or that can show a misreading.

    Returns:
        The bad cells, and the text that each record begins with if it lacks a name.
    """
    grid, notation = draft.grid, Notation(draft)
    inputs = [*draft.months, *(each for each in draft.quantities if each in grid.columns)]
    evidence = [each for each in grid.about("lot", "ceiling", "calendar") if each not in inputs]
    readers = [NumberReader(each, notation, is_input=each.topic != "lot") for each in inputs]
    readers += [NumberReader(each, notation, is_input=False) for each in evidence]
    in_table = [reader for reader in readers if reader.column.in_table]
    names = [draft.used[name] for name in NAMES if name in draft.used]
    texts = {*names, *filter(_is_text, grid.columns)}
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
            draft.say("many-faults")
            break
    draft.lines, draft.faulty = np.array(lines, np.intp), np.zeros(len(lines), bool)
    for reader in readers:  # the values for all rows come last, as the table sets the notation
        if not reader.column.in_table:
            reader.extend(reader.column.cells, [0])
    for reader in readers:
        bad += reader.finish(len(lines))
    return [*bad, *_sum_months(draft)], first_texts


def _sum_months(draft: Draft) -> Iterator[BadCell]:
    if draft.months:
        months = np.array([month.numbers for month in draft.months])
        draft.used["demand"].numbers = months.sum(axis=0)
        draft.blame_all(months.var(axis=0) > _STEADY * months.mean(axis=0) ** 2, "seasonal")
        for month, record in np.argwhere(np.isnan(months) & ~np.isnan(months).all(axis=0)).tolist():
            yield record, draft.months[month], "empty-cell", {"what": "the demand, or 0"}


def _is_text(column: Column) -> bool:
    """Whether a column holds dates, tiers or descriptions."""
    texts = [cell for cell in column.sample if not is_number(cell) and not is_broken(cell)]
    has_text = len(texts) > len(column.sample) / 2 or not column.sample
    describes = has_text and not column.topic and column.name in ("", *NAMES)
    return column.in_table and (describes or column.topic in ("date", "discount", "trial"))


def _first_texts(rows: Sequence[list[Cell]], names: list[tuple[Cell, ...]]) -> list[str]:
    if names and not any("" in column for column in names):
        return [""] * len(rows)
    firsts = [row[0] or filled(row)[0] for row in rows]
    for record, own in enumerate(zip(*names, strict=True)):
        firsts[record] = firsts[record] if "" in own else ""
    return [cell if isinstance(cell, str) else "" for cell in firsts]


def _extend_texts(column: Column, cells: Sequence[Any], bad: list[BadCell]) -> None:
    joined = "".join(cells) if set(map(type, cells)) == {str} else "#"
    if joined.isascii() and joined.isprintable() and "#" not in joined:
        column.texts += cells
        return
    for record, cell in enumerate(cells, len(column.texts)):
        if is_broken(cell):
            bad.append((record, column, "broken-name", {"text": quoted(cell)}))
    column.texts += map(text_of, cells)


def _chunks(draft: Draft) -> Iterator[tuple[Sequence[int], Sequence[list[Cell]]]]:
    """The lines and cells of a few records at a time, each at least as long as the headers.

    A separator at the end of every row is harmless. In some rows only, their cells have moved.
    """
    grid, usual = draft.grid, 0
    width = sum(column.in_table for column in grid.columns)
    separator = None if grid.turned else grid.sheet.separator
    while chunk := list(islice(grid.records, _ROWS_AT_ONCE)):
        usual = usual or min(max(len(cells), width) for _, cells in chunk)
        if {usual, *(len(cells) for _, cells in chunk)} != {width}:
            for line, cells in chunk:
                cells += [""] * (width - len(cells))
                if separator and (len(cells) != usual or any(cells[width:])):
                    draft.say("shifted-row", None, line, separator=separator)
        lines, rows = zip(*chunk, strict=True)
        yield lines, rows
