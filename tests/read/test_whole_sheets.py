"""Whole sheets, each of which stands for a kind that planners keep. Lots are to two decimals."""

import pytest

from tests.read.reading import HEAD, is_found, lots, refusals, said, table, typed

# The sheet, its lots, and the code of what must be said about it, if anything.
PLANNED = {
    "moq tonnes": (
        "Item,Annual demand (kg),Ordering cost,Holding cost,MOQ (t)\nfan,1200,20,3,2\n",
        [2000],
        None,
    ),
    "grams per kg": (
        "Item,Annual demand (g),Ordering cost,Holding cost per kg\nfan,120000,20,3\n",
        [40000],
        None,
    ),
    "ditto marks": (
        "Item,Annual demand,Ordering cost,Holding cost,Supplier\n"
        "hinge,1200,20,3,Alder\n"
        'rod,500,20,3,"\n'
        'nut,100,20,3,"\n'
        "bolt,300,20,3,Birch\n",
        [126.49, 81.65, 36.51, 63.25],
        None,
    ),
    "two holding costs": (
        "Input,Value\n"
        "Annual demand (D),7200\n"
        "Cost per unit,50\n"
        "Ordering cost (S),90\n"
        "Holding cost,20\n"
        "Carrying/Holding cost per unit (H),10\n"
        "EOQ (order quantity),360\n",
        [360],
        "other-candidate",
    ),
    "capacity dropped": (
        "Capacity,300,,\n"
        ",,,\n"
        ",crate,drum,tub\n"
        "Setup Cost,40,25,60\n"
        "Demand rate,900,400,700\n"
        "Holding cost,3,5,2\n"
        "Parameter (a),2,3,1\n",
        [154.92, 63.25, 204.94],
        "offer-limit",
    ),
    "portuguese periods": (
        "SKU,Consumo_mensal,Valor_unitario,Taxa_anual,Custo_pedido\n"
        "rolha,400,6,0.2,90\n"
        "funil,250,9,0.3,90\n",
        [848.53, 447.21],
        None,
    ),
    "seasonal": (
        "Item,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Ordering cost,Annual holding cost\n"
        "fan,0,0,0,0,0,600,600,0,0,0,0,0,20,3\n",
        [126.49],
        "seasonal",
    ),
    "names dropped": (
        "Goods line,annual_demand,ordering_cost,holding_cost\n"
        "oak board,900,200,4\n"
        "pine board,2500,200,10\n",
        [300, 316.23],
        "names-from-text",
    ),
    "second block": (
        "Annual Demand,8000,,S,45\n"
        "Unit Cost,20,,H,5\n"
        "Holding rate,0.25,,D,8000\n"
        "Cost per order,45,,Q,379.47\n",
        [379.47],
        "unused-values",
    ),
    "na optional": (
        "Item,Annual demand,Ordering cost,Holding cost,Space,Unit value\n"
        "fan,1200,20,3,N/A,-\n"
        "nut,500,20,3,1,25\n",
        [126.49, 81.65],
        None,
    ),
    "large current lot": (
        "Item,Annual demand,Ordering cost,Annual holding cost,Current lot\n"
        "washer,52000,5,2,13000\n",
        [509.9],
        None,
    ),
    "total holding as unit cost": (
        "Item,Annual demand,Unit cost,Cost per order,Holding rate,EOQ,Annual holding cost\n"
        "hinge,4800,12,35,0.2,374.17,449.00\n"
        "latch,1500,30,50,0.2,158.11,474.34\n",
        [374.17, 158.11],
        "total-left-out",
    ),
    "rate in dollar per dollar": (
        "Item,Annual demand,Ordering cost,Unit cost,Carrying cost ($/$/yr)\n"
        "hinge,4800,35,12,0.2\n"
        "latch,1500,50,30,0.2\n",
        [374.17, 158.11],
        None,
    ),
    "made in house": (
        "Item,Annual demand,Setup cost,Holding cost,Production rate\nlid,9000,120,3,22500\n",
        [1095.45],
        None,
    ),
    "depot and shop": (
        "stage,demand,order cost,holding cost\ndepot,2000,180,1.5\nshop,2000,30,4\n",
        [680.34],
        None,
    ),
    "minimum order": (
        "Item,Annual demand,Ordering cost,Holding cost,MOQ\nhinge,4800,35,2.4,600\n",
        [600],
        None,
    ),
    "pack size": (
        "Item,Annual demand,Ordering cost,Holding cost,Pack size\nhinge,4800,35,2.4,144\n",
        [432],
        None,
    ),
    "stockout cost per unit": (
        "Item,Annual demand,Ordering cost,Holding cost,Stockout cost per unit\n"
        "hinge,4800,35,2.4,6\n",
        [442.72],
        "shortage-period",
    ),
    "holding rate column": (
        "Item,Annual demand,Unit cost,Ordering cost,Holding cost percent\n"
        "hinge,4800,12,35,0.2\n"
        "latch,1500,30,50,0.2\n",
        [374.17, 158.11],
        None,
    ),
    "capacity above transposed": (
        "Number of items,2\n"
        "Capacity,300\n"
        "\n"
        ",hinge,latch\n"
        "Order cost,35,50\n"
        "Demand,4800,1500\n"
        "Holding cost,2.4,6\n",
        [374.17, 158.11],
        "offer-limit",
    ),
    "daily demand yearly holding": (
        "Item,Daily demand,Order cost,Holding cost per unit per year\nhinge,20,35,2.4\n",
        [461.43],
        "calendar",
    ),
    "twelve month columns": (
        "Item,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Order cost,"
        "Annual holding cost per unit\n"
        "hinge,380,390,400,410,420,400,380,390,400,410,420,400,35,2.4\n",
        [374.17],
        None,
    ),
    "inputs and result columns": (
        "Item,Annual demand,Ordering cost,Holding cost per unit,EOQ,Annual ordering cost,"
        "Annual holding cost\n"
        "hinge,4800,35,2.4,374.17,449,449\n",
        [374.17],
        "unused-columns",
    ),
    "header on two rows": (
        "Item,Annual,Ordering,Holding\n,demand,cost,cost\nhinge,4800,35,2.4\n",
        [374.17],
        None,
    ),
    "letters d s h": ("Item,D,S,H\nhinge,4800,35,2.4\n", [374.17], None),
    "maths letter header": (
        "Item,𝐷ᵢ (units/year),Order cost,Holding cost\nhinge,4800,35,2.4\n",
        [374.17],
        None,
    ),
    "item no and item id": (
        "Item No.,Item ID,Demand,Order cost,Holding cost\n1,hinge,4800,35,2.4\n",
        [374.17],
        None,
    ),
    "dash for not made": (
        "Item,Annual demand,Ordering cost,Holding cost,Production rate\n"
        "hinge,4800,35,2.4,-\n"
        "lid,9000,120,3,22500\n",
        [374.17, 1095.45],
        None,
    ),
    "lead time": (
        "Item,Annual demand,Ordering cost,Holding cost,Lead time (days)\nhinge,4800,35,2.4,10\n",
        [374.17],
        None,
    ),
    "current lot": (
        "Item,Annual demand,Ordering cost,Holding cost,Current order quantity\n"
        "hinge,4800,35,2.4,1200\n",
        [374.17],
        None,
    ),
}
REFUSED = {
    "moq reels": (
        "Item,Annual demand,Ordering cost,Holding cost,MOQ (reels)\nfan,1200,20,3,2\n",
        "maybe-measures in column E",
    ),
    "periods as products": (
        "t,d(t),K(t),h(t)\n1,30,120,2\n2,80,120,2\n3,10,120,2\n4,60,120,2\n5,5,120,2\n6,90,120,2\n",
        "by-period in column A",
    ),
    "maximum quantity": (
        "Item,Annual demand,Ordering cost,Holding cost,Maximum quantity\nrivet,1200,20,3,100\n",
        "maybe-input in column E",
    ),
    "echelon": (
        "Product,Stage,Annual demand,Ordering cost,Echelon holding cost\n"
        "fan,depot,1200,200,1\n"
        "fan,shop,1200,20,3\n",
        "near-miss-echelon in column E",
    ),
    "results table": (
        "D,Q,Hold. cost,Order. cost,Total cost\n"
        "2,1500,6000,240,6240\n"
        "5,600,2400,600,3000\n"
        "10,300,1200,1200,2400\n"
        "15,200,800,1800,2600\n",
        "results",
    ),
    "total order cost": (
        "item_id,annual_demand,holding_cost_per_unit,EOQ,annual_ordering_cost\n"
        "jam,1000,0.8,200,80\n"
        "tea,2250,0.8,300,120\n",
        "not-per-order in column E",
    ),
    "prices as months": (
        "SKU_ID,Unit_Price_USD,Avg_Weekly_Units_Sold,Lead_Time_Days\n"
        "kiln,1410.5,12,20\n"
        "lathe,2275.3,7,30\n"
        "press,1688.9,20,14\n"
        "saw,1932.4,9,21\n"
        "drill,1250.1,31,10\n"
        "mill,2040.7,4,45\n",
        "missing-input in row 1",
    ),
    "mrp blocks": (
        "frame,,,,\n"
        "Period,1,2,3,4\n"
        "Demand,40,0,70,20\n"
        "Production,40,0,90,0\n"
        ",,,,\n"
        "wheel,,,,\n"
        "Period,1,2,3,4\n"
        "Demand,80,0,140,40\n"
        "Production,220,0,0,40\n",
        "by-period in row 2",
    ),
    "unlisted label": (
        "Inputs,,,Results,\n"
        "Annual Demand,6400,,Annual Ordering Cost,800\n"
        "Unit Cost,25,,Annual Holding Cost,800\n"
        ",,,,\n"
        "Purchasing,,,,\n"
        "Paperwork each time,50,,,\n"
        ",,,,\n"
        "Stock,,,,\n"
        "Carrying cost per unit per year,4,,,\n"
        "EOQ,400,,,\n",
        "missing-input",
    ),
    "weekly demand no costs": (
        "Item,Unit cost,Weekly demand\nvalve,40,70\ngasket,5,210\n",
        "missing-input",
    ),
    "spanish months": (
        "Código,Ene,Feb,Mar,Abr,May,Jun,Jul,Ago,Sep,Oct,Nov,Dic,Demanda anual,Costo unitario\n"
        "T-1,50,40,60,50,45,55,50,50,40,60,50,50,,30\n"
        "T-2,20,25,15,20,20,20,25,15,20,20,20,20,,48\n",
        "missing-input",
    ),
    "demand in cases": (
        "Item,Annual demand (cases),Ordering cost,Holding cost per unit,Units per case\n"
        "hinge,400,35,2.4,12\n",
        "measures",
    ),
    "price breaks": (
        "Item,From qty,Unit cost,Annual demand,Ordering cost,Holding cost\n"
        "hinge,0,12,4800,35,2.4\n"
        "hinge,1000,11.5,4800,35,2.3\n",
        "price-breaks",
    ),
    "demand by month rows": (
        "Item,Month,Demand,Ordering cost,Holding cost\n"
        "hinge,Jan,200,35,0.2\n"
        "hinge,Feb,600,35,0.2\n",
        "by-period",
    ),
    "results table as input": (
        "D,Q,Hold. cost,Order. cost\n4,1200,1440,140\n12,400,480,420\n",
        "missing-input",
    ),
    "letter codes read as headers": (
        "No.,Item ID,Yearly units,Value each\n1,C,300,4\n2,D,1200,9\n3,H,45,20\n4,P,800,2\n",
        "missing-input in row 1",
    ),
    "empty order cost": (
        "Item,Annual demand,Ordering cost,Holding cost\nhinge,4800,,2.4\n",
        "empty-cell in row 2, column C ('Ordering cost')",
    ),
}


