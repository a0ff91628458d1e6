"""Waveforms and instrument responses. They are recognised so that a project keeps them with its originals."""

import re
import struct

from compute.formats.text import Source
from compute.messages import Message
from compute.sequence.tables import Sequence

_SEED_RECORD = re.compile(rb"[\d \0]{6}[DRQM][ \0][ -~]{12}|MS\x03")
_SAC_VERSION_AT, _SAC_HEADER_BYTES = 304, 632
_SEISAN_RESPONSE = re.compile(
    r"[\w ]{5}[\w ]{4}[ 01]\d\d [ \d]{2}\d [ \d]\d [ \d]\d [ \d]\d [ \d]\d [ \d]\d\.\d{3}"
)


def detect_waveforms(source: Source) -> bool:
    start = source.start
    if source.opening:
        return any(line.startswith("WID2 ") for line in source.opening[:20])
    # SEISAN's are Fortran records, the first of 80 bytes, between markers of four or eight.
    markers = [struct.pack(order + size, 80) for order in "<>" for size in "iq"]
    is_seisan = start.startswith(b"KP") or any(
        start.startswith(mark) and start[len(mark) + 80 :].startswith(mark) for mark in markers
    )
    versions = {struct.pack(order + "i", version) for order in "<>" for version in (6, 7)}
    is_sac = len(start) >= _SAC_HEADER_BYTES and start[_SAC_VERSION_AT : _SAC_VERSION_AT + 4] in versions
    return bool(_SEED_RECORD.match(start)) or is_seisan or is_sac


def detect_responses(source: Source) -> bool:
    lines = source.opening[:60]
    marked = any(line.startswith(("CAL2 ", "B050F03", "ZEROS")) for line in lines)
    return marked or bool(
        re.match(rb"\d{6}V 010", source.start) or (lines and _SEISAN_RESPONSE.match(lines[0]))
    )


def read_waveforms(sources: list[Source]) -> Sequence:
    return Sequence(notes=(Message("Waveform files, kept but not read: {count:,}.", count=len(sources)),))


def read_responses(sources: list[Source]) -> Sequence:
    return Sequence(notes=(Message("Response files, kept but not read: {count:,}.", count=len(sources)),))
