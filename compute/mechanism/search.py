"""The grid search for the double couples that first motions allow, after Hardebeck & Shearer (2002, 2003).

The grid is of B axes over a hemisphere, and of turns ψ of the T axis about each, so every mechanism is in it
once. With u and v a ray's parts across B, P radiates (u² − v²) cos 2ψ + 2uv sin 2ψ. A quarter turn only
changes the sign, so half of the grid's misfits come free.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from compute.arrays import Floats, Integers
from compute.kernels import kernel

# (Vp/Vs)³: how much larger S is than P for equal radiation.
_S_OVER_P = 4.9
# In log S/P. Noise fills the nodes.
_LEAST_RATIO, _GREATEST_RATIO = -2.0, 4.0


class Grid(NamedTuple):
    """`across` has two unit vectors across each B axis, by component; `turns` has cos 2ψ and sin 2ψ.

    `frames` are in the order of the kernels' results: by turn, then by B axis.
    """

    across: Floats
    turns: Floats
    frames: Floats


@lru_cache(maxsize=4)
def grid_of(step_deg: float) -> Grid:
    """The B axes lie on a Fibonacci spiral, which spreads them evenly."""
    count = round(2 * np.pi / np.radians(step_deg) ** 2)
    down, azimuth = (np.arange(count) + 0.5) / count, np.arange(count) * np.pi * (3 - np.sqrt(5))
    level = np.sqrt(1 - down**2)
    null = np.column_stack([level * np.cos(azimuth), level * np.sin(azimuth), down])
    first = np.column_stack([-np.sin(azimuth), np.cos(azimuth), 0 * azimuth])
    second = np.cross(null, first)
    quarter = round(90 / step_deg)
    turn = (np.arange(2 * quarter) * np.pi / (2 * quarter))[:, None, None]
    tension = np.cos(turn) * first + np.sin(turn) * second
    frames = np.stack([tension, np.broadcast_to(null, tension.shape), np.cross(tension, null)], axis=-2)
    turns = np.array([np.cos(2 * turn.ravel()), np.sin(2 * turn.ravel())], np.float32)
    return Grid(np.array([first.T, second.T], np.float32, order="C"), turns, frames.reshape(-1, 3, 3))


def misfits(grid: Grid, rays: Floats, signed_weight: Floats) -> Floats:
    """The weight of the polarities that each mechanism gets wrong. `rays` are unit vectors."""
    return _misfits(grid.across, grid.turns, rays.astype(np.float32), signed_weight.astype(np.float32))


def acceptable(
    grid: Grid,
    rays: Floats,
    signed_weight: Floats,
    log_ratios: Floats,
    *,
    bad_share: float,
    ratio_scatter: float,
) -> Integers:
    """In how many trials each mechanism fits about as well as the best. `rays` are by trial and reading.

    The polarities come first among the readings, and the ratios after them.
    """
    count, votes = len(signed_weight), np.zeros(len(grid.frames), np.int32)
    expected, beyond_best = tolerances(count, bad_share)
    for own in rays:
        wrong = misfits(grid, own[:count], signed_weight)
        fitting = np.flatnonzero(wrong <= max(expected, wrong.min() + beyond_best))
        if len(log_ratios):
            off, usual = (
                _ratio_misfits(grid.across, grid.turns, fitting, own[count:], log_ratios),
                ratio_scatter * len(log_ratios),
            )
            fitting = fitting[off <= max(usual, off.min() + max(usual / 2, 2))]
        votes[fitting] += 1
    return votes


def tolerances(count: int, bad_share: float) -> tuple[float, float]:
    """HASH's: the misfit that is always accepted, and that accepted beyond the best."""
    least = 2 if bad_share else 0
    return max(round(count * bad_share), least) + 0.3, max(round(count * bad_share / 2), least) + 0.3


@kernel
def _misfits(across: Floats, turns: Floats, rays: Floats, signed_weight: Floats) -> Floats:
    axes, quarter = across.shape[2], turns.shape[1] // 2
    wrong = np.zeros((2 * quarter, axes), np.float32)
    along_cosine, along_sine = np.empty(axes, np.float32), np.empty(axes, np.float32)
    total, nothing = np.float32(0), np.float32(0)
    for reading in range(len(rays)):
        north, east, down = rays[reading]
        sign, weight = np.sign(signed_weight[reading]), abs(signed_weight[reading])
        total += weight
        for axis in range(axes):
            u = across[0, 0, axis] * north + across[0, 1, axis] * east + across[0, 2, axis] * down
            v = across[1, 0, axis] * north + across[1, 1, axis] * east + across[1, 2, axis] * down
            along_cosine[axis], along_sine[axis] = sign * (u * u - v * v), sign * (u + u) * v
        for turn in range(quarter):
            cosine, sine, row = turns[0, turn], turns[1, turn], wrong[turn]
            for axis in range(axes):
                row[axis] += (
                    weight if along_cosine[axis] * cosine + along_sine[axis] * sine < nothing else nothing
                )
    for turn in range(quarter):
        for axis in range(axes):
            wrong[quarter + turn, axis] = total - wrong[turn, axis]
    return wrong.ravel()


@kernel
def _ratio_misfits(
    across: Floats, turns: Floats, mechanisms: Integers, rays: Floats, log_ratios: Floats
) -> Floats:
    """The sum of |observed − computed log S/P|. Together P and S radiate u² + v² of power."""
    least, greatest = 10 ** (2 * _LEAST_RATIO), 10 ** (2 * _GREATEST_RATIO)
    observed, off = 10 ** (2 * log_ratios), np.zeros(len(mechanisms))
    for at, mechanism in enumerate(mechanisms):
        turn, axis = divmod(mechanism, across.shape[2])
        # A product of squares, so that one logarithm serves many readings.
        factor = 1.0
        for reading in range(len(rays)):
            u = (
                across[0, 0, axis] * rays[reading, 0]
                + across[0, 1, axis] * rays[reading, 1]
                + across[0, 2, axis] * rays[reading, 2]
            )
            v = (
                across[1, 0, axis] * rays[reading, 0]
                + across[1, 1, axis] * rays[reading, 1]
                + across[1, 2, axis] * rays[reading, 2]
            )
            p_power = ((u * u - v * v) * turns[0, turn] + 2 * u * v * turns[1, turn]) ** 2
            computed = min(max(_S_OVER_P**2 * (u * u + v * v - p_power) / (p_power + 1e-30), least), greatest)
            factor *= max(computed, observed[reading]) / min(computed, observed[reading])
            if factor > 1e200:
                off[at], factor = off[at] + np.log10(factor) / 2, 1.0
        off[at] += np.log10(factor) / 2
    return off
