"""Catalogues drawn from Reasenberg & Jones's model, whose true parameters are known."""

import numpy as np
import pandas as pd

from compute.seismicity.omori import integral
from compute.sequence.tables import Sequence, table

ORIGIN = pd.Timestamp("2021-03-04 05:06", tz="UTC")


def catalogue_of(
    days: np.ndarray, magnitudes: np.ndarray, latitude: np.ndarray, longitude: np.ndarray
) -> Sequence:
    events = {
        "id": np.arange(len(days)).astype(str),
        "time": ORIGIN + pd.to_timedelta(np.round(days * 86_400), "s"),
        "latitude": latitude,
        "longitude": longitude,
        "depth_km": 8.0,
        "magnitude": np.round(magnitudes, 2),
        "magnitude_type": "Mw",
    }
    return Sequence(events=table("events", events), synthetic=True)


def drawn_sequence(
    random: np.random.Generator,
    *,
    a: float,
    main_mw: float,
    p: float,
    c_days: float,
    mc: float,
    days: float,
    m_max: float = 10,
) -> Sequence:
    """Event 0 is the main shock, at `ORIGIN`, near Ensenada. b is 1, and no aftershock is missed."""
    count = random.poisson(10 ** (a + main_mw - mc) * integral(0, days, c_days, p))
    grid = np.append(0, np.geomspace(1e-5, days, 2000))
    times = np.sort(
        np.interp(random.uniform(0, integral(0, days, c_days, p), count), integral(0, grid, c_days, p), grid)
    )
    sizes = np.append(main_mw, np.minimum(mc + random.exponential(1 / np.log(10), count), m_max))
    north, east = random.normal(0, 0.02, (2, count + 1))
    return catalogue_of(np.append(0, times + 1 / 86_400), sizes, 31.7 + north, -116.3 + east)


def regional_catalogue(random: np.random.Generator, count: int) -> Sequence:
    """Twenty years over ten degrees; half of the events come in bursts of about a hundred."""
    days, north, east = random.uniform(0, [[7300], [10], [10]], (3, count))
    parent = random.integers(0, count // 200, count // 2)
    days[-len(parent) :] = days[parent] + 10 ** random.uniform(-3, 1.5, len(parent))
    north[-len(parent) :], east[-len(parent) :] = np.array([north[parent], east[parent]]) + random.normal(
        0, 0.04, (2, len(parent))
    )
    sizes = 2 + random.exponential(1 / np.log(10), count) + 3 * (np.arange(count) < count // 200)
    return catalogue_of(days, np.minimum(sizes, 8), 15 + north, -105 + east)
