"""Write QuakeML that is valid against its schema."""

import html
from typing import Any

from compute.formats.bulletin import DURATION
from compute.formats.by_event import Described, by_event
from compute.formats.quakeml.identifiers import KM_PER_DEGREE, OURS, SYNTHETIC_REMARK, resource
from compute.formats.table.write import CONTROL_CHARACTERS
from compute.mechanism.planes import auxiliary_plane
from compute.messages import InputError, Message
from compute.sequence.tables import TENSOR_COLUMNS, Sequence

_TYPES_IN_SCHEMA = (
    "earthquake,anthropogenic event,collapse,cavity collapse,mine collapse,building collapse,explosion,"
    "accidental explosion,chemical explosion,controlled explosion,experimental explosion,"
    "industrial explosion,mining explosion,quarry blast,road cut,blasting levee,nuclear explosion,"
    "induced or triggered event,rock burst,reservoir loading,fluid injection,fluid extraction,crash,"
    "plane crash,train crash,boat crash,other event,atmospheric event,sonic boom,sonic blast,acoustic noise,"
    "thunder,avalanche,snow avalanche,debris avalanche,hydroacoustic event,ice quake,slide,landslide,"
    "rockslide,meteorite,volcanic eruption"
)
_EVENT_TYPES = frozenset(_TYPES_IN_SCHEMA.split(","))
_STATUSES = {word: word for word in ("preliminary", "confirmed", "reviewed", "final", "rejected")}
_STATUSES |= {"revisado": "reviewed", "verificado": "preliminary"}
_IN_SI = {"nm": ("m", 1e-9), "nm/s": ("m/s", 1e-9), "m": ("m", 1), "m/s": ("m/s", 1)}
_LONGEST_CODE, _LONGEST_TYPE, _LONGEST_AGENCY = 8, 32, 64


class _Xml(str):
    """Text that is already markup."""


def write(sequence: Sequence) -> str:
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">',
        f'<eventParameters publicID="{OURS}/catalogue">',
        _tag("comment", text=sequence.credit or None),
        *(_event(described, sequence.synthetic) for described in by_event(sequence)),
        "</eventParameters>",
        "</q:quakeml>\n",
    ]
    return "\n".join(filter(None, lines))


def losses(sequence: Sequence) -> list[Message]:
    count = int((sequence.events["time"].notna() & sequence.events["latitude"].isna()).sum())
    message = Message(
        "Times left out, because an origin in QuakeML needs an epicentre: {count:,}.", count=count
    )
    return [message] * bool(count)


def _text(value: Any) -> str:
    if isinstance(value, _Xml):
        return value
    if isinstance(value, str):
        return html.escape(CONTROL_CHARACTERS.sub(" ", value))
    if isinstance(value, int | float):
        return f"{value:.12g}"
    return str(value.tz_convert(None).isoformat(timespec="microseconds")) + "Z"


def _tag(name: str, /, *markup: str, public_id: str = "", **children: Any) -> _Xml:
    """Children that are None are left out, and so is an element that has none."""
    inner = "".join(
        f"<{key}>{_text(value)}</{key}>" for key, value in children.items() if value not in (None, "")
    )
    inner += "".join(markup)
    named = f' publicID="{public_id}"' if public_id else ""
    return _Xml(f"<{name}{named}>{inner}</{name}>" + "\n" * bool(public_id) if inner else "")


def _value(name: str, value: Any, uncertainty: float | None = None) -> _Xml:
    return _Xml("") if value is None else _tag(name, value=value, uncertainty=uncertainty)


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def _count(value: float | None) -> int | None:
    return None if value is None else round(value)


def _agency(name: str | None) -> _Xml:
    return _tag("creationInfo", agencyID=name and name[:_LONGEST_AGENCY])


def _event(described: Described, synthetic: bool) -> str:
    event, own = described.event, resource(described.event.id)
    origin = f"{own}/origin" if None not in (event.time, event.latitude, event.longitude) else None
    kind = event.event_type and event.event_type.removeprefix("probable ")
    magnitudes = [
        _tag(
            "magnitude",
            _value("mag", row.magnitude, row.magnitude_error),
            _agency(row.magnitude_agency),
            public_id=f"{own}/magnitude/{number}",
            type=row.magnitude_type and row.magnitude_type[:_LONGEST_TYPE],
            originID=origin,
        )
        for number, row in enumerate(described.magnitudes)
    ]
    parts = [
        _tag("description", text=event.place, type=event.place and "region name"),
        _tag("comment", text=SYNTHETIC_REMARK if synthetic else None),
        "\n",
        _origin(described, own) if origin else "",
        *magnitudes,
        *(
            _mechanism(row, f"{own}/mechanism/{number}", origin)
            for number, row in enumerate(described.mechanisms)
        ),
        *(_pick(row, f"{own}/pick/{number}") for number, row in enumerate(described.picks)),
        *(_amplitude(row, f"{own}/amplitude/{number}") for number, row in enumerate(described.amplitudes)),
    ]
    return _tag(
        "event",
        *parts,
        public_id=own,
        preferredOriginID=origin,
        preferredMagnitudeID=f"{own}/magnitude/0" if magnitudes else None,
        preferredFocalMechanismID=f"{own}/mechanism/0" if described.mechanisms else None,
        type=kind and (kind if kind in _EVENT_TYPES else "other event"),
        typeCertainty="suspected" if kind != event.event_type else None,
    ).rstrip()


