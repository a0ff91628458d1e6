"""The synthetic Valle de la Trinidad sequence, with the truth that it was made from."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.examples import long_periods, network, sizes, trinidad_records
from compute.examples.seismicity import CENTRE
from compute.examples.trinidad_truth import MODEL, SEED, amplitude_ratios, first_motions, stream, true_world
from compute.sequence.editing import stack
from compute.sequence.tables import PHASES, Sequence, after, seconds_between, table

# The base map lacks it.
_TOWN = {"name": "Valle de la Trinidad", "latitude": 31.37, "longitude": -115.73}


class Synthetic(NamedTuple):
    sequence: Sequence
    truth: pd.DataFrame


def generate(seed: int = SEED, *, near_stations: bool = True) -> Synthetic:
    world = true_world(seed, near_stations=near_stations)
    truth, stations, times_s = world.truth, world.stations, world.times_s
    places_km, for_sizes = truth[["east_km", "north_km", "depth_km"]].to_numpy(), stream(seed, "sizes")
    picked_s, weight = network.pick(
        times_s, truth["magnitude"].to_numpy(), world.distance_km, stream(seed, "picks")
    )
    events = _catalogue(truth, network.locate(picked_s, weight, world.stations_km))
    # Travel times are counted from the catalogue's origin time, not the true one.
    from_catalogue_s = times_s - seconds_between(events["time"], truth["time"])[:, None, None]
    correlations = network.correlate(from_catalogue_s, weight, places_km, stream(seed, "delays"))

    event, station, phase = np.nonzero(weight)
    picks = {
        "event_id": pd.Categorical.from_codes(event, events["id"]),
        "station": pd.Categorical.from_codes(station, stations["code"]),
        "phase": pd.Categorical.from_codes(phase, PHASES),
        "time": after(truth["time"].iloc[event].reset_index(drop=True), picked_s[weight > 0]).dt.round("ms"),
        "weight": weight[weight > 0],
        "polarity": np.where(
            phase == 0,
            first_motions(world, weight[..., 0], stream(seed, "polarities"))[event, station],
            np.nan,
        ),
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
        ratios=amplitude_ratios(world, weight[..., 1] > 0, stream(seed, "ratios")),
        places=table("places", [_TOWN]),
        model=MODEL,
        synthetic=True,
        credit="Martínez González (2023), CICESE; Vidal Villegas (2000), CICESE.",
    )
    # Waveforms are made only for the built-in one.
    if (seed, near_stations) == (SEED, True):
        records = trinidad_records.records(truth, stations, weight[..., 0] > 0)
        records = stack("records", records, long_periods.records(truth, stations))
        sequence = replace(sequence, records=records, responses=trinidad_records.responses(stations))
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
