"""The columns of Nordic's lines, from appendix A of the SEISAN manual (Havskov, Voss & Ottemöller)."""

from typing import Generic, NamedTuple, TypeVar

from compute.formats.cards import Field

WIDTH = 80
KIND = Field("type", 80, 80)

# Type 1: the hypocentre.
YEAR, MONTH, DAY = Field("year", 2, 5), Field("month", 7, 8), Field("day", 9, 10)
HOUR, MINUTE, SECONDS = Field("HR", 12, 13), Field("MM", 14, 15), Field("SEC", 17, 20)
DISTANCE_CLASS, EVENT_TYPE = Field("distance", 22, 22), Field("event", 23, 23)
LATITUDE, LONGITUDE, DEPTH = Field("LAT", 24, 30), Field("LON", 31, 38), Field("DEPTH", 39, 43)
DEPTH_FLAG, AGENCY = Field("fixed", 44, 44), Field("agency", 46, 48)
STATION_COUNT, RMS = Field("NST", 49, 51), Field("RMS", 52, 55)
MAGNITUDES = [
    (
        Field("MAG", first, first + 3),
        Field("type", first + 4, first + 4),
        Field("agency", first + 5, first + 7),
    )
    for first in (56, 64, 72)
]
MAGNITUDE_TYPES = {"L": "ML", "b": "mb", "B": "mB", "s": "Ms", "S": "MS", "W": "Mw", "G": "mbLg", "C": "Mc"}
EVENT_TYPES = {
    "Q": "earthquake",
    "E": "explosion",
    "P": "probable explosion",
    "I": "induced or triggered event",
    "V": "volcanic event",
    "L": "landslide",
    "X": "landslide",
    "S": "acoustic noise",
    "G": "ice quake",
    "O": "other event",
}

# Type H: the same with more digits.
FINE_SECONDS, FINE_RMS = Field("SEC", 17, 22), Field("RMS", 54, 59)
FINE_PLACE = {
    "latitude": Field("LAT", 24, 32),
    "longitude": Field("LON", 34, 43),
    "depth_km": Field("DEPTH", 45, 52),
}

# Type E: errors, in km.
GAP, TIME_ERROR = Field("GAP", 6, 8), Field("OT", 15, 20)
NORTH_ERROR, EAST_ERROR, DEPTH_ERROR = Field("ERLT", 25, 30), Field("ERLN", 33, 38), Field("ERDP", 39, 43)

# Types I, 3 and 6.
EVENT_ID, COMMENT = Field("ID", 61, 74), Field("text", 2, 79)
PLACE_COMMENT, ID_COMMENT, SYNTHETIC_COMMENT = "LOCALITY:", "EVENT ID:", "SYNTHETIC DATA"

# Types F and M: mechanisms.
PLANE = {"strike": Field("strike", 1, 10), "dip": Field("dip", 11, 20), "rake": Field("rake", 21, 30)}
TENSOR = [Field("MT", first, first + 5) for first in range(4, 40, 7)]
TENSOR_AXES, TENSOR_POWER, MOMENT = Field("axes", 49, 49), Field("exponent", 50, 51), Field("M0", 53, 62)

# Phase lines.
STATION = Field("STAT", 2, 6)
RESIDUAL, DISTANCE, AZIMUTH = Field("TRES", 64, 68), Field("DIS", 71, 75), Field("CAZ", 77, 79)


Part = TypeVar("Part", Field, str)


class Phase(NamedTuple, Generic[Part]):
    """The fields that differ between the layouts, or their words. One that is ABSENT is always blank."""

    channel: Part
    network: Part
    onset: Part
    phase: Part
    weight: Part
    polarity: Part
    hour: Part
    minute: Part
    seconds: Part
    duration: Part
    amplitude: Part
    period: Part
    back_azimuth: Part
    speed: Part
    takeoff: Part


PhaseLine = Phase[Field]
ABSENT = Field("", 1, 0)
OLD = Phase(
    channel=Field("SP", 7, 8),
    network=ABSENT,
    onset=Field("I", 10, 10),
    phase=Field("PHAS", 11, 14),
    weight=Field("W", 15, 15),
    polarity=Field("D", 17, 17),
    hour=Field("HR", 19, 20),
    minute=Field("MM", 21, 22),
    seconds=Field("SECON", 23, 29),
    duration=Field("CODA", 30, 33),
    amplitude=Field("AMPLIT", 34, 40),
    period=Field("PERI", 41, 45),
    back_azimuth=Field("AZIMU", 47, 51),
    speed=Field("VELO", 53, 56),
    takeoff=Field("AIN", 57, 60),
)
LONG_NAMED = OLD._replace(phase=Field("PHAS", 11, 18), weight=Field("W", 9, 9), polarity=ABSENT)
# Nordic2 has two parameters, whose meaning the phase's name gives.
FIRST, SECOND = Field("PAR1", 38, 44), Field("PAR2", 45, 50)
NEW = Phase(
    channel=Field("COM", 7, 9),
    network=Field("NT", 11, 12),
    onset=Field("I", 16, 16),
    phase=Field("PHASE", 17, 24),
    weight=Field("W", 25, 25),
    polarity=Field("PAR1", 44, 44),
    hour=Field("HH", 27, 28),
    minute=Field("MM", 29, 30),
    seconds=Field("SS.SSS", 31, 37),
    duration=ABSENT,
    amplitude=ABSENT,
    period=ABSENT,
    back_azimuth=ABSENT,
    speed=ABSENT,
    takeoff=Field("AIN", 59, 63),
)
NEW_AMPLITUDE = NEW._replace(polarity=ABSENT, amplitude=FIRST, period=SECOND)
NEW_DURATION = NEW._replace(polarity=ABSENT, duration=FIRST)
NEW_BEARING = NEW._replace(polarity=ABSENT, back_azimuth=FIRST, speed=SECOND)
OLD_HEADING = " STAT SP IPHASW D HRMM SECON CODA AMPLIT PERI AZIMU VELO AIN AR TRES W  DIS CAZ7"
NEW_HEADING = " STAT COM NTLO IPHASE   W HHMM SS.SSS   PAR1  PAR2 AGA OPE  AIN  RES W  DIS CAZ7"
