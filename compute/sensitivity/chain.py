"""Running a case: each step on what the one before it gave."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from compute.analyses import ANALYSES
from compute.result import Result
from compute.sensitivity.changes import changed
from compute.sensitivity.factors import SETTINGS
from compute.sensitivity.study import Case, Step, Study, settings_of
from compute.sequence.editing import with_locations
from compute.sequence.tables import Sequence

# Given the steps so far and the work of the last, it gives that step's result, doing the work only once.
Store = Callable[[list[Step], Callable[[], Result]], Result]


class Chain:
    def __init__(self, sequence: Sequence, study: Study, store: Store) -> None:
        self.sequence, self.study, self.store = sequence, study, store
        # The same object again finds the analyses' own caches warm.
        self._last: tuple[str, Sequence] | None = None

    def run(self, case: Case) -> Result:
        return self._result(self.study.steps_for(self.sequence, case), self.study.changes_in(case))

    def input_of(self, case: Case) -> Sequence:
        """What its last step is given."""
        return self._after(self.study.steps_for(self.sequence, case)[:-1], self.study.changes_in(case))

    def _result(self, steps: list[Step], changes: dict[str, Any]) -> Result:
        *earlier, last = steps
        return self.store(
            steps, lambda: ANALYSES[last.analysis].run(self._after(earlier, changes), last.parameters)
        )

    def _after(self, steps: list[Step], changes: dict[str, Any]) -> Sequence:
        key = json.dumps([changes, *(step.key for step in steps)])
        if (last := self._last) and last[0] == key:
            return last[1]
        if steps:
            analysis, result = ANALYSES[steps[-1].analysis], self._result(steps, changes)
            before = self._after(steps[:-1], changes)
            sequence = (
                analysis.kept(before, result)
                if analysis.main_table
                else with_locations(before, result.tables["events"])
            )
        else:
            settings = {name: own for name in SETTINGS if (own := settings_of(self.sequence, name, changes))}
            sequence = replace(
                changed(self.sequence, changes), settings={**self.sequence.settings, **settings}
            )
        self._last = key, sequence
        return sequence
