"""The frequency of magnitudes: their completeness, and b."""

import math
from typing import NamedTuple

import numpy as np

from compute.arrays import Floats

LN10 = math.log(10)
BIN = 0.1
# Woessner & Wiemer (2005): the mode lies below the true completeness.
ABOVE_MODE = 0.2
_STABLE_OVER, _FEWEST_FOR_STABILITY = 5, 30
FEWEST_FOR_B = 10
_ROUNDING = 1e-6


class BValue(NamedTuple):
    """The error is Shi & Bolt's (1982). Both are NaN if the events are too few."""

    b: float
    error: float
    events: int


def step_of(magnitudes: Floats) -> float:
    """The step to which nine tenths of them are rounded."""
    for step in (0.1, 0.05, 0.01):
        if len(magnitudes) and (np.abs(magnitudes - binned(magnitudes, step)) < _ROUNDING).mean() >= 0.9:
            return step
    return 0.001


def binned(magnitudes: Floats, step: float = BIN) -> Floats:
    """Halves round up."""
    return np.round(np.floor(magnitudes / step + 0.5 + _ROUNDING) * step, 6)


def maximum_curvature(magnitudes: Floats) -> float:
    values, counts = np.unique(binned(magnitudes), return_counts=True)
    return round(float(values[counts.argmax()]) + ABOVE_MODE, 1)


def b_stability(magnitudes: Floats) -> float | None:
    """The least Mc whose b is within its error of the mean b over the next half unit (Cao & Gao 2002)."""
    rounded = binned(magnitudes)
    cuts = np.arange(rounded.min(), rounded.max(), BIN).round(1)
    fits = [classic_b(rounded, cut, BIN) for cut in cuts]
    for at in range(len(cuts) - _STABLE_OVER + 1):
        mean = np.mean([fit.b for fit in fits[at : at + _STABLE_OVER]])
        if fits[at].events >= _FEWEST_FOR_STABILITY and abs(mean - fits[at].b) < fits[at].error:
            return float(cuts[at])
    return None


def classic_b(magnitudes: Floats, mc: float, delta_m: float) -> BValue:
    """By maximum likelihood, for magnitudes rounded to `delta_m` (Tinti & Mulargia 1987)."""
    lowest = math.ceil(mc / delta_m - _ROUNDING) * delta_m
    rounded = binned(magnitudes, delta_m)
    excess = rounded[rounded > lowest - delta_m / 2] - lowest
    if len(excess) < FEWEST_FOR_B or excess.mean() < _ROUNDING:
        return BValue(math.nan, math.nan, len(excess))
    b = math.log10(1 + delta_m / excess.mean()) / delta_m
    return BValue(b, float(LN10 * b**2 * excess.std() / math.sqrt(len(excess) - 1)), len(excess))


def b_positive(in_order: Floats, least_rise: float, delta_m: float) -> BValue:
    """From the rises between one event and the next, which missed events hardly touch (van der Elst 2021)."""
    return classic_b(np.diff(binned(in_order, delta_m)), least_rise, delta_m)


def completeness_through_time(in_order: Floats, size: int, most: int = 200) -> tuple[Floats, Floats]:
    """The middle row of each window of so many events, and its Mc by maximum curvature."""
    size = min(size, len(in_order))
    starts = np.unique(np.linspace(0, len(in_order) - size, min(4 * len(in_order) // size, most)).astype(int))
    return starts + size // 2, np.array(
        [maximum_curvature(in_order[start : start + size]) for start in starts]
    )
