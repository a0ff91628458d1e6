"""The long-term rate and b of a declustered catalogue, whose completeness changes with time."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, floats
from compute.messages import InputError, Message
from compute.seismicity.catalogue import DAYS_A_YEAR, days_of
from compute.seismicity.frequency import BIN, LN10, binned, completeness_through_time, maximum_curvature

# From each year, the magnitude above which no event is missed.
Periods = tuple[tuple[float, float], ...]
# What is believed of b before any data, so that a few events cannot give a wild one.
_PRIOR_B, _PRIOR_ERROR = 1.0, 0.15
_WINDOW, _FEWEST_FOR_MC = 150, 50


class Recurrence(NamedTuple):
    """`annual_rate` is of the magnitudes that round to `mc` or more, and `counted` marks those used."""

    mc: float
    annual_rate: float
    b: float
    b_error: float
    mean_magnitude: float
    counted: Booleans

    def rate_between(self, m_min: float, m_max: float) -> float:
        edge = self.mc - BIN / 2
        return self.annual_rate * (10 ** (-self.b * (m_min - edge)) - 10 ** (-self.b * (m_max - edge)))

    def error_at(self, magnitude: float) -> float:
        """Of the rate's natural logarithm."""
        return math.hypot(self.counted.sum() ** -0.5, LN10 * self.b_error * (magnitude - self.mean_magnitude))


def recurrence(
    events: pd.DataFrame, span_days: tuple[float, float], periods: Periods, b: float | None = None
) -> Recurrence:
    """Weichert's (1980) maximum likelihood. With no `periods`, the whole span is one."""
    magnitude, (first_day, last_day) = binned(floats(events, "magnitude")), span_days
    starts = [(_day_of(year), mc) for year, mc in periods] or [(first_day, _safe_mc(magnitude))]
    centres = np.arange(round(min(mc for _day, mc in starts) / BIN), round(10 / BIN) + 1) * BIN
    from_day = np.array([min(day for day, mc in starts if mc < centre + BIN / 2) for centre in centres])
    years = (last_day - from_day) / DAYS_A_YEAR
    bins = np.round((magnitude - centres[0]) / BIN).astype(int)
    counted = (bins >= 0) & (floats(events, "days") >= from_day[np.clip(bins, 0, len(centres) - 1)])
    if not counted.any() or years.min() <= 0:
        raise InputError(Message("No main shock lies within the periods of completeness. Check them."))
    count, mean = int(counted.sum()), float(magnitude[counted].mean())
    trials = np.arange(0.3, 2.5, 0.002) if b is None else np.array([b])
    shares = 10 ** (-trials[:, None] * (centres - centres[0]))
    log_likelihood = -count * (LN10 * trials * (mean - centres[0]) + np.log(shares @ years))
    log_likelihood -= ((trials - _PRIOR_B) / _PRIOR_ERROR) ** 2 / 2
    best = int(log_likelihood.argmax())
    error = np.sqrt(
        np.average((trials - trials[best]) ** 2, weights=np.exp(log_likelihood - log_likelihood[best]))
    )
    rate = count * shares[best].sum() / (shares[best] @ years)
    return Recurrence(
        round(float(centres[0]), 1), float(rate), round(float(trials[best]), 3), float(error), mean, counted
    )


def _day_of(year: float) -> float:
    return float(
        days_of(pd.Series([pd.Timestamp(f"{int(year):04d}-01-01", tz="UTC")]))[0] + year % 1 * DAYS_A_YEAR
    )


def _safe_mc(in_order: Floats) -> float:
    """That of the worst times. A short list is taken to be complete."""
    if len(in_order) < _FEWEST_FOR_MC:
        return float(in_order.min())
    worst: Any = np.quantile(completeness_through_time(in_order, _WINDOW)[1], 0.9, method="higher")
    return float(min(max(worst, maximum_curvature(in_order)), np.sort(in_order)[-_FEWEST_FOR_MC // 5]))
