"""Moment tensors of a sequence's events."""

import time
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from compute.magnitude.moments import TENSOR
from compute.mechanism.planes import ANGLES
from compute.messages import InputError, Message, joined
from compute.result import Progress, Result, Update, silent
from compute.sequence.checks import model_for
from compute.sequence.editing import stack, with_moments
from compute.sequence.tables import TENSOR_COLUMNS, Sequence, complete, table
from compute.tensor import greens
from compute.tensor.centroid import STABLE, Centroid, centroid, trial_depths
from compute.tensor.observed import observed, usual_band
from compute.tensor.parameters import OfSynthetics, TensorParameters
from compute.waveforms.archive import Archive
from compute.waveforms.batch import Batch, by_reason
from compute.waveforms.parameters import OfRecords

warm_up = greens.warm_up
_LEAST_MAGNITUDE = 3.0


def of_event(archive: Archive, row: int, parameters: TensorParameters) -> tuple[Centroid, list[Message]]:
    event = archive.arrivals.events[row]
    model, warnings = model_for(archive.sequence, parameters.model)
    records = observed(archive, row, parameters.band or usual_band(event["magnitude"]), parameters)
    found = centroid(records, model, trial_depths(parameters, event["depth_km"]), parameters)
    return found, [*found.warnings, *by_reason(records.skips), *warnings, *greens.filled_in(model)]


def recorded(sequence: Sequence, parameters: OfSynthetics) -> tuple[Batch, list[int]]:
    """The rows of the chosen events that have records, the largest first."""
    batch = Batch(sequence, OfRecords.checked({"event_ids": parameters.event_ids}), silent)
    sizes = sequence.events["magnitude"].to_numpy()[batch.rows]
    return batch, batch.rows[np.argsort(-sizes, kind="stable")].tolist()


def tensor(sequence: Sequence, parameters: TensorParameters, progress: Progress = silent) -> Result:
    """Events too small for long periods are passed over, unless all are. The summary is of the largest."""
    began, (batch, every) = time.perf_counter(), recorded(sequence, parameters)
    rows = [row for row in every if not sequence.events["magnitude"].iloc[row] < _LEAST_MAGNITUDE] or every
    tensors, traces, grids, warnings, refusals = list[dict[str, Any]](), [], [], list(batch.warnings()), []
    for number, row in enumerate(rows):
        progress(
            Update(
                number / len(rows),
                Message("Event {number:,} of {count:,}", number=number + 1, count=len(rows)),
            )
        )
        name = sequence.events["id"].iloc[row]
        try:
            found, cautions = of_event(batch.archive, row, parameters)
        except InputError as error:
            refusals.append(error.message)
            continue
        warnings += [] if tensors else cautions
        tensors.append({"id": name, **found.found})
        traces.append(found.traces.assign(id=name))
        depth_km, time_s = (
            values.ravel() for values in np.meshgrid(found.depths_km, found.times_s, indexing="ij")
        )
        grids.append(
            pd.DataFrame(
                {
                    "id": name,
                    "depth_km": depth_km,
                    "time_s": time_s,
                    "variance_reduction": found.reduction.ravel(),
                }
            )
        )
    if not tensors:
        raise InputError(refusals[0])
    if refusals:
        warnings.append(
            joined(
                [Message("Events that could not be inverted: {count:,}.", count=len(refusals)), refusals[0]]
            )
        )
    if small := len(every) - len(rows):
        warnings.append(Message("Events below magnitude 3, which were not tried: {count:,}.", count=small))
    counts = {"events": len(tensors), "stable": sum(each["verdict"] == STABLE for each in tensors)}
    tables = {
        "tensors": pd.DataFrame(tensors),
        "traces": pd.concat(traces, ignore_index=True),
        "grid": pd.concat(grids, ignore_index=True),
    }
    return Result(tables, tensors[0] | counts | {"seconds": time.perf_counter() - began}, tuple(warnings))


def kept(sequence: Sequence, result: Result) -> Sequence:
    return with_tensors(sequence, result.tables["tensors"])


def with_tensors(sequence: Sequence, tensors: pd.DataFrame) -> Sequence:
    """The stable ones become their events' preferred mechanisms and moments."""
    stable = tensors[tensors["verdict"] == STABLE].rename(
        columns={"id": "event_id", "jackknife_deg": "uncertainty_deg"}
    )
    added = stable[["event_id", *ANGLES, "m0_nm", *TENSOR_COLUMNS, "uncertainty_deg"]].assign(method=TENSOR)
    own = complete("mechanisms", sequence.mechanisms)
    own = own[~((own["method"] == TENSOR) & own["event_id"].isin(added["event_id"]))]
    moments = stable[["event_id", "m0_nm"]].assign(log_m0_error=1.5 * stable["mw_error"].astype(float))
    return with_moments(
        replace(
            sequence, mechanisms=table("mechanisms", stack("mechanisms", table("mechanisms", added), own))
        ),
        moments,
        TENSOR,
    )
