"""What HASH and FPFIT are told of a network: stations, reversals, corrections of S/P, and velocity models."""

import re
from datetime import datetime
from itertools import pairwise

import pandas as pd

from compute.earth.model import POISSON_VP_VS, VelocityModel
from compute.formats.text import Source, are_numbers
from compute.messages import InputError, Message
from compute.sequence.stations import distinct
from compute.sequence.tables import Sequence, table

_STATION = re.compile(
    r"(?P<code>\S+) +\S{1,3} (?P<name>.*?) *(?P<latitude>-?\d+\.\d+) +(?P<longitude>-?\d+\.\d+)"
    r" +(?P<height>-?\d+) +(?P<start>\d{4}/\d\d/\d\d) +\d{4}/\d\d/\d\d +(?P<network>\S+)\s*"
)
_DAY = re.compile(r"0+|(19|20|30|99)\d{6}")
# Rows whose gradients agree this well lie in one layer.
_SAME_GRADIENT_PER_S = 2e-4


def detect_stations(source: Source) -> bool:
    return bool(_STATION.fullmatch(next((line for line in source.opening if line.strip()), "")))


def read_stations(source: Source) -> Sequence:
    rows = []
    for line, text in enumerate(source.lines, start=1):
        if found := _STATION.fullmatch(text):
            rows.append(
                {name: found[name] or None for name in ("code", "name", "network", "start")}
                | source.position(found["latitude"], found["longitude"], line)
                | {"elevation_m": source.number(found["height"], line, "ELV", -12_000, 9000)}
            )
        elif text.strip():
            raise source.error(Message("this is not a station's line. Are its columns shifted?"), line)
    # HASH knows a station by its code, whichever network its channels are listed under.
    listed = pd.DataFrame(rows)
    stations, notes = distinct(listed.assign(network=listed.groupby("code")["network"].transform("first")))
    return Sequence(stations=stations, notes=(*map(source.note, notes), *source.unfinished()))


def detect_reversals(source: Source) -> bool:
    head = source.head[:5]
    days = [day for fields in head for day in fields[1:]]
    is_list = all(len(fields) == 3 and not are_numbers(fields[:1]) for fields in head)
    return bool(head) and is_list and all(map(_DAY.fullmatch, days))


def read_reversals(source: Source) -> Sequence:
    """A station, its first day and its last; 0 is no limit."""
    rows = []
    for line, fields in source.rows():
        source.need(fields, line, "STA FIRST_DAY LAST_DAY")
        start, last = (_day(source, field, line) for field in fields[1:3])
        if start and last and last < start:
            raise source.error(Message("the period ends before it starts"), line)
        rows.append({"station": fields[0], "start": start, "end": last and last + pd.Timedelta(days=1)})
    return Sequence(reversals=table("reversals", rows), notes=source.unfinished())


def _day(source: Source, field: str, line: int) -> pd.Timestamp | None:
    if re.fullmatch(r"0+|(30|99)\d{6}", field):
        return None
    try:
        return pd.Timestamp(datetime.strptime(field if len(field) == 8 else "", "%Y%m%d"), tz="UTC")
    except ValueError:
        raise source.error(Message("“{value}” is not a date", value=field[:40]), line) from None


def write_reversals(reversals: pd.DataFrame) -> str:
    first, last = (
        times.dt.strftime("%Y%m%d").fillna("0")
        for times in (reversals["start"], reversals["end"] - pd.Timedelta(microseconds=1))
    )
    rows = zip(reversals["station"], first, last, strict=True)
    return "".join(f"{station:<4} {start:<8} {end}\n" for station, start, end in rows)


def detect_corrections(source: Source) -> bool:
    return bool(source.head) and all(
        len(fields) == 4 and re.fullmatch(r"[A-Z]{2}\w [A-Z]{2} -?\d?\.\d+", " ".join(fields[1:]))
        for fields in source.head[:5]
    )


def read_corrections(source: Source) -> Sequence:
    rows = []
    for line, fields in source.rows():
        source.need(fields, line, "STA CHA NET CORRECTION")
        value = source.number(fields[3], line, "CORRECTION", -3, 3)
        rows.append({"station": fields[0], "channel": fields[1], "value": value})
    return Sequence(settings={"mechanisms": {"ratio_corrections": rows}}, notes=source.unfinished())


def detect_model(source: Source) -> bool:
    """Depths from zero, and speeds of P."""
    head = source.head[:5]
    if len(head) < 2 or not all(len(fields) == 2 and are_numbers(fields) for fields in head):
        return False
    return (
        are_numbers(head[0]) and head[0][0].strip("0.") == "" and bool(re.match(r"[1-8](\.|$)", head[0][1]))
    )


def read_models(sources: list[Source]) -> Sequence:
    """The first is the project's. Mechanisms are solved in the others too."""
    first, *others = map(_model, sources)
    notes = [
        sources[0].note(Message("it gives no Vp/Vs, so {ratio:g} is used", ratio=POISSON_VP_VS)),
        *(
            source.note(Message("its model is used only to vary the rays of mechanisms"))
            for source in sources[1:]
        ),
        *(note for source in sources for note in source.unfinished()),
    ]
    varied = {"mechanisms": {"other_models": [model.model_dump(mode="json") for model in others]}}
    return Sequence(model=first, settings=varied if others else {}, notes=tuple(notes))


def _model(source: Source) -> VelocityModel:
    """Speed is linear between the points. Two at one depth make a step."""
    points: list[tuple[float, float]] = []
    for line, fields in source.rows():
        source.need(fields, line, "DEPTH VP")
        depth_km = source.number(fields[0], line, "DEPTH", points[-1][0] if points else -10, 1000)
        points.append((depth_km, source.number(fields[1], line, "VP", 0.1, 15)))
    layers: list[tuple[float, float, float, float | None]] = []
    for (top_km, speed), (bottom_km, below) in pairwise(points):
        if bottom_km > top_km:
            gradient = (below - speed) / (bottom_km - top_km)
            goes_on = bool(layers) and abs(gradient - (layers[-1][3] or 0)) < _SAME_GRADIENT_PER_S
            if not (goes_on and abs(layers[-1][1] + gradient * (top_km - layers[-1][0]) - speed) < 0.005):
                layers.append((top_km, speed, POISSON_VP_VS, round(gradient, 6) or None))
    try:
        return VelocityModel.from_rows([*layers, (*points[-1], POISSON_VP_VS, None)])
    except InputError as error:
        raise source.error(error.message) from None
