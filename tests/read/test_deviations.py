"""A deviation has the unit of the thing that deviates, or is asked about."""

from math import sqrt

import pytest

from invsc.planning import plan_file
from tests.read.reading import said, table

Z = 1.6448536  # the normal quantile of 95%
COSTS = "Order cost,Annual holding cost,Service level"
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
YEAR = ",".join(["240,360"] * 6)


def sheet(text_file, headers, cells):
    return text_file(f"{COSTS},{headers}\n40,2,95%,{cells}")


@pytest.mark.parametrize(
    ("headers", "cells", "deviation"),
    [
        ("Annual demand,Lead time,lead_time_sd", "3650,16 days,1", 10),
        ("Annual demand,Lead time,Lead time SD", "3650,2 weeks,0.2", 14),
        ("Annual demand,Lead time,lead_time_sd", "3650,16 days,0.01", 36.5),
        ("Annual demand,Lead time (days),Lead time variability", "3650,16,4", 40),
        (f"{MONTHS},Lead time (days),Demand std dev", f"{YEAR},16,60", 60 * sqrt(16 * 12 / 365)),
        ("Annual demand,Lead time (days),Std dev of demand during lead time", "3650,16,20", 20),
        ("Annual demand,LT (days),Lead time demand SD,Lead time SD", "3650,16,20,3", 20),
        ("Annual demand,LT (days),Lead time demand SD,Daily demand SD", "3650,16,21,5", 20),
    ],
)
def test_the_safety_stock_covers_the_deviation_that_was_meant(text_file, headers, cells, deviation):
    advice = plan_file(sheet(text_file, headers, cells)).advice
    assert advice.safety_stocks == pytest.approx([Z * deviation])
    assert not advice.warnings


def test_each_row_has_the_unit_of_its_own_lead_time(text_file):
    path = sheet(text_file, "D per year,Lead time,Lead time SD", "9,16 days,1\n4,2,95%,9,3 weeks,1")
    assert table(path).advice_inputs["lead_time_sd"] == pytest.approx([1 / 365, 7 / 365])


@pytest.mark.parametrize(
    ("headers", "cells", "code"),
    [
        ("Average daily demand,Demand std dev", "16,10,5", "deviation-unclear"),
        (f"{MONTHS},Demand std dev", f"16,{YEAR},60", "deviation-unclear"),
        ("Lead time SD", "2 weeks,1", "deviation-unclear"),
        ("Demand variability", "16,5", "unused-deviation"),
        ("Daily demand SD,Lead time variance", "16,5,9", "unused-variance"),
        ("Daily demand SD,Review period", "16,5,14", "left-out"),
        ("Daily demand SD,Shipment lead time (days)", "16,5,5", "second-lead-time"),
        ("Daily demand SD,Transit time", "16,5,5 days", "second-lead-time"),
    ],
)
def test_what_would_change_the_safety_stock_is_not_left_out_quietly(
    text_file, headers, cells, code
):
    path = sheet(text_file, f"Annual demand,Lead time (days),{headers}", f"3650,{cells}")
    assert any(str(said(path)[code]) in warning for warning in plan_file(path).advice.warnings)


@pytest.mark.parametrize("header", ["Lead time demand", "Max lead time", "Price variance"])
def test_other_unused_columns_raise_no_alarm(text_file, header):
    path = sheet(text_file, f"Annual demand,Daily demand SD,LT (days),{header}", "3650,5,16,20")
    assert not plan_file(path).advice.warnings
