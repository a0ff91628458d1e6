"""A project's briefings: the draft that people edit, and those issued, which never change."""

import json
import re
import secrets
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pydantic

from compute.atomic import new_folder, write_file
from compute.formats.project import DIGEST
from compute.messages import InputError, Message
from dashapp.access import need_editor
from dashapp.briefing.document import Briefing, Edit, Section
from dashapp.workspace.project import Project
from dashapp.workspace.storage import damaged, read_record, store

RECORD, PDF = "briefing.json", "briefing.pdf"
PART = rf"briefings/(draft\.json|pictures/{DIGEST}\.png|[0-9a-f]{{12}}/({RECORD}|{PDF}))"


class Draft(pydantic.BaseModel):
    """The edits are by language and section."""

    edits: dict[str, dict[str, Edit]] = {}
    pins: list[Section] = []


@dataclass(frozen=True)
class Briefings:
    project: Project

    @property
    def folder(self) -> Path:
        return self.project.folder / "briefings"

    @property
    def draft(self) -> Draft:
        path = self.folder / "draft.json"
        try:
            return Draft.model_validate(read_record(path)) if path.exists() else Draft()
        except pydantic.ValidationError:
            raise damaged(path) from None

    def revise(self, change: Callable[[Draft], object]) -> None:
        """`change` alters the draft as it is now, and may refuse."""
        need_editor()
        with self.project.alone():
            change(draft := self.draft)
            self.folder.mkdir(exist_ok=True)
            write_file(self.folder / "draft.json", draft.model_dump_json(indent=1).encode())

    def pin(self, section: Section, picture: bytes | None = None) -> None:
        own = {"key": f"pin-{secrets.token_hex(4)}", "picture": self._keep(picture) if picture else None}
        self.revise(lambda draft: draft.pins.append(section.model_copy(update=own)))

    def picture(self, name: str) -> bytes:
        return (self.folder / "pictures" / f"{name}.png").read_bytes()

    def issue(self, briefing: Briefing, pictures: Mapping[str, bytes], pdf: bytes) -> str:
        for name in briefing.pictures:
            self._keep(pictures[name])
        name = secrets.token_hex(6)
        with new_folder(self.folder / name) as partial:
            write_file(partial / RECORD, briefing.model_dump_json(indent=1).encode())
            write_file(partial / PDF, pdf)
        return name

    @property
    def issued(self) -> dict[str, Briefing]:
        """Oldest first. A damaged one does not hide the others."""
        found = {}
        for path in sorted(self.folder.glob(f"[0-9a-f]*/{RECORD}"), key=lambda path: path.stat().st_mtime_ns):
            with suppress(ValueError):
                found[path.parent.name] = Briefing.model_validate(json.loads(path.read_bytes()))
        return dict(sorted(found.items(), key=lambda item: item[1].issued))

    def pdf(self, name: str) -> bytes:
        if name not in self.issued:
            raise InputError(Message("This project has no such briefing."))
        return (self.folder / name / PDF).read_bytes()

    def parts(self) -> Iterator[str]:
        """Of the project's folder: its own files, and the tables that the issued ones were made from."""
        names = (path.relative_to(self.project.folder).as_posix() for path in sorted(self.folder.rglob("*")))
        yield from (name for name in names if re.fullmatch(PART, name))
        for briefing in self.issued.values():
            stored = briefing.record.get("tables", {}).values()
            yield from (f"tables/{name}.parquet" for name in stored if re.fullmatch(DIGEST, str(name)))

    def _keep(self, picture: bytes) -> str:
        need_editor()
        self.folder.mkdir(exist_ok=True)
        return store(self.folder / "pictures", picture, ".png")
