"""The page "Try it" gives the plans of `invsc`, and can be shared, saved and used by keyboard."""

import json
from itertools import pairwise
from urllib.parse import unquote, urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

import invsc
from invsc.audit import table2, table2_chain
from invsc.model import as_run, total_cost
from tests.site.reader import PHONE

ITEM = {"demand": 2400, "holding_cost": 1.5, "shortage_cost": 12}
OPENING = {
    "chain": table2(),
    "bought": ITEM | {"shipment_cost": 45},
    "made": ITEM | {"production_rate": 6000, "setup_cost": 320},
}

# Types into the form, and returns whether the search is still running once the page is free.
TYPE = """(values) => {
  const form = document.getElementById("try-it-form");
  for (const [name, value] of Object.entries(values)) form.elements[name].value = value ?? "";
  form.dispatchEvent(new Event("input"));
  return document.getElementById("try-it-summary").ariaBusy === "true";
}"""
CURVES = """() => {
  const form = document.getElementById("try-it-form");
  const fields = JSON.parse(form.dataset.cases)[form.elements.case.value];
  const { chain } = chainFrom(fields, (name) => form.elements[name].value);
  const plan = JSON.parse(document.getElementById("try-it-physical").dataset.plan);
  plan.counts = plan.counts.map((k) => k ?? Infinity);
  return timeline(chain, plan).map((lane) => lane.curves);
}"""
ENTRIES = """() => Object.fromEntries([...document.querySelectorAll("#try-it-summary td")].map(
  (entry) => [entry.id, JSON.parse(entry.dataset.plan)]))"""
CRAMPED_LABELS = """() => [...document.querySelectorAll("#try-it-form text")].filter((text) => {
  const [box, frame] = [text.getBBox(), text.closest("svg").viewBox.baseVal];
  const before = text.previousElementSibling?.previousElementSibling;
  const left = before?.getAttribute("y") === text.getAttribute("y") && before.getBBox();
  return box.x < -1 || box.x + box.width > frame.width + 1 || box.x < left.x + left.width;
}).map((text) => text.textContent)"""


@pytest.fixture
def page(reader):
    page = reader.open("chapters/try-it")
    settle(page)
    yield page
    assert reader.mishaps == []


def settle(page):
    page.wait_for_selector("#try-it-summary[aria-busy=false]", timeout=60_000)


def enter(page, values):
    if page.evaluate(TYPE, values):
        settle(page)


def shown(page, kind):
    settle(page)
    return json.loads(page.get_attribute(f"#try-it-{kind}", "data-plan"))


def chain_of(case, values):
    if case == "chain":
        return table2_chain(**values)
    fields = {name: value for name, value in values.items() if name != "demand"}
    return invsc.Chain(values["demand"], [invsc.Stage("item", **fields)])


def drawn_values(case, rng):
    """Inputs up to ten times off the opening ones, some without shortages or loads."""
    values = {name: value * 10 ** rng.uniform(-1, 1) for name, value in OPENING[case].items()}
    demand = values.get("D") or values["demand"]
    for name in values:
        if name.startswith(("P_", "production")):
            values[name] = demand * (1 + 10 ** rng.uniform(-1.3, 0.7))
        elif name.startswith(("pi_", "shortage")) and rng.random() < 0.2:
            values[name] = None
        elif name in ("A_wi", "A_wf", "A_si", "H_r") and rng.random() < 0.1:
            values[name] = 0
    return values


def assert_is(plan, expected):
    assert plan["cost"] == pytest.approx(expected.total_cost, rel=1e-9)
    assert plan["lot"] == pytest.approx(expected.lot_size, rel=1e-9)
    assert plan["counts"] == [stage.shipments for stage in expected.stages]
    assert plan["backorders"] == pytest.approx(expected.stages[-1].backorders, rel=1e-9)
    if expected.model == "physical":
        assert plan["mostOwed"] == pytest.approx(expected.stages[-1].most_owed, rel=1e-9)


