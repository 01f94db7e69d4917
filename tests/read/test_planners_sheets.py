"""Sheets as planners keep them give the lots that the textbook formula gives."""

import datetime

import pytest

from invsc import read_chains
from tests.read.reading import HEAD, HINGE, LATCH, eoq, is_found, lots, refusals, said, table, typed

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ONE, TWO, SHARED = [HINGE], [HINGE, LATCH], [HINGE, eoq(1500, 35, 6)]
ITEMS = f"{HEAD}\nhinge,4800,35,2.4\nlatch,1500,50,6\n"
PRICED = "Item,Annual demand,Unit cost\nhinge,4800,12\nlatch,1500,30\n"
INPUTS = "Annual demand,4800\nOrder cost,35\nHolding cost,2.4\n"
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def rated(header, first, second, value="Unit cost"):
    head = f"Item,Annual demand,Ordering cost,{value},{header}"
    return f"{head}\nhinge,4800,35,12,{first}\nlatch,1500,50,30,{second}\n"


def monthly(headers, after=""):
    return (
        f"Item,{','.join(headers)},Order cost,Holding cost\nhinge,{'300,500,' * 6}35,2.4\n{after}"
    )


SHEETS = {
    "rate as a fraction": (rated("Holding rate", 0.2, 0.2), TWO),
    "rate with its sign": (rated("Carrying rate", "20%", "20 %"), TWO),
    "rate under a per cent sign": (rated("Holding cost (%)", 20, 20), TWO),
    "fraction under a per cent word": (rated("Annual carrying cost percentage", 0.2, 0.2), TWO),
    "rate in full-width signs": (rated("Holding rate （％ a year）", 20, 20), TWO),
    "rate written both ways": (rated("Holding %", "20%", 0.2), TWO),
    "percentages under a cost's header": (rated("Holding cost", "20%", "20%"), TWO),
    "rate in money per money": (rated("Carrying cost (€/€/year)", 0.2, 0.2), TWO),
    "rate per dollar": (rated("Holding cost per dollar per year", 0.2, 0.2), TWO),
    "rate as a share of cost": (rated("Holding cost as % of unit cost", 20, 20), TWO),
    "rate with a letter": (rated('"Inventory carrying rate, i"', 0.2, 0.2, "Unit price"), TWO),
    "rate in letters": ("D,S,C,i\n4800,35,12,0.2", ONE),
    "interest rate": (rated("Interest rate", "20%", "20%", "Price"), TWO),
    "monthly rate": (rated("Holding % per month", 2, 2), [HINGE / 1.2**0.5, LATCH / 1.2**0.5]),
    "a rate that is money": (rated("Holding rate ($/unit/year)", 2.4, 6), TWO),
    "rate beside the cost that it gives": (
        rated("Holding rate,Holding cost", ".2,2.4", ".2,6"),
        TWO,
    ),
    "rate beside its total": (rated("Holding rate,Holding cost", ".2,449", ".2,474"), TWO),
    "rate beside the total of today's lot": (
        rated("Holding %,Order qty,Annual carrying cost", "20,8,9.6", "20,8,24"),
        TWO,
    ),
    "rate for some and cost for others": (rated("Holding rate,Holding cost", ".2,", ",6"), TWO),
    "rate in a row of units": (
        "Item,Demand,Order cost,Unit cost,Holding cost\n,units/yr,$,$,%\nhinge,4800,35,12,20",
        ONE,
    ),
    "rate down the side": ("Demand,4800\nOrder cost,35\nUnit price,$12\nHolding cost,20%\n", ONE),
    "a letter after the period": (
        "Total demand per year (D),4800\nOrder cost,35\nCarrying cost per unit per annum (C),2.4",
        ONE,
    ),
    "a cost for what the demand counts": (
        "Annual demand (bottles),Order cost,Holding cost (per bottle)\n4800,35,2.4",
        ONE,
    ),
    "a block for each product": (
        "Demand,4800,,Demand,1500\nOrder cost,35,,Order cost,50\nH,2.4,,H,6",
        TWO,
    ),
    "daily demand on working days": (
        "Working days per year,240\n\nDaily demand,S,H per year\n20,35,2.4",
        ONE,
    ),
    "settings above": (f"Ordering cost,35\nHolding rate,20%\n\n{PRICED}", SHARED),
    "settings above, in one row": (f"Order cost:,$35,,Carrying cost %:,20\n{PRICED}", SHARED),
    "settings above, in one cell": (
        f"Order cost: $35\nHolding rate = 20% a year\n{PRICED}",
        SHARED,
    ),
    "settings above, under labels": (f"Order cost,Holding rate\n35,0.2\n\n{PRICED}", SHARED),
    "settings with symbols and units": (
        f"Assumptions\nOrdering cost,S,35,per order\nHolding cost,i,20,% per year\n\n{PRICED}",
        SHARED,
    ),
    "settings as letters": (f"S =,35\ni =,0.2\n\n{PRICED}", SHARED),
    "settings beneath": (f"{PRICED}\nOrdering cost,35\nHolding rate,0.2\n", SHARED),
    "settings beneath with no gap": (f"{PRICED}Ordering cost,35\nHolding rate,0.2\n", SHARED),
    "settings to the right": (
        "Item,Demand,Unit cost,,Order cost,35\nhinge,4800,12,,Holding rate,20%\nlatch,1500,30,,,",
        SHARED,
    ),
    "settings to the left": (
        "Setting,Value,,Item,Demand,Unit cost\nOrder cost,35,,hinge,4800,12\n"
        "Holding rate,20%,,latch,1500,30",
        SHARED,
    ),
    "settings above a turned table": (
        "Order cost,35\nHolding rate,0.2\n\n,hinge,latch\nDemand,4800,1500\nUnit cost,12,30",
        SHARED,
    ),
    "settings above, and results under their names": (
        "Ordering cost,35\nHolding rate,20%\n\n"
        "Item,Demand,Unit cost,EOQ,Ordering cost,Holding cost\n"
        "hinge,4800,12,374,449,449\nlatch,1500,30,132,397,397",
        SHARED,
    ),
    "a figure above that is no input": (f"Capacity,300\nBudget,9000\n\n{ITEMS}", TWO),
    "periods above the headers": (",Monthly,,Annual\nItem,Demand,S,H\nhinge,400,35,2.4", ONE),
    "periods in German": ("Demand (Stk/Monat),Order cost,H (€/Jahr)\n400,35,2.4", ONE),
    "a share of demand with no outlets": (f"{HEAD},Share of demand\nhinge,4800,35,2.4,76%", ONE),
    "daily demand": ("Daily demand,Order cost,H ($/unit/year)\n20,35,2.4", [eoq(7300, 35, 2.4)]),
    "weekly demand": ("Demand/wk,Order cost,Annual holding cost\n70,35,2", [eoq(3650, 35, 2)]),
    "monthly holding": ("Annual demand,Order cost,Holding cost per month\n4800,35,0.2", ONE),
    "two periods, neither a year": ("Quarterly demand,Order cost,H per month\n1200,35,0.2", ONE),
    "periods in a unit column": ("D,400,units/month\nS,35,$/order\nH,2.4,$/unit/year", ONE),
    "periods in the cells": (
        "Demand,400 per month\nOrder cost,$35\nH,$2.40 per unit per year",
        ONE,
    ),
    "twelve months' demand": ("Demand (12 months),Order cost,Holding cost/yr\n4800,35,2.4", ONE),
    "six months' demand": ("Demand (6 months),Order cost,Holding cost/yr\n2400,35,2.4", ONE),
    "a note that mentions a period": (
        "Annual demand,4800,taken from the monthly report\nOrder cost,35,\nHolding cost,2.4,",
        ONE,
    ),
    "daily beside annual demand": (f"{HEAD},Daily demand\nhinge,4800,35,2.4,19.2", ONE),
    "months": (monthly(MONTHS), ONE),
    "months of a financial year": (monthly([f"{m}-25" for m in MONTHS[3:] + MONTHS[:3]]), ONE),
    "months as dates": (monthly([f"2025-{m:02}-01" for m in range(1, 13)]), ONE),
    "months by number": (monthly([f"Demand M{m}" for m in range(1, 13)]), ONE),
    "months with a total row": (monthly(MONTHS, f"Total,{'300,500,' * 6},"), ONE),
    "months with a total column": (
        f"Item,{','.join(MONTHS)},Total,S,H\nhinge,{'400,' * 12}4800,35,2.4",
        ONE,
    ),
    "months down the side": ("".join(f"{m},400\n" for m in MONTHS) + "S,35\nH,2.4", ONE),
    "results beside inputs": (
        f"{HEAD},Q*,Orders per year,Ordering cost,Holding cost,Total cost\n"
        "hinge,4800,35,2.4,374,12.8,449,449,898",
        ONE,
    ),
    "yearly totals with no lot": (
        f"{HEAD},Annual ordering cost,Annual holding cost\nhinge,4800,35,2.4,449,449",
        ONE,
    ),
    "yearly totals first": (
        "Annual holding cost,Annual setup cost,Demand,Cost per order,Holding cost per unit\n"
        "449,449,4800,35,2.4",
        ONE,
    ),
    "results beneath inputs": (
        f"{INPUTS}\nResults\nEOQ,374\nAnnual holding cost,449\nSetup cost,449\nTotal cost,898",
        ONE,
    ),
    "results straight after inputs": (f"{INPUTS}EOQ,374\nHolding cost,449\nOrder cost,449", ONE),
    "results to the right of inputs": (
        "Annual demand,4800,EOQ,374\nOrder cost,35,Orders per year,12.8\n"
        "Holding cost,2.4,Total,898",
        ONE,
    ),
    "a calculator with its results in blocks": (
        '"Demand rate, D",4800\n"Setup/order cost, S",35\n"Holding cost, H",2.4,(fixed)\n\n'
        "Results\nOrder quantity,374\n\nHolding cost,$449\nSetup cost,$449",
        ONE,
    ),
    "symbols explained beside their values": (
        "D =,4800,(demand/year),,Annual setup cost,449\nK =,$35,(setup cost),,,\n"
        "h =,$2.40,(unit holding cost),,,\nL =,10,(lead time in days),,,",
        ONE,
    ),
    "an export with many other columns": (
        f"{HEAD},Supplier,Delivery date,Current stock,Current order cost,Case weight,Pack type\n"
        "hinge,4800,35,2.4,Acme,2026-01-05,80,140,9,box",
        ONE,
    ),
    "names run together": (
        "ItemID,AnnualDemand,OrderCost,UnitCost,HoldingPct\na,4800,35,12,20",
        ONE,
    ),
    "interest beside a total": (
        rated("Interest rate,EOQ,Holding cost", ".2,374,449", ".2,158,474"),
        TWO,
    ),
    "rate beside the total of the current lot": (
        rated("Holding rate,Current lot,Holding cost", ".2,1200,1440", ".2,300,900"),
        TWO,
    ),
    "a dash for a month": (monthly(MONTHS).replace("300,500", "-,800", 1), ONE),
    "a note straight beneath": (f"{ITEMS}Notes:,ask for a new price", TWO),
    "a signature beneath": (f"{ITEMS}\nPrepared by,Purchasing\nVersion,3", TWO),
    "a capacity beneath products side by side": (
        ",hinge,latch\nDemand,4800,1500\nOrder cost,35,50\nH,2.4,6\n\nCapacity,300",
        TWO,
    ),
    "letters under a title": ("EOQ,Economic order quantity\nD,4800\nS,35\nH,2.4", ONE),
    "a Greek letter": ("Demand λ,Order cost,Holding cost\n4800,35,2.4", ONE),
    "a workbook's line break in text": ("Demand,Order_x000D_ cost,H\n4800,35,2.4", ONE),
    "multiples": (f"{HEAD},Order in multiples of\na,4800,35,2.4,144", [432]),
    "a column of working days": (
        "Daily demand,S,H per year,Working days\n19.2,35,2.4,250",
        ONE,
    ),
    "a minimum in pieces": (f"{HEAD},MOQ\na,4800,35,2.4,600 pcs", [600]),
    "prompts": ("1. Annual demand:,4800\nEnter the order cost,35\n3) Holding cost,2.4", ONE),
    "sales in units": ("Annual sales (units),Cost per purchase order,H\n4800,35,2.4", ONE),
    "prices by weight": ("Usage (kg),Price per kg,S,Holding rate\n4800,12,35,20\u00a0%", ONE),
    "a decimal rate": (rated("Holding cost (as a decimal)", 0.2, 0.2), TWO),
    "a charge in money": (rated("Carrying charge", "$2.40", "$6.00"), TWO),
    "parts of a rate, and their total": (
        "Demand,4800\nS,35\nUnit cost,12\nCost of capital,12%\nStorage,8%\nTotal holding rate,20%",
        ONE,
    ),
    "monthly, for short": ("Demand (p.m.),S,Holding cost (p.a.)\n400,35,2.4", ONE),
    "months beside their average": (
        monthly([*MONTHS, "Demand (avg)"]).replace("35,", "400,35,"),
        ONE,
    ),
    "bounds beside values": ("Input,Value,Min,Max\nD,4800,1,9000\nS,35,1,90\nH,2.4,1,9", ONE),
    "extremes beneath": (f"{ITEMS}Max,4800,50,6\nMin,1500,35,2.4", TWO),
    "settings to the left, under a title": (
        "Costs,,,SKU,Demand,Price\nOrder cost,35,,a,4800,12\nHolding rate,20%,,b,1500,30",
        SHARED,
    ),
    "the spread of demand": (f"{HEAD},Demand (std dev)\na,4800,35,2.4,90", ONE),
    "inputs in two blocks": ("Annual demand,4800,,Order cost,35\nHolding cost,2.4,,,", ONE),
    "letters before names": (
        "D = annual demand,4800\nK = order cost,35\nh = holding cost,2.4",
        ONE,
    ),
    "a grid to the right of inputs": (
        "Inputs,Value,,Q,Total cost\nDemand,4800,,200,1080\nOrder cost,35,,300,920\n"
        "Holding cost,2.4,,400,900\n,,,500,936",
        ONE,
    ),
    "a grid beneath inputs": (
        f"{INPUTS}\nQ,Ordering cost,Holding cost,Total cost\n200,840,240,1080\n300,560,360,920",
        ONE,
    ),
    "a grid of demands beneath inputs": (
        f"{INPUTS}\nDemand,Order cost,Holding cost,EOQ\n4000,35,2.4,342\n5000,35,2.4,382",
        ONE,
    ),
    "a grid across, beneath inputs": (
        f"{INPUTS}\nLot size,200,300\nOrder cost,840,560\nHolding cost,240,360",
        ONE,
    ),
    "a longer grid to the right of a table": (
        f"{HEAD},,Q,Ordering cost,Holding cost\nhinge,4800,35,2.4,,200,840,240\n"
        "latch,1500,50,6,,300,560,360\n,,,,,400,420,480",
        TWO,
    ),
    "a note to the right of one row": (f"{HEAD}\nhinge,4800,35,2.4,,ask Purchasing\n", ONE),
    "a grid beneath a table": (
        f"{ITEMS}\nWhat if\n,30,35,40\n4000,316,342,365\n5000,354,382,408",
        TWO,
    ),
    "a headed grid beneath a table": (
        f"{ITEMS}\nLot,Ordering,Holding,Total\n200,840,240,1080",
        TWO,
    ),
    "a summary beneath a table": (f"{ITEMS}\nTotal cost,1846.68\nBudget,2000\nChecked,yes", TWO),
    "products after a gap": (ITEMS.replace("latch", "\nlatch"), TWO),
    "products after a summary": (ITEMS.replace("latch", "\nEOQ,374\n\nlatch"), TWO),
    "a gap between the table's columns": ("Item,Demand,,Order cost,H\nhinge,4800,,35,2.4", ONE),
    "a gap between named products": (",hinge,,latch\nD,4800,,1500\nS,35,,50\nH,2.4,,6", TWO),
    "headers on two rows": (",Annual,Order,Holding\nItem,usage,cost,cost\nhinge,4800,35,2.4", ONE),
    "headers on three rows": (
        "Item,Annual,Cost,Holding\n,demand,per,cost\n,(units),order,($)\nhinge,4800,35,2.4",
        ONE,
    ),
    "headers under groups": (
        "Item,Demand,Cost,,Lead\n,per year,Ordering,Holding,time (days)\nhinge,4800,35,2.4,7",
        ONE,
    ),
    "headers over letters": ("Demand,Cost per order,Holding cost\nD,S,H\n4800,35,2.4", ONE),
    "letters": ("Item,D,S,H\nhinge,4800,35,2.4", ONE),
    "other letters": ("D,Co,Ch\n4800,35,2.4", ONE),
    "letters down the side": ("Item,hinge,latch\nD,4800,1500\nK,35,50\nh,2.4,6", TWO),
    "mathematical letters": ("𝐷ᵢ (units/year),𝑆ᵢ,𝐻ᵢ\n4800,35,2.4", ONE),
    "products named by letters": (f"{HEAD}\nD,4800,35,2.4\nH,1500,50,6", TWO),
    "a size column S": (f"{HEAD},S\nhinge,4800,35,2.4,10", ONE),
    "nothing made": (f"{HEAD},Production rate\na,4800,35,2.4,N/A\nb,1500,50,6,0", TWO),
    "a base case": ("Demand (base case),Order cost,Holding cost per unit\n4800,35,2.4", ONE),
    "all in cases": ("Demand (cases),Order cost,Holding cost per case\n4800,35,2.4", ONE),
    "prices by the tonne": ("Demand (kg),S,Unit cost ($/t),Holding rate\n4800,35,12000,.2", ONE),
    "demand in tonnes": ("Demand (tonnes),Order cost,H ($/kg)\n4800,35,0.0024", ONE),
    "litres": ("Demand (litres),Order cost,Holding cost per ml\n4800,35,0.0024", ONE),
    "a remark in brackets": ("Demand (forecast),S,H per unit,MOQ (supplier)\n4800,35,2.4,9", ONE),
    "periods among notes": (
        "Input,Value,Notes\nD,400,per month\nS,35,\nH,2.4,per unit per year",
        ONE,
    ),
    "a unit of measure": (
        "Input,Value,Unit of measure\nD,400,units/month\nS,35,$\nH,2.4,$/yr",
        ONE,
    ),
    "six months, for short": ("Demand (6 mo),Order cost,Holding cost/yr\n2400,35,2.4", ONE),
    "an unknown measure": ("Demand (sacks),Order cost,Holding cost per sack\n4800,35,2.4", ONE),
    "a measure with a number": ("Demand (50 kg),S,Holding cost (per 50 kg)\n4800,35,2.4", ONE),
    "a bag may be the unit": ("Demand,S,Holding cost (per 25 kg bag)\n4800,35,2.4", ONE),
    "a date is no measure": ("Demand (FY 24/25),S,H per unit\n4800,35,2.4", ONE),
    "a charge for delivery": ("Ann. usage,Delivery charge per order,H\n4800,35,2.4", ONE),
    "a moving year": ("Usage 12 Mths,S,Moving avg price,Holding rate\n4800,35,12,.2", ONE),
    "lengths": ("Demand (km),Order cost,Holding cost per metre\n4800,35,0.0024", ONE),
    "a note on another period": (f"{ITEMS}\nThe van comes twice per week", TWO),
    "other words": (
        "Annual qty,Admin cost per order,Yearly cost to hold one unit\n4800,35,2.4",
        ONE,
    ),
    "short words": ("Avg Mthly Usg,Std Cost,Ord Cost,Carry % /Yr\n400,12,35,20", ONE),
    "questions": (
        "How many units do you sell in a year?,4800\nHow much does it cost to place one order?,35\n"
        "How much does it cost to store one unit for a year?,2.4",
        ONE,
    ),
    "French": (
        "Ventes mensuelles,Coût par commande,Coût de stockage par unité et par an\n400,35,2.4",
        ONE,
    ),
    "Italian": ("Domanda annua,Costo per ordine,Costo di giacenza (€/pz/anno)\n4800,35,2.4", ONE),
    "weeks that are worked": ("Weekly demand,96\nWeeks per year,50\nS,35\nH per year,2.4", ONE),
    "a minimum in other words": (f"{HEAD},Order minimum\na,4800,35,2.4,500", [500]),
    "German compounds": (
        "Jahresbedarf,Bestellfixkosten,Lagerkosten,Mindestmenge\n4800,35,2.4,500",
        [500],
    ),
    "a kind of packing": (f"{HEAD},Conditionnement\na,4800,35,2.4,carton", ONE),
    "German": ("Artikel,Jahresbedarf,Bestellkosten,Lagerkosten\na,4800,35,2.4", ONE),
    "Spanish": ("SKU,Demanda anual,Costo de pedido,Costo de mantener\na,4800,35,2.4", ONE),
    "a maximum that does not bind": (f"{HEAD},Max qty\na,4800,35,2.4,900", ONE),
    "a minimum": (f"{HEAD},Min. order qty\na,4800,35,2.4,600\nb,1500,50,6,-", [600, LATCH]),
    "a maximum": (f"{HEAD},Max lot size\na,4800,35,2.4,300\nb,1500,50,6,0", [300, LATCH]),
    "whole packs": (f"{HEAD},Case pack\na,4800,35,2.4,144\nb,1500,50,6,", [432, LATCH]),
    "one minimum for all": (f"MOQ,200\n\n{ITEMS}", [HINGE, 200]),
    "stock levels that are no lot rules": (f"{HEAD},Min,Max,Min stock\na,4800,35,2.4,900,9,9", ONE),
}


