"""Count all of a chain's goods in units of its product, though a table may need four legs.

A stage's `quantity_per_unit` says how many of its units go into one unit of the producer that it
feeds. Its row gives rates, costs and rules in its own units, and a `Chain` counts in the product's.
"""

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.read.draft import Draft
from invsc.read.grid import Column

# These describe the finished product, whichever row they are written on.
_OF_THE_PRODUCT = ("demand", "space", "unit_value")


def convert_to_product(draft: Draft) -> Floats | None:
    """Convert every column. Return each record's units in one of the product, unless all are 1."""
    if "quantity_per_unit" not in draft.used:
        return None
    units = _units(draft, draft.used["quantity_per_unit"])
    if (units == 1).all():
        return None
    for column in draft.quantities:
        if power := column.input.unit.goods:
            converted = column.numbers / units**power
            if column.input.level == "product":
                converted = _of_product(draft, column, converted, units)
            column.numbers = converted
    return units


def _units(draft: Draft, column: Column) -> Floats:
    """Quantities compound: 4 legs to a table, of 0.5 kg each, make 2 kg to a table."""
    given, makes = column.numbers, draft.numbers("production_rate") > 0
    units, unused = np.ones(len(given)), np.zeros(len(given), dtype=bool)
    is_scaled = np.logical_or.reduceat(~np.isnan(given) & (given != 1), draft.starts[:-1])
    for product in np.flatnonzero(is_scaled).tolist():
        of_producer = None  # the units of the next producer, as we walk back from the end
        for record in reversed(range(*draft.starts[product : product + 2])):
            quantity = 1.0 if np.isnan(given[record]) else given[record]
            if of_producer is None or quantity <= 0:
                unused[record], quantity = quantity != 1, 1.0
            units[record] = quantity * (of_producer or 1.0)
            if makes[record]:
                of_producer = units[record]
    draft.say_once(unused, "idle-quantity", column)
    return units


def _of_product(draft: Draft, column: Column, converted: Floats, units: Floats) -> Floats:
    """A value of the whole product may be in a row's own units, or repeat the product's."""
    typed = column.numbers
    known = draft.first_of_product(np.where(units == 1, typed, np.nan))
    as_typed = np.isnan(known) & _all_agree(draft, typed)
    if column.name not in _OF_THE_PRODUCT:
        as_typed &= ~_all_agree(draft, converted)
    if column.name == "demand":
        draft.say_once(as_typed & (typed > 0), "demand-of-product", column)
    known = np.where(as_typed, draft.first_of_product(typed), known)
    known = np.where(np.isnan(known), draft.first_of_product(converted), known)
    agrees = (typed == known) | np.isclose(converted, known, rtol=1e-9, atol=0)
    return np.where(agrees, known, converted)


def _all_agree(draft: Draft, numbers: Floats) -> Mask:
    """For each record, whether no two records of its product have different numbers."""
    differs = np.abs(numbers - draft.first_of_product(numbers)) > 0
    return ~np.logical_or.reduceat(differs, draft.starts[:-1]).repeat(np.diff(draft.starts))
