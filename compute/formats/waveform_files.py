"""The samples in a file of waveforms. ObsPy is given open files and a format, never a name."""

import io
import re
import struct
import warnings
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any, BinaryIO

import numpy as np

from compute.formats.text import decode, to_number

MSEED, SAC, SEISAN, GSE2, AT2 = "MSEED", "SAC", "SEISAN", "GSE2", "AT2"
# Made when it is asked for.
SYNTHETIC = "synthetic"
_SEED_RECORD = re.compile(rb"[\d \0]{6}[DRQM][ \0][ -~]{12}")
_SAC_VERSION_AT, _SAC_HEADER_BYTES = 304, 632
_AT2_SIZES = re.compile(r"NPTS\s*=\s*(\d+)\s*,?\s*DT\s*=\s*([\d.Ee+-]+)|(\d+)\s+([\d.]+)\s+NPTS, *DT")
_GRAVITY_M_S2 = 9.80665


class DamagedError(Exception):
    pass


@dataclass(frozen=True)
class Segment:
    """An unbroken run of samples. `about` has any other columns of a sequence's table of records."""

    codes: tuple[str, str, str, str]
    start_us: int
    rate_hz: float
    count: int
    data: np.ndarray
    about: dict[str, Any] = field(default_factory=dict)

    @property
    def end_us(self) -> int:
        return self.start_us + round(1e6 * (self.count - 1) / self.rate_hz)


def format_of(start: bytes, lines: list[str]) -> str | None:
    """From a file's first bytes, and its first lines if it is text."""
    if any(line.startswith("WID2 ") for line in lines[:20]):
        return GSE2
    if len(lines) > 4 and _AT2_SIZES.search(lines[3]) and "ACCELERATION" in lines[2].upper():
        return AT2
    if _SEED_RECORD.match(start):
        return MSEED
    if lines:
        return None
    versions = {struct.pack(order + "i", version) for order in "<>" for version in (6, 7)}
    if len(start) >= _SAC_HEADER_BYTES and start[_SAC_VERSION_AT : _SAC_VERSION_AT + 4] in versions:
        return SAC
    return SEISAN if start.startswith(b"KP") or _marker(start) else None


def segments_in(
    file: BinaryIO, format_name: str, *, span_us: tuple[int, int] | None = None, headers_only: bool = False
) -> list[Segment]:
    """With a `span_us`, miniSEED is decoded only there."""
    if format_name == AT2:
        return [_at2(decode(file.read()))]
    import obspy  # slow to import

    content, options = file.read(), dict[str, Any]()
    if format_name == MSEED and span_us:
        options = {
            name: obspy.UTCDateTime(ns=1000 * us)
            for name, us in zip(("starttime", "endtime"), span_us, strict=True)
        }
    try:
        content = {SEISAN: _with_short_markers, GSE2: lambda text: decode(text).encode()}.get(
            format_name, bytes
        )(content)
        with warnings.catch_warnings(action="ignore"):
            stream = obspy.read(
                io.BytesIO(content), format_name, headonly=headers_only, check_compression=False, **options
            )
    except Exception as error:  # ObsPy raises every kind
        raise DamagedError from error
    return [
        _segment(trace) for trace in stream if 0 < trace.stats.sampling_rate < 1e6 and trace.stats.npts > 1
    ]


def _segment(trace: Any) -> Segment:
    stats = trace.stats
    codes = (
        stats.network.strip(),
        stats.station.strip(),
        stats.location.strip("- "),
        stats.channel.replace(" ", ""),
    )
    about = _of_sac(stats) if "sac" in stats else {}
    # SAC keeps its interval in single precision.
    return Segment(
        codes, stats.starttime.ns // 1000, float(f"{stats.sampling_rate:.7g}"), stats.npts, trace.data, about
    )


def _of_sac(stats: Any) -> dict[str, Any]:
    names = {"stla": "latitude", "stlo": "longitude", "stel": "elevation_m", "cmpaz": "azimuth_deg"}
    names |= {
        "evla": "event_latitude",
        "evlo": "event_longitude",
        "evdp": "event_depth_km",
        "mag": "event_magnitude",
    }
    about = {column: float(f"{stats.sac[key]:.7g}") for key, column in names.items() if key in stats.sac}
    if "cmpinc" in stats.sac:
        about["dip_deg"] = float(stats.sac["cmpinc"]) - 90
    if about.get("event_depth_km", 0) > 800:  # older files have metres
        about["event_depth_km"] /= 1000
    if "o" in stats.sac:
        about["origin_after_s"] = float(stats.sac["o"]) - float(stats.sac.get("b", 0))
    return about


def _marker(start: bytes) -> str | None:
    """SEISAN's files are Fortran records, the first of 80 bytes, between markers of four or eight."""
    layouts = (order + size for size in "qi" for order in "<>")
    marks = {layout: struct.pack(layout, 80) for layout in layouts}
    return next(
        (
            layout
            for layout, mark in marks.items()
            if start.startswith(mark) and start[len(mark) + 80 :].startswith(mark)
        ),
        None,
    )


def _with_short_markers(content: bytes) -> bytes:
    """ObsPy does not recognise all those of eight."""
    layout = _marker(content[:200])
    if layout is None or layout[1] == "i":
        return content
    parts, at = [], 0
    while at + 8 <= len(content) and (size := struct.unpack_from(layout, content, at)[0]) > 0:
        short = struct.pack(layout[0] + "i", size)
        parts += [short, content[at + 8 : at + 8 + size], short]
        at += size + 16
    return b"".join(parts)


def _at2(text: str) -> Segment:
    """It has a day but no time, and a station's name but no code."""
    _title, named, _unit, sizes, body = text.split("\n", 4)
    found, parts = _AT2_SIZES.search(sizes), [part.strip() for part in named.split(",")]
    count, step_s = (
        to_number(word) or 0 for word in (found.groups() if found else ("", "")) if word is not None
    )
    values = [to_number(word) for word in re.sub(r"(?<=\d)-", " -", body).split()]
    if None in values or len(values) != count or step_s <= 0 or count < 2:
        raise DamagedError
    day = datetime(1970, 1, 1, tzinfo=UTC)
    if date := re.search(r"\b(0?[1-9]|1[0-2])/(0?[1-9]|[12]\d|3[01])/([12]\d{3})\b", named):
        day = datetime(int(date[3]), int(date[1]), 1, tzinfo=UTC) + timedelta(days=int(date[2]) - 1)
    azimuth = to_number(parts[-1])
    channel = (
        f"HN{azimuth % 360:03.0f}"
        if azimuth is not None
        else "HNZ"
        if parts[-1].upper() in ("UP", "V", "DWN")
        else f"HN{parts[-1][:3]}"
    )
    about = {"unit": "m/s2", "azimuth_deg": azimuth, "dip_deg": None if azimuth is None else 0.0}
    codes = ("", parts[-2 if len(parts) > 1 else 0][:40].replace(".", ""), "", channel)
    return Segment(
        codes, round(1e6 * day.timestamp()), 1 / step_s, len(values), _GRAVITY_M_S2 * np.array(values), about
    )
