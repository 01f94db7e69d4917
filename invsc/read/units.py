"""The unit that a header states: its period, measure, currency and scale, parsed once."""

import re
from dataclasses import dataclass, replace

from invsc.read import vocabulary
from invsc.read.numerals import currency_of
from invsc.read.vocabulary import BRACKETS, MEASURE, PERIOD, TEXTS, VOCABULARY, WORDS, words

DAYS = {"year": 365.0, "quarter": 365 / 4, "month": 365 / 12, "week": 7.0, "day": 1.0}

_MEASURES = VOCABULARY["measures"]
_UNIT_WORDS = {*vocabulary.NEUTRAL, *(measure.get("letter") for measure in _MEASURES.values())}
_NO_MEASURES = {*vocabulary.NEUTRAL, *vocabulary.IDEAS} - {"store"}
_REMARKS = set(vocabulary.listed(VOCABULARY["remarks"]))
_COUNT = r"(?P<count>[1-9]\d{0,2}) (?!\w+ly |annual)"
_SPAN = re.compile(rf"\b(?:{_COUNT})?(?:{vocabulary.ANY_PERIOD})")
_WINDOW = re.compile(rf"{WORDS['window'].pattern}$")
_WHOLE_YEARS = ("12 months", "52 weeks", "365 days", "4 quarters")
_CONTAINER = rf"\d+ \w+ (?:{VOCABULARY['words']['container']})"  # such as a 25 kg bag
_SEVERAL = re.compile(  # as in "per 100" or "(50 kg)", but not in a date such as 24/25 or /2025
    rf"(?:(?<!\d )\b(?P<per>per )|(?:^|\bin )(?=[\d ]+{MEASURE.pattern}))"
    rf"(?!1 (?!000)|20\d\d )(?P<measure>{_CONTAINER}|\d+(?: 000)?(?: (?!per |period )\w+)?) "
)
_SCALED_COUNT = re.compile(r"[(\[][km][)\]]", re.IGNORECASE)  # after a cost, (K) is its symbol


@dataclass(frozen=True)
class Unit:
    """What a header says of its numbers. Whatever it does not say is empty."""

    periods: tuple[str, ...] = ()  # such as "year" or "4 weeks"
    measure: str = ""  # of the goods: a known one such as "kg", or any other word
    per_measure: bool = False  # so the numbers are for each of that measure
    currency: str = ""
    percent: bool = False
    scale: str = ""  # such as "thousands"
    unclear: str = ""  # such as "YTD" or "per shift", which give an unknown factor
    days: str = ""  # "working" or "calendar"

    @property
    def period(self) -> str:
        return self.periods[0] if self.periods else ""

    def completed(self, other: "Unit") -> "Unit":
        """This unit, with what it leaves unsaid taken from the `other`."""
        unit = replace(self, periods=self.periods or other.periods, days=self.days or other.days)
        unit = replace(unit, scale=self.scale or other.scale, unclear=self.unclear or other.unclear)
        is_vague = self.measure in ("", "units") and other.measure
        if is_vague:
            return replace(unit, measure=other.measure, per_measure=other.per_measure)
        return unit

    def restated(self, stated: "Unit", has_period: bool) -> "Unit":
        """This unit, with what the user `stated` in its place."""
        unit = replace(self, unclear=stated.unclear, days=stated.days)
        if stated.periods or not has_period:
            unit = replace(unit, periods=stated.periods)
        if stated.measure or not has_period:
            unit = replace(unit, measure=stated.measure, per_measure=stated.per_measure)
            unit = replace(unit, currency=stated.currency)
        return replace(unit, percent=True) if stated.percent else unit


def parse_unit(header: str, beside: str = "", *, counts_goods: bool = False) -> Unit:
    """The unit in a header and the text `beside` it, which may be only a remark."""
    label = f"{header} {beside}"
    plain = label if len(_other_words(beside)) < 3 else header  # without a long remark
    measure, per_measure = _several(plain) or _known_measure(header, beside)
    unclear, other = vocabulary.mentions(plain, "unclear"), _unknown_per(plain)
    if counts_goods:
        measure = measure or _unknown_count(header, plain.removeprefix(header))
        unclear = unclear or (other and f"per {other}")
    elif other and measure_kind(measure) in ("", "count"):
        measure, per_measure = other, True
    scale = TEXTS["scale"].search(label) or (counts_goods and _SCALED_COUNT.search(label))
    return Unit(
        periods=periods_of(label if states_period(beside, header) else header),
        measure=measure,
        per_measure=per_measure,
        currency=currency_of(label) or "",
        percent=bool(TEXTS["percent"].search(label)),
        scale=scale[0] if scale else "",
        unclear=unclear,
        days=_kind_of_days(label),
    )


def _kind_of_days(label: str) -> str:
    if vocabulary.mentions(label, "calendar"):
        return "calendar"
    return "working" if vocabulary.mentions(label, "working") else ""


