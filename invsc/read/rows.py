"""Say what each record is: a product, a stage, a total, or one product's period, tier or trial."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from invsc.model.arrays import Indices, Mask
from invsc.model.columns import offsets
from invsc.read.cells import listing, quoted, text_of
from invsc.read.draft import Draft
from invsc.read.findings import check_size
from invsc.read.grid import Column
from invsc.read.needs import BASIC, LOT_COSTS, NAMES, is_wide
from invsc.read.numerals import is_number
from invsc.read.summaries import summaries
from invsc.read.values import BadCell
from invsc.read.vocabulary import TEXTS, is_named, month_of, topic_of, words

_FULL_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+(?: |$)")


def holds_dates(column: Column) -> bool:
    if len(column.header) == 1:  # t may count the periods, or be the length of a cycle
        return bool((np.diff(column.rough_values[:3]) == 1).all())
    return all(
        month_of(text) or TEXTS["date"].fullmatch(text) for text in map(text_of, column.sample)
    )


def _holds_years(column: Column) -> bool:
    cells = map(text_of, column.sample)
    return words(column.header) == "year " or all(map(TEXTS["year"].fullmatch, cells))


def group_rows(draft: Draft, bad: list[BadCell], first_texts: list[str]) -> None:
    """Leave out the summaries, report the bad cells, and put each product's records together."""
    kept = _data_records(draft, bad, first_texts)
    if not kept.all():
        places = [draft.grid.place(line) for line in draft.lines[~kept].tolist()]
        draft.findings.add("unused-records", names=listing(places))
        draft.take(kept.nonzero()[0])
    if not kept.any():
        draft.findings.refuse_faults()
        draft.findings.conclude("no-records")
    if "stage" in draft.used:
        _gather_stages(draft)
        return
    draft.starts = np.arange(len(draft.lines) + 1)
    if not is_wide(draft.used.keys()):
        _refuse_periods(draft, [first_texts[record] for record in kept[:60].nonzero()[0]])
        _refuse_grids(draft)
        _question_repeats(draft)
    if "product" not in draft.used and len(draft.lines) > 1:
        _name_products(draft)


def _data_records(draft: Draft, bad: list[BadCell], first_texts: list[str]) -> Mask:
    """The records that are no summary, and have a name or an input."""
    names = [draft.used[name].texts for name in NAMES if name in draft.used]
    basic = [each for each in draft.quantities if each.name in (*BASIC, "holding_rate")]
    inputs = [each for each in basic if each.in_table and not each.optional]
    summed = [each for each in inputs if each.name != "holding_rate"]
    kept = np.ones(len(draft.lines), bool)
    if len(kept) and summed:
        kept = ~summaries(draft, summed, names, first_texts)
    _report(draft, bad, kept)
    return _without_blanks(draft, kept, inputs, names) if inputs else kept


def _without_blanks(draft: Draft, kept: Mask, inputs: list[Column], names: list[list[str]]) -> Mask:
    """A record with none of the inputs is left out, unless it has a name."""
    blank = kept & ~draft.faulty
    for column in inputs:
        blank &= np.isnan(column.numbers)
    named = np.zeros_like(blank)
    named[blank] = [any(column[record] for column in names) for record in blank.nonzero()[0]]
    draft.refuse(named, "no-numbers")
    return kept & (named | ~blank)


def _report(draft: Draft, bad: list[BadCell], kept: Mask) -> None:
    stops: dict[object, bool] = {}
    for record, column, code, facts in sorted(bad, key=lambda each: (each[0], each[1].position)):
        if column.in_table and not kept[record]:
            continue
        if column.name == "product" and "stage" in draft.used and column.texts[record][0] == "#":
            code = "error-cell"  # it would join the rows of several products
        # One flag cures all ambiguous numbers, and one cell has one fault.
        subject = (code, column.optional) if code == "ambiguous-number" else (record, column)
        if subject not in stops:
            line = int(draft.lines[record]) if column.in_table else 0
            stops[subject] = draft.findings.add(code, column, line, **facts)
        draft.faulty[record if column.in_table else slice(None)] |= stops[subject]


def _gather_stages(draft: Draft) -> None:
    """Name every record's product and stage, and sort the records by product."""
    product, stage, names = draft.used.get("product"), draft.used["stage"], draft.products
    for record in range(1, len(names)):
        if names[record] in ("", '"') and names[record - 1]:  # as under a merged cell, or ditto
            names[record] = names[record - 1]
            draft.say(record, "continued")
    numbered = {name: number for number, name in enumerate(dict.fromkeys(names))}
    owners = np.array([numbered[name] for name in names])
    if (np.diff(owners) < 0).any():
        draft.take(np.argsort(owners, kind="stable"))
    draft.starts = offsets(np.bincount(owners))
    check_size(draft.findings.source, np.diff(draft.starts).max(), "stages in a chain")
    spellings: dict[str, tuple[str, list[str]]] = {}
    for name, (start, stop) in zip(numbered, pairwise(draft.starts.tolist()), strict=True):
        own = stage.texts[start:stop]
        # Names such as "Chair" and "chair" over different stages would split one chain in two.
        plain = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".,;")
        first, its_stages = spellings.setdefault(plain, (name, own))
        if first != name and set(own).isdisjoint(its_stages):
            draft.say(start, "similar-names", product, name=quoted(name), first=quoted(first))
        if "" in own:
            own = stage.texts[start:stop] = [s or f"stage {n}" for n, s in enumerate(own, 1)]
        if len(set(own)) < len(own) or TEXTS["numbered_stage"].fullmatch(own[0]):
            _check_stage_names(draft, start, own)


