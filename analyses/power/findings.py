"""A power-zone result in words. These are associations, and are never worded as causes."""

from analyses.power.result import STEPS, Effect, PowerResult
from analyses.wording import channel_words, count, listed, percent
from data.channels import CHANNELS

_MORE = {
    "speed": "faster",
    "slope": "steeper",
    "altitude": "higher up",
    "heart_rate": "more heart rate",
    "cadence": "more cadence",
    "temperature": "warmer",
    "distance": "further into the ride",
}
_MOST_NAMED = 3
_SMALLEST_NAMED_ZONES = 0.05


def step_words(channel: str) -> str:
    """Such as ``10 bpm more heart rate``."""
    return f"{STEPS[channel]}\u00a0{CHANNELS[channel].unit} {_MORE[channel]}"


def finding(result: PowerResult) -> str:
    minutes = result.settings.window_minutes
    if not result.beats_guessing:
        return (
            f"On these rides, {channel_words(result.channels)} tell the zone of a {minutes}-minute "
            "stretch little or no better than always guessing the usual zone. More rides, across "
            "more zones, would help."
        )
    if not result.coefficients.converged:
        return (
            f"The zone of a {minutes}-minute stretch can be told from "
            f"{channel_words(result.channels)}, but this fit cannot say how much each one matters."
        )
    named = [
        effect
        for effect in result.coefficients.effects
        if effect.clear and abs(effect.zones) >= _SMALLEST_NAMED_ZONES
    ][:_MOST_NAMED]
    if not named:
        return (
            f"Together, {channel_words(result.channels)} tell the zone of a {minutes}-minute "
            "stretch, but no one of them stands out clearly."
        )
    first, *others = (effect.channel for effect in named)
    then = f", then {channel_words(others)}" if others else ""
    alike = "With the rest alike, " if len(result.channels) > 1 else "On average, "
    return (
        f"Over {count(minutes, 'minute')}, this rider's power zone goes most closely with "
        f"{channel_words([first])}{then}. {alike}{listed(map(_association, named))}."
    )


def trust(result: PowerResult) -> str:
    unseen = "rides" if result.settings.folds == "ride" else "windows"
    text = (
        f"On {unseen} it had not seen, the model named the exact zone "
        f"{percent(result.scores.accuracy)} of the time, and was within one zone "
        f"{percent(result.scores.within_one)} of the time. Its typical error is "
        f"{result.scores.rmse:.2f} zones, against {result.naive.rmse:.2f} for always guessing the "
        "same zone."
    )
    if result.settings.folds == "window":
        text += " Windows of one ride are alike, so expect a larger error on a new ride."
    return text


def _association(effect: Effect) -> str:
    direction = "higher" if effect.zones > 0 else "lower"
    return f"{step_words(effect.channel)} goes with {abs(effect.zones):.1f} zones {direction}"
