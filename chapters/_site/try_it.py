"""The form of the page "Try it", which the scripts in static/try-it bring to life."""

import json
from collections.abc import Iterator, Mapping
from html import escape

from docutils import nodes
from sphinx.application import Sphinx

from invsc.audit import table2
from invsc.model.symbols import STAGE_SYMBOLS

from .provenance import site_url

PAGE = "chapters/try-it"
MARKER = '<p class="live-form">'  # Jupyter shows this paragraph, with its link
SCRIPTS = ("solver", "heuristic", "pictures", "inputs", "page")

# A field is named as the column of the file that the page downloads.
_ITEM_VALUES = {
    "demand": 2400,
    "production_rate": 6000,
    "setup_cost": 320,
    "shipment_cost": 45,
    "holding_cost": 1.5,
    "shortage_cost": 12,
}
_STOCK = {"name": "item", "holding_cost": "holding_cost", "shortage_cost": "shortage_cost"}
_CASES = {
    "chain": {"demand": "D", "stages": [{"name": n, **s} for n, s in STAGE_SYMBOLS.items()]},
    "bought": {"demand": "demand", "stages": [{**_STOCK, "shipment_cost": "shipment_cost"}]},
    "made": {
        "demand": "demand",
        "stages": [{**_STOCK, "production_rate": "production_rate", "setup_cost": "setup_cost"}],
    },
}
_CASE_LABELS = {"chain": "the paper's chain", "bought": "one bought item", "made": "one made item"}
_VIEW_LABELS = {"costs": "the paper's two models", "physical": "the physical model"}
_EQUATION_14 = '<a class="to-equation" href="total-cost.html#equation-14">(14)</a>'
# The first view has a row for each of these plans, and a column for each of these costs.
_COMPARED_PLANS = {
    "formulas": "The paper's formulas",
    "paper": f"Optimum of {_EQUATION_14}",
    "corrected": "Optimum of the corrected cost",
}
_COMPARED_COSTS = {"paper": f"Cost by {_EQUATION_14}", "corrected": "Corrected cost"}
_PLAN_LABELS = {
    "paper": f"Optimum of the paper's cost {_EQUATION_14}",
    "run": "That plan as it would be run",
    "physical": 'Optimum<span class="of-chain"> of the physical model</span>',
}


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _place_form)
    app.connect("html-page-context", _add_scripts)


def _place_form(app: Sphinx, doctree: nodes.document) -> None:
    """Put the form where the page has the marker, and for print a link to it."""
    for raw in list(doctree.findall(nodes.raw)):
        if raw.astext().startswith(MARKER):
            address = f"{site_url() or '../html/'}{PAGE}.html"
            link = f"\\sphinxAtStartPar\\sphinxhref{{{address}}}{{Open the live page.}}\n"
            raw.replace_self(
                [nodes.raw("", _form(), format="html"), nodes.raw("", link, format="latex")]
            )


def _add_scripts(app: Sphinx, page: str, *_: object) -> None:
    if page == PAGE:
        app.add_css_file("try-it/try-it.css")
        for name in SCRIPTS:
            app.add_js_file(f"try-it/{name}.js")


def _form() -> str:
    plans = "".join(
        f'<div id="try-it-{kind}" class="{kind}"><dt>{label}</dt><dd></dd><dd></dd></div>'
        for kind, label in _PLAN_LABELS.items()
    )
    return f"""
<form id="try-it-form" class="mathjax_ignore" aria-label="Try your own numbers" autocomplete="off"
  data-cases="{escape(json.dumps(_CASES))}" hidden>
{_choice("case", "Plan for", _CASE_LABELS)}{_choice("view", "Show", _VIEW_LABELS)}
<div id="try-it-summary" class="summary" aria-live="polite">{_comparison()}<dl>{plans}</dl></div>
<div class="columns">
<div>{"".join(_fieldsets())}
<p class="actions"><button type="reset">Start again</button>
<a id="try-it-download" download="case.csv">Download as CSV</a></p></div>
<div class="pictures"><div id="try-it-costs"></div><div id="try-it-timeline"></div></div>
</div>
</form>"""


def _choice(name: str, legend: str, labels: Mapping[str, str]) -> str:
    """Radio buttons, of which the first is chosen."""
    buttons = "".join(
        f'<label><input type="radio" name="{name}" value="{value}"'
        f"{' checked' * (position == 0)}> {label}</label> "
        for position, (value, label) in enumerate(labels.items())
    )
    return f'<fieldset class="choice {name}"><legend>{legend}</legend>{buttons}</fieldset>'


def _comparison() -> str:
    headings = "".join(
        f'<th scope="col" class="{cost}">{label}</th>' for cost, label in _COMPARED_COSTS.items()
    )
    rows = ""
    for plan, label in _COMPARED_PLANS.items():
        rows += f'<tr><th scope="row">{label}<small id="try-it-{plan}-decisions"></small></th>'
        for cost in _COMPARED_COSTS:
            rows += f'<td id="try-it-{plan}-by-{cost}"><span></span><small></small></td>'
        rows += "</tr>"
    return f'<table><tr><th scope="col">Plan</th>{headings}</tr>{rows}</table>'


def _fieldsets() -> Iterator[str]:
    values = table2() | _ITEM_VALUES
    groups: dict[str, Mapping[str, str]] = {
        "Customers": {"demand": "D"},
        **{name.capitalize(): symbols for name, symbols in STAGE_SYMBOLS.items()},
        "Item": {name: name for name in _ITEM_VALUES},
    }
    for legend, names in groups.items():
        fields = "".join(
            _field(name, _label(parameter, name, "production_rate" in names), values[name])
            for parameter, name in names.items()
        )
        yield f'<fieldset class="stage"><legend>{legend}</legend>{fields}</fieldset>'


def _label(parameter: str, name: str, produces: bool) -> str:
    """The parameter in words, then the paper's symbol if the field has one."""
    words = parameter.replace("_", " ")
    if parameter == "shipment_cost" and (name == parameter or not produces):
        words = "order cost"
    if name == parameter:
        return words
    letter, _, subscript = name.replace("pi", "π").partition("_")
    return f"{words} <i>{letter}<sub>{subscript}</sub></i>"


def _field(name: str, label: str, value: float) -> str:
    key = f"try-it-{name}"
    empty = ' placeholder="forbidden"' * label.startswith("shortage")
    return f"""
<div class="field" id="{key}-field"><label id="{key}-label" for="{key}">{label}</label>
<input id="{key}" name="{name}" type="text" inputmode="decimal" value="{value:g}"{empty}
  aria-describedby="{key}-remark">
<input id="{key}-slider" type="range" min="-1" max="1" step="0.01"
  aria-labelledby="{key}-label">
<div class="remark" id="{key}-remark" role="status"></div></div>"""
