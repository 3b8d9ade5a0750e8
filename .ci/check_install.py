"""Check an installed ``formcurve`` from an empty folder: pages, assets, template, demo, a fit."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from urllib.request import ProxyHandler, build_opener

_DEMO_WITHIN_S = 180
_RIDES = 42


def check(program: str, folder: str) -> None:
    environment = os.environ | {"FORMCURVE_HOME": folder, "PYTHONPATH": ""}
    serve = [program, "serve", "--demo", "--port", "0"]
    with subprocess.Popen(
        serve, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            assert server.stdout
            address = re.findall(r"(http://\S+)/ ", server.stdout.readline())[0]

            def fetch(path: str) -> str:
                with build_opener(ProxyHandler({})).open(address + path, timeout=30) as response:
                    return str(response.read().decode())

            assert "ok" in fetch("/healthz")
            assert "/assets/upload.js" in fetch("/")
            assert "drop-zone" in fetch("/assets/upload.js")
            assert "<svg" in fetch("/assets/icons/logo.svg")
            assert fetch("/templates/ride.csv").startswith("timestamp")

            power = [program, "power", "--athlete", "Demo climber", "--json"]
            deadline = time.monotonic() + _DEMO_WITHIN_S
            while True:
                done = subprocess.run(power, cwd=folder, env=environment, capture_output=True)
                if done.returncode == 0 and (result := json.loads(done.stdout))["rides"] == _RIDES:
                    break
                assert time.monotonic() < deadline, done.stderr
                time.sleep(2)
            assert result["simulated"]
            assert result["rmse"] < result["baseline_rmse"] / 2
        finally:
            server.terminate()
    assert server.returncode == 0, "the server did not stop cleanly"
    print("The installed program serves its pages and fits the demo squad.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        check(sys.argv[1], home)
