"""Spectra, sources' sizes, codas and responses, on logarithmic axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats, floats
from compute.waveforms.coda import Envelope
from compute.waveforms.power_law import PUBLISHED
from compute.waveforms.spectra import Curve
from dashapp.figures.magnitudes import ring
from dashapp.figures.style import (
    ACCENT,
    CATEGORIES,
    FAINT,
    GRID,
    INSIDE_LEGEND,
    MUTED,
    WARM,
    Figure,
    as_text,
    axis,
    crowd,
    decades,
    dots,
    line,
    note,
    padded,
    plot,
    polylines,
)
from dashapp.i18n import _

_LOWER_LEFT = INSIDE_LEGEND | {"y": 0.02, "yanchor": "bottom"}
_COLOURS = [*CATEGORIES[:6], "#7a5c00", "#332288", "#882255", "#44aa99", "#999933", "#aa4499"]
MOST_CURVES = len(_COLOURS)


def source_spectrum(
    curves: Mapping[str, Curve], chosen: str, row: Mapping[str, Any] | None, *, synthetic: bool
) -> Figure:
    """One sensor's, over the others' in grey."""
    own = curves[chosen]
    x, signal, noise = (np.log10(values) for values in own.spectra[:3])
    others = [
        (np.log10(each.spectra.frequency_hz), np.log10(each.spectra.signal)) for each in curves.values()
    ]
    traces = [
        polylines(others, GRID, 1),
        line(x, noise, MUTED, 1, "dot", name=_("Noise"), showlegend=True),
        line(x, signal, ACCENT, 2, name="S", showlegend=True),
    ]
    if own.fitted is not None and own.band and row:
        fitted = np.log10(np.maximum(own.fitted, 1e-300))
        corner = dots(
            [np.log10(row["corner_hz"])],
            [np.log10(row["level_m_s"])],
            marker={"color": WARM, "size": 10, "symbol": "cross"},
            name="Ω0, f0",
            hoverinfo="skip",
        )
        traces += [
            line(x, fitted, WARM, 1, "dash"),
            line(x[own.band], fitted[own.band], WARM, 2, name=_("Brune's, in the band"), showlegend=True),
            corner,
        ]
    y_range = [max(min(noise.min(), signal.min()), signal.max() - 6), signal.max() + 0.6]
    xaxis, yaxis = decades(_("Frequency (Hz)"), padded(x, 0.02)), decades(_("Displacement (m·s)"), y_range)
    return plot(
        traces,
        "spectrum",
        xaxis,
        yaxis,
        synthetic=synthetic,
        legend=_LOWER_LEFT,
        title={"text": as_text(chosen)},
    )


def moment_against_radius(events: pd.DataFrame, focus: str, *, synthetic: bool) -> Figure:
    """With lines of equal stress drop, 7 M0 / (16 r³)."""
    x, y = np.log10(floats(events, "radius_m")), np.log10(floats(events, "m0_nm"))
    x_range, y_range, labels, lines = padded(x, 0.15, 1.2), padded(y, 0.15, 3.5), [], []
    for power in range(-3, 4):
        level = power + 6 + np.log10(16 / 7)
        lines.append((x_range, level + 3 * np.array(x_range)))
        at = min(x_range[1], (y_range[1] - level) / 3) - 0.06 * (x_range[1] - x_range[0])
        if at > x_range[0] and level + 3 * at > y_range[0]:
            labels.append(
                note(
                    f"{10.0**power:g} MPa",
                    x=at,
                    y=level + 3 * at,
                    xref="x",
                    yref="y",
                    xanchor="right",
                    bgcolor="white",
                )
            )
    focused = (events["id"] == focus).to_numpy()
    traces = [
        polylines(lines, FAINT, 1, "dash"),
        crowd(x, y, ACCENT, "events", events["id"]),
        ring(x[focused], y[focused]),
    ]
    xaxis, yaxis = decades(_("Radius (m)"), x_range), decades(_("M0 (N·m)"), y_range)
    return plot(traces, "sources", xaxis, yaxis, synthetic=synthetic, annotations=labels)


def overlaid(
    curves: list[tuple[str, Floats, Floats, Floats | None]], title: str, plane: str, *, synthetic: bool
) -> Figure:
    """Each is a name, frequencies, values, and any noise."""
    traces = []
    for (name, frequency_hz, values, noise), colour in zip(curves, _COLOURS, strict=False):
        traces.append(
            line(np.log10(frequency_hz), np.log10(values), colour, 1.8, name=as_text(name), showlegend=True)
        )
        traces += [] if noise is None else [line(np.log10(frequency_hz), np.log10(noise), colour, 1, "dot")]
    x, y = (np.log10(np.concatenate([each[side] for each in curves])) for side in (1, 2))
    y_range = padded(np.maximum(y, y.max() - 8), 0.1, 2)
    return plot(
        traces,
        plane,
        decades(_("Frequency (Hz)"), padded(x, 0.02)),
        decades(title, y_range),
        synthetic=synthetic,
        legend=_LOWER_LEFT,
    )


def coda_envelopes(envelopes: list[Envelope], title: str, *, synthetic: bool) -> Figure:
    """In units of each band's noise. A fit that is not counted is dashed."""
    traces, highest = [], 1.0
    for each, colour in zip(envelopes, _COLOURS * 3, strict=False):
        level = np.log10(np.maximum(each.rms, 1e-300) / max(each.noise, 1e-30))
        name = f"{each.frequency_hz:g} Hz: " + (
            _("too weak")
            if each.reason
            else f"Q {1 / each.inverse_q:,.0f}"
            if each.inverse_q > 0
            else _("no decay")
        )
        fitted = np.log10(each.fitted / max(each.noise, 1e-30))
        traces += [
            line(each.times_s, level, colour, 0.8),
            line(
                each.times_s[each.used],
                fitted,
                colour,
                3,
                "dash" if each.reason else "solid",
                name=name,
                showlegend=True,
            ),
        ]
        highest = max(highest, float(level.max()))
    xaxis = axis(
        _("After the origin (s)"),
        range=[max(float(envelopes[0].times_s[0]), -5), float(envelopes[0].times_s[-1])],
    )
    legend = INSIDE_LEGEND | {"x": 0.99, "xanchor": "right"}
    yaxis = decades(_("RMS over the noise's"), [-0.4, highest + 0.3])
    return plot(
        traces, "envelopes", xaxis, yaxis, synthetic=synthetic, legend=legend, title={"text": as_text(title)}
    )


