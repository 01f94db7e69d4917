"""Imports run one way, model <- solvers <- edges, and only the edges touch files."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import invsc

PACKAGE = Path(invsc.__file__).parent
MAY_IMPORT = {
    "model": ("numpy", "invsc.model"),
    "solvers": ("numpy", "invsc.model", "invsc.solvers"),
}
FILE_MODULES = {"csv", "glob", "importlib", "io", "os", "pathlib", "pickle", "shutil", "tempfile"}
FILE_CALLS = {"open", "print", "load", "loadtxt", "genfromtxt", "fromfile", "save", "savetxt"}


def breaches(source, layer):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names = [f"{'.' * node.level}{node.module}.{alias.name}" for alias in node.names]
        else:
            names = []
        for name in names:
            standard = name.partition(".")[0] in sys.stdlib_module_names - FILE_MODULES
            if not (standard or name.startswith(MAY_IMPORT[layer])):
                yield name
        if isinstance(node, ast.Call):
            yield from {ast.unparse(node.func).rpartition(".")[2]} & FILE_CALLS


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_layer_keeps_to_itself_and_those_below(layer):
    files = sorted((PACKAGE / layer).rglob("*.py"))
    assert files
    found = [(f.name, name) for f in files for name in breaches(f.read_text("utf-8"), layer)]
    assert found == []


@pytest.mark.parametrize(
    ("layer", "source"),
    [
        ("model", "from invsc.solvers import solve"),
        ("model", "from ..solvers import solve"),
        ("solvers", "from invsc import edges"),
        ("solvers", "def late():\n    import pandas"),
        ("solvers", "from pathlib import Path"),
        ("solvers", "open('table2.csv')"),
    ],
)
def test_a_breach_is_found(layer, source):
    assert list(breaches(source, layer))


def test_importing_the_package_loads_only_numpy():
    script = (
        "import sys, numpy.random; before = set(sys.modules); import invsc; "
        "print(*{name.partition('.')[0] for name in set(sys.modules) - before})"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert set(loaded) - sys.stdlib_module_names - {"numpy"} == {"invsc"}
