"""HASH's polarities and S/P amplitudes, which come with no rays (Hardebeck & Shearer 2002, 2003)."""

import math
import re

from compute.formats.bulletin import Bulletin, Event, Magnitude, Polarity
from compute.formats.cards import Card, Field, Place, as_us, cards
from compute.formats.text import Source, are_numbers
from compute.formats.vocabulary import onset_of, polarity_of
from compute.messages import Message
from compute.sequence.tables import Sequence, table

_HEADER = re.compile(r"(19|20)\d\d[ \d]{8}[ \d]\d\.\d\d[ \d]\d[NS ][ \d]\d\.\d\d[ \d]{2}\d[EW ][ \d]\d\.\d\d")
_READING = re.compile(r"(\S+) +(\S\S?) +(\S{3}) +([IEie]) +(\S)\s*")
_DATE = [Field("DATE", 1, 4), *(Field("DATE", at, at + 1) for at in (5, 7, 9, 11))]
_LATITUDE = Place(Field("LAT", 18, 19), Field("LAT", 21, 25), Field("S", 20, 20))
_LONGITUDE = Place(Field("LON", 26, 28), Field("LON", 30, 34), Field("E", 29, 29))
_SECONDS, _DEPTH, _MAGNITUDE = Field("SEC", 13, 17), Field("DEPTH", 35, 39), Field("MAG", 140, 143)
_ERRORS = {"horizontal_error_km": Field("ERH", 89, 93), "depth_error_km": Field("ERZ", 95, 99)}
_ID = Field("ID", 144, 165)
_AMPLITUDES = "STA CHA NET AZ TAKEOFF P_NOISE S_NOISE P S"


def detect_phases(source: Source) -> bool:
    return bool(_HEADER.match(next((line for line in source.opening if line.strip()), "")))


def fill(source: Source, bulletin: Bulletin) -> None:
    events: list[Event] = []
    for card in cards(source):
        if _HEADER.match(card.text):
            events.append(_event(card, bulletin))
        elif events and (found := _READING.fullmatch(card.text)):
            station, network, channel, onset, motion = found.groups()
            events[-1].polarities.append(
                Polarity(station, polarity_of(motion), 1.0, network, channel, onset_of(onset))
            )
        elif card.text[:4].strip():
            raise card.error(Message("this is neither a summary nor a phase line. Are its columns shifted?"))
    for event in events:
        bulletin.add(source, event)


def _event(card: Card, bulletin: Bulletin) -> Event:
    values = {
        "id": card.word(_ID).lstrip("0") or None,
        "time": card.day_us(*_DATE[:3]) + card.clock_us(*_DATE[3:]) + as_us(card.number(_SECONDS)),
        "latitude": card.degrees(_LATITUDE, 90, "N"),
        "longitude": card.degrees(_LONGITUDE, 360, "W"),
        "depth_km": card.number(_DEPTH, -10, 800),
        **{column: bulletin.optional(card, field) or math.nan for column, field in _ERRORS.items()},
    }
    size = bulletin.optional(card, _MAGNITUDE)
    return Event(card.line, values, magnitudes=[] if math.isnan(size) else [Magnitude(size)])


def detect_amplitudes(source: Source) -> bool:
    head = source.head
    return (
        len(head) > 1
        and _is_count(head[0])
        and len(head[1]) == 9
        and are_numbers(head[1][3:])
        and head[1][1][0].isalpha()
    )


def _is_count(fields: list[str]) -> bool:
    return len(fields) == 2 and all(map(str.isdecimal, fields))


def read_amplitudes(source: Source) -> Sequence:
    """The file's own angles are not used: each ray is that of the station's polarity, or is traced."""
    rows, event_id = [], ""
    for line, fields in source.rows():
        if _is_count(fields):
            event_id = fields[0].lstrip("0") or "0"
            continue
        source.need(fields, line, _AMPLITUDES)
        p_noise, s_noise, p_size, s_size = (
            abs(source.number(field, line, name))
            for field, name in zip(fields[5:9], _AMPLITUDES.split()[5:], strict=True)
        )
        clarity = [size / noise for size, noise in ((p_size, p_noise), (s_size, s_noise)) if noise]
        rows.append(
            dict(zip(("station", "channel", "network"), fields, strict=False))
            | {
                "event_id": event_id,
                "ratio": s_size / p_size if p_size and s_size else math.nan,
                "signal_to_noise": min(clarity, default=math.nan),
            }
        )
    return Sequence(ratios=table("ratios", rows), notes=source.unfinished())
