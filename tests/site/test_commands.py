"""A chapter's commands run in a folder that holds only what its page tells you to save."""

import re
import shlex
import shutil
import subprocess

import nbformat
import pytest

from tests.book.pages import NOTEBOOKS, ROOT

_SAVED = re.compile(r"Save this as `([^`]+)`:\s+```\w+\n(.*?)```", re.S)
_LINKED_EXAMPLE = re.compile(r"\]\(\.\./(data/examples/[^)]+)\)")


def prose(path):
    cells = nbformat.read(path, as_version=4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


COMMANDS = [
    pytest.param(path, command, id=command)
    for path in NOTEBOOKS
    for command in re.findall(r"^(?:papermill|invsc) .*", prose(path), re.M)
]


def test_both_tables_have_commands():
    assert {"table3", "table4"} <= {command.values[0].stem for command in COMMANDS}


@pytest.mark.parametrize(("path", "command"), COMMANDS)
def test_command_runs_beside_a_downloaded_notebook(path, command, tmp_path):
    shutil.copy(path, tmp_path)
    for name, text in _SAVED.findall(prose(path)):
        (tmp_path / name).write_text(text, encoding="utf-8")
    for name in _LINKED_EXAMPLE.findall(prose(path)):
        shutil.copy(ROOT / name, tmp_path)
    words = shlex.split(command, comments=True)
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    named = [word for word in words if re.search(r"\.[a-z]+$", word)]
    assert [name for name in named if not (tmp_path / name).is_file()] == []
