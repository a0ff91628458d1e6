"""Wood–Anderson amplitudes and coda durations."""

import math
import time
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.formats.bulletin import DURATION
from compute.messages import Message
from compute.result import Progress, Result, silent
from compute.sequence.editing import stack
from compute.sequence.tables import MEASURED, Sequence, complete, table
from compute.waveforms.arrivals import warm_up
from compute.waveforms.batch import Batch, Skip
from compute.waveforms.channels import Channel, Gather, Sensor
from compute.waveforms.filters import moving_rms
from compute.waveforms.parameters import AmplitudeParameters
from compute.waveforms.quality import LEAST_SIGNAL_TO_NOISE, noise_level, noise_window_s, strong_window_s
from compute.waveforms.response import wood_anderson

__all__ = ["amplitudes", "warm_up"]
_CODA_BAND_HZ, _CODA_WINDOW_S = (1.0, 15.0), 2.0


def amplitudes(sequence: Sequence, parameters: AmplitudeParameters, progress: Progress = silent) -> Result:
    """The table `amplitudes` is laid out as a sequence's is; `skipped` has the reasons."""
    began, batch, parts = time.perf_counter(), Batch(sequence, parameters, progress), []
    for gather in batch.gathers():
        rows, skips = readings_in(gather, parameters)
        parts.append(rows)
        batch.skip(gather.event_id, skips)
    found = table("amplitudes", pd.concat(parts))
    if found.empty:
        raise batch.nothing(Message("No amplitude or duration could be measured."))
    summary = {
        "events": int(found["event_id"].nunique()),
        "amplitudes": int(found["amplitude"].count()),
        "durations": int(found["duration_s"].count()),
        "seconds": time.perf_counter() - began,
    }
    return Result({"amplitudes": found, "skipped": batch.skipped}, summary, batch.warnings())


def kept(sequence: Sequence, result: Result) -> Sequence:
    """They replace those measured before for the same events; imported ones stay."""
    found, own = result.tables["amplitudes"], complete("amplitudes", sequence.amplitudes)
    earlier = (own["source"] == MEASURED) & own["event_id"].isin(found["event_id"].unique())
    return replace(sequence, amplitudes=stack("amplitudes", table("amplitudes", own[~earlier]), found))


def readings_in(gather: Gather, parameters: AmplitudeParameters) -> tuple[pd.DataFrame, list[Skip]]:
    """Amplitudes are of the ground in nm, through the Wood–Anderson filter, as SEISAN's are."""
    rows, skips = list[dict[str, Any]](), list[Skip]()
    for sensor in gather.sensors:
        for channel in sensor.channels:
            if fault := channel.fault or "no-times" * math.isnan(sum(sensor.times_s)):
                skips.append((channel.stream, fault))
                continue
            outcomes = [_amplitude(sensor, channel, parameters)]
            outcomes += [_duration(sensor, channel, parameters)] if channel.is_vertical else []
            own = {
                "station": sensor.station,
                "network": channel.stream.partition(".")[0] or None,
                "channel": channel.code,
            }
            rows += [own | outcome for outcome in outcomes if isinstance(outcome, dict)]
            skips += [(channel.stream, outcome) for outcome in outcomes if isinstance(outcome, str)]
    columns = ["station", "network", "channel", "kind", "amplitude", "unit", "period_s", "duration_s", "at_s"]
    found = pd.DataFrame(rows, columns=columns).astype(
        dict.fromkeys(("amplitude", "period_s", "duration_s", "at_s"), float)
    )
    at = gather.origin + pd.to_timedelta(found.pop("at_s").round(3), unit="s")
    return found.assign(event_id=gather.event_id, time=at, source=MEASURED), skips


