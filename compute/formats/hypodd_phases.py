"""hypoDD's phase file: a `#` line for each event, then its picks as travel times."""

import numpy as np

from compute.formats.hypodd_events import event_record, event_table
from compute.formats.text import Source, are_numbers
from compute.messages import Message
from compute.sequence.tables import Sequence, after, table

EVENT_LAYOUT = "# YR MO DY HR MN SC LAT LON DEP MAG EH EZ RMS ID"
PICK_LAYOUT = "STA TT WGHT PHA"
_FIRST_ARRIVALS = {wave + path: wave for wave in "PS" for path in ("", "G", "B", "N", "1")}


def detect(source: Source) -> bool:
    first = source.head[0] if source.head else []
    return len(first) >= 7 and first[0] == "#" and are_numbers(first[1:7])


def phase_of(source: Source, field: str, line: int) -> str:
    phase = _FIRST_ARRIVALS.get(field.upper())
    if phase is None:
        raise source.error(Message("the phase should be P or S, not “{value}”", value=field[:20]), line)
    return phase


def read(source: Source) -> Sequence:
    records: list[dict] = []
    owners: list[int] = []
    stations, phases, travel_times, weights = [], [], [], []
    for line, fields in source.rows():
        if fields[0] == "#":
            source.need(fields, line, EVENT_LAYOUT)
            if line == len(source.lines) and owners:
                raise source.error(Message("the last event has no picks"), line)
            records.append(event_record(source, fields[1:], line))
            continue
        source.need(fields, line, PICK_LAYOUT)
        owners.append(len(records) - 1)
        stations.append(fields[0])
        travel_times.append(source.number(fields[1], line, "TT", -86400, 86400))
        weights.append(source.number(fields[2], line, "WGHT"))
        phases.append(phase_of(source, fields[3], line))
    events = event_table(source, records)
    origins = events.iloc[owners].reset_index(drop=True)
    picks = {
        "event_id": origins["id"],
        "station": stations,
        "phase": phases,
        "time": after(origins["time"], np.array(travel_times)),
        "weight": np.abs(weights),
        "always_keep": np.array(weights) < 0,
    }
    return Sequence(events=events, picks=table("picks", picks))
