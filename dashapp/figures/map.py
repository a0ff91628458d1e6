"""The map: events, stations, the user's faults and places, and the line of the section."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats, floats
from compute.earth.geodesy import km_per_degree, mean_longitude, wrap_longitude
from compute.mechanism.net import Net
from compute.sequence.section import Section
from dashapp.figures.events import Cloud
from dashapp.figures.style import (
    ACCENT,
    HALO,
    INK,
    Figure,
    Trace,
    as_text,
    axis,
    figure,
    line,
    note,
    padded,
    painted,
    strokes,
)
from dashapp.i18n import _

_FAULT = "#a8452f"
MARGIN_WITH_KEYS = {"l": 44, "r": 104}
_REGION_KM = 300
_MOST_STATION_LABELS = 40


@dataclass(frozen=True)
class Surroundings:
    stations: pd.DataFrame
    faults: pd.DataFrame
    places: pd.DataFrame


def event_map(
    cloud: Cloud,
    around: Surroundings,
    *,
    frame: pd.DataFrame,
    region: bool = False,
    section: Section | None = None,
    with_line: bool = False,
    moved_from: pd.DataFrame | None = None,
    title: str = "",
    keyed: bool = True,
) -> Figure:
    """The view opens on the events of `frame`, or on their `region`. `moved_from` draws shift lines."""
    centre = mean_longitude(frame["longitude"])

    def placed(table: pd.DataFrame) -> tuple[Floats, Floats]:
        return wrap_longitude(floats(table, "longitude"), centre), floats(table, "latitude")

    latitude = float(np.clip(frame["latitude"].median(), -85, 85))
    east_km, north_km = map(float, km_per_degree(latitude))
    least_km = _REGION_KM if region else 0.5 if len(frame) > 1 else 50
    x_range, y_range = (
        padded(values, 0.18, least_km / degree_km, trim=0 if region or len(frame) < 200 else 0.01)
        for values, degree_km in zip(placed(frame), (east_km, north_km), strict=True)
    )
    traces: list[Trace] = []
    layout: dict[str, Any] = {"shapes": [], "annotations": []}
    if section:
        swath, layout = _section_marks(section, centre)
        traces.append(swath)
        layout["shapes"] *= with_line
    if moved_from is not None:
        rows = cloud.rows(cloud.selected)
        ends = (*placed(moved_from.iloc[rows]), *placed(cloud.events.iloc[rows]))
        traces.append(strokes(*ends, "rgba(60,75,85,0.25)", "shifts"))
    traces += cloud.traces(*placed(cloud.events))
    traces += [
        _faults(around.faults, *placed(around.faults)),
        _stations(around.stations, *placed(around.stations)),
        _places(around.places, *placed(around.places)),
        *cloud.beachballs(*placed(cloud.events), Net.of_hemisphere("lower")),
    ]
    if cloud.mechanisms is not None:
        layout["annotations"].append(
            note(_("Lower hemispheres"), x=1, y=0, xanchor="right", yanchor="bottom")
        )
    degrees = {"ticksuffix": "°", "showgrid": False, "nticks": 5}
    return figure(
        traces + (cloud.keys() if keyed else []),
        synthetic=cloud.synthetic,
        title={"text": title},
        meta={"plane": "map", "set": cloud.location_set},
        xaxis=axis(_("Longitude"), range=x_range, **degrees),
        yaxis=axis(
            _("Latitude"),
            range=y_range,
            scaleanchor="x",
            scaleratio=north_km / east_km,
            tickangle=-90,
            **degrees,
        ),
        margin=MARGIN_WITH_KEYS,
        plot_bgcolor="#f4f2ec",
        showlegend=keyed,
        legend={
            "x": 1,
            "y": 1,
            "xanchor": "left",
            "yanchor": "top",
            "indentation": -8,
            "font": {"size": 10},
            "bgcolor": "rgba(0,0,0,0)",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        dragmode="lasso",
        newshape={"line": {"color": ACCENT, "width": 2}},
        **layout,
    )


def _section_marks(section: Section, centre: float) -> tuple[Trace, dict[str, Any]]:
    """The swath as a trace; the line as a shape, which the user can drag; and the letters."""

    def on_map(along: Any, across: Any) -> tuple[Floats, Floats]:
        latitude, longitude = section.to_degrees(
            along_km=section.length_km * np.asarray(along),
            across_km=section.width_km / 2 * np.asarray(across),
        )
        return wrap_longitude(longitude, centre), latitude

    side = np.linspace(0, 1, 9)
    swath = line(*on_map([*side, *side[::-1], 0], [-1] * 9 + [1] * 9 + [-1]), ACCENT, 1, "dot", name="swath")
    x, y = on_map([0, 1, 0.5, 0.5], [0, 0, -1, 1])
    along, across = section.axes
    letters = [
        note(
            f"<b>{letter}</b>",
            x=east,
            y=north,
            xref="x",
            yref="y",
            xshift=11 * away[0],
            yshift=11 * away[1],
            font={"size": 13, "color": ACCENT},
        )
        for letter, east, north, away in zip("ABCD", x, y, (-along, along, -across, across), strict=True)
    ]
    shape = {
        "type": "line",
        "x0": x[0],
        "y0": y[0],
        "x1": x[1],
        "y1": y[1],
        "line": {"color": ACCENT, "width": 1.5},
        "opacity": 0.7,
    }
    return swath, {"shapes": [shape], "annotations": letters}


def _faults(faults: pd.DataFrame, longitude: Floats, latitude: Floats) -> Trace:
    # A trace on the far side of the Earth would otherwise be drawn right across the map.
    breaks = np.flatnonzero((np.diff(faults["line"]) != 0) | (np.abs(np.diff(longitude)) > 180)) + 1
    names = np.insert(np.array([as_text(name) for name in faults["name"]], object), breaks, "").tolist()
    x, y = np.insert(longitude, breaks, np.nan), np.insert(latitude, breaks, np.nan)
    return line(
        x, y, _FAULT, 1.2, name=_("Faults"), hovertext=names, hoverinfo="text", showlegend=len(faults) > 0
    )


def _stations(stations: pd.DataFrame, longitude: Floats, latitude: Floats) -> Trace:
    marker = {"symbol": "triangle-up", "size": 10, "color": "white", "line": {"width": 1.4, "color": INK}}
    trace = _named(stations["code"], longitude, latitude) | {"marker": marker, "mode": "markers+text"}
    if len(stations) > _MOST_STATION_LABELS:
        trace = painted(trace | {"mode": "markers"}, "stations")
    return trace | {"name": _("Stations"), "showlegend": len(stations) > 0}


def _places(places: pd.DataFrame, longitude: Floats, latitude: Floats) -> Trace:
    marker = {"symbol": "square", "size": 7, "color": INK}
    return _named(places["name"], longitude, latitude) | {
        "name": "places",
        "marker": marker,
        "mode": "markers+text",
        "showlegend": False,
    }


def _named(names: pd.Series, longitude: Floats, latitude: Floats) -> Trace:
    return {
        "type": "scatter",
        "x": longitude.tolist(),
        "y": latitude.tolist(),
        "text": [as_text(name) for name in names],
        "textposition": "bottom center",
        "textfont": {"size": 11, "shadow": HALO},
        "hoverinfo": "text",
    }
