"""Read QuakeML: each event's preferred origin, with all its picks, amplitudes, magnitudes and mechanisms."""

import math
import re
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from typing import Any

from compute.formats import markup
from compute.formats.bulletin import DURATION, Amplitude, Bulletin, Event, Magnitude, Pick
from compute.formats.quakeml.identifiers import KM_PER_DEGREE, SYNTHETIC_REMARK, event_id
from compute.formats.text import Source
from compute.formats.vocabulary import event_type_of, magnitude_type_of, onset_of, polarity_of
from compute.mechanism.planes import plane_of_tensor
from compute.messages import N_, Message
from compute.sequence.tables import TENSOR_COLUMNS, UNUSED

_EPOCH, _MICROSECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)
_LEAP_SECOND = re.compile(r"(?<=T\d\d:\d\d:)60")
# SeisComP gives the uncertainty of latitude and longitude in km, where the standard has degrees.
_IN_KM = re.compile(r"smi:(scs|org\.gfz|.*(sc3|seiscomp))")
# Most of a large file, and of no use here. The preferred origin's arrivals are read by themselves.
_NOT_READ = dict.fromkeys(
    ["pick", "arrival", "amplitude"], frozenset(["creationInfo", "filterID", "methodID", "earthModelID"])
)
_NOT_READ["origin"] = frozenset(["arrival"])
_IN_NANOMETRES = {"m": "nm", "m/s": "nm/s"}


def detect(source: Source) -> bool:
    return markup.root_name(source).lower() == "quakeml"


def fill(source: Source, bulletin: Bulletin) -> None:
    for element in markup.elements(source, "event"):
        parts: dict[str, list[_Node]] = defaultdict(list)
        own = {}
        for child in element:
            kind = markup.local(child.tag)
            if kind == "stationMagnitude":
                bulletin.tally.add(N_("station magnitudes, not kept: {count:,}"), source, child.sourceline)
            elif len(child):
                parts[kind].append(_Node(source, child, kind))
            else:
                own[kind] = (child.text or "").strip()
        if own.get("type") == "not existing":
            bulletin.tally.add(
                N_("events withdrawn as not existing, left out: {count:,}"), source, element.sourceline
            )
            continue
        event = Event(element.sourceline, {"id": event_id(element.get("publicID", ""))})
        _describe(event, own, parts, source, bulletin)
        bulletin.add(source, event)


class _Node:
    """An element's values, by path."""

    __slots__ = ("element", "get", "id", "source")

    def __init__(self, source: Source, element: Any, kind: str) -> None:
        self.source, self.element, self.id = source, element, element.get("publicID", "").strip()
        self.get = markup.leaves(element, _NOT_READ.get(kind, ())).get

    def number(self, path: str, low: float = -math.inf, high: float = math.inf) -> float:
        if (text := self.get(path)) is None:
            return math.nan
        try:
            if not math.isfinite(value := float(text)):
                return math.nan
            if low <= value <= high:
                return value
        except ValueError:
            pass  # the source words the refusal
        return self.source.number(text, self.element.sourceline, path, low, high)

    def time_us(self, path: str) -> int | None:
        if (text := self.get(path)) is None:
            return None
        try:
            written, leaps = _LEAP_SECOND.subn("59", text) if ":60" in text else (text, 0)
            time = datetime.fromisoformat(written)
        except ValueError:
            raise self.source.error(
                Message("“{value}” is not a date", value=text[:40]), self.element.sourceline
            ) from None
        return ((time if time.tzinfo else time.replace(tzinfo=UTC)) - _EPOCH) // _MICROSECOND + leaps * 10**6

    def stream(self) -> tuple[str, str | None, str | None]:
        """Station, network and channel."""
        codes = self.get("waveformID", {})
        return (
            codes.get("stationCode", "").strip(),
            codes.get("networkCode") or None,
            codes.get("channelCode") or None,
        )


def _preferred_first(nodes: list[_Node], preferred: str | None) -> list[_Node]:
    return sorted(nodes, key=lambda node: node.id != preferred) if len(nodes) > 1 else nodes


