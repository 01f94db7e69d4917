"""The commands, their flags and their help."""

import argparse
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from invsc import __version__
from invsc.model.cost_models import MODELS
from invsc.model.errors import InputError
from invsc.model.inputs import INPUTS
from invsc.model.portfolio import LIMIT_NAMES
from invsc.model.symbols import TABLE2_SYMBOLS
from invsc.parameters import number, suggestion
from invsc.planning.delivery import CHARTS
from invsc.planning.own_cycles import OWN_CYCLES
from invsc.read import DECIMAL_MARKS
from invsc.solvers.solve import METHODS
from invsc.write.files import FORMATS

_EXAMPLES = {
    "plan items.xlsx": "how much to order, and how often",
    "plan items.csv --set order_cost=35": "one value for all rows",
    "plan items.csv --set safety_stock=50": "add safety stock",
    "plan items.csv --format table": "every row of a long plan",
    "plan chains.csv --timetable": "each order, run and shipment",
    "plan chains.csv --own-cycles": "a cycle for each stage",
    "plan chains.csv --limit space=4000": "products that share a depot",
    "plan items.csv --output plan.xlsx": "a workbook; .html gives a report",
    "solve": "the paper's example",
    "solve chains.csv --method heuristic": "the paper's own steps",
    "report chains.csv --output report.html": "plan, costs and charts",
}
_WIDTH = 79


def build_parser() -> argparse.ArgumentParser:
    """The parser. A command that lacks a flag has a fixed value for it."""
    description = "Plan lot sizes, shipments and backorders for supply chains."
    parser = argparse.ArgumentParser("invsc", description=description, **_help_style())
    parser.add_argument("--version", action="version", version=f"invsc {__version__}")
    parser.set_defaults(model="physical", method="exact", format=None, charts=None, timetable=False)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    plan, solve, report = (
        commands.add_parser(name, help=purpose, description=purpose, **_help_style(name))
        for name, purpose in {
            "plan": "plan your own stock: how much to order or make, how often and when",
            "solve": "solve the paper's problem",
            "report": "write the plan of solve as an HTML report",
        }.items()
    )
    solve.add_argument("file", nargs="?", metavar="FILE", help="default: the paper's Table 2")
    for command in (plan, report):
        command.add_argument("file", metavar="FILE", help="the table to plan for")
    for command in (plan, solve):
        add = command.add_argument
        add("--output", type=Path, metavar="PATH", help="default: standard output")
        add("--format", choices=FORMATS, help="default: as PATH ends, or a table")
    report.add_argument("--output", type=Path, metavar="PATH", required=True, help="an .html file")
    plan.add_argument("--timetable", action="store_true", help="add each order, run and shipment")
    purpose = "let a stage buy or make for several cycles at once"
    own_cycles: dict[str, Any] = {"dest": "model", "const": OWN_CYCLES, "default": "physical"}
    plan.add_argument("--own-cycles", action="store_const", help=purpose, **own_cycles)
    for command in (plan, report):
        purpose = f"draw the N costliest products in a report (default: {CHARTS})"
        command.add_argument("--charts", metavar="N", help=purpose)
    for command in (solve, report):
        _add_model_flags(command)
    for command in (plan, solve, report):
        _add_shared_flags(command)
    return parser


def planning_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `solve_file`."""
    limits = {}
    for name, value in _pairs("--limit", arguments.limit, "space=4000").items():
        if name not in LIMIT_NAMES:
            raise InputError(f"--limit {name!r} is not a limit. {suggestion(name, LIMIT_NAMES)}")
        limits[name] = number(value, f"--limit {name}")
    plain = ("model", "method", "sheet", "cell_range", "decimal", "encoding")
    return {name: getattr(arguments, name) for name in plain} | {
        "limits": limits,
        "columns": _pairs("--column", arguments.column, '"Units sold=demand"'),
        "settings": _pairs("--set", arguments.set, "order_cost=35"),
    }


def _add_model_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--model",
        choices=MODELS,
        default="paper",
        help="the paper's equation 14 (default), the same with the classical EPQ's stock cost, "
        "or the chain that can be run, as in invsc plan",
    )
    command.add_argument(
        "--method",
        choices=METHODS,
        default="exact",
        help="the proven optimum (default), or the paper's steps 1-5",
    )


def _add_shared_flags(command: argparse.ArgumentParser) -> None:
    repeated: dict[str, Any] = {"action": "append", "default": []}
    purpose = "space, capital or shipments per period that all products share; may be repeated"
    command.add_argument("--limit", metavar="NAME=N", help=purpose, **repeated)
    add = command.add_argument_group("reading").add_argument
    purpose = "one value for all rows, or period=year if the file names no period; may be repeated"
    add("--set", metavar="NAME=VALUE", help=purpose, **repeated)
    purpose = "read a header as a parameter, or leave it out with HEADER=ignore; may be repeated"
    add("--column", metavar="HEADER=PARAMETER", help=purpose, **repeated)
    add("--sheet", metavar="NAME", help="which sheet, if several hold a table")
    add("--range", dest="cell_range", metavar="A1:F20", help="the table's cells, with its headers")
    add("--decimal", choices=DECIMAL_MARKS, help="the decimal mark, if the numbers do not show it")
    add("--encoding", metavar="NAME", help="the encoding of a text file, such as cp1251")


def _pairs(flag: str, entries: Iterable[str], example: str) -> dict[str, str]:
    pairs = {}
    for entry in entries:
        name, _, value = (part.strip() for part in entry.rpartition("="))
        if not (name and value):
            raise InputError(f"{flag} {entry!r} needs two sides. Write it like {flag} {example}.")
        if name in pairs:
            raise InputError(f"{flag} gives {name!r} twice. Give it once.")
        pairs[name] = value
    return pairs


def _help_style(command: str = "") -> dict[str, Any]:
    """The keywords of a command's parser, or of the main one."""
    examples = [
        f"  invsc {line:39}{purpose}"
        for line, purpose in _EXAMPLES.items()
        if line.startswith(command)
    ]
    ending = _columns() if command else ["Each command's --help lists the columns of FILE."]
    return {
        "epilog": "\n".join(["examples:", *examples, "", *ending]),
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        "allow_abbrev": False,
    }


def _columns() -> list[str]:
    lines = textwrap.wrap(
        "FILE is CSV, TSV, xlsx, xls or ods, with a row for each product, or for each stage in the "
        "order that goods move. It needs demand, a holding cost and the cost of an order or setup. "
        "Usual headers are known, such as 'Annual demand' and 'MOQ'.",
        _WIDTH,
    )
    for entry in INPUTS.values():
        unit = "" if entry.level == "name" else f" ({entry.unit.words})"
        star = "" if entry.use in ("name", "common", "spelling") else "*"
        name = f"  {entry.name + star:20}"
        lines += textwrap.wrap(
            entry.meaning + unit, _WIDTH, initial_indent=name, subsequent_indent=" " * len(name)
        )
    return lines + textwrap.wrap(
        "The paper and textbook models do not use those with a star. A row may instead be a chain "
        f"in the paper's symbols: {' '.join(TABLE2_SYMBOLS)}. Refused input exits with status 2.",
        _WIDTH,
    )
