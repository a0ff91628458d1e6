"""Studies of sensitivity, and their trials: results that are kept so that no work is done twice."""

import re
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock, Timeout

from compute.analyses import ANALYSES
from compute.atomic import new_folder
from compute.formats.project import now
from compute.messages import InputError, Message
from compute.result import Progress, Result, Update
from compute.sensitivity.chain import Chain
from compute.sensitivity.findings import Findings, Trial
from compute.sensitivity.outcomes import measures
from compute.sensitivity.study import Case, Step, Study
from compute.sequence.tables import PLACE, Sequence
from dashapp.access import need_editor
from dashapp.workspace.project import Project
from dashapp.workspace.runs import RECORD, Run, identity_of, open_run, run_id_of, starting_from, store_run
from dashapp.workspace.storage import digest_of, load_table, read_record, write_record


@dataclass(frozen=True, eq=False)
class StoredStudy:
    """Its `project` is as it was when the study was set up, so a later change cannot mix with its runs."""

    id: str
    project: Project
    study: Study
    start: Run | None
    created: str

    @classmethod
    def create(cls, project: Project, study: Study, start: Run | None) -> "StoredStudy":
        need_editor()
        data = {name: project.manifest[name] for name in ("tables", "model", "settings")}
        record = {"study": study.model_dump(mode="json"), "start": start and start.id, "data": data}
        path = project.folder / "studies" / f"{digest_of(record)[:12]}.json"
        path.parent.mkdir(exist_ok=True)
        if not path.exists():
            write_record(path, record | {"created": now()})
        return cls.open(project, path.stem)

    @classmethod
    def open(cls, project: Project, name: str) -> "StoredStudy":
        if not (
            re.fullmatch(r"[0-9a-f]{12}", name) and (project.folder / "studies" / f"{name}.json").is_file()
        ):
            raise InputError(Message("This project has no such study."))
        return _opened(project.folder, name)

    def is_out_of_date(self, latest: Project) -> bool:
        read = {name for step in self.study.steps for name in ANALYSES[step].inputs}
        return latest.inputs(read) != self.project.inputs(read)

    @cached_property
    def sequence(self) -> Sequence:
        return starting_from(self.project.sequence, self.start)

    @cached_property
    def ids(self) -> list[list[str]]:
        """By case and step."""
        return [
            [name for name, _identity in self._identified(self.study.steps_for(self.project.sequence, case))]
            for case in self.study.cases
        ]

    def _identified(self, steps: list[Step]) -> list[tuple[str, dict[str, Any]]]:
        """With no change to the data, a step has the id that it would have as a run."""
        found, earlier = [], self.start.id if self.start else None
        for step in steps:
            identity = identity_of(self.project, ANALYSES[step.analysis], step.parameters, earlier)
            identity |= {"changes": step.changes} if step.changes else {}
            found.append((earlier := run_id_of(identity), identity))
        return found

    def run_of(self, name: str) -> Run | None:
        folders = (self.project.folder / kind / name for kind in ("trials", "runs"))
        return next((Run(folder, _record(folder)) for folder in folders if folder.is_dir()), None)

    def _once(self, steps: list[Step], work: Callable[[], Result]) -> Result:
        """A refusal is kept too, so that it counts as finished."""
        name, identity = self._identified(steps)[-1]
        if self.run_of(name) is None:
            with self._lock(name):
                if self.run_of(name) is None:
                    try:
                        result = work()
                        more = {"measures": measures(steps[-1].analysis, result)}
                    except InputError as error:
                        result, more = Result({}, {}), {"error": error.message.to_json()}
                    store_run(self.project.folder / "trials" / name, identity | more, result)
        run = self.run_of(name)
        assert run is not None
        if "error" in run.record:
            raise InputError(Message.from_json(run.record["error"]))
        return run.result

    def _lock(self, name: str) -> FileLock:
        """The system frees that of a process that is killed."""
        (folder := self.project.folder / "trials" / ".locks").mkdir(parents=True, exist_ok=True)
        return FileLock(folder / name)

    def work(self, progress: Progress, seconds: float) -> bool:
        """Processes may share a study: each takes the next case that no other has. True once all are done."""
        chain, began, last = (
            Chain(self.sequence, self.study, self._once),
            time.monotonic(),
            [ids[-1] for ids in self.ids],
        )
        for patience_s in (0, -1):
            for name, case in zip(last, self.study.cases, strict=True):
                if self.run_of(name):
                    continue
                if time.monotonic() - began > seconds:
                    return False
                with suppress(Timeout, InputError), self._lock(f"{name}-claim").acquire(patience_s):
                    chain.run(case)
                done = sum(self.run_of(each) is not None for each in last)
                progress(
                    Update(
                        done / len(last),
                        Message("Runs finished: {finished} of {runs}.", finished=done, runs=len(last)),
                    )
                )
        return True

    def input_of(self, case: Case) -> Sequence:
        return Chain(self.sequence, self.study, self._once).input_of(case)

    @property
    def findings(self) -> Findings:
        return _findings(self, tuple(self.run_of(ids[-1]) is not None for ids in self.ids))

    def trial(self, number: int) -> Trial | None:
        if (run := self.run_of(self.ids[number][-1])) is None:
            return None
        if "error" in run.record:
            return Trial({}, partial(self._table, number), Message.from_json(run.record["error"]))
        return Trial(
            run.record.get("measures") or measures(run.analysis.name, run.result),
            partial(self._table, number),
        )

    def _table(self, number: int, step: int, name: str) -> pd.DataFrame:
        if (run := self.run_of(self.ids[number][step])) is None:
            raise InputError(Message("Part of this study has been tidied away. Run it again."))
        return _places(run.folder, run.record["tables"][name]) if name == "events" else run.table(name)

    def as_locations(self, number: int) -> list[Run]:
        """The trials to copy to make this case's locations a set; none if it changed the data."""
        runs = [self.run_of(name) for name in self.ids[number]]
        located = [run for run in runs if run and not run.analysis.main_table]
        is_plain = all("changes" not in run.record and "error" not in run.record for run in located)
        return located if is_plain and located == runs[: len(located)] else []

    def keep_locations(self, number: int) -> str:
        need_editor()
        runs = self.as_locations(number)
        if not runs:
            raise InputError(
                Message("This project has no such result. Choose other locations in the top bar.")
            )
        for run in runs:
            with new_folder(self.project.folder / "runs" / run.id) as folder:
                shutil.copytree(run.folder, folder, dirs_exist_ok=True)
        return runs[-1].id


