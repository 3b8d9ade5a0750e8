import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.special import expit

from models.ordinal import likelihood
from models.ordinal.solver import maximise


@pytest.mark.parametrize("n_classes", [2, 3, 7])
def test_derivatives_match_finite_differences(n_classes):
    rng = np.random.default_rng(n_classes)
    design, classes, cuts = rng.normal(size=(50, 4)), np.arange(50) % n_classes, n_classes - 1
    point = np.concatenate([np.linspace(-2, 2, cuts), rng.normal(size=4)])

    def at(parameters):
        return parameters[:cuts], design @ parameters[cuts:], classes

    def score(parameters):
        return likelihood.score(
            likelihood.row_derivatives(*at(parameters)), design, classes, n_classes
        )

    gradient = approx_fprime(point, lambda p: likelihood.log_likelihoods(*at(p)).sum(), 1e-7)
    np.testing.assert_allclose(score(point), gradient, atol=1e-4)
    rows = likelihood.row_derivatives(*at(point))
    information = likelihood.information(rows, design, classes, n_classes)
    np.testing.assert_allclose(information, -approx_fprime(point, score, 1e-7), atol=1e-4)


def test_probabilities_are_differences_of_the_logistic():
    cumulative = expit(np.array([-1.0, 0.5]) - 0.3)
    probabilities = likelihood.class_probabilities(np.array([-1.0, 0.5]), np.array([0.3]))
    np.testing.assert_allclose(probabilities[0], np.diff([0, *cumulative, 1]))


def test_the_tails_keep_their_precision():
    term = likelihood.log_likelihoods(np.array([0.0, 1.0]), np.array([-800.0]), np.array([1]))
    assert term[0] == pytest.approx(-800 + np.log(1 - np.exp(-1)))


def test_step_control_recovers_from_a_wild_start():
    rng = np.random.default_rng(0)
    design = rng.normal(size=(200, 2))
    classes = np.digitize(design[:, 0] + rng.logistic(size=200), [-1, 1])
    wild = maximise(design, classes, start=np.array([-9.0, -8.9, -12.0, 9.0]))
    assert wild.converged
    np.testing.assert_allclose(wild.parameters, maximise(design, classes).parameters, atol=1e-5)
