"""Stations, layers and the control card: the head of a HYPO71 deck, which is also SEISAN's `STATION0.HYP`."""

import math
import re
from contextlib import suppress
from itertools import takewhile
from typing import Any

from compute.earth.model import POISSON_VP_VS, VelocityModel
from compute.formats.cards import Card, Field, Place, cards
from compute.formats.options import Doubt
from compute.formats.tally import Tally
from compute.formats.text import Source, to_number
from compute.magnitude.scales import DurationScale, LocalScale, Scale
from compute.messages import N_, InputError, Message, some_of
from compute.sequence import ids
from compute.sequence.tables import Sequence, table

STATION = re.compile(r".{6}[ \d]{2}[ \d.]{4}\d[NSns ][ \d]{3}[ \d.]{4}\d(?:[EWew ]|$)")
BELOW_SEA, CODE = Field("sign", 1, 1), Field("STA", 2, 6)
LATITUDE = Place(Field("LAT", 7, 8), Field("LAT", 9, 13, 2), Field("N/S", 14, 14))
LONGITUDE = Place(Field("LON", 15, 17), Field("LON", 18, 22, 2), Field("E/W", 23, 23))
# SEISAN's minutes have three decimals when they have no point; HYPO71's have two.
_SEISAN_DECIMALS = 3
ELEVATION, TAIL = Field("ELV", 24, 27), Field("ELV DELAY", 24, 34)
SPEED, TOP, S_SPEED = Field("VP", 1, 7), Field("DEPTH", 8, 14), Field("VS", 15, 21)
CONTROL = {
    "start_depth_km": Field("ZTR", 1, 5),
    "near_km": Field("XNEAR", 6, 10),
    "far_km": Field("XFAR", 11, 15),
}
CORRECTIONS = {"md_correction": Field("MC", 34, 38), "ml_correction": Field("ML", 39, 43)}
# By number, with their defaults.
_CODA_TESTS, _LOCAL_TESTS = {7: -0.87, 8: 2.0, 9: 0.0035}, {75: 1.0, 76: 1.11, 77: 0.00189, 78: -2.09}
_TEST = re.compile(r"(?i)\s*RESET TEST ?\( *(\d{1,3}) *\) *= *(\S+)")
VP_VS = Field("POS", 16, 20)
_ELEVATION_AND_DELAY = re.compile(r"(-?\d{1,4}(?!\d*\.\d))?\.? *([-+]?\d*\.\d*)?")


def has_stations(source: Source) -> bool:
    lines = [line for line in source.opening if line.strip() and not _is_setting(line)][:12]
    found = [line for line in lines if STATION.match(line)]
    marked = any(line[13] in "NSns" or "." in line[8:13] for line in found)
    return marked and any(STATION.match(line) for line in lines[:3])


def read(source: Source) -> Sequence:
    return read_head(list(cards(source)), source, is_deck=False)


def read_head(lines: list[Card], source: Source, *, is_deck: bool) -> Sequence:
    tally, stations, layers = Tally(), [], list[Card]()
    control, unsigned, tests = None, False, dict[int, float]()
    for card in lines:
        if not card.text.strip():
            continue
        if _is_setting(card.text):
            found = _TEST.match(card.text)
            if (
                found
                and int(found[1]) in (*_CODA_TESTS, *_LOCAL_TESTS)
                and (value := to_number(found[2])) is not None
            ):
                tests[int(found[1])] = value
            elif card.text.upper().startswith("RESET"):
                tally.add(N_("RESET TEST lines, which are not applied: {count:,}"), source, card.line)
        elif control is None and not layers and STATION.match(card.text):
            stations.append(_station(card, is_deck))
            if any(
                card.number(place.minutes._replace(decimals=_SEISAN_DECIMALS)) > 60
                for place in (LATITUDE, LONGITUDE)
            ):
                template = N_(
                    "stations whose position has over 60 minutes, such as {example}. Check them: {count:,}"
                )
                tally.add(template, source, card.line, card.word(CODE))
            unsigned |= not card.word(LONGITUDE.side)
        elif control is None and stations and _is_control(card):
            control = card
        elif control is None and stations and _is_layer(card):
            layers.append(card)
        elif control is None and sum(map(str.isdigit, card.text)) >= 8 and stations:
            cause = Message("this is neither a station nor a layer. Are its columns shifted?")
            raise card.error(cause)
        elif control is None:
            tally.strange(source, card.line, card.text)

    notes = [*tally.notes(), *source.unfinished()[: control is None]]
    codes = ids.unique(station["code"] for station in stations)
    if repeats := [code for code, station in zip(codes, stations, strict=True) if code != station["code"]]:
        cause = Message(
            "station codes that repeat, of which picks use the first and the others are numbered: "
            "{count:,} ({codes})",
            count=len(repeats),
            codes=some_of(repeats, 4),
        )
        notes.append(source.note(cause))
    if unsigned and not is_deck and not source.options.longitudes:
        cause = Message("some longitudes have no E or W, and are taken as west, as in HYPO71")
        notes.append(Doubt(source.note(cause), "longitudes", "west"))
    if layers and control is None:
        cause = Message("it gives no Vp/Vs, so {ratio:g} is used", ratio=POISSON_VP_VS)
        notes.append(source.note(cause))
    settings = {name: control.maybe(field) for name, field in CONTROL.items()} if control else {}
    settings = {
        name: value
        for name, value in settings.items()
        if value is not None and 0 <= value <= (700 if name == "start_depth_km" else math.inf)
    }
    scales = _scales(tests, source, notes)
    return Sequence(
        stations=table("stations", stations).assign(code=codes) if stations else table("stations"),
        model=_model(layers, control),
        settings={name: own for name, own in (("locate", settings), ("magnitudes", scales)) if own},
        notes=tuple(notes),
    )