def largest_swing(data: Floats, *, from_zero: bool) -> tuple[float, int, float]:
    """Its amplitude, the sample of its peak, and its period in samples."""
    turns = np.flatnonzero(np.diff(np.sign(np.diff(data))) != 0) + 1
    if len(turns) < 2:
        turns = np.array([0, len(data) - 1])
    # The largest of each run on one side of zero, so that a ripple does not cut a swing short.
    run = np.cumsum(np.diff(data[turns] > 0, prepend=False))
    order = np.lexsort((-np.abs(data[turns]), run))
    peaks = turns[order[np.diff(run[order], prepend=-1) != 0]]
    peaks = peaks if len(peaks) > 1 else turns
    swings = np.abs(np.diff(data[peaks]))
    sizes = np.maximum(np.abs(data[peaks[:-1]]), np.abs(data[peaks[1:]])) if from_zero else swings / 2
    best = int(np.lexsort((swings, sizes))[-1])
    ends = peaks[best : best + 2]
    return float(sizes[best]), int(ends[np.abs(data[ends]).argmax()]), 2.0 * (ends[1] - ends[0])


def _amplitude(sensor: Sensor, channel: Channel, parameters: AmplitudeParameters) -> dict[str, Any] | str:
    (p_s, s_s), end_s = sensor.times_s, min(strong_window_s(sensor)[1], channel.end_s - 1)
    start_s = max(s_s - 1, (p_s + s_s) / 2)
    if channel.response is None:
        return "no-response"
    if fault := channel.lacks(start_s, max(end_s, s_s + 2)) or "next-event" * (sensor.next_s < s_s + 2):
        return fault
    trace_nm = 1e9 * channel.spectrum.filtered(exchange=(channel.response, wood_anderson(parameters.damping)))
    window = channel.samples(start_s, min(end_s, sensor.next_s))
    size, peak, period = largest_swing(trace_nm[window], from_zero=parameters.reading == "zero-to-peak")
    noise_s = noise_window_s(sensor, channel)
    if (
        noise_s
        and not channel.verdict
        and size < LEAST_SIGNAL_TO_NOISE * np.abs(trace_nm[channel.samples(*noise_s)]).max()
    ):
        return "noisy"
    at_s = channel.start_s + (window.start + peak) / channel.rate_hz
    return {
        "kind": "IAML",
        "amplitude": float(f"{size:.4g}"),
        "unit": "nm",
        "period_s": period / channel.rate_hz,
        "at_s": at_s,
    }


def _duration(sensor: Sensor, channel: Channel, parameters: AmplitudeParameters) -> dict[str, Any] | str:
    (p_s, s_s), noise_s = sensor.times_s, noise_window_s(sensor, channel)
    if noise_s is None:
        return "no-noise"
    data, width = (
        channel.spectrum.filtered(_CODA_BAND_HZ, causal=True),
        max(round(_CODA_WINDOW_S * channel.rate_hz), 4),
    )
    coda = channel.samples(s_s, channel.end_s - 1)
    starts = np.arange(coda.start, coda.stop - width, width // 4)
    if len(starts) < 5:
        return "short"
    envelope = moving_rms(data, starts, width) / max(noise_level(data, channel, noise_s), 1e-300)
    times_s = channel.start_s + (starts + width / 2) / channel.rate_hz
    peak = int(envelope[times_s <= max(strong_window_s(sensor)[1], times_s[0])].argmax())
    if envelope[peak] < 1.5 * parameters.coda_ends_at:
        return "weak-coda"
    # The median over three windows, so that one lull does not end it.
    smooth = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(envelope, 4, "edge"), 9), axis=1)
    quiet = np.flatnonzero(smooth[peak:] < parameters.coda_ends_at)
    end_s = float(times_s[peak + quiet[0]]) if len(quiet) else math.inf
    if sensor.next_s < min(end_s, channel.end_s):
        return "next-event"
    if math.isinf(end_s):
        return "coda-outlasts"
    return channel.lacks(p_s, end_s) or {"kind": DURATION, "duration_s": round(end_s - p_s, 1), "at_s": end_s}
