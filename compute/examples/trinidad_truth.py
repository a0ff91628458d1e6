"""The truth behind the synthetic example: its events, their mechanisms and moments, and every ray."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats
from compute.earth.geodesy import arc_km, surface_point_km
from compute.earth.model import MODELS
from compute.examples.seismicity import CENTRE, true_events, with_sources
from compute.examples.studies import resnom_stations
from compute.examples.true_earth import takeoff_deg, true_times_s
from compute.mechanism.radiation import double_couple, radiation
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

# Invented: its vertical is wired backwards between these days.
REVERSED = {
    "station": "RDX",
    "start": pd.Timestamp("2020-08-20", tz="UTC"),
    "end": pd.Timestamp("2021-06-01", tz="UTC"),
}
MISREAD_SHARE, RATIO_SCATTER, RATIOS_FROM_MAGNITUDE = 0.03, 0.15, 2.3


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
        [
            seed,
            ("events", "earth", "picks", "delays", "sizes", "sources", "polarities", "ratios").index(stage),
        ]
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


def wiring(world: World) -> Floats:
    """By event and station: −1 where the vertical is reversed, else 1."""
    during = world.truth["time"].between(REVERSED["start"], REVERSED["end"]).to_numpy()
    return np.where(during[:, None] & (world.stations["code"] == REVERSED["station"]).to_numpy(), -1.0, 1.0)


def first_motions(world: World, weight: Floats, random: np.random.Generator) -> Floats:
    """By event and station, from the weights of the P picks. Faint ones, and those near a node, go unread."""
    tensors = double_couple(world.truth["strike"], world.truth["dip"], world.truth["rake"])
    radiated = radiation(tensors[:, None], world.azimuth_deg, world.takeoff_deg)[0]
    is_misread = random.random(radiated.shape) < MISREAD_SHARE
    polarity = np.sign(radiated) * np.where(is_misread, -1, 1) * wiring(world)
    return np.where(np.abs(radiated) * weight > 0.03, polarity, np.nan)


def amplitude_ratios(world: World, is_read: Booleans, random: np.random.Generator) -> pd.DataFrame:
    """S over P, of the larger events. Scattered waves keep either from vanishing at its nodes."""
    event, station = np.nonzero(
        is_read & (world.truth["magnitude"] >= RATIOS_FROM_MAGNITUDE).to_numpy()[:, None]
    )
    own = world.truth.iloc[event]
    of_p, of_sv, of_sh = radiation(
        double_couple(own["strike"], own["dip"], own["rake"]),
        world.azimuth_deg[event, station],
        world.takeoff_deg[event, station],
    )
    ratio = (
        1.73**3
        * np.sqrt((of_sv**2 + of_sh**2 + 0.05**2) / (of_p**2 + 0.05**2))
        * 10 ** random.normal(0, RATIO_SCATTER, len(event))
    )
    columns = {
        "event_id": own["id"].array,
        "station": world.stations["code"].array[station],
        "ratio": ratio.round(2),
    }
    return table("ratios", columns)
