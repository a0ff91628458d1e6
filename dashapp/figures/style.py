"""The one look of every figure."""

import base64
import html
import math
from typing import Any

import numpy as np

from dashapp.i18n import _

Figure = dict[str, Any]
Trace = dict[str, Any]

INK, MUTED, FAINT, GRID, ACCENT, WARM = "#1d2a32", "#5b6b75", "#b4bec5", "#e8ecef", "#0b6a8a", "#c8500a"
# Okabe & Ito (2008), which colour-blind readers can tell apart.
CATEGORIES = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442"]
# Keeps a name legible over events.
HALO = ", ".join(["0 0 2px white"] * 4)
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"

_AXIS = {
    "gridcolor": GRID,
    "linecolor": FAINT,
    "showline": True,
    "mirror": True,
    "zeroline": False,
    "ticks": "outside",
    "ticklen": 3,
    "ticklabeloverflow": "allow",  # checking each label takes half of a redraw
    "tickcolor": FAINT,
    "tickfont": {"size": 11, "color": MUTED},
    "title": {"standoff": 4, "font": {"size": 12}},
}
_TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 12, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "colorway": CATEGORIES,
        "margin": {"l": 50, "r": 12, "t": 26, "b": 38},
        "title": {"x": 0, "xref": "paper", "y": 1, "yanchor": "top", "pad": {"t": 8}, "font": {"size": 13}},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": FAINT, "font": {"color": INK, "family": FONT}},
        "modebar": {"bgcolor": "rgba(255,255,255,0.9)", "color": MUTED, "activecolor": ACCENT},
        "legend": {"font": {"size": 11}, "bgcolor": "rgba(255,255,255,0.8)"},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}
TOP_LEGEND = {
    "orientation": "h",
    "x": 0,
    "y": 1,
    "yanchor": "bottom",
    "font": {"size": 10},
    "bgcolor": "rgba(0,0,0,0)",
}
INSIDE_LEGEND = {"x": 0.01, "y": 0.99, "font": {"size": 10}, "itemclick": False, "itemdoubleclick": False}
_MOST_IN_CROWD = 20_000
BLANK: Figure = {"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def figure(traces: list[Trace], *, synthetic: bool, mark_above: bool = True, **layout: Any) -> Figure:
    if synthetic:
        mark = note(
            _("SYNTHETIC"),
            x=1,
            y=1,
            xanchor="right",
            yanchor="bottom" if mark_above else "top",
            font={"size": 10, "color": WARM},
        )
        layout["annotations"] = [*layout.get("annotations", []), mark]
    return {"data": traces, "layout": {"template": _TEMPLATE, "showlegend": False, **layout}}


def drawn_last(drawn: Figure) -> Figure:
    """In an `event_graph`, it lets the page's other figures go first."""
    layout = drawn["layout"]
    return (
        drawn | {"layout": layout | {"meta": layout["meta"] | {"waits": True}}} if "meta" in layout else drawn
    )


def note(text: str, **placed: Any) -> dict[str, Any]:
    return {
        "text": text,
        "xref": "paper",
        "yref": "paper",
        "showarrow": False,
        "font": {"size": 11, "color": MUTED},
        **placed,
    }


def waiting(text: str) -> Figure:
    """In place of a figure that has nothing to show."""
    return {
        "data": [],
        "layout": BLANK["layout"]
        | {"annotations": [note(text, x=0.5, y=0.5, font={"size": 14, "family": FONT, "color": MUTED})]},
    }


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title}, **more}


def decades(title: str, log_range: list[float]) -> dict[str, Any]:
    """For values that are drawn as their base-10 logarithms."""
    span = log_range[1] - log_range[0]
    powers = range(math.floor(log_range[0]) - 3, math.ceil(log_range[1]) + 4, 1 if span < 9 else 2)
    ticks = [(step, power) for power in powers for step in ((1, 2, 5) if span < 3 else (1,))]
    is_plain = log_range[0] > -3.5 and log_range[1] < 5
    labels = [
        f"{step * 10.0**power:g}" if is_plain else f"{step}·" * (step > 1) + f"10<sup>{power}</sup>"
        for step, power in ticks
    ]
    return axis(
        title, range=log_range, tickvals=[power + math.log10(step) for step, power in ticks], ticktext=labels
    )


def typed(values: Any, dtype: str = "f8") -> dict[str, str]:
    """An array as Plotly reads it fastest."""
    return {"dtype": dtype, "bdata": base64.b64encode(np.asarray(values, f"<{dtype}").tobytes()).decode()}


def as_text(text: str) -> str:
    """Plotly reads labels as HTML. It knows no entity for quotes, and needs none."""
    return html.escape(text, quote=False)


