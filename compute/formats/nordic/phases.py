"""Nordic's phase lines: picks, amplitudes and coda durations."""

import math
import re

from compute.formats.bulletin import DURATION, Amplitude, Bulletin, Event, Pick, as_differences, weighted
from compute.formats.cards import DAY_US, Card, as_us
from compute.formats.nordic import layout
from compute.formats.vocabulary import onset_of, polarity_of
from compute.messages import N_
from compute.sequence.tables import UNUSED

_NEW_TIME = re.compile(r".{26}[ \d]{3}\d[ \d]{2}\d\.\d")
_OLD_TIME = re.compile(r".{18}[ \d]{3}\d")
_AMPLITUDE_STARTS = ("A", "IA", "IV", "V")
_DIFFERENCE_CODE = "9"


def add_readings(cards: list[Card], event: Event, day_us: int, bulletin: Bulletin) -> None:
    unknown_clocks: set[str] = set()
    for card in cards:
        if card.text.startswith((" STAT SP", " STAT COM")):
            continue
        line = _layout_of(card)
        if line is None or not card.word(layout.STATION):
            bulletin.tally.strange(card.source, card.line, card.text)
            continue
        _add_line(card, line, event, day_us, bulletin)
        if card.word(line.weight) == _DIFFERENCE_CODE and card.word(line.phase)[:1] == "P":
            unknown_clocks.add(card.word(layout.STATION))
    if unknown_clocks:
        event.picks = as_differences(event.picks, unknown_clocks)


def _layout_of(card: Card) -> layout.PhaseLine | None:
    if _NEW_TIME.match(card.text):
        name = card.word(layout.NEW.phase)
        if name == "END":
            return layout.NEW_DURATION
        if name.startswith("BAZ"):
            return layout.NEW_BEARING
        return layout.NEW_AMPLITUDE if name.startswith(_AMPLITUDE_STARTS) else layout.NEW
    if not _OLD_TIME.match(card.text):
        return None
    code = card.word(layout.OLD.weight)
    long_name = (code and not code.isdigit()) or card.word(layout.LONG_NAMED.weight).isdigit()
    return layout.LONG_NAMED if long_name else layout.OLD


def _add_line(card: Card, line: layout.PhaseLine, event: Event, day_us: int, bulletin: Bulletin) -> None:
    word, optional = card.word, bulletin.optional
    station, name, seconds = word(layout.STATION), word(line.phase), card.number(line.seconds, -60, 9999)
    time = day_us + card.clock_us(line.hour, line.minute) + as_us(seconds)
    # Some programs write hour 0 after midnight, where SEISAN writes 24.
    time += DAY_US * (time < event.values["time"] - DAY_US // 2)
    network, channel = word(line.network) or None, word(line.channel) or None

    duration_s, amplitude = optional(card, line.duration), optional(card, line.amplitude)
    if duration_s > 0:
        event.amplitudes.append(
            Amplitude(station, DURATION, duration_s=duration_s, time=time, network=network, channel=channel)
        )
    is_amplitude = name.startswith(_AMPLITUDE_STARTS) or (amplitude > 0 and not name)
    if is_amplitude or amplitude > 0:
        unit = "nm/s" if name.startswith(("IV", "V")) else "nm"
        period_s = optional(card, line.period)
        event.amplitudes.append(
            Amplitude(station, name or "A", amplitude, unit, period_s, math.nan, time, network, channel)
        )
    if is_amplitude or name == "END":
        return

    weight, use = weighted(word(line.weight))
    if math.isnan(seconds):
        weight, use = 0.0, UNUSED
        bulletin.tally.add(N_("picks with no seconds, kept but not used: {count:,}"), card.source, card.line)
    event.picks.append(
        Pick(
            station,
            name,
            time,
            weight,
            use,
            network,
            channel,
            onset_of(word(line.onset)),
            polarity_of(word(line.polarity)),
            residual_s=math.nan if line is layout.NEW_BEARING else optional(card, layout.RESIDUAL),
            distance_km=optional(card, layout.DISTANCE),
            azimuth_deg=optional(card, layout.AZIMUTH),
            takeoff_deg=optional(card, line.takeoff),
            back_azimuth_deg=optional(card, line.back_azimuth),
            apparent_speed_km_s=optional(card, line.speed),
        )
    )
