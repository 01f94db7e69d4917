"""A cell means what it shows, in every kind of workbook."""

import csv
import datetime
import io
import random
import re
import struct
from decimal import Decimal

import pandas as pd
import pytest
import xlwt

from invsc import read_chains
from invsc.planning import plan_file, solve_file
from invsc.read import xls_sums
from tests.read.reading import HEAD, eoq, is_found, lots, ods, refusals, said, table
from tests.read.test_workbooks import ods_cell, rewrite_sheet, xls

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# A value, its format, and the text that LibreOffice shows for the two.
CELLS = {
    "Item": [(7, "000", "007"), (7, "000-00", "000-07"), (7, '"A-"0', "A-7")],
    "Demand": [
        (4800, '0 "kg/year"', "4800 kg/year"),
        (400, '0" kg per month"', "400 kg per month"),
        (4.8, '0.0 "t p.a."', "4.8 t p.a."),
        (4800, r"0\ \k\g", "4800 kg"),
        (4800, '[Red]0;(0);"-"', "4800"),
    ],
    "Ordering cost": [(35, '"$"0.00', "$35.00"), (35, '0 "per order"', "35 per order")],
    "Annual holding rate": [
        (1, '0"%"', "1%"),
        (20, r"0\%", "20%"),
        (0.2, "0%", "20%"),
        (0.2, '0.0% "p.a."', "20.0% p.a."),
    ],
    "Unit cost": [(12, '"$"0.00"/kg"', "$12.00/kg"), (12000, '0 "$/t"', "12000 $/t")],
    "MOQ": [(2, '0.0 "t"', "2.0 t"), (600, 'General" kg"', "600 kg"), (0, "0", "0")],
    "Lead time": [
        (2, '0 "weeks"', "2 weeks"),
        (0.25, '0.00 "months"', "0.25 months"),
        (10, '0"d"', "10d"),
        (36, '0 "hours"', "36 hours"),
        (1, '[>1]0" months";0" week"', "1 week"),
    ],
    "Lead time SD": [(1, "0", "1"), (2, '0 "days"', "2 days")],
    "Service level": [(95, '0"%"', "95%"), (0.95, "0%", "95%")],
}


def outcome(path):
    solution = plan_file(path)
    advice = solution.advice
    columns = solution.plans.lot_size, advice.reorder_points, advice.safety_stocks
    return solution.chains.names[0], [each[0] for each in columns]


def in_ods(value, form, shown):
    return ods_cell("percentage" if "0%" in form else "float", value, shown)


@pytest.mark.parametrize("seed", range(40))
def test_a_workbook_gives_the_plan_of_the_text_that_it_shows(seed, workbook, text_file, tmp_path):
    rng = random.Random(seed)
    cells = [rng.choice(options) for options in CELLS.values()]
    text = io.StringIO()
    csv.writer(text).writerows([CELLS, [shown for *_, shown in cells]])
    name, numbers = outcome(text_file(text.getvalue()))
    formats = {f"{letter}2": form for letter, (_, form, _) in zip("ABCDEFGHI", cells, strict=True)}
    for path in (
        workbook(data=[[*CELLS], [value for value, *_ in cells]], formats=formats),
        xls(tmp_path / "in.xls", CELLS, [(value, form) for value, form, _ in cells]),
        ods(tmp_path / "in.ods", [*CELLS], [in_ods(*cell) for cell in cells]),
    ):
        assert outcome(path) == (name, pytest.approx(numbers)), (path.name, cells)


def sheet(workbook, header, value, form, **formats):
    rows = [[*HEAD.split(","), header], ["a", 1000, 20, 1, value]]
    return workbook(data=rows, formats={"E2": form, **formats})


@pytest.mark.parametrize(
    ("header", "value", "form", "days"),
    [
        ("Lead time", 0.25, '0.00 "months"', 365 / 48),
        ("Lead time (days)", 2, '0" weeks"', 14),
        ("Lead time", 10, "[hh]:mm:ss", 10),
        ("Lead time", 1.125, "[h]:mm", 1.125),
        ("Lead time (days)", 0.5, "h:mm", 0.5),
    ],
)
def test_a_time_is_in_the_unit_that_it_shows(workbook, header, value, form, days):
    (chain,) = table(sheet(workbook, header, value, form)).chains
    assert chain.stages[0].lead_time * 365 == pytest.approx(days)


def test_a_duration_in_ods_and_in_text(tmp_path, text_file):
    cell = ods_cell("time", "", "240", 'office:time-value="PT240H00M00S"')
    for path in (
        ods(tmp_path / "in.ods", [*HEAD.split(","), "Lead time"], ["a", 1000, 20, 1, cell]),
        text_file(f"{HEAD},Lead time\na,1000,20,1,240:00:00"),
    ):
        assert table(path).chains[0].stages[0].lead_time == pytest.approx(10 / 365)


