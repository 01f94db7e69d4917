"""Run the notebooks side by side, afresh in every build, and hand Sphinx the results.

MyST-NB would run them one after another, so `_config.yml` turns that off. Nothing is kept from one
build to the next, since any change to the package or its data may change an output.
"""

import atexit
import gc
import json
import os
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging

_LOGGER = logging.getLogger(__name__)
# Each kernel takes some hundreds of megabytes, and the longest chapter sets the pace anyway.
_MOST_KERNELS = 8


class ChapterError(SphinxError):
    """A notebook did not run to its end."""

    category = "A chapter failed"


def setup(app: Sphinx) -> dict[str, bool]:
    executed: dict[str, str] = {}  # by page, its notebook with new outputs

    def run(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
        paths = {page: Path(env.doc2path(page)) for page in pages}
        notebooks = {page: path for page, path in paths.items() if path.suffix == ".ipynb"}
        executed.update(_run_all(notebooks, app.config.nb_execution_timeout))

    def hand_over(app: Sphinx, page: str, source: list[str]) -> None:
        source[0] = executed.pop(page, source[0])

    _collect_garbage_seldom()
    app.connect("env-get-outdated", _every_page)
    app.connect("env-before-read-docs", run)
    app.connect("source-read", hand_over, priority=0)  # before anything edits the source
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _collect_garbage_seldom() -> None:
    """Sphinx keeps most of what it makes, and looking through it took a fifth of Sphinx's time."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _every_page(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> set[str]:
    return env.found_docs


def _run_all(notebooks: Mapping[str, Path], timeout: int) -> Iterator[tuple[str, str]]:
    """Each page with its executed notebook. After a failure or Ctrl-C, no other is started."""
    # Short chapters go last, so that the cores finish at about the same time.
    pages = sorted(notebooks, key=lambda page: notebooks[page].stat().st_size, reverse=True)
    # A thread only waits for its kernel, which is a process of its own.
    pool = ThreadPoolExecutor(min(_cores(), _MOST_KERNELS))
    try:
        runs = {pool.submit(_run, notebooks[page], timeout): page for page in pages}
        for run in as_completed(runs):
            if error := run.exception():
                raise ChapterError(f"{notebooks[runs[run]]}\n{error}")
            yield runs[run], run.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _run(path: Path, timeout: int) -> str:
    """The notebook with new outputs, as JSON."""
    started = time.perf_counter()
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook,
        timeout=timeout,
        record_timing=False,
        resources={"metadata": {"path": str(path.parent)}},
        shutdown_kernel="immediate",  # an orderly exit spends half a second on freeing memory
    )
    client.execute()
    _LOGGER.info("Ran %s in %.1f s", path.name, time.perf_counter() - started)
    return json.dumps(notebook)


def _cores() -> int:
    """The cores that this process may use, which in a container can be few of the machine's."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1
