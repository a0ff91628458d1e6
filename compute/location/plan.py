"""From a sequence and parameters to the problem of locating it, or a clear refusal."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from compute.arrays import Floats, Integers, floats
from compute.earth.model import VelocityModel
from compute.earth.rays import medium_of
from compute.location.geiger import DEEPEST_KM, Problem
from compute.location.parameters import LocationParameters
from compute.location.readings import Readings, readings_of, stations_of
from compute.location.verdicts import FEWEST_READINGS, FEWEST_STATIONS
from compute.messages import InputError, Message
from compute.sequence.checks import missing_for_location, model_for, unknown_stations
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence


@dataclass(frozen=True)
class Plan:
    """`reasons` says of each event why it cannot even be tried; it is blank for those that can."""

    events: pd.DataFrame
    reasons: np.ndarray
    model: VelocityModel
    problem: Problem
    parameters: LocationParameters
    warnings: tuple[Message, ...]

    @property
    def ready(self) -> Integers:
        return np.flatnonzero(self.reasons == "")

    def with_model(self, model: VelocityModel) -> "Plan":
        return replace(self, model=model, problem=replace(self.problem, medium=medium_of(model)))

    def with_delays(self, delay_s: Floats) -> "Plan":
        return replace(self, problem=replace(self.problem, delay_s=delay_s))


def make_plan(sequence: Sequence, parameters: LocationParameters) -> Plan:
    if missing := missing_for_location(sequence):
        raise InputError(missing)
    events, absent = chosen_events(sequence.events, parameters.event_ids)
    model, no_model = model_for(sequence, parameters.model)
    readings = readings_of(sequence, events, parameters)
    stations = stations_of(sequence.stations, use_elevations=parameters.use_elevations)
    delay_s = _listed_delays_s(sequence.stations, model) * (parameters.station_delays == "listed")
    fixed_km = np.full(
        len(events), np.nan if parameters.fixed_depth_km is None else parameters.fixed_depth_km
    )
    if parameters.keep_fixed_depths and parameters.fixed_depth_km is None and "depth_fixed" in events:
        given_km = events["depth_km"].fillna(parameters.start_depth_km)
        fixed_km = given_km.where(events["depth_fixed"].eq(True).fillna(False)).to_numpy()
    free = np.isnan(fixed_km)
    top_km = np.where(free, _ground_km(readings, stations.depth_km), fixed_km)
    problem = Problem(
        readings, stations, medium_of(model), delay_s, top_km, np.where(free, DEEPEST_KM, fixed_km)
    )
    warnings = (*unknown_stations(replace(sequence, delays=sequence.delays.head(0))), *absent, *no_model)
    return Plan(events, _reasons(readings), model, problem, parameters, warnings)


def _listed_delays_s(stations: pd.DataFrame, model: VelocityModel) -> Floats:
    """With no delay of its own, S has that of P times Vp/Vs, as in HYPO71."""
    listed = stations.reindex(columns=["p_delay_s", "s_delay_s"])
    p_s = np.nan_to_num(floats(listed, "p_delay_s"))
    s_s = floats(listed, "s_delay_s")
    return np.column_stack([p_s, np.where(np.isnan(s_s), p_s * model.layers[0].vp_vs, s_s)])


def _ground_km(readings: Readings, station_depth_km: Floats) -> Floats:
    """The height of each event's first station, or sea level if that is higher."""
    order = np.lexsort((readings.time_s, readings.weight == 0, readings.event))
    return np.minimum(np.append(station_depth_km[readings.station[order]], 0)[readings.starts[:-1]], 0)


def _reasons(readings: Readings) -> np.ndarray:
    count, used = len(readings.reference_us), readings.weight > 0
    event, station = readings.event[used], readings.station[used]
    is_new = (np.diff(event, prepend=-1) != 0) | (np.diff(station, prepend=-1) != 0)
    too_few = np.bincount(event, minlength=count) < FEWEST_READINGS
    too_few |= np.bincount(event[is_new], minlength=count) < FEWEST_STATIONS
    reversed_picks = np.bincount(readings.event, readings.is_reversed, count) > 0
    return np.select(
        [np.diff(readings.starts) == 0, too_few & reversed_picks, too_few],
        ["no-picks", "s-before-p", "few-readings"],
        "",
    ).astype(object)