def assert_compares(page, chain):
    """The first view has each of three plans of the package, at both costs."""
    plans = {
        "formulas": invsc.solve(chain, method="heuristic"),
        "paper": invsc.solve(chain),
        "corrected": invsc.solve(chain, "textbook"),
    }
    entries = page.evaluate(ENTRIES)
    for row, plan in plans.items():
        counts = [stage.shipments for stage in plan.stages]
        levels = [stage.backorders for stage in plan.stages]
        for cost, model in (("paper", "paper"), ("corrected", "textbook")):
            entry = entries[f"try-it-{row}-by-{cost}"]
            assert entry["counts"] == counts
            assert entry["lot"] == pytest.approx(plan.lot_size, rel=1e-9)
            expected = total_cost(chain, plan.lot_size, counts, levels, model)
            assert entry["cost"] == pytest.approx(expected, rel=1e-9)


def curve_cost(stage, curves):
    """Holding and shortage cost of one lot, by integrating the curves that the page draws."""
    cost = 0
    for curve in curves:
        for (start, a), (end, b) in pairwise(curve):
            for price, x, y in ((stage.holding_cost, a, b), (stage.shortage_cost or 0, -a, -b)):
                low, high = sorted((x, y))
                mean = (x + y) / 2 if low >= 0 else max(high, 0) ** 2 / (2 * (high - low) or 1)
                cost += price * mean * (end - start)
    return cost


def test_it_opens_on_the_main_finding(page):
    assert_compares(page, table2_chain())
    first_row = " ".join(page.locator("#try-it-summary tr").nth(1).inner_text().split())
    assert first_row.endswith("1,322; shipments 5, 5, 6 327,440 15.5% more 441,044 2.7% more")
    assert page.locator("#try-it-costs circle").count() == 4
    expect(page.locator("#try-it-physical")).to_be_hidden()


@pytest.mark.parametrize("address", ["folder"], indirect=True)
@pytest.mark.parametrize(
    "changes",
    [{"A_si": 0, "A_sf": 0}, {"A_r": 1e5, "A_wf": 1e4}, {"P_1": 36_000}, {"pi_i": 0}, {"pi_f": 0}],
    ids=str,
)
def test_the_formulas_give_the_plan_of_the_package_at_their_edges(page, changes):
    enter(page, changes)
    assert_compares(page, table2_chain(**changes))


def test_the_second_view_is_the_physical_model_and_can_be_shared(page):
    page.get_by_role("radio", name="the physical model").check()
    page.wait_for_url("**view=physical*")
    page.goto(page.url)
    expect(page.locator("#try-it-summary table")).to_be_hidden()
    assert_is(shown(page, "physical"), invsc.solve(table2_chain(), "physical"))
    assert "most owed 199" in page.inner_text("#try-it-physical")
    assert_is(shown(page, "paper"), invsc.solve(table2_chain()))
    assert "283,469" in page.inner_text("#try-it-paper")
    assert page.locator("#try-it-form input[type=text]:visible").count() == 14
    assert page.locator("#try-it-form input[type=range]:visible").count() == 14
    assert page.locator("#try-it-form svg").count() == 2
    assert page.locator(".tag_still").count() > page.locator(".tag_still:visible").count() == 0


@pytest.mark.parametrize("address", ["folder"], indirect=True)
@pytest.mark.parametrize(("case", "count"), [("chain", 200), ("bought", 15), ("made", 15)])
def test_it_agrees_with_the_package(page, case, count):
    rng = np.random.default_rng(13)
    for _ in range(count):
        values = drawn_values(case, rng)
        enter(page, values | {"case": case})
        chain = chain_of(case, values)
        best = invsc.solve(chain, "physical")
        assert_is(shown(page, "physical"), best)
        for stage, decided, curves in zip(
            chain.stages, best.stages, page.evaluate(CURVES), strict=True
        ):
            cost = curve_cost(stage, curves) * chain.demand / best.lot_size
            expected = decided.costs.holding + decided.costs.shortage
            assert cost == pytest.approx(expected, rel=1e-7, abs=1e-6)
        if case == "chain":
            paper = invsc.solve(chain)
            assert_is(shown(page, "paper"), paper)
            assert_is(shown(page, "run"), as_run(chain, paper))
            assert_compares(page, chain)


