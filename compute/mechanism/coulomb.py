"""Did one earthquake load the fault of a later one? ΔCFS = Δτ + μ′ Δσn (King, Stein & Lin 1994)."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.earth.geodesy import LocalFrame
from compute.magnitude.moments import best_moments, log_m0_of, mw_of
from compute.mechanism.dislocation import Rupture, resolved
from compute.mechanism.fault import LINE, PLANE, planes_of_events
from compute.mechanism.known import with_mechanisms
from compute.mechanism.parameters import CoulombParameters, FaultParameters
from compute.mechanism.planes import ANGLES, angles, between_axes_deg, frames_of, normals_of, vectors
from compute.messages import InputError, Message
from compute.result import Progress, Result, silent
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence, located

# Changes smaller than this are commonly held not to matter.
NOTABLE_MPA = 0.01
_DRAWS, _POINTS = 300, 71
_USUAL_ERRORS = {"horizontal_error_km": 1.0, "depth_error_km": 2.0}
_USUAL_ANGLE_ERROR_DEG = 10.0


@dataclass(frozen=True)
class Loading:
    """A rupture, in km from its epicentre, and the faults that feel it."""

    frame: LocalFrame
    rupture: Rupture
    receiver: dict[str, float]
    friction: float

    def points_km(self, places: Any) -> Floats:
        east_km, north_km = self.frame.to_km(latitude=places["latitude"], longitude=places["longitude"])
        return np.column_stack([north_km, east_km, np.maximum(places["depth_km"], 0)])

    @property
    def corners(self) -> pd.DataFrame:
        north_km, east_km, depth_km = self.rupture.corners_km.T
        latitude, longitude = self.frame.to_degrees(east_km=east_km, north_km=north_km)
        return pd.DataFrame({"latitude": latitude, "longitude": longitude, "depth_km": depth_km})

    def at(self, places: Any) -> Floats:
        """ΔCFS in MPa, at anything that has latitudes, longitudes and depths."""
        shear, unclamping = resolved(self.rupture.stress_at(self.points_km(places)), self.receiver)
        return shear + self.friction * unclamping


def loading_of(summary: Any) -> Loading:
    own = summary["rupture"]
    rupture = Rupture(np.array([0, 0, max(own["depth_km"], 0)]), *(own[name] for name in Rupture._fields[1:]))
    return Loading(
        LocalFrame(latitude=own["latitude"], longitude=own["longitude"]),
        rupture,
        summary["receiver"],
        summary["friction"],
    )


def coulomb(sequence: Sequence, parameters: CoulombParameters, _progress: Progress = silent) -> Result:
    events, warnings = chosen_events(
        sequence.events.join(best_moments(sequence)["m0_nm"].rename("moment")), parameters.event_ids
    )
    events = events[located(events) & events["depth_km"].notna()]
    source, target = _pair(events, parameters)
    fitted = []
    with suppress(InputError):
        asked = FaultParameters.checked(
            {"event_ids": parameters.event_ids, "worst_grade": parameters.worst_grade}
        )
        found = planes_of_events(sequence, asked)
        fitted = [
            plane | {"ids": set(found.tables["events"].query(f"plane == {plane['plane']}")["id"])}
            for plane in found.summary["planes"]
        ]
    known = with_mechanisms(events, sequence, parameters).set_index("id")
    given = parameters.model_dump()
    plane = _plane_of(source, {name: given[name] for name in ANGLES}, known, fitted, parameters, warnings)
    if plane is None:
        raise InputError(
            Message(
                "Event {id} has no mechanism. Solve it, or give the rupture's strike, dip and rake.",
                id=source["id"],
            )
        )
    asked_receiver = {name: given[f"receiver_{name}"] for name in ANGLES}
    receiver = _plane_of(target, asked_receiver, known, fitted, parameters, warnings)
    if receiver is None:
        receiver = {name: plane[name] if value is None else value for name, value in asked_receiver.items()}
        warnings.append(
            Message(
                "Event {id} has no mechanism, so the receiver faults are like the rupture.", id=target["id"]
            )
        )
    summary: dict[str, Any] = {
        "source": source["id"],
        "target": target["id"],
        "friction": parameters.friction,
        "rupture": plane
        | _size(source, parameters, warnings)
        | {name: float(source[name]) for name in ("latitude", "longitude", "depth_km")},
        "receiver": receiver,
        "depth_km": max(float(target["depth_km"]), 0) if parameters.depth_km is None else parameters.depth_km,
    }
    loading = loading_of(summary)
    errors_deg = [
        float(known["uncertainty_deg"].reindex([each["id"]]).fillna(_USUAL_ANGLE_ERROR_DEG * 2).iloc[0]) / 2
        for each in (source, target)
    ]
    summary |= _at_target(loading, source, target, errors_deg)
    if target["time"] < source["time"]:
        warnings.append(
            Message("Event {id} came first, so it cannot have been brought on by the other.", id=target["id"])
        )
    if summary["distance_km"] < loading.rupture.length_km:
        warnings.append(
            Message(
                "The hypocentre is within a length of the rupture, where the real slip, which is not "
                "uniform, decides."
            )
        )
    grid = _grid(
        loading, summary["depth_km"], 1.5 * max(summary["distance_km"], 2 * loading.rupture.length_km)
    )
    return Result(
        {"map": grid.assign(coulomb_mpa=loading.at(grid))},
        summary,
        tuple(dict(zip(map(str, warnings), warnings, strict=True)).values()),
    )


def _pair(events: pd.DataFrame, parameters: CoulombParameters) -> tuple[pd.Series, pd.Series]:
    """By default the largest event and its largest foreshock; with none, the largest and its largest
    aftershock.
    """
    by_size = events.sort_values("magnitude", ascending=False, kind="stable")
    for name in filter(None, (parameters.source, parameters.target)):
        if not (events["id"] == name).any():
            raise InputError(
                Message("Event {id} is not among these events, or has no hypocentre.", id=name[:40])
            )
    if len(events) < 2 or parameters.source == parameters.target is not None:
        raise InputError(Message("Coulomb stress needs two events with hypocentres."))
    source, target = (
        by_size[by_size["id"] == name].iloc[0] if name else None
        for name in (parameters.source, parameters.target)
    )
    anchor = next(each for each in (source, target, by_size.iloc[0]) if each is not None)
    others = by_size[by_size["id"] != anchor["id"]]
    before, after = others[others["time"] < anchor["time"]], others[others["time"] >= anchor["time"]]
    if source is None and (target is not None or (before["magnitude"] >= anchor["magnitude"] - 2).any()):
        return (before if len(before) else others).iloc[0], anchor
    return anchor, (after if len(after) else others).iloc[0] if target is None else target


def _plane_of(
    event: pd.Series,
    asked: dict[str, Any],
    known: pd.DataFrame,
    fitted: list[dict[str, Any]],
    parameters: CoulombParameters,
    warnings: list[Message],
) -> dict[str, float] | None:
    """What was asked for; else a nodal plane of its own; else that of the plane of hypocentres that it is
    in.
    """
    typed = {name: value for name, value in asked.items() if value is not None}
    if len(typed) == len(ANGLES):
        return typed
    around = next(
        (plane for plane in fitted if event["id"] in plane["ids"] and plane["shape"] in (PLANE, LINE)),
        None,
    )
    if event["id"] in known.index:
        own = known.loc[event["id"], ANGLES].to_dict()
    elif around and around["rake"] is not None:
        own = {name: around[name] for name in ANGLES}
        warnings.append(
            Message(
                "Event {id} has no mechanism of its own, so that of its plane of hypocentres is used.",
                id=event["id"],
            )
        )
    else:
        return None
    normals = normals_of(frames_of(own))
    if around:
        normals = normals[
            np.argsort(
                between_axes_deg(normals, vectors(strike=around["strike"], dip=around["dip"], rake=0)[0])
            )
        ]
    else:
        warnings.append(
            Message(
                "No plane of hypocentres tells which nodal plane of event {id} is its fault. Try both.",
                id=event["id"],
            )
        )
    plane = angles(*normals[:: -1 if parameters.plane == "other" else 1])
    return plane | {"dip": max(plane["dip"], 1.0)} | typed


def _size(event: pd.Series, parameters: CoulombParameters, warnings: list[Message]) -> dict[str, float]:
    """By default a square, with the area of Wells & Coppersmith (1994), until it is 20 km wide."""
    mw = (
        parameters.mw
        if parameters.mw is not None
        else mw_of(np.log10(event["moment"]))
        if event["moment"] > 0
        else event["magnitude"]
    )
    if np.isnan(mw):
        raise InputError(Message("Event {id} has no magnitude. Give the rupture's Mw.", id=event["id"]))
    if (
        parameters.mw is None
        and not event["moment"] > 0
        and not str(event["magnitude_type"]).startswith("Mw")
    ):
        warnings.append(Message("The magnitude of event {id} is taken as its Mw.", id=event["id"]))
    area_km2 = 10 ** (-3.49 + 0.91 * mw)
    width_km = parameters.width_km or (
        area_km2 / parameters.length_km if parameters.length_km else min(np.sqrt(area_km2), 20)
    )
    sizes = {
        "mw": mw,
        "length_km": parameters.length_km or area_km2 / width_km,
        "width_km": width_km,
        "m0_nm": 10 ** log_m0_of(mw),
    }
    return {name: float(value) for name, value in sizes.items()}


def _at_target(
    loading: Loading, source: pd.Series, target: pd.Series, errors_deg: list[float]
) -> dict[str, Any]:
    """Its interval is of draws within the errors of both places and both planes."""
    place = {name: np.array([target[name]]) for name in ("latitude", "longitude", "depth_km")}
    point_km, random = loading.points_km(place), np.random.default_rng(0)
    shear, unclamping = (
        float(each[0]) for each in resolved(loading.rupture.stress_at(point_km), loading.receiver)
    )
    level_km, depth_km = (
        np.hypot(*np.nan_to_num([source[name], target[name]], nan=usual))
        for name, usual in _USUAL_ERRORS.items()
    )
    drawn = list[float]()
    for _draw in range(_DRAWS // 5):
        strike, dip, rake = np.array(loading.rupture[1:4]) + random.normal(0, errors_deg[0], 3)
        points_km = point_km + random.normal(size=(5, 3)) * [
            level_km / np.sqrt(2),
            level_km / np.sqrt(2),
            depth_km,
        ]
        points_km[:, 2] = np.abs(points_km[:, 2])
        stress_mpa = loading.rupture._replace(
            strike=strike, dip=float(np.clip(dip, 1, 179)), rake=rake
        ).stress_at(points_km)
        parts = resolved(
            stress_mpa, {name: loading.receiver[name] + random.normal(0, errors_deg[1]) for name in ANGLES}
        )
        drawn += list(parts[0] + loading.friction * parts[1])
    low, high = np.nanquantile(drawn, [0.05, 0.95]).tolist()
    is_slight = max(-low, high) < NOTABLE_MPA
    return {
        "coulomb_mpa": shear + loading.friction * unclamping,
        "shear_mpa": shear,
        "unclamping_mpa": unclamping,
        "low_mpa": low,
        "high_mpa": high,
        "distance_km": float(np.linalg.norm(point_km - loading.rupture.centre_km)),
        "verdict": "slight" if is_slight else "loaded" if low > 0 else "relaxed" if high < 0 else "unsure",
    }


def _grid(loading: Loading, depth_km: float, reach_km: float) -> pd.DataFrame:
    """Row by row from the south-west."""
    latitudes, longitudes = loading.frame.to_degrees(
        east_km=np.array([reach_km, 0]), north_km=np.array([0, reach_km])
    )
    steps, centre = np.linspace(-1, 1, _POINTS), loading.frame
    longitude, latitude = np.meshgrid(
        centre.longitude + steps * ((longitudes[0] - centre.longitude) % 360),
        centre.latitude + steps * (latitudes[1] - centre.latitude),
    )
    return pd.DataFrame({"latitude": latitude.ravel(), "longitude": longitude.ravel(), "depth_km": depth_km})
