"""Maps of shaking, and the sources of hazard on a map."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from compute.hazard.sites import Box
from compute.hazard.sources import Source
from compute.wording import ROMAN, figures
from dashapp.figures.events import Cloud
from dashapp.figures.loading import on_map, overlaid
from dashapp.figures.map import Surroundings, event_map
from dashapp.figures.style import ACCENT, HALO, INK, WARM, Figure, Trace, as_text, dots, line, round_below
from dashapp.i18n import _

# ColorBrewer's yellow to red, a colour for each degree. It grows darker, so it prints in grey too.
INTENSITY_COLOURS = (
    "#ffffff",
    "#ffffff",
    "#ffffcc",
    "#ffeda0",
    "#fed976",
    "#feb24c",
    "#fd8d3c",
    "#f03b20",
    "#bd0026",
    "#67001f",
)
_SMOOTH = [[at / 7, colour] for at, colour in enumerate(INTENSITY_COLOURS[2:])]
_BAR = {"thickness": 12, "len": 0.7, "y": 1, "yanchor": "top", "outlinewidth": 0, "tickfont": {"size": 11}}


def framed_map(
    cloud: Cloud, around: Surroundings, box: Box, plane: str, *, with_events: bool = False
) -> Figure:
    """With no stations, and any events in grey. A click reports its place, and how far off a town may be."""
    quiet = replace(cloud, selected=np.zeros(len(cloud.events), bool), focus="")
    corners = pd.DataFrame({"longitude": box[:2], "latitude": box[2:]})
    drawn = event_map(quiet, replace(around, stations=around.stations.head(0)), frame=corners, keyed=False)
    drawn["data"] = [trace for trace in drawn["data"] if with_events or trace.get("name") != "others"]
    x, y = on_map(corners, drawn)
    drawn = overlaid(drawn, plane, over=[])
    layout = drawn["layout"]
    layout["xaxis"]["range"], layout["yaxis"]["range"] = x.tolist(), y.tolist()
    layout["meta"]["clicks"] = {"reach_km": 111 * (box[3] - box[2]) / 40}
    return drawn | {"layout": layout | {"margin": {"l": 44, "r": 12}}}


def with_field(drawn: Figure, grid: pd.DataFrame, column: str, title: str, top: float = 0) -> Figure:
    """Of `intensity`, in whole degrees; or of any other column, smoothly from zero to at least `top`."""
    x, y = map(np.unique, on_map(grid, drawn))
    values = grid[column].to_numpy().reshape(len(y), len(x))
    bar = _BAR | {"title": {"text": title, "side": "right", "font": {"size": 12}}}
    if column == "intensity":
        steps = [[(at + side) / 10, colour] for at, colour in enumerate(INTENSITY_COLOURS) for side in (0, 1)]
        look = {
            "zmin": 0.5,
            "zmax": 10.5,
            "colorscale": steps,
            "colorbar": bar | {"tickvals": list(range(1, 11)), "ticktext": ROMAN},
        }
    else:
        # The scale holds still while a slider makes small changes.
        top = max(values.max(), top, 1e-6)
        step = round_below(top / 2)
        look = {
            "zmin": 0,
            "zmax": step * np.ceil(top / step),
            "colorscale": _SMOOTH,
            "colorbar": bar,
        }
    field = {
        "type": "heatmap",
        "name": "field",
        "x": x.tolist(),
        "y": y.tolist(),
        "z": values.round(4).tolist(),
    }
    field |= {
        "zsmooth": "best",
        "opacity": 0.72,
        "hovertemplate": f"{title}: %{{z:.2~r}}<extra></extra>",
        **look,
    }
    shown = overlaid(drawn, drawn["layout"]["meta"]["plane"], under=[field], over=[])
    shown["layout"]["yaxis"]["constraintoward"] = "top"
    return shown | {
        "layout": shown["layout"] | {"meta": drawn["layout"]["meta"], "margin": {"l": 44, "r": 76}}
    }


def _placed(outline: Any, drawn: Figure) -> tuple[Any, Any]:
    return on_map(pd.DataFrame(outline, columns=["longitude", "latitude"]), drawn)


def source_marks(sources: list[Source], drawn: Figure, colour: str = INK) -> list[Trace]:
    """A fault is its top edge, with its projection dotted."""
    points, traces = [source.outline[0] for source in sources if source.kind == "point"], []
    for source in (source for source in sources if source.kind != "point"):
        named: dict[str, Any] = {"name": "source", "hoverinfo": "text", "hovertext": as_text(source.name)}
        if source.kind == "area":
            traces.append(
                line(*_placed([*source.outline, source.outline[0]], drawn), colour, 1.5, "dash", **named)
            )
            continue
        traces.append(line(*_placed(source.outline, drawn), colour, 2.5, **named))
        if source.dip < 90:
            edge = source.corners_km
            east, north = (edge[-1] - edge[0]) / np.linalg.norm(edge[-1] - edge[0])
            lower = edge + np.array([north, -east]) * source.width_km * np.cos(np.radians(source.dip))
            traces.append(
                line(
                    *_placed(
                        np.column_stack(source.sphere.to_degrees(np.vstack([edge[0], lower, edge[-1]]))),
                        drawn,
                    ),
                    colour,
                    1,
                    "dot",
                )
            )
    marks = dots(*_placed(points, drawn), marker={"color": colour, "size": 4}, hoverinfo="skip")
    return [*traces, marks]


def draft_marks(outline: list[tuple[float, float]], drawn: Figure) -> Trace:
    return line(*_placed(outline, drawn), WARM, 2, name="draft", mode="lines+markers")


def site_mark(summary: Any, drawn: Figure) -> Trace:
    marker = {"symbol": "circle-open-dot", "size": 15, "color": ACCENT, "line": {"width": 2.5}}
    text = {
        "text": [f"<b>{figures(summary['pga_g'])} g</b>"],
        "textposition": "top left",
        "textfont": {"shadow": HALO, "color": ACCENT},
    }
    placed = _placed([(summary["longitude"], summary["latitude"])], drawn)
    return dots(*placed, marker=marker, name=_("Site"), hoverinfo="skip") | text | {"mode": "markers+text"}
