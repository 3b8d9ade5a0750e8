from playwright.sync_api import expect


def test_charts_follow_the_theme(page, add_rider):
    add_rider(rides=[0])
    page.goto("/sessions/1")
    tick = page.locator(".xtick text").first
    expect(tick).to_have_css("fill", "rgb(90, 99, 112)")
    page.get_by_label("Switch between light and dark").click()
    expect(tick).to_have_css("fill", "rgb(163, 171, 181)")
    expect(page.locator("body")).to_have_css("background-color", "rgb(23, 25, 28)")
