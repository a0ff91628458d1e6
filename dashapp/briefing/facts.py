"""What a briefing tells of: each analysis, run on what was known at its moment."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from compute.earth.geodesy import paths_between
from compute.earth.towns import PEOPLE_OF_OWN, as_landmark, towns_near, zone_near
from compute.hazard.parameters import ScenarioParameters
from compute.hazard.scenario import scenario
from compute.hazard.sites import Box, box_around
from compute.mechanism.fault import NAMED, fault, nearest_mapped
from compute.mechanism.known import with_mechanisms
from compute.mechanism.parameters import FaultParameters, OfMechanisms
from compute.messages import InputError
from compute.result import Result
from compute.seismicity.aftershocks import Aftershocks, aftershocks_of
from compute.seismicity.forecast import forecast
from compute.seismicity.parameters import ForecastParameters, ShakingParameters
from compute.seismicity.shaking import shaking
from compute.sequence.tables import Sequence

_TOWN_WITHIN_KM, _MAPPED_WITHIN_KM = 400.0, 15.0
_MOST_FOR_A_PLANE, _TOWNS_LISTED, _TOWNS_APART_KM = 1500, 6, 8.0


@dataclass(frozen=True, eq=False)
class Facts:
    """`town` is the one that the epicentre is told from. `plane` and `style` are None if the data cannot
    tell.
    """

    found: Aftershocks
    forecast: Result
    shaking: Result
    felt: Result
    box: Box
    zone: str
    town: Any
    towns: pd.DataFrame
    plane: dict[str, Any] | None
    style: str | None
    mapped: dict[str, Any] | None


@lru_cache(maxsize=4)
def facts_of(sequence: Sequence, parameters: ForecastParameters) -> Facts:
    found = aftershocks_of(sequence, parameters)
    main = found.main
    towns = towns_near(sequence.places, main["latitude"], main["longitude"], _TOWN_WITHIN_KM)
    pull = as_landmark(towns["population"].fillna(PEOPLE_OF_OWN), towns["distance_km"])
    town = towns.loc[pull.idxmax()] if len(towns) else None
    to_town_km = 0 if town is None else float(paths_between(found.centre, town)[0])
    box = box_around(pd.DataFrame([found.centre]), max(1.15 * found.radius_km, 1.2 * to_town_km, 45))
    felt = scenario(found.known, ScenarioParameters(event=main["id"], box=box, cells=90))
    coming = shaking(sequence, ShakingParameters.checked(dict(parameters) | {"cells": 2}))
    mechanism = with_mechanisms(found.recent[found.recent["id"] == main["id"]], found.known, OfMechanisms())
    mapped = nearest_mapped({**main, "depth_km": 0, "strike": 0, "dip": 90}, sequence.faults, any_strike=True)
    return Facts(
        found,
        forecast(sequence, parameters),
        coming,
        felt,
        box,
        zone_near(main["latitude"], main["longitude"]),
        town,
        _worth_naming(felt.tables["towns"], coming.tables["towns"]),
        _plane(found),
        next(iter(mechanism["style"]), None),
        mapped if mapped["mapped_name"] and mapped["mapped_km"] <= _MAPPED_WITHIN_KM else None,
    )


def _worth_naming(felt: pd.DataFrame, coming: pd.DataFrame) -> pd.DataFrame:
    """The most shaken, and then by shaking and people; none a neighbour of another."""
    towns = felt.merge(
        coming.drop(columns=["population", "distance_km"]), on=["name", "latitude", "longitude"]
    )
    worth = towns["intensity"] + 0.8 * np.log10(towns["population"].fillna(PEOPLE_OF_OWN).clip(lower=100))
    left, chosen = (
        towns.assign(worth=worth.mask(towns.index == 0, np.inf)).sort_values("worth", ascending=False),
        list[Any](),
    )
    while len(left) and len(chosen) < _TOWNS_LISTED:
        chosen.append(left.index[0])
        left = left[paths_between(left.iloc[0], left)[0] > _TOWNS_APART_KM]
    return towns.loc[sorted(chosen)]


def _plane(found: Aftershocks) -> dict[str, Any] | None:
    """Only where the hypocentres and a mechanism agree."""
    known = found.known
    if known.mechanisms.empty and known.polarities.empty and "polarity" not in known.picks:
        return None
    with suppress(InputError):
        ids = tuple(found.recent.nlargest(_MOST_FOR_A_PLANE, "magnitude")["id"])
        plane = fault(known, FaultParameters(event_ids=ids, most_planes=1)).summary["planes"][0]
        return plane if plane["verdict"] == NAMED and plane["sense"] else None
    return None
