"""The `invsc` command. Results go to standard output, and messages to standard error."""

import argparse
import errno
import io
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from invsc.cli.arguments import build_parser, planning_options
from invsc.model.cost_models import cost_model
from invsc.model.errors import InputError
from invsc.parameters import whole
from invsc.planning import Solution, solve_file
from invsc.planning.advice import advised, cautioned
from invsc.planning.delivery import CHARTS, write
from invsc.planning.timetables import MOST_EVENTS_IN_A_FILE
from invsc.report import check_report_tools
from invsc.write.cells import printable
from invsc.write.files import format_for, replacing, write_text
from invsc.write.flows import flow_lines
from invsc.write.text import all_notes, closing_lines, reading_lines, total_lines

REFUSED = 2
INTERRUPTED = 130
MOST_EVENTS_UNLESS_CSV = 1_000_000  # a sheet holds no more, and JSON would take minutes
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    try:
        try:
            with _termination_as_interrupt():
                _run(build_parser().parse_args(argv))
        finally:
            sys.stdout.flush()
    except InputError as error:
        _tell("error", str(error).split("\n"))
        return REFUSED
    except OSError as error:
        # Python flushes standard output again as it exits, and would then complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in _CLOSED_PIPE:
            _tell("error", [f"The results could not be written ({error.strerror})."])
            return 1
    except KeyboardInterrupt:
        # A half-written workbook complains as it is discarded, which is no news to the user.
        sys.unraisablehook = lambda complaint: None
        return INTERRUPTED
    return 0


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """Let SIGTERM end the command as Ctrl-C does, so that it leaves no draft behind."""
    if threading.current_thread() is not threading.main_thread():  # which alone gets signals
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _run(arguments: argparse.Namespace) -> None:
    """Every command is this one, with other defaults."""
    form, charts = _format(arguments)
    if arguments.output is None:
        solution = _solution(arguments, form)
        if isinstance(sys.stdout, io.TextIOWrapper):
            # Data must keep every letter; a table must suit the terminal.
            encoding = None if form == "table" else "utf-8"
            sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
        _tell_first(solution, form)
        write_text(solution, form, sys.stdout, whole=arguments.format is not None)
        sys.stdout.flush()
    else:
        with replacing(arguments.output, arguments.file) as file:
            solution = _solution(arguments, form)
            _tell_first(solution, form)
            write(solution, form, file, charts)
    _tell("note", _below(solution, form))


def _format(arguments: argparse.Namespace) -> tuple[str, int]:
    """The format and the number of charts, checked before any work is done."""
    if arguments.command == "report" and arguments.output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{arguments.output}: a report is HTML. End the name in .html.")
    form = format_for(arguments.output, arguments.format)
    if form == "html":
        check_report_tools()
    elif arguments.charts is not None:
        raise InputError("--charts is for a report. Add --output report.html, or drop it.")
    return form, CHARTS if arguments.charts is None else whole(1)(arguments.charts, "--charts")


def _solution(arguments: argparse.Namespace, form: str) -> Solution:
    solution = solve_file(arguments.file, **planning_options(arguments))
    if cost_model(arguments.model).timetable is None:
        return solution
    if arguments.command == "solve":
        return cautioned(solution)
    most_events = MOST_EVENTS_IN_A_FILE if form == "csv" else MOST_EVENTS_UNLESS_CSV
    return advised(solution, arguments.timetable, most_events)


def _tell_first(solution: Solution, form: str) -> None:
    """The notes and warnings, after as much of what was read as the format has no place for."""
    if solution.advice is None:
        converted = (reading for reading in solution.source.readings if reading.conversion)
        _tell("note", (f"{reading.header!r}: {reading.conversion}." for reading in converted))
    elif form in ("csv", "json"):
        _tell("note", [*_split(reading_lines(solution)), *flow_lines(solution)])
    _tell("note", solution.notes if solution.advice else all_notes(solution))
    if solution.advice and form != "table":
        _tell("warning", solution.advice.warnings)
    elif not solution.advice and cost_model(solution.portfolio.model).timetable:
        _tell("warning", solution.source.warnings)


def _below(solution: Solution, form: str) -> Iterable[str]:
    """What else the format has no place for, and the total of a plan that goes to a file."""
    if form == "csv":
        if solution.advice is None:
            yield f"Cost model: {solution.portfolio.model}"
        elif solution.advice.events:
            yield "CSV holds one table, so this is the timetable. Drop --timetable for the plan."
        yield from _split(closing_lines(solution))
    elif solution.advice and form != "table":
        yield from total_lines(solution)
    if solution.advice and form in ("csv", "json"):
        yield from solution.advice.remarks


def _split(blocks: Iterable[str]) -> list[str]:
    return [line for block in blocks for line in block.splitlines()]


def _tell(kind: str, lines: Iterable[str]) -> None:
    for line in lines:
        print(f"{kind}: {printable(line)}", file=sys.stderr)
