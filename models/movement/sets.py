"""Classify a new subject's curves together, when nobody knows which conditions they hold.

Taking the subject's mean curve as their baseline is right only if they did every class equally
often. Here the labellings of the set are weighed instead: by the differences between its curves,
in which the baseline cancels, and by what each curve looks like alone.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.special import gammaln, softmax

from models.movement.variation import group_means

_ONE_CLASS, _EVEN, _ANY = 0.4, 0.3, 0.3  # the prior chance of each kind of set
_TRIAL_SHARES = (0.1, 0.9)
_UNKNOWN_TRIAL_SHARE = 0.3
_MOST_ANCHORS = 12
_REFINEMENTS = 2
_MOST_AT_ONCE = 48
_ALONE_POWER = 0.25  # a curve's own look has this much say again, in case its set was misread


@dataclass(frozen=True)
class SetClassifier:
    """A model of one subject's set of curves, which classifies them jointly.

    A curve's scores are its subject's baseline, its class's effect, and noise of variance 1. That
    is after multiplying by ``whiten``. Trials of one class share all of the noise but
    ``trial_share``, since they share the subject's own way of doing it.
    """

    whiten: np.ndarray
    effects: np.ndarray  # (classes, scores)
    trial_share: float

    @classmethod
    def of(
        cls, within: np.ndarray, classes: np.ndarray, subjects: np.ndarray, inflation: float
    ) -> Self:
        """Learn the model from training scores.

        Their noise is smaller than a new subject's by ``inflation``.
        """
        effects = group_means(within, classes)
        cells = np.unique(subjects * len(effects) + classes, return_inverse=True)[1]
        noise = (within - effects[classes]).var(axis=0)
        spread = np.maximum(np.sqrt(inflation * noise), 1e-3 * within.std(axis=0) + 1e-100)
        share = _UNKNOWN_TRIAL_SHARE
        if (repeats := len(cells) - cells.max() - 1) > 0:
            trials = ((within - group_means(within, cells)[cells]) ** 2).sum(axis=0) / repeats
            share = float(np.clip(np.mean(trials / (noise + 1e-100)), *_TRIAL_SHARES))
        return cls(1 / spread, effects / spread, share)

    def probabilities(self, scores: np.ndarray, alone: np.ndarray) -> np.ndarray:
        """Return the (rows, classes) probabilities of one subject's curves.

        ``scores`` are uncentred, and ``alone`` has each row's probabilities when it is judged
        alone.
        """
        found = np.empty_like(alone)
        shuffled = np.random.default_rng(0).permutation(len(alone))
        for rows in np.array_split(shuffled, -(-len(alone) // _MOST_AT_ONCE)):
            found[rows] = self._weighed(scores[rows] * self.whiten, alone[rows])
        found *= (alone + 1e-9) ** _ALONE_POWER
        return np.asarray(found / found.sum(axis=1, keepdims=True))

    def _weighed(self, scores: np.ndarray, alone: np.ndarray) -> np.ndarray:
        size, n_classes = alone.shape
        labellings = self._labellings(scores, alone)
        members = np.eye(n_classes)[labellings]
        counts = members.sum(axis=1)
        means = members.mT @ scores / np.maximum(counts, 1)[..., None]
        scatter = (scores**2).sum() - (counts * (means**2).sum(axis=2)).sum(axis=1)

        precisions = counts / (self.trial_share + counts * (1 - self.trial_share))
        total, offsets = precisions.sum(axis=1), means - self.effects
        baselines = (precisions[..., None] * offsets).sum(axis=1) / total[:, None]
        misfit = (precisions * ((offsets - baselines[:, None]) ** 2).sum(axis=2)).sum(axis=1)
        volume = np.log1p(counts * (1 / self.trial_share - 1)).sum(axis=1) + np.log(total)
        evidence = -(scatter / self.trial_share + misfit + scores.shape[1] * volume) / 2
        # The curves share one baseline, so what they look like alone counts once.
        evidence += np.log(alone + 1e-9)[np.arange(size), labellings].mean(axis=1)
        weights = softmax(evidence + _log_prior(counts))
        return np.asarray(np.tensordot(weights, members, 1))

    def _labellings(self, scores: np.ndarray, alone: np.ndarray) -> np.ndarray:
        """List the plausible (labellings, rows), and those that differ from them in one row."""
        size, n_classes = alone.shape
        anchors = scores[:: -(-size // _MOST_ANCHORS)]
        baselines = (anchors[:, None] - self.effects).reshape(-1, scores.shape[1])
        for _ in range(_REFINEMENTS):
            nearest = self._distances(scores - baselines[:, None]).argmin(axis=2)
            baselines = (scores - self.effects[nearest]).mean(axis=1)
        places = np.resize(np.arange(n_classes), -(-size // n_classes) * n_classes)
        centred = scores - scores.mean(axis=0) + self.effects.mean(axis=0)
        even = places[linear_sum_assignment(self._distances(centred)[:, places])[1]]
        same = np.arange(n_classes)[:, None].repeat(size, axis=1)
        found = np.unique(np.vstack([nearest, even, same, alone.argmax(axis=1)]), axis=0)
        changed = np.eye(size, dtype=bool)[:, None]
        neighbours = np.where(changed, same, found[:, None, None]).reshape(-1, size)
        return np.unique(neighbours, axis=0)

    def _distances(self, centred: np.ndarray) -> np.ndarray:
        return np.asarray((self.effects**2).sum(axis=1) - 2 * centred @ self.effects.T)


def _log_prior(counts: np.ndarray) -> np.ndarray:
    """Return the log prior of labellings with these (labellings, classes) counts."""
    size, n_classes = counts[0].sum(), counts.shape[1]
    orderings = gammaln(size + 1) - gammaln(counts + 1).sum(axis=1)
    splits = np.exp(gammaln(size + n_classes) - gammaln(size + 1) - gammaln(n_classes))
    chances = _ANY / splits + _ONE_CLASS / n_classes * (counts.max(axis=1) == size)
    return np.asarray(np.log(chances + _EVEN * (np.ptp(counts, axis=1) == 0)) - orderings)
