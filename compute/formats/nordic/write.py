"""Write Nordic: the older layout, which every SEISAN reads, or Nordic2, which keeps networks and channels."""

import math
from collections.abc import Iterator
from typing import Any

from compute.formats.bulletin import DURATION
from compute.formats.by_event import Described, by_event
from compute.formats.cards import WEIGHTS, Field
from compute.formats.nordic import layout
from compute.messages import InputError, Message
from compute.sequence.tables import DIFFERENCE, REJECTED, Sequence

_SCALE_LETTERS = {scale: letter for letter, scale in layout.MAGNITUDE_TYPES.items()} | {"MD": "C"}
_EVENT_LETTERS = {kind: letter for letter, kind in reversed(layout.EVENT_TYPES.items())}
_NANOMETRES_IN = {"nm": 1, "nm/s": 1, "m": 1e9, "m/s": 1e9}
# A number has as many of these decimals as fit.
Entry = tuple[Field, Any] | tuple[Field, Any, int]


def write_old(sequence: Sequence) -> bytes:
    return _write(sequence, new=False)


def write_new(sequence: Sequence) -> bytes:
    return _write(sequence, new=True)


def losses(sequence: Sequence) -> list[Message]:
    amplitudes = sequence.amplitudes
    count = int(((amplitudes["kind"] != DURATION) & ~amplitudes["unit"].isin(_NANOMETRES_IN)).sum())
    message = Message(
        "Amplitudes left out, because Nordic's are ground motion in nm: {count:,}.", count=count
    )
    return [message] * bool(count)


def _write(sequence: Sequence, *, new: bool) -> bytes:
    lines = [line for described in by_event(sequence) for line in _event(described, sequence.synthetic, new)]
    # A byte for each letter, or the columns would shift.
    return "".join(f"{line}\n" for line in lines).encode("latin-1", "replace")


def _line(kind: str, *entries: Entry) -> str:
    """Text stands at the left of its field, and numbers at the right."""
    letters = [" "] * (layout.WIDTH - 1) + [kind]
    for field, value, *decimals in entries:
        width = field.last - field.first + 1
        if value is not None and width > 0:
            text = (
                " ".join(value.splitlines()).ljust(width)
                if isinstance(value, str)
                else _number(value, width, *decimals)
            )
            letters[field.first - 1 : field.last] = text[:width]
    return "".join(letters)


def _number(value: float, width: int, decimals: int = 0) -> str:
    """Blank if it cannot fit. It has a point where it may have decimals, since Fortran would imply some."""
    if not decimals:
        texts = [f"{value:.0f}"]
    else:
        texts = [f"{value:#.{places}f}" for places in range(decimals, -1, -1)] + [f"{value:.1E}"]
    return next((text for text in texts if len(text) <= width), "").rjust(width)


def _stamp(time: Any, seconds: Field, decimals: int) -> list[Entry]:
    """The seconds are cut, not rounded, so that they never read 60."""
    second = time.second + math.floor(time.microsecond / 10 ** (6 - decimals)) / 10**decimals
    return [
        (layout.YEAR, time.year),
        (layout.MONTH, time.month),
        (layout.DAY, time.day),
        (layout.HOUR, f"{time.hour:02}"),
        (layout.MINUTE, f"{time.minute:02}"),
        (seconds, second, decimals),
    ]


def _event(described: Described, synthetic: bool, new: bool) -> Iterator[str]:
    event = described.event
    if event.status == REJECTED:
        event = event._replace(latitude=None, longitude=None, depth_km=None)
    time = event.time or min((pick.time for pick in described.picks), default=None)
    if time is None:
        raise InputError(Message("Event {id} has no time, which this format needs.", id=event.id))
    time, kind = time.round("ms"), event.event_type or ""
    letter = _EVENT_LETTERS.get(kind, "E" if "explosion" in kind or "blast" in kind else kind and "O")
    opening = [
        *_stamp(time, layout.SECONDS, 1),
        (layout.DISTANCE_CLASS, "L"),
        (layout.EVENT_TYPE, letter),
        (layout.AGENCY, event.agency),
    ]
    hypocentre: list[Entry] = [
        (layout.LATITUDE, event.latitude, 3),
        (layout.LONGITUDE, event.longitude, 3),
        (layout.DEPTH, event.depth_km, 1),
        (layout.DEPTH_FLAG, "F" if event.depth_fixed else None),
        (layout.STATION_COUNT, event.station_count),
        (layout.RMS, event.rms_s, 1),
    ]
    for first in range(0, max(len(described.magnitudes), 1), 3):
        sizes: list[Entry] = []
        for row, (size, scale, agency) in zip(described.magnitudes[first:], layout.MAGNITUDES, strict=False):
            sizes += [
                (size, row.magnitude, 1),
                (scale, _scale_letter(row.magnitude_type)),
                (agency, row.magnitude_agency),
            ]
        yield _line("1", *opening, *(() if first else hypocentre), *sizes)
    yield from _details(event, time)
    for row in described.mechanisms:
        yield _line("F", *((field, getattr(row, name), 1) for name, field in layout.PLANE.items()))
    comments = [
        f"{layout.ID_COMMENT} {event.id}",
        event.place and f"{layout.PLACE_COMMENT} {event.place}",
        synthetic and layout.SYNTHETIC_COMMENT,
    ]
    yield from (_line("3", (layout.COMMENT, text)) for text in comments if text)
    yield from (
        _line("6", (layout.COMMENT, name)) for name in (event.waveform_files or "").split(";") if name
    )
    yield _line(
        "I",
        (layout.COMMENT, f"ACTION:NEW {time:%y-%m-%d %H:%M} OP:SISM STATUS:".ljust(56) + "ID:"),
        (layout.EVENT_ID, f"{time:%Y%m%d%H%M%S}"),
    )
    yield layout.NEW_HEADING if new else layout.OLD_HEADING
    yield from _readings(described, time, new)
    yield " " * layout.WIDTH


