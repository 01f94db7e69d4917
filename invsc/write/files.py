"""Choose a format, write CSV and JSON, and replace a file whole or not at all."""

import csv
import io
import json
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from invsc.model.errors import InputError
from invsc.write.cells import ResultColumn, chunks, printable, rows_of
from invsc.write.solution import Solution
from invsc.write.tables import Results
from invsc.write.text import table_lines

SUFFIXES = {
    ".txt": "table",
    ".csv": "csv",
    ".json": "json",
    ".xlsx": "xlsx",
    ".html": "html",
    ".htm": "html",
}
FORMATS = tuple(dict.fromkeys(SUFFIXES.values()))

_FORMULA_STARTS = ("=", "+", "-", "@")

Record = dict[str, Any]


def format_for(output: Path | None, asked: str | None) -> str:
    """The format that was asked for, or that the output's name implies."""
    if output is None:
        if asked in ("xlsx", "html"):
            raise InputError(f"--format {asked} needs a file to write. Add --output plan.{asked}.")
        return asked or "table"
    implied = SUFFIXES.get(output.suffix.lower())
    if asked and implied not in (None, "table", "html", asked):
        raise InputError(f"--format {asked} does not fit the name {output}. Change one of them.")
    if chosen := asked or implied:
        return chosen
    cure = f"End it in {', '.join(SUFFIXES)}, or give --format"
    raise InputError(f"{output}: the name does not show which format to write. {cure}.")


def write_file(solution: Solution, form: str, file: BinaryIO) -> None:
    """Write any format but HTML, which `invsc.report` makes. Text is UTF-8."""
    if form == "xlsx":
        from invsc.write.workbook import write_workbook  # openpyxl is slow to import

        write_workbook(solution, file)
        return
    # Excel takes a CSV file for UTF-8 only if it begins with the byte order mark.
    encoding = "utf-8-sig" if form == "csv" and solution.advice else "utf-8"
    text = io.TextIOWrapper(file, encoding=encoding, errors="backslashreplace", newline="")
    write_text(solution, form, text)
    text.detach()


def write_text(solution: Solution, form: str, stream: TextIO, *, whole: bool = True) -> None:
    """Write CSV, JSON or a table. Only a table may be less than whole."""
    if form == "csv":
        _write_csv(Results(solution), stream)
    elif form == "json":
        _write_json(Results(solution), stream)
    else:
        blocks = table_lines(solution, whole=whole, on_terminal=stream.isatty())
        arrow = "→" if "→".encode(stream.encoding or "utf-8", "ignore") else "->"
        stream.writelines(f"{lines}\n".replace(" → ", f" {arrow} ") for lines in blocks)


def _write_csv(results: Results, stream: TextIO) -> None:
    columns, on_terminal = results.flat(), stream.isatty()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(column.key for column in columns)
    for rows in chunks(len(columns[0])):
        fields = []
        for column in columns:
            cells = column.cells(rows)
            if column.is_text:
                cells = [_csv_text(text, on_terminal) for text in cells]
            fields.append(cells)
        writer.writerows(zip(*fields, strict=True))


def _csv_text(text: str, on_terminal: bool) -> str:
    if on_terminal:
        text = printable(text)
    if "\n" not in text:  # before Python 3.13, `csv` does not quote a lone carriage return
        text = text.replace("\r", "\n")
    # CSV has no types, so an apostrophe keeps a spreadsheet from running a name as a formula.
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def _write_json(results: Results, stream: TextIO) -> None:
    """One object, with a line for each plan, so that the plans need not be held all at once."""
    encode = json.JSONEncoder(allow_nan=False).encode
    limits = [asdict(use) for use in results.solution.portfolio.limits]
    empty = encode({**results.summary, "limits": limits, "plans": []})
    stream.write(empty.removesuffix("]}"))
    for number, plan in enumerate(_json_plans(results)):
        stream.write(f"{',' if number else ''}\n  {encode(plan)}")
    stream.write("\n]}\n")


def _json_plans(results: Results) -> Iterator[Record]:
    advice = results.advice
    head = _records(results.products, "name", "lot_size", "total_cost", "lower_bound")
    stages = _json_stages(results)
    advised = _records(results.products, "cycle", "cycle_days", "current_cost")
    joint = _records(results.products, "supplier", "joins_every")
    events = _records(results.events, "time", "stage", "action", "quantity")
    for index, plan in enumerate(head):
        plan["stages"] = list(islice(stages, results.plans.lengths[index]))
        if advice:
            plan |= next(advised)
        if results.solution.joint:
            plan |= next(joint)
        if advice and advice.events:
            first, end = advice.events.starts[index : index + 2]
            plan["timetable"] = list(islice(events, end - first))
        yield plan


def _json_stages(results: Results) -> Iterator[Record]:
    # Here `shipping` is the cost of all shipments, ordering included.
    table = results.stages | {"name": results.stages["stage"]}
    table["shipping"] = table["all_shipping"]
    head = _records(table, "name", "shipments", "shipment_size", "backorders", "cost")
    owed = _records(table, "most_owed")
    costs = _records(table, "setup", "shipping", "holding", "shortage")
    advised = _records(
        table, "cycles", "reorder_point", "safety_stock", "reorder_at", "order_up_to"
    )
    for stage in head:
        stage["costs"] = next(costs)
        stage |= next(owed)
        if results.advice:
            stage |= next(advised)
        yield stage


def _records(table: Mapping[str, ResultColumn], *keys: str) -> Iterator[Record]:
    """The rows of these columns as dictionaries. Nothing is looked up until the first is wanted."""
    columns = [table[key] for key in keys]
    for rows in chunks(len(columns[0]), "Writing" if "lot_size" in keys else None):
        yield from (dict(zip(keys, row, strict=True)) for row in rows_of(columns, rows))


@contextmanager
def replacing(path: Path, source: str | None) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once the block has ended without an error.

    Enter it before the work, so that an output that cannot be written is refused at once.
    """
    try:
        if source is not None and path.exists() and Path(source).exists() and path.samefile(source):
            raise InputError(f"{path}: this is the input file. Give the output another name.")
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            with path.open("wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "It is read-only")
        # Made beside the target: on Windows a file keeps the permissions of its first folder.
        draft = target.with_name(f".invsc-{secrets.token_hex(8)}")
        try:
            with draft.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                yield file
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        cure = "Name a file in a folder that exists, and close it in other programs"
        raise InputError(f"{path}: cannot be written ({error.strerror}). {cure}.") from None
