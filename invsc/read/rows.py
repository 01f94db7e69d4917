"""Keep the records that hold data, and put each product's together under its name."""

import re
import unicodedata
from itertools import pairwise

import numpy as np

from invsc.model.arrays import Mask
from invsc.model.columns import offsets
from invsc.read.cells import listing, quoted
from invsc.read.draft import Draft
from invsc.read.findings import check_size
from invsc.read.needs import BASIC, NAMES, is_wide
from invsc.read.numbers import BadCell
from invsc.read.repeats import question_repeats
from invsc.read.summaries import summaries
from invsc.read.vocabulary import TEXTS

_FIRST_FEW = 60  # records, whose labels show whether they are periods
_FULL_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+(?: |$)")


def group_rows(draft: Draft, bad: list[BadCell], first_texts: list[str]) -> None:
    kept = _data_records(draft, bad, first_texts) if first_texts else np.zeros(0, bool)
    if not kept.all():
        places = [draft.grid.place(line) for line in draft.lines[~kept].tolist()]
        draft.say("unused-records", names=listing(places))
        draft.take(kept.nonzero()[0])
    if not kept.any():
        draft.findings.refuse_faults()
        draft.findings.conclude("no-records")
    if "stage" in draft.used:
        _gather_stages(draft)
        return
    draft.starts = np.arange(len(draft.lines) + 1)
    if not is_wide(draft.used.keys()):
        question_repeats(draft, [first_texts[record] for record in kept[:_FIRST_FEW].nonzero()[0]])
    if "product" not in draft.used and len(draft.lines) > 1:
        _name_products(draft)


def _data_records(draft: Draft, bad: list[BadCell], first_texts: list[str]) -> Mask:
    """The records that are no summary, and have a name or an input. Their faults are reported."""
    names = [draft.used[name].texts for name in NAMES if name in draft.used]
    basic = [each for each in draft.quantities if each.name in (*BASIC, "holding_rate")]
    inputs = [each for each in basic if each.in_table and not each.optional]
    summed = [each.numbers for each in inputs if each.name != "holding_rate"]
    kept = ~summaries(draft, summed, names, first_texts) if summed else ~draft.faulty
    _report(draft, [each for each in bad if kept[each[0]] or not each[1].in_table])
    blank = kept & ~draft.faulty & bool(inputs)
    for column in inputs:
        blank &= np.isnan(column.numbers)
    for record in blank.nonzero()[0].tolist():
        kept[record] = any(column[record] for column in names)
    draft.blame_all(blank & kept, "no-numbers")
    return kept


def _report(draft: Draft, bad: list[BadCell]) -> None:
    stops: dict[object, bool] = {}
    for record, column, code, facts in sorted(bad, key=lambda each: (each[0], each[1].position)):
        # One flag cures all ambiguous numbers, and one cell has one fault.
        subject = (code, column.optional) if code == "ambiguous-number" else (record, column)
        if subject not in stops:
            line = int(draft.lines[record]) if column.in_table else 0
            joins_products = column.name == "product" and "stage" in draft.used
            stops[subject] = draft.say(code, column, line, proven=joins_products, **facts)
        draft.faulty[record if column.in_table else slice(None)] |= stops[subject]


def _gather_stages(draft: Draft) -> None:
    """Name every record's product and stage, and sort the records by product."""
    product, stage, names = draft.used.get("product"), draft.used["stage"], draft.products
    for record in range(1, len(names)):
        if names[record] in ("", '"') and names[record - 1]:  # as under a merged cell, or ditto
            names[record] = names[record - 1]
            draft.blame(record, "continued")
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
            draft.blame(start, "similar-names", product, name=quoted(name), first=quoted(first))
        if "" in own:
            own = stage.texts[start:stop] = [s or f"stage {n}" for n, s in enumerate(own, 1)]
        if len(set(own)) < len(own):
            again = next(at for at, each in enumerate(own) if own.index(each) < at)
            draft.blame(start + again, "repeated-stage", stage, name=quoted(own[again]))
        if all(map(TEXTS["numbered_stage"].fullmatch, own)) and own != sorted(own, key=_number):
            draft.blame(start, "stage-order")


def _number(stage: str) -> int:
    return int(stage.split()[-1])


def _name_products(draft: Draft) -> None:
    """With no column of products, a first or only column of texts may tell them apart."""
    texts = [each for each in draft.grid.columns if any(each.texts) and not each.topic]
    texts = [each for each in texts if not _FULL_DATE.match(each.texts[0])]
    is_clear = len(texts) == 1 or (texts and texts[0].position <= draft.grid.left)
    if is_clear and len({*texts[0].texts} - {""}) == len(draft.lines):
        texts[0].name, draft.used["product"] = "product", texts[0]
        draft.say("names-from-text", place=texts[0].place)
    else:
        draft.say("unnamed-records", record="column" if draft.grid.turned else "row")
