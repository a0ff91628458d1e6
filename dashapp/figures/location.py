"""One event's location, and the stations' delays."""

from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats, floats
from compute.earth.geodesy import LocalFrame, mean_longitude, wrap_longitude
from compute.location.parameters import Region
from compute.location.study import Study
from compute.sequence.tables import table
from dashapp.figures.events import Cloud
from dashapp.figures.map import Surroundings, event_map
from dashapp.figures.style import (
    ACCENT,
    FAINT,
    INK,
    MUTED,
    TOP_LEGEND,
    WARM,
    Figure,
    Trace,
    as_text,
    axis,
    by_station,
    dots,
    figure,
    line,
    padded,
    strokes,
)
from dashapp.i18n import _

_PHASES = {"P": (ACCENT, "circle"), "S": (WARM, "diamond")}
_STAR = {"symbol": "star", "size": 13, "color": "white", "line": {"width": 1.3, "color": INK}}


def with_regions(drawn: Figure, regions: tuple[Region, ...]) -> Figure:
    centre = np.mean(drawn["layout"]["xaxis"]["range"])
    for region in regions:
        x, y = wrap_longitude(np.array(region.longitude), centre), np.array(region.latitude)
        label: dict[str, Any] = {
            "mode": "lines+text",
            "text": [as_text(region.name)],
            "textposition": "top center",
        }
        drawn["data"].append(
            line(np.append(x, x[0]), np.append(y, y[0]), MUTED, 1.5, "dashdot", name="region", **label)
        )
    return drawn


def station_map(study: Study, stations: pd.DataFrame, around: Surroundings, *, synthetic: bool) -> Figure:
    """The stations that have picks, with a ray to each that was used."""
    frame = stations[["latitude", "longitude"]].reset_index(drop=True)
    if study.event is not None and not study.reason:
        frame.loc[len(frame)] = study.event[["latitude", "longitude"]].astype(float)
    none = table("events")
    drawn = event_map(
        Cloud(none, np.zeros(0, bool), none, synthetic=synthetic),
        Surroundings(stations, around.faults, around.places),
        frame=frame,
        keyed=False,
    )
    if study.event is not None and not study.reason:
        centre, used = mean_longitude(frame["longitude"]), stations[stations["is_used"]]
        east_km, north_km = _ellipse_km(study.event)
        here = LocalFrame(latitude=study.event["latitude"], longitude=study.event["longitude"])
        latitude, longitude = here.to_degrees(east_km=east_km, north_km=north_km)
        x, y = np.full(len(used), wrap_longitude(here.longitude, centre)), np.full(len(used), here.latitude)
        rays = strokes(
            x,
            y,
            wrap_longitude(floats(used, "longitude"), centre),
            floats(used, "latitude"),
            "rgba(11,106,138,0.35)",
            "rays",
        )
        drawn["data"] = [
            rays,
            *drawn["data"],
            line(wrap_longitude(longitude, centre), latitude, WARM, 1.5, name="ellipse"),
            _star(x[0], y[0]),
        ]
    drawn["layout"] |= {
        "meta": {"plane": "stations-map"},
        "margin": {"l": 40, "r": 6, "t": 20},
        "dragmode": "pan",
    }
    return drawn


def probability(study: Study, *, synthetic: bool) -> Figure:
    assert study.samples_km is not None
    assert study.event is not None
    east_km, north_km = study.samples_km.T[:2]
    faint = {"size": 3, "color": ACCENT, "opacity": 0.35}
    traces = [dots(east_km, north_km, marker=faint, name=_("Probability"), hoverinfo="skip")]
    if not study.reason:
        traces += [
            line(*_ellipse_km(study.event), WARM, 1.5, name=_("95% ellipse"), showlegend=True),
            _star(0, 0),
        ]
    return figure(
        traces,
        synthetic=synthetic,
        mark_above=False,
        xaxis=axis(_("East (km)")),
        yaxis=axis(_("North (km)"), scaleanchor="x"),
        showlegend=True,
        legend=TOP_LEGEND | {"itemsizing": "constant"},
        margin={"l": 44, "r": 6, "t": 20},
    )


