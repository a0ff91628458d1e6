"""Which events are chosen: limits on their columns, and an outline drawn on a figure."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.spatial import ConvexHull, QhullError

from compute.arrays import Booleans, Floats, floats
from compute.earth.geodesy import mean_longitude, wrap_longitude
from compute.messages import Message, some_of
from compute.sequence.section import Section

Plane = Literal["map", "along", "across", "time", "values"]


def within_limits(events: pd.DataFrame, limits: dict[str, tuple[Any, Any]]) -> Booleans:
    """Limits are inclusive, and None is no limit. An event whose value is unknown fails a limit on it."""
    chosen = np.ones(len(events), bool)
    for column, (low, high) in limits.items():
        if low is not None:
            chosen &= (events[column] >= low).to_numpy()
        if high is not None:
            chosen &= (events[column] <= high).to_numpy()
    return chosen


def chosen_events(events: pd.DataFrame, ids: tuple[str, ...] | None) -> tuple[pd.DataFrame, list[Message]]:
    """Those with these ids, or all; and a warning if some ids are no event's."""
    if ids is None:
        return events, []
    chosen = events[events["id"].isin(ids)].reset_index(drop=True)
    if absent := sorted(set(ids) - set(chosen["id"].tolist())):
        return chosen, [
            Message("These events were asked for but are not in the data: {ids}.", ids=some_of(absent))
        ]
    return chosen, []


def inside_network(events: pd.DataFrame, stations: pd.DataFrame) -> Booleans:
    """Within the convex hull of the stations. If they lie in a line, no event is."""
    longitude = wrap_longitude(floats(stations, "longitude"), mean_longitude(events["longitude"]))
    corners = np.column_stack([longitude, floats(stations, "latitude")])
    try:
        x, y = corners[ConvexHull(corners).vertices].T
    except (QhullError, ValueError):
        return np.zeros(len(events), bool)
    return Outline("map", tuple(x), tuple(y)).holds(events)


def epoch_ms(times: pd.Series) -> Floats:
    return times.to_numpy("datetime64[us]").astype(np.int64) / 1000


def plotted_magnitudes(events: pd.DataFrame) -> Floats:
    """Unknown magnitudes stand in a row of their own, half a unit under the least."""
    magnitude = events["magnitude"]
    return magnitude.fillna(magnitude.min() - 0.5).fillna(0).to_numpy(float)


@dataclass(frozen=True)
class Outline:
    """A polygon in longitude and latitude, in km and depth on a section, or in `epoch_ms` and magnitude.

    On the plane of "values", it is in the two columns that `axes` names.
    """

    plane: Plane
    x: tuple[float, ...]
    y: tuple[float, ...]
    section: Section | None = None
    axes: tuple[str, ...] = ()

    def holds(self, events: pd.DataFrame) -> Booleans:
        if self.plane == "map":
            longitude = wrap_longitude(floats(events, "longitude"), (min(self.x) + max(self.x)) / 2)
            return self._encloses(longitude, floats(events, "latitude"))
        if self.plane == "values":
            return self._encloses(*(floats(events, name) for name in self.axes))
        if self.plane == "time":
            return self._encloses(epoch_ms(events["time"]), plotted_magnitudes(events))
        if self.section is None:
            raise ValueError("an outline on a section needs the section")
        projected = self.section.project(events)
        distance_km = projected.along_km if self.plane == "along" else projected.across_km
        return projected.inside & self._encloses(distance_km, floats(events, "depth_km"))

    def _encloses(self, x: Floats, y: Floats) -> Booleans:
        return encloses(self.x, self.y, x, y)


def encloses(corners_x: Any, corners_y: Any, x: Floats, y: Floats) -> Booleans:
    """A point is inside if a ray from it crosses the outline an odd number of times."""
    inside = np.zeros(len(x), bool)
    for x1, y1, x2, y2 in zip(
        corners_x, corners_y, np.roll(corners_x, 1), np.roll(corners_y, 1), strict=True
    ):
        if y1 != y2:
            inside ^= ((y1 > y) != (y2 > y)) & (x < x1 + (y - y1) * (x2 - x1) / (y2 - y1))
    return inside
