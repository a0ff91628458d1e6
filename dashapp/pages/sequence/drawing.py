"""The callbacks that draw the Sequence page from the view."""

from typing import Any

import numpy as np
import pandas as pd
from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    set_props,
)

from compute.messages import InputError, Message
from compute.sequence.section import Section, along_strike
from dashapp.access import for_readers
from dashapp.components.controls import options, tied
from dashapp.components.graphs import figure_of
from dashapp.components.redraw import draws
from dashapp.figures.map import event_map
from dashapp.figures.section import MARGIN, depth_section
from dashapp.figures.solid import solid_view
from dashapp.figures.style import Figure
from dashapp.figures.timeline import timeline
from dashapp.i18n import _
from dashapp.pages.sequence.words import event_details, headline
from dashapp.scene import Scene
from dashapp.view import section_numbers

_FRAMES = 40
_MOST_CLUSTERS_LISTED = 50


def colours() -> dict[str, str]:
    return {"depth": _("Depth"), "time": _("Time"), "cluster": _("Cluster")}


def extents() -> dict[str, str]:
    return {"events": _("Events"), "region": _("Region")}


def cluster_choices(scene: Scene) -> dict[str, str]:
    sizes = scene.events["cluster"].astype(int).value_counts().sort_index().head(_MOST_CLUSTERS_LISTED)
    return {"all": _("All")} | {
        str(number): f"{_('Cluster {number}').format(number=number) if number else _('Scattered')} ({size:,})"
        for number, size in sizes.items()
    }


_OUTPUTS = {
    "headline": Output("sequence-headline", "children"),
    "details": Output("event-details", "children"),
    "clusters": Output(tied("cluster", "all"), "options"),
    "frames": Output("play-frames", "data"),
    "arrangement": Output("sections", "style"),
    "solid": Output("solid", "figure"),
    **{name: figure_of(name) for name in ("map", "along", "across", "timeline")},
}


@draws("sequence", _OUTPUTS)
def draw(scene: Scene) -> dict[str, Any]:
    view = scene.view
    cloud = scene.cloud(
        view.choice("colour", colours()), None if view.text("balls") == "off" else scene.sequence
    )
    region = view.text("extent") == "region"
    played = scene.events[scene.changed(until="").selected]
    drawn: dict[str, Any] = {
        "headline": headline(scene),
        "details": event_details(scene),
        "clusters": options(cluster_choices(scene)),
        "map": event_map(
            cloud,
            scene.surroundings,
            frame=scene.events,
            region=region,
            section=scene.section,
            with_line=True,
        ),
        "timeline": timeline(cloud),
        "frames": {"times": _play_times(played), "shown": view.text("until")},
    }
    if view.text("pane") == "solid":
        drawn["solid"] = solid_view(cloud, played if len(played) else scene.events)
    elif view.text("pane") != "table":
        look: dict[str, Any] = {
            "error_bars": view.text("bars") != "off",
            "true_scale": view.text("scale") != "off",
        }
        for name in ("along", "across"):
            drawn[name] = depth_section(
                cloud, scene.section, across=name == "across", model=scene.model, frame=scene.events, **look
            )
        drawn["arrangement"] = arranged(scene.section, drawn["along"], drawn["across"])
    return drawn


def arranged(section: Section, along: Figure, across: Figure) -> dict[str, str]:
    """Deep and short sections fit best side by side, each as wide as gives both one scale."""
    bottom_km, top_km = along["layout"]["yaxis"]["range"]
    if bottom_km - top_km < 0.7 * section.length_km or section.width_km > 2 * section.length_km:
        return {}
    width_km = max(section.width_km, 0.45 * section.length_km)
    across["layout"]["xaxis"] |= {"range": [-width_km / 2, width_km / 2], "nticks": 4, "tickangle": 0}
    share, margins = section.length_km / (section.length_km + width_km), sum(MARGIN.values())
    return {
        "gridTemplateColumns": f"calc({margins}px + (100% - {2 * margins}px) * {share:.4f}) minmax(0, 1fr)"
    }


def _play_times(events: pd.DataFrame) -> list[str]:
    """Equal numbers of events a frame, since equal times would show an aftershock sequence all at once."""
    times = np.sort(events["time"].dt.ceil("s").to_numpy("datetime64[s]"))
    return list(np.unique(np.datetime_as_string(times[:: max(len(times) // _FRAMES, 1)])).tolist())


@callback(Input("fit-section", "n_clicks"), State("view", "data"), prevent_initial_call=True)
@for_readers
def fit_section(clicks: int | None, values: dict[str, str]) -> None:
    if not clicks:
        return
    scene = Scene.of(values)
    if not scene.selected.any():
        raise InputError(Message("No event is selected."))
    *line, swath = section_numbers(along_strike(scene.events[scene.selected]))
    changes = (
        {"line": "", "swath": ""}
        if scene.selected.all()
        else {"line": ",".join(map(str, line)), "swath": f"{swath:g}"}
    )
    set_props("go", {"data": changes | {"nonce": clicks}})


clientside_callback(
    ClientsideFunction("play", "frameDrawn"), Input("play-frames", "data"), prevent_initial_call=True
)
