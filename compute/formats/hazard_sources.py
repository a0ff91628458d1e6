"""Sources of hazard, as features of GeoJSON."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np

from compute.hazard.sources import Source, corners_of, enclosed_km2, fault_with_defaults
from compute.messages import InputError, Message

# The names that national models and GEM's database use.
_SYNONYMS = {
    "slip_rate_mm_yr": "slip_mm_yr",
    "slip_rate": "slip_mm_yr",
    "dip_deg": "dip",
    "rake_deg": "rake",
    "upper_depth_km": "top_km",
    "lower_depth_km": "bottom_km",
    "mmin": "m_min",
    "mmax": "m_max",
    "b_value": "b",
}
_KINDS = {"LineString": "fault", "Polygon": "area", "Point": "point"}
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_POINT_DEPTH_KM, _THICKNESS_KM = 10.0, 15.0


def properties_of(feature: dict[str, Any]) -> dict[str, Any]:
    given = (feature.get("properties") or {}).items()
    return {_SYNONYMS.get(key.lower(), key.lower()): value for key, value in given if value not in (None, "")}


def is_source(properties: dict[str, Any]) -> bool:
    """A mapped fault may have just an `m_max`, or just its slip."""
    return "annual_rate" in properties or "m_min" in properties


def sources_of(name: str, properties: dict[str, Any], geometries: list[dict[str, Any]]) -> list[Source]:
    """A feature of several parts shares its rate among them, by their lengths or areas."""
    parts = [
        _source(name, properties, _KINDS[geometry["type"].removeprefix("Multi")], coordinates)
        for geometry in geometries
        for coordinates in (
            geometry["coordinates"] if geometry["type"].startswith("Multi") else [geometry["coordinates"]]
        )
    ]
    if len(parts) < 2 or "annual_rate" not in properties:
        return parts
    sizes = [
        {"point": 1, "fault": part.length_km, "area": enclosed_km2(part.corners_km)}[part.kind]
        for part in parts
    ]
    return [
        part.changed(annual_rate=part.rate * size / sum(sizes))
        for part, size in zip(parts, sizes, strict=True)
    ]


def _source(name: str, properties: dict[str, Any], kind: str, coordinates: Any) -> Source:
    if kind == "area" and len(coordinates) != 1:
        raise InputError(Message("an area needs one outline, with no holes"))
    points = {"point": [coordinates], "fault": coordinates, "area": coordinates[0]}[kind]
    outline = [(float(point[0]), float(point[1])) for point in points]
    if not all(abs(longitude) <= 360 and abs(latitude) <= 90 for longitude, latitude in outline):
        raise InputError(Message("its points are not in degrees of longitude and then latitude"))
    values: dict[str, Any] = {
        key: value for key, value in properties.items() if key in Source.model_fields
    } | {
        "name": name,
        "kind": kind,
        "outline": outline,
    }
    if kind != "fault" and not {"top_km", "bottom_km"} & set(values):
        usual = (
            (coordinates[2:] or [_POINT_DEPTH_KM])[0]
            if kind == "point" and values.get("ruptures") != "finite"
            else None
        )
        if (depth_km := properties.get("depth_km", usual)) is not None:
            values |= {"top_km": depth_km, "bottom_km": depth_km}
    if isinstance(values.get("top_km"), int | float):
        values.setdefault("bottom_km", values["top_km"] + _THICKNESS_KM)
    if kind != "fault":
        return Source.checked(values)
    if (toward := str(properties.get("dip_direction", "")).upper()) in _COMPASS and outline:
        east, north = np.subtract(*corners_of(outline, closed=False)[[-1, 0]])
        if np.sin(np.radians(45 * _COMPASS.index(toward)) - np.arctan2(east, north)) < 0:
            values["outline"] = outline[::-1]
    low, high = (properties.get(f"slip_rate_{end}_mm_yr") for end in ("low", "high"))
    if isinstance(low, int | float) and isinstance(high, int | float) and 0 < low < high:
        values.setdefault("rate_error", round(min(float(np.log(high / low)) / 4, 2), 3))
    return Source.checked(values) if {"m_min", "m_max"} <= set(values) else fault_with_defaults(values)


def write(sources: Iterable[Source], *, synthetic: bool) -> str:
    features = []
    for source in sources:
        points = source.outline
        shapes = {
            "point": points[0],
            "fault": points,
            "area": [[*points, *points[:1] * (points[0] != points[-1])]],
        }
        geometry = {
            "type": next(name for name, kind in _KINDS.items() if kind == source.kind),
            "coordinates": shapes[source.kind],
        }
        properties = {
            name: value
            for name, value in source
            if name not in ("kind", "outline") and value is not None and value != ""
        }
        feature = {
            "type": "Feature",
            "properties": properties | ({"synthetic": True} if synthetic else {}),
            "geometry": geometry,
        }
        features.append(json.dumps(feature, ensure_ascii=False))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
