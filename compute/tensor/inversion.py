"""The least-squares tensor at each depth and time of a grid, with a bounded shift for each station."""

from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from compute.arrays import Floats, Integers
from compute.mechanism.planes import frame_of_tensor, tensors_of
from compute.tensor.greens import LAGS_A_SAMPLE
from compute.tensor.parts import as_coefficients, as_tensor

# The share of a station's fit that the largest shift costs, so that a shift must earn its keep. It is
# that of a normal prior with half the bound as its deviation, if a fifth is left unfitted in a dozen samples.
_SHIFT_COST = 0.06


class Sums(NamedTuple):
    """The normal equations, station by station. A lag is how many of the clock's lags later than
    predicted the data are.

    `square` is by depth and station; `product` by depth, station and lag; `energy` by station and lag.
    """

    square: Floats
    product: Floats
    energy: Floats

    def of(self, stations: Any) -> "Sums":
        return Sums(self.square[:, stations], self.product[:, stations], self.energy[stations])

    def at(self, depth: int) -> "Sums":
        return Sums(self.square[depth, None], self.product[depth, None], self.energy)


class Grid(NamedTuple):
    """By depth and centroid time. `lags` index the sums' lags, and are also by station."""

    coefficients: Floats
    variance_reduction: Floats
    lags: Integers


def shifted(metres: Floats, most_lag: int) -> Floats:
    """From records at every lag, those at the clock's times: by station, component, lag and time."""
    return sliding_window_view(
        np.pad(metres, ((0, 0), (0, 0), (most_lag, most_lag))), metres.shape[-1], axis=-1
    )[..., ::LAGS_A_SAMPLE]


def sums_of(synthetics: Floats, metres: Floats, weight: Floats, most_lag: int) -> Sums:
    """`synthetics` are by depth, station, component, tensor and time; `weight` is of each squared
    residual.
    """
    weighted, data = synthetics * weight[:, :, None], np.ascontiguousarray(shifted(metres, most_lag))
    return Sums(
        (weighted @ synthetics.mT).sum(axis=2),
        (data @ weighted.mT).sum(axis=2),
        (data**2 * weight[:, :, None]).sum(axis=(1, 3)),
    )


def searched(sums: Sums, kind: str, most_shift: int) -> tuple[Grid, tuple[int, int]]:
    """The grid, and its best depth and time. The tensors and the shifts are found in turn."""
    depths, stations, lags = sums.product.shape[:3]
    centres, offsets = np.arange(most_shift, lags - most_shift), np.arange(-most_shift, most_shift + 1)
    depth, station, square = (
        np.arange(depths)[:, None, None],
        np.arange(stations),
        sums.square.sum(axis=1)[:, None],
    )
    chosen = np.tile(centres[:, None], (depths, 1, stations))
    cost = _SHIFT_COST * sums.energy.mean(axis=1)[:, None] * (offsets / max(most_shift, 1)) ** 2
    tried = centres[:, None, None] + offsets
    for _turn in range(5 * bool(most_shift)):
        coefficients = _solved(
            square,
            sums.product[depth, station, chosen].sum(axis=2),
            "full" if kind == "full" else "deviatoric",
        )
        agreement = np.einsum(
            "dtslk,dtk->dtsl", sums.product[depth[..., None], station[:, None], tried], coefficients
        )
        chosen = (
            centres[:, None]
            + offsets[(2 * agreement - sums.energy[station[:, None], tried] - cost).argmax(axis=-1)]
        )
    product, energy = (
        sums.product[depth, station, chosen].sum(axis=2),
        sums.energy[station, chosen].sum(axis=2),
    )
    coefficients = _solved(square, product, kind)
    reduction = (coefficients * product).sum(axis=-1) / energy
    paid = cost[station, chosen - centres[:, None] + most_shift].sum(axis=2) / energy
    best_depth, best_time = np.unravel_index(np.argmax(reduction - paid), reduction.shape)
    return Grid(coefficients, reduction, chosen), (int(best_depth), int(best_time))


def condition_number(square: Floats, kind: str) -> float:
    """The ratio of the largest singular value to the least, as in ISOLA."""
    count = 6 if kind == "full" else 5
    values = np.linalg.eigvalsh(square[:count, :count])
    return float(np.sqrt(values[-1] / max(values[0], 1e-8 * values[-1])))


def _solved(square: Floats, product: Floats, kind: str) -> Floats:
    if kind != "double-couple":
        return _within(np.eye(6)[: 6 if kind == "full" else 5], square, product)
    frame = frame_of_tensor(as_tensor(_solved(square, product, "deviatoric")))
    # Gauss–Newton: near a double couple, the others are its multiples and its three small turns.
    for _step in range(8):
        turns = [
            frame[..., one, :, None] * frame[..., other, None, :] for one, other in ((0, 1), (0, 2), (1, 2))
        ]
        nearby = as_coefficients(np.stack([tensors_of(frame), *turns], axis=-3))
        frame = frame_of_tensor(as_tensor(_within(nearby, square, product)))
    return _within(as_coefficients(tensors_of(frame))[..., None, :], square, product)


def _within(rows: Floats, square: Floats, product: Floats) -> Floats:
    """The best sum of these rows of coefficients. What the data cannot see at all is left at zero."""
    reduced = rows @ square @ rows.mT
    floor = 1e-9 * np.trace(reduced, axis1=-2, axis2=-1)[..., None, None] * np.eye(reduced.shape[-1])
    return (rows.mT @ np.linalg.solve(reduced + floor, rows @ product[..., None]))[..., 0]
