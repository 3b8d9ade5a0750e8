"""Simulate races from a fitted cluster under the time limit, to find its mean trajectories."""

import numpy as np

from models.race.estimator import PacingMixture
from models.race.laps import QUIT, REST, RUN, UNSEEN, Laps


def simulate_cluster(
    model: PacingMixture, laps: Laps, cluster: int, runners: int, random: np.random.Generator
) -> Laps:
    """Simulate the races of runners from one cluster.

    ``laps`` are those that the model was fitted to. The model says nothing of how long a rest
    takes, so rests are drawn from the cluster's own. A polynomial is held level after the last step
    that two of the members reached.
    """
    course, weights = laps.course, model.membership_[:, cluster]
    reached = weights @ (laps.status != UNSEEN)
    last = max(int((reached >= min(1.5, reached[0])).sum()) - 1, 0)
    basis = model.basis_[np.minimum(np.arange(len(course.marks)), last)]
    status = _statuses(model.gamma_[cluster], basis, runners, random)

    speed = _speeds(model, model.beta_[cluster], basis, laps, runners, random)
    rests = (laps.status == REST) * weights[:, None]
    if rests.sum() > 0:
        drawn = random.choice(laps.speed[rests > 0], speed.shape, p=rests[rests > 0] / rests.sum())
        speed = np.where(status == REST, drawn, speed)
    else:
        status[status == REST] = RUN

    marks = np.broadcast_to(course.marks, speed.shape)
    if course.by_hour:
        hours, km = marks, np.cumsum(speed * course.lengths, axis=1)
    elif course.interval_h:
        hours, km = np.arange(len(basis)) * course.interval_h + course.lengths / speed, marks
        hours = np.maximum.accumulate(hours, axis=1)
    else:
        hours, km = np.cumsum(course.lengths / speed, axis=1), marks
    quits = np.cumsum(status == QUIT, axis=1)
    late = hours > (course.limit_h or np.inf)
    done = (quits == 0) & ~late
    status[~done & ~((status == QUIT) & (quits == 1) & ~late)] = UNSEEN
    speed, hours, km = (np.where(done, array, np.nan) for array in (speed, hours, km))
    return Laps(course, status, speed, hours, km, np.zeros((runners, 0)))


def _statuses(
    gamma: np.ndarray, basis: np.ndarray, runners: int, random: np.random.Generator
) -> np.ndarray:
    terms = basis.shape[1]
    logits = np.nan_to_num(basis @ gamma[:, :terms].T, nan=-np.inf)
    after_a_rest = np.nan_to_num(gamma[:, terms:].sum(axis=1))
    status = np.zeros((runners, len(basis)), np.int8)
    for step, usual in enumerate(logits):
        rested = (status[:, step - 1] == REST)[:, None]
        scores = np.pad(usual + rested * after_a_rest, ((0, 0), (1, 0)))
        status[:, step] = (scores + random.gumbel(size=scores.shape)).argmax(axis=1)
    return status


def _speeds(
    model: PacingMixture,
    beta: np.ndarray,
    basis: np.ndarray,
    laps: Laps,
    runners: int,
    random: np.random.Generator,
) -> np.ndarray:
    own = random.multivariate_normal([0, 0], model.runner_covariance_, runners)
    form = random.normal(size=(runners, len(basis)))
    gaps = np.diff(laps.course.middles) / laps.course.lengths.mean()
    for step, kept in enumerate(model.persistence_**gaps, 1):
        form[:, step] = kept * form[:, step - 1] + np.sqrt(1 - kept**2) * form[:, step]
    noise = model.noise_share_
    errors = np.sqrt(1 - noise) * form + np.sqrt(noise) * random.normal(size=form.shape)
    speed = basis @ beta + own @ basis[:, :2].T + model.sigma_ * errors
    seen = laps.running_speed
    return np.asarray(np.clip(speed, max(np.nanmin(seen), 0.1), np.nanmax(seen)))
