"""hypoDD's differential times: `dt.ct` from picks and `dt.cc` from cross-correlation."""

import math

import numpy as np
import pandas as pd

from compute.formats.hypodd_events import event_id
from compute.formats.hypodd_phases import phase_of
from compute.formats.text import Source, are_numbers, as_field
from compute.messages import InputError, Message
from compute.sequence.tables import Sequence, table

NO_CORRECTION = -999


def _first_delay(source: Source) -> list[str]:
    if not source.head or source.head[0][0] != "#" or len(source.head[0]) not in (3, 4):
        return []
    return next((fields for fields in source.head if fields[0] != "#"), [])


def detect_catalogue(source: Source) -> bool:
    fields = _first_delay(source)
    return len(fields) >= 5 and are_numbers(fields[1:4]) and not are_numbers(fields[4:5])


def detect_correlation(source: Source) -> bool:
    fields = _first_delay(source)
    return len(fields) >= 4 and are_numbers(fields[1:3]) and not are_numbers(fields[3:4])


def read_catalogue(source: Source) -> Sequence:
    return _read(source, "catalogue", "# ID1 ID2", "STA TT1 TT2 WGHT PHA")


def read_correlation(source: Source) -> Sequence:
    """The delay is DT − OTC. A pair whose OTC is −999 has no known origin times, and is skipped."""
    return _read(source, "correlation", "# ID1 ID2 OTC", "STA DT WGHT PHA")


def _read(source: Source, kind: str, pair_layout: str, delay_layout: str) -> Sequence:
    from_picks = kind == "catalogue"
    width = len(delay_layout.split())
    pairs: list[tuple[str, str]] = []
    owners, stations, phases, firsts, seconds, weights = [], [], [], [], [], []
    correction, skipped = 0.0, 0
    for line, fields in source.rows():
        if fields[0] == "#":
            source.need(fields, line, pair_layout)
            if line == len(source.lines):
                raise source.error(Message("the last pair has no delays"), line)
            pairs.append((event_id(fields[1]), event_id(fields[2])))
            correction = 0.0 if from_picks else source.number(fields[3], line, "OTC")
            continue
        if len(fields) < width:
            source.need(fields, line, delay_layout)
        if correction == NO_CORRECTION:
            skipped += 1
            continue
        owners.append(len(pairs) - 1)
        stations.append(fields[0])
        firsts.append(source.number(fields[1], line, "TT1" if from_picks else "DT"))
        seconds.append(source.number(fields[2], line, "TT2") if from_picks else correction)
        weights.append(source.number(fields[width - 2], line, "WGHT"))
        phases.append(phase_of(source, fields[width - 1], line))

    first_ids, second_ids = (pd.Categorical(ids).take(owners) for ids in zip(*pairs, strict=True))
    delays = {
        "first_id": first_ids,
        "second_id": second_ids,
        "station": stations,
        "phase": phases,
        "kind": kind,
        "delay_s": np.subtract(firsts, seconds),
        "weight": np.abs(weights),
        "first_travel_time_s": firsts if from_picks else math.nan,
    }
    cause = Message("delays skipped because their pair's OTC is −999: {count:,}", count=skipped)
    return Sequence(delays=table("delays", delays), notes=(source.note(cause),) if skipped else ())


def write_correlation(delays: pd.DataFrame) -> str:
    """Each pair's rows are together. The origin times are the catalogue's, so OTC is 0."""
    lines, pair = [], None
    for first, second, station, delay, weight, phase in zip(
        *(
            delays[column].tolist()
            for column in ("first_id", "second_id", "station", "delay_s", "weight", "phase")
        ),
        strict=True,
    ):
        if pair != (first, second):
            pair = (first, second)
            lines.append(f"# {as_field(first):>9} {as_field(second):>9} 0.0")
        lines.append(f"{as_field(station):<7} {delay:10.6f} {weight:7.4f} {phase}")
    return "\n".join(lines) + "\n"


def write_catalogue(sequence: Sequence) -> str:
    delays = sequence.delays[sequence.delays["kind"] == "catalogue"]
    if delays.empty:
        raise InputError(Message("There are no differential times from picks to write."))
    columns = ["first_id", "second_id", "station", "first_travel_time_s", "delay_s", "weight", "phase"]
    lines, pair = [], None
    for first, second, station, time, delay, weight, phase in zip(
        *(delays[column].tolist() for column in columns), strict=True
    ):
        if pair != (first, second):
            pair = (first, second)
            lines.append(f"# {as_field(first):>9} {as_field(second):>9}")
        lines.append(f"{as_field(station):<7} {time:8.4f} {time - delay:8.4f} {weight:6.4f} {phase}")
    return "\n".join(lines) + "\n"