@pytest.mark.parametrize("name", PLANNED)
def test_a_sheet_is_planned(text_file, name):
    text, expected, code = PLANNED[name]
    assert lots(text_file(text)) == pytest.approx(expected, abs=0.005)
    assert code is None or code in said(text_file(text))


@pytest.mark.parametrize("name", REFUSED)
def test_a_sheet_is_refused(text_file, name):
    text, finding = REFUSED[name]
    assert is_found(refusals(text_file(text)), finding)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("spanish months", {"settings": {"holding_rate": "20%", "order_cost": 50}}, [100, 50]),
        ("total order cost", {"settings": {"order_cost": 16}}, [200, 300]),
        ("unlisted label", {"columns": {"Paperwork each time": "order_cost"}}, [400]),
        (
            "weekly demand no costs",
            {"settings": {"holding_rate": "20% per year", "order_cost": 60}},
            [233.99, 1146.30],
        ),
    ],
)
def test_a_refused_sheet_is_planned_with_flags(text_file, name, options, expected):
    assert lots(text_file(REFUSED[name][0]), **options) == pytest.approx(expected, abs=0.005)


def test_mapped_headers_keep_their_periods(text_file):
    text, expected, _ = PLANNED["portuguese periods"]
    columns = {"Consumo_mensal": "demand", "Taxa_anual": "holding_rate", "Custo_pedido": "S"}
    assert lots(text_file(text), columns=columns) == pytest.approx(expected, abs=0.005)


