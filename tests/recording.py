"""Records with known contents, as the files that a user would bring."""

import io
from dataclasses import replace

import numpy as np
import obspy
import pandas as pd

from compute import formats
from compute.examples.exact import CENTRE
from compute.examples.seismograms import BEFORE_S, INSTRUMENT, RATE_HZ, Crust, Path, seismograms
from compute.formats.text import Source
from compute.sequence.tables import Sequence, table

ORIGIN = pd.Timestamp("2020-01-01", tz="UTC")
CRUST = Crust(q0=110, alpha=0.8, kappa_s=0.025, vs_km_s=3.4, noise_m_s=2e-9)
DEPTH_KM = 8.0


def as_file(traces, format_name="MSEED", name="records"):
    obspy.Stream(traces).write(packed := io.BytesIO(), format_name)
    return Source(name, packed.getvalue())


def recorded(m0_nm=1e13, corner_hz=5.0, stations=6, first_path=0, crust=CRUST):
    """One event with its picks, and its traces. S radiates 0.6 to every station."""
    distance_km, azimuth = np.linspace(20, 70, stations), np.radians(137.5 * np.arange(stations))
    latitude, longitude = CENTRE.to_degrees(
        east_km=distance_km * np.sin(azimuth), north_km=distance_km * np.cos(azimuth)
    )
    codes, picks, traces = [f"S{number}" for number in range(stations)], [], []
    for number, (code, slant_km) in enumerate(zip(codes, np.hypot(distance_km, DEPTH_KM), strict=True)):
        times_s = slant_km / crust.vs_km_s / np.array([1.73, 1])
        path = Path(first_path + number, slant_km, times_s, np.array([[0.45, 0.2, 0.1], [0.2, 0.4, 0.4]]))
        counts = seismograms(m0_nm, corner_hz, np.zeros(3), path, crust, np.random.default_rng(number))
        head = {
            "network": "XX",
            "station": code,
            "sampling_rate": RATE_HZ,
            "starttime": obspy.UTCDateTime(2020, 1, 1) - BEFORE_S,
        }
        traces += [
            obspy.Trace(data, head | {"channel": f"HH{letter}"})
            for letter, data in zip("ZNE", counts, strict=True)
        ]
        picks += [
            {"station": code, "phase": phase, "time": ORIGIN + pd.Timedelta(seconds=round(time_s, 3))}
            for phase, time_s in zip("PS", times_s, strict=True)
        ]
    sequence = Sequence(
        events=table(
            "events",
            [
                {
                    "id": "1",
                    "time": ORIGIN,
                    "latitude": CENTRE.latitude,
                    "longitude": CENTRE.longitude,
                    "depth_km": DEPTH_KM,
                    "magnitude": 2.5,
                }
            ],
        ),
        picks=table("picks", pd.DataFrame(picks).assign(event_id="1", weight=1.0)),
        stations=table(
            "stations", {"code": codes, "latitude": latitude, "longitude": longitude, "elevation_m": 0.0}
        ),
        responses=table(
            "responses", [{"station": code, "channel": "HH?", **INSTRUMENT.columns()} for code in codes]
        ),
    )
    return sequence, traces


def with_traces(sequence, traces, *more):
    return replace(formats.read([as_file(traces), *more], onto=sequence).sequence, notes=())
