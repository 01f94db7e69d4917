"""The small table through which results display in Jupyter, as HTML and as plain text."""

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


def plain_row(row: Iterable[object]) -> str:
    """One row as text, rounded as in the table."""
    return " | ".join(map(_rounded, row))


def _cell(value: object) -> str:
    return f"<td>{_text(_rounded(value))}</td>"


def _rounded(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3g}" if 0 < abs(value) < 0.1 else f"{value:,.2f}"
    return str(value)


def _text(text: str) -> str:
    # JupyterLab's MathJax disregards the ignore classes, but never pairs dollars across elements.
    return escape(text).replace("$", "<span>$</span>")
