"""The Records tab: a record section on which picks are set, and the checks of each channel."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import pandas as pd
from dash import Input, Output, State, callback, dcc, html

from compute.messages import N_, InputError, Message
from compute.sequence.editing import stack
from compute.sequence.picks import edited, row_of_pick, with_edits, with_pick
from compute.sequence.tables import PHASES, Sequence, table
from compute.waveforms.channels import REASONS, Gather
from compute.waveforms.traces import Look, Trace, traces_of
from compute.wording import length
from dashapp import recordings
from dashapp.components import controls, form, results
from dashapp.components.actions import on_click, redraw, view_button
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.measuring import stepper
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid
from dashapp.figures.records import record_section
from dashapp.i18n import _
from dashapp.pages.locate.picks import undo_buttons
from dashapp.pages.locate.setup import parameters_of
from dashapp.scene import Scene

_ROWS_OF_A_PAGE = 24
_IN_BRIEF = {
    "damaged": N_("damaged"),
    "mixed-rates": N_("mixed rates"),
    "flat": N_("flat"),
    "dead": N_("nearly dead"),
    "clipped": N_("clipped"),
    "gap": N_("gap"),
    "noisy": N_("noisy"),
    "short": N_("too short"),
    "by-user": N_("your choice"),
}
_TIED = ("components", "motion", "low_hz", "high_hz")


def event_words(gather: Gather) -> Message:
    size = "" if pd.isna(gather.magnitude) else f", M {gather.magnitude:.1f}"
    return Message(
        "Event {id}: {time} UTC{size}",
        id=gather.event_id,
        time=f"{gather.origin.round('10ms'):%Y-%m-%d %H:%M:%S.%f}"[:-4],
        size=size,
    )


def event_stepper(scene: Scene, event_id: str, *more: Any) -> html.Div:
    return stepper(recordings.recorded_events(scene)["id"].tolist(), event_id, *more)


def page_of(scene: Scene, traces: Iterator[Trace]) -> tuple[list[Trace], list[Any]]:
    """As many as can be read at once, and the buttons to the others."""
    first = int(min(max((scene.view.numbers("rows", 1) or [0])[0], 0), 1e6))
    reached = list(islice(traces, first + _ROWS_OF_A_PAGE + 1))
    first *= first < len(reached)
    if not reached:
        raise InputError(Message("None of this event's records is near enough."))
    moves = {_("Nearer"): max(first - _ROWS_OF_A_PAGE, 0) if first else None}
    moves[_("Farther")] = first + _ROWS_OF_A_PAGE if len(reached) > first + _ROWS_OF_A_PAGE else None
    buttons = [view_button(label, None if to is None else {"rows": str(to)}) for label, to in moves.items()]
    return reached[first : first + _ROWS_OF_A_PAGE], buttons * (len(reached) > _ROWS_OF_A_PAGE)


def zoom_s(scene: Scene, plane: str) -> tuple[float, float] | None:
    zoom = scene.view.numbers(f"zoom-{plane}", 4)
    return (zoom[0], zoom[1]) if zoom and zoom[0] < zoom[1] else None


def _side(scene: Scene) -> list[Any]:
    view = scene.view
    tools = {"look": _("Look"), "P": "P", "S": "S", "up": "↑", "down": "↓", "off": "×"}
    columns = [
        column("use", _("Use"), cellDataType="boolean", editable=True, minWidth=34, flex=0.4),
        column("name", _("Channel"), minWidth=84, tooltipField="stream"),
        column("reason", _("Why not"), flex=1.4, tooltipField="why"),
    ]
    rules = {"outlier": "!params.data.use"}
    checks = grid(
        "channels-table",
        columns,
        {"tooltipShowDelay": 200},
        rowData=[],
        rowClassRules=rules,
        getRowId="params.data.stream",
    )
    return [
        controls.segments(view, "components", dict(Look.declarations()["components"].choices)),
        controls.segments(view, "align", {"origin": _("From the origin"), "p": _("From P")}),
        form.tied_control(view, Look, "motion"),
        html.Div([form.tied_control(view, Look, name) for name in ("low_hz", "high_hz")], className="row"),
        controls.group(
            _("A click sets a pick or a polarity; × switches one off"),
            dcc.RadioItems(
                controls.options(tools), "look", id={"click-tool": "pick"}, className="segments", inline=True
            ),
        ),
        html.Div(checks, id="channels"),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    event_id, look = recordings.chosen_event(scene), Look.checked(form.tied_values(scene.view, Look, *_TIED))
    gather, location = recordings.followed(scene, event_id, parameters_of(scene))
    shown, pager = page_of(scene, traces_of(gather, look))
    channels = gather.channels()
    left_out = sum(bool(channel.fault) for _sensor, channel in channels)
    said = [
        event_words(gather),
        Message("Channels: {count}. Left out, and grey: {left_out}.", count=len(channels), left_out=left_out),
    ]
    if location is not None:
        said.append(
            Message(
                "With these picks it lies at {latitude:.4f}°, {longitude:.4f}°, {depth_km:.1f} km deep; RMS "
                "{rms_s:.2f} s, ERH {erh}, quality {quality}.",
                erh=length(location["horizontal_error_km"]),
                **location[["latitude", "longitude", "depth_km", "rms_s", "quality"]],
            )
        )
    clicks = {
        "event": event_id,
        "origin": gather.origin.isoformat(),
        "stations": [each.sensor.station for each in shown],
    }
    return {
        "headline": [
            *results.headline(said),
            event_stepper(scene, event_id, *undo_buttons(scene, event_id), *pager),
        ],
        "records": record_section(
            shown,
            from_p=scene.view.text("align") == "p",
            span_s=zoom_s(scene, "records"),
            plane="records",
            clicks=clicks,
            synthetic=scene.sequence.synthetic,
        ),
        "channels": [
            {
                "stream": channel.stream,
                "event": event_id,
                "name": f"{sensor.station} {channel.code}",
                "use": not channel.fault,
                "reason": _(_IN_BRIEF[channel.fault or "by-user"]) * bool(channel.fault or channel.verdict),
                "why": _(REASONS.get(channel.fault, "")),
            }
            for sensor, channel in sorted(
                channels, key=lambda each: not each[1].fault and each[1].verdict is None
            )
        ],
    }


def _picked(sequence: Sequence, tool: str, event_id: str, station: str, time: pd.Timestamp) -> Sequence:
    if tool in PHASES:
        return with_pick(sequence, event_id, station, tool, time)
    rows = {
        phase: row for phase in PHASES if (row := row_of_pick(sequence, event_id, station, phase)) is not None
    }
    if not (rows if tool == "off" else "P" in rows):
        raise InputError(Message("{station} has no such pick yet. Set it first.", station=station))
    picks = with_edits(sequence).picks
    if tool == "off":
        return edited(
            sequence, min(rows.values(), key=lambda row: abs(picks["time"][row] - time)), weight=0.0
        )
    polarity = 1.0 if tool == "up" else -1.0
    # A second click takes it away.
    return edited(
        sequence, rows["P"], polarity=0.0 if picks.loc[rows["P"]].get("polarity") == polarity else polarity
    )


@on_click("records")
def pick(view: dict[str, str], click: dict[str, Any]) -> None:
    row, tool = round(click["y"]), click["tool"]
    if tool in (None, "look") or not 0 <= row < len(click["stations"]):
        return
    time = pd.Timestamp(click["origin"]) + pd.Timedelta(seconds=click["x"] + click["zeros_s"][row])
    station = click["stations"][row]
    Scene.of(view).project.revised(
        "pick",
        lambda sequence: _picked(
            sequence, str(tool), click["event"], station, time.round("ms").as_unit("us")
        ),
    )
    redraw()


@callback(Input("channels-table", "cellValueChanged"), State("view", "data"), prevent_initial_call=True)
def overrule(cells: list[dict[str, Any]] | None, view: dict[str, str]) -> None:
    def with_verdicts(sequence: Sequence) -> Sequence:
        given = [
            {"event_id": cell["data"]["event"], **{key: cell["data"][key] for key in ("stream", "use")}}
            for cell in cells or ()
        ]
        verdicts = stack("verdicts", sequence.verdicts, table("verdicts", given))
        return replace(
            sequence,
            verdicts=verdicts.drop_duplicates(["event_id", "stream"], keep="last", ignore_index=True),
        )

    if cells:
        Scene.of(view).project.revised("channel", with_verdicts)
        redraw()


TAB = Tab(
    N_("Records"),
    lambda _scene: event_graph("records", selects=False),
    _side,
    {"records": figure_of("records"), "channels": Output("channels-table", "rowData")},
    _draw,
)
