import pickle

import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.interpolate import BSpline
from sklearn.base import clone
from sklearn.cross_decomposition import PLSRegression
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from benchmarks.simulated_strides import simulate
from models.movement import FunctionalDiscriminant, OrderedCurveClassifier
from models.movement.ordered import _in_row_space
from models.movement.outliers import outlying_subjects
from models.movement.phase_free import phase_free
from models.movement.registration import Registration
from models.movement.variation import split_variation
from models.ordinal import FunctionalOrdinalRegression
from models.ordinal.solver import maximise
from tests.studies import bump, strides, windows

FINE = np.linspace(0, 1, 2001)


def splines(size, times, derivative=0):
    knots = np.pad(np.linspace(0, 1, size - 2), 3, mode="edge")
    return BSpline(knots, np.eye(size), 3)(times, derivative)


def papers_matrix(curves, who, size, penalty, roughness="difference"):
    """The within-subject part of AΨL⁻ᵀ, built as the paper writes it."""
    A = np.linalg.lstsq(splines(size, np.linspace(0, 1, curves.shape[2])), curves[:, 0].T)[0].T
    gram, P = (
        simpson(v[:, :, None] * v[:, None], x=np.linspace(0, 1, len(v)), axis=0)
        for v in (splines(size, np.linspace(0, 1, 200 * (size - 3) + 1), d) for d in (0, 2))
    )
    if roughness == "difference":
        P = np.diff(np.eye(size), 2, axis=0).T @ np.diff(np.eye(size), 2, axis=0)
    X = A @ gram @ np.linalg.inv(np.linalg.cholesky(gram + penalty * P)).T
    return X - np.array([X[who == subject].mean(axis=0) for subject in who])


def oracle(X, classes, components):
    dummies = np.eye(classes.max() + 1)[classes][:, :-1]
    return PLSRegression(components, scale=False, tol=1e-22, max_iter=50_000).fit(X, dummies)


def held_out_accuracy(model, curves, classes, who, folds=4):
    right = 0
    for fold in range(folds):
        held = who % folds == fold
        model.fit(curves[~held], classes[~held], who[~held])
        right += (model.predict(curves[held], who[held]) == classes[held]).sum()
    return right / len(classes)


@pytest.mark.parametrize(
    ("penalty", "roughness", "n_classes"),
    [(0, "difference", 3), (0.4, "difference", 3), (1e-5, "derivative", 3), (0.4, "difference", 6)],
)
def test_pls_scores_match_scikit_learns_on_the_transformed_matrix(penalty, roughness, n_classes):
    curves, classes, who = strides(trials=2)
    classes = classes if n_classes == 3 else np.arange(len(who)) % 6
    expected = oracle(papers_matrix(curves, who, 15, penalty, roughness), classes, 7).x_scores_
    model = FunctionalDiscriminant(n_basis=15, penalty=penalty, roughness=roughness, n_components=7)
    found = model.fit(curves, classes, who).pls_scores(curves, who)
    expected /= np.linalg.norm(expected, axis=0) * np.sign((expected * found).sum(axis=0))
    np.testing.assert_allclose(found, expected, atol=1e-6)


def test_the_multivariate_baseline_is_pls_and_lda_on_the_points():
    curves, classes, who = strides(effect=0.3)
    within = curves[:, 0] - np.repeat(curves[:, 0].reshape(12, 3, -1).mean(axis=1), 3, axis=0)
    scores = oracle(within, classes, 3).x_scores_
    expected = LinearDiscriminantAnalysis(solver="svd").fit(scores, classes).transform(scores)
    model = FunctionalDiscriminant(n_basis=None, penalty=0, n_components=3)
    found = model.fit(curves, classes, who).transform(curves, who)
    for ours, theirs in zip(found.T, expected.T, strict=True):
        assert abs(np.corrcoef(ours, theirs)[0, 1]) == pytest.approx(1)
    nearest = np.linalg.norm(found[:, None] - model.class_scores_, axis=2).argmin(axis=1)
    assert (model.predict(curves, who) == nearest).all()


def test_tuning_equals_refitting_without_each_subject():
    curves, classes, who = strides(subjects=8, effect=0.25)
    model = FunctionalDiscriminant(n_basis=12).fit(curves, classes, who)
    tuning = model.tuning_
    assert tuning.accuracy.shape == (20, 10)
    for row, components in ((0, 1), (7, 3), (12, 6), (19, 2)):
        X, right = papers_matrix(curves, who, 12, tuning.penalties[row]), 0
        for held in who == np.arange(8)[:, None]:
            pls = oracle(X[~held], classes[~held], components)
            lda = LinearDiscriminantAnalysis().fit(pls.x_scores_, classes[~held])
            right += (lda.predict(pls.transform(X[held])) == classes[held]).sum()
        assert tuning.accuracy[row, components - 1] == pytest.approx(right / 24)
    chosen = tuning.accuracy[list(tuning.penalties).index(model.penalty_), model.n_components_ - 1]
    assert chosen == tuning.accuracy.max() > tuning.accuracy.min()


