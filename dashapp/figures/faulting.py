"""Many mechanisms at once: their strikes, their styles, and how unlike they are."""

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.mechanism.planes import kagan_deg, normals_of
from compute.mechanism.styles import STYLES, style_shares
from dashapp.figures.beachballs import COLOURS
from dashapp.figures.net import circle, round_figure
from dashapp.figures.style import (
    ACCENT,
    FAINT,
    INK,
    Figure,
    as_text,
    axis,
    crowd,
    figure,
    line,
    note,
    polylines,
    typed,
)
from dashapp.i18n import _

# Reverse at the lower right, strike-slip at the top and normal at the lower left, as Frohlich draws them.
_CORNERS = np.array([[1, -0.8], [0, -0.8 + np.sqrt(3)], [-1, -0.8]])
_MOST_IN_MATRIX, _MOST_PAIRED = 16, 400


def rose(frames: Floats, *, synthetic: bool) -> Figure:
    """Of both nodal planes. A petal's area goes with its count."""
    normals = normals_of(frames).reshape(-1, 3)
    counts = np.bincount(
        (np.degrees(np.arctan2(-normals[:, 0], normals[:, 1])) // 10 % 18).astype(int), minlength=18
    )
    petals = []
    for number, count in enumerate([*counts, *counts]):
        around, radius = np.radians(10 * number + np.linspace(0, 10, 4)), np.sqrt(count / counts.max())
        petals.append((np.pad(radius * np.sin(around), 1), np.pad(radius * np.cos(around), 1)))
    traces = [polylines(petals, "white", 0.6, fill="toself", fillcolor=ACCENT), *circle()]
    rim = note(_("The rim is {count:,} planes").format(count=counts.max()), x=0.5, y=0, yanchor="top")
    return round_figure(traces, "rose", _("Strikes of both planes"), synthetic=synthetic, annotations=[rim])


def triangle(rows: pd.DataFrame, frames: Floats, *, synthetic: bool) -> Figure:
    x, y = (style_shares(frames) @ _CORNERS).T
    middle, sides = _CORNERS.mean(axis=0), (_CORNERS + np.roll(_CORNERS, 1, axis=0)) / 2
    traces = [
        line(_CORNERS[[0, 1, 2, 0], 0], _CORNERS[[0, 1, 2, 0], 1], INK),
        polylines([tuple(np.transpose([middle, side])) for side in sides], FAINT),
    ]
    names = []
    for (style, name), corner, anchor in zip(
        STYLES.items(), _CORNERS, ("right", "center", "left"), strict=True
    ):
        own = (rows["style"] == style).to_numpy()
        traces.append(
            crowd(x[own], y[own], COLOURS[style], style.replace("-", ""), rows["id"][own], len(rows))
        )
        placed = {
            "xref": "x",
            "yref": "y",
            "xanchor": anchor,
            "yanchor": "bottom" if corner[1] > 0 else "top",
        }
        names.append(
            note(
                f"{_(name)} {own.sum():,}",
                x=corner[0],
                y=corner[1],
                font={"size": 11, "color": COLOURS[style]},
                **placed,
            )
        )
    return round_figure(traces, "styles", _("Style of faulting"), synthetic=synthetic, annotations=names)


def kagan_angles(ids: pd.Series, frames: Floats, *, synthetic: bool) -> Figure:
    """A table of every pair, if they are few; else their histogram."""
    frames = frames[:: len(frames) // _MOST_PAIRED + 1]
    angles_deg, title = kagan_deg(frames[:, None], frames), {"text": _("Kagan angles between pairs")}
    if len(frames) > _MOST_IN_MATRIX:
        counts, edges = np.histogram(angles_deg[np.triu_indices(len(frames), 1)], np.arange(0, 121, 5))
        bars = {
            "type": "bar",
            "x": typed(edges[1:] - 2.5),
            "y": typed(100 * counts / counts.sum()),
            "marker": {"color": ACCENT},
            "hoverinfo": "skip",
        }
        return figure(
            [bars],
            synthetic=synthetic,
            mark_above=False,
            title=title,
            xaxis=axis(_("Angle (°)"), range=[0, 120], dtick=30),
            yaxis=axis(_("Pairs (%)")),
            bargap=0.08,
        )
    names = [as_text(name) for name in ids]
    cells = {
        "type": "heatmap",
        "x": names,
        "y": names,
        "z": angles_deg.round().tolist(),
        "zmin": 0,
        "zmax": 120,
        "showscale": False,
    }
    cells |= {
        "colorscale": [[0, "white"], [1, ACCENT]],
        "texttemplate": "%{z}",
        "hovertemplate": "%{x} · %{y}: %{z}°<extra></extra>",
    }
    named = {"type": "category", "automargin": True, "tickfont": {"size": 9}}
    return figure(
        [cells], synthetic=synthetic, title=title, xaxis=named, yaxis=named | {"autorange": "reversed"}
    )