def _scales(tests: dict[int, float], source: Source, notes: list[Message]) -> dict[str, Any]:
    """The magnitude scales that the tests set; one that is not set keeps the programs' default."""
    scales: dict[str, Scale] = {}
    c1, c2, by_km = (tests.get(number, default) for number, default in _CODA_TESTS.items())
    of_amplitude, n, k, constant = (tests.get(number, default) for number, default in _LOCAL_TESTS.items())
    given = [kind for kind, numbers in (("md", _CODA_TESTS), ("ml", _LOCAL_TESTS)) if tests.keys() & numbers]
    with suppress(InputError):
        # A negative c2 asks SEISAN for the square of the logarithm.
        if "md" in given and c2 > 0:
            values = {"c1": c1, "c2": c2, "by_km": by_km, "from_origin": False}
            scales["own_md"] = DurationScale.checked(values | {"name": source.base_name})
        if "ml" in given and of_amplitude == 1:
            scales["own_ml"] = LocalScale.for_nm(n=n, k=k, constant=constant, name=source.base_name)
    if len(scales) < len(given):
        notes.append(source.note(Message("it sets a magnitude scale of a form that is not supported")))
    return {name: scale.model_dump(mode="json") for name, scale in scales.items()}


def _is_setting(text: str) -> bool:
    return text.lstrip().upper().startswith(("RESET", "HEAD "))


def _layer(card: Card) -> list[float]:
    """Vp, top and Vs. People type these where they fall, so spaces count before columns do."""
    words = [word.rstrip("BN") for word in card.text.split()[:3]]  # the marks of the Conrad and the Moho
    typed = list(takewhile(lambda number: number is not None, map(to_number, words)))
    numbers = typed if len(typed) > 1 else [card.maybe(field) for field in (SPEED, TOP, S_SPEED)]
    return [math.nan if number is None else number for number in [*numbers, None][:3]]


def _is_layer(card: Card) -> bool:
    return 0 < _layer(card)[0] < 15


def _is_control(card: Card) -> bool:
    ratio, far_km = card.maybe(VP_VS), card.maybe(CONTROL["far_km"])
    apart = card.line > 1 and not card.source.lines[card.line - 2].strip()
    return ratio is not None and far_km is not None and 1 < ratio < 5 and (apart or not _is_layer(card))


def _station(card: Card, is_deck: bool) -> dict[str, Any]:
    def degrees(place: Place, limit: float, blank_side: str) -> float:
        minutes = place.minutes if is_deck else place.minutes._replace(decimals=_SEISAN_DECIMALS)
        return card.degrees(place._replace(minutes=minutes), limit, blank_side)

    # The elevation often strays a column, so it and the delay are not read by theirs.
    found = _ELEVATION_AND_DELAY.match(card.word(TAIL))
    elevation, delay = found.groups() if found else ("", "")
    elevation_m = float(elevation) if elevation and card.word(ELEVATION) else math.nan
    east = card.source.options.longitudes == "east"
    return {
        "code": card.word(CODE).lstrip("*"),
        "latitude": degrees(LATITUDE, 90, "N"),
        "longitude": degrees(LONGITUDE, 360, "E" if east else "W"),
        "elevation_m": -abs(elevation_m) if card.word(BELOW_SEA) == "-" else elevation_m,
        "p_delay_s": to_number(delay or "") or math.nan,
        **{name: _correction(card.word(field)) for name, field in CORRECTIONS.items() if not is_deck},
    }


def _correction(word: str) -> float:
    return (float(word) or math.nan) if re.fullmatch(r"[-+]?\d?\.\d+", word) else math.nan


def _model(layers: list[Card], control: Card | None) -> VelocityModel | None:
    rows = []
    for card in layers:
        speed, top_km, s_speed = _layer(card)
        ratio = (
            round(speed / s_speed, 4) if s_speed > 0 else control.number(VP_VS) if control else POISSON_VP_VS
        )
        rows.append((0.0 if math.isnan(top_km) else top_km, speed, ratio))
        try:
            model = VelocityModel.from_rows(rows)
        except InputError as error:
            raise card.error(error.message) from None
    return model if rows else None
