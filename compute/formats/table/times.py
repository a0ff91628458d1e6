"""A table's times in UTC, with the doubts that it may leave about the order of dates and the zone."""

import re
import time
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats
from compute.formats.cards import DAY_US, MICROSECONDS, day_us
from compute.formats.options import ReadOptions
from compute.formats.table.dates import ORDERS, Written, clock_us, from_number, readings, take_all_apart
from compute.formats.table.grid import Grid
from compute.formats.table.numbers import optional_numbers, read_numbers
from compute.formats.table.zones import as_times, offsets_us, zone_of
from compute.formats.vocabulary import plain
from compute.messages import N_, Message

_IN_PARTS = ("year", "month", "day", "hour", "minute", "second")


class _Parsed(NamedTuple):
    """Microseconds, as floats so that they can be unknown; they are exact until the year 2255."""

    day_us: Floats
    clock_us: Floats
    offset_us: Floats
    broken: Booleans


def read_times(grid: Grid, clock_role: str = "time", wanted: Booleans | None = None) -> pd.Series:
    """Unknown where a row has none, or is not `wanted`."""
    wanted = np.ones(len(grid), bool) if wanted is None else wanted
    if "local_date" not in grid:
        return _read(grid, "date", clock_role, wanted)
    in_utc = (grid.text("date").str.contains(r"\d") & grid.text(clock_role).str.contains(r"\d")).to_numpy()
    times = _read(grid, "date", clock_role, wanted & in_utc)
    return times if in_utc.all() else times.fillna(_read(grid, "local_date", "local_time", wanted & ~in_utc))


def _read(grid: Grid, date_role: str, clock_role: str, wanted: Booleans) -> pd.Series:
    day, clock, offset, broken = _with_parts(grid, _parse(grid, date_role, clock_role, wanted))
    day, broken = np.where(wanted, day, np.nan), wanted & (broken | (np.isnan(day) & ~np.isnan(clock)))

    def cause(row: int) -> Message:
        cells = (
            grid.text(role).iloc[row] for role in (date_role, *_IN_PARTS[:3], clock_role, *_IN_PARTS[3:])
        )
        return Message("“{value}” is not a date and time", value=" ".join(filter(None, cells))[:60])

    grid.refuse(broken, cause)
    untimed = np.isnan(clock) & (day % DAY_US == 0) & np.isnan(offset)
    grid.count(untimed, date_role, N_("dates with no time of day, taken as midnight: {count:,}"))
    local = np.where(broken, np.nan, day + np.nan_to_num(clock))
    unzoned = np.isnan(offset) & ~np.isnan(local)
    if unzoned.any():
        zone = zone_of(grid, date_role, clock_role, timed=not untimed[unzoned].all())
        offset = np.where(
            unzoned, offsets_us(grid, np.where(unzoned, local, np.nan), zone, clock_role), offset
        )
    return as_times(local - offset).dt.tz_localize("UTC")


def _parse(grid: Grid, date_role: str, clock_role: str, wanted: Booleans) -> _Parsed:
    """Either column may hold both the day and the time of day."""
    dates, clocks = (_cells(grid, role, wanted) for role in (date_role, clock_role))
    has_date = date_role in grid or "day" in grid
    if has_date:
        clocks = _bare_clocks(grid, clocks)
    pairs = list(zip(dates, clocks, strict=True))
    days = [
        clock.day if clock.day and (clock.clock_us is not None or not has_date) else date.day
        for date, clock in pairs
    ]
    timed = [date if clock.clock_us is None else clock for date, clock in pairs]
    day, counted = _days(grid, days, date_role if date_role in grid else clock_role)
    unread_clock = np.array([has_date and clock.clock_us is None and bool(clock.day) for clock in clocks])
    return _Parsed(
        day,
        np.array([cell.clock_us for cell in timed], np.float64),
        np.where(counted, 0, np.array([cell.offset_us for cell in timed], np.float64)),
        unread_clock | (np.isnan(day) & np.array([bool(text) for text in days])),
    )


def _with_parts(grid: Grid, parsed: _Parsed) -> _Parsed:
    """From columns of years, months, days, hours, minutes and seconds, where there are any."""
    day, clock, offset, broken = parsed
    if "year" in grid and np.isnan(day).all():
        day, written = _from_parts(grid)
        broken = broken | (written & np.isnan(day))
    if "hour" in grid and np.isnan(clock).all():
        hour, minute = (read_numbers(grid, role) for role in ("hour", "minute"))
        clock = (hour.values * 60 + np.nan_to_num(minute.values)) * 60 * MICROSECONDS
        broken = (
            broken
            | hour.unreadable
            | minute.unreadable
            | (hour.values > 24)
            | (minute.values > 60)
            | (clock < 0)
        )
    if "second" in grid:
        second = read_numbers(grid, "second")
        lacks_them = clock % (60 * MICROSECONDS) == 0
        clock = clock + lacks_them * np.round(np.nan_to_num(second.values) * MICROSECONDS)
        broken = broken | second.unreadable | (np.abs(second.values) >= 100)
    if "millisecond" in grid:
        clock = clock + np.round(np.nan_to_num(optional_numbers(grid, "millisecond").values) * 1000)
    if "half_day" in grid:
        half, noon_us = grid.text("half_day").str.lower().str[:1].to_numpy(str), DAY_US // 2
        clock = np.where(
            half == "p", clock % noon_us + noon_us, np.where(half == "a", clock % noon_us, clock)
        )
    return _Parsed(day, clock, offset, broken)


