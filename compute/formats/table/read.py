"""Read a table of any kind."""

from dataclasses import replace

from compute.formats.table.events import is_true, read_events
from compute.formats.table.grid import Grid, read_grid
from compute.formats.table.headings import heading, is_size_of_source
from compute.formats.table.layout import layout_of
from compute.formats.table.polarities import read_polarities
from compute.formats.table.readings import read_amplitudes, read_picks
from compute.formats.table.surroundings import read_layers, read_places, read_stations
from compute.formats.text import Source
from compute.messages import Message, some_of
from compute.sequence.tables import Sequence

_READERS = {
    "events": read_events,
    "measures": read_events,
    "stations": read_stations,
    "picks": read_picks,
    "amplitudes": read_amplitudes,
    "polarities": read_polarities,
    "layers": read_layers,
    "places": read_places,
}
_WITH_OWN_COLUMNS = [f"{kind}-table" for kind in ("events", "stations", "picks", "amplitudes", "polarities")]
_CREDITS = {
    "ssn": "Servicio Sismológico Nacional (SSN), UNAM, DOI 10.21766/SSNMX/EC/MX.",
    "comcat-csv": "U.S. Geological Survey, ComCat.",
}


def format_of(source: Source) -> str | None:
    layout = layout_of(source)
    return layout.format if layout else None


def read(source: Source) -> Sequence:
    layout = layout_of(source)
    assert layout is not None
    return from_grid(read_grid(source, layout))


def from_grid(grid: Grid) -> Sequence:
    sequence = _READERS[str(grid.layout.kind)](grid)
    present = {heading(text).words for text in grid.layout.headings}
    for name in (item.partition("=")[2].strip() for item in grid.options.columns):
        if not name.isdecimal() and heading(name).words not in present:
            grid.notes.append(grid.source.note(Message("it has no column “{name}”", name=name[:40])))
    own = [
        text
        for column, text in enumerate(grid.layout.headings)
        if text and column not in grid.layout.roles.values() and not is_size_of_source(text)
    ]
    if own and grid.layout.format in _WITH_OWN_COLUMNS:
        grid.notes.append(
            grid.source.note(Message("columns whose meaning is not known: {names}", names=some_of(own)))
        )
    return replace(
        sequence,
        synthetic=bool(grid.words("synthetic", is_true).any()),
        credit=_CREDITS.get(str(grid.layout.format), ""),
        notes=tuple({str(note): note for note in grid.notes}.values()),
    )
