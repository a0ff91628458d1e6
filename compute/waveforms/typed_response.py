"""A response that the user types in, as a sensor's data sheet gives it."""

from dataclasses import replace
from typing import Literal

import pandas as pd

from compute.messages import N_, InputError, Message
from compute.parameters import Parameters, parameter
from compute.sequence.editing import stack
from compute.sequence.tables import Sequence, complete, table
from compute.waveforms.response import Response, roots_in


class TypedResponse(Parameters):
    station: str = parameter(..., "Station")
    channel: str = parameter("*", "Channel", "With ? for any letter, or * for all.")
    unit: Literal["m/s", "m/s2", "m"] = parameter(
        "m/s",
        "The sensor measures",
        choices={"m/s": N_("Velocity"), "m/s2": N_("Acceleration"), "m": N_("Displacement")},
    )
    zeros: str | None = parameter(None, "Zeros", "Such as 0, 0.", unit="rad/s")
    poles: str | None = parameter(None, "Poles", "Such as -0.037 ± 0.037i, -502.", unit="rad/s")
    normalisation: float | None = parameter(
        None, "A0", "Blank makes the poles and zeros 1 at 5 Hz.", blank=N_("automatic")
    )
    sensitivity: float = parameter(..., "Sensor's gain", "Volts for each m/s, m/s² or m.", unit="V", low=1e-9)
    volts_per_count: float = parameter(..., "One count", unit="V", low=1e-15)


def with_typed_response(sequence: Sequence, typed: TypedResponse) -> Sequence:
    """It comes before those from files, and replaces one typed for the same channel."""
    if typed.station not in set(sequence.records["station"].unique()):
        raise InputError(Message("No record is of the station “{code}”.", code=typed.station[:40]))
    zeros, poles = roots_in(typed.zeros or ""), roots_in(typed.poles or "")
    if any(pole.real > 0 for pole in poles) or abs(sum(root.imag for root in (*zeros, *poles))) > 1e-6:
        raise InputError(
            Message("Poles have a negative real part, and complex ones come in pairs, such as -4.4 ± 4.4i.")
        )
    gain = typed.sensitivity / typed.volts_per_count * (typed.normalisation or 1)
    response = Response.of(zeros, poles, gain, typed.unit, None if typed.normalisation else 5.0)
    if response is None:
        raise InputError(Message("These poles, zeros and gains make no response."))
    row = {"station": typed.station, "channel": typed.channel.upper(), "is_typed": True, **response.columns()}
    others = without_typed_response(sequence, row["station"], row["channel"]).responses
    return replace(sequence, responses=stack("responses", others, table("responses", pd.DataFrame([row]))))


def without_typed_response(sequence: Sequence, station: str, channel: str) -> Sequence:
    own = complete("responses", sequence.responses)
    same = own["is_typed"].fillna(False) & (own["station"] == station) & (own["channel"] == channel)
    return replace(sequence, responses=table("responses", own[~same]))
