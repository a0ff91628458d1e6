"""Vp/Vs from the Wadati diagram: pooled as in Soares López (1981), and by event, period and station."""

import time
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from compute.arrays import Floats, Integers, floats, positions
from compute.location.parameters import WadatiParameters
from compute.location.wadati_fit import (
    Estimate,
    Fit,
    deming_slope,
    interval_of,
    least_squares,
    robust_fit,
    without_each,
)
from compute.messages import InputError, Message
from compute.result import Progress, Result, silent
from compute.sequence.checks import missing_picks
from compute.sequence.picks import first_arrivals_in_use, paths, uses
from compute.sequence.selection import chosen_events
from compute.sequence.tables import DIFFERENCE, Sequence, after

# Outside these, or with a wider interval, a ratio says more of the picks than of the rock.
PLAUSIBLE, WIDEST_INTERVAL = (1.3, 2.6), 0.3
_MOST_PERIODS, _FEWEST_IN_PERIOD, _FEWEST_AT_STATION = 12, 8, 5


def wadati(sequence: Sequence, parameters: WadatiParameters, _progress: Progress = silent) -> Result:
    """The tables are `pairs`, `events`, `periods` and `stations`."""
    if missing := missing_picks(sequence):
        raise InputError(missing)
    events, warnings = chosen_events(sequence.events, parameters.event_ids)
    pairs = pairs_of(sequence.picks)
    result = fit_pairs(pairs[positions(events["id"], pairs["event_id"]) >= 0], parameters)
    return Result(result.tables, result.summary, (*warnings, *result.warnings))


def poisson_ratio(vp_vs: Any) -> Any:
    return (vp_vs**2 - 2) / (2 * (vp_vs**2 - 1))


def pairs_of(picks: pd.DataFrame) -> pd.DataFrame:
    """Each station's P and S, by event and in order of P, where the clock is known and both took one path."""
    usable = picks[["event_id", "station", "time"]].assign(path=paths(picks))
    in_use = first_arrivals_in_use(picks) & (uses(picks) != DIFFERENCE)
    p_picks, s_picks = (usable[in_use & (picks["phase"] == phase)] for phase in "PS")
    both = p_picks.merge(s_picks, on=["event_id", "station"], suffixes=("_p", "_s"))
    both = both[~(both["path_p"] + both["path_s"]).isin(["ng", "gn"])].sort_values(
        ["event_id", "time_p"], ignore_index=True
    )
    return both[["event_id", "station"]].assign(p_time=both["time_p"], s_time=both["time_s"])


def fit_pairs(pairs: pd.DataFrame, parameters: WadatiParameters) -> Result:
    began, found = time.perf_counter(), len(pairs)
    codes = pairs["event_id"].cat.codes.to_numpy()
    pairs = pairs[np.bincount(codes)[codes] > 1].reset_index(drop=True)
    if len(pairs) - pairs["event_id"].nunique() < 2:
        raise InputError(_too_few(found))
    event = np.cumsum(np.diff(pairs["event_id"].cat.codes, prepend=-1) != 0) - 1
    first = np.flatnonzero(np.diff(event, prepend=-1))
    p_us, s_us = (pairs[name].to_numpy("datetime64[us]").astype(np.int64) for name in ("p_time", "s_time"))
    p_s, s_s = (p_us - p_us[first][event]) / 1e6, (s_us - p_us[first][event]) / 1e6
    random, ratio = np.random.default_rng(parameters.seed), parameters.s_error_ratio
    fit = robust_fit(event, p_s, s_s, ratio)
    robust = interval_of(fit, slice(None), ratio, random)
    if not np.isfinite(robust.value):
        raise InputError(
            Message("These picks give no slope: too few agree, or the stations are all equally far.")
        )
    later = np.arange(len(event)) != first[event]
    plain, intercept_s = least_squares(event[later], p_s[later], (s_s - s_s[first][event])[later], random)
    chosen = plain if parameters.method == "ols" else robust
    if not np.isfinite(chosen.value):
        raise InputError(_too_few(found))
    # The reference is the first station that is no outlier, or its error would move all its event's points.
    is_outlier = fit.weight < 0.05
    reference = np.lexsort((is_outlier, event))[first][event]
    events = _events(pairs.iloc[first].reset_index(drop=True), fit, robust, ratio)
    tables = {
        "pairs": pairs.assign(
            delta_p_s=p_s - p_s[reference],
            delta_s_s=s_s - s_s[reference],
            residual_s=fit.residual_s,
            is_outlier=is_outlier,
        ),
        "events": events,
        "periods": _periods(events["time"], fit, ratio, random),
        "stations": _stations(pairs["station"], event, p_s, s_s, fit, robust),
    }
    without = without_each(
        fit, pairs["station"].cat.codes.to_numpy(), event, np.column_stack([p_s, s_s]), ratio
    )
    is_usable = PLAUSIBLE[0] < chosen.value < PLAUSIBLE[1] and chosen.high - chosen.low < WIDEST_INTERVAL
    summary = {
        **_named(chosen),
        "poisson_ratio": poisson_ratio(chosen.value) if chosen.value > 1 else None,
        "method": parameters.method,
        "is_usable": bool(is_usable),
        "robust": _named(robust),
        "ols": _named(plain) | {"intercept_s": intercept_s} if np.isfinite(plain.value) else None,
        "events": len(first),
        "pairs": len(pairs),
        "outliers": int(is_outlier.sum()),
        "one_station_moves_by": float(np.nanmax(np.abs(np.append(without, robust.value) - robust.value))),
        "spread_s": fit.spread_s,
        "seconds": time.perf_counter() - began,
    }
    warnings = []
    if count := int((s_s <= p_s).sum()):
        warnings.append(
            Message("Pairs in which S comes before P, taken as outliers: {count:,}.", count=count)
        )
    if len(first) < 5:
        warnings.append(
            Message("With under five events, the interval shows only the scatter of their picks.")
        )
    return Result(tables, summary, tuple(warnings))


