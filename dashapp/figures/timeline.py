"""Magnitude against time, with the cumulative count of the selection."""

import numpy as np

from compute.sequence.selection import epoch_ms, plotted_magnitudes
from dashapp.figures.events import Cloud
from dashapp.figures.style import INK, Figure, axis, figure, line, note, padded
from dashapp.i18n import _

_MOST_STEPS = 4000
_HOUR_MS = 3_600_000


def timeline(cloud: Cloud) -> Figure:
    time_ms, magnitude = epoch_ms(cloud.events["time"]), plotted_magnitudes(cloud.events)
    ordered = np.sort(time_ms[cloud.selected])
    steps = np.unique(np.linspace(0, len(ordered) - 1, min(len(ordered), _MOST_STEPS)).round().astype(int))
    count = line(
        np.append(ordered[:1], ordered[steps]),
        np.append(np.zeros(len(ordered[:1])), steps + 1),
        INK,
        1.4,
        yaxis="y2",
        name="count",
    )
    count["line"]["shape"] = "hv"
    unknown = cloud.events["magnitude"].isna().to_numpy()
    notes = (
        [note(_("no magnitude"), x=0, y=magnitude[unknown][0], yref="y", xanchor="left", yanchor="bottom")]
        if unknown.any()
        else []
    )
    types = cloud.events["magnitude_type"].dropna().unique()
    title = _("Magnitude") + (f" ({types[0]})" if len(types) == 1 and types[0].isalnum() else "")
    return figure(
        [*cloud.traces(time_ms, magnitude), count],
        synthetic=cloud.synthetic,
        annotations=notes,
        meta={"plane": "time", "set": cloud.location_set},
        xaxis=axis(_("Time (UTC)"), type="date", range=padded(time_ms, 0.015, _HOUR_MS)),
        yaxis=axis(title, range=padded(magnitude, 0.12, 1), fixedrange=True),
        yaxis2=axis(
            _("Cumulative count"),
            overlaying="y",
            side="right",
            range=[0, 1.15 * max(len(ordered), 4)],
            showgrid=False,
            fixedrange=True,
            tickmode="auto",
            tickformat=",d",
        ),
        margin={"l": 42, "r": 60, "t": 16},
        dragmode="select",
        selectdirection="h",
    )
