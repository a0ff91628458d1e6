"""Cross-correlation of many pairs of windows at once, to a fraction of a sample."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from compute.arrays import Floats, Integers

_PAIRS_AT_ONCE = 512


class Shifts(NamedTuple):
    """How many samples later the second window has the first's wave. A peak at the limit has coefficient
    0.
    """

    samples: Floats
    coefficient: Floats


def best_shifts(windows: Floats, first: Integers, second: Integers, most_samples: int) -> Shifts:
    """`windows` has one in each row; `first` and `second` are the rows of each pair."""
    windows = (windows - windows.mean(axis=1, keepdims=True)).astype(np.float32)
    windows /= np.maximum(np.linalg.norm(windows, axis=1, keepdims=True), 1e-30)
    size = fft.next_fast_len(windows.shape[1] + most_samples, real=True)
    spectra = fft.rfft(windows, size)
    # Delayed, so that the lags from −most to +most come first, in order.
    delayed = np.conj(spectra) * np.exp(-2j * np.pi * most_samples * fft.rfftfreq(size)).astype(np.complex64)
    peak, around = np.empty(len(first), int), np.empty((3, len(first)))
    for start in range(0, len(first), _PAIRS_AT_ONCE):
        part = slice(start, start + _PAIRS_AT_ONCE)
        curves = fft.irfft(delayed[first[part]] * spectra[second[part]], size, overwrite_x=True)[
            :, : 2 * most_samples + 1
        ]
        peak[part] = curves.argmax(axis=1)
        around[:, part] = np.take_along_axis(
            curves, np.clip(peak[part, None] + [-1, 0, 1], 0, 2 * most_samples), axis=1
        ).T
    before, top, after = around
    is_inside = (peak > 0) & (peak < 2 * most_samples) & (top > 0)
    # A cosine through the three points, which is exact for a narrow band (de Jong et al. 1990).
    turn = np.arccos(np.clip((before + after) / np.maximum(2 * top, 1e-30), -0.999, 0.999999))
    phase = np.arctan2(after - before, 2 * top * np.sin(turn))
    coefficient = np.minimum(top / np.maximum(np.cos(phase), 0.1), 1)
    return Shifts(peak - most_samples + phase / turn, np.where(is_inside, coefficient, 0))