def _describe(
    event: Event, own: dict[str, str], parts: dict[str, list[_Node]], source: Source, bulletin: Bulletin
) -> None:
    kind = event_type_of(own.get("type", ""))
    if kind == "explosion" and own.get("typeCertainty") == "suspected":
        kind = "probable explosion"
    place = next((text for node in parts["description"] if (text := node.get("text"))), None)
    event.values |= {"event_type": None if kind in ("not reported", "null") else kind, "place": place}
    bulletin.synthetic |= any(node.get("text") == SYNTHETIC_REMARK for node in parts["comment"])

    origins = _preferred_first(parts["origin"], own.get("preferredOriginID"))
    if origins:
        event.values |= _origin(origins[0])
    for other in origins[1:]:
        bulletin.tally.add(
            N_("other solutions than the preferred one, not kept: {count:,}"),
            source,
            other.element.sourceline,
        )
    event.magnitudes = [
        Magnitude(
            size,
            magnitude_type_of(node.get("type", "")),
            node.get("creationInfo/agencyID"),
            node.number("mag/uncertainty"),
        )
        for node in _preferred_first(parts["magnitude"], own.get("preferredMagnitudeID"))
        if not math.isnan(size := node.number("mag/value"))
    ]
    for node in _preferred_first(parts["focalMechanism"], own.get("preferredFocalMechanismID")):
        if mechanism := _mechanism(node):
            event.mechanisms.append(mechanism)
        else:
            bulletin.tally.add(
                N_("mechanisms with no plane and no tensor, left out: {count:,}"),
                source,
                node.element.sourceline,
            )
    _add_readings(event, origins, parts, source, bulletin)


def _origin(node: _Node) -> dict[str, Any]:
    latitude, longitude = node.number("latitude/value", -90, 90), node.number("longitude/value", -360, 360)
    horizontal_km = node.number("originUncertainty/maxHorizontalUncertainty") / 1000
    if not horizontal_km > 0:
        horizontal_km = node.number("originUncertainty/horizontalUncertainty") / 1000
    if not horizontal_km > 0:
        north, east = node.number("latitude/uncertainty"), node.number("longitude/uncertainty")
        in_km = _IN_KM.match(node.id) or north >= 1
        shrunk = east if in_km else east * math.cos(math.radians(latitude))
        horizontal_km = math.hypot(north, shrunk) * (1 if in_km else KM_PER_DEGREE)
    return {
        "time": node.time_us("time/value"),
        "latitude": latitude,
        "longitude": longitude - math.copysign(360, longitude) if abs(longitude) > 180 else longitude,
        "depth_km": node.number("depth/value", -20_000, 800_000) / 1000,
        "horizontal_error_km": horizontal_km or math.nan,
        "depth_error_km": node.number("depth/uncertainty") / 1000 or math.nan,
        "time_error_s": node.number("time/uncertainty"),
        "rms_s": node.number("quality/standardError"),
        "gap_deg": node.number("quality/azimuthalGap"),
        "nearest_km": node.number("quality/minimumDistance") * KM_PER_DEGREE,
        "phase_count": node.number("quality/usedPhaseCount"),
        "station_count": node.number("quality/usedStationCount"),
        "depth_fixed": node.get("depthType") == "operator assigned" or None,
        "status": node.get("evaluationStatus") or node.get("evaluationMode"),
        "agency": node.get("creationInfo/agencyID"),
    }


def _mechanism(node: _Node) -> dict[str, float]:
    planes = node.element.find("{*}nodalPlanes")
    number = "2" if planes is not None and planes.get("preferredPlane") == "2" else "1"
    plane = {
        name: node.number(f"nodalPlanes/nodalPlane{number}/{name}/value")
        for name in ("strike", "dip", "rake")
    }
    components = [node.number(f"momentTensor/tensor/M{column[1:3]}/value") for column in TENSOR_COLUMNS]
    if math.isnan(sum(plane.values())):
        if math.isnan(sum(components)) or not any(components):
            return {}
        plane = plane_of_tensor(components)
    tensor = dict(zip(TENSOR_COLUMNS, components, strict=True))
    return plane | tensor | {"m0_nm": node.number("momentTensor/scalarMoment/value")}


