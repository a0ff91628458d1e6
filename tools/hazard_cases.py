"""The reference jobs of hazard, written as a user would write them. For the tests and the benchmarks."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from tools.scoring import SHARED_DATA

MAP_FOLDER = SHARED_DATA / "hazard-map"


def feature(kind: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def geojson(*features: dict[str, Any]) -> str:
    return json.dumps({"type": "FeatureCollection", "features": features})


def map_job(folder: Path) -> tuple[Path, dict[str, Any]]:
    """The file of its sources, and its parameters."""
    job, sites = json.loads((MAP_FOLDER / "job.json").read_text()), pd.read_csv(MAP_FOLDER / "sites.csv")
    points = [
        feature("Point", [longitude, latitude], annual_rate=rate, m_min=5, m_max=7, b=1, depth_km=8)
        for longitude, latitude, rate in pd.read_csv(MAP_FOLDER / "grid_sources.csv").to_numpy()
    ]
    faults = [
        feature(
            "LineString",
            each["trace_lon_lat"],
            annual_rate=each["annual_rate_total"],
            dip=90,
            rake=180,
            top_km=0,
            bottom_km=15,
            **{key: each[key] for key in ("name", "b", "m_min", "m_max")},
        )
        for each in job["faults"]
    ]
    (folder / "sources.geojson").write_text(geojson(*points, *faults))
    box = (sites["lon"].min(), sites["lon"].max(), sites["lat"].min(), sites["lat"].max())
    return folder / "sources.geojson", {"model": "boore2014", "truncation": 3, "box": box, "cells": 50}
