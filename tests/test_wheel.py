"""A wheel works away from the checkout, with only the libraries that it asks for."""

import os
import subprocess
import sys
from importlib import metadata

import nbformat
import pytest
from _site.provenance import PACKAGES
from nbclient import NotebookClient
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.book.pages import NOTEBOOKS, ROOT

pytestmark = [pytest.mark.slow, pytest.mark.compat]

# Python runs this as it starts. None in sys.modules makes an import fail.
ISOLATE = """
import os, sys
sys.path[:] = [path for path in sys.path if os.path.realpath(path) != {root!r}]
sys.modules.update(dict.fromkeys({hidden!r}))
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The folder in which the wheel is installed."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--target"]
    subprocess.run([*pip, folder / "site", *folder.glob("*.whl")], check=True, capture_output=True)
    return folder / "site"


def installed_by(wanted, site):
    """The distributions that `pip install wanted` would bring."""
    seen, waiting = set(), [Requirement(wanted)]
    while waiting:
        requirement = waiting.pop()
        name = canonicalize_name(requirement.name)
        found = next(metadata.distributions(name=name, path=[str(site), *sys.path]))
        for extra in {"", *requirement.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                needs = map(Requirement, found.requires or ())
                waiting += [n for n in needs if not n.marker or n.marker.evaluate({"extra": extra})]
    return {name for name, _ in seen}


@pytest.fixture
def install(site, tmp_path, monkeypatch):
    """Makes each new Python see what one `pip install` gives, from an empty folder."""

    def only(wanted):
        brought = installed_by(wanted, site)
        hidden = [
            module
            for module, owners in metadata.packages_distributions().items()
            if brought.isdisjoint(map(canonicalize_name, owners))
        ]
        script = ISOLATE.format(root=str(ROOT), hidden=hidden)
        (tmp_path / "sitecustomize.py").write_text(script, encoding="utf-8")
        monkeypatch.setenv("PYTHONPATH", f"{tmp_path}{os.pathsep}{site}")
        (tmp_path / "empty").mkdir()
        monkeypatch.chdir(tmp_path / "empty")

    return only


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, encoding="utf-8")


def test_the_checkout_and_other_libraries_are_out_of_reach(install, site):
    install("invsc[book]")
    assert python("-c", "import invsc, sympy; print(invsc.__file__)").stdout.startswith(str(site))
    for module in ("benchmarks", "pyscipopt"):
        assert "ModuleNotFoundError" in python("-c", f"import {module}").stderr


def test_the_command_needs_no_extra(install, site):
    install("invsc")
    (script,) = site.glob("*/invsc.exe" if os.name == "nt" else "bin/invsc")
    done = python("-X", "importtime", script, "solve")
    assert "283,468.95" in done.stdout
    assert " pandas\n" not in done.stderr
    example = site / "invsc/bundled/data/examples/long.csv"
    assert "proven optimal" in python(script, "plan", example, "--timetable").stdout


def test_a_report_needs_only_its_extra(install, site, tmp_path):
    install("invsc[report]")
    example = site / "invsc/bundled/data/examples/long.csv"
    done = python("-m", "invsc", "report", example, "--output", tmp_path / "report.html")
    assert done.returncode == 0, done.stderr
    assert "workshop" in (tmp_path / "report.html").read_text("utf-8")


def test_the_book_extra_brings_what_the_build_needs(site):
    assert {*PACKAGES, "hatchling"} <= installed_by("invsc[book]", site)


def prose(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    return [output.get("data", {}).get("text/markdown") for output in outputs]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_downloaded_chapter_runs_alone_and_says_the_same(path, install):
    install("invsc[book]")
    notebook = nbformat.read(path, as_version=4)
    stored = prose(notebook)
    NotebookClient(notebook, timeout=600, coalesce_streams=True).execute()
    assert prose(notebook) == stored
