"""An event's records as they are looked at: in some unit, filtered, and turned."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from compute.arrays import Floats
from compute.magnitude.scales import GAIN
from compute.messages import N_
from compute.parameters import parameter
from compute.waveforms.channels import Channel, Gather, Sensor, horizontals_turned
from compute.waveforms.filters import MOTIONS
from compute.waveforms.parameters import Banded
from compute.waveforms.response import wood_anderson

_UNITS = {
    "displacement": ("m", 1.0),
    "velocity": ("m/s", 1.0),
    "acceleration": ("m/s²", 1.0),
    "wood-anderson": ("mm", 1000 * GAIN),
}


class Look(Banded):
    components: Literal["z", "zne", "zrt", "recorded"] = parameter(
        "z", "Components", choices={"z": "Z", "zne": "Z N E", "zrt": "Z R T"}
    )
    motion: Literal["counts", "displacement", "velocity", "acceleration", "wood-anderson"] = parameter(
        "counts",
        "Show",
        "A channel with no response stays in counts.",
        choices={
            "counts": N_("Counts"),
            "displacement": N_("Displacement"),
            "velocity": N_("Velocity"),
            "acceleration": N_("Acceleration"),
            "wood-anderson": "Wood–Anderson",
        },
    )
    low_hz: float | None = parameter(None, "Band from", unit="Hz", low=0.001, blank=N_("no limit"))
    high_hz: float | None = parameter(None, "Band to", unit="Hz", low=0.01, blank=N_("no limit"))


class Trace(NamedTuple):
    """`channel` gives its times, and its fault."""

    sensor: Sensor
    channel: Channel
    code: str
    data: Floats
    unit: str


def traces_of(gather: Gather, look: Look, damping: float = 0.8) -> Iterator[Trace]:
    """The filter is causal, so that nothing comes before an onset. Horizontals are turned where they can
    be.
    """
    for sensor in gather.sensors:
        channels = sensor.channels
        if look.components == "z":
            yield from (
                _trace(sensor, each, look, damping)
                for each in [each for each in channels if each.is_vertical] or channels[:1]
            )
            continue
        own = [_trace(sensor, each, look, damping) for each in channels]
        toward_deg, letters = (sensor.back_azimuth_deg + 180, "RT") if look.components == "zrt" else (0, "NE")
        is_turned = letters == "NE" and all(
            each.is_vertical or each.azimuth_deg in (0, 90) for each in channels
        )
        can_turn = (
            not (is_turned or look.components == "recorded" or math.isnan(toward_deg))
            and len({each.unit for each in own}) == 1
        )
        if can_turn and (turned := horizontals_turned(sensor, [each.data for each in own], toward_deg)):
            pair = zip(letters, turned[1:], strict=True)
            horizontals = [
                Trace(sensor, turned[0], turned[0].code[:-1] + letter, data, own[0].unit)
                for letter, data in pair
            ]
            own = [each for each in own if each.channel.is_vertical] + horizontals
        yield from own


def _trace(sensor: Sensor, channel: Channel, look: Look, damping: float) -> Trace:
    unit, factor, exchange = N_("counts"), 1.0, None
    if channel.response and look.motion != "counts":
        (unit, factor), wanted = _UNITS[look.motion], MOTIONS.get(look.motion) or wood_anderson(damping)
        exchange = channel.response, wanted
    data = channel.spectrum.filtered((look.low_hz, look.high_hz), exchange=exchange, causal=True)
    return Trace(sensor, channel, channel.code, factor * data, unit)
