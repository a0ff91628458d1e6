"""ML and MD of each station, and of each event."""

import time
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats, floats, group_medians
from compute.magnitude.catalogue import by_scale
from compute.magnitude.choice import Choice, choose
from compute.magnitude.parameters import MagnitudeParameters
from compute.magnitude.readings import missing_readings, readings_of
from compute.messages import N_, InputError, Message, joined
from compute.result import Progress, Result, silent
from compute.sequence.selection import chosen_events
from compute.sequence.tables import PLACE, Sequence

KINDS = ("ml", "md")
# The gravest first: a reading, or an event, carries one.
FLAGS = {
    "outside-range": N_("outside the scale's range"),
    "one-station": N_("one station"),
    "crosses-regions": N_("path crosses regions"),
    "vertical": N_("vertical component"),
}
# The usual scatter of stations counts as this many beside an event's own. It is assumed if none has two.
_PRIOR_STATIONS, _USUAL_SPREAD = 3, 0.25
_SUSPECT_DIFFERENCE = 0.3


def magnitudes(sequence: Sequence, parameters: MagnitudeParameters, _progress: Progress = silent) -> Result:
    """The tables are `events`, and `readings` with each station's magnitude."""
    began = time.perf_counter()
    if missing := missing_readings(sequence):
        raise InputError(missing)
    events, warnings = chosen_events(sequence.events, parameters.event_ids)
    readings, given = (
        readings_of(sequence, events, parameters),
        by_scale(sequence)[0].set_axis(sequence.events["id"]),
    )
    warnings += readings.warnings
    table, parts, summary = events[[*PLACE, "magnitude_type"]], [], dict[str, Any]()
    for kind, rows in zip(KINDS, readings[:2], strict=True):
        if rows.empty:
            continue
        choice = choose(kind, rows, events, sequence.stations, parameters)
        rows = _of_stations(kind, rows, choice)
        own, spread = _of_events(rows, len(events), parameters.average)
        theirs = (
            given.reindex(events["id"], columns=[kind, *["mc"] * (kind == "md")])
            .bfill(axis=1)[kind]
            .to_numpy()
        )
        table = table.join(
            own.assign(catalogue=theirs).add_prefix(f"{kind}_").rename(columns={f"{kind}_value": kind})
        )
        parts.append(
            rows.assign(
                event_id=events["id"].array.take(rows["event"].to_numpy()),
                kind=kind,
                residual=rows["magnitude"] - floats(own, "value")[rows["event"]],
            )
        )
        summary[kind] = _summary(own, rows, theirs, spread, choice)
        warnings += [*choice.warnings, *_warnings(kind.upper(), own, rows, summary[kind])]
    if not parts:
        raise InputError(
            Message("No magnitude can be computed. {cause}", cause=joined(warnings or [_NO_READINGS]))
        )
    by_station = pd.concat(parts, ignore_index=True).drop(columns="event")
    leading = ["event_id", "station", "kind", "magnitude"]
    tables = {
        "events": table,
        "readings": by_station[leading + [name for name in by_station if name not in leading]],
    }
    summary = {
        "events": len(events),
        **dict.fromkeys(KINDS),
        **summary,
        "seconds": time.perf_counter() - began,
    }
    return Result(tables, summary, tuple(warnings))


_NO_READINGS = Message("These events have no readings.")


def _of_stations(kind: str, rows: pd.DataFrame, choice: Choice) -> pd.DataFrame:
    """A reading from a distance at which its scale does not hold is used only for want of others."""
    value, in_range = choice.correction.copy(), np.ones(len(rows), bool)
    for number, scale in enumerate(choice.scales):
        own = choice.scale == number
        if kind == "ml":
            distance_km = floats(rows, "distance_km")[own]
            value[own] += np.log10(floats(rows, "amplitude_mm")[own]) + scale.minus_log_a0(distance_km)
            in_range[own] = scale.holds(distance_km)
        else:
            names = ("duration_s", "lapse_s", "epicentral_km")
            value[own] += scale.magnitude(**{name: floats(rows, name)[own] for name in names})
            in_range[own] = scale.holds(value[own])
    is_used = in_range | (np.bincount(rows["event"], in_range)[rows["event"]] == 0) | (kind == "md")
    flags = {
        "outside-range": ~in_range,
        "crosses-regions": choice.crosses,
        "vertical": rows["is_vertical"].to_numpy() if kind == "ml" else np.zeros(len(rows), bool),
    }
    return rows.drop(columns="is_vertical", errors="ignore").assign(
        magnitude=value,
        correction=choice.correction,
        scale=np.array([scale.name for scale in choice.scales])[choice.scale],
        is_used=is_used,
        flag=np.select(list(flags.values()), list(flags), ""),
    )


