"""hypoDD's `event.dat` and `event.sel`, and what all its lists of events have in common."""

import math
from typing import Any

import pandas as pd

from compute.formats.text import Source, are_numbers
from compute.messages import Message
from compute.sequence.tables import Sequence, table

LAYOUT = "DATE TIME LAT LON DEP MAG EH EV RMS ID"


def detect(source: Source) -> bool:
    first = source.head[0] if source.head else []
    dated = len(first) in (10, 11) and first[0].isdigit() and len(first[0]) in (5, 6, 8)
    return dated and first[1].isdigit() and are_numbers(first[:9])


def read(source: Source) -> Sequence:
    events, held = [], 0
    for line, fields in source.rows():
        source.need(fields, line, LAYOUT)
        date = f"{source.whole(fields[0], line, 'DATE', 0, 99991231):08d}"
        clock = f"{source.whole(fields[1], line, 'TIME', 0, 24606000):08d}"
        parts = [date[:4], date[4:6], date[6:], clock[:2], clock[2:4], f"{clock[4:6]}.{clock[6:]}"]
        events.append(event_record(source, [*parts, *fields[2:10]], line))
        held += len(fields) > 10 and fields[10] != "0"
    notes = source.unfinished()
    if held:
        cause = Message("the flag that holds an event fixed is not applied (events: {count:,})", count=held)
        notes += (source.note(cause),)
    return Sequence(events=event_table(source, events), notes=notes)


def event_id(field: str) -> str:
    """hypoDD's ids are integers, so `007` in one file is `7` in another."""
    return field.lstrip("0") or "0" if field.isdigit() else field


def event_record(source: Source, fields: list[str], line: int) -> dict[str, Any]:
    """From YR MO DY HR MN SC LAT LON DEP MAG EH EZ RMS ID. Errors of zero stand for unknown."""

    def optional(index: int, name: str) -> float:
        return math.nan if fields[index].lower() == "nan" else source.number(fields[index], line, name)

    def error(index: int, name: str) -> float:
        value = optional(index, name)
        return value if value > 0 else math.nan

    magnitude = optional(9, "MAG")
    return {
        "line": line,
        "id": event_id(fields[13]),
        "time": source.time(fields[:6], line),
        **source.position(fields[6], fields[7], line),
        "depth_km": source.number(fields[8], line, "DEP", -10, 800),
        "magnitude": magnitude if -9 < magnitude < 9.9 else math.nan,
        "horizontal_error_km": error(10, "EH"),
        "depth_error_km": error(11, "EZ"),
        "rms_s": error(12, "RMS"),
    }


def event_table(source: Source, records: list[dict[str, Any]]) -> pd.DataFrame:
    first_line: dict[str, int] = {}
    for record in records:
        line = record.pop("line")
        earlier = first_line.setdefault(record["id"], line)
        if earlier != line:
            cause = Message("event {id} is already in line {earlier}", id=record["id"], earlier=earlier)
            raise source.error(cause, line)
    return table("events", records)
