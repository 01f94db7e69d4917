"""What must hold on every page. Each check yields (kind of fault, detail)."""

import re
from functools import cache
from urllib.parse import unquote, urlsplit

from playwright.sync_api import Error, expect

from tests.site.reader import DESKTOP, PHONE, SITE

RAW_MARKUP = re.compile(r"\\[a-zA-Z]{2,}|\\[(\[]|\$\$|\$[A-Za-z\\][^$]*\$|[_^]\{|\| *:?--|\*\*\w")

_PROSE = """() => {
    const page = document.body.cloneNode(true);
    const code = "pre, code, script, style, mjx-container, .sig, .field-list strong";
    page.querySelectorAll(code).forEach(e => e.remove());
    return [document.title, page.textContent, ...[...document.images].map(e => e.alt)].join(" ");
}"""

# MathJax marks a syntax error, but only paints an unknown command red.
_MATHS_ERRORS = """() => [...document.querySelectorAll("mjx-merror, mjx-mtext[style*='red']")]
    .map(e => e.dataset.mjxError ?? `unknown command in ${e.closest("mjx-container").textContent}`)
"""

# The theme has boxes of its own between the article and the window, and any of them may scroll.
_TOO_WIDE = """() => {
    const wide = [];
    for (let box = document.querySelector("article"); box; box = box.parentElement)
        if (box.scrollWidth > box.clientWidth + 1) wide.push(`${box.tagName} ${box.scrollWidth}px`);
    return wide;
}"""

# The right edge of a verdict is compared with that of the box in which its table scrolls.
_HIDDEN_VERDICTS = """() => [...document.querySelectorAll("td .verdict, th")]
    .filter(e => e.tagName != "TH" || /verdict/i.test(e.textContent))
    .filter(e => e.getBoundingClientRect().right >
        e.closest("table").parentElement.getBoundingClientRect().right + 1)
    .map(e => e.closest("tr").innerText.slice(0, 60))"""

_HIDDEN_FAULTS = """() => [...document.querySelectorAll("mjx-mstyle[style*='red']")]
    .filter(e => e.getBoundingClientRect().left >
        e.closest("mjx-container").getBoundingClientRect().right - 10)
    .map(e => e.closest("div.math").previousElementSibling.innerText)"""

_CUT_LABELS = """() => [...document.querySelectorAll("svg.plot text")].filter(e => {
    const [text, figure] = [e, e.closest("svg")].map(part => part.getBoundingClientRect());
    return text.left < figure.left - 2 || text.right > figure.right + 2;
}).map(e => e.textContent.trim()).filter(Boolean)"""

_UNLINKED_EQUATIONS = r"""() => {
    const page = document.querySelector("article")?.cloneNode(true) ?? document.createElement("p");
    const others = "a, pre, code, svg, script, mjx-container, h1, h2, h3, h4, summary";
    page.querySelectorAll(others).forEach(e => e.replaceWith("@"));
    const mention = /(?<![\w)])\(([1-9]|1\d|2[0-6])c?\)|equations? \d+/gi;
    return [...page.textContent.matchAll(mention)].map(found => found[0]);
}"""


def faults(reader, name):
    page = reader.open(name)
    reader.unfold()
    found = [*_maths(page), *_images(page), *_links(page, reader.address)]
    for size in (DESKTOP, PHONE):
        page.set_viewport_size(size)
        found += [("sideways scrolling", box) for box in page.evaluate(_TOO_WIDE)]
    found += [("verdict off the screen", row) for row in page.evaluate(_HIDDEN_VERDICTS)]
    found += [("faulty term off the screen", line) for line in page.evaluate(_HIDDEN_FAULTS)]
    found += [("label cut off", text) for text in page.evaluate(_CUT_LABELS)]
    found += [("equation not linked", text) for text in page.evaluate(_UNLINKED_EQUATIONS)]
    found += _sidebar(page)
    return [*found, *reader.mishaps]


def _maths(page):
    for error in page.evaluate(_MATHS_ERRORS):
        yield "maths error", error
    for raw in RAW_MARKUP.finditer(page.evaluate(_PROSE)):
        yield "raw markup", raw.string[raw.start() :][:60]


def _images(page):
    for alt in page.eval_on_selector_all("article img", "all => all.map(e => e.alt)"):
        # Sphinx falls back on the file's name.
        if " " not in alt:
            yield "no alternative text", alt


def _links(page, address):
    script = "all => all.map(e => [e.getAttribute('href'), e.href])"
    for written, url in page.eval_on_selector_all("a[href]", script):
        if urlsplit(written).scheme in ("http", "https", "mailto", "data"):
            continue
        target = urlsplit(url.removeprefix(address))
        file = SITE / unquote(target.path)
        exists = url.startswith(address) and file.is_file()
        if not exists or unquote(target.fragment) not in anchors_in(file):
            yield "broken link", written


@cache
def anchors_in(file):
    return {"", *re.findall(r'\bid="([^"]+)"', file.read_text("utf-8", errors="replace"))}


def _sidebar(page):
    """On a phone the button is the only way to the other chapters."""
    first_link = page.locator(".bd-docs-nav a").first
    try:
        expect(first_link).not_to_be_in_viewport()
        page.locator("button.primary-toggle:visible").click(timeout=5000)
        expect(first_link).to_be_in_viewport()
    except (AssertionError, Error) as error:
        yield "dead sidebar button", str(error).partition("\n")[0]
