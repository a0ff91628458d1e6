"""The selection in three dimensions, at true scale."""

import numpy as np
import pandas as pd

from compute.arrays import floats
from compute.earth.geodesy import LocalFrame
from dashapp.figures.events import Cloud
from dashapp.figures.style import FAINT, WARM, Figure, axis, figure, padded, typed
from dashapp.i18n import _


def solid_view(cloud: Cloud, frame: pd.DataFrame) -> Figure:
    """The box is that of the events of `frame`."""
    centre = LocalFrame.around(latitude=frame["latitude"], longitude=frame["longitude"])

    def placed(events: pd.DataFrame) -> np.ndarray:
        east_km, north_km = centre.to_km(
            latitude=floats(events, "latitude"), longitude=floats(events, "longitude")
        )
        return np.array([east_km, north_km, floats(events, "depth_km")])

    def points(rows: np.ndarray) -> dict[str, object]:
        x, y, z = map(typed, placed(cloud.events.iloc[rows]))
        return {"type": "scatter3d", "mode": "markers", "x": x, "y": y, "z": z}

    rows = cloud.rows(cloud.selected & cloud.events["depth_km"].notna().to_numpy())
    ring = {"symbol": "circle-open", "size": 12, "color": WARM}
    traces = [
        points(rows)
        | {
            "marker": cloud.marker(rows) | {"opacity": 1, "line": {"width": 0}},
            "name": "events",
            **cloud.labels(rows),
        },
        points(cloud.rows(cloud.focused)) | {"marker": ring, "hoverinfo": "skip"},
    ]
    ranges = [padded(values, 0.05, 0.2) for values in placed(frame)]
    lengths = np.diff(ranges)[:, 0]
    look = {"gridcolor": FAINT, "nticks": 6, "zeroline": False, "showspikes": False, "tickfont": {"size": 10}}
    scene = {
        "xaxis": axis(_("East (km)"), range=ranges[0], **look),
        "yaxis": axis(_("North (km)"), range=ranges[1], **look),
        "zaxis": axis(_("Depth (km)"), range=ranges[2][::-1], **look),
        "aspectmode": "manual",
        "aspectratio": dict(zip("xyz", (1.45 * lengths / np.linalg.norm(lengths)).tolist(), strict=True)),
        "camera": {"eye": {"x": -1.0, "y": -1.8, "z": 0.8}, "center": {"z": -0.1}},
        "dragmode": "turntable",
    }
    margin = dict.fromkeys("lrtb", 0)
    return figure(
        traces,
        synthetic=cloud.synthetic,
        mark_above=False,
        scene=scene,
        margin=margin,
        meta={"plane": "solid"},
        uirevision="kept",
    )
