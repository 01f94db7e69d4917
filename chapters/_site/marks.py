"""Read the marks that `invsc.notebook` leaves in the text.

An anchor becomes a place that can be linked to, and each mention of an equation links to its
anchor. A verdict takes the theme's colours, and a table of verdicts can have a filter.
"""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging
from sphinx.util.nodes import make_refnode

EQUATION = re.compile(r"equation-(\d+c?)(?:-(.+))?")
FILTER = "<!-- filter -->"

_NUMBER = r"\d\d?c?(?![.,]?\d|%)"
_NUMBERS = rf"{_NUMBER}(?:(?:[-–]|, |,? (?:and|or|to) ){_NUMBER})*"
# Numbers in brackets, as in "(21c)" and "(9–20)", or after the word, as in "equations 6 and 8".
_MENTION = re.compile(rf"(?<![\w)])\({_NUMBERS}\)|\b[Ee]quations?\s{_NUMBERS}")
_NOT_PROSE = (
    nodes.FixedTextElement,
    nodes.literal,
    nodes.math,
    nodes.reference,
    nodes.title,
    addnodes.desc_signature,
)


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _register_anchors)
    app.connect("doctree-read", _read_verdicts)
    app.add_post_transform(LinkEquations)
    app.add_js_file("filter.js", loading_method="defer")


def _take_spans(
    doctree: nodes.document, opening: str
) -> Iterator[tuple[re.Match[str], nodes.inline]]:
    """Turn each HTML span whose tag matches `opening` into a node, which print can show too."""
    for start in list(doctree.findall(nodes.raw)):
        if tag := re.fullmatch(opening, start.astext()):
            parent = start.parent
            first = parent.index(start)
            last = next(i for i in range(first, len(parent)) if parent[i].astext() == "</span>")
            span = nodes.inline("", "", *parent.children[first + 1 : last])
            parent[first : last + 1] = [span]
            yield tag, span


def _read_verdicts(app: Sphinx, doctree: nodes.document) -> None:
    for tag, mark in _take_spans(doctree, r'<span class="verdict (\w+)"[^>]*>'):
        mark["classes"] += ["verdict", tag[1]]
        mark["outcome"] = tag[1]
    for raw in list(doctree.findall(nodes.raw)):
        if raw.astext().strip() == FILTER:
            raw.replace_self(nodes.raw("", '<div class="table-filter"></div>', format="html"))


def _register_anchors(app: Sphinx, doctree: nodes.document) -> None:
    page = app.env.docname
    # MyST looks for "page#name" among a page's headings, and for "#name" among Sphinx's labels.
    headings = app.env.metadata[page].setdefault("myst_slugs", {})
    labels = app.env.domaindata["std"]
    for tag, span in _take_spans(doctree, r'<span id="([a-z0-9-]+)">'):
        name = tag[1]
        if name in labels["labels"]:
            logging.getLogger(__name__).warning(f"two anchors are named {name}", location=page)
        labels["labels"][name], labels["anonlabels"][name] = (page, name, name), (page, name)
        headings[name] = (0, name, name)
        # A heading such as "Equation (23)" has the address already.
        ids = [] if name in doctree.ids else [name]
        place: list[nodes.Element] = [nodes.target(ids=ids, anchor=name)]
        if name.startswith("equation-"):  # Sphinx takes it for its own, and writes no label
            label = rf"\phantomsection\label{{\detokenize{{{page}:{name}}}}}"
            place += [nodes.raw("", label, format="latex") for _ in ids]
        span.replace_self(place)


class LinkEquations(SphinxPostTransform):
    """Link "(23)" and "equation 23" to the anchor `equation-23`, wherever that is."""

    default_priority = 150

    def run(self, **kwargs: Any) -> None:
        for text in list(self.document.findall(nodes.Text)):
            if _MENTION.search(text) and _is_prose(text):
                text.parent.replace(text, list(self._linked(text)))

    def _linked(self, text: str) -> Iterator[nodes.Node]:
        homes = self.env.domaindata["std"]["anonlabels"]
        done = 0
        for mention in _MENTION.finditer(text):
            for number in re.compile(r"\((\d+c?)\)|(\d+c?)").finditer(text, *mention.span()):
                if home := homes.get(f"equation-{number[1] or number[2]}"):
                    yield nodes.Text(text[done : number.start()])
                    (page, anchor), words = home, nodes.Text(number[0])
                    link = make_refnode(self.app.builder, self.env.docname, page, anchor, words)
                    link["classes"].append("to-equation")
                    yield link
                    done = number.end()
        yield nodes.Text(text[done:])


def _is_prose(node: nodes.Node) -> bool:
    return not isinstance(node, _NOT_PROSE) and (node.parent is None or _is_prose(node.parent))
