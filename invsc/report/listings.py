"""The parts of a report that are words and tables: the plan, and what was read."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from invsc.model.display import tiny_or_huge
from invsc.notebook import literal, say, show_table
from invsc.write.cells import ResultColumn, printable
from invsc.write.flows import flow_lines
from invsc.write.solution import Solution
from invsc.write.tables import Results
from invsc.write.text import abridgement, all_notes, reading_title, total_line, total_lines

MOST_ROWS = 300
_BOTTOM_LINE = ("total", "total_cost", "saving")
_AMOUNT = re.compile(r"[\d,]+\.\d+")
_FLAG = re.compile(r"(--[a-z-]+(?: [a-z_]+=[a-z\d.]*[a-z\d])?|\binvsc plan\b)")


def show_plan(solution: Solution) -> None:
    """What the plan costs, its tables for as many of the costliest products as fit, and remarks."""
    results, advice = Results(solution), solution.advice
    model = "" if advice else f" in the `{solution.portfolio.model}` cost model"
    lines, total = [], total_line(solution)
    for line in total_lines(solution):
        lines.append(f"**{_markdown(line)}{model}**" if line == total else _markdown(line))
    say("\n\n".join(lines))
    listed = results.listed(MOST_ROWS)
    for warning in advice.warnings if advice else solution.source.warnings:
        say(f"**Warning:** {_markdown(warning)}")
    if advice:
        tables, remarks = results.plan(listed, described=True), advice.remarks
    else:
        tables = {"Lots, shipments and backorders": results.in_the_papers_terms(listed)}
        remarks = list(_terms(solution))
    _show_list(solution.notes if advice else all_notes(solution))
    if listed is not None:
        say(_markdown(abridgement(solution, len(listed))))
    for flow in flow_lines(solution, listed) if advice else ():
        say(_plain(flow))
    tables |= {"Shared limits": results.limits, "Timetable": results.timetable(listed)}
    for title, columns in tables.items():
        if columns:
            show_columns(columns, title)
    _show_list(remarks)


def show_reading(solution: Solution, *, with_notes: bool) -> None:
    """Which header became which parameter, and the notes unless they stand with the plan."""
    if solution.source.readings:
        show_columns(Results(solution).reading, _plain(reading_title(solution)))
    if with_notes:
        _show_list(solution.notes)


def show_columns(columns: Sequence[ResultColumn], title: str = "") -> None:
    """Display a table. Every heading and cell is taken for the user's text."""
    if any(column.key in _BOTTOM_LINE for column in columns):
        # These follow the names, where a phone shows them without scrolling.
        columns = sorted(columns, key=lambda c: (not c.is_text, c.key not in _BOTTOM_LINE))
    cells, formats = {}, {}
    for column in columns:
        heading = _plain(column.title)
        while heading in cells:  # one of the user's headers may be one of ours
            heading += " "
        cells[heading], formats[heading] = _cells(column), f",.{column.decimals}f"
    show_table(pd.DataFrame(cells, dtype=object), formats, title)
    if (size := len(columns[0])) > MOST_ROWS:
        say(f"These are the first {MOST_ROWS} of {size:,} rows. A workbook has them all.")


def _cells(column: ResultColumn) -> list[str | float]:
    """Ordinary numbers as numbers, so that they are aligned as such, and the rest as text."""
    rows = slice(MOST_ROWS)
    if column.is_text:
        return [literal(text) for text in column.texts(rows)]
    numbers = column.values[rows]
    unusual = np.isnan(numbers) | tiny_or_huge(numbers, column.decimals)
    choices = zip(unusual, column.texts(rows), numbers.tolist(), strict=True)
    return [text if as_text else number for as_text, text, number in choices]


def _terms(solution: Solution) -> Iterable[str]:
    if solution.method != "exact":
        yield "The plan is that of the paper's heuristic."
    yield (
        "A stage moves each lot in the number of equal shipments shown, and lets unmet demand "
        "build up to its backorder level before it catches up."
    )
    if solution.portfolio.limits:
        yield "A shadow price is what one more unit of the limit would save per period."


def _show_list(sentences: Iterable[str]) -> None:
    if items := [f"- {_markdown(sentence)}" for sentence in sentences]:
        say("\n".join(items))


def _markdown(sentence: str) -> str:
    """A sentence that may quote the user's text, with its flags and commands set as code."""
    pieces = _FLAG.split(sentence)  # every second piece is a flag or a command
    return "".join(f"`{text}`" if n % 2 else _plain(text) for n, text in enumerate(pieces))


def _plain(text: str) -> str:
    """Escaped, but for amounts, which are safe and are then found by a search of the notebook."""
    words = text.split(" ")
    return " ".join(w if _AMOUNT.fullmatch(w) else literal(printable(w)) for w in words)