@pytest.mark.parametrize("name", SHEETS)
def test_a_sheet_gives_the_right_lots(text_file, workbook, name):
    text, expected = SHEETS[name]
    assert lots(text_file(text)) == pytest.approx(expected)
    assert lots(workbook(data=typed(text))) == pytest.approx(expected)


@pytest.mark.parametrize("name", [name for name, (_, lots) in SHEETS.items() if lots in (ONE, TWO)])
def test_the_other_models_read_it_alike(text_file, name):
    text, expected = SHEETS[name]
    assert lots(text_file(text), "textbook") == pytest.approx(expected)


@pytest.mark.parametrize(
    "settings",
    [
        [["Parameter", "Value"], ["Ordering cost", 35], ["Holding rate", 0.2]],
        [["Ordering cost", "Holding cost (%)"], [35, 20]],
        [["Costs for 2026"], [], [None, "Cost per order", "$", 35], [None, "Carrying rate", "20%"]],
    ],
)
@pytest.mark.parametrize("options", [{}, {"sheet": "items"}, {"cell_range": "A1:C3"}])
def test_settings_on_another_sheet(workbook, settings, options):
    path = workbook(costs=settings, items=typed(PRICED))
    assert lots(path, **options) == pytest.approx(SHARED)


def test_a_sheet_with_its_own_table_lends_no_settings(workbook):
    made = typed(INPUTS + "Production rate,9600")
    assert lots(workbook(inputs=made, bought=typed(INPUTS)), sheet="bought") == pytest.approx(ONE)


