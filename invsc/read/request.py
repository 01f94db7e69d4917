"""What the caller asks for."""

import re
from collections.abc import Mapping, Set
from dataclasses import dataclass, field

from invsc.parameters import suggestion
from invsc.read.cells import quoted, text_of
from invsc.read.findings import refused
from invsc.read.grid import Column
from invsc.read.needs import IGNORE, NAMES, PARAMETERS
from invsc.read.numerals import numeral, rough_value, split_unit
from invsc.read.units import days_in, is_unit, periods_of
from invsc.read.vocabulary import Lexicon, Match, known, squeezed, topic_of

_SETTINGS = ("period", "working_days")
_BEFORE_UNIT = re.compile(r"\s+(?=(?:per|in)\s|%)|(?=/)|$")  # as in "demand per month"


@dataclass(frozen=True, kw_only=True)
class Request:
    """How to read a table. The first six are the keywords of `invsc.read_chains`."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    settings: Mapping[str, str | float] = field(default_factory=dict)
    cell_range: str | None = None
    unwanted: Set[str]  # the inputs to leave unread
    optional: Set[str]  # those to go on without if they are at fault
    settled: Set[str]  # those that no labelled value may add to a table that is whole

    def lexicon(self) -> Lexicon:
        """What `--column` gives: an input for each header, and perhaps a unit after it."""
        chosen, units = {}, {}
        for header, meaning in self.columns.items():
            name, unit = _BEFORE_UNIT.split(meaning, maxsplit=1)
            match = known(name) or known(meaning)
            if match is None and name != IGNORE:
                cure = suggestion(name, (*PARAMETERS, IGNORE))
                if header in PARAMETERS:
                    cure = f'The header comes first: "{meaning}={header}"'
                flag = f"--column {quoted(header)}"
                raise refused(flag, "unknown-parameter", meaning=meaning, suggestion=cure)
            chosen[squeezed(str(header))] = match.name if match else IGNORE
            units[squeezed(str(header))] = unit
        return Lexicon(chosen, units)

    def values(self) -> tuple[list[Column], str]:
        """What `--set` gives: values for all rows, and the period of those that state none."""
        given: dict[str, Column] = {}
        period = ""
        for name, value in self.settings.items():
            flag, match = f"--set {name}={value}", known(name)
            if topic_of(name) == "calendar":
                match = Match("working_days")
            if squeezed(name) == "period":
                period = "".join(periods_of(str(value))[:1])
                if not (days_in(period) and is_unit(f"per {value}")):
                    raise refused(flag, "bad-period")
            elif match is None or match.name in NAMES:
                cure = suggestion(name, [n for n in (*PARAMETERS, *_SETTINGS) if n not in NAMES])
                raise refused(flag, "unknown-parameter", meaning=name, suggestion=cure)
            elif match.name in given:
                raise refused(flag, "set-twice", what=match.name)
            else:
                cell, unit = self._value(str(value).strip(), flag)
                given[match.name] = Column(name, "--set", [cell], unit, "--set", mapped=True)
        return list(given.values()), period

    def _value(self, text: str, flag: str) -> tuple[str, str]:
        """A number, written with a decimal point, and its unit."""
        number, unit = map(str, split_unit(text) or ("", ""))
        if not (number and is_unit(unit)):
            raise refused(flag, "bad-value")
        point, comma, _ = numeral(number)
        if None not in (point, comma) and point != comma and "," in number and not self.decimal:
            raise refused(flag, "ambiguous-value", point=point, comma=comma)
        plain = text_of(rough_value(number, has_commas=self.decimal == "comma"))
        return f"{plain}%" if "%" in number else plain, unit
