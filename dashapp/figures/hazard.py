"""Hazard at a site: curves of exceedance, the uniform hazard spectrum and the causes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from compute.hazard.hazard import DISTANCE_EDGES_KM, MAGNITUDE_BIN
from compute.hazard.headline import GROUPS, label_of, site_in_words
from compute.hazard.models import G_CM_S2
from compute.result import Result
from dashapp.figures.style import (
    ACCENT,
    CATEGORIES,
    INK,
    INSIDE_LEGEND,
    MUTED,
    WARM,
    Figure,
    Trace,
    as_text,
    axis,
    band,
    decades,
    dots,
    line,
    note,
    plot,
)
from dashapp.i18n import _, say

_GROUP_COLOURS = {"shallow": CATEGORIES[1], "intermediate": CATEGORIES[2], "all": WARM}
_MOST_SOURCES = 4


def with_caution(drawn: Figure, summary: Mapping[str, Any]) -> Figure:
    """So that a saved picture carries the warning too."""
    if not summary["cautions"]:
        return drawn
    text = _("Rates rest on a poor catalogue or on placeholders")
    mark = note(
        text,
        x=1,
        y=1,
        xanchor="right",
        yanchor="top",
        bgcolor="rgba(255,255,255,0.85)",
        font={"size": 11, "color": WARM},
    )
    return drawn | {
        "layout": drawn["layout"] | {"annotations": [*drawn["layout"].get("annotations", []), mark]}
    }


def _log(values: Any) -> Any:
    return np.log10(np.maximum(np.asarray(values, float), 1e-12))


def curves(classical: Result | None, study: Result | None, *, of_study: bool, synthetic: bool) -> Figure:
    """Both routes on the same axes. The one that leads is drawn in detail, and in its own unit."""
    leading, scale = study if of_study else classical, G_CM_S2 if of_study else 1.0
    assert leading is not None
    traces: list[Trace] = []

    def add(rows: pd.DataFrame, rate: str, name: str, colour: str, width: float, dash: str = "solid") -> None:
        traces.append(
            line(
                _log(scale * rows["level_g"]),
                _log(rows[rate]),
                colour,
                width,
                dash,
                name=as_text(name),
                showlegend=bool(name),
            )
        )

    def shade(rows: pd.DataFrame, low: str, high: str, name: str, colour: str) -> None:
        traces.append(
            band(
                _log(scale * rows["level_g"]),
                _log(rows[low]),
                _log(rows[high]),
                colour,
                name=name,
                showlegend=True,
            )
        )

    if classical:
        curve, by_source = classical.tables["curve"], classical.tables["by_source"]
        names = classical.tables["sources"]["source"]
        if not of_study:
            shade(curve, "rate_16", "rate_84", "16–84%", "rgba(11,106,138,0.16)")
            for name, colour in zip(
                names.head(_MOST_SOURCES * (len(names) > 1)), CATEGORIES[1:], strict=False
            ):
                add(
                    by_source[by_source["source"] == name],
                    "annual_rate",
                    say(label_of(name))[:30],
                    colour,
                    1.2,
                )
        add(
            curve,
            "annual_rate",
            _("From sources"),
            ACCENT,
            1.5 if of_study else 2.5,
            "dash" if of_study else "solid",
        )
    if study:
        by_group = dict(list(study.tables["curves"].groupby("group", sort=False)))
        whole = by_group.pop("all")
        if of_study:
            shade(whole, "rate_05", "rate_95", "5–95%", "rgba(200,80,10,0.12)")
            for name, rows in by_group.items():
                add(rows, "annual_rate", _(GROUPS[name]), _GROUP_COLOURS[name], 1.5)
                if rows["published_rate"].notna().any():
                    add(
                        rows,
                        "published_rate",
                        _("{group}, published").format(group=_(GROUPS[name])),
                        _GROUP_COLOURS[name],
                        1.5,
                        "dot",
                    )
            for name, rows in study.tables["events"].groupby("group"):
                marker = {"color": _GROUP_COLOURS[name], "size": 7, "line": {"width": 0.5, "color": INK}}
                labels = [
                    f"{as_text(row.id)} · Mw {row.magnitude:.1f} · {row.distance_km:.0f} km"
                    for row in rows.itertuples()
                ]
                traces.append(
                    dots(
                        _log(rows["pga_cm_s2"]),
                        _log(rows["annual_rate"]),
                        marker=marker,
                        hovertext=labels,
                        hoverinfo="text",
                        showlegend=False,
                    )
                )
        add(
            whole,
            "annual_rate",
            _("From past events"),
            WARM,
            2.5 if of_study else 1.5,
            "solid" if of_study else "dash",
        )
    years = leading.summary["return_period"]
    rate = -float(np.log10(years))
    found = float(_log(max(leading.summary["pga_cm_s2" if of_study else "pga_g"], 1e-3 * scale)))
    x_range = [
        min(found - 2, np.quantile(_log(leading.tables["events"]["pga_cm_s2"]), 0.1) - 0.2)
        if of_study
        else found - 1.7,
        found + 0.9,
    ]
    traces += [
        line([-9, 9], [rate, rate], MUTED, 1, "dot"),
        dots([found], [rate], marker={"color": INK, "size": 8}, hoverinfo="skip", showlegend=False),
    ]
    drawn = plot(
        traces,
        "study-curve" if of_study else "curve",
        decades("PGA (cm/s²)" if of_study else "PGA (g)", x_range),
        decades(_("Times exceeded a year"), [rate - 2, rate + 2.5]),
        synthetic=synthetic,
        title={"text": as_text(site_in_words(leading.summary))},
        legend=INSIDE_LEGEND | {"y": 0.01, "yanchor": "bottom"},
        annotations=[
            note(
                _("{years:,.0f} years").format(years=years),
                x=1,
                y=rate,
                yref="y",
                xanchor="right",
                yanchor="bottom",
            )
        ],
    )
    return with_caution(drawn, leading.summary)


def uniform_spectrum(result: Result, *, synthetic: bool) -> Figure:
    rows = result.tables["spectrum"]
    trace = line(rows["period_s"], rows["acceleration_g"], ACCENT, 2, mode="lines+markers", hoverinfo="x+y")
    drawn = plot(
        [trace],
        "uniform",
        axis(_("Period (s)"), range=[-0.05, 4.05]),
        axis(_("Acceleration (g)"), range=[0, 1.2 * max(rows["acceleration_g"].max(), 1e-4)]),
        synthetic=synthetic,
        title={"text": _("Uniform hazard spectrum, 5% damping")},
    )
    return with_caution(drawn, result.summary)


def causes(result: Result, *, synthetic: bool) -> Figure:
    """Each magnitude and distance's share, in percent."""
    rows = result.tables["causes"].groupby(["mw_from", "from_km"], as_index=False)["share"].sum()
    rows = rows[rows["share"] >= min(0.005, rows["share"].max())]
    ring, mw = np.searchsorted(DISTANCE_EDGES_KM, rows["from_km"]) + 0.5, rows["mw_from"] + MAGNITUDE_BIN / 2
    marker = {
        "size": (8 + 26 * np.sqrt(rows["share"] / max(rows["share"].max(), 1e-9))).tolist(),
        "color": "rgba(11,106,138,0.3)",
        "line": {"width": 0},
    }
    text = {
        "mode": "markers+text",
        "text": [f"{100 * share:.0f}" for share in rows["share"]],
        "textfont": {"size": 10},
    }
    ticks = {"tickvals": list(range(len(DISTANCE_EDGES_KM) - 1)), "ticktext": DISTANCE_EDGES_KM[:-1].tolist()}
    drawn = plot(
        [dots(ring, mw, name="shares", marker=marker, hoverinfo="skip", showlegend=False) | text],
        "causes",
        axis(_("Distance (km)"), range=[0, max(ring.max() + 1.5, 5)], **ticks),
        axis("Mw", range=[mw.min() - 0.4, mw.max() + 0.7]),
        synthetic=synthetic,
        title={"text": _("What causes it (%)")},
    )
    return with_caution(drawn, result.summary)
