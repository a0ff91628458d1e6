"""Files dropped on the page: `upload.js` streams them to the server, and this takes them in."""

import shutil
from typing import Any

from dash import ClientsideFunction, Input, Output, callback, clientside_callback, dcc, html, no_update

from compute import formats
from compute.formats.text import Source
from compute.messages import InputError, Message
from compute.sequence.overview import counts
from dashapp.components.controls import data_attributes
from dashapp.components.notices import announce
from dashapp.i18n import _, say
from dashapp.workspace import Workspace
from dashapp.workspace.project import Project


def status() -> list[Any]:
    bar = [html.Span(_("Reading the files…")), html.Progress(id="upload-fraction", max="1")]
    return [
        html.Div(bar, id="upload-bar", className="notice", hidden=True),
        dcc.Store(id="dropped"),
        dcc.Store(id="taken-in"),
    ]


def drop_zone(target: str, title: str, hint: str) -> html.Button:
    """The `target` is "new" or "current". Files dropped elsewhere go to a new project if they have events."""
    return html.Button(
        [html.Strong(title), html.Span(hint)],
        className="drop-zone",
        **data_attributes(action="choose-files", target=target),
    )


@callback(
    Output("taken-in", "data"),
    Input("dropped", "data"),
    running=[(Output("upload-bar", "hidden"), False, True)],
    prevent_initial_call=True,
)
def take_in(dropped: dict[str, Any]) -> Any:
    workspace = Workspace.current()
    folder = workspace.uploads(dropped["batch"])
    try:
        if dropped["failed"]:
            message = Message(
                "{name} could not be uploaded. A file may have up to 1 GB.", name=dropped["failed"]
            )
            raise InputError(message)
        sources = [
            Source(name, (folder / str(number)).read_bytes()) for number, name in enumerate(dropped["names"])
        ]
        project = _into_project(workspace, sources, dropped["target"], dropped["project"])
    except InputError as error:
        announce(_("Nothing was changed."), kind="error", details=[error.message])
        return no_update
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    found = " · ".join(f"{say(name)}: {count:,}" for name, count in counts(project.sequence))
    announce(found, details=formats.remarks(project.sequence))
    # A form that shows an earlier run would hide what a new control file sets.
    controlled = any(str(formats.detect(source)).endswith("control") for source in sources)
    flags = {"has_events": len(project.sequence.events) > 0, "controlled": controlled}
    return {"project": project.id, "batch": dropped["batch"], **flags}


def _into_project(workspace: Workspace, sources: list[Source], target: str, current: str) -> Project:
    if target != "current":
        reading = formats.read([], optional=sources)
        if target == "new" or len(reading.sequence.events):
            return workspace.create(reading)
    return workspace.open(current).with_files(sources)


clientside_callback(
    ClientsideFunction("uploads", "takenIn"), Input("taken-in", "data"), prevent_initial_call=True
)
