"""Multinomial logits on weighted counts, for several clusters at once.

Shapes: ``design`` (rows, terms); ``counts`` (models, outcomes, rows); ``coefficients`` (models,
outcomes − 1, terms). The first outcome is the reference.
"""

import numpy as np

_HALVINGS = 25


class Logit:
    """Multinomial logits that share one design.

    ``ridge`` is the precision of a normal prior; any at all keeps a separated logit finite.
    """

    def __init__(self, design: np.ndarray, ridge: float) -> None:
        self.design = design
        self._ridge = ridge
        self._products = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)

    def log_probabilities(self, coefficients: np.ndarray) -> np.ndarray:
        scores = np.zeros((len(coefficients), coefficients.shape[1] + 1, len(self.design)))
        scores[:, 1:] = coefficients @ self.design.T
        scores -= scores.max(axis=1, keepdims=True)
        return np.asarray(scores - np.log(np.exp(scores).sum(axis=1, keepdims=True)))

    def information(self, probabilities: np.ndarray, totals: np.ndarray) -> np.ndarray:
        """Return minus the Hessian of the log posterior, as (models, size, size).

        ``totals`` is (models, rows).
        """
        chances = probabilities[:, 1:]
        models, outcomes, terms = *chances.shape[:2], self.design.shape[1]
        departures = np.eye(outcomes)[:, :, None] - chances[:, None]
        weights = (chances * totals[:, None])[:, :, None] * departures
        blocks = (weights @ self._products).reshape(models, outcomes, outcomes, terms, terms)
        size = outcomes * terms
        hessians = blocks.transpose(0, 1, 3, 2, 4).reshape(models, size, size)
        return hessians + self._ridge * np.eye(size)

    def improve(self, coefficients: np.ndarray, counts: np.ndarray, steps: int = 1) -> np.ndarray:
        """Improve the coefficients by Newton steps, each halved until it is no worse."""
        if not coefficients.size:
            return coefficients
        totals = counts.sum(axis=1)
        logs = self.log_probabilities(coefficients)
        value = self._objective(coefficients, logs, counts)
        for _ in range(steps):
            chances = np.exp(logs)
            gradient = (counts - chances * totals[:, None])[:, 1:] @ self.design
            gradient = (gradient - self._ridge * coefficients).reshape(len(counts), -1, 1)
            step = np.linalg.solve(self.information(chances, totals), gradient)
            if (gradient * step).sum() < 1e-7:
                break
            step = step.reshape(coefficients.shape)
            for halving in range(_HALVINGS + 1):
                logs = self.log_probabilities(coefficients + step)
                reached = self._objective(coefficients + step, logs, counts)
                worse = ~(reached >= value - 1e-9)
                if not worse.any():
                    break
                step[worse] *= 0.25 if halving < _HALVINGS - 1 else 0
            coefficients, value = coefficients + step, reached
        return coefficients

    def start(self, counts: np.ndarray) -> np.ndarray:
        """Return coefficients that give the outcomes' overall shares.

        The design's first term must be the constant.
        """
        overall = np.log(counts.sum(axis=2) + 0.01)
        coefficients = np.zeros((len(counts), counts.shape[1] - 1, self.design.shape[1]))
        coefficients[:, :, 0] = overall[:, 1:] - overall[:, :1]
        return coefficients

    def _objective(
        self, coefficients: np.ndarray, logs: np.ndarray, counts: np.ndarray
    ) -> np.ndarray:
        prior = self._ridge / 2 * (coefficients**2).sum(axis=(1, 2))
        return np.asarray((counts * logs).sum(axis=(1, 2)) - prior)
