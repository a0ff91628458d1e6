"""Coda Q, after Aki & Chouet (1975) or Sato (1977), as Padilla Hernández (1992) measured it."""

import math
import time
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.messages import Message
from compute.result import Progress, Result, silent
from compute.sequence.tables import Sequence
from compute.waveforms.arrivals import warm_up
from compute.waveforms.batch import Batch
from compute.waveforms.channels import Channel, Sensor
from compute.waveforms.filters import moving_rms
from compute.waveforms.parameters import CodaParameters
from compute.waveforms.power_law import by_band, power_law
from compute.waveforms.quality import noise_level, noise_window_s

__all__ = ["coda", "warm_up"]
_WINDOW_S, _FEWEST_CYCLES = 1.5, 2.25
# In periods: how late the band's filter passes a wave, and how long it rings after S.
_LAG, _RINGING = 1.3, 5.0
# In S travel times: where each method starts by default, and the earliest that it holds.
_STARTS = {"aki-chouet": (2.0, 1.5), "sato": (1.3, 1.05)}
# The coda does not care about these.
_HARMLESS = ("clipped", "gap")


class Envelope(NamedTuple):
    """RMS amplitudes, in counts. `fitted` is at the times `used`; with a `reason`, the band is not
    counted.
    """

    frequency_hz: float
    times_s: Floats
    rms: Floats
    noise: float
    used: slice
    fitted: Floats
    inverse_q: float
    reason: str


def coda(sequence: Sequence, parameters: CodaParameters, progress: Progress = silent) -> Result:
    """`laws` has Q0 and α by group, `bands` Qc by group and band, and `records` each 1/Q."""
    began, batch, parts = time.perf_counter(), Batch(sequence, parameters, progress), []
    for gather in batch.gathers(reach_s(parameters)):
        rows = []
        depth = (
            ""
            if math.isnan(gather.depth_km)
            else f"{'≤' if gather.depth_km <= parameters.shallow_km else '>'} {parameters.shallow_km:g} km"
        )
        for sensor in gather.sensors:
            for channel in sensor.channels:
                found = envelopes(sensor, channel, parameters)
                good = [] if isinstance(found, str) else [each for each in found if not each.reason]
                batch.skip(
                    gather.event_id,
                    [] if good else [(channel.stream, found if isinstance(found, str) else "weak-coda")],
                )
                component = "Z" if channel.is_vertical else channel.code[-1]
                rows += [
                    (
                        gather.event_id,
                        sensor.station,
                        component,
                        depth,
                        each.frequency_hz,
                        each.inverse_q,
                        each.times_s[each.used][0],
                    )
                    for each in good
                ]
        if rows:
            parts.append(
                pd.DataFrame(
                    rows,
                    columns=[
                        "event_id",
                        "station",
                        "component",
                        "depth",
                        "frequency_hz",
                        "inverse_q",
                        "start_s",
                    ],
                )
            )
    if not parts:
        raise batch.nothing(Message("No coda could be fitted. Try a shorter one, or Sato's method."))
    records = pd.concat(parts, ignore_index=True)
    groups = [("all", "", records)]
    groups += [
        (by, name, own)
        for by in ("station", "component", "depth")
        for name, own in records.groupby(by)
        if name
    ]
    bands = [by_band(own).assign(by=by, group=name) for by, name, own in groups]
    laws: list[dict[str, Any]] = [
        {"by": by, "group": name, "records": len(own), **power_law(each)}
        for (by, name, own), each in zip(groups, bands, strict=True)
    ]
    summary: dict[str, Any] = {
        "events": int(records["event_id"].nunique()),
        **{
            name: value if np.isfinite(value) else None
            for name, value in laws[0].items()
            if name not in ("by", "group")
        },
        "bands": [
            {name: value if np.isfinite(value) else None for name, value in row.items()}
            for row in bands[0].drop(columns=["by", "group"]).to_dict("records")
        ],
        "method": parameters.method,
        "lapse_s": [float(records["start_s"].min()), float(records["start_s"].max()) + parameters.length_s],
        "seconds": time.perf_counter() - began,
    }
    tables = {
        "laws": pd.DataFrame(laws),
        "bands": pd.concat(bands, ignore_index=True),
        "records": records,
        "skipped": batch.skipped,
    }
    return Result(tables, summary, batch.warnings())


