"""The time zone of a table's times, and their offsets from UTC."""

import re

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.formats.cards import DAY_US, MICROSECONDS
from compute.formats.options import SSN_ZONE, ZONES, is_zone, offset_hours
from compute.formats.table.grid import Grid
from compute.formats.vocabulary import plain
from compute.messages import N_, Message

_HOUR_US = 3600 * MICROSECONDS
_SSN_HEADINGS = ["fecha", "hora", "magnitud", "latitud", "longitud", "profundidad"]


def as_times(microseconds: Floats) -> pd.Series:
    known = ~np.isnan(microseconds)
    return pd.Series(np.where(known, microseconds, 0).astype("int64").view("datetime64[us]")).where(known)


def zone_of(grid: Grid, date_role: str, clock_role: str, *, timed: bool) -> str:
    """Of the times that name none. An option is for all the files, so a heading's zone overrules it."""
    marks = grid.heading(date_role).marks | grid.heading(clock_role).marks | grid.heading("hour").marks
    stated = re.search(
        r"(?:utc|gmt) ?([-−+] ?\d\d?(?::\d\d)?)\b", plain(grid.title(date_role) + grid.title(clock_role))
    )
    if stated:
        return stated[1].replace("−", "-").replace(" ", "")
    if "utc" in marks and "local" not in marks:
        return "UTC"
    listed = grid.words("zone").dropna().unique()
    if len(listed) == 1 and is_zone(listed[0]):
        return str(listed[0])
    if grid.options.time_zone:
        return grid.options.time_zone
    if grid.layout.format == "ssn" or "tiempo del centro" in grid.around:
        grid.notes.append(
            grid.source.note(Message("its local times are central Mexico's, and were turned into UTC"))
        )
        return SSN_ZONE
    choices = {zone: zone for zone in ZONES}
    if len(
        offsets := set(re.findall(r"(?:utc|gmt) ?([-+]0?[1-9]\d?(?::\d\d)?)\b", grid.around))
    ) == 1 and is_zone(zone := f"UTC{min(offsets)}"):
        grid.assume(
            Message("its times are taken as {zone}, which its title names", zone=zone),
            "time_zone",
            zone,
            {zone: zone} | choices,
        )
        return zone
    is_local = (
        "local" in marks
        or len(listed)
        or (
            clock_role in grid
            and not grid.heading(clock_role).is_known
            and grid.heading(clock_role).words[:1] in (("hora",), ("time",), ("tiempo",))
        )
    )
    if is_local or re.search(r"(hora|tiempo) local|local time|(utc|gmt) ?[-+] ?0?[1-9]", grid.around):
        raise grid.ask(Message("its times are local, and it does not say of where"), "time_zone", choices)
    if (
        re.search(r"\b(utc|gmt)\b", grid.around)
        or grid.layout.format in ("comcat-csv", "fdsn-events")
        or not timed
    ):
        return "UTC"
    if [plain(text) for text in grid.layout.headings[:6]] == _SSN_HEADINGS or date_role == "local_date":
        cause = Message("it looks like the SSN's, whose times are central Mexico's, and does not say")
        raise grid.ask(cause, "time_zone", choices)
    grid.assume(Message("its times name no zone, and are taken as UTC"), "time_zone", "UTC", choices)
    return "UTC"


def offsets_us(grid: Grid, local_us: Floats, zone: str, role: str) -> Floats:
    """Local time less UTC. When clocks go back an hour comes twice; the order of the rows may say which."""
    if (hours := offset_hours(zone)) is not None:
        return np.full(len(local_us), hours * _HOUR_US)
    local = as_times(local_us)

    def offsets(summer: bool) -> Floats:
        placed = local.dt.tz_localize(
            zone, ambiguous=np.full(len(local), summer), nonexistent=pd.Timedelta(hours=1)
        )
        return (local - placed.dt.tz_convert(None)).to_numpy() / np.timedelta64(1, "us")

    offset, later = offsets(True), offsets(False)
    twice = offset - later > 0
    unsure = np.zeros(len(local), bool)
    steps = np.diff(local_us[~np.isnan(local_us)])
    direction = 1 if np.sum(steps < 0) <= np.sum(steps > 0) else -1
    for day in np.unique(local_us[twice] // DAY_US):
        rows = np.flatnonzero(twice & (local_us // DAY_US == day))[::direction]
        back = np.flatnonzero(np.diff(local_us[rows]) < 0)
        if len(back) == 1 and np.mean(direction * steps < 0) < 0.05 + 1 / len(steps):
            offset[rows[back[0] + 1 :]] = later[rows[back[0] + 1 :]]
        else:
            unsure[rows] = True
    template = N_(
        "times in the hour that came twice as summer time ended, which may be an hour early: {count:,}"
    )
    grid.count(unsure, role, template)
    return offset
