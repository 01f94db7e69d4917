"""What a value shows in its number format: a date, a duration, a code, or a number with a unit.

A number keeps all its digits, however few are shown. The words around it count as if typed.
"""

import datetime
import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from invsc.read.cells import Cell, Shown, Spelt
from invsc.read.numerals import LOCAL_CURRENCY, rough_value

EPOCHS = {1900: datetime.datetime(1899, 12, 30), 1904: datetime.datetime(1904, 1, 1)}
# A workbook may give these by number alone (ECMA-376, part 1, 18.8.30). They vary by country.
BUILT_IN = {
    **dict.fromkeys([*range(5, 9), 42, 44], f"{LOCAL_CURRENCY}#,##0"),
    **dict.fromkeys([9, 10, 67, 68], "0%"),
    **dict.fromkeys([*range(14, 23), *range(27, 37), 45, 47, *range(50, 59), *range(71, 82)], "d"),
    **dict.fromkeys([46, 79], "[h]:mm:ss"),
}

# Quoted or escaped text, padding, a bracket, the name of the plain format, or any one sign.
_TOKEN = re.compile(r'(?is)"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[+-]|.')
_DIGITS = "\0"  # marks their place among the words
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    **{"<": operator.lt, "<=": operator.le, "=": operator.eq},
    **{">": operator.gt, ">=": operator.ge, "<>": operator.ne},
}
_CURRENCY_BRACKET = re.compile(r"\[\$([^-\]]*)")  # [$€-407] has a sign, and [$-409] only a locale
_CODE_PART = re.compile(r'"[^"]*"|\\.|[0 -]')
_SHOWN_NUMBER = re.compile(r"(?s)(\D*?)(\d(?:[\d.,'’\s/]*\d)?(?:E[+-]\d+)?)(\D*)")
_SHOWN_CODE = re.compile(r"[^\d.,]*\d+(?:[ -]+\d+)*[^\d.,]*")
_CONTROL_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005F)_")  # which other programs leave undecoded


class _Section(NamedTuple):
    """The part of a format that is for some of the numbers."""

    kind: Literal["number", "percentage", "date", "duration"]
    words: str
    code_parts: list[str]  # if it is like "SKU-"0000
    condition: tuple[str, float] | None


def cell_value(value: Any) -> Cell:
    """A Python value as a cell."""
    if isinstance(value, datetime.timedelta):
        return Spelt(f"{value / datetime.timedelta(days=1):.12g} days", "calendar days")
    if isinstance(value, Decimal) and value.is_finite():
        return Shown(float(value), code=f"{value:f}")
    if isinstance(value, bool) or not isinstance(value, int | float):
        text = _CONTROL_ESCAPE.sub(lambda found: chr(int(found[1], 16)), str(value)).strip()
        return text.removesuffix(" 00:00:00") if isinstance(value, datetime.date) else text
    is_long_code = isinstance(value, int) and value > 2**53  # a float would lose digits
    return str(value) if is_long_code else float(value)


def in_format(value: float, form: str, epoch: datetime.datetime) -> Cell:
    """A number in one of Excel's formats. Dates count the days from `epoch`."""
    sections = _sections(form)
    kind, words, code_parts, _ = sections[0] if len(sections) == 1 else _chosen(sections, value)
    if kind in ("date", "duration"):
        return _time(value, epoch if kind == "date" else None)
    if kind == "percentage":
        return _with_words(value * 100, f"%{words}")
    if value > 2**53 or not (words or code_parts):
        return cell_value(value)
    is_code = code_parts and value >= 0 and value % 1 == 0
    return _with_words(value, words, _in_places(int(value), code_parts) if is_code else "")


def as_shown(value: float, text: str, kind: str) -> Cell:
    """A number of an ods workbook, which stores its `text` and its `kind` beside it."""
    found = _SHOWN_NUMBER.fullmatch(text)
    words = _joined(found[1], found[3]) if found else ""
    shown = rough_value(found[2]) if found else 0.0
    if kind == "percentage":
        has_sign_only = abs(shown - abs(value)) < abs(shown - 100 * abs(value)) and shown > 0
        return _with_words(value if has_sign_only else 100 * value, f"%{words}")
    if kind == "currency":
        return _with_words(value, words or LOCAL_CURRENCY)
    if found and _is_in_thousands(value, found[2]):
        words = ""
    has_all_digits = value % 1 == 0 and re.sub(r"\D", "", text).lstrip("0") == f"{value:.0f}"
    is_plain = text.isdigit() and not text.startswith("0")
    is_code = has_all_digits and not is_plain and _SHOWN_CODE.fullmatch(text)
    return _with_words(value, words, text if is_code or re.fullmatch("00+", text) else "")


