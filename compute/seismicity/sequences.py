"""The sequences in a regional catalogue, each with its type after Mogi (1963)."""

import time

import numpy as np
import pandas as pd

from compute.arrays import Floats, floats
from compute.earth.geodesy import surface_point_km
from compute.earth.towns import nearest_towns
from compute.messages import InputError, Message
from compute.result import Progress, Result, silent
from compute.seismicity import decluster
from compute.seismicity.aftershocks import NEAR_DAYS, is_swarm, zone_radius_km
from compute.seismicity.catalogue import earthquakes
from compute.seismicity.parameters import SequencesParameters
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence

_FORESHOCK_DAYS, _ORDINARY_DAYS, _LARGE_WITHIN = 10.0, 365.0, 1.5
warm_up = decluster.warm_up


def sequences(sequence: Sequence, parameters: SequencesParameters, _progress: Progress = silent) -> Result:
    """The largest first. In `members`, each event has its main shock."""
    began, (events, warnings) = time.perf_counter(), earthquakes(sequence)
    events = chosen_events(events, parameters.event_ids)[0]
    if events.empty:
        raise InputError(Message("The catalogue has no located earthquakes with magnitudes."))
    owner, days, magnitudes = (
        decluster.main_shocks(events),
        floats(events, "days"),
        floats(events, "magnitude"),
    )
    points_km = surface_point_km(latitude=floats(events, "latitude"), longitude=floats(events, "longitude"))
    groups = {
        main: rows
        for main, rows in pd.Series(owner).groupby(owner).indices.items()
        if len(rows) >= parameters.fewest_events
    }
    mains = events.iloc[list(groups)].reset_index(drop=True)
    types = [
        "III"
        if is_swarm(magnitudes[rows], days[rows] - days[main])
        else "II"
        if _had_foreshocks(main, days, magnitudes, points_km)
        else "I"
        for main, rows in groups.items()
    ]
    ends = {
        name: events["time"].iloc[[rows[at] for rows in groups.values()]].array
        for name, at in (("first", 0), ("last", -1))
    }
    found = mains.drop(columns="days").assign(
        **ends,
        events=np.array([len(rows) for rows in groups.values()], int),
        mogi_type=pd.array(types, "str"),
        radius_km=decluster.window(floats(mains, "magnitude"))[0].round(1),
        near=nearest_towns(mains, sequence.places),
    )
    found = found.sort_values("magnitude", ascending=False, kind="stable").reset_index(drop=True)
    largest = found.head(1).assign(time=lambda rows: rows["time"].dt.strftime("%Y-%m-%d"))[
        ["id", "time", "magnitude", "events", "mogi_type", "near"]
    ]
    summary = {
        "sequences": len(found),
        "events": len(events),
        "in_sequences": int(found["events"].sum()),
        "largest": next(iter(largest.to_dict("records")), None),
        "seconds": time.perf_counter() - began,
    }
    members = pd.DataFrame({"id": events["id"], "main_id": events["id"].array[owner]})
    return Result({"sequences": found, "members": members}, summary, warnings)


def _had_foreshocks(main: int, days: Floats, magnitudes: Floats, points_km: Floats) -> bool:
    """In the ten days before, its zone had a large event, or more than the year before would explain."""
    rows = np.arange(np.searchsorted(days, days[main] - _ORDINARY_DAYS), main)
    rows = rows[
        ((points_km[rows] - points_km[main]) ** 2).sum(axis=1) <= zone_radius_km(magnitudes[main]) ** 2
    ]
    just_before = rows[days[rows] >= days[main] - _FORESHOCK_DAYS]
    if not len(just_before):
        return False
    ordinary_days = min(days[main] - days[0], _ORDINARY_DAYS) - _FORESHOCK_DAYS
    if ordinary_days < NEAR_DAYS or magnitudes[just_before].max() >= magnitudes[main] - _LARGE_WITHIN:
        return True
    # Against earlier spans of that length, since ordinary events come in clusters too.
    ages = (days[main] - days[rows]) // _FORESHOCK_DAYS
    counts = np.bincount(ages.astype(int), minlength=int(ordinary_days // _FORESHOCK_DAYS) + 1)[1:]
    return bool(len(just_before) > 1.5 * np.quantile(counts, 0.9) + 1)
