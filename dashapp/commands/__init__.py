"""What each command does. Results go to standard output; progress and warnings to standard error."""

import argparse
import json
import sys
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from compute import formats
from compute.analyses import ANALYSES
from compute.examples import EXAMPLES
from compute.fdsn import download as fdsn
from compute.fdsn import waveforms
from compute.fdsn.centres import centres_in, with_own
from compute.fdsn.query import Query
from compute.fdsn.waveforms import WaveformQuery
from compute.formats.options import Doubt, ReadOptions
from compute.formats.table.write import as_csv
from compute.formats.writers import save_as, save_table, save_text
from compute.messages import InputError, Message, in_file
from compute.result import Update
from compute.sequence.duplicates import find_duplicates, unite_all
from compute.sequence.overview import counts, overview
from compute.sequence.tables import Sequence
from dashapp.commands.options import given_values, with_option
from dashapp.i18n import say


def info(options: argparse.Namespace) -> None:
    sequence = read(options).sequence
    warn(remarks_of(options, sequence))
    if options.json:
        print_json(overview(sequence))
        return
    for name, count in counts(sequence):
        print(f"{say(name)}: {count:,}")


def convert(options: argparse.Namespace) -> None:
    reading = read(options)
    check_output(options.output, reading)
    warn(remarks_of(options, reading.sequence))
    _give(options, reading.sequence)


def duplicates(options: argparse.Namespace) -> None:
    sequence = read(options).sequence
    warn(sequence.notes)
    pairs = find_duplicates(sequence).round(3)
    if options.json:
        print_json({"pairs": json.loads(pairs.to_json(orient="records"))})
    else:
        sys.stdout.buffer.write(as_csv(pairs).encode())


def download(options: argparse.Namespace) -> None:
    query = Query.checked(given_values(options, Query))
    known = with_own(
        centres_in(options.centres and Path(options.centres)), query.centre, query.station_centre
    )
    check_output(options.output, formats.Reading(Sequence(), ()))
    try:
        sequence = fdsn.download(query, known, show_progress).sequence
    finally:
        status_line("")
    warn(formats.remarks(sequence))
    if sequence.events.empty and sequence.stations.empty:
        raise InputError(fdsn.nothing_found(query))
    _give(options, sequence)


def download_waveforms(options: argparse.Namespace) -> None:
    query, reading = WaveformQuery.checked(given_values(options, WaveformQuery)), read(options)
    check_output(options.output or "-o", reading, (".sismo",))
    known = with_own(centres_in(options.centres and Path(options.centres)), query.centre)
    with tempfile.TemporaryDirectory(prefix="sismoscopio-") as folder:
        try:
            sources = waveforms.fetch(reading.sequence, query, known, Path(folder), show_progress)
        finally:
            status_line("")
        sequence = formats.read(sources, onto=reading.sequence).sequence
        warn(remarks_of(options, sequence))
        _give(options, sequence)


def analyse(options: argparse.Namespace) -> None:
    analysis, reading = ANALYSES[options.command], read(options)
    sequence, remarks = reading.sequence, remarks_of(options, reading.sequence)
    ending = Path(options.output or "").suffix.lower()
    check_output(options.output, reading, analysis.endings)
    parameters = analysis.parameters_for(sequence, given_values(options, analysis.parameters))
    warn(remarks)
    show_progress(Update(0, Message("Loading the kernels. The first time, they take a while to compile.")))
    analysis.warm_up()
    try:
        result = analysis.run(sequence, parameters, show_progress)
    finally:
        status_line("")
    warn(warning for warning in result.warnings if str(warning) not in map(str, remarks))
    if ending in analysis.files:
        save_text(analysis.files[ending](sequence, parameters, result), options.output)
    elif analysis.main_table and ending == ".csv":
        save_table(result.tables[analysis.main_table], options.output, synthetic=sequence.synthetic)
    elif options.output:
        warn(save_as(analysis.for_export(sequence, parameters, result, ending), options.output))
    if options.json:
        print_json({**result.summary, "synthetic": sequence.synthetic})
    else:
        print("\n".join(map(say, analysis.headline(result.summary))))


def read(options: argparse.Namespace) -> formats.Reading:
    example = EXAMPLES[options.example].load() if options.example else None
    if example and example.synthetic:
        warn([Message("These data are synthetic.")])
    if example and not options.files:
        return formats.Reading(example, ())
    if not options.files:
        raise InputError(Message("Name the files to read, or choose an --example."))
    how = ReadOptions.checked(given_values(options, ReadOptions))
    reading = _read_files(options, how, example)
    if options.duplicates != "merge":
        return reading
    merged = unite_all(reading.sequence)
    count = len(reading.sequence.events) - len(merged.events)
    return replace(reading, sequence=merged.with_notes(Message("Duplicates merged: {count:,}.", count=count)))


def _read_files(options: argparse.Namespace, how: ReadOptions, example: Sequence | None) -> formats.Reading:
    """A regression takes any table of numbers, though it be no catalogue."""
    if "regress" not in (options.command, vars(options).get("analysis")):
        return formats.read_paths(options.files, onto=example, options=how)
    try:
        reading = formats.read_paths(options.files, onto=example, options=how)
        if len(reading.sequence.events):
            return reading
    except InputError as error:
        if not (isinstance(error.message, Doubt) and error.message.option == "columns"):
            raise
    return formats.read_paths(options.files, onto=example, options=how.model_copy(update={"measures": True}))


def remarks_of(options: argparse.Namespace, sequence: Sequence) -> list[Message]:
    settled = "duplicates" if options.duplicates else None
    return [
        said for said in formats.remarks(sequence) if not (isinstance(said, Doubt) and said.option == settled)
    ]


def _give(options: argparse.Namespace, sequence: Sequence) -> None:
    """With no file named, the events go to standard output as CSV."""
    if options.output:
        warn(save_as(sequence, options.output))
        warn(formats.writer_for(options.output).omissions(sequence))
    if options.json:
        print_json(overview(sequence))
    elif not options.output:
        sys.stdout.buffer.write(formats.WRITERS[".csv"].content(sequence))


def check_output(name: str | None, reading: formats.Reading, endings: tuple[str, ...] = ()) -> None:
    """Before the work, so that none is wasted."""
    if name is None:
        return
    if not endings:
        formats.writer_for(name)
    elif Path(name).suffix.lower() not in endings:
        raise InputError(
            in_file(name, Message("the ending should be one of {endings}", endings=", ".join(endings)))
        )
    path = Path(name).resolve()
    if not path.parent.is_dir():
        raise InputError(in_file(name, Message("its folder does not exist")))
    # An earlier result in the folder may be written over.
    inputs = [
        Path((source.part_of or source).name).resolve()
        for source, kind in reading.files
        if kind != "hypodd-reloc"
    ]
    # A file in an archive is named as if the archive were a folder.
    if any(path == given or path in given.parents for given in inputs):
        raise InputError(
            in_file(name, Message("it is one of the files read. Write to another name or folder"))
        )


def print_json(summary: Mapping[str, Any]) -> None:
    print(json.dumps(summary, indent=2, allow_nan=False))


def warn(messages: Iterable[Message]) -> None:
    for message in messages:
        print(say(with_option(message)), file=sys.stderr)


def show_progress(update: Update) -> None:
    status_line(f"{update.fraction:4.0%} {say(update.message)}")


def status_line(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r{text:<78.78}\r", end="", file=sys.stderr, flush=True)