def test_it_shows_no_plan_that_it_cannot_prove(page):
    values = table2() | {"A_wi": 1e-4}
    assert invsc.solve(chain_of("chain", values), "physical").stages[1].shipments > 1024
    enter(page, values)
    for kind in ("paper", "run", "physical"):
        assert shown(page, kind).startswith("No proof within 1,024")
    assert page.inner_text("#try-it-formulas-by-paper small") == ""
    enter(page, {"view": "physical"})
    assert page.locator("#try-it-form svg").count() == 0


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        ("chain", {"P_1": 30000}),
        ("chain", {"H_f": -1}),
        ("chain", {"D": None}),
        ("chain", {"pi_f": "<b>1,5"}),
        ("chain", {"A_si": 1e40}),
        ("chain", {"A_r": 0}),
        ("bought", {"holding_cost": 0}),
        ("bought", {"shortage_cost": 0}),
        ("made", {"production_rate": 2400}),
        ("made", {"setup_cost": 0}),
    ],
)
@pytest.mark.parametrize("address", ["folder"], indirect=True)
def test_bad_input_gets_the_cure_of_the_package(page, case, changes):
    enter(page, changes | {"case": case})
    with pytest.raises(invsc.InputError) as refused:
        invsc.solve(chain_of(case, OPENING[case] | changes), "physical")
    (name,) = changes
    cure = page.inner_text(f"#try-it-{name}-remark").rpartition(". ")[2].removesuffix(".")
    assert cure.startswith(("Give", "Choose"))
    assert cure in str(refused.value)
    assert "marked input" in shown(page, "physical")
    assert page.locator("#try-it-form svg, #try-it-form b").count() == 0


@pytest.mark.parametrize("case", OPENING)
def test_a_case_can_be_shared_and_downloaded(page, case, run, tmp_path):
    enter(page, drawn_values(case, np.random.default_rng(2)) | {"case": case})
    plan = shown(page, "physical")
    page.wait_for_url(f"**/try-it.html?case={case}&*")
    page.goto(page.url)
    assert shown(page, "physical") == plan
    with page.expect_download() as download:
        page.click("#try-it-download")
    download.value.save_as(tmp_path / "case.csv")
    (planned,) = json.loads(run("plan", tmp_path / "case.csv", "--format", "json").out)["plans"]
    assert planned["total_cost"] == pytest.approx(plan["cost"])


@pytest.mark.parametrize("address", ["folder"], indirect=True)
@pytest.mark.parametrize(
    "changes",
    [
        {"H_r": 1e25},
        {"D": 1e-20},
        {"D": 5e8, "P_1": 6e8, "P_2": 7e8, "A_si": 1e6},
        {"D": 1e25, "P_1": 2e25, "P_2": 3e25},
        {"case": "bought", "shortage_cost": 1e-20},
    ],
)
def test_labels_fit_at_any_size_of_number(page, changes):
    for view in ("costs", "physical"):
        enter(page, changes | {"view": view})
        assert page.locator("#try-it-form svg").count()
        assert page.evaluate(CRAMPED_LABELS) == []


