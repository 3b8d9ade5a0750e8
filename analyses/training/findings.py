"""Put an athlete's training into a coach's words."""

from datetime import date, timedelta

import numpy as np

from analyses.text.units import units
from analyses.text.wording import channel_words, day_words, percent, signed
from analyses.training.balance import Balance
from analyses.training.metrics import DURATIONS
from analyses.training.periods import Comparison
from analyses.training.season import Period, Season
from data.text import count
from models.training.critical_power import NoCriticalPower
from models.training.load import FITNESS_DAYS

TREND_DAYS = 28
_QUIET_DAYS = 10
_TIRED, _FRESH = -30, 10
_JUMP = 1.5
_OLD_FTP_DAYS = 183
_REASONS = {
    NoCriticalPower.TOO_BRIEF: "it takes all-out efforts of about 3 and 20 minutes.",
    NoCriticalPower.SHORT_EFFORTS: "the short efforts were too like the long ones to have been "
    "all-out. It takes an all-out effort of about 3 minutes.",
    NoCriticalPower.LONG_EFFORTS: "the long efforts fell too far below the shorter ones to have "
    "been all-out. It takes an all-out effort of 20 minutes.",
}


def best_for(curve: np.ndarray, seconds: int) -> float:
    return float(curve[np.searchsorted(DURATIONS, seconds)])


def trend(season: Season, day: date) -> float:
    """The change in fitness over the four weeks to that day."""
    form = season.form
    if form is None:
        return np.nan
    return form.on(form.fitness, day) - form.on(form.fitness, day - timedelta(TREND_DAYS))


def form_finding(season: Season) -> str:
    form, day = season.form, season.as_of
    if form is None or day is None:
        return f"Fitness cannot be followed yet: {_why_no_form(season)}."
    change, balance = round(trend(season, day)), form.on(form.form, day)
    moved = f"{'up' if change > 0 else 'down'} {abs(change)} in" if change else "level over"
    state = "fresh" if balance > _FRESH else "neither tired nor fresh" if balance > -10 else "tired"
    state = "very tired" if balance < _TIRED else state
    now = day == units().today()
    verb = "is" if now else "was"
    return (
        f"{'Fitness' if now else f'At the last ride, on {day_words(day)}, fitness'} {verb} "
        f"{form.on(form.fitness, day):.0f}, {moved} four weeks. Form {verb} {signed(balance)}, "
        f"which usually means {state}."
    )


def load_notes(season: Season) -> list[str]:
    """List what the load leaves out or assumes."""
    lacking = np.isnan(season.normalised)
    others = len(season.about.sessions) - len(season.rides)
    kinds = (
        (season.estimated.sum(), "ride", "The load of {} without power is an estimate."),
        (lacking.sum(), "ride", "There is no load for {} with neither power nor an estimate."),
        (np.isnan(season.days).sum(), "undated ride", "Charts by date leave out {}."),
        (others, "session", "Load leaves out {} of other sports."),
    )
    notes = [text.format(count(int(n), noun)) for n, noun, text in kinds if n]
    if season.form and season.as_of and (season.as_of - season.form.first).days < 2 * FITNESS_DAYS:
        notes.append("Fitness starts from zero at the first ride, so it reads low for some months.")
    return [*notes, *filter(None, [season.about.ftp.remark])]


def power_finding(season: Season, period: Period | None) -> str:
    curve, model = season.best_powers(period), season.critical_power(period)
    if np.isnan(curve).all():
        return "No ride in this period has measured power."
    bests = [
        f"{best_for(curve, 60 * minutes):.0f} W for {minutes} min"
        for minutes in (1, 5, 20)
        if np.isfinite(best_for(curve, 60 * minutes))
    ]
    text = f"The best efforts were {', '.join(bests)}." if bests else "The rides are very short."
    if isinstance(model, NoCriticalPower):
        return f"{text} Critical power is not given: {no_critical_power(season, period, model)}"
    fitted = f"{model.watts:.0f} W, with {model.w_prime / 1000:.1f} kJ in reserve above it (W′)"
    if season.lowest_ftp(period) is None or season.about.ftp.estimated_from:
        return (
            f"{text} If they were all-out, critical power is {fitted}. If not, it is higher. Enter "
            "an FTP to have that checked."
        )
    return f"{text} They put critical power at {fitted}."


