"""A moment tensor: its waveforms, its beachball, and its fit over depth and time."""

import numpy as np

from compute.mechanism.net import Net
from compute.mechanism.planes import frame_of_tensor
from compute.tensor.centroid import Centroid
from compute.tensor.fits import Fits
from compute.tensor.observed import COMPONENTS
from dashapp.figures.beachballs import balls
from dashapp.figures.net import FILL, axes_letters, circle, nodal_lines, round_figure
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
    dots,
    plot,
    polylines,
    round_below,
    typed,
)
from dashapp.i18n import _

_PITCH, _HEIGHT = 1.06, 0.48


def waveform_fits(fits: Fits, centroid_s: float, *, synthetic: bool) -> Figure:
    """A row for each station, scaled to its peak, and a column for each component. A click switches a
    trace.
    """
    records, traces_of = fits.records, fits.traces(centroid_s)
    times_s = records.clock.times_s
    span_s = times_s[records.window.any(axis=(0, 1))][-1]
    peaks_m = np.maximum(
        np.abs(fits.observed).max(axis=(1, 2)),
        (np.abs(fits.synthetic) * fits.used[..., None]).max(axis=(1, 2)),
    )
    lines: dict[str, list[tuple[np.ndarray, np.ndarray]]] = {
        "observed": [],
        "synthetic": [],
        "unused": [],
        "predicted": [],
    }
    station, part = np.nonzero(records.window.any(axis=-1))
    for row, column in zip(station, part, strict=True):
        own = records.window[row, column]
        names = ("observed", "synthetic") if fits.used[row, column] else ("unused", "predicted")
        for name, metres in zip(names, (fits.observed, fits.synthetic), strict=True):
            height = np.clip(metres[row, column, own] / max(peaks_m[row], 1e-300), -1.2, 1.2)
            lines[name].append((_PITCH * column + times_s[own] / span_s, row - _HEIGHT * height))
    reduction = traces_of["variance_reduction"].to_numpy()
    scores: Trace = {
        "mode": "text",
        "textposition": "middle left",
        "hoverinfo": "skip",
        "showlegend": False,
        "name": "scores",
    }
    scores["text"] = [f"{value:.2f}".replace("-", "−") if value > -10 else "" for value in reduction]
    scores["textfont"] = {"size": 10, "color": np.where(reduction < 0.4, WARM, MUTED).tolist()}
    traces = [
        polylines(lines["unused"], FAINT, 1.2, name=_("Not used"), showlegend=bool(lines["unused"])),
        polylines(lines["predicted"], "rgba(200,80,10,0.3)", 1, "dot"),
        polylines(lines["observed"], INK, 1.3, name=_("Observed"), showlegend=True),
        polylines(lines["synthetic"], WARM, 1.1, name=_("Synthetic"), showlegend=True),
        dots(_PITCH * part + 1.02, station - 0.28) | scores,
    ]
    labels = [
        f"<b>{as_text(own['station'])}</b> {own['distance_km']:.0f} km {own['azimuth_deg']:.0f}°<br>"
        + f"{round(own['shift_s'], 2):+g} s · {float(f'{1e6 * peak_m:.2g}'):g} µm".replace("-", "−")
        for own, peak_m in zip(traces_of.drop_duplicates("station").to_dict("records"), peaks_m, strict=True)
    ]
    ticks_s = np.arange(0, 0.95 * span_s, round_below(span_s / 2.5))
    across = axis(
        _("Seconds after the origin; the numbers are variance reductions"),
        range=[-0.02, 3 * _PITCH],
        tickvals=(_PITCH * np.arange(3)[:, None] + ticks_s / span_s).ravel().tolist(),
        ticktext=[f"{tick:g}" for tick in ticks_s] * 3,
        fixedrange=True,
    )
    down = axis(
        "",
        range=[len(labels) - 0.4, -0.65],
        tickvals=list(range(len(labels))),
        ticktext=labels,
        tickfont={"size": 9},
        showgrid=False,
        fixedrange=True,
    )
    heads = [
        {
            "text": f"<b>{letter}</b>",
            "x": _PITCH * at + 0.5,
            "y": 1,
            "yref": "paper",
            "yanchor": "bottom",
            "showarrow": False,
        }
        for at, letter in enumerate(COMPONENTS)
    ]
    codes = records.stations["station"].tolist()
    unused = [
        f"{codes[row]}.{COMPONENTS[column]}" for row, column in zip(*np.nonzero(~fits.used), strict=True)
    ]
    clicks = {"stations": codes, "unused": unused, "pitch": _PITCH}
    return plot(
        traces,
        "fits",
        across,
        down,
        synthetic=synthetic,
        meta={"plane": "fits", "clicks": clicks},
        annotations=heads,
        legend=TOP_LEGEND | {"y": 1.035, "itemclick": False},
        margin={"l": 112, "t": 44},
        dragmode=False,
    )