def test_only_a_sheet_of_settings_adds_to_a_whole_table(workbook):
    assert lots(workbook(items=typed(ITEMS), Settings=[["MOQ", 200]])) == pytest.approx(
        [HINGE, 200]
    )
    path = workbook(items=typed(ITEMS), quote=[["MOQ", 200]])
    assert lots(path) == pytest.approx(TWO)
    assert "'MOQ' in cell B1 of sheet 'quote'" in said(path)["unused-values"].message


def test_months_as_a_workbooks_dates_under_a_merged_header(workbook):
    months = [datetime.date(2025, month, 1) for month in range(1, 13)]
    rows = [["Item", "S", "H", "Demand"], [None] * 3 + months, ["hinge", 35, 2.4, *[400] * 12]]
    assert lots(workbook(data=rows, merged=["A1:A2", "B1:B2", "D1:O1"])) == pytest.approx(ONE)


@pytest.mark.parametrize(
    ("text", "settings", "expected"),
    [
        (PRICED, {"order_cost": "35", "holding_rate": "20%"}, SHARED),
        (PRICED, {"Ordering cost": 35, "holding_rate": 0.2}, SHARED),
        (
            PRICED,
            {"order_cost": "$35", "holding_cost": "0,2 per month"},
            [HINGE, eoq(1500, 35, 2.4)],
        ),
        (ITEMS, {"order_cost": 35}, SHARED),
        (f"Order cost,99\n{PRICED}", {"order_cost": 35, "holding_rate": "20%"}, SHARED),
        (rated("Holding cost", 9, 9), {"holding_rate": 0.2}, TWO),
        (ITEMS, {"min_lot": 200}, [HINGE, 200]),
        ("Monthly demand,S,H\n400,35,2.4", {"period": "year"}, ONE),
        ("Monthly demand,S,H\n400,35,0.2", {"period": "month"}, ONE),
    ],
)
def test_one_value_for_all_rows_can_be_set(text_file, text, settings, expected):
    assert lots(text_file(text), settings=settings) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cells", "expected"), [("A1:D2", ONE), ("$f$1:$i$3", [LATCH]), ("F:I", [LATCH])]
)
def test_a_range_picks_a_table(text_file, cells, expected):
    path = text_file(f"{HEAD},,{HEAD}\nhinge,4800,35,2.4,,latch,1500,50,6\n")
    assert is_found(refusals(path), "two-tables")
    assert lots(path, cell_range=cells) == pytest.approx(expected)


