"""A stage's `quantity_per_unit`: its row is in its own units, and so are its results."""

import json

import pandas as pd
import pytest

import invsc
from invsc import Chain, Stage
from tests.planning.printed import csv_rows, figure, instructions
from tests.read.reading import said, table

HEAD = "Stage,Annual demand,Quantity per unit,Annual production rate,Setup cost,Ordering cost,"
HEAD += "Annual holding cost"
TABLES = f"{HEAD}\ntop,5000,1,,,150,4\nlegs,,4,,,100,0.5\nassembly,,,20000,400,,12"
# With one delivery of each material a run, S is 650, and W is (4 + 4 x 0.5)/4 + 12 x 3/4.
LOT = (2 * 5000 * 650 / 10.5) ** 0.5


def test_four_legs_are_ordered_for_each_table_in_every_output(run, text_file):
    path, sizes = text_file(TABLES), pytest.approx([LOT, 4 * LOT], abs=0.005)
    assert [figure("#", row["quantity"]) for row in instructions(run, path)[:2]] == sizes
    assert [float(row["shipment_size"]) for row in csv_rows(run, path)[:2]] == sizes
    assert [float(row["quantity"]) for row in csv_rows(run, path, "--timetable")[:2]] == sizes
    assert invsc.plan_table(pd.read_csv(path))["shipment_size"].tolist()[:2] == sizes
    for command in ("plan", "solve --model physical"):
        (plan,) = json.loads(run(*command.split(), path, "--format", "json").out)["plans"]
        assert [stage["shipment_size"] for stage in plan["stages"][:2]] == sizes
        assert plan["total_cost"] == pytest.approx(10.5 * LOT)


@pytest.mark.parametrize("header", ["Qty per", "Usage per unit", "BOM qty", "quantity_per_unit"])
def test_the_usual_headers_are_known(text_file, header):
    assert table(text_file(TABLES.replace("Quantity per unit", header))).units.tolist() == [1, 4, 1]


def test_the_papers_model_counts_legs_too(run, text_file):
    (plan,) = json.loads(run("solve", text_file(TABLES), "--format", "json").out)["plans"]
    legs = plan["stages"][1]
    assert legs["shipments"] * legs["shipment_size"] == pytest.approx(4 * plan["lot_size"])


def test_quantities_compound_and_rules_are_in_the_stages_units(run, text_file):
    rows = [
        f"{HEAD},MOQ,Safety stock,Current order",
        "timber,,0.5,,,80,1,3000,700,",
        "turning,,4,60000,200,,2,,,",
        "assembly,5000,,20000,400,,12,,,",
    ]
    path = text_file("\n".join(rows))
    timber = Stage("timber", shipment_cost=80, holding_cost=2, min_shipment_size=1500)
    turning = Stage("turning", production_rate=15000, setup_cost=200, holding_cost=8)
    assembly = Stage("assembly", production_rate=20000, setup_cost=400, holding_cost=12)
    with pytest.warns(UserWarning, match="units of the product"):
        assert invsc.read_chains(path) == [Chain(5000, [timber, turning, assembly])]
    timber, turning, assembly = instructions(run, path)
    assert (timber["quantity"], timber["safety stock"]) == ("3,000.00", "700.00")
    assert (turning["quantity"], assembly["quantity"]) == ("6,000.00", "1,500.00")
    assert "safety stock costs 700.00" in run("plan", path).out


@pytest.mark.parametrize(
    ("demands", "guessed"),
    [
        ((5000, 5000, 5000), False),
        ((5000, 20000, 5000), False),
        (("", 20000, 5000), False),
        (("", 5000, ""), True),
    ],
)
def test_a_materials_demand_may_be_its_own_or_the_products(text_file, demands, guessed):
    rows = "top,{},1,,,150,4\nlegs,{},4,,,100,0.5\nassembly,{},,20000,400,,12".format(*demands)
    path = text_file(f"{HEAD}\n{rows}")
    assert table(path).chains[0].demand == 5000
    assert ("demand-of-product" in said(path)) == guessed


@pytest.mark.parametrize(("cells", "least"), [((900, 900, 900), 900), (("", 3600, ""), 900)])
def test_a_rule_on_the_lot_is_in_the_units_of_its_row(text_file, cells, least):
    lines = zip(TABLES.splitlines(), ("Min lot", *cells), strict=True)
    path = text_file("\n".join(f"{line},{cell}" for line, cell in lines))
    assert table(path).chains[0].min_lot == least


@pytest.mark.parametrize(
    "sheet",
    [
        "Item,Annual demand,Quantity per unit,Order cost,Annual holding cost\ntea,900,24,8,1",
        "Item,Annual demand,Quantity per unit,Order cost,Annual holding cost\ntea,900,10 x 20,8,1",
        f"{HEAD}\ndepot,900,6,,,80,1\nshop,900,6,,,8,2",
        TABLES.replace("legs,,4", "legs,,a set"),
        TABLES.replace("legs,,4", "legs,,0"),
    ],
)
def test_a_quantity_that_cannot_apply_is_named_and_changes_nothing(run, text_file, sheet):
    path = text_file(sheet)
    status, out, err = run("plan", path, "--format", "csv")
    ignored = run("plan", path, "--format", "csv", "--column", "Quantity per unit=ignore").out
    assert (status, out) == (0, ignored)
    assert "column C" in err or "not used in the calculation: 'Quantity per unit'" in err
