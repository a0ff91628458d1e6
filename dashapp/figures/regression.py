"""A regression, with its bands and the published relations; and its residuals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats, floats
from compute.magnitude.headline import label_of
from compute.magnitude.relations import Relation, Segment
from dashapp.figures.magnitudes import ring
from dashapp.figures.style import (
    ACCENT,
    CATEGORIES,
    FAINT,
    INK,
    MUTED,
    Figure,
    Trace,
    as_text,
    axis,
    band,
    crowd,
    key,
    line,
    padded,
    plot,
)
from dashapp.i18n import _, say

_PUBLISHED = ("#d55e00", "#cc79a7", "#7a5c00", "#009e73", "#e69f00")
_OF_GROUPS = [*CATEGORIES[:6], "#7a5c00", "#332288", "#882255", "#44aa99", "#999933", "#aa4499"]


def regression(
    every: pd.DataFrame,
    points: pd.DataFrame,
    summary: Mapping[str, Any] | None,
    published: list[tuple[str, Floats, Floats]],
    *,
    axes: tuple[str, str],
    location_set: str,
    focus: str,
    synthetic: bool,
) -> Figure:
    """`points` are those of `every` that were fitted. With no `summary`, there is no fit to draw."""
    others, focused = every[~every["id"].isin(points["id"])], every[every["id"] == focus]
    traces = [] if summary is None or summary["groups"] else _bands(summary)
    traces += [
        crowd(others["x"], others["y"], FAINT, "others", others["id"], len(every)),
        *_points(points, "y", summary),
    ]
    for (name, x, y), colour in zip(published, _PUBLISHED, strict=False):
        traces.append(line(x, y, colour, 1.5, "dash", name=_(name), showlegend=True))
    if summary:
        traces += [_lines(fit, colour) for fit, colour in zip(summary["groups"], _OF_GROUPS, strict=False)]
        traces.append(
            _lines(summary, INK)
            | {"name": _("All") if summary["groups"] else _("The fit"), "showlegend": True}
        )
    xaxis, yaxis = (
        axis(
            as_text(say(label_of(name))),
            range=padded(floats(every, side), 0.05, 1e-9 + 0.01 * every[side].abs().max()),
        )
        for name, side in zip(axes, "xy", strict=True)
    )
    meta = {"plane": "regression", "axes": list(axes), "set": location_set}
    return plot(
        [*traces, ring(focused["x"], focused["y"])],
        "regression",
        xaxis,
        yaxis,
        synthetic=synthetic,
        meta=meta,
        dragmode="lasso",
        shapes=_break(summary),
    )


def residuals(
    points: pd.DataFrame, summary: Mapping[str, Any], xaxis: dict[str, Any], *, synthetic: bool
) -> Figure:
    y = floats(points, "residual")
    yaxis = axis(_("Residual"), range=padded(np.append(y, -y), 0.1, 1e-9), zeroline=True, zerolinecolor=MUTED)
    traces = _points(points, "residual", summary)
    return plot(
        traces, "residuals", xaxis, yaxis, synthetic=synthetic, showlegend=False, shapes=_break(summary)
    )


def _points(points: pd.DataFrame, y: str, summary: Mapping[str, Any] | None) -> list[Trace]:
    groups = [fit["group"] for fit in summary["groups"]] if summary else []
    rest = points[~points["group"].isin(groups)] if groups else points
    traces = [crowd(rest["x"], rest[y], MUTED if groups else ACCENT, "events", rest["id"], len(points))]
    for number, (name, colour) in enumerate(zip(groups, _OF_GROUPS, strict=False)):
        own = points[points["group"] == name]
        traces += [
            crowd(own["x"], own[y], colour, f"group{number}", own["id"], len(points)),
            key(name, colour),
        ]
    return traces


def _lines(fit: Mapping[str, Any], colour: str) -> Trace:
    x = np.array([[each["x_from"], each["x_to"], np.nan] for each in fit["segments"]])
    y = [each["slope"] * ends + each["intercept"] for each, ends in zip(fit["segments"], x, strict=True)]
    return line(x.ravel(), np.ravel(y), colour, 2)


def _bands(fit: Mapping[str, Any]) -> list[Trace]:
    traces = []
    for number, segment in enumerate(map(Segment.checked, fit["segments"])):
        alone, x = (
            Relation(name="", x="", y="", segments=(segment,)),
            np.linspace(segment.x_from, segment.x_to, 30),
        )
        for name, scatter, colour in (
            (_("95% of events"), segment.scatter or 0, "rgba(11,106,138,0.09)"),
            (_("95% for the line"), 0, "rgba(11,106,138,0.28)"),
        ):
            half = fit["errors_in_95"] * np.hypot(alone.line_error(x), scatter)
            traces.append(
                band(x, alone.at(x) - half, alone.at(x) + half, colour, name=name, showlegend=not number)
            )
    return traces


def _break(summary: Mapping[str, Any] | None) -> list[dict[str, Any]]:
    if not summary or summary["break_at"] is None:
        return []
    at = summary["break_at"]
    return [
        {
            "type": "line",
            "yref": "paper",
            "y0": 0,
            "y1": 1,
            "x0": at,
            "x1": at,
            "line": {"color": MUTED, "width": 1, "dash": "dot"},
        }
    ]
