"""Download into a project, and refresh it."""

import os
import tempfile
from pathlib import Path

from compute.atomic import PARTIAL
from compute.fdsn import download as fdsn
from compute.fdsn import waveforms
from compute.fdsn.centres import centres_in
from compute.fdsn.query import Query
from compute.fdsn.waveforms import WaveformQuery
from compute.formats import Reading
from compute.formats.project import now
from compute.messages import InputError, Message
from compute.result import Progress, silent
from compute.sequence.tables import Sequence
from dashapp.workspace import Workspace
from dashapp.workspace.project import Project

CENTRES_VARIABLE = "SISMOSCOPIO_CENTRES"


def offered_centres() -> dict[str, str]:
    listed = os.environ.get(CENTRES_VARIABLE)
    return centres_in(Path(listed) if listed else None)


def download(
    workspace: Workspace, query: Query, into: Project | None, progress: Progress = silent
) -> tuple[Project, Message]:
    """With no project, into a new one. A project remembers its last query, to refresh it."""
    reading = fdsn.download(query, offered_centres(), progress)
    # A centre that has lost its events is more likely than an earthquake sequence that has.
    if reading.sequence.events.empty:
        raise InputError(fdsn.nothing_found(query))
    record = {"query": query.model_dump(mode="json"), "time": now()}
    counts = {"new": len(reading.sequence.events), "revised": 0, "withdrawn": 0}

    def updated(latest: Project) -> Reading:
        sequence, changes = fdsn.updated(latest.sequence, reading.sequence, query)
        counts.update(changes)
        return Reading(sequence, reading.files)

    if into is None:
        project = workspace.create(reading, f"{query.centre} {query.period()[0]:%Y-%m-%d}", download=record)
    else:
        project = into.changed("download", updated, download=record)
    return project, Message("New events: {new:,}. Revised: {revised:,}. Withdrawn: {withdrawn:,}.", **counts)


def download_waveforms(
    project: Project, sequence: Sequence, query: WaveformQuery, progress: Progress = silent
) -> Message:
    """`sequence` is the project's, at the locations shown."""
    with tempfile.TemporaryDirectory(prefix=PARTIAL, dir=project.folder.parent) as folder:
        sources = waveforms.fetch(sequence, query, offered_centres(), Path(folder), progress)
        gained = len(project.with_files(sources).sequence.records) - len(project.sequence.records)
    return Message("Waveform records added: {count:,}.", count=gained)


def last_query(project: Project) -> Query | None:
    record = project.manifest.get("download")
    return Query.checked(record.get("query") or {}) if record else None
