"""What is in doubt is refused, with a code and a cell."""

import re

import pytest

from tests.read.reading import HEAD, RATED, is_found, lots, refusals, said

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"

# These were misread, or cannot be read, whatever the model.
REFUSED = [
    (f"{RATED},Holding rate\na,4800,35,12,20", "unclear-share"),
    (f"{RATED},Holding %\na,4800,35,12,20\nb,9,9,9,0.2", "unclear-share in row 3"),
    (f"{RATED},Holding % per month\na,4800,35,12,0.5", "unclear-share"),
    (f"{RATED},Holding rate\na,4800,35,12,$0.20", "money"),
    (f"{RATED},Holding rate\na,4800,35,,0.2", "empty-cell"),
    (f"{RATED},Holding rate\na,4800,35,12,", "empty-cell"),
    (f"{RATED},Holding cost\na,4800,35,12,20%\nb,9,9,9,2.4", "percentage"),
    (f"{RATED},Interest rate,Insurance %\na,4800,35,12,8%,2%", "maybe-holding-parts"),
    (f"{RATED},Zinssatz,Lagerkostensatz\na,4800,35,12,6%,14%", "maybe-holding-parts"),
    (f"{HEAD} %\na,4800,35,20", "missing-input"),
    (f"{HEAD},EOQ\na,4800,35,449,374.17", "results"),
    (f"{HEAD},EOQ\na,4800,449,449,374.17", "results"),
    ("Demand,4800\nOrder cost,35\n\nEOQ,374.17\nHolding cost,449", "results"),
    ("D,Q,Holding cost,Order cost\n4,1200,1440,140\n12,400,480,420", "results"),
    ("D,Q,Hold. cost,Order cost\n4,1200,1440,140", "missing-input"),
    ("Demand,Annual ordering cost,H\n4800,449,2.4", "not-per-order"),
    ("Monthly demand,S,Unit cost,Holding rate\n400,35,12,.2", "periods-unstated"),
    ("Daily demand,S,H per year,Backorder cost\n20,35,2.4,9", "periods-unstated"),
    ("Demand per hour,S,H per year\n2,35,2.4", "period-unknown"),
    ("Demand (per working day),S,H per year\n2,35,2.4", "period-unclear"),
    ("Daily demand,S,H per year,Working days\n20,35,2.4,250\n9,9,9,300", "period-unclear"),
    ("Days per week,5\n\nDaily demand,S,H per year\n20,35,2.4", "period-unclear"),
    (
        "Annual demand,1000\nSetup cost,10\nH,.5\nDaily production rate,8\nDaily demand rate,4",
        "periods-unstated",
    ),
    (
        "Quarterly demand,600\nS,10\nH per year,.5\nDaily production rate,8\nAvg daily demand,4",
        "period-unclear",
    ),
    ("Jan,Feb,Mar,Apr,S,H\n1,2,3,4,35,2.4", "months"),
    (f"{MONTHS},S,H\n{'400,' * 11},35,2.4", "empty-cell in column L"),
    ("Demand (boxes),S,Holding cost per unit\n400,35,2.4", "measures"),
    ("Demand (units),S,Holding cost per pallet\n400,35,2.4", "measures"),
    (f"{HEAD},Week\na,9,35,2.4,1\nb,9,35,2.4,1\na,7,35,2.4,2", "by-period in row 4"),
    (f"{HEAD},Quarter\na,9,35,2.4,Q1\n,7,35,2.4,Q2", "by-period in row 3"),
    (f"{HEAD},Week ending\na,9,35,2.4,7 Jan\na,7,35,2.4,14 Jan", "by-period"),
    (",Q1,Q2,Q3,Q4\nD,1,2,3,4\nS,9,9,9,9\nH,2,2,2,2", "by-period"),
    (",D,S,H\nWeek 1,100,35,.2\nWeek 2,300,35,.2", "by-period"),
    ("Code,Usage,Price\nD,300,4\nS,1200,9\nH,45,20", "missing-input in row 1"),
    ("D,4800\nS,35\nHolding rate,20%\n\nQty from,Unit price\n0,12\n500,11", "missing-price"),
    (f"{HEAD}\na,1,2,3\n\nb,tbd", "not-a-number in row 4, column B"),
    ("stage,D,S,H\ndepot,9,9,9\n\nshop,unknown", "not-a-number in row 4, column B"),
    ("Month,Demand,S,H\nJan,200,35,.2\nFeb,600,35,.2", "by-period"),
    (f"{RATED},H,Min qty\na,4800,35,12,2.4,1\na,4800,35,11,2.2,500", "price-breaks"),
    (f"{RATED},H,Discount\na,4800,35,12,2.4,0%\n,,,11,2.2,5%", "price-breaks"),
    ("Demand,4800,4800\nS,35,35\nH,2.4,2.2\nPrice break,0,1000", "price-breaks"),
    (f"{HEAD}\na,4800,,2.4", "empty-cell in column C"),
    (f"{HEAD}\na,-5,35,2.4", "impossible"),
    ("Order cost,35\nOrder cost,40\n\nDemand,H\n4800,2.4", "twin-headers"),
    ("Order cost,#REF!\n\nDemand,H\n4800,2.4\n900,2", "error-cell in cell B1"),
    (f"{HEAD}\na,1,2,3\n\nSKU,Holding cost,Demand,Order cost\nb,3,1,2", "two-tables"),
    (f"{HEAD}\na,1,2,3\n\n,30,35,40\n4000,316,342,365", "grid in row 4"),
    (f"{HEAD}\na,1,2,3\n\nQ,200,300,400\nTotal cost,1080,920,900", "grid in row 4"),
    ("Bedarf (Stück),S,Preis je 100 Stück,Lagerkostensatz\n9,9,4.8,.2", "maybe-measures"),
    ("Demand,S,Price (100 pcs),Holding rate\n9,9,4.8,.2", "maybe-measures"),
    ("Demand (kg),S,Price (per 25kg bag),Holding rate\n9,9,4.8,.2", "measures"),
    ("Demanda,S,Precio por 12,Tasa de mantenimiento\n9,9,4.8,.2", "maybe-measures"),
    ("Demand,Shipping cost (per 50 kg),H\n4800,35,2.4", "not-per-order"),
    ("Demand ($),S,Unit cost,Holding rate\n57600,35,12,.2", "maybe-money"),
    ("Demand,S,Holding rate,Price 1,Break qty,Price 2\n4800,35,.2,12,999,11", "missing-price"),
    ("Demand,S,Keep,,EOQ,Holding cost,Total\n4800,35,2.4,,374,449,898", "missing-input"),
    (",Jan,Feb\nDemand,100,300\nS,35,35\nH,.2,.2", "by-period"),
    (",Demand,S,H\nJanuary,100,35,.2\nFebruary,300,35,.2", "by-period"),
    ("Demand,S,Storage cost per sq ft\n4800,35,2.4", "near-miss-unit"),
    ("Demand in thousands,S,H\n4.8,35,2.4", "missing-input"),
    ("Demand,Annual orderng cost,H\n4800,449,2.4", "near-miss-unit"),
    (f"{HEAD}\na,1,2,3\n\nFasteners\nb,1,2,3", "no-numbers in row 4"),
    (f"{HEAD}\na,1,2,3\n\nb,tbd,tbd,tbd\nc,1,2,3", "not-a-number in row 4, column B"),
    (
        "No.,Item,Yearly units,Value each\n1,D,3,4\n2,S,9,9\n3,H,4,2\n4,P,8,2",
        "missing-input in row 1",
    ),
    ("product,stage,D,S,H\n#REF!,shop,9,9,9\n#REF!,depot,9,9,9", "error-cell in row 2"),
]
# Release 1.0 accepted these, so only the physical model refuses them.
DOUBTED = [
    ("Monthly demand,Order cost,Holding cost\n400,35,2.4", "period-unstated"),
    (f"{RATED},Carrying cost\na,4800,35,12,0.2\nb,1500,50,30,0.2", "maybe-rate"),
    (f"{RATED},Holding rate,Holding cost\na,4800,35,12,0.2,3", "two-holding-costs"),
    (f"{RATED},H\na,4800,35,12,2.4\na,4800,35,11,2.2", "maybe-price-breaks"),
    ("Demand (cases),Order cost,Holding cost,Units per case\n400,35,2.4,12", "maybe-measures"),
    (f"{HEAD},MOQ\na,4800,35,2.4,ask", "not-a-number"),
    (f"{RATED},Annual holding cost\na,4800,35,12,449", "maybe-total"),
    ("Demand,S,Current lot,Annual holding cost\n4800,35,1200,1440", "maybe-total"),
    (f"{HEAD},MOQ\na,4800,35,2.4,$500", "money"),
    ("stage,D,S,H,demand_share\na,9,9,9,\nb,,9,9,0\nc,,9,9,1", "zero-share"),
    ("Demand (semi-annual),Order cost,H\n2400,35,2.4", "unclear-unit"),
    ("Usage (YTD),Order cost,H\n900,35,2.4", "unclear-unit"),
    (f"{HEAD},Production rate (per shift)\na,48,35,2.4,90", "unclear-unit"),
    (f"{HEAD} (total)\na,4800,35,449", "unclear-unit"),
    (f"{HEAD} ($/pallet)\na,4800,35,90", "maybe-measures"),
    (f"{HEAD},Pack size (ml)\na,4800,35,2.4,500", "measures"),
    (f"{HEAD},Pack size (kg)\na,4800,35,2.4,25", "measures"),
    (f"{HEAD}\na,$57600,35,2.4", "maybe-money"),
    ("D,Order cost,Unit cost,h\n4800,35,12,0.2", "maybe-rate"),
    (f"{RATED},Interest rate,Storage cost\na,4800,35,12,9%,1", "maybe-holding-parts"),
    ("Demand,Period,Order cost,H per year\n400,month,35,2.4", "period-hinted"),
    ("Period,month\nOrder cost,35\n\nDemand,Order cost,H per year\n4,35,2.4", "period-hinted"),
    ("Demand is per month\n\nDemand,Order cost,H per year\n400,35,2.4", "period-hinted"),
    ("Demand (50 kg),Order cost,Holding cost per kg\n96,35,2.4", "maybe-measures"),
    ("Demand,Order cost,Unit cost,Per,Holding rate,H\n4800,35,12,100,.2,2.4", "maybe-scaled"),
    (f"All in thousands\n{HEAD}\na,4.8,35,2.4", "maybe-scaled"),
    (f"{HEAD} per unit,UOM\na,400,35,2.4,case", "maybe-counted"),
    ("Demand,Demand period,Order cost,H per year\n40,week,35,2.4", "period-hinted"),
    ("Demand,Setup cost,H,Producción anual\n9000,120,3,22500", "maybe-input"),
    ("Demand,UOM,Order cost,H per kg\n4.8,t,35,2.4", "maybe-counted"),
    ("Demand,Per,Order cost,H per year\n400,month,35,2.4", "period-hinted"),
    ("Demand,Order cost,H per year\n400,35,2.4\n\nNote: demand is per month", "period-hinted"),
    ("Trial,Demand,Order cost,H\n1,4800,35,2.4\n2,4900,35,2.4", "trials"),
    (f"{HEAD},Pack size (oz)\na,4800,35,2.4,12", "measures"),
    (f"{HEAD},Min qty,Max qty\na,4800,35,2.4,600,900", "maybe-stock-levels"),
    (f"{HEAD},Lot size,Total cost\na,4800,140,1440,1200,1580", "maybe-total"),
    (f"{HEAD},Q\na,4800,840,24,20\nb,4800,420,48,40\nc,4800,280,72,60", "maybe-total"),
    (f"{HEAD},Level\ntea,2000,180,1.5,depot\ntea,2000,30,4,shop", "repeated-product"),
    ("Price,D,Order cost,H,Unit cost\n1,4800,35,2.4,12\n2,4800,35,2.2,11", "maybe-price-breaks"),
    ("Week,Demand,Order cost,H\n1,100,35,.2\n2,300,40,.2", "maybe-by-period"),
    ("stage,D,Order cost,H,Mix\na,9,9,1,\nb,,9,9,30%\nc,,9,9,70%", "maybe-input"),
    ("Demand,Setup cost,H,Units produced per year\n9000,120,3,22500", "maybe-input"),
    (f"{HEAD},Vendor minimum\na,4800,35,2.4,600", "maybe-input"),
    ("Demand,Setup cost,H,Run rate\n9000,120,3,22500", "maybe-input"),
    ("Q,Demand,Order cost,H\n200,4800,35,2.4\n300,4800,35,2.4", "trials"),
    (
        ",Tier 1,Tier 2\nMOQ,1,999\nUnit cost,12,11\nD,9,9\nOrder cost,9,9\nH,2,2",
        "maybe-price-breaks",
    ),
    ("Demand,H,EOQ,Ordering cost\n4800,2.4,374.17,449", "maybe-order-total"),
    ("Demand,9\nOrder cost,9\nH,9\n\nDemand,7\nOrder cost,7\nH,7", "maybe-two-tables"),
    (f"{HEAD},MOQ (cases)\na,4800,35,2.4,50", "measures"),
    (f"{HEAD},Minimum order ($)\na,4800,35,2.4,500", "not-units"),
    (f"{HEAD},Minimum order value\na,4800,35,2.4,500", "maybe-input-unit"),
    (f"{HEAD},Vendor MOQ\na,4800,35,2.4,500", "maybe-input"),
    (f"{HEAD},MOQ,Minimum lot\na,4800,35,2.4,500,600", "two-candidates"),
    (f"{HEAD},Lead time (days)\na,4800,35,2.4,7-10", "not-a-time"),
    (f"{HEAD}\n#N/A,4800,35,2.4", "broken-name"),
    (f"Demand,9\nOrder cost,9\nH,9\n\n{HEAD}\na,4800,35,2.4", "maybe-two-tables"),
]


