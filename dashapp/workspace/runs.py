"""Runs: results that never change, kept with all that it takes to repeat them."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from compute.analyses import ANALYSES, Analysis
from compute.atomic import new_folder
from compute.formats.project import now
from compute.messages import InputError, Message
from compute.parameters import Parameters
from compute.result import Progress, Result, silent
from compute.sequence.editing import with_locations
from compute.sequence.tables import Sequence
from compute.version import __version__
from dashapp.access import need_editor
from dashapp.workspace.project import Project
from dashapp.workspace.storage import digest_of, load_table, read_record, store_table, write_record

RECORD = "run.json"


@dataclass(frozen=True)
class Run:
    folder: Path
    record: Mapping[str, Any]

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def analysis(self) -> Analysis:
        return ANALYSES[self.record["analysis"]]

    @property
    def parameters(self) -> Parameters:
        return self.analysis.parameters.checked(self.record["parameters"])

    @property
    def result(self) -> Result:
        warnings = tuple(map(Message.from_json, self.record["warnings"]))
        return Result(
            {name: self.table(name) for name in self.record["tables"]}, self.record["summary"], warnings
        )

    def table(self, name: str) -> pd.DataFrame:
        return load_table(self.folder, self.record["tables"][name])

    @property
    def inputs(self) -> dict[str, Any]:
        """An input that this run's version did not have was empty."""
        return dict.fromkeys(self.analysis.inputs) | self.record["inputs"]

    def start(self, project: Project) -> "Run | None":
        """The run whose locations it started from."""
        return next((open_run(project, run_id) for run_id in self.record["built_on"]), None)

    def is_out_of_date(self, project: Project) -> bool:
        start = self.start(project)
        return project.inputs(self.inputs) != self.inputs or bool(
            start and project.inputs(start.inputs) != start.inputs
        )

    def for_export(self, project: Project, ending: str = "") -> Sequence:
        """The data that it was given, with its result in them."""
        return self.analysis.for_export(self.given(project), self.parameters, self.result, ending)

    def given(self, project: Project) -> Sequence:
        return starting_from(project.sequence_with(self.inputs), self.start(project))


def starting_from(sequence: Sequence, start: Run | None) -> Sequence:
    if start is None:
        return sequence
    events = start.table("events")
    return with_locations(sequence, events[events["id"].isin(sequence.events["id"])])


def open_run(project: Project, run_id: str) -> Run:
    folder = project.folder / "runs" / run_id
    if not (re.fullmatch(r"[0-9a-f]{12}", run_id) and folder.is_dir()):
        raise InputError(Message("This project has no such result. Choose other locations in the top bar."))
    return Run(folder, read_record(folder / RECORD))


def runs_of(project: Project) -> list[Run]:
    """Oldest first. A damaged run does not hide the others."""
    runs = []
    for record in project.folder.glob(f"runs/[0-9a-f]*/{RECORD}"):
        with suppress(InputError):
            runs.append(Run(record.parent, read_record(record)))
    return sorted(
        (run for run in runs if run.record["analysis"] in ANALYSES), key=lambda run: run.record["created"]
    )


def identity_of(
    project: Project, analysis: Analysis, parameters: Parameters, start_id: str | None
) -> dict[str, Any]:
    """All that decides a result."""
    return {
        "analysis": analysis.name,
        "parameters": parameters.model_dump(mode="json"),
        "inputs": project.inputs(analysis.inputs),
        "built_on": [start_id] if start_id else [],
        "version": __version__,
    }


def run_id_of(identity: Mapping[str, Any]) -> str:
    """So that equal work is found, and not repeated."""
    return digest_of(identity)[:12]


def stored_run(
    project: Project, analysis: Analysis, parameters: Parameters, start: Run | None = None
) -> Run | None:
    run_id = run_id_of(identity_of(project, analysis, parameters, start.id if start else None))
    return open_run(project, run_id) if (project.folder / "runs" / run_id).is_dir() else None


def run_once(
    project: Project,
    analysis: Analysis,
    parameters: Parameters,
    progress: Progress = silent,
    start: Run | None = None,
) -> Run:
    identity = identity_of(project, analysis, parameters, start.id if start else None)
    folder = project.folder / "runs" / run_id_of(identity)
    if not folder.is_dir():
        store_run(
            folder, identity, analysis.run(starting_from(project.sequence, start), parameters, progress)
        )
    return open_run(project, folder.name)


def store_run(folder: Path, identity: Mapping[str, Any], result: Result) -> None:
    need_editor()
    with new_folder(folder) as partial:
        outcome = {
            "created": now(),
            "summary": result.summary,
            "warnings": [warning.to_json() for warning in result.warnings],
            "tables": {name: store_table(partial, rows) for name, rows in result.tables.items()},
        }
        write_record(partial / RECORD, {**identity, **outcome})
