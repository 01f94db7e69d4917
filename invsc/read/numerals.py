"""Numbers as people write them in cells."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from invsc.read.cells import Cell, Shown, Spelt

PERCENT_SIGN = "% \u00a0\u202f"  # with the spaces that may come before it
LOCAL_CURRENCY = "¤"  # in a format, whichever one the computer is set to
CURRENCY_CODES = {
    **{"USD": "$", "CAD": "$", "AUD": "$", "NZD": "$", "BRL": "$", "MXN": "$", "EUR": "€"},
    **{"JPY": "¥", "CNY": "¥", "INR": "₹", "Rs": "₹", "CHF": "CHF", "PLN": "zł", "zł": "zł"},
    **{"SEK": "kr", "NOK": "kr", "DKK": "kr", "kr": "kr", "CZK": "Kč", "Kč": "Kč", "GBP": "£"},
    **{"Fr": "CHF", "SFr": "CHF", "RUB": "₽", "руб": "₽", "RMB": "¥", "円": "¥"},
}
_CURRENCY = re.compile(
    rf"(?:US|[ACR])?(?P<sign>[$£¥\u20a0-\u20bf])|(?<![^\W\d_])(?P<code>{'|'.join(CURRENCY_CODES)})"
    r"(?![^\W\d_])(?:\.(?!\d))?"
)
_PLAIN_SIGNS = str.maketrans("\u00a0\u2009\u202f’−．，￥", "   '-.,¥")
_NO_CENTS = re.compile(r"(?<=\d)(?:([.,])[-–—]{1,2}|/-)$")  # as in 45.– and 45/-
_WITH_UNIT = re.compile(r"(.*\d(?: ?[%$€£¥])?)[.,]?\s*((?:[^\W\d_]|/)\D*)", re.DOTALL)
_LONGEST = 400


def _number_pattern(mark: str, other: str, more: str = "") -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other} '])\d{{3}}(?:(?P=gap)\d{{3}})*{more}"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?")


_WITH_POINT = _number_pattern(".", ",", more=r"|[1-9]\d?(?:,\d\d)+,\d{3}")  # India's 1,00,000
_WITH_COMMA = _number_pattern(",", ".")
_AS_POINT = str.maketrans("", "", ", '")
_AS_COMMA = str.maketrans(",", ".", ". '")


class Numeral(NamedTuple):
    """The value of a text under each decimal mark, where it has one, and its currency."""

    point: float | None
    comma: float | None
    currency: str | None


@lru_cache(maxsize=4096)
def numeral(text: str) -> Numeral:
    """If the two values differ the text is ambiguous, and if only one exists it is a clue."""
    if len(text) > _LONGEST:
        return Numeral(None, None, None)
    text = text.translate(_PLAIN_SIGNS).lstrip("'")
    if currency := currency_of(text):
        before, *_, after = _CURRENCY.split(text, maxsplit=1)
        if not (before.strip("+- ") and after):  # between digits it would be no currency sign
            text = before.strip() + after.strip()
    text = _NO_CENTS.sub(r"\1", text)
    point = float(text.translate(_AS_POINT)) if _WITH_POINT.fullmatch(text) else None
    comma = float(text.translate(_AS_COMMA)) if _WITH_COMMA.fullmatch(text) else None
    return Numeral(point, comma, currency)


def currency_of(text: str) -> str | None:
    """The sign of the currency that a cell or header mentions."""
    found = _CURRENCY.search(text)
    return (found["sign"] or CURRENCY_CODES[found["code"]]) if found else None


def shows_money(cells: Sequence[Cell]) -> bool:
    """Whether any of these cells has a currency sign, in its text or in its format."""
    texts = (f"{cell} {format_words(cell)}" for cell in cells)
    return any(LOCAL_CURRENCY in text or currency_of(text) for text in texts)


def format_words(cell: Cell) -> str:
    """The words that a cell's number format adds to it."""
    return cell.words if isinstance(cell, Shown | Spelt) else ""


def words_in(cell: Cell) -> str:
    """The words that go with a cell's number, whether typed or shown by its format."""
    if not isinstance(cell, str) or not cell or cell[-1].isdigit():
        return format_words(cell)
    return format_words(cell) or (split_unit(cell) or ("", ""))[1]


def is_number(cell: Cell) -> bool:
    """Whether a cell holds a number or a percentage, under either decimal mark."""
    return not isinstance(cell, str) or numeral(cell.rstrip(PERCENT_SIGN))[:2] != (None, None)


def rough_value(cell: Cell) -> float:
    """A cell's number under whichever decimal mark fits, or NaN. It serves only as evidence."""
    if not isinstance(cell, str):
        return cell
    point, comma, _ = numeral(cell.rstrip(PERCENT_SIGN))
    return next((value for value in (point, comma) if value is not None), float("nan"))


def split_unit(cell: Cell) -> tuple[Cell, str] | None:
    """The number and the words after it, in a cell such as "10 days". None if it has no number."""
    if is_number(cell):
        return cell, ""
    found = _WITH_UNIT.fullmatch(str(cell)[:_LONGEST])
    return (found[1], found[2]) if found and is_number(found[1]) else None
