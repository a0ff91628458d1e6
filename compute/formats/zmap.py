"""ZMAP's catalogue: a line of numbers for each event, longitude first (Wiemer 2001)."""

import math
from datetime import date

from compute.formats.bulletin import Bulletin, Event, Magnitude
from compute.formats.cards import as_us, day_us
from compute.formats.text import Source, full_year, to_number
from compute.messages import N_, Message

LAYOUT = "LON LAT YEAR MONTH DAY MAG DEPTH HOUR MINUTE"
# After the optional seconds.
_ERRORS = ("horizontal_error_km", "depth_error_km", "magnitude_error")
_LIMITS = {
    "LON": (-360, 360),
    "LAT": (-90, 90),
    "YEAR": (0, 2200),
    "MONTH": (1, 12),
    "DAY": (1, 31),
    "MAG": (-math.inf, math.inf),
    "DEPTH": (-10, 800),
    "HOUR": (0, 24),
    "MINUTE": (0, 60),
    "SECOND": (0, 99),
} | dict.fromkeys(_ERRORS, (-math.inf, math.inf))


def detect(source: Source) -> bool:
    fields = next((row for row in source.head[:8] if to_number(row[0]) is not None), [])
    numbers = [math.nan if field.lower() == "nan" else to_number(field) for field in fields]
    if not 9 <= len(numbers) <= len(_LIMITS) + 4 or None in numbers:
        return False
    named = dict(zip(_LIMITS, map(float, fields), strict=False)) if "−" not in "".join(fields) else {}
    dated = bool(named) and (named["YEAR"] > 1000 or "." in fields[0]) and not named["MONTH"] % 1 > 0
    return dated and not any(
        named[name] < _LIMITS[name][0] or named[name] > _LIMITS[name][1]
        for name in ("LON", "LAT", "YEAR", "MONTH", "DAY")
    )


def fill(source: Source, bulletin: Bulletin) -> None:
    width = 0
    for line, fields in source.rows():
        if sum(to_number(field) is not None for field in fields) < min(len(fields), 5):
            bulletin.tally.strange(source, line, " ".join(fields))
            continue
        source.need(fields, line, LAYOUT)
        width = width or len(fields)
        if len(fields) != width:
            cause = Message(
                "this line has {found} values, where others have {wanted}", found=len(fields), wanted=width
            )
            raise source.error(cause, line)
        named = {
            name: math.nan if field.lower() == "nan" else source.number(field, line, name, *limits)
            for (name, limits), field in zip(_LIMITS.items(), fields, strict=False)
        }
        longitude = named["LON"]
        values = {
            "time": _time_us(source, line, named),
            "latitude": named["LAT"],
            "longitude": longitude - math.copysign(360, longitude) if abs(longitude) > 180 else longitude,
            "depth_km": named["DEPTH"],
        }
        errors = {name: named[name] for name in _ERRORS if len(fields) == len(_LIMITS) and named[name] > 0}
        size = Magnitude(named["MAG"], magnitude_error=errors.pop("magnitude_error", math.nan))
        bulletin.add(
            source, Event(line, values | errors, magnitudes=[size] * (not math.isnan(size.magnitude)))
        )
    if width > 10 and width != len(_LIMITS):
        bulletin.tally.add(
            N_("columns after the tenth are not read, since ZMAP's versions differ in them"), source
        )
    if source.unfinished():
        bulletin.tally.unfinished(source)


def _time_us(source: Source, line: int, named: dict[str, float]) -> int | None:
    """The year's fraction counts only where the month or the day is missing."""
    if math.isnan(named["YEAR"]):
        return None
    year, fraction = full_year(int(named["YEAR"])), named["YEAR"] % 1
    if math.isnan(named["MONTH"] + named["DAY"]):
        return day_us(year, 1, 1) + round(fraction * (day_us(year + 1, 1, 1) - day_us(year, 1, 1)))
    try:
        day = date(year, int(named["MONTH"]), int(named["DAY"]))
    except ValueError:
        written = f"{year} {named['MONTH']:g} {named['DAY']:g}"
        raise source.error(Message("“{value}” is not a date", value=written), line) from None
    clock_us = sum(
        as_us(named.get(name, 0) * unit) for name, unit in (("HOUR", 3600), ("MINUTE", 60), ("SECOND", 1))
    )
    return day_us(day.year, day.month, day.day) + clock_us
