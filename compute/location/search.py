"""The search for each event's best hypocentre, and for others that fit about as well."""

from typing import NamedTuple

import numpy as np

from compute.arrays import Booleans, Floats, Integers, group_medians
from compute.earth.hypocentres import DOWN, TIME, Hypocentres
from compute.location.coverage import coverage_of
from compute.location.geiger import SOFT, SQUARES, Misfit, Problem, bounded_step, descend, trace
from compute.location.parameters import LocationParameters

USUAL_ERROR_S = 0.1
_ROUGHLY_KM, _FINELY_KM = 0.3, 0.02
_APART_KM = 1.5
# Below the ground. Those deeper than the stations are far are not tried.
_SCANNED_KM = np.array([0.7, 3, 6, 9.5, 14, 20, 28, 40, 60, 90, 130, 190, 280, 420, 600])
_ALWAYS_SCANNED_KM = 30
# In units of χ²: a scanned depth that comes this near the best is worth an iteration of its own.
_PROMISING = 8.0


class Trials(NamedTuple):
    event: Integers
    at: Hypocentres
    cost: Floats

    def take(self, rows: Integers) -> "Trials":
        return Trials(self.event[rows], self.at.take(rows), self.cost[rows])

    def plus(self, *others: "Trials") -> "Trials":
        event, at, cost = zip(self, *others, strict=True)
        places = Hypocentres._make(map(np.concatenate, zip(*at, strict=True)))
        return Trials(np.concatenate(event), places, np.concatenate(cost))

    def best(self) -> "Trials":
        """One for each event, in order."""
        order = np.lexsort((self.cost, self.event))
        return self.take(order[np.diff(self.event[order], prepend=-1) != 0])

    def from_own(self, best: "Trials") -> Floats:
        """The step to each from its event's trial among `best`."""
        return best.at.take(np.searchsorted(best.event, self.event)).step_to(self.at)


def first_look(problem: Problem, event: Integers, parameters: LocationParameters) -> Trials:
    """Rough solutions, which blunders hardly move. Where the stations lie to one side, or are few, it also
    starts from all around them, and from the mirror image across their line.
    """
    weight = problem.readings.weight
    misfit = Misfit(SOFT, weight, np.full(len(problem.top_km), USUAL_ERROR_S))
    start = _on_time(problem, event, _by_first_station(problem, event, parameters.start_depth_km))
    first = Trials(event, *descend(problem, event, start, misfit, _ROUGHLY_KM))
    rays = trace(problem, event, first.at)
    around = coverage_of(problem, rays, weight[rays.reading] > 0)
    weak = np.flatnonzero(
        (around.gap_deg > 170) | (around.stations < 6) | (around.breadth_km < 0.1 * around.length_km)
    )
    centre_km, along = around.centre_km[weak], around.line[weak]
    across, radius_km = along[:, ::-1] * [1, -1], 2 * around.length_km[weak, None]
    offsets_km = [2 * (centre_km * across).sum(axis=1, keepdims=True) * across]
    offsets_km += [
        centre_km + radius_km * (0.5 * ahead * along + side * across) for ahead, side in ((1, 1), (-1, -1))
    ]
    rows = np.tile(weak, len(offsets_km))
    start = first.at.take(rows).moved(np.pad(np.concatenate(offsets_km), ((0, 0), (0, 2))))
    start.depth_km[len(weak) :] = parameters.start_depth_km
    start = _on_time(problem, event[rows], start)
    return first.plus(Trials(event[rows], *descend(problem, event[rows], start, misfit, _ROUGHLY_KM)))


def distance_weights(distance_km: Floats, parameters: LocationParameters) -> Floats:
    far_km, near_km = parameters.far_km, parameters.near_km
    if not far_km:
        return np.ones(len(distance_km))
    if near_km is None or near_km >= far_km:
        return (distance_km <= far_km).astype(float)
    return np.clip((far_km - distance_km) / (far_km - near_km), 0, 1)