def beachball(found: Centroid, *, synthetic: bool) -> Figure:
    net, frame, stations = (
        Net.of_hemisphere("lower"),
        frame_of_tensor(found.tensor),
        found.fits.records.stations,
    )
    azimuth = np.radians(stations["azimuth_deg"][found.fits.used.any(axis=1)])
    marker = {"symbol": "triangle-up", "size": 7, "color": INK}
    traces = [
        balls([0], [0], found.tensor[None], net, [FILL], 0, "quadrants", radius=1),
        nodal_lines(
            frame_of_tensor(found.jackknife),
            net,
            "rgba(200,80,10,0.45)",
            1,
            name=_("One station left out"),
            showlegend=True,
        ),
        nodal_lines(frame[None], net, INK, 1.5),
        *circle()[:1],
        axes_letters(frame, net),
        dots(
            1.08 * np.sin(azimuth), 1.08 * np.cos(azimuth), marker=marker, hoverinfo="skip", showlegend=False
        ),
    ]
    return round_figure(traces, "tensor", _("Lower hemisphere"), synthetic=synthetic)


def depth_and_time(found: Centroid, *, synthetic: bool) -> Figure:
    """Each depth's best tensor stands at its best time."""
    correlation = np.sqrt(np.maximum(found.reduction, 0))
    bar = {
        "title": {"text": _("Correlation"), "side": "right", "font": {"size": 11}},
        "thickness": 9,
        "outlinewidth": 0,
        "tickfont": {"size": 10},
    }
    cells = {
        "type": "heatmap",
        "x": typed(found.times_s),
        "y": typed(found.depths_km),
        "z": correlation.round(3).tolist(),
        "colorbar": bar,
    }
    cells |= {
        "colorscale": [[0, "white"], [0.6, "#d5e6ec"], [1, "#6fa9bf"]],
        "hovertemplate": "%{y} km, %{x} s: %{z}<extra></extra>",
    }
    order = np.argsort(found.depths_km != found.found["depth_km"], kind="stable")
    times_s = np.where(
        found.depths_km == found.found["depth_km"],
        found.found["time_s"],
        found.times_s[found.reduction.argmax(axis=1)],
    )
    colours = [WARM] + [ACCENT] * (len(order) - 1)
    marks = balls(
        times_s[order], found.depths_km[order], found.by_depth[order], Net.of_hemisphere("lower"), colours, 21
    )

    def ends(values: np.ndarray) -> list[float]:
        half = (values[1] - values[0]) / 2 if len(values) > 1 else 1
        return [float(values[0] - half), float(values[-1] + half)]

    return plot(
        [cells, marks],
        "centroid",
        axis(_("Centroid's time (s)"), range=ends(found.times_s), showgrid=False, fixedrange=True),
        axis(_("Depth (km)"), range=ends(found.depths_km)[::-1], showgrid=False, fixedrange=True),
        synthetic=synthetic,
        showlegend=False,
        margin={"l": 40, "t": 16},
    )
