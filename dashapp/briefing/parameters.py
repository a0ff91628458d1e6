"""A briefing's parameters: its forecast's, and its times."""

from zoneinfo import available_timezones

import pydantic

from compute.hazard.parameters import AUTOMATIC
from compute.messages import InputError, Message
from compute.parameters import parameter
from compute.seismicity.parameters import ForecastParameters


class BriefingParameters(ForecastParameters):
    local_zone: str | None = parameter(None, "Local time", "Such as America/Tijuana.", blank=AUTOMATIC)
    next_hours: float | None = parameter(
        None, "Next update in", unit="h", low=0.25, high=10_000, blank=AUTOMATIC
    )

    @pydantic.field_validator("local_zone")
    @classmethod
    def _is_a_zone(cls, name: str | None) -> str | None:
        if name is not None and name not in available_timezones():
            raise InputError(
                Message("“{value}” is no time zone. Write it like America/Tijuana.", value=name[:40])
            )
        return name
