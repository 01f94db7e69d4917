"""The small HTML table through which results display in Jupyter."""

from collections.abc import Iterable
from html import escape


def html_table(caption: str, headings: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """Lay out rows under headings. Text stays text: neither a browser nor MathJax reads it."""
    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return (
        '<table class="dataframe tex2jax_ignore mathjax_ignore">'
        f"<caption>{_text(caption)}</caption>"
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )


def _cell(value: object) -> str:
    if isinstance(value, float):
        value = f"{value:.3g}" if 0 < abs(value) < 0.1 else f"{value:,.2f}"
    return f"<td>{_text(str(value))}</td>"


def _text(text: str) -> str:
    # JupyterLab's MathJax disregards the ignore classes, but never pairs dollars across elements.
    return escape(text).replace("$", "<span>$</span>")
