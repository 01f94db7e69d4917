"""Bad input exits 2, says where and why, and leaves the output alone."""

import random
import re
import zipfile

import pandas as pd
import pytest

from invsc import InputError
from invsc.planning import solve_file
from invsc.read.findings import LIMITS, MOST_FAULTS, UNPACKED
from invsc.resources import resource
from tests.read.reading import is_found, refusals

HEAD = "product,demand,shipment_cost,holding_cost"
GOOD = f"{HEAD}\na,1,2,3\n"
STAGES = "product,stage,demand,production_rate,shipment_cost,holding_cost\n"
WIDE = resource("data/table2.csv").read_text()

BAD_FILES = [
    (f'{HEAD}\na,"1,300",8,2', "ambiguous-number in row 2, column B"),
    (f"{HEAD}\na,1.300,8,2", "ambiguous-number"),
    (f'{HEAD}\na,1,0.5,"2,5"', "two-decimal-marks in column D"),
    (f"{HEAD}\na,1,$2,€3", "two-currencies in row 2, column D"),
    (f"{HEAD}\na,1,300,8,2", "shifted-row in row 2"),
    (f"{HEAD},pi\na,1,2,3,4\nb,1,300,8,2,", "shifted-row in row 3"),
    (f'{HEAD},note\na,1,2,3,"open\nb,1,2,3,x', "stray-quote in row 2"),
    (f"{HEAD},annual demand\na,1,2,3,4", "two-candidates"),
    (f"{HEAD},order cost\na,1,2,3,4", "two-order-costs"),
    ("demand (thousands),order cost,H\n1,2,3", "scaled"),
    ("demand,annual ordering cost,H\n1,2,3", "not-per-order"),
    (f"{HEAD},shortge_cost\na,1,2,3,4", "near-miss"),
    (f"{HEAD},Shortage cost if late\na,1,2,3,4", "near-miss"),
    (f"{HEAD},P\na,1,2,3,4", "near-miss"),
    ("demand,order cost,keep\n1,2,3", "missing-input"),
    (f"{HEAD}\na,,2,3", "empty-cell in column B"),
    (f"{HEAD}\na,1,2,", "empty-cell in column D"),
    (f"{HEAD}\na,-1,2,3", "impossible in column B"),
    (f"{HEAD}\na,nan,2,3", "not-a-number"),
    (f"{HEAD}\na,1e999,2,3", "impossible in column B"),
    (f"{HEAD}\na,10²,2,3", "not-a-number"),
    (f"{HEAD}\na,1,0,3", "impossible in row 2"),
    (f"{HEAD}\na,1,2,0", "impossible in row 2, column D"),
    (f"{HEAD},max_shipments\na,1,2,3,1.5", "impossible in column E"),
    (f"{HEAD}\na\nb,1,2,3", "no-numbers in row 2"),
    (f"{STAGES}a,x,5,,1,1\na,y,6,9,1,1", "differs-in-chain in row 3, column C"),
    (f"{STAGES}a,x,5,,1,1\na,x,5,9,1,1", "repeated-stage in row 3, column B"),
    (f"{STAGES}a,x,5,,1,1\nA,y,5,9,1,1", "similar-names"),
    (f"{STAGES}a,x,5,,1,1\na,y,5,4,1,1", "impossible in row 3, column D"),
    (f"{STAGES}a,x,5,,1,1\na,y,5,9,1,0", "impossible in row 3, column F"),
    (WIDE.replace("45000", "100"), "impossible in row 2, column C"),
    (WIDE.replace("A_sf", "A_fs"), "missing-input"),
    ("demand,shipping cost per unit,H\n1,2,3", "not-per-order"),
    ("demand (lakh),order cost,H\n1,2,3", "scaled"),
    ("demand (M),order cost (K),H\n1,2,3", "scaled in column A"),
    (f"{HEAD}\na,1,2%,3", "percentage"),
    (f"{HEAD},space (%)\na,1,2,3,4", "percentage"),
    (f"{HEAD} (fraction of value)\na,1,2,0.2", "missing-input"),
    (f"{HEAD},prod rate\na,1,2,3,4", "near-miss"),
    (f"{HEAD},unit cost\na,1,2,3,tbd", "not-a-spare-number"),
    (HEAD, "no-records"),
    ("", "empty-file"),
    ("x,y\n1,2", "no-headers"),
    ("%PDF-1.4", "other-format"),
    ("<html><table><tr><td>Demand</td></tr></table></html>", "other-format"),
]
BAD_FLAGS = [
    (["--limit", "space=5"], "needs a space column"),
    (["--limit", "capital=5"], "needs a unit_value column"),
    (["--limit", "spase=5"], "Did you mean 'space'"),
    (["--limit", "shipments"], "needs two sides"),
    (["--limit", "shipments=nan"], "finite number"),
    (["--limit", "shipments=1", "--limit", "shipments=2"], "twice"),
    (["--limit", "shipments=1", "--method", "heuristic"], "Drop --limit or --method"),
    (["--column", "demand=Sold"], "header comes first"),
    (["--format", "xlsx"], "needs a file"),
    (["--format", "json", "--output", "plan.csv"], "does not fit"),
    (["--output", "plan.pdf"], "which format"),
    (["--output", "nowhere/plan.csv"], "cannot be written"),
    (["--output", "in.csv"], "is the input"),
]


