"""The equal-area net, with one event's readings or many events' axes."""

from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.mechanism.net import Net
from compute.mechanism.planes import normals_of, tensors_of
from compute.mechanism.radiation import ray_directions
from dashapp.figures.beachballs import balls
from dashapp.figures.style import (
    ACCENT,
    CATEGORIES,
    FAINT,
    HALO,
    INK,
    MUTED,
    WARM,
    Figure,
    Trace,
    as_text,
    dots,
    line,
    note,
    plot,
    polylines,
)
from dashapp.i18n import _

FILL = "#c9dfe8"
_MOST_ACCEPTABLE, _MOST_LABELS, _MOST_AXES = 60, 60, 1500
_BOTTOM_LEGEND = {
    "orientation": "h",
    "x": 0.5,
    "xanchor": "center",
    "y": 0,
    "yanchor": "top",
    "font": {"size": 10},
    "itemclick": False,
    "itemdoubleclick": False,
}


def hemispheres() -> dict[str, str]:
    return {"lower": _("Lower hemisphere"), "upper": _("Upper hemisphere")}


def round_figure(
    traces: list[Trace], plane: str, title: str, *, synthetic: bool, reach: float = 1.13, **layout: Any
) -> Figure:
    """Equal scales around the origin, with no axes."""
    bare = {"visible": False, "range": [-reach, reach], "fixedrange": True}
    usual = {
        "title": {"text": title},
        "legend": _BOTTOM_LEGEND,
        "margin": {"l": 6, "r": 6, "t": 26, "b": 24},
        "dragmode": False,
    }
    return plot(traces, plane, bare, bare | {"scaleanchor": "x"}, synthetic=synthetic, **usual | layout)


def circle() -> list[Trace]:
    around = np.linspace(0, 2 * np.pi, 121)
    north: Trace = {
        "mode": "lines+text",
        "text": ["", "N"],
        "textposition": "top center",
        "cliponaxis": False,
    }
    return [line(np.sin(around), np.cos(around), INK, 1.2), line([0, 0], [1, 1.03], INK, **north)]


def nodal_lines(
    frames: Floats, net: Net, colour: str, width: float, dash: str = "solid", **more: Any
) -> Trace:
    return polylines(
        [net.arc(normal, 61 if len(frames) < 5 else 25) for normal in normals_of(frames).reshape(-1, 3)],
        colour,
        width,
        dash,
        **more,
    )


def axes_letters(frame: Floats, net: Net) -> Trace:
    text = {
        "mode": "text",
        "text": [f"<b>{letter}</b>" for letter in "TBP"],
        "textfont": {"size": 16, "color": ACCENT, "shadow": HALO},
    }
    return dots(*net.points(frame), hoverinfo="skip", showlegend=False, name="axes") | text


def first_motions(
    rows: pd.DataFrame,
    frames: Floats,
    cloud: Floats,
    hemisphere: str,
    *,
    clicks: dict[str, Any] | None,
    synthetic: bool,
) -> Figure:
    """`frames` has the mechanism to fill in, if there is one, and then those to draw dashed."""
    net, traces = Net.of_hemisphere(hemisphere), list[Trace]()
    if len(frames):
        traces.append(balls([0], [0], tensors_of(frames[:1]), net, [FILL], 0, "quadrants", radius=1))
        traces.append(
            nodal_lines(
                cloud[:_MOST_ACCEPTABLE], net, "rgba(70,85,95,0.16)", 1, name=_("Acceptable"), showlegend=True
            )
        )
        traces.append(
            nodal_lines(frames[1:], net, WARM, 1.5, "dash", name=_("Alternative"), showlegend=len(frames) > 1)
        )
        traces.append(nodal_lines(frames[:1], net, INK, 2, name="planes"))
    x, y = net.points(ray_directions(rows["azimuth_deg"], rows["takeoff_deg"]))
    traces += [
        *circle(),
        *_readings(rows.assign(x=x, y=y)),
        *(axes_letters(frame, net) for frame in frames[:1]),
    ]
    places = {"x_of": x.tolist(), "y_of": y.tolist(), "stations": rows["station"].tolist()}
    meta = {"plane": "net"} | ({"clicks": clicks | places} if clicks else {})
    title = f"{hemispheres()[hemisphere]} · {_('equal area')}"
    return round_figure(
        traces, "net", title, synthetic=synthetic, meta=meta, margin={"l": 6, "r": 6, "t": 26, "b": 44}
    )


