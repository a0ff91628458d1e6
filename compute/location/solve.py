"""Locate some events in one model, and describe each solution and each reading."""

from typing import NamedTuple

import numpy as np

from compute.arrays import Floats, Integers, group_medians
from compute.earth.geodesy import wrap_longitude
from compute.earth.hypocentres import DOWN, EAST, NORTH, TIME
from compute.kernels import in_parallel, slices
from compute.location.coverage import coverage_of, principal_axes
from compute.location.errors import PRIOR_READINGS, Errors, errors_of
from compute.location.geiger import JEFFREYS, SQUARES, Misfit, Problem, Rays, trace
from compute.location.parameters import LocationParameters
from compute.location.search import USUAL_ERROR_S, Trials, at_depths, distance_weights, first_look, refine
from compute.location.verdicts import CAUTIONS, FEWEST_READINGS, FEWEST_STATIONS, quality_letters

Columns = dict[str, np.ndarray]
_EVENTS_AT_ONCE = 1000
# A reading that keeps less of its weight than this is an outlier.
OUTLIER_SHARE = 0.1
_MEDIAN_OF_NORMAL = 0.67449
_CLEARLY_WORSE = 3.0**2
_WIDEST_KM, _WORST_RMS_S = 100.0, 5.0


class Solved(NamedTuple):
    """`events` and `readings` start with their indices. `others` are all the hypocentres that were tried."""

    events: Columns
    readings: Columns
    usual_s: float
    misfit: Misfit
    best: Trials
    others: Trials
    errors: Errors


