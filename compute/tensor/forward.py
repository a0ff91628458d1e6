"""Synthetics of a given source over the records, with the moment from their amplitudes (Vidal Villegas
2000).
"""

from typing import Any

import numpy as np

from compute.magnitude.moments import mw_of
from compute.mechanism.planes import ANGLES
from compute.mechanism.radiation import double_couple
from compute.messages import InputError, Message
from compute.result import Progress, Result, silent
from compute.sequence.checks import model_for
from compute.sequence.tables import Sequence
from compute.tensor import greens
from compute.tensor.fits import Fits, best_lags, by_distance, most_shift
from compute.tensor.observed import observed
from compute.tensor.parameters import ForwardParameters
from compute.tensor.tensor import recorded
from compute.waveforms.archive import Archive
from compute.waveforms.batch import by_reason

warm_up = greens.warm_up
USUAL_BAND = (0.1, 0.5)
# At these frequencies a model is wrong by more than a part of a period.
_USUAL_SHIFT_S = 2.0
# A component that should be this much weaker than its station's strongest is near a node, and tells no size.
_NODAL = 0.2


def of_event(
    archive: Archive, row: int, parameters: ForwardParameters
) -> tuple[dict[str, Any], Fits, list[Message]]:
    source, (model, warnings) = (
        _source(archive.sequence, row, parameters),
        model_for(archive.sequence, parameters.model),
    )
    records = observed(archive, row, parameters.band or USUAL_BAND, parameters)
    used, tensor = records.in_use(parameters.leave_out), double_couple(*(source[name] for name in ANGLES))
    unit = records.synthetics(model, np.array([source["depth_km"]]), tensor[None], parameters.duration_s)[
        0, :, :, 0
    ]
    shift = most_shift(records, _USUAL_SHIFT_S if parameters.max_shift_s is None else parameters.max_shift_s)
    fits = Fits.of(records, unit, used, best_lags(records, unit, used, 0, shift))
    seen, expected = (np.abs(values).max(axis=-1) * used for values in (fits.observed, fits.synthetic))
    tells = (seen > 0) & (expected > _NODAL * expected.max(axis=1, keepdims=True))
    if not tells.any():
        raise InputError(Message("This source radiates nothing to the components in use."))
    log_m0 = np.log10(seen[tells] / expected[tells])
    m0_nm = float(10 ** np.median(log_m0))
    fits = fits._replace(synthetic=m0_nm * fits.synthetic)
    found = source | {
        "duration_s": parameters.duration_s,
        "m0_nm": m0_nm,
        "mw": float(mw_of(np.log10(m0_nm))),
        "mw_spread": float(log_m0.std() / 1.5),
        "traces": int(tells.sum()),
        "variance_reduction": float(fits.variance_reduction(used * by_distance(records), None)),
        "low_hz": records.band[0],
        "high_hz": records.band[1],
    }
    return found, fits, [*by_reason(records.skips), *warnings, *greens.filled_in(model)]


def _source(sequence: Sequence, row: int, parameters: ForwardParameters) -> dict[str, Any]:
    event = sequence.events.iloc[row]
    planes = sequence.mechanisms[sequence.mechanisms["event_id"] == event["id"]]
    own = {"depth_km": max(round(event["depth_km"], 1), 0.5)} | (
        planes[ANGLES].iloc[0].to_dict() if len(planes) else {}
    )
    source = {
        name: own.get(name, np.nan) if (asked := getattr(parameters, name)) is None else asked
        for name in (*ANGLES, "depth_km")
    }
    if np.isnan(list(source.values())).any():
        raise InputError(
            Message(
                "Event {id} lacks a mechanism or a depth. Give its strike, dip, rake and depth.",
                id=event["id"],
            )
        )
    return {"id": event["id"], **{name: float(value) for name, value in source.items()}}


def forward(sequence: Sequence, parameters: ForwardParameters, _progress: Progress = silent) -> Result:
    """Of the largest of the chosen events."""
    batch, rows = recorded(sequence, parameters)
    found, fits, warnings = of_event(batch.archive, rows[0], parameters)
    return Result({"traces": fits.traces()}, found, tuple(warnings))
