"""An event's records as ground motion in Z, R and T, on the clock of its Green's functions."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import fft

from compute.arrays import Booleans, Floats
from compute.earth.model import VelocityModel
from compute.mechanism.readings import is_reversed
from compute.messages import InputError, Message, joined
from compute.tensor import greens
from compute.tensor.parameters import OfSynthetics
from compute.waveforms.archive import Archive
from compute.waveforms.batch import Skip, by_reason
from compute.waveforms.channels import Channel, Gather, Sensor
from compute.waveforms.filters import MOTIONS, Spectrum
from compute.waveforms.quality import checked

COMPONENTS = "ZRT"
Band = tuple[float, float]
# From each magnitude up. Smaller events clear the noise only at shorter periods.
_BANDS = (
    (6.5, (0.008, 0.025)),
    (5.5, (0.01, 0.04)),
    (4.2, (0.02, 0.05)),
    (3.6, (0.03, 0.08)),
    (3.0, (0.05, 0.12)),
    (-9, (0.1, 0.25)),
)
_SLOWEST_KM_S, _CORNERS, _READ_S, _TAPER_SHARE = 2.5, 3, 1500.0, 0.05


def usual_band(magnitude: float) -> Band:
    return next(band for least, band in _BANDS if np.nan_to_num(magnitude, nan=4.5) >= least)


@dataclass(frozen=True, eq=False)
class Observed:
    """`metres` is by station, component and lag; `window` says which of the clock's samples can be fitted.

    `stations` has each one's `station`, `distance_km` and `azimuth_deg`.
    """

    clock: greens.Clock
    band: Band
    stations: pd.DataFrame
    metres: Floats
    window: Booleans
    skips: list[Skip]

    def in_use(self, leave_out: tuple[str, ...] | None) -> Booleans:
        """By station and component."""
        names = set(leave_out or ())
        is_on = [
            [not {code, f"{code}.{part}"} & names for part in COMPONENTS] for code in self.stations["station"]
        ]
        used = np.array(is_on) & self.window.any(axis=-1)
        if not used.any():
            raise InputError(Message("Every component is left out. Switch some back on."))
        return used

    def synthetics(
        self, model: VelocityModel, depths_km: Floats, tensors: Floats, duration_s: float = 0.0
    ) -> Floats:
        """In metres for 1 N·m, filtered as the records are: by depth, station, component, tensor and time."""
        functions = greens.velocities(model, depths_km, self.stations["distance_km"].to_numpy(), self.clock)
        shares = greens.mixing(tensors, self.stations["azimuth_deg"].to_numpy())
        return shares @ displacement(functions, self.clock.step_s, self.band, duration_s)[:, :, None]


def displacement(velocity: Floats, step_s: float, band: Band, duration_s: float = 0.0) -> Floats:
    """Through a Butterworth band-pass, there and back, so with no delay."""
    count = velocity.shape[-1]
    frequency_hz = np.maximum(fft.rfftfreq(2 * count, step_s), 1e-9)
    off_centre = (frequency_hz**2 - band[0] * band[1]) / (frequency_hz * (band[1] - band[0]))
    passed = greens.triangle(frequency_hz, duration_s) / (1 + off_centre ** (2 * _CORNERS))
    return fft.irfft(fft.rfft(velocity, 2 * count) * (passed / (2j * np.pi * frequency_hz)))[..., :count]


def observed(archive: Archive, row: int, band: Band, parameters: OfSynthetics) -> Observed:
    gather, skips = _gather(archive, row, parameters.max_distance_km), list[Skip]()
    if np.isnan(gather.depth_km) and all(np.isnan(each.azimuth_deg) for each in gather.sensors):
        raise InputError(Message("Event {id} has no location. Locate it first.", id=gather.event_id))
    sensors = _surrounding(_best_of_each_station(gather, band, skips), parameters.most_stations)
    if not sensors:
        lead = Message(
            "Event {id} has no record within {km:g} km that can be modelled.",
            id=gather.event_id,
            km=parameters.max_distance_km,
        )
        raise InputError(joined([lead, *by_reason(skips)[:3]]))
    longest_s = max(_end_s(sensor, band) for sensor, _channels in sensors)
    highest_hz = 0.2 * 2 ** max(math.ceil(math.log2(1.5 * band[1] / 0.2)), 0)
    clock = greens.Clock(2 ** math.ceil(math.log2(longest_s / 0.75)), highest_hz)
    times_s = clock.times_s
    window = np.zeros((len(sensors), len(COMPONENTS), len(times_s)), bool)
    velocity = np.zeros((*window.shape[:2], greens.LAGS_A_SAMPLE * len(times_s)))
    stations = pd.DataFrame(
        [
            {"station": each.station, "distance_km": each.epicentral_km, "azimuth_deg": each.azimuth_deg}
            for each, _channels in sensors
        ]
    )
    is_backwards = is_reversed(stations.assign(time=gather.origin), archive.sequence.reversals)
    for at, (sensor, channels) in enumerate(sensors):
        for part, own in (
            (slice(0, 1), [each for each in channels if each.is_vertical][:1]),
            (slice(1, 3), [each for each in channels if not each.is_vertical]),
        ):
            if not own:
                continue
            motion = np.array([_resampled(_Record(each), clock) for each in own])
            turns = np.radians([each.azimuth_deg - sensor.back_azimuth_deg - 180 for each in own])
            if own[0].is_vertical:
                velocity[at, part] = -motion if is_backwards[at] else motion
            else:
                velocity[at, part] = np.linalg.solve(np.column_stack([np.cos(turns), np.sin(turns)]), motion)
            first_s, last_s = max(_sound_s(each)[0] for each in own), min(_sound_s(each)[1] for each in own)
            window[at, part] = (times_s >= max(first_s, 0)) & (times_s <= min(last_s, _end_s(sensor, band)))
    return Observed(clock, band, stations, displacement(velocity, clock.lag_s, band), window, skips)


@lru_cache(maxsize=2)
def _gather(archive: Archive, row: int, within_km: float) -> Gather:
    return checked(archive.gather(row, _READ_S, within_km, long_period=True), by_strength=False)


def _end_s(sensor: Sensor, band: Band) -> float:
    return sensor.epicentral_km / _SLOWEST_KM_S + min(2 / band[0], 1 / band[0] + 60)


def _sound_s(channel: Channel) -> tuple[float, float]:
    """Between its tapers."""
    taper_s = _taper_s(channel)
    return channel.start_s + taper_s, channel.end_s - taper_s


def _taper_s(channel: Channel) -> float:
    return min(_TAPER_SHARE * (channel.end_s - channel.start_s), 20)


def _best_of_each_station(
    gather: Gather, band: Band, skips: list[Skip]
) -> list[tuple[Sensor, list[Channel]]]:
    """The sensor with the most sound channels; of equals, the one that hears the longest periods."""
    candidates: dict[str, list[tuple[Any, Sensor, list[Channel], list[Skip]]]] = {}
    for sensor in gather.sensors:
        faults = {each.stream: _fault(sensor, each, band) for each in sensor.channels}
        level = [each for each in sensor.channels if not each.is_vertical and not faults[each.stream]]
        if not (
            len(level) == 2 and abs(math.sin(math.radians(level[0].azimuth_deg - level[1].azimuth_deg))) > 0.5
        ):
            faults |= dict.fromkeys((each.stream for each in level), "one-horizontal")
        sound = [each for each in sensor.channels if not faults[each.stream]]
        lost = [(stream, fault) for stream, fault in faults.items() if fault]
        deafness = [
            (round(each.response.lowest_hz, 3), each.rate_hz) for each in sensor.channels if each.response
        ]
        candidates.setdefault(sensor.station, []).append(
            ((-len(sound), min(deafness, default=(np.inf, 0))), sensor, sound, lost)
        )
    best = [min(own, key=lambda each: each[0]) for own in candidates.values()]
    skips += [skip for _rank, _sensor, _sound, lost in best for skip in lost]
    return [(sensor, sound) for _rank, sensor, sound, _lost in best if sound]


def _fault(sensor: Sensor, channel: Channel, band: Band) -> str:
    if channel.fault:
        return channel.fault
    if channel.response is None:
        return "no-response"
    if math.isnan(sensor.azimuth_deg):
        return "no-distance"
    if channel.response.lowest_hz > band[0] or channel.rate_hz < 3 * band[1]:
        return "deaf"
    first_s, last_s = _sound_s(channel)
    needed_s = sensor.predicted_s[0], sensor.epicentral_km / _SLOWEST_KM_S + 0.5 / band[0]
    is_short = first_s > needed_s[0] or last_s < needed_s[1] or last_s - first_s < 2.5 / band[0]
    return "short" if is_short else channel.lacks(needed_s[0], min(last_s, _end_s(sensor, band)))


def _surrounding(
    sensors: list[tuple[Sensor, list[Channel]]], most: int
) -> list[tuple[Sensor, list[Channel]]]:
    """The nearest of each twelfth of the compass, then the next nearest, and so on. They stay in order."""
    sector = pd.Series([sensor.azimuth_deg // 30 for sensor, _channels in sensors])
    return [
        sensors[at]
        for at in sorted(np.argsort(sector.groupby(sector).cumcount().to_numpy(), kind="stable")[:most])
    ]


class _Record:
    """A channel as a key of a cache, by its identity."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel

    def __hash__(self) -> int:
        return id(self.channel)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Record) and other.channel is self.channel


@lru_cache(maxsize=150)
def _resampled(record: _Record, clock: greens.Clock) -> Floats:
    """Ground velocity, low-passed as the Green's functions are; zero where there is no record."""
    channel = record.channel
    assert channel.response is not None
    spectrum = Spectrum(channel.data, channel.rate_hz, _taper_s(channel))
    frequency_hz = fft.rfftfreq(spectrum.size, 1 / channel.rate_hz)
    count = int(np.searchsorted(frequency_hz, clock.highest_hz))
    values = spectrum.exchanged(channel.response, MOTIONS["velocity"])[:count] * clock.low_pass(
        frequency_hz[:count]
    )
    # Thirty-two samples to the shortest period, between which straight lines will do.
    size = fft.next_fast_len(32 * count, real=True)
    times_s = channel.start_s + np.arange(size) * spectrum.size / size / channel.rate_hz
    wanted_s = clock.times_s[0] + clock.lag_s * np.arange(greens.LAGS_A_SAMPLE * len(clock.times_s))
    return np.interp(wanted_s, times_s, fft.irfft(values, size) * size / spectrum.size, left=0, right=0)
