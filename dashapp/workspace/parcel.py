"""A whole project as one file: its manifest, tables, original files, runs and briefings."""

import re
import shutil
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Annotated, Any

import pydantic

from compute.analyses import ANALYSES
from compute.atomic import new_file
from compute.earth.model import VelocityModel
from compute.formats import archives, project
from compute.formats.project import DIGEST, MANIFEST, Digest, Note, as_json
from compute.formats.recordings import digest_of_file
from compute.formats.text import Source
from compute.messages import InputError
from compute.sequence.tables import COLUMNS
from dashapp.workspace import briefings
from dashapp.workspace.project import Project
from dashapp.workspace.runs import RECORD, runs_of
from dashapp.workspace.storage import write_record

# Nothing else is taken out of the file, so no name in it can lead elsewhere.
_PART = re.compile(
    rf"originals/{DIGEST}|tables/{DIGEST}\.parquet|runs/[0-9a-f]{{12}}/({RECORD}|{DIGEST}\.parquet)"
    f"|{briefings.PART}"
)


class _Run(pydantic.BaseModel):
    analysis: str
    created: str
    parameters: dict[str, Any]
    built_on: list[Annotated[str, pydantic.StringConstraints(pattern="^[0-9a-f]{12}$")]]
    inputs: dict[str, Any]
    summary: dict[str, Any]
    warnings: list[Note]
    tables: dict[str, Digest]

    @pydantic.field_validator("inputs")
    @classmethod
    def _name_no_other_file(cls, inputs: dict[str, Any]) -> dict[str, Any]:
        for name, value in inputs.items():
            kind: Any = dict if name.startswith("settings.") else VelocityModel if name == "model" else Digest
            pydantic.TypeAdapter(kind | None).validate_python(value)
        return inputs


def pack(source: Project, file: IO[bytes]) -> None:
    """What could be undone stays behind."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(MANIFEST, as_json(_on_its_own(source.manifest)))
        for name in dict.fromkeys(_parts(source)):
            archive.write(
                source.folder / name, name, zipfile.ZIP_STORED if name.endswith(".parquet") else None
            )


def unpack(source: Source, folder: Path) -> None:
    """Into an empty folder. Every part is checked, and one that is missing or altered refuses the whole."""
    project.read(source)
    with archives.open_zip(source) as archive:
        manifest = _on_its_own(project.manifest_in(archive, source))
        for name in filter(_PART.fullmatch, dict.fromkeys(archive.namelist())):
            _extract(archive, name, folder / name, source)
    write_record(
        folder / MANIFEST,
        manifest | {"name": manifest["name"] or Path(source.base_name).stem, "changed": project.now()},
    )
    for name in _parts(Project.open(folder)):
        if not (folder / name).is_file():
            raise project.damaged(source, name)


def _on_its_own(manifest: Mapping[str, Any]) -> dict[str, Any]:
    kept = {key: value for key, value in manifest.items() if key not in ("previous", "last_change")}
    return kept | {"example": None}


def _parts(source: Project) -> Iterator[str]:
    yield from (f"originals/{file['digest']}" for file in source.manifest["files"])
    yield from (f"tables/{stored}.parquet" for stored in source.manifest["tables"].values())
    yield from briefings.Briefings(source).parts()
    for run in runs_of(source):
        inputs = run.record["inputs"]
        yield from (f"runs/{run_id}/{RECORD}" for run_id in (run.id, *run.record["built_on"]))
        yield from (f"runs/{run.id}/{stored}.parquet" for stored in run.record["tables"].values())
        yield from (f"tables/{inputs[name]}.parquet" for name in inputs if name in COLUMNS and inputs[name])


def _extract(archive: zipfile.ZipFile, name: str, path: Path, source: Source) -> None:
    if name.endswith(RECORD):
        record = project.record_in(archive, name, source)
        try:
            _Run.model_validate(record)
            if record["analysis"] in ANALYSES:
                ANALYSES[record["analysis"]].parameters.checked(record["parameters"])
        except (InputError, RecursionError, ValueError):
            raise project.damaged(source, name) from None
    elif name.endswith(".parquet"):
        project.table_in(archive, name, source)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with archive.open(name) as part, new_file(path) as file:
            shutil.copyfileobj(part, file)
    except archives.DAMAGE:
        raise project.damaged(source, name) from None
    if name.startswith("originals") and digest_of_file(Source(name, path)) != path.name:
        raise project.damaged(source, name)
