"""Find stations that were wired backwards, as Murillo Betancur (1989) did: by solutions made without them.

Each reading is set against all the mechanisms that the event's other polarities allow, weighed by how well
they fit. That gives its odds of being reversed. A period is proposed where these odds, multiplied up, pay
for its ends.
"""

import time
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats
from compute.mechanism.mechanisms import Solver
from compute.mechanism.parameters import MechanismParameters
from compute.mechanism.radiation import p_radiation, ray_directions
from compute.mechanism.readings import is_reversed
from compute.mechanism.search import grid_of
from compute.mechanism.trials import trials_of
from compute.messages import InputError, Message
from compute.result import Progress, Result, Update, silent
from compute.sequence.editing import only_new, stack
from compute.sequence.tables import COLUMNS, UNNAMED, Sequence, table

_GRID_DEG, _ROUNDS, _FEWEST_OTHERS = 10.0, 5, 5
# The chance that a sure polarity is misread, and a doubtful one.
_MISREAD = (0.04, 0.12)
# Radiation below this may have either sign, since the ray is uncertain.
_NODAL = 0.3
# A reading is telling if the others expect one sign at least this much.
TELLING, FEWEST_TELLING = 0.75, 4
_LEAST_LOG_ODDS, _LEAST_AGAINST = np.log(100), 0.75


def audit(sequence: Sequence, parameters: MechanismParameters, progress: Progress = silent) -> Result:
    """It judges the polarities as they were read, so the reversals that are listed are checked too."""
    began, solver = time.perf_counter(), Solver(sequence, parameters)
    rows = _audited_rows(solver)
    rays = trials_of(
        {name: values.to_numpy() for name, values in rows.drop(columns="time").items()},
        solver.media,
        parameters,
        1,
    )
    directions = ray_directions(rays.azimuth_deg[0], rays.takeoff_deg[0])
    is_backwards = is_listed = rows["is_reversed"].to_numpy()
    for turn in range(_ROUNDS):
        progress(Update(turn / _ROUNDS, Message("Comparing the stations, round {number}", number=turn + 1)))
        agreement = _agreement(rows, directions, is_backwards)
        rows = rows.assign(agreement=np.where(is_backwards, 1 - agreement, agreement))
        periods = _periods(rows)
        is_backwards, was_backwards = is_listed | is_reversed(rows, periods), is_backwards
        if (is_backwards == was_backwards).all():
            break
    stations = _by_station(rows.assign(is_backwards=is_backwards))
    new = periods[~periods["is_listed"]]
    summary = {
        "stations": len(stations),
        "judged": int((stations["telling"] >= FEWEST_TELLING).sum()),
        "confirmed": int(periods["is_listed"].sum()),
        "proposed": [
            {
                "station": row["station"],
                **{end: None if pd.isna(row[end]) else row[end].isoformat() for end in ("start", "end")},
            }
            for row in new.to_dict("records")
        ],
        "seconds": time.perf_counter() - began,
    }
    doubted = [
        Message("{station} is listed as reversed, but its polarities fit as they were read.", station=code)
        for code in _wrongly_listed(rows)
    ]
    readings = rows[["event_id", "time", "station", "read", "agreement"]].assign(is_backwards=is_backwards)
    return Result(
        {"periods": periods, "stations": stations, "readings": readings},
        summary,
        (*doubted, *solver.warnings),
    )


def kept(sequence: Sequence, result: Result) -> Sequence:
    periods = result.tables["periods"]
    return with_reversals(sequence, periods[~periods["is_listed"]])


def with_reversals(sequence: Sequence, periods: pd.DataFrame) -> Sequence:
    key = list(COLUMNS["reversals"])
    added = only_new(sequence.reversals, table("reversals", periods[key]), key)
    return replace(sequence, reversals=stack("reversals", sequence.reversals, added))


def _audited_rows(solver: Solver) -> pd.DataFrame:
    rows = solver.rows[solver.rows["is_used"] & solver.rows["read"].notna()]
    rows = rows[rows.groupby("event")["read"].transform("size") > _FEWEST_OTHERS]
    if rows["station"].str.startswith(UNNAMED).all():
        raise InputError(
            Message(
                "The audit needs events with {count} or more polarities, at named stations.",
                count=_FEWEST_OTHERS + 1,
            )
        )
    return rows.reset_index(drop=True)


