"""Start-up and import."""

import sys
from statistics import median

from benchmarks.harness import (
    FORMCURVE,
    LYON,
    PEER_HEADERS,
    beside_peer,
    measure,
    print_table,
    scratch_home,
    serving,
)

_BARE_DASH = """
import dash, waitress
app = dash.Dash(health_endpoint="healthz")
app.layout = dash.html.Div()
server = waitress.create_server(app.server, host="127.0.0.1", port=0)
print(f"http://127.0.0.1:{server.effective_port}", flush=True)
server.run()
"""
_PANDAS_ONLY = """
import sys, zipfile, pandas
archive = zipfile.ZipFile(sys.argv[1])
rides = [pandas.read_csv(archive.open(name)) for name in archive.namelist()]
"""


def run() -> None:
    def start(*command: str) -> float:
        with scratch_home(), serving(*command) as (_, seconds):
            return seconds

    def import_rides() -> tuple[float, float]:
        with scratch_home():
            return measure(FORMCURVE, "import", LYON, "--athlete", "Lyon", "--ftp", 200)[:2]

    ours = median(start(FORMCURVE, "serve", "--demo", "--port", "0") for _ in range(5))
    bare = median(start(sys.executable, "-c", _BARE_DASH) for _ in range(5))
    seconds, memory = map(median, zip(*(import_rides() for _ in range(3)), strict=True))
    peer_seconds, peer_memory, _ = measure(sys.executable, "-c", _PANDAS_ONLY, LYON)
    only_reading = "pandas only reading them"
    rows = [
        beside_peer("From start to first answer", ours, "s", "an empty Dash app", bare, "3 s"),
        beside_peer("Importing 216 rides", seconds, "s", only_reading, peer_seconds, "15 s"),
        beside_peer("Its peak memory", memory, "MB", only_reading, peer_memory, "1 GB"),
    ]
    print_table("Server and import", PEER_HEADERS, rows)
