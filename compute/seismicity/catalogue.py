"""The earthquakes that statistics are made of: located, in order of time, and with one Mw each."""

from functools import lru_cache

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.magnitude.homogenise import every_mw
from compute.messages import InputError, Message
from compute.sequence.duplicates import find_duplicates
from compute.sequence.tables import PLACE, Sequence, located

DAYS_A_YEAR = 365.25
_FEWEST_FOR_GAPS = 50
_NOT_EARTHQUAKES = "explosi|blast|not existing|sonic|landslide|collapse|ice quake"


@lru_cache(maxsize=4)
def earthquakes(sequence: Sequence) -> tuple[pd.DataFrame, tuple[Message, ...]]:
    """With `days` from 1970; and what was assumed or left out."""
    events, warnings = sequence.events.reset_index(drop=True), list[Message]()
    magnitude = events["magnitude"]
    if len(events):
        try:
            magnitude, warnings = every_mw(sequence)
        except InputError:
            if magnitude.notna().any():
                raise
    is_usable = located(events) & magnitude.notna()
    if "event_type" in events:
        is_other = events["event_type"].str.contains(_NOT_EARTHQUAKES, case=False, na=False)
        is_usable &= ~is_other
        warnings += [
            Message("Left out, as they are not earthquakes: {count:,}.", count=int(is_other.sum()))
        ] * bool(is_other.any())
    if twice := len(counted_twice(sequence)):
        warnings.insert(
            0,
            Message(
                "Events that may be counted twice, from two files: {count:,}. Decide on the duplicates "
                "first.",
                count=twice,
            ),
        )
    events = events[PLACE].assign(magnitude=magnitude)[is_usable].sort_values("time", kind="stable")
    return events.assign(days=days_of(events["time"])).reset_index(drop=True), tuple(warnings)


@lru_cache(maxsize=4)
def counted_twice(sequence: Sequence) -> frozenset[str]:
    """The second of each undecided pair, where the events come from several files."""
    is_mixed = "source" in sequence.events and sequence.events["source"].nunique(dropna=False) > 1
    return frozenset(find_duplicates(sequence)["second_id"] if is_mixed else ())


def gap_caution(days: Floats) -> list[Message]:
    """Of a silence that chance would not give, as when files of separate years are put together."""
    if len(days) < _FEWEST_FOR_GAPS or (gap := np.diff(days).max()) <= np.ptp(days) * max(
        0.1, 20 / len(days)
    ):
        return []
    return [
        Message(
            "The catalogue has a gap of {years:.2g} years, which is counted as quiet: its rates may be far "
            "too low.",
            years=float(gap) / DAYS_A_YEAR,
        )
    ]


def days_of(times: pd.Series) -> Floats:
    return times.to_numpy("datetime64[us]").astype(np.int64) / 86_400e6


def time_of(days: float) -> pd.Timestamp:
    return pd.Timestamp(round(days * 86_400e3), unit="ms", tz="UTC")
