"""A project: a folder with the user's original files, their tables, and a manifest that names them."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd
from filelock import FileLock

from compute.examples import Example
from compute.formats.project import DIGEST, MANIFEST, as_json, check_version, describe, now, sequence_of
from compute.formats.reading import Finding, Gathered, Reading, combine, examine
from compute.formats.recordings import digest_of_file
from compute.formats.text import Source
from compute.messages import N_, InputError, Message
from compute.sequence.duplicates import find_duplicates
from compute.sequence.editing import only_events
from compute.sequence.tables import OF_EVENTS, Sequence
from dashapp.access import need_editor
from dashapp.workspace.storage import (
    load_table,
    read_record,
    store,
    store_file,
    store_table,
    write_record,
)

# What the last change was, for the button that undoes it.
CHANGES = {
    "files": N_("Undo adding files"),
    "duplicates": N_("Undo the decision on duplicates"),
    "download": N_("Undo the download"),
    "pick": N_("Undo the edit"),
    "model": N_("Undo the change of model"),
    "settings": N_("Undo the change of settings"),
    "measurements": N_("Undo keeping the measurements"),
    "channel": N_("Undo the change to a channel"),
    "reversals": N_("Undo the change of reversals"),
    "planes": N_("Undo the change of fault planes"),
    "sources": N_("Undo the change of sources"),
    "places": N_("Undo keeping the site"),
    "delays": N_("Undo keeping the delays"),
}
CHANGED_MEANWHILE = Message(
    "The project has changed since this page was drawn, so nothing was done. Reload the page."
)
_LONGEST_NAME = 120


@dataclass(frozen=True, eq=False)
class _Originals(Mapping[str, Callable[[], BinaryIO]]):
    """The files of a project's records. Only a digest can name one."""

    folder: Path
    records: pd.DataFrame

    def __getitem__(self, name: str) -> Callable[[], BinaryIO]:
        if not re.fullmatch(DIGEST, name):
            raise KeyError(name)
        return Source(name, self.folder / name).open

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.records["file"].unique() if re.fullmatch(DIGEST, name))

    def __len__(self) -> int:
        return sum(1 for _name in self)


