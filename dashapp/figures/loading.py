"""Planes and Coulomb stress, laid over a map or a section."""

from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.earth.geodesy import wrap_longitude
from compute.sequence.section import Section
from dashapp.figures.style import HALO, INK, Figure, Trace, as_text, dots, line
from dashapp.i18n import _

# ColorBrewer's red and blue, for stress in logarithmic steps either side of zero.
_DIVERGING = ["#2166ac", "#67a9cf", "#d1e5f0", "#ffffff", "#fddbc7", "#ef8a62", "#b2182b"]
_TICKS_KPA = [-1000, -100, -10, -1, 0, 1, 10, 100, 1000]


def overlaid(drawn: Figure, plane: str, *, over: list[Trace], under: list[Trace] | None = None) -> Figure:
    """With a zoom of its own, and no lasso."""
    layout = drawn["layout"] | {"meta": {"plane": plane}, "dragmode": "pan"}
    if under:
        # The frame shrinks to what has been computed.
        layout |= {name: layout[name] | {"constrain": "domain"} for name in ("xaxis", "yaxis")}
    return {"data": [*(under or []), *drawn["data"], *over], "layout": layout}


def on_map(places: pd.DataFrame, drawn: Figure) -> tuple[Floats, Floats]:
    centre = sum(drawn["layout"]["xaxis"]["range"]) / 2
    return wrap_longitude(places["longitude"].to_numpy(), centre), places["latitude"].to_numpy()


def in_section(places: pd.DataFrame, section: Section, *, across: bool = False) -> tuple[Floats, Floats]:
    projected = section.project(places)
    return projected.across_km if across else projected.along_km, places["depth_km"].to_numpy()


def outline(x: Floats, y: Floats, colour: str = INK) -> list[Trace]:
    """Of a rectangle's corners, with its top edge heavy."""
    return [
        line(x[[0, 1, 2, 3, 0]], y[[0, 1, 2, 3, 0]], colour, 1.3, name="outline"),
        line(x[:2], y[:2], colour, 3),
    ]


def star(x: Floats, y: Floats, name: str) -> Trace:
    marker = {"symbol": "star", "size": 17, "color": "#f0e442", "line": {"width": 1.2, "color": INK}}
    text = {
        "mode": "markers+text",
        "text": [as_text(name)],
        "textposition": "top right",
        "textfont": {"shadow": HALO},
    }
    return dots(x, y, marker=marker, hoverinfo="skip", showlegend=False) | text


def stress_field(x: Floats, y: Floats, coulomb_mpa: Any, *, keyed: bool) -> Trace:
    """`coulomb_mpa` is by `y`, then `x`."""

    def scaled(kpa: Any) -> Any:
        return np.sign(kpa) * np.log10(1 + 5 * np.abs(kpa)) * 0.8

    kpa = 1000 * np.reshape(coulomb_mpa, (len(y), len(x)))
    bar = {
        "title": {"text": _("Coulomb stress (kPa)"), "side": "right", "font": {"size": 11}},
        "thickness": 10,
        "len": 0.7,
        "outlinewidth": 0,
    }
    return {
        "type": "heatmap",
        "name": "coulomb",
        "x": x.tolist(),
        "y": y.tolist(),
        "z": scaled(kpa).round(3).tolist(),
        "zmin": -3,
        "zmax": 3,
        "zsmooth": "best",
        "colorscale": [[at / 6, colour] for at, colour in enumerate(_DIVERGING)],
        "opacity": 0.85,
        "hoverinfo": "skip",
        "showscale": keyed,
        "colorbar": bar
        | {
            "tickvals": scaled(_TICKS_KPA).tolist(),
            "ticktext": [f"{tick:,}".replace("-", "−") for tick in _TICKS_KPA],
            "tickfont": {"size": 10},
        },
    }
