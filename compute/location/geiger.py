"""Geiger's iteration, for many trial hypocentres at once. Several trials may be of one event."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from compute.arrays import Booleans, Floats, Integers, starts_of
from compute.earth.geodesy import east_and_north, surface_point_km
from compute.earth.hypocentres import DOWN, EAST, NORTH, TIME, Hypocentres, bearings_of
from compute.earth.rays import Medium, first_arrivals
from compute.kernels import kernel
from compute.location.readings import Readings, Stations

# How a residual z, in spreads, is charged: z²; 2 (√(1 + z²) − 1); or Jeffreys' (1932) mixture.
SQUARES, SOFT, JEFFREYS = range(3)
# The floor of that mixture, under a normal curve of height 1.
BLUNDERS = 0.01
DEEPEST_KM = 750.0
_FIRST_REACH_KM, _LONGEST_REACH_KM = 12.0, 100.0


@dataclass(frozen=True)
class Problem:
    """`delay_s` is by station and phase. By event: depths lie from `top_km` to `bottom_km`."""

    readings: Readings
    stations: Stations
    medium: Medium
    delay_s: Floats
    top_km: Floats
    bottom_km: Floats


class Rays(NamedTuple):
    """A ray for each reading of each trial, with `starts` giving where each trial's begin."""

    starts: Integers
    trial: Integers
    reading: Integers
    residual_s: Floats
    gradient: Floats
    distance_km: Floats
    eastward: Floats
    northward: Floats
    by_distance_s_km: Floats
    by_depth_s_km: Floats


class Equations(NamedTuple):
    """By trial, the cost, GᵀWG, GᵀWr and rᵀWr; by ray, the `share` of its weight that the loss leaves."""

    cost: Floats
    matrix: Floats
    vector: Floats
    squares: Floats
    share: Floats


class Misfit(NamedTuple):
    """A loss, with the `weight` of every reading and the `spread_s` of every event."""

    loss: int
    weight: Floats
    spread_s: Floats

    def of(self, rays: Rays, event: Integers) -> Equations:
        weight, spread_s = self.weight[rays.reading], self.spread_s[event]
        return Equations(*_sum(rays.starts, rays.residual_s, rays.gradient, weight, spread_s, self.loss))


def trace(problem: Problem, event: Integers, at: Hypocentres) -> Rays:
    readings, stations = problem.readings, problem.stations
    counts = readings.starts[event + 1] - readings.starts[event]
    starts, trial = starts_of(counts), np.repeat(np.arange(len(event), dtype=np.int32), counts)
    reading = np.arange(starts[-1]) + (readings.starts[event] - starts[:-1])[trial]
    station, phase = readings.station[reading], readings.phase[reading]
    where = {"latitude": at.latitude, "longitude": at.longitude}
    distance_km, eastward, northward = bearings_of(
        trial, station, surface_point_km(**where), *east_and_north(**where), stations.points_km
    )
    time_s, by_distance, by_depth = first_arrivals(
        problem.medium,
        phase=readings.wave[reading],
        distance_km=distance_km,
        source_km=at.depth_km[trial],
        receiver_km=stations.depth_km[station],
    )
    residual_s = readings.time_s[reading] - problem.delay_s[station, phase] - at.late_s[trial] - time_s
    gradient = np.ones((len(reading), 4))
    gradient[:, EAST], gradient[:, NORTH] = -by_distance * eastward, -by_distance * northward
    gradient[:, DOWN] = by_depth
    differences = np.flatnonzero(readings.is_difference[reading])
    residual_s[differences] -= residual_s[differences - 1]
    gradient[differences] -= gradient[differences - 1]
    return Rays(
        starts, trial, reading, residual_s, gradient, distance_km, eastward, northward, by_distance, by_depth
    )


