"""The project format: a manifest, and tables named by their content. As one file, it is a zip of them."""

import hashlib
import io
import json
import re
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Annotated, Any, BinaryIO

import pandas as pd
import pydantic

from compute.earth.model import VelocityModel
from compute.formats import archives
from compute.formats.text import Source
from compute.messages import InputError, Message
from compute.sequence.tables import COLUMNS, Sequence, table

FORMAT_VERSION = 2
MANIFEST, ENDING = archives.PROJECT_MANIFEST, ".sismo"
DIGEST_LENGTH = 24
DIGEST = f"[0-9a-f]{{{DIGEST_LENGTH}}}"
Digest = Annotated[str, pydantic.StringConstraints(pattern=f"^{DIGEST}$")]
# The most cells of one table. Parquet can pack a billion equal rows into a few bytes.
_MOST_CELLS = 500_000_000
_DAMAGE = (*archives.DAMAGE, KeyError, RuntimeError, TypeError, ValueError)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:DIGEST_LENGTH]


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


def as_json(record: Mapping[str, Any]) -> bytes:
    return json.dumps(record, indent=1, ensure_ascii=False, allow_nan=False).encode()


class Note(pydantic.BaseModel):
    template: str
    values: dict[str, "Note | str | int | float | None"]


class _File(pydantic.BaseModel):
    name: str
    digest: Digest
    bytes: int
    format: str


class _Manifest(pydantic.BaseModel):
    """What every version has. A project may come from anyone, so only digests ever name its files."""

    name: str
    example: str | None
    changed: str
    events: int
    files: list[_File]
    tables: dict[str, Digest]
    model: VelocityModel | None
    settings: dict[str, dict[str, Any]]
    synthetic: bool
    credit: str
    notes: list[Note]
    previous: Digest | None = None
    download: dict[str, Any] | None = None


def check_version(manifest: Mapping[str, Any], name: str) -> None:
    found = manifest.get("format")
    if isinstance(found, int) and found > FORMAT_VERSION:
        raise InputError(
            Message(
                "The project {name} was saved by a newer Sismoscopio (format {found}). Upgrade to open it.",
                name=name,
                found=found,
            )
        )


def describe(sequence: Sequence, store: Callable[[str, pd.DataFrame], str]) -> dict[str, Any]:
    """The part of a manifest that holds the sequence. `store` keeps a named table and returns its digest."""
    return {
        "format": FORMAT_VERSION,
        "changed": now(),
        "events": len(sequence.events),
        "tables": {name: store(name, rows) for name in COLUMNS if len(rows := getattr(sequence, name))},
        "model": sequence.model.model_dump(mode="json") if sequence.model else None,
        "settings": sequence.settings,
        "synthetic": sequence.synthetic,
        "credit": sequence.credit,
        "notes": [note.to_json() for note in sequence.notes],
    }


def sequence_of(manifest: Mapping[str, Any], load: Callable[[str], pd.DataFrame]) -> Sequence:
    stored = manifest["tables"]
    return Sequence(
        **{name: load(stored[name]) if stored.get(name) else table(name) for name in COLUMNS},
        model=VelocityModel.checked(manifest["model"]) if manifest["model"] else None,
        settings=manifest["settings"],
        synthetic=manifest["synthetic"],
        credit=manifest["credit"],
        notes=tuple(map(Message.from_json, manifest["notes"])),
    )


def detect(source: Source) -> bool:
    if not archives.is_zip(source):
        return False
    with archives.open_zip(source) as archive:
        return MANIFEST in archive.namelist()


def read(source: Source) -> Sequence:
    """The data, without the runs."""
    with archives.open_zip(source) as archive:
        manifest = manifest_in(archive, source)
        sequence = sequence_of(manifest, lambda name: table_in(archive, f"tables/{name}.parquet", source))
        runs = sum(name.endswith("/run.json") for name in archive.namelist())
        kept = {name.removeprefix("originals/") for name in archive.namelist()} & set(
            sequence.records["file"]
        )
    sequence = replace(sequence, files={name: partial(_original, source, name) for name in kept})
    for name, columns in COLUMNS.items():
        rows = getattr(sequence, name)
        if any(column not in rows or rows[column].dtype != dtype for column, dtype in columns.items()):
            raise damaged(source, name)
    if not (sequence.events["id"].is_unique and sequence.stations["code"].is_unique):
        raise damaged(source, MANIFEST)
    cause = Message(
        "its results are left out, since it was not opened by itself in the dashboard: {count:,}", count=runs
    )
    return sequence.with_notes(*[source.note(cause)] * bool(runs))


def _original(source: Source, name: str) -> BinaryIO:
    with archives.open_zip(source) as archive:
        try:
            return io.BytesIO(archive.read(f"originals/{name}"))
        except _DAMAGE:
            raise damaged(source, name) from None


def manifest_in(archive: zipfile.ZipFile, source: Source) -> dict[str, Any]:
    manifest = record_in(archive, MANIFEST, source)
    check_version(manifest, source.name)
    try:
        _Manifest.model_validate_json(json.dumps(manifest), strict=True)
    except (RecursionError, ValueError):
        raise damaged(source, MANIFEST) from None
    if manifest.get("format") not in range(1, FORMAT_VERSION + 1):
        raise damaged(source, MANIFEST)
    return manifest


def record_in(archive: zipfile.ZipFile, name: str, source: Source) -> dict[str, Any]:
    try:
        return dict(json.loads(archive.read(name)))
    except _DAMAGE:
        raise damaged(source, name) from None


def table_in(archive: zipfile.ZipFile, name: str, source: Source) -> pd.DataFrame:
    from pyarrow import ArrowException, parquet

    try:
        content = archive.read(name)
        about = parquet.read_metadata(io.BytesIO(content))
        unpacked = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        if not re.search(f"/{digest(content)}.parquet$", name):
            raise damaged(source, name)
        if about.num_rows * about.num_columns > _MOST_CELLS or unpacked > archives.MOST_BYTES:
            raise source.error(Message("its table {name} is too large to open", name=name))
        return pd.read_parquet(io.BytesIO(content))
    except InputError:
        raise
    except (ArrowException, OSError, *_DAMAGE):
        raise damaged(source, name) from None


def damaged(source: Source, part: str) -> InputError:
    return source.error(Message("the project is damaged, in {part}. Ask for it to be saved again", part=part))


def write(sequence: Sequence) -> bytes:
    """The data and their waveforms. The dashboard's file also has the other original files, and the runs."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:

        def store(_name: str, rows: pd.DataFrame) -> str:
            content = rows.to_parquet(index=False)
            archive.writestr(f"tables/{digest(content)}.parquet", content)
            return digest(content)

        files = []
        for name in sorted(set(sequence.records["file"]) & set(sequence.files)):
            with sequence.files[name]() as file:
                archive.writestr(f"originals/{name}", content := file.read())
            files.append({"name": name, "digest": name, "bytes": len(content), "format": "waveforms"})
        manifest = {
            "created": now(),
            "name": "",
            "example": None,
            "files": files,
            **describe(sequence, store),
        }
        archive.writestr(MANIFEST, as_json(manifest))
    return packed.getvalue()
