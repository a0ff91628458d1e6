"""Hypoinverse's archives and summaries, of before and after 2000 (Klein 2002).

FPFIT and HASH take the older layout, often with the picks' times left blank.
"""

import math
import re
from typing import Any, NamedTuple

from compute.formats import hash_phases
from compute.formats.bulletin import DURATION, Amplitude, Bulletin, Event, Magnitude, Pick, Polarity, weighted
from compute.formats.cards import Card, Field, Place, as_us, cards
from compute.formats.text import Source
from compute.formats.vocabulary import onset_of, polarity_of
from compute.messages import Message

_ABSENT = Field("", 1, 0)
_LABELS = {"D": "MD", "Z": "MD", "C": "Mc", "L": "ML", "W": "Mw", "X": "Mx", "B": "mb", "S": "Ms"}
_REMARKS = {"Q": "quarry blast", "B": "explosion", "N": "nuclear explosion"}
_AMPLITUDE_UNITS = {"": "mm p-p", "0": "mm p-p", "1": "mm", "2": "counts"}
TERMINATOR_ID = Field("ID", 63, 72)


def _date(first: int, year_digits: int) -> list[Field]:
    """Year, month, day, hour and minute."""
    after = first + year_digits
    return [
        Field("DATE", first, after - 1),
        *(Field("DATE", at, at + 1) for at in range(after, after + 8, 2)),
    ]


def _labelled(*columns: int) -> list[tuple[Field, Field | str]]:
    return [(Field("MAG", column + 1, column + 3, 2), Field("label", column, column)) for column in columns]


class _Header(NamedTuple):
    pattern: re.Pattern[str]
    date: list[Field]
    seconds: Field
    latitude: Place
    longitude: Place
    depth: Field
    figures: dict[str, Field]
    remarks: Field
    id: Field
    # The preferred one first. Each has the field of its label, or its type.
    magnitudes: list[tuple[Field, Field | str]]


class _Arrival(NamedTuple):
    remark: Field
    weight: Field
    seconds: Field
    residual: Field


class _Reading(NamedTuple):
    pattern: re.Pattern[str]
    station: list[Field]
    network: Field
    channel: Field
    date: list[Field]
    polarity: Field
    p: _Arrival
    s: _Arrival
    amplitude: Field
    unit: Field
    period: Field
    coda: Field
    ray: dict[str, Field]


def _header(year_digits: int, quality: int, errors: int, remarks: int, id_: int, magnitudes: list) -> _Header:
    """The layouts differ by where these groups of fields start."""
    at = year_digits + 9
    century = "(?:19|20)" * (year_digits == 4)
    return _Header(
        pattern=re.compile(
            century
            + r"[ \d]\d[ 01]\d[ 0-3]\d[ 0-2][ \d][ 0-6]\d[ \d.]{4}"
            + r"[ \d]{2}[NS ][ \d.]{4}[ \d]{3}[EW ][ \d.]{4}"
        ),
        date=_date(1, year_digits),
        seconds=Field("SEC", at, at + 3, 2),
        latitude=Place(
            Field("LAT", at + 4, at + 5), Field("LAT", at + 7, at + 10, 2), Field("S", at + 6, at + 6)
        ),
        longitude=Place(
            Field("LON", at + 11, at + 13), Field("LON", at + 15, at + 18, 2), Field("E", at + 14, at + 14)
        ),
        depth=Field("DEPTH", at + 19, at + 23, 2),
        figures={
            "phase_count": Field("NPH", quality, quality + 2),
            "gap_deg": Field("GAP", quality + 3, quality + 5),
            "nearest_km": Field("DMIN", quality + 6, quality + 8),
            "rms_s": Field("RMS", quality + 9, quality + 12, 2),
            "horizontal_error_km": Field("ERH", errors, errors + 3, 2),
            "depth_error_km": Field("ERZ", errors + 4, errors + 7, 2),
        },
        remarks=Field("remarks", remarks, remarks + 1),
        id=Field("ID", id_, id_ + 9),
        magnitudes=magnitudes,
    )


