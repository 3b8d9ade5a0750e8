"""Races from known parameters, written apart from the model so that they can test it."""

from dataclasses import dataclass

import numpy as np

from models.race.laps import Course, Laps, polynomial_basis

STEPS = 60
COURSE = Course(np.arange(1.0, STEPS + 1), limit_h=7.0)
BETA = np.array([[7.0, -0.6, 0.2, 0.0], [9.0, -1.0, 0.3, 0.1], [11.0, -0.3, 0.0, 0.0]])
GAMMA = np.array(
    [
        [[-2.2, 0.4, 0, 0], [-4.6, 0.2, 0, 0]],
        [[-3.0, 0.6, 0, 0], [-4.3, 0.3, 0, 0]],
        [[-3.6, 0.3, 0, 0], [-4.8, 0.2, 0, 0]],
    ]
)
DELTA = np.array([[0.2, -0.6], [-0.1, 0.7]])
SIGMA, PERSISTENCE, NOISE, OWN_SD = 0.5, 0.8, 0.4, np.array([0.35, 0.1])


@dataclass(frozen=True)
class SimulatedRace:
    laps: Laps
    clusters: np.ndarray


def simulate(
    seed: int,
    runners: int = 150,
    k: int = 3,
    correlated: bool = False,
    beta: np.ndarray = BETA,
    spectrum: bool = False,
) -> SimulatedRace:
    """In a ``spectrum``, talent is skewed, and the less of it a runner has, the more they rest."""
    random = np.random.default_rng(seed)
    basis = polynomial_basis(COURSE, 3)
    covariate = random.normal(size=runners)
    logits = np.column_stack([np.zeros(runners), DELTA[:, 0] + np.outer(covariate, DELTA[:, 1])])
    clusters = (logits + random.gumbel(size=logits.shape))[:, :k].argmax(axis=1)

    errors = random.normal(size=(runners, STEPS))
    own = np.zeros((runners, 2))
    if correlated:
        lags = np.abs(np.subtract.outer(np.arange(STEPS), np.arange(STEPS)))
        errors @= np.linalg.cholesky((1 - NOISE) * PERSISTENCE**lags + NOISE * np.eye(STEPS)).T
        own = random.normal(size=own.shape) * OWN_SD
    speed = beta[clusters] @ basis.T + own @ basis[:, :2].T + SIGMA * errors

    scores = np.pad(GAMMA[clusters] @ basis.T, ((0, 0), (1, 0), (0, 0)))
    if spectrum:
        talent = random.gamma(3, 0.5, (runners, 1))
        speed, scores[:, 1] = speed + talent, scores[:, 1] + 1 - talent
    status = (scores + random.gumbel(size=scores.shape)).argmax(axis=1)
    speed = np.where(status == 1, random.uniform(2.5, 3.9, speed.shape), speed)
    hours = np.cumsum(1 / speed, axis=1)
    # Whether a step is seen must depend on the past alone.
    begun = (hours - 1 / speed < 6.5) & (np.cumsum(status == 2, axis=1) - (status == 2) == 0)
    status = np.where(begun, status, -1)
    done = begun & (status != 2)
    speed, hours, km = (np.where(done, values, np.nan) for values in (speed, hours, COURSE.marks))
    laps = Laps(COURSE, status.astype(np.int8), speed, hours, km, covariate[:, None])
    return SimulatedRace(laps, clusters)
