"""What many mechanisms have in common: their mean axes, their styles, and the stress that drove them.

The stress is Michael's (1984) linear inversion. The fault is taken to be the nodal plane that is less clamped
and whose slip fits better, and the two are iterated (Vavryčuk 2014). Stresses here are positive in tension.
"""

from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.mechanism.known import with_mechanisms
from compute.mechanism.parameters import StressParameters
from compute.mechanism.planes import (
    between_axes_deg,
    frames_of,
    kagan_deg,
    mean_frame,
    normals_of,
    planes_of,
    trend_and_plunge,
)
from compute.mechanism.styles import STYLES
from compute.messages import InputError, Message, some_of
from compute.result import Progress, Result, silent
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence

FEWEST_FOR_STRESS, _ENOUGH_FOR_STRESS, _MOST_GROUPS = 6, 20, 30
# RMS from their mean. Mechanisms more alike do not tell the stress (Hardebeck & Hauksson 2001).
_LEAST_VARIETY_DEG = 30.0
# The five deviatoric tensors that a stress is a sum of.
_BASIS = np.zeros((5, 3, 3))
for _at, (_row, _column) in enumerate(((0, 0), (1, 1), (0, 1), (0, 2), (1, 2))):
    _BASIS[_at, _row, _column] = _BASIS[_at, _column, _row] = 1
_BASIS[:2, 2, 2] = -1


def missing_mechanisms() -> InputError:
    return InputError(
        Message(
            "None of these events has a mechanism of the grades asked for. Solve them, allow lower grades, "
            "or add a "
            "catalogue with strike, dip and rake."
        )
    )


def stress(sequence: Sequence, parameters: StressParameters, _progress: Progress = silent) -> Result:
    events, warnings = chosen_events(sequence.events, parameters.event_ids)
    rows = with_mechanisms(events, sequence, parameters)
    if rows.empty:
        raise missing_mechanisms()
    frames = frames_of(rows)
    whole, resampled = _described(rows, parameters)
    rows = rows.assign(
        group=_groups(rows, parameters.group), from_mean_deg=kagan_deg(frames, mean_frame(frames))
    )
    groups = [
        {"group": name, **_described(own, parameters)[0]}
        for name, own in rows.groupby("group")
        if parameters.group
    ]
    if whole["shape_ratio"] is None:
        warnings.append(Message("A stress needs {count} or more mechanisms.", count=FEWEST_FOR_STRESS))
    elif whole["variety_deg"] < _LEAST_VARIETY_DEG:
        warnings.append(
            Message("The mechanisms are too alike to tell the stress: it only repeats their mean axes.")
        )
    elif len(rows) < _ENOUGH_FOR_STRESS:
        warnings.append(
            Message(
                "With fewer than {count} mechanisms, the stress is less sure than its errors say.",
                count=_ENOUGH_FOR_STRESS,
            )
        )
    if (whole["misfit_deg"] or 0) > 45:
        warnings.append(
            Message("One stress fits these mechanisms badly: it may vary among them, or they may be poor.")
        )
    tables = {
        "groups": pd.DataFrame([{"group": "", **whole}, *groups]),
        "mechanisms": rows[["id", "group", "strike", "dip", "rake", "style", "from_mean_deg"]],
        "resamples": resampled,
    }
    return Result(tables, whole | {"groups": groups}, tuple(warnings))


def _groups(rows: pd.DataFrame, name: str | None) -> Any:
    if name is None:
        return ""
    if name != "year" and name not in rows:
        raise InputError(
            Message(
                "“{value}” is not one of {names}",
                value=name[:40],
                names=some_of(["year", *groupings(rows)], 20),
            )
        )
    groups = (
        rows["time"].dt.strftime("%Y") if name == "year" else rows[name].astype("str").str.removesuffix(".0")
    ).fillna("?")
    if groups.nunique() > _MOST_GROUPS:
        raise InputError(Message("“{value}” makes more than {limit} groups.", value=name, limit=_MOST_GROUPS))
    return groups


def groupings(rows: pd.DataFrame) -> list[str]:
    """The columns that part the rows into a few groups."""
    return [
        name
        for name, values in rows.items()
        if (pd.api.types.is_string_dtype(values) or name == "cluster")
        and 1 < values.nunique() <= min(_MOST_GROUPS, len(rows) / 2)
    ]


def mean_axis(axes: Floats) -> Floats:
    """The direction about which they gather, whichever of its ends each has. Sets of them may be stacked."""
    return np.linalg.eigh(axes.mT @ axes)[1][..., -1]