def q_against_frequency(bands: pd.DataFrame, laws: pd.DataFrame, *, synthetic: bool) -> Figure:
    """Of each group, with 95% bars. A bar with no upper end runs off the figure."""
    bands = bands.dropna(subset="q")
    ends = np.array(padded(np.log10(floats(bands, "frequency_hz")), 0.1, 0.6))
    y_range = padded(np.log10(floats(bands, "q")), 0.3, 1.3)
    traces = [
        line(ends, np.log10(q0) + alpha * ends, MUTED, 1, dash, name=_(name), showlegend=True)
        for (name, (q0, alpha)), dash in zip(PUBLISHED.items(), ("dash", "dot", "dashdot"), strict=True)
    ]
    for law, colour in zip(laws.to_dict("records"), _COLOURS * 50, strict=False):
        own = bands[bands["group"] == law["group"]]
        x, y, low, high = (np.log10(floats(own, name)) for name in ("frequency_hz", "q", "q_low", "q_high"))
        bars = [
            ([at] * 2, [bottom, np.nan_to_num(top, nan=9)])
            for at, bottom, top in zip(x, low, high, strict=True)
        ]
        name = as_text(law["group"]) or _("All")
        points = dots(
            x,
            y,
            marker={"color": colour, "size": 7},
            name=name,
            text=[f"{name}: {q:,.0f}" for q in own["q"]],
            hoverinfo="text",
            showlegend=len(laws) <= 4,
        )
        traces += [
            polylines(bars * (len(laws) <= 4), colour, 1),
            points,
            line(ends, np.log10(law["q0"]) + law["alpha"] * ends, colour, 1.5),
        ]
    return plot(
        traces, "q", decades(_("Frequency (Hz)"), ends.tolist()), decades("Qc", y_range), synthetic=synthetic
    )