def _too_few(found: int) -> Message:
    if not found:
        return Message(
            "Vp/Vs cannot be found: no station has both a P and an S pick in use for these events."
        )
    return Message(
        "Vp/Vs cannot be found: it takes P and S at three stations of one event, or at two of several. "
        "Select more events."
    )


def _named(estimate: Estimate) -> dict[str, float]:
    return dict(zip(("vp_vs", "vp_vs_low", "vp_vs_high"), estimate, strict=True))


def _events(first: pd.DataFrame, fit: Fit, pooled: Estimate, error_ratio: float) -> pd.DataFrame:
    """The origin is where S−P is zero: by the event's own slope, where it has one, and by the pooled one."""
    weight, spread = np.maximum(fit.sums[:, 0], 1e-9), np.maximum(fit.sums[:, 1], 1e-9)
    own, half = deming_slope(fit.sums, error_ratio), 1.96 * fit.spread_s / np.sqrt(spread)
    own = np.where((weight > 2.2) & (own - half > 1.1) & (own < 4), own, np.nan)
    lag_s = np.where(weight > 0.1, fit.means[:, 1] - fit.means[:, 0], np.nan)
    columns = {
        "id": first["event_id"].astype("str"),
        "time": first["p_time"],
        "vp_vs": own,
        "vp_vs_interval": half + 0 * own,
    }
    common = np.full(len(own), pooled.value if pooled.low > 1.1 else np.nan)
    for name, slope, doubt in (("own_origin", own, half), ("origin", common, pooled.high - pooled.value)):
        columns[f"{name}_time"] = after(first["p_time"], fit.means[:, 0] - lag_s / (slope - 1))
        from_scatter_s = 1.96 * fit.spread_s / np.sqrt(weight)
        columns[f"{name}_interval_s"] = np.hypot(lag_s * doubt / (slope - 1), from_scatter_s) / (slope - 1)
    return pd.DataFrame(columns)


def _periods(times: pd.Series, fit: Fit, error_ratio: float, random: np.random.Generator) -> pd.DataFrame:
    """Each has as many events."""
    count, rank = (
        min(len(times) // _FEWEST_IN_PERIOD, _MOST_PERIODS),
        np.argsort(np.argsort(times.to_numpy("datetime64[us]"))),
    )
    rows = [
        {"start": times[own].min(), "end": times[own].max(), "events": int(own.sum())}
        | _named(interval_of(fit, own, error_ratio, random))
        for own in (rank * count // len(times) == period for period in range(count * (count > 1)))
    ]
    return pd.DataFrame(rows, columns=["start", "end", "events", *_named(Estimate(0, 0, 0))]).dropna()


def _stations(
    station: pd.Series, event: Integers, p_s: Floats, s_s: Floats, fit: Fit, pooled: Estimate
) -> pd.DataFrame:
    """S's travel time over P's, from the origin that an event's other stations give with the pooled ratio."""
    others = fit.sums[event, 0] - fit.weight
    weight = fit.weight * (others > 1.5) * (pooled.low > 1.1)
    mean_p_s, mean_s_s = (
        (fit.means[event, column] * fit.sums[event, 0] - fit.weight * times) / np.maximum(others, 1)
        for column, times in enumerate((p_s, s_s))
    )
    code, count = station.cat.codes.to_numpy(), len(station.cat.categories)

    def total(values: Floats) -> np.ndarray:
        return np.bincount(code, values, count)

    def ratios(slope: float) -> tuple[Floats, Floats, Floats]:
        origin_s = mean_p_s - (mean_s_s - mean_p_s) / max(slope - 1, 0.1)
        of_p, of_s = weight * (p_s - origin_s), weight * (s_s - origin_s)
        return total(of_s) / total(of_p), of_p, of_s

    with np.errstate(invalid="ignore", divide="ignore"):
        (value, of_p, of_s), pairs = ratios(pooled.value), total((weight > 0.05).astype(float))
        error = np.sqrt(total((of_s - value[code] * of_p) ** 2) * pairs / (pairs - 1)) / total(of_p)
        half = np.hypot(
            special.stdtrit(pairs - 1, 0.975) * fit.looseness * error, ratios(pooled.high)[0] - value
        )
    rows = pd.DataFrame(
        {
            "code": station.cat.categories,
            "pairs": pairs.astype(int),
            "vp_vs": value,
            "vp_vs_low": value - half,
            "vp_vs_high": value + half,
        }
    )
    return rows[(rows["pairs"] >= _FEWEST_AT_STATION) & (floats(rows, "vp_vs_low") > 1)].reset_index(
        drop=True
    )
