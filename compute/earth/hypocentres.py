"""Hypocentres as the unknowns of an inversion, and the way from them to stations."""

from typing import NamedTuple

import numpy as np

from compute.arrays import Floats, Integers
from compute.earth.geodesy import MEAN_RADIUS_KM, km_per_degree
from compute.kernels import kernel

# The unknowns of an event, in the order of every step and gradient.
EAST, NORTH, DOWN, TIME = range(4)


class Hypocentres(NamedTuple):
    """`late_s` is how much later than its reference, such as the catalogue's, each origin time is."""

    latitude: Floats
    longitude: Floats
    depth_km: Floats
    late_s: Floats

    def moved(self, step: Floats) -> "Hypocentres":
        east_km, north_km = km_per_degree(self.latitude)
        return Hypocentres(
            self.latitude + step[:, NORTH] / north_km,
            self.longitude + step[:, EAST] / east_km,
            self.depth_km + step[:, DOWN],
            self.late_s + step[:, TIME],
        )

    def take(self, rows: Integers) -> "Hypocentres":
        return Hypocentres._make(values[rows] for values in self)

    def put(self, rows: Integers, others: "Hypocentres") -> None:
        for values, new in zip(self, others, strict=True):
            values[rows] = new

    def step_to(self, other: "Hypocentres") -> Floats:
        east_km, north_km = km_per_degree(self.latitude)
        east, north = (
            (other.longitude - self.longitude) * east_km,
            (other.latitude - self.latitude) * north_km,
        )
        return np.column_stack([east, north, other.depth_km - self.depth_km, other.late_s - self.late_s])


@kernel
def bearings_of(
    event: Integers, station: Integers, points_km: Floats, east: Floats, north: Floats, stations_km: Floats
) -> Floats:
    """Rows of distance, and of the east and north parts of the direction to the station."""
    bearings = np.empty((3, len(event)))
    for ray in range(len(event)):
        chord_km2, eastward, northward = 0.0, 0.0, 0.0
        for axis in range(3):
            offset = stations_km[station[ray], axis] - points_km[event[ray], axis]
            chord_km2 += offset * offset
            eastward += offset * east[event[ray], axis]
            northward += offset * north[event[ray], axis]
        along_ground = max(np.sqrt(eastward**2 + northward**2), 1e-12)
        # The arc over a chord, by its series: good to 3 m at 1,000 km.
        bearings[0, ray] = np.sqrt(chord_km2) * (1 + chord_km2 / (24 * MEAN_RADIUS_KM**2))
        bearings[1, ray], bearings[2, ray] = eastward / along_ground, northward / along_ground
    return bearings
