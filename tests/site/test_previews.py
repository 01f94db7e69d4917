"""An equation is shown where its number is pointed at, or reached by keyboard."""

import pytest
from playwright.sync_api import expect

from tests.site.reader import DESKTOP, PHONE, on_the_host

_FAULTS = """() => {
    const box = document.getElementById("equation-preview");
    const { left, right } = box.getBoundingClientRect();
    const faults = {
        "off the screen": left < 0 || right > document.documentElement.clientWidth,
        "cut short": box.scrollWidth > box.clientWidth + 1,
        "not typeset": !box.querySelector("mjx-container"),
        "maths error": box.querySelector("mjx-merror, mjx-mtext[style*='red']"),
    };
    return Object.keys(faults).filter((fault) => faults[fault]);
}"""


def test_pointing_shows_the_equation_until_the_pointer_leaves_it(reader):
    page = reader.open("chapters/index")
    preview = page.get_by_role("tooltip")
    page.locator("a.to-equation", has_text="(14)").first.hover()
    expect(preview).to_contain_text("(14): the paper's total cost")
    expect(preview).to_be_in_viewport()
    preview.hover()
    page.wait_for_timeout(500)
    expect(preview).to_be_visible()
    page.locator("h1").last.hover()
    expect(preview).to_be_hidden()
    assert reader.mishaps == []


@on_the_host
def test_the_keyboard_reaches_it_on_a_page_with_no_formula(reader):
    page = reader.open("chapters/reproducing")
    assert page.locator("article mjx-container").count() == 0
    link, preview = page.locator("a.to-equation").first, page.locator("#equation-preview")
    link.focus()
    expect(link).to_have_attribute("aria-describedby", "equation-preview")
    assert page.evaluate(_FAULTS) == []
    page.keyboard.press("Escape")
    expect(preview).to_be_hidden()
    expect(link).to_be_focused()


@on_the_host
@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
@pytest.mark.parametrize("name", ["claims", "corrected-equations"])
def test_every_equation_is_shown_whole(reader, name, size):
    page = reader.open(f"chapters/{name}", size)
    links = page.locator("article a[href*='#equation-']:visible")
    by_anchor = {link.get_attribute("href").partition("#")[2]: link for link in links.all()}
    assert len(by_anchor) > 10
    for anchor, link in by_anchor.items():
        link.focus()
        expect(link).to_have_attribute("aria-describedby", "equation-preview")
        expect(page.get_by_role("tooltip")).to_contain_text(f"({anchor.split('-')[1]})")
        assert page.evaluate(_FAULTS) == [], anchor
