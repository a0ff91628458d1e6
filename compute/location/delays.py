"""Station delays from the mean residuals of well-recorded events, iterated from zero (Murillo 1989)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Floats, group_medians
from compute.location.plan import Plan
from compute.location.regions import Located, locate_by_region
from compute.messages import InputError, Message
from compute.result import Progress, Update
from compute.sequence.tables import PHASES

_MOST_ROUNDS, _SETTLED_S = 20, 0.002
_FEWEST_EVENTS, _MOST_EVENTS, _FEWEST_RESIDUALS = 5, 400, 5


class Means(NamedTuple):
    """By station and phase. `error_s` is the standard error of the mean."""

    readings: Floats
    mean_s: Floats
    error_s: Floats


def estimate_delays(plan: Plan, progress: Progress) -> tuple[Floats, dict[str, float]]:
    """The delays, and a summary. Those of P average zero: the origin times would take up any other mean."""
    parameters, located = plan.parameters, locate_by_region(plan, plan.ready)
    events = located.events
    good = events[
        (events["reason"] == "")
        & (events["phase_count"] >= parameters.delay_min_readings)
        & (events["gap_deg"] <= parameters.delay_max_gap_deg)
    ]
    if len(good) < _FEWEST_EVENTS:
        raise InputError(
            Message(
                "Station delays need {least} events with {readings} readings and a gap of {gap:g}° or less, "
                "and "
                "there are {count}. Loosen those limits, or do without delays.",
                least=_FEWEST_EVENTS,
                readings=parameters.delay_min_readings,
                gap=parameters.delay_max_gap_deg,
                count=len(good),
            )
        )
    chosen = np.sort(good["phase_count"].nlargest(_MOST_EVENTS).index.to_numpy())
    delay_s = np.zeros_like(plan.problem.delay_s)
    for rounds in range(1, _MOST_ROUNDS + 1):
        progress(Update(0.8 * rounds / _MOST_ROUNDS, Message("Station delays, round {round}", round=rounds)))
        located = locate_by_region(plan.with_delays(delay_s), chosen)
        # Outliers count at first: at a station with a large delay, every pick is one.
        means = mean_residuals(plan, located, by_median=rounds <= 2)
        known = means.readings >= _FEWEST_RESIDUALS
        updated_s = np.where(known, delay_s + means.mean_s, 0)
        updated_s -= known * (updated_s[known[:, 0], 0].mean() if known[:, 0].any() else 0)
        updated_s[:, 1] = np.where(known[:, 1], updated_s[:, 1], updated_s[:, 0] * plan.model.layers[0].vp_vs)
        change_s, delay_s = np.abs(updated_s - delay_s).max(), updated_s
        if rounds > 2 and change_s < _SETTLED_S:
            break
    before_s = float(events["rms_s"][events["reason"] == ""].median())
    return delay_s, {
        "events": len(chosen),
        "rounds": rounds,
        "last_change_s": float(change_s),
        "rms_before_s": before_s,
    }


def mean_residuals(plan: Plan, located: Located, *, by_median: bool = False) -> Means:
    """Of the events that were located. S−P readings tell of neither phase alone."""
    readings, rows = plan.problem.readings, located.readings.index.to_numpy()
    is_located = (located.events["reason"] == "").reindex(readings.event[rows]).to_numpy()
    counts = ~located.readings["is_outlier"] & (located.readings["used_weight"] > 0)
    counts = (counts | (by_median & located.readings["is_outlier"])).to_numpy()
    counts = counts & is_located & ~readings.is_difference[rows]
    channel, shape = (2 * readings.station[rows] + readings.phase[rows])[counts], plan.problem.delay_s.shape
    residual_s, weight = (located.readings[name].to_numpy()[counts] for name in ("residual_s", "used_weight"))

    def total(values: Floats) -> np.ndarray:
        return np.bincount(channel, values, shape[0] * shape[1])

    count = total(np.ones(len(channel)))
    with np.errstate(invalid="ignore", divide="ignore"):
        mean_s = (
            group_medians(channel, residual_s, len(count))
            if by_median
            else total(weight * residual_s) / total(weight)
        )
        error_s = np.sqrt(
            total((weight * (residual_s - mean_s[channel])) ** 2) * count / (count - 1)
        ) / total(weight)
    return Means(*(values.reshape(shape) for values in (count, mean_s, np.where(count > 1, error_s, np.nan))))


def station_table(plan: Plan, located: Located, codes: pd.Series) -> pd.DataFrame:
    """The stations that have readings: the delays used, and the residuals that are left."""
    means, columns = mean_residuals(plan, located), dict[str, np.ndarray]()
    for phase, name in enumerate(map(str.lower, PHASES)):
        columns |= {
            f"{name}_readings": means.readings[:, phase].astype(int),
            f"{name}_delay_s": plan.problem.delay_s[:, phase],
            f"{name}_residual_s": means.mean_s[:, phase],
            f"{name}_error_s": means.error_s[:, phase],
        }
    rows = pd.DataFrame({"code": codes.array, **columns})
    return rows.iloc[np.unique(plan.problem.readings.station)].reset_index(drop=True)
