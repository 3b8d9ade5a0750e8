"""Base classes that give the estimators their scikit-learn and scikit-fda conventions."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from models.common.dense_curves import Sampling
from models.common.fdata import Curves, Domain, to_fdata
from models.common.inputs import as_labels
from models.common.sparse_curves import SparseCurves

if TYPE_CHECKING:
    from skfda import FDataGrid

GROUP_REQUEST = {"groups": True, "subjects": None}
"""For metadata routing: ``groups`` is sent if there are any, and its alias only on request."""

_GRID_POINTS = 101


class DenseCurveClassifier(ClassifierMixin, BaseEstimator):
    """The base of the classifiers whose curves share one grid.

    A subclass calls ``_learn_sampling`` in ``fit``, and has ``_model_curves(times)`` and
    ``_fitted_curves(X, times)``, which return (samples, coordinates, times).
    """

    _sampling: Sampling

    def model_fdata(self) -> "FDataGrid":
        """Return β(t) on the fit's grid, with a coordinate for each channel or view.

        There is a sample for each discriminant score, and so one for an ordinal model.
        """
        check_is_fitted(self)
        points, domain = self._sampling.points, self._sampling.domain
        return to_fdata(self._model_curves(points), points, domain)

    def fitted_fdata(self, X: Curves) -> "FDataGrid":
        """Return the smoothed curves that β(t) is integrated against, on the fit's grid."""
        check_is_fitted(self)
        points, domain = self._sampling.points, self._sampling.domain
        return to_fdata(self._fitted_curves(X, points), points, domain)

    def score(
        self, X: Curves, y: ArrayLike, sample_weight: np.ndarray | None = None, **metadata: object
    ) -> float:
        """Return the share of curves that are classified correctly.

        Further keywords, such as ``groups`` or ``covariates``, are those of ``predict``.
        """
        predicted = self.predict(X, **metadata)
        right = predicted == as_labels(y, len(predicted))
        return float(np.average(right, weights=sample_weight))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        tags.classifier_tags.poor_score = True  # on scikit-learn's benchmark, which has no curves
        return tags

    def _learn_sampling(self, X: Curves) -> np.ndarray:
        self._sampling, curves = Sampling.learn(X)
        self.n_features_in_ = self._sampling.n_channels * len(self._sampling.points)
        return curves


class SparseCurveEstimator(BaseEstimator):
    """The base of the estimators whose subjects each have a few points of their own.

    A subclass sets ``_domain`` in ``fit``, and has ``_model_curves(points)`` and
    ``_fitted_curve(x, y, points)``.
    """

    _domain: Domain

    __metadata_request__fit = __metadata_request__predict = GROUP_REQUEST
    __metadata_request__score = GROUP_REQUEST

    def model_fdata(self) -> "FDataGrid":
        """Return the typical subject's curve, or each cluster's mean, at 101 even points."""
        check_is_fitted(self)
        points = np.linspace(*self._domain, _GRID_POINTS)
        return to_fdata(self._model_curves(points), points, self._domain)

    def fitted_fdata(
        self, X: Curves, y: ArrayLike | None = None, groups: ArrayLike | None = None
    ) -> "FDataGrid":
        """Return each subject's expected curve, given their observations, at 101 even points.

        The arguments are those of ``fit``, and every subject is taken to be new. Curves come in
        the order of an ``FDataIrregular``, or else in that of the sorted ``groups``.
        """
        check_is_fitted(self)
        curves, points = SparseCurves(X, y, groups), np.linspace(*self._domain, _GRID_POINTS)
        fitted = np.array([self._fitted_curve(*one, points) for one in curves.split()])
        return to_fdata(fitted[curves.result_rows], points, self._domain)
