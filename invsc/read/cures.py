"""Fit a cure to the flags that were given already, so that following it makes progress."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from invsc.read.units import parse_unit
from invsc.read.vocabulary import known, squeezed, words

_SENTENCE = re.compile(r"""(?:"[^"]*"|(?<!\w)'[^']*'|[^.]|\.(?! ))+\.?""")
_FLAG = re.compile(r"""--(column|set|range|sheet|decimal) ("[^"]*"|'[^']*'|[^\s,.]*)""")
_WITH_UNIT = re.compile(r'(?<=--column ")([^"=]*)=(\w+) ([^"]*)')
_NO_FLAG = "The flags that were given do not settle this, so change it in the file"


@dataclass(frozen=True)
class GivenFlags:
    """`columns` and `settings` are those of a request, and `others` has each other flag's value."""

    columns: Mapping[str, str]
    settings: Mapping[str, str | float]
    others: Mapping[str, str | None]

    def fitted(self, cure: str) -> str:
        """The cure without the sentences whose flags were all given, to no avail."""
        if "--" not in cure:
            return cure
        sentences = _SENTENCE.findall(_WITH_UNIT.sub(self._with_given_unit, cure))
        return " ".join(each.strip() for each in sentences if not self._is_spent(each)) or _NO_FLAG

    def has(self, flag: str, value: str) -> bool:
        """Whether a flag was given with this value, in which an N stands for any number."""
        name, _, meaning = value.partition("=")
        if flag == "column":
            return words(self._meaning_of(name)) == words(meaning)
        if flag == "set":
            given = (str(own) for key, own in self.settings.items() if _names(key, name))
            return any("N" in meaning or words(own) == words(meaning) for own in given)
        own = self.others.get(flag)
        return own is not None and words(str(own)) == words(value)

    def _is_spent(self, sentence: str) -> bool:
        flags = [(flag, value.strip("\"'")) for flag, value in _FLAG.findall(sentence)]
        return bool(flags) and all(self.has(flag, value) for flag, value in flags)

    def _meaning_of(self, header: str) -> str:
        meanings = (
            own for key, own in self.columns.items() if squeezed(str(key)) == squeezed(header)
        )
        return next(meanings, "")

    def _with_given_unit(self, offer: re.Match[str]) -> str:
        """A header has only one flag, so a measure must keep a given period, and the reverse."""
        header, name, unit = offer.groups()
        given_name, _, given_unit = self._meaning_of(header).partition(" ")
        offered, given = (
            parse_unit(f"number ({each})", counts_goods=True) for each in (unit, given_unit)
        )
        if given_name == name and given.periods and not offered.periods:
            unit = f"{unit} per {given.period}"
        elif given_name == name and given.measure and not offered.measure:
            unit = f"in {given.measure} {unit}"
        return f"{header}={name} {unit}"


def _names(key: str, name: str) -> bool:
    """Whether the key of a setting stands for this input."""
    match = known(key)
    return squeezed(key) == squeezed(name) or (match is not None and match.name == name)
