"""One event's centroid moment tensor, with all that says how far to trust it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats
from compute.earth.model import VelocityModel
from compute.mechanism.planes import frame_of_tensor, kagan_deg
from compute.mechanism.solution import gap_deg
from compute.messages import Message
from compute.tensor import inversion
from compute.tensor.fits import Fits, best_lags, by_distance, most_shift
from compute.tensor.observed import COMPONENTS, Observed
from compute.tensor.parameters import TensorParameters
from compute.tensor.parts import BASIS, as_tensor, described

STABLE = "stable"
# Those of Martínez González (2023).
LEAST_VARIANCE_REDUCTION, LARGEST_CONDITION_NUMBER = 0.4, 7.0
_FEWEST_STATIONS, _WIDEST_JACKKNIFE_DEG = 3, 30.0
# Depths that fit within this of the best are not told from it. A station this far below the rest is poor.
_ALIKE, _POOR_BELOW = 0.05, 0.4
# In RMS, times the median residual.
_OUTLYING, _MOST_SET_ASIDE = 2.0, 0.25


@dataclass(frozen=True)
class Centroid:
    """`reduction` is by depth and time; `by_depth` has each depth's best tensor; `jackknife` one for each
    station left out.
    """

    found: dict[str, Any]
    tensor: Floats
    fits: Fits
    depths_km: Floats
    times_s: Floats
    reduction: Floats
    by_depth: Floats
    jackknife: Floats
    warnings: list[Message]

    @property
    def traces(self) -> pd.DataFrame:
        return self.fits.traces(self.found["time_s"])


def trial_depths(parameters: TensorParameters, depth_km: float) -> Floats:
    """From 2 km, 2 km apart; or about a deeper event's own depth."""
    depth_km = float(np.nan_to_num(depth_km))
    step_km = parameters.depth_step_km or max(2, round(depth_km / 10))
    first_km = parameters.first_depth_km or step_km * max(
        round(depth_km / step_km) - int(0.65 * parameters.depth_count), 1
    )
    return max(first_km, 0.5) + step_km * np.arange(parameters.depth_count, dtype=float)


def centroid(
    records: Observed, model: VelocityModel, depths_km: Floats, parameters: TensorParameters
) -> Centroid:
    allowed, lag_s = records.in_use(parameters.leave_out), records.clock.lag_s
    shift = most_shift(records, parameters.max_shift_s)
    reach = round((0.2 / records.band[1] if parameters.max_time_s is None else parameters.max_time_s) / lag_s)
    synthetics = records.synthetics(model, depths_km, BASIS)
    first = last = _solved(records, synthetics, allowed, parameters.kind, reach, shift)
    if parameters.set_aside and (outliers := _outliers(first.fits)).any():
        last = _solved(records, synthetics, allowed & ~outliers, parameters.kind, reach, shift)
    sums, grid, depth, time, fits = last
    times_s, active = lag_s * np.arange(-reach, reach + 1), np.flatnonzero(fits.used.any(axis=1))
    tensor, jackknife = (
        as_tensor(grid.coefficients[depth, time]),
        _jackknife(sums.at(depth), parameters.kind, shift),
    )
    by_depth = as_tensor(grid.coefficients[np.arange(len(depths_km)), grid.variance_reduction.argmax(axis=1)])
    is_alike = grid.variance_reduction.max(axis=1) >= grid.variance_reduction.max() - _ALIKE
    aside = zip(*np.nonzero(allowed & ~fits.used), strict=True)
    found = described(tensor) | {
        "depth_km": float(depths_km[depth]),
        "depth_low_km": float(depths_km[is_alike][0]),
        "depth_high_km": float(depths_km[is_alike][-1]),
        "time_s": float(times_s[time]),
        "variance_reduction": float(grid.variance_reduction[depth, time]),
        "variance_reduction_of_all": float(fits.variance_reduction(allowed * by_distance(records), None)),
        "condition_number": inversion.condition_number(sums.square[depth].sum(axis=0), parameters.kind),
        "stations": len(active),
        "gap_deg": gap_deg(records.stations["azimuth_deg"].to_numpy()[active]),
        "low_hz": records.band[0],
        "high_hz": records.band[1],
        "set_aside": " ".join(
            f"{records.stations['station'][row]}.{COMPONENTS[part]}" for row, part in aside
        ),
        "poor_stations": " ".join(_poor_stations(fits)),
        **_spread(tensor, jackknife, by_depth[is_alike]),
    }
    unshifted, best = inversion.searched(sums.at(depth), parameters.kind, 0)
    found["unshifted_deg"] = float(
        kagan_deg(frame_of_tensor(as_tensor(unshifted.coefficients[best])), frame_of_tensor(tensor))
    )
    found["verdict"] = _verdict(found)
    turned_deg = float(kagan_deg(frame_of_tensor(by_depth[is_alike]), frame_of_tensor(tensor)).max())
    cautions = {
        Message("The best depth is at the end of those tried. Try others."): len(depths_km) > 1
        and (depth == len(depths_km) - 1 or (depth == 0 and depths_km[0] > 2)),
        Message("The best time is at the end of those tried. Check the origin time, or allow more."): reach
        and time in (0, 2 * reach),
        Message(
            "Among the depths that fit alike, the mechanism turns by up to {angle:.0f}°.", angle=turned_deg
        ): turned_deg > _WIDEST_JACKKNIFE_DEG,
    }
    warnings = [message for message, holds in cautions.items() if holds]
    return Centroid(
        found, tensor, fits, depths_km, times_s, grid.variance_reduction, by_depth, jackknife, warnings
    )


