"""Times, directions and intensities, for a reader with no seismology."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from babel import dates

from compute.messages import N_
from compute.wording import ROMAN, figures, roman
from dashapp.i18n import _, language

_DIRECTIONS = (
    N_("north"),
    N_("north-east"),
    N_("east"),
    N_("south-east"),
    N_("south"),
    N_("south-west"),
    N_("west"),
    N_("north-west"),
)
_FEELS = N_("not felt, very weak, weak, light, moderate, strong, very strong, severe, violent, extreme")
_PATTERNS = {"en": "d MMMM y, HH:mm", "es": "d 'de' MMMM 'de' y, HH:mm 'h'"}


def local_time(moment: datetime, zone: str) -> str:
    return dates.format_datetime(moment, _PATTERNS[language.get()], ZoneInfo(zone), language.get())


def full_time(moment: datetime, zone: str) -> str:
    """With its zone, and in UTC; with UTC's date too where that is another."""
    local, utc = moment.astimezone(ZoneInfo(zone)), moment.astimezone(UTC)
    if zone == "UTC":
        return f"{local_time(moment, zone)} UTC"
    offset = f"{local:%z}".replace("-", "−")
    offset = f"UTC{offset[0]}{int(offset[1:3])}" + f":{offset[3:5]}" * (offset[3:5] != "00")
    day = "" if local.date() == utc.date() else dates.format_date(utc, "d MMM, ", language.get())
    name = _("{city} time").format(
        city=dates.get_timezone_location(ZoneInfo(zone), language.get(), return_city=True)
    )
    return f"{local_time(moment, zone)} ({name}, {offset}; {day}{utc:%H:%M} UTC)"


def direction(azimuth_deg: float) -> str:
    return _(_DIRECTIONS[round(azimuth_deg / 45) % 8])


def feel(intensity: float) -> str:
    return _(_FEELS).split(", ")[ROMAN.index(roman(intensity))]


def odds(shown: str) -> str:
    """A percentage as it is shown, as so many cases among so many."""
    if shown[0] in "<>":
        return _("under 1 in 100") if shown[0] == "<" else _("over 99 in 100")
    return _("{count} in 100").format(count=shown[:-1])


def km(distance_km: float) -> str:
    return figures(max(round(distance_km), 1)).removesuffix(".0")