def no_critical_power(season: Season, period: Period | None, reason: NoCriticalPower) -> str:
    """Say why critical power cannot be given, and what would mend that."""
    if reason is NoCriticalPower.BELOW_FTP:
        return (
            f"these efforts are well short of the FTP of {season.lowest_ftp(period):.0f} W, so "
            "they were not all-out, unless that FTP is too high. It takes all-out efforts of about "
            "3 and 20 minutes."
        )
    return _REASONS[reason]


def balance_finding(balance: Balance | None) -> str:
    if balance is None:
        return (
            "There is no W′ balance: this ride did far more than the best efforts of the period "
            "allow, so they were not all-out."
        )
    whole, least = balance.model.w_prime, float(balance.left.min())
    if least > 0.99 * whole:
        return "The ride hardly went above critical power."
    minute = f"At minute {balance.left.argmin() / 60:.0f}"
    if whole < 1.01 * balance.fitted.w_prime:
        return f"{minute}, {percent(1 - least / whole)} of {whole / 1000:.1f} kJ was spent."
    return (
        f"{minute}, the rider had spent {whole / 1000:.1f} kJ. So the reserve is at least that, "
        f"and not the {balance.fitted.w_prime / 1000:.1f} kJ that single efforts showed."
    )


def zones_finding(seconds: np.ndarray) -> str:
    easy, moderate, hard = (
        percent(part.sum() / seconds.sum()) for part in np.split(seconds, [2, 4])
    )
    return f"{easy} of the time was easy (Z1, Z2), {moderate} moderate and {hard} hard (Z5 up)."


def comparison_finding(found: Comparison) -> str:
    alike = f"At the same {channel_words(found.held_equal)}"
    limits = f"95\u00a0% range {signed(found.low)} to {signed(found.high)} W"
    if not found.clear:
        return (
            f"{alike}, power differs by {signed(found.watts)} W in the later period ({limits}). "
            "That is within the noise and drift from ride to ride."
        )
    return (
        f"{alike}, power is {abs(found.watts):.0f} W {'higher' if found.watts > 0 else 'lower'} in "
        f"the later period ({limits}). That is more than the noise and drift from ride to ride."
    )


def attention(season: Season) -> list[str]:
    """List what a coach should look at today, the most pressing first."""
    about, form, today = season.about, season.form, units().today()
    flags = []
    if form:
        if form.form[-1] < _TIRED:
            flags.append(f"Very tired: form is {signed(form.form[-1])}")
        if len(form.stress) > FITNESS_DAYS and _is_a_jump(form.stress):
            flags.append("This week’s load is far above the usual")
    if about.last_day and (today - about.last_day).days > _QUIET_DAYS:
        flags.append(f"No session for {count((today - about.last_day).days, 'day')}")
    if not season.rides:
        return flags
    ftp = about.current_ftp
    recent = best_for(season.best_powers(Period.ending(today, FITNESS_DAYS)), 1200)
    if ftp is None or about.ftp.estimated_from:
        flags.append("FTP has not been entered")
    elif 0.95 * recent > 1.03 * ftp:
        flags.append(f"FTP looks low: {recent:.0f} W held for 20 min")
    elif (since := about.ftp.entries[-1].since) and (today - since).days > _OLD_FTP_DAYS:
        flags.append("FTP is over six months old")
    return flags


def _is_a_jump(daily: np.ndarray) -> bool:
    """Tell whether the last week is far above the twelve before, given how much those varied."""
    before = np.convolve(daily[-91:-7], np.ones(7), "valid")
    usual = np.median(before)
    return bool(daily[-7:].sum() > max(_JUMP * usual, usual + 3 * before.std(), 300))


def _why_no_form(season: Season) -> str:
    if not season.rides:
        return "there are no rides"
    if season.as_of is None:
        return "the rides have no dates"
    return "it needs an FTP" if np.isnan(season.ftp).all() else "no dated ride has power"


def weekly_finding(totals: np.ndarray) -> str:
    measured, estimated, hours = totals.mean(axis=1)
    return f"A week’s load averaged {measured + estimated:,.0f}, in {hours:.1f} hours."


def decoupling_finding(percents: np.ndarray) -> str:
    return (
        f"It was typically {np.median(percents):.1f}\u00a0%, over {count(len(percents), 'ride')}."
    )
