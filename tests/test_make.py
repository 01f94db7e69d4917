"""`make` notices a folder that has moved, keeps the last good site, and leaves no check out."""

import os
import shlex
import shutil
import subprocess
import sys
import venv

import pytest
import yaml

from tests.book.pages import ROOT

pytestmark = pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="runs make")

MAKES_THE_ENVIRONMENT = "-m venv --clear .venv"
INSTALLS_THE_PACKAGE = "-e ."
WRITES_A_SITE = "mkdir -p _build/html && echo {} > _build/html/{}.html"


def make(folder, *arguments, **variables):
    """Run make as from a terminal, and not as a part of the make that runs these tests."""
    own = {"PATH": os.environ["PATH"], **variables}
    command = ["make", *arguments]
    return subprocess.run(command, cwd=folder, env=own, capture_output=True, encoding="utf-8")


def installed(folder):
    """A project in which make has done its installing, but for what pip would fetch."""
    folder.mkdir()
    for name in ("Makefile", "pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / name, folder)
    venv.create(folder / ".venv", symlinks=True)
    (packages,) = folder.glob(".venv/lib/*/site-packages")
    (packages / "pip.py").touch()
    (packages / "invsc.pth").write_text(str(folder), encoding="utf-8")
    assert make(folder, ".venv/.ready", LC_ALL="C").returncode == 0
    return folder


@pytest.fixture
def project(tmp_path):
    return installed(tmp_path / "my book")


def plan(folder, *arguments, **variables):
    return make(folder, "--dry-run", "book", *arguments, **variables).stdout


def test_nothing_is_installed_twice(project, tmp_path):
    (tmp_path / "link").symlink_to(project)
    for folder in (project, tmp_path / "link"):
        assert "jupyter-book" in plan(folder)
        assert INSTALLS_THE_PACKAGE not in plan(folder)


@pytest.mark.parametrize("how", [["mv"], ["cp", "-a"]], ids=["moved", "copied"])
def test_a_folder_in_a_new_place_gets_a_new_environment(project, tmp_path, how):
    subprocess.run([*how, project, tmp_path / "new"], check=True)
    assert MAKES_THE_ENVIRONMENT in plan(tmp_path / "new")
    assert INSTALLS_THE_PACKAGE in plan(tmp_path / "new")


def test_a_shared_environment_is_kept_and_gets_this_folders_package(project, tmp_path):
    other = tmp_path / "other"
    shutil.copytree(project, other, ignore=shutil.ignore_patterns(".venv"))
    (other / ".venv").symlink_to(project / ".venv")
    assert MAKES_THE_ENVIRONMENT not in plan(other)
    assert INSTALLS_THE_PACKAGE in plan(other)


def test_python_starts_under_an_accent_in_an_ascii_locale(tmp_path):
    project = installed(tmp_path / "thèse")
    assert make(project, "book", "BUILD=.venv/bin/python -c pass", LC_ALL="C").returncode == 0
    same_python = f"PYTHON={shlex.quote(sys.executable)}"
    assert INSTALLS_THE_PACKAGE not in plan(project, same_python, LC_ALL="C")


def pages(project):
    return {page.name: page.read_text().strip() for page in project.glob("_build/*/*.html")}


@pytest.mark.parametrize("ending", ["false", "kill -INT $$$$"], ids=["fails", "is interrupted"])
def test_the_last_good_site_stays_if_a_build(project, ending):
    broken = f"BUILD={WRITES_A_SITE.format('half', 'broken')} && {ending}"
    assert make(project, "book", broken).returncode != 0
    assert pages(project) == {}
    assert make(project, "book", f"BUILD={WRITES_A_SITE.format('good', 'index')}").returncode == 0
    assert make(project, "book", broken).returncode != 0
    assert pages(project) == {"index.html": "good"}
    assert (project / "_build/html/index.html").exists()


def test_a_good_build_replaces_the_whole_site(project):
    for name in ("old", "new"):
        assert make(project, "book", f"BUILD={WRITES_A_SITE.format(name, name)}").returncode == 0
    assert pages(project) == {"new.html": "new"}


def commands(target):
    """The words of each command that a target runs, without the path of its program."""
    lines = make(ROOT, "--dry-run", "--old-file=.venv/.ready", target).stdout.splitlines()
    return [shlex.split(line.removeprefix(".venv/bin/")) for line in lines]


def collected(*arguments):
    command = [sys.executable, "-m", "pytest", *arguments, "--collect-only", "--verbosity=-1"]
    lines = subprocess.check_output(command, cwd=ROOT, encoding="utf-8").splitlines()
    return {line for line in lines if "::" in line}


@pytest.mark.slow
@pytest.mark.compat
def test_the_two_test_targets_together_run_every_test_once():
    first, second = (collected(*commands(target)[-1][1:]) for target in ("test", "compat-test"))
    assert first | second == collected("--nbval", "--doctest-modules", "invsc", "tests", "chapters")
    assert first.isdisjoint(second)
    # No chapter's nbval, and no test of the package's own folders, may leave `make test`.
    others = ("tests/released/", "tests/benchmarks/", "tests/test_wheel.py", "tests/test_make.py")
    assert [test for test in second if not test.startswith(others)] == []


def test_the_two_test_targets_together_run_every_linter():
    linters = [" ".join(words[:3]) for words in [*commands("test"), *commands("compat-test")]]
    wanted = {"ruff check .", "ruff format --check", "mypy", "mypy --platform win32"}
    assert wanted <= set(linters)


def test_ci_and_the_deployment_require_both_test_targets():
    jobs = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_text("utf-8"))["jobs"]
    steps = [step.get("run", "") for step in jobs[jobs["deploy"]["needs"]]["steps"]]
    for lines in (steps, (ROOT / ".ci/run").read_text("utf-8").splitlines()):
        targets = {word for line in lines if line.startswith("make ") for word in line.split()}
        assert {"test", "compat-test"} <= targets