def test_a_flag_states_a_unit(text_file):
    path = text_file("Sold,S,H per kg per year\n0.4,35,2.4")
    assert lots(path, columns={"Sold": "demand in t per month"}) == pytest.approx(
        [0.37417], abs=1e-5
    )


def test_an_echelon_cost_is_not_read_as_a_local_one_even_when_mapped(text_file):
    columns = {"Echelon holding cost": "holding_cost"}
    assert is_found(refusals(text_file(REFUSED["echelon"][0]), columns=columns), "maybe-echelon")


def test_a_refusal_names_the_labels_that_were_not_used(text_file):
    (finding,) = refusals(text_file(REFUSED["unlisted label"][0]))
    assert "'Paperwork each time'" in finding.message


def test_a_label_is_known_by_its_ideas(text_file):
    text = REFUSED["unlisted label"][0].replace("Paperwork each time", "Supplier Cost per Order")
    assert lots(text_file(text)) == pytest.approx([400])


def test_a_price_for_many_units_is_not_taken_for_one(text_file):
    text = "Jahresbedarf,Preis,Preiseinheit,Bestellkosten,Lagerkostensatz\n4800,1200,100,35,0.2"
    assert is_found(refusals(text_file(text)), "maybe-scaled")


@pytest.mark.parametrize("days", [240, 365])
def test_the_days_worked_settle_a_daily_demand(text_file, days):
    path = text_file(
        f"Daily demand,S,H per year,Working days per year\n{4800 / days},35,2.4,{days}"
    )
    assert "calendar" not in said(path)
    assert (
        lots(path)
        == lots(path, settings={"working_days": days})
        == pytest.approx([374.17], abs=0.005)
    )
    assert days == 365 or "unused-columns" not in said(path)


