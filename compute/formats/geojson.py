"""GeoJSON. Lines and outlines are faults. Points are events if they have a time and a size or a depth, as
ComCat's do, and else places. A polygon with a `velocity_model`, `ml_scale` or `md_scale` is a region.
A feature with a rate or a slip is a source of hazard.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from compute.earth.geodesy import wrap_longitude
from compute.earth.model import VelocityModel
from compute.formats import hazard_sources
from compute.formats.table.grid import Grid
from compute.formats.table.headings import MAGNITUDE_COLUMNS, heading
from compute.formats.table.layout import layout_from
from compute.formats.table.read import from_grid
from compute.formats.text import Source, decode, to_number
from compute.hazard.sources import Source as HazardSource
from compute.hazard.sources import as_table
from compute.location.parameters import Region
from compute.magnitude.regions import ScaleRegion
from compute.messages import InputError, Message
from compute.parameters import Parameters
from compute.sequence.tables import Sequence, table

_NAME_KEYS = ("name", "nombre", "faultname", "fault_name", "falla", "title", "label")
# How many lists lie around a line, or around a point.
_LINE_NESTING = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}
_POINT_NESTING = {"Point": 0, "MultiPoint": 1}
_OF_PLACES = dict.fromkeys(("population", "poblacion", "población"), "population") | dict.fromkeys(
    ("vs30", "vs30_m_s"), "vs30_m_s"
)
# ComCat's links to its own pages.
_LINKS = ("url", "detail", "types")


def detect(source: Source) -> bool:
    start = decode(source.start) if source.opening else ""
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
    sources, notes = list[HazardSource](), list[Message]()
    places, events, regions, lines, skipped = [], {}, dict[str, Any](), 0, 0
    for number, feature in enumerate(features, start=1):
        try:
            if _is_event(feature):
                events[number] = _event(feature)
                continue
            name, geometries = _name(feature), list(_geometries(feature.get("geometry", feature)))
            skipped += not geometries
            if found := _regions(feature, name or str(number), geometries):
                for analysis, region in found:
                    regions.setdefault(analysis, {"regions": []})["regions"].append(region)
                continue
            properties = hazard_sources.properties_of(feature)
            lines_only = [geometry for geometry in geometries if geometry["type"].endswith("String")]
            if hazard_sources.is_source(properties):
                sources += hazard_sources.sources_of(name, properties, geometries)
                geometries = lines_only
            elif "slip_mm_yr" in properties:
                try:
                    sources += hazard_sources.sources_of(name, properties, lines_only)
                except InputError as error:
                    notes.append(
                        Message(
                            "feature {number} is only drawn, and is no source of hazard: {cause}",
                            number=number,
                            cause=error.message,
                        )
                    )
            for geometry in geometries:
                kind = geometry["type"]
                if kind in _POINT_NESTING:
                    points = _unnest(geometry["coordinates"], _POINT_NESTING[kind])
                    places += [
                        {"name": name, **_position(point), **_of_a_place(properties)} for point in points
                    ]
                    continue
                for line in _unnest(geometry["coordinates"], _LINE_NESTING[kind]):
                    faults += [{"line": lines, "name": name, **_position(point)} for point in line]
                    lines += 1
        except InputError as error:
            raise source.error(
                Message("feature {number}: {cause}", number=number, cause=error.message)
            ) from None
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
    sequence = from_grid(_EventGrid.of(source, events)) if events else Sequence()
    sequence = replace(
        sequence,
        faults=table("faults", faults),
        places=table("places", places),
        sources=as_table(sources),
        settings=regions,
    )
    return sequence.with_notes(*[note] * bool(skipped), *map(source.note, notes[:5]))


class _EventGrid(Grid):
    """Features as the rows of a table."""

    @classmethod
    def of(cls, source: Source, events: dict[int, dict[str, str]]) -> "_EventGrid":
        cells = pd.DataFrame(list(events.values()), dtype="str").fillna("")
        layout = layout_from(source, list(cells), cells.head(20).to_numpy().tolist())
        return cls(
            source,
            replace(layout, kind="events"),
            cells.set_axis(range(cells.shape[1]), axis=1),
            np.array(list(events)),
        )

    def at(self, row: int, cause: Message) -> Message:
        return self.source.note(
            Message("feature {number}: {cause}", number=int(self.lines[row]), cause=cause)
        )


def _is_event(feature: dict[str, Any]) -> bool:
    is_point = (feature.get("geometry") or {"type": "Point"})["type"] == "Point"
    return is_point and _describe_an_event(tuple(feature.get("properties") or {}))


@lru_cache(maxsize=64)
def _describe_an_event(keys: tuple[str, ...]) -> bool:
    def any_is(*roles: str) -> bool:
        return any(heading(key).rank(role) is not None for key in keys for role in roles)

    return any_is("time", "date") and any_is("magnitude", "depth_km", *MAGNITUDE_COLUMNS)


def _event(feature: dict[str, Any]) -> dict[str, str]:
    """A third coordinate is the depth in km, as in ComCat, unless a property gives that."""
    point = feature["geometry"]["coordinates"] if feature.get("geometry") else []
    values = {
        "id": feature.get("id"),
        **(_position(point) if point else {"latitude": None, "longitude": None}),
    }
    properties = {key: value for key, value in feature["properties"].items() if key not in _LINKS}
    if len(point) > 2 and not any(heading(key).rank("depth_km") is not None for key in properties):
        values["depth_km"] = point[2]
    given = properties | {
        key: value for key, value in values.items() if value is not None or key not in properties
    }
    return {key: "" if value is None else str(value).strip() for key, value in given.items()}


def _regions(feature: dict[str, Any], name: str, geometries: list[dict[str, Any]]) -> list[tuple[str, Any]]:
    """By analysis. A `velocity_model` is a preset's name, or rows of top, Vp and Vp/Vs."""
    if not all(geometry["type"] == "Polygon" for geometry in geometries):
        return []
    properties, found = feature.get("properties") or {}, list[tuple[str, Parameters]]()
    scales = {key: properties[key] for key in ("ml_scale", "md_scale") if properties.get(key)}
    model = properties.get("velocity_model")
    for polygon in geometries if scales or model else ():
        corners = pd.DataFrame(map(_position, polygon["coordinates"][0]))
        longitude = wrap_longitude(corners["longitude"], corners["longitude"][0])
        outline = {"name": name, "longitude": longitude.tolist(), "latitude": corners["latitude"].tolist()}
        if model:
            layers = VelocityModel.from_rows(model) if isinstance(model, list) else model
            found.append(("locate", Region.checked(outline | {"model": layers})))
        if scales:
            found.append(("magnitudes", ScaleRegion.checked(outline | scales)))
    return [(analysis, region.model_dump(mode="json")) for analysis, region in found]


def _of_a_place(properties: dict[str, Any]) -> dict[str, float]:
    numbers = {
        column: to_number(str(properties[key])) for key, column in _OF_PLACES.items() if key in properties
    }
    return {column: number for column, number in numbers.items() if number and number > 0}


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


def _position(point: Any) -> dict[str, float]:
    if not isinstance(point, list):
        raise TypeError
    longitude, latitude = float(point[0]), float(point[1])
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        raise _NotDegreesError
    return {"latitude": latitude, "longitude": float(wrap_longitude(longitude))}
