"""A depth section, along the line A–B or across it."""

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, floats
from compute.earth.model import VelocityModel
from compute.mechanism.net import Net
from compute.sequence.section import Section
from dashapp.figures.events import Cloud
from dashapp.figures.style import FAINT, Figure, Trace, axis, figure, line, note, padded, strokes
from dashapp.i18n import _
from dashapp.view import section_numbers

MARGIN = {"l": 44, "r": 12}
_BAR = "rgba(70,85,95,{opacity:.2f})"


def depth_section(
    cloud: Cloud,
    section: Section,
    *,
    across: bool,
    model: VelocityModel | None,
    frame: pd.DataFrame,
    error_bars: bool = True,
    true_scale: bool = True,
    moved_from: pd.DataFrame | None = None,
) -> Figure:
    """The view opens on the depths of the events of `frame`. `moved_from` draws shift lines."""

    def placed(events: pd.DataFrame) -> tuple[Floats, Floats, Booleans]:
        projected = section.project(events)
        return (
            projected.across_km if across else projected.along_km,
            floats(events, "depth_km"),
            projected.inside & events["depth_km"].notna().to_numpy(),
        )

    x, depth_km, inside = placed(cloud.events)
    _x, frame_km, in_frame = placed(frame)
    frame_km = frame_km[in_frame] if in_frame.any() else frame_km
    top, bottom = padded(frame_km, 0.08, 0.2, trim=0.005 if len(frame_km) > 200 else 0)
    top -= 0.02 * section.length_km  # room for the markers when true scale flattens a long section
    ends = [-section.width_km / 2, section.width_km / 2] if across else [0, section.length_km]
    rows = cloud.rows(inside & cloud.selected)
    traces = [_boundaries(model, ends)]
    if error_bars:
        traces.append(_error_bars(cloud.events.iloc[rows], x[rows], section.axes[int(across)]))
    if moved_from is not None:
        traces.append(
            strokes(
                *placed(moved_from.iloc[rows])[:2],
                x[rows],
                depth_km[rows],
                _BAR.format(opacity=0.2),
                "shifts",
            )
        )
    azimuth = round(section.azimuth_deg + 90 * across) % 360
    title = f"<b>{'C–D' if across else 'A–B'}</b> N{azimuth:.0f}°E"
    empty = [] if len(rows) else [note(_("No selected<br>event in<br>the swath"), x=0.5, y=0.5)]
    if cloud.mechanisms is not None and not across:
        title += f" · {_('far hemispheres')}"
    balls = cloud.beachballs(x, depth_km, Net.of_section(section.azimuth_deg + 90 * across), inside)
    return figure(
        traces + cloud.traces(x, depth_km, inside) + balls,
        synthetic=cloud.synthetic,
        title={"text": title},
        mark_above=False,
        annotations=empty,
        meta={
            "plane": "across" if across else "along",
            "set": cloud.location_set,
            "section": section_numbers(section),
        },
        xaxis=axis(_("From A–B (km)") if across else _("From A (km)"), range=ends),
        yaxis=axis(
            _("Depth (km)"),
            range=[bottom, top],
            showgrid=False,
            **({"scaleanchor": "x", "constraintoward": "top"} if true_scale else {}),
        ),
        margin=MARGIN,
        dragmode="lasso",
    )


def _boundaries(model: VelocityModel | None, ends: list[float]) -> Trace:
    tops_km = model.tops_km[1:] if model else np.empty(0)
    reach_km = 1000 + ends[1]
    x, y = np.tile([-reach_km, reach_km, np.nan], len(tops_km)), np.repeat(tops_km, 3)
    return line(x, y, FAINT, 1, "dash", name="layers")


def _error_bars(events: pd.DataFrame, x: Floats, direction: Floats) -> Trace:
    """A 95% region is projected on the section; a catalogue's errors are drawn as it gives them."""
    wide_km, tall_km = floats(events, "horizontal_error_km"), floats(events, "depth_error_km")
    if "region_ee_km2" in events:
        east, north = direction
        ee, en, nn = (floats(events, f"region_{axes}_km2") for axes in ("ee", "en", "nn"))
        wide_km = np.sqrt(ee * east**2 + 2 * en * east * north + nn * north**2)
    depth_km = floats(events, "depth_km")
    bars = np.concatenate(
        [[x - wide_km, depth_km, x + wide_km, depth_km], [x, depth_km - tall_km, x, depth_km + tall_km]],
        axis=1,
    )
    bars = bars[:, np.isfinite(bars).all(axis=0)]
    # The more there are, the fainter, or they would hide the events.
    opacity = np.clip(5 / np.sqrt(bars.shape[1] + 1), 0.1, 0.6)
    return strokes(bars[0], bars[1], bars[2], bars[3], _BAR.format(opacity=opacity), "errors")
