"""Files as people save them give the same chains as a clean one."""

import pytest

from invsc import Chain, Stage, read_chains, solve
from invsc.audit.published import table2, table2_chain
from tests.read.reading import said, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HEAD = "product,demand,shipment_cost,holding_cost,shortage_cost\n"
BODY = "007,1300,8,0.225,5\nCafé,12500,1200.5,2,\n"
CLEAN = HEAD + BODY
EXPECTED = [
    Chain(
        1300, [Stage("purchase", shipment_cost=8, holding_cost=0.225, shortage_cost=5)], name="007"
    ),
    Chain(12500, [Stage("purchase", shipment_cost=1200.5, holding_cost=2)], name="Café"),
]
SEMICOLONS = HEAD.replace(",", ";")
VARIANTS = {
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": SEMICOLONS + "007;1.300;8;0,225;5\nCafé;12 500;1.200,50 €;2;\n",
    "thousands": HEAD + '007,"1,300",$8,USD 0.225,5\nCafé,"12,500","$1,200.50",2e0,\n',
    "swiss": SEMICOLONS + "007;1'300;CHF 8;0.225;5\nCafé;12'500;1'200.5;2;\n",
    "title and gaps": "Stock; 2026\n\n" + HEAD + ",,,,\n" + BODY.replace("\n", "\n\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "extra column": "".join(f"note,{line}\n" for line in CLEAN.splitlines()),
    "trailing separators": HEAD + BODY.replace("\n", ",\n"),
    "totals": CLEAN + "Total,13800,,,\n",
    "footnote": CLEAN + "\nSource: the stock system\n",
    "footnote with no gap": CLEAN + "* at March prices\n",
    "repeated headers": HEAD + BODY.replace("\n", "\n" + HEAD, 1),
    "end-of-file mark": CLEAN + "\x1a",
    "dash for no cents": SEMICOLONS + "007;1300;Fr. 8.–;0.225;5/-\nCafé;12500;CHF 1200.5;2.-;\n",
    "roubles": SEMICOLONS + "007;1300;8 руб.;0,225;5,-\nCafé;12500;1200,5 ₽;2;\n",
    "plurals": "SKU ID,Annual Demand Qty,Ordering costs,Holding costs,Backorder costs\n" + BODY,
    "letters": "Material,Annual demand D,Order cost S,Holding cost per unit H,Backlog cost b\n"
    + BODY,
    "periods above": ",Annual,,Per year\n" + CLEAN,
    "title with a period": "Monthly report,,Week 12\n" + CLEAN,
    "code fence": f"```csv\n{CLEAN}```\n",
    "units row": HEAD + ",units/year,$/order,$/unit/year,$/unit/year\n" + BODY,
    "split accents": CLEAN.replace("é", "e\u0301"),
    "planners": "SKU,Annual demand,Ordering cost,Holding cost per unit,Backorder cost\n" + BODY,
    "spacing": " PRODUCT ,annualDemand,Cost per order,holding-cost,SHORTAGECOST\n" + BODY,
    "periods": "Part no.,Demand per period,Order cost,H/unit/period,Backlog cost\n" + BODY,
    "brackets": "Item,Demand (D),Order cost [$],Holding cost ($/unit/yr),π\n" + BODY,
    "turned": "parameter,007,Café\ndemand,1300,12500\nshipment_cost,8,1200.5\n"
    "holding_cost,0.225,2\nshortage_cost,5,\n",
    "turned with a name row": "\n".join(
        map(",".join, zip(*(line.split(",") for line in CLEAN.splitlines()), strict=True))
    ),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variant_reads_as_the_clean_file(text_file, name):
    assert read_chains(text_file(VARIANTS[name])) == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(text_file, encoding):
    assert read_chains(text_file(CLEAN, encoding)) == EXPECTED


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1250", "Śruba żelazna Łożysko"),
        ("cp1250", "Šroub řezný těžké"),
        ("cp1251", "Гайка стальная"),
        ("cp932", "六角ナット"),
        ("cp932", "りんご みかん箱"),
        ("cp1250", "Bon 50 zł"),
        ("cp874", "น็อต ท่อเหล็ก"),
        ("cp949", "나사 볼트 베어링"),
    ],
)
def test_a_code_page_is_recognised_and_named(text_file, page, name):
    with pytest.warns(UserWarning, match=page):
        assert read_chains(text_file(CLEAN.replace("Café", name), page))[1].name == name


def test_the_encoding_can_be_given(text_file):
    path = text_file(CLEAN.replace("Café", "Şaft"), "cp1254")
    assert read_chains(path, encoding="cp1254")[1].name == "Şaft"


