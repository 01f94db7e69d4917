"""Name every column, labelled value, row and sheet that plays no part in the chains."""

from invsc.read.cells import Sheet, filled, letter, listing, quoted, text_of
from invsc.read.draft import Draft
from invsc.read.grid import Column, Grid
from invsc.read.needs import LOT_OF_ORDER
from invsc.read.numerals import is_number
from invsc.read.vocabulary import ideas_in, mentions

_OFFERS = {
    "case": ("pack_size", "what each lot must be a multiple of"),
    "lot": ("current_order", "what you order today, and you want the saving"),
}


def list_unused(draft: Draft, sheets: list[Sheet]) -> None:
    grid = draft.grid
    unread = [c for c in draft.unused if c.name in draft.request.unwanted and c.origin != "far"]
    unused = [c for c in draft.unused if c not in unread and (c.name or c.origin != "far")]
    in_table = [c for c in unused if c.in_table and (c.header or c.sample or any(c.texts))]
    unknown = [each for each in unused if not each.name and any(map(is_number, each.sample))]
    serving = {grid.sheet.name, *(column.sheet for column in draft.used.values())}
    numeric = (s for s in sheets if s.name and any(any(map(is_number, r)) for _, r in s.head))
    lists = {
        "unused-columns": [str(each) if each.header else each.place for each in in_table],
        "unused-values": [f"{each} in {each.place}" for each in unused if not each.in_table],
        "unused-cells": _unlabelled(grid),
        "unused-sheets": [quoted(each.name) for each in numeric if each.name not in serving],
        "other-model": [*map(str, unread)],
        "no-discounts": grid.discounts(),
        "no-effect": [*map(str, filter(_resembles_input, unknown))],
    }
    for code, names in lists.items():
        if names:
            draft.say(code, names=listing(names), what="Rows" if grid.turned else "Columns")
    for column in unknown:
        _offer(draft, column)


def _unlabelled(grid: Grid) -> list[str]:
    """The first cell of each row around the table, unless it belongs to a labelled value."""
    labels = {c.beside for c in grid.columns} | {c.header for c in grid.columns if not c.in_table}
    places = {each.place for each in grid.columns}
    firsts = []
    for line, cells in grid.around:
        for cell in filled(cells)[:1]:
            place = f"{letter(cells.index(cell) + 1)}{line}"
            if text_of(cell).rstrip(":= ") not in labels and f"cell {place}" not in places:
                firsts.append(f"{quoted(cell)} in {place}")
    return firsts


def _resembles_input(column: Column) -> bool:
    """Whether unknown numbers are worded like a rule, a cost or a flow of goods."""
    ideas = ideas_in(column.header)
    is_rule = ideas & {"minimum", "maximum"} and ideas & {"order", "lot", "quantity"}
    is_cost = ideas & {"cost", "hold", "short", "setup", "multiple", "production"}
    is_flow = ideas >= {"goods", "period"}
    return (
        bool(is_rule or is_cost or is_flow)
        and column.topic in ("", "ceiling")
        and "total" not in ideas
    )


def _offer(draft: Draft, column: Column) -> None:
    """Say how an unknown number could be put to use."""
    taken = {*draft.used, *draft.request.unwanted}
    if mentions(column.header, "limit") and len(column.sample) == 1:
        draft.say("offer-limit", column)
    elif column.topic == "safety" and not taken & {"safety_stock", "service_level"}:
        draft.say("offer-safety", column)
    elif column.topic in _OFFERS and column.in_table and not mentions(column.header, "worked_out"):
        name, meaning = _OFFERS[column.topic]
        if not taken & {name, LOT_OF_ORDER.get(name)} and len(column.header) > 2:
            name = name if "stage" in taken else LOT_OF_ORDER.get(name, name)
            draft.say("offer", column, name=name, meaning=meaning)
