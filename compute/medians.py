"""Exact medians of long arrays in one pass, after Floyd & Rivest (1975)."""

import numpy as np

from compute.arrays import Booleans, Floats
from compute.kernels import kernel

_SAMPLE = 4096
# Five standard errors of the rank of a sample's median.
_MARGIN = 2.5 / _SAMPLE**0.5


def median_absolute_deviation(values: Floats, kept: Booleans) -> float:
    return _median(values, kept, _median(values, kept, 0.0, absolute=False), absolute=True)


def _median(values: Floats, kept: Booleans, centre: float, *, absolute: bool) -> float:
    """Of the kept values less `centre`. A sample brackets it; if the bracket misses, all are searched."""
    count = int(np.count_nonzero(kept))
    brackets = [(-np.inf, np.inf)]
    if count > 4 * _SAMPLE:
        every = slice(None, None, len(values) // _SAMPLE)
        sample = values[every][kept[every]].astype(float) - centre
        sample = np.sort(np.abs(sample) if absolute else sample)
        if len(sample):
            brackets.insert(
                0, (sample[int((0.5 - _MARGIN) * len(sample))], sample[int((0.5 + _MARGIN) * len(sample))])
            )
    for low, high in brackets:
        below, inside = _between(values, kept, centre, absolute, low, high)
        ranks = [(count - 1) // 2 - below, count // 2 - below]
        if ranks[0] >= 0 and ranks[1] < len(inside):
            inside.partition(ranks[1])
            return float(inside[ranks[1]] + inside[: ranks[0] + 1].max()) / 2
    return np.nan


@kernel
def _between(
    values: Floats, kept: Booleans, centre: float, absolute: bool, low: float, high: float
) -> tuple[int, Floats]:
    """How many lie below `low`, and those from `low` to `high`. It has no branch to mispredict."""
    inside = np.empty(len(values))
    below, count = 0, np.uint64(0)
    for index in range(len(values)):
        value = abs(values[index] - centre) if absolute else values[index] - centre
        inside[count] = value
        count += np.uint64(kept[index] & (value >= low) & (value <= high))
        below += kept[index] & (value < low)
    return below, inside[:count]
