"""Where hazard is wanted: one site, or a grid."""

from typing import Any

import numpy as np
import pandas as pd

from compute.earth.geodesy import km_per_degree, mean_longitude, wrap_longitude
from compute.earth.towns import town_named, towns_near
from compute.hazard.parameters import ROCK_M_S, OfSite

Box = tuple[float, float, float, float]
_IN_TOWN_KM, _NEARBY_KM = 2.0, 150.0


def site_of(
    parameters: OfSite, vs30: float | None, places: pd.DataFrame, about: pd.DataFrame
) -> dict[str, Any]:
    """By default, the user's nearest place, or the town with most people for its distance from the middle
    of `about`.
    """
    latitude, longitude = (
        float(about["latitude"].median()),
        float(np.median(wrap_longitude(about["longitude"], mean_longitude(about["longitude"])))),
    )
    if parameters.site and not parameters.town:
        longitude, latitude = parameters.site
        towns = towns_near(places, latitude, longitude, _IN_TOWN_KM).sort_values(
            ["is_own", "distance_km"], ascending=[False, True]
        )
        town = towns.assign(latitude=latitude, longitude=longitude).head(1)
    elif parameters.town:
        town = town_named(parameters.town, places, latitude, longitude).to_frame().T
    else:
        towns = towns_near(places, latitude, longitude, _NEARBY_KM)
        town = towns.loc[
            (towns["population"].mask(towns["is_own"], 1e12) / (towns["distance_km"] + 5) ** 3)
            .nlargest(1)
            .index
        ]
    found: Any = (
        town.iloc[0]
        if len(town)
        else {"name": "", "latitude": latitude, "longitude": longitude, "vs30_m_s": np.nan}
    )
    return {
        "site": str(found["name"]),
        "longitude": float(found["longitude"]),
        "latitude": float(found["latitude"]),
        "vs30_m_s": float(vs30 or np.nan_to_num(found["vs30_m_s"], nan=ROCK_M_S)),
    }


def box_around(places: pd.DataFrame, margin_km: float) -> Box:
    """No side is under two thirds of the other."""
    longitude = wrap_longitude(places["longitude"], mean_longitude(places["longitude"]))
    middle = (
        np.array([longitude.min() + longitude.max(), places["latitude"].min() + places["latitude"].max()]) / 2
    )
    degree_km = np.array(km_per_degree(np.clip(middle[1], -80, 80)))
    half_km = np.array([np.ptp(longitude), np.ptp(places["latitude"])]) * degree_km / 2 + margin_km
    half = np.minimum(np.maximum(half_km, half_km[::-1] * 2 / 3) / degree_km, 40)
    (west, south), (east, north) = (middle - half).round(3).tolist(), (middle + half).round(3).tolist()
    return west, east, max(south, -89), min(north, 89)


def grid_in(box: Box, cells: int) -> pd.DataFrame:
    """Row by row, from the south-west."""
    longitude, latitude = np.meshgrid(np.linspace(*box[:2], cells), np.linspace(*box[2:], cells))
    return pd.DataFrame({"longitude": longitude.ravel(), "latitude": latitude.ravel()}).round(5)
