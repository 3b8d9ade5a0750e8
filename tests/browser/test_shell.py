from playwright.sync_api import expect

from tests.browser.actions import upload


def test_charts_follow_the_theme(page, add_rider):
    add_rider(rides=[0])
    page.goto("/sessions/1")
    tick = page.locator(".xtick text").first
    expect(tick).to_have_css("fill", "rgb(90, 99, 112)")
    page.get_by_label("Switch between light and dark").click()
    expect(tick).to_have_css("fill", "rgb(163, 171, 181)")
    expect(page.locator("body")).to_have_css("background-color", "rgb(23, 25, 28)")


def test_drawing_a_page_again_does_not_repeat_its_upload(page, tmp_path):
    (tmp_path / "empty.csv").write_text("")
    page.goto("/tables/new?kind=race")
    sent = []
    page.on("request", lambda request: sent.append(request.post_data or ""))
    upload(page, tmp_path / "empty.csv")
    expect(page.get_by_role("alert")).to_contain_text("empty.csv: the file is empty")
    page.wait_for_timeout(1500)
    assert sum('"unsent"' in body for body in sent) == 1