def _of_events(rows: pd.DataFrame, count: int, average: str) -> tuple[pd.DataFrame, float | None]:
    """And the stations' usual scatter about their event's mean."""
    used = rows[rows["is_used"]]
    event, value = used["event"].to_numpy(), floats(used, "magnitude")
    stations = np.bincount(event, minlength=count)

    def mean_of(values: Any) -> Floats:
        return np.bincount(event, values, count) / np.where(stations > 0, stations, np.nan)

    squares, spare = stations * mean_of((value - mean_of(value)[event]) ** 2), np.maximum(stations - 1, 0)
    usual = float(np.sqrt(np.nansum(squares) / spare.sum())) if spare.any() else None
    prior = (usual or 0) ** 2 if spare.sum() >= 10 else _USUAL_SPREAD**2
    error = np.sqrt((squares + _PRIOR_STATIONS * prior) / (spare + _PRIOR_STATIONS) / np.maximum(stations, 1))
    # A median is less sure than a mean.
    error *= np.where((stations > 2) & (average == "median"), 1.2, 1)
    flags = {code: mean_of(used["flag"] == code) > 0.5 for code in FLAGS} | {"one-station": stations == 1}
    columns = {
        "value": group_medians(event, value, count) if average == "median" else mean_of(value),
        "error": error,
        "spread": np.sqrt(squares / np.where(spare > 0, spare, np.nan)),
        "stations": stations,
        "flag": np.select(list(flags.values()), list(flags), ""),
    }
    return pd.DataFrame(columns), usual


def _summary(
    own: pd.DataFrame, rows: pd.DataFrame, theirs: Floats, spread: float | None, choice: Choice
) -> dict[str, Any]:
    difference = (own["value"] - theirs).dropna()
    return {
        "events": int(own["value"].count()),
        "readings": int(rows["is_used"].sum()),
        "least": float(own["value"].min()),
        "largest": float(own["value"].max()),
        "spread": spread,
        "over_catalogue": float(difference.median()) if len(difference) else None,
        "scales": list(dict.fromkeys(choice.scales[number].name for number in np.unique(choice.scale))),
    }


def _warnings(name: str, own: pd.DataFrame, rows: pd.DataFrame, summary: dict[str, Any]) -> list[Message]:
    of_events, of_readings = own["flag"].value_counts(), rows["flag"].value_counts()
    counted = [
        (
            Message("Events whose {name} is outside its scale's range: {count:,}."),
            of_events.get("outside-range"),
        ),
        (Message("Events whose {name} rests on one station: {count:,}."), of_events.get("one-station")),
        (
            Message("{name} readings whose path crosses regions: {count:,}."),
            of_readings.get("crosses-regions"),
        ),
        (
            Message("{name} readings left out, from outside the scale's distances: {count:,}."),
            (~rows["is_used"]).sum(),
        ),
        (
            Message("{name} readings on the vertical, which often reads low: {count:,}."),
            of_readings.get("vertical"),
        ),
    ]
    said = [Message(message.template, name=name, count=int(count)) for message, count in counted if count]
    if abs(summary["over_catalogue"] or 0) > _SUSPECT_DIFFERENCE:
        doubt = Message(
            "{name} differs from the catalogue's by {difference}. Check the scale, and the readings' unit.",
            name=name,
            difference=f"{summary['over_catalogue']:+.2f}",
        )
        said.insert(0, doubt)
    return said
