"""Nordic's phase lines: picks, amplitudes and coda durations."""

import math
import re
from collections.abc import Callable, Iterator

from compute.formats.bulletin import DURATION, Amplitude, Bulletin, Event, Pick, as_differences, weighted
from compute.formats.cards import DAY_US, Card, as_us, cutter
from compute.formats.nordic import layout
from compute.formats.vocabulary import onset_of, polarity_of
from compute.messages import N_
from compute.sequence.tables import UNUSED

_NEW_TIME = re.compile(r".{26}[ \d]{3}\d[ \d]{2}\d\.\d")
_OLD_TIME = re.compile(r".{18}[ \d]{3}\d")
# The weight stands in column 9, or a letter in its usual column.
_LONG_NAME = re.compile(r".{8}\d|.{14}[^\d\s]")
_AMPLITUDE_STARTS = ("A", "IA", "IV", "V")
_DIFFERENCE_CODE = "9"


_SHARED = (layout.STATION, layout.RESIDUAL, layout.DISTANCE, layout.AZIMUTH)
_Cut = tuple[layout.PhaseLine, Callable[[str], Iterator[str]]]
_OLD, _LONG_NAMED, _NEW, _NEW_AMPLITUDE, _NEW_DURATION, _NEW_BEARING = (
    (line, cutter([*_SHARED, *line]))
    for line in (
        layout.OLD,
        layout.LONG_NAMED,
        layout.NEW,
        layout.NEW_AMPLITUDE,
        layout.NEW_DURATION,
        layout.NEW_BEARING,
    )
)


def add_readings(cards: list[Card], event: Event, day_us: int, bulletin: Bulletin) -> None:
    unknown_clocks: set[str] = set()
    for card in cards:
        if (found := _layout_of(card)) and card.word(layout.STATION):
            _add_line(card, found, event, day_us, bulletin, unknown_clocks)
        elif not card.text.startswith((" STAT SP", " STAT COM")):
            bulletin.tally.strange(card.source, card.line, card.text)
    if unknown_clocks:
        event.picks = as_differences(event.picks, unknown_clocks)


def _layout_of(card: Card) -> _Cut | None:
    if _NEW_TIME.match(card.text):
        name = card.word(layout.NEW.phase)
        if name == "END":
            return _NEW_DURATION
        if name.startswith("BAZ"):
            return _NEW_BEARING
        return _NEW_AMPLITUDE if name.startswith(_AMPLITUDE_STARTS) else _NEW
    if not _OLD_TIME.match(card.text):
        return None
    return _LONG_NAMED if _LONG_NAME.match(card.text) else _OLD


def _add_line(
    card: Card, found: _Cut, event: Event, day_us: int, bulletin: Bulletin, unknown_clocks: set[str]
) -> None:
    """Most fields are blank, so each is tried as a word before it is read as a number."""
    (line, cut), optional, nan = found, bulletin.optional, math.nan
    station, residual, distance, azimuth, *own = cut(card.text)
    word = layout.Phase(*own)
    name, seconds = word.phase, card.number(line.seconds, -60, 9999)
    time = day_us + card.clock_us(line.hour, line.minute) + as_us(seconds)
    # Some programs write hour 0 after midnight, where SEISAN writes 24.
    time += DAY_US * (time < event.values["time"] - DAY_US // 2)
    network, channel = word.network or None, word.channel or None
    if word.duration and (duration_s := optional(card, line.duration)) > 0:
        event.amplitudes.append(
            Amplitude(station, DURATION, duration_s=duration_s, time=time, network=network, channel=channel)
        )
    amplitude = optional(card, line.amplitude) if word.amplitude else nan
    is_amplitude = name.startswith(_AMPLITUDE_STARTS) or (amplitude > 0 and not name)
    if is_amplitude or amplitude > 0:
        unit = "nm/s" if name.startswith(("IV", "V")) else "nm"
        period_s = optional(card, line.period)
        event.amplitudes.append(
            Amplitude(station, name or "A", amplitude, unit, period_s, nan, time, network, channel)
        )
    if is_amplitude or name == "END":
        return
    weight, use = weighted(word.weight)
    if not word.seconds:
        weight, use = 0.0, UNUSED
        bulletin.tally.add(N_("picks with no seconds, kept but not used: {count:,}"), card.source, card.line)
    if word.weight == _DIFFERENCE_CODE and name[:1] == "P":
        unknown_clocks.add(station)
    event.picks.append(
        Pick(
            station,
            name,
            time,
            weight,
            use,
            network,
            channel,
            onset_of(word.onset),
            polarity_of(word.polarity),
            residual_s=optional(card, layout.RESIDUAL) if residual and found is not _NEW_BEARING else nan,
            distance_km=optional(card, layout.DISTANCE) if distance else nan,
            azimuth_deg=optional(card, layout.AZIMUTH) if azimuth else nan,
            takeoff_deg=optional(card, line.takeoff) if word.takeoff else nan,
            back_azimuth_deg=optional(card, line.back_azimuth) if word.back_azimuth else nan,
            apparent_speed_km_s=optional(card, line.speed) if word.speed else nan,
        )
    )