def descend(
    problem: Problem,
    event: Integers,
    start: Hypocentres,
    misfit: Misfit,
    within_km: float,
    held: Booleans | None = None,
) -> tuple[Hypocentres, Floats]:
    """The hypocentres, and their costs. A step that raises the cost is tried again, shorter."""
    count = len(event)
    best, cost = start.take(np.arange(count)), np.full(count, np.inf)
    top_km, bottom_km = problem.top_km[event], problem.bottom_km[event]
    if held is not None:
        top_km, bottom_km = np.where(held, start.depth_km, top_km), np.where(held, start.depth_km, bottom_km)
    np.clip(best.depth_km, top_km, bottom_km, out=best.depth_km)
    matrix, vector, step = np.zeros((count, 4, 4)), np.zeros((count, 4)), np.zeros((count, 4))
    reach_km, active = np.full(count, _FIRST_REACH_KM / 2), np.arange(count)
    for _ in range(40):
        if not len(active):
            break
        trial = best.take(active).moved(step[active])
        equations = misfit.of(trace(problem, event[active], trial), event[active])
        better = equations.cost < cost[active]
        gained, failed = active[better], active[~better]
        best.put(gained, trial.take(np.flatnonzero(better)))
        cost[gained], matrix[gained], vector[gained] = (part[better] for part in equations[:3])
        reach_km[gained] = np.minimum(2 * reach_km[gained], _LONGEST_REACH_KM)
        reach_km[failed] = 0.3 * np.abs(step[failed, :TIME]).max(axis=1)
        depth_km = best.depth_km[active]
        room_km = top_km[active] - depth_km, bottom_km[active] - depth_km
        step[active] = bounded_step(matrix[active], vector[active], *room_km, reach_km[active])
        # A tenth of a second counts as much as a kilometre.
        active = active[np.abs(step[active] * [1, 1, 1, 10]).max(axis=1) > within_km]
    return best, cost


def bounded_step(matrix: Floats, vector: Floats, up_km: Floats, down_km: Floats, reach_km: Floats) -> Floats:
    """The least-squares step. Where a limit cuts one unknown short, the others are solved for again."""
    # Against singular equations: a parameter that the picks say nothing of stays where it is.
    matrix = matrix + (1e-9 * np.trace(matrix, axis1=1, axis2=2) + 1e-12)[:, None, None] * np.eye(4)
    step = np.linalg.solve(matrix, vector[..., None])[..., 0]
    step[:, DOWN] = np.clip(step[:, DOWN], np.maximum(up_km, -reach_km), np.minimum(down_km, reach_km))
    others = [EAST, NORTH, TIME]
    rest = vector[:, others] - matrix[:, others, DOWN] * step[:, DOWN, None]
    step[:, others] = np.linalg.solve(matrix[:, others][:, :, others], rest[..., None])[..., 0]
    length_km = np.hypot(step[:, EAST], step[:, NORTH])
    step[:, :DOWN] *= np.minimum(reach_km / np.maximum(length_km, 1e-12), 1)[:, None]
    explained = (matrix[:, TIME, :TIME] * step[:, :TIME]).sum(axis=1)
    step[:, TIME] = (vector[:, TIME] - explained) / matrix[:, TIME, TIME]
    return step


@kernel
def _sum(
    starts: Integers, residual_s: Floats, gradient: Floats, weight: Floats, spread_s: Floats, loss: int
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Jeffreys' cost is −2 ln((e^(−z²/2) + μ)/(1 + μ)), which leaves (1 + μ)/(1 + μ e^(z²/2)) of a weight."""
    trials = len(starts) - 1
    cost, squares, share = np.zeros(trials), np.zeros(trials), np.ones(len(weight))
    matrix, vector = np.zeros((trials, 4, 4)), np.zeros((trials, 4))
    for trial in range(trials):
        for ray in range(starts[trial], starts[trial + 1]):
            z_squared = weight[ray] * (residual_s[ray] / spread_s[trial]) ** 2
            if loss == JEFFREYS:
                normal = math.exp(-z_squared / 2)
                cost[trial] -= 2 * math.log((normal + BLUNDERS) / (1 + BLUNDERS))
                share[ray] = (1 + BLUNDERS) * normal / (normal + BLUNDERS)
            elif loss == SOFT:
                cost[trial] += 2 * (math.sqrt(1 + z_squared) - 1)
                share[ray] = 1 / math.sqrt(1 + z_squared)
            else:
                cost[trial] += z_squared
            kept = weight[ray] * share[ray]
            squares[trial] += kept * residual_s[ray] ** 2
            for row in range(4):
                vector[trial, row] += kept * gradient[ray, row] * residual_s[ray]
                for column in range(4):
                    matrix[trial, row, column] += kept * gradient[ray, row] * gradient[ray, column]
    return cost, matrix, vector, squares, share
