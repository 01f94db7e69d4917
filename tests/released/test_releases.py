"""What each version released still works, and gives the results that it gave.

A version's folder has its example files, its notebooks (without outputs), and `record.json`, which
that version wrote. Never change them.
"""

import inspect
import json
import re
import shutil
from importlib import import_module
from pathlib import Path

import openpyxl
import papermill
import pytest

from tests.book.pages import CHAPTERS, PAGES, ROOT

FOLDERS = {version: Path(__file__).with_name(version) for version in ("1.0", "1.1", "1.2")}
RECORDS = {
    version: json.loads((folder / "record.json").read_text(encoding="utf-8"))
    for version, folder in FOLDERS.items()
}
NOTEBOOKS = [(v, path.name) for v in FOLDERS for path in sorted(FOLDERS[v].glob("*.ipynb"))]
NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")

# Released figures that were wrong, each with the right one.
CORRECTED = {
    # The kettle's warehouse must also allow for the 1, 1 and 2 days in transit to its shops.
    "274.7178387555735": 274.7178387555735 + 40000 / 365 * (0.6 * 1 + 0.3 * 1 + 0.1 * 2),
}


def released(kind):
    return [(version, entry) for version, record in RECORDS.items() for entry in record[kind]]


@pytest.fixture
def folder(version, tmp_path, monkeypatch):
    for pattern in ("*.csv", "*.xlsx"):
        for example in FOLDERS[version].glob(pattern):
            shutil.copy(example, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def assert_same(lines, released_lines):
    """The same text, and the same numbers but for float rounding."""
    now, then = ("\n".join(text) for text in (lines, released_lines))
    assert NUMBER.sub("#", now) == NUMBER.sub("#", then)
    found = [float(number) for number in NUMBER.findall(now)]
    expected = [CORRECTED.get(number, float(number)) for number in NUMBER.findall(then)]
    assert found == pytest.approx(expected, rel=1e-7, abs=1e-9)


def without_new_keys(now, then):
    """A JSON object may gain keys, since no program that reads it notices them."""
    if isinstance(then, dict):
        return {key: without_new_keys(now[key], value) for key, value in then.items()}
    if isinstance(then, list):
        return [without_new_keys(*pair) for pair in zip(now, then, strict=True)]
    return now


@pytest.mark.parametrize(("version", "name"), released("names"))
def test_a_public_name_takes_the_same_arguments(version, name):
    home, _, last = f"invsc.{name}".rpartition(".")
    assert last in import_module(home).__all__
    public, then = getattr(import_module(home), last), RECORDS[version]["names"][name]
    fields = getattr(public, "__dataclass_fields__", ())
    assert [a for a in then["attributes"] if not hasattr(public, a) and a not in fields] == []
    if not callable(public):
        assert not then["parameters"]
        return
    parameters = {
        f"{p.kind.name} {p.replace(annotation=p.empty)}": p
        for p in inspect.signature(public).parameters.values()
    }
    assert [text for text in parameters if text in then["parameters"]] == then["parameters"]
    positional = [text for text in then["parameters"] if text.startswith("POSITIONAL")]
    assert list(parameters)[: len(positional)] == positional
    added = [p for text, p in parameters.items() if text not in then["parameters"]]
    assert [p.name for p in added if p.default is p.empty] == []


@pytest.mark.parametrize(("version", "command"), released("commands"))
def test_a_command_prints_the_same(version, command, run, folder):
    status, out, _ = run(*command.split())
    assert status == 0
    now, then = out.splitlines(), RECORDS[version]["commands"][command]
    if "--format json" in command:
        document = json.loads("\n".join(then))
        now = [json.dumps(without_new_keys(json.loads(out), document))]
        then = [json.dumps(document)]
    assert_same(now, then)


@pytest.mark.parametrize(("version", "command"), released("workbooks"))
def test_a_workbook_has_the_same_sheets(version, command, run, folder):
    assert run(*command.split(), "--output", "plan.xlsx").status == 0
    book, then = openpyxl.load_workbook("plan.xlsx"), RECORDS[version]["workbooks"][command]
    assert book.sheetnames[: len(then)] == list(then)
    for title, rows in then.items():
        assert_same([repr(row) for row in book[title].values][: len(rows)], rows)


@pytest.mark.slow
@pytest.mark.compat
@pytest.mark.parametrize("today", [False, True], ids=["as released", "today"])
@pytest.mark.parametrize(("version", "name"), released("notebooks"))
def test_stored_parameters_give_the_same_results(version, name, today, folder):
    parameters, results = RECORDS[version]["notebooks"][name].values()
    home = CHAPTERS if today else FOLDERS[version]
    papermill.execute_notebook(home / f"{name}.ipynb", None, parameters, progress_bar=False)
    assert_same(Path(parameters["output"]).read_text(encoding="utf-8").splitlines(), results)


@pytest.mark.slow
@pytest.mark.compat
@pytest.mark.parametrize(("version", "name"), NOTEBOOKS)
def test_a_released_notebook_runs_as_downloaded(version, name, folder):
    notebook = papermill.execute_notebook(FOLDERS[version] / name, None, progress_bar=False)
    kinds = {output.output_type for cell in notebook.cells for output in cell.get("outputs", ())}
    assert kinds <= {"display_data", "execute_result"}
    assert kinds


@pytest.mark.parametrize("version", RECORDS)
def test_pages_keep_their_addresses(version):
    assert {f"chapters/{page}" for page in RECORDS[version]["pages"]} <= set(PAGES)


@pytest.mark.parametrize("version", RECORDS)
def test_make_keeps_its_targets(version):
    targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(encoding="utf-8"), re.M)
    assert set(RECORDS[version]["make"]) <= set(targets)
