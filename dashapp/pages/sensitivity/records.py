"""Any run by its name: a stored one, a study's case, or a whole study; with the command that repeats it."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from compute.analyses import ANALYSES
from compute.messages import InputError, Message
from compute.sequence.tables import Sequence
from dashapp.commands import repeat
from dashapp.workspace.project import Project
from dashapp.workspace.runs import Run, open_run
from dashapp.workspace.studies import StoredStudy


class Repeatable(NamedTuple):
    """`runs` are its steps, in order; a whole study has none."""

    command: str
    data: Callable[[], Sequence]
    runs: tuple[Run, ...] = ()
    changes: Any = None


def name_of(stored: StoredStudy, number: int | None = None) -> str:
    return f"study-{stored.id}" + ("" if number is None else f"-{number}")


def repeatable(project: Project, name: str) -> Repeatable:
    file = f"{name}.sismo"
    if not (found := re.fullmatch(r"study-(\w+)(?:-(\d{1,4}))?", name)):
        run = open_run(project, name)
        given, runs, changes = partial(run.given, project), _lineage(project, run), {}
    elif found[2] is None:
        stored = StoredStudy.open(project, found[1])
        return Repeatable(
            repeat.command_of_study(stored.study, file),
            lambda: repeat.data_of_study(stored.study, stored.sequence),
        )
    else:
        stored, number = StoredStudy.open(project, found[1]), int(found[2])
        steps = [
            step for each in stored.ids[number : number + 1] for step in map(stored.run_of, each) if step
        ]
        if len(steps) < len(stored.study.steps) or "error" in steps[-1].record:
            raise InputError(Message("That run has not finished."))
        case = stored.study.cases[number]
        run, given, changes = steps[-1], partial(stored.input_of, case), stored.study.changes_in(case)
        runs = (*(_lineage(project, stored.start) if stored.start else ()), *steps)
    analysis = ANALYSES[run.record["analysis"]]
    return Repeatable(
        repeat.command_of(analysis, run.parameters, file),
        lambda: repeat.data_of(analysis, run.parameters, given()),
        runs,
        changes,
    )


def _lineage(project: Project, run: Run) -> tuple[Run, ...]:
    return (*(_lineage(project, start) if (start := run.start(project)) else ()), run)
