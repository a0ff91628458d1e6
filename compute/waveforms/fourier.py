"""Amplitude spectra of S and of the noise, smoothed onto frequencies that are even in their logarithm."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft

from compute.arrays import Floats
from compute.waveforms.batch import Skip
from compute.waveforms.channels import Channel, Sensor
from compute.waveforms.filters import detrended, tapered
from compute.waveforms.quality import noise_window_s
from compute.waveforms.response import USABLE

PER_DECADE = 20
# The smoothing reaches this far to each side, in decades.
SMOOTHING = 0.075


class Spectra(NamedTuple):
    """Of the whole vector of displacement, in m·s; or in counts, if that was asked for."""

    frequency_hz: Floats
    signal: Floats
    noise: Floats
    components: str


def s_window_s(sensor: Sensor, magnitude: float, length_s: float | None) -> tuple[float, float]:
    p_s, s_s = sensor.times_s
    if length_s is None:
        for_size = float(np.clip(5 * 10 ** (0.35 * (np.nan_to_num(magnitude) - 3.3)), 5, 60))
        # Far away, S is followed by the larger Lg.
        length_s = for_size + 0.1 * max(float(np.nan_to_num(sensor.distance_km)) - 100, 0)
    start_s = s_s - min(0.2 * length_s, 1 + 0.05 * length_s, (s_s - p_s) / 2)
    return start_s, start_s + length_s


def spectra_of(
    sensor: Sensor, window_s: tuple[float, float], *, in_counts: bool = False
) -> tuple[Spectra | None, list[Skip]]:
    """A missing horizontal is taken to be like the other. With neither, all three are taken to be like
    the vertical.
    """
    faults = {each.stream: _fault(sensor, each, window_s, in_counts) for each in sensor.channels}
    usable, skips = (
        [each for each in sensor.channels if not faults[each.stream]],
        [item for item in faults.items() if item[1]],
    )
    if not usable:
        return None, skips
    lowest_hz = max(
        2 / (window_s[1] - window_s[0]), *(each.response.lowest_hz if each.response else 0 for each in usable)
    )
    highest_hz = USABLE / 2 * min(each.rate_hz for each in usable)
    frequency_hz = 10 ** (
        np.arange(math.ceil(PER_DECADE * math.log10(lowest_hz)), PER_DECADE * math.log10(highest_hz))
        / PER_DECADE
    )
    if len(frequency_hz) < 3:
        return None, [*skips, (sensor.name, "narrow-band")]
    horizontals = sum(not each.is_vertical for each in usable)
    signal, noise = np.zeros((2, len(frequency_hz)))
    for channel in usable:
        stands_for = (1 if horizontals else 3) if channel.is_vertical else 2 if horizontals == 1 else 1
        start_s, end_s = noise_window_s(sensor, channel) or window_s
        length_s = window_s[1] - window_s[0]
        quiet_s = max(start_s, end_s - length_s), end_s
        signal += stands_for * _power(channel, window_s, frequency_hz, in_counts)
        noise += (
            stands_for
            * _power(channel, quiet_s, frequency_hz, in_counts)
            * length_s
            / (quiet_s[1] - quiet_s[0])
        )
    return Spectra(
        frequency_hz, np.sqrt(signal), np.sqrt(noise), "".join(each.code[-1] for each in usable)
    ), skips


def _fault(sensor: Sensor, channel: Channel, window_s: tuple[float, float], in_counts: bool) -> str:
    return (
        channel.fault
        or "no-times" * math.isnan(window_s[0] + sensor.times_s[0])
        or "no-response" * (channel.response is None and not in_counts)
        or channel.lacks(*window_s)
        or "no-noise" * (noise_window_s(sensor, channel) is None)
        or "next-event" * (sensor.next_s < window_s[1] and not channel.verdict)
    )


def _power(channel: Channel, window_s: tuple[float, float], frequency_hz: Floats, in_counts: bool) -> Floats:
    """The steep fall of a spectrum is taken out while it is smoothed, by smoothing in velocity."""
    part = channel.data[channel.samples(*window_s)]
    size = fft.next_fast_len(4 * len(part), real=True)
    fine_hz = fft.rfftfreq(size, 1 / channel.rate_hz)[1:]
    amplitude = np.abs(fft.rfft(tapered(detrended(part), len(part) // 20 + 1), size))[1:] / channel.rate_hz
    if channel.response and not in_counts:
        amplitude *= fine_hz / np.maximum(np.abs(channel.response.at(fine_hz)), 1e-300)
    top_hz = np.minimum(frequency_hz * 10**SMOOTHING, USABLE / 2 * channel.rate_hz)
    # From the top down, or the weak high frequencies would be lost in the sum's rounding.
    sums = np.append(np.cumsum((amplitude**2 / fine_hz)[::-1])[::-1], 0)
    weights = np.append(np.cumsum(1 / fine_hz[::-1])[::-1], 0)
    first = np.searchsorted(fine_hz, frequency_hz**2 / top_hz)
    last = np.maximum(np.searchsorted(fine_hz, top_hz), first + 1)
    power = np.maximum(sums[first] - sums[last], 1e-300) / (weights[first] - weights[last])
    return power if in_counts else power / frequency_hz**2
