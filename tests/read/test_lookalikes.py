"""Inputs that resemble results, and products that resemble notes, are read as what they are."""

import pytest

from invsc import read_chains
from tests.read.reading import (
    HEAD,
    HINGE,
    LATCH,
    RATED,
    eoq,
    is_found,
    lots,
    refusals,
    said,
    table,
    typed,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

GERMAN = "Artikel;Jahresbedarf;Bestellkosten;Lagerkosten"
MONTHS = "Jan;Feb;Mrz;Apr;Mai;Jun;Jul;Aug;Sep;Okt;Nov;Dez"
MADE = "Item,Annual demand,Production rate"
WORKED = "Item,Daily demand,Order cost,H per year,Working days per year"

PLANNED = {
    "a product called D": (
        "Ordering cost,20\nAnnual holding cost,1\n\nItem,Annual demand\nA,1000\nD,2250",
        [200, 300],
    ),
    "a formula in a label": (
        "D,7200\nS,45\nH = Holding cost per unit,5\nYearly holding cost = ( Q / 2 ) * H,900",
        [360],
    ),
    "a daily mean over sixty days": (
        "Item,Mean daily demand (last 60 days),Order cost,H per year\nkettle,8,30,6",
        [eoq(8 * 365, 30, 6)],
    ),
    "a row for each year": (
        "periodo,Annual demand,Order cost,H per year\n2031,5000,40,2.5\n2030,4500,36,2.5",
        [400, 360],
    ),
    "months with a unit": (
        f"{MONTHS.replace(';', ' (u);')} (u);S;H per year\n{'400;' * 12}35;2,4",
        [HINGE],
    ),
    "a vague cost before a vague rate": ("D,4800\nCo,35\nCh,2.4\nC,100\ni,10%", [HINGE]),
    "a Spanish cost before interest": (
        "Demanda;Costo de pedido;Costo de mantener;Costo unitario;Tasa\n4800;35;2,4;9;9%",
        [HINGE],
    ),
    "a cost and its rate": (f"{GERMAN};Lagerkostensatz;Preis\na;4800;35;2,4;20%;12", [HINGE]),
    "demand before sales": (f"{GERMAN};Absatz pro Jahr\na;4800;35;2,4;4100", [HINGE]),
    "a year before its months": (f"{GERMAN};{MONTHS}\na;4800;35;2,4{';300' * 12}", [HINGE]),
    "a price of nothing": (f"{HEAD},Unit cost\na,4800,35,2.4,0", [HINGE]),
    "a price in a smaller measure": (
        "Annual demand (tonnes),Order cost,Holding cost,Purchase price (per kg)\n120,500,300,1.5",
        [eoq(120, 500, 300)],
    ),
    "results above their inputs": (
        f"{HEAD}\na,4800,449,449\n\n{HEAD} per unit,MOQ\na,4800,35,2.4,10",
        [HINGE],
    ),
    "units before values before labels": (
        "units/year,4800,demand\n$/order,35,ordering cost\n$/unit/year,2.4,holding cost",
        [HINGE],
    ),
    "an idle price per case": (f"{HEAD},Unit cost per case\na,4800,35,2.4,144", [HINGE]),
    "a best estimate": ("Demand,Ordering cost (best estimate),H\n4800,35,2.4", [HINGE]),
    "an order cost that equals half a lot's holding": (
        "Demand,Order quantity,Ordering cost,Unit cost,Holding rate\n1000,100,100,10,20%",
        [eoq(1000, 100, 2)],
    ),
    "equal costs beside a monthly demand": (
        "Monthly demand,Order cost,Annual holding cost,EOQ\n400,10,10,97.98",
        [eoq(4800, 10, 10)],
    ),
    "totals beside a monthly demand": (
        "Monthly demand,Co,H per year,Q,Ordering cost\n400,35,2.4,1200,140",
        [HINGE],
    ),
    "totals for the demand's month": (
        "Monthly demand,S,H per month,Order quantity,Ordering cost\n1200,50,2,400,150",
        [eoq(1200, 50, 2)],
    ),
    "totals under our own names": (
        "demand,S,H,eoq,order_cost,holding_cost\n4800,35,2.4,374.17,449,449",
        [HINGE],
    ),
    "a total above the price": (
        "Annual demand,Order cost,Price,Holding rate,Annual holding cost\n4800,35,12,20%,600",
        [HINGE],
    ),
    "a total with a row of totals": (
        f"{RATED},Holding rate,Annual holding cost\na,4800,35,12,20%,449\nTotal,,,,,449",
        [HINGE],
    ),
    "a cost that is headed as a total": (
        "Demand,Fixed cost per order,H,Ordering cost (total)\n4800,35,2.4,449",
        [HINGE],
    ),
    "cheap products first": (
        f"{HEAD},Unit cost\n" + "".join(f"p{n},4800,35,2.4,{n / 25}\n" for n in range(1, 201)),
        [HINGE] * 200,
    ),
    "a price per case beside the unit's": (
        "Demand,S,Holding rate,Unit price,Price per case\n4800,35,20%,12,144",
        [HINGE],
    ),
    "a rate in money for the machine": (
        "Annual demand,Setup cost,Holding cost,Machine rate ($/hr)\n4800,35,2.4,85",
        [HINGE],
    ),
    "a fraction for a month": (
        "Annual demand,Order cost,Unit cost,Holding rate (fraction per month)\n4800,35,10,0.02",
        [HINGE],
    ),
    "a scenario named like a bound": (
        "Scenario,Typical,Max\nDemand,4800,1500\nOrder cost,35,50\nH,2.4,6",
        [HINGE, LATCH],
    ),
    "a product named like a result": (f"{HEAD}\na,4800,35,2.4\n\nBest,1500,50,6", [HINGE, LATCH]),
    "a product named like a title": (f"{HEAD}\na,4800,35,2.4\n\nValue,1500,50,6", [HINGE, LATCH]),
    "a text after values with units": (
        "Annual demand,4800 units\nOrder cost,$35 per order\nH,$2.40 per year\nSupplier,Acme",
        [HINGE],
    ),
    "working days beneath the costs": (
        "Working days,250\nOrder cost,35\nHolding rate,20%\n\nItem,Annual demand,Price\na,4800,12",
        [HINGE],
    ),
}
REFUSED = {
    "a year's holding that equals a year's ordering": (
        "S,Annual demand,Annual holding cost,Annual ordering cost\n40,3600,480,480",
        "maybe-total",
    ),
    "an empty template": (f"{HEAD},EOQ", "no-records"),
    "two calendars": (f"{WORKED}\na,10,50,2,250\nb,10,50,2,365", "period-unclear"),
    "a calendar in words": (f"{WORKED}\na,10,50,2,Mon-Fri", "period-unclear"),
    "a fraction above 1": (
        "Demand,S,Unit cost,Holding cost (fraction of value)\n4800,35,12,1.2",
        "unclear-share",
    ),
    "errors after a gap": (f"{HEAD}\na,1,2,3\n\nb,#N/A,#N/A,#N/A\nc,1,2,3", "error-cell in row 4"),
    "equal totals beside a rate": (
        "Demand,Unit cost,Holding rate,Ordering cost,Holding cost\n1200,10,20%,245,245",
        "maybe-total",
    ),
    "totals under our own names": (
        "demand,order_cost,eoq,holding_cost\n4800,35,374.17,449",
        "results",
    ),
    "totals for working days": (
        "Daily demand,Working days per year,Order cost,EOQ,Annual holding cost\n4,250,50,224,224",
        "results",
    ),
    "totals of two costs per lot": (
        "Annual demand,Setup cost,Shipping cost,EOQ,Holding cost\n1200,30,20,245,245",
        "results",
    ),
    "totals after many idle products": (
        f"{HEAD},EOQ\n" + "".join(f"p{n},0,35,0,0\n" for n in range(60)) + "a,4800,35,449,374.17",
        "results",
    ),
    "a rate with no period that fills a gap": (
        "Monthly demand,Order cost,H per month,Holding rate,Unit cost\n9,9,0.2,,10\n8,8,,24%,15",
        "periods-unstated",
    ),
    "two parts of the holding cost": (
        "Demand,Lot size,Order cost,Holding cost,Storage cost\n1200,200,50,4,1",
        "two-candidates",
    ),
}


@pytest.mark.parametrize("model", ["physical", "textbook"])
@pytest.mark.parametrize("name", PLANNED)
def test_it_is_planned(text_file, name, model):
    text, expected = PLANNED[name]
    assert lots(text_file(text), model) == pytest.approx(expected)


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused(text_file, name):
    text, finding = REFUSED[name]
    assert is_found(refusals(text_file(text)), finding)


@pytest.mark.parametrize(
    "text",
    [
        f"{MADE},Setup cost,Shipment cost,H,Current batch\na,1200,5000,200,50,2,300",
        f"{MADE},Batch size,Setup cost,Shipment cost,Holding cost\na,1200,5000,200,200,50,2",
        "Bedarf;Produktionsrate;Rüstkosten;Bestellfixe Kosten;Lagerkosten\n1200;5000;200;50;2",
    ],
)
def test_a_setup_and_a_shipment_are_both_kept(text_file, text):
    (stage,) = table(text_file(text)).chains[0].stages
    assert (stage.setup_cost, stage.shipment_cost) == (200, 50)


def test_a_given_decimal_mark_holds_for_the_evidence_too(text_file):
    path = text_file("Demand;Order cost;Holding cost;Unit cost\n1.200;50;300;1.500")
    assert lots(path, decimal="comma") == pytest.approx([eoq(1200, 50, 300)])


def test_a_rate_on_an_unrelated_sheet_displaces_no_cost(workbook):
    items = typed("Demand,Order quantity,Order cost,Holding cost,Unit cost\n4800,100,35,2.4,12")
    assert lots(workbook(items=items, loan=[["Interest rate", 0.05]])) == pytest.approx([HINGE])


@pytest.mark.parametrize(
    "header", ["Unidades por caja", "Unidades por caixa", "Pezzi per confezione", "Units per pack"]
)
def test_a_pack_size_may_name_its_pack(text_file, header):
    assert lots(text_file(f"{HEAD},{header}\na,4800,35,2.4,144")) == pytest.approx([432])


def test_two_lead_times_leave_the_rest_as_it_is(text_file):
    path = text_file(f"{HEAD},Lead time (days),Delivery time (days)\na,4800,35,2.4,10,4")
    (chain,) = read_chains(path)
    assert (chain.demand, chain.stages[0].lead_time) == (4800, None)


@pytest.mark.parametrize(
    ("headers", "cells", "years"),
    [
        ("Lead time (hours),Working days per year", "48,250", 2 / 365),
        ("Lead time (days),Daily demand", "5,13", 5 / 365),
    ],
)
def test_a_lead_time_counts_worked_days_only_if_it_may(text_file, headers, cells, years):
    (chain,) = read_chains(text_file(f"{HEAD},{headers}\na,4800,35,2.4,{cells}"))
    assert chain.stages[0].lead_time == pytest.approx(years)


@pytest.mark.parametrize("unit", ["periods", "Perioden", "periodos"])
def test_a_lead_time_may_count_periods_in_any_language(text_file, unit):
    (chain,) = read_chains(text_file(f"{HEAD},Lead time ({unit})\na,4800,35,2.4,0.5"))
    assert chain.stages[0].lead_time == 0.5


@pytest.mark.parametrize(
    ("header", "code"), [("Price 500+", "no-discounts"), ("Filler (units per week)", "no-effect")]
)
def test_what_may_change_the_plan_stands_beside_the_total(text_file, header, code):
    found = said(text_file(f"{HEAD},{header}\na,4800,35,2.4,900"))
    assert found[code].kind == "assumption"
