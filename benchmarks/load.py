"""Twenty logged-in users browse on loopback while the server fits a model and imports rides."""

import json
import random
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from http.cookiejar import CookieJar
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

import numpy as np

from analyses.athlete.squad import athlete_called
from analyses.imports.importing import import_upload
from analyses.power.fits import WattsFit
from analyses.power.settings import PowerSettings
from analyses.runtime.jobs import Job
from analyses.runtime.workspace import Workspace
from benchmarks.harness import FORMCURVE, LYON, print_table, scratch_home

_USERS = 20
_SECONDS = 40
_PAUSE_S = (1, 3)  # between one user's pages
_PASSWORD = "for this benchmark"
_VIEWS = (
    *("/", "/athletes/1", "/athletes/3?view=training", "/athletes/1?view=sessions", "/sessions/1"),
    *("/power?athlete=1", "/race", "/movement", "/exertion", "/reviews"),
)


class _User:
    def __init__(self, address: str) -> None:
        self._address = address
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
        form = urlencode({"username": "Coach", "password": _PASSWORD}).encode()
        self._opener.open(f"{address}/login", form, timeout=60).close()

    def draw(self, view: str) -> str:
        outputs = (("page", "children"), ("page-title", "data"), ("trouble", "children"))
        call = {
            "output": f"..{'...'.join(map('.'.join, outputs))}..",
            "outputs": [{"id": name, "property": prop} for name, prop in outputs],
            "inputs": [{"id": "address", "property": "data", "value": {"address": view}}],
        }
        kind = {"Content-Type": "application/json"}
        request = Request(
            f"{self._address}/_dash-update-component", json.dumps(call).encode(), kind
        )
        with self._opener.open(request, timeout=60) as answer:
            return str(answer.read().decode())

    def browse(self, seed: int) -> list[float]:
        """The seconds that each page took, and NaN for one that failed."""
        chance, times, end = random.Random(seed), [], time.monotonic() + _SECONDS
        while time.monotonic() < end:
            time.sleep(chance.uniform(*_PAUSE_S))
            start = time.perf_counter()
            try:
                drawn = "Nothing to show" not in self.draw(chance.choice(_VIEWS))
            except OSError:
                drawn = False
            times.append(time.perf_counter() - start if drawn else np.nan)
        return times


def run() -> None:
    serve = [FORMCURVE, "serve", "--port", "0", "--demo"]
    with scratch_home("lyon2019", "rider_b") as home:
        workspace = Workspace(home)
        workspace.store.accounts.add("Coach", "coach", _PASSWORD)
        with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                address = re.findall(r"http://[\d.]+:\d+", server.stdout.readline())[0]
                users = [_User(address) for _ in range(_USERS)]
                for view in _VIEWS:
                    while "job-status" in users[0].draw(view):
                        time.sleep(0.5)
                quiet, busy = _visit(users, None), _visit(users, workspace)
                peak = _peak_mb(server.pid)
            finally:
                server.terminate()
    rows = [("Nothing else", *quiet), ("A fit and an import", *busy)]
    headers = ("Meanwhile", "Pages", "Errors", "Median (s)", "95th percentile (s)")
    print_table(f"Load: {_USERS} users for {_SECONDS} s", headers, rows)
    print(
        f"\nThe busy p95 is {busy[3] / quiet[3]:.1f} times the quiet. Peak memory: {peak:.0f} MB."
    )


def _peak_mb(process: int | str) -> float:
    """Its own peak and those of its children, added up. It needs Linux."""
    folder = Path(f"/proc/{process}")
    children = [pid for path in folder.glob("task/*/children") for pid in path.read_text().split()]
    own = int(re.findall(r"VmHWM:\s*(\d+)", (folder / "status").read_text())[0]) * 1024 / 1e6
    return own + sum(map(_peak_mb, children))


def _visit(users: list[_User], workspace: Workspace | None) -> tuple[int, int, float, float]:
    """With a workspace, the server has a fit and an import to do throughout."""
    jobs: dict[Any, list[Job]] = {_fit: [], _import: []}
    with ThreadPoolExecutor(len(users)) as pool:
        browsing = [pool.submit(user.browse, seed) for seed, user in enumerate(users)]
        while workspace and not all(future.done() for future in browsing):
            for start, started in jobs.items():
                last = workspace.jobs.get(started[-1].id) if started else None
                assert last is None or last.state != "failed", last
                if last is None or not last.active:
                    started.append(start(workspace, len(started)))
            time.sleep(0.2)
    times = np.concatenate([future.result() for future in browsing])
    median, high = np.nanquantile(times, [0.5, 0.95]).round(2)
    return len(times), int(np.isnan(times).sum()), median, high


def _fit(workspace: Workspace, number: int) -> Job:
    athlete = athlete_called(workspace.store, "lyon2019")
    return WattsFit(workspace.store, athlete, PowerSettings(2 + number)).start(workspace)


def _import(workspace: Workspace, number: int) -> Job:
    batch = workspace.uploads.open_batch()
    with LYON.open("rb") as stream:
        workspace.uploads.receive(batch, 0, LYON.name, stream)
    return workspace.jobs.submit(import_upload, batch, [], f"Newcomer {number}", 200)
