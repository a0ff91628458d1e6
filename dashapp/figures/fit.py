"""How well a relocation fits its delays."""

import pandas as pd

from compute.messages import N_
from dashapp.figures.style import ACCENT, FAINT, TOP_LEGEND, WARM, Figure, axis, figure, note, typed
from dashapp.i18n import _

KINDS = {"catalogue": (N_("Picks"), ACCENT), "correlation": (N_("Correlation"), WARM)}


def rms_history(iterations: pd.DataFrame, *, synthetic: bool) -> Figure:
    """Of the first cluster solved, which is the largest."""
    rows = iterations[iterations["cluster"] == iterations["cluster"].iloc[0]]
    rows = rows.loc[rows["iteration"].diff().fillna(-1).lt(0)[::-1].idxmax() :]  # since its last restart
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": f"{_(label)} {rms_ms.dropna().iloc[-1]:,.1f}",
            "x": typed(rows["iteration"]),
            "y": typed(rms_ms),
            "line": {"color": colour, "width": 1.5},
            "marker": {"size": 3},
            "hovertemplate": "%{x}: %{y:.1f} ms<extra></extra>",
        }
        for kind, (label, colour) in KINDS.items()
        if (rms_ms := 1000 * rows[f"rms_{kind}_s"].astype(float)).notna().any()
    ]
    several = iterations["cluster"].nunique() > 1
    title = _("Iteration") + (" · " + _("Cluster {number}").format(number=rows["cluster"].iloc[0])) * several
    return figure(
        traces,
        synthetic=synthetic,
        mark_above=False,
        xaxis=axis(title, fixedrange=True),
        yaxis=axis(_("RMS (ms)"), rangemode="tozero", fixedrange=True),
        showlegend=True,
        legend=TOP_LEGEND
        | {"x": -0.22, "font": {"size": 10}, "entrywidth": 0.5, "entrywidthmode": "fraction"},
        margin={"l": 42, "r": 4, "t": 24, "b": 34},
    )


def residual_histogram(residuals: pd.DataFrame, kind: str, *, synthetic: bool) -> Figure:
    rows, (label, colour) = residuals[residuals["kind"] == kind], KINDS[kind]
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": typed(1000 * rows["residual_s"]),
            "y": typed(rows[moment]),
            "line": {"shape": "hvh", "color": tone, "width": 1.5},
            "fill": "tozeroy",
            "hovertemplate": "%{x:.1f} ms: %{y:,}<extra></extra>",
        }
        for moment, name, tone in (("before", _("Before"), FAINT), ("after", _("After"), colour))
    ]
    absent = rows.empty
    return figure(
        traces,
        synthetic=synthetic,
        title={"text": f"<b>{_(label)}</b>"},
        annotations=[note(_("No delays of this kind were used"), x=0.5, y=0.5)] * absent,
        xaxis=axis(_("Residual (ms)"), visible=not absent),
        yaxis=axis(_("Delays kept"), rangemode="tozero", tickformat=",d", visible=not absent),
        margin={"l": 62},
        showlegend=not absent,
        legend={"x": 0.01, "y": 0.99},
    )
