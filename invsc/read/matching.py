"""Say what each column is: an input, or about another topic; and in what unit."""

import numpy as np

from invsc.model.inputs import INPUTS
from invsc.parameters import suggestion
from invsc.read import needs, vocabulary
from invsc.read.cells import quoted
from invsc.read.draft import Draft
from invsc.read.findings import refused
from invsc.read.grid import Column
from invsc.read.needs import BASIC, HOLDING, IGNORE, LOT_OF_ORDER
from invsc.read.numerals import numeral, rough_value, shows_money
from invsc.read.units import parse_unit
from invsc.read.vocabulary import EXACT, SPARE, Lexicon, Match, known, squeezed

_PLANS = ({"lotsize", "totalcost", "lowerbound"}, {"q", "tc", "lowerbound"})


def match_columns(draft: Draft, lexicon: Lexicon) -> None:
    columns = [column for column in draft.grid.columns if column.header]
    present = {squeezed(column.header) for column in columns}
    for header in draft.request.columns:
        if squeezed(str(header)) not in present:
            cure = suggestion(str(header), [str(column)[1:-1] for column in columns[:50]])
            draft.say("unknown-header", header=quoted(header), suggestion=cure)
    texts = (cell for column in columns for cell in column.cells if isinstance(cell, str))
    has_commas = any(numeral(text).mark == "comma" for text in texts)
    for column in columns:
        column.rough = np.array([rough_value(cell, has_commas) for cell in column.cells])
        _identify(column, lexicon)
    own = {each.name for each in columns if each.in_table and each.sureness < SPARE}
    if "demand" not in own and any(names <= present for names in _PLANS):
        raise refused(draft.findings.source, "own-plan")
    for column in columns:
        _fit_to_table(draft, column, own)


def speaks_of_order(column: Column) -> bool:
    """Whether a header, such as MOQ, is about the lot or one stage's shipment as its row shows."""
    is_mapped = column.mapped and column.origin != "--set"
    by_own_name = is_mapped or squeezed(column.header) == squeezed(column.name)
    return column.name == "current_order" or (column.name in LOT_OF_ORDER and not by_own_name)


def _identify(column: Column, lexicon: Lexicon) -> None:
    """What a header names, and in what unit, given how its first cells look."""
    header, stated = column.header, lexicon.units.get(squeezed(column.header), "")
    # The words that explain a bare symbol, as in "L =", 10, "(lead time in days)".
    gloss = column.beside.strip("()") if len(vocabulary.name_in(header).full) <= 2 else ""
    match = lexicon.match(header)
    if match is None and (glossed := known(gloss)) and glossed.name not in (*BASIC, *HOLDING):
        match = glossed
    if match := match and _as_its_cells_show(match, column, stated):
        column.name, column.sureness = match
        column.topic = "current" if column.name.startswith("current_") else ""
    else:
        column.topic = vocabulary.topic_of(header) or vocabulary.topic_of(gloss)
    column.mapped |= squeezed(header) in lexicon.chosen
    powers = column.input.unit
    counts_goods = powers.goods > 0 and bool(lexicon.understands(header) or gloss)
    column.unit = parse_unit(header, column.beside, counts_goods=counts_goods)
    if stated:
        unit = parse_unit(f"number ({stated})", counts_goods=True)
        column.unit, column.restated = column.unit.restated(unit, bool(powers.time)), True


def _as_its_cells_show(match: Match, column: Column, stated: str) -> Match | None:
    """A cost in per cent is a rate, a "charge" in money is a cost, and mere words are no rule."""
    sample = column.sample
    is_share = vocabulary.is_share(f"{column.label} {stated}")
    is_share |= bool(sample) and all(str(cell).endswith("%") for cell in sample)
    if match.name == "holding_cost" and is_share:
        return Match("holding_rate", match.sureness)
    if (
        match.name == "holding_rate"
        and vocabulary.mentions(column.header, "charge")
        and shows_money(sample)
    ):
        return Match("holding_cost", SPARE)
    is_doubtful = match.sureness != EXACT and match.name not in BASIC
    return None if is_doubtful and sample and all(str(c).isalpha() for c in sample) else match


def _fit_to_table(draft: Draft, column: Column, own: set[str]) -> None:
    """Settle the meanings that depend on the kind of table. `own` are the inputs that it has."""
    if "stage" not in own and speaks_of_order(column):
        column.name = LOT_OF_ORDER[column.name]
    if "stage" not in own and column.name == "demand_share" and column.header != column.name:
        column.name = IGNORE  # with no outlets, it is a product's share
    layout, names = ("wide", needs.WIDE) if needs.is_wide(own) else ("long", tuple(INPUTS))
    if column.name not in ("", IGNORE, *names):
        if column.mapped:
            draft.say("other-layout", column, layout=layout)
        column.name = IGNORE
    column.optional = column.name in draft.request.optional
