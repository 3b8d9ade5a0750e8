"""Real Chromium against a real server. Any console error or outside request fails the test."""

import logging
import os
import shutil
import threading

import pytest
from playwright.sync_api import expect, sync_playwright
from werkzeug.serving import make_server

from dashboard.application import create_app

# Chromium draws its own toolbar as web pages, which would cost every test seconds.
_TOOLBAR = "InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxAimPopup,WebUIOmniboxPopup"
_FLAGS = ["--disable-quic", f"--disable-features={_TOOLBAR}"]

expect.set_options(timeout=180_000)  # a page may wait for several fits on a busy machine


@pytest.fixture(scope="session")
def browser():
    names = (
        os.environ.get("FORMCURVE_CHROMIUM", ""),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        stop = pytest.fail if os.environ.get("FORMCURVE_REQUIRE_BROWSER") else pytest.skip
        stop("Chromium was not found; install it, or set FORMCURVE_CHROMIUM to its path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_FLAGS)


@pytest.fixture
def server(browser, workspace, brief_fits):
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    http = make_server("127.0.0.1", 0, create_app(workspace).server, threaded=True)
    threading.Thread(target=http.serve_forever, daemon=True).start()
    workspace.start()
    yield f"http://127.0.0.1:{http.server_port}"
    workspace.stop()
    http.shutdown()


@pytest.fixture
def page(browser, server):
    faults = []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    context = browser.new_context(base_url=server, viewport={"width": 1280, "height": 900})
    context.route(lambda url: not url.startswith(f"{server}/"), refuse)
    context.set_default_timeout(180_000)
    page = context.new_page()
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    found = list(faults)
    context.close()
    assert found == []
