"""The Sequence page: one selection, seen on the map, in section, through time, in 3-D and as a table."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from compute.sequence.checks import missing_for_location, nothing_to_draw
from dashapp.components import controls, event_table
from dashapp.components.controls import data_attributes, field, group, segments
from dashapp.components.graphs import event_graph, graph
from dashapp.components.notices import empty_state
from dashapp.i18n import _, say
from dashapp.pages.sequence.drawing import cluster_choices, colours, extents
from dashapp.scene import Scene


def layout(view: Mapping[str, str]) -> Any:
    scene = Scene.of(view)
    if scene.events.empty:
        return empty_state(
            say(nothing_to_draw(scene.sequence)), can_locate=not missing_for_location(scene.sequence)
        )
    panes = {
        "sections": (_("Sections"), html.Div([event_graph("along"), event_graph("across")], id="sections")),
        "solid": (_("3-D"), graph("solid", "tableRotation", "pan3d", "resetCameraDefault3d")),
        "table": (_("Table"), event_table.layout()),
    }
    figures = [
        html.Div(id="sequence-headline", className="headline"),
        event_graph("map", "drawline", edits={"shapePosition": True}),
        controls.tabs(scene.view, "pane", panes),
        event_graph("timeline"),
        dcc.Store(id="play-frames"),
    ]
    return html.Div(
        [
            html.Div(figures, className="figures"),
            html.Aside([html.Div(id="event-details"), *_controls(scene)]),
        ],
        className="page sequence-page",
    )


def _controls(scene: Scene) -> list[Any]:
    view, events = scene.view, scene.start
    first, last = (time.strftime("%Y-%m-%d") for time in (events["time"].min(), events["time"].max()))
    play = html.Button(
        [html.Span(_("▶ Play"), className="when-stopped"), html.Span(_("Pause"), className="when-playing")],
        className="button",
        **data_attributes(action="play"),
    )
    draw = html.Button(_("Draw A–B"), className="button", **data_attributes(action="draw-section"))
    fit = html.Button(
        _("Fit"), id="fit-section", className="button", title=_("Lay the section along the selected events")
    )
    times = [
        field(_("From (UTC)"), controls.typed(view, "from", first)),
        field(_("To"), controls.typed(view, "to", last)),
    ]
    return [
        group(_("Colour by"), segments(view, "colour", colours())),
        group(_("Map"), segments(view, "extent", extents())),
        controls.switch(view, "balls", _("Beachballs")) if len(scene.sequence.mechanisms) else None,
        html.Div(times, className="beside"),
        play,
        controls.range_of(view, "magnitude", _("Magnitude"), events["magnitude"]),
        controls.range_of(view, "depth", _("Depth (km)"), events["depth_km"]),
        field(
            _("Cluster"),
            controls.dropdown(
                controls.tied("cluster", "all"), cluster_choices(scene), view.text("cluster") or "all"
            ),
        ),
        field(_("Swath (km)"), controls.typed(view, "swath", _("automatic"))),
        html.Div([draw, fit], className="row even"),
        controls.advanced(
            controls.switch(view, "bars", _("Error bars")),
            controls.switch(view, "scale", _("True scale")),
            controls.quality_limits(view),
            unfolded=any(map(view.text, ("rms", "gap", "inside"))),
        ),
    ]