def test_a_range_keeps_the_settings_around_it_and_the_sheets_places(text_file):
    path = text_file(f"Order cost,35\nHolding rate,0.2\n{PRICED}nut,many,1\n")
    assert lots(path, cell_range="A3:C5") == pytest.approx(SHARED)
    assert is_found(refusals(path, cell_range="A3:C6"), "not-a-number in row 6, column B")


@pytest.mark.parametrize(
    ("header", "cell", "days"),
    [
        ("Lead time (days)", 10, 10),
        ("Lead time in weeks", 2, 14),
        ("Supplier lead time (months)", 3, 365 / 4),
        ("LT (d)", 10, 10),
        ("Lead time (hours)", 36, 1.5),
        ("Lead time", "2 wks", 14),
        ("Lead time (days)", "2 weeks", 14),
        ("lead_time", 0.02, 7.3),
        ("Lead time (days)", 0, 0),
    ],
)
def test_a_lead_time_is_converted_to_periods(text_file, header, cell, days):
    (chain,) = read_chains(text_file(f"{HEAD},{header}\nhinge,4800,35,2.4,{cell}"))
    assert chain.stages[0].lead_time == pytest.approx(days / 365)


@pytest.mark.parametrize(
    ("text", "code", "settings"),
    [
        ("D,S,H,Lead time (days)\n4800,35,2.4,10", "time-without-period", {"period": "year"}),
        (f"{HEAD},Lead time\na,4800,35,2.4,10", "time-without-unit", {"lead_time": "10 days"}),
        (
            f"{HEAD},Lead time (working days)\na,4800,35,2.4,8",
            "time-in-working-days",
            {"lead_time": "10days"},
        ),
    ],
)
def test_an_unclear_lead_time_leaves_the_plan_and_says_the_cure(text_file, text, code, settings):
    assert code in said(text_file(text))
    (chain,) = read_chains(text_file(text), model="physical")
    (cured,) = read_chains(text_file(text), model="physical", settings=settings)
    assert (chain.stages[0].lead_time, cured.stages[0].lead_time) == (None, 10 / 365)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("demand_share", (0.25, 0.75)),
        ("Share of demand", ("25%", "75%")),
        ("Demand share (%)", (25, 75)),
    ],
)
def test_outlets_shares(text_file, header, cells):
    text = "stage,demand,S,H,{}\ndepot,900,100,1,\nnorth,,20,2,{}\nsouth,,20,2,{}"
    (chain,) = read_chains(text_file(text.format(header, *cells)))
    assert [stage.demand_share for stage in chain.stages] == [None, 0.25, 0.75]