_Y2000 = (
    _header(
        year_digits=4,
        quality=40,
        errors=86,
        remarks=81,
        id_=137,
        magnitudes=[
            *_labelled(147),
            (Field("FMAG", 71, 73, 2), "MD"),
            (Field("XMAG", 37, 39, 2), "Mx"),
            *_labelled(123, 130, 155),
        ],
    ),
    _Reading(
        pattern=re.compile(r".{16}[ \d](?:19|20)\d\d[ \d]{8}"),
        station=[Field("STA", 1, 5)],
        network=Field("NET", 6, 7),
        channel=Field("COM", 10, 12),
        date=_date(18, 4),
        polarity=Field("FM", 16, 16),
        p=_Arrival(Field("P", 14, 15), Field("P", 17, 17), Field("P", 30, 34, 2), Field("RES", 35, 38, 2)),
        s=_Arrival(Field("S", 47, 48), Field("S", 50, 50), Field("S", 42, 46, 2), Field("RES", 51, 54, 2)),
        amplitude=Field("AMP", 55, 61, 2),
        unit=Field("unit", 62, 63),
        period=Field("PER", 84, 86, 2),
        coda=Field("DUR", 88, 91),
        ray={
            "distance_km": Field("DIST", 75, 78, 1),
            "takeoff_deg": Field("AN", 79, 81),
            "azimuth_deg": Field("AZM", 92, 94),
        },
    ),
)
_OLDER = (
    _header(
        year_digits=2,
        quality=37,
        errors=81,
        remarks=77,
        id_=129,
        magnitudes=[
            *_labelled(139),
            (Field("FMAG", 68, 69, 1), "MD"),
            (Field("XMAG", 35, 36, 1), "Mx"),
            *_labelled(115, 122, 146),
        ],
    ),
    _Reading(
        pattern=re.compile(r".{7}[ \d].[ \d]\d[ \d]{8}"),
        station=[Field("STA", 1, 4), Field("STA", 95, 95)],
        network=Field("NET", 99, 100),
        channel=Field("COM", 96, 98),
        date=_date(10, 2),
        polarity=Field("FM", 7, 7),
        p=_Arrival(Field("P", 5, 6), Field("P", 8, 8), Field("P", 20, 24, 2), Field("RES", 25, 28, 2)),
        s=_Arrival(Field("S", 37, 38), Field("S", 40, 40), Field("S", 32, 36, 2), Field("RES", 41, 44, 2)),
        amplitude=Field("AMP", 45, 47),
        unit=_ABSENT,
        period=Field("PER", 68, 70, 2),
        coda=Field("DUR", 72, 75),
        ray={
            "distance_km": Field("DIST", 59, 62, 1),
            "takeoff_deg": Field("AN", 63, 65),
            "azimuth_deg": Field("AZM", 76, 78),
        },
    ),
)

_TIMELESS = re.compile(r"\S.{3}[ IEie][Pp].[ \d].( {10}|\s*$)")
_RAY_ERRORS = {"takeoff_sd_deg": Field("AN error", 80, 82), "azimuth_sd_deg": Field("AZM error", 84, 86)}


def detect(source: Source) -> bool:
    first = next((line for line in source.opening[:20] if line.strip() and line[0] != "$"), "")
    is_dated = len(first) >= 12 and first[:12].count(" ") <= 4
    return is_dated and _layout_of(first) is not None and not hash_phases.detect_phases(source)


def fill(source: Source, bulletin: Bulletin) -> None:
    event, reading = None, _Y2000[1]
    for card in cards(source):
        if not card.text.strip() or card.text[0] == "$":
            continue
        if found := _layout_of(card.text):
            if event:
                bulletin.add(source, event)
            event, reading = _event(card, found[0], bulletin), found[1]
        elif event and not card.text[:4].strip():
            event.values["id"] = event.values["id"] or _id(card.word(TERMINATOR_ID))
        elif event and reading is _OLDER[1] and _TIMELESS.match(card.text.ljust(9)):
            event.polarities.append(_first_motion(card, reading, bulletin))
        elif event and reading.pattern.match(card.text):
            _add_reading(card, reading, event, bulletin)
        else:
            raise card.error(Message("this is neither a summary nor a phase line. Are its columns shifted?"))
    if event:
        bulletin.add(source, event)
    if source.lines[-1][:4].strip("$ "):
        bulletin.tally.unfinished(source)


