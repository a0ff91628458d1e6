"""The Relocate page: the form beside the events before and after."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import html

from compute.sequence.checks import missing_for_location, missing_for_relocation
from dashapp.components import controls
from dashapp.components.controls import data_attributes
from dashapp.components.graphs import event_graph, graph
from dashapp.components.notices import empty_state
from dashapp.i18n import _, say
from dashapp.pages.relocate import outcome, setup
from dashapp.scene import Scene


def layout(view: Mapping[str, str]) -> Any:
    scene = Scene.of(view)
    if missing := missing_for_relocation(
        replace(scene.sequence, events=scene.start) if scene.location else scene.sequence
    ):
        return empty_state(
            say(missing), can_locate=scene.start.empty and not missing_for_location(scene.sequence)
        )
    form, editors = setup.layout(scene)
    looks = [
        controls.segments(scene.view, "cut", outcome.cuts()),
        controls.segments(scene.view, "shifts", {"off": _("Events"), "on": _("Shift lines")}),
    ]
    comparison = [
        html.Div(looks, className="looks"),
        event_graph("map-before"),
        html.Div(event_graph("map-after"), className="result"),
        event_graph("section-before"),
        html.Div(event_graph("section-after"), className="result"),
    ]
    fit = [
        graph("residuals-catalogue", "resetScale2d"),
        graph("residuals-correlation", "resetScale2d"),
        *outcome.fit_tables(),
    ]
    panels = {
        "compare": (_("Before and after"), comparison),
        "fit": (_("Residuals"), fit),
        "lost": (_("Lost events"), outcome.lost_table()),
        "method": (_("Model and schedule"), editors),
    }
    figures = [
        html.Div(id="relocate-headline", className="headline result"),
        controls.tabs(scene.view, "tab", panels),
    ]
    side = [
        *form[:-1],
        html.Div(graph("rms-history", displayModeBar=False), id="rms-box", hidden=True),
        html.Div(id="downloads"),
        form[-1],
    ]
    return html.Div(
        [html.Div(figures, className="figures"), html.Aside(side)],
        className="page relocate-page",
        **data_attributes(form_of_set="true"),
    )
