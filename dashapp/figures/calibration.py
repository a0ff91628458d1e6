"""A calibrated scale beside the published ones, and what it leaves unexplained."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import floats
from compute.magnitude.scales import DURATION_SCALES, LOCAL_SCALES
from dashapp.figures.style import (
    ACCENT,
    CATEGORIES,
    FAINT,
    HALO,
    INK,
    INSIDE_LEGEND,
    MUTED,
    Figure,
    as_text,
    axis,
    band,
    crowd,
    dots,
    figure,
    key,
    line,
    padded,
    plot,
)
from dashapp.i18n import _

_LOWER_RIGHT = INSIDE_LEGEND | {"x": 0.99, "y": 0.02, "xanchor": "right", "yanchor": "bottom"}


def attenuation(curve: pd.DataFrame, *, synthetic: bool) -> Figure:
    """Each published curve is drawn only within its range."""
    x, y, interval = (floats(curve, name) for name in ("distance_km", "minus_log_a0", "interval"))
    traces = [band(x, y - interval, y + interval, "rgba(11,106,138,0.2)")]
    for scale, colour in zip(LOCAL_SCALES.values(), CATEGORIES[1:], strict=False):
        own = x[scale.holds(x)]
        traces.append(
            line(own, scale.minus_log_a0(own), colour, 1.2, "dash", name=_(scale.name), showlegend=True)
        )
    traces.append(line(x, y, ACCENT, 2, name=_("Calibrated, with its 95% band"), showlegend=True))
    xaxis, yaxis = (
        axis(_("Hypocentral distance (km)"), range=[0, x[-1]]),
        axis("−log A0", range=padded(y, 0.1, 1)),
    )
    return plot(traces, "curve", xaxis, yaxis, synthetic=synthetic, legend=_LOWER_RIGHT)


def duration_curve(
    readings: pd.DataFrame, stations: pd.DataFrame, fit: Mapping[str, Any], *, synthetic: bool
) -> Figure:
    """The points are each event's ML, less the station's correction."""
    lapse_s = floats(readings, "lapse_s")
    y = (
        floats(readings, "ml")
        - readings["station"].astype("str").map(stations.set_index("code")["md_correction"]).to_numpy()
    )
    times_s = np.geomspace(lapse_s.min(), lapse_s.max(), 80)
    traces = [crowd(np.log10(lapse_s), y, MUTED, "readings")]
    for scale, colour in zip(
        (each for each in DURATION_SCALES.values() if each.from_origin), CATEGORIES[1:], strict=False
    ):
        md = scale.magnitude(duration_s=times_s, lapse_s=times_s, epicentral_km=0)
        traces.append(
            line(
                np.log10(times_s)[scale.holds(md)],
                md[scale.holds(md)],
                colour,
                1.5,
                "dash",
                name=_(scale.name),
                showlegend=True,
            )
        )
    own = fit["c1"] + fit["c2"] * np.log10(times_s) + fit["c3"] * times_s
    traces.append(line(np.log10(times_s), own, ACCENT, 2, name=_("Calibrated"), showlegend=True))
    ticks = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]
    xaxis = axis(
        _("Lapse time (s)"),
        range=padded(np.log10(lapse_s)),
        tickvals=np.log10(ticks).tolist(),
        ticktext=ticks,
    )
    return plot(traces, "duration-curve", xaxis, axis("ML − S", range=padded(y, 0.1, 1)), synthetic=synthetic)


def residuals(readings: pd.DataFrame, station: str, *, synthetic: bool) -> Figure:
    """Those of one station over the rest, if one is chosen; with the running median of those in colour."""
    x, y = floats(readings, "distance_km"), floats(readings, "residual")
    own = (readings["station"] == station).to_numpy()
    own = own if own.any() else ~own
    parts = np.array_split(np.flatnonzero(own)[np.argsort(x[own])], int(np.clip(own.sum() // 20, 1, 15)))
    traces = [
        crowd(x[~own], y[~own], FAINT, "others", among=len(x)),
        crowd(x[own], y[own], ACCENT, "readings", readings["event_id"][own]),
        line(
            [np.median(x[part]) for part in parts],
            [np.median(y[part]) for part in parts],
            INK,
            1.5,
            name=_("Running median"),
            showlegend=True,
        ),
        *[key(station, ACCENT)] * (not own.all()),
    ]
    xaxis = axis(_("Hypocentral distance (km)"), range=[0, 1.05 * x.max()])
    yaxis = axis(_("Residual"), range=padded(np.append(y, -y), 0.1, 0.5), zeroline=True, zerolinecolor=MUTED)
    return plot(traces, "by-distance", xaxis, yaxis, synthetic=synthetic)


def corrections_compared(stations: pd.DataFrame, *, synthetic: bool) -> Figure:
    """Soft ground both amplifies the waves and lengthens the coda."""
    bars = {"width": 0, "thickness": 1, "color": FAINT}
    points = dots(
        stations["ml_correction"],
        stations["md_correction"],
        mode="markers+text" if len(stations) <= 25 else "markers",
        marker={"color": ACCENT, "size": 7},
        error_x=bars | {"array": stations["ml_interval"].tolist()},
        error_y=bars | {"array": stations["md_interval"].tolist()},
        text=[as_text(code) for code in stations["code"]],
        textposition="top center",
        textfont={"size": 10, "shadow": HALO},
        hoverinfo="text",
        name="stations",
    )
    zero = {"zeroline": True, "zerolinecolor": MUTED}
    xaxis, yaxis = (
        axis(
            _("Correction to {name}").format(name=kind.upper()),
            range=padded(floats(stations, f"{kind}_correction"), 0.2, 0.4),
            **zero,
        )
        for kind in ("ml", "md")
    )
    return figure([points], synthetic=synthetic, xaxis=xaxis, yaxis=yaxis)