def _origin(described: Described, own: str) -> str:
    event = described.event
    arrivals = [
        _tag(
            "arrival",
            _value("takeoffAngle", pick.takeoff_deg),
            public_id=f"{own}/arrival/{number}",
            pickID=f"{own}/pick/{number}",
            phase=(pick.phase_name or pick.phase)[:_LONGEST_TYPE],
            azimuth=pick.azimuth_deg,
            distance=_times(pick.distance_km, 1 / KM_PER_DEGREE),
            timeResidual=pick.residual_s,
            timeWeight=0 if pick.use else pick.weight,
        )
        for number, pick in enumerate(described.picks)
    ]
    error_m = _times(event.horizontal_error_km, 1000)
    return _tag(
        "origin",
        _value("time", event.time, event.time_error_s),
        _value("latitude", event.latitude),
        _value("longitude", event.longitude),
        _value("depth", _times(event.depth_km, 1000), _times(event.depth_error_km, 1000)),
        _tag(
            "originUncertainty",
            horizontalUncertainty=error_m,
            preferredDescription="horizontal uncertainty" if error_m else None,
        ),
        _tag(
            "quality",
            usedPhaseCount=_count(event.phase_count),
            usedStationCount=_count(event.station_count),
            standardError=event.rms_s,
            azimuthalGap=event.gap_deg,
            minimumDistance=_times(event.nearest_km, 1 / KM_PER_DEGREE),
        ),
        _agency(event.agency),
        "\n",
        *arrivals,
        public_id=f"{own}/origin",
        depthType="operator assigned" if event.depth_fixed else None,
        evaluationMode=event.status if event.status in ("manual", "automatic") else None,
        evaluationStatus=_STATUSES.get(event.status),
    )


def _stream(row: Any) -> _Xml:
    codes = {"networkCode": row.network or "", "stationCode": row.station, "channelCode": row.channel}
    for code in codes.values():
        if code and len(code) > _LONGEST_CODE:
            raise InputError(
                Message(
                    "{format} has room for codes of {limit} letters, and “{code}” is longer.",
                    format="QuakeML",
                    limit=_LONGEST_CODE,
                    code=code[:40],
                )
            )
    return _Xml(
        "<waveformID "
        + " ".join(f'{key}="{_text(code)}"' for key, code in codes.items() if code is not None)
        + "/>"
    )


def _pick(pick: Any, public_id: str) -> str:
    return _tag(
        "pick",
        _value("time", pick.time, pick.uncertainty_s),
        _stream(pick),
        _value("backazimuth", pick.back_azimuth_deg),
        _value(
            "horizontalSlowness",
            KM_PER_DEGREE / pick.apparent_speed_km_s if pick.apparent_speed_km_s else None,
        ),
        public_id=public_id,
        onset=pick.onset,
        phaseHint=(pick.phase_name or pick.phase)[:_LONGEST_TYPE],
        polarity={1: "positive", -1: "negative"}.get(pick.polarity),
        evaluationStatus="rejected" if pick.use else None,
    )


def _amplitude(row: Any, public_id: str) -> str:
    """An amplitude in a unit that QuakeML lacks, such as mm on a record, names it in a comment."""
    unit, factor = ("s", 1) if row.kind == DURATION else _IN_SI.get(row.unit, (row.unit and "other", 1))
    size = row.duration_s if row.kind == DURATION else _times(row.amplitude, factor)
    if size is None:
        return ""
    return _tag(
        "amplitude",
        _value("genericAmplitude", size),
        _value("period", row.period_s),
        _value("scalingTime", row.time),
        _stream(row),
        _tag("comment", text=f"unit: {row.unit}" if unit == "other" else None),
        public_id=public_id,
        type="END" if row.kind == DURATION else row.kind[:_LONGEST_TYPE],
        category=DURATION if row.kind == DURATION else None,
        unit=unit,
    )


def _mechanism(row: Any, public_id: str, origin: str | None) -> str:
    first = {"strike": row.strike, "dip": row.dip, "rake": row.rake}
    second = {name: round(angle, 2) for name, angle in auxiliary_plane(**first).items()}
    planes = [
        _tag(f"nodalPlane{number}", *(_value(name, angle) for name, angle in plane.items()))
        for number, plane in ((1, first), (2, second))
    ]
    components = _tag(
        "tensor", *(_value(f"M{column[1:3]}", getattr(row, column)) for column in TENSOR_COLUMNS)
    )
    moment = _value("scalarMoment", row.m0_nm)
    tensor = _tag("momentTensor", moment, components, public_id=f"{public_id}/tensor", derivedOriginID=origin)
    return _tag(
        "focalMechanism",
        _tag("nodalPlanes", *planes),
        tensor if origin and (moment or components) else "",
        public_id=public_id,
    )
