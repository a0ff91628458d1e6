"""Calibrate the local and duration scales on a network's own readings (Vidal Villegas 2000)."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse, special
from scipy.sparse import csgraph

from compute.arrays import Booleans, Floats, Integers, floats
from compute.magnitude.catalogue import by_scale
from compute.magnitude.choice import choose
from compute.magnitude.inversion import Solution, against_known, with_event_terms
from compute.magnitude.parameters import CalibrationParameters
from compute.magnitude.readings import missing_readings, readings_of
from compute.magnitude.scales import REFERENCE_KM, DurationScale, LocalScale, q_per_hz
from compute.messages import N_, InputError, Message, joined, some_of
from compute.result import Progress, Result, silent
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence

_CALIBRATED = N_("Calibrated")
# A residual of this many spreads is a blunder, such as a wrong gain.
_BLUNDER = 4.5
# A scale whose 95% interval is wider than this anywhere within its readings is of no use.
WIDEST_INTERVAL = 0.3
_FEWEST_EVENTS = 5


class _Part(NamedTuple):
    summary: dict[str, Any]
    readings: pd.DataFrame
    stations: pd.DataFrame


def calibrate(sequence: Sequence, parameters: CalibrationParameters, _progress: Progress = silent) -> Result:
    """The tables are `stations`, `readings`, `events` and `curve` (−log A0 with its 95% interval)."""
    began = time.perf_counter()
    if missing := missing_readings(sequence):
        raise InputError(missing)
    events, warnings = chosen_events(sequence.events, parameters.event_ids)
    amplitudes, durations, left_out = readings_of(sequence, events, parameters)
    given = by_scale(sequence)[0].set_axis(sequence.events["id"]).reindex(events["id"], columns=["ml"])
    ml, parts, tables, refusals = floats(given, "ml"), dict[str, _Part](), dict[str, pd.DataFrame](), []
    if len(amplitudes):
        try:
            in_use = choose("ml", amplitudes, events, sequence.stations, parameters).commonest
            parts["ml"], tables = _local(amplitudes, events, in_use, parameters)
            if parts["ml"].summary["is_usable"]:
                ml = events["id"].map(tables["events"].set_index("id")["ml"]).to_numpy(float)
        except InputError as error:
            refusals.append(Message("ML is not calibrated. {cause}", cause=error.message))
    if len(durations):
        try:
            parts["md"] = _duration(durations, ml, parameters)
        except InputError as error:
            refusals.append(Message("MD is not calibrated. {cause}", cause=error.message))
    if not parts:
        raise InputError(joined([*refusals, *left_out] or [Message("These events have no readings.")]))
    stations = pd.concat([part.stations.add_prefix(f"{kind}_") for kind, part in parts.items()], axis=1)
    readings = pd.concat([part.readings.assign(kind=kind) for kind, part in parts.items()], ignore_index=True)
    tables["stations"] = stations.rename_axis("code").reset_index()
    tables["readings"] = readings.assign(event_id=events["id"].array.take(readings.pop("event").to_numpy()))
    summary = {"ml": None, "md": None} | {kind: part.summary for kind, part in parts.items()}
    return Result(
        tables, summary | {"seconds": time.perf_counter() - began}, (*refusals, *warnings, *left_out)
    )


def _local(
    rows: pd.DataFrame, events: pd.DataFrame, in_use: LocalScale, parameters: CalibrationParameters
) -> tuple[_Part, dict[str, pd.DataFrame]]:
    free = {"none": 2, "k": 1, "both": 0}[parameters.hold]
    held = np.array([in_use.n, in_use.k])[free:]

    def terms(distance_km: Floats) -> Floats:
        return np.column_stack([np.log10(distance_km / REFERENCE_KM), distance_km - REFERENCE_KM])

    def solved(rows: pd.DataFrame) -> tuple[pd.DataFrame, Solution, Any]:
        rows = rows[np.bincount(rows["event"])[rows["event"]] > 1]
        event, station, is_reference = _network(rows, parameters, linked=True)
        of_distance = terms(floats(rows, "distance_km"))
        observed = np.log10(floats(rows, "amplitude_mm")) + of_distance[:, free:] @ held + 3
        return rows, *with_event_terms(observed, of_distance[:, :free], event, station, is_reference)

    kept, solution, sizes, blunders = _without_blunders(rows, solved)
    (n, k), errors = np.append(solution.values[:free], held), [*solution.errors[:free].tolist(), None, None]
    reach = _reach(solution)
    nearest_km, farthest_km = kept["distance_km"].min(), kept["distance_km"].max()
    part = _part(kept, solution, free, blunders)
    scale = LocalScale.model_construct(
        name=_CALIBRATED, n=float(n), k=float(k), low=nearest_km, high=farthest_km
    )
    distance_km = np.geomspace(nearest_km, farthest_km, 80)
    slopes = terms(distance_km)[:, :free]
    interval = reach * np.sqrt(np.einsum("ri,ij,rj->r", slopes, solution.covariance[:free, :free], slopes))
    k_interval = reach * (errors[1] or np.inf)
    q = (
        [q_per_hz(k + side * k_interval, parameters.vs_km_s) for side in (0, 1, -1)]
        if k > k_interval
        else None
    )
    summary = part.summary | {
        "n": float(n),
        "n_error": errors[0],
        "k": float(k),
        "k_error": errors[1],
        "constant_for_nm": scale.constant_for_nm,
        "q_per_hz": q and dict(zip(("value", "low", "high"), q, strict=True)),
        "widest_interval": float(interval.max()),
        **_verdict(scale, part, float(interval.max())),
    }
    tables = {
        "events": pd.DataFrame(
            {
                "id": events["id"].array.take(np.unique(kept["event"])),
                "ml": sizes.values,
                "ml_error": sizes.errors,
            }
        ),
        "curve": pd.DataFrame(
            {
                "distance_km": distance_km,
                "minus_log_a0": scale.minus_log_a0(distance_km),
                "interval": interval,
            }
        ),
    }
    return part._replace(summary=summary), tables


def _duration(rows: pd.DataFrame, ml: Floats, parameters: CalibrationParameters) -> _Part:
    rows = rows.assign(ml=ml[rows["event"]]).dropna(subset="ml")
    if rows["event"].nunique() < _FEWEST_EVENTS:
        raise InputError(Message("It takes five events or more that have both durations and an ML."))

    def terms(time_s: pd.Series, last: pd.Series) -> Floats:
        return np.column_stack([np.ones(len(time_s)), np.log10(time_s), last])

    def fit(rows: pd.DataFrame, time: str, last: str) -> Solution:
        network = _network(rows, parameters, linked=False)
        return against_known(floats(rows, "ml"), terms(rows[time], rows[last]), *network)

    kept, solution, _nothing, blunders = _without_blunders(
        rows, lambda rows: (rows, fit(rows, "lapse_s", "lapse_s"), None)
    )
    part, names = _part(kept, solution, 3, blunders), ("c1", "c2", "c3")
    ends = kept["lapse_s"].quantile([0.01, 0.5, 0.99])
    at_ends = terms(ends, ends)
    interval = _reach(solution) * np.sqrt(
        np.einsum("ri,ij,rj->r", at_ends, solution.covariance[:3, :3], at_ends).max()
    )
    values: dict[str, Any] = dict(zip(names, solution.values.tolist(), strict=False))
    scale = DurationScale.model_construct(
        name=_CALIBRATED, low=kept["ml"].min(), high=kept["ml"].max(), **values
    )
    summary = (
        part.summary | values | {f"{name}_error": float(solution.errors[at]) for at, name in enumerate(names)}
    )
    summary |= {
        "widest_interval": float(interval),
        "for_seisan": None,
        **_verdict(scale, part, float(interval)),
    }
    # SEISAN has no lapse time, so its form is fitted too.
    with suppress(InputError):
        other = fit(kept, "duration_s", "epicentral_km").values.tolist()
        corrections = dict(zip(part.stations.index, other[3:], strict=True))
        summary["for_seisan"] = {"coefficients": other[:3], "corrections": corrections}
    return part._replace(summary=summary)


def _without_blunders(
    rows: pd.DataFrame, solved: Callable[[pd.DataFrame], tuple[pd.DataFrame, Solution, Any]]
) -> tuple[pd.DataFrame, Solution, Any, int]:
    """A blunder pulls its event's other readings off too, so only each event's worst goes in one turn."""
    blunders = 0
    for turns_left in (3, 2, 1, 0):
        rows, solution, more = solved(rows)
        size = np.abs(solution.residual) * np.sqrt(len(rows) / solution.freedom if more else 1)
        worst = pd.Series(size).groupby(rows["event"].to_numpy()).transform("max").to_numpy()
        is_blunder = (size == worst) & (size > _BLUNDER * max(np.quantile(size, 0.75) / 1.15, 0.02))
        if not (turns_left and is_blunder.any()):
            break
        rows, blunders = rows[~is_blunder], blunders + int(is_blunder.sum())
    return rows, solution, more, blunders


def _network(
    rows: pd.DataFrame, parameters: CalibrationParameters, *, linked: bool
) -> tuple[Integers, Integers, Booleans]:
    """Each row's event and station, counted from 0, and the reference stations."""
    if rows.empty:
        raise InputError(
            Message("No event has amplitudes at two stations, and one station cannot calibrate a scale.")
        )
    event, station = (
        np.unique(rows["event"], return_inverse=True)[1],
        rows["station"].cat.remove_unused_categories(),
    )
    codes, number = station.cat.categories, station.cat.codes.to_numpy()
    if linked:
        recorded = sparse.csr_array((np.ones(len(rows)), (event, number)))
        count, group = csgraph.connected_components(recorded.T @ recorded, directed=False)
        if count > 1:
            raise InputError(
                Message(
                    "The network falls into {count} parts that share no event, such as {first} and {second}. "
                    "Calibrate each on its own events, or add events that both recorded.",
                    count=int(count),
                    first=f"({some_of(codes[group == 0], 4)})",
                    second=f"({some_of(codes[group == 1], 4)})",
                )
            )
    is_reference = codes.isin(parameters.reference_stations or codes)
    if absent := sorted(set(parameters.reference_stations or ()) - set(codes)):
        raise InputError(
            Message("These reference stations have no readings: {codes}.", codes=some_of(absent))
        )
    return event, number, is_reference


