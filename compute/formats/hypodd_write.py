"""Write hypoDD's input: its phase file, or all that it needs as one zip."""

import io
import math
import zipfile
from dataclasses import replace
from typing import Any

import pandas as pd

from compute.formats.hypodd_delays import write_catalogue, write_correlation
from compute.formats.table.write import as_csv
from compute.formats.text import as_field
from compute.messages import InputError, Message
from compute.sequence.editing import only_events, renamed
from compute.sequence.tables import PHASES, Sequence, complete, located, seconds_between

_UNKNOWN_MAGNITUDE = -9.0
SYNTHETIC_MARK = "These data are synthetic."
_ITS_ID = r"[1-9]\d{0,8}|0"


def write_phases(sequence: Sequence) -> str:
    sequence = _numbered(_usable(sequence))
    events, picks = sequence.events, sequence.picks
    origins = events.set_index("id")["time"].reindex(picks["event_id"].astype("str"))
    weights = picks["weight"].mask(picks["always_keep"], -picks["weight"])
    lines: dict[str, list[str]] = {
        event.id: [
            f"# {event.time:%Y %m %d %H %M %S}.{event.time.microsecond // 100:04} {_hypocentre(event)}"
        ]
        for event in events.itertuples()
    }
    for event_id, station, travel_s, weight, phase in zip(
        picks["event_id"],
        picks["station"],
        seconds_between(picks["time"], origins),
        weights,
        picks["phase"],
        strict=True,
    ):
        lines[event_id].append(f"{as_field(station):<7} {travel_s:9.4f} {weight:7.3f} {phase}")
    return "".join(f"{line}\n" for own in lines.values() for line in own)


def write_all(sequence: Sequence) -> bytes:
    """`ids.csv` gives the ids that the numbers stand for, if they had to be changed."""
    usable = _usable(sequence)
    numbered = _numbered(usable)
    kinds = set(numbered.delays["kind"])
    files = {"phase.pha": write_phases(numbered)}
    if len(sequence.stations):
        files["station.dat"] = "".join(
            f"{as_field(row.code):<7} {row.latitude:10.6f} {row.longitude:11.6f}"
            + ("\n" if math.isnan(row.elevation_m) else f" {row.elevation_m:.1f}\n")
            for row in sequence.stations.itertuples()
        )
    if "catalogue" in kinds:
        files["dt.ct"] = write_catalogue(numbered)
    if "correlation" in kinds:
        files["dt.cc"] = write_correlation(numbered.delays[numbered.delays["kind"] == "correlation"])
    if not numbered.events["id"].equals(usable.events["id"]):
        files["ids.csv"] = as_csv(pd.DataFrame({"number": numbered.events["id"], "id": usable.events["id"]}))
    if sequence.synthetic:
        files["SYNTHETIC.txt"] = f"{SYNTHETIC_MARK}\n"
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return packed.getvalue()


def losses(sequence: Sequence) -> list[Message]:
    usable, said = _usable(sequence), []
    if count := len(sequence.events) - len(usable.events):
        said.append(Message("Events left out, because they have no hypocentre: {count:,}.", count=count))
    if count := len(sequence.picks) - len(usable.picks):
        said.append(
            Message(
                "Picks left out, because they are not in use or not first arrivals: {count:,}.", count=count
            )
        )
    if not usable.events["id"].str.fullmatch(_ITS_ID).all():
        said.append(Message("hypoDD's ids are whole numbers, so the events were numbered from 1, in order."))
    return said


def _usable(sequence: Sequence) -> Sequence:
    events = sequence.events[located(sequence.events) & sequence.events["depth_km"].notna()]
    if events.empty:
        raise InputError(Message("No event has a hypocentre, which this format needs."))
    sequence = only_events(sequence, events.assign(time=events["time"].dt.round("100us")))
    picks = sequence.picks
    return replace(
        sequence, picks=picks[picks["phase"].isin(PHASES) & complete("picks", picks)["use"].isna()]
    )


def _numbered(sequence: Sequence) -> Sequence:
    ids = sequence.events["id"]
    if ids.str.fullmatch(_ITS_ID).all():
        return sequence
    return renamed(sequence, {old: str(number) for number, old in enumerate(ids, start=1)})


def _hypocentre(event: Any) -> str:
    errors = (event.horizontal_error_km, event.depth_error_km, event.rms_s)
    size = _UNKNOWN_MAGNITUDE if math.isnan(event.magnitude) else event.magnitude
    return (
        f"{event.latitude:10.6f} {event.longitude:11.6f} {event.depth_km:8.4f} {size:5.2f} "
        + " ".join(f"{0 if math.isnan(error) else error:7.3f}" for error in errors)
        + f" {event.id:>9}"
    )
