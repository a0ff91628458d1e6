"""Simulated ground motion beside the observed: traces, and Fourier and response spectra."""

import numpy as np
import pandas as pd

from compute.messages import N_
from dashapp.figures.style import (
    ACCENT,
    INK,
    INSIDE_LEGEND,
    WARM,
    Figure,
    as_text,
    axis,
    decades,
    line,
    note,
    padded,
    plot,
    round_below,
)
from dashapp.i18n import _

_KINDS = {
    "observed": (N_("Observed"), INK),
    "simulated": (N_("Simulated"), ACCENT),
    "target": (N_("Target"), WARM),
}
_MOST_COLUMNS = 1500


def traces(rows: pd.DataFrame, *, synthetic: bool) -> Figure:
    """One under another, all at the same scale."""
    peak, drawn, labels = max(rows["acceleration_cm_s2"].abs().max(), 1e-12), [], []
    for at, ((kind, channel), own) in enumerate(rows.groupby(["kind", "channel"], sort=False)):
        size = max(len(own) // _MOST_COLUMNS, 1)
        time_s, values = (
            own[name].to_numpy()[: len(own) // size * size].reshape(-1, size)
            for name in ("time_s", "acceleration_cm_s2")
        )
        ends = np.column_stack([values.min(axis=1), values.max(axis=1)]).ravel()
        drawn.append(
            line(np.repeat(time_s[:, 0], 2), ends / (2 * peak) - at, _KINDS[kind][1], 0.7, name=kind)
        )
        text = f"{_(_KINDS[kind][0])} {as_text(channel)} · {np.abs(ends).max():.3g} cm/s²"
        labels.append(note(text, x=1, y=0.1 - at, yref="y", xanchor="right", yanchor="bottom"))
    strong = rows["time_s"][rows["acceleration_cm_s2"].abs() >= 0.03 * peak].to_numpy()
    step = round_below(peak / 2)
    ticks = {
        "tickvals": [side * step / (2 * peak) for side in (-1, 0, 1)],
        "ticktext": [f"−{step:g}", "0", f"{step:g}"],
    }
    return plot(
        drawn,
        "traces",
        axis(_("Time after the origin (s)"), range=padded(strong, 0.25, 2)),
        axis("cm/s²", range=[0.45 - len(drawn), 0.55], **ticks),
        synthetic=synthetic,
        annotations=labels,
    )


def spectra(
    rows: pd.DataFrame, x: tuple[str, str], y: tuple[str, str], title: str, *, synthetic: bool
) -> Figure:
    """`x` and `y` are a column and its axis's title."""
    rows, drawn, named = rows[rows[y[0]] > 0], [], set[str]()
    for (kind, _channel), own in rows.groupby(["kind", "channel"], sort=False):
        name, colour = _KINDS[kind]
        drawn.append(
            line(
                np.log10(own[x[0]]),
                np.log10(own[y[0]]),
                colour,
                1.4,
                "dash" if kind == "target" else "solid",
                name=_(name),
                showlegend=kind not in named,
            )
        )
        named.add(kind)
    top = float(np.log10(rows[y[0]].max())) + 0.3
    return plot(
        drawn,
        y[0],
        decades(x[1], padded(np.log10(rows[x[0]].to_numpy()), 0)),
        decades(y[1], [top - 3.5, top]),
        synthetic=synthetic,
        title={"text": title},
        legend=INSIDE_LEGEND | {"x": 0.35, "y": 0.01, "yanchor": "bottom"},
    )