def _described(rows: pd.DataFrame, parameters: StressParameters) -> tuple[dict[str, Any], pd.DataFrame]:
    """Errors are the angles that hold 95% of the resamples."""
    frames, random = frames_of(rows), np.random.default_rng(0)
    draws = random.integers(len(rows), size=(parameters.resamples, min(len(rows), 500)))
    found: dict[str, Any] = {
        "mechanisms": len(rows),
        **{style.replace("-", "_"): int((rows["style"] == style).sum()) for style in STYLES},
    }
    for name, axes in (("p", frames[:, 2]), ("t", frames[:, 0])):
        found |= _axis(name, mean_axis(axes), mean_axis(axes[draws]) if len(rows) > 2 else None)
    mean = mean_frame(frames)
    found |= {f"mean_{name}": value for name, value in planes_of(mean)[0].items()}
    found["variety_deg"] = float(np.sqrt(np.mean(kagan_deg(frames, mean) ** 2)))
    if len(rows) < FEWEST_FOR_STRESS:
        return found | dict.fromkeys(("shape_ratio", "shmax_deg", "misfit_deg")), pd.DataFrame()
    normals = normals_of(frames)
    best, faults = invert(normals, parameters.friction)
    # A resample chooses its own faults, from a start in which half of the choices are left to chance.
    start = _solved(normals[draws], faults[0][draws] ^ (random.random(draws.shape) < 0.25))
    resampled = _iterated(normals[draws], start, parameters.friction, 2)[0]
    (values, axes), (others, other_axes) = np.linalg.eigh(best[0]), np.linalg.eigh(resampled)
    table = pd.DataFrame({"shape_ratio": _shape_ratio(others)})
    for at in range(3):
        found |= _axis(f"sigma{at + 1}", axes[:, at], other_axes[..., at])
        table[f"sigma{at + 1}_trend"], table[f"sigma{at + 1}_plunge"] = trend_and_plunge(other_axes[..., at])
    turned_deg = (_shmax_deg(resampled) - _shmax_deg(best) + 90) % 180 - 90
    return found | {
        "shape_ratio": float(_shape_ratio(values)),
        "shape_ratio_low": float(table["shape_ratio"].quantile(0.025)),
        "shape_ratio_high": float(table["shape_ratio"].quantile(0.975)),
        "shmax_deg": float(_shmax_deg(best)[0]),
        "shmax_error_deg": float(np.quantile(np.abs(turned_deg), 0.95)),
        "misfit_deg": float(_misfit_deg(normals[None], best, faults)[0]),
    }, table


def _axis(name: str, axis: Floats, resampled: Floats | None) -> dict[str, float | None]:
    trend, plunge = trend_and_plunge(axis)
    error_deg = None if resampled is None else float(np.quantile(between_axes_deg(resampled, axis), 0.95))
    return {f"{name}_trend": float(trend), f"{name}_plunge": float(plunge), f"{name}_error_deg": error_deg}


def invert(normals: Floats, friction: float) -> tuple[Floats, Any]:
    """The stress, and which planes are the faults, as a set of one. `normals` are by mechanism and nodal
    plane.

    The iteration can stick, so it starts from the axes that both planes give, with several shapes.
    """
    first = np.zeros((1, len(normals)), bool)
    axes = np.linalg.eigh(_solved(normals[None], first) + _solved(normals[None], ~first))[1]
    starts = axes * np.array([[-1, middle, 1] for middle in (-0.8, -0.4, 0, 0.4, 0.8)])[:, None] @ axes.mT
    every = np.broadcast_to(normals, (len(starts), *normals.shape))
    tensors, faults = _iterated(every, starts, friction, 5)
    best = _misfit_deg(every, tensors, faults).argmin()
    return tensors[best, None], faults[best, None]


def _misfit_deg(normals: Floats, tensor: Floats, second: Any) -> Floats:
    """The mean angle between the slips and the shears, by set."""
    normal, slip = _fault_and_slip(normals, second)
    shear = _shear(tensor, normal)
    cosines = (shear * slip).sum(axis=-1) / np.maximum(np.linalg.norm(shear, axis=-1), 1e-12)
    return np.degrees(np.arccos(np.clip(cosines, -1, 1))).mean(axis=-1)


def _iterated(normals: Floats, tensor: Floats, friction: float, turns: int) -> tuple[Floats, Any]:
    for _turn in range(turns):
        merit = []
        for normal, slip in ((normals[:, :, 0], normals[:, :, 1]), (normals[:, :, 1], normals[:, :, 0])):
            # The shear along the slip is the same on both planes; that across it should be none.
            across = np.einsum("smi,sij,smj->sm", np.cross(normal, slip), tensor, normal)
            merit.append(friction * np.einsum("smi,sij,smj->sm", normal, tensor, normal) - np.abs(across))
        second = merit[1] > merit[0]
        tensor = _solved(normals, second)
    return tensor, second


def _fault_and_slip(normals: Floats, second: Any) -> tuple[Floats, Floats]:
    one, other, swaps = normals[:, :, 0], normals[:, :, 1], second[..., None]
    return np.where(swaps, other, one), np.where(swaps, one, other)


def _shear(tensor: Floats, normal: Floats) -> Any:
    traction = normal @ tensor
    return traction - (traction * normal).sum(axis=-1, keepdims=True) * normal


def _solved(normals: Floats, second: Any) -> Floats:
    """The stress whose shear on each fault is nearest to its slip.

    Michael takes all shears as equal, which biases the shape ratio; here each is then set to what the last
    solution gave it (Beaucé et al. 2022).
    """
    normal, slip = _fault_and_slip(normals, second)
    design = np.stack([_shear(part, normal).reshape(len(normal), -1) for part in _BASIS], axis=-1)
    inverse, size = (
        np.linalg.solve(design.mT @ design + 1e-6 * np.eye(5), design.mT),
        np.ones((*slip.shape[:2], 1)),
    )
    for _turn in range(12):
        parts = inverse @ (size * slip).reshape(len(normal), -1, 1)
        size = np.linalg.norm((design @ parts).reshape(slip.shape), axis=-1, keepdims=True)
        size /= np.maximum(size.mean(axis=1, keepdims=True), 1e-12)
    return np.einsum("sk,kij->sij", parts[..., 0], _BASIS)


def _shape_ratio(values: Floats) -> Floats:
    """(σ1 − σ2) / (σ1 − σ3)."""
    return (values[..., 1] - values[..., 0]) / np.maximum(values[..., 2] - values[..., 0], 1e-12)


def _shmax_deg(tensor: Floats) -> Floats:
    """The azimuth of the greatest horizontal compression."""
    return np.degrees(np.arctan2(-2 * tensor[:, 0, 1], tensor[:, 1, 1] - tensor[:, 0, 0]) / 2) % 180
