"""Which events belong to a larger one, by the windows of Gardner & Knopoff (1974)."""

from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats, Integers, floats
from compute.earth.geodesy import surface_point_km
from compute.kernels import kernel

# A foreshock is sought for no longer than this.
_BEFORE_DAYS = 30.0


def rupture_length_km(magnitude: Any) -> Any:
    """Wells & Coppersmith (1994), at the surface, for any slip."""
    return 10 ** (-3.22 + 0.69 * magnitude)


def window(magnitude: Any) -> tuple[Any, Any]:
    """In km and days, as van Stiphout et al. (2012) fit their table; but never shorter than the rupture."""
    days = np.where(magnitude >= 6.5, 10 ** (0.032 * magnitude + 2.7389), 10 ** (0.5409 * magnitude - 0.547))
    return np.maximum(10 ** (0.1238 * magnitude + 0.983), rupture_length_km(magnitude)), days


def main_shocks(events: pd.DataFrame) -> Integers:
    """For each of the `earthquakes`, the row of its main shock, which may be itself."""
    magnitude, days = floats(events, "magnitude"), floats(events, "days")
    reach_km, after_days = window(magnitude)
    points_km = surface_point_km(latitude=floats(events, "latitude"), longitude=floats(events, "longitude"))
    first = np.searchsorted(days, days - np.minimum(after_days, _BEFORE_DAYS))
    last = np.searchsorted(days, days + after_days, "right")
    return _claimed(np.argsort(-magnitude, kind="stable"), points_km, reach_km, first, last)


@kernel
def _claimed(
    largest_first: Integers, points_km: Floats, reach_km: Floats, first: Integers, last: Integers
) -> Integers:
    owner = np.full(len(points_km), -1)
    for main in largest_first:
        if owner[main] >= 0:
            continue
        x, y, z = points_km[main]
        for other in range(first[main], last[main]):
            squared = (
                (points_km[other, 0] - x) ** 2
                + (points_km[other, 1] - y) ** 2
                + (points_km[other, 2] - z) ** 2
            )
            if owner[other] < 0 and squared <= reach_km[main] ** 2:
                owner[other] = main
    return owner


def warm_up() -> None:
    main_shocks(pd.DataFrame({"magnitude": [1.0], "days": 0.0, "latitude": 0.0, "longitude": 0.0}))
