"""The parameters of moment tensors, and of forward models."""

from typing import Literal, Self

import pydantic

from compute.earth.model import MODELS, VelocityModel
from compute.messages import N_, InputError, Message
from compute.parameters import OfEvents, parameter

STATIONS, CENTROID = N_("Stations"), N_("Centroid")
_AUTOMATIC = N_("automatic")
HIGHEST_HZ = 1.0


class OfSynthetics(OfEvents):
    band: tuple[float, float] | None = parameter(
        None,
        "Band",
        "Its lower and upper corner.",
        unit="Hz",
        blank=N_("by magnitude"),
        words=("LOW", "HIGH"),
    )
    model: VelocityModel | None = parameter(
        None, "Velocity model", blank=N_("that of the data"), presets=MODELS
    )
    leave_out: tuple[str, ...] | None = parameter(None, "Leave out", "Stations, or components such as CBX.T.")
    max_distance_km: float = parameter(
        400.0, "Stations within", "Farther ones are not used.", unit="km", low=1, high=1500, group=STATIONS
    )
    most_stations: int = parameter(
        16,
        "Most stations",
        "Of more, those that best surround the event are taken.",
        low=1,
        high=100,
        group=STATIONS,
    )
    max_shift_s: float | None = parameter(
        None,
        "Largest shift of a station",
        "Blank: an eighth of the shortest period.",
        unit="s",
        low=0,
        high=30,
        blank=_AUTOMATIC,
        group=STATIONS,
    )

    @pydantic.model_validator(mode="after")
    def _is_a_band(self) -> Self:
        if self.band and not 0.005 <= self.band[0] < self.band[1] <= HIGHEST_HZ:
            raise InputError(Message("The band must start below where it ends, within 0.005 to 1 Hz."))
        return self


class TensorParameters(OfSynthetics):
    kind: Literal["deviatoric", "double-couple", "full"] = parameter(
        "deviatoric",
        "Tensor",
        choices={"deviatoric": N_("Deviatoric"), "double-couple": N_("Double couple"), "full": N_("Full")},
    )
    set_aside: bool = parameter(
        True, "Set outlying traces aside", "Those that fit badly, with over twice the usual residual."
    )
    first_depth_km: float | None = parameter(
        None, "Shallowest depth", unit="km", low=0.5, high=700, blank=_AUTOMATIC, group=CENTROID
    )
    depth_step_km: float | None = parameter(
        None, "Step in depth", unit="km", low=0.1, high=50, blank=_AUTOMATIC, group=CENTROID
    )
    depth_count: int = parameter(10, "Depths", "How many are tried.", low=1, high=40, group=CENTROID)
    max_time_s: float | None = parameter(
        None,
        "Largest shift of the centroid",
        "From the origin time.",
        unit="s",
        low=0,
        high=60,
        blank=_AUTOMATIC,
        group=CENTROID,
    )


class ForwardParameters(OfSynthetics):
    strike: float | None = parameter(None, "Strike", unit="°", low=0, high=360, blank=N_("the event's"))
    dip: float | None = parameter(None, "Dip", unit="°", low=0, high=90, blank=N_("the event's"))
    rake: float | None = parameter(None, "Rake", unit="°", low=-180, high=180, blank=N_("the event's"))
    depth_km: float | None = parameter(None, "Depth", unit="km", low=0.5, high=700, blank=N_("the event's"))
    duration_s: float = parameter(0.6, "Source duration", "Of a triangle.", unit="s", low=0, high=60)
