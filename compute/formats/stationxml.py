"""FDSN StationXML: where the stations are. Responses stay in the original file."""

import math

import pandas as pd

from compute.formats import markup
from compute.formats.text import Source
from compute.messages import Message
from compute.sequence.stations import distinct
from compute.sequence.tables import Sequence


def detect(source: Source) -> bool:
    return markup.root_name(source) == "FDSNStationXML"


def read(source: Source) -> Sequence:
    rows = []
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
    if not rows:
        raise source.error(Message("it lists no stations"))
    stations, notes = distinct(pd.DataFrame(rows))
    return Sequence(stations=stations, notes=tuple(map(source.note, notes)))
