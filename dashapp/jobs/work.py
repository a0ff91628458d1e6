"""What a task does, in its own process."""

import time
from collections.abc import Callable, Mapping
from typing import Any

from compute.analyses import ANALYSES
from compute.fdsn.query import Query
from compute.fdsn.waveforms import WaveformQuery
from compute.messages import InputError, Message
from compute.result import Progress, Update
from dashapp.i18n import explanation, first_known, language, say
from dashapp.jobs import DOWNLOAD, STUDY, WAVEFORMS, Request, failure
from dashapp.scene import Scene
from dashapp.workspace import Workspace
from dashapp.workspace.downloads import download, download_waveforms
from dashapp.workspace.runs import run_once
from dashapp.workspace.studies import StoredStudy

_MOST_ROWS_SHOWN, _BETWEEN_ROWS_S = 200, 0.05
# A study's task then goes to the back of the queue, so that other people's jobs get a turn.
_TURN_S = 10.0


def perform(set_progress: Callable[[tuple[Any, ...]], None], request: Request) -> dict[str, Any]:
    language.set(first_known([request["language"]]))
    try:
        return _outcome(request, _Reporter(set_progress)) | {"nonce": request["nonce"]}
    except (InputError, OSError) as error:
        return failure(explanation(error))
    except MemoryError:
        return failure(Message("There is not enough memory. Try with fewer events."))


def _outcome(request: Request, progress: Progress) -> dict[str, Any]:
    values, scope = request["values"], request["scope"]
    if request["analysis"] == DOWNLOAD:
        into = Scene.of(request["view"]).project if scope == "current" else None
        project, said = download(Workspace.current(), Query.checked(values), into, progress)
        return {"project": project.id, "download": scope, "said": said.to_json()}
    scene = Scene.of(request["view"])
    if request["analysis"] == STUDY:
        is_done = StoredStudy.open(scene.project, values["study"]).work(progress, _TURN_S)
        return {"project": scene.project.id, "study": values["study"], "more": not is_done}
    if scope == "run" and scene.relocation:
        values = {**scene.relocation.record["parameters"], **values}
    elif scope == "selection" and len(scene.events):
        values = {**values, "event_ids": scene.events["id"][scene.selected].tolist()}
    if request["analysis"] == WAVEFORMS:
        said = download_waveforms(
            scene.project, scene.sizes.sequence, WaveformQuery.checked(values), progress
        )
        return {"project": scene.project.id, "download": "current", "said": said.to_json()}
    analysis = ANALYSES[request["analysis"]]
    start = scene.location if analysis.takes_locations else scene.run if analysis.follows_locations else None
    run = run_once(scene.project, analysis, analysis.parameters_for(scene.sequence, values), progress, start)
    # A result with no locations goes in the URL under its analysis's name.
    return {"project": scene.project.id} | (
        {"view": {analysis.name: run.id}} if analysis.main_table else {"run": run.id}
    )


class _Reporter:
    """The browser sees only the latest report, so each carries all the rows so far."""

    def __init__(self, set_progress: Callable[[tuple[Any, ...]], None]) -> None:
        self.set_progress = set_progress
        self.rows: list[Mapping[str, Any]] = []
        self.last_sent = -1.0

    def __call__(self, update: Update) -> None:
        if update.row and len(self.rows) < _MOST_ROWS_SHOWN:
            self.rows.append(update.row)
        if update.row is None or time.monotonic() - self.last_sent > _BETWEEN_ROWS_S:
            self.set_progress((say(update.message), f"{update.fraction:.3f}", self.rows))
            self.last_sent = time.monotonic()
