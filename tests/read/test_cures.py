"""Every cure that offers a flag is followed as a user would paste it, and gives the right plan."""

import json
import re
import shlex
from typing import NamedTuple

import pytest

from invsc import InputError
from invsc.loading import load_table
from invsc.read.findings import CATALOGUE
from tests.read.reading import HEAD, HINGE, LATCH, RATED, eoq, said, typed

VALUE = r""""[^"]*"|'[^']*'|point|comma|[\w{]*[A-Z{=][^\s,.]*"""
FLAG = f"--(?:column|set|limit|sheet|range|decimal) (?:{VALUE})"
ITEM = "a,4800,35,2.4"
CHAIN = "Stage,Annual demand,Order cost,Holding cost"
DEPOT_AND_SHOP = eoq(2000, 180 + 3 * 30, 1.5 + (4 - 1.5) / 3)  # three deliveries from each lot


class Case(NamedTuple):
    """`results` has what each of the cure's alternatives must give: its first lot, by default."""

    code: str
    sheet: str | dict
    results: list
    blanks: tuple = ()  # what the user fills in
    settings: dict | None = None
    key: str = "lot_size"


def near_miss(header, cell, *results, code="near-miss"):
    return Case(code, f"{HEAD},{header}\n{ITEM},{cell}", list(results))


def lead_time(code, text):
    return Case(code, text, [4800 * 10 / 365], key="reorder_point")


def safety(code, headers, cells, *deviations):
    text = f"{HEAD},Lead time (days),Service level,{headers}\na,3650,40,2,16,95%,{cells}"
    return Case(code, text, [each and 1.6448536 * each for each in deviations], key="safety_stock")


