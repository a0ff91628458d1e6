"""Differential times as flat arrays, grouped by pair of events."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, Integers, positions, starts_of
from compute.sequence.tables import DELAY_KINDS, PHASES

CORRELATION, CATALOGUE = DELAY_KINDS.index("correlation"), DELAY_KINDS.index("catalogue")


class Links(NamedTuple):
    """A link is a pair of events and its delays of one kind: those from `start[link]` to `start[link + 1]`.

    A channel is a station and a phase: twice the station's row, plus 0 for P or 1 for S.
    """

    first: Integers
    second: Integers
    kind: Integers
    start: Integers
    channel: Integers
    delay_s: Floats
    weight: Floats

    @classmethod
    def of(
        cls,
        first: Integers,
        second: Integers,
        kind: Integers,
        sizes: Integers,
        channel: Integers,
        delay_s: Floats,
        weight: Floats,
    ) -> "Links":
        """From the size of each link, and with the types that the kernels are compiled for."""
        return cls(
            first.astype(np.int32),
            second.astype(np.int32),
            kind.astype(np.int8),
            starts_of(sizes),
            channel.astype(np.int32, copy=False),
            delay_s.astype(np.float32, copy=False),
            weight.astype(np.float32, copy=False),
        )

    @property
    def sizes(self) -> Integers:
        return np.diff(self.start)

    def for_each_delay(self, of_links: np.ndarray) -> np.ndarray:
        return np.repeat(of_links, self.sizes)

    def count_in_links(self, delays: Booleans) -> Integers:
        before = starts_of(delays)[self.start]
        return before[1:] - before[:-1]

    def keep_delays(self, kept: Booleans) -> "Links":
        if kept.all():
            return self
        sizes = self.count_in_links(kept)
        left = sizes > 0
        pairs = (self.first[left], self.second[left], self.kind[left])
        return Links.of(*pairs, sizes[left], self.channel[kept], self.delay_s[kept], self.weight[kept])

    def take(self, chosen: Integers) -> "Links":
        sizes = self.start[chosen + 1] - self.start[chosen]
        rows = np.repeat(self.start[chosen] - starts_of(sizes)[:-1], sizes) + np.arange(sizes.sum())
        pairs = (self.first[chosen], self.second[chosen], self.kind[chosen])
        return Links.of(*pairs, sizes, self.channel[rows], self.delay_s[rows], self.weight[rows])

    def followed_by(self, other: "Links") -> "Links":
        if not len(other.first):
            return self
        if not len(self.first):
            return other
        mine, theirs = self._replace(start=self.sizes), other._replace(start=other.sizes)
        joined: list[np.ndarray] = [np.concatenate(both) for both in zip(mine, theirs, strict=True)]
        return Links.of(*joined)


def channels(table: pd.DataFrame, stations: pd.DataFrame) -> Integers:
    """The channel of each pick or delay; −1 if its station is not listed, or its phase is not P or S."""
    station = positions(stations["code"], table["station"])
    phase = positions(pd.Series(PHASES), table["phase"])
    return np.where((station < 0) | (phase < 0), -1, 2 * station + phase).astype(np.int32)


def links_from_table(delays: pd.DataFrame, events: pd.DataFrame, stations: pd.DataFrame) -> Links:
    """The delays between these events at these stations. Repeated and reversed pairs become one link."""
    first, second = positions(events["id"], delays["first_id"]), positions(events["id"], delays["second_id"])
    channel = channels(delays, stations)
    kind = positions(pd.Series(DELAY_KINDS), delays["kind"]).astype(np.int64)
    lower, higher = np.minimum(first, second), np.maximum(first, second)
    key = (kind * len(events) + lower) * len(events) + higher
    rows = np.flatnonzero((lower >= 0) & (lower < higher) & (channel >= 0))
    rows = rows[np.argsort(key[rows], kind="stable")]
    opening = np.flatnonzero(np.diff(key[rows], prepend=-1))
    delay_s = delays["delay_s"].to_numpy() * np.sign(second - first)
    leading = rows[opening]
    return Links.of(
        lower[leading],
        higher[leading],
        kind[leading],
        np.diff(opening, append=len(rows)),
        channel[rows],
        delay_s[rows],
        delays["weight"].to_numpy()[rows],
    )
