import pytest

from data.demo.race import demo_race

PAPER = ("--method", "paper", "--json")


@pytest.fixture
def race_file(tmp_path):
    path = tmp_path / "race.csv"
    path.write_bytes(demo_race().content)
    return path


@pytest.mark.slow
def test_the_keys_and_the_summary(command, race_file):
    flags = ("race", race_file, "--lap-km", 1.5, "--clusters", "2-3", "--starts", 3)
    code, found, _ = command(*flags, *PAPER, "--covariates", "Age,gender", "--target", 150)
    assert (code, found["runners"], found["covariates"]) == (0, 90, ["age", "sex: F"])
    assert [(fit["k"], fit["parameters"]) for fit in found["fits"]] == [(2, 28), (3, 43)]
    assert set(found["assignments"].values()) == set(range(1, found["chosen_k"] + 1))
    assert found["plan"][-1]["km"] == pytest.approx(150)
    text = command(*flags, "--forecast-at", 12)[1]
    assert "The field falls into 3 groups" in text
    assert "At hour 12, forecasts for 90 runners" in text


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--forecast-at", 30), "race.csv: There is no forecast at hour 30"),
        (("--target", 900), "race.csv: A plan needs a target that at least 3 runners reached"),
        (("--rest-kmh", 40), "race.csv: Every lap is slower than 40 km/h"),
        (("--clusters", "5-1"), "a range such as 1-5"),
        (("--degree", 9), "degree must lie from 1 to 6"),
    ],
)
def test_bad_requests_exit_2(command, race_file, flags, cause):
    code, _, errors = command("race", race_file, "--lap-km", 1.5, "--clusters", 1, *PAPER, *flags)
    assert code == 2
    assert cause in errors


def test_a_tiny_field_is_told_what_it_needs(command):
    code, _, errors = command("race", "data/templates/race.csv", "--lap-km", 1)
    assert code == 2
    assert "needs about 3 more runners" in errors


def test_isere_gives_the_reference_values(command, real_data):
    flags = ("race", real_data / "races/isere2025_24h.csv", "--lap-km", 1.085, "--hours", 24)
    found = command(*flags, *PAPER, "--forecast-at", 12)[1]
    counts = [found[key] for key in ("runners", "laps", "rest_laps", "quits")]
    assert counts == [128, 15_654, 1_115, 22]
    reached = [fit["log_likelihood"] for fit in found["fits"]]
    assert reached[:2] == pytest.approx([-35021.65, -29986.97], abs=0.1)
    for ours, reference in zip(reached[2:], (-28094.85, -26791, -26289), strict=True):
        assert ours > reference - 2
    assert found["forecast"]["mae_km"] <= 12.8
    assert 0.72 <= found["forecast"]["coverage_80"] <= 0.88
    correlated = command(*flags, "--clusters", 3, "--json")[1]
    assert abs(correlated["residual_autocorrelation"]) < 0.15 < found["residual_autocorrelation"]


def test_the_wide_and_long_forms_agree(command, real_data):
    long, wide = (
        command("race", real_data / "races" / name, "--lap-km", 1.016, "--hours", 24, *PAPER)[1]
        for name in ("isere2022_24h.csv", "layouts/isere2022_wide.csv")
    )
    assert long["assignments"] == wide["assignments"]
    assert long["fits"][2]["log_likelihood"] == pytest.approx(wide["fits"][2]["log_likelihood"])


@pytest.mark.parametrize(
    ("name", "flags", "runners"),
    [
        ("katowice2012_24h_hourly.csv", ("--lap-km", 1.554), 248),
        ("layouts/backyard2018_long_raceresult.csv", ("--lap-km", 6.706), 69),
        ("boston2014_splits.csv.gz", ("--covariates", "age,sex"), 31_984),
    ],
)
def test_other_kinds_of_race_fit(command, real_data, name, flags, runners):
    found = command("race", real_data / "races" / name, *flags, "--clusters", "1-2", *PAPER)[1]
    assert found["runners"] == len(found["assignments"]) == runners
    assert found["fits"][1]["log_likelihood"] > found["fits"][0]["log_likelihood"]
