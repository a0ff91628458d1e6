"""FDSN StationXML: where the stations are, and their channels' responses."""

import math
import re
from typing import Any

import pandas as pd

from compute.formats import markup
from compute.formats.responses import Epoch, table_of
from compute.formats.text import Source, to_number
from compute.messages import Message
from compute.sequence.stations import distinct
from compute.sequence.tables import STREAM, Sequence
from compute.waveforms.response import Response


def detect(source: Source) -> bool:
    return markup.root_name(source) == "FDSNStationXML"


def read(source: Source) -> Sequence:
    rows, epochs = [], list[Epoch]()
    for station in markup.elements(source, "Station"):
        line, code = station.sourceline, station.get("code", "").strip()
        latitude, longitude, elevation, name = (
            (station.findtext(path) or "").strip()
            for path in ("{*}Latitude", "{*}Longitude", "{*}Elevation", "{*}Site/{*}Name")
        )
        if not code:
            raise source.error(Message("a station has no code"), line)
        rows.append(
            {
                "code": code,
                **source.position(latitude, longitude, line),
                "elevation_m": source.number(elevation, line, "Elevation")
                if elevation.lower() not in ("", "nan")
                else math.nan,
                "network": station.getparent().get("code") or None,
                "name": name or None,
                "start": station.get("startDate", ""),
            }
        )
        epochs += [_epoch(station, channel) for channel in station.iterfind("{*}Channel")]
    if not rows:
        raise source.error(Message("it lists no stations"))
    stations, notes = distinct(pd.DataFrame(rows))
    responses, unusable = table_of(epochs)
    return Sequence(stations=stations, responses=responses, notes=(*map(source.note, notes), *unusable))


def _epoch(station: Any, channel: Any) -> Epoch:
    codes = (
        station.getparent().get("code"),
        station.get("code"),
        channel.get("locationCode"),
        channel.get("code"),
    )
    response = _response(channel)
    has_stages = channel.find("{*}Response/{*}Stage") is not None
    return dict(zip(STREAM, ((code or "").strip("- ") for code in codes), strict=True)) | {
        "start": channel.get("startDate"),
        "end": channel.get("endDate"),
        "azimuth_deg": _number(channel, "Azimuth"),
        "dip_deg": _number(channel, "Dip"),
        "response": response,
        "is_faulty": has_stages and not response and channel.get("code", "")[1:2] in "HLN",
    }


def _response(channel: Any) -> Response | None:
    """A sensitivity alone will do only for an accelerometer, which is flat."""
    roots: dict[str, list[complex]] = {"Zero": [], "Pole": []}
    stages, whole = (
        channel.findall("{*}Response/{*}Stage"),
        channel.find("{*}Response/{*}InstrumentSensitivity"),
    )
    unit = channel.findtext("{*}Response/{*}Stage/*/{*}InputUnits/{*}Name") or channel.findtext(
        "{*}Response/{*}InstrumentSensitivity/{*}InputUnits/{*}Name", ""
    )
    for stage in channel.iterfind("{*}Response/{*}Stage/{*}PolesZeros"):
        kind = stage.findtext("{*}PzTransferFunctionType", "")
        for name, found in roots.items() if "LAPLACE" in kind else ():
            parts = (
                (_number(root, "Real"), _number(root, "Imaginary")) for root in stage.iterfind(f"{{*}}{name}")
            )
            found += [
                complex(real or 0, imaginary or 0) * (math.tau if "HERTZ" in kind else 1)
                for real, imaginary in parts
            ]
    if not roots["Pole"] and not re.search(r"2|/s.*/s", unit.lower()):
        return None
    if whole is not None and (gain := _number(whole, "Value")):
        return Response.of(roots["Zero"], roots["Pole"], gain, unit, _number(whole, "Frequency") or 0)
    if not stages:
        return None
    gain = math.prod(_number(stage, "StageGain/{*}Value") or 1 for stage in stages)
    return Response.of(
        roots["Zero"], roots["Pole"], gain, unit, _number(stages[0], "StageGain/{*}Frequency") or 0
    )


def _number(element: Any, path: str) -> float | None:
    return to_number(element.findtext("{*}" + path, "").strip())
