"""The shaking of one earthquake, real or supposed: a map of intensity, and the towns that it reaches."""

import math
from typing import Any

import numpy as np
import pandas as pd

from compute.earth.geodesy import paths_between
from compute.earth.tectonics import setting_at
from compute.earth.towns import towns_near
from compute.hazard.intensity import Shaker
from compute.hazard.models import Ground
from compute.hazard.parameters import ROCK_M_S, ScenarioParameters
from compute.hazard.sites import box_around, grid_in
from compute.messages import InputError, Message
from compute.result import Progress, Result, silent
from compute.seismicity.catalogue import earthquakes
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence

USUAL_DEPTH_KM = 10.0
# Intensities are rounded, so this is the least that is called III. The range holds two places in three.
FELT = 2.5
_FARTHEST_KM, _MOST_TOWNS = 700.0, 500


def event_of(sequence: Sequence, event_id: str | None, event_ids: tuple[str, ...] | None) -> pd.Series | None:
    """The one named; else the largest of those chosen; else None."""
    events = earthquakes(sequence)[0]
    events = events[events["id"] == event_id] if event_id else chosen_events(events, event_ids)[0]
    if event_id and events.empty:
        raise InputError(
            Message("There is no earthquake {id} with a location and a magnitude.", id=event_id[:40])
        )
    return events.loc[events["magnitude"].idxmax()] if len(events) else None


def scenario(sequence: Sequence, parameters: ScenarioParameters, _progress: Progress = silent) -> Result:
    rupture = _rupture(sequence, parameters)
    shaker = Shaker.of(parameters, rupture["setting"], rupture["depth_km"], rupture["dip"], rupture["rake"])
    ground = Ground(parameters.vs30 or ROCK_M_S, parameters.medium)

    def seen_from(places: pd.DataFrame) -> Any:
        distance_km, azimuth_deg, _back = paths_between(rupture, places)
        return shaker.ruptures(
            np.full(len(places), rupture["mw"]),
            distance_km,
            None if rupture["strike"] is None else azimuth_deg - rupture["strike"],
        )

    steps_km = np.geomspace(15, _FARTHEST_KM, 60)
    fading = shaker.intensity(shaker.ruptures(np.full(len(steps_km), rupture["mw"]), steps_km), ground)[0]
    felt_km, shown_km = (
        float(steps_km[max((fading >= least).sum() - 1, 0)])
        for least in (FELT, min(max(fading[0] - 3, FELT), 4))
    )
    box = parameters.box or box_around(pd.DataFrame([rupture]), max(shown_km, 40))
    grid = grid_in(box, parameters.cells)
    towns = towns_near(sequence.places, rupture["latitude"], rupture["longitude"], max(felt_km, 100))
    mean, sigma = np.zeros((2, len(towns)))
    vs30 = towns["vs30_m_s"].fillna(ground.vs30_m_s)
    for own_vs30, rows in vs30.groupby(vs30).indices.items():
        mean[rows], sigma[rows] = shaker.intensity(
            seen_from(towns.iloc[rows]), Ground(own_vs30, ground.medium)
        )
    towns = towns.assign(
        intensity=mean, intensity_low=np.maximum(mean - sigma, 1), intensity_high=np.minimum(mean + sigma, 10)
    )
    towns = towns.sort_values("intensity", ascending=False, kind="stable")
    towns = towns[(towns["intensity"] >= FELT) | (np.arange(len(towns)) < 5)]
    people = towns["population"].groupby(np.floor(towns["intensity"] + 0.5)).sum()
    is_listed = (
        towns["is_own"]
        | (np.arange(len(towns)) < _MOST_TOWNS / 2)
        | (towns["population"].rank(ascending=False) <= _MOST_TOWNS / 2)
    )
    cautions = shaker.cautions(seen_from(towns.head(10)), float(vs30.min()) if len(vs30) else ground.vs30_m_s)
    columns = [
        "name",
        "latitude",
        "longitude",
        "population",
        "distance_km",
        "intensity",
        "intensity_low",
        "intensity_high",
    ]
    towns = (
        towns.loc[is_listed, columns]
        .round({"distance_km": 1} | dict.fromkeys(columns[-3:], 2))
        .reset_index(drop=True)
    )
    length_km, width_km = shaker.source.rupture_km(np.array(rupture["mw"]))
    summary = rupture | {
        "dip": shaker.source.dip,
        "rake": shaker.source.rake,
        "length_km": float(length_km),
        "width_km": float(width_km),
        "model": shaker.model,
        "box": list(box),
        "felt_km": felt_km,
        "people": {f"{degree:.0f}": int(count) for degree, count in people.items()},
        "strongest": towns.drop(columns="population").iloc[0].to_dict() if len(towns) else None,
        "intensity": float(towns["intensity"].max()) if len(towns) else None,
    }
    return Result(
        {"towns": towns, "map": grid.assign(intensity=shaker.intensity(seen_from(grid), ground)[0].round(3))},
        summary,
        tuple(cautions),
    )


def _rupture(sequence: Sequence, parameters: ScenarioParameters) -> dict[str, Any]:
    event = event_of(sequence, parameters.event, parameters.event_ids)
    if event is None and not (parameters.epicentre and parameters.mw):
        raise InputError(Message("There is no earthquake to start from. Give an epicentre and a magnitude."))
    own = {} if event is None else event.dropna().to_dict()
    longitude, latitude = parameters.epicentre or (own["longitude"], own["latitude"])
    if abs(latitude) > 89 or abs(longitude) > 360:
        raise InputError(Message("A site is a longitude and then a latitude, in degrees."))
    depth_km = min(
        max(own.get("depth_km", USUAL_DEPTH_KM) if parameters.depth_km is None else parameters.depth_km, 0),
        690,
    )
    rupture = {
        "id": own.get("id"),
        "is_supposed": any(getattr(parameters, name) is not None for name in ("mw", "epicentre", "depth_km")),
        "mw": float(parameters.mw or own["magnitude"]),
        "latitude": float(latitude),
        "longitude": float(longitude),
        "depth_km": float(depth_km),
        "setting": str(setting_at(latitude, longitude, depth_km)),
    }
    # A mechanism has two planes; one that was fitted to the hypocentres tells which.
    planes = sequence.planes[paths_between(rupture, sequence.planes)[0] < sequence.planes["length_km"]]
    plane = planes.iloc[0].dropna().to_dict() if len(planes) else {}
    angles = {
        name: plane.get(name) if getattr(parameters, name) is None else getattr(parameters, name)
        for name in ("strike", "dip", "rake")
    }
    return rupture | angles | {"dip": angles["dip"] and math.ceil(angles["dip"])}
