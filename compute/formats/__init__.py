"""Every file format behind one interface: `detect`, `read` and `write`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path, PurePath

from compute.formats import (
    event_csv,
    geojson,
    hypodd_control,
    hypodd_delays,
    hypodd_events,
    hypodd_phases,
    hypodd_reloc,
    hypodd_stations,
)
from compute.formats.text import Source
from compute.messages import N_, InputError, Message, in_file, some_of
from compute.sequence.checks import disagreements
from compute.sequence.merge import merge
from compute.sequence.tables import Sequence


@dataclass(frozen=True)
class Format:
    label: str
    detect: Callable[[Source], bool]
    read: Callable[[Source], Sequence]


# Files are merged in this order, whatever order they came in, and the first to give a value wins.
FORMATS = {
    "hypodd-control": Format(
        N_("hypoDD control file"), hypodd_control.detect_relocation, hypodd_control.read_relocation
    ),
    "ph2dt-control": Format(
        N_("ph2dt control file"), hypodd_control.detect_pairing, hypodd_control.read_pairing
    ),
    "hypodd-phases": Format(N_("hypoDD phase file"), hypodd_phases.detect, hypodd_phases.read),
    "hypodd-events": Format(N_("hypoDD event list"), hypodd_events.detect, hypodd_events.read),
    "hypodd-reloc": Format(N_("hypoDD relocations"), hypodd_reloc.detect, hypodd_reloc.read),
    "hypodd-stations": Format(N_("hypoDD station list"), hypodd_stations.detect, hypodd_stations.read),
    "hypodd-correlation": Format(
        N_("correlation delays (dt.cc)"), hypodd_delays.detect_correlation, hypodd_delays.read_correlation
    ),
    "hypodd-catalogue": Format(
        N_("delays from picks (dt.ct)"), hypodd_delays.detect_catalogue, hypodd_delays.read_catalogue
    ),
    "geojson": Format(N_("GeoJSON faults and places"), geojson.detect, geojson.read),
}
WRITERS: dict[str, Callable[[Sequence], str]] = {
    ".csv": event_csv.write,
    ".reloc": hypodd_reloc.write,
    ".ct": hypodd_delays.write_catalogue,
}


@dataclass(frozen=True)
class Reading:
    """A sequence, and the files that it came from with the names of their formats."""

    sequence: Sequence
    files: tuple[tuple[Source, str], ...]


def detect(source: Source) -> str | None:
    if "\0" in source.text[:4096]:
        return None
    return next((name for name, format_ in FORMATS.items() if format_.detect(source)), None)


def read(
    sources: Iterable[Source], *, optional: Iterable[Source] = (), onto: Sequence | None = None
) -> Reading:
    """Read files, in any order, into one sequence.

    A file that is not recognised is an error, unless it is `optional`: those are skipped with a note.
    """
    files, skipped = [], []
    for required, group in ((True, sources), (False, optional)):
        for source in group:
            if name := detect(source):
                files.append((source, name))
            elif required:
                raise InputError(_unrecognised(source))
            else:
                skipped.append(source)
    if not files:
        raise InputError(_unrecognised(skipped[0]) if skipped else Message("There are no files to read."))

    files, notes = _in_order(files)
    sequence = onto or Sequence()
    for source, name in files:
        sequence = merge(sequence, FORMATS[name].read(source), source.name)
    if skipped:
        notes.append(
            Message(
                "Files skipped as not recognised: {names}.", names=some_of(source.name for source in skipped)
            )
        )
    return Reading(sequence.with_notes(*notes), tuple(files))


def read_paths(paths: Iterable[str | Path], *, onto: Sequence | None = None) -> Reading:
    """A folder stands for the files directly in it."""
    named, found = [], []
    for path in map(Path, paths):
        try:
            if path.is_dir():
                inside = [
                    child
                    for child in sorted(path.iterdir())
                    if child.is_file() and not child.name.startswith(".")
                ]
                found += [Source(str(child), child.read_bytes()) for child in inside]
            else:
                named.append(Source(str(path), path.read_bytes()))
        except FileNotFoundError:
            raise InputError(in_file(str(path), Message("there is no such file"))) from None
        except OSError as error:
            raise InputError(
                in_file(str(path), Message("it cannot be read ({reason})", reason=error.strerror))
            ) from None
    return read(named, optional=found, onto=onto)


def remarks(sequence: Sequence) -> list[Message]:
    """All that the user should be told of what was read."""
    return [*sequence.notes, *disagreements(sequence)]


def writer_for(name: str) -> Callable[[Sequence], str]:
    """The writer that a file's ending names."""
    writer = WRITERS.get(PurePath(name).suffix.lower())
    if writer is None:
        raise InputError(
            in_file(name, Message("the ending should be one of {endings}", endings=", ".join(WRITERS)))
        )
    return writer


def _unrecognised(source: Source) -> Message:
    if not source.text.strip():
        return source.note(Message("the file is empty"))
    return source.note(
        Message(
            "the format is not recognised. Sismoscopio reads hypoDD's phase, station, event, delay "
            "and control files, and GeoJSON"
        )
    )


def _in_order(files: list[tuple[Source, str]]) -> tuple[list[tuple[Source, str]], list[Message]]:
    """Keep one control file of each kind. The files that `hypoDD.inp` names go first, as in hypoDD."""
    notes = []
    for kind, usual in (("hypodd-control", "hypodd.inp"), ("ph2dt-control", "ph2dt.inp")):
        rivals = sorted(
            (source for source, name in files if name == kind),
            key=lambda source: (
                PurePath(source.name).name.lower() != usual,
                -hypodd_control.version(source),
                source.name,
            ),
        )
        for rival in rivals[1:]:
            notes.append(
                rival.note(
                    Message("not used, because {other} sets the same parameters", other=rivals[0].name)
                )
            )
        files = [(source, name) for source, name in files if not any(source is rival for rival in rivals[1:])]
    asked = {
        wanted
        for source, name in files
        if name == "hypodd-control"
        for wanted in hypodd_control.named_files(source)
    }
    order = list(FORMATS)
    return sorted(
        files, key=lambda file: (PurePath(file[0].name).name not in asked, order.index(file[1]), file[0].name)
    ), notes
