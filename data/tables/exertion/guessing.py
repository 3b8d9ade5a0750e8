"""Guess which column of a step test is which, from headers first and contents second."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd

from data.errors import InputError
from data.tables.exertion import headers as words
from data.tables.exertion.headers import names_person, numbered, stage_series
from data.tables.exertion.measures import guess_maximum, guess_scale, guess_unit
from data.tables.exertion.shapes import amounts, names, stages
from data.tables.headers import says
from data.tables.kinds import Layout
from data.tables.sheet import Sheet

_ROLES = ("subject", "occasion", "athlete", "site", "workload", "maximum", "rating")
_NOTHING: Layout = {
    **dict.fromkeys(_ROLES),
    **{"ratings": [], "workloads": [], "unit": "watts", "scale": "borg", "off_scale": "keep"},
}
_LOADS = (words.WATTS, words.SPEED, words.RELATIVE, words.LOAD, "wkg")
_LABELS = (words.TEST, words.OCCASION)


def guess(sheet: Sheet, given: Layout) -> Layout:
    """Complete the layout of a table of step tests.

    ``rating`` names the one wanted first: a header, or a name that several headers share.
    """
    guesser = _Guesser(sheet, given)
    guesser.find_columns()
    layout = guesser.layout
    try:
        table = stages(sheet, _NOTHING | layout)
    except InputError:
        return _NOTHING | layout
    loads = layout.get("workloads") or [layout.get("workload") or layout["ratings"][0]]
    layout.setdefault("unit", guess_unit(loads[0], table))
    layout.setdefault("scale", guess_scale(layout["ratings"][0], table["rating"].dropna()))
    if layout["shape"] != "columns":
        spare = guesser.spare(guesser.numeric)
        layout.setdefault("maximum", guess_maximum(sheet, _NOTHING | layout, spare))
    return _NOTHING | layout


class _Guesser:
    def __init__(self, sheet: Sheet, given: Layout) -> None:
        self._sheet, self._given, self.layout = sheet, given, dict(given)

    @cached_property
    def numeric(self) -> dict[str, np.ndarray]:
        """The columns that are mostly numbers."""
        found = {header: amounts(self._sheet, header) for header in self._sheet.headers}
        return {
            header: values
            for header, values in found.items()
            if np.isfinite(values).sum() > 0.6 * _written(self._sheet.texts(header))
        }

    def spare(self, headers: Iterable[str]) -> list[str]:
        """List those of the headers that have no role yet."""
        taken = [self.layout.get(role) for role in _ROLES]
        taken += [*self.layout.get("ratings", []), *self.layout.get("workloads", [])]
        return [header for header in headers if header not in taken]

    def _measures(self, *unlike: str) -> list[str]:
        """List the spare columns of numbers that name no person and have none of these words."""
        return [h for h in self.spare(self.numeric) if not (names_person(h) or says(h, *unlike))]

    def find_columns(self) -> None:
        shape = self.layout.setdefault("shape", self._shape())
        if shape == "wide":
            self._find_series()
        elif shape == "columns":
            self.layout.setdefault("workload", self._workload())
            self.layout.setdefault("ratings", self.spare(self.numeric))
            return
        else:
            self._find_measures()
        self._find_tests()

    def _shape(self) -> str:
        headers, given = self._sheet.headers, self._given
        if given.get("rating") in headers or given.get("site"):
            return "long"
        load = given.get("workload") or self._named_workload()
        values = self.numeric.get(load or "", np.empty(0))
        values = values[np.isfinite(values)]
        labelled = any(
            (names_person(h) or says(h, *_LABELS))
            and not (h in self.numeric and self._like_ratings([h]))
            for h in headers
        )
        if len(values) > 2 and (np.diff(values) > 0).all() and not labelled:
            others = [h for h in self.numeric if h != load and not says(h, words.OTHER_MEASURE)]
            named = any(says(h, words.RATING, words.VAGUE_RATING) for h in others)
            if len(others) > 1 and not named and not given.get("subject"):
                return "columns"
        rated = any(self._like_ratings(members) for members in stage_series(headers).values())
        stacked = len(values) > 2 and any(
            says(h, words.RATING) and not numbered(h) for h in headers
        )
        return "wide" if rated and not stacked else "long"

    def _like_ratings(self, headers: list[str]) -> bool:
        columns = [self.numeric[header] for header in headers if header in self.numeric]
        if not columns or says(headers[0], words.OTHER_MEASURE):
            return False
        values = np.concatenate(columns)
        spread = np.nanquantile(values, [0.1, 0.9])
        return says(headers[0], words.RATING) or bool(spread[0] >= -2 and spread[1] <= 26)

    def _find_series(self) -> None:
        found = stage_series(self._sheet.headers)
        rated = [members for members in found.values() if self._like_ratings(members)]
        named = [members for members in rated if says(members[0], words.RATING)]
        plain = [members for members in rated if not says(members[0], *_LOADS)]
        ratings = [header for members in named or plain or rated for header in members]
        ratings = self.layout.setdefault("ratings", ratings)
        loads = (
            members
            for stem, members in found.items()
            if members[0] not in ratings
            and (says(stem, *_LOADS) or stem == self._given.get("workload"))
            and not says(stem, words.OTHER_MEASURE)
        )
        self.layout.setdefault("workloads", next(loads, []))

    def _named_workload(self) -> str | None:
        """Find the workload by its header.

        A load comes before a share of it, since the load can be shown in watts.
        """
        spare = self._measures(words.RATING, words.OTHER_MEASURE)
        loads = [h for h in spare if not says(h, words.MAXIMUM, words.RELATIVE, "ftp")]
        choices = (
            *(h for h in loads if says(h, words.WATTS, words.SPEED, "wkg")),
            *(h for h in spare if says(h, words.RELATIVE)),
            *(h for pattern in (words.LOAD, words.STAGE) for h in loads if says(h, pattern)),
        )
        return next(iter(choices), None)

    def _workload(self) -> str | None:
        """Find the workload by its header, or else as the first column that mostly rises."""
        spare = self._measures(words.RATING)
        steps = {header: np.diff(self.numeric[header]) for header in spare}
        rising = [h for h, by in steps.items() if (by > 0).sum() > len(by) / 2 and (by != 1).any()]
        aged = [header for header in spare if says(header, words.NOT_A_LOAD)]
        return self._named_workload() or next(iter(rising or aged), None)

    def _find_measures(self) -> None:
        layout = self.layout
        if layout.get("rating") in self._sheet.headers:
            layout.setdefault("ratings", [layout["rating"]])
        layout.setdefault("workload", self._workload())
        spare = self.spare(self.numeric)
        named = [h for h in spare if says(h, words.RATING) and not says(h, words.MAXIMUM)]
        vague = [h for h in spare if says(h, words.VAGUE_RATING)]
        load = pd.Series(self.numeric.get(layout["workload"], np.zeros(len(self._sheet))))
        others = self._measures(words.OTHER_MEASURE, words.MAXIMUM, words.STAGE, *_LOADS, *_LABELS)
        with np.errstate(all="ignore"):
            links = {h: np.nan_to_num(load.rank().corr(pd.Series(self.numeric[h]))) for h in others}
        others.sort(key=lambda header: (not self._like_ratings([header]), -links[header]))
        layout.setdefault("ratings", named or vague[:1] or others[:1])
        sites = (
            header
            for header in self.spare(self._sheet.headers)
            if 2 <= len(values := set(self._sheet.texts(header))) <= 4
            and all(says(value, words.SITE) for value in values)
        )
        layout.setdefault("site", next(sites, None))

    def _find_tests(self) -> None:
        """Choose the columns of the subject, the athlete and the occasion.

        A subject that is given is taken as it is, and never split by a guessed occasion.
        """
        layout, spare = self.layout, self.spare(self._sheet.headers)
        tests = [h for h in spare if says(h, words.TEST) and not says(h, words.OCCASION)]
        occasions = [h for h in spare if says(h, words.OCCASION, words.TEST)]
        people = [h for h in spare if names_person(h) and h not in occasions]
        person = layout.get("athlete") or next(iter(people), None)
        if "subject" not in layout:
            own = (h for h in tests if not person or self._groups(h) == self._groups(h, person))
            layout["subject"] = next(own, person) or self._unnamed_subject(spare)
        subject = layout["subject"]
        whole = self._groups(subject)
        owns = person not in (None, subject) and self._groups(subject, person) == whole
        layout.setdefault("athlete", person if owns else None)

        most = len(self._sheet) / (1 if layout["shape"] == "wide" else 2.5)
        splits = {h: self._groups(subject, h) for h in occasions if h != subject}
        parting = [h for h, count in splits.items() if whole < count <= most]
        labelling = [h for h, count in splits.items() if count == whole]
        usable = labelling if "subject" in self._given else parting or labelling
        layout.setdefault("occasion", max(usable, key=splits.__getitem__, default=None))

    def _unnamed_subject(self, spare: list[str]) -> str | None:
        """Guess the subject as a column within whose values workloads seldom repeat.

        One whose rows lie together is preferred.
        """
        if self.layout["shape"] == "wide":
            return next((h for h in spare if self._groups(h) == len(self._sheet)), None)
        stage = self.layout["workload"], self.layout["site"]
        rows = len(self._sheet)
        if self._groups(*stage) == rows and rows <= 30:
            return None
        apart = {h: self._groups(h, *stage) for h in spare if 1 < self._groups(h) <= rows / 1.5}
        fitting = [h for h, count in apart.items() if count >= 0.98 * max(apart.values())]
        return max(fitting, key=lambda h: (self._kept_together(h), self._groups(h)), default=None)

    def _kept_together(self, header: str) -> bool:
        texts = names(self._sheet, header)
        return bool((texts[1:] != texts[:-1]).sum() < 1.1 * len(set(texts)))

    def _groups(self, *headers: str | None) -> int:
        return len(set(zip(*(names(self._sheet, header) for header in headers), strict=True)))


def _written(texts: np.ndarray) -> int:
    return sum(text.lower() not in words.BLANKS for text in texts)
