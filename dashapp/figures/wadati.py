"""The Wadati diagram in both its forms, and Vp/Vs through time and by station."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats, floats
from compute.location.wadati import poisson_ratio
from compute.sequence.selection import epoch_ms
from compute.sequence.tables import seconds_between
from dashapp.figures.style import (
    ACCENT,
    INK,
    MUTED,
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
    painted,
    typed,
    waiting,
)
from dashapp.i18n import _

_MOST_LABELLED = 5000
_LEGEND = {"x": 0.01, "y": 0.99, "font": {"size": 10}}


def pooled(pairs: pd.DataFrame, summary: Mapping[str, Any], *, synthetic: bool) -> Figure:
    x, y = floats(pairs, "delta_p_s"), floats(pairs, "delta_s_s")
    x_range = padded(x, 0.05, 0.5, trim=0.002)
    ends, robust, plain = np.array([0, x_range[1]]), summary["robust"]["vp_vs"], summary["ols"]
    fits = [line(ends, robust * ends, INK, 1.5, name=f"{_('Robust')} {robust:.3f}", showlegend=True)]
    if plain:
        name = f"{_('Least squares')} {plain['vp_vs']:.3f}"
        fits.append(
            line(
                ends,
                plain["vp_vs"] * ends + plain["intercept_s"],
                MUTED,
                1.5,
                "dash",
                name=name,
                showlegend=True,
            )
        )
    seen = y[(x >= x_range[0]) & (x <= x_range[1])]
    return _diagram(
        [*_pairs(pairs, x, y), *fits],
        axis(_("P after the first station's (s)"), range=x_range),
        axis(_("S after the first station's (s)"), range=padded(seen, 0.05, 1, trim=0.002)),
        synthetic,
    )


def of_event(pairs: pd.DataFrame, event: pd.Series, vp_vs: float, *, synthetic: bool) -> Figure:
    """Each line meets zero at an origin time."""
    x, y = (
        seconds_between(pairs["p_time"], pairs.assign(time=event["time"])["time"]),
        seconds_between(pairs["s_time"], pairs["p_time"]),
    )
    fits, origins_s = [], []
    for column, ratio, label, look in (
        ("own_origin_time", event["vp_vs"], _("This event"), (INK, 1.5, "solid")),
        ("origin_time", vp_vs, _("The selection"), (MUTED, 1.5, "dash")),
    ):
        if pd.notna(event[column]):
            origins_s.append(origin_s := (event[column] - event["time"]).total_seconds())
            ends = np.array([origin_s, 1.05 * x.max() + 0.1])
            fits.append(
                line(
                    ends, (ratio - 1) * (ends - origin_s), *look, name=f"{label} {ratio:.3f}", showlegend=True
                )
            )
    return _diagram(
        [*_pairs(pairs, x, y), *fits],
        axis(
            _("P after {time} (s)").format(time=f"{event['time']:%H:%M:%S.%f}"[:-4]),
            range=padded(np.append(x, origins_s), 0.06, 1),
        ),
        axis("S − P (s)", range=padded(np.append(y, 0), 0.06, 1), zeroline=True, zerolinecolor=MUTED),
        synthetic,
    )


def through_time(periods: pd.DataFrame, overall: Mapping[str, float], *, synthetic: bool) -> Figure:
    if periods.empty:
        return waiting(_("Too few events to divide"))
    start_ms, end_ms = epoch_ms(periods["start"]), epoch_ms(periods["end"])
    xaxis = axis(_("Time (UTC)"), type="date", range=padded(np.append(start_ms, end_ms), 0.03, 1000))
    return _ratios(periods, (start_ms + end_ms) / 2, overall, xaxis, "periods", synthetic)


def by_stations(stations: pd.DataFrame, overall: Mapping[str, float], *, synthetic: bool) -> Figure:
    if stations.empty:
        return waiting(_("Too few events to divide"))
    stations = stations.sort_values("vp_vs")
    xaxis = by_station(stations["code"], 30)
    return _ratios(stations, np.arange(len(stations), dtype=float), overall, xaxis, "ratios", synthetic)


def _pairs(pairs: pd.DataFrame, x: Floats, y: Floats) -> list[Trace]:
    """Clicking a point leads to its picks."""
    traces, few = [], len(pairs) < 2000
    for name, colour, rows in (
        ("pairs", ACCENT, ~pairs["is_outlier"].to_numpy()),
        ("outliers", WARM, pairs["is_outlier"].to_numpy()),
    ):
        trace = dots(
            x[rows],
            y[rows],
            marker={"color": colour, "size": 6 if few else 2.5, "opacity": 0.75 if few else 0.4},
            showlegend=False,
        ) | {"x": typed(x[rows], "f4"), "y": typed(y[rows], "f4")}
        if name == "outliers" or len(pairs) <= _MOST_LABELLED:
            own = pairs[rows]
            traces.append(
                painted(
                    trace | {"ids": own["event_id"].tolist()},
                    name,
                    stations=own["station"].tolist(),
                    view={"tab": "event"},
                )
            )
        else:
            traces.append(painted(trace, name))
    key = dots(
        [np.nan], [np.nan], marker={"color": WARM, "size": 6}, name=_("Outliers: click one to see its picks")
    )
    return traces + [key] * bool(pairs["is_outlier"].any())


def _diagram(traces: list[Trace], xaxis: dict[str, Any], yaxis: dict[str, Any], synthetic: bool) -> Figure:
    return figure(
        traces,
        synthetic=synthetic,
        meta={"plane": "wadati"},
        xaxis=xaxis,
        yaxis=yaxis,
        showlegend=True,
        legend=_LEGEND,
        dragmode="zoom",
        margin={"r": 46},
    )


def _ratios(
    rows: pd.DataFrame,
    x: Floats,
    overall: Mapping[str, float],
    xaxis: dict[str, Any],
    plane: str,
    synthetic: bool,
) -> Figure:
    """With 95% intervals, over the band of the whole selection's. The right axis reads as Poisson's ratio."""
    ratio, band = floats(rows, "vp_vs"), [overall["vp_vs_low"], overall["vp_vs_high"]]
    y_range = padded(np.concatenate([rows["vp_vs_low"], rows["vp_vs_high"], band]).astype(float), 0.08, 0.04)
    bars = {"array": (rows["vp_vs_high"] - ratio).tolist(), "width": 0, "thickness": 1}
    trace = dots(
        x,
        ratio,
        marker={"color": ACCENT, "size": 6},
        error_y=bars,
        name="ratios",
        text=[as_text(code) for code in rows.get("code", [""] * len(rows))],
        hovertemplate="%{text} %{y:.3f}<extra></extra>",
    )
    ticks = np.linspace(max(y_range[0], 1.2), max(y_range[1], 1.3), 5)[1:-1]
    poisson = {"tickvals": ticks.tolist(), "ticktext": [f"{value:.3f}" for value in poisson_ratio(ticks)]}
    shade = {
        "type": "rect",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": band[0],
        "y1": band[1],
        "layer": "below",
    }
    return figure(
        [trace, dots(x[:1], [np.nan], yaxis="y2")],
        synthetic=synthetic,
        xaxis=xaxis,
        yaxis=axis("Vp/Vs", range=y_range, fixedrange=True),
        yaxis2=axis(
            "Poisson",
            overlaying="y",
            side="right",
            range=y_range,
            showgrid=False,
            fixedrange=True,
            tickmode="array",
            **poisson,
        ),
        meta={"plane": plane, "waits": True},
        dragmode="zoom",
        shapes=[shade | {"fillcolor": "rgba(11,106,138,0.15)", "line": {"width": 0}}],
        margin={"l": 50, "r": 58, "t": 16},
    )
