"""Computed magnitudes, Mw, and the discriminant of explosions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Booleans, floats
from compute.magnitude.explosions import WORKING_HOURS
from compute.magnitude.homogenise import ORIGINS
from compute.magnitude.relations import LOG_M0, Relation
from compute.sequence.selection import epoch_ms
from dashapp.figures.style import (
    ACCENT,
    CATEGORIES,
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
    crowd,
    dots,
    figure,
    key,
    line,
    padded,
    plot,
    round_below,
    typed,
)
from dashapp.i18n import _

_OF_ORIGIN = dict(zip(ORIGINS, (CATEGORIES[0], CATEGORIES[2], CATEGORIES[1], CATEGORIES[5]), strict=True))


def ring(x: Any, y: Any) -> Trace:
    marker = {"symbol": "circle-open", "size": 18, "color": WARM, "line": {"width": 2.5}}
    return dots(x, y, marker=marker, name="focus", hoverinfo="skip", showlegend=False)


def against_catalogue(
    events: pd.DataFrame, kind: str, chosen: Booleans, focus: str, *, synthetic: bool
) -> Figure:
    """Or against time, where the catalogue has none of this kind."""
    y, x, name = floats(events, kind), floats(events, f"{kind}_catalogue"), kind.upper()
    y_range, guides = padded(y, 0.08, 1), []
    if np.isfinite(x + y).any():
        y_range = padded(np.append(x, y), 0.06, 1)
        xaxis = axis(_("{name} of the catalogue").format(name=name), range=y_range)
        guides.append(line(y_range, y_range, MUTED, 1, "dash"))
    elif events["time"].notna().all():
        x = epoch_ms(events["time"])
        xaxis = axis(_("Time (UTC)"), type="date", range=padded(x, 0.04, 3_600_000))
    else:
        x = np.arange(1.0, len(y) + 1)
        xaxis = axis(_("Event"), range=padded(x, 0.04, 2))
    flagged, focused = (events[f"{kind}_flag"] != "").to_numpy(), (events["id"] == focus).to_numpy()
    parts = {
        "others": (~chosen, FAINT),
        "events": (chosen & ~flagged, ACCENT),
        "flagged": (chosen & flagged, WARM),
    }
    traces = [
        crowd(x[rows], y[rows], colour, part, events["id"][rows], len(y))
        for part, (rows, colour) in parts.items()
    ]
    traces += [
        *guides,
        ring(x[focused], y[focused]),
        *[key(_("With a caution"), WARM)] * bool(parts["flagged"][0].any()),
    ]
    yaxis = axis(_("{name} computed").format(name=name), range=y_range)
    return plot(traces, "compared", xaxis, yaxis, synthetic=synthetic)


def of_event(readings: pd.DataFrame, event: pd.Series, kind: str, *, synthetic: bool) -> Figure:
    """Its stations' magnitudes, about its own and their spread. One that is not used is hollow."""
    x, y, value = floats(readings, "distance_km"), floats(readings, "magnitude"), float(event[kind])
    spread = float(np.nan_to_num(event[f"{kind}_spread"]))
    points = dots(
        x,
        y,
        mode="markers+text" if len(x) <= 25 else "markers",
        marker={
            "color": ACCENT,
            "size": 8,
            "symbol": np.where(readings["is_used"], "circle", "circle-open").tolist(),
        },
        text=[as_text(code) for code in readings["station"]],
        textposition="top center",
        textfont={"size": 10},
        hovertemplate="%{text} %{y:.2f}<extra></extra>",
        name="stations",
    )
    across = {"xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
    shapes = [
        across
        | {
            "type": "rect",
            "y0": value - spread,
            "y1": value + spread,
            "fillcolor": "rgba(11,106,138,0.12)",
            "line": {"width": 0},
        },
        across | {"type": "line", "y0": value, "y1": value, "line": {"color": INK, "width": 1}},
    ]
    title = (
        _("Event {id}").format(id=as_text(event["id"]))
        + f": {kind.upper()} {value:.2f} ± {event[f'{kind}_error']:.2f}"
    )
    return figure(
        [points],
        synthetic=synthetic,
        title={"text": title},
        xaxis=axis(_("Hypocentral distance (km)"), range=[0, 1.1 * x.max()]),
        yaxis=axis(_("{name} of each station").format(name=kind.upper()), range=padded(y, 0.2, 1)),
        shapes=shapes,
    )


def by_stations(
    codes: pd.Series, values: pd.Series, bars: pd.Series, title: str, *, synthetic: bool
) -> Figure:
    points = dots(
        np.arange(len(codes)),
        values,
        marker={"color": ACCENT, "size": 6},
        error_y={"array": bars.fillna(0).tolist(), "width": 0, "thickness": 1},
        text=[as_text(code) for code in codes],
        hovertemplate="%{text} %{y:.2f}<extra></extra>",
        name="stations",
    )
    return figure(
        [points],
        synthetic=synthetic,
        xaxis=by_station(codes, 30),
        yaxis=axis(title, zeroline=True, zerolinecolor=MUTED),
    )


def mw_through_time(events: pd.DataFrame, focus: str, title: str, *, synthetic: bool) -> Figure:
    is_dated, y = events["time"].notna().all(), floats(events, "magnitude")
    x = epoch_ms(events["time"]) if is_dated else np.arange(1.0, len(events) + 1)
    traces, focused = [], (events["id"] == focus).to_numpy()
    for origin, colour in _OF_ORIGIN.items():
        if (rows := (events["origin"] == origin).to_numpy()).any():
            traces += [
                crowd(x[rows], y[rows], colour, origin, events["id"][rows], len(y)),
                key(_(ORIGINS[origin]), colour),
            ]
    xaxis = (
        axis(_("Time (UTC)"), type="date", range=padded(x, 0.03, 3_600_000))
        if is_dated
        else axis(_("Event"), range=padded(x, 0.03, 2))
    )
    yaxis = axis(title, range=padded(y, 0.08, 1))
    return plot(
        [*traces, ring(x[focused], y[focused])], "mw", xaxis, yaxis, synthetic=synthetic, legend=TOP_LEGEND
    )


def mw_histogram(events: pd.DataFrame, title: str, *, synthetic: bool) -> Figure:
    low, high = padded(floats(events, "magnitude"), 0, 1)
    width = round_below((high - low) / 20)
    edges = (np.arange(np.floor(low / width), high / width + 2) - 0.5) * width
    counts = {
        origin: np.histogram(events["magnitude"][events["origin"] == origin], edges)[0] for origin in ORIGINS
    }
    bars = [
        {
            "type": "bar",
            "x": typed(edges[1:] - width / 2),
            "y": typed(count),
            "marker": {"color": _OF_ORIGIN[origin]},
            "name": _(ORIGINS[origin]),
        }
        for origin, count in counts.items()
        if count.any()
    ]
    return figure(
        bars, synthetic=synthetic, barmode="stack", bargap=0.05, xaxis=axis(title), yaxis=axis(_("Events"))
    )


def discriminant(events: pd.DataFrame, summary: Mapping[str, Any], focus: str, *, synthetic: bool) -> Figure:
    events = events.dropna(subset="residual")
    x, y, suspect = floats(events, "ml"), floats(events, LOG_M0), events["is_suspect"].to_numpy()
    along, focused = np.linspace(x.min(), x.max(), 200), (events["id"] == focus).to_numpy()
    expected = Relation.checked(summary["relation"]).at(along)
    traces = [
        crowd(x[~suspect], y[~suspect], ACCENT, "events", events["id"][~suspect]),
        crowd(x[suspect], y[suspect], WARM, "suspects", events["id"][suspect]),
        line(along, expected, INK, 1.5, name=_("Earthquakes"), showlegend=True),
        line(
            along, expected - summary["deficit"], WARM, 1.2, "dash", name=_("Flagged below"), showlegend=True
        ),
        ring(x[focused], y[focused]),
    ]
    xaxis, yaxis = axis("ML", range=padded(x, 0.05, 1)), axis(_("log M0 (dyne·cm)"), range=padded(y, 0.08, 2))
    return plot(traces, "discriminant", xaxis, yaxis, synthetic=synthetic)


def hours_of_day(events: pd.DataFrame, offset_h: float, *, synthetic: bool) -> Figure:
    """Each kind as shares of its own count, so that a few suspects show beside many earthquakes."""
    bars = []
    for name, colour, rows in (
        (_("Other events"), FAINT, ~events["is_suspect"]),
        (_("Possible explosions"), WARM, events["is_suspect"]),
    ):
        counts = np.bincount(events["hour"][rows].dropna().astype(int), minlength=24)
        if counts.any():
            bars.append(
                {
                    "type": "bar",
                    "x": typed(np.arange(24) + 0.5),
                    "y": typed(100 * counts / counts.sum()),
                    "marker": {"color": colour},
                    "name": f"{name} ({counts.sum():,})",
                    "hovertemplate": "%{y:.0f}%<extra></extra>",
                }
            )
    day = {
        "type": "rect",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "x0": WORKING_HOURS[0],
        "x1": WORKING_HOURS[1],
        "layer": "below",
    }
    return figure(
        bars,
        synthetic=synthetic,
        showlegend=True,
        legend=TOP_LEGEND,
        xaxis=axis(_("Hour of day") + f" (UTC{offset_h:+g})".replace("-", "−"), range=[0, 24], dtick=3),
        yaxis=axis("%"),
        shapes=[day | {"fillcolor": "rgba(230,159,0,0.08)", "line": {"width": 0}}],
    )
