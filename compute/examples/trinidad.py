"""The synthetic Valle de la Trinidad sequence, with the truth that it was made from."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.earth.geodesy import arc_km, surface_point_km
from compute.earth.model import MODELS
from compute.examples import network, sizes
from compute.examples.seismicity import CENTRE, true_events
from compute.examples.studies import resnom_stations
from compute.examples.true_earth import true_times_s
from compute.sequence.tables import PHASES, Sequence, after, seconds_between, table

SEED = 20200817
MODEL = MODELS["sj18-2019"]
# Invented. The nearest station of RESNOM's list of 2000 is 50 km away, too far to tell depth reliably.
_NEAR_STATIONS = pd.DataFrame(
    {
        "code": ["SYN1", "SYN2"],
        "latitude": [31.42, 31.62],
        "longitude": [-115.75, -115.56],
        "elevation_m": [750.0, 1100.0],
    }
)
# The base map lacks it.
_TOWN = {"name": "Valle de la Trinidad", "latitude": 31.37, "longitude": -115.73}


class Synthetic(NamedTuple):
    sequence: Sequence
    truth: pd.DataFrame


def generate(seed: int = SEED, *, near_stations: bool = True) -> Synthetic:
    # A stream for each stage, so that a change in one leaves the others as they were.
    for_events, for_earth, for_picks, for_delays, for_sizes = (
        np.random.default_rng([seed, stage]) for stage in range(5)
    )
    truth = true_events(for_events)
    stations = table("stations", pd.concat([resnom_stations(), *[_NEAR_STATIONS] * near_stations]))
    places_km = truth[["east_km", "north_km", "depth_km"]].to_numpy()
    sources, receivers = (
        surface_point_km(latitude=each["latitude"], longitude=each["longitude"]) for each in (truth, stations)
    )
    distance_km = arc_km(np.linalg.norm(sources[:, None] - receivers, axis=-1))
    times_s = true_times_s(
        MODEL, places_km, distance_km, stations["elevation_m"].to_numpy() / 1000, for_earth
    )

    picked_s, weight = network.pick(times_s, truth["magnitude"].to_numpy(), distance_km, for_picks)
    stations_km = np.column_stack(
        CENTRE.to_km(latitude=stations["latitude"], longitude=stations["longitude"])
    )
    events = _catalogue(truth, network.locate(picked_s, weight, stations_km))
    # Travel times are counted from the catalogue's origin time, not the true one.
    from_catalogue_s = times_s - seconds_between(events["time"], truth["time"])[:, None, None]
    correlations = network.correlate(from_catalogue_s, weight, places_km, for_delays)

    event, station, phase = np.nonzero(weight)
    picks = {
        "event_id": pd.Categorical.from_codes(event, events["id"]),
        "station": pd.Categorical.from_codes(station, stations["code"]),
        "phase": pd.Categorical.from_codes(phase, PHASES),
        "time": after(truth["time"].iloc[event].reset_index(drop=True), picked_s[weight > 0]).dt.round("ms"),
        "weight": weight[weight > 0],
    }
    delays = correlations.assign(
        first_id=pd.Categorical.from_codes(correlations["first"], events["id"]),
        second_id=pd.Categorical.from_codes(correlations["second"], events["id"]),
        station=pd.Categorical.from_codes(correlations["station"], stations["code"]),
        phase=pd.Categorical.from_codes(correlations["phase"], PHASES),
        kind="correlation",
    ).drop(columns=["first", "second"])
    sequence = Sequence(
        events=events,
        picks=table("picks", picks),
        stations=stations,
        delays=table("delays", delays),
        amplitudes=sizes.readings(truth, stations, weight[..., 1] > 0, for_sizes, p_times_s=times_s[..., 0]),
        moments=sizes.moments(truth, for_sizes),
        places=table("places", [_TOWN]),
        model=MODEL,
        synthetic=True,
        credit="Martínez González (2023), CICESE; Vidal Villegas (2000), CICESE.",
    )
    return Synthetic(sequence, truth)


def _catalogue(truth: pd.DataFrame, located: pd.DataFrame) -> pd.DataFrame:
    latitude, longitude = CENTRE.to_degrees(
        east_km=located["east_km"].to_numpy(), north_km=located["north_km"].to_numpy()
    )
    events = truth[["id", "magnitude", "magnitude_type"]].assign(
        time=after(truth["time"], located["late_s"].to_numpy()).dt.round("10ms"),
        latitude=latitude.round(4),
        longitude=longitude.round(4),
        depth_km=located["depth_km"].round(2),
    )
    return table("events", events.join(located[["horizontal_error_km", "depth_error_km", "rms_s"]]))
