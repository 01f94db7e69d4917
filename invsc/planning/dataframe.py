"""`invsc plan` from one DataFrame to another."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from invsc.frames import whole_numbers
from invsc.loading import load_table
from invsc.model.cost_models import Model
from invsc.model.errors import refusal
from invsc.planning.advice import plan_file
from invsc.read.files import wrong_type
from invsc.write.solution import Solution
from invsc.write.tables import Results
from invsc.write.text import all_notes

_RENUMBERED = (
    "The result is numbered from 0 and the frame is not, so assigning a column from one to the "
    "other would mix up the products. Give keep_index=True."
)


def plan_table(
    frame: pd.DataFrame,
    *,
    limits: Mapping[str, float] | None = None,
    timetable: bool = False,
    own_cycles: bool = False,
    model: Model = "physical",
    keep_index: bool = False,
    **reading: Any,
) -> pd.DataFrame:
    """Plan every product of a DataFrame, as `invsc plan` does for a file.

    The frame is read like a file, with the same headers and the same checks. Each note, warning
    and assumption that the command would print is a UserWarning, and names the keywords below by
    their flags: `--set` for `settings`, `--column` for `columns` and `--limit` for `limits`.

    Args:
        frame: A row for each product, or for each stage in the order that goods move.
        limits: The `space`, `capital` or `shipments` that all products share.
        timetable: Whether to give the events of one lot of each product, in place of the plan.
        own_cycles: Whether a stage may serve several cycles at once, as under the model
            "integer-ratio".
        model: A cost model whose plans can be run.
        keep_index: Whether the result has the index and the order of `frame`, so that its columns
            can be assigned to it. The result must then have one row for each of the frame's.
            Otherwise its rows are numbered from 0, with a warning if the frame's are numbered in
            another way, as after sorting or filtering.
        **reading: The keywords of `read_chains`, such as `settings` and `columns`.

    Returns:
        The rows and columns of the command's CSV. Product codes that were integers stay integers,
        so that the result can be merged with `frame`.

    Raises:
        InputError: With a line for each fault, whether in reading or in solving.

    Example:
        >>> import invsc, pandas
        >>> items = pandas.DataFrame({
        ...     "SKU": ["hinge", "latch"], "Annual demand": [4800, 1500],
        ...     "Annual holding cost": [2.4, 6]})
        >>> plans = invsc.plan_table(items, settings={"order_cost": 35})
        >>> plans["lot_size"].round(2).tolist()
        [374.17, 132.29]
    """
    if not isinstance(frame, pd.DataFrame):
        cure = "Give a pandas DataFrame, or plan a file with invsc.planning.plan_file"
        raise refusal(None, "frame", *wrong_type(frame, cure))
    source: Any = frame  # the reader takes a frame wherever it takes a path
    solution = plan_file(
        source, limits, timetable=timetable, own_cycles=own_cycles, model=model, **reading
    )
    for message in _messages(solution):
        warnings.warn(message, stacklevel=2)
    columns = {}
    for column in Results(solution).flat():
        if column.is_text:
            columns[column.key] = pd.Series(column.cells())
        else:
            numbers = column.values if column.decimals else whole_numbers(column.values)
            columns[column.key] = pd.Series(numbers)
    header = solution.source.headers.get("product")
    if "product" in columns and (kind := _type_of_codes(frame, header)) is not None:
        with suppress(ValueError):  # a product without a code is called by its number
            columns["product"] = columns["product"].map(int).astype(kind)
    result = pd.DataFrame(columns)
    is_turned = any(each.place.startswith("row ") for each in solution.source.readings)
    has_same_rows = len(result) == len(frame) and not (timetable or is_turned)
    if keep_index and not has_same_rows:
        problem = "is True, but the result does not have one row for each of the frame's"
        raise refusal(None, "keep_index", problem, "Leave it out, and merge on the product")
    if keep_index:
        if "stage" in solution.source.headers:  # the reader puts each product's rows together
            lines = load_table(frame, model=solution.portfolio.model, **reading).lines
            result = result.iloc[lines.argsort()]
        return result.set_axis(frame.index)
    if has_same_rows and not any(frame.index.names) and not frame.index.equals(result.index):
        warnings.warn(_RENUMBERED, stacklevel=2)
    return result


def _type_of_codes(frame: pd.DataFrame, header: str | None) -> Any:
    """The type of the column or index with this name if it holds integers, or else None."""
    if header is None:
        return None
    codes = (
        frame.index.get_level_values(header) if header in frame.index.names else frame.get(header)
    )
    kind: Any = getattr(codes, "dtype", None)
    of_values = kind.categories.dtype if isinstance(kind, pd.CategoricalDtype) else kind
    return kind if pd.api.types.is_integer_dtype(of_values) else None


def _messages(solution: Solution) -> list[str]:
    messages = all_notes(solution)
    if solution.advice:
        messages += [*solution.advice.warnings, *solution.advice.beyond_the_proof]
    return messages