BUSY = """Day,Demand,Holding cost,Order cost,,,
1,6,0.3,0,,Holding cost,0.05
2,4,0.1,15,,Order cost,15
3,7,0.6,0,,Demand,6
4,5,0.35,0,,,"""
LINKED = """Site,Supplied from,Annual demand,Order cost,Holding cost
depot,,{},180,1.5
shop,depot,2000,30,4"""
BLOCK, INPUTS = "Demand,{}\nOrder cost,{}\nH,{}\n", typed(f"{HEAD}\n{ITEM}")
CASES = [
    Case("two-sheets", {"new": INPUTS, "old": typed(f"{HEAD}\nb,1,1,1")}, [HINGE]),
    Case("maybe-two-sheets", {"old": typed("D,S,H\n1,1,1"), "new": INPUTS}, [HINGE]),
    Case("two-tables", f"{HEAD}\n{ITEM}\n\nSKU,H,Demand,Order cost\nb,3,1,2", [HINGE]),
    Case("two-tables", f"{HEAD},,{HEAD}\n{ITEM},,b,1,1,1", [HINGE]),
    Case("maybe-two-tables", f"{BLOCK.format(4800, 35, 2.4)}\n{BLOCK.format(7, 7, 7)}", [HINGE]),
    Case("maybe-two-tables", f"{BLOCK.format(9, 9, 9)}\n{HEAD}\n{ITEM}", [HINGE]),
    Case("maybe-two-tables", f"{HEAD}\nb,1,2,3\n\n{HEAD},MOQ\n{ITEM},10", [HINGE]),
    Case("grid", f"{HEAD}\n{ITEM}\n\n,30,35,40\n4000,316,342,365", [HINGE]),
    Case(
        "no-headers",
        "Popyt,Zamowienie,Utrzymanie\n4800,35,2.4",
        [HINGE],
        [("HEADER=PARAMETER", 'Popyt=demand" --column "Zamowienie=S" --column "Utrzymanie=H')],
    ),
    Case(
        "missing-input",
        "Item,Weekly demand,Unit cost,Keep\na,70,12,2.4",
        [eoq(3650, 35, 2.4), None],
        [("N%", "20%"), ("=N", "=35")],
    ),
    Case(
        "missing-input",
        "Annual demand,4800\nH,2.4\nPostage,35",
        [HINGE, HINGE],
        [("=N", "=35"), ("HEADER=PARAMETER", "Postage=order_cost")],
    ),
    Case("near-miss", f"{RATED},Holding cst\na,4800,35,12,2.4", [HINGE, None]),
    Case("near-miss", f'{RATED},"Holding\ncst $each"\na,4800,35,12,2.4', [HINGE, None]),
    Case(
        "near-miss",
        f'{RATED},"Yearly carrying expense, % of price"\na,4800,35,12,20',
        [HINGE, None],
    ),
    near_miss("Shortge cost", 6, eoq(4800, 35, 2.4 * 6 / 8.4), HINGE),
    near_miss("Prod rate", 9600, eoq(4800, 35, 1.2), HINGE),
    near_miss("Backorder cost accrued ('000)", 6, HINGE, code="near-miss-unit"),
    near_miss("Minimum order value", 500, HINGE, code="maybe-input-unit"),
    near_miss("Minimum buy", 500, 500, HINGE, code="maybe-input"),
    near_miss("Packaging unit", 500, 500, HINGE, code="maybe-input"),
    near_miss("Order limit", 250, 250, HINGE, code="maybe-input"),
    near_miss("Maximum quantity", 100, 100, HINGE, code="maybe-input"),
    near_miss("Usage per year", 9, HINGE, code="two-candidates"),
    near_miss("Unit cost", "tbd", HINGE, code="not-a-spare-number"),
    near_miss("Min qty,Max qty", "600,900", HINGE, code="maybe-stock-levels"),
    near_miss("MOQ (rolls)", 600, 600, code="maybe-measures"),
    near_miss("Units per case", 144, 432, code="offer"),
    Case("maybe-measures", "D,S,Holding cost (per bottle)\n4800,35,2.4", [HINGE]),
    Case(
        "maybe-input", "Demand,Setup cost,H,Run rate\n4800,35,2.4,9600", [eoq(4800, 35, 1.2), HINGE]
    ),
    Case("not-per-order", "Demand,Annual ordering cost,H\n4800,449,2.4", [HINGE], [("=N", "=35")]),
    Case(
        "maybe-order-total",
        "Demand,H,EOQ,Order cost\n4800,2.4,374.17,449",
        [HINGE],
        [("=N", "=35")],
    ),
    Case(
        "two-order-costs", "Demand,Setup cost,H\n4800,90,2.4", [HINGE], settings={"order_cost": 35}
    ),
    Case("period-unstated", "Monthly demand,Order cost,Holding cost\n400,35,2.4", [HINGE]),
    Case("periods-unstated", "Monthly demand,S,Unit cost,Holding rate\n400,35,12,.2", [HINGE]),
    Case(
        "periods-unstated",
        "Item,Unit cost,Weekly demand\nvalve,40,70",
        [eoq(3650, 60, 8)],
        settings={"holding_rate": "20%", "order_cost": 60},
    ),
    Case(
        "period-hinted", "Demand is per month\n\nDemand,Order cost,H per year\n400,35,2.4", [HINGE]
    ),
    Case("ambiguous-number", f'{HEAD}\na,"4,800",35,2', [eoq(4800, 35, 2), eoq(4.8, 35, 2)]),
    Case("maybe-money", f"{HEAD}\na,$4800,35,2.4", [HINGE]),
    Case("maybe-rate", "D,Order cost,Unit cost,h\n4800,35,12,0.2", [HINGE, eoq(4800, 35, 0.2)]),
    Case("low-holding-cost", "D,Order cost,Unit cost,Holding cost\n4800,35,12,0.2", [HINGE]),
    Case(
        "two-holding-costs",
        f"{RATED},Holding rate,H cost\na,1500,50,30,0.2,3".replace("H cost", "Holding cost"),
        [LATCH, eoq(1500, 50, 3)],
    ),
    Case(
        "stage-pack",
        f"{CHAIN},Pack size\ndepot,2000,180,1.5,\nshop,,30,4,700",
        [700, DEPOT_AND_SHOP],
    ),
    Case(
        "offer-limit",
        f"Capacity,600\n\n{HEAD},Space,Unit value\n{ITEM},2,3",
        [600 / 2, 600 / 3],
        [("=N", "=600")],
    ),
    lead_time("time-without-unit", f"{HEAD},Lead time\n{ITEM},10"),
    lead_time("time-without-period", "D,S,H,Lead time (days)\n4800,35,2.4,10"),
    Case(
        "time-in-working-days",
        f"{HEAD},Working days,Lead time (days)\n{ITEM},5,10",
        [4800 * 10 / 250, 4800 * 10 / 365],
        [("=N", "=250")],
        key="reorder_point",
    ),
    Case(
        "period-unclear",
        "Demand (per working day),S,H per year\n20,35,2.4",
        [HINGE],
        [("=N", "=240")],
    ),
    Case(
        "two-periods",
        "Weekly demand (per day),S,H per year\n7,35,2.4",
        [eoq(365, 35, 2.4), eoq(2555, 35, 2.4)],
    ),
    Case(
        "time-in-working-periods",
        f"{HEAD},Lead time (working weeks)\n{ITEM},2",
        [4800 * 14 / 365],
        key="reorder_point",
    ),
    Case("other-block", BUSY, [60]),
    near_miss("Lead time (days),Transit time", "2,5", HINGE, code="second-lead-time"),
    safety("deviation-unclear", "Daily demand,Demand std dev", "10,5", 20, 20 / 365**0.5),
    safety("unused-deviation", "Daily demand variability", "5", 20, None),
    safety("unused-variance", "Daily demand SD,Lead time variance", "5,9", 20),
    lead_time("offer", f"{HEAD},Lead time from China (days)\n{ITEM},10"),
    Case("empty-in-linked-rows", LINKED.format(""), [DEPOT_AND_SHOP]),
    Case(
        "setup-without-rate",
        "Stage,Annual demand,Setup cost,Holding cost\ndepot,2000,180,1.5\nshop,,30,4",
        [DEPOT_AND_SHOP],
    ),
    Case(
        "offer",
        f"{CHAIN},Transit days\ndepot,2000,180,1.5,10\nshop,,30,4,0",
        [2000 * 10 / 365],
        key="reorder_point",
    ),
    Case(
        "line-cost",
        "Item,Annual demand,Cost per order,Cost per line,Holding cost\na,900,50,5,2\nb,900,50,5,2",
        [eoq(1800, 60, 2) / 2],  # two like items make one of twice the demand
    ),
    Case(
        "shown-period",
        {"data": typed("Demand,Order cost,Holding cost\n400,35,2.4"), "formats": {"A2": '0"/mo"'}},
        [HINGE],
    ),
    Case("linked-rows", LINKED.format(0), [None]),  # until the 0 is emptied, as the cure says too
]


