"""Read a table for one use: the one step that says which findings refuse it.

A plan that will be run is made only from a table with no doubts. The other uses accept whatever
release 1.0 accepted, so for them a doubt is a note. So is a fault in a column that a release
passed over.
"""

import warnings
from collections.abc import Iterator, Mapping, Set
from typing import Any

import numpy as np

from invsc.model.chain import Chain
from invsc.model.cost_models import Model, cost_model
from invsc.model.inputs import INPUTS, input_names
from invsc.read import Finding, Request, Table, TableSource, read_table
from invsc.read.needs import BASIC

__all__ = ["Table", "TableSource", "load_table", "read_chains"]

# A release accepted any junk in the columns that it passed over, so a fault there is only a note.
_PASSED_OVER_BY_1_0 = frozenset(INPUTS) - BASIC
_PASSED_OVER_BY_1_1 = {*input_names("advice"), "quantity_per_unit"} - {
    "current_lot",
    "current_order",
}
# Release 1.0 let `--column` vouch for a header's unit.
_VOUCHED_FOR = ("scaled", "not-per-order", "measures")
# It accepted no table whose holding cost comes from a rate, so there these doubts can stop.
_ABOUT_UNITS = ("maybe-money", "unclear-unit", "maybe-holding-parts", "maybe-measures")


def _stops_plan(finding: Finding, inputs: Set[str]) -> bool:
    return finding.kind in ("fault", "doubt") and not (finding.column and finding.column.optional)


def _stops_any_use(finding: Finding, inputs: Set[str]) -> bool:
    column = finding.column
    is_vouched = column and column.mapped and column.in_table and finding.code in _VOUCHED_FOR
    if is_vouched or (column and column.optional):
        return False
    if finding.kind == "doubt":
        by_rate = "holding_rate" in inputs and "holding_cost" not in inputs
        return by_rate and finding.code in _ABOUT_UNITS
    return finding.kind == "fault"


def load_table(source: TableSource, *, model: Model | None = None, **options: Any) -> Table:
    """As `read_chains`, but faults in rows are left in the table, for the caller to add to."""
    record = None if model is None else cost_model(model)
    is_plan = record is not None and record.timetable is not None
    is_formula = record is not None and not is_plan
    unwanted = set(input_names("rule", "timing")) - record.inputs if record else set()
    request = Request(
        **{name: value for name, value in options.items() if value is not None},
        unwanted=unwanted | {*input_names("advice")} if is_formula else unwanted,
        optional=_PASSED_OVER_BY_1_1 if is_plan else _PASSED_OVER_BY_1_0,
        # Release 1.0 read no labelled values, so its two models keep its plan for a whole table.
        settled=BASIC if is_formula else set(),
    )
    return read_table(source, request, _stops_plan if is_plan else _stops_any_use)


def read_chains(
    path: TableSource,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    settings: Mapping[str, str | float] | None = None,
    cell_range: str | None = None,
    model: Model | None = None,
) -> list[Chain]:
    """Read a wide or long table from a file or a DataFrame: a chain for each product.

    Rates whose stated periods differ are converted to a year, and lead times to the period of the
    rates. Each note on how the table was read, such as the columns not used, is a UserWarning.
    A chain counts all goods in units of its product, and knows of no joint order: a warning says
    so if the table has a `quantity_per_unit` or a `joint_order_cost`.
    Messages name the keywords below as the command line does: `--column`, `--set` and so on.

    Args:
        path: A CSV, TSV, xlsx, xls or ods file, by its path or open; or a DataFrame.
        columns: The parameter, or "ignore", for each header that is not known. A unit may follow
            it, as in "demand per month".
        sheet: The sheet's name, if several in a workbook hold a table.
        decimal: "point" or "comma", if the numbers do not show which they use.
        encoding: The encoding of a text file, if it is not recognised.
        settings: One value for all rows, such as `{"order_cost": 35, "lead_time": "10 days"}`.
            "period" names the period of the rates and costs that state none.
        cell_range: The table's cells, such as "A1:F20", if it is not found rightly.
        model: The model that the chains are for. "physical" reads as `invsc plan` does, and
            refuses whatever is in doubt. "paper" and "textbook" read as `invsc solve` does,
            without the inputs that they have no use for. By default the chains are those that
            `invsc plan` would read, but a doubt is only a warning.

    Raises:
        InputError: With a line for each fault: its file, row, column, value and cure.

    Example:
        >>> import invsc, io
        >>> file = io.StringIO("SKU;Demand;Ordering cost;Holding cost\\n007;1.300;8;0,225")
        >>> (chain,) = invsc.read_chains(file, decimal="comma")
        >>> chain.name, chain.demand
        ('007', 1300.0)
    """
    table = load_table(
        path,
        model=model,
        columns=columns,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        settings=settings,
        cell_range=cell_range,
    )
    table.findings.refuse_faults()
    for note in (*table.findings.notes, *table.findings.warnings, *_beyond_chains(table)):
        warnings.warn(f"{table.findings.source}: {note}", stacklevel=2)
    return list(table.chains)


def _beyond_chains(table: Table) -> Iterator[str]:
    """What the table says that its chains cannot."""
    if table.units is not None:
        header = table.headers["quantity_per_unit"]
        yield (
            "The chains and their plans count quantities in units of the product. Multiply a "
            f"stage's by its {header!r} and those of later producers, or use invsc.plan_table."
        )
    if (table.advice_inputs.get("joint_order_cost", np.zeros(1)) > 0).any():
        yield (
            f"The chains leave out {table.headers['joint_order_cost']!r}, as each is one item. To "
            "plan items that share an order, use invsc.plan_table or invsc.planning.plan_file."
        )
