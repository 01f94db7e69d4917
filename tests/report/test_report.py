"""The report, from the command line and through papermill."""

import json
import re
from html.parser import HTMLParser

import matplotlib as mpl
import papermill
import pytest

from invsc import report
from invsc.planning import example_file, solving
from invsc.resources import resource

CHAPTER = resource("chapters/your-data.ipynb")
PRODUCT = "<img src=x> [a](b) *c* $d^$ | ```"
STAGE = "<script>1</script>$\\e$"
PLAIN = "Item,Annual demand,Ordering cost,Holding cost\nhinge,4800,35,2.4"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.drawn = [], "", []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data * (self.lasttag != "style")
        if self.lasttag in ("text", "tspan"):
            self.drawn.append(data)


@pytest.fixture
def page(run, tmp_path):
    def make(*arguments):
        status, _, err = run(*arguments, "--charts", "1", "--output", tmp_path / "report.html")
        assert status == 0, err
        return Page(tmp_path / "report.html")

    return make


@pytest.mark.parametrize("command", ["plan", "report"])
def test_a_report_is_one_page_with_names_as_text(page, text_file, command):
    rows = "".join(f"p{n},shop,1,1,1,1\n" for n in range(400))
    head = "product,stage,demand,order cost,holding cost,space\n"
    path = text_file(f"{head}{PRODUCT},{STAGE},1300,8,0.225,1\n{rows}", name="my &amp;.csv")
    made = page(command, path, "--limit", "space=9000")
    for text in (PRODUCT, path.name, "304.05", "shadow price", "300 of 401 products", "read as"):
        assert text in made.text
    assert STAGE in "".join(made.drawn)
    assert not {"script", "a", "img"} & {tag for tag, _ in made.tags}
    assert {bool(found["aria-label"]) for tag, found in made.tags if tag == "svg"} == {True}
    links = {value[0] for _, found in made.tags for key, value in found.items() if "href" in key}
    assert links <= {"#", "d"}  # within the page, or data


def test_a_report_leads_with_the_plan_and_holds_no_control_character(page, text_file):
    head = "product,stage,Annual demand,order cost,holding cost\n"
    rows = "a\x1b[31mb,de\x07pot,600,1000,2\na\x1b[31mb,shop,600,100,3"
    made = page("plan", text_file(head + rows), "--timetable")
    assert made.text.index("1,897.37") < made.text.index("how often") < made.text.index("read as")
    assert r"a\x1b[31mb" in made.text
    assert not re.search("[\x1b\x07\ufffd]", made.text + "".join(map(str, made.tags)))


def test_names_in_any_script_are_drawn_whatever_the_users_settings(page, text_file):
    names = ["倉庫", "متجر"]
    path = text_file(f"stage,demand,order cost,H\n{names[0]},2000,180,1.5\n{names[1]},2000,30,4")
    with mpl.rc_context({"text.usetex": True, "svg.fonttype": "path", "text.color": "none"}):
        drawn = "".join(page("plan", path).drawn)
    assert [name for name in names if name in drawn] == names


def test_a_plain_sheet_gets_days_and_years_and_nothing_idle(page, text_file):
    text = page("plan", text_file(PLAIN), "--timetable").text
    for words in ("a year: 898.00", "every 28.5 days", "Annual demand", "Timetable", "receive"):
        assert words in text
    assert not re.search("costliest|100%|period|shipments", text)


def test_the_papers_model_is_not_passed_off_as_a_schedule(page):
    text = page("report", example_file("long.csv")).text
    assert ("46,103.29" in text, "to run" in text, "invsc plan" in text) == (True, True, True)
    assert "textbook" not in text


def test_a_report_reads_and_solves_once(page, text_file, monkeypatch):
    calls, solve = [], solving.solve_columns
    monkeypatch.setattr(solving, "solve_columns", lambda *given: calls.append(1) or solve(*given))
    assert "898.00" in page("report", text_file(PLAIN)).text
    assert calls == [1]


def test_bad_input_writes_no_report(run, text_file):
    path = text_file("demand,order cost,H\n-1,1,1")
    status, _, err = run("report", path, "--output", path.with_suffix(".html"))
    assert (status, "row 2, column A" in err, list(path.parent.iterdir())) == (2, True, [path])


def test_a_missing_extra_is_named(run, text_file, monkeypatch):
    monkeypatch.setattr(report, "find_spec", lambda name: None)
    path = text_file(PLAIN)
    status, _, err = run("plan", path, "--output", path.with_suffix(".html"))
    assert (status, "[report]" in err) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("given", "cost"),  # as brute force and SCIP find
    [({}, 283468.95), ({"model": "textbook"}, 429619.63), ({"model": "physical"}, 488422.53)],
)
def test_papermill_runs_the_chapter_on_another_file(tmp_path, given, cost):
    files = {"file": str(resource("data/table2.csv")), "output": str(tmp_path / "plan.json")}
    notebook = papermill.execute_notebook(CHAPTER, None, given | files, progress_bar=False)
    saved = json.loads((tmp_path / "plan.json").read_text("utf-8"))
    assert saved["total_cost"] == pytest.approx(cost, abs=0.005)
    assert f"{cost:,.2f}" in str(notebook)


@pytest.mark.slow
def test_a_misspelt_parameter_fails():
    with pytest.raises(papermill.PapermillExecutionError, match="Did you mean 'file'"):
        papermill.execute_notebook(CHAPTER, None, {"fiel": "mine.csv"}, progress_bar=False)
