"""Events scattered under a network, with noisy picks and a known truth, for tests and benchmarks."""

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.earth.model import MODELS, VelocityModel
from compute.examples.exact import CENTRE
from compute.examples.trinidad import Synthetic
from compute.examples.true_earth import travel_times_s
from compute.sequence.tables import PHASES, Sequence, after, table

MODEL = MODELS["sj18-2019"]
_AZIMUTHS = np.radians(np.arange(10) * 137.5)
# East, north and up. A spiral, from 4 to 40 km out.
STATIONS_KM = np.column_stack(
    [*(4 * np.arange(1, 11) * turn(_AZIMUTHS) for turn in (np.sin, np.cos)), np.arange(10) % 3 / 2]
)


def scattered(
    count: int,
    *,
    model: VelocityModel = MODEL,
    stations_km: Floats = STATIONS_KM,
    low_km: tuple[float, float, float] = (-12, -12, 1),
    high_km: tuple[float, float, float] = (12, 12, 16),
    noise_s: tuple[float, float] = (0.05, 0.1),
    blunders: float = 0.0,
    delay_s: Floats | None = None,
    seed: int = 0,
) -> Synthetic:
    """The events have only their ids. `noise_s` is of P and S, and `delay_s` by station and phase."""
    random = np.random.default_rng(seed)
    true_km = random.uniform(low_km, high_km, (count, 3))
    distance_km = np.linalg.norm(true_km[:, None, :2] - stations_km[:, :2], axis=-1)
    times_s = np.stack(
        [
            travel_times_s(model.tops_km, wave, distance_km, true_km[:, 2:], stations_km[:, 2])
            for wave in model.speeds_km_s
        ],
        axis=-1,
    )
    times_s += random.normal(size=times_s.shape) * noise_s + (0 if delay_s is None else delay_s)
    times_s += (
        (random.random(times_s.shape) < blunders)
        * random.uniform(0.3, 2, times_s.shape)
        * random.choice([-1, 1], times_s.shape)
    )
    origins = after(pd.Series(pd.Timestamp("2020-01-01", tz="UTC"), range(count)), 3600.0 * np.arange(count))

    def placed(places_km: Floats) -> dict[str, Floats]:
        latitude, longitude = CENTRE.to_degrees(east_km=places_km[:, 0], north_km=places_km[:, 1])
        return {"latitude": latitude, "longitude": longitude}

    truth = table(
        "events", {"id": np.arange(count) + 1, "time": origins, "depth_km": true_km[:, 2]} | placed(true_km)
    )
    codes = [f"S{number}" for number in range(len(stations_km))]
    event, station, phase = np.indices(times_s.shape).reshape(3, -1)
    picks = {
        "event_id": pd.Categorical.from_codes(event, truth["id"]),
        "station": pd.Categorical.from_codes(station, codes),
        "phase": pd.Categorical.from_codes(phase, PHASES),
        "time": after(origins.iloc[event].reset_index(drop=True), times_s.ravel()),
        "weight": 1.0,
    }
    sequence = Sequence(
        events=table("events", truth[["id"]]),
        picks=table("picks", picks),
        stations=table(
            "stations", {"code": codes, "elevation_m": 1000 * stations_km[:, 2]} | placed(stations_km)
        ),
        model=model,
        synthetic=True,
    )
    return Synthetic(sequence, truth)
