"""Each station's polarities through time, against what the other stations expect."""

from typing import Any

import numpy as np
import pandas as pd

from compute.mechanism.audit import TELLING
from dashapp.figures.style import (
    ACCENT,
    FAINT,
    TOP_LEGEND,
    WARM,
    Figure,
    as_text,
    axis,
    crowd,
    key,
    plot,
    polylines,
)
from dashapp.i18n import _

_MOST_STATIONS = 30


def polarity_strips(readings: pd.DataFrame, stations: pd.DataFrame, *, synthetic: bool) -> Figure:
    """Events are evenly spaced, since a sequence crowds them in time. The most doubtful stations come
    first.
    """
    doubt = stations["against"] / (stations["telling"] + 3) + stations["station"].isin(
        readings["station"][readings["is_backwards"]]
    )
    codes = stations["station"][
        doubt.sort_values(ascending=False, kind="stable").index[:_MOST_STATIONS]
    ].tolist()
    events = readings.drop_duplicates("event_id").sort_values("time", kind="stable", ignore_index=True)
    rows = readings.assign(
        x=pd.Index(events["event_id"]).get_indexer(readings["event_id"]),
        row=pd.Index(codes).get_indexer(readings["station"]),
    )
    rows = rows[rows["row"] >= 0].sort_values("x")
    kinds = [
        (
            "unclear",
            _("The others cannot tell"),
            FAINT,
            rows["agreement"].between(1 - TELLING, TELLING, "neither"),
            0,
        ),
        ("agrees", _("As the others expect"), ACCENT, rows["agreement"] >= TELLING, -0.18),
        ("against", _("Against them"), WARM, rows["agreement"] <= 1 - TELLING, 0.18),
    ]
    traces = [
        polylines(
            _bands(rows),
            "rgba(0,0,0,0)",
            fill="toself",
            fillcolor="rgba(200,80,10,0.14)",
            name=_("Reversed"),
            showlegend=True,
        )
    ]
    for name, label, colour, among, shift in kinds:
        own = rows[among]
        points = crowd(own["x"], own["row"] + shift, colour, name, own["event_id"], len(rows))
        traces += [points | {"meta": points["meta"] | {"view": {"tab": "solve"}}}, key(label, colour)]
    ticks = np.unique(np.linspace(0, len(events) - 1, 7).round().astype(int))
    days = events["time"][ticks].dt.strftime("%Y-%m-%d").fillna(events["event_id"][ticks].map(as_text))
    return plot(
        traces,
        "wiring",
        axis(
            _("Events in order of time"),
            range=[-0.04 * len(events) - 0.5, 1.04 * len(events)],
            tickvals=ticks.tolist(),
            ticktext=days.tolist(),
        ),
        axis(
            "",
            range=[len(codes) - 0.4, -0.6],
            tickvals=list(range(len(codes))),
            ticktext=list(map(as_text, codes)),
            automargin=True,
        ),
        synthetic=synthetic,
        legend=TOP_LEGEND | {"itemclick": False},
    )


def _bands(rows: pd.DataFrame) -> list[tuple[Any, Any]]:
    bands = []
    for row, own in rows.groupby("row"):
        edges = np.flatnonzero(np.diff(own["is_backwards"].to_numpy(), prepend=False, append=False))
        for first, last in zip(
            own["x"].iloc[edges[::2]] - 0.5, own["x"].iloc[edges[1::2] - 1] + 0.5, strict=True
        ):
            bands.append(([first, last, last, first, first], row + 0.42 * np.array([-1, -1, 1, 1, -1])))
    return bands
