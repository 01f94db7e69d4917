"""A plan is checked against its sheet's own results and against common sense."""

import re
import shlex

import pytest

from invsc.planning import plan_file
from invsc.resources import resource

HEAD = "Item,Annual demand,Order cost,Annual holding cost"
VALVE = "valve,3650,40,2"  # 10 a day, in 9.55 lots of 382.10
RISK = "Lead time (days),Daily demand SD,Service level"  # with 16, 5 and 95%: 160 + 32.90


def warnings_on(text_file, headers, cells):
    return plan_file(text_file(f"{HEAD},{headers}\n{VALVE},{cells}")).advice.warnings


@pytest.mark.parametrize(
    ("headers", "cells", "words"),
    [
        ("Lead time (days),Reorder point", "16,1120", ["1,120.00", "160.00", "'Lead time (days)'"]),
        ("Lead time (weeks),ROP", "2,20", ["20.00", "140.00"]),
        (f"{RISK},Punto de pedido", "16,5,95%,900", ["900.00", "192.90"]),
        ("Orders per year", "1", ["1.00", "9.55", "'Annual holding cost'"]),
        ("Orders per month", "9.55", ["114.60", "9.55"]),
        (f"{RISK},Safety stock", "16,5,95%,180", ["180.00", "32.90", "'Daily demand SD'"]),
        ("Price", "1.5", ["costs 2 a year", "price of 1.5", "'Annual holding cost'"]),
        (f"{RISK},Lead time SD (weeks)", "2,5,95%,1", ["2.00 days", "7.00 days", "SD (weeks)'"]),
        (RISK, "16,900,95%", ["5,921.47", "3,650.00", "'Daily demand SD'"]),
        ("Safety stock", "4000", ["4,000.00", "3,650.00", "'Safety stock'"]),
        (RISK, "16,5,0.95%", ["0.95%", "'Service level'"]),
    ],
)
def test_a_warning_gives_the_numbers_and_the_suspect(text_file, headers, cells, words):
    warnings = warnings_on(text_file, headers, cells)
    assert [each for each in warnings if all(word in each for word in words)], warnings


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Lead time (days),Reorder point", "16,234"),  # in 250 working days
        ("Lead time (days),Reorder point", "16,500"),  # the most a day, for the longest wait
        (f"{RISK},Reorder point", "16,5,95%,160"),  # without its safety stock
        ("Lead time (days),Reorder point", "80,36"),  # on hand, with two lots on their way
        ("Lead time (days),Reorder point", "0.1,5"),
        ("Lead time (days),Reorder point (days)", "16,16"),
        ("Lead time (days),Reorder point", "16,tbd"),
        ("Reorder point", "5000"),
        ("Orders per year", "12"),
        ("Orders per year,MOQ", "9.55,3650"),
        ("Orders per year,Current order quantity", "1,3650"),
        ("Orders", "900"),
        (f"{RISK},Safety stock", "16,5,95%,70"),  # a week's demand
        ("Price per kg", "1.5"),
        (f"{RISK},Lead time SD (days)", "2,5,95%,3"),
    ],
)
def test_another_formula_is_no_alarm(text_file, headers, cells):
    alarms = [each for each in warnings_on(text_file, headers, cells) if "Check" in each]
    assert alarms == []


def test_a_rate_above_the_price_is_named(text_file):
    path = text_file("Annual demand,Order cost,Unit cost,Monthly holding rate\n3650,40,10,20%")
    (warning,) = plan_file(path).advice.warnings
    assert "'Monthly holding rate'" in warning
    assert "costs 24 a year" in warning


def test_the_flag_for_a_daily_demand_gives_the_sheets_own_reorder_points(text_file):
    path = text_file(
        "sku,avg_demand,lead_time_days,safety_stock,reorder_point,order_cost,H per year\n"
        "mug,40,5,30,230,25,2\njug,12,10,20,140,25,3"
    )
    warning = plan_file(path).advice.warnings[0]
    _, mapping = shlex.split(re.search('--column ".*"', warning)[0])
    advice = plan_file(path, columns=dict([mapping.split("=")])).advice
    assert advice.reorder_points + advice.safety_stocks == pytest.approx([230, 140])
    assert not advice.warnings


@pytest.mark.parametrize(
    "path", sorted(resource("data/examples").iterdir()), ids=lambda path: path.name
)
def test_no_example_raises_an_alarm(path):
    solution = plan_file(path)
    assert not solution.source.warnings
    assert not [each for each in solution.advice.warnings if "Check" in each]