def _check_stage_names(draft: Draft, start: int, names: list[str]) -> None:
    seen = set()
    for record, name in enumerate(names, start):
        if name in seen:
            draft.say(record, "repeated-stage", draft.used["stage"], name=quoted(name))
        seen.add(name)
    if all(map(TEXTS["numbered_stage"].fullmatch, names)):
        numbers = [int(name.split()[-1]) for name in names]
        if numbers != sorted(numbers):
            draft.say(start, "stage-order")


def _refuse_periods(draft: Draft, first_texts: list[str]) -> None:
    product, names = draft.used.get("product"), draft.products
    labels = {name or text for name, text in zip(names, first_texts, strict=False)}
    if len(labels) > 1 and (all(map(_is_period, labels)) or labels == {"Q1", "Q2", "Q3", "Q4"}):
        draft.findings.conclude("by-period", line=int(draft.lines[0]))
    if product and len(names) > 1 and is_named(product.header, "scenario"):
        draft.findings.add("scenarios")


def _refuse_grids(draft: Draft) -> None:
    """After a gap, a what-if grid has an empty corner over numbers, or lot sizes over costs."""
    names = draft.products
    after_gaps = ((np.diff(draft.lines[:-1]) > 1).nonzero()[0] + 1).tolist()
    for record in after_gaps if names[0] and not is_number(names[0]) else ():
        corner, beneath = names[record : record + 2]
        over_costs = "cost" in beneath.lower() and topic_of(corner) == "lot"
        if over_costs or (not corner and is_number(beneath)):
            draft.grid.bottom = draft.lines[record - 1]
            draft.say(record, "grid", above=draft.grid.extent)


def _is_period(name: str) -> bool:
    is_month = month_of(name) > 0 and name[:3].isalpha()  # M1 and 2025-01 may be codes
    numbered = re.fullmatch(r"(?!year)([a-z]{3,}) ?\d+ ", words(name))
    return is_month or bool(numbered and topic_of(numbered[1]) == "date")


def _question_repeats(draft: Draft) -> None:
    """Each row is planned alone, so question those that are one product's periods or tiers."""
    grid, names = draft.grid, draft.products
    if grid.turned and (all(is_named(name, "tier") for name in names) or grid.about("lot")):
        names = [""] * len(names)  # such columns may be one product's, whatever their titles
    if len({*names} - {""}) == len(names):
        return
    before = np.arange(len(names))  # each record's latest namesake, or else itself
    latest: dict[str, int] = {}
    name = ""
    for record, own in enumerate(names):
        name = own or name
        before[record], latest[name] = latest.get(name, record), record
    named = np.array(names, dtype=object).astype(bool) & (before < np.arange(len(names)))
    for code, column, suspects in _suspects(draft, before, named):
        repeats = suspects & _differs(column, before)
        first = grid.place(int(draft.lines[before[repeats.argmax()]]))
        if draft.say_once(repeats, code, column, first=first):
            draft.findings.refuse_faults()
    if _differs(draft.used["demand"], before)[named].any():
        draft.findings.add("repeated-names")
    else:
        draft.say_once(named, "repeated-product", draft.used.get("product"))


def _differs(column: Column, before: Indices) -> Mask:
    if column.texts:
        texts = np.array(column.texts, dtype=object)
        return np.asarray(texts[before] != texts)
    numbers = column.numbers if len(column.numbers) else np.zeros(len(before))
    return np.asarray(np.abs(numbers[before] - numbers) > 0)


def _suspects(draft: Draft, before: Indices, named: Mask) -> Iterator[tuple[str, Column, Mask]]:
    """A finding, and the repeats that it would explain if a column differs between them."""
    grid, used = draft.grid, draft.used
    one_demand = ~_differs(used["demand"], before)
    one_cost = ~_differs(draft.first_used(LOT_COSTS) or used["demand"], before)
    varying = [_differs(each, before) for each in draft.quantities if each.topic != "lot"]
    explains = {
        "discount": ("price-breaks", one_demand),
        "lot": ("trials", ~np.any(varying, axis=0)),
        "trial": ("trials", np.ones_like(named)),
    }
    for column in grid.about(*explains):
        code, repeats = explains[column.topic]
        yield code, column, repeats
    for column in grid.about("date"):
        # Unnamed rows for several years are scenarios, and those for several months are not.
        is_dated = "product" in used or not _holds_years(column)
        if holds_dates(column):
            yield "by-period", column, named | (is_dated & one_cost)
        if holds_dates(column) or len(column.header) > 1:
            yield "maybe-by-period", column, named | is_dated
    if price := used.get("unit_value"):
        has_minimum = any(column.name == "min_lot" for column in grid.columns)
        yield "price-breaks", price, one_demand & named & has_minimum
        yield "maybe-price-breaks", price, one_demand & (named | has_minimum | one_cost)


def _name_products(draft: Draft) -> None:
    """With no column of products, a first or only column of texts may tell them apart."""
    texts = [each for each in draft.grid.columns if any(each.texts) and not each.topic]
    texts = [each for each in texts if not _FULL_DATE.match(each.texts[0])]
    is_clear = len(texts) == 1 or (texts and texts[0].position <= draft.grid.left)
    if is_clear and len({*texts[0].texts} - {""}) == len(draft.lines):
        texts[0].name, draft.used["product"] = "product", texts[0]
        draft.findings.add("names-from-text", place=texts[0].place)
    else:
        draft.findings.add("unnamed-records", record="column" if draft.grid.turned else "row")
