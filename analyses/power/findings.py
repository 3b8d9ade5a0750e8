"""A power-zone result in words. These are associations, and are never worded as causes."""

from dataclasses import replace

from analyses.power.result import (
    STEPS,
    USEFUL_ERROR_RATIO,
    CadenceResult,
    Effect,
    HeldOut,
    PowerResult,
    SearchResult,
    WattsResult,
)
from analyses.power.settings import METHODS
from analyses.units import units
from analyses.wording import channel_words, listed, percent, signed
from data.counting import count

_MORE = {
    "speed": "faster",
    "slope": "steeper",
    "altitude": "higher up",
    "heart_rate": "more heart rate",
    "cadence": "more cadence",
    "temperature": "warmer",
    "distance": "further into the ride",
}
METHOD_NAMES = {
    "smooth": "Ordinal, smooth",
    "paper": "Ordinal, as in the paper",
    "functional_multinomial": "Functional multinomial",
    "lasso_ordinal": "LASSO ordinal on raw points",
    "random_forest": "Random forest",
    "svm": "Support vector machine",
}
_MOST_NAMED = 3
_SMALLEST_NAMED_ZONES = 0.05


def step_words(channel: str) -> str:
    """Such as ``10 bpm more heart rate``."""
    return f"{units().difference(channel, STEPS[channel])} {_MORE[channel]}"


def finding(result: PowerResult) -> str:
    minutes, channels = result.held_out.settings.window_minutes, result.held_out.channels
    if not result.held_out.beats_guessing:
        return _no_better(result.held_out)
    if not result.coefficients.converged:
        return (
            f"The zone of a {minutes}-minute stretch can be told from "
            f"{channel_words(channels)}, but this fit cannot say how much each one matters."
        )
    named = [
        effect
        for effect in result.coefficients.effects
        if effect.clear and abs(effect.zones) >= _SMALLEST_NAMED_ZONES
    ][:_MOST_NAMED]
    if not named:
        return (
            f"Together, {channel_words(channels)} tell the zone of a {minutes}-minute "
            "stretch, but no one of them stands out clearly."
        )
    first, *others = (effect.channel for effect in named)
    then = f", then {channel_words(others)}" if others else ""
    alike = "With the rest alike, " if len(channels) > 1 else "On average, "
    return (
        f"Over {count(minutes, 'minute')}, this rider's power zone goes most closely with "
        f"{channel_words([first])}{then}. {alike}{listed(map(_association, named))}."
    )


def trust(result: HeldOut) -> str:
    unseen = "rides" if result.settings.folds == "ride" else "stretches"
    text = (
        f"On {unseen} it had not seen, the model named the exact zone "
        f"{percent(result.scores.accuracy)} of the time, and was within one zone "
        f"{percent(result.scores.within_one)} of the time. Its typical error is "
        f"{result.scores.rmse:.2f} zones, against {result.naive.rmse:.2f} for always guessing the "
        "same zone."
    )
    if result.settings.folds == "window":
        text += " Stretches of one ride are alike, so expect a larger error on a new ride."
    return text


def search_finding(result: SearchResult, good: int | None = None) -> str:
    if not result.held_out.beats_guessing:
        return _no_better(replace(result.held_out, channels=result.channels))
    shares = result.importance_shares(good)
    ranked = sorted(shares, key=lambda channel: -shares[channel])
    needed = [channel for channel in ranked if shares[channel] == 1]
    best = (
        f"The best of the {count(len(result.ranking), 'set')} of channels over "
        f"{result.held_out.settings.window_minutes} min is {channel_words(result.ranking[0][0])}."
    )
    if result.good(good) == 1:
        return best
    models = f"the {result.good(good)} good sets"
    if not needed:
        leader = channel_words(ranked[:1])
        return f"{best} No one channel is in all of {models}; {leader} scores highest."
    runner_up = ranked[len(needed) : len(needed) + 1]
    then = f", and {channel_words(runner_up)} matters next" if runner_up else ""
    return f"{best} All of {models} use {channel_words(needed)}{then}."


def search_caution(result: SearchResult) -> str:
    return (
        f"The winner's error of {result.ranking[0][1]:.2f} zones is optimistic: it was picked for "
        "having the lowest, partly by luck. Read the good sets as a group, not the order within it."
    )


def watts_finding(result: WattsResult) -> str:
    if result.watts_rmse > USEFUL_ERROR_RATIO * result.naive_watts_rmse:
        return _no_better(result.held_out)
    return (
        "Without a power meter, this rider's average power over "
        f"{count(result.held_out.settings.window_minutes, 'minute')} can be estimated with a "
        f"typical error of {result.watts_rmse:.0f} W, against {result.naive_watts_rmse:.0f} W for "
        "always guessing the average. The 80 % range held the measured watts "
        f"{percent(float(result.covered.mean()))} of the time."
    )


def cadence_finding(result: CadenceResult) -> str:
    watts, low, high = result.step_watts
    setting = (
        f"Over {count(result.window_minutes, 'minute')}, at the same "
        f"{channel_words(result.held_equal)}, pedalling at {result.higher:.0f} rather than "
        f"{result.lower:.0f} rpm"
    )
    if low <= 0 <= high:
        limits = f"{signed(low)} to {signed(high)} W"
        return f"{setting} goes with no clear difference in power (95 % range {limits})."
    least, most = sorted((abs(low), abs(high)))
    zones = signed(result.step_zones[0], 2)
    return (
        f"{setting} goes with {abs(watts):.1f} W {'more' if watts > 0 else 'less'} (95 % range "
        f"{least:.1f} to {most:.1f} W), or {zones} zones."
    )


def comparison_finding(results: dict[str, HeldOut]) -> str:
    ours = results["smooth"]
    others = {name: result for name, result in results.items() if name not in METHODS}
    name = min(others, key=lambda name: others[name].scores.rmse)
    _, low, high = others[name].change_from(ours)
    verdict = (
        "clearly better" if high < 0 else "clearly worse" if low > 0 else "not clearly different"
    )
    return (
        f"The smooth ordinal model is off by {ours.scores.rmse:.2f} zones on held-out data. The "
        f"best of the other methods ({METHOD_NAMES[name]}) is {verdict}, at "
        f"{others[name].scores.rmse:.2f}."
    )


def extras_finding(results: dict[str, HeldOut], own_fit: bool) -> str:
    """With ``own_fit``, the first result is from the athlete's own curves alone."""
    (_, first), *others = results.items()
    if not own_fit:
        return (
            "This athlete has too little riding for a model of their own. Borrowing from the squad "
            f"gives an error of {first.scores.rmse:.2f} zones, against {first.naive.rmse:.2f} for "
            "always guessing the same zone."
        )
    better = {name: result for name, result in others if result.change_from(first)[2] < 0}
    alone = f"{first.scores.rmse:.2f}"
    if not better:
        tried = "time, weight or the squad" if len(others) > 1 else "time and weight"
        return f"Adding {tried} does not clearly lower this rider's error of {alone} zones."
    name = min(better, key=lambda name: better[name].scores.rmse)
    return f"{name}, the held-out error falls from {alone} to {better[name].scores.rmse:.2f} zones."


def _no_better(result: HeldOut) -> str:
    return (
        f"On these rides, the zone of a {result.settings.window_minutes}-minute stretch is told by "
        f"{channel_words(result.channels)} little or no better than by always guessing the usual "
        "zone. More rides, across more zones, would help."
    )


def _association(effect: Effect) -> str:
    direction = "higher" if effect.zones > 0 else "lower"
    return f"{step_words(effect.channel)} goes with {abs(effect.zones):.1f} zones {direction}"
