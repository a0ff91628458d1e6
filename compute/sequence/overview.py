"""A sequence in a few counts."""

from typing import Any

import pandas as pd

from compute.messages import Message
from compute.sequence.tables import Sequence


def overview(sequence: Sequence) -> dict[str, Any]:
    """Plain JSON."""
    phases, kinds = sequence.picks["phase"], sequence.delays["kind"]
    return {
        "events": len(sequence.events),
        "stations": len(sequence.stations),
        "p_picks": int((phases == "P").sum()),
        "s_picks": int((phases == "S").sum()),
        "correlation_delays": int((kinds == "correlation").sum()),
        "catalogue_delays": int((kinds == "catalogue").sum()),
        "faults": int(sequence.faults["line"].nunique()),
        "places": len(sequence.places),
        "layers": len(sequence.model.layers) if sequence.model else 0,
        "synthetic": sequence.synthetic,
        "first_event": _plain(sequence.events.iloc[0]) if len(sequence.events) else None,
    }


def counts(sequence: Sequence) -> list[tuple[Message, int]]:
    """What there is, by name; what there is none of is left out."""
    names = {
        "events": Message("Events"),
        "stations": Message("Stations"),
        "p_picks": Message("P picks"),
        "s_picks": Message("S picks"),
        "correlation_delays": Message("Correlation delays"),
        "catalogue_delays": Message("Delays from picks"),
        "layers": Message("Layers"),
        "faults": Message("Fault traces"),
        "places": Message("Places"),
    }
    found = overview(sequence)
    return [(name, found[key]) for key, name in names.items() if found[key]]


def _plain(event: pd.Series) -> dict[str, Any]:
    numbers = event[["latitude", "longitude", "depth_km", "magnitude"]]
    time = event["time"].round("ms").isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return {"time": time} | {
        name: None if pd.isna(value) else float(value) for name, value in numbers.items()
    }
