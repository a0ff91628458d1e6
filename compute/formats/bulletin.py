"""Events with their readings, gathered one by one from one file or from many."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from compute.formats.cards import WEIGHTS, Card, Field
from compute.formats.tally import Tally
from compute.formats.text import Source
from compute.formats.vocabulary import is_magnitude, phase_of
from compute.messages import N_
from compute.sequence import ids
from compute.sequence.tables import (
    COLUMNS,
    DIFFERENCE,
    OPTIONAL,
    REJECTED,
    UNUSED,
    Sequence,
    table,
    table_of_lists,
)

_NAN = math.nan


class Pick(NamedTuple):
    """Times are microseconds from 1970, here and in the other records."""

    station: str
    phase_name: str
    time: int
    weight: float = 1.0
    use: str | None = None
    network: str | None = None
    channel: str | None = None
    onset: str | None = None
    polarity: float = _NAN
    uncertainty_s: float = _NAN
    residual_s: float = _NAN
    distance_km: float = _NAN
    azimuth_deg: float = _NAN
    takeoff_deg: float = _NAN
    back_azimuth_deg: float = _NAN
    apparent_speed_km_s: float = _NAN


class Amplitude(NamedTuple):
    station: str
    kind: str
    amplitude: float = _NAN
    unit: str | None = None
    period_s: float = _NAN
    duration_s: float = _NAN
    time: int | None = None
    network: str | None = None
    channel: str | None = None


class Polarity(NamedTuple):
    """A first motion with no time."""

    station: str
    polarity: float
    weight: float = 1.0
    network: str | None = None
    channel: str | None = None
    onset: str | None = None
    distance_km: float = _NAN
    azimuth_deg: float = _NAN
    takeoff_deg: float = _NAN
    azimuth_sd_deg: float = _NAN
    takeoff_sd_deg: float = _NAN


class Magnitude(NamedTuple):
    magnitude: float
    magnitude_type: str | None = None
    magnitude_agency: str | None = None
    magnitude_error: float = _NAN


@dataclass
class Event:
    """`values` are its columns in the table of events. The first magnitude is the preferred one."""

    line: int | None
    values: dict[str, Any] = field(default_factory=dict)
    picks: list[Pick] = field(default_factory=list)
    amplitudes: list[Amplitude] = field(default_factory=list)
    magnitudes: list[Magnitude] = field(default_factory=list)
    mechanisms: list[dict[str, float]] = field(default_factory=list)
    polarities: list[Polarity] = field(default_factory=list)


DURATION = "duration"


def weighted(code: str) -> tuple[float, str | None]:
    """The weight and the use that one of HYPO71's codes stands for."""
    return (WEIGHTS[code], None) if code in WEIGHTS else (0.0, UNUSED)


def as_differences(picks: list[Pick], stations: set[str]) -> list[Pick]:
    """At these stations the clock is unknown, and the S pick's weight is that of S−P."""
    weights = {pick.station: pick.weight for pick in picks if phase_of(pick.phase_name) == "S"}
    return [
        pick._replace(use=DIFFERENCE, weight=weights.get(pick.station, 0.0))
        if pick.station in stations
        else pick
        for pick in picks
    ]


class Bulletin:
    def __init__(self) -> None:
        self.tally = Tally()
        self.synthetic = False
        self._events: list[Event] = []
        self._first_in: dict[int, Source] = {}

    def add(self, source: Source, event: Event) -> None:
        values = event.values
        usable = [magnitude for magnitude in event.magnitudes if is_magnitude(magnitude.magnitude)]
        if len(usable) < len(event.magnitudes):
            placeholder = next(one for one in event.magnitudes if one not in usable).magnitude
            template = N_("placeholder magnitudes, such as {example}, taken as unknown: {count:,}")
            self.tally.add(template, source, event.line, f"{placeholder:g}")
        event.magnitudes = list({magnitude[:3]: magnitude for magnitude in usable}.values())
        known = [values.get(column) for column in ("id", "time", "latitude", "longitude", "depth_km")]
        identity = (str(known), *(magnitude[:2] for magnitude in usable), *(pick[:3] for pick in event.picks))
        identity += tuple(each[:2] for each in event.polarities)
        if self._first_in.setdefault(hash(identity), source) is not source:
            self.tally.add(
                N_("exact repeats of another file's events, left out: {count:,}"), source, event.line
            )
            return
        if values.get("status") == REJECTED:
            template = N_("locations marked REJECTED, which are neither drawn nor relocated: {count:,}")
            self.tally.add(template, source, event.line)
        self._events.append(event)

    def optional(self, card: Card, field: Field) -> float:
        """A value that the rest does not depend on, so that a fault in it need not refuse the file."""
        value = card.maybe(field)
        if value is None:
            template = N_("values not understood, such as “{example}”, taken as unknown: {count:,}")
            self.tally.add(template, card.source, card.line, card.word(field))
        return _NAN if value is None else value

    def read_each(self, sources: Iterable[Source], fill: Callable[[Source, "Bulletin"], None]) -> Sequence:
        for source in sources:
            before = len(self._events)
            fill(source, self)
            source.release()
            # A database has a file for each event, and is still one catalogue.
            in_database = len(self._events) - before == 1 and source.folder
            for event in self._events[before:]:
                event.values["source"] = source.folder[0] if in_database else source.base_name
        return self.sequence()

    def sequence(self) -> Sequence:
        events = self._events
        rows = [
            event.values | (event.magnitudes[0]._asdict() if event.magnitudes else {}) for event in events
        ]
        columns = {name: [row.get(name) for row in rows] for name in {"id": 0, "time": 0} | _keys(rows)}
        first_times = [
            min((pick.time for pick in event.picks), default=None) if time is None else time
            for event, time in zip(events, columns["time"], strict=True)
        ]
        given: list[Any] = columns["id"]
        if not all(given):
            made_up = ids.from_times(np.array(first_times, "datetime64[us]"))
            given = [own or made for own, made in zip(given, made_up, strict=True)]
        names = ids.unique(given)

        def rows_of(name: str, records: list[list[Any]], **more: Any) -> pd.DataFrame:
            flat = [record for own in records for record in own]
            if not flat:
                return table(name)
            owners = [owner for owner, own in zip(names, records, strict=True) for _record in own]
            fields = dict(zip(flat[0]._fields, zip(*flat, strict=True), strict=True))
            return table_of_lists(name, {"event_id": owners, **fields, **more})

        written = [pick.phase_name for event in events for pick in event.picks]
        phases = {name: phase_of(name) for name in set(written)}
        planes = [
            {"event_id": name, **plane}
            for name, event in zip(names, events, strict=True)
            for plane in event.mechanisms
        ]
        return Sequence(
            events=table_of_lists("events", columns | {"id": names}),
            picks=rows_of(
                "picks",
                [event.picks for event in events],
                phase=[phases[name] for name in written],
                phase_name=[name if name and name != phases[name] else None for name in written],
            ),
            amplitudes=rows_of("amplitudes", [event.amplitudes for event in events]),
            magnitudes=rows_of("magnitudes", [event.magnitudes[1:] for event in events]),
            polarities=rows_of("polarities", [event.polarities for event in events]),
            mechanisms=table("mechanisms", planes or None),
            synthetic=self.synthetic,
            notes=self.tally.notes(),
        )


def _keys(rows: list[dict[str, Any]]) -> dict[str, int]:
    present = set().union(*rows)
    return {name: 0 for name in COLUMNS["events"] | OPTIONAL["events"] if name in present}