def kept(sequence: Sequence, result: Result) -> Sequence:
    """As the attenuation of the spectra, from where a simulation takes it too."""
    q0, alpha = result.summary["q0"], result.summary["alpha"]
    if q0 is None or not (1 <= q0 <= 1e5 and -1 <= alpha <= 2):
        return sequence
    given = {
        **sequence.settings.get("spectra", {}),
        "attenuation": "given",
        "q0": round(q0),
        "alpha": round(alpha, 2),
    }
    return replace(sequence, settings={**sequence.settings, "spectra": given})


def reach_s(parameters: CodaParameters) -> float:
    """How long after the origin the records are needed."""
    return (parameters.start_s or 300) + parameters.length_s + 10


def envelopes(sensor: Sensor, channel: Channel, parameters: CodaParameters) -> list[Envelope] | str:
    """One for each band that the sampling allows; or why there is none."""
    s_s, (usual, earliest) = sensor.times_s[1], _STARTS[parameters.method]
    if fault := channel.fault * (channel.fault not in _HARMLESS) or "no-times" * (
        not s_s > 0 or math.isnan(sensor.predicted_s[1])
    ):
        return fault
    start_s, noise_s = parameters.start_s or usual * s_s, noise_window_s(sensor, channel)
    end_s = start_s + parameters.length_s
    fault = (
        "too-early" * (start_s < earliest * s_s)
        or channel.lacks(start_s, end_s + 1)
        or "no-noise" * (noise_s is None)
        or "next-event" * (sensor.next_s < end_s and not channel.verdict)
        or "clipped"
        * bool(
            channel.fault == "clipped"
            and np.ptp(channel.data[channel.samples(start_s, end_s)]) > 0.8 * np.ptp(channel.data)
        )
    )
    if fault or noise_s is None:
        return fault
    reachable = [hz for hz in sorted(set(parameters.frequencies_hz)) if 4 / 3 * hz <= 0.45 * channel.rate_hz]
    return [
        _envelope(channel, hz, s_s, (start_s, end_s), noise_s, parameters) for hz in reachable
    ] or "narrow-band"


def _envelope(
    channel: Channel,
    frequency_hz: float,
    s_s: float,
    window_s: tuple[float, float],
    noise_s: tuple[float, float],
    parameters: CodaParameters,
) -> Envelope:
    # Causal, so that the strong waves do not ring back into the noise.
    data = channel.spectrum.filtered((2 / 3 * frequency_hz, 4 / 3 * frequency_hz), causal=True)
    width = min(
        round(max(_WINDOW_S, _FEWEST_CYCLES / frequency_hz) * channel.rate_hz),
        round(parameters.length_s / 4 * channel.rate_hz),
    )
    whole = channel.samples(noise_s[0], window_s[1] + parameters.length_s / 2)
    starts = np.arange(whole.start, whole.stop - width, width // 2)
    times_s, rms = (
        channel.start_s + (starts + width / 2) / channel.rate_hz - _LAG / frequency_hz,
        moving_rms(data, starts, width),
    )
    noise = noise_level(data, channel, noise_s)
    clear_s = min(
        s_s + 0.5 + width / 2 / channel.rate_hz + _RINGING / frequency_hz, (window_s[0] + window_s[1]) / 2
    )
    used = slice(*np.searchsorted(times_s, [max(window_s[0], clear_s), window_s[1]]))
    lapse_s, ratio = times_s[used], times_s[used] / s_s
    if parameters.method == "sato":
        geometry = np.sqrt(np.log((ratio + 1) / (ratio - 1)) / ratio)
    else:
        geometry = ratio**-parameters.spreading
    clean = np.sqrt(np.maximum(rms[used] ** 2 - noise**2, 0.1 * rms[used] ** 2 + 1e-300))
    slope, level = np.polynomial.polynomial.polyfit(lapse_s, np.log(clean / geometry), 1)[::-1]
    fitted = np.hypot(geometry * np.exp(level + slope * lapse_s), noise)
    is_weak = fitted[-1] < parameters.least_signal_to_noise * noise
    return Envelope(
        frequency_hz,
        times_s,
        rms,
        noise,
        used,
        fitted,
        float(-slope / (np.pi * frequency_hz)),
        "weak-coda" * bool(is_weak),
    )