def test_a_minimum_in_tonnes_is_converted_to_the_demands_kilograms(workbook):
    assert lots(sheet(workbook, "MOQ", 2, '0.0 "t"', B2='#,##0 "kg"')) == [2000]


def test_a_format_that_shows_thousands_leaves_the_number_alone(workbook, tmp_path):
    assert lots(sheet(workbook, "MOQ", 2000, '0.0,"t"', B2='#,##0,"K"')) == [2000]
    row = ["a", ods_cell("float", 48000, "48K"), 20, 1]
    assert read_chains(ods(tmp_path / "in.ods", HEAD.split(","), row))[0].demand == 48000


def test_a_per_cent_sign_in_quotes_is_one(workbook):
    rows = [["Annual demand", "Order cost", "Unit cost", "Annual holding rate"], [1000, 20, 100, 1]]
    assert lots(workbook(data=rows, formats={"D2": '0"%"'})) == pytest.approx([200])
    rows[1][3] = 0.01125  # which would be ambiguous, had it been typed
    assert lots(workbook(data=rows, formats={"D2": "0%"})) == pytest.approx([eoq(1000, 20, 1.125)])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("2 t", "500 kg"), [2000, 500]),
        (("2 t", "500"), "bare-number in row 3"),
        (("300 kg", "5 pallets"), "other-unit in row 3"),
        (("2 weeks", "3 weeks"), "not-a-number in row 2"),
    ],
)
def test_the_cells_of_a_column_convert_or_are_refused(text_file, cells, expected):
    rows = [f"{name},1000 kg,20,1,{cell}" for name, cell in zip("ab", cells, strict=True)]
    path = text_file("\n".join([f"{HEAD},MOQ", *rows]))
    if isinstance(expected, str):
        assert is_found(refusals(path), expected)
    else:
        assert lots(path) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formats", "code"),
    [
        ({"C2": '0 "lei"', "D2": '0 "Ft"'}, None),
        ({"B2": r'_-* #,##0\ _D_M_-;\-* #,##0\ _D_M_-;_-* "-"\ _D_M_-;_-@_-'}, None),
        ({"B2": '0 "Stk."', "D2": '0.00 "€/Stk"', "C2": "0.00 [$€-407]"}, None),
        ({"C2": '"$"0', "D2": '0 "€"'}, "shown-currencies"),
        ({"C2": '"K"0'}, None),
        ({"E2": '0 "reels"'}, "shown-unit"),
        ({"E2": '"$"0'}, "format-words"),
        ({"D2": '0 "as agreed last spring"'}, "format-words"),
    ],
)
def test_other_words_in_a_format_refuse_nothing(workbook, formats, code):
    path = sheet(workbook, "MOQ", 10, "0", **formats)
    assert lots(path) == pytest.approx([200])
    assert said(path).keys() - {"period"} == {code} - {None}


@pytest.mark.parametrize(
    ("formats", "code"),
    [
        ({"B2": '0 "/month"'}, "shown-period"),
        ({"D2": '0.00 "per week"'}, "shown-period"),
        ({"C2": '0 "p"', "D2": '0 "p"'}, "shown-scale"),
        ({"B2": '0 "dozen"', "D2": '0.00 "€/dozen"'}, "shown-scale"),
        ({"B2": '0 "cases"', "D2": '0.00 "per unit"'}, "shown-unit"),
    ],
)
def test_a_workbook_that_a_release_may_have_planned_rightly_gets_a_warning(workbook, formats, code):
    rows = [["Item", "Demand", "Ordering cost", "Holding cost"], ["a", 1000, 20, 1]]
    path = workbook(data=rows, formats=formats)
    warning = said(path)[code]
    for solution in (plan_file(path), solve_file(path)):
        assert solution.plans[0].lot_size == pytest.approx(200)
    assert warning.message in " ".join(plan_file(path).advice.warnings)
    assert warning.message in " ".join(solve_file(path).source.warnings)
    with pytest.warns(UserWarning, match=re.escape(warning.message)):
        read_chains(path)


def test_days_in_a_format_may_be_working_days(workbook):
    path = sheet(workbook, "Lead time (days)", 10, '0 "days"')
    (chain,) = table(path, settings={"working_days": 250}).chains
    assert chain.stages[0].lead_time == pytest.approx(10 / 250)


@pytest.mark.parametrize("number", [14, 22, 27, 36, 45, 50, 58, 71, 81])
def test_a_date_is_one_in_every_built_in_format(workbook, number):
    path = workbook(data=[HEAD.split(","), ["a", 1, 1, 46024]], formats={"D2": "0.00"})
    rewrite_sheet(path, b'numFmtId="2"', b'numFmtId="%d"' % number, part="xl/styles.xml")
    assert is_found(refusals(path), "date in row 2, column D")


FILTERED = [["Order cost", 20], ["Annual holding cost", 1], [], ["Item", "Annual demand"]]
FILTERED += [["bolt", 1000], ["nut", 4000], ["rod", 9000]]


