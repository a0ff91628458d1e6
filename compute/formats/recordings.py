"""Files of waveforms. Only their headers are read here, into a table of what each holds."""

import hashlib
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from compute.formats.project import DIGEST_LENGTH
from compute.formats.text import Source
from compute.formats.waveform_files import DamagedError, format_of, segments_in
from compute.messages import Message, some_of
from compute.sequence import ids
from compute.sequence.tables import OPTIONAL, STREAM, Sequence, after, table

_LONGEST_EVENT = pd.Timedelta(hours=1)


def detect(source: Source) -> bool:
    return format_of(source.start, source.opening) is not None


def digest_of_file(source: Source) -> str:
    with source.open() as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:DIGEST_LENGTH]  # type: ignore[call-overload]


def read(sources: list[Source]) -> Sequence:
    """A damaged file is skipped, and named."""
    rows: list[dict[str, Any]] = []
    files, damaged = dict[str, Any](), list[str]()
    for source in sources:
        digest, format_name = digest_of_file(source), str(format_of(source.start, source.opening))
        source.release()
        try:
            with source.open() as file:
                segments = [] if digest in files else segments_in(file, format_name, headers_only=True)
        except DamagedError:
            segments = []
        damaged += [source.name] * (not segments and digest not in files)
        files |= {digest: source.open} if segments else {}
        rows += [
            dict(zip(STREAM, each.codes, strict=True))
            | {
                "start": each.start_us,
                "end": each.end_us,
                "rate_hz": each.rate_hz,
                "file": digest,
                "format": format_name,
            }
            | each.about
            for each in segments
        ]
    note = Message(
        "Waveform files skipped as damaged: {count:,} ({names}).",
        count=len(damaged),
        names=some_of(damaged, 4),
    )
    found = pd.DataFrame(rows) if rows else table("records")
    found = found.assign(
        **{name: pd.to_datetime(found[name], unit="us", utc=True) for name in ("start", "end")}
    )
    return Sequence(
        records=table("records", found), stations=_stations(found), files=files, notes=(note,) * bool(damaged)
    )


def with_events_of_records(sequence: Sequence) -> Sequence:
    """Where there is no catalogue, records that overlap are one event's, with any origin that SAC gives."""
    records = sequence.records.reindex(columns=["start", "end", *OPTIONAL["records"]]).sort_values("start")
    records = records[records["end"] - records["start"] < _LONGEST_EVENT]
    if len(sequence.events) or records.empty:
        return sequence
    first = records.groupby((records["start"] > records["end"].cummax().shift()).cumsum()).first()
    time = after(first["start"], np.nan_to_num(first["origin_after_s"].to_numpy(float)))
    given = {
        name: first[f"event_{name}"].astype(float)
        for name in ("latitude", "longitude", "depth_km", "magnitude")
    }
    events = pd.DataFrame({"id": ids.from_times(time.to_numpy("datetime64[us]")), "time": time, **given})
    placed = (
        first["origin_after_s"].notna()
        & (events["latitude"].abs() <= 90)
        & (events["longitude"].abs() <= 180)
    )
    events.loc[~placed, ["latitude", "longitude"]] = np.nan
    note = Message(
        "With no catalogue, events were made from the waveforms' times: {count:,}.", count=len(events)
    )
    return replace(sequence, events=table("events", events)).with_notes(note)


def _stations(records: pd.DataFrame) -> pd.DataFrame:
    """Those whose place SAC gives."""
    rows = records.reindex(columns=["station", "latitude", "longitude", "elevation_m"]).rename(
        columns={"station": "code"}
    )
    placed = (rows["latitude"].astype(float).abs() <= 90) & (rows["longitude"].astype(float).abs() <= 180)
    return table("stations", rows[placed].drop_duplicates("code"))