@dataclass(frozen=True)
class Project:
    """As it was when it was opened. Only the manifest is ever replaced, so a change is whole or absent."""

    folder: Path
    manifest: Mapping[str, Any]

    @classmethod
    def open(cls, folder: Path) -> "Project":
        manifest = read_record(folder / MANIFEST)
        check_version(manifest, folder.name)
        if not isinstance(manifest.get("format"), int):
            raise InputError(Message("There is no such project here. Choose one on the Data page."))
        return cls(folder, manifest)

    @property
    def id(self) -> str:
        return self.folder.name

    @cached_property
    def sequence(self) -> Sequence:
        return self.sequence_with({})

    @property
    def duplicates(self) -> pd.DataFrame:
        """The pairs that wait for a decision."""
        return _duplicates(self.folder, tuple(self.inputs(("events", "picks", "decisions")).items()))

    def inputs(self, names: Iterable[str]) -> dict[str, Any]:
        """The digests of these tables, or the model or an analysis's `settings.NAME` themselves: enough
        to tell a change, and to go back.
        """
        known = {**self.manifest["tables"], "model": self.manifest["model"]}
        known |= {f"settings.{name}": values for name, values in self.manifest["settings"].items()}
        return {name: known.get(name) for name in names}

    def sequence_with(self, inputs: Mapping[str, Any]) -> Sequence:
        """The sequence, with some parts as they were when `inputs` was taken."""
        tables = {**self.manifest["tables"], "model": self.manifest["model"], **inputs}
        then = {
            name.removeprefix("settings."): values or {}
            for name, values in inputs.items()
            if name.startswith("settings.")
        }
        earlier = {
            **self.manifest,
            "model": tables.pop("model"),
            "tables": tables,
            "settings": self.manifest["settings"] | then,
        }
        sequence = sequence_of(earlier, partial(load_table, self.folder / "tables"))
        return replace(sequence, files=_Originals(self.folder / "originals", sequence.records))

    def changed(self, kind: str, change: Callable[["Project"], Reading], **more: Any) -> "Project":
        """`change` is given the project as it is now, and may refuse. `more` goes in the manifest."""
        need_editor()
        with self.alone() as latest:
            reading = change(latest)
            previous = store(self.folder / "history", as_json(latest.manifest), ".json")
            save(self.folder, {**latest.manifest, **more, "previous": previous, "last_change": kind}, reading)
        return Project.open(self.folder)

    def revised(self, kind: str, revise: Callable[[Sequence], Sequence]) -> "Project":
        """A change that brings no files."""
        return self.changed(kind, lambda latest: Reading(revise(latest.sequence), ()))

    def with_files(self, sources: list[Source]) -> "Project":
        """Merge files in. If any is refused, nothing changes."""
        gathered = Gathered([], sources)
        return self.with_findings(gathered, examine(gathered))

    def with_findings(self, gathered: Gathered, findings: list[Finding]) -> "Project":
        def merged(latest: Project) -> Reading:
            present = {file["digest"] for file in latest.manifest["files"]}
            fresh = [
                finding
                for finding in findings
                if any(digest_of_file(source.part_of or source) not in present for source in finding.sources)
            ]
            if findings and not fresh:
                raise InputError(Message("These files are already in the project."))
            return combine(gathered, fresh, latest.sequence)

        return self.changed("files", merged)

    @property
    def last_change(self) -> str:
        """Names the last change, for `undone`."""
        return str(self.manifest.get("previous") or "")

    def undone(self, change: str | None = None) -> "Project":
        """As it was before the last change to its data, if that is still this `change`. Its name stays."""
        need_editor()
        with self.alone() as latest:
            if change not in (None, latest.last_change):
                raise InputError(CHANGED_MEANWHILE)
            if not latest.manifest.get("previous"):
                raise InputError(Message("There is nothing to undo."))
            earlier = read_record(self.folder / "history" / f"{latest.manifest['previous']}.json")
            kept = {key: latest.manifest[key] for key in ("name", "example")}
            write_record(self.folder / MANIFEST, earlier | kept | {"changed": now()})
        return Project.open(self.folder)

    def upgraded(self, example: Example) -> "Project":
        """With the tables that its example has gained. Nothing that it has is changed."""
        with self.alone() as latest:
            if latest.manifest.get("edition", 1) < example.edition:
                fresh, own = only_events(example.load(), latest.sequence.events), latest.sequence
                gained = {
                    name: getattr(fresh, name)
                    for name in (*OF_EVENTS, "records", "responses")
                    if getattr(own, name).empty
                }
                save(
                    self.folder,
                    {**latest.manifest, "edition": example.edition},
                    Reading(replace(own, **gained), ()),
                )
        return Project.open(self.folder)

    def renamed(self, name: str) -> "Project":
        """Its id stays, so links to it keep working."""
        need_editor()
        name = " ".join(name.split())
        if not 0 < len(name) <= _LONGEST_NAME:
            raise InputError(Message("A name needs from 1 to {limit} letters.", limit=_LONGEST_NAME))
        with self.alone() as latest:
            write_record(self.folder / MANIFEST, {**latest.manifest, "name": name})
        return Project.open(self.folder)

    @contextmanager
    def alone(self) -> Iterator["Project"]:
        """Against other threads, and the jobs' processes. The system frees the lock of one that is killed."""
        with FileLock(self.folder.parent / f".{self.id}.lock"):
            yield Project.open(self.folder)


@lru_cache(maxsize=8)
def _duplicates(folder: Path, stored: tuple[tuple[str, str | None], ...]) -> pd.DataFrame:
    tables = {name: load_table(folder / "tables", digest) for name, digest in stored if digest}
    return find_duplicates(Sequence(**tables))


def save(folder: Path, earlier: Mapping[str, Any], reading: Reading) -> None:
    """`earlier` is the manifest so far; for a new project, just its name and example."""
    originals = {source.part_of or source: (source, name) for source, name in reversed(reading.files)}
    files = [
        {
            "name": original.base_name,
            "digest": store_file(folder / "originals", original),
            "bytes": original.size,
            "format": format_name,
            "options": source.options.model_dump(mode="json", exclude_defaults=True),
        }
        for original, (source, format_name) in reversed(originals.items())
    ]

    # Waveforms that came inside another project's file.
    for name in (name for name in reading.sequence.files if not (folder / "originals" / name).exists()):
        with reading.sequence.files[name]() as file:
            inner = Source(name, file.read())
        files.append(
            {
                "name": name,
                "digest": store_file(folder / "originals", inner),
                "bytes": inner.size,
                "format": "waveforms",
            }
        )

    def keep(name: str, rows: pd.DataFrame) -> str:
        """A table that has not changed keeps its digest, though a newer library would write other bytes."""
        stored = earlier.get("tables", {}).get(name)
        unchanged = stored and rows.equals(load_table(folder / "tables", stored))
        return stored if unchanged else store_table(folder / "tables", rows)

    manifest = {"created": now(), **earlier, **describe(reading.sequence, keep)}
    # A refresh brings again the pages that did not change.
    listed = {(file["name"], file["digest"]): file for file in [*earlier.get("files", []), *files]}
    write_record(folder / MANIFEST, manifest | {"files": list(listed.values())})
