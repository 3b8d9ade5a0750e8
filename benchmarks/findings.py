"""How often each kind of finding is claimed on simulated data without its effect, and with it."""

from analyses.runtime.fitting import fitting
from benchmarks.claims import CLAIMS
from benchmarks.claims.claim import World, made
from benchmarks.harness import print_table


def run() -> None:
    for page in CLAIMS:
        print_rates(page)


def print_rates(page: str) -> None:
    with fitting():
        rows = [
            (c.name, c.runs, f"{100 * c.nominal:g} %", *(_rates(w, c.runs) for w in worlds))
            for c in CLAIMS[page]
            for worlds in [(c.absent, c.present)]
        ]
    headers = ("Finding", "Data sets", "Nominal", "Claimed with no effect", "Found with one")
    print_table(f"Findings: {page}", headers, rows)


def _rates(worlds: dict[str, World], runs: int) -> str:
    shares = {case: round(100 * made(world, runs).mean(), 1) for case, world in worlds.items()}
    return "; ".join(f"{case}: {share:g} %" for case, share in shares.items())
