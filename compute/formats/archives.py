"""Archives, opened within limits. A member is stored under a number, so its name can reach no folder."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from compute.formats.table import workbook
from compute.formats.text import Source
from compute.messages import InputError, Message

MOST_FILES = 100_000
MOST_BYTES = 4 * 2**30
# Text packs 5 to 50 times. Small archives may pass this, since they can do no harm.
MOST_EXPANSION, ANY_EXPANSION_BYTES = 200, 20 * 2**20
DEEPEST = 4
PROJECT_MANIFEST = "project.json"
_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\x00": lzma.open}
DAMAGE = (
    EOFError,
    NotImplementedError,
    UnicodeError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)
_CHUNK = 1 << 20


def is_zip(source: Source) -> bool:
    return source.start.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_packed(source: Source) -> bool:
    return is_zip(source) or source.start.startswith(tuple(_COMPRESSED)) or source.start[257:262] == b"ustar"


def open_zip(source: Source) -> zipfile.ZipFile:
    """Python reads no more of a member than its stated size, so the stated sizes can be checked first."""
    try:
        archive = zipfile.ZipFile(source.stored if isinstance(source.stored, Path) else source.open())
    except (*DAMAGE, OSError, ValueError):
        raise damaged(source) from None
    members = archive.infolist()
    refusal = _too_large(source, len(members), sum(member.file_size for member in members), source.size)
    if any(member.flag_bits & 1 for member in members):
        refusal = source.error(Message("it has a password. Unpack it first"))
    if refusal:
        archive.close()
        raise refusal
    return archive


def damaged(source: Source) -> InputError:
    return source.error(Message("the archive is damaged, or cut short"))


class Unpacker:
    """Opens the archives of one reading into `scratch`, and holds them to the limits together."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self._depths: dict[bytes | Path, int] = {}
        self._files = self._bytes = self._packed_bytes = 0

    def unpack(self, source: Source) -> list[Source]:
        """An archive's files, or a workbook's sheets. A project, or an office document, stays whole."""
        depth = self._depths.get(source.stored, 0) if isinstance(source.stored, Path) else 0
        if depth >= DEEPEST:
            raise source.error(Message("archives may lie within archives only {limit} deep", limit=DEEPEST))
        self._packed_bytes += source.size * (depth == 0)
        try:
            if is_zip(source):
                with open_zip(source) as archive:
                    if workbook.is_workbook(archive):
                        return workbook.sheets(source, archive)
                    if PROJECT_MANIFEST in archive.namelist() or {"content.xml", "[Content_Types].xml"} & set(
                        archive.namelist()
                    ):
                        return [source]
                    members = list(self._from_zip(source, archive))
            else:
                members = list(self._from_stream(source))
        except DAMAGE:
            raise damaged(source) from None
        except OSError as error:
            if error.errno:  # the disk's fault, not the archive's
                raise
            raise damaged(source) from None
        self._depths |= {member.stored: depth + 1 for member in members}
        return members

    def _from_zip(self, source: Source, archive: zipfile.ZipFile) -> Iterator[Source]:
        for member in archive.infolist():
            if not member.is_dir():
                with archive.open(member) as stream:
                    yield from self._member(source, member.filename, stream)

    def _from_stream(self, source: Source) -> Iterator[Source]:
        opener = next((opener for mark, opener in _COMPRESSED.items() if source.start.startswith(mark)), None)
        with source.open() as file:
            if opener:
                with opener(file) as stream:
                    name = re.sub(r"\.(gz|bz2|xz)$", "", source.name, flags=re.IGNORECASE)
                    yield replace(source, name=name, stored=self._store(source, stream))
                return
            with tarfile.open(fileobj=file, mode="r|") as archive:
                for member in archive:
                    if member.isfile() and (stream := archive.extractfile(member)):
                        yield from self._member(source, member.name, stream)

    def _member(self, archive: Source, name: str, stream: IO[bytes]) -> Iterator[Source]:
        parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".", "..")]
        if parts and not any(part.startswith((".", "__MACOSX")) for part in parts):
            yield replace(
                archive,
                name="/".join([archive.name, *parts]),
                stored=self._store(archive, stream),
                folder=(*archive.folder, archive.base_name, *parts[:-1]),
            )

    def _store(self, archive: Source, stream: IO[bytes]) -> Path:
        self._files += 1
        path = self.scratch / f"unpacked-{self._files}"
        with path.open("wb") as file:
            while True:
                chunk = stream.read(_CHUNK)
                self._bytes += len(chunk)
                if refusal := _too_large(archive, self._files, self._bytes, self._packed_bytes):
                    raise refusal
                if not chunk:
                    return path
                file.write(chunk)


def _too_large(source: Source, files: int, unpacked_bytes: int, packed_bytes: int) -> InputError | None:
    if files > MOST_FILES:
        return source.error(Message("it holds more than {limit:,} files", limit=MOST_FILES))
    if unpacked_bytes > min(MOST_BYTES, max(MOST_EXPANSION * packed_bytes, ANY_EXPANSION_BYTES)):
        cause = Message(
            "it would unpack to more than {gigabytes} GB, or {times} times its size, which is the limit",
            gigabytes=MOST_BYTES // 2**30,
            times=MOST_EXPANSION,
        )
        return source.error(cause)
    return None
