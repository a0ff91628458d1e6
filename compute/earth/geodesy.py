"""Positions on the WGS84 ellipsoid, in degrees and kilometres. All of it works across ±180°."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from compute.arrays import Floats

EQUATORIAL_RADIUS_KM = 6378.137
ECCENTRICITY_SQUARED = 0.00669437999014
MEAN_RADIUS_KM = 6371.0


def wrap_longitude(longitude: Any, centre: float = 0.0) -> Any:
    """The same meridian, written within 180° of `centre`."""
    return longitude - 360.0 * np.round((longitude - centre) / 360.0)


def mean_longitude(longitude: Any) -> float:
    radians = np.radians(longitude)
    return float(np.degrees(np.arctan2(np.sin(radians).mean(), np.cos(radians).mean())))


def km_per_degree(latitude: Any) -> tuple[Any, Any]:
    """The length of a degree of longitude, and of a degree of latitude."""
    radians = np.radians(latitude)
    flattened = 1 - ECCENTRICITY_SQUARED * np.sin(radians) ** 2
    prime_vertical_km = EQUATORIAL_RADIUS_KM / np.sqrt(flattened)
    meridional_km = prime_vertical_km * (1 - ECCENTRICITY_SQUARED) / flattened
    return np.radians(prime_vertical_km) * np.cos(radians), np.radians(meridional_km)


def vertical(*, latitude: Any, longitude: Any) -> Floats:
    """Earth-centred unit vectors that point up, a row for each position."""
    phi, lam = np.radians(latitude), np.radians(longitude)
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def surface_point_km(*, latitude: Any, longitude: Any) -> Floats:
    """Earth-centred coordinates at sea level, a row for each position."""
    up = vertical(latitude=latitude, longitude=longitude)
    prime_vertical_km = EQUATORIAL_RADIUS_KM / np.sqrt(1 - ECCENTRICITY_SQUARED * up[..., 2:] ** 2)
    return prime_vertical_km * up * [1, 1, 1 - ECCENTRICITY_SQUARED]


def east_and_north(*, latitude: Any, longitude: Any) -> tuple[Floats, Floats]:
    """Earth-centred unit vectors along the ground."""
    phi, lam = np.radians(latitude), np.radians(longitude)
    east = np.stack([-np.sin(lam), np.cos(lam), np.zeros_like(lam)], axis=-1)
    north = np.stack([-np.sin(phi) * np.cos(lam), -np.sin(phi) * np.sin(lam), np.cos(phi)], axis=-1)
    return east, north


def arc_km(chord_km: Any) -> Any:
    return 2 * MEAN_RADIUS_KM * np.arcsin(np.minimum(chord_km / (2 * MEAN_RADIUS_KM), 1))


def paths_between(sources: Any, receivers: Any) -> tuple[Floats, Floats, Floats]:
    """Distances in km, azimuths and back-azimuths. Both have a `latitude` and a `longitude`, row by row."""
    here, there = (
        {name: np.asarray(place[name], float) for name in ("latitude", "longitude")}
        for place in (sources, receivers)
    )
    chord = surface_point_km(**there) - surface_point_km(**here)
    azimuth, back_azimuth = (
        np.degrees(np.arctan2(*((sign * chord * axis).sum(axis=-1) for axis in east_and_north(**place))))
        % 360
        for sign, place in ((1, here), (-1, there))
    )
    return arc_km(np.linalg.norm(chord, axis=-1)), azimuth, back_azimuth


@dataclass(frozen=True, kw_only=True)
class LocalFrame:
    """Kilometres east and north of a centre, true in distance and azimuth from it."""

    latitude: float
    longitude: float

    @classmethod
    def around(cls, *, latitude: Any, longitude: Any) -> "LocalFrame":
        return cls(latitude=float(np.mean(latitude)), longitude=mean_longitude(longitude))

    def to_km(self, *, latitude: Any, longitude: Any) -> tuple[Floats, Floats]:
        centre = {"latitude": self.latitude, "longitude": self.longitude}
        points = surface_point_km(latitude=np.asarray(latitude), longitude=np.asarray(longitude))
        chord = points - surface_point_km(**centre)
        east, north = (chord @ axis for axis in east_and_north(**centre))
        stretch = arc_km(np.linalg.norm(chord, axis=-1)) / np.maximum(np.hypot(east, north), 1e-12)
        return east * stretch, north * stretch

    def to_degrees(self, *, east_km: Any, north_km: Any) -> tuple[Floats, Floats]:
        """Latitudes and longitudes."""
        from pyproj import Geod  # slow to import, and most commands do without it

        azimuth = np.degrees(np.arctan2(east_km, north_km))
        same = np.ones_like(azimuth)
        longitude, latitude, _ = Geod(ellps="WGS84").fwd(
            self.longitude * same, self.latitude * same, azimuth, 1000 * np.hypot(east_km, north_km)
        )
        return latitude, longitude


def circle_around(centre: Any, radius_km: float, corners: int = 48) -> tuple[Floats, Floats]:
    """Longitudes, unbroken across 180°, and latitudes."""
    rim = radius_km * np.exp(2j * np.pi * np.arange(corners + 1) / corners)
    frame = LocalFrame(latitude=centre["latitude"], longitude=centre["longitude"])
    latitude, longitude = frame.to_degrees(east_km=rim.real, north_km=rim.imag)
    return wrap_longitude(longitude, centre["longitude"]), latitude