@pytest.mark.parametrize(("text", "finding"), BAD_FILES)
def test_bad_file(run, text_file, text, finding):
    path, output = text_file(text), text_file("old plan", name="plan.csv")
    with pytest.raises(InputError) as refusal:
        solve_file(path)
    assert is_found(refusal.value.findings, finding)
    status, out, err = run("solve", path, "--output", output)
    assert (status, out, output.read_text()) == (2, "", "old plan")
    assert err.startswith(f"error: {path}")
    assert sorted(path.parent.iterdir()) == [path, output]


@pytest.mark.parametrize(("flags", "message"), BAD_FLAGS)
def test_bad_flag(run, text_file, monkeypatch, flags, message):
    path = text_file(GOOD)
    monkeypatch.chdir(path.parent)
    status, out, err = run("solve", path, *flags)
    assert (status, out, path.read_text()) == (2, "", GOOD)
    assert message in err
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("flags", [["--sheet", "a"], ["--column", "a=D"], ["--limit", "space=1"]])
def test_flags_that_need_a_file(run, flags):
    status, _, err = run("solve", *flags)
    assert (status, flags[0] in err, "FILE" in err) == (2, True, True)


@pytest.mark.parametrize("example", ["long", "wide"])
def test_a_plan_given_as_input_is_recognised(run, tmp_path, example):
    run("solve", resource(f"data/examples/{example}.csv"), "--output", tmp_path / "plan.csv")
    assert [each.code for each in refusals(tmp_path / "plan.csv")] == ["own-plan"]


def test_limits_that_cannot_be_met_are_named(run, text_file):
    path = text_file(f"{HEAD},space\na,100,2,3,1\n")
    status, _, err = run("solve", path, "--limit", "space=10", "--limit", "shipments=2")
    assert (status, "space" in err, "shipments" in err) == (2, True, True)


@pytest.mark.parametrize("flags", [[], ["--method", "heuristic"], ["--limit", "shipments=9"]])
def test_faults_of_every_kind_come_together_in_order(run, text_file, flags):
    path = text_file(f"{HEAD}\na,1,2,0\nb,x,2,y\nc,1,2,3\nd,1,0,3\ne,1,2,0\n")
    places = re.findall(r"row (\d), column (\w)", run("solve", path, *flags).err)
    assert ["".join(place) for place in places] == ["2D", "3B", "3D", "5C", "6D"]


def test_a_flood_of_faults_is_cut_short(run, text_file):
    lines = run("solve", text_file(GOOD + "b,x,2,3\n" * 1000)).err.splitlines()
    assert (len(lines), "there are more" in lines[-1]) == (MOST_FAULTS + 1, True)


def test_size_limits(text_file, tmp_path):
    chain = "".join(f"a,s{n},5,9,1,1\n" for n in range(LIMITS["stages in a chain"] + 1))
    wide = GOOD.replace("\n", ",1" * LIMITS["columns"] + "\n")
    with (tmp_path / "sparse.csv").open("wb") as file:
        file.truncate(LIMITS["bytes"] + 1)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "")
        archive.filelist[0].file_size = LIMITS["bytes"] + 1
    for path, what in [
        (text_file(GOOD + "\n" * (LIMITS["rows"] - 1), name="long.csv"), "rows"),
        (text_file(wide, name="wide.csv"), "columns"),
        (text_file(STAGES + chain), "stages in a chain"),
        (tmp_path / "sparse.csv", "bytes"),
        (tmp_path / "packed.xlsx", UNPACKED),
    ]:
        (finding,) = refusals(path)
        assert (finding.code, f"{LIMITS[what]:,} {what}" in finding.message) == ("too-large", True)


@pytest.mark.parametrize("example", ["long", "wide", "items", "parameters"])
def test_a_mangled_file_is_solved_or_refused(run, tmp_path, example):
    rng = random.Random(5)
    original = resource(f"data/examples/{example}.csv").read_bytes()
    pieces = [b"", b",", b";", b'"', b"\n", b"\r", b"\0", b"\xff", b"-", b"0", b"%", b"Total"]
    statuses = set()
    for _ in range(100):
        data = bytearray(original)
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(data))
            data[start : start + rng.choice([0, 1, 4, 30])] = rng.choice(pieces)
        (tmp_path / "in.csv").write_bytes(data)
        statuses.add(run("solve", tmp_path / "in.csv").status)
    assert statuses == {0, 2}


def test_the_filled_cells_of_a_text_file_and_a_frame_are_counted(text_file, monkeypatch):
    monkeypatch.setitem(LIMITS, "filled cells", 12)
    for rows, codes in ((2, []), (3, ["too-large"])):
        path = text_file(f"{HEAD},,\n" + "".join(f"p{n},1,2,3,,\n" for n in range(rows)))
        assert [each.code for each in refusals(path)] == codes
    frame = pd.DataFrame({"demand": range(1, 6), "order_cost": 2, "holding_cost": 3})
    assert is_found(refusals(frame), "too-large")
