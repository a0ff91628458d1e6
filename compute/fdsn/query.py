"""What to download."""

from datetime import UTC, datetime, timedelta
from typing import Self

import pydantic

from compute.earth.geodesy import wrap_longitude
from compute.messages import N_, InputError, Message
from compute.parameters import Parameters, parameter

Box = dict[str, float]


class Query(Parameters):
    centre: str = parameter(..., "Events from", "A data centre's name.")
    west: float = parameter(
        ...,
        "West",
        "The box's edge. It may lie across 180° from the east edge.",
        unit="°",
        low=-360,
        high=360,
    )
    east: float = parameter(..., "East", "The box's edge.", unit="°", low=-360, high=360)
    south: float = parameter(..., "South", "The box's edge.", unit="°", low=-90, high=90)
    north: float = parameter(..., "North", "The box's edge.", unit="°", low=-90, high=90)
    start: str = parameter(..., "From (UTC)", "Such as 2020-08-17, or 2020-08-17 15:30.")
    end: str | None = parameter(None, "To", "A day counts whole.", blank=N_("now"))
    min_magnitude: float | None = parameter(
        None, "Least magnitude", "Smaller events are left out.", low=-3, high=10, blank=N_("any")
    )
    picks: bool = parameter(False, "With picks", "Not every centre has them.")
    station_centre: str | None = parameter(None, "Stations from", "A data centre's name.", blank=N_("none"))
    station_margin_deg: float = parameter(
        1.0, "Stations' margin", "How far beyond the box to look for stations.", unit="°", low=0, high=30
    )

    @pydantic.model_validator(mode="after")
    def _make_sense(self) -> Self:
        if self.south >= self.north:
            raise InputError(Message("The box's south edge must lie south of its north edge."))
        if self.west == self.east or (self.west > self.east and not self.west > 0 > self.east):
            raise InputError(
                Message("The box's west edge must lie west of its east edge. West longitudes are negative.")
            )
        start, end = self.period()
        if start >= end:
            raise InputError(Message("The period must start before it ends, and before now."))
        return self

    def period(self) -> tuple[datetime, datetime]:
        if not self.end:
            return _time(self.start), datetime.now(UTC).replace(tzinfo=None, microsecond=0)
        is_day = len(self.end.strip()) <= len("2020-08-17")
        return _time(self.start), _time(self.end) + is_day * timedelta(days=1, milliseconds=-1)

    def boxes(self, margin_deg: float = 0) -> list[Box]:
        """Two, if it lies across 180°, which centres do not agree how to write."""
        width = min((self.east - self.west) % 360 or 360, 360) + 2 * margin_deg
        west = float(wrap_longitude(self.west - margin_deg))
        spans = [(west, west + width)] if west + width <= 180 else [(west, 180), (-180, west + width - 360)]
        latitudes = {
            "minlatitude": max(self.south - margin_deg, -90),
            "maxlatitude": min(self.north + margin_deg, 90),
        }
        return [
            latitudes | {"minlongitude": round(low, 6), "maxlongitude": round(high, 6)}
            for low, high in ([(-180, 180)] if width >= 360 else spans)
        ]


def _time(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text.strip())
        time = time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
        time + timedelta(days=1)
    except (OverflowError, ValueError):
        raise InputError(
            Message("“{value}” is not a time. Write it like 2020-08-17 15:30.", value=text[:40])
        ) from None
    return time
