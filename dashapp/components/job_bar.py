"""The one background callback, which runs any analysis or download, and the bar that shows it running.

It lives outside the pages, so a job goes on while the user looks elsewhere.
"""

import secrets
import time
from collections.abc import Callable, Mapping
from typing import Any

from dash import (
    ClientsideFunction,
    Input,
    Output,
    callback,
    clientside_callback,
    dcc,
    html,
    no_update,
    set_props,
)

from compute.analyses import ANALYSES
from compute.fdsn.query import Query
from compute.fdsn.waveforms import WaveformQuery
from compute.messages import InputError, Message
from compute.result import Progress, Update
from dashapp.components.notices import explanation, notice
from dashapp.i18n import _, language, say
from dashapp.scene import Scene
from dashapp.workspace import Workspace
from dashapp.workspace.downloads import download, download_waveforms
from dashapp.workspace.runs import run_once

DOWNLOAD, WAVEFORMS = "download", "download-waveforms"
POLL_MS = 100
_MOST_ROWS_SHOWN = 200


def layout() -> list[Any]:
    bar = [
        html.Span(_("Starting…"), id="job-message"),
        html.Progress(id="job-fraction", max="1"),
        html.Button(_("Cancel"), id="job-cancel", className="button"),
    ]
    stores = [dcc.Store(id=name) for name in ("job-request", "job-history", "job-outcome", "job-running")]
    return [html.Div(bar, id="job-bar", className="notice", hidden=True), *stores]


def request_job(analysis: str, view: Mapping[str, str], values: Mapping[str, Any], *, scope: str) -> None:
    """From within a callback; it replaces any job that is running.

    The `scope` is "all", the view's "selection", or "run" to repeat the run in view with other `values`.
    A DOWNLOAD's is the "current" project, or a "new" one.
    """
    request = {
        "analysis": analysis,
        "view": view,
        "values": values,
        "scope": scope,
        "language": language.get(),
    }
    set_props("notice", {"children": None})
    set_props("job-request", {"data": request | {"nonce": secrets.token_hex(4)}})


@callback(
    Output("job-outcome", "data"),
    Input("job-request", "data"),
    background=True,
    interval=POLL_MS,
    progress=[
        Output("job-message", "children"),
        Output("job-fraction", "value"),
        Output("job-history", "data"),
    ],
    progress_default=["…", None, None],
    running=[(Output("job-running", "data"), True, False)],
    cancel=[Input("job-cancel", "n_clicks")],
    prevent_initial_call=True,
)
def run_job(set_progress: Callable[[tuple[Any, ...]], None], request: dict[str, Any]) -> dict[str, Any]:
    language.set(request["language"])
    try:
        if request["analysis"] == DOWNLOAD:
            return _download(request, _Reporter(set_progress))
        scene, values = Scene.of(request["view"]), request["values"]
        if request["scope"] == "run" and scene.relocation:
            values = {**scene.relocation.record["parameters"], **values}
        elif request["scope"] == "selection" and len(scene.events):
            values = {**values, "event_ids": scene.events["id"][scene.selected].tolist()}
        if request["analysis"] == WAVEFORMS:
            said = download_waveforms(
                scene.project, scene.sizes.sequence, WaveformQuery.checked(values), _Reporter(set_progress)
            )
            return {
                "project": scene.project.id,
                "download": "current",
                "said": said.to_json(),
                "nonce": request["nonce"],
            }
        analysis = ANALYSES[request["analysis"]]
        parameters = analysis.parameters_for(scene.sequence, values)
        start = (
            scene.location if analysis.takes_locations else scene.run if analysis.follows_locations else None
        )
        run = run_once(scene.project, analysis, parameters, _Reporter(set_progress), start)
    except (InputError, OSError) as error:
        return {"error": explanation(error).to_json()}
    except MemoryError:
        return {"error": Message("There is not enough memory. Try with fewer events.").to_json()}
    # A result with no locations goes in the URL under its analysis's name.
    shown = {"view": {analysis.name: run.id}} if analysis.main_table else {"run": run.id}
    return {"project": scene.project.id, **shown, "nonce": request["nonce"]}


def _download(request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    into = Scene.of(request["view"]).project if request["scope"] == "current" else None
    project, said = download(Workspace.current(), Query.checked(request["values"]), into, progress)
    return {
        "project": project.id,
        "download": request["scope"],
        "said": said.to_json(),
        "nonce": request["nonce"],
    }


class _Reporter:
    """The browser sees only the latest report, so each carries all the rows so far."""

    def __init__(self, set_progress: Callable[[tuple[Any, ...]], None]) -> None:
        self.set_progress = set_progress
        self.rows: list[Mapping[str, Any]] = []
        self.last_sent = -1.0

    def __call__(self, update: Update) -> None:
        if update.row and len(self.rows) < _MOST_ROWS_SHOWN:
            self.rows.append(update.row)
        if update.row is None or time.monotonic() - self.last_sent > POLL_MS / 2000:
            self.set_progress((say(update.message), f"{update.fraction:.3f}", self.rows))
            self.last_sent = time.monotonic()


@callback(Output("notice", "children"), Input("job-outcome", "data"), prevent_initial_call=True)
def show_outcome(outcome: dict[str, Any]) -> Any:
    if "error" in outcome:
        return notice(say(Message.from_json(outcome["error"])), kind="error")
    return notice(say(Message.from_json(outcome["said"]))) if "said" in outcome else no_update


clientside_callback(
    ClientsideFunction("jobs", "finished"), Input("job-outcome", "data"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("jobs", "running"),
    Output("job-bar", "hidden"),
    Output("shell", "className"),
    Input("job-running", "data"),
    prevent_initial_call=True,
)
