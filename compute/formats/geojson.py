"""The user's faults and places as GeoJSON: lines and outlines are faults, points are places."""

import json
import math
from collections.abc import Iterator
from typing import Any

from compute.earth.geodesy import wrap_longitude
from compute.formats.text import Source
from compute.messages import Message
from compute.sequence.tables import Sequence, table

_NAME_KEYS = ("name", "nombre", "faultname", "fault_name", "falla", "title", "label")
# How many lists lie around a line, or around a point.
_LINE_NESTING = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}
_POINT_NESTING = {"Point": 0, "MultiPoint": 1}


def detect(source: Source) -> bool:
    start = source.text[:4096]
    return start.lstrip().startswith("{") and any(
        word in start for word in ('"Feature', '"features"', '"coordinates"')
    )


def read(source: Source) -> Sequence:
    try:
        document = json.loads(source.text)
    except json.JSONDecodeError as error:
        raise source.error(
            Message("the JSON is broken at column {column}", column=error.colno), error.lineno
        ) from None
    except (RecursionError, ValueError):
        raise source.error(
            Message("the JSON is nested too deeply, or has a number too long to read")
        ) from None
    features = document["features"] if isinstance(document.get("features"), list) else [document]
    faults: list[dict[str, Any]] = []
    places, lines, skipped = [], 0, 0
    for number, feature in enumerate(features, start=1):
        try:
            name, geometries = _name(feature), list(_geometries(feature.get("geometry", feature)))
            skipped += not geometries
            for geometry in geometries:
                kind = geometry["type"]
                if kind in _POINT_NESTING:
                    points = _unnest(geometry["coordinates"], _POINT_NESTING[kind])
                    places += [{"name": name, **_position(point)} for point in points]
                    continue
                for line in _unnest(geometry["coordinates"], _LINE_NESTING[kind]):
                    faults += [{"line": lines, "name": name, **_position(point)} for point in line]
                    lines += 1
        except _NotDegreesError:
            cause = Message(
                "feature {number} is not in degrees of longitude and latitude. "
                "Export it as WGS84 (EPSG:4326)",
                number=number,
            )
            raise source.error(cause) from None
        except (AttributeError, IndexError, KeyError, OverflowError, RecursionError, TypeError, ValueError):
            raise source.error(Message("feature {number} is not valid GeoJSON", number=number)) from None
    note = source.note(Message("features skipped because they have no geometry: {count:,}", count=skipped))
    return Sequence(
        faults=table("faults", faults), places=table("places", places), notes=(note,) if skipped else ()
    )


class _NotDegreesError(Exception):
    pass


def _name(feature: dict[str, Any]) -> str:
    properties = {key.lower(): value for key, value in (feature.get("properties") or {}).items()}
    return next((str(properties[key]) for key in _NAME_KEYS if properties.get(key) is not None), "")


def _geometries(geometry: dict[str, Any] | None) -> Iterator[dict[str, Any]]:
    if geometry and geometry["type"] == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _geometries(member)
    elif geometry:
        yield geometry


def _unnest(coordinates: Any, levels: int) -> list[Any]:
    return [item for part in coordinates for item in _unnest(part, levels - 1)] if levels else [coordinates]


def _position(point: list[float]) -> dict[str, float]:
    longitude, latitude = math.fsum(point[:1]), math.fsum([point[1]])
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        raise _NotDegreesError
    return {"latitude": latitude, "longitude": float(wrap_longitude(longitude))}
