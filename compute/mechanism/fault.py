"""Which fault moved: planes through the hypocentres, set beside the nodal planes and the mapped faults."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import floats
from compute.earth.geodesy import LocalFrame
from compute.mechanism import alignment
from compute.mechanism.known import with_mechanisms
from compute.mechanism.mechanisms import Solver
from compute.mechanism.parameters import FaultParameters, MechanismParameters
from compute.mechanism.planes import (
    angles,
    between_axes_deg,
    frames_of,
    mean_frame,
    normals_of,
    trend_and_plunge,
    vectors,
)
from compute.mechanism.styles import sense_of
from compute.messages import InputError, Message
from compute.result import Progress, Result, silent
from compute.sequence.editing import stack
from compute.sequence.groups import nearby_groups
from compute.sequence.selection import chosen_events
from compute.sequence.tables import COLUMNS, Sequence, complete, located, table

NAMED, PLANE, LINE = "named", "plane", "line"
# A cloud is a plane if it is this much thinner than it is wide, and its attitude is this sure.
_FLAT, _SURE_DEG = 0.5, 20.0
_LOW_DIP_DEG, _FLAT_IF_LOW, _NARROW = 30.0, 0.2, 0.4
# A nodal plane is the fault if it is this near, and the other is this much farther.
_MATCH_DEG, _MARGIN_DEG = 30.0, 20.0
_MAPPED_KM, _MAPPED_DEG = 3.0, 25.0
_LEAST_SHARE_OF_LARGEST, _MOST_FITTED = 0.03, 20_000


@lru_cache(maxsize=2)
def planes_of_events(sequence: Sequence, parameters: FaultParameters) -> Result:
    """For what is worked out again and again on the same planes."""
    return fault(sequence, parameters)


def fault(sequence: Sequence, parameters: FaultParameters, _progress: Progress = silent) -> Result:
    """The plane of the largest event comes first, and then those of more events."""
    events, warnings = chosen_events(sequence.events, parameters.event_ids)
    events, held = _with_true_depths(events)
    if len(events) < parameters.fewest_events:
        raise InputError(
            Message(
                "A plane needs {fewest} events whose depths were solved for, and there are {count:,}.",
                fewest=parameters.fewest_events,
                count=len(events),
            )
        )
    frame = LocalFrame.around(latitude=events["latitude"], longitude=events["longitude"])
    points_km = np.column_stack(
        [
            *frame.to_km(latitude=events["latitude"], longitude=events["longitude"])[::-1],
            floats(events, "depth_km"),
        ]
    )
    fits = list[alignment.Fit]()
    for group in _groups(events, parameters):
        for found in alignment.planes_among(points_km, group, parameters.fewest_events):
            if not any(np.isin(found.members, earlier.members).mean() > 0.5 for earlier in fits):
                fits.append(alignment.grown(points_km, found))
    largest = int(np.argmax(events["magnitude"].fillna(-9)))
    fits = sorted(fits, key=lambda found: (largest not in found.members, -len(found.members)))[
        : parameters.most_planes
    ]
    rows, members = [], []
    for number, found in enumerate(fits, start=1):
        own = events.iloc[found.members]
        latitude, longitude = frame.to_degrees(east_km=found.centre_km[1], north_km=found.centre_km[0])
        plane: dict[str, Any] = {
            "plane": number,
            "events": len(own),
            "latitude": float(latitude),
            "longitude": float(longitude),
        }
        plane |= {"depth_km": float(found.centre_km[2]), **alignment.measured(points_km, found)}
        plane |= _judged(plane, found, own, _mechanism_of(own, sequence, parameters))
        rows.append(plane | nearest_mapped(plane, sequence.faults))
        members.append(pd.DataFrame({"id": own["id"], "plane": number}))
    warnings += [Message("Events left out, since their depths were held: {count:,}.", count=held)] * bool(
        held
    )
    return Result(
        {"planes": pd.DataFrame(rows), "events": pd.concat(members, ignore_index=True)},
        {"planes": rows},
        tuple(warnings),
    )


def _with_true_depths(events: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """Depths that were held would make a flat plane. Catalogues often hold them without saying so."""
    events = complete("events", events)
    events = events[located(events) & events["depth_km"].notna()]
    counts = events["depth_km"].map(events["depth_km"].value_counts())
    usual = events["depth_km"].value_counts().median()
    is_held = (
        events["depth_fixed"].fillna(False)
        | ((counts > max(0.15 * len(events), 5)) & (counts > 3 * usual))
        | (counts == len(events))
    )
    free = events[~is_held]
    return free.sample(min(len(free), _MOST_FITTED), random_state=0).sort_index(ignore_index=True), int(
        is_held.sum()
    )


def _groups(events: pd.DataFrame, parameters: FaultParameters) -> list[Any]:
    group = nearby_groups(events)
    sizes = np.bincount(group, minlength=2)
    least = max(parameters.fewest_events, _LEAST_SHARE_OF_LARGEST * sizes[1])
    of_largest = group[np.argmax(events["magnitude"].fillna(-9))]
    numbers = [
        number
        for number in range(1, len(sizes))
        if sizes[number] >= (parameters.fewest_events if number == of_largest else least)
    ]
    numbers.sort(key=lambda number: number != of_largest)
    return [np.flatnonzero(group == number) for number in numbers[: parameters.most_planes]] or [
        np.arange(len(events))
    ]


def _mechanism_of(
    events: pd.DataFrame, sequence: Sequence, parameters: FaultParameters
) -> dict[str, Any] | None:
    """The largest event's if it is good; else the mean of the events'; else a composite of their
    polarities.
    """
    known = with_mechanisms(events, sequence, parameters).sort_values("magnitude", ascending=False)
    largest = known[(known["magnitude"] >= events["magnitude"].max()) & (known["grade"].fillna("A") == "A")]
    if len(largest):
        return {"frame": frames_of(largest)[0], "from": "largest", "of": str(largest["id"].iloc[0])}
    if len(known):
        return {"frame": mean_frame(frames_of(known)), "from": "mean", "of": len(known)}
    with suppress(InputError):
        solver = Solver(sequence, MechanismParameters.checked(sequence.settings.get("mechanisms", {})))
        rows = solver.rows_of(events["id"].tolist())
        if len(rows) and (found := solver.solve(rows).found) and found[0]["grade"] <= parameters.worst_grade:
            return {"frame": frames_of(found[0]), "from": "composite", "of": found[0]["polarities"]}
    return None


def _judged(
    plane: dict[str, Any], found: alignment.Fit, events: pd.DataFrame, mechanism: dict[str, Any] | None
) -> dict[str, Any]:
    """The `verdict` is NAMED, or says why the fault cannot be. A line takes its dip from the mechanism."""
    blank = ("rake", "sense", "mechanism_from", "mechanism_of", "to_nodal_deg", "to_other_deg")
    shape = _shape(plane, found, events)
    judged: dict[str, Any] = dict.fromkeys(blank) | {"shape": shape}
    if shape not in (PLANE, LINE):
        return judged | {"verdict": shape}
    if shape == LINE:
        judged |= {
            "strike": float(trend_and_plunge(found.axes[2])[0] % 180),
            "dip": 90.0,
            "dip_error_deg": None,
            "strike_error_deg": plane["trend_error_deg"],
        }
    if not mechanism:
        return judged | {"verdict": "no-mechanism"}
    normal, nodal = found.axes[0], normals_of(mechanism["frame"])
    away_deg = (
        between_axes_deg(nodal, normal) if shape == PLANE else 90 - between_axes_deg(nodal, found.axes[2])
    )
    judged |= {"mechanism_from": mechanism["from"], "mechanism_of": str(mechanism["of"])}
    judged |= {"to_nodal_deg": float(away_deg.min()), "to_other_deg": float(away_deg.max())}
    if away_deg.min() > _MATCH_DEG or np.ptp(away_deg) < _MARGIN_DEG:
        return judged | {"verdict": "neither"}
    nearer, other = nodal[np.argsort(away_deg)]
    if shape == LINE:
        normal = nearer - (nearer @ found.axes[2]) * found.axes[2]
    slipped = angles(normal / np.linalg.norm(normal), other * np.sign(nearer @ normal))
    return judged | slipped | {"verdict": NAMED, "sense": sense_of(slipped["rake"])}


def _shape(plane: dict[str, Any], found: alignment.Fit, events: pd.DataFrame) -> str:
    """Few events look flat by chance. So does any wide region, since earthquakes keep to a layer of the
    crust.
    """
    (thin, wide, long), by_chance = found.spreads_km, 1 - 2 / np.sqrt(len(events))
    is_flat = thin < (_FLAT if plane["dip"] > _LOW_DIP_DEG else _FLAT_IF_LOW) * by_chance * wide
    is_sure = (
        max(plane["dip_error_deg"], plane["strike_error_deg"] * np.sin(np.radians(plane["dip"]))) <= _SURE_DEG
    )
    is_lost = _is_within_errors(found, events)
    if is_flat and is_sure and not is_lost.any():
        return PLANE
    if wide < _NARROW * by_chance * long and abs(found.axes[2, 2]) < 0.3 and not is_lost[1]:
        return LINE
    return "errors" if is_flat and is_sure else "no-plane"


def _is_within_errors(found: alignment.Fit, events: pd.DataFrame) -> Any:
    """Along its width and its length: whether errors of location alone would spread it as far."""
    level_km, depth_km = (
        np.nan_to_num(events[name].median()) if events[name].count() else 0
        for name in ("horizontal_error_km", "depth_error_km")
    )
    down = found.axes[1:, 2]
    return found.spreads_km[1:] < np.hypot(
        depth_km * down, level_km * np.sqrt((1 - np.minimum(down**2, 1)) / 2)
    )


def nearest_mapped(
    plane: dict[str, Any], faults: pd.DataFrame, *, any_strike: bool = False
) -> dict[str, Any]:
    """The mapped fault nearest to where the plane would reach the ground; one that runs with it comes
    first.
    """
    is_piece = np.diff(faults["line"]) == 0
    if not is_piece.any():
        return dict.fromkeys(("mapped_name", "mapped_km", "mapped_angle_deg", "is_on_mapped"))
    frame = LocalFrame(latitude=plane["latitude"], longitude=plane["longitude"])
    points_km = np.column_stack(frame.to_km(latitude=faults["latitude"], longitude=faults["longitude"]))
    strike, dip = np.radians([plane["strike"], max(plane["dip"], 10)])
    starts, steps = (
        points_km[:-1] - plane["depth_km"] / np.tan(dip) * np.array([-np.cos(strike), np.sin(strike)]),
        np.diff(points_km, axis=0),
    )
    share = np.clip(-(starts * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-12), 0, 1)
    away_km = np.where(is_piece, np.linalg.norm(starts + share[:, None] * steps, axis=1), np.inf)
    angle_deg = np.abs((np.degrees(np.arctan2(*steps.T)) - plane["strike"] + 90) % 180 - 90)
    is_along = (away_km <= _MAPPED_KM) & (angle_deg <= _MAPPED_DEG)
    at = np.lexsort((away_km, ~is_along | any_strike))[0]
    return {
        "mapped_name": str(faults["name"].fillna("").iloc[at]),
        "mapped_km": float(away_km[at]),
        "mapped_angle_deg": float(angle_deg[at]),
        "is_on_mapped": bool(is_along[at]),
    }


def corners(plane: Any) -> pd.DataFrame:
    """Latitudes, longitudes and depths: along the top edge in the direction of strike, and back along the
    bottom.
    """
    normal, along = vectors(strike=plane["strike"], dip=plane["dip"], rake=0)
    halves = np.array([along * plane["length_km"], np.cross(normal, along) * plane["width_km"]]) / 2
    north_km, east_km, down_km = (np.array([[-1, 1], [1, 1], [1, -1], [-1, -1]]) @ halves).T
    frame = LocalFrame(latitude=plane["latitude"], longitude=plane["longitude"])
    latitude, longitude = frame.to_degrees(east_km=east_km, north_km=north_km)
    return pd.DataFrame(
        {"latitude": latitude, "longitude": longitude, "depth_km": plane["depth_km"] + down_km}
    )


def with_plane(sequence: Sequence, plane: dict[str, Any]) -> Sequence:
    """Named after its strike and place, so that saving it again replaces it."""
    name = f"N{plane['strike'] % 180:.0f}°E {plane['latitude']:.2f} {plane['longitude']:.2f}"
    added = table("planes", [{column: plane.get(column) for column in COLUMNS["planes"]} | {"name": name}])
    return replace(sequence, planes=stack("planes", sequence.planes[sequence.planes["name"] != name], added))


def kept(sequence: Sequence, result: Result) -> Sequence:
    for plane in result.summary["planes"]:
        sequence = with_plane(sequence, plane) if plane["verdict"] == NAMED else sequence
    return sequence
