"""Follow the flags that a table's findings offer, as a user would paste them."""

import re

from invsc import InputError
from invsc.loading import load_table

FLAG = r"""--(column|set|sheet|range|decimal) ("[^"]*"|'[^']*'|point|comma|\w*[A-Z=][^\s,.]*)"""
KEYWORDS = {"column": "columns", "set": "settings", "range": "cell_range"}
BLANKS = {"working_days": "250", "holding_rate": "20"}  # what is typed for N; otherwise 35
DEEPEST = 3


def findings_on(path, options):
    try:
        return list(load_table(path, model="physical", **options).findings)
    except InputError as error:
        return list(error.findings)


def offers(cure):
    """Each alternative is a run of flags. One with a HEADER to fill in offers nothing definite."""
    runs = (re.findall(FLAG, run[0]) for run in re.finditer(f"(?:{FLAG} ?)+", cure))
    unquoted = ([(flag, value.strip("\"'")) for flag, value in run] for run in runs)
    return [run for run in unquoted if not any("HEADER" in value for _, value in run)]


def with_flags(options, flags):
    for flag, value in flags:
        keyword = KEYWORDS.get(flag, flag)
        if flag in ("column", "set"):
            name, _, meaning = value.partition("=")
            typed = meaning.replace("N", BLANKS.get(name, "35"))
            value = {**options.get(keyword, {}), name: typed}
        options = {**options, keyword: value}
    return options


def dead_ends(path, options, earlier=()):
    """Each offer that changes no flag, or that leads back to a message which offered a flag."""
    for finding in findings_on(path, options):
        said = (finding.code, finding.cell, finding.message, options.get("sheet"))
        if said in earlier:
            yield f"{options} leads back to: {finding}"
        elif len(earlier) < DEEPEST:
            for flags in offers(finding.cure):
                followed = with_flags(options, flags)
                if followed == options:
                    yield f"{options} is offered again by: {finding}"
                else:
                    yield from dead_ends(path, followed, (*earlier, said))
