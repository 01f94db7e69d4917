"""What the tests of planning share: a plan as the command prints it, and chains with lead times."""

import csv
import io
import re
from dataclasses import replace

import invsc


def csv_rows(run, path, *flags):
    status, out, err = run("plan", path, "--format", "csv", *flags)
    assert status == 0, err
    return list(csv.DictReader(io.StringIO(out)))


def instructions(run, path, *flags):
    """The rows of the terminal's table "What to do", each with its cells by heading."""
    status, out, err = run("plan", path, "--format", "table", *flags)
    assert status == 0, err
    lines = out.partition("What to do\n")[2].partition("\n\n")[0].splitlines()
    rule = next(number for number, line in enumerate(lines) if line.startswith("---"))
    starts = [dashes.start() for dashes in re.finditer("-+", lines[rule])]
    spans = [slice(*pair) for pair in zip(starts, [*starts[1:], None], strict=True)]
    headings = [" ".join(" ".join(line[span] for line in lines[:rule]).split()) for span in spans]
    return [
        {heading: line[span].strip() for heading, span in zip(headings, spans, strict=True)}
        for line in lines[rule + 1 :]
    ]


def figure(pattern, text, default=None):
    """The number that stands where the pattern has "#"."""
    found = re.search(pattern.replace("#", r"(-?[\d,]*\.?\d+(?:e-\d+)?)"), text)
    return float(found[1].replace(",", "")) if found else default


def with_lead_times(chain, rng):
    """The chain with up to two cycles of lead time at every stage."""
    cycle = invsc.solve(chain, "physical").lot_size / (chain.demand or 1)
    stages = [replace(stage, lead_time=rng.uniform(0, 2) * cycle) for stage in chain.stages]
    return replace(chain, stages=stages)
