"""The spellings of a date and of a time of day."""

import re
import unicodedata
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from compute.formats.cards import DAY_US, MICROSECONDS, as_us, day_us
from compute.formats.options import offset_hours
from compute.formats.vocabulary import plain

ORDERS = ("day-first", "month-first", "year-first")
_MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "ene feb mar abr may jun jul ago set oct nov dic",
    )
    for number, name in enumerate(names.split(), start=1)
}
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2}) ?[:h] ?(?P<minute>\d{1,2})(?: ?[:m] ?(?P<second>\d{1,2}(?:[.,]\d*)?)s?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)?(?: ?h(?:rs|oras)?\.?)?"
    r" ?\(?(?P<zone>z|(?:utc|gmt)? ?(?:[-+]\d\d?(?::?\d\d)?)?)\)?$"
)
_USUAL = r"([0-9]{4}-[0-9]{2}-[0-9]{2}[T ])?([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?Z?"
_PACKED = re.compile(r"(\d{8}|\d{4}-\d\d-\d\d)[t_ ]?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(z?)")
_SERIAL_ZERO_US = day_us(1899, 12, 30)


class Written(NamedTuple):
    """A cell taken apart. `clock_us` and `offset_us` are None where it has no time of day, or no zone."""

    day: str
    clock_us: int | None = None
    offset_us: int | None = None


def take_apart(cell: str) -> Written:
    """A cell whose time of day is impossible stays whole, and is then no date either."""
    text = (
        cell.lower()
        if cell.isascii()
        else " ".join(plain(unicodedata.normalize("NFKC", cell)).replace("−", "-").split())
    )
    if packed := _PACKED.fullmatch(text):
        text = f"{packed[1]} {packed[2]}:{packed[3]}:{packed[4] or 0}{packed[5]}"
    if not (found := _CLOCK.search(text)):
        return Written(text)
    hour, half, zone = int(found["hour"]), found["half"], found["zone"]
    if half and not 1 <= hour <= 12:
        return Written(text)
    hour = hour % 12 + 12 * (half == "p") if half else hour
    clock = clock_us(hour, int(found["minute"]), float((found["second"] or "0").replace(",", ".")))
    offset = _offset_us(zone) if zone else None
    if clock is None or (zone and offset is None):
        return Written(text)
    return Written(text[: found.start()].rstrip(" ,t_-"), clock, offset)


def take_all_apart(cells: pd.Series) -> list[Written]:
    """The usual spellings all at once, and the rest one by one."""
    usual = cells.str.fullmatch(_USUAL)
    text = cells.where(usual, "00:00:00")
    clocks = text.str.replace(r"^.{10}[T ]|Z$", "", regex=True)
    hour, minute, second = (
        clocks.str[part].astype("float64") for part in (slice(2), slice(3, 5), slice(6, None))
    )
    microseconds = ((3600 * hour + 60 * minute) * MICROSECONDS + (second * MICROSECONDS).round()).astype(
        "int64"
    )
    days = text.str[:10].where(text.str[4:5] == "-", "")
    return [
        Written(day, clock, 0 if cell[-1] == "Z" else None) if fits else take_apart(cell)
        for cell, fits, day, clock in zip(
            cells.tolist(), usual.tolist(), days.tolist(), microseconds.tolist(), strict=True
        )
    ]


def clock_us(hour: float, minute: float, second: float) -> int | None:
    """Hour 24 and second 60 roll over."""
    if not (0 <= hour <= 24 and 0 <= minute < 60 and 0 <= second < 62):
        return None
    return as_us(3600 * hour + 60 * minute) + as_us(second)


@lru_cache(maxsize=64)
def _offset_us(zone: str) -> int | None:
    hours = offset_hours(re.sub(r"([-+]\d\d)(\d\d)$", r"\1:\2", zone.replace(" ", "").removeprefix("z")))
    return None if hours is None else as_us(3600 * hours)


def readings(day: str) -> dict[str, int]:
    """The start of the day that each order of dates makes of this; an impossible one is left out."""
    parts = re.findall(r"\d+|[a-z]{3,}", day)
    words = [part for part in parts if part.isalpha() and part[:3] in _MONTHS and part != "martes"]
    numbers = [part for part in parts if part.isdigit()]
    candidates: dict[str, tuple] = {}
    if words and len(numbers) == 2:
        day_number, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        candidates = dict.fromkeys(ORDERS, (year, _MONTHS[words[-1][:3]], day_number))
    elif re.fullmatch(r"(1[5-9]|20)\d{6}(\.0*)?", day):
        candidates = dict.fromkeys(ORDERS, (day[:4], day[4:6], day[6:8]))
    elif re.fullmatch(r"\d{6}", day):
        candidates = dict.fromkeys(ORDERS, (day[:2], day[2:4], day[4:]))
    elif re.fullmatch(r"(?:[a-z]+\.?,? )?\d{1,4}([-/. ]) ?\d{1,2}\1 ?\d{1,4}\.?", day):
        first, second, third = numbers
        if len(first) == 4:
            candidates = dict.fromkeys(ORDERS, (first, second, third))
        elif len(third) in (2, 4):
            candidates = {"day-first": (third, second, first), "month-first": (third, first, second)}
            candidates |= {"year-first": (first, second, third)} if len(first) == len(third) == 2 else {}
    found = {}
    for order, written in candidates.items():
        try:
            found[order] = day_us(*map(int, written))
        except (OverflowError, ValueError):
            continue
    return found


def from_number(text: str, *, is_year: bool = False) -> tuple[int, bool] | None:
    """A time from a count, and whether that is UTC by its nature, as the counts from 1970 are."""
    if not re.fullmatch(r"-?\d+([.,]\d*)?(e\+?\d\d?)?", text):
        return None
    count = float(text.replace(",", "."))
    if 1000 <= count < date.max.year // 4 and (is_year or count % 1):
        year = int(count)
        return day_us(year, 1, 1) + round(count % 1 * (day_us(year + 1, 1, 1) - day_us(year, 1, 1))), False
    if 3000 < count < 80_000:
        # A spreadsheet's days. Its digits do not reach below a millisecond.
        return _SERIAL_ZERO_US + 1000 * round(count * DAY_US / 1000), False
    if 1e8 < abs(count) < 4e9:
        return round(count * MICROSECONDS), True
    return (round(count * 1000), True) if 4e9 <= abs(count) < 4e12 else None
