"""Inputs that resemble results, and products that resemble notes, are read as what they are."""

import pytest

from invsc import read_chains
from tests.read.reading import HEAD, HINGE, LATCH, eoq, is_found, lots, refusals, said, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

GERMAN = "Artikel;Jahresbedarf;Bestellkosten;Lagerkosten"
MONTHS = "Jan;Feb;Mrz;Apr;Mai;Jun;Jul;Aug;Sep;Okt;Nov;Dez"
MADE = "Item,Annual demand,Production rate"
WORKED = "Item,Daily demand,Order cost,H per year,Working days per year"

PLANNED = {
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
    "totals before their lot": (
        "Ordering cost,35\nHolding cost,2.4\n\n"
        "Item,Demand,Ordering cost,Holding cost,EOQ\na,4800,449,449,374.17",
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
        "maybe-order-total",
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


@pytest.mark.parametrize(
    ("headers", "cells", "years"),
    [
        ("Lead time (hours),Working days per year", "48,250", 2 / 365),
        ("Lead time,Working days per year", "10 calendar days,250", 10 / 365),
        ("Lead time,Working days per year", "10 days,250", 10 / 250),
        ("Lead time (days),Daily demand", "5,13", 5 / 365),
    ],
)
def test_a_lead_time_counts_worked_days_only_if_it_may(text_file, headers, cells, years):
    (chain,) = read_chains(text_file(f"{HEAD},{headers}\na,4800,35,2.4,{cells}"))
    assert chain.stages[0].lead_time == pytest.approx(years)


@pytest.mark.parametrize(
    ("header", "code"), [("Price 500+", "no-discounts"), ("Filler (units per week)", "no-effect")]
)
def test_what_may_change_the_plan_stands_beside_the_total(text_file, header, code):
    found = said(text_file(f"{HEAD},{header}\na,4800,35,2.4,900"))
    assert found[code].kind == "assumption"
