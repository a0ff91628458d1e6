"""The parameters of sequences, their statistics and their forecasts."""

from typing import Any, Self

import pydantic

from compute.hazard.parameters import AUTOMATIC, OfGrid, OfShaking
from compute.messages import N_, InputError, Message
from compute.parameters import OfEvents, parameter
from compute.seismicity.regimes import REGIMES
from compute.times import typed_time

_REGIME_TITLES = {
    "ANSR-SHALCON": N_("Active continent, shallow"),
    "ANSR-DEEPCON": N_("Active continent, deep"),
    "ANSR-OCEANBD": N_("Oceanic plate boundary"),
    "SZ-GENERIC": N_("Subduction"),
    "SZ-ONSHORE": N_("Subduction, onshore"),
    "SZ-INLBACK": N_("Subduction, inland"),
    "SZ-OUTERTR": N_("Subduction, outer rise"),
    "SCR-GENERIC": N_("Stable continent"),
    "CAL-SCSN": N_("Southern California"),
    "CAL-NCSS": N_("Northern California"),
}
REGIME_TITLES = _REGIME_TITLES | {name: name for name in REGIMES if name not in _REGIME_TITLES}


class SequencesParameters(OfEvents):
    fewest_events: int = parameter(5, "Fewest events", low=1, high=10_000)


class OfAftershocks(OfEvents):
    """`event_ids` says only where to seek the main shock: a filter would hide aftershocks from the fit."""

    main_shock: str | None = parameter(None, "Main shock", "By its id.", blank=AUTOMATIC)
    as_of: str | None = parameter(
        None,
        "As of (UTC)",
        "Such as 2020-08-17 15:30. Only earlier events are used.",
        blank=N_("the last event"),
    )
    start_days: float | None = parameter(
        None,
        "Days after the main shock",
        "In place of a time. Only earlier events are used.",
        low=0,
        high=36_500,
    )
    radius_km: float | None = parameter(
        None, "Radius", "Of the zone of aftershocks.", unit="km", low=1, high=2000, blank=AUTOMATIC
    )
    mc: float | None = parameter(
        None, "Mc", "The magnitude above which no event is missed.", low=-2, high=8, blank=AUTOMATIC
    )

    @pydantic.model_validator(mode="after")
    def _has_one_moment(self) -> Self:
        if self.as_of and typed_time(self.as_of) and self.start_days is not None:
            raise InputError(Message("Give a time, or the days after the main shock, but not both."))
        return self


class StatisticsParameters(OfAftershocks):
    whole: bool = parameter(True, "All the selection", "Off, only the main shock's sequence is counted.")
    delta_m: float | None = parameter(None, "Step of the magnitudes", low=0.001, high=0.5, blank=AUTOMATIC)
    least_rise: float = parameter(0.2, "Least rise, for b-positive", low=0.01, high=2)


class ForecastParameters(OfAftershocks):
    regime: str = parameter("auto", "Regime", choices={"auto": N_("By place and depth"), **REGIME_TITLES})
    update: bool = parameter(
        True, "Update with the aftershocks", "Off, the forecast is the regime's generic one."
    )

    @pydantic.field_validator("regime", mode="before")
    @classmethod
    def _is_known(cls, name: Any) -> str:
        if (known := str(name).upper().replace("AUTO", "auto")) not in ("auto", *REGIMES):
            raise ValueError(name)
        return known


class ShakingParameters(ForecastParameters, OfShaking, OfGrid):
    pass
