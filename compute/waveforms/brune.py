"""Brune's (1970) spectrum, Ω0 exp(−π f t*) / (1 + (f/f0)²), fitted to a station's."""

import math
from typing import Any, NamedTuple

import numpy as np

from compute.arrays import Booleans, Floats
from compute.waveforms.fourier import PER_DECADE, SMOOTHING

_LOG_E = math.log10(math.e)
# A factor of five, in points.
_FEWEST_POINTS = 14
# Neighbouring points share their smoothing, and their errors.
_POINTS_TO_ONE = 2 * SMOOTHING * PER_DECADE


class Fit(NamedTuple):
    """The errors are of the base-10 logarithms. A corner is resolved if it lies well inside the band."""

    level_m_s: float
    corner_hz: float
    t_star_s: float
    level_error: float
    corner_error: float
    is_resolved: bool


def model(frequency_hz: Floats, level_m_s: float, corner_hz: float, t_star_s: Any) -> Floats:
    return level_m_s * np.exp(-np.pi * frequency_hz * t_star_s) / (1 + (frequency_hz / corner_hz) ** 2)


def longest_band(is_clear: Booleans) -> slice | None:
    """A dip of two points does not break it."""
    rows = np.flatnonzero(is_clear)
    runs = np.split(rows, np.flatnonzero(np.diff(rows) > 3) + 1)
    best = max(runs, key=len)
    return slice(best[0], best[-1] + 1) if len(best) >= _FEWEST_POINTS else None


def fit(
    frequency_hz: Floats,
    spectrum: Floats,
    weight: Floats,
    most_t_star_s: float,
    *,
    level_m_s: float | None = None,
    corner_hz: float | None = None,
) -> Fit:
    """For each corner on a grid, the level and t* are linear in the logarithm. What is given is held."""
    corners_hz = (
        np.array([corner_hz]) if corner_hz else np.geomspace(frequency_hz[0] / 3, 3 * frequency_hz[-1], 300)
    )
    flattened = np.log10(spectrum) + np.log10(1 + (frequency_hz / corners_hz[:, None]) ** 2)
    loss, weight = -np.pi * _LOG_E * frequency_hz, weight / weight.sum()
    if level_m_s:
        levels, pivot = np.full(len(corners_hz), math.log10(level_m_s)), 0.0
    else:
        levels, pivot = flattened @ weight, loss @ weight
    t_stars = np.clip(
        (flattened - levels[:, None]) @ (weight * (loss - pivot)) / (weight @ (loss - pivot) ** 2),
        0,
        most_t_star_s,
    )
    levels -= t_stars * pivot
    misfit = (flattened - levels[:, None] - t_stars[:, None] * loss) ** 2 @ weight
    best, independent = int(misfit.argmin()), max(1 / (weight @ weight) / _POINTS_TO_ONE - 3, 2)
    likelihood = np.exp(-0.5 * independent * (misfit - misfit[best]) / max(misfit[best], 1e-5))

    def spread(values: Floats) -> float:
        return math.sqrt(np.average((values - values[best]) ** 2, weights=likelihood))

    corner_error = spread(np.log10(corners_hz))
    is_inside = 1.5 * frequency_hz[0] < corners_hz[best] < frequency_hz[-1] / 1.5
    return Fit(
        10 ** float(levels[best]),
        float(corners_hz[best]),
        float(t_stars[best]),
        math.hypot(spread(levels), math.sqrt(misfit[best] / independent)),
        corner_error,
        bool(corner_hz) or bool(is_inside and corner_error < 0.25),
    )


def kappa_s(frequency_hz: Floats, spectrum: Floats, corner_hz: float) -> float:
    """From the slope of ln acceleration above the corner (Anderson & Hough 1984); NaN without 8 Hz of
    that.
    """
    high = frequency_hz >= max(2.5 * corner_hz, 5)
    if high.sum() < 4 or np.ptp(frequency_hz[high]) < 8:
        return math.nan
    # What is left of the corner is taken out too.
    flat = spectrum[high] * (1 + (frequency_hz[high] / corner_hz) ** 2)
    return float(-np.polyfit(frequency_hz[high], np.log(flat), 1)[0] / np.pi)
