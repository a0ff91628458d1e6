"""Simulated ground motion, beside the record of the same event where there is one."""

from typing import Any

import numpy as np
import pandas as pd

from compute.hazard import recorded, response, stochastic
from compute.hazard.parameters import SimulationParameters
from compute.hazard.recorded import Record
from compute.hazard.scenario import event_of
from compute.messages import InputError, Message, some_of
from compute.result import Progress, Result, silent
from compute.sequence.tables import Sequence
from compute.waveforms.channels import Sensor

_FREQUENCIES_HZ = np.geomspace(0.05, 40, 88)
_RATE_HZ, _USUAL_MW, _USUAL_KM, _DRAWS = 100.0, 6.0, 50.0, 10


def simulate(sequence: Sequence, parameters: SimulationParameters, _progress: Progress = silent) -> Result:
    event, sensor = _recorded(sequence, parameters)
    mw = parameters.target_mw or (_USUAL_MW if event is None else float(event["magnitude"]))
    own_km = np.nan_to_num(sensor.distance_km, nan=_USUAL_KM) if sensor else _USUAL_KM
    summary: dict[str, Any] = {
        "method": parameters.method,
        "id": None if event is None else event["id"],
        "station": sensor and sensor.station,
        "mw": None if np.isnan(mw) else mw,
        "distance_km": float(
            max((parameters.method == "stochastic" and parameters.distance_km) or own_km, 1)
        ),
    }
    low_hz, draws = parameters.low_hz, list[list[Record]]()
    if np.isnan(mw) and parameters.method != "observed":
        raise InputError(Message("This event has no magnitude. Give the Mw to simulate."))
    if parameters.method == "stochastic":
        for draw in range(_DRAWS):
            random = np.random.default_rng([parameters.seed, draw])
            draws.append(
                [
                    Record(
                        "",
                        0.0,
                        _RATE_HZ,
                        stochastic.record(
                            mw,
                            summary["distance_km"],
                            parameters.medium,
                            random,
                            _RATE_HZ,
                            parameters.path_s_km,
                        ),
                    )
                ]
            )
    elif event is None or sensor is None:
        raise InputError(
            Message(
                "This needs an event with a sound record and its response. Add waveforms on the Data page."
            )
        )
    elif parameters.method == "summation":
        large = event.to_dict() | {"magnitude": mw}
        found = recorded.small_event_for(
            sequence,
            large,
            sensor.station,
            summary["distance_km"],
            parameters.small_event,
            parameters.small_mw,
        )
        if found is None or not found[0]["magnitude"] < mw:
            raise InputError(
                Message(
                    "Station {station} has no sound record of a smaller event near this one. Choose another "
                    "station or a larger Mw, or name the small event and give its Mw.",
                    station=sensor.station,
                )
            )
        low_hz = low_hz or recorded.usual_low_hz(found[0]["magnitude"])
        draws = [
            recorded.summed_records(
                large, *found, parameters.model_copy(update={"seed": parameters.seed + draw}), low_hz
            )
            for draw in range(_DRAWS)
        ]
        summary |= {"small_id": found[0]["id"], "small_mw": float(found[0]["magnitude"]), "low_hz": low_hz}
    # A record is comparable only with a simulation of its own event, at its own distance.
    is_same = parameters.method == "observed" or (
        event is not None
        and not abs(mw - event["magnitude"]) > 0.051
        and abs(summary["distance_km"] - own_km) < 1
    )
    observed = recorded.accelerations(sensor, low_hz) if sensor and is_same else []
    shown = {"simulated": draws[0] if draws else [], "observed": observed}
    for prefix, records in (("", draws[0] if draws else observed), ("observed_", observed)):
        summary |= {f"{prefix}{name}": value for name, value in peaks_of(records).items()}
    if draws:
        peaks = pd.DataFrame(map(peaks_of, draws))
        summary |= peaks.median().to_dict() | {
            "pga_low_cm_s2": peaks["pga_cm_s2"].min(),
            "pga_high_cm_s2": peaks["pga_cm_s2"].max(),
        }
    is_vertical = any(each.name.endswith("Z") for records in shown.values() for each in records)
    return Result(
        _tables(shown, summary, parameters),
        summary,
        (Message("Only the vertical can be used at this station."),) * is_vertical,
    )


def peaks_of(records: list[Record]) -> dict[str, float | None]:
    """The geometric mean of the components'."""
    peaks = [
        [100 * np.abs(data).max() for data in (each.data, response.velocity_of(each.data, each.rate_hz))]
        for each in records
    ]
    return dict(
        zip(
            ("pga_cm_s2", "pgv_cm_s"),
            np.exp(np.log(peaks).mean(axis=0)).tolist() if records else (None, None),
            strict=True,
        )
    )


def _recorded(sequence: Sequence, parameters: SimulationParameters) -> tuple[pd.Series | None, Sensor | None]:
    """A record may have come with an event that has no location or magnitude."""
    bare = sequence.events[sequence.events["id"] == parameters.event] if parameters.event else sequence.events
    try:
        event = event_of(sequence, parameters.event, parameters.event_ids)
    except InputError:
        if bare.empty:
            raise
        event = None
    if event is None and len(bare) and len(sequence.records):
        event = bare.iloc[0]
    sensors = () if event is None else recorded.sensors_of(sequence, event["id"])
    named = [sensor for sensor in sensors if parameters.station in (None, sensor.station)]
    if parameters.station and not named:
        raise InputError(
            Message(
                "Station {station} has no sound record of this event. These have: {names}.",
                station=parameters.station[:40],
                names=some_of(dict.fromkeys(each.station for each in sensors), 20) or "–",
            )
        )
    return event, max(named, key=lambda sensor: len(recorded.usable(sensor)), default=None)


def _tables(
    shown: dict[str, list[Record]], summary: dict[str, Any], parameters: SimulationParameters
) -> dict[str, pd.DataFrame]:
    records = [({"kind": kind, "channel": each.name}, each) for kind, own in shown.items() for each in own]
    fourier = [
        pd.DataFrame(
            label
            | {
                "frequency_hz": _FREQUENCIES_HZ,
                "amplitude_cm_s": 100 * response.fourier_spectrum(each.data, each.rate_hz, _FREQUENCIES_HZ),
            }
        )
        for label, each in records
    ]
    if parameters.method == "stochastic":
        p_wave, s_wave = (
            stochastic.spectrum(
                wave, _FREQUENCIES_HZ, summary["mw"], summary["distance_km"], parameters.medium
            )
            for wave in (stochastic.P_WAVE, stochastic.S_WAVE)
        )
        fourier.append(
            pd.DataFrame(
                {
                    "kind": "target",
                    "channel": "",
                    "frequency_hz": _FREQUENCIES_HZ,
                    "amplitude_cm_s": 100 * np.hypot(p_wave, s_wave),
                }
            )
        )
    spectra = [
        pd.DataFrame(
            label
            | {
                "period_s": response.PERIODS_S,
                "psa_g": response.response_spectrum(each.data, each.rate_hz) / stochastic.G_M_S2,
            }
        )
        for label, each in records
    ]
    traces = [
        pd.DataFrame(
            label
            | {
                "time_s": each.start_s + np.arange(len(each.data)) / each.rate_hz,
                "acceleration_cm_s2": 100 * each.data,
            }
        )
        for label, each in records
    ]
    return {
        name: pd.concat(parts, ignore_index=True)
        for name, parts in (("response", spectra), ("fourier", fourier), ("traces", traces))
    }


def warm_up() -> None:
    response.response_spectrum(np.ones(8), 10.0)
