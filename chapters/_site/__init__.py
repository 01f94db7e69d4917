"""The book's Sphinx extension: it turns plain notebooks into a site and a PDF."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

import invsc

from . import downloads, line_breaks, outputs, printing, provenance, repository


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", _configure)
    app.connect("config-inited", repository.switch_on_buttons)
    app.connect("doctree-read", outputs.present_outputs)
    app.connect("doctree-read", provenance.fill_in_build_facts)
    app.connect("doctree-read", printing.mark_parts)
    app.connect("doctree-resolved", line_breaks.guide_line_breaks)
    app.connect("build-finished", downloads.write_sources_as_scripts)
    app.add_post_transform(printing.FitToPaper)
    app.add_css_file("book.css")
    app.add_js_file("downloads.js")
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _configure(app: Sphinx, config: Config) -> None:
    config.project = config.html_title
    config.version = config.release = invsc.__version__
    config.html_static_path.append(str(Path(__file__).parent / "static"))