@pytest.mark.parametrize(
    ("name", "formula", "products"),
    [
        (None, "SUBTOTAL(109,B5:B7)", 3),
        ("Shown", "SUBTOTAL(109,Items[Annual demand])", 3),
        ("All", "SUM($B$5:$B$7)", 3),
        ("pin", "SUM(C8:N8)", 4),
        ("pin", "SUM(Sales!B5:B7)", 4),
    ],
)
def test_a_row_of_sums_over_the_table_is_no_product(workbook, name, formula, products):
    path = workbook(data=[*FILTERED, [name, f"={formula}"]])
    rewrite_sheet(path, b"<v/>", b"<v>10000</v>")
    assert len(lots(path)) == products


@pytest.mark.parametrize(
    ("formula", "products"),
    [("SUBTOTAL(109;B5:B7)", 3), ("SUM($B$5:$B$7)", 3), ("SUM(C8:N8)", 4), ("SUM(B5:B7)/2", 4)],
)
def test_a_row_of_sums_in_xls_is_no_product(tmp_path, formula, products):
    book, path = xlwt.Workbook(), tmp_path / "in.xls"
    book.add_sheet("cover")
    sheet = book.add_sheet("items")
    for line, row in enumerate([*FILTERED, ["Shown", xlwt.Formula(formula)]]):
        for column, value in enumerate(row):
            sheet.write(line, column, value)
    book.save(path)
    no_result = struct.pack("<Q", 0xFFFF_0000_0000_0003)  # xlwt calculates nothing
    path.write_bytes(path.read_bytes().replace(no_result, struct.pack("<d", 10_000)))
    assert len(lots(path)) == products


def test_a_sum_that_is_filled_across_an_xls_row_is_found_in_each_column(monkeypatch):
    """Excel writes it once, with its rows as distances."""
    tokens = b"\x2d" + struct.pack("<2h2H", -3, -1, 0xC000, 0xC000) + b"\x19\x10\0\0"
    first = struct.pack("<2H", 7, 1)
    records = [
        (0x85, 0, struct.pack("<I2B", 99, 0, 0)),
        (0x809, 99, b""),
        (0x06, 0, first + bytes(16) + b"\x05\0\x01" + first),
        (0x4BC, 0, bytes(8) + struct.pack("<H", len(tokens)) + tokens),
        (0x06, 0, struct.pack("<2H", 7, 2) + bytes(16) + b"\x05\0\x01" + first),
    ]
    monkeypatch.setattr(xls_sums, "_records", lambda _: records)
    assert xls_sums.sums_by_sheet(b"") == {0: [("SUM(B5:B7)", 8, 2), ("SUM(C5:C7)", 8, 3)]}


def test_sums_in_ods_and_sums_that_were_never_calculated(workbook, tmp_path):
    assert len(lots(workbook(data=[*FILTERED, [None, "=SUM(B5:B7)"]]))) == 3
    total = ods_cell("float", 10000, more='table:formula="of:=SUBTOTAL(109;[.B5:.B7])"')
    assert len(lots(ods(tmp_path / "in.ods", *FILTERED, [None, total]))) == 3
    assert "total-as-data" in said(ods(tmp_path / "in.ods", *FILTERED, [None, 10000]))


def test_a_part_whose_demand_is_a_sum_is_a_product(workbook):
    rows = [
        HEAD.split(","),
        ["a", 1000, 20, 1],
        ["b", 3000, 20, 1],
        ["screw", "=SUM(B2:B3)", 20, 1],
    ]
    path = workbook(data=rows)
    rewrite_sheet(path, b"<v/>", b"<v>4000</v>")
    assert lots(path)[2] == pytest.approx(400)


def test_every_escape_is_decoded_and_parts_are_found_in_any_case(workbook):
    rows = [["Item", "Annual_x0020_demand", "S", "H"], ["_x00E9__xD83D__xDE00_", 1000, 20, 1]]
    path = workbook(data=rows)
    rewrite_sheet(path, b"sheet1.xml", b"Sheet1.XML", part="xl/_rels")
    (chain,) = read_chains(path)
    assert (chain.name, chain.demand) == ("é😀", 1000)


def test_decimals_and_durations_in_a_frame():
    frame = pd.DataFrame(
        {
            "Item": [Decimal("1.10")],
            "Annual demand": [Decimal("1E+3")],
            "Order cost": [Decimal("20.000")],
            "Annual holding cost": [Decimal("1.125")],
            "Lead time": [datetime.timedelta(days=16)],
            "Lead time SD": [1],
        }
    )
    read = table(frame)
    assert (read.chains[0].name, lots(frame)) == ("1.10", pytest.approx([eoq(1000, 20, 1.125)]))
    assert read.advice_inputs["lead_time_sd"] == pytest.approx([1 / 365])