def solve(
    problem: Problem, event: Integers, parameters: LocationParameters, usual_s: float | None
) -> list[Solved]:
    """In batches. With no `usual_s`, the usual error of a pick is taken from all these events."""
    parts = slices(len(event), 30) if len(event) <= _EVENTS_AT_ONCE else None
    batches = (
        [event[part] for part in parts]
        if parts
        else np.array_split(event, 2 * (len(event) // _EVENTS_AT_ONCE + 1))
    )
    weight, spread_s = problem.readings.weight.copy(), np.zeros(len(problem.top_km))

    def begin(batch: Integers) -> tuple[Trials, Floats]:
        rough = first_look(problem, batch, parameters)
        rays = trace(problem, batch, rough.best().at)
        weight[rays.reading] *= distance_weights(rays.distance_km, parameters)
        trial, sizes_s = _sizes_s(rays, weight[rays.reading])
        spread_s[batch] = np.nan_to_num(group_medians(trial, sizes_s, len(batch))) / _MEDIAN_OF_NORMAL
        return rough, sizes_s

    roughs, sizes_s = zip(*in_parallel(begin, batches), strict=True)
    usual = usual_s or _usual_s(np.concatenate(sizes_s))
    misfit = Misfit(JEFFREYS if parameters.damp_outliers else SQUARES, weight, np.maximum(spread_s, usual))
    return in_parallel(lambda rough: _finish(problem, rough, misfit, usual, parameters), roughs)


def _sizes_s(rays: Rays, weight: Floats) -> tuple[Integers, Floats]:
    """Weighted residuals, enlarged by what the fit took from them, of the events with readings to spare."""
    count = np.bincount(rays.trial, weight > 0)[rays.trial]
    kept = (weight > 0) & (count > FEWEST_READINGS)
    enlarged = np.sqrt(weight[kept] * count[kept] / (count[kept] - FEWEST_READINGS))
    return rays.trial[kept], np.abs(rays.residual_s[kept]) * enlarged


def _usual_s(sizes_s: Floats) -> float:
    found_s = np.median(sizes_s) / _MEDIAN_OF_NORMAL if len(sizes_s) else 0
    squares = len(sizes_s) * found_s**2 + PRIOR_READINGS * USUAL_ERROR_S**2
    return float(f"{max(np.sqrt(squares / (len(sizes_s) + PRIOR_READINGS)), 0.005):.3g}")


def _finish(
    problem: Problem, rough: Trials, misfit: Misfit, usual_s: float, parameters: LocationParameters
) -> Solved:
    others = refine(problem, rough, misfit)
    best = others.best()
    event, given = best.event, problem.top_km[best.event] == problem.bottom_km[best.event]

    def assess() -> tuple[Rays, Floats, Floats, Errors]:
        rays = trace(problem, event, best.at)
        equations = misfit.of(rays, event)
        share = equations.share * (misfit.weight[rays.reading] > 0)
        timed = np.bincount(rays.trial, share * rays.gradient[:, TIME]) > 0
        spare = np.maximum(np.bincount(rays.trial, share) - 2 - timed - ~given, 0)
        return rays, share, spare, errors_of(best, others, equations, misfit, spare, usual_s, given)

    rays, share, spare, errors = assess()
    around = coverage_of(problem, rays, share > OUTLIER_SHARE)
    unresolved, distant = errors.depth_unresolved, around.nearest_km > (parameters.fix_beyond_km or np.inf)
    held = (unresolved | distant) & ~given
    if held.any():
        rows = np.flatnonzero(held)
        depth_km = np.where(unresolved & ~distant, parameters.start_depth_km, best.at.depth_km.round())
        moved = at_depths(problem, best._replace(at=best.at._replace(depth_km=depth_km)).take(rows), misfit)
        # The trial depth is no place to hold an event that clearly is not there.
        fits = distant[rows] | (moved.cost < best.cost[rows] + _CLEARLY_WORSE)
        best.at.put(rows[fits], moved.at.take(np.flatnonzero(fits)))
        rays, share, spare, errors = assess()
        around = coverage_of(problem, rays, share > OUTLIER_SHARE)

    def total(values: np.ndarray) -> np.ndarray:
        return np.bincount(rays.trial, values, len(event))

    readings, weight = problem.readings, misfit.weight[rays.reading] * share
    no_clock = total(weight * rays.gradient[:, TIME]) == 0
    # The residual of the P before a difference is its clock's error, which is all there is to go by.
    clocks = np.flatnonzero(readings.is_difference[rays.reading]) - 1
    late_s = best.at.late_s + no_clock * np.nan_to_num(
        group_medians(rays.trial[clocks], rays.residual_s[clocks], len(event))
    )
    covariance, depth_km = errors.covariance, best.at.depth_km
    major_km, minor_km, azimuth = principal_axes(
        covariance[:, EAST, EAST], covariance[:, EAST, NORTH], covariance[:, NORTH, NORTH]
    )
    rms_s = np.sqrt(total(weight * rays.residual_s**2) / np.maximum(total(weight), 1e-12))
    erh_km, erz_km = np.hypot(major_km, minor_km), np.sqrt(covariance[:, DOWN, DOWN])
    cautions = {
        "two-places": errors.two_places,
        "no-clock": no_clock,
        "depth-unresolved": unresolved,
        "s-before-p": total(readings.is_reversed[rays.reading]) > 0,
        "exact-fit": spare < 0.5,
        "outside": around.gap_deg > 180,
        "two-depths": errors.two_depths,
        "depth-held": ~given & (depth_km < problem.top_km[event] + 0.005),
        "no-s": ~given
        & (total(weight * readings.phase[rays.reading]) == 0)
        & (around.nearest_km > 2 * np.maximum(depth_km, 5)),
    }
    in_reach = coverage_of(problem, rays, misfit.weight[rays.reading] > 0)
    in_line = around.breadth_km < 0.02 * around.length_km
    reasons = {
        "too-far": (in_reach.readings < FEWEST_READINGS) | (in_reach.stations < FEWEST_STATIONS),
        "no-fit": (around.readings < FEWEST_READINGS)
        | (around.stations < FEWEST_STATIONS)
        | ~(rms_s < _WORST_RMS_S),
        "in-line": in_line
        & (errors.two_places | unresolved | (around.breadth_km < 0.003 * around.length_km)),
        "unresolved": ~(major_km * errors.to_ellipse < _WIDEST_KM) | ~(np.abs(best.at.latitude) < 90),
    }
    letters = quality_letters(
        rms_s=rms_s,
        erh_km=erh_km,
        erz_km=np.where(given | held, np.inf, erz_km),
        readings=around.readings,
        gap_deg=around.gap_deg,
        nearest_km=around.nearest_km,
        depth_km=depth_km,
    )
    events = {
        "event": event,
        "reason": np.select(list(reasons.values()), list(reasons), ""),
        **best.at._replace(longitude=wrap_longitude(best.at.longitude), late_s=late_s)._asdict(),
        "horizontal_error_km": erh_km,
        "depth_error_km": np.where(given | unresolved, np.nan, erz_km),
        "rms_s": rms_s,
        "time_error_s": np.where(no_clock, np.nan, np.sqrt(covariance[:, TIME, TIME])),
        "gap_deg": around.gap_deg,
        "nearest_km": around.nearest_km,
        "phase_count": around.readings,
        "station_count": around.stations,
        "quality": np.where(errors.two_places, "D", letters),
        "depth_fixed": given | held,
        "caution": np.select([cautions[code] for code in CAUTIONS], list(CAUTIONS), ""),
        "ellipse_major_km": major_km * errors.to_ellipse,
        "ellipse_minor_km": minor_km * errors.to_ellipse,
        "ellipse_azimuth_deg": np.degrees(azimuth),
        "depth_interval_km": np.where(given | unresolved, np.nan, erz_km * errors.to_interval),
    }
    by_reading = {
        "reading": rays.reading,
        "residual_s": rays.residual_s,
        "distance_km": rays.distance_km,
        "azimuth_deg": np.degrees(np.arctan2(rays.eastward, rays.northward)) % 360,
        "takeoff_deg": np.degrees(np.arctan2(rays.by_distance_s_km, -rays.by_depth_s_km)),
        "used_weight": weight,
        "is_outlier": (share <= OUTLIER_SHARE) & (misfit.weight[rays.reading] > 0),
    }
    return Solved(events, by_reading, usual_s, misfit, best, others, errors)
