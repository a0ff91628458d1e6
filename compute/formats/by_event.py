"""A sequence event by event, for the formats that are written so."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from compute.sequence.editing import every_magnitude
from compute.sequence.stations import bare_codes
from compute.sequence.tables import COLUMNS, OPTIONAL, Sequence, complete


class Described(NamedTuple):
    """Rows as named tuples, which have every optional column, and None for what is unknown."""

    event: Any
    picks: list[Any]
    amplitudes: list[Any]
    magnitudes: list[Any]
    mechanisms: list[Any]


def by_event(sequence: Sequence) -> Iterator[Described]:
    """Stations have their bare codes, and the network of the station list if they name none."""
    networks = complete("stations", sequence.stations).set_index("code")["network"]
    owned: dict[str, dict[str, list[Any]]] = {}
    for name in Described._fields[1:]:
        rows = every_magnitude(sequence) if name == "magnitudes" else complete(name, getattr(sequence, name))
        if "station" in rows:
            listed = rows["station"].astype("str").map(networks).astype("str")
            rows = rows.assign(network=rows["network"].fillna(listed), station=bare_codes(rows["station"]))
        owned[name] = defaultdict(list)
        for row in _rows(name, rows):
            owned[name][row.event_id].append(row)
    for event in _rows("events", complete("events", sequence.events)):
        yield Described(event, **{name: rows[event.id] for name, rows in owned.items()})


def _rows(name: str, rows: pd.DataFrame) -> Iterator[Any]:
    rows = rows[[*COLUMNS[name], *OPTIONAL[name]]]
    return iter(rows.astype(object).where(rows.notna(), None).itertuples(index=False))
