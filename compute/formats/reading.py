"""From files, folders and archives to one sequence: gather, examine, combine."""

import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import BinaryIO

from compute.formats import folders, hypodd_control, markup
from compute.formats.archives import Unpacker, is_packed
from compute.formats.options import NO_OPTIONS, Doubt, ReadOptions
from compute.formats.readers import FORMATS, detect, is_hypodd
from compute.formats.recordings import with_events_of_records
from compute.formats.table.layout import layout_of, what_is_missing
from compute.formats.text import Source
from compute.messages import InputError, Message, some_of, unwritable
from compute.sequence.checks import disagreements
from compute.sequence.duplicates import find_duplicates
from compute.sequence.merge import merge
from compute.sequence.stations import linked
from compute.sequence.tables import Sequence


@dataclass(frozen=True)
class Reading:
    """A sequence, and the files that it came from with the names of their formats."""

    sequence: Sequence
    files: tuple[tuple[Source, str], ...]
    # Files taken out of archives last as long as this does.
    gathered: "Gathered | None" = field(default=None, repr=False)


@dataclass(frozen=True)
class Finding:
    """What came of reading a file, or many small ones together: a sequence, or else a refusal."""

    sources: list[Source]
    format: str
    sequence: Sequence | None = None
    refusal: Message | None = None


class Gathered:
    """The files that were meant, out of their archives and in the order of merging.

    One that is not recognised is an error, unless it is `optional` or lay in a folder: those are `skipped`.
    `options` are by file name.
    """

    def __init__(
        self,
        sources: Iterable[Source],
        optional: Iterable[Source] = (),
        options: Mapping[str, ReadOptions] = {},
        scratch: Path | None = None,
    ) -> None:
        self.files: list[tuple[Source, str]] = []
        self.skipped: list[Source] = []
        self.passed_over: list[str] = []
        self._options, self._scratch = options, scratch
        self._unpacker: Unpacker | None = None
        for source in sources:
            before = len(self.files), len(self.skipped)
            self._take([source])
            if len(self.files) == before[0]:
                raise InputError(unrecognised((self.skipped[before[1] :] or [source])[0]))
        self._take(list(optional))
        self.files, self._notes = _in_order(self.files)

    @property
    def has_unpacked(self) -> bool:
        return self._unpacker is not None

    def leave_out(self, names: Iterable[str]) -> None:
        if names := set(names):
            self.files = [file for file in self.files if file[0].name not in names]
            self.skipped = [source for source in self.skipped if source.name not in names]
            self._notes.append(Message("Files that you left out: {names}.", names=some_of(sorted(names))))

    def notes(self) -> list[Message]:
        said = list(self._notes)
        if self.skipped:
            names = some_of(source.name for source in self.skipped)
            said.append(Message("Files skipped as not recognised: {names}.", names=names))
        if self.passed_over:
            said.append(
                Message(
                    "Not read, as being no part of hypoDD's input or of SEISAN's database: {names}. "
                    "Give them by themselves to read them.",
                    names=some_of(self.passed_over, 4),
                )
            )
        return said

    def _take(self, sources: list[Source]) -> None:
        meant, others = folders.choose(sources)
        self.passed_over += [source.name for source in others]
        for source in meant:
            inside = self._unpack(source) if is_packed(source) else [source]
            if inside != [source]:
                self._take(inside)
                continue
            if source.name in self._options:
                source = replace(source, options=self._options[source.name])
            if name := detect(source):
                self.files.append((source, name))
            else:
                self.skipped.append(source)

    def _unpack(self, source: Source) -> list[Source]:
        try:
            if self._unpacker is None:
                folder = tempfile.mkdtemp(prefix="sismoscopio-", dir=self._scratch)
                weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
                self._unpacker = Unpacker(Path(folder))
            return self._unpacker.unpack(source)
        except OSError as error:
            raise unwritable(source.name, error) from None


def examine(gathered: Gathered) -> list[Finding]:
    findings = []
    for name, files in groupby(gathered.files, key=lambda file: file[1]):
        sources, format_ = [source for source, _name in files], FORMATS[name]
        for batch in [sources] if format_.together else [[source] for source in sources]:
            try:
                sequence = format_.together(batch) if format_.together else format_.read(batch[0])
                findings.append(Finding(batch, name, _with_source(sequence, batch[0], name)))
            except InputError as error:
                findings.append(Finding(batch, name, refusal=error.message))
            except MemoryError:
                refusal = batch[0].note(Message("there is not enough memory to read it"))
                findings.append(Finding(batch, name, refusal=refusal))
            batch[0].release()
    return findings


