"""The slope of S against P, with a line of its own through each event's points."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from compute.arrays import Booleans, Floats, Integers, group_medians

# Tukey's biweight gives nothing to a residual of this many spreads.
_CUT_OFF = 4.685
_LEAST_SPREAD_S = 0.01
_RESAMPLES, _MOST_BLOCKS = 500, 300


class Estimate(NamedTuple):
    """With its 95% interval."""

    value: float
    low: float
    high: float


class Fit(NamedTuple):
    """By point, `weight` and `residual_s` in S. By event, the weighted `means` of P and S, and the
    `sums` of the weights and of the products PP, PS and SS about those means.
    """

    slope: float
    spread_s: float
    weight: Floats
    residual_s: Floats
    means: Floats
    sums: Floats
    # How much more the slope moves under resampling than it would if the weights stayed as they are.
    looseness: float


def robust_fit(event: Integers, p_s: Floats, s_s: Floats, error_ratio: float) -> Fit:
    """`event` counts from 0, in order, and each event's points are in order of P."""
    count, possible = event[-1] + 1, s_s > p_s
    sizes = np.bincount(event)
    # An event's own line takes up part of each residual.
    enlarged = np.sqrt(sizes / np.maximum(sizes - 1, 1))[event]
    slope, spread_s = _first_slope(event, p_s, s_s), _LEAST_SPREAD_S
    middle_s = group_medians(event, s_s - slope * p_s, count)
    for turn in range(12):
        residual_s = s_s - slope * p_s - middle_s[event]
        if turn < 6:
            spread_s = max(float(np.median(np.abs(residual_s * enlarged))) / 0.67449, _LEAST_SPREAD_S)
        nearness = np.maximum(1 - (residual_s * enlarged / (_CUT_OFF * spread_s)) ** 2, 0) * possible
        weight = nearness**2
        means, sums = _moments(event, p_s, s_s, weight)
        earlier, slope = slope, float(deming_slope(sums.sum(axis=0), error_ratio))
        if not np.isfinite(slope):
            break
        kept_s = middle_s + (earlier - slope) * np.bincount(event, p_s) / sizes
        middle_s = np.where(sums[:, 0] > 0, means[:, 1] - slope * means[:, 0], kept_s)
    looseness = weight.sum() / max(np.sum(nearness * (5 * nearness - 4)), 0.5 * weight.sum(), 1e-9)
    return Fit(slope, spread_s, weight, residual_s, means, sums, looseness)


def deming_slope(sums: Floats, error_ratio: float) -> Floats:
    """b = (Syy − λ Sxx + √((Syy − λ Sxx)² + 4 λ Sxy²)) / (2 Sxy), with λ the errors' ratio squared."""
    _weight, pp, ps, ss = np.moveaxis(sums, -1, 0)
    excess = ss - error_ratio**2 * pp
    with np.errstate(invalid="ignore", divide="ignore"):
        return (excess + np.hypot(excess, 2 * error_ratio * ps)) / (2 * ps)


def interval_of(
    fit: Fit, events: Booleans | slice, error_ratio: float, random: np.random.Generator
) -> Estimate:
    """From resampling these events, but no narrower than their points' scatter, which is all a few have."""
    sums = fit.sums[events]
    sums = sums[sums[:, 1] > 0]
    total = sums.sum(axis=0)
    value, spare = float(deming_slope(total, error_ratio)), total[0] - len(sums) - 1
    if not (np.isfinite(value) and spare >= 0.5):
        return Estimate(np.nan, np.nan, np.nan)
    # A median's spread is as sure as a mean's from 0.37 times the points.
    freedom = max(0.37 * (fit.sums[:, 0].sum() - len(fit.sums) - 1), 1)
    from_scatter = fit.looseness * special.stdtrit(freedom, 0.975) * fit.spread_s / np.sqrt(total[1])
    resampled = fit.looseness * resampled_half_width(
        sums, lambda totals: deming_slope(totals, error_ratio), random
    )
    half = float(max(from_scatter, resampled))
    return Estimate(value, value - half, value + half)