def _agreement(rows: pd.DataFrame, rays: Floats, is_backwards: Booleans) -> Floats:
    """The chance of each polarity, given the event's others: the harmonic mean of its likelihood."""
    frames, chance = grid_of(_GRID_DEG).frames.astype(np.float32), np.empty(len(rows))
    polarity = (rows["read"].to_numpy() * np.where(is_backwards, -1, 1)).astype(np.float32)
    sure = (0.5 - np.where(rows["is_sure"].astype(bool), *_MISREAD)).astype(np.float32)
    for own in rows.groupby("event").indices.values():
        radiated = p_radiation(frames, rays[own].astype(np.float32))
        likelihood = 0.5 + sure[own] * np.clip(radiated * polarity[own] / _NODAL, -1, 1)
        log_fit = np.log(likelihood).sum(axis=1)
        posterior = np.exp(log_fit - log_fit.max())
        chance[own] = posterior.sum() / (posterior @ (1 / likelihood))
    return chance


def _periods(rows: pd.DataFrame) -> pd.DataFrame:
    """One runs from its first reading's day to its last's, and is open where no reading bounds it."""
    found = []
    for code, own in (
        rows[~rows["station"].str.startswith(UNNAMED)].sort_values("time", kind="stable").groupby("station")
    ):
        agreement, times = own["agreement"].to_numpy(), own["time"]
        log_odds = np.log((1 - agreement) / agreement)
        state = _reversed_stretches(log_odds, np.log(len(own)) + 2 if times.notna().all() else np.inf)
        edges = np.flatnonzero(np.diff(state, prepend=False, append=False))
        for first, after in zip(edges[::2], edges[1::2], strict=True):
            against, agreeing = _votes(agreement[first:after])
            is_clear = log_odds[first:after].sum() >= _LEAST_LOG_ODDS and against + agreeing >= FEWEST_TELLING
            if is_clear and against >= _LEAST_AGAINST * (against + agreeing):
                found.append(
                    {
                        "station": code,
                        "start": _day_between(times, first, is_start=True),
                        "end": _day_between(times, after, is_start=False),
                        "readings": int(after - first),
                        "against": against,
                        "agreeing": agreeing,
                        "is_listed": bool(own["is_reversed"].iloc[first:after].mean() > 0.9),
                    }
                )
    columns = [*COLUMNS["reversals"], "readings", "against", "agreeing", "is_listed"]
    return table(
        "reversals",
        pd.DataFrame(found, columns=columns).astype(dict.fromkeys(columns[3:6], int) | {"is_listed": bool}),
    )


def _day_between(times: pd.Series, at: int, *, is_start: bool) -> Any:
    """A midnight between two readings, if there is one."""
    if at in (0, len(times)):
        return None
    before, after = times.iloc[at - 1], times.iloc[at]
    midnight = after.floor("D") if is_start else before.floor("D") + pd.Timedelta(days=1)
    return midnight if before < midnight <= after else after.floor("s")


def _reversed_stretches(log_odds: Floats, cost: float) -> Booleans:
    """The likeliest run of states, if each change has this cost (Viterbi's method)."""
    lead = np.empty(len(log_odds))
    for at, evidence in enumerate(log_odds.tolist()):
        lead[at] = evidence + (min(max(lead[at - 1], -cost), cost) if at else 0)
    state = lead > 0
    for later, at in pairwise(range(len(lead) - 1, -1, -1)):
        state[at] = state[later] if abs(lead[at]) <= cost else state[at]
    return state


def _votes(agreement: Any) -> tuple[int, int]:
    return int((agreement <= 1 - TELLING).sum()), int((agreement >= TELLING).sum())


def _by_station(rows: pd.DataFrame) -> pd.DataFrame:
    found = []
    for code, own in rows[~rows["station"].str.startswith(UNNAMED)].groupby("station"):
        against, agreeing = _votes(own["agreement"])
        left = _votes(own["agreement"].where(~own["is_backwards"], 1 - own["agreement"]))[0]
        found.append(
            {
                "station": code,
                "readings": len(own),
                "telling": against + agreeing,
                "against": against,
                "against_once_mended": left,
            }
        )
    return pd.DataFrame(found)


def _wrongly_listed(rows: pd.DataFrame) -> list[str]:
    votes = {code: _votes(own) for code, own in rows[rows["is_reversed"]].groupby("station")["agreement"]}
    return [
        code
        for code, (against, agreeing) in votes.items()
        if agreeing >= max(FEWEST_TELLING, _LEAST_AGAINST * (against + agreeing))
    ]
