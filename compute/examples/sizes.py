"""Amplitudes, coda durations and moments, made from the published relations with scatter."""

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, floats
from compute.earth.geodesy import LocalFrame, arc_km, surface_point_km
from compute.examples.studies import resnom_stations
from compute.formats.bulletin import DURATION
from compute.magnitude.choice import choose
from compute.magnitude.moments import SPECTRA
from compute.magnitude.parameters import MagnitudeParameters
from compute.sequence.tables import Sequence, table

# Near Vidal's.
ML_SCATTER, MD_SCATTER = 0.18, 0.135
_SHORTEST_CODA_S, _VP_KM_S = 3.0, 6.0


def readings(
    truth: pd.DataFrame,
    stations: pd.DataFrame,
    recorded: Booleans,
    random: np.random.Generator,
    scales: MagnitudeParameters | None = None,
    p_times_s: Floats | None = None,
) -> pd.DataFrame:
    """A table of amplitudes. `recorded` and `p_times_s` are by event and station."""
    event, station = np.nonzero(recorded)
    sources, receivers = (
        surface_point_km(latitude=floats(each, "latitude"), longitude=floats(each, "longitude"))
        for each in (truth, stations)
    )
    epicentral_km = arc_km(np.linalg.norm(sources[event] - receivers[station], axis=1))
    distance_km = np.hypot(
        epicentral_km, floats(truth, "depth_km")[event] + floats(stations, "elevation_m")[station] / 1000
    )
    rows = pd.DataFrame({"event": event, "station": pd.Categorical.from_codes(station, stations["code"])})
    local, coda = (
        choose(kind, rows, truth, stations, scales or MagnitudeParameters()) for kind in ("ml", "md")
    )
    ml, md = (
        floats(truth, "magnitude")[event] - choice.correction + random.normal(0, scatter, len(event))
        for choice, scatter in ((local, ML_SCATTER), (coda, MD_SCATTER))
    )
    log_a = ml - np.choose(local.scale, [scale.minus_log_a0(distance_km) for scale in local.scales])
    times_s = np.geomspace(1, 3000, 500)
    lapse_s = np.choose(
        coda.scale,
        [
            np.interp(md, scale.magnitude(duration_s=times_s, lapse_s=times_s, epicentral_km=0), times_s)
            for scale in coda.scales
        ],
    )
    rows["event_id"] = pd.Categorical.from_codes(rows.pop("event"), truth["id"])
    amplitudes = rows.assign(kind="AML", amplitude=_digits(10**log_a, 3), unit="mm")
    p_s = distance_km / _VP_KM_S if p_times_s is None else p_times_s[recorded]
    durations = rows.assign(kind=DURATION, duration_s=(lapse_s - p_s).round(1))
    both = pd.concat([amplitudes, durations[durations["duration_s"] > _SHORTEST_CODA_S]])
    return table("amplitudes", both.sort_index(kind="stable"))


def moments(truth: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Most events have one, and all the larger do."""
    ml = floats(truth, "magnitude")
    rows = pd.DataFrame(
        {"event_id": truth["id"], "m0_nm": _digits(floats(truth, "m0_nm"), 3), "method": SPECTRA}
    )
    return table("moments", rows[random.random(len(ml)) < 0.4 + 0.3 * ml])


def across_the_ranges(count: int, seed: int = 0, *, share_recorded: float = 0.6) -> Sequence:
    """Events like those of Vidal's calibration, at RESNOM's stations, all on the scales of the Ranges."""
    random, stations = np.random.default_rng(seed), resnom_stations()
    east_km, north_km = random.uniform((-90, -130), (90, 130), (count, 2)).T
    latitude, longitude = LocalFrame(latitude=31.9, longitude=-115.9).to_degrees(
        east_km=east_km, north_km=north_km
    )
    columns = {
        "id": np.arange(count) + 1,
        "time": pd.date_range("1990-01-01", periods=count, freq="7h", tz="UTC"),
        "latitude": latitude,
        "longitude": longitude,
        "depth_km": random.uniform(5, 15, count),
        "magnitude": random.uniform(2.5, 5.5, count),
        "magnitude_type": "ML",
    }
    events, recorded = table("events", columns), random.random((count, len(stations))) < share_recorded
    amplitudes = readings(
        events, stations, recorded, random, MagnitudeParameters(ml_scale="ranges", md_scale="ranges")
    )
    return Sequence(events=events, stations=stations, amplitudes=amplitudes, synthetic=True)


def _digits(values: Floats, count: int) -> Floats:
    return np.array([float(f"{value:.{count}g}") for value in values.tolist()])
