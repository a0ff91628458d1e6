"""Go through the chosen events one at a time, and keep count of what is left out."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from compute.arrays import positions
from compute.messages import InputError, Message, joined, some_of
from compute.result import Progress, Update
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence
from compute.waveforms.archive import Archive, missing_records
from compute.waveforms.channels import REASONS, Gather
from compute.waveforms.parameters import OfRecords
from compute.waveforms.quality import checked

# A channel or a sensor, and one of the `REASONS`.
Skip = tuple[str, str]


class Batch:
    def __init__(self, sequence: Sequence, parameters: OfRecords, progress: Progress) -> None:
        if missing := missing_records(sequence):
            raise InputError(missing)
        events, self._warnings = chosen_events(sequence.events, parameters.event_ids)
        self.archive, self._progress = Archive(sequence), progress
        self._within_km = np.inf if parameters.max_distance_km is None else parameters.max_distance_km
        rows = positions(sequence.events["id"], events["id"])
        self.rows = rows[self.archive.has_records[rows]]
        self._skipped: list[tuple[str, str, str]] = []
        if not len(self.rows):
            first, last = (
                f"{time:%Y-%m-%d %H:%M}"
                for time in (sequence.records["start"].min(), sequence.records["end"].max())
            )
            raise InputError(
                Message(
                    "None of these events has waveforms. The records run from {first} to {last} UTC.",
                    first=first,
                    last=last,
                )
            )
        if count := len(rows) - len(self.rows):
            self._warnings.append(Message("Events with no waveforms: {count:,}.", count=count))

    def gathers(
        self, after_s: float | None = None, *, by_strength: bool = True, share: float = 1.0
    ) -> Iterator[Gather]:
        """`share` is the part of the whole job that this is."""
        for number, row in enumerate(self.rows):
            if number % max(len(self.rows) // 200, 1) == 0:
                message = Message("Event {number:,} of {count:,}", number=number + 1, count=len(self.rows))
                self._progress(Update(share * number / len(self.rows), message))
            yield checked(self.archive.gather(int(row), after_s, self._within_km), by_strength=by_strength)

    def skip(self, event_id: str, skips: list[Skip]) -> None:
        self._skipped += [(event_id, *each) for each in skips]

    @property
    def skipped(self) -> pd.DataFrame:
        return pd.DataFrame(self._skipped, columns=["event_id", "stream", "reason"], dtype="str")

    def warnings(self) -> tuple[Message, ...]:
        return (*self._warnings, *by_reason(each[1:] for each in self._skipped))

    def nothing(self, lead: Message) -> InputError:
        return InputError(joined([lead, *self.warnings()[:3]]))


def by_reason(skips: Iterable[Skip]) -> list[Message]:
    """The commonest first."""
    streams: dict[str, list[str]] = {}
    for stream, reason in skips:
        streams.setdefault(reason, []).append(stream.strip("."))
    return [
        Message(
            "Left out, as {cause}: {count:,} ({names}).",
            cause=Message(REASONS[reason]),
            count=len(own),
            names=some_of(dict.fromkeys(own), 4),
        )
        for reason, own in sorted(streams.items(), key=lambda item: -len(item[1]))
    ]
