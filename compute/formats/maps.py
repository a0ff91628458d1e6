"""Write events for a GIS, as GeoJSON, and with stations and faults for a virtual globe, as KML."""

import html
import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from compute.formats.table.write import CONTROL_CHARACTERS, event_rows, iso_times
from compute.sequence.tables import Sequence, located

# From shallow to deep, as opacity, blue, green and red.
_DEPTH_COLOURS = ("ff2dd3f6", "ff51d17a", "ff84a822", "ff8e782a", "ff874441", "ff540144")
_DOT = "<Icon><href>http://maps.google.com/mapfiles/kml/shapes/{}.png</href></Icon>"


def write_geojson(sequence: Sequence) -> str:
    """Depth is a property, because a third coordinate would have to be a height in metres."""
    features = []
    for event in _records(event_rows(sequence)):
        position = [event.pop("longitude", None), event.pop("latitude", None)]
        geometry = (
            None
            if None in position
            else {"type": "Point", "coordinates": [round(each, 6) for each in position]}
        )
        feature = {"type": "Feature", "id": event["id"], "geometry": geometry, "properties": event}
        features.append(json.dumps(feature, ensure_ascii=False, allow_nan=False))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def write_kml(sequence: Sequence) -> str:
    """Events lie on the ground, sized by magnitude and coloured by depth."""
    events = event_rows(sequence)[located(sequence.events)]
    title = "Sismoscopio" + " (SYNTHETIC DATA)" * sequence.synthetic
    stations = (
        f"<Placemark><name>{_text(row.code)}</name><styleUrl>#station</styleUrl>"
        f"{_point(row.longitude, row.latitude)}</Placemark>"
        for row in sequence.stations.itertuples()
    )
    faults = (
        f"<Placemark><name>{_text(line['name'].iloc[0])}</name><styleUrl>#fault</styleUrl><LineString>"
        f"<tessellate>1</tessellate><coordinates>{' '.join(map(_pair, line['longitude'], line['latitude']))}"
        "</coordinates></LineString></Placemark>"
        for _number, line in sequence.faults.groupby("line")
    )
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>{title}</name>',
        f"<description>{_text(sequence.credit)}</description>",
        f'<Style id="station"><IconStyle><scale>0.8</scale>{_DOT.format("triangle")}</IconStyle></Style>',
        '<Style id="fault"><LineStyle><color>ff2f45a8</color><width>2</width></LineStyle></Style>',
    ]
    for name, marks in (("Events", _event_marks(events)), ("Stations", stations), ("Faults", faults)):
        if listed := list(marks):
            lines += [f"<Folder><name>{name}</name>", *listed, "</Folder>"]
    return "\n".join([*lines, "</Document></kml>\n"])


def _event_marks(events: pd.DataFrame) -> Iterator[str]:
    bounds = events["depth_km"].quantile(np.linspace(0, 1, len(_DEPTH_COLOURS) + 1)[1:-1]).to_numpy()
    for event in _records(events):
        size, depth_km = event["magnitude"], event["depth_km"]
        colour = "ffb4b4b4" if depth_km is None else _DEPTH_COLOURS[int(np.searchsorted(bounds, depth_km))]
        name = ("" if size is None else f"M {size:.1f}, ") + event["time"][:16].replace("T", " ")
        facts = "&lt;br&gt;".join(
            f"{_text(key)}: {_text(value)}" for key, value in event.items() if value is not None
        )
        yield (
            f"<Placemark><name>{name}</name><description>{facts}</description>"
            f"<TimeStamp><when>{event['time']}</when></TimeStamp><Style><IconStyle><color>{colour}</color>"
            f"<scale>{0.3 + 0.03 * max(size or 0, 0) ** 2:.2f}</scale>{_DOT.format('shaded_dot')}</IconStyle>"
            f"<LabelStyle><scale>0</scale></LabelStyle></Style>"
            f"{_point(event['longitude'], event['latitude'])}</Placemark>"
        )


def _records(rows: pd.DataFrame) -> list[dict[str, Any]]:
    rows = rows.assign(time=iso_times(rows["time"]))
    return list(rows.astype(object).where(rows.notna(), None).to_dict("records"))


def _text(value: Any) -> str:
    """Twice over: once for the XML, and once because viewers show text as HTML."""
    text = CONTROL_CHARACTERS.sub(" ", f"{value:.9g}" if isinstance(value, float) else str(value))
    return html.escape(html.escape(text, quote=False), quote=False)


def _pair(longitude: float, latitude: float) -> str:
    return f"{longitude:.6f},{latitude:.6f}"


def _point(longitude: float, latitude: float) -> str:
    return f"<Point><coordinates>{_pair(longitude, latitude)}</coordinates></Point>"
