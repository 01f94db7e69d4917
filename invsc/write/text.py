"""A solution in words and aligned tables, for people to read."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from invsc.model.arrays import Mask
from invsc.model.cost_models import cost_model
from invsc.model.display import and_more, percentage, readable
from invsc.write.cells import ResultColumn, chunks, printable
from invsc.write.flows import flow_lines
from invsc.write.solution import Advice, Solution
from invsc.write.tables import Results

LONG = 60  # a plan with more stages than this is cut short on a terminal
_ROWS_OF_A_LONG_PLAN = 20
_METHODS = {"exact": "exact", "heuristic": "heuristic (the paper's steps 1-5)"}
_PROSE_WIDTH = 80
_FLAG = re.compile(r'--[a-z]+ (?:"[^"]*"|\w+=\S+)')
_WIDEST = 40  # a longer cell overhangs, rather than widen every row


def table_lines(solution: Solution, *, whole: bool, on_terminal: bool) -> Iterator[str]:
    """Everything that the command prints, one line or many at a time."""
    results = Results(solution)
    if solution.advice:
        yield from _plan_lines(results, solution.advice, whole, on_terminal)
        return
    model = cost_model(solution.portfolio.model)
    yield f"Cost model: {model.name} ({model.summary})"
    yield f"Method: {_METHODS[solution.method]}"
    yield ""
    yield from aligned(results.in_the_papers_terms())
    yield ""
    yield from closing_lines(solution)


def _plan_lines(results: Results, advice: Advice, whole: bool, on_terminal: bool) -> Iterator[str]:
    """The answer first, then the plan, how to act on it, and what was read."""
    solution = results.solution
    yield from map(_wrapped if on_terminal else printable, total_lines(solution))
    for warning in advice.warnings:
        yield from ("", _wrapped(f"Warning: {warning}"))
    listed = None
    if not whole and len(solution.chains.stage_names) > LONG:
        listed = results.listed(_ROWS_OF_A_LONG_PLAN)
    if listed is not None:
        yield from ("", _wrapped(abridgement(solution, len(listed))))
    if flows := flow_lines(solution, listed):
        yield from ("", *map(printable, flows))
    tables = results.plan(listed, described=False)
    tables |= {"Shared limits": results.limits, "Timetable": results.timetable(listed)}
    for title, columns in tables.items():
        if columns:
            yield from ("", title)
            yield from aligned(columns)
    if advice.remarks:
        yield ""
    yield from (_wrapped(f"- {remark}", indent="  ") for remark in advice.remarks)
    yield ""
    yield from reading_lines(solution)


def total_lines(solution: Solution) -> list[str]:
    """The total cost with what it rests on, then what it saves and what it leaves out."""
    portfolio, advice = solution.portfolio, solution.advice
    lines = [*dearer_than_today(solution), total_line(solution)]
    if scope := _scope(solution):
        lines.append(f"It is {_verdict(solution)} among {scope}.")
    if not portfolio.proven_optimal or (portfolio.limits and not advice):
        gap = "no gap" if portfolio.proven_optimal else f"gap {percentage(portfolio.gap)}"
        lines.append(f"Lower bound: {readable(portfolio.lower_bound)} ({gap})")
    if advice:
        lines += advice.beyond_the_proof
        lines += _saving_lines(solution, advice)
        lines += _reserve_lines(solution, advice)
        if solution.source.assumptions:
            lines.append(f"The plan assumes {' and '.join(solution.source.assumptions)}.")
    return lines


def total_line(solution: Solution) -> str:
    """The total cost. It says whether that is proven, unless the proof needs a line of its own."""
    per_period = solution.per_period if solution.advice else "per period"
    line = f"Total cost {per_period}: {readable(solution.portfolio.total_cost)}"
    return line if _scope(solution) else f"{line} ({_verdict(solution)})"


def _verdict(solution: Solution) -> str:
    return "proven optimal" if solution.portfolio.proven_optimal else "not proven optimal"


def _scope(solution: Solution) -> str:
    """The plans that the proof covers, if they can be run and others might be cheaper."""
    model = cost_model(solution.portfolio.model)
    if solution.joint:
        if solution.portfolio.limits:
            return "evenly spaced orders with all of a supplier's items on every one"
        return (
            "evenly spaced orders that each item joins at a regular interval, and some item always"
        )
    return model.covers if model.timetable and solution.staged else ""


def dearer_than_today(solution: Solution) -> list[str]:
    """The line that comes before all others if some product costs less as it is ordered today."""
    advice = solution.advice
    if advice is None or not (dearer := advice.savings < 0).any():
        return []
    current, extra = math.fsum(advice.current_costs[dearer]), -math.fsum(advice.savings[dearer])
    subject = _current_quantities(solution, dearer)
    if len(dearer) > 1:
        more = and_more(int(np.count_nonzero(dearer)) - 1)
        subject = f"For {solution.label(int(dearer.argmax()))}{more}, {subject.lower()}"
    cost = f"{readable(current)} {solution.per_period}"
    return [f"{subject} {cost}, {readable(extra)} less than the plan below."]


def _saving_lines(solution: Solution, advice: Advice) -> list[str]:
    compared = ~np.isnan(advice.savings) & (advice.current_costs > 0)
    if not (advice.savings[compared] >= 0).any():  # `dearer_than_today` has said it all
        return []
    current, saving = math.fsum(advice.current_costs[compared]), math.fsum(advice.savings[compared])
    subject, count = _current_quantities(solution, compared), np.count_nonzero(compared)
    if count < np.count_nonzero(solution.chains.demand):
        subject = f"For {count:,} of the products, {subject.lower()}"
    if abs(saving) < 1e-9 * current:
        outcome = "the same as the plan"
    elif saving > 0:
        outcome = f"so the plan saves {readable(saving)} ({saving / current:.1%})"
    else:
        outcome = f"{readable(-saving)} less than the plan"
    return [f"{subject} {readable(current)} {solution.per_period}, {outcome}."]


def _current_quantities(solution: Solution, products: Mask) -> str:
    """The subject and verb of a sentence on what these products cost today."""
    chains = solution.chains
    by_stage = chains.any_stage(solution.advice_input("current_order") > 0)
    if (by_stage & products & (chains.lengths > 1)).any():
        return "The current orders cost"
    return "The current lot costs" if np.count_nonzero(products) == 1 else "The current lots cost"


def _reserve_lines(solution: Solution, advice: Advice) -> list[str]:
    """What it costs to hold the stock that the total leaves out."""
    reserves = {
        "Holding the safety stock costs": advice.safety_stocks,
        "Ordering early to cover the review period costs about": advice.review_stocks,
    }
    return [
        f"{words} {readable(np.nansum(stocks * solution.chains.holding_cost))} "
        f"{solution.per_period} on top of the total."
        for words, stocks in reserves.items()
        if (stocks > 0).any()
    ]


def all_notes(solution: Solution) -> list[str]:
    """The notes and the assumptions, for an output whose total cannot carry those."""
    assumed = [f"The plan assumes {phrase}." for phrase in solution.source.assumptions]
    return [*solution.notes, *assumed]


def closing_lines(solution: Solution) -> Iterator[str]:
    """The total cost, and the use of each shared limit."""
    yield from total_lines(solution)
    if limits := Results(solution).limits:
        yield ""
        yield from aligned(limits)


def abridgement(solution: Solution, listed: int) -> str:
    """Says that only the costliest products follow, and how to get the rest."""
    return (
        f"The tables show the costliest {listed:,} of {len(solution.plans):,} products. For all of "
        "them, use --output plan.xlsx, or --format table with no --output."
    )


def reading_title(solution: Solution) -> str:
    """The title of the table of what was read."""
    return f"What was read from {Path(solution.source.path or 'the table').name}"


def reading_lines(solution: Solution) -> list[str]:
    """The table of what was read, under its title."""
    return [printable(reading_title(solution)), *aligned(Results(solution).reading)]


def aligned(columns: Sequence[ResultColumn]) -> Iterator[str]:
    """Rows under their headings, many at a time: text to the left and numbers to the right."""
    depth = 1 + max(column.heading.count("\n") for column in columns)
    widths, heads = [], []
    for column in columns:
        heading = ([""] * depth + column.heading.split("\n"))[-depth:]
        width = min(max(widest(column), *map(len, heading)), _WIDEST)
        widths.append(width)
        heads.append([*heading, "-" * width])
    yield _lines(columns, widths, heads)
    for rows in chunks(len(columns[0])):
        yield _lines(columns, widths, [column.texts(rows) for column in columns])


def _lines(columns: Sequence[ResultColumn], widths: list[int], cells: list[list[str]]) -> str:
    padded = []
    for column, width, texts in zip(columns, widths, cells, strict=True):
        if column.is_text:
            padded.append([text + " " * (width - _width(text)) for text in texts])
        else:
            padded.append([text.rjust(width) for text in texts])
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def widest(column: ResultColumn) -> int:
    """The width of the widest cell."""
    measure = _width if column.is_text else len
    parts = chunks(len(column), task=None)
    return max((max(map(measure, column.texts(rows))) for rows in parts), default=0)


def _width(text: str) -> int:
    """The places that text fills on a screen, whatever its script."""
    if text.isascii():
        return len(text)
    spacing = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Cf"))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in spacing)


def _wrapped(sentences: str, indent: str = "") -> str:
    """Lines that fit a terminal. A flag stays on one line with its value, so it can be pasted."""
    text = _FLAG.sub(lambda flag: flag[0].replace(" ", "\0"), printable(sentences))
    lines = textwrap.fill(
        text, _PROSE_WIDTH, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )
    return lines.replace("\0", " ")
