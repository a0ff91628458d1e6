"""A table of first motions with no times: each has its ray, or its station."""

from pathlib import PurePath

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.formats.table.events import other_columns, read_ids
from compute.formats.table.grid import Grid
from compute.formats.table.numbers import optional_numbers
from compute.formats.table.readings import read_stream, read_weights, with_events
from compute.formats.vocabulary import onset_of, polarity_of
from compute.messages import N_, Message
from compute.sequence.tables import COLUMNS, OPTIONAL, UNNAMED, Sequence, table


def read_polarities(grid: Grid) -> Sequence:
    """With no ids, it is of one event."""
    rows = read_stream(grid).assign(
        event_id=read_ids(grid) if "id" in grid else PurePath(grid.source.base_name).stem,
        polarity=grid.words("polarity", polarity_of).astype(float),
        weight=read_weights(grid, "weight"),
        onset=grid.words("onset", onset_of),
        **{
            role: optional_numbers(grid, role).values
            for role in ("distance_km", "azimuth_deg", "azimuth_sd_deg", "takeoff_sd_deg")
        },
        **other_columns(grid, taken={*COLUMNS["polarities"], *OPTIONAL["polarities"], "ratio"}),
    )
    rows["takeoff_deg"] = _from_down(grid, rows["distance_km"])
    if "station" in grid:
        rows["station"] = rows["station"].str.replace(
            r"^\w{1,2}\.(\w+)\.(\w{0,2}\.)?\w{3}$", r"\1", regex=True
        )
    else:
        rows["station"] = UNNAMED + (rows.groupby("event_id", dropna=False).cumcount() + 1).astype("str")
    unread = (rows["polarity"].isna() & (grid.text("polarity") != "")).to_numpy()
    grid.count(
        unread, "polarity", N_("values not understood, such as “{example}”, taken as unknown: {count:,}")
    )
    rows = rows.assign(ratio=optional_numbers(grid, "ratio").values)[grid.sound_rows()]
    ratios = rows.loc[rows["ratio"] > 0, ["event_id", "station", "channel", "ratio"]]
    return with_events(
        Sequence(polarities=table("polarities", rows.drop(columns="ratio")), ratios=table("ratios", ratios))
    )


def _from_down(grid: Grid, distance_km: pd.Series) -> Floats:
    """Counted the wrong way, they would turn a mechanism by 180°, and fit as well."""
    role = "takeoff" if "takeoff" in grid else "takeoff_deg"
    angles, words = optional_numbers(grid, role).values, grid.heading(role).words
    grid.refuse(
        (angles < 0) | (angles > 180),
        lambda row: Message(
            "{name} is {value}, outside {low:g} to {high:g}",
            name=grid.title(role),
            value=f"{angles[row]:g}",
            low=0,
            high=180,
        ),
    )
    named = "up" if "up" in words else "down" if "down" in words or words == ("takeoff", "deg") else None
    start = grid.options.takeoff_from or named
    if start is None and not np.isnan(angles).all():
        # Rays to farther stations leave lower.
        both = pd.DataFrame({"angle": angles, "km": distance_km}).dropna()
        trend = both["angle"].corr(both["km"], method="spearman") if (both.nunique() > 5).all() else 0
        if abs(trend) < 0.6:
            raise grid.ask(
                Message("its take-off angles could count from straight down, or from straight up"),
                "takeoff_from",
            )
        start = "up" if trend > 0 else "down"
        grid.assume(
            Message("whether its take-off angles count from down or up was judged by its distances"),
            "takeoff_from",
            start,
        )
    return 180 - angles if start == "up" else angles
