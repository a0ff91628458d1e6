"""A project: a folder with the user's original files, their tables, and a manifest that names them."""

import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any

from compute import formats
from compute.earth.model import VelocityModel
from compute.formats.text import Source
from compute.messages import InputError, Message
from compute.sequence.tables import COLUMNS, Sequence, table
from dashapp.workspace.storage import digest, load_table, now, read_record, store, store_table, write_record

FORMAT_VERSION = 1
MANIFEST = "project.json"
_changing = threading.Lock()


@dataclass(frozen=True)
class Project:
    """As it was when it was opened. Only the manifest is ever replaced, so a change is whole or absent."""

    folder: Path
    manifest: Mapping[str, Any]

    @classmethod
    def open(cls, folder: Path) -> "Project":
        manifest = read_record(folder / MANIFEST)
        if manifest.get("format") != FORMAT_VERSION:
            raise InputError(
                Message(
                    "The project {name} was saved by a newer Sismoscopio (format {found}). "
                    "Upgrade to open it.",
                    name=folder.name,
                    found=manifest.get("format"),
                )
            )
        return cls(folder, manifest)

    @property
    def id(self) -> str:
        return self.folder.name

    @cached_property
    def sequence(self) -> Sequence:
        return self.sequence_with({})

    def inputs(self, names: Iterable[str]) -> dict[str, Any]:
        """The digests of these tables, or the model itself: enough to tell a change, and to go back."""
        known = {**self.manifest["tables"], "model": self.manifest["model"]}
        return {name: known.get(name) for name in names}

    def sequence_with(self, inputs: Mapping[str, Any]) -> Sequence:
        """The sequence, with some parts as they were when `inputs` was taken."""
        parts = self.inputs([*COLUMNS, "model"]) | dict(inputs)
        model = parts.pop("model")
        tables = {
            name: load_table(self.folder / "tables", stored) if stored else table(name)
            for name, stored in parts.items()
        }
        return Sequence(
            **tables,
            model=VelocityModel.checked(model) if model else None,
            settings=self.manifest["settings"],
            synthetic=self.manifest["synthetic"],
            credit=self.manifest["credit"],
            notes=tuple(map(Message.from_json, self.manifest["notes"])),
        )

    def with_files(self, sources: list[Source]) -> "Project":
        """Merge files in. If any is refused, nothing changes."""
        with _changing:
            latest = Project.open(self.folder)
            present = {file["digest"] for file in latest.manifest["files"]}
            if all(digest(source.content) in present for source in sources):
                raise InputError(Message("These files are already in the project."))
            fresh = [source for source in sources if digest(source.content) not in present]
            save(self.folder, latest.manifest, formats.read([], optional=fresh, onto=latest.sequence))
            return Project.open(self.folder)


def save(folder: Path, earlier: Mapping[str, Any], reading: formats.Reading) -> None:
    """`earlier` is the manifest so far; for a new project, just its name and example."""
    sequence = reading.sequence
    files = [
        {
            "name": PurePath(source.name).name,
            "digest": store(folder / "originals", source.content),
            "bytes": len(source.content),
            "format": format_name,
        }
        for source, format_name in reading.files
    ]
    filled = {name: getattr(sequence, name) for name in COLUMNS if len(getattr(sequence, name))}
    manifest = {
        "created": now(),
        **earlier,
        "format": FORMAT_VERSION,
        "changed": now(),
        "events": len(sequence.events),
        "files": [*earlier.get("files", []), *files],
        "tables": {name: store_table(folder / "tables", rows) for name, rows in filled.items()},
        "model": sequence.model.model_dump(mode="json") if sequence.model else None,
        "settings": sequence.settings,
        "synthetic": sequence.synthetic,
        "credit": sequence.credit,
        "notes": [note.to_json() for note in sequence.notes],
    }
    write_record(folder / MANIFEST, manifest)
