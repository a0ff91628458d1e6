"""Beachballs. `paint.js` draws them, and leaves out those that would cover a larger event's."""

from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.mechanism.known import tensors_in
from compute.mechanism.net import Net
from compute.mechanism.styles import STYLES, plane_in_words
from dashapp.figures.style import Trace, dots, key, painted, typed
from dashapp.i18n import _

COLOURS = {"strike-slip": "#007d5c", "reverse": "#0072b2", "normal": "#d55e00"}
_SIZES_PX, _MOST = (15, 36), 5000


def balls(
    x: Any,
    y: Any,
    tensors: Floats,
    net: Net,
    colours: list[str],
    size_px: Any,
    name: str = "balls",
    **about: Any,
) -> Trace:
    """With a `radius`, in the units of x, they grow with the zoom."""
    marker = {"color": colours, "size": typed(np.broadcast_to(size_px, len(colours)), "f4")}
    trace = dots(x, y, marker=marker, showlegend=False)
    return painted(trace, name, tensors=typed(net.seen(tensors).ravel(), "f4"), **about)


def of_events(
    rows: pd.DataFrame, x: Floats, y: Floats, net: Net, scale_by: pd.Series, focus: str = ""
) -> Trace:
    """`rows` have mechanisms. The event in `focus` is always drawn, and then the largest."""
    magnitude = rows["magnitude"].fillna(scale_by.min()).fillna(0).to_numpy()
    order = np.lexsort((-magnitude, (rows["id"] != focus).to_numpy()))[:_MOST]
    low, high = np.nan_to_num([scale_by.min(), scale_by.max()])
    rows = rows.iloc[order]
    labels = [
        plane_in_words(row) + (f" · M {row['magnitude']:.1f}" if pd.notna(row["magnitude"]) else "")
        for row in rows[["strike", "dip", "rake", "magnitude"]].to_dict("records")
    ]
    size_px = np.interp(magnitude[order], [low, max(high, low + 2)], _SIZES_PX)
    trace = balls(
        x[order], y[order], tensors_in(rows), net, rows["style"].map(COLOURS).tolist(), size_px, labels=labels
    )
    return trace | {"ids": rows["id"].tolist()}


def style_keys(rows: pd.DataFrame) -> list[Trace]:
    return [
        key(_(STYLES[style]), colour) for style, colour in COLOURS.items() if (rows["style"] == style).any()
    ]