def _scale_letter(scale: str | None) -> str | None:
    return scale and _SCALE_LETTERS.get(scale, _SCALE_LETTERS.get(scale[:2]))


def _details(event: Any, time: Any) -> Iterator[str]:
    each_km = event.horizontal_error_km and event.horizontal_error_km / math.sqrt(2)
    if any((event.gap_deg, each_km, event.depth_error_km, event.time_error_s)):
        yield _line(
            "E",
            (layout.COMMENT, "GAP="),
            (layout.GAP, event.gap_deg),
            (layout.TIME_ERROR, event.time_error_s, 2),
            (layout.NORTH_ERROR, each_km, 3),
            (layout.EAST_ERROR, each_km, 3),
            (layout.DEPTH_ERROR, event.depth_error_km, 3),
        )
    if event.latitude is not None:
        place = [
            (field, getattr(event, column), 3 if column == "depth_km" else 5)
            for column, field in layout.FINE_PLACE.items()
        ]
        yield _line("H", *_stamp(time, layout.FINE_SECONDS, 3), *place, (layout.FINE_RMS, event.rms_s, 3))


def _readings(described: Described, origin: Any, new: bool) -> Iterator[str]:
    durations = {row.station: row for row in described.amplitudes if row.kind == DURATION}
    arrivals = {pick.station: pick.time for pick in reversed(described.picks)}
    for pick in described.picks:
        name = (pick.phase_name or pick.phase).replace("?", "")
        line = (layout.NEW_BEARING if name.startswith("BAZ") else layout.NEW) if new else _old_layout(name)
        coda = None if new or pick.phase != "P" else durations.pop(pick.station, None)
        yield _line(
            " ",
            *_reading(pick, name, pick.time, origin, line),
            (line.onset, pick.onset and pick.onset[0].upper()),
            (line.weight, _weight_code(pick)),
            (line.polarity, {1: "C", -1: "D"}.get(pick.polarity)),
            (line.duration, coda and coda.duration_s),
            (line.back_azimuth, pick.back_azimuth_deg, 1),
            (line.speed, pick.apparent_speed_km_s, 1),
            (line.takeoff, pick.takeoff_deg, int(new)),
            (layout.RESIDUAL, pick.residual_s, 2),
            (layout.DISTANCE, pick.distance_km, 1),
            (layout.AZIMUTH, pick.azimuth_deg),
        )
    for row in described.amplitudes:
        time = row.time or arrivals.get(row.station, origin)
        if row.kind == DURATION and (new or row.station in durations):
            line = layout.NEW_DURATION if new else layout.OLD
            yield _line(
                " ", *_reading(row, "END", time, origin, line), (line.duration, row.duration_s, int(new))
            )
        elif row.kind != DURATION and row.unit in _NANOMETRES_IN and row.amplitude is not None:
            name = (
                row.kind if row.kind.startswith(("A", "IA", "IV", "V")) else "V" if "/s" in row.unit else "A"
            )
            line = layout.NEW_AMPLITUDE if new else _old_layout(name)
            size = (line.amplitude, row.amplitude * _NANOMETRES_IN[row.unit], 2)
            yield _line(" ", *_reading(row, name, time, origin, line), size, (line.period, row.period_s, 2))


def _old_layout(name: str) -> layout.PhaseLine:
    return layout.LONG_NAMED if len(name) > 4 else layout.OLD


def _reading(row: Any, name: str, time: Any, origin: Any, line: layout.PhaseLine) -> list[Entry]:
    """Hours count on past 23, from the origin's day."""
    limit = layout.STATION.last - layout.STATION.first + 1
    if len(row.station) > limit:
        raise InputError(
            Message(
                "{format} has room for codes of {limit} letters, and “{code}” is longer.",
                format="Nordic",
                limit=limit,
                code=row.station[:40],
            )
        )
    minutes, seconds = divmod((time.round("ms") - origin.floor("D")).total_seconds(), 60)
    if minutes < 0:
        minutes, seconds = 0, seconds + 60 * minutes
    if minutes >= 48 * 60 or seconds < -60:
        raise InputError(Message("Event {id} has a reading on another day than its own.", id=row.event_id))
    channel = row.channel or ""
    if line.network is layout.ABSENT:
        channel = channel[:1] + channel[-1:] if len(channel) > 1 else channel.rjust(2)
    return [
        (layout.STATION, row.station),
        (line.channel, channel),
        (line.network, row.network),
        (line.phase, name),
        (line.hour, f"{int(minutes // 60):02}"),
        (line.minute, f"{int(minutes % 60):02}"),
        (line.seconds._replace(last=line.seconds.last - (line.network is layout.ABSENT)), seconds, 3),
    ]


def _weight_code(pick: Any) -> str:
    if pick.use == DIFFERENCE and pick.phase == "P":
        return "9"
    if not pick.weight or (pick.use and pick.use != DIFFERENCE):
        return "4"
    return min(WEIGHTS, key=lambda code: abs(WEIGHTS[code] - pick.weight))