def _cells(grid: Grid, role: str, wanted: Booleans) -> list[Written]:
    text = grid.text(role).where(wanted, "")
    worded = (text != "") & ~text.str.contains("[0-9０-９]")
    grid.count(
        worded.to_numpy(), role, N_("{name} reads “{example}” or the like, taken as unknown: {count:,}")
    )
    codes, cells = pd.factorize(text.mask(worded, ""))
    parsed = take_all_apart(pd.Series(cells, dtype="str"))
    return [parsed[code] for code in codes.tolist()]


def _bare_clocks(grid: Grid, cells: list[Written]) -> list[Written]:
    """Times with no colons: 154034 or 1540, perhaps without their leading zeros, or a day's fraction."""
    bare = {
        cell.day: float(cell.day.replace(",", "."))
        for cell in cells
        if cell.day and re.fullmatch(r"\d{1,6}([.,]\d*)?(e-\d+)?", cell.day)
    }
    if not bare:
        return cells
    largest, digits = max(bare.values()), max(len(re.split("[.,]", text)[0]) for text in bare)
    clocks: dict[str, int | None] = {}
    for text, value in bare.items():
        if largest < 1:
            clocks[text] = 1000 * round(value * DAY_US / 1000)
        elif digits > 4:
            clocks[text] = clock_us(value // 10_000, value // 100 % 100, value % 100)
        elif digits > 2 and not value % 1:
            clocks[text] = clock_us(value // 100, value % 100, 0)
        elif not value % 1:
            clocks[text] = clock_us(value, 0, 0)
    if largest >= 1 and digits <= 4 and "second" not in grid:
        example = next(iter(bare))
        grid.notes.append(
            grid.source.note(
                Message("times of day such as {example} are taken as having no seconds", example=example)
            )
        )
    return [Written("", clocks[cell.day]) if clocks.get(cell.day) is not None else cell for cell in cells]


def _from_parts(grid: Grid) -> tuple[Floats, Booleans]:
    parts = pd.DataFrame(
        {role: grid.text(role).str.replace(r"\.0*$", "", regex=True) for role in ("year", "month", "day")}
    )
    starts = {}
    for year, month, day in parts.drop_duplicates().itertuples(index=False):
        with suppress(OverflowError, ValueError):
            if not (month or day):
                starts[year, month, day] = (from_number(year, is_year=True) or [np.nan])[0]
            elif month.isdigit():
                starts[year, month, day] = day_us(int(float(year)), int(month), int(day))
            else:
                starts[year, month, day] = readings(plain(f"{day} {month} {year}")).get(ORDERS[0], np.nan)
    start = np.array([starts.get(row, np.nan) for row in parts.itertuples(index=False, name=None)], float)
    return start, (parts != "").any(axis=1).to_numpy()


def _days(grid: Grid, days: list[str], role: str) -> tuple[Floats, Booleans]:
    """Each row's day, and whether it is a count from 1970."""
    codes, texts = pd.factorize(np.array(days, object))
    found = [readings(text) for text in texts]
    starts = {order: np.array([each.get(order, np.nan) for each in found], float) for order in ORDERS}
    start, counted = starts[_order(grid, starts, codes, list(texts), role)], np.zeros(len(texts), bool)
    for index, text in enumerate(texts):
        if not found[index] and (number := from_number(text)):
            start[index], counted[index] = number
    return start[codes], counted[codes]


def _order(grid: Grid, starts: dict[str, Floats], codes: np.ndarray, texts: list[str], role: str) -> str:
    if grid.options.date_order:
        return grid.options.date_order
    now_us = time.time() * MICROSECONDS + DAY_US
    fitting = {
        order: (int(np.sum(~np.isnan(days))), not (days > now_us).any()) for order, days in starts.items()
    }
    possible = [order for order in ORDERS if fitting[order] == max(fitting.values())]
    differing = np.any([starts[order] != starts[possible[0]] for order in possible], axis=0) & ~np.isnan(
        starts[possible[0]]
    )
    stated = {"dd": "day-first", "mm": "month-first"}.get(
        next((word for word in grid.heading(role).words if word in ("dd", "mm", "yy", "aa")), "")
    )
    if not differing.any() or stated in possible:
        return stated if stated in possible else possible[0]
    example = texts[int(np.argmax(differing))]
    choices = {order: ReadOptions.declarations()["date_order"].choices[order] for order in possible}
    # A catalogue that covers a few days in one reading, and in the others one day of each month.
    spans = {order: np.nanmax(starts[order]) - np.nanmin(starts[order]) for order in possible}
    if (
        grid.in_spanish
        and possible[0] == "day-first"
        and all(spans[other] > 10 * spans["day-first"] for other in possible[1:])
    ):
        cause = Message(
            "dates such as {example} could be day first or month first; they are taken as day first",
            example=example,
        )
        grid.assume(cause, "date_order", "day-first", choices)
        return "day-first"
    cause = Message("dates such as {example} can be read in more than one order", example=example)
    raise grid.ask(cause, "date_order", choices, int(np.argmax(differing[codes])))
