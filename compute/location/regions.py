"""Locate events each in the model of its region."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Integers
from compute.location.plan import Plan
from compute.location.solve import Columns, Solved, solve
from compute.sequence.selection import Outline


class Located(NamedTuple):
    """`events` are indexed as in the plan, and `readings` as in its problem."""

    events: pd.DataFrame
    readings: pd.DataFrame
    usual_s: float


def locate_by_region(plan: Plan, event: Integers) -> Located:
    """The general model says where an event lies; then the first region that holds it locates it again."""
    parameters = plan.parameters
    solved = solve(plan.problem, event, parameters, parameters.pick_error_s)
    events, readings = _tables(solved)
    events["region"] = ""
    for region in parameters.regions or ():
        inside = Outline("map", region.longitude, region.latitude).holds(events) & (events["region"] == "")
        if inside.any():
            problem = plan.with_model(region.model).problem
            own, own_readings = _tables(
                solve(problem, events.index[inside].to_numpy(), parameters, solved[0].usual_s)
            )
            events = pd.concat([events[~inside], own.assign(region=region.name)]).sort_index()
            readings = pd.concat([readings.drop(own_readings.index), own_readings]).sort_index()
    return Located(events, readings, solved[0].usual_s)


def _tables(solved: list[Solved]) -> tuple[pd.DataFrame, pd.DataFrame]:
    def joined(parts: list[Columns]) -> pd.DataFrame:
        (_name, index), *columns = (
            (name, np.concatenate([part[name] for part in parts])) for name in parts[0]
        )
        return pd.DataFrame(dict(columns), index)

    return joined([one.events for one in solved]), joined([one.readings for one in solved])
