"""The checks that leave a channel out, and the user's word over them."""

import math
from dataclasses import replace

import numpy as np

from compute.arrays import Floats
from compute.waveforms.channels import SLOW_HZ, Channel, Gather, Sensor

LEAST_SIGNAL_TO_NOISE, SHORTEST_NOISE_S = 2.0, 1.0
_LONGEST_NOISE_S, _BEFORE_P_S = 20.0, 0.5
# A sensor's components seldom differ by ten times.
_DEAD_BELOW = 1 / 20
_BAND_HZ = (1.0, 20.0)
# What no one can overrule.
_FINAL = ("damaged", "flat")


def noise_window_s(sensor: Sensor, channel: Channel) -> tuple[float, float] | None:
    """Before P, clear of the taper and of any gap. A predicted P may be late."""
    end_s = (
        sensor.times_s[0] - _BEFORE_P_S - math.isnan(sensor.picked_s[0]) * (0.5 + 0.05 * sensor.times_s[0])
    )
    start_s = max(
        channel.start_s + 1,
        end_s - _LONGEST_NOISE_S,
        *(end for start, end in channel.gaps_s if start < end_s),
    )
    return (start_s, end_s) if start_s + SHORTEST_NOISE_S <= end_s <= channel.end_s else None


def strong_window_s(sensor: Sensor) -> tuple[float, float]:
    """From P until Lg, at 2.8 km/s, has passed."""
    p_s, s_s = sensor.times_s
    if math.isnan(s_s):
        return (-math.inf, math.inf) if math.isnan(p_s) else (p_s, p_s + 30)
    return (s_s - 1 if math.isnan(p_s) else p_s), max(
        s_s + 5, float(np.nan_to_num(sensor.distance_km)) / 2.8 + 5
    )


def noise_level(data: Floats, channel: Channel, window_s: tuple[float, float]) -> float:
    """The RMS in a noise window, without the seconds that a passing disturbance fills."""
    noise = data[channel.samples(*window_s)]
    powers = np.array(
        [
            np.mean(part**2)
            for part in np.array_split(noise, max(min(round(len(noise) / channel.rate_hz), len(noise)), 1))
        ]
    )
    return math.sqrt(powers[powers <= 5 * np.median(powers)].mean())


def is_clipped(data: Floats) -> bool:
    """Samples grow fewer toward a true peak; at a limit they pile up."""
    level = data - np.median(data[:: max(len(data) // 200, 1)])
    reach = np.abs(level).max()
    for side in (level, -level):
        peak = side.max()
        if peak > 0.5 * reach:
            near = side[side > 0.85 * peak]
            at_top, at_limit = (
                np.count_nonzero(near > 0.95 * peak),
                np.count_nonzero(near >= (1 - 1e-6) * peak),
            )
            # A record of a few counts repeats its peak by chance.
            is_fine = len(np.unique(level[np.abs(level).argmax() :][:400])) > 60
            if is_fine and (at_limit >= 4 or at_top >= max(10, 2.5 * (len(near) - at_top))):
                return True
    return False


def checked(gather: Gather, *, by_strength: bool = True) -> Gather:
    """With each channel's `fault`. Dead and noisy ones are found only `by_strength`, which takes a filter."""
    return replace(gather, sensors=tuple(_checked(sensor, by_strength) for sensor in gather.sensors))


def _checked(sensor: Sensor, by_strength: bool) -> Sensor:
    strengths = [strength(sensor, each) if by_strength else (math.nan, math.nan) for each in sensor.channels]
    channels = []
    for channel, (signal, noise) in zip(sensor.channels, strengths, strict=True):
        # Counts and ground motion cannot be compared.
        others = [
            other
            for (other, _noise), each in zip(strengths, sensor.channels, strict=True)
            if bool(each.response) == bool(channel.response)
        ]
        is_faint = any(signal < _DEAD_BELOW * other for other in others)
        fault = (
            channel.fault
            or "slow" * (by_strength and channel.rate_hz < SLOW_HZ)
            or _fault(channel, strong_window_s(sensor), is_faint)
            or "noisy" * (signal < LEAST_SIGNAL_TO_NOISE * noise)
        )
        if channel.verdict is not None and fault not in _FINAL:
            fault = "" if channel.verdict else "by-user"
        channels.append(replace(channel, fault=fault) if fault != channel.fault else channel)
    return replace(sensor, channels=tuple(channels))


def _fault(channel: Channel, window_s: tuple[float, float], is_faint: bool) -> str:
    part = channel.data[channel.samples(*window_s)]
    if len(part) < 8:
        return "short"
    if np.ptp(part) == 0:
        return "flat"
    if any(start < window_s[1] and end > window_s[0] for start, end in channel.gaps_s) or _is_stuck(
        channel, part
    ):
        return "gap"
    return "dead" if is_faint else "clipped" * is_clipped(part)


def _is_stuck(channel: Channel, part: Floats) -> bool:
    """A gap that was filled with one value: for a second or more, in a record that is otherwise lively."""
    moves = np.flatnonzero(np.diff(part))
    longest = np.diff(moves, prepend=-1, append=len(part) - 1).max()
    return bool(longest > max(channel.rate_hz, 20) and len(moves) > 0.7 * (len(part) - longest))


def strength(sensor: Sensor, channel: Channel) -> tuple[float, float]:
    """The RMS of the strongest second, and of the noise; NaN where that is unknown."""
    window, noise_s, width = (
        channel.samples(*strong_window_s(sensor)),
        noise_window_s(sensor, channel),
        round(channel.rate_hz),
    )
    if channel.rate_hz < 5 * _BAND_HZ[0] or window.stop - window.start < width:
        return math.nan, math.nan
    gain = abs(channel.response.at(2.0)) if channel.response else 1.0
    data = channel.spectrum.filtered(_BAND_HZ, causal=True) / gain
    seconds = data[window][: (window.stop - window.start) // width * width].reshape(-1, width)
    return math.sqrt((seconds**2).mean(axis=1).max()), noise_level(
        data, channel, noise_s
    ) if noise_s else math.nan