def without_each(fit: Fit, group: Integers, event: Integers, times_s: Floats, error_ratio: float) -> Floats:
    """The slope with each group of points left out, such as a station's. An event has one of each at most."""
    total, (p_s, s_s) = fit.sums[event, 0], (times_s - fit.means[event]).T
    share = fit.weight * total / np.maximum(total - fit.weight, 1e-9)
    lost = [np.bincount(group, share * product) for product in (0 * p_s, p_s * p_s, p_s * s_s, s_s * s_s)]
    left = fit.sums.sum(axis=0) - np.column_stack(lost)
    return deming_slope(left[left[:, 1] > 1e-6], error_ratio)


def resampled_half_width(
    sums: Floats, estimate: Callable[[Floats], Floats], random: np.random.Generator
) -> float:
    """`sums` has a row for each event. Very many are drawn in random blocks, which comes to the same."""
    count = min(len(sums), _MOST_BLOCKS)
    if count < 3:
        return 0.0
    block = random.permutation(len(sums)) % count
    blocks = np.column_stack([np.bincount(block, column) for column in sums.T])
    drawn = random.integers(count, size=(_RESAMPLES, count)) + count * np.arange(_RESAMPLES)[:, None]
    times_drawn = np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape)
    deviation = np.nanstd(estimate(times_drawn.astype(float) @ blocks)) * np.sqrt(count / (count - 1))
    return float(special.stdtrit(count - 1, 0.975) * deviation)


def least_squares(
    event: Integers, x: Floats, y: Floats, random: np.random.Generator
) -> tuple[Estimate, float]:
    """The slope and the intercept of one line through all the points."""

    def slope(totals: Floats) -> Floats:
        count, of_x, of_y, of_xx, of_xy = np.moveaxis(totals, -1, 0)
        with np.errstate(invalid="ignore", divide="ignore"):
            return (count * of_xy - of_x * of_y) / (count * of_xx - of_x**2)

    sums: np.ndarray = np.column_stack(
        [np.bincount(event, values) for values in (np.ones(len(x)), x, y, x * x, x * y)]
    )
    value = float(slope(sums.sum(axis=0)))
    if len(x) < 3 or not np.isfinite(value):
        return Estimate(np.nan, np.nan, np.nan), np.nan
    intercept = float(y.mean() - value * x.mean())
    error = np.std(y - value * x - intercept, ddof=2) / (np.std(x) * np.sqrt(len(x)))
    half = float(max(special.stdtrit(len(x) - 2, 0.975) * error, resampled_half_width(sums, slope, random)))
    return Estimate(value, value - half, value + half), intercept


def _first_slope(event: Integers, p_s: Floats, s_s: Floats) -> float:
    """The median slope from each point to the one half an event further on, with the longer counting more."""
    sizes = np.bincount(event)
    place = np.arange(len(event)) - (np.cumsum(sizes) - sizes)[event]
    earlier = np.flatnonzero(place < sizes[event] // 2)
    later = earlier + (sizes[event[earlier]] + 1) // 2
    run_s = p_s[later] - p_s[earlier]
    slopes = (s_s[later] - s_s[earlier]) / np.maximum(run_s, 1e-6)
    # Or one pick a minute late would outweigh the rest.
    order, lengths = np.argsort(slopes), np.minimum(run_s, 2 * np.median(run_s))
    return float(slopes[order[np.searchsorted(np.cumsum(lengths[order]), lengths.sum() / 2)]])


def _moments(event: Integers, p_s: Floats, s_s: Floats, weight: Floats) -> tuple[Floats, Floats]:
    total = np.bincount(event, weight)
    means = np.column_stack(
        [np.bincount(event, weight * times) / np.maximum(total, 1e-12) for times in (p_s, s_s)]
    )
    p_s, s_s = p_s - means[:, 0][event], s_s - means[:, 1][event]
    products = (np.bincount(event, weight * product) for product in (p_s * p_s, p_s * s_s, s_s * s_s))
    return means, np.column_stack([total, *products])
