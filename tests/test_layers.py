"""Imports run one way, and the model and solvers need only NumPy."""

import ast
import json
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import invsc
from tests.book.pages import CHAPTERS

PACKAGE = Path(invsc.__file__).parent
# Each part may import itself and the parts on the lines above it.
LAYERS = [
    ["model", "resources", "progress"],
    ["solvers", "parameters"],
    ["read"],
    ["loading"],
    ["write"],
    ["frames", "notebook"],
    ["audit"],
    ["report"],
    ["planning"],
    ["cli", "edges"],
    ["__main__", "__init__"],
]
RANK = {part: rank for rank, layer in enumerate(LAYERS) for part in layer}
NUMPY_ONLY = ("model", "solvers")
FILE_MODULES = {"csv", "glob", "importlib", "io", "os", "pathlib", "pickle", "shutil", "tempfile"}
FILE_CALLS = {"open", "print", "load", "loadtxt", "genfromtxt", "fromfile", "save", "savetxt"}


def imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{'.' * node.level}{node.module}.{alias.name}" for alias in node.names)


def breaches(source, part):
    for name in imported(source):
        library, other, *_ = [*name.split("."), ""]
        if library == "invsc" and other in invsc.__all__:
            allowed = RANK[part] > RANK["frames"]
        elif library == "invsc":
            allowed = other in (part, "__version__") or RANK.get(other, len(LAYERS)) < RANK[part]
        elif part in NUMPY_ONLY:
            allowed = library in sys.stdlib_module_names - FILE_MODULES | {"numpy"}
        else:
            allowed = library not in ("", "benchmarks", "tests")
            allowed &= library != "sympy" or part == "audit"
        if not allowed:
            yield name
    if part in NUMPY_ONLY:
        calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
        yield from {ast.unparse(call.func).rpartition(".")[2] for call in calls} & FILE_CALLS


def test_each_part_imports_only_those_below_it():
    parts = {path: path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")}
    assert {part.removesuffix(".py") for part in parts.values()} == set(RANK)
    found = [
        (path.name, name)
        for path, part in parts.items()
        for name in breaches(path.read_text("utf-8"), part.removesuffix(".py"))
    ]
    assert found == []


@pytest.mark.parametrize(
    ("part", "source"),
    [
        ("model", "from invsc.solvers import solve"),
        ("model", "from ..solvers import solve"),
        ("solvers", "from invsc import edges"),
        ("solvers", "def late():\n    import pandas"),
        ("solvers", "from pathlib import Path"),
        ("solvers", "open('table2.csv')"),
        ("read", "from invsc.cli import main"),
        ("frames", "import sympy"),
    ],
)
def test_a_breach_is_found(part, source):
    assert list(breaches(source, part))


def test_importing_the_package_loads_only_numpy():
    script = (
        "import sys, numpy.random; before = set(sys.modules); import invsc; "
        "print(*{name.partition('.')[0] for name in set(sys.modules) - before})"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert set(loaded) - sys.stdlib_module_names - {"numpy"} == {"invsc"}


@pytest.mark.parametrize("part", NUMPY_ONLY)
def test_modules_import_each_other_in_no_circle(part):
    """Imports for annotations count too."""
    files = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in (PACKAGE / part).rglob("*.py")
    }
    needs = {}
    for module, path in files.items():
        names = set(imported(path.read_text("utf-8")))
        needs[module] = (names | {name.rpartition(".")[0] for name in names}) & set(files)
    assert any(needs.values())
    TopologicalSorter(needs).prepare()  # raises CycleError, which names the circle


@pytest.mark.parametrize("chapter", ["table3", "table4"])
def test_the_replication_does_not_load_the_spreadsheet_reader(chapter):
    cells = json.loads((CHAPTERS / f"{chapter}.ipynb").read_text("utf-8"))["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    nodes = ast.walk(ast.parse(code))
    imports = [ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    script = "\n".join([*imports, "import sys; print(*sys.modules)"])
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "invsc.audit" in loaded
    assert "invsc.read" not in loaded