def states_period(text: str, header: str = "") -> bool:
    """Whether a text is like "monthly" or "sold per month", not "from the monthly report"."""
    is_remark = len(_other_words(text)) > 2 and bool(periods_of(header) or re.search(r"\d", text))
    return bool(periods_of(text)) and (is_unit(text) or ("per " in words(text) and not is_remark))


def periods_of(text: str) -> tuple[str, ...]:
    """The different periods that a text states."""
    spoken = words(text)
    periods, windows = list[str](), list[str]()
    for found in _SPAN.finditer(spoken):
        period = str(found.lastgroup)
        if found["count"] not in (None, "1"):
            period = f"{found['count']} {period}s"
        is_window = _WINDOW.search(spoken[: found.start()]) or found[0].startswith("last ")
        (windows if is_window else periods).append("year" if period in _WHOLE_YEARS else period)
    # "Daily demand (last 60 days)" is daily. A total over them may not be.
    if not periods or "total " in spoken:
        periods += windows
    return tuple(dict.fromkeys(periods))


def days_in(period: str) -> float | None:
    """The length of a period. Nobody can tell how many hours a firm works, so an hour has none."""
    count, _, name = period.rpartition(" ")
    days = DAYS.get(name.removesuffix("s"))
    return days and days * int(count or 1)


def is_unit(text: str) -> bool:
    """Whether a text says no more than a unit, such as "$/unit/year", "%" or "days"."""
    return not (_other_words(text) or words(text).endswith("cost ") or text[:1].isdigit())


def _other_words(text: str) -> list[str]:
    """The words that are no part of any known unit."""
    rest = MEASURE.sub("", WORDS["working"].sub("", PERIOD.sub("", words(text)))).split()
    return [word for word in rest if word not in _UNIT_WORDS and not word.isdigit()]


def measure_kind(measure: str) -> str:
    """Such as "weight", "count" or "package"; "unknown" for any other word, and "" for none."""
    if re.fullmatch(_CONTAINER, measure):
        return "container"
    return str(_MEASURES.get(measure, {"kind": measure and "unknown"})["kind"])


def measure_ratio(measure: str, base: str) -> float | None:
    """How many of `base` make one `measure`, if that is known."""
    if measure == base:
        return 1.0
    if measure_kind(measure) == measure_kind(base) and "size" in _MEASURES.get(base, {}):
        return float(_MEASURES[measure]["size"] / _MEASURES[base]["size"])
    return None


def _several(label: str) -> tuple[str, bool] | None:
    """A measure with a number, such as "100 pieces", is another measure than "pieces"."""
    for text in (label, *BRACKETS.findall(label)):
        spaced = re.sub(r"(?<=\d)(?=[a-z])", " ", PERIOD.sub("period ", words(text)))
        if found := _SEVERAL.search(spaced):
            return _singular(found["measure"]), bool(found["per"])
    return None


def _known_measure(header: str, beside: str) -> tuple[str, bool]:
    """The measure, and whether it follows "per". Any other says more than "units" does."""
    text = words(f"{header} {beside}")
    # A letter such as t is a measure only where nothing else can be meant.
    asides = [words(each).split(" per ")[0].strip() for each in (*BRACKETS.findall(header), beside)]
    for name, measure in sorted(_MEASURES.items(), key=lambda each: each[1]["kind"] == "count"):
        letter = measure.get("letter", name)
        if re.search(rf"\bper (?:{measure['names']}|{letter}) ", text):
            return name, True
        if re.search(rf"\b(?:{measure['names']}|in {letter}) ", text):
            return name, False
        if letter in asides and len(BRACKETS.sub("", header).strip()) > 1:  # not d(t)
            return name, False
    return "", False


def _unknown_per(label: str) -> str:
    """The word after "per" that is neither a period, a known measure nor an order."""
    text = MEASURE.sub("unit ", WORDS["working"].sub("", PERIOD.sub("period ", words(label))))
    found = re.findall(r"\bper (?=([^\W\d]+) )", text)
    return next((_singular(word) for word in found if word not in _NO_MEASURES), "")


def _unknown_count(header: str, beside: str) -> str:
    """The word for what is counted in "MOQ (reels)" or "Demand in sacks"."""
    for aside in (*BRACKETS.findall(header), *re.findall(r"\bin (\w+) $", words(header)), beside):
        counted = _other_words(WORDS["deviation"].sub("", words(aside)).split("per ")[0])
        counted = [word for word in counted if word not in _REMARKS]
        if len(counted) == 1 and counted[0].isalpha() and len(counted[0]) > 2:
            return _singular(counted[0])
    return ""


def _singular(word: str) -> str:
    return re.sub(r"(?<=ch|sh|ss)es$|(?<=\w[^s])s$", "", word)