@pytest.mark.parametrize("address", ["folder"], indirect=True)
def test_numbers_are_read_as_people_write_them(page):
    written = {
        30_000: [
            "30,000",
            "30 000",
            "30\u202f000",
            "30'000",
            "30k",
            "3E4",
            "３０，０００",
            "30,000.00",
        ],
        1_250.5: ["1,250.5", "1.250,5", "1 250,50", "1250,5", "$1,250.50", "1250,5 €"],
        1_200_000: ["1,200,000", "1.200.000", "12,00,000", "1.2M", "1,2 M"],
        0.225: ["0,225", ".225", "0.225"],
        30: ["30.000", "30,", "+30"],
    }
    for value, texts in written.items():
        for text in texts:
            assert page.evaluate("text => readNumber(text).value", text) == value, text
    junk = ["", ".", "k", "$", "1,2,3", "30 00", "1,000 000", "10³", "20%", "1/2", "0x10", "5m"]
    for text in junk:
        assert page.evaluate("text => Number.isNaN(readNumber(text).value)", text), text


def test_a_number_with_separators_is_used_everywhere(page):
    page.fill("#try-it-D", "30,000")
    assert_is(shown(page, "physical"), invsc.solve(table2_chain(D=30_000), "physical"))
    assert page.inner_text("#try-it-D-remark") == "Read as 30000."
    slider = float(page.input_value("#try-it-D-slider"))
    assert slider == pytest.approx(np.log10(30_000 / table2()["D"]), abs=0.01)
    assert "\r\n30000," in unquote(page.get_attribute("#try-it-download", "href"))
    page.fill("#try-it-D", "30.000")
    assert page.inner_text("#try-it-D-remark") == "Read as 30."
    page.fill("#try-it-D", "30000")
    assert page.inner_text("#try-it-D-remark") == ""


@pytest.mark.parametrize(
    ("name", "key", "stop", "cause"),
    [("D", "End", 42_000, "production rate"), ("P_2", "Home", 36_000, "demand")],
)
def test_a_slider_says_why_it_stops(page, name, key, stop, cause):
    page.press(f"#try-it-{name}-slider", key)
    assert page.input_value(f"#try-it-{name}") == str(stop)
    remark = page.inner_text(f"#try-it-{name}-remark")
    assert f"{stop:,}" in remark
    assert cause in remark
    page.click("#try-it-form [type=reset]")
    expect(page.locator(f"#try-it-{name}-remark")).to_be_empty()


def test_a_long_search_leaves_the_page_free_and_yields_to_new_input(page):
    assert page.evaluate(TYPE, {"A_wi": 1e-4})
    enter(page, {"A_wi": 200})
    page.wait_for_url("**&A_wi=200&*")  # by now the first search would have made itself felt
    assert page.get_attribute("#try-it-summary", "aria-busy") == "false"
    assert_is(shown(page, "physical"), invsc.solve(table2_chain(A_wi=200), "physical"))


def test_junk_in_the_address_is_shown_not_dropped(page):
    page.goto(f"{page.url}?{urlencode({'case': 'none such', 'pi_f': 'lots'})}")
    assert "lots" in page.inner_text("#try-it-pi_f-remark")


def test_it_works_by_keyboard_on_a_phone(page):
    page.set_viewport_size(PHONE)
    page.focus("#try-it-H_f")
    page.keyboard.press("Tab")
    page.keyboard.press("End")
    assert page.input_value("#try-it-H_f") == "7000"
    assert_is(shown(page, "physical"), invsc.solve(table2_chain(H_f=7000), "physical"))
    summary, field = (page.locator(f"#try-it-{part}").bounding_box() for part in ("summary", "H_f"))
    assert 0 <= summary["y"] < summary["y"] + summary["height"] <= field["y"] < PHONE["height"]
    page.focus("#try-it-H_r-slider")
    slider, costs = (page.locator(f"#try-it-{p}").bounding_box() for p in ("H_r-slider", "costs"))
    assert slider["y"] + slider["height"] <= costs["y"] <= PHONE["height"] - costs["height"] + 1

    page.focus("[name=case]:checked")
    page.keyboard.press("ArrowRight")
    assert_is(shown(page, "physical"), invsc.solve(chain_of("bought", OPENING["bought"])))
