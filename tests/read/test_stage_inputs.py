"""Rules on one stage's row, and the inputs that only advice uses."""

from math import nan, sqrt

import pytest

from tests.read.reading import HEAD, is_found, refusals, said, table

CHAIN = "Stage,Annual demand,Order cost,Holding cost,Production rate"


def chain_with(text_file, header, *cells, rate=""):
    rows = zip(["depot,1200,200,1,", f"shop,,20,4,{rate}"], cells, strict=True)
    return text_file("\n".join([f"{CHAIN},{header}", *(f"{row},{cell}" for row, cell in rows)]))


@pytest.mark.parametrize(
    ("header", "cells", "rate", "lot", "shipments"),
    [
        ("MOQ", ("", 500), "", None, [None, 500]),
        ("MOQ", (900, ""), "", None, [900, None]),
        ("Minimum order", (900, 50), "", None, [900, 50]),
        ("MOQ", (500, 500), "", 500, [None, None]),
        ("MOQ", ("", 500), 9000, 500, [None, None]),
        ("MOQ", (300, 500), 9000, 500, [300, None]),
        ("Minimum lot", ("", 500), "", 500, [None, None]),
        ("Minimum lot,MOQ", ("800,", ",50"), "", 800, [None, 50]),
        ("min_shipment_size", (500, 500), 9000, None, [500, 500]),
    ],
)
def test_an_order_is_a_stages_own_and_a_lot_the_chains(
    text_file, header, cells, rate, lot, shipments
):
    (chain,) = table(chain_with(text_file, header, *cells, rate=rate)).chains
    assert (chain.min_lot, [stage.min_shipment_size for stage in chain.stages]) == (lot, shipments)


def test_a_maximum_and_a_current_order_belong_to_their_stage(text_file):
    read = table(chain_with(text_file, "Max order qty,Current order quantity", ",", "100,200"))
    assert [stage.max_shipment_size for stage in read.chains[0].stages] == [None, 100]
    assert read.advice_inputs == {"current_order": pytest.approx([nan, 200], nan_ok=True)}
    assert read.headers["max_shipment_size"] == "Max order qty"


def test_an_item_of_one_stage_keeps_its_lot_rules_beside_a_chain(text_file):
    rows = "fan,depot,9,9,1,,,\nfan,shop,,2,4,,50,\nurn,import,9,9,1,,600,700"
    read = table(text_file(f"Product,{CHAIN},MOQ,Current order\n{rows}"))
    fan, urn = read.chains
    assert (fan.min_lot, fan.stages[1].min_shipment_size) == (None, 50)
    assert (urn.min_lot, urn.stages[0].min_shipment_size) == (600, None)
    assert read.advice_inputs == {"current_lot": pytest.approx([nan, nan, 700], nan_ok=True)}


def test_a_pack_is_kept_for_the_lot_and_never_for_one_stage(text_file):
    assert is_found(refusals(chain_with(text_file, "Case pack", "", 24)), "stage-pack in row 3")
    assert "whole-lot" in said(chain_with(text_file, "Case pack", 24, ""))


def test_a_capacity_on_a_stage_is_asked_about(text_file):
    assert is_found(
        refusals(chain_with(text_file, "Truck capacity", "", 90)), "maybe-input in row 3"
    )


@pytest.mark.parametrize(
    ("headers", "cells", "name", "value"),
    [
        ("Safety stock", 50, "safety_stock", 50),
        ("Safety stock", 0, "safety_stock", 0),
        ("Service level", 95, "service_level", 0.95),
        ("Service level", "97.5%", "service_level", 0.975),
        ("Service level (%)", 0.95, "service_level", 0.95),
        ("Service level", 1.65, "service_level", nan),
        ("Service level", "100%", "service_level", nan),
        ("Std dev of daily demand", 12, "demand_sd", 12 * sqrt(365)),
        ("Demand σ (per week)", 12, "demand_sd", 12 * sqrt(365 / 7)),
        ("Monthly standard deviation", 12, "demand_sd", 12 * sqrt(12)),
        ("Desviación estándar de la demanda mensual", 12, "demand_sd", 12 * sqrt(12)),
        ("Daily demand SD,Working days per year", "12,250", "demand_sd", 12 * sqrt(250)),
        ("demand_sd", 12, "demand_sd", 12),
        ("Lead time std dev (days)", 3, "lead_time_sd", 3 / 365),
        ("Lead time (weeks),Std dev of lead time", "4,1", "lead_time_sd", 7 / 365),
        ("lead_time_sd", "3 days", "lead_time_sd", 3 / 365),
        ("Review period (days)", 14, "review_period", 14 / 365),
        ("Review interval", "2 weeks", "review_period", 14 / 365),
        ("Periodo de revisión (semanas)", 2, "review_period", 14 / 365),
        ("review_period", 0.5, "review_period", 0.5),
        ("EOQ", 374, "stated_lot", 374),
        ("Q*", 374, "stated_lot", 374),
    ],
)
def test_advice_arrives_in_the_tables_units(text_file, headers, cells, name, value):
    read = table(text_file(f"{HEAD},{headers}\na,4800,35,2.4,{cells}"))
    assert read.advice_inputs[name] == pytest.approx([value], nan_ok=True)


@pytest.mark.parametrize(
    "header",
    [
        "Safety stock (days)",
        "Demand std dev (during lead time)",
        "Service level (fill rate)",
        "Q",
        "Review period",
        "Periodo de revisión",
    ],
)
def test_what_only_resembles_advice_is_not_taken_for_it(text_file, header):
    assert not table(text_file(f"{HEAD},{header}\na,4800,35,2.4,90")).advice_inputs


def test_a_deviation_with_no_period_has_the_demands_and_says_so(text_file):
    path = text_file("Monthly demand,S,H per year,Demand std dev\n400,35,2.4,30")
    assert table(path).advice_inputs["demand_sd"] == pytest.approx([30 * sqrt(12)])
    assert "month" in said(path)["borrowed-period"].message


def test_descriptions_and_advice_follow_their_stages(text_file):
    rows = "a,x,9,9,1,Leeds,\nb,x,9,9,1,York,2\na,y,,2,4,Hull,3"
    read = table(text_file(f"Product,Stage,D,S,H,Location,Safety stock\n{rows}"))
    assert read.descriptions == {"Location": ["Leeds", "Hull", "York"]}
    assert read.advice_inputs["safety_stock"] == pytest.approx([nan, 3, 2], nan_ok=True)
