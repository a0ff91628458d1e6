"""What a user may say of how to read a file, and the doubts that it settles."""

from collections.abc import Mapping
from typing import Literal, Self
from zoneinfo import ZoneInfo

import pydantic

from compute.messages import N_, InputError, Message
from compute.parameters import Parameters, parameter

UNITS = {"km": N_("Kilometres"), "m": N_("Metres")}
ZONES = ("UTC", "America/Mexico_City", "America/Tijuana", "America/Hermosillo", "America/Mazatlan")
SSN_ZONE = "America/Mexico_City"


class ReadOptions(Parameters):
    """A blank leaves the matter to the file."""

    date_order: Literal["day-first", "month-first", "year-first"] | None = parameter(
        None,
        "Order of dates",
        "For dates such as 03/04/2020.",
        choices={
            "day-first": N_("Day first"),
            "month-first": N_("Month first"),
            "year-first": N_("Year first"),
        },
    )
    time_zone: str | None = parameter(
        None,
        "Time zone",
        "Of times that name none: UTC, an offset such as UTC-6, or a zone such as America/Tijuana.",
    )
    longitudes: Literal["east", "west"] | None = parameter(
        None,
        "Positive longitudes",
        "Where a longitude with no sign lies.",
        choices={"east": N_("East"), "west": N_("West")},
    )
    depth_unit: Literal["km", "m"] | None = parameter(
        None, "Unit of depth", "Of events, and of layers' tops.", choices=UNITS
    )
    depths: Literal["down", "up"] | None = parameter(
        None,
        "Positive depths",
        "Up, if depths are written as negative heights.",
        choices={"down": N_("Down"), "up": N_("Up")},
    )
    elevation_unit: Literal["km", "m"] | None = parameter(
        None, "Unit of elevation", "Of stations.", choices=UNITS
    )
    weights: Literal["codes", "plain"] | None = parameter(
        None,
        "Pick weights",
        "In a table of picks.",
        choices={"codes": N_("Codes: 0 is the best"), "plain": N_("Weights: 1 is the best")},
    )
    takeoff_from: Literal["down", "up"] | None = parameter(
        None,
        "Take-off angles from",
        "In a table of polarities. HASH counts from down, and SKHASH from up.",
        choices={"down": N_("Straight down"), "up": N_("Straight up")},
    )
    which_model: str | None = parameter(None, "Velocity model", "Its name, in a table that has several.")
    columns: tuple[str, ...] = parameter(
        (),
        "Columns",
        "What a table's columns hold, by heading or number, as in latitude=Y,depth_km=4,other=Notes.",
    )
    measures: bool = parameter(
        False,
        "Only measures",
        "Read a table as numbers about events, with no time or place, as for a regression.",
    )
    skip_bad_rows: bool = parameter(
        False, "Skip faulty rows", "Count and leave out a table's faulty rows, in place of refusing it."
    )

    @pydantic.model_validator(mode="after")
    def _make_sense(self) -> Self:
        if self.time_zone and not is_zone(self.time_zone):
            message = Message(
                "“{value}” is not a time zone. Write it like UTC, UTC-6 or America/Mexico_City.",
                value=self.time_zone[:40],
            )
            raise InputError(message)
        for item in self.columns:
            if "=" not in item:
                raise InputError(Message("“{value}” should be written like latitude=Y.", value=item[:40]))
        return self


NO_OPTIONS = ReadOptions()


def offset_hours(zone: str) -> float | None:
    """Of `UTC`, `UTC-6` or `+05:30`; None for anything else."""
    hours, _colon, minutes = (zone.upper().removeprefix("UTC").removeprefix("GMT") or "+0").partition(":")
    if not (hours[0:1] in ("+", "-") and hours[1:].isdecimal() and (minutes or "0").isdecimal()):
        return None
    offset = int(hours[1:]) + int(minutes or 0) / 60
    return None if offset > 14 else -offset if hours[0] == "-" else offset


def is_zone(text: str) -> bool:
    try:
        return offset_hours(text) is not None or bool(ZoneInfo(text))
    except (KeyError, OSError, ValueError):
        return False


class Doubt(Message):
    """What a file leaves open, and the `option` that settles it.

    As a note, it says what was `assumed`. In an error, nothing could be. `choices` has the answers that
    make sense, with their labels; it is empty if they are not a short list.
    """

    def __init__(
        self, said: Message, option: str, assumed: str | None = None, choices: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(said.template, **said.values)
        self.option, self.assumed = option, assumed
        self.choices = dict(ReadOptions.declarations()[option].choices if choices is None else choices)