def test_a_thousand_outlets_and_more(text_file):
    outlets = "".join(f"shop {n},,20,2,0.05%\n" for n in range(2000))
    (chain,) = read_chains(text_file(f"stage,demand,S,H,demand_share\ndepot,9,9,1,\n{outlets}"))
    assert sum(stage.demand_share for stage in chain.stages[1:]) == pytest.approx(1)


def test_a_rate_applies_to_each_stages_own_value(text_file):
    text = (
        "Holding rate,0.25\nstage,demand,order cost,unit cost\ndepot,900,100,4\nshop,,20,6\nvan,,9,"
    )
    (chain,) = read_chains(text_file(text))
    assert [stage.holding_cost for stage in chain.stages] == [1, 1.5, 1]


def test_what_was_read(text_file):
    text = "Holding %,20\nSKU,Daily demand,S,Price,Current order qty\n007,20,35,12,900\n014,5,35,9,"
    loaded = table(text_file(text), settings={"period": "year"})
    read = [
        (r.header, r.parameter, r.unit, r.conversion, *r.values, r.place) for r in loaded.readings
    ]
    assert read == [
        ("SKU", "product", "text", "", "007", "column A"),
        ("Daily demand", "demand", "units per year", "20 per day × 365", 7300, "column B"),
        ("S", "order_cost", "money per order", "", 35, "column C"),
        ("Price", "unit_value", "money per unit", "", 12, "column D"),
        ("Current order qty", "current_lot", "units", "", 900, "column E"),
        (
            "Holding %",
            "holding_rate",
            "share of value per year",
            "20 is read as 20%",
            0.2,
            "cell B1",
        ),
        (
            *("Holding % × Price", "holding_cost", "money per unit per year", "20% × 12"),
            *(pytest.approx(2.4), "cell B1"),
        ),
    ]
    assert (loaded.period, loaded.days_per_period, loaded.headers["demand"]) == (
        "year",
        365,
        "Daily demand",
    )
    assert loaded.advice_inputs["current_lot"] == pytest.approx([900, float("nan")], nan_ok=True)