def refine(problem: Problem, rough: Trials, misfit: Misfit) -> Trials:
    """Every distinct minimum that was found, and the best epicentre at each of a range of depths.

    Just under a boundary the times hardly change with depth, and Geiger's steps stall there: the scan of
    depths is what gets out.
    """
    best = rough.best()
    elsewhere = np.linalg.norm(rough.from_own(best)[:, :DOWN], axis=1) > _APART_KM
    minima = _descended(problem, best.plus(rough.take(np.flatnonzero(elsewhere)).best()), misfit)
    best = minima.best()
    scanned = _scan(problem, best, misfit)
    profile = scanned.plus(best)
    order = np.lexsort((profile.at.depth_km, profile.event))
    event, cost = profile.event[order], profile.cost[order]
    dips = np.ones(len(order), bool)
    for shift in (1, -1):
        dips &= (cost < np.roll(cost, shift)) | (event != np.roll(event, shift))
    dips &= (order < len(scanned.event)) & (cost < best.cost[np.searchsorted(best.event, event)] + _PROMISING)
    minima = minima.plus(_descended(problem, profile.take(order[dips]), misfit))
    # A scanned cost is an estimate, so it never wins by itself.
    least = minima.best()
    floor = least.cost[np.searchsorted(least.event, scanned.event)] + 1e-6
    return minima.plus(scanned._replace(cost=np.maximum(scanned.cost, floor)))


def at_depths(problem: Problem, start: Trials, misfit: Misfit) -> Trials:
    """The best epicentre and time at the depth of each trial."""
    # Far from its old depth, every pick would be an outlier until the origin time followed.
    start = start._replace(at=_on_time(problem, start.event, start.at))
    return _descended(problem, start, misfit, np.ones(len(start.event), bool))


def _descended(problem: Problem, start: Trials, misfit: Misfit, held: Booleans | None = None) -> Trials:
    return Trials(start.event, *descend(problem, start.event, start.at, misfit, _FINELY_KM, held))


def _scan(problem: Problem, best: Trials, misfit: Misfit) -> Trials:
    """One linear step at each depth, with the weights of the best solution."""
    rays = trace(problem, best.event, best.at)
    equations, weight = misfit.of(rays, best.event), np.zeros(len(misfit.weight))
    weight[rays.reading] = misfit.weight[rays.reading] * equations.share
    top_km, bottom_km = problem.top_km[best.event, None], problem.bottom_km[best.event, None]
    deepest_km = np.maximum(group_medians(rays.trial, rays.distance_km, len(best.event)), _ALWAYS_SCANNED_KM)
    depths_km = np.column_stack([top_km + _SCANNED_KM, best.at.depth_km[:, None] + [-1, 1]])
    wanted = (depths_km > top_km) & (depths_km < bottom_km)
    wanted[:, : len(_SCANNED_KM)] &= deepest_km[:, None] >= _SCANNED_KM
    rows = np.nonzero(wanted)[0]
    event, start = best.event[rows], best.at.take(rows)._replace(depth_km=depths_km[wanted])
    there = Misfit(SQUARES, weight, misfit.spread_s).of(trace(problem, event, start), event)
    fixed = np.zeros(len(rows))
    step = bounded_step(there.matrix, there.vector, fixed, fixed, fixed + 30)
    left = there.squares - (step * (2 * there.vector - (there.matrix @ step[..., None])[..., 0])).sum(axis=1)
    cost = best.cost[rows] + (left - equations.squares[rows]) / misfit.spread_s[event] ** 2
    return Trials(event, start.moved(step), cost)


def _by_first_station(problem: Problem, event: Integers, depth_km: float) -> Hypocentres:
    """A little to one side: on a line of stations, there is no telling which way to go."""
    readings = problem.readings
    rows = np.arange(readings.starts[event[0]], readings.starts[event[-1] + 1])
    # With no clock, the shortest S−P.
    time_s = readings.time_s[rows] - readings.is_difference[rows] * (readings.time_s[rows - 1] - 1e6)
    order = np.lexsort((time_s, readings.weight[rows] == 0, readings.event[rows]))
    station = readings.station[rows[order[readings.starts[event] - rows[0]]]]
    depths_km, zeros = np.full(len(event), depth_km), np.zeros(len(event))
    under = Hypocentres(
        problem.stations.latitude[station], problem.stations.longitude[station], depths_km, zeros
    )
    return under.moved(np.tile([0.31, 0.17, 0, 0], (len(event), 1)))


def _on_time(problem: Problem, event: Integers, at: Hypocentres) -> Hypocentres:
    rays = trace(problem, event, at)
    timed = (problem.readings.weight[rays.reading] > 0) & (rays.gradient[:, TIME] != 0)
    late_s = np.nan_to_num(group_medians(rays.trial[timed], rays.residual_s[timed], len(event)))
    return at._replace(late_s=at.late_s + late_s)
