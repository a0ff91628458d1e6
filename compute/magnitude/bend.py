"""Where a line's residuals bend, and whether chance would bend them as much."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from compute.arrays import Floats, Integers

FEWEST_ON_A_SIDE = 4
_CANDIDATES, _REPLICAS, _MOST_IN_BIN, _NEIGHBOURS = 60, 400, 40, 50


class Bends(NamedTuple):
    """The share of the residuals' squares that a second line takes away, for each of the `breaks`."""

    breaks: Floats
    joined: Floats
    free: Floats


def room_for_break(x: Floats) -> tuple[float, float] | None:
    """`x` is in order. Each side needs some points, at two values of x or more."""
    distinct = np.unique(x)
    if len(x) < 2 * FEWEST_ON_A_SIDE or len(distinct) < 4:
        return None
    low = max(
        distinct[2], distinct[min(np.searchsorted(distinct, x[FEWEST_ON_A_SIDE - 1]) + 1, len(distinct) - 1)]
    )
    high = min(distinct[-2], x[-FEWEST_ON_A_SIDE])
    return (float(low), float(high)) if low <= high else None


def candidates(room: tuple[float, float]) -> Floats:
    return np.linspace(*room, _CANDIDATES)


def scan(x: Floats, residual: Floats, breaks: Floats) -> Bends:
    joined, free = _shares(x, breaks, np.searchsorted(breaks, x, "right"), x, residual[None])
    return Bends(breaks, joined[0], free[0])


def best_break(
    x: Floats, residual: Floats, room: tuple[float, float], *, joined: bool
) -> tuple[float, float]:
    """And its share. The search closes in on the best of each scan."""
    for _turn in range(3):
        bends = scan(x, residual, candidates(room))
        shares = bends.joined if joined else bends.free
        best = int(shares.argmax())
        room = bends.breaks[max(best - 1, 0)], bends.breaks[min(best + 1, _CANDIDATES - 1)]
    # Free lines are the same for any break between two points.
    return float(bends.breaks[best] if joined else x[np.searchsorted(x, bends.breaks[best])]), float(
        shares[best]
    )


@lru_cache(maxsize=16)
def _by_chance_once(points: bytes, room: tuple[float, float], seed: int) -> tuple[Floats, Floats]:
    x, residual = np.frombuffer(points).reshape(2, -1)
    return _by_chance(x, residual, room, np.random.default_rng(seed))


def by_chance(x: Floats, residual: Floats, room: tuple[float, float], seed: int) -> tuple[Floats, Floats]:
    """It does not depend on the break, so it is kept while that is moved."""
    return _by_chance_once(np.stack([x, residual]).tobytes(), room, seed)


def _by_chance(
    x: Floats, residual: Floats, room: tuple[float, float], random: np.random.Generator
) -> tuple[Floats, Floats]:
    """The best share, joined and free, in replicas of one line.

    Each point draws a residual from among its neighbours', on a trend of their sizes, so the scatter may
    change along the line.
    """
    breaks = candidates(room)
    bins = np.searchsorted(breaks, x, "right")
    # A few points of a crowded bin stand for all of it.
    sizes = np.bincount(bins)
    place = np.arange(len(x)) - (np.cumsum(sizes) - sizes)[bins]
    step = np.ceil(sizes / _MOST_IN_BIN).astype(int)[bins]
    rows = np.flatnonzero(place % step == step // 2 * (sizes[bins] >= step))
    stands_for = (sizes / np.maximum(np.bincount(bins[rows], minlength=len(sizes)), 1))[bins[rows]]
    width = min(max(_NEIGHBOURS, len(x) // 20), len(x))
    first = np.clip(rows - width // 2, 0, len(x) - width)
    size, offset = np.abs(residual), x - x.mean()
    trend = np.maximum(size.mean() + offset * (offset @ size) / (offset @ offset), 0.3 * size.mean() + 1e-300)
    drawn = (residual / trend)[first + random.integers(width, size=(_REPLICAS, len(rows)))] * trend[rows]
    # Random signs take out any bend that the neighbours share.
    drawn *= random.choice([-1.0, 1.0], drawn.shape) * np.sqrt(stands_for)
    joined, free = _shares(x, breaks, bins[rows], x[rows], drawn)
    return joined.max(axis=1), free.max(axis=1)


def _shares(
    x: Floats, breaks: Floats, bins: Integers, at: Floats, residuals: Floats
) -> tuple[Floats, Floats]:
    """By replica and break. The `residuals` are of the points `at`, which lie in `bins` between the breaks.

    With Z the columns 1, x, (x − break)₊ and a step, a fit takes (Zᵀr)ᵀ(ZᵀZ)⁻¹(Zᵀr) from the squares.
    """
    centre, spread = x.mean(), x.std()
    own_bins = np.searchsorted(breaks, x, "right")
    x, at, breaks = ((values - centre) / spread for values in (x, at, breaks))

    def from_each_bin_on(bins: Integers, values: Floats) -> Floats:
        sums = np.pad(np.cumsum(values[..., ::-1], axis=-1)[..., ::-1], [(0, 0), (0, 1)])
        return sums[:, np.searchsorted(bins, np.arange(len(breaks) + 1))]

    count, of_x, of_xx = from_each_bin_on(own_bins, np.stack([x**0, x, x**2]))
    above = count[1:]
    hinge, hinge_x = of_x[1:] - breaks * above, of_xx[1:] - breaks * of_x[1:]
    total, zeros = np.full(len(breaks), float(len(x))), np.zeros(len(breaks))
    gram = np.array(
        [
            [total, zeros, hinge, above],
            [zeros, total, hinge_x, of_x[1:]],
            [hinge, hinge_x, hinge_x - breaks * hinge, hinge],
            [above, of_x[1:], hinge, above],
        ]
    ).transpose(2, 0, 1)
    plain, by_x = from_each_bin_on(bins, residuals), from_each_bin_on(bins, residuals * at)
    scores = np.stack(
        np.broadcast_arrays(plain[:, :1], by_x[:, :1], by_x[:, 1:] - breaks * plain[:, 1:], plain[:, 1:]),
        axis=-1,
    )
    whiten = np.linalg.inv(np.linalg.cholesky(gram + 1e-10 * len(x) ** 0.5 * np.eye(4)))
    taken = (scores.transpose(1, 0, 2) @ whiten.mT).transpose(2, 1, 0) ** 2
    left = np.maximum((residuals**2).sum(axis=1, keepdims=True) - taken[0] - taken[1], 1e-300)
    return taken[2] / left, (taken[2] + taken[3]) / left