def _add_readings(
    event: Event, origins: list[_Node], parts: dict[str, list[_Node]], source: Source, bulletin: Bulletin
) -> None:
    listed = [
        _Node(source, element, "arrival")
        for origin in origins[:1]
        for element in origin.element.iterchildren("{*}arrival")
    ]
    arrivals = {arrival.get("pickID"): arrival for arrival in listed}
    picks = {node.id: node for node in parts["pick"]}
    for node in parts["amplitude"]:
        pick = picks.get(node.get("pickID", ""))
        if amplitude := _amplitude(node, pick):
            event.amplitudes.append(amplitude)
        else:
            bulletin.tally.add(
                N_("readings with no station or no value, left out: {count:,}"),
                source,
                node.element.sourceline,
            )
    measured_at = {node.get("pickID") for node in parts["amplitude"]}
    for node in parts["pick"]:
        arrival, time = arrivals.get(node.id), node.time_us("time/value")
        station, network, channel = node.stream()
        name = (arrival and arrival.get("phase")) or node.get("phaseHint", "")
        if node.id in measured_at and name.startswith(("A", "IA", "IV", "END")):
            continue
        if time is None or not station:
            bulletin.tally.add(
                N_("readings with no station or no value, left out: {count:,}"),
                source,
                node.element.sourceline,
            )
            continue
        weight = arrival.number("timeWeight") if arrival else 0.0 if arrivals else 1.0
        if arrivals and not arrival:
            template = N_("picks that the preferred origin does not use, kept but not used: {count:,}")
            bulletin.tally.add(template, source, node.element.sourceline)
        weight = (1.0 if math.isnan(weight) else max(weight, 0)) * (
            node.get("evaluationStatus") != "rejected"
        )
        uncertainty_s = node.number("time/uncertainty")
        if math.isnan(uncertainty_s):
            uncertainty_s = (node.number("time/lowerUncertainty") + node.number("time/upperUncertainty")) / 2
        slowness = node.number("horizontalSlowness/value")
        event.picks.append(
            Pick(
                station,
                name,
                time,
                weight,
                None if weight else UNUSED,
                network,
                channel,
                onset_of(node.get("onset", "")),
                polarity_of(node.get("polarity", "")),
                uncertainty_s,
                *_ray(arrival),
                node.number("backazimuth/value"),
                KM_PER_DEGREE / slowness if slowness > 0 else math.nan,
            )
        )


def _ray(arrival: _Node | None) -> tuple[float, float, float, float]:
    """Residual, distance, azimuth and take-off angle."""
    if arrival is None:
        return math.nan, math.nan, math.nan, math.nan
    distance_km = arrival.number("distance") * KM_PER_DEGREE
    return (
        arrival.number("timeResidual"),
        distance_km,
        arrival.number("azimuth"),
        arrival.number("takeoffAngle/value"),
    )


def _amplitude(node: _Node, pick: _Node | None) -> Amplitude | None:
    stream = node.stream()
    station, network, channel = stream if stream[0] or not pick else pick.stream()
    size, kind, unit = node.number("genericAmplitude/value"), node.get("type", "A"), node.get("unit")
    if not station or math.isnan(size):
        return None
    time = node.time_us("timeWindow/reference") or node.time_us("scalingTime/value")
    read = Amplitude(
        station,
        kind,
        time=time or (pick.time_us("time/value") if pick else None),
        network=network,
        channel=channel,
    )
    if unit == "s" or kind == "END" or node.get("category") == DURATION:
        return read._replace(kind=DURATION, duration_s=size)
    if unit in _IN_NANOMETRES:
        size, unit = float(f"{size * 1e9:.12g}"), _IN_NANOMETRES[unit]
    elif unit == "other":
        unit = node.get("comment/text", "").partition("unit: ")[2] or None
    return read._replace(amplitude=size, unit=unit, period_s=node.number("period/value"))
