from playwright.sync_api import expect

from analyses.demo import add_demo
from tests.addresses import ADDRESSES
from tests.browser.actions import barriers

UNFINISHED = ".job, .dash-graph:not(:has(.main-svg)), .grid:not(:has(.ag-cell)):visible"


def test_every_page_fits_the_screen_and_passes_axe(page, workspace):
    add_demo(workspace)
    workspace.store.athletes.rename(1, "A-very-long-name-with-no-spaces-in-it-at-all-whatsoever")
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto("/athletes/1")
    page.get_by_role("button", name="Review", exact=True).click()
    expect(page.locator("#slides")).to_be_visible()
    for address in ADDRESSES:
        page.goto(address)
        expect(page.locator("h1")).to_be_visible()
        expect(page.locator(UNFINISHED)).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") == 390, address
        for theme in ("light", "dark"):
            page.emulate_media(color_scheme=theme)
            expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", theme)
            assert barriers(page) == [], (address, theme)
