"""Question the rows that may be one product's periods, price breaks or trials.

Each row is planned alone. So where a name comes again, or there is none, what differs between the
rows must not be such as a date, a price or a lot.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from invsc.model.arrays import Indices, Mask
from invsc.read.cells import text_of
from invsc.read.draft import Draft
from invsc.read.grid import Column
from invsc.read.needs import LOT_COSTS
from invsc.read.numerals import is_number
from invsc.read.vocabulary import TEXTS, is_named, month_of, topic_of, words


def holds_dates(column: Column) -> bool:
    if len(column.header) == 1:  # t may count the periods, or be the length of a cycle
        return bool((np.diff(column.rough[:3]) == 1).all())
    return all(month_of(t) or TEXTS["date"].fullmatch(t) for t in map(text_of, column.sample))


class _Suspect(NamedTuple):
    """A finding that would explain the repeats between which a column differs."""

    code: str
    column: Column
    possible: Mask | bool = False  # for which records
    certain: Mask | bool = False


def question_repeats(draft: Draft, first_texts: list[str]) -> None:
    """`first_texts` label the first few records that lack a name."""
    grid, names, product = draft.grid, draft.products, draft.used.get("product")
    labels = {name or text for name, text in zip(names, first_texts, strict=False)}
    if len(labels) > 1 and (all(map(_is_period, labels)) or labels == {"Q1", "Q2", "Q3", "Q4"}):
        draft.findings.conclude("by-period", line=int(draft.lines[0]), proven=True)
    if product and len(names) > 1 and is_named(product.header, "scenario"):
        draft.say("scenarios")
    _refuse_grids(draft)
    if grid.turned and (all(is_named(name, "tier") for name in names) or grid.about("lot")):
        names = [""] * len(names)  # such columns may be one product's, whatever their titles
    if len({*names} - {""}) < len(names):
        _question_namesakes(draft, names)


def _question_namesakes(draft: Draft, names: list[str]) -> None:
    before = _latest_namesakes(names)
    named = np.array(names, dtype=object).astype(bool) & (before < np.arange(len(names)))
    for suspect in _suspects(draft, before, named):
        for proven, records in ((True, suspect.certain), (False, suspect.possible)):
            repeats = records & _differs(suspect.column, before)
            first = draft.grid.place(int(draft.lines[before[repeats.argmax()]]))
            if draft.blame_all(repeats, suspect.code, suspect.column, proven=proven, first=first):
                draft.findings.refuse_faults()
    if _differs(draft.used["demand"], before)[named].any():
        draft.say("repeated-names")
    else:
        draft.blame_all(named, "repeated-product", draft.used.get("product"))


def _latest_namesakes(names: list[str]) -> Indices:
    """For each record, the latest before it with its name, or else itself."""
    before, latest, name = np.arange(len(names)), dict[str, int](), ""
    for record, own in enumerate(names):
        name = own or name
        before[record], latest[name] = latest.get(name, record), record
    return before


def _refuse_grids(draft: Draft) -> None:
    """After a gap, a what-if grid has an empty corner over numbers, or lot sizes over costs."""
    names = draft.products
    after_gaps = ((np.diff(draft.lines[:-1]) > 1).nonzero()[0] + 1).tolist()
    for record in after_gaps if names[0] and not is_number(names[0]) else ():
        corner, beneath = names[record : record + 2]
        over_costs = "cost" in beneath.lower() and topic_of(corner) == "lot"
        if over_costs or (not corner and is_number(beneath)):
            draft.grid.bottom = draft.lines[record - 1]
            draft.blame(record, "grid", above=draft.grid.extent)


def _is_period(name: str) -> bool:
    is_month = month_of(name) > 0 and name[:3].isalpha()  # M1 and 2025-01 may be codes
    numbered = re.fullmatch(r"(?!year)([a-z]{3,}) ?\d+ ", words(name))
    return is_month or bool(numbered and topic_of(numbered[1]) == "date")


def _differs(column: Column, before: Indices) -> Mask:
    if column.texts:
        texts = np.array(column.texts, dtype=object)
        return np.asarray(texts[before] != texts)
    numbers = column.numbers if len(column.numbers) else np.zeros(len(before))
    return np.asarray(np.abs(numbers[before] - numbers) > 0)


def _suspects(draft: Draft, before: Indices, named: Mask) -> Iterator[_Suspect]:
    grid, used = draft.grid, draft.used
    one_demand = ~_differs(used["demand"], before)
    one_cost = ~_differs(draft.first_used(LOT_COSTS) or used["demand"], before)
    varying = [_differs(each, before) for each in draft.quantities if each.topic != "lot"]
    for column in grid.about("discount"):
        yield _Suspect("price-breaks", column, certain=one_demand)
    for column in grid.about("lot", "trial"):
        yield _Suspect("trials", column, ~np.any(varying, axis=0) | (column.topic == "trial"))
    for column in grid.about("date"):
        # Unnamed rows for several years are scenarios, and those for several months are not.
        is_dated = "product" in used or words(column.header) != "year "
        certain = holds_dates(column) & (named | (is_dated & one_cost))
        if holds_dates(column) or len(column.header) > 1:
            yield _Suspect("by-period", column, named | is_dated, certain)
    if price := used.get("unit_value"):
        has_minimum = bool(grid.named("min_lot"))
        possible = one_demand & (named | has_minimum | one_cost)
        yield _Suspect("price-breaks", price, possible, one_demand & named & has_minimum)
