"""The book's Sphinx extension: it turns plain notebooks into a site and a PDF."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

import invsc

from . import (
    brief_entries,
    citing,
    colab,
    downloads,
    line_breaks,
    marks,
    outputs,
    previews,
    printing,
    provenance,
    search_index,
    source_links,
    theme,
    try_it,
)

HERE = Path(__file__).parent
# Handlers of one event run in this order.
PARTS = (
    provenance,
    theme,
    brief_entries,
    outputs,
    try_it,
    marks,
    previews,
    citing,
    line_breaks,
    search_index,
    source_links,
    downloads,
    colab,
    printing,
)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", _configure)
    for part in PARTS:
        part.setup(app)
    app.add_css_file("book.css")
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _configure(app: Sphinx, config: Config) -> None:
    config.project = config.html_title
    config.version = config.release = invsc.__version__
    config.html_static_path.append(str(HERE / "static"))
    config.templates_path.append(str(HERE / "templates"))
    config.html_favicon = str(HERE / "static" / "favicon.svg")
