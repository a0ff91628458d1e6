"""What lies under a map's events: land and sea, relief, coasts, borders, towns and the scale bar."""

import base64
import io
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from PIL import Image

from compute.earth.geodesy import km_per_degree
from dashapp import basemap
from dashapp.basemap import Window
from dashapp.figures.style import HALO, INK, MUTED, Trace, as_text, line, round_below

_LAND, _SEA = np.array([244, 242, 236], np.float32), np.array([219, 232, 241], np.uint8)
_TOWN = "#3d4b54"
_MARGIN = 0.25
_MOST_TOWNS, _LETTER_PX, _GAP_PX = 40, 6.5, 42
# The relief has a pixel every 3.7 km, so it fades out as the window narrows between these heights.
_RELIEF_FADE_KM = (40, 300)


@lru_cache(maxsize=16)
def backdrop(window: Window) -> dict[str, Any]:
    """Traces and images. They reach past the window, so that a short pan shows no edge."""
    wide = window.widened(_MARGIN)
    lines = [
        line(*basemap.outlines("coasts", wide), "#8fa9ba", 0.8, name="coasts"),
        line(*basemap.outlines("states", wide), "#b9b2a4", 0.8, name="states"),
        line(*basemap.outlines("countries", wide), "#8b8476", 1.2, name="countries"),
    ]
    return {"under": lines, "over": [_towns(window), *_scale_bar(window)], "images": [_picture(wide)]}


def ground(window: Window) -> np.ndarray:
    """A picture of land, sea and relief, by row, column and colour."""
    height_km = 111 * (window.north - window.south)
    strength = float(np.interp(height_km, _RELIEF_FADE_KM, (0, 0.12)))
    light = 1 + strength * basemap.shading(window)[..., None] if strength else 1
    return np.where(basemap.land(window)[..., None], np.clip(_LAND * light, 0, 255).astype(np.uint8), _SEA)


def _picture(window: Window) -> dict[str, Any]:
    file = io.BytesIO()
    Image.fromarray(ground(window)).save(file, "JPEG", quality=85)
    return {
        "source": "data:image/jpeg;base64," + base64.b64encode(file.getvalue()).decode(),
        "xref": "x",
        "yref": "y",
        "x": window.west,
        "y": window.north,
        "sizex": window.east - window.west,
        "sizey": window.north - window.south,
        "sizing": "stretch",
        "layer": "below",
    }


def uncrowded(towns: pd.DataFrame, window: Window, gap_px: float = _GAP_PX) -> pd.DataFrame:
    """Without any whose name would crowd an earlier one's. A name is `leftward` where it would not fit."""
    x, y = window.to_pixels(towns["longitude"].to_numpy(), towns["latitude"].to_numpy())
    width = _LETTER_PX * towns["name"].str.len().to_numpy()
    leftward = x + width > window.width_px
    middle = x + np.where(leftward, -width, width) / 2
    on_scale_bar = (y > window.height_px - 45) & (x < window.width_px / 4 + 14)
    free, rows = (y > 18) & (middle > width / 2) & ~on_scale_bar, list[int]()
    while free.any() and len(rows) < _MOST_TOWNS:
        rows.append(row := int(free.argmax()))
        free &= (np.abs(middle - middle[row]) > (width + width[row]) / 2 + gap_px) | (
            np.abs(y - y[row]) > gap_px
        )
    return towns.assign(leftward=leftward).iloc[rows]


def _towns(window: Window) -> Trace:
    towns = uncrowded(basemap.towns(window).head(2000), window)
    return {
        "type": "scatter",
        "name": "towns",
        "mode": "markers+text",
        "x": towns["longitude"].tolist(),
        "y": towns["latitude"].tolist(),
        "text": [as_text(name) for name in towns["name"]],
        "textposition": np.where(towns["leftward"], "top left", "top right").tolist(),
        "textfont": {"size": 11, "color": _TOWN, "shadow": HALO},
        "marker": {"symbol": "square", "size": 4, "color": MUTED},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _scale_bar(window: Window) -> list[Trace]:
    """In degrees, like the events, so that it stays true while the user zooms."""
    west = window.west + (window.east - window.west) * 14 / window.width_px
    latitude = float(np.clip(window.south + (window.north - window.south) * 14 / window.height_px, -89, 89))
    degree_km = float(km_per_degree(latitude)[0])
    length_km = round_below((window.east - window.west) * degree_km / 4)
    ends = np.array([west, west + length_km / degree_km])
    label = f"{length_km:,g} km" if length_km >= 1 else f"{1000 * length_km:g} m"
    text: Trace = {"mode": "text", "text": [label], "textposition": "top center", "name": "scale-label"}
    return [line(ends, [latitude] * 2, INK, 3, name="scale"), line([ends.mean()], [latitude], INK, **text)]