@pytest.mark.parametrize("encoding", ["utf-8", "cp1253"])
@pytest.mark.parametrize(
    "line", ["{0},{1:g}", "{1:g},{0}", "the {0} of the paper,{0},{1:g},see text"]
)
def test_table2_with_one_parameter_per_row(text_file, line, encoding):
    rows = [line.format(symbol.replace("pi", "π"), value) for symbol, value in table2().items()]
    assert read_chains(text_file("\n".join(["Inputs", *rows]), encoding)) == [table2_chain()]


def test_wide_headers_in_any_case_and_order(text_file):
    values = dict(reversed(table2().items()))
    head = ",".join(symbol.upper().replace("_", " ") for symbol in values)
    path = text_file(f"{head}\n{','.join(map(str, values.values()))}")
    assert read_chains(path) == [table2_chain()]


def test_stages_group_by_product_and_share_its_demand(text_file):
    path = text_file(
        "product,stage,demand,production_rate,setup_cost,shipment_cost,holding_cost,max_shipments\n"
        "A,buy,10,,,1,2,\n,make,,20,3,4,5,6\nNA,buy,,,,7,8,\nNA,make,30,40,9,,1,\n"
    )
    make = {"production_rate": 20, "setup_cost": 3, "shipment_cost": 4, "max_shipments": 6}
    first, second = read_chains(path)
    buy = Stage("buy", shipment_cost=1, holding_cost=2)
    assert first == Chain(10, [buy, Stage("make", holding_cost=5, **make)], name="A")
    assert (second.name, second.demand, second.stages[1].flows) == ("NA", 30, True)


def test_zero_is_not_missing(text_file):
    free, forbidden = read_chains(text_file(HEAD + "a,1,1,1,0\nb,1,1,1,\n"))
    assert (free.stages[0].shortage_cost, forbidden.stages[0].shortage_cost) == (0, None)


@pytest.mark.parametrize("costs", ["8,1,5", "0,0,0", ",,"])
def test_no_demand_gives_an_empty_plan(text_file, costs):
    plan = solve(*read_chains(text_file(f"{HEAD}old,0,{costs}\n")))
    assert (plan.lot_size, plan.total_cost) == (0, 0)


@pytest.mark.parametrize("header", ["ordering cost", "setup cost"])
def test_eoq_and_epq_rows_give_the_published_lots(text_file, header):
    path = text_file(
        f"demand,{header},holding cost,production rate\n1300,8,.225,\n1300,8,.225,2000"
    )
    assert "meaning" in said(path)
    lots = [solve(chain, "textbook").lot_size for chain in read_chains(path)]
    assert lots == pytest.approx([304.0468, 513.9329], abs=1e-4)  # from stockpyl's tests


def test_any_header_can_be_mapped_and_the_rest_are_listed(text_file):
    path = text_file("Colour,Sold,demand,order cost,H\nred,1300,1,8,2\n")
    with pytest.warns(UserWarning, match="calculation: 'Colour', 'demand'"):
        (chain,) = read_chains(path, columns={"sold": "demand"})
    assert chain.demand == 1300


@pytest.mark.parametrize(("decimal", "demand"), [("point", 1300), ("comma", 1.3)])
def test_the_decimal_mark_can_be_given(text_file, decimal, demand):
    assert (
        read_chains(text_file(SEMICOLONS + "a;1,300;8;2;\n"), decimal=decimal)[0].demand == demand
    )


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (HEAD + "a,1,1,1.125,\n", "decimal-mark"),
        (HEAD + 'a,"1,300",1,0.5,\n', "decimal-mark"),
        (CLEAN + "Total,5,1,1,\n", "total-as-data"),
        (CLEAN.replace("demand", "monthly demand"), "period-unstated"),
        ("stage,demand,order cost,H\n2,1,1,1\n1,1,1,1", "stage-order"),
        ("D,order cost,H,pi\n1,1,1,", "empty-column"),
        ("SKU,D,order cost,H\na,1,1,1\na,2,1,1", "repeated-names"),
    ],
)
def test_what_is_inferred_is_said(text_file, text, code):
    assert code in said(text_file(text), None)
    with pytest.warns(UserWarning, match="in.csv"):
        read_chains(text_file(text))


@pytest.mark.parametrize(
    ("rows", "remarks"),
    [
        ('a,x,1,1,1\nb,",1,1,1\nc,",1,1,1', ["x", '"', '"']),
        ('a,",",1,1,1\nb,",",1,1,1', [",", ","]),
        ('a,"x\n",1,1,1\nb,"\ny",1,1,1', ["x", "y"]),
        ('a,3" nail,1,1,1\nb,",1,1,1', ['3" nail', '"']),
    ],
)
def test_a_ditto_mark_is_told_from_a_quotation(text_file, rows, remarks):
    read = table(text_file(f"Item,Remark,D,S,H\n{rows}"))
    assert read.descriptions == {"Remark": remarks}
