"""A whole study in memory, for the command line and notebooks."""

import threading
from collections.abc import Callable
from concurrent.futures import Future

import pandas as pd

from compute.kernels import in_parallel
from compute.messages import InputError, Message
from compute.result import Progress, Result, Update, silent
from compute.sensitivity.chain import Chain
from compute.sensitivity.findings import Findings, Trial
from compute.sensitivity.outcomes import measures
from compute.sensitivity.study import Case, Step, Study
from compute.sequence.tables import Sequence


class _Memory:
    def __init__(self) -> None:
        self._results, self._lock = dict[tuple[str, ...], Future[Result]](), threading.Lock()

    def once(self, steps: list[Step], work: Callable[[], Result]) -> Result:
        """Whoever asks first does the work, and the others wait for it."""
        mine = Future[Result]()
        with self._lock:
            shared = self._results.setdefault(tuple(step.key for step in steps), mine)
        if shared is mine:
            try:
                mine.set_result(work())
            except BaseException as error:
                mine.set_exception(error)
        return shared.result()

    def table(self, steps: list[Step], number: int, name: str) -> pd.DataFrame:
        return (
            self._results[tuple(step.key for step in steps[: number % len(steps) + 1])].result().tables[name]
        )


def sweep(
    sequence: Sequence,
    study: Study,
    progress: Progress = silent,
    outcome: str | None = None,
    tolerance: float | None = None,
) -> Result:
    """The table `runs` has a row for each case, and `wander` one for each event, if a step locates."""
    memory, cases, done = _Memory(), study.cases, list[Case]()
    chain, warnings = Chain(sequence, study, memory.once), dict[str, Message]()

    def run(case: Case) -> Trial:
        steps = study.steps_for(sequence, case)
        try:
            result, error = chain.run(case), None
            warnings.update({each.template: each for each in result.warnings})
        except InputError as refusal:
            result, error = None, refusal.message
        done.append(case)
        progress(
            Update(
                len(done) / len(cases),
                Message("Runs finished: {finished} of {runs}.", finished=len(done), runs=len(cases)),
            )
        )
        return Trial(
            measures(study.steps[-1], result) if result else {},
            lambda number, name: memory.table(steps, number, name),
            error,
        )

    trials = in_parallel(run, cases)
    findings = Findings(study, list(trials))
    if not findings.solved:
        raise InputError(next(trial.error for trial in trials if trial.error))
    tables = {"runs": as_table(findings)} | ({} if findings.wander is None else {"wander": findings.wander})
    return Result(tables, findings.summary(outcome, tolerance), (*findings.warnings, *warnings.values()))


def as_table(findings: Findings) -> pd.DataFrame:
    """A parameter goes by its bare name where no other factor has it, and counts are whole."""
    names = [factor.name for factor in findings.study.factors]
    bare = {factor.key: factor.name for factor in findings.study.factors if names.count(factor.name) == 1}
    rows = findings.rows.drop(columns=[name for name in findings.outcomes if name in bare.values()]).rename(
        columns=bare
    )
    for name in bare.values():
        numbers = pd.to_numeric(rows[name], errors="coerce")
        rows[name] = (
            numbers if name != "without_station" and numbers.count() == rows[name].count() else rows[name]
        )
    errors = [str(trial.error) if trial and trial.error else None for trial in findings.trials]
    rows = rows.assign(
        **{
            name: own.astype("Int64")
            for name, own in rows.select_dtypes(float).items()
            if (own.dropna() % 1 == 0).all() and own.abs().max() < 1e15
        }
    )
    return rows.assign(error=errors) if any(errors) else rows
