"""Moment, source radius and stress drop from the spectra of S."""

import math
import time
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from compute.arrays import Floats
from compute.earth.model import VelocityModel
from compute.magnitude.moments import SPECTRA, mw_of
from compute.messages import Message
from compute.result import Progress, Result, silent
from compute.sequence.editing import with_moments
from compute.sequence.tables import Sequence
from compute.waveforms import brune
from compute.waveforms.arrivals import warm_up
from compute.waveforms.batch import Batch, Skip
from compute.waveforms.channels import Gather, Sensor
from compute.waveforms.fourier import Spectra, s_window_s, spectra_of
from compute.waveforms.parameters import SpectraParameters

__all__ = ["spectra", "warm_up"]
FREE_SURFACE, BRUNE, USUAL_VS_KM_S = 2.0, 0.372, 3.4
# What sites and radiation do to a station's log M0 and log f0. They count as three stations beside an event's
# own.
_USUAL_SCATTER, _PRIOR_STATIONS = {"m0_nm": 0.3, "corner_hz": 0.15}, 3


class Curve(NamedTuple):
    """What is drawn of one sensor. With no `fitted`, there was too little of a band."""

    spectra: Spectra
    band: slice | None
    fitted: Floats | None


class Source(NamedTuple):
    event: dict[str, Any] | None
    stations: list[dict[str, Any]]
    curves: dict[str, Curve]
    skips: list[Skip]


def spectra(sequence: Sequence, parameters: SpectraParameters, progress: Progress = silent) -> Result:
    """The tables are `events`, `stations` and `skipped`. Mw is IASPEI's, and intervals are 95%."""
    began, batch, events, stations = time.perf_counter(), Batch(sequence, parameters, progress), [], []
    for gather in batch.gathers():
        source = source_of(gather, sequence.model, parameters)
        batch.skip(gather.event_id, source.skips)
        if source.event:
            events.append(source.event)
            stations.append(pd.DataFrame(source.stations))
    if not events:
        raise batch.nothing(Message("No spectrum could be fitted."))
    table, by_station = pd.DataFrame(events), pd.concat(stations, ignore_index=True)
    summary = {
        "events": len(table),
        "spectra": len(by_station),
        "with_corner": int(table["radius_m"].count()),
        "largest": {
            name: None if pd.isna(value) else value
            for name, value in events[int(table["mw"].argmax())].items()
        },
        **{
            f"median_{name}": float(rows[name].median()) if rows[name].count() else None
            for rows, name in ((table, "stress_drop_mpa"), (by_station, "kappa_s"))
        },
        "seconds": time.perf_counter() - began,
    }
    warnings = list(batch.warnings())
    if count := len(table) - int(table["radius_m"].count()):
        warnings.insert(
            0,
            Message(
                "Events whose corner frequency the band cannot tell, and that get no radius: {count:,}.",
                count=count,
            ),
        )
    return Result(
        {"events": table, "stations": by_station, "skipped": batch.skipped}, summary, tuple(warnings)
    )


def kept(sequence: Sequence, result: Result) -> Sequence:
    columns = ["id", "m0_nm", "log_m0_error", "corner_hz", "radius_m", "stress_drop_mpa"]
    return with_moments(
        sequence, result.tables["events"][columns].rename(columns={"id": "event_id"}), SPECTRA
    )


def source_of(gather: Gather, model: VelocityModel | None, parameters: SpectraParameters) -> Source:
    vs_km_s = parameters.vs_km_s or USUAL_VS_KM_S
    if model and not parameters.vs_km_s and not math.isnan(gather.depth_km):
        steps = model.in_steps()
        vs_km_s = float(steps.speeds_km_s[1][max(np.searchsorted(steps.tops_km, gather.depth_km) - 1, 0)])
    stations, curves, skips = [], {}, list[Skip]()
    for sensor in gather.sensors:
        if math.isnan(sensor.distance_km):
            skips.append((sensor.name, "no-distance"))
            continue
        found, own_skips = spectra_of(sensor, s_window_s(sensor, gather.magnitude, parameters.window_s))
        skips += own_skips
        if found:
            curves[sensor.name], row = _of_sensor(gather, sensor, found, vs_km_s, parameters)
            stations += [row] if row else []
            skips += [] if row else [(sensor.name, "narrow-band")]
    return Source(
        _of_event(gather.event_id, stations, vs_km_s) if stations else None, stations, curves, skips
    )


