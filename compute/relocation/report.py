"""The tables, summary and warnings of a finished relocation."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Floats, positions
from compute.earth.geodesy import wrap_longitude
from compute.earth.hypocentres import Hypocentres
from compute.messages import InputError, Message
from compute.relocation.clusters import Cluster
from compute.relocation.iteration import CONDITION_RANGE, Outcome
from compute.relocation.parameters import RelocationParameters
from compute.relocation.plan import Plan
from compute.relocation.residuals import Misfit, histogram, measure, station_table
from compute.relocation.restarts import FAR_DRIFT_KM
from compute.result import Result
from compute.sequence.tables import DELAY_KINDS, PHASES, after

REGION_COLUMNS = {
    f"region_{'enz'[row]}{'enz'[column]}_km2": (row, column) for row in range(3) for column in range(row, 3)
}
FEWEST_STATIONS, FEWEST_PICKS = 3, 4


class Solved(NamedTuple):
    cluster: Cluster
    start: Hypocentres
    outcome: Outcome
    residual_before_s: Floats
    regions_km2: Floats


def report(
    plan: Plan, solved: list[Solved], stations: pd.DataFrame, parameters: RelocationParameters
) -> Result:
    if not any(one.outcome.solved.any() for one in solved):
        raise InputError(
            Message(
                "Every event was lost. Check the station distances and the schedule's weights and "
                "cut-offs, or damp more."
            )
        )
    misfits = [measure(one.cluster, one.outcome, one.residual_before_s) for one in solved]
    events = _event_table(plan, solved, misfits)
    if not (
        np.isfinite(events["depth_km"]) & (events["latitude"].abs() <= 90) & (events["shift_km"] < 1000)
    ).all():
        raise InputError(Message("The iteration diverged. Use more damping."))
    iterations = pd.DataFrame([line for one in solved for line in one.outcome.history])
    tables = {
        "events": events,
        "lost": _lost_table(plan, solved, events),
        "iterations": iterations,
        "residuals": histogram(misfits),
        "stations": station_table(misfits, stations),
    }
    main = solved[0].outcome.history[-1]
    summary: dict[str, Any] = {
        "events": len(plan.chosen),
        "relocated": len(events),
        "lost": len(tables["lost"]),
        "clusters": int(events["cluster"].nunique()),
        "pairs_from_picks": plan.pairs_from_picks,
        "median_shift_km": float(events["shift_km"].median()),
        "damping": main.damping,
        "condition_number": main.condition_number,
        **_fit_summary(misfits),
        "median_horizontal_error_km": _median(events["horizontal_error_km"]),
        "median_depth_error_km": _median(events["depth_error_km"]),
        "model": plan.model.model_dump(mode="json"),
        "schedule": [row.model_dump(mode="json") for row in plan.method.schedule],
    }
    return Result(tables, summary, (*plan.warnings, *_warnings(events, summary, parameters), *_drift(solved)))


def _event_table(plan: Plan, solved: list[Solved], misfits: list[Misfit]) -> pd.DataFrame:
    parts = [_cluster_columns(one, misfit) for one, misfit in zip(solved, misfits, strict=True)]
    columns = pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
    columns = columns[columns.pop("solved")].sort_values("row").reset_index(drop=True)
    events = plan.events.iloc[columns.pop("row")].reset_index(drop=True)
    events = events[["id", "time", "latitude", "longitude", "depth_km", "magnitude", "magnitude_type"]]
    return events.assign(time=after(events["time"], columns.pop("late_s").to_numpy()), **columns)


def _cluster_columns(one: Solved, misfit: Misfit) -> dict[str, np.ndarray]:
    cluster, outcome, regions = one.cluster, one.outcome, one.regions_km2
    count, rays = len(cluster.members), cluster.rays
    used = misfit.delays.sum(axis=0) > 0
    seen = np.unique(rays.event[used].astype(np.int64) * len(cluster.station_depth_km) + rays.station[used])
    station_count = np.bincount(seen // len(cluster.station_depth_km), minlength=count)
    few_picks = (station_count < FEWEST_STATIONS) | (np.bincount(rays.event, used, count) < FEWEST_PICKS)
    half_sum, half_difference = (
        (regions[:, 0, 0] + regions[:, 1, 1]) / 2,
        (regions[:, 0, 0] - regions[:, 1, 1]) / 2,
    )
    columns = {
        "row": cluster.members,
        "solved": outcome.solved,
        **outcome.hypocentres._replace(longitude=wrap_longitude(outcome.hypocentres.longitude))._asdict(),
        "horizontal_error_km": np.sqrt(half_sum + np.hypot(half_difference, regions[:, 0, 1])),
        "depth_error_km": np.sqrt(regions[:, 2, 2]),
        "cluster": np.full(count, cluster.number),
        "shift_km": np.linalg.norm(one.start.step_to(outcome.hypocentres)[:, :3], axis=1),
        "stations": station_count,
        "caution": np.select([few_picks, outcome.held], ["few-picks", "depth-held"], ""),
    }
    for kind, name in enumerate(DELAY_KINDS):
        for phase, wave in enumerate(PHASES):
            delays = np.bincount(rays.event, misfit.delays[kind] * (rays.phase == phase), count)
            columns[f"{name}_{wave.lower()}"] = delays.astype(np.int64)
        with np.errstate(invalid="ignore"):
            squares, delays = (
                np.bincount(rays.event, sums[kind], count) for sums in (misfit.squares_s2, misfit.delays)
            )
            columns[f"rms_{name}_s"] = np.sqrt(squares / delays)
    columns["rms_s"] = np.where(
        np.isnan(columns["rms_catalogue_s"]), columns["rms_correlation_s"], columns["rms_catalogue_s"]
    )
    return columns | {name: regions[:, row, column] for name, (row, column) in REGION_COLUMNS.items()}


def _lost_table(plan: Plan, solved: list[Solved], events: pd.DataFrame) -> pd.DataFrame:
    reason = np.full(len(plan.events), "unpaired", object)
    reason[plan.links.first] = reason[plan.links.second] = "weak-links"
    reason[plan.numbers > 0] = "other-cluster"
    for one in solved:
        reason[one.cluster.members] = np.where(one.outcome.removed, "above-ground", "data-dropped")
    lost = plan.chosen.loc[positions(events["id"], plan.chosen["id"]) < 0, ["id", "time", "magnitude"]]
    reasons = pd.Series(reason, plan.events["id"]).reindex(lost["id"], fill_value="no-location")
    return lost.assign(reason=reasons.to_numpy(str)).reset_index(drop=True)


def _fit_summary(misfits: list[Misfit]) -> dict[str, Any]:
    """RMS before and after is over the same delays with the same weights: those of the last iteration."""
    summary: dict[str, Any] = {}
    for kind, name in enumerate(DELAY_KINDS):
        offered, kept, weight, before, now = np.sum([misfit.totals[kind] for misfit in misfits], axis=0)
        summary |= {f"{name}_delays": int(offered), f"{name}_delays_kept": int(kept)}
        for moment, squares in (("before", before), ("after", now)):
            summary[f"rms_{name}_{moment}_s"] = (
                float(np.sqrt(squares * kept) / weight) if weight > 0 else None
            )
    return summary


def _median(values: pd.Series) -> float | None:
    return float(values.median()) if values.notna().any() else None


def _drift(solved: list[Solved]) -> list[Message]:
    """Errors are about a cluster's centroid, so they say nothing of a move of the centroid itself."""
    drifts_km = {
        one.cluster.number: float(
            np.linalg.norm(one.start.step_to(one.outcome.hypocentres)[one.outcome.solved, :3].mean(axis=0))
        )
        for one in solved
        if one.outcome.solved.any()
    }
    number = max(drifts_km, key=lambda number: (drifts_km[number] > FAR_DRIFT_KM, -number))
    if drifts_km[number] <= FAR_DRIFT_KM:
        return []
    message = Message(
        "Cluster {cluster} moved {km:.1f} km as a whole, which double differences fix only weakly. "
        "That move depends on the velocity model, and errors leave it out.",
        cluster=number,
        km=drifts_km[number],
    )
    return [message]


