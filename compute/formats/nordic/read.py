"""Read S-files, and the files that collect them, in either layout."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress

from compute.formats.bulletin import Bulletin, Event, Magnitude
from compute.formats.cards import MICROSECONDS, Card, as_us
from compute.formats.nordic import layout
from compute.formats.nordic.phases import add_readings
from compute.formats.text import Source, to_number
from compute.mechanism.planes import plane_of_tensor
from compute.messages import N_, InputError
from compute.sequence.tables import TENSOR_COLUMNS

_HEADER = re.compile(r".[ \d]{2}\d\d [ \d]\d[ \d]\d.[ \d]{4} [ \d.,]{4}.[LRDlrd ]")
_ONE_EVENT_US = 120 * MICROSECONDS
_NO_ERROR_KM = 999


def detect(source: Source) -> bool:
    first = [line for line in source.opening[:40] if line.strip()][:5]
    return any(_is_header(line) and (line[79:80] == "1" or line[21:22].isalpha()) for line in first)


def fill(source: Source, bulletin: Bulletin) -> None:
    for block in _blocks(source, bulletin):
        bulletin.add(source, _event(block, bulletin))
    last = source.lines[-1]
    if last.strip() and len(last) < layout.WIDTH - 1:
        bulletin.tally.unfinished(source)


def _is_header(text: str) -> bool:
    return text[79:80] in ("1", " ", "") and bool(_HEADER.match(text.ljust(22)))


def _blocks(source: Source, bulletin: Bulletin) -> Iterator[list[Card]]:
    """An event's lines. A compact file has only hypocentres, and no blank line between events."""
    compact = all(_is_header(text) for text in source.text.strip("\n ").split("\n", 50)[1:50])
    block: list[Card] = []
    ended = False
    for line, text in enumerate(source.lines, start=1):
        if not text.strip():
            ended = True
            continue
        card = Card(source, line, text)
        if _is_header(text) and (not block or ended or _starts_another(card, block, compact)):
            if block:
                yield block
            block = [card]
        elif block:
            block.append(card)
        else:
            bulletin.tally.strange(source, line, text)
        ended = False
    if block:
        yield block


def _starts_another(card: Card, block: list[Card], compact: bool) -> bool:
    if compact:
        return card.text[:23] != block[0].text[:23] or card.word(layout.LATITUDE) != ""
    if all(_is_header(earlier.text) for earlier in block) and card.word(layout.LATITUDE):
        return abs(_origin_us(card) - _origin_us(block[0])) > _ONE_EVENT_US
    return block[-1].word(layout.KIND) in ("", "4", "7") and not _is_header(block[-1].text)


def _day_us(card: Card) -> int:
    return card.day_us(layout.YEAR, layout.MONTH, layout.DAY)


def _origin_us(card: Card, seconds: layout.Field = layout.SECONDS) -> int:
    return _day_us(card) + card.clock_us(layout.HOUR, layout.MINUTE) + as_us(card.number(seconds, 0, 99))


def _event(block: list[Card], bulletin: Bulletin) -> Event:
    header, tally = block[0], bulletin.tally
    event = Event(header.line, _hypocentre(header, bulletin), magnitudes=_magnitudes(header, bulletin))
    readings, seen = [], set()
    for card in block[1:]:
        kind = card.text[79:80].strip()
        if kind == "1":
            event.magnitudes += _magnitudes(card, bulletin)
            if card.word(layout.LATITUDE) and card.text[:43] != header.text[:43]:
                tally.add(
                    N_("other solutions than the preferred one, not kept: {count:,}"), card.source, card.line
                )
        elif kind in ("", "4", "7"):
            readings.append(card)
        elif kind in _FIRST_ONLY:
            if kind not in seen:
                _FIRST_ONLY[kind](card, event, bulletin)
            seen.add(kind)
        elif not (kind in _OTHERS and _OTHERS[kind](card, event, bulletin)):
            tally.add(N_("comments and other lines that are not used: {count:,}"), card.source, card.line)
    add_readings(readings, event, _day_us(header), bulletin)
    return event


def _hypocentre(card: Card, bulletin: Bulletin) -> dict:
    longitude, letter = card.number(layout.LONGITUDE, -360, 360), card.word(layout.EVENT_TYPE).upper()
    return {
        "time": _origin_us(card),
        "latitude": card.number(layout.LATITUDE, -90, 90),
        "longitude": longitude - math.copysign(360, longitude) if abs(longitude) > 180 else longitude,
        "depth_km": card.number(layout.DEPTH, -10, 800),
        "depth_fixed": card.word(layout.DEPTH_FLAG).upper() == "F" or None,
        "event_type": layout.EVENT_TYPES.get(letter, letter or None),
        "agency": card.word(layout.AGENCY) or None,
        "station_count": bulletin.optional(card, layout.STATION_COUNT),
        "rms_s": bulletin.optional(card, layout.RMS),
    }


