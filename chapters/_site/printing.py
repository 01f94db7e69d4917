"""What the PDF needs that the site does not: paper can neither fold nor scroll."""

import re
import shutil
import subprocess
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.transforms.post_transforms.images import ImageConverter

from invsc.notebook.marks import SIGNS

from .outputs import notebook_parts
from .provenance import site_url

# In characters of the tables' type size: a printed line, and the space between two columns.
LINE = 104.0
GUTTER = 2.8
_MANUAL = "Manual of the package"  # the caption of the part that only the site has
_NOT_PRINTED = ("Show code", "Show the checks")
# The text fonts lack these signs in bold and italic.
_SIGNS_IN_MATHS = {"✓": r"\checkmark", "✗": r"\times", "≈": r"\approx"}


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _mark_parts)
    app.add_post_transform(SvgToPdf)
    app.add_post_transform(FitToPaper)


class SvgToPdf(ImageConverter):
    """LaTeX takes no SVG. The PDF that it gets instead is still lines and text."""

    conversion_rules = [("image/svg+xml", "application/pdf")]  # noqa: RUF012

    def is_available(self) -> bool:
        if shutil.which("rsvg-convert") is None:
            raise ExtensionError("The PDF's figures need rsvg-convert (on Debian: librsvg2-bin).")
        return True

    def convert(self, _from: str, _to: str) -> bool:
        subprocess.run(["rsvg-convert", "--format=pdf", f"--output={_to}", _from], check=True)
        return True


def _mark_parts(app: Sphinx, doctree: nodes.document) -> None:
    """Start a part at each caption of the table of contents, which LaTeX would drop."""
    for contents in list(doctree.findall(addnodes.toctree)):
        if contents.get("caption") == _MANUAL:
            contents.parent["classes"].append("site-only")
        elif contents.get("caption"):
            contents.parent.insert(0, _latex(rf"\part{{{contents['caption']}}}"))


class FitToPaper(SphinxPostTransform):
    """Leave out the manual and folded code, and fit tables and formulas to the page."""

    default_priority = 400
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        _leave_out_manual(self.document)
        _front_page_as_chapter(self.document)
        for cell in notebook_parts(self.document, "cell_code"):
            _unfold(cell)
        for raw in list(self.document.findall(nodes.raw)):
            if re.fullmatch(r"<br ?/?>", raw.astext()):
                raw.replace_self(nodes.Text(" "))
        for image in self.document.findall(nodes.image):
            image["scale"] = 85  # per cent, which gives a figure's text the size of the prose
        for mark in list(self.document.findall(nodes.inline)):
            if "outcome" in mark:
                _colour(mark)
        for table in list(self.document.findall(nodes.table)):
            _lay_out(table)
        for formula in list(self.document.findall(nodes.math_block)):
            _keep_with_introduction(formula, lines=5 + 3 * formula.astext().count(r"\\"))
            _shrink_to_fit(formula)


def _leave_out_manual(book: nodes.document) -> None:
    """Drop that part's pages, and send the links to them to the site."""
    dropped = set()
    for part in list(book.findall(nodes.compound)):
        if "site-only" in part["classes"]:
            dropped |= {page["docname"] for page in part.findall(addnodes.start_of_file)}
            part.parent.remove(part)
    for link in book.findall(nodes.reference):
        # Within the PDF, an address is a per cent sign, the page, and perhaps an anchor.
        page, mark, anchor = link.get("refuri", "").removeprefix("%").partition("#")
        if page in dropped:
            link["refuri"] = f"{site_url() or '../html/'}{page}.html{mark}{anchor}"


def _front_page_as_chapter(book: nodes.document) -> None:
    """LaTeX drops the front page's title and would make a chapter of each of its sections."""
    page = next(book.findall(nodes.section))
    title, *body = page.children
    parts = [n for n in body if isinstance(n, nodes.compound) and "toctree-wrapper" in n["classes"]]
    text = [node for node in body if node not in parts]
    page[:] = [title, nodes.section("", title.deepcopy(), *text), *parts]


def _unfold(cell: nodes.container) -> None:
    """Drop what the site folds away, but keep the outputs of a solution and of a named fold.

    A fold of checks is a list of ticks, which would only interrupt the printed argument.
    """
    if "tag_solution" in cell["classes"]:
        cell.insert(0, nodes.paragraph("", "", nodes.strong(text="Solution")))
    elif cell.get("hide_mode") == "all" and cell["prompt_show"].startswith(_NOT_PRINTED):
        cell.clear()
    if cell.get("hide_mode"):
        for source in notebook_parts(cell, "cell_code_source"):
            cell.remove(source)


def _colour(mark: nodes.inline) -> None:
    sign, colour = SIGNS[mark["outcome"]]
    drawn = f"${_SIGNS_IN_MATHS[sign]}$" if sign in _SIGNS_IN_MATHS else sign
    words = [nodes.Text(mark[0].astext().removeprefix(sign)), *mark.children[1:]]
    mark.replace_self([_latex(rf"\textcolor[HTML]{{{colour[1:]}}}{{{drawn}"), *words, _latex("}")])


def _lay_out(table: nodes.table) -> None:
    """Let a table wrap its text, and break across pages if it is long."""
    rows = len(list(table.findall(nodes.row)))
    _keep_with_introduction(table, lines=round(1.1 * rows) + 5 if rows <= 14 else 9)
    for entry in list(table.findall(nodes.entry)):
        if not entry.astext():  # its empty paragraph would add a line to the row
            entry.clear()
    for formula in list(table.findall(nodes.math)):
        if re.search(r"\\dfrac|\\displaystyle", formula.astext()):  # it would touch the next row
            formula.parent.insert(0, _latex(r"\rule[-1.2em]{0pt}{3em}"))
    table["classes"].append("longtable")
    columns = addnodes.tabular_col_spec(spec=_column_specification(table))
    table.parent.insert(table.parent.index(table), columns)


def _column_specification(table: nodes.table) -> str:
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


def _keep_with_introduction(node: nodes.Element, lines: int) -> None:
    """Start a new page before the text or heading above `node`, unless so many lines are left."""
    above = node.previous_sibling()
    if isinstance(above, nodes.paragraph) and isinstance(above.previous_sibling(), nodes.title):
        above, lines = node.parent, lines + 3
    elif isinstance(above, nodes.title):
        above = node.parent
    # A section that opens its parent takes the parent's heading with it.
    if isinstance(above, nodes.section) and isinstance(above.previous_sibling(), nodes.title):
        above, lines = above.parent, lines + 3
    if isinstance(above, nodes.paragraph | nodes.section):
        above.parent.insert(
            above.parent.index(above), _latex(rf"\Needspace{{{lines}\baselineskip}}")
        )


def _shrink_to_fit(formula: nodes.math_block) -> None:
    # A tag cannot stand inside a box, so it moves out and the box leaves room for it.
    tag = re.search(r"\\tag\*?\{[^{}]*\}", formula.astext())
    label, share = (tag[0], "0.9") if tag else ("", "")
    body = re.sub(r"\n\s*\n", "\n", formula.astext().replace(label, "").strip())
    box = rf"\adjustbox{{max width={share}\linewidth}}"
    maths = rf"$\displaystyle\begin{{aligned}}{{}}{body}\end{{aligned}}$"
    formula[:] = [nodes.Text(rf"\[{box}{{{maths}}}{label}\]" + "\n")]
    formula["nowrap"] = True


def _latex(source: str) -> nodes.raw:
    return nodes.raw("", source, format="latex")