@pytest.mark.parametrize("estimator", [FunctionalDiscriminant, OrderedCurveClassifier])
@pytest.mark.parametrize("representation", ["recorded", "registered", "phase_free"])
@pytest.mark.slow
def test_beta_gives_the_scores_by_integration(estimator, representation):
    curves, classes, who = strides(subjects=6, channels=2)
    curves[:, 1] *= 1000
    model = estimator(representation=representation).fit(curves, classes, who)
    smooth = model.smooth(curves, FINE)
    within = smooth - np.repeat(smooth.reshape(6, 3, *smooth.shape[1:]).mean(axis=1), 3, axis=0)
    integrals = simpson(within[:, None] * model.discriminant_functions(FINE), x=FINE).sum(axis=2)
    np.testing.assert_allclose(integrals, model.transform(curves, who), atol=1e-5)


def test_the_units_of_a_channel_do_not_matter():
    curves, classes, who = strides(channels=2, effect=0.4)
    chances = [
        FunctionalDiscriminant().fit(X, classes, who).predict_proba(X, who)
        for X in (curves, curves * [[1e-4], [1e5]] + 50)
    ]
    np.testing.assert_allclose(*chances, atol=1e-4)


def test_p_splines_come_nearer_the_truth_than_regression_splines():
    times = np.linspace(0, 1, 60)
    truth = np.sin(2 * np.pi * times)
    curves = truth + np.random.default_rng(0).normal(0, 0.5, (18, 60))
    smooth = {
        how: FunctionalDiscriminant(smoothing=how)
        .fit(curves, np.arange(18) % 3, np.arange(18) // 3)
        .smooth(curves, times)[:, 0]
        for how in ("regression", "pspline")
    }
    basis = splines(27, times)
    np.testing.assert_allclose(smooth["regression"], curves @ basis @ np.linalg.pinv(basis))
    assert (smooth["pspline"] - truth).std() < 0.65 * (smooth["regression"] - truth).std()


def test_the_split_is_the_papers_when_balanced_and_unbiased_when_not():
    curves, classes, who = strides(noise=0, trials=2)
    flat = curves[:, 0]
    split = split_variation(flat, classes, who)
    np.testing.assert_allclose(split.offset, flat.mean(axis=0))
    np.testing.assert_allclose(split.baselines, flat.reshape(12, 6, -1).mean(axis=1))
    np.testing.assert_allclose(split.offset + split.between[who] + split.within, flat)
    kept = ~((who < 5) & (classes == 2))
    lacking = split_variation(flat[kept], classes[kept], who[kept])
    np.testing.assert_allclose(lacking.baselines, split.baselines, atol=1e-9)


def test_the_bootstrap_marks_the_stretch_that_was_simulated():
    times = np.linspace(0, 1, 101)
    model = FunctionalDiscriminant(n_components=1, penalty=0).fit(*strides(subjects=20))
    low, high = model.discriminant_bands(times)[:, 0, 0]
    clear = low * high > 0
    assert clear[25:36].all()
    assert clear[55:].mean() < 0.25


def test_the_representation_follows_the_data():
    model = FunctionalDiscriminant(representation="cv", criterion="brier")
    assert model.fit(*strides()).representation_ == "recorded"
    assert held_out_accuracy(model, *windows()) > 0.9
    assert model.representation_ != "recorded"
    assert held_out_accuracy(FunctionalDiscriminant(), *windows()) < 0.55


def test_phase_free_curves_ignore_where_a_window_begins():
    times = np.arange(256) / 256
    waves = [np.sin(2 * np.pi * n * (times + t)) for n, t in ((12, 0), (12, 0.03), (17, 0))]
    spectrum, *_ = phase_free(np.array(waves))
    assert np.abs(spectrum[0] - spectrum[1]).max() < 0.01 * np.ptp(spectrum)
    assert spectrum.argmax(axis=1).tolist() == [24, 24, 34]


def test_registration_recovers_known_delays():
    times, delays = np.linspace(0, 1, 101), np.linspace(-0.04, 0.04, 9)
    curves = bump(times - delays[:, None] * np.sin(np.pi * times), 0.5, 0.1)[:, None]
    registered, late = Registration(curves).apply(curves)
    assert registered.std(axis=0).max() < 0.1 * curves.std(axis=0).max()
    np.testing.assert_allclose(late[:, 50], delays, atol=0.005)


def test_a_baseline_or_an_incomplete_set_places_a_new_subject():
    curves, classes, who = strides(subjects=40, trials=2)
    curves[classes == 1] += bump(np.linspace(0, 1, 60), 0.7)
    old = who < 20
    model = FunctionalDiscriminant().fit(curves[old], classes[old], who[old])
    lacking = ~old & (classes > 0)
    assert (model.predict(curves[lacking], who[lacking]) == classes[lacking]).mean() > 0.95
    right = []
    for subject in range(20, 40):
        usual, *_, new = np.flatnonzero(who == subject)
        right += [model.predict(curves[[new]], baseline=(curves[[usual]], [0]))[0] == 2]
    assert np.mean(right) >= 0.9
    alone = FunctionalDiscriminant(repeated=False)
    assert held_out_accuracy(alone, curves, classes, who) < np.mean(right)


def test_probabilities_are_about_as_sure_as_they_are_right():
    right, sure = [], []
    for seed in range(10):
        curves, classes, who = strides(seed, subjects=80, effect=0.25)
        old = who < 30
        model = FunctionalDiscriminant().fit(curves[old], classes[old], who[old])
        chances = model.predict_proba(curves[~old], who[~old])
        right.append(chances.argmax(axis=1) == classes[~old])
        sure.append(chances.max(axis=1))
    assert 0.6 < np.mean(right) < 0.95
    assert np.mean(sure) == pytest.approx(np.mean(right), abs=0.05)


@pytest.mark.parametrize("representation", ["recorded", "phase_free"])
def test_a_foreign_curve_is_strange_and_a_new_subjects_is_not(representation):
    curves, classes, who = strides(subjects=40)
    old = who < 20
    model = FunctionalDiscriminant(repeated=False, representation=representation)
    model.fit(curves[old], classes[old], who[old])
    assert (model.strangeness(curves[~old]) > 1).mean() <= 0.05
    shaken = curves[0] + 5 * np.sin(np.arange(60))
    assert (model.strangeness([5 * curves[0], 0 * curves[0], shaken]) > 1).all()


def test_outliers_in_level_and_in_response_are_found():
    curves, classes, who = strides(subjects=20, noise=0.1)
    curves[who == 3] += 15
    curves[who == 7, 0] -= 6 * (classes[who == 7, None] - 1) * bump(np.linspace(0, 1, 60), 0.5, 0.3)
    found = outlying_subjects(curves, classes, who)
    assert np.flatnonzero(found.baseline).tolist() == [3]
    assert np.flatnonzero(found.response).tolist() == [7]


def test_the_ordered_classifier_is_the_ordinal_model():
    curves, classes, _ = strides(subjects=100, effect=2)
    model = OrderedCurveClassifier(repeated=False, n_basis=6, penalty=0).fit(curves, classes)
    expected = FunctionalOrdinalRegression(n_basis=6).fit(curves, classes).predict_proba(curves)
    np.testing.assert_allclose(model.predict_proba(curves), expected, atol=0.01)
    assert held_out_accuracy(OrderedCurveClassifier(), *strides()) > 0.9


def test_a_wide_ordinal_problem_has_the_same_answer_when_narrowed():
    rng = np.random.default_rng(0)
    design, classes, ridge = rng.normal(size=(15, 40)), np.arange(15) % 3, rng.uniform(1, 9, 40)
    narrow, ones, back = _in_row_space(design, ridge)
    found = back @ maximise(narrow, classes, ones, tol=1e-12).coefficients
    expected = maximise(design, classes, ridge, tol=1e-12).coefficients
    np.testing.assert_allclose(found, expected, atol=1e-6)


def test_the_papers_simulation_is_classified_about_as_well_as_published():
    accuracies = []
    for seed in range(20):
        curves, classes, who = simulate(np.random.default_rng(seed))
        model = FunctionalDiscriminant(n_basis=17).fit(curves[:90], classes[:90], who[:90])
        accuracies.append((model.predict(curves[90:], who[90:]) == classes[90:]).mean())
    assert np.mean(accuracies) == pytest.approx(0.88, abs=0.05)


@pytest.mark.parametrize("estimator", [FunctionalDiscriminant, OrderedCurveClassifier])
def test_tiny_flat_and_noiseless_studies_give_probabilities(estimator):
    tiny, perfect = strides(subjects=2, samples=8), strides(subjects=4, noise=0)
    flat = (np.ones_like(perfect[0]), *perfect[1:])
    two = tuple(part[perfect[1] < 2] for part in strides(subjects=4))
    for curves, classes, who in (tiny, perfect, flat, two):
        model = clone(estimator(representation="cv")).fit(curves, classes, who)
        chances = pickle.loads(pickle.dumps(model)).predict_proba(curves, who)
        np.testing.assert_allclose(chances.sum(axis=1), 1)
        assert np.isfinite(model.discriminant_bands([0.5], n_resamples=5)).all()


def test_misuse_is_explained():
    curves, classes, who = strides(subjects=4)
    for settings, cause in (({"penalty": -1}, "penalty"), ({"smoothing": "x"}, "smoothing")):
        with pytest.raises(ValueError, match=cause):
            FunctionalDiscriminant(**settings).fit(curves, classes, who)
    with pytest.raises(ValueError, match="repeated=False"):
        FunctionalDiscriminant().fit(curves, classes)
    with pytest.raises(ValueError, match="subjects or a baseline"):
        FunctionalDiscriminant().fit(curves, classes, who).predict(curves)
    with pytest.raises(ValueError, match="order of the classes"):
        OrderedCurveClassifier().fit(curves, classes.astype(str), who)
