"""Residuals of a relocation, summed by ray, by station and into a histogram."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, Integers
from compute.kernels import kernel
from compute.relocation.clusters import Cluster
from compute.relocation.iteration import Outcome
from compute.sequence.tables import DELAY_KINDS

_BINS = 61
_HALF_WIDTH_IN_RMS = 6


class Misfit(NamedTuple):
    """Of the delays that were kept, and by kind.

    `delays` and `squares_s2` are by ray. `totals` are the delays offered and kept, the sum of weights, and
    the weighted squares before and after. `samples` are the residuals before and after.
    """

    station: Integers
    delays: Floats
    squares_s2: Floats
    totals: Floats
    samples: list[Floats]


def measure(cluster: Cluster, outcome: Outcome, before_s: Floats) -> Misfit:
    rays, weights = cluster.rays, outcome.weights
    by_ray, totals, samples = np.zeros((2, len(rays.event), 2)), np.zeros((2, 5)), []
    for kind, rows in weights.of_kind.items():
        ends = rays.first_of_delay[rows], rays.second_of_delay[rows]
        sample, totals[kind] = _sum(
            *ends,
            weights.values[rows],
            before_s[rows],
            outcome.residual_s[rows],
            weights.kept[rows],
            by_ray[kind],
        )
        samples.append(sample)
    return Misfit(rays.station, by_ray[..., 0], by_ray[..., 1], totals, samples)


def histogram(misfits: list[Misfit]) -> pd.DataFrame:
    """Counts before and after in bins of residual. What lies beyond the last bins is not counted."""
    parts = []
    for kind, name in enumerate(DELAY_KINDS):
        before, now = np.concatenate([misfit.samples[kind] for misfit in misfits], axis=1)
        if len(now):
            width = _HALF_WIDTH_IN_RMS * max(float(np.sqrt(np.mean(now**2))), 1e-4) / (_BINS // 2)
            centres = width * (np.arange(_BINS) - _BINS // 2)
            counts = {"before": _count_in_bins(before, width), "after": _count_in_bins(now, width)}
            parts.append(pd.DataFrame({"kind": name, "residual_s": centres, **counts}))
    return pd.concat(parts, ignore_index=True)


def station_table(misfits: list[Misfit], stations: pd.DataFrame) -> pd.DataFrame:
    """The delays kept at each station, and their unweighted RMS."""
    station = np.concatenate([misfit.station for misfit in misfits])
    columns = {"code": stations["code"].to_numpy()}
    for kind, name in enumerate(DELAY_KINDS):
        ends = np.bincount(
            station, np.concatenate([misfit.delays[kind] for misfit in misfits]), len(stations)
        )
        squares = np.bincount(
            station, np.concatenate([misfit.squares_s2[kind] for misfit in misfits]), len(stations)
        )
        with np.errstate(invalid="ignore"):
            columns |= {
                f"{name}_delays": (ends // 2).astype(np.int64),
                f"rms_{name}_s": np.sqrt(squares / ends),
            }
    table = pd.DataFrame(columns)
    return table[table["correlation_delays"] + table["catalogue_delays"] > 0].reset_index(drop=True)


@kernel
def _sum(
    first_ray: Integers,
    second_ray: Integers,
    weight: Floats,
    before_s: Floats,
    after_s: Floats,
    kept: Booleans,
    by_ray: Floats,
) -> tuple[Floats, tuple[float, float, float, float, float]]:
    samples = np.empty((2, len(weight)), np.float32)
    count, weight_sum, squares_before, squares_after = 0, 0.0, 0.0, 0.0
    for delay in range(len(weight)):
        if kept[delay] and weight[delay] > 0:
            for ray in (first_ray[delay], second_ray[delay]):
                by_ray[ray, 0] += 1
                by_ray[ray, 1] += after_s[delay] ** 2
            samples[0, count], samples[1, count] = before_s[delay], after_s[delay]
            count += 1
            weight_sum += weight[delay]
            squares_before += (weight[delay] * before_s[delay]) ** 2
            squares_after += (weight[delay] * after_s[delay]) ** 2
    return samples[:, :count], (float(len(weight)), float(count), weight_sum, squares_before, squares_after)


@kernel
def _count_in_bins(residual_s: Floats, width_s: float) -> Integers:
    counts = np.zeros(_BINS, np.int64)
    for residual in residual_s:
        place = residual / width_s + _BINS / 2
        if 0 <= place < _BINS:
            counts[int(place)] += 1
    return counts