def combine(gathered: Gathered, findings: list[Finding], onto: Sequence | None = None) -> Reading:
    """The files are merged with each other first, since they may refer to each other's ids."""
    if not findings:
        skipped = gathered.skipped
        raise InputError(unrecognised(skipped[0]) if skipped else Message("There are no files to read."))
    sequence, model_from = Sequence(), ""
    for finding in findings:
        if finding.sequence is None:
            raise InputError(finding.refusal or Message("There are no files to read."))
        added, source = finding.sequence, finding.sources[0]
        if added.model and sequence.model and added.model != sequence.model:
            cause = Message("its velocity model is not used, because {other} has one", other=model_from)
            added = replace(added, model=None).with_notes(source.note(cause))
        model_from = source.name if added.model else model_from
        first = finding is findings[0]
        sequence = (
            added if first else merge(sequence, added, source.name, ids_are_fixed=is_hypodd(finding.format))
        )
    if onto:
        names = some_of((finding.sources[0].name for finding in findings), 3)
        sequence = merge(
            onto,
            sequence,
            names,
            ids_are_fixed=any(
                is_hypodd(one.format) and FORMATS[one.format].gives == "events" for one in findings
            ),
        )
    files = tuple((source, finding.format) for finding in findings for source in finding.sources)
    # Files taken out of archives last only as long as `gathered` does.
    openers = (
        {digest: partial(_open_while, gathered, opener) for digest, opener in sequence.files.items()}
        if gathered.has_unpacked
        else {}
    )
    sequence = with_events_of_records(replace(sequence, files={**sequence.files, **openers}))
    return Reading(linked(sequence).with_notes(*gathered.notes()), files, gathered)


def _open_while(_kept: Gathered, opener: Callable[[], BinaryIO]) -> BinaryIO:
    return opener()


def read(
    sources: Iterable[Source], *, optional: Iterable[Source] = (), onto: Sequence | None = None
) -> Reading:
    """Read files, in any order, into one sequence.

    A file that is not recognised is an error, unless it is `optional`: those are skipped with a note.
    """
    gathered = Gathered(sources, optional)
    return combine(gathered, examine(gathered), onto)


def read_paths(
    paths: Iterable[str | Path], *, onto: Sequence | None = None, options: ReadOptions = NO_OPTIONS
) -> Reading:
    """A folder stands for the files in it and below it."""
    named, found, unread = [], [], []
    for path in map(Path, paths):
        if path.is_dir():
            inside, folders_left = folders.walk(path, options)
            found += inside
            unread += folders_left
        else:
            # A pipe can be read only once.
            source = Source(str(path), path, options)
            named.append(source if path.is_file() else replace(source, stored=source.content))
    gathered = Gathered(named, found)
    gathered.passed_over += unread
    return combine(gathered, examine(gathered), onto)


def remarks(sequence: Sequence) -> list[Message]:
    """All that the user should be told of what was read."""
    said = [*sequence.notes, *disagreements(sequence)]
    if len(pairs := find_duplicates(sequence)):
        example = f"{pairs['first_id'][0]}, {pairs['second_id'][0]}"
        message = Message(
            "Pairs of events that may be one earthquake, and are counted as two until you decide: {count:,} "
            "(the first is {example})",
            count=len(pairs),
            example=example,
        )
        said.append(Doubt(message, "duplicates", choices={"merge": "", "keep": ""}))
    return said


def unrecognised(source: Source) -> Message:
    if not "".join(source.opening).strip() and not source.start.strip(b"\0\xff\xfe\xef\xbb\xbf \t\r\n"):
        return source.note(Message("the file is empty"))
    if source.start.startswith(b"\xd0\xcf\x11\xe0") or b"opendocument.spreadsheet" in source.start[:200]:
        return source.note(Message("this kind of spreadsheet is not read. Save it as xlsx or CSV"))
    if markup.root_name(source) == "seiscomp":
        return source.note(Message("SeisComP's own XML is not read. Export it as QuakeML or StationXML"))
    if layout := layout_of(source):
        return Doubt(source.note(what_is_missing(layout)), "columns", choices={})
    return source.note(
        Message(
            "the format is not recognised. Sismoscopio reads SEISAN, QuakeML, StationXML, HYPO71, "
            "Hypoinverse, "
            "NonLinLoc, hypoDD, ZMAP, GeoJSON, and tables with headings"
        )
    )


def _with_source(sequence: Sequence, source: Source, format_name: str) -> Sequence:
    """Duplicates are sought between sources. hypoDD's files share their ids, and so are one."""
    if (
        sequence.events.empty
        or "source" in sequence.events
        or is_hypodd(format_name)
        or format_name == "project"
    ):
        return sequence
    return replace(sequence, events=sequence.events.assign(source=source.base_name))


def _in_order(files: list[tuple[Source, str]]) -> tuple[list[tuple[Source, str]], list[Message]]:
    """Keep one control file of each kind. The files that `hypoDD.inp` names go first, as in hypoDD."""
    notes = []
    for kind, usual in (("hypodd-control", "hypodd.inp"), ("ph2dt-control", "ph2dt.inp")):
        rivals = sorted(
            (source for source, name in files if name == kind),
            key=lambda source: (
                source.base_name.lower() != usual,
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
        files = [(source, name) for source, name in files if source not in rivals[1:]]
    asked = {
        wanted
        for source, name in files
        if name == "hypodd-control"
        for wanted in hypodd_control.named_files(source)
    }
    order = list(FORMATS)
    return sorted(
        files, key=lambda file: (file[0].base_name not in asked, order.index(file[1]), file[0].name)
    ), notes
