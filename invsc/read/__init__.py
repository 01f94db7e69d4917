"""From a user's table to chains, by these rules.

1. Everything is accounted for: it is used, or listed as left out. A choice between two is said.
2. A quantity carries its unit. It is parsed once, and converted once.
3. The sheet's own lot is kept, as a check on the plan.
4. Each guess that the plan rests on is recorded as an assumption.
5. Each finding has a code, a cell and a cure, listed in `findings.toml`. `cures` keeps them from
   offering a flag that was given already.
6. The vocabulary is data, in `vocabulary.toml`.
7. The reader knows no cost model. It grades each finding as a fault, a doubt, a warning, a note
   or an assumption, and `invsc.loading` says which of them refuse a table.

The modules, in the order in which they work on a `draft`:

- `files` and `workbooks` give sheets of `cells`, as their `formats` show them. `xls_sums` finds
  the totals of the oldest kind of workbook.
- `headings` finds the headers, `layout` cuts out the table as a `grid` of columns, and `labelled`
  adds the values around it.
- `blocks` gives the range of another table, for a cure to offer.
- `matching` gives each input a column, by the `vocabulary`, its `units` and the `cell_units`.
- `values` reads the `numerals`. `rows` leaves out the `summaries`, and groups the rest.
- `quantities` and `periods` convert, and `deviations` take the unit of what deviates.
- `outlets` adds up their demands, and `holding` tells a cost from a rate and from a total.
- `accounts` asks about what is left out and lists it, and `table` builds the chains.
- `own_units` counts a material's goods in units of the product, and `links` notices a chain with
  no column of stages, both for `table`.

`holding` comes late because it needs all rows, in one unit. The first rows alone, or numbers that
are not yet converted, pass totals for costs and costs for totals.
"""

from collections.abc import Callable, Set

import numpy as np

from invsc.model.errors import choice
from invsc.read import accounts, files, holding, layout, outlets, periods, quantities
from invsc.read.cell_units import question_cell_units
from invsc.read.draft import Draft, Request
from invsc.read.files import TableSource
from invsc.read.findings import Finding, Findings, TableError
from invsc.read.grid import Column
from invsc.read.headings import find_table
from invsc.read.labelled import labelled_values
from invsc.read.matching import match_columns
from invsc.read.rows import group_rows
from invsc.read.table import Reading, Table, build_table
from invsc.read.values import DECIMAL_MARKS, read_values

__all__ = ["DECIMAL_MARKS", "Finding", "Reading", "Request", "Table", "TableSource", "read_table"]


@np.errstate(all="ignore")  # an empty cell is NaN
def read_table(
    source: TableSource, request: Request, stops: Callable[[Finding, Set[str]], bool]
) -> Table:
    """The chains of a table. Faults in its rows are left in the findings, for the caller to add to.

    `stops` says whether a finding refuses a table that has the given inputs.
    """
    if request.decimal is not None:
        choice(request.decimal, "decimal", DECIMAL_MARKS)
    used: dict[str, Column] = {}
    findings = Findings(
        files.name_of(source), lambda each: stops(each, used.keys()), request.flags()
    )
    try:
        return _read(source, request, findings, used)
    except TableError as error:
        raise findings.offer_other_block(error) from None


def _read(
    source: TableSource, request: Request, findings: Findings, used: dict[str, Column]
) -> Table:
    lexicon, (given, period) = request.lexicon(), request.values()
    sheets = files.open_sheets(source, findings, request.sheet, request.encoding)
    sheet, heading = find_table(sheets, request.cell_range, lexicon, findings)
    # The same text split at another separator is no other sheet, and would keep it in memory.
    sheets = [each for each in sheets if each.separator == sheet.separator]
    grid = findings.grid = layout.cut(sheet, heading, lexicon)
    grid.columns += [*given, *labelled_values(grid, sheets, lexicon)]

    draft = Draft(grid, findings, request, used)
    match_columns(draft, lexicon)
    accounts.question_unused(draft)
    quantities.check_units(draft)
    findings.refuse_faults()
    group_rows(draft, *read_values(draft))
    quantities.convert_amounts(draft)
    if "holding_rate" in used and "holding_cost" in used:
        holding.choose_holding(draft)
    periods.convert_periods(draft, period)
    question_cell_units(draft)
    if "stage" in used and "demand_share" not in request.unwanted:
        outlets.share_demand(draft)
    if "holding_rate" in used:
        holding.multiply_rate(draft)
    elif "holding_cost" in used and "stage" not in used:
        holding.check_holding_cost(draft)
    holding.compare_with_price(draft)
    holding.question_ceilings(draft)
    accounts.list_unused(draft, sheets)
    return build_table(draft)
