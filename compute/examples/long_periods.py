"""Long-period records of the synthetic example's four largest events, made when they are asked for."""

from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import fft

from compute.earth.model import VelocityModel
from compute.examples.seismicity import rows_of_the_study
from compute.examples.seismograms import INSTRUMENT
from compute.examples.trinidad_records import CRUST, NETWORK
from compute.examples.trinidad_truth import MODEL, true_world, wiring
from compute.examples.true_earth import SPEED_FACTOR
from compute.formats.waveform_files import SYNTHETIC, DamagedError, Segment
from compute.mechanism.radiation import double_couple
from compute.sequence.tables import table

PREFIX, CHANNELS = "long/", ("MHZ", "MHN", "MHE")
_RATE_HZ, _BEFORE_S, _SPAN_S = 4.0, 48, 256
_SAMPLES = round(_RATE_HZ * (_BEFORE_S + 0.8 * _SPAN_S))
_DURATION_S = 0.6


def records(truth: pd.DataFrame, stations: pd.DataFrame) -> pd.DataFrame:
    rows = [
        {
            "station": code,
            "channel": channel,
            "start": truth["time"][event] - pd.Timedelta(seconds=_BEFORE_S),
            "file": f"{PREFIX}{event}",
        }
        for event in rows_of_the_study(truth)
        for code in stations["code"]
        for channel in CHANNELS
    ]
    listed = pd.DataFrame(rows).assign(network=NETWORK, location="", rate_hz=_RATE_HZ, format=SYNTHETIC)
    return table(
        "records", listed.assign(end=listed["start"] + pd.Timedelta(seconds=(_SAMPLES - 1) / _RATE_HZ))
    )


@lru_cache(maxsize=4)
def segments_of(file: str) -> list[Segment]:
    from compute.tensor import greens  # the example opens without any kernel

    world = true_world()
    event = next((row for row in rows_of_the_study(world.truth) if file == f"{PREFIX}{row}"), None)
    if event is None:
        raise DamagedError
    own, clock = world.truth.iloc[event], greens.Clock(_SPAN_S, _RATE_HZ / 5)
    earth = VelocityModel.from_rows(
        (layer.top_km, layer.vp_km_s * SPEED_FACTOR, layer.vp_vs) for layer in MODEL.layers
    )
    functions = greens.velocities(earth, np.array([own["depth_km"]]), world.distance_km[event], clock)[0]
    tensor = own["m0_nm"] * double_couple(own["strike"], own["dip"], own["rake"])
    up, away, clockwise = (
        greens.mixing(tensor[None], world.azimuth_deg[event])[:, :, 0] @ functions
    ).transpose(1, 0, 2)
    cosine, sine = (part(np.radians(world.azimuth_deg[event]))[:, None] for part in (np.cos, np.sin))
    ground = np.stack(
        [
            up * wiring(world)[event, :, None],
            away * cosine - clockwise * sine,
            away * sine + clockwise * cosine,
        ],
        axis=1,
    )
    ground = np.pad(ground, ((0, 0), (0, 0), (round(_RATE_HZ * (_BEFORE_S + clock.times_s[0])), 0)))[
        ..., :_SAMPLES
    ]
    frequency_hz = np.maximum(fft.rfftfreq(4 * _SAMPLES, 1 / _RATE_HZ), 1e-6)
    heard = (
        INSTRUMENT.at(frequency_hz) / (2j * np.pi * frequency_hz) * greens.triangle(frequency_hz, _DURATION_S)
    )
    ground += np.random.default_rng(event).normal(0, 10 * CRUST.noise_m_s, ground.shape)
    counts = fft.irfft(fft.rfft(ground, 4 * _SAMPLES) * heard)[..., :_SAMPLES].round()
    start_us = own["time"].value // 1000 - _BEFORE_S * 10**6
    return [
        Segment((NETWORK, code, "", channel), start_us, _RATE_HZ, _SAMPLES, data)
        for code, three in zip(world.stations["code"], counts, strict=True)
        for channel, data in zip(CHANNELS, three, strict=True)
    ]
