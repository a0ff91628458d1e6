"""A vertical section: a box on the map, seen from the side (A to B) and from the end."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, floats
from compute.earth.geodesy import LocalFrame

_CORE_SHARE, _FEWEST_FOR_DIP = 0.6, 30
# In radii of the core: how far an event may lie and still be part of the cloud.
_CLOUD_REACH = 2.5
_STRAY_SHARE, _MARGIN, _SHORTEST_KM = 0.005, 1.25, 0.2


class Projected(NamedTuple):
    """`along_km` runs from A; `across_km` is positive to the right, looking from A to B."""

    along_km: Floats
    across_km: Floats
    inside: Booleans


@dataclass(frozen=True, kw_only=True)
class Section:
    """`latitude` and `longitude` hold A's and B's. `width_km` is the whole width of the swath."""

    latitude: tuple[float, float]
    longitude: tuple[float, float]
    width_km: float

    @classmethod
    def through(cls, place: Any, azimuth_deg: float, length_km: float, width_km: float) -> "Section":
        """With its middle at a place's latitude and longitude."""
        east_km, north_km = _axes(np.radians(azimuth_deg))[0][:, None] * [-length_km / 2, length_km / 2]
        frame = LocalFrame(latitude=place["latitude"], longitude=place["longitude"])
        latitude, longitude = (
            tuple(ends.tolist()) for ends in frame.to_degrees(east_km=east_km, north_km=north_km)
        )
        return cls(latitude=latitude, longitude=longitude, width_km=width_km)

    @cached_property
    def _frame(self) -> LocalFrame:
        """At the middle of the geodesic, where the line is straight."""
        at_a = LocalFrame(latitude=self.latitude[0], longitude=self.longitude[0])
        east_km, north_km = at_a.to_km(latitude=self.latitude[1], longitude=self.longitude[1])
        latitude, longitude = at_a.to_degrees(east_km=east_km / 2, north_km=north_km / 2)
        return LocalFrame(latitude=float(latitude), longitude=float(longitude))

    @cached_property
    def _a_to_b_km(self) -> Floats:
        return np.diff(self._frame.to_km(latitude=self.latitude, longitude=self.longitude))[:, 0]

    @property
    def length_km(self) -> float:
        return float(np.hypot(*self._a_to_b_km))

    @property
    def azimuth_deg(self) -> float:
        return float(np.degrees(np.arctan2(*self._a_to_b_km)) % 360)

    @property
    def axes(self) -> Floats:
        """Unit vectors, east and north, of the directions along and across."""
        return _axes(np.radians(self.azimuth_deg))

    def project(self, events: pd.DataFrame) -> Projected:
        points_km = self._frame.to_km(
            latitude=floats(events, "latitude"), longitude=floats(events, "longitude")
        )
        from_middle_km, across_km = self.axes @ np.array(points_km)
        inside = (np.abs(from_middle_km) <= self.length_km / 2) & (np.abs(across_km) <= self.width_km / 2)
        return Projected(from_middle_km + self.length_km / 2, across_km, inside)

    def to_degrees(self, *, along_km: Floats, across_km: Floats) -> tuple[Floats, Floats]:
        """Latitudes and longitudes."""
        east_km, north_km = self.axes.T @ np.array([along_km - self.length_km / 2, across_km])
        return self._frame.to_degrees(east_km=east_km, north_km=north_km)


def along_strike(events: pd.DataFrame) -> Section:
    """A section along the strike of the main cloud, with A to the west.

    The cloud is what lies around the densest 60%, found by Rousseeuw's concentration steps, so side
    clusters and stray events do not turn it.
    """
    where = {"latitude": floats(events, "latitude"), "longitude": floats(events, "longitude")}
    frame = LocalFrame.around(**where)
    points_km = np.column_stack(frame.to_km(**where))
    centre_km, spread_km2 = np.median(points_km, axis=0), np.eye(2)
    core_size = max(int(_CORE_SHARE * len(points_km)), min(len(points_km), 10))
    for _ in range(12):
        offsets_km = points_km - centre_km
        distance2 = ((offsets_km @ np.linalg.inv(spread_km2)) * offsets_km).sum(axis=1)
        core = np.argpartition(distance2, core_size - 1)[:core_size]
        centre_km = points_km[core].mean(axis=0)
        spread_km2 = np.cov(points_km[core].T, bias=True)
        spread_km2 += (1e-3 * np.trace(spread_km2) + 1e-9) * np.eye(2)
    cloud = distance2 <= _CLOUD_REACH**2 * distance2[core].max()
    axes = _axes(_strike(points_km[cloud], floats(events, "depth_km")[cloud]))
    cloud_km = points_km[cloud] @ axes.T
    low_km = np.quantile(cloud_km, _STRAY_SHARE, axis=0, method="lower")
    high_km = np.quantile(cloud_km, 1 - _STRAY_SHARE, axis=0, method="higher")
    middle_km, (length_km, width_km) = (low_km + high_km) / 2, _MARGIN * (high_km - low_km)
    length_km = max(length_km, _SHORTEST_KM)
    ends_km = (middle_km + np.array([[-0.5, 0], [0.5, 0]]) * length_km) @ axes
    latitude, longitude = frame.to_degrees(east_km=ends_km[:, 0], north_km=ends_km[:, 1])
    return Section(
        latitude=(float(latitude[0]), float(latitude[1])),
        longitude=(float(longitude[0]), float(longitude[1])),
        width_km=float(f"{max(width_km, 0.4 * length_km):.2g}"),
    )


def _strike(points_km: Floats, depth_km: Floats) -> float:
    """The long axis of the epicentres once their drift with depth is taken out: on a plane, its strike."""
    offsets_km, deeper_km = (
        points_km - points_km.mean(axis=0),
        np.nan_to_num(depth_km - pd.Series(depth_km).mean())[:, None],
    )
    if len(points_km) >= _FEWEST_FOR_DIP:
        offsets_km -= deeper_km @ np.linalg.lstsq(deeper_km, offsets_km)[0]
    return float(np.arctan2(*np.linalg.eigh(offsets_km.T @ offsets_km)[1][:, -1]) % np.pi)


def _axes(azimuth: float) -> Floats:
    return np.array([[np.sin(azimuth), np.cos(azimuth)], [np.cos(azimuth), -np.sin(azimuth)]])
