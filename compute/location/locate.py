"""Locate the events of a sequence from their picks."""

import time
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from compute.examples.exact import exact_cloud
from compute.location.delays import estimate_delays, station_table
from compute.location.parameters import LocationParameters
from compute.location.plan import Plan, make_plan
from compute.location.regions import Located, locate_by_region
from compute.location.verdicts import CAUTIONS, LOST_BECAUSE
from compute.messages import InputError, Message
from compute.result import Progress, Result, Update, silent
from compute.sequence.editing import OF_A_RAY, with_locations
from compute.sequence.tables import Sequence, table


def locate(sequence: Sequence, parameters: LocationParameters, progress: Progress = silent) -> Result:
    """The tables are `events` (those located), `lost`, `picks` and `stations`."""
    began = time.perf_counter()
    plan, delays = make_plan(sequence, parameters), None
    if not len(plan.ready):
        raise none_located(plan.reasons)
    if parameters.station_delays == "estimate":
        delay_s, delays = estimate_delays(plan, progress)
        plan = plan.with_delays(delay_s)
    progress(Update(0.8 if delays else 0, Message("Locating events")))
    located = locate_by_region(plan, plan.ready)
    reasons = plan.reasons.copy()
    reasons[located.events.index] = located.events["reason"].to_numpy()
    if (reasons != "").all():
        raise none_located(reasons)
    events = event_table(plan, located.events[located.events["reason"] == ""])
    lost = plan.events[["id", "time", "magnitude"]].assign(reason=reasons.astype(str))[reasons != ""]
    tables = {
        "events": events,
        "lost": lost.reset_index(drop=True),
        "picks": _pick_table(plan, located, reasons),
        "stations": station_table(plan, located, sequence.stations["code"]),
    }
    summary: dict[str, Any] = {
        "events": len(plan.events),
        "located": len(events),
        "lost": len(lost),
        **{
            f"median_{column}": float(events[column].median()) if events[column].notna().any() else None
            for column in ("rms_s", "horizontal_error_km", "depth_error_km", "gap_deg")
        },
        "quality": {letter: int((events["quality"] == letter).sum()) for letter in "ABCD"},
        "outliers": int(tables["picks"]["is_outlier"].sum()),
        "pick_error_s": located.usual_s,
        "delays": delays,
        "model": plan.model.model_dump(mode="json"),
    }
    warnings = (*plan.warnings, *_warnings(events, lost, delays))
    return Result(tables, summary | {"seconds": time.perf_counter() - began}, warnings)


def for_export(sequence: Sequence, _parameters: LocationParameters, result: Result, _ending: str) -> Sequence:
    moved = with_locations(
        replace(sequence, picks=sequence.picks.assign(row=sequence.picks.index)), result.tables["events"]
    )
    rays = (
        result.tables["picks"]
        .set_index("row")
        .filter(OF_A_RAY)
        .reindex(moved.picks["row"])
        .reset_index(drop=True)
    )
    return replace(moved, picks=table("picks", moved.picks.drop(columns="row").join(rays)))


def warm_up() -> None:
    locate(exact_cloud(3).sequence, LocationParameters())


def event_table(plan: Plan, solved: pd.DataFrame) -> pd.DataFrame:
    time_us = plan.problem.readings.reference_us[solved.index] + (
        solved["late_s"].to_numpy() * 1e6
    ).round().astype(np.int64)
    known = plan.events[["id", "magnitude", "magnitude_type"]].iloc[solved.index]
    unused = ["late_s", "reason", *["region"] * (not plan.parameters.regions)]
    events = known.join(solved.drop(columns=unused)).assign(time=pd.to_datetime(time_us, unit="us", utc=True))
    return table("events", events)


def _pick_table(plan: Plan, located: Located, reasons: np.ndarray) -> pd.DataFrame:
    """`row` is each one's in the sequence's picks."""
    readings, rows = plan.problem.readings, located.readings.index
    picks = located.readings.assign(row=readings.row[rows])[reasons[readings.event[rows]] == ""]
    return picks.reset_index(drop=True)


def none_located(reasons: np.ndarray) -> InputError:
    if not len(reasons):
        return InputError(Message("No event is selected."))
    cause = Message(LOST_BECAUSE[pd.Series(reasons).mode()[0]])
    if len(reasons) == 1:
        return InputError(Message("The event cannot be located. {cause}.", cause=cause))
    return InputError(
        Message(
            "None of the {count:,} events can be located. The usual cause: {cause}.",
            count=len(reasons),
            cause=cause,
        )
    )


def _warnings(events: pd.DataFrame, lost: pd.DataFrame, delays: dict[str, float] | None) -> list[Message]:
    said = [
        Message("Not located: {count:,}. {cause}.", count=int(count), cause=Message(LOST_BECAUSE[reason]))
        for reason, count in lost["reason"].value_counts().items()
    ]
    counts = events["caution"].value_counts()
    said += [
        Message("With a caution: {count:,}. {cause}.", count=int(counts[code]), cause=Message(text))
        for code, text in CAUTIONS.items()
        if code in counts
    ]
    if delays:
        said.append(
            Message(
                "Estimated delays sharpen where events lie relative to each other. They cannot mend a shift "
                "that all share, and the errors leave that out."
            )
        )
    return said