def _magnitudes(card: Card, bulletin: Bulletin) -> list[Magnitude]:
    return [
        Magnitude(
            value,
            layout.MAGNITUDE_TYPES.get(letter, letter and f"M{letter}") or None,
            card.word(agency) or None,
        )
        for size, kind, agency in layout.MAGNITUDES
        if not math.isnan(value := bulletin.optional(card, size))
        for letter in [card.word(kind)]
    ]


def _errors(card: Card, event: Event, bulletin: Bulletin) -> None:
    def km(field: layout.Field) -> float:
        value = bulletin.optional(card, field)
        return value if 0 < value < _NO_ERROR_KM else math.nan

    event.values |= {
        "gap_deg": bulletin.optional(card, layout.GAP),
        "time_error_s": km(layout.TIME_ERROR),
        "horizontal_error_km": math.hypot(km(layout.NORTH_ERROR), km(layout.EAST_ERROR)),
        "depth_error_km": km(layout.DEPTH_ERROR),
    }


def _fine(card: Card, event: Event, bulletin: Bulletin) -> None:
    """A line left from an earlier location does not count."""
    fine = {column: bulletin.optional(card, field) for column, field in layout.FINE_PLACE.items()}
    rounding = {"latitude": 0.0011, "longitude": 0.0011, "depth_km": 0.51}
    if any(abs(fine[column] - event.values[column]) > limit for column, limit in rounding.items()):
        template = N_("H lines that disagree with their event's first line, not used: {count:,}")
        bulletin.tally.add(template, card.source, card.line)
        return
    fine["rms_s"] = bulletin.optional(card, layout.FINE_RMS)
    event.values |= {column: value for column, value in fine.items() if not math.isnan(value)}
    with suppress(InputError):
        if abs((time := _origin_us(card, layout.FINE_SECONDS)) - event.values["time"]) < MICROSECONDS:
            event.values["time"] = time


def _identity(card: Card, event: Event, _bulletin: Bulletin) -> None:
    if card.word(layout.EVENT_ID):
        event.values.setdefault("id", card.word(layout.EVENT_ID).replace(" ", "0"))


def _comment(card: Card, event: Event, bulletin: Bulletin) -> bool:
    text = card.word(layout.COMMENT)
    for start, column in ((layout.PLACE_COMMENT, "place"), (layout.ID_COMMENT, "id")):
        if text.startswith(start):
            event.values[column] = text.removeprefix(start).strip() or None
            return True
    if (moment := re.match(r"SPEC AVERAGE +MO *([\d.]+)", text)) and 0 < (
        power := to_number(moment[1]) or 0
    ) < 25:
        event.values["m0_nm"] = 10**power
        return True
    bulletin.synthetic |= text == layout.SYNTHETIC_COMMENT
    return text == layout.SYNTHETIC_COMMENT or text.startswith("OLDACT")


def _waveform(card: Card, event: Event, _bulletin: Bulletin) -> bool:
    names = (event.values.get("waveform_files"), card.word(layout.COMMENT))
    event.values["waveform_files"] = ";".join(filter(None, names)) or None
    return True


def _plane(card: Card, event: Event, bulletin: Bulletin) -> bool:
    plane = {name: bulletin.optional(card, field) for name, field in layout.PLANE.items()}
    usable = 0 <= plane["dip"] <= 90 and abs(plane["strike"]) <= 360 and abs(plane["rake"]) <= 360
    event.mechanisms += [plane] * usable
    return usable


def _tensor(card: Card, event: Event, bulletin: Bulletin) -> bool:
    """A pair of lines: the centroid with its magnitude, then the components."""
    if not card.text.startswith(" MT"):
        event.magnitudes += _magnitudes(card, bulletin)[:1]
        return True
    power = bulletin.optional(card, layout.TENSOR_POWER)
    components = [bulletin.optional(card, field) * 10**power for field in layout.TENSOR]
    if not (all(map(math.isfinite, components)) and any(components)):
        return False
    if card.word(layout.TENSOR_AXES).upper() == "C":
        # Given as Mzz, Mxx, Myy, Mxz, Myz and Mxy, with x north, y east and z down.
        components[4:] = [-components[4], -components[5]]
    tensor = dict(zip(TENSOR_COLUMNS, components, strict=True))
    event.mechanisms.append(
        plane_of_tensor(components) | tensor | {"m0_nm": bulletin.optional(card, layout.MOMENT)}
    )
    return True


_FIRST_ONLY = {"E": _errors, "H": _fine, "I": _identity}
_OTHERS = {"3": _comment, "6": _waveform, "F": _plane, "M": _tensor}
