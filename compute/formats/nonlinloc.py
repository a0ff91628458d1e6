"""NonLinLoc's hypocentre files and phase files (Lomax et al. 2000)."""

import math
import re
from datetime import UTC, datetime, timedelta

from compute.formats.bulletin import DURATION, Amplitude, Bulletin, Event, Magnitude, Pick
from compute.formats.text import Source, to_number
from compute.formats.vocabulary import is_magnitude, onset_of, polarity_of
from compute.messages import Message
from compute.sequence.tables import REJECTED, UNUSED

PICK_LAYOUT = "ID Ins Cmp On Pha FM Date HrMn Sec Err ErrMag Coda Amp Per"
_PICK = re.compile(r"\s*(\S+\s+){6}\d{8}\s+\d{1,4}\s+\S+\s+(GAU|BOX)\s")
_EPOCH, _MICROSECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)
# Of the values after `>`.
_RESIDUAL, _DISTANCE, _AZIMUTH, _TAKEOFF, _RAY_QUALITY = 1, 6, 7, 9, 10


def detect(source: Source) -> bool:
    lines = [line for line in source.opening[:20] if line.strip() and not line.startswith(("#", "PUBLIC_ID"))]
    return bool(lines) and (lines[0].startswith('NLLOC "') or bool(_PICK.match(lines[0])))


def fill(source: Source, bulletin: Bulletin) -> None:
    """A phase file has only picks, with a blank line after each event's."""
    if found := re.search(r"^TRANS(FORM)? +NONE", source.text, re.MULTILINE):
        cause = Message("the positions are in a grid's kilometres (TRANS NONE), not degrees")
        raise source.error(cause, source.text.count("\n", 0, found.start()) + 1)
    event, in_solution = None, False
    for line, text in enumerate([*source.lines, ""], start=1):
        fields = text.split()
        keyword = fields[0] if fields else ""
        if keyword == "END_NLLOC" or not (fields or in_solution):
            if event and (in_solution or event.picks):
                bulletin.add(source, event)
            event, in_solution = None, False
        elif keyword == "NLLOC" and in_solution:
            raise source.error(Message("the solution before this one has no END_NLLOC"), line)
        elif keyword == "NLLOC":
            status = (re.findall(r'"([^"]*)"', text)[1:2] or [""])[0]
            event, in_solution = Event(line, {"status": None if status == "LOCATED" else REJECTED}), True
        elif fields and not keyword.startswith("#"):
            event = event or Event(line)
            if (
                _PICK.match(text)
                or not (in_solution or keyword == "PUBLIC_ID")
                or (" > " in text and keyword not in ("PHASE", "COMMENT"))
            ):
                _add_pick(source, line, text, event)
            else:
                _add_statement(source, line, fields, event)
    if in_solution:
        raise source.error(Message("the last solution has no END_NLLOC: the file may have been cut short"))
    if _PICK.match(source.lines[-1]):
        bulletin.tally.unfinished(source)


def _time_us(source: Source, fields: list[str], line: int) -> int:
    return (source.time(fields, line) - _EPOCH) // _MICROSECOND


def _add_statement(source: Source, line: int, fields: list[str], event: Event) -> None:
    """The statements not named here restate the solution, or describe the search."""

    def after(name: str, offset: int = 1) -> float:
        at = fields.index(name) + offset if name in fields else len(fields)
        value = to_number(fields[at]) if at < len(fields) else None
        return math.nan if value is None else value

    def positive(value: float) -> float:
        return value if value > 0 else math.nan

    keyword, values = fields[0], event.values
    if keyword == "GEOGRAPHIC":
        source.need(fields, line, "GEOGRAPHIC OT YR MO DY HR MN SC Lat LAT Long LON Depth DEP")
        values["time"] = _time_us(source, fields[2:8], line)
        values |= source.position(fields[9], fields[11], line)
        values["depth_km"] = source.number(fields[13], line, "DEP", -10, 800)
    elif keyword == "QUALITY":
        names = {"rms_s": "RMS", "phase_count": "Nphs", "gap_deg": "Gap", "nearest_km": "Dist"}
        values |= {column: positive(after(name)) for column, name in names.items()}
        sizes = [Magnitude(after("Mamp"), "ML"), Magnitude(after("Mdur"), "MD")]
        event.magnitudes = [size for size in sizes if is_magnitude(size.magnitude)]
    elif keyword == "STATISTICS":
        values["depth_error_km"] = math.sqrt(positive(after("ZZ")))
    elif keyword == "QML_OriginUncertainty":
        values["horizontal_error_km"] = positive(after("maxHorUnc"))
    elif keyword == "PUBLIC_ID" and fields[1:2] not in ([], ["None"]):
        values["id"] = fields[1].rpartition("/")[2]
    elif keyword == "FOCALMECH" and after("nObs") > 0 and 0 < after("Mech", 2) <= 90:
        dip_direction, dip, rake = (after("Mech", offset) for offset in (1, 2, 3))
        event.mechanisms.append({"strike": (dip_direction - 90) % 360, "dip": dip, "rake": rake})


def _add_pick(source: Source, line: int, text: str, event: Event) -> None:
    observed, _mark, computed = text.partition(">")
    fields = observed.split()
    source.need(fields, line, PICK_LAYOUT)
    station, _instrument, component, onset, phase, motion, date, clock, seconds = fields[:9]
    error_s, coda_s, amplitude, period_s, *prior = (
        source.number(field, line, name)
        for field, name in zip(fields[10:15], [*PICK_LAYOUT.split()[10:], "PriorWt"], strict=False)
    )
    clock, weight = clock.zfill(4), max(prior[0], 0) if prior else 1.0
    time = _time_us(source, [date[:4], date[4:6], date[6:], clock[:2], clock[2:], seconds], line)
    channel = None if component == "?" else component
    pick = Pick(
        station,
        phase,
        time,
        weight,
        None if weight else UNUSED,
        channel=channel,
        onset=onset_of(onset),
        polarity=polarity_of(motion),
        uncertainty_s=error_s if error_s > 0 else math.nan,
    )
    ray = [to_number(field) or 0.0 for field in computed.split()]
    if len(ray) > _RAY_QUALITY and ray[_DISTANCE] > 0:
        takeoff_deg = ray[_TAKEOFF] if ray[_RAY_QUALITY] > 0 else math.nan
        pick = pick._replace(
            residual_s=ray[_RESIDUAL],
            distance_km=ray[_DISTANCE],
            azimuth_deg=ray[_AZIMUTH],
            takeoff_deg=takeoff_deg,
        )
    event.picks.append(pick)
    if amplitude > 0:
        period_s = period_s if period_s > 0 else math.nan
        event.amplitudes.append(
            Amplitude(station, "A", amplitude, None, period_s, time=time, channel=channel)
        )
    if coda_s > 0:
        event.amplitudes.append(Amplitude(station, DURATION, duration_s=coda_s, time=time, channel=channel))
