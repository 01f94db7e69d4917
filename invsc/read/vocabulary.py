"""What one header names: an input, a month or another topic. The words are in vocabulary.toml."""

import difflib
import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from invsc.read import needs
from invsc.read.needs import BASIC, HOLDING, IGNORE, LOT_COSTS, NAMES, PARAMETERS, SYMBOLS
from invsc.read.numerals import CURRENCY_CODES, currency_of, is_number

VOCABULARY = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))

# How surely a header names its input. The last two count only if the table needs them.
EXACT, LOOSE, SPARE, DESCRIBED = range(4)
LONGEST = 200  # signs of a header that are read
BRACKETS = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")

# Texts. Each step asks about every header in turn, so a cache must hold the widest table's, each in
# several forms, or it holds none when it is asked again.
_REMEMBERED = 2**17
_PROMPT = re.compile(r"\d{1,2}[.)] +|enter (?:the )?", re.IGNORECASE)
_INDEX = re.compile(r"[\u1d62-\u1d6a\u2080-\u209c\u2c7c]|_[ijt]\b")  # as in Dᵢ
_LETTER = re.compile(r"[^\W\d_]")
_YEAR = r"(?:19|20)\d\d"
_MONTH = re.compile(
    rf"(?:{_YEAR} )?(?P<name>[a-z]{{3,}}) ?(?:\d\d|{_YEAR})? ?"
    rf"|(?:m|month ?|mese? ?|mois ?|monat ?|{_YEAR} )(?P<number>0?[1-9]|1[0-2]) (?:\d\d )?"
    rf"|(?P<first>0?[1-9]|1[0-2]) {_YEAR} "
)


def listed(names: str) -> list[str]:
    """The entries of one of the vocabulary's lists."""
    return [name.strip() for name in names.split(",") if name.strip()]


def _by_word(table: str) -> dict[str, str]:
    return {word: key for key, names in VOCABULARY[table].items() for word in listed(names)}


_SPELLINGS, _MONTHS, IDEAS = map(_by_word, ("spellings", "months", "ideas"))
FILLER = {*listed(VOCABULARY["filler"]), *map(str.casefold, CURRENCY_CODES)}
UNIT_WORDS = set(listed(VOCABULARY["unit_words"]))
NEUTRAL = {*listed(VOCABULARY["neutral"]), *FILLER, *UNIT_WORDS}
WORDS = {name: re.compile(rf"\b(?:{form}) ") for name, form in VOCABULARY["words"].items()}
TEXTS = {name: re.compile(form, re.IGNORECASE) for name, form in VOCABULARY["texts"].items()}
ANY_PERIOD = "|".join(f"(?P<{name}>{form}) " for name, form in VOCABULARY["periods"].items())
PERIOD = re.compile(rf"\b(?:per \d+ )?(?:{ANY_PERIOD})")
_MEASURES = VOCABULARY["measures"].values()
_LETTERED_MEASURE = "|".join(each["letter"] for each in _MEASURES if "letter" in each)
MEASURE = re.compile(
    rf"\b(?:{'|'.join(each['names'] for each in _MEASURES)}|(?<=per )(?:{_LETTERED_MEASURE})) "
)
_PER_UNKNOWN = re.compile(rf"\bper (?!(?:{'|'.join(IDEAS)}) )\w+ ")
_NEEDED = ("demand", "order_cost", "unit_value", *HOLDING)


def _split(text: str) -> list[str]:
    text = unicodedata.normalize("NFKD", text[:LONGEST])
    text = re.sub("[\u0300-\u036f]", "", text)  # accents
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_x000[AD]_", " ", text).casefold()
    text = re.sub(r"\b[dl]['’](?=\w)", "", text).replace("/", " per ").replace("π", "pi")
    return re.findall(r"[^\W_]+", re.sub(VOCABULARY["prefixes"], r" \g<0> ", text))


@lru_cache(maxsize=_REMEMBERED)
def words(text: str) -> str:
    """Lower-case words, each followed by a space, however they were spelt or joined."""
    return "".join(f"{_SPELLINGS.get(word, word)} " for word in _split(text))


def mentions(text: str, subject: str) -> str:
    """The words of a text that the vocabulary lists under `subject`, if it has any."""
    found = WORDS[subject].search(words(text))
    return found[0].strip() if found else ""


@lru_cache(maxsize=_REMEMBERED)
def without_lot_formula(header: str) -> str:
    """A header up to a formula in which the lot is halved, or divides the demand."""
    found = TEXTS["lot_formula"].search(header[:LONGEST])
    return (found and header[: found.start()].strip()) or header


@lru_cache(maxsize=_REMEMBERED)
def squeezed(header: str) -> str:
    """A header without case, spacing or punctuation, but with everything that it says."""
    return "".join(_split(header.replace("%", " percent "))) or header


class Name(NamedTuple):
    """The name in a header, without its brackets and periods: with "unit" and such, and without."""

    full: str
    bare: str


