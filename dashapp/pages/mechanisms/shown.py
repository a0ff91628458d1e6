"""The mechanisms that this page shows: the project's, and those last solved though they are not yet kept."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from compute.mechanism.mechanisms import kept
from compute.mechanism.parameters import OfMechanisms
from compute.messages import InputError, Message
from compute.sequence.checks import nothing_to_draw
from compute.sequence.tables import Sequence
from dashapp.components import form, measuring
from dashapp.scene import Scene
from dashapp.workspace.project import Project
from dashapp.workspace.runs import open_run


def sequence_of(scene: Scene) -> Sequence:
    run = measuring.run_shown(scene, "mechanisms")
    return _with_run(scene.sizes.sequence, scene.project.folder, run.id) if run else scene.sizes.sequence


@lru_cache(maxsize=2)
def _with_run(sequence: Sequence, folder: Path, run_id: str) -> Sequence:
    return kept(sequence, open_run(Project.open(folder), run_id).result)


def cautions(scene: Scene) -> list[Message]:
    run = measuring.run_shown(scene, "mechanisms")
    is_stale = run and run.is_out_of_date(scene.project)
    return [Message("The data have changed since the mechanisms were solved. Solve them again.")] * bool(
        is_stale
    )


def chosen(scene: Scene, *names: str, of: Any = OfMechanisms) -> Any:
    """Parameters for the selection, with the grades and these others from the URL."""
    return of.checked(
        form.tied_values(scene.view, of, "worst_grade", *names) | {"event_ids": scene.selected_ids}
    )


def need_locations(scene: Scene) -> None:
    if scene.events.empty:
        raise InputError(nothing_to_draw(scene.sequence))