def _is_in_thousands(value: float, number: str) -> bool:
    """Whether a number is shown far smaller than it is, wherever its decimal mark may be."""
    whole = re.sub(r"[.,]\d{1,2}$", "", number)
    return "E" not in number and abs(value) > 100 * (1 + float(re.sub(r"\D", "", whole)))


def _with_words(value: float, words: str, code: str = "") -> Cell:
    if words.startswith("%"):
        return Spelt(f"{value:.12g}%", words.lstrip("% "))
    return Shown(value, words, code) if words or code else float(value)


def _time(days: float, epoch: datetime.datetime | None) -> Cell:
    """A date, a time of day or, with no `epoch`, a duration."""
    try:
        span = datetime.timedelta(seconds=round(days * 86_400))
        if epoch is None:
            return cell_value(span)
        return cell_value((epoch + span).time() if 0 <= days < 1 else epoch + span)
    except (OverflowError, ValueError):
        return "#VALUE!"


@lru_cache(maxsize=256)
def _sections(form: str) -> list[_Section]:
    """The sections that can show a number above zero: the first, unless there are conditions."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(form):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    sections = [*map(_section, parts[:3])]
    return sections if sections[0].condition else sections[:1]


def _chosen(sections: list[_Section], value: float) -> _Section:
    for section in sections:
        if not section.condition:
            return section
        sign, bound = section.condition
        if _COMPARISONS[sign](value, bound):
            return section
    return _section([])


def _section(tokens: list[str]) -> _Section:
    form = "".join(tokens)
    signs = "".join(token for token in tokens if len(token) == 1).lower()
    found = _CONDITION.search(form)
    condition = (found[1], float(found[2])) if found else None
    if any(re.fullmatch(r"(?i)\[(?:h+|m+|s+)\]", token) for token in tokens):
        return _Section("duration", "", [], condition)
    has_digits = re.search("[0#?]", re.sub(r"s\.0+", "s", signs)) or "general" in form.lower()
    if re.search("[dmyhs]", signs) and not has_digits:
        return _Section("date", "", [], condition)
    before, _, after = "".join(map(_words_of, tokens)).partition(_DIGITS)
    words = _joined(before, after.replace(_DIGITS, " "))
    if "%" in signs:
        return _Section("percentage", words, [], condition)
    if re.search(r"[0#?],+(?![0#?,])", signs):
        words = ""  # they are for the thousands that are shown, and not for the number
    parts = _CODE_PART.findall(form)
    is_code = "".join(parts) == form and "0" in parts and form != "0"
    return _Section("number", words, parts if is_code else [], condition)


def _words_of(token: str) -> str:
    """The text that a token shows."""
    if token[0] in '"\\':
        return token[1:].removesuffix('"')
    if currency := _CURRENCY_BRACKET.match(token):
        return currency[1]
    if token[0] in "[_*":  # a colour, a condition or padding
        return " "
    return token if len(token) == 1 and token not in "0#?.,@" else _DIGITS


def _joined(before: str, after: str) -> str:
    """The words around a number, without the signs that only decorate it."""
    if re.fullmatch(r"\s*[A-Za-z][\s=]*", before):
        before = ""  # a currency or a symbol, such as K or "D =", and so no scale
    words = f"{before} {after}".replace("％", "%").replace("(s)", "s")
    words = " ".join(words.split()).strip(" ()+-–−.,:=~≈")
    return words if re.search(r"[^\d\s/+-]", words) else ""


def _in_places(value: int, parts: list[str]) -> str:
    places = parts.count("0")
    digits = str(value).zfill(places)
    spare = len(digits) - places  # the first place takes the digits that have none
    filling = iter([digits[: spare + 1], *digits[spare + 1 :]])
    return "".join(next(filling) if p == "0" else p.strip('"').removeprefix("\\") for p in parts)
