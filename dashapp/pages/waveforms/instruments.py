"""The Instruments tab: each channel's response, a form to type one in, and downloads."""

import math
from typing import Any

import numpy as np
from dash import ALL, ClientsideFunction, Input, Output, State, clientside_callback, ctx, html

from compute.fdsn.waveforms import WaveformQuery
from compute.messages import N_, Message
from compute.parameters import Parameters
from compute.sequence.tables import STREAM, complete
from compute.waveforms.response import ACCELERATION
from compute.waveforms.typed_response import TypedResponse, with_typed_response, without_typed_response
from dashapp import recordings
from dashapp.components import controls, form, results
from dashapp.components.actions import button, does, redraw
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.job_bar import request_job
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid
from dashapp.figures.spectra import overlaid
from dashapp.figures.style import waiting
from dashapp.i18n import _
from dashapp.jobs import WAVEFORMS
from dashapp.scene import Scene
from dashapp.workspace.downloads import offered_centres


def _panel(_scene: Scene) -> list[Any]:
    columns = [
        column("stream", _("Channel"), minWidth=130),
        column("records", _("Records"), 0),
        column("rate_hz", "Hz", 0, minWidth=44, flex=0.6),
        column("response", _("Counts per m/s, at 1 Hz"), flex=1.5),
        column("direction", _("Azimuth, dip")),
    ]
    rules = {"focused": "params.data.is_focused", "outlier": "params.data.is_unknown"}
    return [
        grid("instruments-table", columns, rowData=[], rowClassRules=rules, getRowId="params.data.stream"),
        event_graph("response", selects=False),
    ]


def _form(kind: str, parameters: type[Parameters], *names: str) -> list[Any]:
    blank: dict[str, Any] = {
        name: None for name, field in parameters.model_fields.items() if field.is_required()
    }
    shown = parameters.model_construct(**blank)
    return [form.control(shown, name, {"form": kind, "name": name}, at_once=False) for name in names]


def _values(kind: str, parameters: type[Parameters]) -> dict[str, Any]:
    """From within an action that has its form as its state."""
    given = {
        state["id"]["name"]: state.get("value") for state in ctx.states_list[1] if state["id"]["form"] == kind
    }
    return {name: form.typed_value(parameters, name, value) for name, value in given.items()}


def _side(scene: Scene) -> list[Any]:
    centres = {name: name for name in offered_centres()}
    download = [
        controls.field(
            _("Waveforms from"),
            controls.dropdown({"form": "download", "name": "centre"}, centres, next(iter(centres), None)),
        ),
        *_form("download", WaveformQuery, "channels", "nearest", "after_s"),
        html.Div(
            button(_("Download for the selection"), "download-waveforms", look="button primary"),
            className="row",
        ),
    ]
    typed = [
        *_form("response", TypedResponse, *TypedResponse.model_fields),
        html.Div(button(_("Use this response"), "type-response"), className="row even"),
    ]

    def fold(title: str, children: list[Any], unfolded: bool) -> html.Details:
        return html.Details(
            [html.Summary(title), html.Div(children, className="form-group")],
            className="advanced",
            open=unfolded,
        )

    has_records = not scene.sequence.records.empty
    return [
        fold(_("Download waveforms"), download, not has_records) if centres else None,
        fold(_("Type a response"), typed, False) if has_records else None,
        html.Div(id="typed-responses"),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    archive, rows, responses = recordings.archive_of(scene), [], {}
    streams = (
        complete("records", scene.sequence.records)
        .groupby(list(STREAM))
        .agg(
            records=("file", "size"),
            start=("start", "max"),
            rate_hz=("rate_hz", "max"),
            unit=("unit", "first"),
        )
    )
    for codes, own in streams.iterrows():
        known, stream = archive.response_of(codes, own["start"].value // 1000), ".".join(codes)
        if response := ACCELERATION if own["unit"] == "m/s2" else known.get("response"):
            responses[stream] = response, own["rate_hz"]
        rows.append(
            {
                "stream": stream,
                "records": own["records"],
                "rate_hz": own["rate_hz"],
                "response": f"{abs(response.at(1.0)) / math.tau:.3g}".replace("e+0", "e")
                if response
                else _("unknown"),
                "direction": ", ".join(
                    f"{known[name]:.0f}°" if name in known else "–" for name in ("azimuth_deg", "dip_deg")
                ),
                "is_unknown": not response,
            }
        )
    chosen = next(
        (stream for stream in (scene.view.text("station"), *responses) if stream in responses), None
    )
    figure = waiting(_("No response is known"))
    if chosen:
        frequency_hz = np.geomspace(0.005, responses[chosen][1] / 2, 200)
        curve = (
            chosen,
            frequency_hz,
            np.abs(responses[chosen][0].at(frequency_hz)) / (math.tau * frequency_hz),
            None,
        )
        figure = overlaid([curve], _("Counts per m/s"), "response", synthetic=scene.sequence.synthetic)
    said = [
        Message("Channels: {count:,}. With a response: {known:,}.", count=len(rows), known=len(responses)),
        Message(
            "Responses come from StationXML, dataless SEED, RESP, SAC or GSE2 files, or can be typed in. "
            "Those shown are the latest."
        ),
    ]
    listed = complete("responses", scene.sequence.responses)
    typed = [
        html.P(
            [
                f"{each.station} {each.channel} ",
                button(_("Remove"), "remove-response", f"{each.station} {each.channel}", "link"),
            ]
        )
        for each in listed[listed["is_typed"].fillna(False)].itertuples()
    ]
    return {
        "headline": results.headline(said),
        "instruments-table": [row | {"is_focused": row["stream"] == chosen} for row in rows],
        "response": figure,
        "typed-responses": typed or None,
    }


_FORMS = State({"form": ALL, "name": ALL}, "value")


@does("type-response", _FORMS)
def type_response(view: dict[str, str], _nothing: str, _typed: list[Any]) -> None:
    typed = TypedResponse.checked(_values("response", TypedResponse))
    Scene.of(view).project.revised("channel", lambda sequence: with_typed_response(sequence, typed))
    redraw()


@does("remove-response")
def remove_response(view: dict[str, str], name: str) -> None:
    station, _space, channel = name.rpartition(" ")
    Scene.of(view).project.revised(
        "channel", lambda sequence: without_typed_response(sequence, station, channel)
    )
    redraw()


@does("download-waveforms", _FORMS)
def download(view: dict[str, str], _nothing: str, _typed: list[Any]) -> None:
    request_job(
        WAVEFORMS,
        view,
        WaveformQuery.checked(_values("download", WaveformQuery)).model_dump(mode="json"),
        scope="selection",
    )


clientside_callback(
    ClientsideFunction("tables", "chooseStation"),
    Input("instruments-table", "cellClicked"),
    prevent_initial_call=True,
)

TAB = Tab(
    N_("Instruments"),
    _panel,
    _side,
    {
        "instruments-table": Output("instruments-table", "rowData"),
        "response": figure_of("response"),
        "typed-responses": Output("typed-responses", "children"),
    },
    _draw,
)
