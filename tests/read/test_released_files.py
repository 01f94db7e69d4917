"""Columns that release 1.0 passed over still change no plan under its two models."""

import csv
import io
import random

import pytest

from invsc import read_chains, solve
from invsc.resources import resource
from tests.read.reading import HINGE, is_found, lots, refusals, said

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HEADERS = [
    *("MOQ", "Min order qty", "max_lot", "Pack size", "Lead time", "Lead time (days)"),
    *("demand_share", "current_lot", "Holding rate", "Interest rate", "Price", "S", "C", "i"),
    *("Vendor MOQ", "MOQ (cases)", "Safety stock", "Average demand", "Jan", "Holding %"),
]
JUNK = ["", "tbd", "-", "0", "-5", "1,5", "1,000", "€3", "20%", "0.2", "600", "#N/A", "10 days"]
ITEM = "Item,Annual demand,Ordering cost,Holding cost,MOQ\n"


def plans(path, model, **options):
    return [solve(chain, model) for chain in read_chains(path, **options)]


@pytest.mark.parametrize("example", ["items", "long", "wide"])
@pytest.mark.parametrize("turned", [False, True])
def test_new_columns_and_their_junk_change_no_plan(text_file, example, turned):
    rng, original = random.Random(12), resource(f"data/examples/{example}.csv")
    expected = {model: plans(original, model) for model in ("paper", "textbook")}
    for _ in range(12):
        columns = list(zip(*csv.reader(original.read_text("utf-8").splitlines()), strict=True))
        for header in rng.sample(HEADERS, 4):
            junk = rng.choices(JUNK, k=len(columns[0]) - 1)
            columns.insert(rng.randint(1, len(columns)), (header, *junk))
        text = io.StringIO()
        csv.writer(text).writerows(columns if turned else zip(*columns, strict=True))
        for model, released in expected.items():
            path = text_file(text.getvalue())
            assert plans(path, model) == released, text.getvalue()
            assert [solve(c, model) for c in read_chains(path, model=model)] == released


@pytest.mark.parametrize("model", ["paper", None])
@pytest.mark.parametrize(
    "text",
    [
        *(f"D,EOQ,Order cost,H,Co\n4800,400,35,2.4,{junk}" for junk in ("tbd", "", "600", "#N/A")),
        "D,4800\nEOQ,400\nOrder cost,35\nCo,n/a\nH,2.4",
        "name,value,unit\nD,4800,a year\nOrder cost,35,$\nH,2.4,$\nMOQ,5,5\nCo,1,2",
        "Month,D,Order cost,H\nJan,4800,35,2.4\nJan,4800,35,2.4",
        "Month,D,Order cost,H\ntbd,4800,35,2.4\n0.2,4800,35,2.4",
    ],
)
def test_junk_under_a_vague_name_displaces_nothing(text_file, text, model):
    lots = [solve(chain).lot_size for chain in read_chains(text_file(text), model=model)]
    assert lots == pytest.approx([374.17] * text.count("4800"), abs=0.01)


def test_a_setting_displaces_no_column_of_costs(workbook):
    table = [["Demand", "H", "Order quantity", "Order cost"], [4800, 2.4, 400, 35]]
    (chain,) = read_chains(workbook(items=table, settings=[["Order cost", 9]]))
    assert chain.stages[0].shipment_cost == 35


def test_a_vague_name_displaces_a_cost_that_it_shows_to_be_a_total(text_file):
    (chain,) = read_chains(text_file("D,Co,H,Q,Ordering cost\n4800,35,2.4,1200,140"))
    assert chain.stages[0].shipment_cost == 35


def test_a_note_says_that_the_column_was_not_used(run, text_file):
    status, out, err = run("solve", text_file(f"{ITEM}hinge,4800,35,2.4,600"))
    assert (status, "374.17" in out) == (0, True)
    assert "only by invsc plan: 'MOQ'" in err


def test_junk_under_a_rule_refuses_only_a_plan_that_will_be_run(text_file):
    path = text_file(f"{ITEM}a,4800,35,2.4,600\nb,4800,35,2.4,ask")
    ruled, unclear = read_chains(path)
    assert solve(ruled, "physical").lot_size == 600
    assert solve(ruled).lot_size == solve(unclear).lot_size == pytest.approx(HINGE)
    assert said(path, None)["not-a-number"].cell == "row 3, column E ('MOQ')"
    assert is_found(refusals(path), "not-a-number in row 3, column E")


@pytest.mark.parametrize("junk", JUNK)
@pytest.mark.parametrize(
    "header",
    [
        *("Safety stock", "Safety stock (days)", "Service level", "Service level,CSL", "EOQ"),
        *("Std dev of hourly demand", "Demand std dev (%)", "Lead time std dev", "Max qty"),
    ],
)
def test_junk_under_an_input_that_release_1_1_passed_over_refuses_nothing(text_file, header, junk):
    cells = ",".join([f'"{junk}"'] * len(header.split(",")))
    path = text_file(f"Item,Annual demand,Order cost,H,{header}\na,4800,35,0.1,{cells}")
    if header == "Max qty" and junk in ("600", "1,5", "1,000", "0.2"):  # which the lot exceeds
        assert is_found(refusals(path), "maybe-input")
    else:
        assert lots(path) == pytest.approx([HINGE * 24**0.5])


def test_a_sheet_of_settings_adds_shortages_except_to_the_two_models_of_release_1_0(workbook):
    path = workbook(
        items=[["D", "Order cost", "H"], [4800, 35, 2.4]], settings=[["Backorder cost", 6]]
    )
    costs = [
        read_chains(path, model=m)[0].stages[0].shortage_cost for m in (None, "physical", "paper")
    ]
    assert costs == [6, 6, None]
    assert "'Backorder cost'" in said(path, "paper")["unused-values"].message


def test_a_mapping_still_vouches_for_a_unit_but_not_to_the_physical_model(text_file):
    path = text_file("D,Annual order cost,H\n4800,35,2.4")
    columns = {"Annual order cost": "order_cost"}
    assert read_chains(path, columns=columns)[0].stages[0].shipment_cost == 35
    assert is_found(refusals(path, columns=columns), "not-per-order")
    assert lots(path, columns={"Annual order cost": "order_cost per order"}) == pytest.approx(
        [HINGE]
    )