@pytest.mark.parametrize("model", ["physical", "paper", None])
@pytest.mark.parametrize(("text", "finding"), REFUSED)
def test_refused(text_file, text, finding, model):
    assert is_found(refusals(text_file(text), model), finding)


@pytest.mark.parametrize(("text", "finding"), DOUBTED)
def test_refused_only_for_a_plan_that_will_be_run(text_file, text, finding):
    path, code = text_file(text), finding.split()[0]
    assert is_found(refusals(path), finding)
    assert code in said(path, None)
    assert said(path, "paper").keys() & {code, "other-model", "unused-columns"}


@pytest.mark.parametrize(("text", "finding"), REFUSED + DOUBTED)
def test_no_flag_is_advised_that_would_read_a_wrong_number(text_file, text, finding):
    """In these files, only a few unknown headers stand over an input's own numbers."""
    asked = [each for each in refusals(text_file(text)) if each.column and not each.column.name]
    advised = {h for each in asked for h in re.findall(r'--column "([^"]*)=(?!ignore)', each.cure)}
    assert advised <= {
        "Vendor MOQ",
        "Vendor minimum",
        "Mix",
        "Units produced per year",
        "Run rate",
        "Producción anual",
    }


def test_an_order_cost_that_is_set_is_not_added_to_a_column_of_setup_costs(text_file):
    path = text_file("Demand,Setup cost,H\n4800,90,2.4")
    assert is_found(refusals(path, settings={"order_cost": 35}), "two-order-costs")


