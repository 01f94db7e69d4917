"""A browser, and the built site both as a folder and on a static host."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.site.reader import SITE, Reader, serve

# Chromium's own calls home never reach a page's request hook, so it can resolve no name either.
_ARGUMENTS = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
_BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="session")
def browser():
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else _BROWSERS
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.exit(f"Found no {' or '.join(names)}. Install it, or set CHROMIUM to its path.", 1)
    if not (SITE / "index.html").exists():
        pytest.exit("There is no site to test. Run make book first.", 1)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_ARGUMENTS)


@pytest.fixture(scope="session", params=["folder", "host"])
def address(request):
    """Where the site starts. The host has it under a sub-path, as GitHub Pages does."""
    if request.param == "folder":
        yield f"{SITE.as_uri()}/"
    else:
        with serve(SITE.parent) as host:
            yield f"{host.address}{SITE.name}/"


@pytest.fixture
def reader(browser, address):
    with browser.new_context(reduced_motion="reduce") as context:
        yield Reader(context, address)
