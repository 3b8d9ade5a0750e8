"""The curves that charts show, with their axes and the words for a stretch of each."""

import re
from dataclasses import dataclass

import numpy as np

from data.tables.movement.study import UNNAMED, Study

TIMES = np.linspace(0, 1, 201)

REPRESENTATIONS = {
    "recorded": "as recorded",
    "registered": "lined up in time",
    "phase_free": "free of phase",
}


@dataclass(frozen=True)
class _Kind:
    """The texts for one kind of signal.

    In the texts, ``{of}`` is the channel, ``{unit}`` what a curve spans, and ``{span}`` of x.
    """

    title: str
    x_title: str
    y_title: str
    stretch: str
    more: str
    less: str
    x_range: tuple[float, float] = (0, 100)
    has_units: bool = False
    about: str = ""


_SHARE, _LAG = "Share of the {unit} (%)", "Lag (% of the window)"
_PART = "{of} {when} the {unit} ({span}\u00a0%)"
_KINDS = {
    "recorded": _Kind("{of}", _SHARE, "{of}", _PART, "higher", "lower", has_units=True),
    "registered": _Kind(
        "{of}, lined up",
        _SHARE,
        "{of}",
        _PART,
        "higher",
        "lower",
        has_units=True,
        about="Each curve is sped up or slowed down until its peaks meet the others’.",
    ),
    "timing": _Kind(
        "Timing",
        _SHARE,
        "Delay (% of the {unit})",
        _PART,
        "later",
        "earlier",
        has_units=True,
        about="How much later than usual each part of the movement comes.",
    ),
    "spectrum": _Kind(
        "{of}: rhythms",
        "Beats in the window",
        "Log power",
        "the rhythm of {of} at {span} beats a window",
        "stronger",
        "weaker",
        about="The spectrum: how strong each rhythm is, from slow sway to fast vibration.",
    ),
    "levels": _Kind(
        "{of}: sorted values",
        "Percentile of the values",
        "{of}",
        "the {rank} level of {of} (percentiles {span})",
        "higher",
        "lower",
        has_units=True,
        about="Each curve’s values in order, from its troughs to its peaks.",
    ),
    "slopes": _Kind(
        "{of}: sorted slopes",
        "Percentile of the slopes",
        "Change from point to point",
        "the {steepness} slope of {of} (percentiles {span})",
        "more upward",
        "more downward",
        about="Each curve’s slopes in order, from its steepest fall to its steepest rise.",
    ),
    "autocorrelation": _Kind(
        "{of}: repetition",
        _LAG,
        "Autocorrelation",
        "the likeness of {of} to itself {span}\u00a0% of a window later",
        "closer",
        "looser",
        (0, 50),
        about="How closely a curve matches itself a little later. It peaks after each step.",
    ),
    "skew": _Kind(
        "{of}: lopsidedness",
        _LAG,
        "Lagged skew",
        "the level of {of} around its big swings (lags of {span}\u00a0%)",
        "higher",
        "lower",
        (-25, 25),
        about="Whether a curve tends to be high or low just before and after its big swings.",
    ),
}
_THIRDS = {
    "when": ("early in", "in the middle of", "late in"),
    "rank": ("lowest", "middle", "peak"),
    "steepness": ("falling", "middle", "rising"),
}


@dataclass(frozen=True)
class Weights:
    """A signal's β, as (discriminants, times) at ``TIMES``.

    ``share`` of the separation comes from this signal. ``companion`` is the plain β beside a
    penalised one, and the penalised β beside a plain one.
    """

    share: float
    beta: np.ndarray
    low: np.ndarray
    high: np.ndarray
    companion: np.ndarray


@dataclass(frozen=True)
class Signal:
    """A smooth curve for each row of a study, at ``TIMES``. The classifier uses it if it has β.

    ``baselines`` are the subjects', and ``effects`` how each condition differs from those.
    """

    kind: str
    channel: int | None
    curves: np.ndarray
    baselines: np.ndarray
    effects: np.ndarray
    weights: Weights | None = None

    @property
    def key(self) -> str:
        return self.kind if self.channel is None else f"{self.kind}-{self.channel + 1}"

    def variation(self, classes: np.ndarray, subjects: np.ndarray) -> np.ndarray:
        """The shares that lie between subjects, between conditions, and in neither."""
        own, effects = self.baselines[subjects], self.effects[classes]
        parts = np.array([p.var(axis=0).sum() for p in (own, effects, self.curves - own - effects)])
        return parts / (parts.sum() or 1)


class Words:
    """What a signal and its axes are called."""

    def __init__(self, signal: Signal, study: Study) -> None:
        self._kind = kind = _KINDS[signal.kind]
        self._spans = study.unit
        name = "Timing" if signal.channel is None else study.channels[signal.channel]
        bracketed = re.fullmatch(r"(.+?)\s*[(\[]([^()\d][^()]{0,11})[)\]]", name)
        bare, units = bracketed.groups() if bracketed else (name, "")
        bare = bare.lower() if bare[1:].islower() and len(bare) > 2 else bare
        self._of = {UNNAMED: "the curve", "Timing": "the timing"}.get(name, bare)
        self._units = units if units == "°" else f"\u00a0{units or 'units'}"
        if signal.kind == "timing":
            self._units = f"\u00a0% of the {study.unit}"
        self.title = kind.title.format(of="The curve" if name == UNNAMED else name)
        self.x_title = kind.x_title.format(unit=study.unit)
        self.y_title = kind.y_title.format(of="Value" if name == UNNAMED else name, unit=study.unit)
        self.has_units, self.about = kind.has_units, kind.about
        ends = (0, study.curves.shape[2] / 2) if signal.kind == "spectrum" else kind.x_range
        self.x = ends[0] + (ends[1] - ends[0]) * TIMES

    def stretch(self, part: slice) -> str:
        """Name a stretch, as in “knee angle early in the cycle (5 to 20 %)”."""
        x, times = self.x[part], TIMES[part]
        third = min(int(3 * times.mean()), 2)
        places = {name: words[third] for name, words in _THIRDS.items()}
        if np.ptp(times) > 0.5:
            places = {"when": "over much of", "rank": "general", "steepness": "general"}
        span = f"{round(x[0])} to {round(x[-1])}".replace("-", "−")
        return self._kind.stretch.format(of=self._of, unit=self._spans, span=span, **places)

    def amount(self, difference: float) -> str:
        """Word a difference, as in “4.1° higher”.

        Where the units would mean nothing, only its direction is given.
        """
        direction = self._kind.more if difference >= 0 else self._kind.less
        size = np.format_float_positional(abs(difference), 2, fractional=False, trim="-")
        return f"{size}{self._units} {direction}" if self.has_units else direction
