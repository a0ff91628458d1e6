"""Padilla Hernández's (1992) curve of exceedance, ν(y) = k y^−r (1 − (y/y1)^s), with y in cm/s²."""

import math
from typing import Any, NamedTuple

import numpy as np

from compute.arrays import Floats

_LEAST_SLOPE = 0.05


class Curve(NamedTuple):
    k: float
    r: float
    s: float
    y1: float

    def rate(self, pga: Any) -> Any:
        return self.k * pga**-self.r * np.maximum(1 - (pga / self.y1) ** self.s, 0)


CINTALAPA = {"latitude": 16.697, "longitude": -93.721}
PUBLISHED = {"shallow": Curve(0.195, 0.75, 2.5, 200), "intermediate": Curve(0.099, 0.46, 2.5, 300)}


def level_of(curves: list[Curve], annual_rate: float) -> float:
    """Where their rates add up to this."""
    low, high = -15.0, math.log(max(curve.y1 for curve in curves))
    for _halving in range(40):
        middle = (low + high) / 2
        low, high = (
            (middle, high)
            if sum(curve.rate(math.exp(middle)) for curve in curves) > annual_rate
            else (low, middle)
        )
    return math.exp(low)


def largest_pga(group: str, ms: float, distance_km: float) -> float:
    """y1, from the intensities of Chávez & Castro (1988) at this epicentral distance."""
    near_km = 10 ** (0.35 * ms - 1.19)
    farther = max(distance_km, 1e-3) / near_km
    shallow = 1.1090 - 0.1399 * math.log(farther) - 0.0011 * (distance_km - near_km) + 0.5209 * math.log(ms)
    deeper = 1.5188 - 0.0627 * math.log(farther) - 0.0021 * (distance_km - near_km) + 0.3314 * math.log(ms)
    return math.exp(
        3.2649 - 0.0057 * distance_km + 1.1572 * shallow + (deeper - shallow) * (group != "shallow")
    )


def observed_rates(pga: Floats, years: float) -> Floats:
    """For each, of that PGA or more."""
    return (len(pga) - np.searchsorted(np.sort(pga), pga)) / years


def fitted(pga: Floats, years: float, y1: float, s: float, weighting: float) -> Curve | None:
    """By least squares on the logarithms. Each different PGA is a point, which weighs as PGA^weighting.

    None with under two points.
    """
    levels, first = np.unique(pga, return_index=True)
    if len(levels) < 2:
        return None
    x, y = np.log(levels), np.log(observed_rates(pga, years)[first] / (1 - (levels / y1) ** s))
    weights = np.maximum((levels / levels.max()) ** weighting, 1e-12)
    middle_x, middle_y = np.average(x, weights=weights), np.average(y, weights=weights)
    r = float(
        np.clip(
            -(weights * (x - middle_x)) @ (y - middle_y) / (weights @ (x - middle_x) ** 2), _LEAST_SLOPE, 10
        )
    )
    return Curve(math.exp(middle_y + r * middle_x), r, s, y1)
