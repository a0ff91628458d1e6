"""Regions that have their own scales."""

from typing import Self

import numpy as np
import pandas as pd
import pydantic

from compute.arrays import Integers
from compute.magnitude.scales import DURATION_SCALES, LOCAL_SCALES, DurationScale, LocalScale
from compute.messages import InputError, Message
from compute.parameters import Parameters, parameter
from compute.sequence.selection import Outline


class ScaleRegion(Parameters):
    name: str = parameter(..., "Name")
    longitude: tuple[float, ...] = parameter(..., "Longitude")
    latitude: tuple[float, ...] = parameter(..., "Latitude")
    ml_scale: LocalScale | None = parameter(None, "ML scale", presets=LOCAL_SCALES)
    md_scale: DurationScale | None = parameter(None, "MD scale", presets=DURATION_SCALES)

    @pydantic.model_validator(mode="after")
    def _is_a_polygon(self) -> Self:
        if not 3 <= len(self.longitude) == len(self.latitude):
            raise InputError(Message("a region needs three corners or more"))
        return self


# Our own rough outline: the study draws its two provinces, but gives no coordinates.
_ESCARPMENT = [
    (-116.55, 33.85),
    (-116.4, 33.1),
    (-116.05, 32.6),
    (-115.78, 32.15),
    (-115.38, 31.4),
    (-115.1, 30.4),
]
_CORNERS = {
    "ranges": [(-115.95, 30.3), (-116.9, 31.7), (-117.25, 32.6), (-117.6, 33.85)],
    "valley": [(-114.5, 30.4), (-114.3, 31.9), (-114.7, 32.8), (-115.9, 33.85)],
}
NORTHERN_BAJA = tuple(
    ScaleRegion(
        name=LOCAL_SCALES[name].name,
        longitude=tuple(longitude for longitude, _latitude in _ESCARPMENT + corners),
        latitude=tuple(latitude for _longitude, latitude in _ESCARPMENT + corners),
        ml_scale=LOCAL_SCALES[name],
        md_scale=DURATION_SCALES[name],
    )
    for name, corners in _CORNERS.items()
)


def region_of(places: pd.DataFrame, regions: tuple[ScaleRegion, ...]) -> Integers:
    """The number of the first region that holds each; −1 if none does."""
    found = np.full(len(places), -1)
    for number, region in reversed(list(enumerate(regions))):
        found[Outline("map", region.longitude, region.latitude).holds(places)] = number
    return found
