"""One session's estimated watts in words."""

from analyses.power.result import SessionWatts
from analyses.wording import channel_words
from analyses.zones import ZONE_NAMES, zone_of
from data.counting import count


def estimate_finding(watts: SessionWatts, measured: float | None, ftp: float | None) -> str:
    mean, low, high = watts.whole
    estimate = f"{mean:.0f} W on average (80 % range {low:.0f} to {high:.0f} W)"
    if measured is None:
        if not ftp:
            return f"About {estimate}."
        zone = int(zone_of(mean, ftp))
        return f"About {estimate}, which is zone {zone} ({ZONE_NAMES[zone - 1]})."
    if low <= measured <= high:
        return f"The model expected {estimate}. The measured {measured:.0f} W is within that."
    side = "above" if measured > high else "below"
    return (
        f"The model expected {estimate}. The measured {measured:.0f} W is {side} that, as one ride "
        "in ten is by chance. Form, wind, drafting and the meter's calibration can each do it."
    )


def estimate_source(watts: SessionWatts) -> str:
    return (
        f"From {channel_words(watts.channels)}, by a model of this athlete's measured power on "
        f"{count(watts.learned_from, 'other ride')}. Estimates are never used to train a model."
    )
