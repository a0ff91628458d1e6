"""Which of the files in folders and archives are meant."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from compute.formats import archives
from compute.formats.options import ReadOptions
from compute.formats.readers import FORMATS, detect, is_hypodd
from compute.formats.text import Source
from compute.messages import InputError, Message, in_file, unreadable

# Beside these, a SEISAN installation has programs, examples and scratch files.
_SEISAN_FOLDERS = ("REA", "WAV", "CAL", "DAT")
# In REA: deleted events, logs, and monthly copies of the S-files.
_NOT_IN_DATABASE = {"DELET", "LOG", "CAT"}


def walk(top: Path, options: ReadOptions) -> tuple[list[Source], list[str]]:
    """The files in a folder and below it, and the names of the folders that were not entered."""
    found: list[Source] = []
    unread: list[str] = []

    def refuse(error: OSError) -> None:
        if Path(error.filename) == top:
            raise unreadable(str(top), error)
        unread.append(error.filename)

    for place, below, names in os.walk(top, onerror=refuse):
        below[:] = sorted(name for name in below if not name.startswith((".", "__MACOSX")))
        folder = (top.resolve().name, *Path(place).relative_to(top).parts)
        paths = [Path(place, name) for name in sorted(names) if not name.startswith(".")]
        direct = [Source(str(path), path, options, folder) for path in paths if path.is_file()]
        found += direct
        if len(found) > archives.MOST_FILES:
            raise InputError(
                in_file(str(top), Message("it holds more than {limit:,} files", limit=archives.MOST_FILES))
            )
        if below and _is_hypodds(direct):
            unread += [str(Path(place, name)) for name in below]
            below.clear()
    return found, unread


def choose(sources: Iterable[Source]) -> tuple[list[Source], list[Source]]:
    """Those to read, and those to leave."""
    sources = list(sources)
    by_folder = defaultdict(list)
    for source in sources:
        by_folder[source.folder].append(source)
    trees = {
        folder[:depth] for folder in by_folder for depth, name in enumerate(folder) if name.upper() == "REA"
    }
    working = {
        folder: {FORMATS[name].gives for name in map(detect, direct) if name and is_hypodd(name)}
        for folder, direct in by_folder.items()
        if folder and _is_hypodds(direct)
    }

    def is_meant(source: Source) -> bool:
        for depth in range(len(source.folder) + 1):
            above, below = source.folder[:depth], [name.upper() for name in source.folder[depth:]]
            if above in working and (below or not _helps_hypodd(source, working[above])):
                return False
            if above in trees and below and not _is_in_seisan_database(below, source):
                return False
        return True

    meant = [is_meant(source) for source in sources]
    return (
        [source for source, wanted in zip(sources, meant, strict=True) if wanted],
        [source for source, wanted in zip(sources, meant, strict=True) if not wanted],
    )


def _is_hypodds(direct: list[Source]) -> bool:
    """A folder with hypoDD's events also gathers results, references and copies, which are not its input."""
    names = (detect(source) for source in direct if not archives.is_packed(source))
    return any(name and is_hypodd(name) and FORMATS[name].gives == "events" for name in names)


def _helps_hypodd(source: Source, given: set[str]) -> bool:
    """Its own files, a map's, and stations or a model if it has none."""
    if archives.is_packed(source):
        return False
    name = detect(source)
    return name is None or is_hypodd(name) or FORMATS[name].gives not in ("events", *given)


def _is_in_seisan_database(below: list[str], source: Source) -> bool:
    if below[0] == "DAT":
        return bool(re.fullmatch(r"STATION.\.HYP", source.base_name.upper()))
    return below[0] in _SEISAN_FOLDERS and not (below[0] == "REA" and _NOT_IN_DATABASE & set(below))