def _readings(rows: pd.DataFrame) -> list[Trace]:
    is_few, used = len(rows) <= _MOST_LABELS, rows["is_used"]
    size = np.where(rows["is_sure"], 11, 8) * (1 if is_few else 0.55)
    rows = rows.assign(
        size=size,
        symbol=np.where(rows["is_head_wave"], "diamond", "circle"),
        label=rows["station"].map(as_text),
    )

    def marks(own: pd.DataFrame, name: str, fill: str, edge: str) -> list[Trace]:
        marker = {
            "color": fill,
            "size": own["size"].tolist(),
            "symbol": own["symbol"].tolist(),
            "line": {"width": 1.4, "color": edge},
            "opacity": 1,
        }
        named = {
            "text": own["label"].tolist(),
            "textposition": "top center",
            "textfont": {"size": 9, "color": MUTED, "shadow": HALO},
        }
        points = dots(own["x"], own["y"], marker=marker, hoverinfo="text", showlegend=False, **named)
        entry = _entry(name, color=fill, line={"width": 1.4, "color": edge})
        return [points | {"mode": "markers+text" if is_few else "markers", "name": name}, entry] * bool(
            len(own)
        )

    wrong = rows[used & rows["is_wrong"]]
    ring = {
        "symbol": "circle-open",
        "size": 19 if is_few else 9,
        "color": WARM,
        "line": {"width": 1.5 if is_few else 0.7},
    }
    return [
        *marks(rows[~used], _("Not used"), FAINT, FAINT),
        *marks(rows[used & (rows["polarity"] > 0)], _("Compression"), INK, INK),
        *marks(rows[used & (rows["polarity"] < 0)], _("Dilatation"), "white", INK),
        dots(
            wrong["x"],
            wrong["y"],
            marker=ring,
            hoverinfo="skip",
            name=_("Misfit"),
            showlegend=bool(len(wrong)),
        ),
        *[_entry(_("Head wave"), symbol="diamond", color=MUTED)] * bool(rows["is_head_wave"].any()),
    ]


def _entry(name: str, **marker: Any) -> Trace:
    return dots([np.nan], [np.nan], marker={"size": 9, **marker}, name=name, hoverinfo="skip")


def _on_net(net: Net, trend: Any, plunge: Any) -> tuple[Floats, Floats]:
    return net.points(ray_directions(np.atleast_1d(trend), 90 - np.atleast_1d(plunge)))


def _gathered(
    net: Net, points: tuple[Floats, Floats], mean: tuple[float, float], name: str, colour: str, symbol: str
) -> list[Trace]:
    size = float(np.interp(len(points[0]), [20, 300], [7, 3.5]))
    many = dots(
        *points,
        marker={"color": colour, "size": size, "opacity": 0.5, "symbol": symbol},
        hoverinfo="skip",
        showlegend=False,
    )
    marker = {"color": colour, "size": 13, "symbol": symbol, "line": {"width": 1.5, "color": INK}}
    return [
        many,
        dots(
            *_on_net(net, *mean),
            marker=marker,
            name=name,
            hovertext=f"{name} {mean[0]:.0f}°/{mean[1]:.0f}°",
            hoverinfo="text",
        ),
    ]


def p_and_t_axes(frames: Floats, summary: Any, hemisphere: str, *, synthetic: bool) -> Figure:
    net, traces = Net.of_hemisphere(hemisphere), circle()
    for name, at, colour, symbol in (("p", 2, CATEGORIES[5], "circle"), ("t", 0, CATEGORIES[0], "square")):
        mean = summary[f"{name}_trend"], summary[f"{name}_plunge"]
        traces += _gathered(
            net, net.points(frames[:: len(frames) // _MOST_AXES + 1, at]), mean, name.upper(), colour, symbol
        )
    return round_figure(
        traces,
        "axes",
        _("P and T axes, and their means"),
        synthetic=synthetic,
        annotations=[_which(hemisphere)],
    )


def stress_axes(resamples: pd.DataFrame, summary: Any, hemisphere: str, *, synthetic: bool) -> Figure:
    net, traces = Net.of_hemisphere(hemisphere), circle()
    for number, colour, symbol in (
        (1, CATEGORIES[5], "circle"),
        (2, CATEGORIES[2], "triangle-up"),
        (3, CATEGORIES[0], "square"),
    ):
        trend, plunge = f"sigma{number}_trend", f"sigma{number}_plunge"
        traces += _gathered(
            net,
            _on_net(net, resamples[trend], resamples[plunge]),
            (summary[trend], summary[plunge]),
            f"σ{number}",
            colour,
            symbol,
        )
    return round_figure(
        traces, "stress", _("Stress axes, resampled"), synthetic=synthetic, annotations=[_which(hemisphere)]
    )


def _which(hemisphere: str) -> dict[str, Any]:
    text = hemispheres()[hemisphere].replace(" ", "<br>")
    return note(
        text, x=0, y=1, xanchor="left", yanchor="top", align="left", font={"size": 10, "color": MUTED}
    )
