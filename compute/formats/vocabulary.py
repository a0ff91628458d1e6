"""The many spellings of phases, polarities, magnitude types and event types, and ours."""

import math
import unicodedata
from functools import lru_cache

from compute.messages import N_

_FIRST_ARRIVALS = {wave + path: wave for wave in "PS" for path in ("", "G", "B", "N", "1", "*")}
_POLARITIES = dict.fromkeys(
    ["c", "u", "+", "1", "+1", "up", "positive", "compression", "compresion", "arriba"], 1.0
)
_POLARITIES |= dict.fromkeys(["d", "-", "-1", "down", "negative", "dilatation", "dilatacion", "abajo"], -1.0)
_ONSETS = {"i": "impulsive", "e": "emergent", "impulsive": "impulsive", "emergent": "emergent"}
# mb and mB are different scales, and so are Ms and MS in SEISAN: their case stays.
_SCALES = (
    "ML",
    "MLv",
    "MLh",
    "MLr",
    "Mw",
    "Mww",
    "Mwr",
    "Mwc",
    "Mwb",
    "Mwp",
    "MD",
    "Mc",
    "Me",
    "Mh",
    "Mx",
    "M",
)
_MAGNITUDE_TYPES = {name.lower(): name for name in _SCALES}
_MAGNITUDE_TYPES |= {"mb": "mb", "ms": "Ms", "mblg": "mbLg", "mb_lg": "mbLg"}
EVENT_TYPES = {
    "eq": N_("earthquake"),
    "sismo": "earthquake",
    "temblor": "earthquake",
    "terremoto": "earthquake",
    "tectonico": "earthquake",
    "qb": N_("quarry blast"),
    "quarry": "quarry blast",
    "voladura": "quarry blast",
    "ex": N_("explosion"),
    "deslizamiento": "landslide",
}


def plain(text: str) -> str:
    """In lower case, without accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).lower()


def phase_of(name: str) -> str:
    """P or S for what may be a first arrival; any other phase keeps its name."""
    return _FIRST_ARRIVALS.get(name.upper(), name or "?")


@lru_cache(maxsize=64)
def polarity_of(mark: str) -> float:
    """1 is up and −1 down."""
    return _POLARITIES.get(plain(mark).removesuffix(".0"), math.nan)


def onset_of(mark: str) -> str | None:
    return _ONSETS.get(mark.lower())


def magnitude_type_of(name: str) -> str | None:
    return name if name in ("mB", "MS") else _MAGNITUDE_TYPES.get(name.lower().rstrip("."), name) or None


def event_type_of(name: str) -> str | None:
    """In QuakeML's words, where it has them."""
    name = plain(name).replace("_", " ").rstrip(".")
    return EVENT_TYPES.get(name, name) or None


def is_magnitude(value: float) -> bool:
    """Programs write 9.9, 99, −9 or −999 where they have none."""
    return -9 < value < 9.9
