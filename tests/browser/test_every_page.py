import re

from playwright.sync_api import expect

from analyses.demo import add_demo
from dashboard.pages import PAGES
from tests.browser.actions import barriers

ADDRESSES = [
    "/",
    *(f"/athletes/1?view={v}" for v in ("overview", "training", "compare", "sessions", "profile")),
    "/sessions/1",
    "/power?athlete=1",
    *(f"/race?view={view}" for view in ("strategies", "runner", "forecast", "plan")),
    *(f"/movement?view={view}" for view in ("differences", "curves", "subjects", "classify")),
    *(f"/exertion?view={view}" for view in ("squad", "athlete", "groups", "models", "type")),
    "/overlay",
    "/reviews",
    "/reviews/1",
    "/import",
    "/settings",
    "/tables/new?kind=race",
    "/tables/1",
]


def test_no_page_is_missing_here():
    paths = {re.sub(r"\d+", "<id>", address.partition("?")[0]) for address in ADDRESSES}
    assert paths == {page.path for page in PAGES}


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
        expect(page.locator(".job, .dash-graph:not(:has(.main-svg))")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") == 390, address
        for theme in ("light", "dark"):
            page.emulate_media(color_scheme=theme)
            expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", theme)
            assert barriers(page) == [], (address, theme)
