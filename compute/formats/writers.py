"""The formats that are written, by the ending of a file's name."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePath

import pandas as pd

from compute.atomic import write_file
from compute.formats import hypodd_delays, hypodd_reloc, hypodd_write, maps, meca, project
from compute.formats.nordic import write as nordic
from compute.formats.quakeml import write as quakeml
from compute.formats.table import write as tables
from compute.messages import N_, InputError, Message, in_file, unwritable
from compute.sequence.editing import only_events
from compute.sequence.picks import with_edits
from compute.sequence.tables import COLUMNS, Sequence, located

_NAMES = {
    "picks": N_("picks"),
    "amplitudes": N_("amplitudes"),
    "polarities": N_("polarities with no time"),
    "mechanisms": N_("mechanisms"),
    "moments": N_("moments"),
    "stations": N_("stations"),
    "delays": N_("delays"),
    "faults": N_("faults"),
}
_BULLETIN = ("events", "picks", "amplitudes", "mechanisms")


def _in_depth(events: pd.DataFrame) -> pd.Series:
    return located(events) & events["depth_km"].notna()


def _left_out(events: pd.Series) -> list[Message]:
    count = int(events.sum())
    return [Message("Events left out, because they have no hypocentre: {count:,}.", count=count)] * bool(
        count
    )


@dataclass(frozen=True)
class Writer:
    """`holds` are the tables that the format has room for, and one of its `needs` must have rows.

    `losses` tells of the rows of those tables that it cannot hold.
    """

    write: Callable[[Sequence], str | bytes]
    holds: tuple[str, ...]
    losses: Callable[[Sequence], list[Message]] = lambda _sequence: []
    needs: tuple[str, ...] = ("events",)

    def __call__(self, sequence: Sequence) -> str | bytes:
        if not any(len(getattr(sequence, name)) for name in self.needs):
            raise InputError(Message("There are no events. Add a catalogue or a phase file."))
        return self.write(sequence if "edits" in self.holds else with_edits(sequence))

    def content(self, sequence: Sequence) -> bytes:
        written = self(sequence)
        return written.encode(errors="replace") if isinstance(written, str) else written

    def omissions(self, sequence: Sequence) -> list[Message]:
        return [
            Message("This format has no room for the {name}.", name=Message(label))
            for name, label in _NAMES.items()
            if name not in self.holds and len(getattr(sequence, name))
        ]


def _reloc(sequence: Sequence) -> str:
    events = sequence.events
    return hypodd_reloc.write(only_events(sequence, events[_in_depth(events)]))


_QUAKEML = Writer(quakeml.write, _BULLETIN, quakeml.losses)
_NORDIC = Writer(nordic.write_old, _BULLETIN, nordic.losses)
WRITERS = {
    ".csv": Writer(tables.write_csv, ("events", "mechanisms", "moments")),
    ".xlsx": Writer(tables.write_workbook, (*_BULLETIN, "moments", "stations"), needs=("events", "stations")),
    ".geojson": Writer(maps.write_geojson, ("events", "mechanisms", "moments")),
    ".kml": Writer(
        maps.write_kml,
        ("events", "mechanisms", "stations", "faults"),
        lambda sequence: _left_out(~located(sequence.events)),
        ("events", "stations", "faults"),
    ),
    ".xml": _QUAKEML,
    ".quakeml": _QUAKEML,
    ".qml": _QUAKEML,
    ".out": _NORDIC,
    ".nordic": _NORDIC,
    ".nordic2": Writer(nordic.write_new, _BULLETIN, nordic.losses),
    ".pha": Writer(hypodd_write.write_phases, ("events", "picks"), hypodd_write.losses),
    ".zip": Writer(hypodd_write.write_all, ("events", "picks", "stations", "delays"), hypodd_write.losses),
    ".reloc": Writer(_reloc, ("events",), lambda sequence: _left_out(~_in_depth(sequence.events))),
    ".meca": Writer(meca.write, ("events", "mechanisms"), meca.losses),
    ".ct": Writer(hypodd_delays.write_catalogue, ("delays",), needs=("events", "delays")),
    project.ENDING: Writer(project.write, tuple(COLUMNS), needs=tuple(COLUMNS)),
}


def writer_for(name: str) -> Writer:
    """The writer that a file's ending names."""
    writer = WRITERS.get(PurePath(name).suffix.lower())
    if writer is None:
        raise InputError(
            in_file(name, Message("the ending should be one of {endings}", endings=", ".join(WRITERS)))
        )
    return writer


def table_content(rows: pd.DataFrame, name: str, *, synthetic: bool) -> bytes:
    """A result that is no list of events."""
    if PurePath(name).suffix.lower() != ".csv":
        raise InputError(in_file(name, Message("the ending should be one of {endings}", endings=".csv")))
    return tables.as_csv(rows.assign(**{"synthetic": "true"} if synthetic else {})).encode()


def save_table(rows: pd.DataFrame, name: str, *, synthetic: bool) -> None:
    save_bytes(name, table_content(rows, name, synthetic=synthetic))


def save_text(text: str, name: str) -> None:
    save_bytes(name, text.encode())


def save_as(sequence: Sequence, name: str) -> list[Message]:
    """Write a file, whole or not at all, and say what it lacks."""
    writer = writer_for(name)
    save_bytes(name, writer.content(sequence))
    return writer.losses(sequence)


def save_bytes(name: str, content: bytes) -> None:
    try:
        write_file(Path(name).resolve(), content)
    except OSError as error:
        raise unwritable(name, error) from None
