"""hypoDD's station file: code, latitude, longitude and, if known, elevation in metres."""

import math

from compute.formats.hash_setup import detect_reversals
from compute.formats.text import Source, are_numbers
from compute.messages import Message
from compute.sequence.tables import Sequence, table

LAYOUT = "STA LAT LON"


def detect(source: Source) -> bool:
    if detect_reversals(source):
        return False
    rows = source.head[:20]
    fitting = [3 <= len(row) <= 5 and are_numbers(row[1:]) and row[0] != "#" for row in rows]
    if not (fitting and fitting[0] and 2 * sum(fitting) >= len(fitting)):
        return False
    # A code may be a number, but not one with decimals: that is some other table.
    return "." not in rows[0][0] or not are_numbers(rows[0][:1])


def read(source: Source) -> Sequence:
    stations: dict[str, dict] = {}
    first_line: dict[str, int] = {}
    for line, fields in source.rows():
        source.need(fields, line, LAYOUT)
        code = fields[0]
        elevation = source.number(fields[3], line, "ELV", -15000, 9000) if len(fields) > 3 else math.nan
        station = {"code": code, **source.position(fields[1], fields[2], line), "elevation_m": elevation}
        if stations.setdefault(code, station) != station:
            cause = Message(
                "station {code} is already in line {earlier}, at another place",
                code=code,
                earlier=first_line[code],
            )
            raise source.error(cause, line)
        first_line.setdefault(code, line)
    return Sequence(stations=table("stations", list(stations.values())), notes=source.unfinished())
