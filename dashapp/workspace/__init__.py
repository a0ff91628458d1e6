"""The workspace: the folder that holds the projects."""

import os
import re
import shutil
import threading
import time
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePath

import platformdirs

from compute.atomic import PARTIAL, new_folder
from compute.examples import EXAMPLES
from compute.formats import Reading
from compute.messages import InputError, Message
from dashapp.workspace.project import MANIFEST, Project, save
from dashapp.workspace.storage import digest, digest_of

# The jobs' processes learn of the workspace through this, too.
VARIABLE = "SISMOSCOPIO_WORKSPACE"
EXAMPLE_PREFIX = "example-"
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
        found = []
        for manifest in self.folder.glob(f"[!.]*/{MANIFEST}"):
            with suppress(InputError):
                found.append(Project.open(manifest.parent))
        return sorted(found, key=lambda project: project.manifest["changed"], reverse=True)

    def open(self, project_id: str) -> Project:
        """An example's project is made the first time that it is asked for."""
        folder, example = self.folder / project_id, project_id.removeprefix(EXAMPLE_PREFIX)
        if project_id.startswith(EXAMPLE_PREFIX) and example in EXAMPLES and not folder.is_dir():
            _make_example(folder, example)
        if not (re.fullmatch(r"\w[\w .()-]{0,120}", project_id) and folder.is_dir()):
            raise InputError(Message("There is no such project here. Choose one on the Data page."))
        return Project.open(folder)

    def create(self, reading: Reading) -> Project:
        """Named after the file of its events. The same files again give the same project, with its runs."""
        with_events = [
            source for source, format_name in reading.files if format_name.endswith(("phases", "events"))
        ]
        name = PurePath((with_events or [reading.files[0][0]])[0].name).name
        plain = unicodedata.normalize("NFKD", PurePath(name).stem).encode("ascii", "ignore").decode()
        slug = "-".join(re.findall(r"[a-z0-9]+", plain.lower()))[:40] or "project"
        contents = sorted(digest(source.content) for source, _format in reading.files)
        folder = self.folder / f"{slug}-{digest_of([contents, reading.sequence.credit])[:8]}"
        if not folder.is_dir():
            with new_folder(folder) as partial:
                save(partial, {"name": name, "example": None}, reading)
        return Project.open(folder)

    def uploads(self, batch: str) -> Path:
        if not re.fullmatch(r"[0-9a-f]{32}", batch):
            raise InputError(Message("The upload did not finish. Try again."))
        return self.folder / f"{PARTIAL}{batch}"

    def tidy(self) -> None:
        """Remove the unfinished uploads, projects and runs that a killed process left."""
        for leftover in [*self.folder.glob(f"{PARTIAL}*"), *self.folder.glob(f"*/runs/{PARTIAL}*")]:
            with suppress(OSError):
                if time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER_S:
                    shutil.rmtree(leftover)


def _make_example(folder: Path, example: str) -> None:
    """Once, though several callbacks of the first page ask at the same moment."""
    with _making_example:
        if not folder.is_dir():
            with new_folder(folder) as partial:
                named = {"name": EXAMPLES[example].title, "example": example}
                save(partial, named, Reading(EXAMPLES[example].load(), ()))