def _reach(solution: Solution) -> float:
    """Standard errors in a 95% interval."""
    return float(special.stdtrit(solution.freedom, 0.975))


def _part(rows: pd.DataFrame, solution: Solution, coefficients: int, blunders: int) -> _Part:
    counts = rows["station"].cat.remove_unused_categories().value_counts(sort=False)
    stations = pd.DataFrame(
        {
            "correction": solution.values[coefficients:],
            "error": solution.errors[coefficients:],
            "interval": _reach(solution) * solution.errors[coefficients:],
            "readings": counts.to_numpy(),
        },
        counts.index.astype("str"),
    )
    summary = {
        "events": int(rows["event"].nunique()),
        "stations": len(stations),
        "readings": len(rows),
        "blunders": blunders,
        "scatter": solution.scatter,
        "errors_in_95": _reach(solution),
    }
    return _Part(summary, rows.assign(residual=solution.residual), stations)


def _verdict(scale: LocalScale | DurationScale, part: _Part, interval: float) -> dict[str, Any]:
    """The scale to keep, if it is sure enough. Its range is widened to round figures."""
    corrections = [
        {"station": code, "value": round(value, 3)} for code, value in part.stations["correction"].items()
    ]
    step = 1 if isinstance(scale, LocalScale) else 10
    ends = {"low": np.floor((scale.low or 0) * step) / step, "high": np.ceil((scale.high or 0) * step) / step}
    with suppress(InputError):
        if interval < WIDEST_INTERVAL:
            checked = type(scale).checked(dict(scale) | ends | {"corrections": corrections})
            return {"is_usable": True, "scale": checked.model_dump(mode="json")}
    return {"is_usable": False, "scale": None}
