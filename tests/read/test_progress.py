"""No flag is offered twice, and none leads back to the message that offered it."""

import csv
import io
import random

import pytest

from tests.read import (
    test_cures,
    test_doubts,
    test_lookalikes,
    test_refused_files,
    test_whole_sheets,
)
from tests.read.following import dead_ends, findings_on, offers

REFUSED = [
    *(text for text, _ in test_doubts.REFUSED + test_doubts.DOUBTED + test_refused_files.BAD_FILES),
    *(text for text, *_ in test_lookalikes.REFUSED.values()),
    *(text for text, *_ in test_whole_sheets.REFUSED.values()),
    *(case.sheet for case in test_cures.CASES),
]
DEMANDS = ["Demand", "Monthly demand", "Demand per working day", "Weekly demand (per day)"]
DEMANDS += ["Demand (sacks)", "Annual demand ($)", "Demand per hour", "Demnd"]
ORDERING = ["Order cost", "Annual ordering cost", "Setup cost", "Ordr cost"]
HOLDING = ["H", "Annual holding cost", "Holding rate", "Holding cost (per bottle)", "Holdng cost"]
OTHERS = ["Unit cost", "Lead time", "Lead time (working days)", "Lead time (working weeks)"]
OTHERS += ["Working days", "MOQ (rolls)", "Max qty", "Demand std dev", "Service level", "Month"]
OTHERS += ["Daily demand", "Daily production rate", "Review period", "Transit time (days)"]


@pytest.mark.parametrize("number", range(len(REFUSED)))
def test_every_flag_on_every_refused_sheet(text_file, workbook, number):
    sheet = REFUSED[number]
    path = text_file(sheet) if isinstance(sheet, str) else workbook(**sheet)
    assert list(dead_ends(path, {})) == []


def test_every_flag_on_sheets_with_several_faults(text_file):
    rng, offered = random.Random(26), 0
    for _ in range(150):
        headers = [*map(rng.choice, (DEMANDS, ORDERING, HOLDING)), *rng.sample(OTHERS, 2)]
        rows = [headers, rng.choices([5, 0.2, 250, 4800, 95], k=len(headers))]
        text = io.StringIO()
        csv.writer(text).writerows(rows if rng.random() < 0.7 else zip(*rows, strict=True))
        path = text_file(text.getvalue())
        offered += any(offers(each.cure) for each in findings_on(path, {}))
        assert list(dead_ends(path, {})) == [], text.getvalue()
    assert offered > 100


def test_a_range_that_was_given_is_not_offered(text_file):
    found = findings_on(text_file(test_cures.BUSY), {"cell_range": "A1:G5"})
    assert [offers(each.cure) for each in found] == [[[("range", "A1:D5")]], [[("range", "F2:G4")]]]


def test_days_that_were_set_are_not_asked_for(text_file):
    path = text_file("Demand per working day,S,H per year\n20,35,2.4")
    (finding,) = findings_on(path, {"settings": {"working_days": 5}})
    assert (finding.code, offers(finding.cure)) == ("period-unclear", [])