@pytest.mark.parametrize(
    ("more", "cell", "code"),
    [
        ("Z score", 1.65, "offer-safety"),
        ("Std dev of demand during lead time", 50, "deviation-without-lead-time"),
        ("Discount", "5%", "no-discounts"),
        ("Stockout cost per unit", 6, "shortage-period"),
        ("Units per case", 12, "offer"),
        ("Working days,Lead time (days)", "5,10", "time-in-working-days"),
        ("Order qty", 1200, "offer"),
        ("Lead time from China", 30, "offer"),
    ],
)
def test_what_is_not_modelled_is_said(text_file, more, cell, code):
    assert code in said(text_file(f"{HEAD},{more}\nhinge,4800,35,2.4,{cell}"))


def test_implausible_lots_are_said(text_file):
    assert "tiny-lots" in said(text_file("Demand,Order cost,Holding cost\n4,140,1440"))


@pytest.mark.parametrize(
    ("days", "year"), [("days", 250), ("working days", 250), ("calendar days", 365)]
)
def test_a_lead_time_counts_the_days_that_the_sheet_says_are_worked(text_file, days, year):
    text = f"{INPUTS}Working days per year,250\nLead time ({days}),10"
    (chain,) = read_chains(text_file(text), model="physical")
    assert chain.stages[0].lead_time == pytest.approx(10 / year)


