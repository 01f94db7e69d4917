"""List the equations for static/previews.js, which shows one wherever its number is pointed at."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from invsc.audit.algebra.comparison import boxed_rows
from invsc.audit.algebra.evidence import CLAIMS
from invsc.audit.algebra.transcription import LINES, Line

_TAG = re.compile(r"\\tag\{(\d+c)\}")

Previews = Iterator[tuple[str, dict[str, str]]]  # by anchor


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _load_mathjax)
    app.connect("build-finished", _write_equations)
    app.add_js_file("equations.js", loading_method="defer")
    app.add_js_file("previews.js", loading_method="defer")


def _load_mathjax(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Sphinx would leave it out of a page that names an equation and has no formula."""
    if any("to-equation" in link["classes"] for link in doctree.findall(nodes.reference)):
        app.env.domaindata["math"]["has_equations"][page] = True


def _write_equations(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    previews = dict([*_printed(), *_corrected(app)])
    script = f"const EQUATIONS = {json.dumps(previews, separators=(',', ':'))};\n"
    Path(app.outdir, "_static", "equations.js").write_text(script, encoding="ascii")


def _printed() -> Previews:
    """Each equation of the paper, and by itself each result of one that has several."""
    results = defaultdict(list)
    for key in CLAIMS:
        number = key.split()[0]
        results[number].append(LINES[key])
        yield re.sub("[ _]", "-", f"equation {key.lower()}"), _preview(number, [LINES[key]])
    for number, lines in results.items():
        yield f"equation-{number}", _preview(number, lines)


def _preview(number: str, lines: list[Line]) -> dict[str, str]:
    rows = r" \\[4pt] & ".join(boxed_rows(line.abbreviated) for line in lines)
    title = f"The paper's ({number})"
    if len(lines) == 1:
        title += f": {lines[0].about}"
    if r"\boxed" in rows:
        title += ". A box marks a fault"
    if r"\phantom" in rows:
        title += ". If it is empty, something is missing there"
    return {"title": f"{title}.", "latex": rf"\begin{{aligned}} & {rows} \end{{aligned}}"}


def _corrected(app: Sphinx) -> Previews:
    """The formulas of the book that have a number, such as (25c)."""
    for page in sorted(app.env.found_docs):
        for formula in app.env.get_doctree(page).findall(nodes.math_block):
            if tag := _TAG.search(formula.astext()):
                latex = _TAG.sub("", formula.astext()).strip()
                yield f"equation-{tag[1]}", {"title": f"Our corrected ({tag[1]}).", "latex": latex}
