"""The truth behind the synthetic example: its events, their mechanisms and moments, and every ray."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.earth.geodesy import arc_km, surface_point_km
from compute.earth.model import MODELS
from compute.examples.seismicity import CENTRE, true_events, with_sources
from compute.examples.studies import resnom_stations
from compute.examples.true_earth import takeoff_deg, true_times_s
from compute.sequence.tables import table

SEED = 20200817
MODEL = MODELS["sj18-2019"]
# Invented. The nearest station of RESNOM's list of 2000 is 50 km away, too far to tell depth reliably.
_NEAR_STATIONS = pd.DataFrame(
    {
        "code": ["SYN1", "SYN2"],
        "latitude": [31.42, 31.62],
        "longitude": [-115.75, -115.56],
        "elevation_m": [750.0, 1100.0],
    }
)


class World(NamedTuple):
    """The arrays are by event and station; `times_s` also by phase."""

    truth: pd.DataFrame
    stations: pd.DataFrame
    stations_km: Floats
    distance_km: Floats
    azimuth_deg: Floats
    takeoff_deg: Floats
    times_s: Floats


def stream(seed: int, stage: str) -> np.random.Generator:
    """One for each stage, so that a change in one leaves the others as they were."""
    return np.random.default_rng(
        [seed, ("events", "earth", "picks", "delays", "sizes", "sources", "polarities").index(stage)]
    )


def true_world(seed: int = SEED, *, near_stations: bool = True) -> World:
    truth = with_sources(true_events(stream(seed, "events")), stream(seed, "sources"))
    stations = table("stations", pd.concat([resnom_stations(), *[_NEAR_STATIONS] * near_stations]))
    places_km, height_km = (
        truth[["east_km", "north_km", "depth_km"]].to_numpy(),
        stations["elevation_m"].to_numpy() / 1000,
    )
    sources, receivers = (
        surface_point_km(latitude=each["latitude"], longitude=each["longitude"]) for each in (truth, stations)
    )
    distance_km = arc_km(np.linalg.norm(sources[:, None] - receivers, axis=-1))
    stations_km = np.column_stack(
        CENTRE.to_km(latitude=stations["latitude"], longitude=stations["longitude"])
    )
    east_km, north_km = np.moveaxis(stations_km - places_km[:, None, :2], -1, 0)
    return World(
        truth,
        stations,
        stations_km,
        distance_km,
        np.degrees(np.arctan2(east_km, north_km)) % 360,
        takeoff_deg(MODEL, distance_km, places_km[:, 2:], height_km),
        true_times_s(MODEL, places_km, distance_km, height_km, stream(seed, "earth")),
    )
