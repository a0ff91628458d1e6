"""The Global CMT project's NDK: five lines an event. The event is put at its centroid."""

import re

import numpy as np

from compute.formats.bulletin import Bulletin, Event, Magnitude
from compute.formats.cards import Card, Field, as_us, cards
from compute.formats.text import Source
from compute.magnitude.moments import LOG_DYNE_CM_PER_NM, mw_of
from compute.messages import Message
from compute.sequence.tables import TENSOR_COLUMNS

_FIRST = re.compile(r".{5}\d{4}/\d\d/\d\d [ \d]\d:[ \d]\d:[ \d]\d")
_DATE = [Field("DATE", 6, 9), *(Field("DATE", at, at + 1) for at in (11, 14, 17, 20))]
_SECONDS, _PLACE = Field("SEC", 23, 26), Field("place", 57, 80)
_SIZES = {"mb": Field("mb", 49, 51), "Ms": Field("Ms", 53, 55)}
_LATE, _LATITUDE, _LONGITUDE = Field("TIME", 10, 18), Field("LAT", 23, 29), Field("LON", 35, 42)
_DEPTH, _DEPTH_ERROR, _DEPTH_KIND = Field("DEPTH", 48, 53), Field("DEPTH", 54, 58), Field("DEPTH", 60, 63)
_EXPONENT, _MOMENT = Field("EXPONENT", 1, 2), Field("M0", 50, 56)
_COMPONENTS = [Field(name[:3].title(), 3 + 13 * at, 9 + 13 * at) for at, name in enumerate(TENSOR_COLUMNS)]
_PLANE = {
    "strike": (Field("STRIKE", 58, 60), 0, 360),
    "dip": (Field("DIP", 61, 63), 0, 90),
    "rake": (Field("RAKE", 64, 68), -180, 360),
}


def detect(source: Source) -> bool:
    lines = [line for line in source.opening if line.strip()]
    return len(lines) > 2 and bool(_FIRST.match(lines[0])) and lines[2].startswith("CENTROID:")


def fill(source: Source, bulletin: Bulletin) -> None:
    lines = [card for card in cards(source) if card.text.strip()]
    for at in range(0, len(lines), 5):
        own = lines[at : at + 5]
        if len(own) < 5 or not (_FIRST.match(own[0].text) and own[2].text.startswith("CENTROID:")):
            raise own[0].error(Message("an event needs its five lines"))
        bulletin.add(source, _event(*own, bulletin=bulletin))


def _event(
    first: Card, names: Card, centroid: Card, tensor: Card, planes: Card, *, bulletin: Bulletin
) -> Event:
    unit_nm = 10 ** (tensor.number(_EXPONENT, 10, 35) - LOG_DYNE_CM_PER_NM)
    mechanism = {name: planes.number(*field) for name, field in _PLANE.items()}
    mechanism["m0_nm"] = unit_nm * planes.number(_MOMENT, 1e-3, 1e4)
    mechanism |= {
        name: unit_nm * tensor.number(field) for name, field in zip(TENSOR_COLUMNS, _COMPONENTS, strict=True)
    }
    if np.isnan(list(mechanism.values())).any():
        raise planes.error(Message("the moment tensor or its plane is incomplete"))
    seconds = first.number(_SECONDS, 0, 61) + centroid.number(_LATE, -1000, 1000)
    values = {
        "id": names.text.split()[0],
        "time": first.day_us(*_DATE[:3]) + first.clock_us(*_DATE[3:]) + as_us(seconds),
        "latitude": centroid.number(_LATITUDE, -90, 90),
        "longitude": centroid.number(_LONGITUDE, -180, 180),
        "depth_km": centroid.number(_DEPTH, -10, 800),
        "depth_error_km": bulletin.optional(centroid, _DEPTH_ERROR) or np.nan,
        "depth_fixed": centroid.word(_DEPTH_KIND) != "FREE",
        "place": first.word(_PLACE) or None,
    }
    sizes = {"Mw": round(float(mw_of(np.log10(mechanism["m0_nm"]))), 2)}
    sizes |= {scale: bulletin.optional(first, field) for scale, field in _SIZES.items()}
    magnitudes = [Magnitude(size, scale) for scale, size in sizes.items() if size > 0]
    return Event(first.line, values, magnitudes=magnitudes, mechanisms=[mechanism])
