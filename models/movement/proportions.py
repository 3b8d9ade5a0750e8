"""Find a new subject's baseline from curves whose classes are unknown.

The paper subtracts the subject's mean curve, which is their baseline only if they did every class
equally often. For a *mix* π of classes, the mean is off by ``Σ π_k effect_k``. So the mixes that
the training subjects make plausible are weighed by how well each explains the new scores.
"""

import numpy as np
from scipy.special import gammaln, logsumexp, softmax, xlogy

from models.movement.variation import group_means

_LACKS_A_CLASS = 0.1
_ONE_CLASS = 0.02
_SIZE_TOLERANCE = 0.1  # on the logarithm of the number of curves
_NEGLIGIBLE = 1e-4


class ClassProportions:
    """Infers the proportions of the classes among a new subject's unlabelled curves.

    It learns from training scores, whose noise is smaller than a new subject's by ``inflation``,
    and from their (subjects, classes) ``counts``. Scores are multiplied by ``whiten``, after which
    a curve's noise has variance 1.
    """

    def __init__(
        self,
        within: np.ndarray,
        baselines: np.ndarray,
        classes: np.ndarray,
        counts: np.ndarray,
        inflation: float,
    ) -> None:
        effects = group_means(within, classes)
        spread = np.sqrt(inflation * (within - effects[classes]).var(axis=0))
        self.whiten = 1 / np.maximum(spread, 1e-3 * within.std(axis=0) + 1e-100)
        self.counts, self.effects = counts, effects * self.whiten
        self.offset = baselines.mean(axis=0) * self.whiten
        self.between = np.atleast_2d(np.cov(baselines * self.whiten, rowvar=False))

    def weigh(self, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the likely mixes of classes, and their probabilities, for one subject's scores.

        The scores are uncentred.
        """
        size, n_classes = len(scores), self.counts.shape[1]
        if (self.counts * n_classes == size).all():  # a full set for a balanced study
            return np.full((1, n_classes), 1 / n_classes), np.ones(1)
        mixes, prior = self._candidates(size)
        scores = scores * self.whiten
        shifts, mean = mixes @ self.effects, scores.mean(axis=0)

        centred = scores - mean + shifts[:, None]
        closeness = centred @ self.effects.T - (self.effects**2).sum(axis=1) / 2
        fit = logsumexp(closeness, b=mixes[:, None], axis=2) - (centred**2).sum(axis=2) / 2
        # The curves are known to fall in the mix's exact numbers, not to be drawn at its odds.
        exact = (xlogy(size * mixes, mixes) - gammaln(size * mixes + 1)).sum(axis=1)
        # Trials of one class share the subject's own way of doing it, and are not fresh evidence.
        independent = min(size, n_classes)
        evidence = (fit.sum(axis=1) - exact) * independent / size

        misses = mean - shifts - self.offset
        covariance = self.between + np.eye(len(mean)) / independent
        evidence -= np.vecdot(misses, np.linalg.solve(covariance, misses.T).T) / 2
        weights = softmax(evidence + np.log(prior))
        likely = weights > _NEGLIGIBLE * weights.max()
        return mixes[likely], weights[likely] / weights[likely].sum()

    def _candidates(self, size: int) -> tuple[np.ndarray, np.ndarray]:
        """List the mixes to consider for a set of this size, with their prior weights.

        They are each training subject's mix, whole or less a class; a full set; and each class
        alone.
        """
        n_classes = self.counts.shape[1]
        alone = np.eye(n_classes)
        lacking = (self.counts[:, None] * (1 - alone)).reshape(-1, n_classes)
        full = np.full(n_classes, size / n_classes)
        counts = np.vstack([self.counts, lacking, size * alone, full])
        chances = [1.0, _LACKS_A_CLASS / n_classes, _ONE_CLASS / n_classes]
        prior = np.repeat(chances, [len(self.counts), len(lacking), n_classes])
        prior = np.append(prior, 1.0 if size % n_classes == 0 else _LACKS_A_CLASS)
        sizes = counts.sum(axis=1)
        prior *= np.exp(-((np.log(sizes / size) / _SIZE_TOLERANCE) ** 2) / 2) + _NEGLIGIBLE**2
        prior[(counts > 0).sum(axis=1) > size] = 0
        mixes, index = np.unique(counts / sizes[:, None], axis=0, return_inverse=True)
        prior = np.bincount(index, prior)
        return mixes[prior > 0], prior[prior > 0]
