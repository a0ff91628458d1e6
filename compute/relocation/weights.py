"""The weight of each delay: its own, its kind's and phase's, and tapers on separation and residual."""

import numpy as np

from compute.arrays import Booleans, Floats
from compute.kernels import in_parallel, kernel, slices
from compute.medians import median_absolute_deviation
from compute.relocation.forward import Prediction
from compute.relocation.links import CATALOGUE, CORRELATION, Links
from compute.relocation.schedule import IterationSet

LEAST_WEIGHT = 1e-5
MAD_PER_SIGMA = 0.67449
# Data without noise would otherwise have a spread of nothing, and all be cut.
LEAST_SPREAD_S = 1e-4


class Weights:
    """The weights of a cluster's delays. A delay that is dropped stays dropped."""

    def __init__(self, links: Links) -> None:
        self.links = links
        self.values = links.weight.copy()
        self.kept = np.ones(len(links.weight), bool)
        # Correlation links come first, so the delays of one kind are a slice.
        boundary = int(links.start[np.searchsorted(links.kind, CATALOGUE)])
        self.of_kind = {CORRELATION: slice(0, boundary), CATALOGUE: slice(boundary, len(links.weight))}

    def update(
        self, step: IterationSet, prediction: Prediction, present: Booleans, *, taper_separation: bool
    ) -> None:
        """Reweigh, and drop the delays that weigh nothing or belong to an event that is not `present`."""
        links = self.links
        by_phase = np.array([[step.correlation_p, step.correlation_s], [step.catalogue_p, step.catalogue_s]])
        reach_km = np.array([step.correlation_km or np.inf, step.catalogue_km or np.inf])
        cutoff_s = np.array(
            [
                self._cutoff_s(CORRELATION, step.correlation_cutoff, prediction.residual_s),
                self._cutoff_s(CATALOGUE, step.catalogue_cutoff, prediction.residual_s),
            ]
        )
        # As in hypoDD, a row with no cut-off drops nothing, so a weight of 0 in it only rests the data.
        least = LEAST_WEIGHT if np.isfinite([*reach_km, *cutoff_s]).any() else 0.0
        separation_km = prediction.separation_km * taper_separation

        def reweigh(part: slice) -> None:
            limits = by_phase, reach_km, cutoff_s, least
            _reweigh(
                links,
                part.start,
                part.stop,
                prediction.residual_s,
                separation_km,
                present,
                *limits,
                self.values,
                self.kept,
            )

        in_parallel(reweigh, slices(len(links.first), 4000))

    def rms_s(self, kind: int, residual_s: Floats) -> float:
        """With the weights scaled to a mean of 1, as hypoDD reports it; NaN if there are no such delays."""
        rows = self.of_kind[kind]
        weight_sum, square_sum = _weighted_sums(self.values[rows], residual_s[rows])
        return float(np.sqrt(square_sum * self.count(kind)) / weight_sum) if weight_sum > 0 else np.nan

    def count(self, kind: int) -> int:
        return int(np.count_nonzero(self.kept[self.of_kind[kind]]))

    def _cutoff_s(self, kind: int, cutoff: float | None, residual_s: Floats) -> float:
        """Below 1 a cut-off is in seconds; from 1 up it is in spreads of the residuals."""
        if cutoff is None or cutoff < 1:
            return cutoff or np.inf
        if not self.count(kind):
            return np.inf
        spread_s = (
            median_absolute_deviation(residual_s[self.of_kind[kind]], self.kept[self.of_kind[kind]])
            / MAD_PER_SIGMA
        )
        return cutoff * max(spread_s, LEAST_SPREAD_S)


@kernel
def _weighted_sums(weight: Floats, residual_s: Floats) -> tuple[float, float]:
    weight_sum, square_sum = 0.0, 0.0
    for index in range(len(weight)):
        weight_sum += weight[index]
        square_sum += (weight[index] * residual_s[index]) ** 2
    return weight_sum, square_sum


@kernel
def _reweigh(
    links: Links,
    from_link: int,
    to_link: int,
    residual_s: Floats,
    separation_km: Floats,
    present: Booleans,
    by_phase: Floats,
    reach_km: Floats,
    cutoff_s: Floats,
    least: float,
    weight: Floats,
    kept: Booleans,
) -> None:
    """With x a value over its limit, a taper is (1 − x³)³; on a correlated pair's separation, (1 − x⁵)⁵."""
    for link in range(from_link, to_link):
        kind = links.kind[link]
        apart = min(separation_km[link] / reach_km[kind], 1.0)
        taper = (1 - apart**5) ** 5 if kind == CORRELATION else (1 - apart**3) ** 3
        alive = present[links.first[link]] and present[links.second[link]]
        p_weight, s_weight, per_cutoff = (
            taper * by_phase[kind, 0],
            taper * by_phase[kind, 1],
            1 / cutoff_s[kind],
        )
        # Unsigned indices spare the test for negative ones.
        for delay in range(np.uint64(links.start[link]), np.uint64(links.start[link + 1])):
            misfit = min(abs(residual_s[delay]) * per_cutoff, 1.0)
            value = (
                links.weight[delay]
                * (s_weight if links.channel[delay] & 1 else p_weight)
                * (1 - misfit**3) ** 3
            )
            kept[delay] &= alive & (value >= least)
            weight[delay] = value * kept[delay]
