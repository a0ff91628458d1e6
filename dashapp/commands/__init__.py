"""What each command does. Results go to standard output; progress and warnings to standard error."""

import argparse
import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from compute import formats
from compute.analyses import ANALYSES
from compute.atomic import write_file
from compute.examples import EXAMPLES
from compute.messages import InputError, Message, in_file, unwritable
from compute.result import Update
from compute.sequence.overview import counts, overview
from compute.sequence.tables import Sequence
from dashapp.commands.options import given_values
from dashapp.i18n import say


def serve(options: argparse.Namespace) -> None:
    from dashapp.server import run_server

    reading = _read(options) if options.files else None
    if reading:
        _warn(formats.remarks(reading.sequence))
    run_server(
        reading=reading,
        example=options.example,
        host=options.host,
        port=options.port,
        workspace=options.workspace,
        open_browser=not options.no_browser,
    )


def info(options: argparse.Namespace) -> None:
    sequence = _read(options).sequence
    _warn(formats.remarks(sequence))
    if options.json:
        _print_json(overview(sequence))
        return
    for name, count in counts(sequence):
        print(f"{say(name)}: {count:,}")


def convert(options: argparse.Namespace) -> None:
    reading = _read(options)
    _check_output(options.output, reading)
    _warn(formats.remarks(reading.sequence))
    if reading.sequence.events.empty and not str(options.output).lower().endswith(".ct"):
        raise InputError(Message("There are no events. Add a phase file or an event.dat."))
    if options.output:
        _write(options.output, reading.sequence)
    if options.json:
        _print_json(overview(reading.sequence))
    elif not options.output:
        sys.stdout.buffer.write(formats.WRITERS[".csv"](reading.sequence).encode())


def analyse(options: argparse.Namespace) -> None:
    analysis, reading = ANALYSES[options.command], _read(options)
    sequence, remarks = reading.sequence, formats.remarks(reading.sequence)
    _check_output(options.output, reading)
    parameters = analysis.parameters_for(sequence, given_values(options, analysis.parameters))
    _warn(remarks)
    _show_progress(Update(0, Message("Loading the kernels. The first time, they take a while to compile.")))
    analysis.warm_up()
    try:
        result = analysis.run(sequence, parameters, _show_progress)
    finally:
        _status_line("")
    _warn(warning for warning in result.warnings if str(warning) not in map(str, remarks))
    if options.output:
        ending = Path(options.output).suffix.lower()
        _write(options.output, analysis.for_export(sequence, parameters, result, ending))
    if options.json:
        _print_json({**result.summary, "synthetic": sequence.synthetic})
    else:
        print("\n".join(map(say, analysis.headline(result.summary))))


def _read(options: argparse.Namespace) -> formats.Reading:
    example = EXAMPLES[options.example].load() if options.example else None
    if example and example.synthetic:
        _warn([Message("These data are synthetic.")])
    if example and not options.files:
        return formats.Reading(example, ())
    if not options.files:
        raise InputError(Message("Name the files to read, or choose an --example."))
    return formats.read_paths(options.files, onto=example)


def _check_output(name: str | None, reading: formats.Reading) -> None:
    """Before the work, so that none is wasted."""
    if name is None:
        return
    formats.writer_for(name)
    path = Path(name).resolve()
    if not path.parent.is_dir():
        raise InputError(in_file(name, Message("its folder does not exist")))
    # An earlier result in the folder may be written over.
    inputs = [source for source, format_name in reading.files if format_name != "hypodd-reloc"]
    if any(path == Path(source.name).resolve() for source in inputs):
        raise InputError(
            in_file(name, Message("it is one of the files read. Write to another name or folder"))
        )


def _write(name: str, sequence: Sequence) -> None:
    try:
        write_file(Path(name).resolve(), formats.writer_for(name)(sequence).encode())
    except OSError as error:
        raise unwritable(name, error) from None


def _print_json(summary: Mapping[str, Any]) -> None:
    print(json.dumps(summary, indent=2, allow_nan=False))


def _warn(messages: Iterable[Message]) -> None:
    for message in messages:
        print(say(message), file=sys.stderr)


def _show_progress(update: Update) -> None:
    _status_line(f"{update.fraction:4.0%} {say(update.message)}")


def _status_line(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r{text:<78.78}\r", end="", file=sys.stderr, flush=True)
