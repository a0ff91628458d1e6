"""The one background callback, which runs any analysis or download, and the bar that shows it running.

It lives outside the pages, so a job goes on while the user looks elsewhere.
"""

import secrets
from collections.abc import Mapping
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

from compute.messages import Message
from dashapp.components.notices import notice
from dashapp.i18n import _, language, say
from dashapp.jobs.work import perform

POLL_MS = 100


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


callback(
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
)(perform)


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
clientside_callback(
    ClientsideFunction("jobs", "advanced"), Input("job-fraction", "value"), prevent_initial_call=True
)
