"""Solve a DataFrame of Table 2 rows into one of Table 3 rows, without building a Chain for each."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from invsc.model.arrays import Floats
from invsc.model.columns import ChainColumns, PlanColumns
from invsc.model.cost_models import Model, cost_model
from invsc.model.errors import InputError, amount, led_by, refusal
from invsc.model.inputs import LOT_RULES
from invsc.model.symbols import (
    COUNTS,
    STAGE_SYMBOLS,
    TABLE2_SYMBOLS,
    chain_from_symbols,
    table3_row,
)
from invsc.read.files import wrong_type
from invsc.solvers.solve import check_solvable, solve_columns

_SHORTAGE_SYMBOLS = [symbols["shortage_cost"] for symbols in STAGE_SYMBOLS.values()]
_MAY_BE_EMPTY = (*_SHORTAGE_SYMBOLS, *LOT_RULES)
_ROWS_AT_ONCE = 16_384
_UNUSABLE = -1.0


def solve_table(frame: pd.DataFrame, model: Model = "paper") -> pd.DataFrame:
    """Solve many three-stage scenarios to proven optimality, in vectorised chunks.

    Args:
        frame: A row per scenario, with Table 2's columns: `D P_1 P_2 H_r H_wi H_f pi_r pi_i pi_f
            A_r A_si A_wi A_wf A_sf`. An empty cell (NaN, None or `pandas.NA`) in a `pi` column
            forbids shortages. The physical model also obeys columns named `min_lot`, `max_lot`
            and `pack_size`, in which an empty cell sets no rule. Other columns are left alone.
        model: "paper", "textbook" or "physical".

    Returns:
        The columns `Q Q_r Q_wi Q_f b_r b_i b_f K_r K_i K_f TC lower_bound`, with the index of
        `frame` and after its `product` column, if any. A stage that flows continuously has no `K`
        and no shipment size.

    Raises:
        InputError: For a missing column, or for the first row that is impossible.

    Example:
        >>> import invsc, pandas
        >>> frame = pandas.DataFrame(dict(
        ...     D=[36000, 30000], P_1=42000, P_2=45000, H_r=400, H_wi=500, H_f=700, pi_r=2000,
        ...     pi_i=1000, pi_f=800, A_r=400, A_si=1300, A_wi=350, A_wf=300, A_sf=1250))
        >>> invsc.solve_table(frame)["K_r"].tolist()
        [12, 6]
    """
    if cost_model(model).problem is None:
        problem = f"is {model!r}, which cannot solve many rows at once"
        raise refusal(None, "model", problem, "Use invsc.plan_table with this model")
    _check_columns(frame, model)
    starts = range(0, max(len(frame), 1), _ROWS_AT_ONCE)
    chunks = [_solve_chunk(frame.iloc[start : start + _ROWS_AT_ONCE], model) for start in starts]
    columns: dict[str, Any] = {"product": frame["product"].array} if "product" in frame else {}
    for name in list(chunks[0]):
        values = np.concatenate([chunk.pop(name) for chunk in chunks])
        columns[name] = whole_numbers(values) if name in COUNTS else values
    return pd.DataFrame(columns, index=frame.index)


def _lot_rules(frame: pd.DataFrame, model: Model) -> list[str]:
    """The frame's columns that bind the lot under this model."""
    return [rule for rule in LOT_RULES if rule in frame and rule in cost_model(model).inputs]


def _check_columns(frame: pd.DataFrame, model: Model) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise refusal(None, "frame", *wrong_type(frame, "Give a pandas DataFrame"))
    names = list(frame.columns)
    if missing := [symbol for symbol in TABLE2_SYMBOLS if symbol not in names]:
        problem = "is missing" + (f", as is {', '.join(missing[1:])}" if missing[1:] else "")
        cure = "Name the columns as in Table 2, or use invsc.plan_table for other headers"
        raise refusal(None, missing[0], problem, cure)
    for name in (*TABLE2_SYMBOLS, *_lot_rules(frame, model), "product"):
        if names.count(name) > 1:
            raise refusal(None, name, "heads more than one column", "Keep one of them")


def _solve_chunk(chunk: pd.DataFrame, model: Model) -> dict[str, Floats]:
    names = (*TABLE2_SYMBOLS, *_lot_rules(chunk, model))
    chains = _chains({name: _numbers(chunk[name]) for name in names})
    invalid = chains.invalid()
    # A row before the first invalid one may have no optimum, and is then the one to name.
    plans, unsolved = solve_columns(chains[: invalid.argmax()] if invalid.any() else chains, model)
    if unsolved.any() or invalid.any():
        raise _refusal(chunk, int((unsolved if unsolved.any() else invalid).argmax()), model)
    return _table3(plans)


def _numbers(column: pd.Series) -> Floats:
    """Floats, with NaN for an optional input left out and a negative mark for anything unusable."""
    absent = np.nan if column.name in _MAY_BE_EMPTY else _UNUSABLE
    if column.dtype.kind in "fiu":
        values = column.to_numpy(dtype=float, na_value=np.nan)
        return np.where(np.isnan(values), absent, values)
    return np.array([absent if _is_empty(cell) else _number(cell) for cell in column], dtype=float)


def _is_empty(cell: object) -> bool:
    return cell is None or cell is pd.NA or (isinstance(cell, float | np.floating) and cell != cell)


def _number(cell: object) -> float:
    try:
        return amount(cell, "cell")
    except InputError:
        return _UNUSABLE


def _chains(values: dict[str, Floats]) -> ChainColumns:
    rows, stages = len(values["D"]), len(STAGE_SYMBOLS)
    absent = {"production_rate": np.nan, "setup_cost": 0.0}  # the supplier has neither
    columns = {rule: values[rule] for rule in LOT_RULES if rule in values}
    for place, symbols in enumerate(STAGE_SYMBOLS.values()):
        for field, symbol in symbols.items():
            if field not in columns:
                columns[field] = np.full(rows * stages, absent.get(field, np.nan))
            columns[field][place::stages] = values[symbol]
    names = [*STAGE_SYMBOLS] * rows
    return ChainColumns.build([""] * rows, stages, names, demand=values["D"], **columns)


def _table3(plans: PlanColumns) -> dict[str, Floats]:
    counts, levels = (
        x.reshape(-1, len(COUNTS)).T.copy() for x in (plans.shipments, plans.backorders)
    )
    row = table3_row(plans.lot_size, counts, levels, plans.total_cost)
    return row | {"lower_bound": plans.lower_bound}


def _refusal(chunk: pd.DataFrame, position: int, model: Model) -> InputError:
    """Let the model word an impossible row's fault, and add the row and column."""
    row: dict[str, Any] = {}
    rules = _lot_rules(chunk, model)
    for symbol in (*TABLE2_SYMBOLS, *rules):
        (cell,) = chunk[symbol].iloc[position : position + 1].tolist()
        row[symbol] = (None if symbol in _MAY_BE_EMPTY else np.nan) if _is_empty(cell) else cell
    try:
        check_solvable(replace(chain_from_symbols(row), **{r: row[r] for r in rules}), model)
    except InputError as error:
        symbols = {
            "demand": "D",
            **{r: r for r in rules},
            **STAGE_SYMBOLS.get(error.stage or "", {}),
        }
        column = symbols.get(error.parameter or "")
        place = f"row {chunk.index[position]}" + (f", column {column}" if column else "")
        return led_by(f"{place}: ", error)
    raise AssertionError(f"The table's checks and the model's disagree on {row}.")


def whole_numbers(values: Floats) -> Any:
    """Whole numbers with gaps; they stay floats if one needs more than 63 bits."""
    gaps = np.isnan(values)
    whole = np.where(gaps, 0, values)
    if whole.max(initial=0) >= 2.0**63:
        return values
    return pd.arrays.IntegerArray(whole.astype(np.int64), gaps)
