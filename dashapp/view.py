"""The view: the page's URL, parsed. A link may hold anything, so what makes no sense is ignored."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, get_args

import pandas as pd

from compute.formats.text import to_number
from compute.messages import InputError, Message
from compute.sequence.section import Section
from compute.sequence.selection import Outline, Plane
from compute.times import typed_time

CATALOGUE = ""
_WHOLE = {4: pd.DateOffset(years=1), 7: pd.DateOffset(months=1), 10: pd.DateOffset(days=1)}
_MOST_VERTICES = 500
_SHORTEST_LINE_KM = 0.001


@dataclass(frozen=True)
class View:
    values: Mapping[str, Any]

    def text(self, key: str) -> str:
        return str(self.values.get(key) or "")

    def choice(self, key: str, choices: Mapping[str, str]) -> str:
        """The first of the choices is the default."""
        return self.text(key) if self.text(key) in choices else next(iter(choices))

    def numbers(self, key: str, count: int) -> list[float] | None:
        return _numbers(self.text(key).split(","), count)

    def number(self, key: str, default: float) -> float:
        return (self.numbers(key, 1) or [default])[0]

    def span(self, key: str) -> tuple[float | None, float | None]:
        """`2,4`; either end may be blank."""
        low, _comma, high = self.text(key).partition(",")
        return to_number(low), to_number(high)

    def typed_number(self, key: str) -> float | None:
        """As with times, one that is typed wrongly is an error."""
        text = self.text(key).strip()
        number = to_number(text.replace(",", "."))
        if text and number is None:
            raise InputError(Message("“{value}” is not a number", value=text[:40]))
        return number

    def time(self, key: str) -> pd.Timestamp | None:
        """A year, month or day in `to` counts whole.

        A limit that is typed wrongly is an error: ignoring it would show the wrong events.
        """
        text = self.text(key).strip()
        if not text:
            return None
        time = typed_time(text, {4: "-01-01", 7: "-01"}.get(len(text), ""))
        if key == "to" and len(text) in _WHOLE:
            time += _WHOLE[len(text)]
            time -= pd.Timedelta(microseconds=1)
        return time

    def limits(self) -> dict[str, tuple[Any, Any]]:
        """`until` is where Play has got to."""
        ends = [time for key in ("to", "until") if (time := self.time(key)) is not None]
        limits: dict[str, tuple[Any, Any]] = {"time": (self.time("from"), min(ends, default=None))}
        for key, column in (("magnitude", "magnitude"), ("depth", "depth_km")):
            limits[column] = self.span(key)
        for key, column in (("rms", "rms_s"), ("gap", "gap_deg")):
            limits[column] = (None, self.typed_number(key))
        if cluster := self.numbers("cluster", 1):
            limits["cluster"] = (cluster[0], cluster[0])
        return limits

    def lasso(self) -> tuple[Outline, str] | None:
        """The outline, and the location set that it was drawn on."""
        try:
            drawn = json.loads(self.text("lasso"))
            plane, count = drawn["plane"], len(drawn["x"])
            x, y = _numbers(drawn["x"], count), _numbers(drawn["y"], count)
            section = section_from(_numbers(drawn.get("section", []), 5))
            axes = tuple(map(str, drawn.get("axes", ())))
        except (KeyError, TypeError, ValueError, RecursionError):
            return None
        usable = plane in get_args(Plane) and (
            len(axes) == 2 if plane == "values" else section is not None or plane in ("map", "time")
        )
        if not (usable and x and y and 3 <= count <= _MOST_VERTICES):
            return None
        return Outline(plane, tuple(x), tuple(y), section, axes), str(drawn.get("set") or CATALOGUE)


def section_from(numbers: list[float] | None) -> Section | None:
    """From A's longitude and latitude, B's, and the swath's width."""
    if numbers is None or max(abs(numbers[1]), abs(numbers[3])) > 90 or numbers[4] <= 0:
        return None
    section = Section(
        longitude=(numbers[0], numbers[2]), latitude=(numbers[1], numbers[3]), width_km=numbers[4]
    )
    return section if section.length_km >= _SHORTEST_LINE_KM else None


def section_numbers(section: Section) -> list[float]:
    ends = [section.longitude[0], section.latitude[0], section.longitude[1], section.latitude[1]]
    return [*(round(degrees, 6) for degrees in ends), section.width_km]


def _numbers(fields: list[Any], count: int) -> list[float] | None:
    numbers = [number for field in fields if (number := to_number(str(field))) is not None]
    return numbers if len(numbers) == len(fields) == count else None
