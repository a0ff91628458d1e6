"""What follows from a project's magnitudes, at one set of locations. Each part is worked out once."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

import pandas as pd

from compute.magnitude.homogenise import to_mw
from compute.magnitude.magnitudes import magnitudes
from compute.magnitude.parameters import MagnitudeParameters
from compute.magnitude.quantities import mw_parameters, quantities
from compute.messages import InputError, Message
from compute.result import Result
from compute.sequence.editing import with_locations
from compute.sequence.picks import with_edits
from compute.sequence.tables import Sequence
from dashapp.workspace.project import Project
from dashapp.workspace.runs import Run, open_run


@dataclass(frozen=True)
class Sizes:
    """Its tables have a row for each event of `sequence`."""

    sequence: Sequence

    @classmethod
    def of(cls, project: Project, run: Run | None) -> "Sizes":
        return _sizes(project.folder, project.manifest["changed"], run.id if run else "")

    @property
    def parameters(self) -> MagnitudeParameters:
        return MagnitudeParameters.checked(self.sequence.settings.get("magnitudes", {}))

    @cached_property
    def computed(self) -> Result | Message:
        """ML and MD, or why there are none."""
        try:
            return magnitudes(self.sequence, self.parameters)
        except InputError as error:
            return error.message

    @cached_property
    def quantities(self) -> pd.DataFrame:
        computed = self.computed.tables["events"] if isinstance(self.computed, Result) else pd.DataFrame()
        return quantities(self.sequence, computed=computed)

    @cached_property
    def mw(self) -> Result:
        return to_mw(self.sequence, self.quantities, mw_parameters(self.sequence))


@lru_cache(maxsize=4)
def _sizes(folder: Path, _changed: str, run_id: str) -> Sizes:
    project = Project.open(folder)
    sequence = with_edits(replace(project.sequence, delays=project.sequence.delays.head(0)))
    if not run_id:
        return Sizes(sequence)
    events = open_run(project, run_id).table("events")
    return Sizes(with_locations(sequence, events[events["id"].isin(sequence.events["id"])]))
