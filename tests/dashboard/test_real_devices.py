"""``formcurve inspect`` on public files, against what an independent reader found in them."""

import pandas as pd
import pytest

REFUSALS = {
    "garmin_edge500_no_records.fit": "no records",
    "not_activity_settings.fit": "settings",
    "not_activity_workout.fit": "workout",
    "not_activity_course.fit": "course",
    "gpx_metadata_only.gpx": "no track points",
}
# The manifest's heart rates count zeros. These are fitdecode's and pandas's means without them.
WITHOUT_ZEROS = {"garmin_edge1030plus_gzip.fit.gz": 130.24, "csv_ergomo_german_latin1.csv": 150.46}
DEVELOPER_POWER = "garmin_fr955_stryd_developer_power_run.fit"


def test_every_device_file_agrees_with_the_manifest(real_data, command):
    manifest = pd.read_csv(real_data / "devices" / "manifest.csv", index_col="file")
    for name, facts in manifest.iterrows():
        code, report, errors = command("inspect", real_data / "devices" / name, "--json")
        if facts.expected == "refused":
            assert (code, name in errors, REFUSALS[name] in errors) == (2, True, True), name
            continue
        sessions = pd.DataFrame(report["sessions"])
        assert ("cut short" in errors) == (facts.expected == "partial"), name
        if pd.notna(facts.start_utc):
            assert sessions.start[0] == facts.start_utc, name
        if pd.notna(facts.sport):
            sport = "cycling" if facts.sport in ("Biking", "17") else facts.sport
            assert "+".join(sessions.sport) == sport, name

        expected = {
            "mean_power": 353.39 if name == DEVELOPER_POWER else facts.mean_power,
            "mean_heart_rate": WITHOUT_ZEROS.get(name, facts.mean_heart_rate),
        }
        for key, mean in expected.items():
            having = sessions.dropna(subset=key)
            if not mean > 0:
                assert having.empty, name
            elif len(having) == 1:
                assert having[key].item() == pytest.approx(mean, rel=0.03), name
            else:  # the manifest has one mean for all the legs
                assert having[key].min() < mean < having[key].max(), name


def test_one_ride_on_two_devices_or_in_two_formats_counts_once(real_data, command):
    files = [
        *(real_data / "rides" / "rider_b").glob("2023-06-03_*"),
        *(real_data / "devices").glob("*garmin_connect*short*"),
    ]
    report = command("import", *files, "--athlete", "A", "--json")[1]
    assert (report["imported"], report["duplicates"]) == (2, 2)
