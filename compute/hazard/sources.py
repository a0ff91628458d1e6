"""Sources of earthquakes: faults, areas and points, each with its magnitudes and their rate."""

import json
import math
from collections.abc import Iterable
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
import pydantic

from compute.arrays import Floats
from compute.earth.geodesy import MEAN_RADIUS_KM, east_and_north, mean_longitude, vertical
from compute.earth.tectonics import SETTINGS, Setting
from compute.messages import N_, InputError, Message
from compute.parameters import Parameters, parameter
from compute.sequence.tables import table

KINDS = {"fault": N_("Fault"), "area": N_("Area"), "point": N_("Point")}
# The intercept and slope of log area, in km², on Mw: Wells & Coppersmith (1994), Strasser et al. (2010), and
# PEER's tests.
_AREA_LAWS = {
    "strike-slip": (-3.42, 0.90),
    "reverse": (-3.99, 0.98),
    "normal": (-2.87, 0.82),
    "interface": (-3.476, 0.952),
    "inslab": (-3.225, 0.890),
    "peer": (-4.0, 1.0),
}
_RIGIDITY_PA, _LOG_M0_NM_AT_ZERO = 3e10, 9.05
_WIDEST_KM = 5000


class Sphere:
    """Kilometres east and north of a centre. Hazard codes take the Earth for a sphere, and so do we."""

    def __init__(self, longitude: Any, latitude: Any) -> None:
        centre = {"latitude": float(np.mean(latitude)), "longitude": mean_longitude(longitude)}
        self.axes = np.array([*east_and_north(**centre), vertical(**centre)])

    def to_km(self, longitude: Any, latitude: Any) -> Floats:
        local = (
            vertical(latitude=np.asarray(latitude, float), longitude=np.asarray(longitude, float))
            @ self.axes.T
        )
        sine = np.maximum(np.hypot(local[..., :1], local[..., 1:2]), 1e-15)
        return local[..., :2] * (MEAN_RADIUS_KM * np.arctan2(sine, local[..., 2:]) / sine)

    def to_degrees(self, points_km: Floats) -> tuple[Floats, Floats]:
        """Longitudes and latitudes."""
        angle = np.hypot(points_km[:, :1], points_km[:, 1:]) / MEAN_RADIUS_KM
        x, y, z = (
            np.hstack([points_km / MEAN_RADIUS_KM * np.sinc(angle / np.pi), np.cos(angle)]) @ self.axes
        ).T
        return np.degrees(np.arctan2(y, x)), np.degrees(np.arcsin(z))


class Source(Parameters):
    """`outline` has longitudes and latitudes. A fault's is its top edge, and it dips to the right of that."""

    name: str = parameter("", "Name")
    kind: Literal["fault", "area", "point"] = parameter(..., "Kind", choices=KINDS)
    outline: tuple[tuple[float, float], ...] = parameter(..., "Outline")
    setting: Setting = parameter("crustal", "Setting", choices=SETTINGS)
    m_min: float = parameter(..., "Least Mw", low=0, high=10)
    m_max: float = parameter(..., "Largest Mw", low=0, high=10)
    b: float = parameter(1.0, "b", low=0, high=3)
    annual_rate: float | None = parameter(None, "Events a year", low=0, high=1e6)
    slip_mm_yr: float | None = parameter(None, "Slip", unit="mm/yr", low=0, high=300)
    dip: float = parameter(90.0, "Dip", unit="°", low=1, high=90)
    rake: float = parameter(0.0, "Rake", unit="°", low=-360, high=360)
    top_km: float = parameter(0.0, "Top", unit="km", low=0, high=700)
    bottom_km: float = parameter(15.0, "Bottom", unit="km", low=0, high=700)
    area_law: Literal["wells-coppersmith", "peer"] | None = parameter(
        None, "Law of area", choices={"wells-coppersmith": "Wells & Coppersmith", "peer": "PEER"}
    )
    aspect_ratio: float | None = parameter(None, "Aspect ratio", low=0.1, high=100)
    ruptures: Literal["finite", "point"] | None = parameter(
        None, "Ruptures", choices={"finite": N_("Finite"), "point": N_("Point")}
    )
    rate_error: float = parameter(0.0, "Error of ln rate", low=0, high=5)
    # Whether its rate is a placeholder of ours, and a warning that came with it.
    is_assumed: bool = parameter(False, "Assumed")
    caution: str = parameter("", "Caution")

    @pydantic.model_validator(mode="after")
    def _makes_sense(self) -> Self:
        is_fault = self.kind == "fault"
        if self.m_min > self.m_max:
            raise InputError(
                Message(
                    "the least magnitude, {low:g}, is above the largest, {high:g}",
                    low=self.m_min,
                    high=self.m_max,
                )
            )
        if self.annual_rate is None and not (is_fault and self.slip_mm_yr is not None):
            raise InputError(Message("it needs an annual_rate, or if it is a fault a slip_mm_yr"))
        if self.top_km > self.bottom_km or (is_fault and self.top_km == self.bottom_km):
            raise InputError(Message("its top must be above its bottom"))
        if self.kind != "point":
            _check_shape(self.corners_km if self.outline else np.zeros((0, 2)), is_fault)
        return self

    @property
    def sphere(self) -> Sphere:
        return Sphere(*np.transpose(self.outline))

    @property
    def corners_km(self) -> Floats:
        return corners_of(self.outline, closed=self.kind == "area")

    @property
    def length_km(self) -> float:
        return float(np.hypot(*np.diff(self.corners_km, axis=0).T).sum())

    @property
    def width_km(self) -> float:
        return (self.bottom_km - self.top_km) / math.sin(math.radians(self.dip))

    @property
    def has_finite_ruptures(self) -> bool:
        return self.width_km > 0 and (self.ruptures == "finite" if self.ruptures else self.kind != "point")

    @property
    def _law(self) -> tuple[float, float]:
        if self.area_law == "peer" or (self.setting != "crustal" and not self.area_law):
            return _AREA_LAWS[self.area_law or self.setting]
        sine = math.sin(math.radians(self.rake))
        return _AREA_LAWS["strike-slip" if abs(sine) < 0.71 else "reverse" if sine > 0 else "normal"]

    @property
    def filling_magnitude(self) -> float:
        """Of a rupture of the whole fault."""
        return (math.log10(self.length_km * self.width_km) - self._law[0]) / self._law[1]

    def rupture_km(self, magnitudes: Floats) -> tuple[Floats, Floats]:
        """Lengths and widths. A rupture keeps its shape until it meets an edge, and then its area."""
        area_km2, is_fault = 10 ** (self._law[0] + self._law[1] * magnitudes), self.kind == "fault"
        width_km = np.minimum(
            np.sqrt(area_km2 / (self.aspect_ratio or (2.0 if is_fault else 1.5))), self.width_km
        )
        length_km = np.minimum(area_km2 / width_km, self.length_km if is_fault else np.inf)
        return length_km, np.minimum(area_km2 / length_km, self.width_km)

    @property
    def rate(self) -> float:
        """A year, from `m_min` to `m_max`. Slip is shared among all magnitudes from 0, as in PEER's tests."""
        if self.annual_rate is not None:
            return self.annual_rate
        moment_nm = _RIGIDITY_PA * self.length_km * self.width_km * 1e6 * (self.slip_mm_yr or 0) / 1000
        if self.m_min == self.m_max:
            return moment_nm / 10 ** (_LOG_M0_NM_AT_ZERO + 1.5 * self.m_max)
        released_nm = 10**_LOG_M0_NM_AT_ZERO * _integral(1.5 - self.b, 0, self.m_max)
        return float(moment_nm / released_nm * _integral(-self.b, self.m_min, self.m_max))

    def bins(self, step: float) -> tuple[Floats, Floats]:
        """Magnitudes at the middles of bins about this wide, and their shares of the rate."""
        edges = np.linspace(self.m_min, self.m_max, max(round((self.m_max - self.m_min) / step), 1) + 1)
        centres = (edges[1:] + edges[:-1]) / 2
        shares = 10 ** (-self.b * (centres - self.m_min))
        return centres, shares / shares.sum()

    def changed(self, **values: Any) -> "Source":
        return self.checked(dict(self) | values)


