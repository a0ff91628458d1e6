"""hypoDD's output, `hypoDD.reloc`."""

import numpy as np

from compute.earth.geodesy import LocalFrame
from compute.formats.hypodd_events import event_record, event_table
from compute.formats.text import Source, are_numbers, as_field
from compute.sequence.tables import Sequence

LAYOUT = "ID LAT LON DEPTH X Y Z EX EY EZ YR MO DY HR MI SC MAG NCCP NCCS NCTP NCTS RCC RCT CID"
_COUNTS = ["correlation_p", "correlation_s", "catalogue_p", "catalogue_s"]
_UNKNOWN = -9.0


def detect(source: Source) -> bool:
    first = source.head[0] if source.head else []
    return (
        len(first) == len(LAYOUT.split()) and are_numbers(first[1:7] + first[10:16]) and len(first[10]) == 4
    )


def read(source: Source) -> Sequence:
    """EX, EY and EZ are left out: after an LSQR run they are far too small."""
    records = []
    for line, fields in source.rows():
        source.need(fields, line, LAYOUT)
        record = event_record(
            source, [*fields[10:16], *fields[1:4], fields[16], "0", "0", fields[22], fields[0]], line
        )
        records.append(record | {"cluster": source.whole(fields[23], line, "CID")})
    return Sequence(events=event_table(source, records))


def write(sequence: Sequence) -> str:
    """EX, EY and EZ are half-widths of the 95% region in metres. Whatever is unknown is −9."""
    events = sequence.events
    extra = events.reindex(columns=["cluster", *_COUNTS, "rms_correlation_s", "rms_catalogue_s"])
    clusters = extra["cluster"].fillna(1).astype(int).to_numpy()
    offsets_m = np.zeros((len(events), 3))
    for cluster in np.unique(clusters):
        members = events[clusters == cluster]
        where = {"latitude": members["latitude"], "longitude": members["longitude"]}
        down_km = members["depth_km"] - members["depth_km"].mean()
        offsets_m[clusters == cluster] = 1000 * np.column_stack(
            [*LocalFrame.around(**where).to_km(**where), down_km]
        )
    region = events.reindex(columns=["region_ee_km2", "region_nn_km2", "region_zz_km2"])
    errors_m = (1000 * np.sqrt(region)).fillna(_UNKNOWN).to_numpy()
    counts = extra[_COUNTS].fillna(0).astype(int).to_numpy()
    rms_s = extra[["rms_correlation_s", "rms_catalogue_s"]].fillna(_UNKNOWN).to_numpy()
    shown = events.assign(time=events["time"].dt.round("ms"), magnitude=events["magnitude"].fillna(_UNKNOWN))
    lines = []
    for row, event in enumerate(shown.itertuples()):
        time = event.time
        fields = [
            f"{as_field(event.id):>9} {event.latitude:10.6f} {event.longitude:11.6f} {event.depth_km:9.3f}",
            *(f"{value:10.1f}" for value in offsets_m[row]),
            *(f"{value:8.1f}" for value in errors_m[row]),
            f"{time.year:4d} {time.month:2d} {time.day:2d} {time.hour:2d} {time.minute:2d}",
            f"{time.second + time.microsecond / 1e6:6.3f} {event.magnitude:5.2f}",
            *(f"{count:5d}" for count in counts[row]),
            *(f"{value:6.3f}" for value in rms_s[row]),
            f"{clusters[row]:3d}",
        ]
        lines.append(" ".join(fields))
    return "\n".join(lines) + "\n"
