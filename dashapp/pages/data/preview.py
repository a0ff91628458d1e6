"""The preview of uploaded files: what was found in each, its open questions, and its columns."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import Input, Output, State, callback, ctx, html, no_update

from compute.formats import FORMATS
from compute.formats.options import Doubt
from compute.formats.readers import is_table
from compute.formats.reading import Finding, unrecognised
from compute.formats.table.layout import layout_of
from compute.messages import Message
from compute.sequence.tables import Sequence
from dashapp.components.actions import arrive, button, does
from dashapp.components.notices import cautions
from dashapp.components.tables import plain_table
from dashapp.components.uploads import in_brief, take_in
from dashapp.i18n import _, say
from dashapp.pages.data import preview_controls as controls
from dashapp.workspace import Workspace
from dashapp.workspace.upload import Upload

_MOST_CARDS, _ROWS_SHOWN = 12, 4


def layout(view: Mapping[str, str]) -> html.Div:
    return html.Div(_content(Upload.open(Workspace.current(), view.get("upload", ""))), id="preview")


def _content(upload: Upload) -> list[Any]:
    unnamed = [Finding([source], "", refusal=unrecognised(source)) for source in upload.unnamed_tables]
    findings = sorted([*upload.findings, *unnamed], key=lambda one: (one.refusal is None, not _doubts(one)))
    ready = bool(upload.findings) and all(finding.sequence for finding in upload.findings)
    if not ready:
        status = _("Something must be settled before these files can be opened.")
    elif any(map(_doubts, findings)):
        status = _("Check what was assumed, and change it if it is wrong.")
    else:
        status = _("Check what was found.")
    top = [
        html.H1(_("Preview")),
        button(_("Cancel"), "discard-upload"),
        button(
            _("Add") if upload.record["target"] == "current" else _("Open"),
            "accept-upload",
            look="button primary",
            disabled=not ready,
        ),
    ]
    hidden = len(findings) - _MOST_CARDS
    return [
        html.Div(top, className="row title"),
        html.P(status),
        *map(_card, findings[:_MOST_CARDS]),
        html.P(_("Files not shown here: {count:,}.").format(count=hidden)) if hidden > 0 else None,
        cautions(upload.gathered.notes()),
    ]


def _doubts(finding: Finding) -> list[Doubt]:
    said = finding.sequence.notes if finding.sequence else [finding.refusal]
    return [message for message in said if isinstance(message, Doubt)]


def _card(finding: Finding) -> html.Section:
    source, sequence, doubts = finding.sources[0], finding.sequence, _doubts(finding)
    name = (
        source.name if len(finding.sources) == 1 else _("{count:,} files").format(count=len(finding.sources))
    )
    label = (
        _(FORMATS[finding.format].label)
        if finding.format
        else _("a table, to be left out unless its columns are named")
    )
    # Of many files read together, the one at fault.
    faulty = finding.refusal.values.get("file") if finding.refusal else None
    left = faulty or (source.name if len(finding.sources) == 1 else None)
    leave = button(_("Leave it out"), "leave-out", left, "link") if left else None
    body: list[Any] = [html.Header([html.H2(faulty or name), html.Span(label, className="small"), leave])]
    body += [
        html.Div([html.P(say(_without_file(doubt))), controls.answer(source, doubt)], className="question")
        for doubt in doubts
    ]
    if finding.refusal and not doubts:
        body.append(html.P(say(_without_file(finding.refusal)), className="question"))
    if layout := (is_table(finding.format) or not finding.format) and layout_of(source):
        body += [
            html.H3(_("In the file")),
            html.Div(controls.columns(source, layout, _ROWS_SHOWN), className="wide"),
        ]
    if sequence:
        body += [
            html.H3(f"{_('As read')} — {in_brief(sequence)}" if in_brief(sequence) else None),
            _sample(sequence),
        ]
        body.append(cautions(_without_file(note) for note in sequence.notes if note not in doubts))
    if layout:
        body.append(controls.other_options(source, {doubt.option for doubt in doubts}))
    return html.Section(body, className="preview-card")


def _without_file(message: Message) -> Message:
    """The card's title names it."""
    if "file" not in message.values:
        return message
    if "line" not in message.values:
        return message.values["cause"]
    return Message("line {line}: {cause}", line=message.values["line"], cause=message.values["cause"])


def _sample(sequence: Sequence) -> html.Table | None:
    """The first rows of what the file mainly gives."""
    place = {"latitude": _("Latitude"), "longitude": _("Longitude")}
    layers = pd.DataFrame([layer.model_dump() for layer in sequence.model.layers] if sequence.model else [])
    shown = [
        (
            sequence.events.dropna(subset="latitude"),
            {
                "id": _("Event"),
                "time": _("Time (UTC)"),
                **place,
                "depth_km": _("Depth (km)"),
                "magnitude": _("Magnitude"),
                "magnitude_type": _("Magnitude type"),
            },
        ),
        (
            sequence.picks,
            {
                "event_id": _("Event"),
                "station": _("Station"),
                "phase": _("Phase"),
                "time": _("Time (UTC)"),
                "weight": _("Weight"),
            },
        ),
        (sequence.stations, {"code": _("Station"), **place, "elevation_m": _("Elevation") + " (m)"}),
        (layers, {"top_km": _("Top") + " (km)", "vp_km_s": "Vp (km/s)", "vp_vs": "Vp/Vs"}),
        (sequence.places, {"name": _("Name"), **place}),
    ]
    rows, titles = next(((rows, titles) for rows, titles in shown if len(rows)), (None, {}))
    if rows is None:
        return None
    return plain_table(
        list(titles.values()),
        [list(map(_cell, row)) for row in rows[list(titles)].head(_ROWS_SHOWN).itertuples(index=False)],
    )


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d %H:%M:%S.%f}"[:-4]
    return f"{value:.7g}" if isinstance(value, float) else str(value)


@callback(
    Output("preview", "children"),
    Input(controls.ANY, "value"),
    State("view", "data"),
    running=[(Output("page", "className"), "waiting", "")],
    prevent_initial_call=True,
)
def answer(_values: list[Any], view: dict[str, str]) -> Any:
    for state in ctx.inputs_list[0]:
        control, value = state["id"], controls.as_text(state.get("value"))
        if value != control["shown"]:
            upload = Upload.open(Workspace.current(), view.get("upload", ""))
            earlier = upload.record["options"].get(control["file"], {})
            return _content(
                upload.with_options(control["file"], **controls.chosen(control["option"], value, earlier))
            )
    return no_update


@does("accept-upload")
def accept(view: dict[str, str], _nothing: str) -> None:
    take_in(Upload.open(Workspace.current(), view.get("upload", "")))


@does("leave-out")
def leave_out(view: dict[str, str], name: str) -> None:
    upload = Upload.open(Workspace.current(), view.get("upload", "")).without(name)
    arrive(view["project"], task="preview", upload=upload.batch)


@does("discard-upload")
def discard(view: dict[str, str], _nothing: str) -> None:
    Upload.open(Workspace.current(), view.get("upload", "")).discard()
    arrive(view["project"])
