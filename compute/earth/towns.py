"""The world's towns (GeoNames), with the places that the user added."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import floats
from compute.earth.geodesy import paths_between, surface_point_km
from compute.formats.vocabulary import plain
from compute.messages import InputError, Message
from compute.sequence.tables import complete

FILE = Path(__file__).with_name("towns.parquet")
_LEAST_DEGREE_KM = 110.5
_SAME_TOWN_KM = 10.0
# What a place of the user's own counts for.
PEOPLE_OF_OWN = 20_000.0


@cache
def every_town() -> pd.DataFrame:
    """The largest first."""
    return pd.read_parquet(FILE).sort_values("population", ascending=False, kind="stable")


def towns_near(places: pd.DataFrame, latitude: float, longitude: float, within_km: float) -> pd.DataFrame:
    """The user's places, and then the largest towns, each with its `distance_km` and `azimuth_deg`."""
    towns = every_town()
    towns = towns[(towns["latitude"] - latitude).abs() < within_km / _LEAST_DEGREE_KM]
    towns = towns.astype({"latitude": float, "longitude": float, "population": float}).round(3)
    both = pd.concat(
        [complete("places", places).assign(is_own=True), towns.assign(is_own=False)], ignore_index=True
    )
    distance_km, azimuth_deg, _back = paths_between({"latitude": latitude, "longitude": longitude}, both)
    both = both.assign(distance_km=distance_km, azimuth_deg=azimuth_deg)[distance_km <= within_km]
    # A town that the user saved, to give it a Vs30, stays one town.
    for row, place in both[both["is_own"] & both["name"].isin(both["name"][~both["is_own"]])].iterrows():
        namesakes = both[~both["is_own"] & (both["name"] == place["name"])]
        same = namesakes[paths_between(place, namesakes)[0] < _SAME_TOWN_KM]
        both.loc[row, "population"] = np.fmax(place["population"], same["population"].max())
        both = both.drop(same.index)
    return both.reset_index(drop=True)


def town_named(name: str, places: pd.DataFrame, latitude: float, longitude: float) -> pd.Series:
    """Of that name, or else of one that starts with it: the most people for its distance."""
    towns = towns_near(places, latitude, longitude, 3000)
    names, wanted = towns["name"].map(plain), plain(name)
    for fits in (names == wanted, names.str.startswith(wanted)):
        if fits.any():
            pull = towns["population"].mask(towns["is_own"], np.inf) / (towns["distance_km"] + 100) ** 2
            return towns.loc[pull[fits].idxmax()]
    raise InputError(
        Message("No town “{name}” is known near here. Give its longitude and latitude.", name=name[:60])
    )


def as_landmark(population: Any, distance_km: Any) -> Any:
    """How well a town serves to say where something is: ten times the people make up for 25 km."""
    return np.log10(np.maximum(population, 1)) - distance_km / 25


def nearest_towns(spots: pd.DataFrame, places: pd.DataFrame) -> list[str]:
    """For each, the name of its best landmark; blank if all are far."""
    from scipy.spatial import KDTree  # slow to import

    towns = pd.concat([places.assign(population=PEOPLE_OF_OWN), every_town()], ignore_index=True)
    here, there = (
        surface_point_km(latitude=floats(rows, "latitude"), longitude=floats(rows, "longitude"))
        for rows in (spots, towns)
    )
    away_km, rows = KDTree(there).query(here, 30)
    best = as_landmark(floats(towns, "population")[rows], away_km).argmax(axis=1)
    return np.where(
        away_km[:, 0] < 500, towns["name"].to_numpy()[rows[np.arange(len(rows)), best]], ""
    ).tolist()


def zone_near(latitude: float, longitude: float) -> str:
    """The time zone of the nearest town."""
    towns = every_town()
    towns = towns[(towns["latitude"] - latitude).abs() < 5]
    distance_km = paths_between({"latitude": latitude, "longitude": longitude}, towns)[0]
    return str(towns["zone"].iloc[distance_km.argmin()]) if len(towns) and distance_km.min() < 600 else "UTC"
