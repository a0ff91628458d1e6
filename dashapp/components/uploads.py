"""Files dropped on the page: `upload.js` streams them to the server, and this takes them in."""

from typing import Any

from dash import Input, Output, callback, dcc, html

from compute import formats
from compute.formats.archives import MOST_FILES
from compute.messages import InputError
from compute.sequence.checks import missing_for_location
from compute.sequence.overview import counts
from compute.sequence.tables import Sequence, located
from dashapp.components.actions import arrive
from dashapp.components.controls import data_attributes
from dashapp.components.notices import announce
from dashapp.i18n import _, say
from dashapp.workspace import Workspace
from dashapp.workspace.upload import LARGEST_UPLOAD_BYTES, Upload


def status() -> list[Any]:
    bar = [html.Span(_("Reading the files…")), html.Progress(id="upload-fraction", max="1")]
    limits = data_attributes(most_bytes=LARGEST_UPLOAD_BYTES, most_files=MOST_FILES)
    return [
        html.Div(bar, id="upload-bar", className="notice", hidden=True, **limits),
        dcc.Store(id="dropped"),
    ]


def drop_zone(target: str, title: str, hint: str) -> html.Div:
    """The `target` is "new" or "current". Files dropped elsewhere go to a new project if they have events."""
    files = html.Button(
        [html.Strong(title), html.Span(hint)],
        className="drop-zone",
        **data_attributes(action="choose-files", target=target),
    )
    folder = html.Button(
        _("Choose a folder"), className="link", **data_attributes(action="choose-files", folder=target)
    )
    return html.Div([files, folder], className="drop")


def in_brief(sequence: Sequence) -> str:
    return " · ".join(f"{say(name)}: {count:,}" for name, count in counts(sequence))


@callback(
    Input("dropped", "data"),
    running=[(Output("upload-bar", "hidden"), False, True)],
    prevent_initial_call=True,
)
def receive(dropped: dict[str, Any]) -> None:
    upload = None
    try:
        upload = Upload.arrived(Workspace.current(), dropped)
        if upload.needs_answers or (dropped.get("preview") and upload.findings):
            upload.keep()
            arrive(dropped["project"], page="data", task="preview", upload=upload.batch)
            upload = None
        else:
            take_in(upload)
    except InputError as error:
        announce(_("Nothing was changed."), kind="error", details=[error.message])
    finally:
        if upload:
            upload.discard()


def take_in(upload: Upload) -> None:
    """From within a callback."""
    project = upload.take_in()
    announce(in_brief(project.sequence), details=formats.remarks(project.sequence))
    if project.id != upload.record["project"]:
        unlocated = "data" if missing_for_location(project.sequence) else "locate"
        if project.sequence.picks.empty and len(project.sequence.events):
            unlocated = "waveforms" if len(project.sequence.records) else "magnitudes"
        arrive(project.id, page="sequence" if located(project.sequence.events).any() else unlocated)
    elif any(finding.format.endswith("control") for finding in upload.findings):
        # A form that shows an earlier run would hide what a new control file sets.
        arrive(project.id, set="", cluster="")
    else:
        arrive(project.id)