class _Solved(NamedTuple):
    sums: inversion.Sums
    grid: inversion.Grid
    depth: int
    time: int
    fits: Fits


def _solved(
    records: Observed, synthetics: Floats, used: Booleans, kind: str, reach: int, shift: int
) -> _Solved:
    """`reach` is the most lags by which the centroid may move, and `shift` a station."""
    active, weight = (
        np.flatnonzero(used.any(axis=1)),
        (used * by_distance(records))[..., None] * records.window,
    )
    sums = inversion.sums_of(synthetics, records.metres, weight, reach + shift).of(active)
    grid, (depth, time) = inversion.searched(sums, kind, shift)
    synthetic = grid.coefficients[depth, time] @ synthetics[depth]
    lags = best_lags(records, synthetic, used, time - reach, shift)
    lags[active] = grid.lags[depth, time] - reach - shift
    return _Solved(sums, grid, depth, time, Fits.of(records, synthetic, used, lags))


def _outliers(fits: Fits) -> Booleans:
    """Traces that fit badly, and whose residuals are far larger than the others': noise, or a wrong gain."""
    if fits.used.any(axis=1).sum() <= _FEWEST_STATIONS:
        return np.zeros_like(fits.used)
    left = ((fits.observed - fits.synthetic) ** 2).sum(axis=-1) * by_distance(fits.records)
    limit = max(_OUTLYING**2 * np.median(left[fits.used]), np.quantile(left[fits.used], 1 - _MOST_SET_ASIDE))
    return (
        fits.used
        & (left > limit)
        & (fits.variance_reduction(np.ones(left.shape), (2,)) < LEAST_VARIANCE_REDUCTION)
    )


def _poor_stations(fits: Fits) -> list[str]:
    by_station = pd.Series(
        fits.variance_reduction(1.0 * fits.used, (1, 2)), fits.records.stations["station"]
    ).dropna()
    is_poor = by_station < min(by_station.median() - _POOR_BELOW, 0.5)
    return by_station.index[is_poor].tolist() * (len(by_station) > _FEWEST_STATIONS)


def _jackknife(sums: inversion.Sums, kind: str, shift: int) -> Floats:
    count, tensors = len(sums.energy), []
    for left_out in range(count * (count > 1)):
        grid, best = inversion.searched(sums.of(np.arange(count) != left_out), kind, shift)
        tensors.append(as_tensor(grid.coefficients[best]))
    return np.reshape(tensors, (-1, 3, 3))


def _spread(tensor: Floats, jackknife: Floats, at_other_depths: Floats) -> dict[str, float | None]:
    """The farthest that one station turns the mechanism; and the error of Mw, from the stations and the
    depth.
    """
    if not len(jackknife):
        return {"jackknife_deg": None, "mw_error": None}
    by_station, by_depth = (
        np.log10(np.linalg.norm(each, axis=(1, 2))).std() / 1.5 for each in (jackknife, at_other_depths)
    )
    turned_deg = kagan_deg(frame_of_tensor(jackknife), frame_of_tensor(tensor))
    return {
        "jackknife_deg": float(turned_deg.max()),
        "mw_error": float(np.hypot(by_station * np.sqrt(len(jackknife) - 1), by_depth)),
    }


def _verdict(found: dict[str, Any]) -> str:
    if found["stations"] < _FEWEST_STATIONS:
        return "few-stations"
    if found["variance_reduction"] < LEAST_VARIANCE_REDUCTION:
        return "poor-fit"
    if found["condition_number"] > LARGEST_CONDITION_NUMBER:
        return "ill-conditioned"
    return "hangs-on-one" if found["jackknife_deg"] > _WIDEST_JACKKNIFE_DEG else STABLE
