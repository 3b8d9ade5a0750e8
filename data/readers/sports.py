"""One name for each sport, whatever a format calls it."""

from data.session import CYCLING, UNKNOWN_SPORT

# First match wins: the power of an e-bike's rider does not explain its speed.
_SPORT_BY_FRAGMENT = {
    "ebik": "e_biking",
    "motor": "motorcycling",
    "cycl": CYCLING,
    "bik": CYCLING,
    "ride": CYCLING,
    "run": "running",
    "swim": "swimming",
    "walk": "walking",
    "hik": "hiking",
    "rowing": "rowing",
    "ski": "skiing",
    "transition": "transition",
}
_SAYS_NOTHING = {"", "other", "generic", "all", "unknown", "uncategorized"}


def sport_name(text: str | None) -> str:
    """The sport for a label such as ``Biking``, ``road_biking`` or ``VirtualRide``."""
    letters = "".join(letter for letter in (text or "").lower() if letter.isalpha())
    if letters in _SAYS_NOTHING:
        return UNKNOWN_SPORT
    known = (sport for fragment, sport in _SPORT_BY_FRAGMENT.items() if fragment in letters)
    return next(known, (text or "").strip().lower()[:40])
