"""The workspace: the folder that holds the projects."""

import os
import re
import secrets
import shutil
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

import platformdirs

from compute.atomic import PARTIAL, new_folder
from compute.examples import EXAMPLES
from compute.formats import FORMATS, Reading
from compute.formats.options import NO_OPTIONS
from compute.formats.project import MANIFEST, now
from compute.formats.readers import is_hypodd
from compute.formats.recordings import digest_of_file
from compute.formats.vocabulary import plain
from compute.messages import InputError, Message
from dashapp.access import need_editor
from dashapp.workspace import parcel
from dashapp.workspace.project import Project, save
from dashapp.workspace.storage import digest_of, write_record

# The jobs' processes learn of the workspace through this, too.
VARIABLE = "SISMOSCOPIO_WORKSPACE"
EXAMPLE_PREFIX = "example-"
DAYS_IN_BIN = 30
_BIN = ".deleted"
_ABANDONED_AFTER_S = 24 * 3600
_making_example = threading.Lock()


@dataclass(frozen=True)
class Workspace:
    folder: Path

    @classmethod
    def current(cls) -> "Workspace":
        return cls(
            Path(os.environ.get(VARIABLE) or platformdirs.user_data_dir("sismoscopio", appauthor=False))
        )

    def projects(self) -> list[Project]:
        """Those that can be opened, the last changed first."""
        return sorted(
            _projects_in(self.folder), key=lambda project: project.manifest["changed"], reverse=True
        )

    def open(self, project_id: str) -> Project:
        """An example's project is made the first time that it is asked for."""
        folder, example = self.folder / project_id, project_id.removeprefix(EXAMPLE_PREFIX)
        if project_id.startswith(EXAMPLE_PREFIX) and example in EXAMPLES and not folder.is_dir():
            _make_example(folder, example)
        if not (re.fullmatch(r"\w[\w .()-]{0,120}", project_id) and folder.is_dir()):
            raise InputError(Message("There is no such project here. Choose one on the Data page."))
        project = Project.open(folder)
        known = EXAMPLES.get(project.manifest.get("example") or "")
        return (
            project.upgraded(known)
            if known and project.manifest.get("edition", 1) < known.edition
            else project
        )

    def create(self, reading: Reading, name: str = "", **more: Any) -> Project:
        """Named after the file of its events. The same files again give the same project, with its runs.

        A project's file, given by itself, opens whole. `more` goes in the manifest.
        """
        need_editor()
        name = name or _name_for(reading)
        contents = sorted(digest_of_file(source.part_of or source) for source, _format in reading.files)
        options = [
            source.options.model_dump() for source, _format in reading.files if source.options != NO_OPTIONS
        ]
        identity = [contents, reading.sequence.credit, *options, *more.values()]
        folder = self.folder / f"{slug(PurePath(name).stem)}-{digest_of(identity)[:8]}"
        if not folder.is_dir():
            with new_folder(folder) as partial:
                if is_one_project(reading):
                    parcel.unpack(reading.files[0][0], partial)
                else:
                    save(partial, {"name": name, "example": None, **more}, reading)
        return Project.open(folder)

    def copy(self, project: Project, name: str) -> Project:
        need_editor()
        folder = self.folder / f"{slug(name)}-{secrets.token_hex(4)}"
        with new_folder(folder) as partial:
            # What is stored never changes, so whatever this manifest names is there to copy.
            ignored = shutil.ignore_patterns(f"{PARTIAL}*", MANIFEST)
            try:
                shutil.copytree(project.folder, partial, ignore=ignored, dirs_exist_ok=True)
            except shutil.Error as error:
                raise OSError(0, error.args[0][0][2].partition(":")[0]) from None
            write_record(
                partial / MANIFEST, {**project.manifest, "name": name, "example": None, "changed": now()}
            )
        return Project.open(folder)

    def delete(self, project: Project) -> str:
        """Move it to the bin, and return its name there."""
        need_editor()
        name = f"{int(time.time())}-{project.id}"
        (self.folder / _BIN).mkdir(exist_ok=True)
        project.folder.rename(self.folder / _BIN / name)
        return name

    def deleted(self) -> list[Project]:
        """The last deleted first."""
        return sorted(_projects_in(self.folder / _BIN), key=lambda project: project.id, reverse=True)

    def restore(self, name: str) -> Project:
        need_editor()
        if name not in {project.id for project in self.deleted()}:
            raise InputError(Message("There is no such project here. Choose one on the Data page."))
        folder = self.folder / name.partition("-")[2]
        if folder.exists():
            folder = folder.with_name(f"{slug(folder.name)}-{secrets.token_hex(4)}")
        (self.folder / _BIN / name).rename(folder)
        return Project.open(folder)

    def uploads(self, batch: str) -> Path:
        need_editor()
        if not re.fullmatch(r"[0-9a-f]{32}", batch):
            raise InputError(Message("The upload did not finish. Try again."))
        return self.folder / f"{PARTIAL}{batch}"

    def tidy(self) -> None:
        """Remove what a killed process left unfinished, what has long been in the bin, and old trials."""
        for trial in [*self.folder.glob("*/trials/[0-9a-f]*"), *self.folder.glob("*/trials/.locks/*")]:
            with suppress(OSError):
                if time.time() - trial.stat().st_mtime > DAYS_IN_BIN * 86_400:
                    shutil.rmtree(trial) if trial.is_dir() else trial.unlink()
        for leftover in [
            found for depth in range(3) for found in self.folder.glob("*/" * depth + f"{PARTIAL}*")
        ]:
            with suppress(OSError):
                if time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER_S:
                    shutil.rmtree(leftover) if leftover.is_dir() else leftover.unlink()
        for folder in self.folder.glob(f"{_BIN}/[0-9]*-*"):
            with suppress(OSError, ValueError):
                if time.time() - int(folder.name.partition("-")[0]) > DAYS_IN_BIN * 86_400:
                    shutil.rmtree(folder)


def is_one_project(reading: Reading) -> bool:
    return [format_name for _source, format_name in reading.files] == ["project"]


def _projects_in(folder: Path) -> list[Project]:
    found = []
    for manifest in folder.glob(f"[!.]*/{MANIFEST}"):
        with suppress(InputError):
            found.append(Project.open(manifest.parent))
    return found


def _name_for(reading: Reading) -> str:
    """The file of its events, or their folder if they are in several."""
    with_events = [source for source, name in reading.files if FORMATS[name].gives == "events"]
    first = (with_events or [reading.files[0][0]])[0]
    several = len(with_events) > 1 and not is_hypodd(dict(reading.files)[first])
    return first.folder[0] if several and first.folder else (first.part_of or first).base_name


def slug(name: str) -> str:
    return "-".join(re.findall(r"[a-z0-9]+", plain(name)))[:40] or "project"


def _make_example(folder: Path, example: str) -> None:
    """Once, though several callbacks of the first page ask at the same moment."""
    with _making_example:
        if not folder.is_dir():
            with new_folder(folder) as partial:
                named = {
                    "name": EXAMPLES[example].title,
                    "example": example,
                    "edition": EXAMPLES[example].edition,
                }
                save(partial, named, Reading(EXAMPLES[example].load(), ()))
