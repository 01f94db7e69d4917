"""Build a small book with the real configuration, and read what the extension made of it."""

import json
import os
import re
import shutil
import subprocess
import tarfile
import zipfile
from html import unescape

import nbformat
import pytest
from _site import downloads
from _site.plain_text import plain
from _site.provenance import MARKER, commit, site_url
from docutils import nodes
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

import invsc
from tests.book.pages import ROOT
from tests.book.refresh import METADATA
from tests.site.reader import Reader

CONTENTS = """\
format: jb-book
root: chapters/front
parts:
  - {caption: First part, chapters: [{file: chapters/sample}]}
  - {caption: Manual of the package, chapters: [{file: chapters/manual}]}
"""
FRONT = f"""\
# Front

It asks "why" of $k_i$. Equation 6 gives (6), but not `(6)`, f(6), (7), equation 6.5 or page 6.
See [the slip](sample.ipynb#slip-1), and [the flags](manual.md#flags).

{MARKER}

{downloads.MARKER}

```text
tar -xzf invsc-VERSION.tar.gz
```

Another project's type, spelled as it pleases: {{py:class}}`NDArray`.

```bibtex
@misc{{invsc,
  year = {{2026}},
  note = {{Not reviewed}},
}}
```
"""
PLOTTING = """\
from invsc.notebook import anchor, highlight, new_figure, say, show_figure, verdict_mark
figure, axes = new_figure()
axes.set(xlabel="time", ylabel="stock")
show_figure(figure, caption="The caption.", alt="An empty plot.")"""
COMPARISON = """\
say(f"{anchor('equation', 6)}**{verdict_mark('differs', 'fails')}** in ${highlight('g')}$")"""
PLAN = """\
import invsc
invsc.solve(invsc.Chain(1300, [invsc.Stage("shop", shipment_cost=8, holding_cost=0.225)]))"""
PROJECT = f"""\
[project]
name = "invsc"
version = "{invsc.__version__}"
requires-python = ">=3.11"
"""
NAMED_FOLD = {"tags": ["hide-cell"], "mystnb": {"code_prompt_show": "Show the slips"}}
FOLD_OF_CHECKS = {"tags": ["hide-cell"], "mystnb": {"code_prompt_show": "Show the checks"}}
MADE_UP = {"GITHUB_REPOSITORY": "example-owner/example-book", "GITHUB_SHA": "abc123"}
PUBLISHED = "https://example-owner.github.io/example-book/"


def write_book(folder, code=PLAN):
    shutil.copy(ROOT / "_config.yml", folder)
    tools = shutil.ignore_patterns("node_modules")
    shutil.copytree(ROOT / "chapters/_site", folder / "chapters/_site", ignore=tools)
    (folder / "pyproject.toml").write_text(PROJECT)
    (folder / "invsc").mkdir()
    (folder / "invsc/__init__.py").touch()
    (folder / "_toc.yml").write_text(CONTENTS)
    (folder / ".gitignore").write_text("_build\n__pycache__\n")
    (folder / "chapters/front.md").write_text(FRONT)
    (folder / "chapters/manual.md").write_text("# Manual\n\n## Flags\n\nOnly on the site.\n")
    cells = [
        new_markdown_cell("# Sample\n\nBack to the [front](front.md), or [down](#slip-1)."),
        new_code_cell(PLOTTING, metadata={"tags": ["hide-input"]}),
        new_code_cell(COMPARISON, metadata={"tags": ["remove-input"]}),
        new_code_cell(code),
        new_code_cell("say(f'Answer {6 * 7}')", metadata={"tags": ["hide-cell", "solution"]}),
        new_code_cell("say(anchor('slip 1') + 'A folded slip.')", metadata=NAMED_FOLD),
        new_code_cell("say('A folded tick.')", metadata=FOLD_OF_CHECKS),
    ]
    nbformat.write(new_notebook(cells=cells, metadata=METADATA), folder / "chapters/sample.ipynb")


def build(folder, *options, environment=()):
    elsewhere = {k: v for k, v in os.environ.items() if not k.startswith(("GITHUB", "BOOK_URL"))}
    command = ["jupyter-book", "build", folder, "--all", "-W", "-n", *options]
    subprocess.run(command, env={**elsewhere, **dict(environment)}, check=True)


def git(folder, *arguments):
    identity = ["-c", "user.name=test", "-c", "user.email=test", "-c", "commit.gpgsign=false"]
    return subprocess.check_output(["git", *identity, *arguments], cwd=folder, text=True)


