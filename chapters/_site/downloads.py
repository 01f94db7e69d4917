"""What the site offers to take away: each page's source, the PDF, and the package itself."""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from docutils import nodes
from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder
from sphinx.application import Sphinx

import invsc

from .provenance import commit, tracked_files

PDF = "invsc.pdf"
WHEEL = f"invsc-{invsc.__version__}-py3-none-any.whl"
SOURCE_ARCHIVE = f"invsc-{invsc.__version__}.tar.gz"
MARKER = "<!-- downloads -->"
# A page writes this in its commands, so that a new version changes no page.
ANY_VERSION = "invsc-VERSION"
_STAMP = "commit.txt"  # beside the PDF, so that a stale one is never offered


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _name_version)
    app.connect("doctree-read", _list_package_files)
    app.connect("html-page-context", _add_pdf_button, priority=600)  # after the theme's buttons
    app.connect("build-finished", _write_downloads)
    app.add_js_file("downloads.js")


def pdf_to_offer(app: Sphinx) -> Path | None:
    """The PDF, if `make pdf` has built it from the same commit."""
    folder = Path(app.outdir).parent / "latex"
    stamp = folder / _STAMP
    fresh = stamp.exists() and stamp.read_text(encoding="utf-8") == commit(Path(app.srcdir))
    return folder / PDF if fresh and (folder / PDF).exists() else None


def _name_version(app: Sphinx, doctree: nodes.document) -> None:
    for block in doctree.findall(nodes.literal_block):
        if ANY_VERSION in block.astext():
            block.rawsource = block.astext().replace(ANY_VERSION, f"invsc-{invsc.__version__}")
            block[:] = [nodes.Text(block.rawsource)]


def _list_package_files(app: Sphinx, doctree: nodes.document) -> None:
    """Link to the wheel and the source archive where a page has the marker."""
    for raw in list(doctree.findall(nodes.raw)):
        if raw.astext().strip() == MARKER:
            items = [
                _file_item(app, "The wheel", WHEEL),
                _file_item(app, "The source archive", SOURCE_ARCHIVE),
            ]
            raw.replace_self(nodes.bullet_list("", *items))


def _file_item(app: Sphinx, kind: str, name: str) -> nodes.list_item:
    if app.builder.format == "html":
        site = "../" * app.env.docname.count("/")
    else:
        site = app.config.html_baseurl or "../html/"
    link = nodes.reference("", name, refuri=f"{site}{name}")
    return nodes.list_item("", nodes.paragraph("", "", nodes.Text(f"{kind}: "), link))


def _add_pdf_button(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    for menu in context.get("header_buttons", ()):
        if menu["label"] == "download-buttons" and pdf_to_offer(app):
            # In place of the button that prints the page.
            menu["buttons"][-1] = {
                "type": "link",
                "url": context["pathto"](PDF, True),
                "text": ".pdf",
                "tooltip": "Download the book, without the manual of the package",
                "icon": "fas fa-file-pdf",
            }


def _write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    if app.builder.format == "latex":
        Path(app.outdir, _STAMP).write_text(commit(Path(app.srcdir)), encoding="utf-8")
    elif app.builder.format == "html":
        _write_sources_as_scripts(app)
        _build_package(Path(app.srcdir), Path(app.outdir))
        if pdf := pdf_to_offer(app):
            # The entrance and the front page each name the copy in their own folder.
            shutil.copy(pdf, app.outdir)
            shutil.copy(pdf, Path(app.outdir, app.config.root_doc).parent)


def _write_sources_as_scripts(app: Sphinx) -> None:
    """Make the download button save a page's source, even when the site is read from a folder.

    There a browser only displays a linked file and will not fetch it, but it does load a script.
    So each source also goes out as a script, which static/downloads.js asks for.
    """
    for page in app.env.found_docs:
        source = Path(app.outdir, "_sources", app.env.doc2path(page, base=False))
        options = json.dumps({"detail": [source.name, source.read_bytes().decode()]})
        script = f'dispatchEvent(new CustomEvent("source-loaded", {options}));\n'
        Path(f"{source}.js").write_text(script, encoding="ascii")


def _build_package(root: Path, site: Path) -> None:
    """Build the wheel and the source archive with the installed backend, so with no network."""
    with tempfile.TemporaryDirectory() as folder:
        source = _without_stray_files(root, Path(folder))
        for builder in (WheelBuilder, SdistBuilder):
            list(builder(str(source)).build(directory=str(site), versions=["standard"]))


def _without_stray_files(root: Path, empty: Path) -> Path:
    """A copy of what git tracks: the backend would publish a user's own files in a checkout too."""
    names = [name for name in tracked_files(root) if (root / name).is_file()]
    if not names:  # an unpacked source archive
        return root
    for name in names:
        (empty / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(root / name, empty / name)
    return empty
