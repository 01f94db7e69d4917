"""Every build runs every chapter, several at once, and fails with any of them."""

import os
import shutil
import subprocess

import nbformat
import pytest
from _site.running import _cores
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tests.book.pages import ROOT
from tests.book.refresh import METADATA

CONTENTS = "format: jb-book\nroot: chapters/first\nchapters: [{file: chapters/second}]\n"
# Ends only if the other chapter runs meanwhile.
MEETING = """\
import pathlib, time
pathlib.Path("{own}").touch()
deadline = time.monotonic() + 120
while not pathlib.Path("{other}").exists():
    assert time.monotonic() < deadline
    time.sleep(0.1)"""


def write_book(folder, first, second="pass"):
    """The book's own settings, and two chapters whose stored outputs are out of date."""
    shutil.copy(ROOT / "_config.yml", folder)
    tools = shutil.ignore_patterns("node_modules")
    shutil.copytree(ROOT / "chapters/_site", folder / "chapters/_site", ignore=tools)
    (folder / "pyproject.toml").write_text('[project]\nname = "invsc"\nversion = "0"\n')
    (folder / "invsc").mkdir()
    (folder / "invsc/__init__.py").touch()
    (folder / "_toc.yml").write_text(CONTENTS)
    for name, code in (("first", first), ("second", second)):
        stale = new_output("stream", name="stdout", text="stored output")
        cells = [new_markdown_cell(f"# {name}"), new_code_cell(code, outputs=[stale])]
        notebook = new_notebook(cells=cells, metadata=METADATA)
        nbformat.write(notebook, folder / f"chapters/{name}.ipynb")


def build(folder):
    """As on a machine without make, so with no flag that asks for a fresh build."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    command = ["jupyter-book", "build", folder]
    return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")


def test_a_change_to_what_a_chapter_imports_changes_its_page(tmp_path):
    write_book(tmp_path, "import package; print('answer', package.ANSWER)")
    for answer in (41, 42):
        (tmp_path / "chapters/package.py").write_text(f"ANSWER = {answer}")
        assert build(tmp_path).returncode == 0
        page = (tmp_path / "_build/html/chapters/first.html").read_text(encoding="utf-8")
        assert f"answer {answer}" in page
        assert "stored output" not in page


@pytest.mark.parametrize(
    ("code", "cause"), [("1 / 0", "ZeroDivisionError"), ("import os; os._exit(1)", "Kernel died")]
)
def test_a_crash_fails_the_build_and_names_the_chapter(tmp_path, code, cause):
    write_book(tmp_path, "pass", code)
    done = build(tmp_path)
    assert done.returncode != 0
    assert "second.ipynb" in done.stderr
    assert cause in done.stderr


@pytest.mark.skipif(_cores() < 2, reason="one core runs one chapter at a time")
def test_chapters_run_at_the_same_time(tmp_path):
    write_book(tmp_path, MEETING.format(own=1, other=2), MEETING.format(own=2, other=1))
    assert build(tmp_path).returncode == 0
