"""Hypoinverse's station file, in the layout with network codes, and its file of layers (Klein 2002)."""

import re

import pandas as pd

from compute.earth.model import POISSON_VP_VS, VelocityModel
from compute.formats.cards import Field, Place, cards
from compute.formats.text import Source
from compute.messages import InputError, Message
from compute.sequence.stations import distinct
from compute.sequence.tables import Sequence

_STATION = re.compile(r"\S.{13} [ \d]\d [ \d]\d\.[ \d]{4}[NS ][ \d]{2}\d [ \d]\d\.[ \d]{4}[EW ]")
CODE, NETWORK, ELEVATION = Field("STA", 1, 5), Field("NET", 7, 8), Field("ELV", 39, 42)
LATITUDE = Place(Field("LAT", 16, 17), Field("LAT", 19, 25), Field("N/S", 26, 26))
LONGITUDE = Place(Field("LON", 27, 29), Field("LON", 31, 37), Field("E/W", 38, 38))
BELOW_SEA = Field("sign", 86, 86)
_LAYER = re.compile(r"[ \d]\d\.\d[ \d][ \d]{1,2}\d?\.\d+\s*")
SPEED, TOP = Field("VP", 1, 5), Field("DEPTH", 6, 12)


def detect_stations(source: Source) -> bool:
    return bool(_STATION.match(next((line for line in source.opening if line.strip()), "")))


def read_stations(source: Source) -> Sequence:
    rows = []
    for card in cards(source):
        if not card.text.strip():
            continue
        if not _STATION.match(card.text):
            raise card.error(Message("this is not a station's line. Are its columns shifted?"))
        rows.append(
            {
                "code": card.word(CODE),
                "network": card.word(NETWORK) or None,
                "latitude": card.degrees(LATITUDE, 90, "N"),
                "longitude": card.degrees(LONGITUDE, 360, "W"),
                "elevation_m": card.number(ELEVATION) * (-1 if card.word(BELOW_SEA) == "-" else 1),
            }
        )
    stations, notes = distinct(pd.DataFrame(rows))
    return Sequence(stations=stations, notes=(*map(source.note, notes), *source.unfinished()))


def detect_layers(source: Source) -> bool:
    """A title, then speeds and tops, of which the first is zero."""
    title, *layers = [line for line in source.opening if line.strip()] or [""]
    if not (layers and any(map(str.isalpha, title)) and all(map(_LAYER.fullmatch, layers))):
        return False
    return float(layers[0][5:]) == 0 and "vp" not in title.lower().split()


def read_layers(source: Source) -> Sequence:
    rows = [
        (card.number(TOP), card.number(SPEED), POISSON_VP_VS)
        for card in cards(source)
        if _LAYER.fullmatch(card.text)
    ]
    try:
        model = VelocityModel.from_rows(rows)
    except InputError as error:
        raise source.error(error.message) from None
    cause = Message("it gives no Vp/Vs, so {ratio:g} is used", ratio=POISSON_VP_VS)
    return Sequence(model=model, notes=(source.note(cause), *source.unfinished()))