def _of_sensor(
    gather: Gather, sensor: Sensor, found: Spectra, vs_km_s: float, parameters: SpectraParameters
) -> tuple[Curve, dict[str, Any] | None]:
    frequency_hz, ratio = found.frequency_hz, found.signal / found.noise
    within = (frequency_hz >= (parameters.low_hz or 0)) & (frequency_hz <= (parameters.high_hz or np.inf))
    band = brune.longest_band(within & (ratio >= parameters.least_signal_to_noise))
    if band is None:
        return Curve(found, None, None), None
    travel_s, is_given = max(sensor.times_s[1], 0), parameters.attenuation == "given"
    of_path_s = is_given * travel_s / (parameters.q0 * frequency_hz**parameters.alpha)
    given_s = of_path_s + is_given * parameters.kappa_s
    most_s = 0.04 + travel_s / 250 if parameters.max_t_star_s is None else parameters.max_t_star_s
    clean = np.sqrt(np.maximum(found.signal**2 - found.noise**2, 0.25 * found.signal**2))
    hand = next(
        (
            each
            for each in parameters.by_hand
            if (each.event_id, each.sensor) == (gather.event_id, sensor.name)
        ),
        None,
    )
    fit = brune.fit(
        frequency_hz[band],
        clean[band] * np.exp(np.pi * frequency_hz[band] * given_s[band]),
        np.clip(np.log10(ratio[band]), 0.2, 1.5),
        0 if is_given else most_s,
        **hand.model_dump(include={"level_m_s", "corner_hz"}) if hand else {},
    )
    spreading_m = 1000 * min(sensor.distance_km, math.sqrt(parameters.crossover_km * sensor.distance_km))
    to_moment = (
        4
        * np.pi
        * 1000
        * parameters.density_g_cm3
        * (1000 * vs_km_s) ** 3
        * spreading_m
        / (parameters.radiation * FREE_SURFACE)
    )
    at_site = clean[band] * np.exp(np.pi * frequency_hz[band] * of_path_s[band])
    row = {
        "event_id": gather.event_id,
        "sensor": sensor.name,
        "components": found.components,
        "distance_km": sensor.distance_km,
        **_sizes(fit.level_m_s * to_moment, fit.corner_hz, fit.is_resolved, vs_km_s),
        "log_m0_error": fit.level_error,
        "log_corner_error": fit.corner_error,
        "level_m_s": fit.level_m_s,
        "t_star_s": math.nan if is_given else fit.t_star_s,
        "kappa_s": brune.kappa_s(frequency_hz[band], at_site, fit.corner_hz) if fit.is_resolved else math.nan,
        "low_hz": float(frequency_hz[band][0]),
        "high_hz": float(frequency_hz[band][-1]),
        "by_hand": hand is not None,
    }
    return Curve(
        found, band, brune.model(frequency_hz, fit.level_m_s, fit.corner_hz, fit.t_star_s + given_s)
    ), row


def _sizes(m0_nm: float, corner_hz: float, is_resolved: bool, vs_km_s: float) -> dict[str, float]:
    radius_m = BRUNE * 1000 * vs_km_s / corner_hz if is_resolved else math.nan
    return {
        "mw": mw_of(math.log10(m0_nm)),
        "corner_hz": corner_hz,
        "m0_nm": m0_nm,
        "radius_m": radius_m,
        "stress_drop_mpa": 7 / 16 * m0_nm / radius_m**3 / 1e6,
    }


def _mean_of_logs(rows: list[dict[str, Any]], name: str, error: str) -> tuple[float, float, float]:
    """The mean, without far outliers; its standard error; and the half-width of its 95% interval."""
    values, usual = np.log10([row[name] for row in rows]), _USUAL_SCATTER[name]
    weight = 1 / (usual**2 + np.array([row[error] for row in rows]) ** 2)
    off = np.abs(values - np.median(values))
    weight *= off <= 3.5 * max(np.median(off) / 0.67449, usual)
    mean, count = float(np.average(values, weights=weight)), int(np.count_nonzero(weight))
    squares = count * np.average((values - mean) ** 2, weights=weight)
    freedom = count - 1 + _PRIOR_STATIONS
    standard = math.sqrt((squares + _PRIOR_STATIONS * count / weight.sum()) / freedom / count)
    return mean, standard, float(special.stdtrit(freedom, 0.975) * standard)


def _of_event(event_id: str, stations: list[dict[str, Any]], vs_km_s: float) -> dict[str, Any]:
    """The corner is told if a third of the stations tell it. Those that do not still show which side it
    lies on.
    """
    is_resolved = 3 * sum(not math.isnan(row["radius_m"]) for row in stations) >= len(stations)
    log_m0, m0_error, m0_half = _mean_of_logs(stations, "m0_nm", "log_m0_error")
    log_corner, _error, corner_half = _mean_of_logs(stations, "corner_hz", "log_corner_error")
    sizes = _sizes(10**log_m0, 10**log_corner if is_resolved else math.nan, is_resolved, vs_km_s)
    halves = {
        "corner": corner_half,
        "radius": corner_half,
        "stress_drop": math.hypot(m0_half, 3 * corner_half),
    }
    kappas = [row["kappa_s"] for row in stations if not math.isnan(row["kappa_s"])]
    return {
        "id": event_id,
        **sizes,
        "mw_interval": m0_half / 1.5,
        "log_m0_error": m0_error,
        **{f"{name}_factor": 10**half if is_resolved else math.nan for name, half in halves.items()},
        "kappa_s": float(np.median(kappas)) if kappas else math.nan,
        "stations": len(stations),
    }
