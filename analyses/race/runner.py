"""One runner against their own cluster and the next faster one."""

from dataclasses import dataclass

import numpy as np

from analyses.race.result import RaceResult, Strategy
from models.race.laps import weighted_mean
from models.race.plan import outcomes
from models.race.timeline import TimeBudget, step_hours


@dataclass(frozen=True)
class Gap:
    """What a runner lost to a cluster's average member; a gain is negative.

    With a time limit, ``lost`` is (3, periods) km: by speed, by rests and by stopping. For a fixed
    distance it is (1, steps) hours.
    """

    to: Strategy
    lost: np.ndarray


@dataclass(frozen=True)
class RunnerView:
    """One runner's result, cluster and losses.

    ``outcome`` is km, or hours for a fixed distance, and then NaN without a finish.
    """

    row: int
    outcome: float
    place: int | None
    strategy: Strategy
    certainty: float
    gaps: list[Gap]


def runner_view(result: RaceResult, row: int) -> RunnerView:
    laps, membership = result.field.laps, result.model.membership_
    cluster = int(membership[row].argmax())
    own, *faster = result.strategies[cluster:]
    # A cluster that runs faster but rests or quits more is nothing to aim for.
    sign = 1 if result.timed else -1
    compared = [own, *(s for s in faster if s.members and sign * (s.outcome - own.outcome) > 0)][:2]
    weights = [membership[:, strategy.number - 1] for strategy in compared]
    if result.timed:
        field, spent = (
            TimeBudget.of(laps, result.edges),
            TimeBudget.of(laps.take([row]), result.edges),
        )
        losses = [spent.km_behind(field.mean(members)) for members in weights]
    else:
        hours = step_hours(laps)
        losses = [
            np.nan_to_num(hours[row] - weighted_mean(hours, members[:, None]))[None]
            for members in weights
        ]
    totals = outcomes(laps)
    ahead = totals > totals[row] if result.timed else totals < totals[row]
    place = int(ahead.sum()) + 1 if np.isfinite(totals[row]) else None
    gaps = [Gap(*pair) for pair in zip(compared, losses, strict=True)]
    return RunnerView(row, float(totals[row]), place, own, float(membership[row, cluster]), gaps)
