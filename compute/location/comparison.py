"""Velocity models compared on the same picks."""

import time

import numpy as np
import pandas as pd

from compute.earth.geodesy import surface_point_km
from compute.earth.model import MODELS
from compute.location.locate import none_located, warm_up
from compute.location.parameters import LocationParameters
from compute.location.plan import Plan, make_plan
from compute.location.regions import Located, locate_by_region
from compute.messages import Message
from compute.result import Progress, Result, Update, silent
from compute.sequence.tables import Sequence

__all__ = ["models", "warm_up"]
OWN, CHOSEN = "project", "chosen"
# A residual counts up to this, so that blunders decide nothing and no model gains by calling picks outliers.
_LARGEST_S = 1.0


def models(sequence: Sequence, parameters: LocationParameters, progress: Progress = silent) -> Result:
    """The table `models` has the data's model, the one chosen, and the presets, the best first.

    Estimated delays and regions are left out: each would hide a model's faults.
    """
    began = time.perf_counter()
    plan = make_plan(sequence, parameters.model_copy(update={"regions": None}))
    if not len(plan.ready):
        raise none_located(plan.reasons)
    offered = {OWN: sequence.model, CHOSEN: parameters.model, **MODELS}
    distinct = {model: name for name, model in reversed(offered.items()) if model}
    located = {}
    for number, (model, name) in enumerate(reversed(distinct.items())):
        progress(
            Update(
                number / len(distinct),
                Message("Model {number} of {count}", number=number + 1, count=len(distinct)),
            )
        )
        located[name] = locate_by_region(plan.with_model(model), plan.ready)
    common = np.all([one.events["reason"] == "" for one in located.values()], axis=0)
    if not common.any():
        raise none_located(
            np.concatenate([one.events["reason"][one.events["reason"] != ""] for one in located.values()])
        )
    misfit_s = pd.DataFrame({name: _misfits_s(plan, one)[common] for name, one in located.items()})
    excess_s = misfit_s.sub(misfit_s[misfit_s.mean().idxmin()], axis=0)
    first = _places_km(next(iter(located.values())).events[common])
    rows = pd.DataFrame(
        {
            "model": name,
            "located": int((one.events["reason"] == "").sum()),
            "mean_residual_s": misfit_s[name].mean(),
            "excess_s": excess_s[name].mean(),
            "excess_interval_s": 1.96 * excess_s[name].sem(),
            "best_share": (misfit_s.idxmin(axis=1) == name).mean(),
            "median_rms_s": one.events["rms_s"][common].median(),
            "median_depth_km": one.events["depth_km"][common].median(),
            "median_shift_km": np.median(np.linalg.norm(_places_km(one.events[common]) - first, axis=1)),
        }
        for name, one in located.items()
    ).sort_values("mean_residual_s", ignore_index=True)
    summary = {
        "events": int(common.sum()),
        "best": rows["model"][0],
        "is_clear": bool(common.sum() >= 10 and (rows["excess_s"] > rows["excess_interval_s"])[1:].all()),
        "models": list(rows.astype(object).where(rows.notna(), None).to_dict("records")),
        "seconds": time.perf_counter() - began,
    }
    return Result({"models": rows}, summary, plan.warnings)


def _misfits_s(plan: Plan, located: Located) -> np.ndarray:
    """Each event's mean absolute residual, with the weights that the picks came with."""
    readings, rows = plan.problem.readings, located.readings.index
    weight = readings.weight[rows] * (located.readings["distance_km"] <= (plan.parameters.far_km or np.inf))
    size_s = np.minimum(located.readings["residual_s"].abs(), _LARGEST_S)
    totals = (
        np.bincount(readings.event[rows], values)[plan.ready] for values in (weight * size_s, weight + 1e-12)
    )
    return np.divide(*totals)


def _places_km(events: pd.DataFrame) -> np.ndarray:
    return np.column_stack(
        [surface_point_km(latitude=events["latitude"], longitude=events["longitude"]), events["depth_km"]]
    )
