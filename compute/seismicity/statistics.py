"""A catalogue's or a sequence's completeness, b, decay, moment and migration."""

import math
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats, floats
from compute.magnitude.moments import log_m0_of
from compute.messages import InputError, Message
from compute.result import Progress, Result, silent
from compute.seismicity import frequency
from compute.seismicity.aftershocks import Aftershocks, aftershocks_of
from compute.seismicity.frequency import BValue
from compute.seismicity.omori import omori
from compute.seismicity.parameters import StatisticsParameters
from compute.sequence.section import along_strike
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence

_FEWEST, _MC_WINDOW = 5, 100
_POOR_FIT = 0.01


def statistics(sequence: Sequence, parameters: StatisticsParameters, _progress: Progress = silent) -> Result:
    found = aftershocks_of(sequence, parameters)
    events = chosen_events(found.catalogue, parameters.event_ids)[0] if parameters.whole else found.recent
    events = (
        events.assign(after_days=events["days"] - found.main["days"])
        .drop(columns="days")
        .reset_index(drop=True)
    )
    if len(events) < _FEWEST:
        raise InputError(
            Message(
                "Statistics need {fewest} events or more, and there are {count}.",
                fewest=_FEWEST,
                count=len(events),
            )
        )
    magnitudes = floats(events, "magnitude")
    # A main shock that dwarfs the rest is no draw from their distribution.
    sample = (
        np.delete(magnitudes, magnitudes.argmax()) if np.ptp(np.sort(magnitudes)[-2:]) > 1 else magnitudes
    )
    curvature, stability = frequency.maximum_curvature(sample), frequency.b_stability(sample)
    mc = max(curvature, stability or curvature) if parameters.mc is None else parameters.mc
    # Passing lapses do not bias b-positive, but the lasting fall below the mode does.
    rising_from = curvature - frequency.ABOVE_MODE if parameters.mc is None else mc
    delta_m = parameters.delta_m or frequency.step_of(sample)
    classic, positive = (
        frequency.classic_b(sample, mc, delta_m),
        frequency.b_positive(sample[sample >= rising_from - delta_m / 2], parameters.least_rise, delta_m),
    )
    bins, counts = np.unique(frequency.binned(magnitudes), return_counts=True)
    rows, mcs = frequency.completeness_through_time(magnitudes, _MC_WINDOW)
    section = along_strike(events)
    events = events.assign(
        cumulative_m0_nm=np.cumsum(10 ** log_m0_of(magnitudes)),
        along_km=section.project(events).along_km - section.length_km / 2,
    )
    decay, fitted, warnings = _decay(found, mc - delta_m / 2)
    if abs(classic.b - positive.b) > 2 * math.hypot(classic.error, positive.error):
        warnings.append(
            Message(
                "The two values of b disagree. Classic b is low where small events were missed after large "
                "ones."
            )
        )
    summary = found.summary | {
        "events": len(events),
        "mc": mc,
        "mc_curvature": curvature,
        "mc_stability": stability,
        "delta_m": delta_m,
        **_described("b", classic),
        **_described("b_positive", positive),
        "omori": fitted,
        "m0_nm": float(events["cumulative_m0_nm"].iloc[-1]),
        "strike": float(np.degrees(np.arctan2(*section.axes[0])) % 360),
    }
    tables = {
        "frequency": pd.DataFrame(
            {"magnitude": bins, "events": counts, "cumulative": counts[::-1].cumsum()[::-1]}
        ),
        "completeness": events[["time", "after_days"]].iloc[rows].assign(mc=mcs).reset_index(drop=True),
        "events": events,
        "decay": decay,
    }
    return Result(tables, summary, (*warnings, *found.warnings))


def _described(name: str, found: BValue) -> dict[str, Any]:
    known = not math.isnan(found.b)
    return {
        name: found.b if known else None,
        f"{name}_error": found.error if known else None,
        f"{name}_events": found.events,
    }


def _decay(found: Aftershocks, least: float) -> tuple[pd.DataFrame, dict[str, Any] | None, list[Message]]:
    """Each aftershock's number, beside the count that the fit expects by then."""
    days: Floats = floats(found.later[found.later["magnitude"] >= least], "after_days")
    fit = omori(days, found.start_days)
    rows = pd.DataFrame(
        {
            "after_days": days,
            "observed": np.arange(len(days)) + 1,
            "fitted": fit.expected(days) if fit else np.nan,
        }
    )
    poor = Message("Omori's law fits badly: the rate is not one steady decay.")
    return (
        rows,
        fit._asdict() | {"events": len(days)} if fit else None,
        [poor] * bool(fit and (fit.is_held or fit.misfit < _POOR_FIT)),
    )
