"""How well its stations surround each trial."""

from typing import NamedTuple

import numpy as np

from compute.arrays import Booleans, Floats, Integers
from compute.location.geiger import Problem, Rays


class Coverage(NamedTuple):
    """The stations' centre is from the epicentre. `line` is the direction in which they spread most, and
    `length_km` and `breadth_km` are their standard deviations along it and across.
    """

    readings: Integers
    stations: Integers
    gap_deg: Floats
    nearest_km: Floats
    centre_km: Floats
    line: Floats
    length_km: Floats
    breadth_km: Floats


def coverage_of(problem: Problem, rays: Rays, counted: Booleans) -> Coverage:
    count, rows = len(rays.starts) - 1, np.flatnonzero(counted)
    readings = np.bincount(rays.trial[rows], minlength=count)
    station = problem.readings.station[rays.reading[rows]]
    rows = rows[(np.diff(station, prepend=-1) != 0) | (np.diff(rays.trial[rows], prepend=-1) != 0)]
    trial, distance_km = rays.trial[rows], rays.distance_km[rows]
    stations, nearest_km = np.bincount(trial, minlength=count), np.full(count, np.inf)
    np.minimum.at(nearest_km, trial, distance_km)

    def mean(values: Floats) -> Floats:
        return np.bincount(trial, values, count) / np.maximum(stations, 1)

    east_km, north_km = distance_km * rays.eastward[rows], distance_km * rays.northward[rows]
    centre_km = np.column_stack([mean(east_km), mean(north_km)])
    east_km, north_km = east_km - centre_km[trial, 0], north_km - centre_km[trial, 1]
    length_km, breadth_km, azimuth = principal_axes(
        mean(east_km**2), mean(east_km * north_km), mean(north_km**2)
    )
    gap_deg = _gaps_deg(trial, np.degrees(np.arctan2(rays.eastward[rows], rays.northward[rows])), count)
    line = np.column_stack([np.sin(azimuth), np.cos(azimuth)])
    return Coverage(readings, stations, gap_deg, nearest_km, centre_km, line, length_km, breadth_km)


def principal_axes(
    east_east: Floats, east_north: Floats, north_north: Floats
) -> tuple[Floats, Floats, Floats]:
    """Of a covariance: the greatest and the least standard deviation, and the former's azimuth in radians."""
    middle, radius = (east_east + north_north) / 2, np.hypot((north_north - east_east) / 2, east_north)
    azimuth = np.arctan2(2 * east_north, north_north - east_east) / 2 % np.pi
    return np.sqrt(middle + radius), np.sqrt(np.maximum(middle - radius, 0)), azimuth


def _gaps_deg(trial: Integers, azimuth_deg: Floats, count: int) -> Floats:
    gaps = np.full(count, 360.0)
    if len(trial):
        ordered = azimuth_deg[np.lexsort((azimuth_deg, trial))]
        first = np.flatnonzero(np.diff(trial, prepend=-1))
        following = np.roll(ordered, -1)
        following[np.append(first[1:], len(trial)) - 1] = ordered[first] + 360
        gaps[trial[first]] = np.maximum.reduceat(following - ordered, first)
    return gaps
