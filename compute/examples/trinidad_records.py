"""The synthetic example's waveforms, which are made when they are asked for."""

from functools import cache

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats
from compute.examples.seismograms import BEFORE_S, INSTRUMENT, RATE_HZ, SAMPLES, Crust, Path, seismograms
from compute.examples.trinidad_truth import World, true_world, wiring
from compute.formats.waveform_files import SYNTHETIC, DamagedError, Segment
from compute.mechanism.radiation import double_couple, radiation
from compute.sequence.tables import after, table

NETWORK, CHANNELS = "XX", ("HHZ", "HHN", "HHE")
MADE_FROM_US = round(1e6 * BEFORE_S)
CRUST = Crust()
STRESS_DROP_MPA = 0.5
# From the vertical, as rays reach the surface.
_INCIDENCE = np.radians(30)


def records(truth: pd.DataFrame, stations: pd.DataFrame, recorded: Booleans) -> pd.DataFrame:
    """`recorded` is by event and station. A file's name says which they are."""
    event, station = np.repeat(np.nonzero(recorded), len(CHANNELS), axis=1)
    start = _starts(truth).iloc[event].reset_index(drop=True)
    columns = {
        "network": NETWORK,
        "station": stations["code"].to_numpy()[station],
        "location": "",
        "channel": np.tile(CHANNELS, len(event) // len(CHANNELS)),
        "start": start,
        "end": start + pd.Timedelta(seconds=(SAMPLES - 1) / RATE_HZ),
        "rate_hz": RATE_HZ,
        "file": [f"{one}/{other}" for one, other in zip(event.tolist(), station.tolist(), strict=True)],
        "format": SYNTHETIC,
    }
    return table("records", columns)


def responses(stations: pd.DataFrame) -> pd.DataFrame:
    return table(
        "responses",
        [
            {"network": NETWORK, "station": code, "channel": "?H?", **INSTRUMENT.columns()}
            for code in stations["code"]
        ],
    )


def corner_hz(m0_nm: float) -> float:
    return 0.372 * 1000 * CRUST.vs_km_s * (16 / 7 * STRESS_DROP_MPA * 1e6 / m0_nm) ** (1 / 3)


def segments_of(file: str) -> list[Segment]:
    world, events, starts_us, signs = _world()
    try:
        event, station = map(int, file.split("/"))
        own, times_s = events[event], world.times_s[event, station]
    except (IndexError, ValueError):
        raise DamagedError from None
    azimuth_deg, takeoff_deg = world.azimuth_deg[event, station], world.takeoff_deg[event, station]
    pulses = _pulses(double_couple(own["strike"], own["dip"], own["rake"]), azimuth_deg, takeoff_deg)
    path = Path(station, float(np.hypot(world.distance_km[event, station], own["depth_km"])), times_s, pulses)
    place_km = np.array([own["east_km"], own["north_km"], own["depth_km"]])
    counts = seismograms(
        own["m0_nm"], corner_hz(own["m0_nm"]), place_km, path, CRUST, np.random.default_rng([event, station])
    )
    counts[0] *= int(signs[event, station])
    code = world.stations["code"].iloc[station]
    return [
        Segment((NETWORK, code, "", channel), int(starts_us[event]), RATE_HZ, SAMPLES, data)
        for channel, data in zip(CHANNELS, counts, strict=True)
    ]


@cache
def _world() -> tuple[World, np.recarray, np.ndarray, Floats]:
    world = true_world()
    return (
        world,
        world.truth.drop(columns="time").to_records(index=False),
        _starts(world.truth).to_numpy("datetime64[us]").astype(np.int64),
        wiring(world),
    )


def _starts(truth: pd.DataFrame) -> pd.Series:
    return after(truth["time"], np.full(len(truth), -BEFORE_S))


def _pulses(tensor: Floats, azimuth_deg: float, takeoff_deg: float) -> Floats:
    of_p, of_sv, of_sh = radiation(tensor, azimuth_deg, takeoff_deg)
    north, east = np.cos(np.radians(azimuth_deg)), np.sin(np.radians(azimuth_deg))
    up, away, clockwise = np.array([[1, 0, 0], [0, north, east], [0, -east, north]])
    p_wave = of_p * (np.cos(_INCIDENCE) * up + np.sin(_INCIDENCE) * away)
    return np.array(
        [p_wave, of_sv * (np.sin(_INCIDENCE) * up - np.cos(_INCIDENCE) * away) + of_sh * clockwise]
    )