def test_a_table_of_results_is_refused_even_when_mapped(text_file):
    path = text_file("D,Q,Hold. cost,Order. cost\n4,1200,1440,140\n12,400,480,420")
    assert is_found(refusals(path, columns={"Hold. cost": "holding_cost"}), "results")


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"settings": {"order_cots": 35}}, "unknown-parameter"),
        ({"settings": {"product": "a"}}, "unknown-parameter"),
        ({"settings": {"order_cost": "cheap"}}, "bad-value"),
        ({"settings": {"order_cost": "1,300"}}, "ambiguous-value"),
        ({"settings": {"order_cost": -1}}, "impossible in --set"),
        ({"settings": {"order_cost": "35 per year"}}, "not-per-order"),
        ({"settings": {"order_cost": 1, "Ordering cost": 2}}, "set-twice"),
        ({"settings": {"holding_cost": 1, "holding_rate": 0.2}}, "set-twice"),
        ({"settings": {"H_r": 1}}, "other-layout"),
        ({"settings": {"period": "fortnight"}}, "bad-period"),
        ({"columns": {"Item": "H_r"}}, "other-layout"),
        ({"columns": {"Sold": "demand"}}, "unknown-header"),
        ({"columns": {"demand": "Sold"}}, "unknown-parameter"),
        ({"columns": {"Annual demand": "demand per fortnight"}}, "unclear-unit"),
        ({"cell_range": "D9:A1"}, "bad-range"),
        ({"cell_range": "A1"}, "bad-range"),
        ({"cell_range": "X1:Z9"}, "empty-file"),
        ({"sheet": "data"}, "idle-flag"),
        ({"encoding": "klingon"}, "bad-encoding"),
    ],
)
def test_bad_options(text_file, options, code):
    assert is_found(refusals(text_file(f"{HEAD}\na,4800,35,2.4"), **options), code)


def test_a_misspelt_name_is_answered_with_the_nearest(text_file):
    (finding,) = refusals(text_file(f"{HEAD}\na,4800,35,2.4"), settings={"order_cots": 35})
    assert "'order_cost'" in finding.cure


def test_a_model_must_exist(text_file):
    with pytest.raises(ValueError, match="model"):
        lots(text_file(f"{HEAD}\na,4800,35,2.4"), "best")