def _layout_of(text: str) -> tuple[_Header, _Reading] | None:
    return next((layout for layout in (_Y2000, _OLDER) if layout[0].pattern.match(text.ljust(40))), None)


def _id(word: str) -> str | None:
    return word.lstrip("0") or None


def _minute_us(card: Card, date: list[Field]) -> int:
    return card.day_us(*date[:3]) + card.clock_us(*date[3:])


def _event(card: Card, header: _Header, bulletin: Bulletin) -> Event:
    """A blank hemisphere is north, or west."""
    latitude, longitude = card.degrees(header.latitude, 90, "N"), card.degrees(header.longitude, 360, "W")
    if latitude == longitude == 0:
        latitude = longitude = math.nan
    remarks = card.word(header.remarks)
    values = {
        "id": _id(card.word(header.id)),
        "time": _minute_us(card, header.date) + as_us(card.number(header.seconds)),
        "latitude": latitude,
        "longitude": longitude,
        "depth_km": card.number(header.depth, -10, 800),
        "depth_fixed": "-" in remarks or None,
        "event_type": next((_REMARKS[letter] for letter in remarks if letter in _REMARKS), None),
        **{column: bulletin.optional(card, field) or math.nan for column, field in header.figures.items()},
    }
    return Event(card.line, values, magnitudes=_magnitudes(card, header, bulletin))


def _magnitudes(card: Card, header: _Header, bulletin: Bulletin) -> list[Magnitude]:
    """Zero is none. The preferred one repeats one of the others, which then takes its place."""
    found = []
    for size, label in header.magnitudes:
        letter = label if isinstance(label, str) else card.word(label)
        value = bulletin.optional(card, size)
        found.append(Magnitude(value, _LABELS.get(letter, letter) or None) if abs(value) > 0 else None)
    preferred, *others = found
    listed = [magnitude for magnitude in others if magnitude]
    if preferred is None:
        return listed
    same = [one for one in listed if one[1] == preferred[1] and abs(one[0] - preferred[0]) < 0.051]
    return [*(same[:1] or [preferred]), *listed]


def _first_motion(card: Card, reading: _Reading, bulletin: Bulletin) -> Polarity:
    ray = {column: bulletin.optional(card, field) for column, field in (reading.ray | _RAY_ERRORS).items()}
    return Polarity(
        card.word(reading.station[0]),
        polarity_of(card.word(reading.polarity)),
        weighted(card.word(reading.p.weight))[0],
        None,
        card.word(reading.channel) or None,
        onset_of(card.word(reading.p.remark)[0]),
        **ray,
    )


def _add_reading(card: Card, reading: _Reading, event: Event, bulletin: Bulletin) -> None:
    station, minute_us = "".join(map(card.word, reading.station)), _minute_us(card, reading.date)
    stream: dict[str, Any] = {
        "network": card.word(reading.network) or None,
        "channel": card.word(reading.channel) or None,
    }
    ray = {column: bulletin.optional(card, field) for column, field in reading.ray.items()}
    for phase, arrival in (("P", reading.p), ("S", reading.s)):
        if not (remark := card.word(arrival.remark)):
            continue
        # Until the event is located, these fields are zero.
        computed: dict[str, Any] = (
            ray | {"residual_s": bulletin.optional(card, arrival.residual)} if ray["distance_km"] > 0 else {}
        )
        pick = Pick(
            station,
            remark if remark[0] == phase and remark[1:] in "gnb" else phase,
            minute_us + as_us(card.number(arrival.seconds)),
            *weighted(card.word(arrival.weight)),
            onset=onset_of(remark[0]),
            polarity=polarity_of(card.word(reading.polarity)) if phase == "P" else math.nan,
        )
        event.picks.append(pick._replace(**stream | computed))
    if (amplitude := bulletin.optional(card, reading.amplitude)) > 0:
        unit = _AMPLITUDE_UNITS.get(card.word(reading.unit))
        period_s = bulletin.optional(card, reading.period) or math.nan
        event.amplitudes.append(Amplitude(station, "A", amplitude, unit, period_s, **stream))
    if (duration_s := bulletin.optional(card, reading.coda)) > 0:
        event.amplitudes.append(Amplitude(station, DURATION, duration_s=duration_s, **stream))