def studies_of(project: Project) -> list[StoredStudy]:
    """The last dozen, the newest first."""
    paths = sorted(
        project.folder.glob("studies/[0-9a-f]*.json"), key=lambda path: path.stat().st_mtime_ns, reverse=True
    )
    found = []
    for path in paths[:12]:
        with suppress(InputError):
            found.append(StoredStudy.open(project, path.stem))
    return found


@lru_cache(maxsize=16)
def _opened(folder: Path, name: str) -> StoredStudy:
    record = read_record(folder / "studies" / f"{name}.json")
    then = Project(folder, {**Project.open(folder).manifest, **record["data"]})
    study = Study.checked(record["study"])
    return StoredStudy(
        name, then, study, open_run(then, record["start"]) if record["start"] else None, record["created"]
    )


@lru_cache(maxsize=8)
def _findings(stored: StoredStudy, finished: tuple[bool, ...]) -> Findings:
    return Findings(
        stored.study, [stored.trial(number) if done else None for number, done in enumerate(finished)]
    )


@lru_cache(maxsize=1000)
def _record(folder: Path) -> dict[str, Any]:
    return read_record(folder / RECORD)


@lru_cache(maxsize=100)
def _places(folder: Path, stored: str) -> pd.DataFrame:
    return load_table(folder, stored)[PLACE]