@lru_cache(maxsize=_REMEMBERED)
def name_in(header: str) -> Name:
    text = PERIOD.sub("", words(BRACKETS.sub(" ", header[:LONGEST])))
    kept = [word for word in text.split() if word not in FILLER]
    return Name("".join(kept), "".join(word for word in kept if word not in UNIT_WORDS))


def is_named(header: str, kind: str) -> bool:
    """Whether the name in a header fits one of the vocabulary's patterns for names."""
    return bool(re.fullmatch(VOCABULARY["names"][kind], name_in(header).bare))


def named_beside(header: str, present: Collection[str]) -> str:
    """The input that a header names only in a table that has these other inputs, or ""."""
    name = words(BRACKETS.sub(" ", header[:LONGEST])).replace(" ", "")
    for other in VOCABULARY["beside"].keys() & {*present}:
        for meaning, pattern in VOCABULARY["beside"][other].items():
            if re.fullmatch(pattern, name):
                return str(meaning)
    return ""


def is_share(text: str) -> bool:
    """Whether a text says that its numbers are a share of something, not an amount."""
    return bool(TEXTS["percent"].search(text) or TEXTS["share"].search(text))


@lru_cache(maxsize=_REMEMBERED)
def month_of(header: str) -> int:
    """The month, from 1, whose demand a header such as "Jan", "M1" or "2025-01-01" stands over."""
    if is_number(header) and len(header) != len("2025.01"):
        return 0
    name = MEASURE.sub("", WORDS["of_demand"].sub("", words(header)))
    if not (found := _MONTH.fullmatch(name)):
        return 0
    return int(found["number"] or found["first"] or _MONTHS.get(found["name"], 0))


@lru_cache(maxsize=_REMEMBERED)
def topic_of(header: str) -> str:
    """Which of the vocabulary's topics a header that names no input is about, if any."""
    if not _LETTER.search(header):
        return ""
    timed = words(BRACKETS.sub(" ", header[:LONGEST])).replace(" of ", " ").replace(" ", "")
    for table, name in (("topics", name_in(header).bare), ("timed_topics", timed)):
        for topic, pattern in VOCABULARY[table].items():
            if re.fullmatch(pattern, name):
                return str(topic)
    return ""


class Match(NamedTuple):
    """The input that a header names, and how surely."""

    name: str
    sureness: int = EXACT

    def loosely(self) -> "Match":
        return Match(self.name, max(LOOSE, self.sureness))


def _known_names() -> dict[str, Match]:
    known = {}
    for key in ("spare", "es", "pt", "fr", "de", "it", "en"):  # the later ones win
        sureness = {"spare": SPARE, "en": EXACT}.get(key, LOOSE)
        for name, entry in VOCABULARY["inputs"].items():
            for header in listed(entry.get(key, "")):
                known[name_in(header).full] = Match(name, sureness)
    for name in PARAMETERS:
        known[squeezed(name) if name in SYMBOLS else name_in(name).full] = Match(name)
    return known


_KNOWN = _known_names()
_LETTERS = {name: listed(entry.get("letters", "")) for name, entry in VOCABULARY["inputs"].items()}


@dataclass(frozen=True)
class Lexicon:
    """The vocabulary, with the user's own choices of an input and a unit by squeezed header."""

    chosen: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)

    def match(self, header: str) -> Match | None:
        chosen = self.chosen.get(squeezed(header)) if self.chosen and header else None
        if chosen:
            return Match(chosen)
        match = known(header[:LONGEST]) if _LETTER.search(header) else None
        return None if match and match.name in needs.ONLY_BESIDE else match

    def name(self, header: str) -> str:
        """The input that a header names, however surely, or ""."""
        match = self.match(header)
        return match.name if match else ""

    def understands(self, header: str) -> bool:
        return bool(self.name(header) or month_of(header) or topic_of(header))

    def given(self, headers: Iterable[str]) -> set[str]:
        """The inputs that these headers give. Spare names count where needed, and months add up."""
        headers = [header for header in headers if header]
        matches = [match for match in map(self.match, headers) if match and match.name != IGNORE]
        found = {name for name, sureness in matches if sureness < SPARE or name == "product"}
        if sum(not self.name(header) and bool(month_of(header)) for header in headers) > 2:
            found.add("demand")
        spare = {name for name, _ in matches}
        found |= spare & needs.gap_fillers(found)
        return found | (spare & needs.gap_fillers(found))  # a spare rate wants a price in turn

    def surely_given(self, headers: Iterable[str]) -> set[str]:
        """The basic inputs that these headers give by a usual name."""
        matches = filter(None, map(self.match, filter(None, headers)))
        sure = {name for name, sureness in matches if sureness == EXACT or name == "product"}
        return sure & BASIC