def line(x: Any, y: Any, colour: str, width: float = 1, dash: str = "solid", **more: Any) -> Trace:
    """A line that takes no part in hovering or the legend."""
    look = {"color": colour, "width": width, "dash": dash}
    return {
        "type": "scatter",
        "mode": "lines",
        "x": typed(x),
        "y": typed(y),
        "line": look,
        "hoverinfo": "skip",
        "showlegend": False,
        **more,
    }


def dots(x: Any, y: Any, **more: Any) -> Trace:
    return {"type": "scatter", "mode": "markers", "x": typed(x), "y": typed(y), **more}


def by_station(codes: Any, most: int = 70) -> dict[str, Any]:
    """An axis with a tick for each, at 0, 1, 2… Too many to read are left to the hover text."""
    frame = {"range": [-0.6, len(codes) - 0.4], "showgrid": False}
    if len(codes) > most:
        return axis(_("Stations: point at one for its name"), tickvals=[], **frame)
    ticks = {"tickvals": list(range(len(codes))), "ticktext": [as_text(code) for code in codes]}
    return axis("", automargin=True, tickfont={"size": 9}, **ticks, **frame)


def strokes(x_from: Any, y_from: Any, x_to: Any, y_to: Any, colour: str, name: str) -> Trace:
    """Many short lines as one trace."""
    gap = np.full(len(x_from), np.nan)
    x, y = np.column_stack([x_from, x_to, gap]).ravel(), np.column_stack([y_from, y_to, gap]).ravel()
    return painted(line(x, y, colour), name)


def polylines(
    parts: list[tuple[Any, Any]], colour: str, width: float = 1, dash: str = "solid", **more: Any
) -> Trace:
    """Several lines as one trace."""
    x, y = (
        np.concatenate([np.append(part[side], np.nan) for part in parts] or [np.empty(0)]) for side in (0, 1)
    )
    return line(x, y, colour, width, dash, **more)


def painted(trace: Trace, name: str, **about: Any) -> Trace:
    """For `paint.js` to draw, in an `event_graph`: many discs, triangles or strokes."""
    return trace | {"name": name, "uid": name, "meta": {"painted": True, **about}}


def crowd(x: Any, y: Any, colour: str, name: str, ids: Any = None, among: int = 0) -> Trace:
    """Painted discs, smaller the more they are `among`. With `ids`, a click chooses the event."""
    x, y = np.asarray(x, float), np.asarray(y, float)
    rows = np.flatnonzero(np.isfinite(x + y))
    if len(rows) > _MOST_IN_CROWD:
        rows = np.sort(np.random.default_rng(0).choice(rows, _MOST_IN_CROWD, replace=False))
    count = among or len(rows)
    marker = {
        "color": colour,
        "size": float(np.interp(count, [50, 1000, 10000], [8, 4.5, 2.5])),
        "opacity": 0.6,
    }
    trace = dots(x[rows], y[rows], marker=marker, showlegend=False)
    return painted(trace if ids is None else trace | {"ids": np.asarray(ids, object)[rows].tolist()}, name)


def key(name: str, colour: str) -> Trace:
    """An entry of the legend, for painted discs."""
    return dots([np.nan], [np.nan], marker={"color": colour, "size": 7}, name=as_text(name), hoverinfo="skip")


def band(x: Any, low: Any, high: Any, colour: str, **more: Any) -> Trace:
    return line(
        np.append(x, x[::-1]), np.append(low, high[::-1]), colour, 0, fill="toself", fillcolor=colour, **more
    )


def plot(
    traces: list[Trace],
    plane: str,
    xaxis: dict[str, Any],
    yaxis: dict[str, Any],
    *,
    synthetic: bool,
    **layout: Any,
) -> Figure:
    """For an `event_graph`; both axes need their ranges. Named traces make a legend."""
    usual: dict[str, Any] = {
        "meta": {"plane": plane},
        "dragmode": "zoom",
        "showlegend": True,
        "legend": INSIDE_LEGEND,
    }
    return figure(traces, synthetic=synthetic, xaxis=xaxis, yaxis=yaxis, **usual | layout)


def round_below(value: float) -> float:
    """The nearest 1, 2 or 5 times a power of ten that does not exceed it."""
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * max(step for step in (1, 2, 5) if step == 1 or step * decade <= value)


def padded(values: Any, share: float = 0.06, least: float = 0.0, trim: float = 0.0) -> list[float]:
    """The range of the values, with a margin, and at least `least` long.

    Of a `trim` share at each end, those far from the rest are left out.
    """
    values = values[~np.isnan(values)] if not np.isnan(values).all() else np.zeros(1)
    low, high = np.quantile(values, trim, method="lower"), np.quantile(values, 1 - trim, method="higher")
    near = values[np.abs(values - (low + high) / 2) <= 0.7 * (high - low)]
    low, high = near.min(), near.max()
    half = max((high - low) * (0.5 + share), least / 2)
    return [float((low + high) / 2 - half), float((low + high) / 2 + half)]