def read(folder, name):
    return (folder / "_build" / name).read_text(encoding="utf-8")


def tags(html):
    found = re.findall(r'<meta (?:name|property)="([^"]+)" content="([^"]*)"', html)
    return {name: unescape(content) for name, content in found}


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    """Built outside git and GitHub, beside a PDF that is left from another commit."""
    write_book(folder := tmp_path_factory.mktemp("local"))
    (folder / "_build/latex").mkdir(parents=True)
    (folder / "_build/latex/invsc.pdf").write_text("stale")
    (folder / "_build/latex/commit.txt").write_text("0123456789ab")
    build(folder)
    return folder


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """Built as the workflow does. Stand-ins spare the test XeLaTeX and rsvg-convert."""
    write_book(folder := tmp_path_factory.mktemp("published"))
    for command in ("init", "add .", "commit --message=Start"):
        git(folder, *command.split())
    (folder / "invsc/private.csv").touch()
    (folder / ".git/info/exclude").write_text("private.csv")
    converter = tmp_path_factory.mktemp("tools") / "rsvg-convert"
    converter.write_text('#!/bin/sh\ncp "$3" "${2#--output=}"\n')
    converter.chmod(0o755)
    path = {"PATH": f"{os.environ['PATH']}{os.pathsep}{converter.parent}"}
    build(folder, "--builder", "latex", environment=MADE_UP | path)
    (folder / "_build/latex/invsc.pdf").write_text("the book")
    build(folder, environment=MADE_UP)
    return folder


def test_outputs_become_part_of_the_text(local):
    page = read(local, "html/chapters/sample.html")
    assert 'role="img" aria-label="An empty plot."' in page
    assert "The caption." in page.partition("<figcaption>")[2].partition("</figcaption>")[0]
    assert page.count("Show solution") == 1
    assert '<span class="verdict fails">✗\xa0differs</span>' in page
    assert "invsc/notebook/marks.html#highlight" in page  # though its cell is not shown


def test_only_mentions_of_an_equation_are_linked(local):
    page = read(local, "html/chapters/front.html")
    assert re.findall(r'href="sample.html#equation-6">([^<]+)', page) == ["6", "(6)"]


def test_link_opens_the_fold_that_holds_its_target(local, browser):
    with browser.new_context() as context:
        reader = Reader(context, f"{(local / '_build/html').as_uri()}/")
        reader.open("chapters/front").get_by_text("the slip").click()
        expect(reader.page.locator("p", has_text="A folded slip.")).to_be_in_viewport()
        expect(reader.page.locator("mjx-mstyle[style*=red] mjx-menclose")).to_be_visible()
    assert reader.mishaps == []


def test_local_site_promises_nothing_that_it_lacks(local):
    site = read(local, "html/chapters/front.html") + read(local, "html/chapters/sample.html")
    assert f"Version {invsc.__version__}." in site
    assert "Not reviewed}" in site
    for absent in ("github.com", "mybinder.org", "colab", "canonical", "og:url", "invsc.pdf"):
        assert absent not in site


def test_published_pages_can_be_cited(published):
    front, chapter = (read(published, f"html/chapters/{name}.html") for name in ("front", "sample"))
    assert f'<link rel="canonical" href="{PUBLISHED}chapters/sample.html"' in chapter
    assert '<link rel="icon" href="../_static/favicon.svg"' in chapter
    assert f"commit {git(published, 'rev-parse', 'HEAD')[:12]}." in front
    assert re.match(r'It asks ["“]why["”] of k_i\. ', tags(front)["description"])
    assert tags(chapter)["citation_title"] == tags(chapter)["og:title"] == "Sample"
    entrance = tags(read(published, "html/index.html"))
    del entrance["citation_pdf_url"]
    assert entrance.items() <= tags(front).items()
    picture = published / "_build/html" / tags(chapter)["og:image"].removeprefix(PUBLISHED)
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_published_site_offers_the_pdf(published):
    front, chapter = (read(published, f"html/chapters/{name}.html") for name in ("front", "sample"))
    for folder, page in (("", read(published, "html/index.html")), ("chapters/", front)):
        assert tags(page)["citation_pdf_url"] == f"{PUBLISHED}{folder}invsc.pdf"
        assert read(published, f"html/{folder}invsc.pdf") == "the book"
    assert 'href="../invsc.pdf">PDF</a>' in front
    assert 'href="../invsc.pdf"' in chapter


