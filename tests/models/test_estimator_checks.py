"""scikit-learn's own checks of an estimator, as far as they apply to curves."""

import pickle

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.utils import estimator_checks

from models.common.dense_curves import Sampling
from models.movement import FunctionalDiscriminant, OrderedCurveClassifier
from models.ordinal import FunctionalOrdinalRegression
from tests.models.cases import CASES

CLASSIFIERS = [  # the checks give no groups
    FunctionalOrdinalRegression(n_basis=8, penalty=1e-3),
    FunctionalDiscriminant(repeated=False, n_basis=8, penalty=0.0, n_components=2),
    OrderedCurveClassifier(repeated=False, n_basis=8, penalty=1e-3),
]
CANNOT_APPLY = {
    "check_classifiers_regression_target": "a class may be any number, such as a load of 2.5 kg",
    "check_n_features_in_after_fitting": "the refusal speaks of channels and samples, not features",
}
CANNOT_APPLY_IF_ORDERED = {
    "check_classifiers_classes": "words are refused as labels, since they have no order",
    "check_dtype_object": "labels of dtype object are refused for the same reason",
}


def cannot_apply(estimator):
    ordered = not isinstance(estimator, FunctionalDiscriminant)
    return CANNOT_APPLY | (CANNOT_APPLY_IF_ORDERED if ordered else {})


@estimator_checks.parametrize_with_checks(
    CLASSIFIERS, expected_failed_checks=cannot_apply, xfail_strict=True
)
def test_the_classifiers_pass_the_checks(estimator, check, monkeypatch):
    """The checks' rows have too few columns for a basis, so each is stretched into a curve."""
    monkeypatch.setattr(Sampling, "_resampled", lambda _, values, points: values.repeat(8, axis=2))
    monkeypatch.setattr("models.movement.classifier._FEWEST_SAMPLES", 1)
    check(estimator)


@pytest.mark.parametrize(
    "check",
    [
        "check_estimator_cloneable",
        "check_estimator_tags_renamed",
        "check_valid_tag_types",
        "check_estimator_repr",
        "check_no_attributes_set_in_init",
        "check_do_not_raise_errors_in_init_or_set_params",
        "check_estimators_unfitted",
        "check_mixin_order",
        "check_parameters_default_constructible",
        "check_get_params_invariance",
        "check_set_params",
    ],
)
@pytest.mark.parametrize("name", ["delay", "clustering", "race"])
def test_the_others_pass_the_checks_that_need_no_table(name, check):
    """Every other check fits a table of features, and these take sparse curves or laps."""
    estimator = CASES[name].estimator
    getattr(estimator_checks, check)(type(estimator).__name__, estimator)


@pytest.mark.parametrize("name", CASES)
def test_a_fit_changes_neither_settings_nor_data_and_survives_refitting_and_pickling(name):
    case = CASES[name]
    before = pickle.dumps(case.plain)
    model = case.fit(*case.plain)
    expected = case.predict(model, *case.plain)
    assert model.get_params() == clone(case.estimator).get_params()
    assert pickle.dumps(case.plain) == before
    model.fit(*case.plain[: 1 if name == "race" else 3])
    found = case.predict(pickle.loads(pickle.dumps(model)), *case.plain)
    np.testing.assert_array_equal(found, expected)
