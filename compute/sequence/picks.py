"""Which picks count, and the user's edits, which are kept apart from the picks that were imported."""

from dataclasses import replace

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Integers, positions
from compute.sequence.editing import stack
from compute.sequence.tables import DIFFERENCE, PHASES, UNUSED, Sequence, complete, table

_KEY = ["event_id", "station", "phase", "imported_time"]
_CHANGES = ["time", "weight", "polarity"]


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


def editable_picks(sequence: Sequence) -> pd.DataFrame:
    """The imported picks, and after them the user's own, as they were first set."""
    edits = complete("edits", sequence.edits)
    own = edits[edits["is_added"].fillna(False)]
    if own.empty:
        return sequence.picks
    return stack(
        "picks", sequence.picks, table("picks", own[_KEY[:-1]].assign(time=own["imported_time"], weight=1.0))
    )


def with_edits(sequence: Sequence) -> Sequence:
    """The edits go into the picks, which keep their order."""
    if sequence.edits.empty:
        return sequence
    picks, edits = editable_picks(sequence), complete("edits", sequence.edits)
    own = edits[_CHANGES].reindex(edit_of_each(picks, edits)).set_axis(picks.index)
    use = uses(picks).mask((own["weight"] > 0) & (uses(picks) != DIFFERENCE)).mask(own["weight"] == 0, UNUSED)
    changed = {name: own[name].fillna(picks[name]) if name in picks else own[name] for name in _CHANGES}
    changed["polarity"] = changed["polarity"].replace(0, np.nan)
    return replace(sequence, picks=table("picks", picks.assign(**changed, use=use)), edits=table("edits"))


def edited(sequence: Sequence, row: int, **changes: float | pd.Timestamp | None) -> Sequence:
    """Give one of the `editable_picks` a `weight`, a `time` or a `polarity`; None gives it back its own."""
    pick, edits = editable_picks(sequence).iloc[[row]], complete("edits", sequence.edits)
    earlier = edit_of_each(pick, edits)[0]
    values = (edits.iloc[earlier][[*_CHANGES, "is_added"]].to_dict() if earlier >= 0 else {}) | changes
    values = {name: value for name, value in values.items() if pd.notna(value)}
    changed = table("edits", _keys(pick).assign(**values)).head(1 if values else 0)
    # In its place, since the user's own picks are numbered by it.
    before, later = (edits[:earlier], edits[earlier + 1 :]) if earlier >= 0 else (edits, edits.head(0))
    return replace(sequence, edits=table("edits", stack("edits", stack("edits", before, changed), later)))


def row_of_pick(sequence: Sequence, event_id: str, station: str, phase: str) -> int | None:
    """Among the `editable_picks`: the one in use, else the first."""
    picks = with_edits(sequence).picks
    own = picks[(picks["event_id"] == event_id) & (picks["station"] == station) & (picks["phase"] == phase)]
    return int(own.index[first_arrivals_in_use(own).argmax()]) if len(own) else None


def with_pick(sequence: Sequence, event_id: str, station: str, phase: str, time: pd.Timestamp) -> Sequence:
    """Move it there, and switch it on; or add it."""
    row = row_of_pick(sequence, event_id, station, phase)
    if row is not None:
        is_on = first_arrivals_in_use(with_edits(sequence).picks.iloc[[row]])[0]
        return edited(sequence, row, time=time, **{} if is_on else {"weight": 1.0})
    added = dict(zip(_KEY, (event_id, station, phase, time), strict=True)) | {"is_added": True}
    return replace(sequence, edits=stack("edits", sequence.edits, table("edits", [added])))


def without_edits(sequence: Sequence, event_id: str) -> Sequence:
    edits = sequence.edits
    return replace(sequence, edits=edits[edits["event_id"] != event_id].reset_index(drop=True))


def _keys(picks: pd.DataFrame) -> pd.DataFrame:
    return picks[_KEY[:-1]].astype("str").assign(imported_time=picks["time"])
