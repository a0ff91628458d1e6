"""Choices that are no analysis's parameter: the velocity model, and a station left out."""

import re
from collections.abc import Mapping
from dataclasses import replace

from compute.earth.model import MODELS, VelocityModel
from compute.messages import InputError, Message
from compute.parameters import Parameters, parameter
from compute.sequence.checks import model_for
from compute.sequence.tables import Sequence

WITHOUT_STATION = "without_station"
_BY_STATION = ("picks", "delays", "amplitudes", "polarities", "ratios", "edits", "records")
_LAYER = re.compile(r"vp_(\d{1,3})")


class Changes(Parameters):
    velocity_model: VelocityModel | None = parameter(None, "Velocity model", presets=MODELS)
    vp_vs: float | None = parameter(None, "Vp/Vs", low=1.1, high=20)
    speed_percent: float | None = parameter(None, "Change of all speeds", unit="%", low=-50, high=50)
    without_station: str | None = parameter(None, "Station left out")


def layer_of(name: str) -> int | None:
    """`vp_2` is the Vp of the second layer."""
    return int(found[1]) if (found := _LAYER.fullmatch(name)) else None


def is_change(name: str) -> bool:
    return name in Changes.model_fields or layer_of(name) is not None


def input_changed_by(name: str) -> str:
    """As `Analysis.inputs` names it. Any other name is that of some `settings`."""
    return (
        "picks"
        if name == WITHOUT_STATION
        else "model"
        if is_change(name)
        else f"settings.{name.partition('.')[0]}"
    )


def changed_model(model: VelocityModel, changes: Mapping[str, str]) -> VelocityModel:
    own = Changes.checked({name: value for name, value in changes.items() if name in Changes.model_fields})
    layers = [layer.model_dump() for layer in (own.velocity_model or model).layers]
    for name, value in changes.items():
        if (number := layer_of(name)) is not None:
            if not 1 <= number <= len(layers):
                raise InputError(
                    Message(
                        "The model has no layer {number}; it has {count}.", number=number, count=len(layers)
                    )
                )
            layers[number - 1]["vp_km_s"] = value
    scale = 1 + (own.speed_percent or 0) / 100
    return VelocityModel.from_rows(
        (
            each.top_km,
            scale * each.vp_km_s,
            own.vp_vs or each.vp_vs,
            scale * (each.gradient_per_s or 0) or None,
            each.density_g_cm3,
            each.qp,
            each.qs,
        )
        for each in VelocityModel.checked({"layers": layers}).layers
    )


def stations_used(sequence: Sequence) -> list[str]:
    return sorted(
        {code for name in _BY_STATION for code in getattr(sequence, name)["station"].dropna().unique()}
    )


def changed(sequence: Sequence, changes: Mapping[str, str]) -> Sequence:
    if any(input_changed_by(name) == "model" for name in changes):
        sequence = replace(sequence, model=changed_model(model_for(sequence, None)[0], changes))
    if code := changes.get(WITHOUT_STATION):
        tables = {name: getattr(sequence, name) for name in _BY_STATION}
        sequence = replace(
            sequence,
            **{name: rows[rows["station"] != code].reset_index(drop=True) for name, rows in tables.items()},
        )
    return sequence
