"""The forward problem: what delays some hypocentres predict, and how those change as they move."""

from typing import NamedTuple

import numpy as np

from compute.arrays import Floats, Integers
from compute.earth.geodesy import east_and_north, surface_point_km
from compute.earth.hypocentres import DOWN, EAST, NORTH, Hypocentres, bearings_of
from compute.earth.rays import Medium, first_arrivals
from compute.kernels import in_parallel, kernel, slices
from compute.relocation.clusters import Cluster


class Prediction(NamedTuple):
    """For each ray its gradient, for each delay its residual, and for each link its separation."""

    gradient: Floats
    residual_s: Floats
    separation_km: Floats


def predict(cluster: Cluster, medium: Medium, hypocentres: Hypocentres) -> Prediction:
    rays, links = cluster.rays, cluster.links
    where = {"latitude": hypocentres.latitude, "longitude": hypocentres.longitude}
    points_km, (east, north) = surface_point_km(**where), east_and_north(**where)
    arrival_s, gradient = np.empty(len(rays.event)), np.ones((len(rays.event), 4), np.float32)

    def trace(part: slice) -> None:
        event, station = rays.event[part], rays.station[part]
        distance_km, eastward, northward = bearings_of(
            event, station, points_km, east, north, cluster.station_points_km
        )
        arrivals = first_arrivals(
            medium,
            phase=rays.phase[part],
            distance_km=distance_km,
            source_km=hypocentres.depth_km.take(event),
            receiver_km=cluster.station_depth_km.take(station),
        )
        arrival_s[part] = arrivals.time_s + hypocentres.late_s.take(event)
        gradient[part, EAST] = -arrivals.by_distance_s_km * eastward
        gradient[part, NORTH] = -arrivals.by_distance_s_km * northward
        gradient[part, DOWN] = arrivals.by_depth_s_km

    residual_s = np.empty_like(links.delay_s)

    def compare(part: slice) -> None:
        _subtract(
            links.delay_s[part],
            rays.first_of_delay[part],
            rays.second_of_delay[part],
            arrival_s,
            residual_s[part],
        )

    in_parallel(trace, slices(len(arrival_s), 2000))
    in_parallel(compare, slices(len(residual_s), 100_000))
    return Prediction(
        gradient, residual_s, _separations(links.first, links.second, points_km, hypocentres.depth_km)
    )


@kernel
def _subtract(
    delay_s: Floats, first_ray: Integers, second_ray: Integers, arrival_s: Floats, residual_s: Floats
) -> None:
    """The double difference: (tᵢ − tⱼ) observed − (tᵢ − tⱼ) computed."""
    for delay in range(len(delay_s)):
        residual_s[delay] = delay_s[delay] - (arrival_s[first_ray[delay]] - arrival_s[second_ray[delay]])


@kernel
def _separations(first: Integers, second: Integers, points_km: Floats, depth_km: Floats) -> Floats:
    separation_km = np.empty(len(first))
    for link in range(len(first)):
        squared = (depth_km[first[link]] - depth_km[second[link]]) ** 2
        for axis in range(3):
            squared += (points_km[first[link], axis] - points_km[second[link], axis]) ** 2
        separation_km[link] = np.sqrt(squared)
    return separation_km
