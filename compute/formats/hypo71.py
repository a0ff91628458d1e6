"""HYPO71's phase cards, alone or in a deck (Lee & Lahr 1975). They hold picks, and no origins."""

import math
import re
from dataclasses import replace

from compute.formats import station_cards
from compute.formats.bulletin import DURATION, Amplitude, Bulletin, Event, Pick, as_differences, weighted
from compute.formats.cards import Card, Field, as_us, cards
from compute.formats.text import Source
from compute.formats.vocabulary import onset_of, polarity_of
from compute.messages import N_, Message
from compute.sequence.merge import merge
from compute.sequence.tables import Sequence

PHASE_CARD = re.compile(
    r"(?!    )[^$].{3}.{2}.[ \d].[ \d]\d[ 01]\d[ 0-3]\d[ 0-2][ \d][ 0-6]\d[ \d.-]{4}[ \d]"
)
_DATED_AS_BEFORE = re.compile(r"(?!    ).{4}.[Pp].[ \d]. {10}[ \d]*\.\d")
STATION, FIFTH_LETTER, COMPONENT = Field("STA", 1, 4), Field("STA", 78, 78), Field("component", 9, 9)
P_ONSET, P_NAME, POLARITY, P_WEIGHT = (Field("PRMK", column, column) for column in range(5, 9))
YEAR, MONTH, DAY, HOUR, MINUTE = (Field("DATE", first, first + 1) for first in range(10, 20, 2))
P_SECONDS, S_SECONDS = Field("P", 20, 24, 2), Field("S", 32, 36, 2)
S_ONSET, S_NAME, S_WEIGHT = Field("SRMK", 37, 37), Field("SRMK", 38, 38), Field("SRMK", 40, 40)
AMPLITUDE, PERIOD = Field("AMX", 44, 47), Field("PRX", 48, 50, 2)
CLOCK_CORRECTION, CODA = Field("DT", 66, 70, 2), Field("F-P", 71, 75)
# The card that ends an event.
INSTRUCTION, FIXED_DEPTH = Field("INST", 19, 19), Field("ZRES", 20, 24, 2)
_DIFFERENCE_CODE = "9"
_LONGEST_EVENT_US = 600e6


def detect_cards(source: Source) -> bool:
    first = [line for line in source.opening[:20] if line.strip()][:3]
    is_archive = bool(first) and first[0][:10].replace(" ", "0").isdigit()
    return not is_archive and any(
        PHASE_CARD.match(line) and line[5] in "PpSs " and "." in line[19:36] for line in first
    )


def detect_deck(source: Source) -> bool:
    return station_cards.has_stations(source) and _first_phase(source) is not None


def read_decks(sources: list[Source]) -> Sequence:
    sequence = Sequence()
    for source in sources:
        head = list(cards(source))[: _first_phase(source)]
        added = station_cards.read_head(head, source, is_deck=True)
        sequence = merge(sequence, replace(added, model=sequence.model or added.model), source.name)
    return merge(sequence, Bulletin().read_each(sources, fill), sources[0].name)


def fill(source: Source, bulletin: Bulletin) -> None:
    start = _first_phase(source) if station_cards.has_stations(source) else 0
    block: list[Card] = []
    for card in [*list(cards(source))[start:], Card(source, len(source.lines), "")]:
        if not card.word(STATION):
            if block:
                bulletin.add(source, _event(block, card, bulletin))
            block = []
        elif PHASE_CARD.match(card.text.ljust(24)) or (block and _DATED_AS_BEFORE.match(card.text)):
            block.append(card)
        elif sum(map(str.isdigit, card.text)) < 8 and card.line < len(source.lines):
            bulletin.tally.strange(source, card.line, card.text)
        else:
            raise card.error(Message("this is not a phase card. Are its columns shifted?"))
    if source.lines[-1][:4].strip():
        bulletin.tally.unfinished(source)


def _first_phase(source: Source) -> int | None:
    return next(
        (row for row, line in enumerate(source.lines) if line[5:6] in "Pp" and PHASE_CARD.match(line)), None
    )


def _event(block: list[Card], instruction: Card, bulletin: Bulletin) -> Event:
    event, unknown_clocks, minute_us = Event(block[0].line), set(), 0
    for card in block:
        if card.word(MONTH):
            minute_us = card.day_us(YEAR, MONTH, DAY) + card.clock_us(HOUR, MINUTE)
        station = card.word(STATION) + card.word(FIFTH_LETTER) * card.word(FIFTH_LETTER).isalnum()
        _add_card(card, station, minute_us + as_us(card.number(CLOCK_CORRECTION)), event, bulletin)
        if card.word(P_WEIGHT) == _DIFFERENCE_CODE:
            unknown_clocks.add(station)
    event.picks = as_differences(event.picks, unknown_clocks)
    times = [pick.time for pick in event.picks if pick.use is None]
    if times and max(times) - min(times) > _LONGEST_EVENT_US:
        template = N_(
            "events whose picks span over ten minutes, as if a card that ends one were missing: {count:,}"
        )
        bulletin.tally.add(template, instruction.source, event.line)
    if instruction.word(INSTRUCTION) == "1":
        event.values |= {"depth_fixed": True, "depth_km": bulletin.optional(instruction, FIXED_DEPTH)}
    return event


def _add_card(card: Card, station: str, minute_us: int, event: Event, bulletin: Bulletin) -> None:
    channel = card.word(COMPONENT) or None
    for phase, onset, name, seconds, code in (
        ("P", P_ONSET, P_NAME, P_SECONDS, P_WEIGHT),
        ("S", S_ONSET, S_NAME, S_SECONDS, S_WEIGHT),
    ):
        second = card.number(seconds)
        # An S card with no P still has P's seconds filled in.
        if math.isnan(second) or not (card.word(name) or (phase == "S" and second)):
            continue
        # Some programs put a lone S in P's place.
        phase_name = "S" if card.word(name).upper() == "S" else phase
        event.picks.append(
            Pick(
                station,
                phase_name,
                minute_us + as_us(second),
                *weighted(card.word(code)),
                channel=channel,
                onset=onset_of(card.word(onset)),
                polarity=polarity_of(card.word(POLARITY)) if phase_name == "P" else math.nan,
            )
        )
    if (amplitude := bulletin.optional(card, AMPLITUDE)) > 0:
        period_s = bulletin.optional(card, PERIOD) or math.nan
        event.amplitudes.append(Amplitude(station, "A", amplitude, "mm p-p", period_s, channel=channel))
    if (duration_s := bulletin.optional(card, CODA)) > 0:
        event.amplitudes.append(Amplitude(station, DURATION, duration_s=duration_s, channel=channel))
