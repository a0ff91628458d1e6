"""Instrument responses: SAC's poles and zeros, GSE2's CAL2, and through ObsPy, RESP and dataless SEED."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from typing import Any

import pandas as pd

from compute.formats.text import Source, to_number
from compute.messages import InputError, Message, some_of
from compute.sequence.stations import distinct
from compute.sequence.tables import STREAM, Sequence, table
from compute.waveforms.response import Response

Epoch = dict[str, Any]
_SEISAN_OWN = re.compile(r"[\w ]{9}[ 01]\d\d [ \d]{2}\d( [ \d]\d){5}\.\d{3}")
_SAC_NAME = re.compile(
    r"(?i)(?:SAC_?PZs?|PZ)[._](\w*?)[._](\w+?)[._](?:([\w-]{0,2})\.)?([A-Z]{2}[A-Z\d])(?:[._]|$)"
)


def _kind(source: Source) -> str | None:
    lines = source.opening[:80]
    if re.match(rb"\d{6}V 010", source.start):
        return "SEED"
    if any(line.startswith("WID2 ") for line in lines[:20]):
        return None
    marks = {"CAL2 ": "GSE2", "B050F03": "RESP", "ZEROS": "SAC", "POLES": "SAC"}
    found = (kind for line in lines for mark, kind in marks.items() if line.startswith(mark))
    return next(found, "SEISAN" if lines and _SEISAN_OWN.match(lines[0]) else None)


def detect(source: Source) -> bool:
    return _kind(source) is not None


def read(sources: list[Source]) -> Sequence:
    """A file that is damaged, or of a form that is not read, is skipped and named."""
    epochs, notes, unread = list[Epoch](), list[Message](), list[str]()
    for source in sources:
        kind = _kind(source)
        try:
            reader = {"GSE2": _gse, "SAC": _sac}.get(str(kind), _through_obspy)
            epochs += [] if kind == "SEISAN" else list(reader(source))
        except InputError as error:
            notes.append(Message("{cause}. It is skipped.", cause=error.message))
        unread += [source.base_name] * (kind == "SEISAN")
        source.release()
    if unread:
        notes.append(
            Message(
                "Responses in SEISAN's own format are not read; its RESP program also writes GSE2: {names}.",
                names=some_of(unread, 4),
            )
        )
    placed = [
        {
            "code": each["station"],
            **{name: each.get(name) for name in ("network", "latitude", "longitude", "elevation_m")},
        }
        for each in epochs
        if each.get("latitude") is not None and each.get("longitude") is not None
    ]
    responses, unusable = table_of(epochs)
    stations = distinct(pd.DataFrame(placed))[0] if placed else table("stations")
    return Sequence(responses=responses, stations=stations, notes=(*notes, *unusable))


def table_of(epochs: list[Epoch]) -> tuple[pd.DataFrame, list[Message]]:
    """Each has a `response`. One of None still tells how its channel is turned."""
    kept = (*STREAM, "start", "end", "azimuth_deg", "dip_deg")
    rows = pd.DataFrame(
        [
            {name: each.get(name) for name in kept} | (each["response"].columns() if each["response"] else {})
            for each in epochs
        ]
    )
    for name in ("start", "end") if epochs else ():
        rows[name] = pd.to_datetime(rows[name], utc=True, format="mixed", errors="coerce")
    faulty = sorted({f"{each['station']}.{each['channel']}" for each in epochs if each.get("is_faulty")})
    note = Message(
        "Responses that lack their poles, zeros or gain, and are not used: {names}.", names=some_of(faulty, 6)
    )
    return table("responses", rows if epochs else None), [note] * bool(faulty)


def _through_obspy(source: Source) -> Iterator[Epoch]:
    import obspy  # slow to import

    kind = _kind(source)
    try:
        with warnings.catch_warnings(action="ignore"):
            content = source.content if kind == "SEED" else source.text.encode("ascii", "replace")
            inventory = obspy.read_inventory(io.BytesIO(content), format=kind)
    except Exception:  # ObsPy raises every kind
        raise source.error(Message("the response is damaged")) from None
    for network in inventory:
        for station in network:
            for channel in station:
                codes = (network.code, station.code, channel.location_code.strip("-? "), channel.code)
                response = _of_obspy(channel.response)
                epoch = dict(zip(STREAM, codes, strict=True)) | {
                    "response": response,
                    "is_faulty": not response and channel.code[1:2] in "HLN",
                }
                epoch |= {
                    name: time and str(time)
                    for name, time in (("start", channel.start_date), ("end", channel.end_date))
                }
                # RESP has no positions, and ObsPy makes them up.
                if kind == "SEED":
                    place = (
                        station.latitude,
                        station.longitude,
                        station.elevation,
                        channel.azimuth,
                        channel.dip,
                    )
                    names = ("latitude", "longitude", "elevation_m", "azimuth_deg", "dip_deg")
                    epoch |= {
                        name: float(value)
                        for name, value in zip(names, place, strict=True)
                        if value is not None
                    }
                yield epoch


def _of_obspy(response: Any) -> Response | None:
    stages, whole = (response.response_stages, response.instrument_sensitivity) if response else ([], None)
    analogue = [stage for stage in stages if "LAPLACE" in getattr(stage, "pz_transfer_function_type", "")]
    if not analogue:
        return None
    zeros, poles = (
        [
            complex(root) * (math.tau if "HERTZ" in stage.pz_transfer_function_type else 1)
            for stage in analogue
            for root in getattr(stage, name)
        ]
        for name in ("zeros", "poles")
    )
    gain = whole.value if whole and whole.value else math.prod(stage.stage_gain or 1 for stage in stages)
    at_hz = whole.frequency if whole and whole.value else stages[0].stage_gain_frequency
    return Response.of(zeros, poles, gain, stages[0].input_units or "", at_hz or 0)


def _roots(source: Source, lines: list[tuple[int, list[str]]]) -> list[complex]:
    for line, words in lines:
        source.need(words, line, "REAL IMAGINARY")
    return [
        complex(*(source.number(word, line, "POLES, ZEROS") for word in words[:2])) for line, words in lines
    ]


def _sac(source: Source) -> Iterator[Epoch]:
    """Zeros that are counted but not listed are at the origin."""
    about, lists, listing = dict[str, str](), dict[str, tuple[int, list[Any]]](), None
    for line, text in enumerate(source.lines, start=1):
        words = text.split()
        if text.startswith("*"):
            key, _colon, value = text[1:].partition(":")
            about[key.partition("(")[0].strip().upper()] = value.strip()
        elif words and words[0].upper() in ("ZEROS", "POLES", "CONSTANT"):
            source.need(words, line, f"{words[0]} N")
            if words[0].upper() == "CONSTANT":
                roots = {
                    name: _roots(source, listed) + [0j] * (count - len(listed))
                    for name, (count, listed) in lists.items()
                }
                gain, unit = source.number(words[1], line, "CONSTANT"), about.get("INPUT UNIT", "m")
                response = Response.of(roots.get("ZEROS", ()), roots.get("POLES", ()), gain, unit)
                yield _sac_channel(source, about) | {"response": response, "is_faulty": not response}
                about, lists, listing = {}, {}, None
            else:
                listing = lists[words[0].upper()] = source.whole(words[1], line, words[0], 0, 100), []
        elif words and listing:
            listing[1].append((line, words))
    if lists:
        raise source.error(Message("the response is damaged"), len(source.lines))


def _sac_channel(source: Source, about: dict[str, str]) -> Epoch:
    codes = [about.get(name.upper()) for name in STREAM]
    codes[3] = codes[3] or about.get("COMPONENT")
    if not (codes[1] and codes[3]):
        if not (named := _SAC_NAME.match(source.base_name)):
            raise source.error(Message("it names no channel. Call it like SACPZ.NET.STA.LOC.CHA"))
        codes = list(named.groups())
    codes[2] = codes[2] and codes[2].strip("-")
    # Its dip is counted from the vertical by some programs and from the horizontal by others, so it is not
    # used.
    place = {
        "latitude": "LATITUDE",
        "longitude": "LONGITUDE",
        "elevation_m": "ELEVATION",
        "azimuth_deg": "AZIMUTH",
    }
    numbers = {name: to_number(about.get(key, "")) for name, key in place.items()}
    if not (abs(numbers["latitude"] or 99) <= 90 and abs(numbers["longitude"] or 999) <= 180):
        numbers["latitude"] = None
    return (
        dict(zip(STREAM, codes, strict=True))
        | numbers
        | {"start": about.get("START"), "end": about.get("END")}
    )


def _gse(source: Source) -> Iterator[Epoch]:
    """Its stages take nm of displacement to counts."""
    rows = [
        (line, text)
        for line, text in enumerate(source.lines, start=1)
        if text.strip() and text.strip()[0] != "("
    ]
    starts = [at for at, (_line, text) in enumerate(rows) if text.startswith("CAL2 ")]
    for first, last in zip(starts, [*starts[1:], len(rows)], strict=True):
        head, zeros, poles, gain, units = rows[first][1], list[complex](), list[complex](), 1.0, ""
        for at in range(first + 1, last):
            line, words = rows[at][0], rows[at][1].split()
            if words[0] == "PAZ2":
                source.need(words, line, "PAZ2 STAGE UNIT FACTOR NPOLE NZERO")
                counts = [
                    source.whole(rows[at][1][start : start + 4].strip(), line, "NPOLE, NZERO", 0, 100)
                    for start in (39, 43)
                ]
                roots = _roots(
                    source,
                    [
                        (number, text.split())
                        for number, text in rows[at + 1 : min(at + 1 + sum(counts), last)]
                    ],
                )
                if len(roots) < sum(counts):
                    raise source.error(Message("the response is damaged"), line)
                poles, zeros = poles + roots[: counts[0]], zeros + roots[counts[0] :]
                gain, units = gain * source.number(words[3], line, "FACTOR"), units + words[2]
            elif words[0] in ("DIG2", "FIR2"):
                source.need(words, line, f"{words[0]} STAGE GAIN")
                gain, units = gain * source.number(words[2], line, "GAIN"), units + "C" * (words[0] == "DIG2")
            elif words[0] in ("FAP2", "GEN2"):
                units = "?"
        response = (
            Response.of(zeros, poles, gain, "nm")
            if poles and units.endswith("C") and "?" not in units
            else None
        )
        times = re.findall(r"\d{4}/[ \d]\d/[ \d]\d [ \d]\d:[ \d]\d", head)
        start, end = (
            [re.sub(r"(?<=[/: ]) ", "0", time) for time in times] + [None] * (2 - len(times))
            if len(times) <= 2
            else (None, None)
        )
        codes = {"station": head[5:10].strip(), "channel": head[11:14].replace(" ", "")}
        yield codes | {"start": start, "end": end, "response": response, "is_faulty": not response}
