"""Pages in Chromium: how soon they are drawn, and how much data they take."""

import json
import os
import shutil
from statistics import median

import numpy as np
from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import (
    FORMCURVE,
    PEER_HEADERS,
    beside_peer,
    measure,
    print_table,
    scratch_home,
    serving,
)
from data.demo.ride import Day, simulate_ride
from data.demo.squad import SQUAD, ride_csv

_REPEATS = 9
# From a click on a link until the frame after the last chart is drawn.
_FOLLOW_LINK = """async address => {
    const link = Object.assign(document.createElement("a"), { href: address });
    document.body.append(link);
    const start = performance.now();
    link.click();
    link.remove();
    const graphs = () => [...document.querySelectorAll(".dash-graph")];
    do await new Promise(requestAnimationFrame);
    while (!graphs().length || !graphs().every(graph => graph.querySelector(".trace")));
    await new Promise(resolve => setTimeout(resolve));
    const fetched = performance.getEntriesByType("resource").filter(e => e.startTime > start);
    return [(performance.now() - start) / 1000, fetched.reduce((n, e) => n + e.decodedBodySize, 0)];
}"""
_PLOTLY_ONLY = """async () => {
    const graphs = [...document.querySelectorAll(".js-plotly-plot")];
    const copies = graphs.map(graph => graph.parentNode.appendChild(document.createElement("div")));
    const start = performance.now();
    await Promise.all(graphs.map((g, i) => Plotly.newPlot(copies[i], g.data, g.layout)));
    await new Promise(requestAnimationFrame);
    await new Promise(resolve => setTimeout(resolve));
    const seconds = (performance.now() - start) / 1000;
    copies.forEach(copy => (Plotly.purge(copy), copy.remove()));
    return seconds;
}"""


def run() -> None:
    ride = simulate_ride(
        SQUAD[0].rider, Day(3, 18, 1), np.full(6 * 3600, 0.65), np.random.default_rng(0)
    )
    whole = len(json.dumps({name: values.tolist() for name, values in ride.items()})) / 1e6
    with scratch_home("lyon2019") as home:
        (home / "long.csv").write_bytes(ride_csv(ride))
        measure(FORMCURVE, "import", home / "long.csv", "--athlete", "Long", "--ftp", 255)
        measure(FORMCURVE, "power", "--athlete", "lyon2019")
        with (
            serving(FORMCURVE, "serve", "--port", "0") as (address, _),
            sync_playwright() as driver,
        ):
            program = shutil.which(os.environ.get("FORMCURVE_CHROMIUM", "chromium"))
            browser = driver.chromium.launch(executable_path=program)
            page = browser.new_page(base_url=address, viewport={"width": 1280, "height": 800})
            power = _visits(page, "/power?athlete=1")
            plotly = median(page.evaluate(_PLOTLY_ONLY) for _ in range(_REPEATS))
            reload = median(_reload(page) for _ in range(5))
            size = _visits(page, "/sessions/217")[1] / 1e6
    alone = "Plotly alone drawing its charts"
    rows = [
        beside_peer("Cached Power zones page, from a click", power[0], "s", alone, plotly, "0.5 s"),
        beside_peer(
            "The same, reloading the whole application", reload, "s", alone, plotly, "none"
        ),
        beside_peer(
            "Data for a 6-hour ride's page", size, "MB", "its raw samples as JSON", whole, "1 MB"
        ),
    ]
    print_table("Pages", PEER_HEADERS, rows)


def _visits(page: Page, address: str) -> tuple[float, float]:
    """The median seconds and bytes of going there from the Squad page, with scripts loaded."""
    page.goto(address)
    page.wait_for_selector(".trace")
    visits = []
    for _ in range(_REPEATS):
        page.click("nav a[href='/']")
        page.wait_for_selector("#squad")
        page.wait_for_timeout(500)
        visits.append(page.evaluate(_FOLLOW_LINK, address))
    return median(seconds for seconds, _ in visits), median(size for _, size in visits)


def _reload(page: Page) -> float:
    page.reload()
    page.wait_for_selector("#zone-probabilities .trace", state="attached")
    return float(page.evaluate("performance.now() / 1000"))
