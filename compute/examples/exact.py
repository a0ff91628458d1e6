"""A cloud of any size with exact picks in a uniform Earth, for warming kernels, tests and benchmarks."""

import numpy as np
import pandas as pd

from compute.earth.geodesy import LocalFrame
from compute.earth.model import VelocityModel
from compute.examples.trinidad import Synthetic
from compute.sequence.tables import PHASES, Sequence, after, table

MODEL = VelocityModel.from_rows([(0, 6.0, 1.73)])
CENTRE = LocalFrame(latitude=17.0, longitude=-95.0)


def exact_cloud(
    events: int,
    *,
    stations: int = 10,
    centre: LocalFrame = CENTRE,
    size_km: float = 2.0,
    error_km: float = 0.3,
    seed: int = 0,
) -> Synthetic:
    """The catalogue is `error_km` from the truth along each axis, and right about the centroid."""
    random = np.random.default_rng(seed)
    true_km = random.uniform(-0.5, 0.5, (events, 3)) * [size_km, size_km, min(size_km, 8)] + [0, 0, 8]
    errors_km = random.normal(0, error_km, (events, 3))
    azimuth, reach_km = np.linspace(0, 2 * np.pi, stations, endpoint=False), np.resize([6, 40, 20], stations)
    stations_km = np.column_stack([reach_km * np.sin(azimuth), reach_km * np.cos(azimuth), 0 * azimuth])
    origins = after(pd.Series(pd.Timestamp("2020-01-01", tz="UTC"), range(events)), 600.0 * np.arange(events))

    def located(places_km: np.ndarray) -> dict[str, np.ndarray]:
        latitude, longitude = centre.to_degrees(east_km=places_km[:, 0], north_km=places_km[:, 1])
        return {"latitude": latitude, "longitude": longitude}

    def catalogue(places_km: np.ndarray) -> pd.DataFrame:
        columns = {"id": np.arange(events) + 1, "time": origins, "depth_km": places_km[:, 2]}
        return table("events", columns | located(places_km))

    truth, codes = catalogue(true_km), [f"S{number}" for number in range(stations)]
    times_s = np.linalg.norm(true_km[:, None] - stations_km, axis=-1)[..., None] / MODEL.speeds_km_s[:, 0]
    event, station, phase = np.indices(times_s.shape).reshape(3, -1)
    picks = {
        "event_id": pd.Categorical.from_codes(event, truth["id"]),
        "station": pd.Categorical.from_codes(station, codes),
        "phase": pd.Categorical.from_codes(phase, PHASES),
        "time": after(origins.iloc[event].reset_index(drop=True), times_s.ravel()),
        "weight": 1.0,
    }
    sequence = Sequence(
        events=catalogue(true_km + errors_km - errors_km.mean(axis=0)),
        picks=table("picks", picks),
        stations=table("stations", {"code": codes, "elevation_m": 0.0} | located(stations_km)),
        model=MODEL,
        synthetic=True,
    )
    return Synthetic(sequence, truth)
