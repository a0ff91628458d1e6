"""Possible explosions: events with too little moment for their ML (Martínez González 2023)."""

import time
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy import special

from compute.arrays import Floats, floats
from compute.earth.geodesy import mean_longitude
from compute.magnitude.lines import fit_lines
from compute.magnitude.parameters import ExplosionParameters, RegressionParameters
from compute.magnitude.quantities import quantities
from compute.magnitude.relations import LOG_M0, TO_MOMENT, Relation
from compute.messages import InputError, Message
from compute.result import Progress, Result, silent
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence

WORKING_HOURS = (8, 18)
_SPREADS, _LEAST_DEFICIT, _ASSUMED_SCATTER, _FEWEST_TO_FIT = 3.5, 0.3, 0.2, 10


def explosions(sequence: Sequence, parameters: ExplosionParameters, _progress: Progress = silent) -> Result:
    """The table `events` has each event's local `hour`, its `residual` in log M0, and `is_suspect`."""
    table, absent = chosen_events(quantities(sequence), parameters.event_ids)
    result = discriminate(table, parameters)
    return Result(result.tables, result.summary, (*absent, *result.warnings))


def discriminate(table: pd.DataFrame, parameters: ExplosionParameters) -> Result:
    """`table` is from `quantities`."""
    began = time.perf_counter()
    events = table.reindex(columns=["id", "time", "longitude", "depth_km", "ml", LOG_M0]).reset_index(
        drop=True
    )
    tested = events[["ml", LOG_M0]].notna().all(axis=1).to_numpy()
    if not tested.any():
        raise InputError(
            Message(
                "No event has both an ML and a measured moment or Mw. Add a table or bulletin that has them."
            )
        )
    ml, log_m0 = (floats(events, name)[tested] for name in ("ml", LOG_M0))
    relation = TO_MOMENT.get(parameters.relation) or _of_earthquakes(ml, log_m0)
    residual = log_m0 - relation.at(ml)
    scatter = _scatter(residual) if len(ml) >= _FEWEST_TO_FIT else _ASSUMED_SCATTER
    deficit = max(_SPREADS * scatter, _LEAST_DEFICIT) if parameters.deficit is None else parameters.deficit
    longitude = events.pop("longitude").dropna()
    offset_h = parameters.utc_offset_h
    if offset_h is None:
        offset_h = round(mean_longitude(longitude) / 15) if len(longitude) else 0
    events.loc[tested, "residual"] = residual
    events["is_suspect"] = events["residual"] < -deficit
    events["hour"] = (events["time"] + pd.Timedelta(hours=offset_h)).dt.hour.astype(float)
    hours = events["hour"][events["is_suspect"]].dropna()
    by_day, (opens, closes) = int(hours.between(*WORKING_HOURS, inclusive="left").sum()), WORKING_HOURS
    summary = {
        "events": int(tested.sum()),
        "suspects": int(events["is_suspect"].sum()),
        "deficit": float(deficit),
        "scatter": scatter,
        "utc_offset_h": float(offset_h),
        "timed_suspects": len(hours),
        "in_working_hours": by_day,
        "p_value": float(special.bdtrc(by_day - 1, len(hours), (closes - opens) / 24)) if by_day else 1.0,
        "relation": relation.model_dump(mode="json"),
        "seconds": time.perf_counter() - began,
    }
    warnings = []
    if abs(np.median(residual)) > deficit / 2:
        warnings.append(Message("Most of these events lie off this relation, so it does not suit them."))
    if count := int((relation.beyond(ml) > 0).sum()) * (parameters.relation != "fit"):
        warnings.append(Message("Events outside the relation's range: {count:,}.", count=count))
    if count := int((~tested).sum()):
        warnings.append(Message("Events not tested, for want of an ML or a moment: {count:,}.", count=count))
    return Result({"events": events}, summary, tuple(warnings))


def _scatter(residual: Floats) -> float:
    """From those near the middle, which explosions below do not widen."""
    near = residual
    for _turn in range(5):
        middle = np.median(near)
        scatter = float(np.median(np.abs(near - middle)) / 0.67449)
        near = residual[residual - middle >= -2.5 * scatter]
    return scatter


def _of_earthquakes(ml: Floats, log_m0: Floats) -> Relation:
    """From the median of slopes (Theil 1950); then least squares on the events that are not far below it."""
    if len(ml) < _FEWEST_TO_FIT or np.ptp(ml) == 0:
        raise InputError(Message("A fit needs ten events, of several sizes. Choose a published relation."))
    first, second = np.random.default_rng(0).integers(len(ml), size=(2, 20_000))
    apart = ml[first] != ml[second]
    slope = (
        np.median((log_m0[first] - log_m0[second])[apart] / (ml[first] - ml[second])[apart])
        if apart.any()
        else 0
    )
    residual = log_m0 - slope * ml
    residual -= np.median(residual)
    for _turn in range(3):
        kept = residual >= -max(2.5 * _scatter(residual), 0.1)
        lines = fit_lines(ml[kept], log_m0[kept], RegressionParameters(join="joined"))
        with suppress(InputError):
            if lines.two_are_justified:
                lines = fit_lines(ml[kept], log_m0[kept], RegressionParameters(join="joined", segments=2))
        relation = Relation(name="", x="ml", y=LOG_M0, segments=lines.segments)
        residual = log_m0 - relation.at(ml)
    return relation
