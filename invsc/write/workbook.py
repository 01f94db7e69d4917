"""A solution as an xlsx workbook. Numbers keep their precision, and names stay text."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, BinaryIO

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from invsc.model.display import tiny_or_huge
from invsc.model.errors import InputError
from invsc.write.cells import ResultColumn, chunks, rows_of
from invsc.write.flows import flow_lines
from invsc.write.solution import Advice, Solution
from invsc.write.tables import Columns, Results, at_rows
from invsc.write.text import dearer_than_today, total_line, total_lines, widest

_ROWS_OF_A_SHEET = 1_048_576
_ROWS_OF_A_SUMMARY = 40
_NOT_IN_XML = dict.fromkeys(
    [*range(9), 11, 12, *range(14, 32), *range(0xD800, 0xE000), 0xFFFE, 0xFFFF], "\ufffd"
)
_PLAIN = Font(name="Calibri", size=11)
_BOLD = Font(name="Calibri", size=11, bold=True)
_ALARMING = Font(name="Calibri", size=11, bold=True, color="A61C00")
_RULED = Border(bottom=Side("thin"))
_INDENTED = Alignment("left", indent=1)  # keeps text clear of the numbers before it
_LINE_HEIGHT = 15  # points
_NARROWEST, _WIDEST, _PROSE_WIDTH = 10, 70, 90  # characters
_MARGIN = 4  # leaves room for the button of a filter


def write_workbook(solution: Solution, file: BinaryIO) -> None:
    """Write the sheets of `invsc plan`, or those of `invsc solve`."""
    results, workbook = Results(solution), Workbook(write_only=True)
    if solution.advice:
        _write_for_people(workbook, results, solution.advice)
    else:
        _write_for_programs(workbook, results)
    workbook.save(file)


def _write_for_people(workbook: Workbook, results: Results, advice: Advice) -> None:
    solution = results.solution
    costs = [_with_period(column, solution) for column in results.costs()]
    stages = []
    if solution.staged:
        stages = at_rows(results.names(described=False), solution.plans.owner)
        stages += results.moves()
    tables = {
        "plans": results.names(described=True) + results.lots() + costs + results.flow(),
        "stages": stages,
        "limits": results.limits,
        "timetable": results.timetable(),
    }
    _check_size(*tables.values())
    for title, columns in tables.items():
        if columns:
            _add_table(workbook, title, columns)
    _add_summary(workbook, results, advice)
    if solution.coordinated or advice.warnings or dearer_than_today(solution):
        workbook.active = len(workbook.worksheets) - 1  # a row of figures is not enough to act on
    _add_table(workbook, "read", results.reading)


def _add_summary(workbook: Workbook, results: Results, advice: Advice) -> None:
    """The total and the warnings, then the plan of the costliest products, then how to use it."""
    solution, listed = results.solution, results.listed(_ROWS_OF_A_SUMMARY)
    plan = next(iter(results.plan(listed, described=True).values()))
    widths = [_column_width(column) for column in plan]
    widths += [_PROSE_WIDTH - sum(widths)] if sum(widths) < _PROSE_WIDTH else []
    sheet = _add_sheet(workbook, "summary", widths)

    total = total_line(solution)
    above = [(line, _BOLD if line == total else _PLAIN) for line in total_lines(solution)]
    above += [(f"Warning: {warning}", _ALARMING) for warning in advice.warnings]
    if listed is not None:
        shown = f"These are the costliest {len(listed):,} products. The other sheets have them all."
        above.append((shown, _PLAIN))
    above += [("", _PLAIN), *((flow, _BOLD) for flow in flow_lines(solution, listed))]
    _add_prose(sheet, 1, above, widths)
    _add_rows(sheet, len(above) + 1, plan, widths, rounded=True)
    below = [(text, _PLAIN) for text in ("", *advice.remarks, *solution.notes)]
    _add_prose(sheet, len(above) + len(plan[0]) + 2, below, widths)


def _write_for_programs(workbook: Workbook, results: Results) -> None:
    """The tables under their names in CSV."""
    plans, limits = (
        [replace(column, heading=column.key) for column in table]
        for table in (results.flat(), results.limits)
    )
    _check_size(plans)
    _add_table(workbook, "plans", plans, rounded=False)
    summary = _add_sheet(workbook, "summary", [20, 20])
    for pair in results.summary.items():
        summary.append(pair)
    if limits:
        _add_table(workbook, "limits", limits, rounded=False)


def _with_period(column: ResultColumn, solution: Solution) -> ResultColumn:
    """A column of costs that names its period, as no title above it does."""
    if column.key == "current_lot":
        return column
    noun = "" if column.key in ("current_cost", "saving") else " cost"
    return replace(column, heading=f"{column.title}{noun} {solution.per_period}")


def _check_size(*tables: Columns) -> None:
    if any(len(columns[0]) >= _ROWS_OF_A_SHEET for columns in tables if columns):
        raise InputError("The plans need more rows than an xlsx sheet has. Write CSV instead.")


def _add_sheet(workbook: Workbook, title: str, widths: Sequence[int]) -> Any:
    """A sheet that prints one page wide."""
    sheet = workbook.create_sheet(title)
    for position, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(position)].width = width
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    return sheet


def _add_table(workbook: Workbook, title: str, columns: Columns, *, rounded: bool = True) -> None:
    """A sheet with the table in A1. Rounding changes only how its numbers are shown."""
    widths = [_column_width(column) for column in columns]
    sheet = _add_sheet(workbook, title, widths)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(columns[0]) + 1}"
    _add_rows(sheet, 1, columns, widths, rounded=rounded)


def _add_rows(
    sheet: Any, first_row: int, columns: Columns, widths: Sequence[int], *, rounded: bool
) -> None:
    headings, depth = [], 1
    for column, width in zip(columns, widths, strict=False):
        cell = _text(sheet, column.title)
        cell.font, cell.border = _BOLD, _RULED
        side, indent = ("left", 1) if column.is_text else ("right", 0)
        cell.alignment = Alignment(side, "top", wrap_text=True, indent=indent)
        headings.append(cell)
        depth = max(depth, len(textwrap.wrap(column.title, width - 2)))
    # Not every program makes a row as high as its wrapped text. The last line is the filter's.
    sheet.row_dimensions[first_row].height = _LINE_HEIGHT * (depth + bool(sheet.auto_filter.ref))
    sheet.append(headings)
    for rows in chunks(len(columns[0])):
        for row in rows_of(columns, rows):
            sheet.append([_cell(sheet, *pair, rounded) for pair in zip(columns, row, strict=True)])


def _column_width(column: ResultColumn) -> int:
    longest_word = max(map(len, column.title.split()), default=0)
    return min(max(widest(column) + 3, longest_word + _MARGIN, _NARROWEST), _WIDEST)


def _add_prose(
    sheet: Any, first_row: int, paragraphs: Sequence[tuple[str, Font]], widths: Sequence[int]
) -> None:
    """A row for each paragraph, across all the columns."""
    for row, (paragraph, font) in enumerate(paragraphs, first_row):
        # Excel shows a long text as #### if its cell has the format for text.
        cell = _text(sheet, paragraph, "General")
        cell.alignment, cell.font = Alignment(vertical="top", wrap_text=True), font
        sheet.merged_cells.add(f"A{row}:{get_column_letter(len(widths))}{row}")
        depth = max(len(textwrap.wrap(paragraph, sum(widths))), 1)
        sheet.row_dimensions[row].height = _LINE_HEIGHT * (depth + 0.2)
        sheet.append([cell])


def _cell(sheet: Any, column: ResultColumn, value: Any, rounded: bool) -> Any:
    if value is None:
        return None
    if column.is_text:
        cell = _text(sheet, value)
        cell.alignment = _INDENTED
        return cell
    if not rounded:
        return value
    cell = WriteOnlyCell(sheet, value)
    if not tiny_or_huge(value, column.decimals):
        cell.number_format = f"#,##0.{'0' * column.decimals}".rstrip(".")
    return cell


def _text(sheet: Any, text: str, number_format: str = "@") -> Any:
    """A cell that no spreadsheet takes for a formula, a number or a date."""
    cell = WriteOnlyCell(sheet, text.translate(_NOT_IN_XML))
    cell.data_type, cell.number_format = "s", number_format
    return cell
