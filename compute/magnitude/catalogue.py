"""The magnitudes that came with the events, by scale."""

import re

import pandas as pd

from compute.sequence.editing import every_magnitude
from compute.sequence.tables import Sequence

UNTYPED = "m"
MOMENT_SCALES = ("mw", "mww", "mwc", "mwr", "mwb", "mwp")


def key_of(magnitude_type: str) -> str:
    """mB is not mb, though its key would be."""
    return "mb_bb" if magnitude_type == "mB" else re.sub(r"\W", "_", magnitude_type.lower()) or UNTYPED


def by_scale(sequence: Sequence) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The values and their errors, with a row for each event. `mw` takes in Mww and its like."""
    rows = every_magnitude(sequence)
    types = rows["magnitude_type"].fillna("")
    rows = rows.assign(scale=types.map({name: key_of(name) for name in types.unique()}))
    rows = pd.concat(
        [rows, *(rows[rows["scale"] == scale].assign(scale="mw") for scale in MOMENT_SCALES[1:])]
    )
    rows = rows.dropna(subset="magnitude").drop_duplicates(["event_id", "scale"])
    values, errors = (
        rows.pivot(index="event_id", columns="scale", values=column)
        .reindex(sequence.events["id"])
        .reset_index(drop=True)
        for column in ("magnitude", "magnitude_error")
    )
    return values, errors
