"""Uploaded files, from their arrival until they are in a project or given up."""

import re
import shutil
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from compute.formats.archives import MOST_FILES
from compute.formats.options import Doubt, ReadOptions
from compute.formats.readers import is_table
from compute.formats.reading import Finding, Gathered, combine, examine
from compute.formats.table.layout import layout_of
from compute.formats.text import Source
from compute.messages import InputError, Message
from dashapp.workspace import Workspace
from dashapp.workspace.project import Project
from dashapp.workspace.storage import read_record, write_record

LARGEST_UPLOAD_BYTES = 2**30
TOO_LARGE, NO_ROOM = 413, 507
_RECORD = "upload.json"
# These only add to events that a project has.
_NEED_EVENTS = ("picks-table", "amplitudes-table")


@dataclass(frozen=True)
class Upload:
    """`record` has the files' `names`, the `target` and `project` they are for, and the `options` by name."""

    workspace: Workspace
    batch: str
    record: dict[str, Any]

    @classmethod
    def arrived(cls, workspace: Workspace, dropped: dict[str, Any]) -> "Upload":
        upload = cls(
            workspace,
            dropped["batch"],
            {key: dropped[key] for key in ("names", "target", "project")} | {"options": {}},
        )
        if refusal := _refusal(dropped):
            upload.discard()
            raise InputError(refusal)
        return upload

    @classmethod
    def open(cls, workspace: Workspace, batch: str) -> "Upload":
        if not (workspace.uploads(batch) / _RECORD).is_file():
            raise InputError(Message("These files are no longer waiting. Drop them again."))
        return cls(workspace, batch, read_record(workspace.uploads(batch) / _RECORD))

    @property
    def folder(self) -> Path:
        return self.workspace.uploads(self.batch)

    @cached_property
    def gathered(self) -> Gathered:
        sources = [
            Source(name, self.folder / str(number), folder=tuple(re.split(r"[/\\]", name)[:-1]))
            for number, name in enumerate(self.record["names"])
        ]
        options = {name: ReadOptions.checked(values) for name, values in self.record["options"].items()}
        gathered = Gathered([], sources, options, scratch=self.folder)
        gathered.leave_out(self.record.get("left_out", []))
        return gathered

    @cached_property
    def findings(self) -> list[Finding]:
        return examine(self.gathered)

    @property
    def unnamed_tables(self) -> list[Source]:
        """Files that only need their columns named. Among many in a folder, such a file is seldom meant."""
        alone = not self.findings
        return [
            source
            for source in self.gathered.skipped
            if (alone or not (source.folder or source.part_of)) and layout_of(source)
        ]

    @property
    def needs_answers(self) -> bool:
        for finding in self.findings:
            said = finding.sequence.notes if finding.sequence else [finding.refusal]
            if any(isinstance(message, Doubt) for message in said) or (
                finding.refusal and (is_table(finding.format) or len(self.findings) > 1)
            ):
                return True
        return bool(self.unnamed_tables)

    def keep(self) -> None:
        write_record(self.folder / _RECORD, self.record)

    def with_options(self, name: str, **values: Any) -> "Upload":
        options = self.record["options"].get(name, {}) | values
        ReadOptions.checked(options)
        changed = Upload(
            self.workspace, self.batch, self.record | {"options": self.record["options"] | {name: options}}
        )
        changed.keep()
        return changed

    def without(self, name: str) -> "Upload":
        changed = replace(self, record=self.record | {"left_out": [*self.record.get("left_out", []), name]})
        changed.keep()
        return changed

    def take_in(self) -> Project:
        """Files dropped on neither box start a project if they hold events."""
        target = self.record["target"]
        has_events = any(
            finding.sequence and len(finding.sequence.events) and finding.format not in _NEED_EVENTS
            for finding in self.findings
        )
        if target == "new" or (target != "current" and has_events):
            project = self.workspace.create(combine(self.gathered, self.findings))
        else:
            project = self.workspace.open(self.record["project"]).with_findings(self.gathered, self.findings)
        self.discard()
        return project

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


def _refusal(dropped: dict[str, Any]) -> Message | None:
    if len(dropped["names"]) > MOST_FILES:
        return Message("Up to {limit:,} files can be dropped at once.", limit=MOST_FILES)
    if not (failed := dropped.get("failed")):
        return None
    if failed["status"] == TOO_LARGE:
        return Message("{name} could not be uploaded. A file may have up to 1 GB.", name=failed["name"])
    return Message(
        "{name} could not be uploaded. Check the connection, and the room on the server's disk.",
        name=failed["name"],
    )