def first_result(run, path, flags, key):
    status, out, _ = run("plan", path, "--format", "json", *flags)
    if status:
        return None
    plan = json.loads(out)["plans"][0]
    return (plan["stages"][0] | plan).get(key)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.code)
def test_a_cure_gives_the_right_plan(run, text_file, workbook, case):
    path = text_file(case.sheet) if isinstance(case.sheet, str) else workbook(**case.sheet)
    try:
        findings = load_table(path, model="physical", settings=case.settings).findings
    except InputError as error:
        findings = error.findings
    cure = next(each.cure for each in findings if each.code == case.code)
    results = []
    for flags in re.findall(f"(?:{FLAG} ?)+", cure):
        for blank, value in case.blanks:
            flags = flags.replace(blank, value)
        kept = [f"--set={k}={v}" for k, v in (case.settings or {}).items() if f"{k}=" not in flags]
        results.append(first_result(run, path, [*kept, *shlex.split(flags)], case.key))
    assert results == pytest.approx(case.results)


def test_rows_that_name_each_other_are_no_chain_if_each_has_a_demand(text_file):
    assert "linked-rows" not in said(text_file(LINKED.format(500)))


def test_a_limit_that_lacks_its_column_is_cured(run, text_file):
    path, limit = text_file(f"{HEAD},Cube\n{ITEM},2"), "--limit=space=600"
    flag = re.findall(FLAG, run("plan", path, limit).err)[-1].replace("HEADER", "Cube")
    assert first_result(run, path, [limit, *shlex.split(flag)], "lot_size") == pytest.approx(300)


def test_every_cure_that_offers_a_flag_is_followed():
    offering = {
        code
        for codes in CATALOGUE.values()
        for code, (_, *cure) in codes.items()
        if re.search(f"{FLAG}|{{flags}}", "".join(cure))
    }
    assert offering == {case.code for case in CASES} | {"missing-for-flag"}
