import numpy as np
import pytest

from analyses.power.settings import PowerSettings
from analyses.power.windows import build_windows, window_starts
from analyses.runtime.fits import Refusal
from tests.builders import session

WAVE = 100 + 10 * np.sin(np.arange(600) / 20)


def build(rides, channels=()):
    pairs = [(session(seconds=600, **ride).samples, 200) for ride in rides]
    return build_windows(pairs, PowerSettings(2, channels=channels))


def test_windows_join_over_a_short_stop_and_start_anew_after_a_long_one():
    def with_stop(gap):
        return window_starts(np.r_[np.arange(150), 149 + gap + np.arange(220)], 120).tolist()

    assert with_stop(600) == [0, 120, 240]
    assert with_stop(601) == [0, 150]


def test_a_little_missing_is_filled_and_much_missing_is_left_out():
    heart_rate = np.arange(600.0)
    heart_rate[10:34] = heart_rate[130:155] = np.nan
    windows = build([{"power": 160, "heart_rate": heart_rate}], ("heart_rate",))
    assert windows.curves[:, 0, 0].tolist() == [0, 240, 360, 480]
    np.testing.assert_allclose(windows.curves[0, 0], np.arange(120))
    assert windows.zones.tolist() == [3] * 4
    assert windows.notes == ["Left out 1 stretch for missing data (heart rate in 1)."]


def test_a_rare_channel_is_dropped_unless_it_was_asked_for():
    rides = [{"power": 200, "speed": WAVE}] * 3 + [
        {"power": 200, "speed": WAVE, "heart_rate": WAVE}
    ]
    usual = build(rides)
    assert (usual.channels, usual.n_rides) == (("speed",), 4)
    assert "heart rate: only 25\u00a0%" in usual.rare_notes[0]
    asked = build(rides, ("speed", "heart_rate"))
    assert (asked.channels, asked.n_rides) == (("speed", "heart_rate"), 1)


def test_constant_and_absent_channels_are_dropped_with_a_note():
    windows = build(
        [{"power": 200, "cadence": WAVE, "temperature": 20}], ("slope", "cadence", "temperature")
    )
    assert (windows.channels, windows.curves.shape) == (("cadence",), (5, 1, 120))
    assert windows.notes == [
        "Left out slope: not recorded on these rides.",
        "Left out temperature: the value never changes.",
    ]


@pytest.mark.parametrize(
    ("rides", "channels", "reason"),
    [
        ([{"power": 200}], (), "no speed, slope"),
        ([{"power": 200, "cadence": 90}], (), "no change in cadence"),
        (
            [{"power": 1, "speed": WAVE}, {"power": 1, "slope": WAVE}],
            ("speed", "slope"),
            "together",
        ),
    ],
)
def test_nothing_to_learn_from_gives_a_plain_reason(rides, channels, reason):
    with pytest.raises(Refusal, match=reason):
        build(rides, channels)
