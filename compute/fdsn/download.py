"""Download a query's events and stations, and put them in place of an earlier download's."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from compute.arrays import positions
from compute.fdsn.centres import address_of
from compute.fdsn.query import Box, Query
from compute.fdsn.service import TOO_LARGE, RefusedError, Service
from compute.formats.readers import FORMATS, detect
from compute.formats.reading import Reading
from compute.formats.text import Source
from compute.messages import InputError, Message
from compute.result import Progress, Update, silent
from compute.sequence.editing import only_events
from compute.sequence.merge import merge
from compute.sequence.stations import linked
from compute.sequence.tables import Sequence, complete

PAGE, PAGE_WITH_PICKS = 2000, 200
MOST_EVENTS = 200_000
# The USGS and others answer 400, with such words, where the specification has 413.
_SAYS_TOO_LARGE = re.compile(r"exceeds|too (many|much|large)", re.IGNORECASE)
_SHORTEST_PERIOD = timedelta(seconds=2)


def download(query: Query, centres: dict[str, str], progress: Progress = silent, **patience: Any) -> Reading:
    """The files are the centres' replies. `patience` has any of `Service`'s time-outs and retries."""

    def service(name: str) -> Service:
        return Service(name, address_of(name, centres), **patience)

    events, stations = (
        _Events(service(query.centre), query, progress),
        query.station_centre and service(query.station_centre),
    )
    for box in query.boxes():
        events.fetch(box, *query.period())
    sequence = FORMATS["quakeml"].together(events.pages) if events.pages else Sequence()  # type: ignore[misc]
    sequence = replace(
        sequence, events=sequence.events.assign(source=source_of(query)), credit=f"{query.centre} (FDSN)."
    )
    files = [(page, "quakeml") for page in events.pages]
    if stations:
        progress(Update(1, Message("Downloading stations")))
        replies = list(_stations(stations, query))
        for reply, format_name in replies:
            sequence = merge(sequence, FORMATS[format_name].read(reply), reply.name)
        files += replies
        if not replies:
            sequence = sequence.with_notes(Message("{centre} has no stations there.", centre=stations.name))
    # An event at the edge of two periods or two boxes comes twice.
    repeats = (
        sequence.events["id"].str.replace(r"-\d+$", "", regex=True).duplicated()
        & sequence.events["time"].duplicated()
    )
    notes = tuple(note for note in sequence.notes if "exact repeats" not in str(note))
    return Reading(
        linked(replace(only_events(sequence, sequence.events[~repeats]), notes=notes)), tuple(files)
    )


def nothing_found(query: Query) -> Message:
    return Message("{centre} has no events in that box and period. Nothing was changed.", centre=query.centre)


def source_of(query: Query) -> str:
    """What marks a download's events, in their `source` column."""
    return f"FDSN {query.centre}"


def updated(base: Sequence, fresh: Sequence, query: Query) -> tuple[Sequence, Mapping[str, int]]:
    """The centre's events of this box and period become the fresh ones; and the counts of what changed.

    Readings that other files gave to those events stay, unless the centre has readings of its own.
    """
    events = complete("events", base.events)
    start, end = (pd.Timestamp(time, tz="UTC") for time in query.period())
    in_box = pd.Series(False, events.index)
    for box in query.boxes():
        in_box |= events["latitude"].between(box["minlatitude"], box["maxlatitude"]) & events[
            "longitude"
        ].between(box["minlongitude"], box["maxlongitude"])
    asked = (
        in_box
        & events["time"].between(start, end)
        & ~(events["magnitude"] < (query.min_magnitude if query.min_magnitude is not None else -99))
    )
    again = positions(fresh.events["id"], events["id"]) >= 0
    old = (events["source"] == source_of(query)) & (asked | again)
    compared = ["id", "time", "latitude", "longitude", "depth_km", "magnitude"]
    same = len(events.loc[old, compared].merge(fresh.events[compared]))

    kept = only_events(base, base.events[~old | again])
    stale = {
        name: rows[
            ~rows["event_id"].isin(getattr(fresh, name)["event_id"].unique())
            | ~rows["event_id"].isin(events["id"][old])
        ]
        for name in ("picks", "amplitudes", "magnitudes", "mechanisms")
        for rows in [getattr(kept, name)]
    }
    others = replace(kept, events=base.events[~old].reset_index(drop=True), **stale)
    known = set(map(str, base.notes))
    merged = merge(
        others,
        replace(fresh, notes=tuple(n for n in fresh.notes if str(n) not in known)),
        query.centre,
        ids_are_fixed=False,
    )
    counts = {
        "new": len(merged.events) - len(others.events) - int((old & again).sum()),
        "revised": int((old & again).sum()) - same,
        "withdrawn": int((old & ~again).sum()),
    }
    return linked(merged), counts


