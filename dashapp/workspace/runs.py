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
        sequence = _starting_from(project.sequence_with(self.inputs), self.start(project))
        return self.analysis.for_export(sequence, self.parameters, self.result, ending)


def _starting_from(sequence: Sequence, start: Run | None) -> Sequence:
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


def _identity(
    project: Project, analysis: Analysis, parameters: Parameters, start: Run | None
) -> dict[str, Any]:
    return {
        "analysis": analysis.name,
        "parameters": parameters.model_dump(mode="json"),
        "inputs": project.inputs(analysis.inputs),
        "built_on": [start.id] if start else [],
        "version": __version__,
    }


def stored_run(
    project: Project, analysis: Analysis, parameters: Parameters, start: Run | None = None
) -> Run | None:
    """A run's id is a digest of what decides its result, so equal work is found and not repeated."""
    run_id = digest_of(_identity(project, analysis, parameters, start))[:12]
    return open_run(project, run_id) if (project.folder / "runs" / run_id).is_dir() else None


def run_once(
    project: Project,
    analysis: Analysis,
    parameters: Parameters,
    progress: Progress = silent,
    start: Run | None = None,
) -> Run:
    if found := stored_run(project, analysis, parameters, start):
        return found
    identity = _identity(project, analysis, parameters, start)
    folder = project.folder / "runs" / digest_of(identity)[:12]
    result = analysis.run(_starting_from(project.sequence, start), parameters, progress)
    with new_folder(folder) as partial:
        outcome = {
            "created": now(),
            "summary": result.summary,
            "warnings": [warning.to_json() for warning in result.warnings],
            "tables": {name: store_table(partial, rows) for name, rows in result.tables.items()},
        }
        write_record(partial / RECORD, identity | outcome)
    return open_run(project, folder.name)