def test_the_only_column_of_text_names_the_products(text_file):
    assert list(table(text_file(PLANNED["names dropped"][0])).chains.names) == [
        "oak board",
        "pine board",
    ]
    assert "unnamed-records" in said(text_file("D,S,H\n1,1,1\n2,1,1"))
    assert "unnamed-records" in said(text_file("Seen,D,S,H\n2025-03-04,1,1,1\n2025-04-04,2,1,1"))


def test_the_sheets_own_lot_is_kept_as_a_check(text_file):
    assert table(text_file(PLANNED["two holding costs"][0])).advice_inputs == {"stated_lot": [360]}


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("Annual demand,Order cost,Annual holding cost\n1,1,1", []),
        ("demand,order_cost,holding_cost\n1,1,1", []),
        ("Annual demand,Order cost,Holding cost\n1,1,1", ["period"]),
        ("Demand,Order cost,Holding cost\n1,1,1", ["one-period"]),
        ("Annual sales,Order cost,H per year\n1,1,1", ["sales"]),
        ("Annual demand,Order cost,H per year,Cost of a late unit\n1,1,1,1", ["no-effect"]),
        ("Annual demand,Order cost,H per kg per year\n1,1,1", ["measure"]),
    ],
)
def test_a_guess_is_an_assumption_and_nothing_else_is(text_file, text, codes):
    assert [f.code for f in table(text_file(text)).findings if f.kind == "assumption"] == codes


def test_everything_that_is_left_out_is_named(workbook):
    items = f"Stock plan\nPallet bays,40\n\n{HEAD},Colour,,Bin\na,1,1,1,red,5,9\nb,1,1,1,red,5,9\n"
    items += "Total,2,2,2\n\nAsk Stores first"
    notes = " ".join(table(workbook(items=typed(items), old=[["x", 1]])).findings.notes)
    for name in (
        "'Stock plan'",
        "'Pallet bays'",
        "'Colour'",
        "row 7",
        "'Ask Stores first'",
        "'old'",
    ):
        assert name in notes
    assert "'Bin'" in notes or "in F5" in notes


@pytest.mark.parametrize(
    ("cell", "form"), [("B2", r"_-* #,##0.00\ _€_-"), ("D2", "#,##0.00_%_)"), ("D2", "0.0*%")]
)
def test_padding_in_a_number_format_is_no_sign(workbook, cell, form):
    path = workbook(data=typed(f"{HEAD},Unit cost\nfan,1200,50,2,10"), formats={cell: form})
    assert lots(path) == pytest.approx([244.95], abs=0.005)


def test_demand_in_a_money_format_may_be_read_as_units(workbook):
    rows = typed("Annual demand,9000\nUnit cost,40\nHolding rate,0.25\nOrder cost,50")
    path = workbook(data=rows, formats={"B1": '"$"#,##0'})
    assert is_found(refusals(path), "maybe-money")
    assert lots(path, columns={"Annual demand": "demand in units"}) == pytest.approx([300])


@pytest.mark.parametrize(
    "text",
    [
        "Annual demand,7200,input,,Lot,Cost\nOrder cost,90,input,,200,4240\n"
        "Unit cost,40,input,,300,3660\nHolding cost,10,input",
        "Annual demand,7200,,,7000,7100\nOrder cost,90,,,3300,3400\n"
        "h = holding cost per unit,10,,,3500,3600\n"
        "Yearly holding cost (at the best lot),1800,,,3700,3800",
    ],
)
def test_a_grid_beside_the_inputs_makes_no_product(workbook, text):
    assert lots(workbook(data=typed(text))) == pytest.approx([360])