@lru_cache(maxsize=_REMEMBERED)
def known(header: str) -> Match | None:
    """What the vocabulary takes a header for."""
    for inside in BRACKETS.findall(header):  # as in "holding cost (H_r)"
        symbol = _KNOWN.get(squeezed(inside))
        if symbol and symbol.name in SYMBOLS and "_" in inside:
            return symbol
    if prompt := _PROMPT.match(header):
        match = known(header[prompt.end() :])
        return match and match.loosely()
    is_plain = not mentions(header, "deviation") or squeezed(header) in _KNOWN
    match = (_named(header) or _decorated(header) if is_plain else None) or _described(header)
    return match and _in_its_unit(match, header)


def _in_its_unit(match: Match, header: str) -> Match:
    """A unit can show a cost to be a rate, a rate to be a cost, or a demand to be a share."""
    if match.name in HOLDING and is_share(header):
        return Match("holding_rate") if match.name == "holding_cost" else match
    if match.name == "holding_rate" and (currency_of(header) or MEASURE.search(words(header))):
        return Match("holding_cost", match.sureness).loosely()
    if match.name == "demand" and re.fullmatch(r"\D*%\D*", header):
        return Match("demand_share")
    return match


def _named(header: str) -> Match | None:
    matches = [_KNOWN[name] for name in (squeezed(header), *name_in(header)) if name in _KNOWN]
    return min(matches, key=lambda match: match.sureness, default=None)


def _decorated(header: str) -> Match | None:
    """A name with an index, a measure, or a textbook's letter after it or before it."""
    plain = words(_INDEX.sub("", BRACKETS.sub(" ", header)))
    match = _named(plain) or _named(MEASURE.sub("", plain))
    if match and match.name in ("demand", *HOLDING, *LOT_COSTS, "shortage_cost"):
        return match.loosely()
    parts = plain.split()
    for letters, name, sureness in ((parts[-1:], parts[:-1], EXACT), (parts[:1], parts[1:], LOOSE)):
        match = _named(" ".join(name)) if len("".join(name)) > 4 else None
        if match and letters[0] in _LETTERS.get(match.name, ()):
            return Match(match.name, max(sureness, match.sureness))
    return None


def ideas_in(header: str) -> set[str]:
    """The idea of each word outside brackets, or "?" if it has none; and those of its unit."""
    text = WORDS["deviation"].sub("", PERIOD.sub("", words(BRACKETS.sub(" ", header))))
    text = _PER_UNKNOWN.sub("", MEASURE.sub("", text))
    spoken = [word for word in text.split() if word in IDEAS or len(word) > 1 or word.isdigit()]
    ideas = {IDEAS.get(word, "?") for word in spoken if word not in FILLER | UNIT_WORDS}
    anywhere = {IDEAS.get(word) for word in words(header).split()}
    implied = {
        "period": PERIOD.search(words(header)),
        "goods": MEASURE.search(words(header)),
        "rate": is_share(header),
        "deviation": mentions(header, "deviation"),
        "current": "current" in anywhere and bool(ideas & {"order", "lot"}) and "cost" not in ideas,
        "lead": "lead" in anywhere,
    }
    return (ideas | {idea for idea, is_there in implied.items() if is_there}) - {"none"}


def _described(header: str) -> Match | None:
    """The input that a header's ideas make, however they are worded."""
    ideas = ideas_in(header)
    for name, meanings in VOCABULARY["meanings"].items():
        for needed, _, allowed in (meaning.partition("|") for meaning in meanings):
            if {*needed.split()} <= ideas <= {*needed.split(), *allowed.split()}:
                is_vague = name in _NEEDED and not ideas >= {"hold", "rate"}
                return Match(name, DESCRIBED if is_vague else LOOSE)
    return None


def nearly(header: str, absent: Collection[str] = PARAMETERS) -> str:
    """The input, among those `absent`, that an unknown header may be meant for."""
    bare = name_in(header).bare
    if is_named(header, "innocent") or topic_of(header) or month_of(header):
        return ""
    for name, entry in VOCABULARY["inputs"].items():
        if name in absent and re.fullmatch(entry.get("near", "(?!)"), bare):
            return str(name)
    if "holding_rate" in absent and ideas_in(header) >= {"hold", "rate"}:
        return "holding_rate"
    # A nearer spelling must not turn a cost into a rate.
    names = {*absent} - (set() if "rate" in bare else {"holding_rate"})
    return _misspelt(*name_in(header), names)


def _misspelt(full: str, bare: str, names: set[str]) -> str:
    """The input that has a usual name which is nearly this one, or is a part of it."""
    usual = {key: name for key, (name, sure) in _KNOWN.items() if sure == EXACT and name in names}
    for key in difflib.get_close_matches(full, usual, cutoff=0.8):
        # Many innocent headers, such as "Supplier" and "Postage", are near to the other names.
        cutoff = 0.8 if usual[key] in (*BASIC, *HOLDING) and usual[key] not in NAMES else 0.9
        if len(key) > 4 and difflib.get_close_matches(full, [key], cutoff=cutoff):
            return usual[key]
    for key, name in usual.items():
        if key in bare and (len(key) > 8 or key in ("moq", "leadtime", "packsize")):
            return name
    return ""
