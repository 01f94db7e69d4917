"""How results are shown: the one rule for rounding, and the small table that Jupyter displays."""

from collections.abc import Iterable
from html import escape
from typing import Any


def readable(value: float | None, decimals: int = 2) -> str:
    """An amount with a fixed number of decimals, or three significant digits if tiny or huge.

    Example:
        >>> [readable(value) for value in (1234.567, 0.0, 0.012345, None)]
        ['1,234.57', '0.00', '0.0123', '']
    """
    if value is None:
        return ""
    return f"{value:.3g}" if tiny_or_huge(value, decimals) else f"{value:,.{decimals}f}"


def tiny_or_huge(value: Any, decimals: int) -> Any:
    """Whether so many decimals would show one digit of a number or too many. Takes arrays too."""
    return (value != 0) & (abs(value) < 1 / 10 ** (decimals - 1)) | (abs(value) >= 1e15)


def percentage(gap: float) -> str:
    """A gap, without the digits that are only rounding."""
    return "below 0.0001%" if gap < 1e-6 else f"{100 * gap:.2g}%"


def html_table(
    caption: str,
    headings: Iterable[str],
    rows: Iterable[Iterable[object]],
    notes: Iterable[str] = (),
) -> str:
    """Lay out rows under headings. Text stays text: neither a browser nor MathJax reads it."""
    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return (
        '<table class="dataframe tex2jax_ignore mathjax_ignore">'
        f"<caption>{_text(caption)}</caption>"
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    ) + "".join(f'<p class="tex2jax_ignore mathjax_ignore">{_text(note)}</p>' for note in notes)


def plain_row(row: Iterable[object]) -> str:
    """One row as text, rounded as in the table."""
    return " | ".join(map(_rounded, row))


def _cell(value: object) -> str:
    return f"<td>{_text(_rounded(value))}</td>"


def _rounded(value: object) -> str:
    return readable(value) if isinstance(value, float) else str(value)


def _text(text: str) -> str:
    # JupyterLab's MathJax disregards the ignore classes, but never pairs dollars across elements.
    return escape(text).replace("$", "<span>$</span>")


def and_more(others: int) -> str:
    """What follows the one name that stands for several, such as " (and 2 more)"."""
    return f" (and {others:,} more)" if others else ""