@pytest.mark.parametrize("book", ["local", "published"])
def test_site_offers_its_package_and_no_stray_file(book, request):
    folder = request.getfixturevalue(book)
    site, front = folder / "_build/html", read(folder, "html/chapters/front.html")
    wheel, archive = (site / name for name in re.findall(r'href="\.\./(invsc-[^"]+)"', front))
    assert f"tar -xzf {archive.name}" in front
    with zipfile.ZipFile(wheel) as package, tarfile.open(archive) as sources:
        assert "invsc/__init__.py" in package.namelist()
        assert f"invsc-{invsc.__version__}/chapters/front.md" in sources.getnames()
        names = " ".join([*package.namelist(), *sources.getnames()])
    assert "private.csv" not in names
    assert "_build" not in names


def test_published_chapter_opens_in_binder_and_colab(published):
    page = read(published, "html/chapters/sample.html")
    assert "https://github.com/example-owner/example-book/issues/new" in page
    assert "/v2/gh/example-owner/example-book/abc123?urlpath=lab/tree/chapters/sample.ipynb" in page
    assert "google.com/github/example-owner/example-book/blob/colab/sample.ipynb" in page
    nbformat.validate(copy := json.loads(read(published, "colab/sample.ipynb")))
    install, _, opening, *_ = (cell["source"] for cell in copy["cells"])
    assert '"invsc @ git+https://github.com/example-owner/example-book@abc123"' in install
    assert f"[front]({PUBLISHED}chapters/front.html)" in opening


def test_print_keeps_results_and_drops_folded_code(published):
    latex = read(published, "latex/invsc.tex")
    for kept in (r"\part{First part}", "The caption.", "Answer 42", "A folded slip.", "304.05"):
        assert kept in latex
    assert re.search(r"\\sphinxincludegraphics.*\.pdf", latex)
    assert "{$\\times$\xa0differs}" in latex
    assert r"\hyperref[\detokenize{chapters/sample:equation-6}]" in latex
    assert r"\label{\detokenize{chapters/sample:equation-6}}" in latex
    assert "xlabel" not in latex
    assert "A folded tick." not in latex


def test_print_leaves_out_the_manual_and_links_to_it_on_the_site(published):
    latex = read(published, "latex/invsc.tex")
    assert "Only on the site." in read(published, "html/chapters/manual.html")
    assert "Only on the site." not in latex
    assert "Manual of the package" not in latex
    assert rf"\sphinxhref{{{PUBLISHED}chapters/manual.html\#flags}}" in latex.replace(
        r"\sphinxhyphen{}", "-"
    )


@pytest.mark.parametrize(
    "code",
    [
        "1 / 0",
        "import warnings; warnings.warn('careful')",
        "say(anchor('slip 1'))",
        "say('{py:class}`invsc.Misspelt`')",
    ],
)
def test_error_warning_doubled_anchor_or_unknown_name_fails_the_build(tmp_path, code):
    write_book(tmp_path, code)
    with pytest.raises(subprocess.CalledProcessError):
        build(tmp_path)


@pytest.mark.parametrize(
    ("environment", "url"),
    [
        ({"GITHUB_REPOSITORY": "Owner/owner.github.io"}, "https://owner.github.io/"),
        ({**MADE_UP, "BOOK_URL": "https://example.org/book"}, "https://example.org/book/"),
        ({**MADE_UP, "GITHUB_SERVER_URL": "https://git.example.org"}, ""),
    ],
)
def test_address_of_the_site(monkeypatch, environment, url):
    monkeypatch.setattr(os, "environ", environment)
    assert site_url() == url


@pytest.mark.parametrize(
    ("latex", "text"),
    [(r"\pi_{f} \le g^2", "π_f ≤ g²"), (r"\mathrm{TC}(Q^*)", "TC(Q*)"), (r"\frac{a}{b}", "…")],
)
def test_formula_as_plain_text(latex, text):
    assert plain(nodes.math(text=latex)) == text


def test_commit_is_named_honestly(tmp_path):
    assert commit(tmp_path) == ""
    git(tmp_path, "init")
    git(tmp_path, "commit", "--allow-empty", "--message=Start")
    head = git(tmp_path, "rev-parse", "HEAD")[:12]
    assert commit(tmp_path) == head
    (tmp_path / "new.txt").touch()
    assert commit(tmp_path) == f"{head}, with uncommitted changes"
