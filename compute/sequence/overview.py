"""A sequence in a few counts."""

from typing import Any

import pandas as pd

from compute.messages import Message
from compute.sequence.tables import PHASES, Sequence


def overview(sequence: Sequence) -> dict[str, Any]:
    """Plain JSON."""
    phases, kinds = sequence.picks["phase"].value_counts(), sequence.delays["kind"]
    p_picks, s_picks = (sum(count for name, count in phases.items() if name[0] == wave) for wave in PHASES)
    durations = int(sequence.amplitudes["duration_s"].notna().sum())
    return {
        "events": len(sequence.events),
        "stations": len(sequence.stations),
        "p_picks": p_picks,
        "s_picks": s_picks,
        "other_picks": len(sequence.picks) - p_picks - s_picks,
        "polarities": sum(
            int(rows["polarity"].count())
            for rows in (sequence.picks, sequence.polarities)
            if "polarity" in rows
        ),
        "ratios": len(sequence.ratios),
        "reversals": len(sequence.reversals),
        "amplitudes": len(sequence.amplitudes) - durations,
        "durations": durations,
        "other_magnitudes": len(sequence.magnitudes),
        "mechanisms": len(sequence.mechanisms),
        "moments": int(sequence.moments["m0_nm"].count()),
        "records": len(sequence.records),
        "responses": int(sequence.responses["gain"].count()),
        "correlation_delays": int((kinds == "correlation").sum()),
        "catalogue_delays": int((kinds == "catalogue").sum()),
        "faults": int(sequence.faults["line"].nunique()),
        "sources": len(sequence.sources),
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
        "other_picks": Message("Other picks"),
        "polarities": Message("Polarities"),
        "ratios": Message("S/P ratios"),
        "reversals": Message("Periods of reversal"),
        "amplitudes": Message("Amplitudes"),
        "durations": Message("Durations"),
        "other_magnitudes": Message("Other magnitudes"),
        "mechanisms": Message("Mechanisms"),
        "moments": Message("Moments"),
        "records": Message("Waveform records"),
        "responses": Message("Responses"),
        "correlation_delays": Message("Correlation delays"),
        "catalogue_delays": Message("Delays from picks"),
        "layers": Message("Layers"),
        "faults": Message("Fault traces"),
        "sources": Message("Sources of hazard"),
        "places": Message("Places"),
    }
    found = overview(sequence)
    return [(name, found[key]) for key, name in names.items() if found[key]]


def _plain(event: pd.Series) -> dict[str, Any]:
    numbers = event[["latitude", "longitude", "depth_km", "magnitude"]]
    time = None if pd.isna(event["time"]) else event["time"].round("ms").isoformat(timespec="milliseconds")
    return {"time": time and time.replace("+00:00", "Z")} | {
        name: None if pd.isna(value) else float(value) for name, value in numbers.items()
    }
