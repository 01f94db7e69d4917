"""Notice a chain that has no column of stages, by a column such as "Parent" or "Supplied from"."""

from itertools import permutations
from typing import NamedTuple

from invsc.read.cells import text_of
from invsc.read.draft import Draft
from invsc.read.grid import Column
from invsc.read.numerals import is_number


class Links(NamedTuple):
    """The column that names the rows, and the one in which each row names another."""

    names: Column
    links: Column


def find_links(draft: Draft) -> Links | None:
    """Such columns, if the table has them and its rows are not read as stages."""
    if "stage" in draft.used:
        return None
    columns = [each for each in draft.grid.columns if each.in_table and each.header]
    texts = [each for each in columns if each.sample and not any(map(is_number, each.sample))]
    names = {each: {*map(text_of, each.sample)} for each in texts[:10]}
    for one, other in permutations(names, 2):
        if names[other] < names[one] and len(names[one]) == len(one.sample) > len(other.sample):
            return Links(one, other)
    return None
