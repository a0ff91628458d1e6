"""Sismoscopio for notebooks and scripts. These names keep working in later releases."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from compute import formats
from compute.analyses import ANALYSES
from compute.examples import EXAMPLES
from compute.fdsn import centres
from compute.fdsn import download as fdsn
from compute.fdsn.query import Query
from compute.formats import obspy_objects
from compute.formats.options import Doubt, ReadOptions
from compute.formats.writers import save_as
from compute.messages import InputError, Message
from compute.sensitivity import sweep as sweeps
from compute.sensitivity.study import Study
from compute.sequence import duplicates
from compute.sequence.tables import Sequence

__all__ = [
    "InputError",
    "InputWarning",
    "Outcome",
    "Sequence",
    "analyse",
    "download",
    "example",
    "find_duplicates",
    "from_obspy",
    "merge_duplicates",
    "read",
    "sweep",
    "to_catalog",
    "to_inventory",
    "write",
]


class InputWarning(UserWarning):
    """Something that was assumed, left out or not understood."""


@dataclass(frozen=True)
class Outcome:
    """`summary` is what the command's `--json` prints; `sequence` has the result in it, ready for `write`."""

    tables: Mapping[str, pd.DataFrame]
    summary: Mapping[str, Any]
    sequence: Sequence


def read(
    *paths: str | os.PathLike[str], columns: Mapping[str, str | int] | None = None, **options: Any
) -> Sequence:
    """Files, folders and archives, in any order, with a command's options, as in `time_zone="UTC-6"`."""
    named = tuple(f"{role}={heading}" for role, heading in (columns or {}).items())
    try:
        reading = formats.read_paths(
            map(Path, paths), options=ReadOptions.checked(options | {"columns": named})
        )
    except InputError as error:
        raise InputError(_with_keyword(error.message)) from None
    return _remarked(reading.sequence)


def write(sequence: Sequence, path: str | os.PathLike[str]) -> None:
    """In the format that the ending names."""
    _warn(save_as(sequence, str(path)), 3)


def example(name: str) -> Sequence:
    return _one_of(EXAMPLES, name).load()


def analyse(name: str, sequence: Sequence, /, **parameters: Any) -> Outcome:
    """Run an analysis, named as its command is, with that command's options, as in `damping=60`."""
    analysis = _one_of(ANALYSES, name)
    checked = analysis.parameters_for(sequence, parameters)
    result = analysis.run(sequence, checked)
    _warn(result.warnings, 3)
    summary = {**result.summary, "synthetic": sequence.synthetic}
    return Outcome(
        result.tables, summary, replace(analysis.for_export(sequence, checked, result, ""), notes=())
    )


def sweep(
    name: str,
    sequence: Sequence,
    /,
    vary: Mapping[str, Iterable[Any]],
    through: Iterable[str] = (),
    design: str = "grid",
    **parameters: Any,
) -> Outcome:
    """As the command does, as in `vary={"damping": [20, 40, 80]}`. `parameters` are the analysis's own."""
    own = {key: parameters.pop(key) for key in ("draws", "draw_seed") if key in parameters}
    texts = {
        key: values if isinstance(values, str) else ",".join(map(str, values)) for key, values in vary.items()
    }
    result = sweeps.sweep(
        sequence, Study.of(sequence, name, texts, through, {name: parameters}, design=design, **own)
    )
    _warn(result.warnings, 3)
    return Outcome(result.tables, {**result.summary, "synthetic": sequence.synthetic}, sequence)


def download(centre: str, **query: Any) -> Sequence:
    """From an FDSN data centre, by name or address, with the options of the `download` command."""
    checked = Query.checked(query | {"centre": centre})
    known = centres.with_own(centres.USUAL, checked.centre, checked.station_centre)
    return _remarked(fdsn.download(checked, known).sequence)


def find_duplicates(sequence: Sequence) -> pd.DataFrame:
    """Pairs that may be one earthquake: `first_id`, `second_id`, and the `seconds` and `km` between."""
    return duplicates.find_duplicates(sequence)


def merge_duplicates(sequence: Sequence, pairs: Iterable[tuple[str, str]] | None = None) -> Sequence:
    """Of each pair of ids the first stays. With no pairs, all that `find_duplicates` gives are merged."""
    return duplicates.unite_all(sequence) if pairs is None else duplicates.unite(sequence, pairs)


def to_catalog(sequence: Sequence) -> Any:
    """The events and their readings, as an `obspy.Catalog`."""
    return obspy_objects.catalog_of(sequence)


def to_inventory(sequence: Sequence) -> Any:
    """The stations, as an `obspy.Inventory`."""
    return obspy_objects.inventory_of(sequence)


def from_obspy(*objects: Any) -> Sequence:
    """From any of ObsPy's `Catalog`, `Event` and `Inventory`."""
    return _remarked(formats.read([obspy_objects.as_source(item) for item in objects]).sequence)


def _one_of(table: Mapping[str, Any], name: str) -> Any:
    if name not in table:
        raise InputError(Message("“{value}” is not one of {names}", value=name, names=", ".join(table)))
    return table[name]


def _remarked(sequence: Sequence) -> Sequence:
    _warn(formats.remarks(sequence), 4)
    return sequence


def _warn(messages: Iterable[Message], caller: int) -> None:
    for message in messages:
        warnings.warn(str(_with_keyword(message)), InputWarning, stacklevel=caller)


def _with_keyword(message: Message) -> Message:
    if not isinstance(message, Doubt):
        return message
    answers = {"skip_bad_rows": "True", "columns": "{'latitude': 'HEADING', …}"}
    answers["time_zone"] = "'UTC' | 'UTC-5' | 'America/Mexico_City' | …"
    if message.option == "duplicates":
        return Message("{cause}. To settle it: {option}", cause=message, option="merge_duplicates()")
    answer = answers.get(message.option) or " | ".join(map(repr, message.choices))
    return Message("{cause}. To settle it: {option}", cause=message, option=f"{message.option}={answer}")
