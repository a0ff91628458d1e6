"""A project's records as accelerations, and the small events that can stand for a large one."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Floats, positions
from compute.earth.geodesy import paths_between
from compute.hazard.parameters import OfSimulation
from compute.hazard.scenario import USUAL_DEPTH_KM
from compute.hazard.summation import Step, summed
from compute.seismicity.catalogue import earthquakes
from compute.sequence.tables import Sequence, located
from compute.waveforms.archive import Archive
from compute.waveforms.channels import Channel, Sensor
from compute.waveforms.filters import MOTIONS
from compute.waveforms.quality import checked

# A small event is this much smaller at least; and beside the large one, within this share of the distance.
_SMALLER_BY, _BESIDE_SHARE, _BESIDE_KM = 0.5, 0.3, 15.0
_MOST_TRIED = 6


class Record(NamedTuple):
    """In m/s², from `start_s` after the origin."""

    name: str
    start_s: float
    rate_hz: float
    data: Floats


@lru_cache(maxsize=2)
def archive_of(sequence: Sequence) -> Archive:
    return Archive(sequence)


@lru_cache(maxsize=16)
def sensors_of(sequence: Sequence, event_id: str) -> tuple[Sensor, ...]:
    """Those with a usable channel, the nearest first."""
    if (
        sequence.records.empty
        or not (archive := archive_of(sequence)).has_records[row := archive.row_of(event_id)]
    ):
        return ()
    return tuple(sensor for sensor in checked(archive.gather(row)).sensors if usable(sensor))


def usable(sensor: Sensor) -> list[Channel]:
    """Its sound horizontals; failing those, its vertical."""
    sound = [
        each for each in sensor.channels if each.response and not each.fault and each.verdict is not False
    ]
    return [each for each in sound if not each.is_vertical] or sound


def accelerations(sensor: Sensor, low_hz: float | None) -> list[Record]:
    records = []
    for channel in usable(sensor):
        assert channel.response is not None
        wanted = MOTIONS["acceleration"]
        if (channel.response.zeros, channel.response.poles) == (wanted.zeros, wanted.poles) and not low_hz:
            data = (channel.data - channel.data.mean()) / channel.response.gain
        else:
            data = channel.spectrum.filtered((low_hz, None), exchange=(channel.response, wanted))
        records.append(Record(channel.stream, channel.start_s, channel.rate_hz, data))
    return records


def usual_low_hz(small_mw: float) -> float:
    """Below this, so small an event seldom clears the noise."""
    return float(np.clip(round(10 ** ((2.5 - small_mw) / 2), 2), 0.05, 1))


def small_event_for(
    sequence: Sequence,
    large: Any,
    station: str,
    distance_km: float,
    small_id: str | None = None,
    small_mw: float | None = None,
) -> tuple[pd.Series, Sensor] | None:
    """One that this station recorded well: near the large one, and about a unit and a half smaller.

    `small_mw` is that of the event named, or else of any that has no magnitude.
    """
    events = earthquakes(sequence)[0]
    if small_mw is not None:
        others = sequence.events[located(sequence.events) & (sequence.events["id"] != large["id"])]
        events = (others if small_id else others[others["magnitude"].isna()]).assign(magnitude=small_mw)
    if sequence.records.empty:
        return None
    events = events[archive_of(sequence).has_records[positions(sequence.events["id"], events["id"])]]
    apart_km = np.hypot(
        paths_between(large, events)[0], np.nan_to_num(events["depth_km"] - large["depth_km"])
    )
    smaller_by, reach_km = (
        large["magnitude"] - events["magnitude"],
        max(_BESIDE_SHARE * distance_km, _BESIDE_KM),
    )
    suits = events["id"] == small_id if small_id else (smaller_by >= _SMALLER_BY) & (apart_km <= reach_km)
    for row in (apart_km / reach_km + np.maximum(smaller_by - 1.5, 0))[suits].nsmallest(_MOST_TRIED).index:
        for sensor in sensors_of(sequence, events["id"][row]):
            if sensor.station == station and sensor.epicentral_km >= 0:
                return events.loc[row], sensor
    return None


def summed_records(
    large: Any, small: pd.Series, sensor: Sensor, parameters: OfSimulation, low_hz: float | None = None
) -> list[Record]:
    """The large event's, at the sensor that recorded the small one."""
    apart_km, azimuth_deg, _back = paths_between(small, large)
    depth_km, small_depth_km = (
        np.nan_to_num(each["depth_km"], nan=USUAL_DEPTH_KM) for each in (large, small)
    )
    flat = sensor.epicentral_km * np.exp(1j * np.radians(sensor.azimuth_deg)) - apart_km * np.exp(
        1j * np.radians(azimuth_deg)
    )
    step = Step(
        small["magnitude"],
        large["magnitude"],
        np.array([flat.real, flat.imag, -depth_km]),
        float(np.hypot(sensor.epicentral_km, small_depth_km)),
    )
    later_s = float(np.linalg.norm(step.to_site_km) - step.small_km) / parameters.vs_km_s
    return [
        each._replace(start_s=each.start_s + later_s, data=summed(each.data, each.rate_hz, step, parameters))
        for each in accelerations(sensor, low_hz or usual_low_hz(step.small_mw))
    ]
