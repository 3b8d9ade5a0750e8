from playwright.sync_api import expect

ADDRESSES = {
    "/": "#squad",
    "/import": "#drop-zone",
    "/athletes/1?view=sessions": "#sessions a",
    "/sessions/1": "#session-chart .trace",
    "/power": "#beta .trace",
}


def test_every_page_fits_a_phone(page, add_rider):
    add_rider("A-very-long-name-with-no-spaces-in-it-at-all-whatsoever", range(6))
    page.set_viewport_size({"width": 390, "height": 800})
    for address, drawn in ADDRESSES.items():
        page.goto(address)
        expect(page.locator(drawn).first).to_be_attached()
        assert page.evaluate("document.documentElement.scrollWidth") == 390, address


def test_charts_follow_the_theme(page, add_rider):
    add_rider(rides=[0])
    page.goto("/sessions/1")
    tick = page.locator(".xtick text").first
    expect(tick).to_have_css("fill", "rgb(90, 99, 112)")
    page.get_by_label("Switch between light and dark").click()
    expect(tick).to_have_css("fill", "rgb(163, 171, 181)")
    expect(page.locator("body")).to_have_css("background-color", "rgb(23, 25, 28)")
