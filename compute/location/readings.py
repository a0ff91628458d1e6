"""The picks of some events as arrays, with their prior weights."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, Integers, floats, positions, starts_of
from compute.earth.geodesy import surface_point_km
from compute.earth.rays import IN_CRUST
from compute.location.parameters import LocationParameters
from compute.sequence.picks import first_arrivals_in_use, paths, uses
from compute.sequence.tables import DIFFERENCE, PHASES, Sequence


class Readings(NamedTuple):
    """The P and S picks at listed stations, by event, with `starts` giving where each event's begin.

    `row` is in the table of picks, `wave` in the medium, and times count from each event's `reference_us`.
    A pick that is not in use has no weight. An S that `is_difference` stands for S−P, and follows its P,
    which has no weight.
    """

    starts: Integers
    reference_us: Integers
    event: Integers
    row: Integers
    station: Integers
    phase: Integers
    wave: Integers
    time_s: Floats
    weight: Floats
    is_difference: Booleans
    is_reversed: Booleans


class Stations(NamedTuple):
    latitude: Floats
    longitude: Floats
    points_km: Floats
    depth_km: Floats


def stations_of(table: pd.DataFrame, *, use_elevations: bool) -> Stations:
    where = {"latitude": floats(table, "latitude"), "longitude": floats(table, "longitude")}
    depth_km = -np.nan_to_num(floats(table, "elevation_m")) / 1000 * use_elevations
    return Stations(**where, points_km=surface_point_km(**where), depth_km=depth_km)


def readings_of(sequence: Sequence, events: pd.DataFrame, parameters: LocationParameters) -> Readings:
    picks = sequence.picks
    event = positions(events["id"], picks["event_id"])
    station = positions(sequence.stations["code"], picks["station"])
    phase, in_use = positions(pd.Series(PHASES), picks["phase"]), first_arrivals_in_use(picks)
    row = np.flatnonzero((event >= 0) & (station >= 0) & (phase >= 0))
    row = row[np.lexsort((phase[row], station[row], ~in_use[row], event[row]))]
    event, station, phase, in_use = event[row], station[row], phase[row], in_use[row]
    starts = starts_of(np.bincount(event, minlength=len(events)))
    time_us = picks["time"].to_numpy("datetime64[us]").astype(np.int64)[row]
    reference_us = np.append(time_us, 0)[starts[:-1]]

    ends_pair = in_use & (phase == 1) & (np.roll(phase, 1) == 0)
    ends_pair &= (event == np.roll(event, 1)) & (station == np.roll(station, 1)) & np.roll(in_use, 1)
    # Either of the two may be the wrong one, so neither is used.
    is_reversed = ends_pair & (time_us <= np.roll(time_us, 1))
    is_reversed |= np.roll(is_reversed, -1)
    no_clock = (uses(picks) == DIFFERENCE).to_numpy()[row]
    is_difference = ends_pair & (no_clock | np.roll(no_clock, 1))
    no_clock = no_clock | np.roll(is_difference, -1)

    weight = floats(picks, "weight")[row] * np.where(phase, parameters.s_weight, 1) * _precision(picks)[row]
    weight *= in_use & ~is_reversed & (is_difference | ~no_clock)
    wave = (phase + IN_CRUST * paths(picks).eq("g").to_numpy()[row]).astype(np.int32)
    time_s = (time_us - reference_us[event]) / 1e6
    return Readings(
        starts, reference_us, event, row, station, phase, wave, time_s, weight, is_difference, is_reversed
    )


def _precision(picks: pd.DataFrame) -> Floats:
    """A stated uncertainty over 0.1 s counts against a pick, unless its weight already does."""
    if "uncertainty_s" not in picks:
        return np.ones(len(picks))
    uncertainty_s = picks["uncertainty_s"].where(picks["weight"] >= 1).fillna(0).to_numpy()
    return (0.1 / np.maximum(uncertainty_s, 0.1)) ** 2
