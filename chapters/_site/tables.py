"""Make document tables, and choose column widths that fit them on a printed page."""

import re
from collections.abc import Sequence

from docutils import nodes

# In characters of the tables' type size: a printed line, and the space between two columns.
LINE = 104.0
GUTTER = 2.8


def text_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> nodes.table:
    """A table of plain text, with the columns of numbers set to the right."""
    numeric = [
        all(re.fullmatch(r"[-\d,.e]*", row[column]) for row in rows)
        for column in range(len(headings))
    ]

    def make_row(texts: Sequence[str]) -> nodes.row:
        entries = [
            nodes.entry("", nodes.paragraph(text=text), classes=[f"text-{side}"])
            for text, side in zip(texts, ["right" if n else "left" for n in numeric], strict=True)
        ]
        return nodes.row("", *entries)

    group = nodes.tgroup("", *(nodes.colspec(colwidth=1) for _ in headings), cols=len(headings))
    group += nodes.thead("", make_row(headings))
    group += nodes.tbody("", *map(make_row, rows))
    return nodes.table("", group, classes=["colwidths-auto"])


def latex_columns(table: nodes.table) -> str:
    """A column specification that wraps text. LaTeX would let a long table run off the page."""
    columns = list(zip(*(row.children for row in table.findall(nodes.row)), strict=True))
    words = [[_word_widths(entry) for entry in column] for column in columns]
    least = [max(max(cell, default=1.0) for cell in column) for column in words]
    most = [max(sum(cell) + 0.6 * len(cell) for cell in column) for column in words]
    room = LINE - GUTTER * len(columns)
    right = ["text-right" in column[0]["classes"] for column in columns]
    if sum(most) <= 0.9 * room:
        return "".join("r" if to_right else "l" for to_right in right)
    # Every column gets its longest word; what is left goes to those with most text to wrap.
    wishes = [max(high - low, 0.1) ** 0.7 for low, high in zip(least, most, strict=True)]
    spare = max(room - sum(least), 0.0)
    widths = [low + spare * wish / sum(wishes) for low, wish in zip(least, wishes, strict=True)]
    return "".join(
        rf">{{\ragged{'left' if to_right else 'right'}\arraybackslash}}"
        rf"p{{{width / sum(widths) * room / LINE:.3f}\linewidth}}"
        for width, to_right in zip(widths, right, strict=True)
    )


def _word_widths(entry: nodes.entry) -> list[float]:
    """Estimated widths of the pieces of a cell that cannot be broken across lines."""
    widths: list[float] = []
    for text in entry.findall(nodes.Text):
        if isinstance(text.parent, nodes.math):
            symbols = re.sub(r"[{}_^ ]", "", re.sub(r"\\[a-zA-Z]+", "x", text))
            widths.append(1.3 * len(symbols))
        elif not isinstance(text.parent, nodes.raw):
            scale = 1.25 if isinstance(text.parent, nodes.literal) else 1.05
            widths += [scale * len(word) + 0.5 for word in text.split()]
    return widths
