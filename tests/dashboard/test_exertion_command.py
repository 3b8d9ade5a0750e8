import numpy as np
import pytest

from tests.step_tests import squad_csv

pytestmark = pytest.mark.slow

# JAGS 4.3, two chains of 50,000 draws: each parameter's posterior mean and sd.
JAGS = {
    "MQD": "a 9.397 .132, b1 21.60 .79, b2 -9.54 1.13, c .322 .008, sigma .924 .034, tau .543 .067",
    "MPD": "a 9.383 .139, b2 14.11 .22, d .754 .027, c .334 .011, sigma .949 .035, tau .528 .067",
    "MQDV": "a 8.858 .128, b1 21.76 .68, b2 -9.28 .89, c .260 .015, sigma .921 .033, "
    "tau .093 .047, nu .056 .008",
    "MPDV": "a 8.542 .165, b2 14.37 .20, d .729 .023, c .260 .015, sigma .929 .034, "
    "tau .084 .035, nu .058 .008",
}


@pytest.fixture
def squad(tmp_path):
    (tmp_path / "squad.csv").write_bytes(squad_csv())
    return tmp_path / "squad.csv"


def test_real_step_tests_give_the_posteriors_of_jags(command, real_data):
    flags = ["--subject", "test", "--workload", "frac_wmax", "--rating", "rpe_legs", "--json"]
    flags += ["--prior", "paper"]
    code, found, errors = command("exertion", real_data / "exertion/cycling_step_tests.csv", *flags)
    assert (code, found["subjects"], found["observations"]) == (0, 76, 463)
    assert "Off the Borg 6–20 scale, and kept" in errors
    for name, reference in JAGS.items():
        parameters = found["models"][name]["parameters"]
        for parameter, mean, sd in map(str.split, reference.split(",")):
            ours = parameters.pop(parameter)
            assert ours["mean"] == pytest.approx(float(mean), abs=0.3 * float(sd))
            assert ours["sd"] == pytest.approx(float(sd), rel=0.15)
            assert ours["rhat"] <= 1.01
            assert ours["ess"] >= 400
        assert parameters == {}
        assert found["models"][name]["at_lower_limit"] == name.endswith("V")
    assert len(found["changes"]) == 20


def test_real_step_tests_show_no_onset_and_differ_in_level(command, real_data):
    path = real_data / "exertion/cycling_step_tests.csv"
    _, found, _ = command("exertion", path, "--model", "MQDV", "--clusters", 1, "--json")
    model = found["models"]["MQDV"]
    assert (found["prior"], model["converged"]) == ("weak", True)
    assert model["parameters"]["tau"]["mean"] > 0.4
    for test in found["tests"].values():
        assert test["onset"] == {"estimate": None, "low": None, "high": None}
        assert test["no_onset"]
        assert 0.45 < test["workload"]["estimate"] < 0.8
    assert [change["onset"] for change in found["changes"].values()] == [None] * 20


def test_bone_density_is_clustered(command, real_data):
    path = real_data / "exertion/bone_density.csv"
    _, found, _ = command("exertion", path, "--model", "none", "--clusters", 2, "--json")
    assert (found["subjects"], found["observations"], found["models"]) == (423, 1003, {})
    assert set(found["clusters"]["assignments"].values()) == {1, 2}
    assert np.diff(found["clusters"]["log_likelihood_path"]).min() >= 0


def test_onsets_changes_prescriptions_and_new_tests_are_reported(command, squad, tmp_path):
    (new := tmp_path / "new.csv").write_text("watts,rpe\n50,7\n100,7\n150,11\n200,15\n250,19\n")
    flags = "--model", "MQDV", "--clusters", "1-2", "--feel", 13, "--score", new, "--json"
    _, found, _ = command("exertion", squad, *flags)
    assert found["models"]["MQDV"]["delays"]["Ann, 2025-05-06"] == pytest.approx(0.5, abs=0.04)
    workload = found["tests"]["Ann, 2025-03-04"]["workload"]
    assert workload["estimate"] == pytest.approx(0.3 + 6 / 18, abs=0.02)
    assert found["changes"]["Ann"]["onset"]["estimate"] == pytest.approx(70, abs=15)
    assert found["scored"]["Test 1"]["onset"]["estimate"] == pytest.approx(0.37, abs=0.04)
    assert [fit["k"] for fit in found["clusters"]["fits"]] == [1, 2]


def test_the_summary_is_readable_and_seeded(command, squad, brief_fits):
    first, again, other = (
        command("exertion", squad, "--model", "MQD", "--clusters", 1, "--seed", seed)[1]
        for seed in (0, 0, -1)
    )
    assert "In a typical test, ratings reach 15 (hard) at" in first
    assert first == again != other


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(("--workload", "speed"), "no column “speed”"), (("--clusters", 9), "need 18 tests")],
)
def test_bad_input_names_the_file_and_the_cause(command, squad, flags, cause):
    code, out, errors = command("exertion", squad, *flags)
    assert (code, out) == (2, "")
    assert str(squad) in errors
    assert cause in errors
