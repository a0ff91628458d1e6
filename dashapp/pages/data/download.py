"""The form that downloads from a data centre, and the button that refreshes a download."""

import math
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from dash import ALL, State, ctx, dcc, html

from compute.earth.geodesy import mean_longitude, wrap_longitude
from compute.fdsn.query import Query
from compute.messages import InputError, Message
from dashapp.components.actions import button, does, task_button
from dashapp.components.controls import dropdown, field, options
from dashapp.components.form import from_text, number_text
from dashapp.components.job_bar import request_job
from dashapp.i18n import _
from dashapp.jobs import DOWNLOAD
from dashapp.scene import Scene
from dashapp.workspace.downloads import last_query, offered_centres
from dashapp.workspace.project import Project

_NONE = "-"
_FIRST_DAYS = 30


def layout(view: Mapping[str, str]) -> list[Any]:
    centres, values = {name: name for name in offered_centres()}, _first_values(view)
    if not centres:
        raise InputError(Message("This server offers no data centre."))
    declared = Query.declarations()

    def typed(name: str) -> html.Label:
        value, about = values.get(name), declared[name]
        box = dcc.Input(
            value if isinstance(value, str) else number_text(value),
            id={"query": name},
            placeholder=_(about.blank),
            autoComplete="off",
        )
        return field(_(about.label) + f" ({about.unit})" * bool(about.unit), box, _(about.help))

    def centre(name: str, choices: dict[str, str]) -> html.Label:
        chosen = values.get(name) if values.get(name) in choices else next(iter(choices))
        return field(_(declared[name].label), dropdown({"query": name}, choices, chosen))

    picks = dcc.Checklist(
        options({"on": _("With picks")}),
        ["on"] * bool(values.get("picks")),
        id={"query": "picks"},
        className="switch",
    )
    form = [
        html.Div(
            [centre("centre", centres), centre("station_centre", {_NONE: _("none")} | centres)],
            className="row",
        ),
        html.Div([typed(name) for name in ("west", "east", "south", "north")], className="row"),
        html.Div(
            [typed(name) for name in ("start", "end", "min_magnitude", "station_margin_deg")], className="row"
        ),
        picks,
        html.P(
            _(
                "West longitudes are negative. Leave “To” blank for a sequence that is still going on: "
                "Refresh will then bring what is new."
            ),
            className="small",
        ),
        html.Div(
            [
                button(_("Download as a new project"), "download", "new", "button primary"),
                button(_("Add to the open project"), "download", "current"),
            ],
            className="row",
        ),
    ]
    return [
        html.Div([html.H1(_("Download from a data centre")), task_button(_("Close"))], className="row title"),
        html.Div(form, className="download-form"),
    ]


def refresher(project: Project) -> html.Div | None:
    if not (record := project.manifest.get("download")):
        return None
    text = _("Downloaded from {centre} at {time} UTC").format(
        centre=record.get("query", {}).get("centre"), time=str(record.get("time"))[:16].replace("T", " ")
    )
    return html.Div([html.Span(text), button(_("Refresh"), "refresh")], className="row apart banner calm")


def _first_values(view: Mapping[str, str]) -> dict[str, Any]:
    """The project's last query; else the box of the events selected, for the last month."""
    values: dict[str, Any] = {
        "start": f"{datetime.now(UTC) - timedelta(days=_FIRST_DAYS):%Y-%m-%d}",
        "station_margin_deg": 1,
    }
    with suppress(InputError):
        scene = Scene.of(view)
        if query := last_query(scene.project):
            return query.model_dump()
        events = scene.events[scene.selected]
        if len(events):
            longitude = wrap_longitude(events["longitude"], mean_longitude(events["longitude"]))
            for low, high, degrees in (("west", "east", longitude), ("south", "north", events["latitude"])):
                values |= {
                    low: math.floor(10 * degrees.min() - 1) / 10,
                    high: math.ceil(10 * degrees.max() + 1) / 10,
                }
    return values


@does("download", State({"query": ALL}, "value"))
def download(view: dict[str, str], scope: str, _values: list[Any]) -> None:
    given = {state["id"]["query"]: state.get("value") for state in ctx.states_list[1]}
    values = {
        name: bool(value) if name == "picks" else from_text(value)
        for name, value in given.items()
        if value != _NONE
    }
    request_job(DOWNLOAD, view, Query.checked(values).model_dump(mode="json"), scope=scope)


@does("refresh")
def refresh(view: dict[str, str], _nothing: str) -> None:
    if query := last_query(Scene.of(view).project):
        request_job(DOWNLOAD, view, query.model_dump(mode="json"), scope="current")