def depth_profile(study: Study, *, synthetic: bool) -> Figure:
    """RMS against fixed depth, over a histogram of the depth's probability."""
    assert study.samples_km is not None
    assert study.event is not None
    assert study.profile is not None
    profile, (counts, edges_km) = study.profile, np.histogram(study.samples_km[:, 2], 16)
    chances = line(
        np.repeat([0, *counts, 0], 2)[1:-1],
        np.repeat(edges_km, 2),
        "rgba(11,106,138,0.5)",
        xaxis="x2",
        fill="toself",
    )
    traces = [
        chances | {"name": _("Probability"), "fillcolor": "rgba(11,106,138,0.2)", "showlegend": True},
        line(profile["rms_s"], profile["depth_km"], INK, 1.5, name="RMS", showlegend=True, hoverinfo="x+y"),
    ]
    if not study.reason:
        depth_km = study.event["depth_km"]
        traces.append(_star(np.interp(depth_km, profile["depth_km"], profile["rms_s"]), depth_km))
    return figure(
        traces,
        synthetic=synthetic,
        mark_above=False,
        xaxis=axis(_("RMS at a fixed depth (s)"), range=[0, max(1.08 * profile["rms_s"].max(), 0.02)]),
        xaxis2={"overlaying": "x", "visible": False, "range": [0, 3 * int(counts.max())]},
        yaxis=axis(_("Depth (km)"), range=padded(floats(profile, "depth_km"), 0.02)[::-1]),
        showlegend=True,
        legend=TOP_LEGEND,
        margin={"l": 44, "r": 6, "t": 20},
    )


def residuals(picks: pd.DataFrame, *, by_azimuth: bool, synthetic: bool) -> Figure:
    """Picks that were not used are hollow."""
    column, traces = "azimuth_deg" if by_azimuth else "distance_km", []
    picks = picks.dropna(subset="residual_s")
    for phase, (colour, symbol) in _PHASES.items():
        rows = picks[picks["phase"] == phase]
        marker = {
            "color": colour,
            "size": 7,
            "symbol": np.where(rows["is_used"], symbol, f"{symbol}-open").tolist(),
        }
        labels = {
            "text": [as_text(code) for code in rows["station"]],
            "hovertemplate": "%{text}: %{y:.2f} s<extra></extra>",
        }
        traces.append(dots(rows[column], rows["residual_s"], marker=marker, name=phase, **labels))
    reach_s = 1.2 * max(picks["residual_s"].abs().max(), 0.05)
    along = (
        axis(_("Azimuth (°)"), range=[-8, 368], dtick=90)
        if by_azimuth
        else axis(_("Distance (km)"), rangemode="tozero")
    )
    return figure(
        traces,
        synthetic=synthetic,
        xaxis=along,
        yaxis=axis(_("Residual (s)"), range=[-reach_s, reach_s], zeroline=True, zerolinecolor=FAINT),
        showlegend=True,
        legend=TOP_LEGEND,
        margin={"l": 44, "r": 6, "t": 18, "b": 34},
    )


def station_delays(stations: pd.DataFrame, *, synthetic: bool) -> Figure:
    """What the picks ask for: the delay that was used, and the mean residual that is left.

    A single reading is hollow.
    """
    traces = []
    for (phase, (colour, symbol)), shift in zip(_PHASES.items(), (-0.12, 0.12), strict=True):
        name = phase.lower()
        bars = {"array": (1.96 * stations[f"{name}_error_s"]).fillna(0).tolist(), "width": 0, "thickness": 1}
        total_s = stations[f"{name}_delay_s"] + stations[f"{name}_residual_s"]
        single = stations[f"{name}_error_s"].isna()
        marker = {"color": colour, "symbol": np.where(single, f"{symbol}-open", symbol).tolist(), "size": 7}
        traces.append(
            dots(
                np.arange(len(stations)) + shift,
                total_s,
                marker=marker,
                name=phase,
                error_y=bars,
                text=[as_text(code) for code in stations["code"]],
                hoverinfo="y+text",
            )
        )
    return figure(
        traces,
        synthetic=synthetic,
        xaxis=by_station(stations["code"]),
        yaxis=axis(_("Delay + mean residual, 95% (s)"), zeroline=True, zerolinecolor=FAINT),
        showlegend=True,
        legend=TOP_LEGEND,
    )


def _ellipse_km(event: pd.Series) -> tuple[Floats, Floats]:
    turn, azimuth = np.linspace(0, 2 * np.pi, 73), np.radians(event["ellipse_azimuth_deg"])
    along, across = event["ellipse_major_km"] * np.cos(turn), event["ellipse_minor_km"] * np.sin(turn)
    return along * np.sin(azimuth) + across * np.cos(azimuth), along * np.cos(azimuth) - across * np.sin(
        azimuth
    )


def _star(x: float, y: float) -> Trace:
    return dots([x], [y], marker=_STAR, name="solution", hoverinfo="skip", showlegend=False)
