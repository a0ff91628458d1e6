"""The rate of aftershocks, 10^(a + b (Mm − M)) (t + c)^−p (Reasenberg & Jones 1989), with `a` uncertain."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from compute.arrays import Floats, Integers
from compute.seismicity.omori import integral
from compute.seismicity.regimes import B, Completeness, Regime

A_GRID = np.linspace(-4.5, -0.5, 401)
_STEPS = 600
_MOST_EVENTS = 2**40


class Decay(NamedTuple):
    """The shocks that have aftershocks of their own: their days after the main shock, and magnitudes."""

    regime: Regime
    completeness: Completeness
    shock_days: Floats
    shock_mw: Floats

    def expected(self, start_days: float, end_days: float) -> float:
        """Of magnitude 0 or more, were `a` 0."""
        since = [np.maximum(days - self.shock_days, 0) for days in (start_days, end_days)]
        return float(
            10 ** (B * self.shock_mw) @ integral(since[0], since[1], self.regime.c_days, self.regime.p)
        )

    def mc_at(self, days: Floats) -> Floats:
        mc, f, g, h = self.completeness
        since = days[:, None] - self.shock_days
        masked = np.where(since > 0, f * self.shock_mw - g - h * np.log10(np.maximum(since, 1e-12)), mc)
        return np.maximum(masked.max(axis=1), mc)

    def detectable(self, start_days: float, end_days: float) -> float:
        """As `expected`, of the events above the completeness."""
        edges = (
            self.shock_days[:, None] + np.geomspace(1e-6, max(end_days - self.shock_days.min(), 1e-5), _STEPS)
        ).ravel()
        edges = np.unique(np.clip([start_days, *self.shock_days, *edges, end_days], start_days, end_days))
        middles = (edges[1:] + edges[:-1]) / 2
        since = middles[:, None] - self.shock_days
        rates = np.where(since > 0, (np.abs(since) + self.regime.c_days) ** -self.regime.p, 0) @ 10 ** (
            B * self.shock_mw
        )
        return float(np.diff(edges) @ (rates * 10 ** (-B * self.mc_at(middles))))


def weights_of_a(regime: Regime, main_mw: float, seen: int = 0, detectable: float = 0.0) -> Floats:
    """On `A_GRID`: the generic prior, times the likelihood of the events `seen`."""
    log_weights = -(((A_GRID - regime.a_mean) / regime.a_sigma(main_mw)) ** 2) / 2
    log_weights += seen * A_GRID * math.log(10) - 10**A_GRID * detectable
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


def chance_of_any(means: Floats, weights: Floats) -> Any:
    """`means` are Poisson's, along the last axis, and `weights` mix them."""
    return np.clip(-np.expm1(-means) @ weights, 0, 1)


def count_at(means: Floats, weights: Floats, share: float) -> Integers:
    """For each row of `means`, the least count that is not exceeded with this probability."""
    counts = weights > 1e-9
    means, weights = means[:, counts], weights[counts]
    most = means.max(axis=1)
    low, high = (
        np.full(len(means), -1),
        np.minimum(most + 6 * np.sqrt(most) + 6, _MOST_EVENTS).astype(np.int64),
    )
    while (high - low > 1).any():
        middle = (low + high + 1) // 2
        holds = special.pdtr(middle[:, None], means) @ weights >= share
        low, high = np.where(holds, low, middle), np.where(holds, middle, high)
    return high