def _integral(power: float, low: float, high: float) -> float:
    """Of 10^(power m)."""
    return (
        (10 ** (power * high) - 10 ** (power * low)) / (power * math.log(10))
        if abs(power) > 1e-9
        else high - low
    )


def corners_of(outline: Any, *, closed: bool) -> Floats:
    """In km, on the outline's own `Sphere`, with none twice in a row."""
    points = Sphere(*np.transpose(outline)).to_km(*np.transpose(outline))
    points = points[np.append(True, np.hypot(*np.diff(points, axis=0).T) > 1e-6)]
    return (
        points[:-1] if closed and len(points) > 1 and np.hypot(*(points[0] - points[-1])) <= 1e-6 else points
    )


def enclosed_km2(corners: Floats) -> float:
    return float(abs(_cross(corners, np.roll(corners, -1, axis=0)).sum()) / 2)


def _cross(one: Floats, other: Floats) -> Floats:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]


def _check_shape(corners: Floats, is_fault: bool) -> None:
    if len(corners) < (2 if is_fault else 3):
        raise InputError(Message("a fault needs two different points, and an area three"))
    if np.abs(corners).max() > _WIDEST_KM:
        raise InputError(Message("it reaches around the Earth; check that longitudes come before latitudes"))
    if is_fault:
        if np.hypot(*(corners[-1] - corners[0])) < 0.01:
            raise InputError(Message("a fault cannot end where it starts"))
        return
    ends = np.roll(corners, -1, axis=0)
    sides = ends - corners
    for start, end, side in zip(corners, ends, sides, strict=True):
        parts_their_ends = _cross(side, corners - start) * _cross(side, ends - start) < -1e-9
        if (parts_their_ends & (_cross(sides, start - corners) * _cross(sides, end - corners) < -1e-9)).any():
            raise InputError(Message("the polygon crosses itself"))
    if enclosed_km2(corners) < 1e-3 * (sides**2).sum(axis=1).max():
        raise InputError(Message("the polygon encloses no area"))


def as_table(sources: Iterable[Source]) -> pd.DataFrame:
    return table("sources", [dict(source) | {"outline": json.dumps(source.outline)} for source in sources])


def sources_in(rows: pd.DataFrame) -> list[Source]:
    sources = []
    for number, row in enumerate(rows.to_dict("records"), start=1):
        given = {
            name: value for name, value in row.items() if name in Source.model_fields and pd.notna(value)
        }
        try:
            sources.append(Source.checked(given | {"outline": json.loads(row["outline"])}))
        except InputError as error:
            raise InputError(
                Message("{name}: {cause}", name=given.get("name") or number, cause=error.message)
            ) from None
    return sources


def fault_with_defaults(values: dict[str, Any]) -> Source:
    """Unless they are given: up to the magnitude that fills it, from one unit less, with a b of 0.8."""
    draft = Source.checked({"b": 0.8, **values, "kind": "fault", "m_min": 0, "m_max": 10})
    m_max = values.get("m_max", max(round(min(draft.filling_magnitude, 9.5), 1), 1.0))
    return draft.changed(
        m_max=m_max, m_min=values.get("m_min", round(max(float(m_max) - 1, min(float(m_max), 5.0)), 2))
    )