def test_one_demand_above_a_table_of_stages(text_file):
    text = "Annual demand,2000\n\nStage,Order cost,Holding cost\ndepot,180,1.5\nshop,30,4"
    best = eoq(2000, 180 + 3 * 30, 1.5 + (4 - 1.5) / 3)  # three deliveries from each lot
    assert lots(text_file(text)) == pytest.approx([best])


@pytest.mark.parametrize(("daily", "lead_time"), [(13.15, 10 / 365), (19.2, 10 / 250)])
def test_a_daily_demand_shows_whether_every_day_is_worked(text_file, daily, lead_time):
    text = f"{HEAD},Daily demand,Lead time (days)\nhinge,4800,35,2.4,{daily},10"
    assert read_chains(text_file(text))[0].stages[0].lead_time == lead_time


def test_a_daily_rate_of_production_is_not_taken_for_every_day_of_a_shorter_year(text_file):
    text = f'{INPUTS}Daily production rate,40\n"Daily demand rate, u",20'
    path = text_file(text)  # half of what is made goes straight to customers
    assert lots(path, settings={"period": "year"}) == pytest.approx([eoq(4800, 35, 2.4 / 2)])


@pytest.mark.parametrize("header", ["Present lot size", "Order qty (current)", "Actual Q"])
def test_the_lot_in_use_under_other_names(text_file, header):
    loaded = table(text_file(f"{HEAD},{header}\nhinge,4800,35,2.4,1200"))
    assert loaded.advice_inputs["current_lot"].tolist() == [1200]


@pytest.mark.parametrize("header", ["Share", "% of demand", "Demand (%)"])
def test_the_shares_of_outlets_under_other_names(text_file, header):
    text = f"Stage,Demand,S,H,{header}\ndepot,3000,200,1,\nnorth,,20,5,30%\nsouth,,25,4,0.7"
    (chain,) = read_chains(text_file(text), model="physical")
    assert [stage.demand_share for stage in chain.stages] == [None, 0.3, 0.7]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Stage,D,S,H,MOQ\ndepot,3000,200,1,500\nshop,,20,5,500", "whole-lot"),
        ("D,Order cost,Setup cost,H\n4800,35,90,2.4", "meaning"),
        (f"{INPUTS}\nDiscount quantity,Price\n0,12\n500,11", "no-discounts"),
    ],
)
def test_what_may_be_meant_otherwise_is_said_with_the_plan(run, text_file, text, code):
    status, out, err = run("plan", text_file(text))
    assert status == 0
    assert said(text_file(text))[code].message in " ".join((out + err).split())
