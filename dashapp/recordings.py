"""A scene's waveforms. The last few events that were read are kept."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from compute.location.locate import locate
from compute.location.parameters import LocationParameters
from compute.messages import InputError, Message
from compute.sequence.editing import only_events, with_locations
from compute.sequence.tables import Sequence, located
from compute.waveforms.archive import Archive, missing_records
from compute.waveforms.channels import Gather
from compute.waveforms.quality import checked
from dashapp.scene import Scene


class Followed(NamedTuple):
    """An event at the place that its edited picks give; `location` is None if they give none."""

    gather: Gather
    location: pd.Series | None


def archive_of(scene: Scene) -> Archive:
    if missing := missing_records(scene.sequence):
        raise InputError(missing)
    return _archive(scene.sizes.sequence)


def recorded_events(scene: Scene) -> pd.DataFrame:
    """Those selected."""
    archive = archive_of(scene)
    return archive.sequence.events[archive.has_records & scene.holds(archive.sequence.events["id"])]


def chosen_event(scene: Scene) -> str:
    """The one that was clicked; else the largest selected that has waveforms."""
    archive, asked = archive_of(scene), scene.view.text("event")
    if (row := archive.row_of(asked)) >= 0:
        if not archive.has_records[row]:
            raise InputError(Message("Event {id} has no waveforms. Choose another.", id=asked))
        return asked
    events = recorded_events(scene)
    if events.empty:
        raise InputError(Message("None of the selected events has waveforms."))
    return str(events.sort_values("magnitude", ascending=False, kind="stable")["id"].iloc[0])


def gather_of(scene: Scene, event_id: str, after_s: float | None = None) -> Gather:
    return gather_in(archive_of(scene), event_id, after_s)


def followed(scene: Scene, event_id: str, parameters: LocationParameters) -> Followed:
    """Located anew if its picks were edited, or it has no location."""
    sequence = archive_of(scene).sequence
    own = sequence.events[sequence.events["id"] == event_id]
    if (scene.sequence.edits["event_id"] == event_id).any() or not located(own).all():
        with suppress(InputError):
            return _followed(sequence, event_id, parameters)
    return Followed(gather_of(scene, event_id), None)


@lru_cache(maxsize=2)
def _archive(sequence: Sequence) -> Archive:
    return Archive(sequence)


@lru_cache(maxsize=4)
def gather_in(archive: Archive, event_id: str, after_s: float | None) -> Gather:
    return checked(archive.gather(archive.row_of(event_id), after_s))


@lru_cache(maxsize=2)
def _followed(sequence: Sequence, event_id: str, parameters: LocationParameters) -> Followed:
    alone = only_events(sequence, sequence.events[sequence.events["id"] == event_id])
    listed = {"event_ids": None, "station_delays": parameters.station_delays.replace("estimate", "listed")}
    events = locate(alone, parameters.model_copy(update=listed)).tables["events"]
    moved = replace(with_locations(alone, events), model=parameters.model or sequence.model)
    return Followed(checked(Archive(moved).gather(0)), events.iloc[0])
