"""First-motion mechanisms of a sequence's events, each by itself or all as one."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from compute.earth.model import FALLBACK_MODEL, MODELS
from compute.earth.rays import first_arrivals, medium_of
from compute.kernels import in_parallel
from compute.magnitude.moments import TENSOR
from compute.mechanism import search
from compute.mechanism.parameters import MechanismParameters
from compute.mechanism.readings import readings_of
from compute.mechanism.solution import REFUSALS, Solution, solve
from compute.mechanism.trials import media_of
from compute.messages import InputError, Message, joined, some_of
from compute.result import Progress, Result, Update, silent
from compute.sequence.checks import model_for
from compute.sequence.editing import stack
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence, complete, table

FIRST_MOTIONS, COMPOSITE = "first motions", "composite"
_MOST_IN_COMPOSITE, _TRIALS_IN_COMPOSITE = 1500, 10
_AT_ONCE = 40


class Solver:
    """The readings of the chosen events, ready to be solved. `sequence` has its edits applied."""

    def __init__(self, sequence: Sequence, parameters: MechanismParameters) -> None:
        self.parameters = parameters
        self.events, self.warnings = chosen_events(sequence.events, parameters.event_ids)
        rows, lost = readings_of(sequence, parameters)
        self.rows = rows[rows["event_id"].isin(self.events["id"])].reset_index(drop=True)
        model, made_up = model_for(sequence, parameters.model)
        self.warnings += lost + made_up * bool(self.rows["is_traced"].any())
        self.media = media_of(model, parameters.other_models, parameters.model_spread)
        self._columns = {name: values.to_numpy() for name, values in self.rows.drop(columns="time").items()}
        self._of_event = self.rows.groupby("event_id", sort=False).indices

    @property
    def ids(self) -> list[str]:
        """Of the events that have readings."""
        return list(self._of_event)

    def rows_of(self, ids: list[str]) -> Any:
        """Of too many for a composite, the best-read events' are taken."""
        own = sorted((self._of_event[name] for name in ids if name in self._of_event), key=len, reverse=True)
        count = np.searchsorted(np.cumsum([len(rows) for rows in own]), _MOST_IN_COMPOSITE) + 1
        return np.sort(np.concatenate([np.empty(0, int), *own[:count]]))

    def columns(self, rows: Any) -> dict[str, Any]:
        return {name: values[rows] for name, values in self._columns.items()}

    def solve(self, rows: Any) -> Solution:
        """`rows` is not empty."""
        is_large = len(rows) > _MOST_IN_COMPOSITE / 5
        trials = min(self.parameters.trials, _TRIALS_IN_COMPOSITE) if is_large else self.parameters.trials
        return solve(self.columns(rows), self.media, self.parameters, trials)


def mechanisms(sequence: Sequence, parameters: MechanismParameters, progress: Progress = silent) -> Result:
    began, solver = time.perf_counter(), Solver(sequence, parameters)
    found, refused = list[dict[str, Any]](), defaultdict[str, list[str]](list)
    for name, solution in _solutions(solver, progress):
        found += [{"id": name, **each, "rank": rank} for rank, each in enumerate(solution.found)]
        if solution.refusal:
            refused[solution.refusal].append(name)
    if not parameters.composite:
        refused["few"] += solver.events["id"][~solver.events["id"].isin(solver.ids)].tolist()
    reasons = [
        Message(
            "No solution, as {cause}: {count:,} ({ids}).",
            cause=Message(REFUSALS[reason]),
            count=len(ids),
            ids=some_of(ids, 4),
        )
        for reason, ids in refused.items()
        if ids
    ]
    if not found:
        raise InputError(joined([Message("No mechanism could be solved."), *reasons, *solver.warnings]))
    every = pd.DataFrame(found).round(3)
    every["alternatives"] = every.groupby("id")["rank"].transform("max")
    rank = every.pop("rank")
    solved, grades = every[rank == 0].reset_index(drop=True), Counter(every["grade"][rank == 0])
    unsolved = [(name, reason) for reason, ids in refused.items() for name in ids]
    best = solved.sort_values(["grade", "uncertainty_deg"]).head(1).to_dict("records")[0]
    summary = {
        "solved": len(solved),
        "unsolved": len(unsolved),
        "grades": {grade: grades[grade] for grade in "ABCD"},
        "with_alternatives": int((solved["alternatives"] > 0).sum()),
        "best": best,
        "seconds": time.perf_counter() - began,
    }
    tables = {
        "mechanisms": solved,
        "alternatives": every[rank > 0].reset_index(drop=True),
        "unsolved": pd.DataFrame(unsolved, columns=["id", "reason"], dtype="str"),
    }
    return Result(tables, summary, (*solver.warnings, *reasons))


def _solutions(solver: Solver, progress: Progress) -> Iterator[tuple[str, Solution]]:
    ids = solver.ids
    if solver.parameters.composite and ids:
        yield COMPOSITE, solver.solve(solver.rows_of(ids))
        return
    for at in range(0, len(ids), _AT_ONCE):
        progress(
            Update(at / len(ids), Message("Event {number:,} of {count:,}", number=at + 1, count=len(ids)))
        )
        names = ids[at : at + _AT_ONCE]
        yield from zip(
            names, in_parallel(lambda name: solver.solve(solver.rows_of([name])), names), strict=True
        )


def as_mechanisms(solved: pd.DataFrame) -> pd.DataFrame:
    """Rows for a sequence's table."""
    own = solved.loc[solved["id"] != COMPOSITE, ["id", "strike", "dip", "rake", "grade", "uncertainty_deg"]]
    return table("mechanisms", own.rename(columns={"id": "event_id"}).assign(method=FIRST_MOTIONS))


def kept(sequence: Sequence, result: Result) -> Sequence:
    """They replace those solved before, and come before a catalogue's; only a tensor inverted here stays
    first.
    """
    own, added = complete("mechanisms", sequence.mechanisms), as_mechanisms(result.tables["mechanisms"])
    tried = [*added["event_id"], *result.tables["unsolved"]["id"]]
    own = own[~((own["method"] == FIRST_MOTIONS) & own["event_id"].isin(tried))]
    is_tensor = own["method"] == TENSOR
    rows = stack("mechanisms", stack("mechanisms", own[is_tensor], added), own[~is_tensor])
    return replace(sequence, mechanisms=table("mechanisms", rows))


def warm_up() -> None:
    one, rays = np.ones(1), np.ones((1, 2, 3))
    search.acceptable(search.grid_of(5.0), rays, one, one, bad_share=0.1, ratio_scatter=0.3)
    medium = medium_of(MODELS[FALLBACK_MODEL])
    first_arrivals(medium, phase=np.zeros(1, np.int32), distance_km=one, source_km=one, receiver_km=0 * one)
