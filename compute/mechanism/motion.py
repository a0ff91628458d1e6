"""Check three-component sensors against the back-azimuth (Murillo Betancur 1989).

Whatever the source, P moves the ground up and away, or down and toward it. So its horizontal motion, taken
with the sign of its vertical motion, points away from the source unless something is wired backwards.
"""

import math
import time
from typing import Any

import numpy as np
import pandas as pd

from compute.earth.geodesy import wrap_longitude
from compute.mechanism.parameters import MotionParameters
from compute.messages import Message
from compute.result import Progress, Result, silent
from compute.sequence.tables import Sequence
from compute.waveforms.batch import Batch
from compute.waveforms.channels import Sensor, horizontals_turned
from compute.waveforms.parameters import OfRecords

_BAND_HZ = (1.0, 10.0)
_LEAST_COHERENCE, _LEAST_SIGNAL_TO_NOISE, _NEAREST_KM = 0.7, 3.0, 3.0
_SAME_DEG, _FEWEST = 45, 3


def motion(sequence: Sequence, parameters: MotionParameters, progress: Progress = silent) -> Result:
    began = time.perf_counter()
    batch = Batch(sequence, OfRecords.checked({"event_ids": parameters.event_ids}), progress)
    batch.rows = _spread(sequence.events.iloc[batch.rows].set_axis(batch.rows), parameters.most_events)
    found = [
        {"event_id": gather.event_id, "time": gather.origin, "station": sensor.station, "turn_deg": turn_deg}
        for gather in batch.gathers(by_strength=False)
        for sensor in gather.sensors
        if (turn_deg := turn_of(sensor, parameters.window_s)) is not None
    ]
    if not found:
        raise batch.nothing(
            Message("No P wave is picked and clear on three components, at a known back-azimuth.")
        )
    readings = pd.DataFrame(found)
    stations = pd.DataFrame(
        [
            {"station": code, **_verdict(own.to_numpy())}
            for code, own in readings.groupby("station")["turn_deg"]
        ]
    )
    faulty = stations[~stations["verdict"].isin(["right", "unknown"])]
    summary = {
        "judged": int((stations["verdict"] != "unknown").sum()),
        "faulty": dict(zip(faulty["station"], faulty["verdict"], strict=True)),
        "seconds": time.perf_counter() - began,
    }
    return Result({"stations": stations, "readings": readings}, summary, batch.warnings())


def turn_of(sensor: Sensor, window_s: float) -> float | None:
    """How far clockwise from the ray its motion points; None unless the motion is clear."""
    p_s, vertical = sensor.picked_s[0], next((each for each in sensor.channels if each.is_vertical), None)
    end_s = p_s + min(window_s, 0.8 * (sensor.times_s[1] - p_s))
    if vertical is None or math.isnan(end_s + sensor.back_azimuth_deg) or sensor.epicentral_km < _NEAREST_KM:
        return None
    if any(each.fault or each.lacks(p_s - 2, end_s) for each in sensor.channels):
        return None
    # Only the size of each gain: its sign is what is being checked.
    data = [
        each.spectrum.filtered(_BAND_HZ, causal=True) / (abs(each.response.at(2.0)) if each.response else 1)
        for each in sensor.channels
    ]
    if not (turned := horizontals_turned(sensor, data, sensor.back_azimuth_deg + 180)):
        return None
    clock, away, clockwise = turned
    window, own = (
        clock.samples(p_s - 0.05, end_s),
        data[[each is vertical for each in sensor.channels].index(True)],
    )
    times_s = clock.start_s + np.arange(window.start, window.stop) / clock.rate_hz
    up = np.interp(times_s, vertical.start_s + np.arange(len(own)) / vertical.rate_hz, own)
    level = np.array([away[window], clockwise[window]])
    along, across = level @ up
    is_linear = math.hypot(along, across) > _LEAST_COHERENCE * np.linalg.norm(up) * np.linalg.norm(level)
    if not (
        is_linear and up.std() > _LEAST_SIGNAL_TO_NOISE * own[vertical.samples(p_s - 2, p_s - 0.3)].std()
    ):
        return None
    return math.degrees(math.atan2(across, along))


def _spread(events: pd.DataFrame, count: int) -> Any:
    """The largest of each of so many stretches of time, and then the largest of the rest."""
    by_size = events.sort_values("magnitude", ascending=False, kind="stable")
    days = (by_size["time"] - by_size["time"].min()).dt.total_seconds().fillna(0)
    stretch = (days * (count // 2) // (days.max() + 1)).astype(int)
    return np.sort(by_size.index[np.argsort(stretch.duplicated().to_numpy(), kind="stable")][:count])


def _verdict(turn_deg: Any) -> dict[str, Any]:
    right, backwards = (int((np.abs(wrap_longitude(turn_deg - by)) < _SAME_DEG).sum()) for by in (0, 180))
    enough = max(_FEWEST, 0.15 * len(turn_deg))
    if len(turn_deg) < _FEWEST:
        verdict = "unknown"
    elif right + backwards < 0.6 * len(turn_deg):
        verdict = "turned"
    elif backwards >= enough:
        verdict = "changed" if right >= enough else "reversed"
    else:
        verdict = "right" if right > backwards else "unknown"
    return {"records": len(turn_deg), "right": right, "reversed": backwards, "verdict": verdict}
