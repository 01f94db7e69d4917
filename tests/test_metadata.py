"""The files that describe the project agree with each other, and one of them has the version."""

import json
import re
import tomllib

import yaml
from pybtex.database import parse_file, parse_string

import invsc
from tests.book.pages import CHAPTERS, ROOT


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


CITATION = yaml.safe_load(text("CITATION.cff"))


def test_version_is_written_only_in_the_package():
    assert tomllib.loads(text("pyproject.toml"))["project"]["dynamic"] == ["version"]
    assert CITATION.get("version", invsc.__version__) == invsc.__version__
    version = re.compile(rf"(?<![\d.]){re.escape(invsc.__version__)}(?!\.?\d)")
    others = ("README.md", "_config.yml", "environment.yml", "pyproject.toml")
    assert [name for name in others if version.search(text(name))] == []


def test_citation_has_the_title_and_author_of_the_book():
    book = yaml.safe_load(text("_config.yml"))
    assert CITATION["title"] == f"invsc: {book['title']}"
    assert CITATION["authors"] == [{"name": book["author"]}]


def test_citation_and_bibliography_give_the_same_paper():
    (cited,) = CITATION["references"]
    entry = parse_file(CHAPTERS / "references.bib").entries["sabkara2022"]
    names = [f"{author['family-names']}, {author['given-names']}" for author in cited["authors"]]
    assert names == [str(person) for person in entry.persons["author"]]
    for field in ("title", "journal", "year", "url"):
        assert str(cited[field]) == entry.fields[field]


def test_conda_installs_the_pins_of_make():
    *_, from_pip = yaml.safe_load(text("environment.yml"))["dependencies"]
    assert from_pip == {"pip": ["-r requirements.lock", "-e ."]}
    assert all(
        "==" in line and "://" not in line for line in text("requirements.lock").splitlines()
    )


def test_the_pins_replace_the_notebook_of_binder_with_one_that_fits_jupyterlab():
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", text("requirements.lock"), re.M))
    # Each series of Notebook 7 runs only on the series of JupyterLab 4 with the same number.
    assert pins["notebook"].split(".")[1] == pins["jupyterlab"].split(".")[1]


def reproducing_page():
    return "".join(json.loads(text("chapters/reproducing.ipynb"))["cells"][0]["source"])


def test_the_bibtex_entry_is_that_of_the_citation_file():
    entry = re.search(r"```bibtex\n(.*?)```", reproducing_page(), re.S)[1]
    (book,) = parse_string(entry, "bibtex").entries.values()
    assert book.fields["title"] == CITATION["title"]
    assert str(book.persons["author"][0]) == f"{{{CITATION['authors'][0]['name']}}}"
    for disclosure in ("written by language models", "not peer reviewed"):
        assert disclosure in book.fields["note"].lower()
        assert disclosure in CITATION["abstract"]


def test_the_reproducing_page_names_tests_and_commands_that_exist():
    page = reproducing_page()
    tests = re.findall(r"`((?:audit|model|solvers)/[\w/.]+)`", page)
    targets = set(re.findall(r"`make ([a-z-]+)", page))
    assert tests
    assert [name for name in tests if not (ROOT / "tests" / name).exists()] == []
    assert targets - set(re.findall(r"^([a-z-]+):", text("Makefile"), re.M)) == set()


def test_the_workflow_runs_the_commands_given_for_a_machine_without_make():
    steps = yaml.safe_load(text(".github/workflows/book.yml"))["jobs"]["elsewhere"]["steps"]
    commands = [step["run"] for step in steps if "run" in step]
    assert commands
    assert [command for command in commands if f"\n{command}\n" not in reproducing_page()] == []


def test_the_workflow_builds_the_book_on_each_python_and_the_pdf_on_a_fixed_system():
    jobs = yaml.safe_load(text(".github/workflows/book.yml"))["jobs"]
    assert re.fullmatch(r"ubuntu-\d+\.\d+", jobs["build"]["runs-on"])
    assert {"3.12", "3.13"} <= set(jobs["newer"]["strategy"]["matrix"]["python"])
    assert {"book", "test", "compat-test"} <= set(jobs["newer"]["steps"][-1]["run"].split())
