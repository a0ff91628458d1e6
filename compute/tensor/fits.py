"""Synthetic traces beside the observed ones."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, Integers
from compute.tensor.inversion import shifted
from compute.tensor.observed import COMPONENTS, Observed

_NEAR_KM = 60.0


class Fits(NamedTuple):
    """By station, component and time. The observed traces are moved back by their station's `lags`."""

    records: Observed
    observed: Floats
    synthetic: Floats
    used: Booleans
    lags: Integers

    @classmethod
    def of(cls, records: Observed, synthetic: Floats, used: Booleans, lags: Integers) -> "Fits":
        most = int(np.abs(lags).max())
        moved = shifted(records.metres, most)[np.arange(len(lags)), :, lags + most]
        return cls(records, moved * records.window, synthetic * records.window, used, lags)

    def variance_reduction(self, weight: Floats, axis: tuple[int, ...] | None) -> Floats:
        """NaN where there is nothing to fit. `weight` is by station and component."""
        left, whole = (
            (weight[..., None] * values**2).sum(axis=axis)
            for values in (self.observed - self.synthetic, self.observed)
        )
        return 1 - left / np.where(whole > 0, whole, np.nan)

    def traces(self, centroid_s: float = 0.0) -> pd.DataFrame:
        """A row for each component that was recorded."""
        station, part = np.nonzero(self.records.window.any(axis=-1))
        rows = self.records.stations.iloc[station].reset_index(drop=True)
        return rows.assign(
            component=np.array(list(COMPONENTS))[part],
            is_used=self.used[station, part],
            shift_s=self.lags[station] * self.records.clock.lag_s - centroid_s,
            variance_reduction=self.variance_reduction(np.ones(self.used.shape), (2,))[station, part],
            observed_peak_m=np.abs(self.observed).max(axis=-1)[station, part],
            synthetic_peak_m=np.abs(self.synthetic).max(axis=-1)[station, part],
        )


def by_distance(records: Observed) -> Floats:
    """Weights of squared residuals, which make up for the spreading of surface waves, and of the near
    field.
    """
    distance_km = np.maximum(records.stations["distance_km"].to_numpy(), 10)[:, None]
    return distance_km / 100 * np.minimum(distance_km / _NEAR_KM, 1) ** 2


def most_shift(records: Observed, asked_s: float | None) -> int:
    """In lags."""
    return int((1 / (8 * records.band[1]) if asked_s is None else asked_s) / records.clock.lag_s + 1e-6)


def best_lags(records: Observed, synthetic: Floats, used: Booleans, around: int, most: int) -> Integers:
    """Each station's, within `most` of `around`, by correlation. One that is left out is judged whole."""
    counted = np.where(used.any(axis=1, keepdims=True), used, True)[..., None] * records.window * synthetic
    reach = abs(around) + most
    tried = shifted(records.metres, reach)[:, :, reach + around - most : reach + around + most + 1]
    return np.einsum("sclt,sct->sl", tried, counted).argmax(axis=1) + around - most
