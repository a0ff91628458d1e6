"""Seismic moment and Mw."""

from typing import Any

import numpy as np
import pandas as pd

from compute.sequence.tables import Sequence, complete

LOG_DYNE_CM_PER_NM = 7.0
# Mw = (log M0 − offset) / 1.5, with M0 in N·m.
OFFSETS = {"iaspei": 9.1, "hanks-kanamori": 9.05}
CONVENTIONS = {"iaspei": "IASPEI", "hanks-kanamori": "Hanks & Kanamori"}
# Where a moment came from, the most trusted first.
TENSOR, CATALOGUE, SPECTRA = METHODS = ("tensor", "catalogue", "spectra")


def mw_of(log_m0_nm: Any, convention: str = "iaspei") -> Any:
    return (log_m0_nm - OFFSETS[convention]) / 1.5


def log_m0_of(mw: Any, convention: str = "iaspei") -> Any:
    return 1.5 * mw + OFFSETS[convention]


def best_moments(sequence: Sequence) -> pd.DataFrame:
    """A row for each event, in order. Each column has the most trusted value that is known."""
    events = complete("events", sequence.events).rename(columns={"id": "event_id"})
    given = [
        rows.loc[rows["m0_nm"] > 0, ["event_id", "m0_nm"]].assign(method=CATALOGUE)
        for rows in (events, complete("mechanisms", sequence.mechanisms))
    ]
    rows = pd.concat([complete("moments", sequence.moments), *given], ignore_index=True)
    rank = rows["method"].map({method: rank for rank, method in enumerate(METHODS)}).fillna(len(METHODS))
    rows = rows.iloc[np.argsort(rank.to_numpy(float), kind="stable")]
    sized = rows[rows["m0_nm"] > 0].drop_duplicates("event_id").set_index("event_id")
    sizes = ["corner_hz", "radius_m", "stress_drop_mpa"]
    both = sized.drop(columns=sizes).join(rows.groupby("event_id")[sizes].first(), how="outer")
    return both.reindex(events["event_id"]).reset_index(drop=True)