def _warnings(
    events: pd.DataFrame, summary: dict[str, Any], parameters: RelocationParameters
) -> list[Message]:
    warnings = []
    condition, (low, high) = summary["condition_number"], CONDITION_RANGE
    if parameters.solver == "damped" and condition > 1.5 * high:
        warnings.append(
            Message(
                "The condition number is {value:.0f}, well above {high:.0f}: the result may be unstable. "
                "Use more damping.",
                value=condition,
                high=high,
            )
        )
    # A small cluster has a small condition number at any damping.
    elif (
        parameters.solver == "damped" and condition < low / 2 and events["cluster"].value_counts().max() >= 20
    ):
        warnings.append(
            Message(
                "The condition number is {value:.0f}, well below {low:.0f}: events may not have "
                "moved far enough. Use less damping.",
                value=condition,
                low=low,
            )
        )
    if count := int((events["caution"] == "few-picks").sum()):
        warnings.append(
            Message("Events that rest on too few stations to fix a hypocentre: {count:,}.", count=count)
        )
    if count := int((events["caution"] == "depth-held").sum()):
        warnings.append(
            Message("Events whose depth was held to keep them below ground: {count:,}.", count=count)
        )
    if parameters.resamples and (count := int(events["depth_error_km"].isna().sum())):
        warnings.append(Message("Events with too few data for an error estimate: {count:,}.", count=count))
    if summary["clusters"] > 1:
        warnings.append(
            Message(
                "The {count} clusters were solved apart: where they lie relative to each other is "
                "only as good as the catalogue.",
                count=summary["clusters"],
            )
        )
    return warnings