class _Events:
    """Pages of QuakeML, which every centre has. `limit` and `offset` are optional, so it can do without."""

    def __init__(self, service: Service, query: Query, progress: Progress) -> None:
        self.service, self.query, self.progress = service, query, progress
        self.pages: list[Source] = []
        self._ids: set[bytes] = set()
        self._paging, self._fullest = True, 0

    def fetch(self, box: Box, start: datetime, end: datetime) -> None:
        try:
            whole = self._fetch_pages(box, start, end)
        except RefusedError as error:
            too_large = error.status == TOO_LARGE or (
                error.status == 400 and _SAYS_TOO_LARGE.search(error.reason)
            )
            if not too_large and error.status == 400 and self._paging:
                self._paging = False
                return self.fetch(box, start, end)
            if not too_large or end - start < _SHORTEST_PERIOD:
                raise
            whole = False
        if not whole:
            if end - start < _SHORTEST_PERIOD:
                raise InputError(
                    Message("{centre}'s reply is too large. Ask for less.", centre=self.service.name)
                )
            middle = start + (end - start) / 2
            self.fetch(box, start, middle)
            self.fetch(box, middle, end)

    def _fetch_pages(self, box: Box, start: datetime, end: datetime) -> bool:
        """False if the period must be asked for in halves."""
        query, offset, first_page = self.query, 1, None
        limit = PAGE_WITH_PICKS if query.picks else PAGE
        asked = box | _period(start, end) | {"orderby": "time-asc"}
        asked |= {"minmagnitude": query.min_magnitude} if query.min_magnitude is not None else {}
        asked |= {"includearrivals": "true"} if query.picks else {}
        while True:
            whole_start, whole_end = query.period()
            message = Message("Events downloaded: {count:,}", count=len(self._ids))
            self.progress(Update(min((start - whole_start) / (whole_end - whole_start), 1), message))
            ids = self._keep(
                self.service.ask(
                    "event", asked | ({"limit": limit, "offset": offset} if self._paging else {})
                )
            )
            if not ids:
                return True
            self._fullest = max(self._fullest, len(ids))
            if ids == first_page or not self._paging:
                # With no next page to ask for, a reply as full as any may have been cut.
                can_split = end - start >= _SHORTEST_PERIOD
                return len(ids) != limit and not (can_split and len(ids) == self._fullest > 1)
            # A short page is not the last: a centre may have a lower limit of its own.
            first_page, offset = first_page or ids, offset + len(ids)

    def _keep(self, reply: bytes) -> list[bytes]:
        page = Source(f"{self.service.name} {len(self.pages) + 1}.xml".replace("/", " "), reply)
        if reply.strip() and detect(page) != "quakeml":
            raise _not_data(self.service)
        ids = re.findall(rb"<(?:\w+:)?event\s[^>]*?publicID\s*=\s*[\"']([^\"']*)", reply)
        if not self._ids.issuperset(ids):
            self.pages.append(page)
            self._ids.update(ids)
        if len(self._ids) > MOST_EVENTS:
            raise InputError(Message("There are over {limit:,} events. Ask for less.", limit=MOST_EVENTS))
        return ids


def _period(start: datetime, end: datetime) -> dict[str, Any]:
    return {
        "starttime": start.isoformat(timespec="milliseconds"),
        "endtime": end.isoformat(timespec="milliseconds"),
    }


def _stations(service: Service, query: Query) -> Iterator[tuple[Source, str]]:
    for box in query.boxes(query.station_margin_deg):
        reply = service.ask("station", box | _period(*query.period()) | {"level": "station"})
        if re.search(rb"<(\w+:)?Station\s", reply):
            yield Source(f"{service.name} stations.xml".replace("/", " "), reply), "stationxml"
        elif reply.strip() and b"FDSNStationXML" not in reply:
            raise _not_data(service)


def _not_data(service: Service) -> InputError:
    return InputError(
        Message(
            "{centre} answered with something that is not its data. Is there a login page in the way?",
            centre=service.name,
        )
    )
