"""Which picks count, and the user's edits, which are kept apart from the picks that were imported."""

from dataclasses import replace

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Integers, positions
from compute.sequence.editing import stack
from compute.sequence.tables import DIFFERENCE, PHASES, UNUSED, Sequence, table

_KEY = ["event_id", "station", "phase", "imported_time"]


def uses(picks: pd.DataFrame) -> pd.Series:
    return picks["use"] if "use" in picks else pd.Series(None, picks.index, "str")


def paths(picks: pd.DataFrame) -> pd.Series:
    """The `g` of Pg and Sg, the `n` of Pn and Sn, or blank."""
    names = picks["phase_name"] if "phase_name" in picks else pd.Series(None, picks.index, "str")
    return names.str[1:].str.lower().fillna("")


def first_arrivals_in_use(picks: pd.DataFrame) -> Booleans:
    """P and S picks with some weight; of two of one phase at one station, the first listed."""
    rows = np.flatnonzero(picks["phase"].isin(PHASES) & (picks["weight"] > 0) & (uses(picks) != UNUSED))
    key = np.zeros(len(rows), np.int64)
    for column in ("event_id", "station", "phase"):
        key = key * len(picks[column].cat.categories) + picks[column].cat.codes.to_numpy()[rows]
    chosen = np.zeros(len(picks), bool)
    chosen[rows[np.unique(key, return_index=True)[1]]] = True
    return chosen


def edit_of_each(picks: pd.DataFrame, edits: pd.DataFrame) -> Integers:
    """Each imported pick's row among the edits; −1 if it has none."""
    found = np.full(len(picks), -1)
    rows = np.flatnonzero(positions(edits["event_id"].unique(), picks["event_id"]) >= 0)
    if len(rows):
        keys = pd.MultiIndex.from_frame(_keys(picks.iloc[rows]))
        found[rows] = pd.MultiIndex.from_frame(edits[_KEY]).get_indexer(keys)
    return found


def with_edits(sequence: Sequence) -> Sequence:
    """The edits go into the picks, which keep their order."""
    picks, edits = sequence.picks, sequence.edits
    if edits.empty:
        return sequence
    own = edits[["time", "weight"]].reindex(edit_of_each(picks, edits)).set_axis(picks.index)
    use = uses(picks).mask((own["weight"] > 0) & (uses(picks) != DIFFERENCE)).mask(own["weight"] == 0, UNUSED)
    edited = picks.assign(
        time=own["time"].fillna(picks["time"]), weight=own["weight"].fillna(picks["weight"]), use=use
    )
    return replace(sequence, picks=table("picks", edited), edits=table("edits"))


def edited(sequence: Sequence, row: int, **changes: float | pd.Timestamp | None) -> Sequence:
    """Give the imported pick in this row a `weight` or a `time`; None gives it back its own."""
    pick, edits = sequence.picks.iloc[[row]], sequence.edits
    earlier = edit_of_each(pick, edits)[0]
    values = (edits.iloc[earlier][["time", "weight"]].to_dict() if earlier >= 0 else {}) | changes
    others = edits[np.arange(len(edits)) != earlier].reset_index(drop=True)
    if all(map(pd.isna, values.values())):
        return replace(sequence, edits=others)
    return replace(sequence, edits=stack("edits", others, table("edits", _keys(pick).assign(**values))))


def without_edits(sequence: Sequence, event_id: str) -> Sequence:
    edits = sequence.edits
    return replace(sequence, edits=edits[edits["event_id"] != event_id].reset_index(drop=True))


def _keys(picks: pd.DataFrame) -> pd.DataFrame:
    return picks[_KEY[:-1]].astype("str").assign(imported_time=picks["time"])
