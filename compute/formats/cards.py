"""Lines in fixed columns, read as Fortran reads them."""

import math
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from compute.formats.text import Source, full_year
from compute.messages import InputError, Message

MICROSECONDS = 1_000_000
DAY_US = 86_400 * MICROSECONDS
_EPOCH = date(1970, 1, 1).toordinal()
# HYPO71's weight codes, which SEISAN and Hypoinverse share. Higher codes weigh nothing.
WEIGHTS = {"": 1.0, "0": 1.0, "1": 0.75, "2": 0.5, "3": 0.25}


class Field(NamedTuple):
    """Columns count from 1, as in the manuals. A number with no point has `decimals` implied."""

    name: str
    first: int
    last: int
    decimals: int = 0


class Place(NamedTuple):
    """A latitude or longitude in degrees and minutes."""

    degrees: Field
    minutes: Field
    side: Field


class Card:
    __slots__ = ("line", "source", "text")

    def __init__(self, source: Source, line: int, text: str) -> None:
        self.source, self.line, self.text = source, line, text

    def word(self, field: Field) -> str:
        return self.text[field.first - 1 : field.last].strip()

    def maybe(self, field: Field) -> float | None:
        """NaN if it is blank, and None if it is not a number."""
        word = self.text[field.first - 1 : field.last].strip()
        if not word:
            return math.nan
        try:
            value = float(word.replace(",", "."))
        except ValueError:
            return None
        if field.decimals and "." not in word and "," not in word:
            value /= 10**field.decimals
        return value if math.isfinite(value) else None

    def number(self, field: Field, low: float = -math.inf, high: float = math.inf) -> float:
        """NaN if it is blank."""
        value = self.maybe(field)
        if value is None:
            cause = Message(
                "{name} should be a number, not “{value}”", name=field.name, value=self.word(field)
            )
            raise self.error(cause)
        if value < low or value > high:
            cause = Message(
                "{name} is {value}, outside {low:g} to {high:g}",
                name=field.name,
                value=f"{value:g}",
                low=low,
                high=high,
            )
            raise self.error(cause)
        return value

    def whole(self, field: Field, high: int) -> int:
        """0 if it is blank."""
        word = self.text[field.first - 1 : field.last].strip()
        if word.isdecimal() and (number := int(word)) <= high:
            return number
        value = self.number(field, 0, high)
        return 0 if math.isnan(value) else int(value)

    def day_us(self, year: Field, month: Field, day: Field) -> int:
        parts = self.whole(year, 9998), self.whole(month, 99), self.whole(day, 99)
        try:
            return day_us(*parts)
        except ValueError:
            written = self.text[year.first - 1 : day.last]
            raise self.error(Message("“{value}” is not a date", value=written)) from None

    def clock_us(self, hour: Field, minute: Field) -> int:
        """Hours from 24 on are of the next day."""
        return (60 * self.whole(hour, 48) + self.whole(minute, 60)) * 60 * MICROSECONDS

    def degrees(self, place: Place, limit: float, blank_side: str) -> float:
        """NaN if it is blank."""
        whole, minutes = self.number(place.degrees, -limit, limit), self.number(place.minutes, 0, 99.99)
        if math.isnan(whole) and math.isnan(minutes):
            return math.nan
        side = self.word(place.side).upper() or blank_side
        if side not in ("NS" if limit == 90 else "EW"):
            cause = Message("“{value}” is not a hemisphere. Are the columns shifted?", value=side)
            raise self.error(cause)
        size = sum(abs(part) for part in (whole, minutes / 60) if not math.isnan(part))
        if size > limit:
            raise self.error(Message("“{value}” is not a position", value=f"{size:g}"))
        negative = (side in "SW") != self.word(place.degrees).startswith("-")
        return (size - 360 if size > 180 else size) * (-1 if negative else 1)

    def error(self, cause: Message) -> InputError:
        return self.source.error(cause, self.line)


def cutter(fields: Iterable[Field]) -> Callable[[str], Iterator[str]]:
    """Gives a line's words in these fields all at once, which is quicker than one by one."""
    cut = itemgetter(*(slice(field.first - 1, field.last) for field in fields))
    return lambda text: map(str.strip, cut(text))


def cards(source: Source) -> Iterator[Card]:
    for line, text in enumerate(source.lines, start=1):
        yield Card(source, line, text)


@lru_cache(maxsize=4096)
def day_us(year: int, month: int, day: int) -> int:
    """Microseconds from 1970 to the start of a day."""
    return (date(full_year(year), month, day).toordinal() - _EPOCH) * DAY_US


def as_us(seconds: float) -> int:
    return 0 if math.isnan(seconds) else round(seconds * MICROSECONDS)
