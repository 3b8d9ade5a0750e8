"""Compare the power of two periods at the same heart rate, cadence and slope."""

from dataclasses import dataclass

import numpy as np

from analyses.runtime import SLOW_IMPORTS
from analyses.runtime.fits import Refusal
from analyses.training.metrics import STRETCH_COLUMNS
from analyses.training.season import Period, Season
from data.text import count

_FEWEST_RIDES = 3
_MOSTLY = 0.6


@dataclass(frozen=True)
class Comparison:
    """The difference in watts between two periods, later less earlier, with 95 % limits.

    It also holds the stretches that were compared.
    """

    watts: float
    low: float
    high: float
    held_equal: tuple[str, ...]
    rides: tuple[int, int]
    later: np.ndarray
    heart_rate: np.ndarray
    power: np.ndarray

    @property
    def clear(self) -> bool:
        return self.low > 0 or self.high < 0


def compare_periods(season: Season, earlier: Period, later: Period) -> Comparison:
    if earlier.first > earlier.last or later.first > later.last:
        raise Refusal("A period must start before it ends.")
    if earlier.last >= later.first:
        raise Refusal("The earlier period must end before the later one starts.")
    before, after = ([d.stretches for d in season.measured(p)] for p in (earlier, later))
    table = np.concatenate([np.zeros((0, len(STRETCH_COLUMNS))), *before, *after])
    first_later = len(season.measured(Period(earlier.first, later.previous.last)))
    places = np.r_[: len(before), first_later : first_later + len(after)]
    ride = np.repeat(places, [len(rows) for rows in before + after])
    is_later = ride >= first_later
    columns = dict(zip(STRETCH_COLUMNS, table.T, strict=True))
    beats, sides = columns["heart_rate"], (~is_later, is_later)
    _require(ride, sides, "with power and heart rate")

    # Only at heart rates that both periods have, so that nothing is extrapolated.
    lows, highs = np.array([np.quantile(beats[side], [0.01, 0.99]) for side in sides]).T
    kept = (beats >= lows.max()) & (beats <= highs.min())
    controls = [beats, beats**2, columns["heart_rate_rise"], columns["hours"]]
    held_equal = ["heart_rate"]
    for name, terms in (("cadence", ("cadence", "pedalling")), ("slope", ("slope",))):
        known = np.isfinite(columns[name])
        if min(known[side].mean() for side in sides) >= _MOSTLY:
            kept &= known
            controls += [*(columns[term] for term in terms), columns[name] ** 2]
            held_equal.append(name)
    rides = _require(ride, (kept & ~is_later, kept & is_later), "at heart rates like the other’s")

    with SLOW_IMPORTS:
        from models.common.adjustment import adjusted_step
    power = columns["power"][kept]
    step = adjusted_step(is_later[kept], np.column_stack(controls)[kept], power, ride[kept])
    return Comparison(*step, tuple(held_equal), rides, is_later[kept], beats[kept], power)


def usual_periods(season: Season) -> tuple[Period, Period] | None:
    """Choose two periods to compare: the last six weeks of measured riding and the six before.

    They are made longer if they hold too few rides.
    """
    days = season.days[[bool(d and len(d.stretches)) for d in season.metrics]]
    days = days[np.isfinite(days)]
    if not days.size or season.as_of is None:
        return None
    last = min(season.as_of.toordinal(), int(days.max()))
    for length in (42, 91, 182, 365):
        later = Period.ending(season.as_of.fromordinal(last), length)
        ages = (last - days) // length
        if min((ages == 0).sum(), (ages == 1).sum()) >= 2 * _FEWEST_RIDES:
            return later.previous, later
    later = Period.ending(later.last, max(last - int(np.median(days)), 1))
    length = max(later.first.toordinal() - int(days.min()), 1)
    return Period.ending(later.previous.last, length), later


def _require(ride: np.ndarray, sides: tuple[np.ndarray, ...], kind: str) -> tuple[int, int]:
    earlier, later = (len(np.unique(ride[side])) for side in sides)
    for name, rides in (("earlier", earlier), ("later", later)):
        if rides < _FEWEST_RIDES:
            more = count(_FEWEST_RIDES - rides, "more ride")
            raise Refusal(f"The {name} period needs about {more} {kind}.")
    return earlier, later
