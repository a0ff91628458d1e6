"""An event's records: channels, grouped by sensor. Times are seconds after the event's origin."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.messages import N_
from compute.waveforms.filters import Spectrum
from compute.waveforms.response import Response

# Why a record is left out.
REASONS = {
    "damaged": N_("its file is damaged or missing"),
    "mixed-rates": N_("its sampling rate changes"),
    "slow": N_("it is sampled too slowly"),
    "deaf": N_("its instrument does not hear the band"),
    "one-horizontal": N_("its sensor lacks two sound horizontals of known direction"),
    "flat": N_("it is flat"),
    "dead": N_("it is nearly dead beside the sensor's other channels"),
    "clipped": N_("it is clipped"),
    "gap": N_("it has a gap"),
    "noisy": N_("the signal is lost in the noise"),
    "no-noise": N_("it has no noise before P"),
    "short": N_("it does not cover the window"),
    "no-response": N_("its response is unknown"),
    "no-times": N_("it has no picks, and no distance to predict them from"),
    "no-distance": N_("its distance is unknown"),
    "by-user": N_("you left it out"),
    "narrow-band": N_("the signal clears the noise in too narrow a band"),
    "coda-outlasts": N_("the coda outlasts the record"),
    "weak-coda": N_("the coda is lost in the noise"),
    "too-early": N_("the coda's window starts too soon after S"),
    "next-event": N_("another event arrives in its window"),
}
# Channels below this rate are for long periods alone.
SLOW_HZ = 5.0
_AZIMUTHS = {"N": 0.0, "E": 90.0}


@dataclass(frozen=True)
class Channel:
    """Gaps are bridged by straight lines. `fault` is one of the `REASONS`, or blank."""

    stream: str
    start_s: float
    rate_hz: float
    data: Floats = field(repr=False)
    gaps_s: tuple[tuple[float, float], ...] = ()
    response: Response | None = None
    is_vertical: bool = False
    azimuth_deg: float = math.nan
    fault: str = ""
    # The user's word on whether to use it.
    verdict: bool | None = None

    @property
    def code(self) -> str:
        return self.stream.rpartition(".")[2]

    @property
    def end_s(self) -> float:
        return self.start_s + (len(self.data) - 1) / self.rate_hz

    @cached_property
    def spectrum(self) -> Spectrum:
        return Spectrum(self.data, self.rate_hz)

    def samples(self, from_s: float, to_s: float) -> slice:
        """Those of the window that it has."""
        first, last = (
            round(min(max(time_s - self.start_s, 0) * self.rate_hz, len(self.data)))
            for time_s in (from_s, to_s)
        )
        return slice(first, last)

    def lacks(self, from_s: float, to_s: float) -> str:
        """Why the window cannot be measured, or blank."""
        if from_s < self.start_s or to_s > self.end_s:
            return "short"
        return "gap" * (not self.verdict and any(start < to_s and end > from_s for start, end in self.gaps_s))

    def turned(self, dip_deg: float, azimuth_deg: float) -> "Channel":
        """By its metadata, or else its code. A vertical that points down is turned up."""
        is_vertical = self.code.endswith("Z") or abs(dip_deg) > 80
        azimuth_deg = _AZIMUTHS.get(self.code[-1:], math.nan) if math.isnan(azimuth_deg) else azimuth_deg
        data = -self.data if dip_deg > 80 else self.data
        return replace(self, data=data, is_vertical=is_vertical, azimuth_deg=azimuth_deg % 360)


@dataclass(frozen=True)
class Sensor:
    """`station` is its code in the station list. What is unknown is NaN; `picked_s` and `predicted_s` are
    P and S.
    """

    name: str
    station: str
    channels: tuple[Channel, ...]
    picked_s: tuple[float, float]
    predicted_s: tuple[float, float]
    polarity: float
    epicentral_km: float
    distance_km: float
    azimuth_deg: float
    back_azimuth_deg: float
    # When P of the next event arrives, if that is not much smaller.
    next_s: float = math.inf

    @cached_property
    def times_s(self) -> tuple[float, float]:
        """P and S: as picked, else from the other's pick, else as predicted."""
        (p_s, s_s), lag_s = self.picked_s, self.predicted_s[1] - self.predicted_s[0]
        if math.isnan(p_s):
            p_s = self.predicted_s[0] if math.isnan(s_s) else s_s - lag_s
        return p_s, p_s + lag_s if math.isnan(s_s) else s_s


@dataclass(frozen=True)
class Gather:
    """The nearest sensor first. `origin` is the first pick's time if the event has none of its own."""

    event_id: str
    origin: pd.Timestamp
    depth_km: float
    magnitude: float
    sensors: tuple[Sensor, ...]

    def within(self, km: float | None) -> "Gather":
        return (
            self
            if km is None
            else replace(self, sensors=tuple(each for each in self.sensors if not each.epicentral_km > km))
        )

    def channels(self) -> list[tuple[Sensor, Channel]]:
        return [(sensor, channel) for sensor in self.sensors for channel in sensor.channels]


def horizontals_turned(
    sensor: Sensor, data: list[Floats], toward_deg: float
) -> tuple[Channel, Floats, Floats] | None:
    """Motion toward an azimuth and 90° clockwise from it, on the times of the channel that comes with them.

    `data` is of each of the sensor's channels. None unless it has two horizontals of known direction.
    """
    pair = [
        (each, own)
        for each, own in zip(sensor.channels, data, strict=True)
        if not each.is_vertical and len(own) > 1
    ]
    if len(pair) != 2 or pair[0][0].rate_hz != pair[1][0].rate_hz:
        return None
    angles = np.radians([each.azimuth_deg - toward_deg for each, _own in pair])
    start_s, end_s = max(each.start_s for each, _own in pair), min(each.end_s for each, _own in pair)
    if not (abs(np.sin(angles[0] - angles[1])) > 0.5 and end_s > start_s):
        return None
    shared = pair[0][0].samples(start_s, end_s)
    times_s = pair[0][0].start_s + np.arange(shared.start, shared.stop) / pair[0][0].rate_hz
    both = [np.interp(times_s, each.start_s + np.arange(len(own)) / each.rate_hz, own) for each, own in pair]
    along, across = np.linalg.solve(np.column_stack([np.cos(angles), np.sin(angles)]), np.array(both))
    fault = pair[0][0].fault or pair[1][0].fault
    return replace(pair[0][0], start_s=float(times_s[0]), data=along, fault=fault), along, across
