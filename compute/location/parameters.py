"""The parameters of a location, and of a Wadati diagram. The names in capitals are HYPO71's."""

from typing import Literal, Self

import pydantic

from compute.earth.model import MODELS, VelocityModel
from compute.messages import N_, InputError, Message
from compute.parameters import Parameters, parameter

WEIGHTS, DEPTH, DELAYS = N_("Weights"), N_("Depth"), N_("Station delays")


class Region(Parameters):
    name: str = parameter(..., "Name")
    longitude: tuple[float, ...] = parameter(..., "Longitude")
    latitude: tuple[float, ...] = parameter(..., "Latitude")
    model: VelocityModel = parameter(..., "Velocity model", presets=MODELS)

    @pydantic.model_validator(mode="after")
    def _is_a_polygon(self) -> Self:
        if not 3 <= len(self.longitude) == len(self.latitude):
            raise InputError(Message("a region needs three corners or more"))
        return self


class LocationParameters(Parameters):
    model: VelocityModel | None = parameter(
        None, "Velocity model", "Flat layers. Blank takes the model that came with the data.", presets=MODELS
    )
    regions: tuple[Region, ...] | None = parameter(
        None, "Regions", "Polygons with their own models, from GeoJSON. An empty value turns them off."
    )
    event_ids: tuple[str, ...] | None = parameter(None, "Events", "Only the events with these ids.")
    fixed_depth_km: float | None = parameter(
        None, "Fixed depth", "Hold every event at this depth.", unit="km", low=-9, high=700, blank=N_("free")
    )
    station_delays: Literal["listed", "estimate", "none"] = parameter(
        "listed",
        "Station delays",
        "Estimated delays are the mean residuals of well-recorded events, iterated from zero.",
        choices={"listed": N_("The station list's"), "estimate": N_("Estimate them"), "none": N_("None")},
    )

    s_weight: float = parameter(0.5, "Weight of S", "Beside that of P.", low=0, high=10, group=WEIGHTS)
    near_km: float | None = parameter(
        None,
        "Full weight to",
        "XNEAR: the weight falls in a straight line from here.",
        unit="km",
        low=0,
        blank=N_("no limit"),
        group=WEIGHTS,
    )
    far_km: float | None = parameter(
        None,
        "No weight from",
        "XFAR: farther stations are not used.",
        unit="km",
        low=0,
        blank=N_("no limit"),
        group=WEIGHTS,
    )
    pick_error_s: float | None = parameter(
        None,
        "Error of a pick",
        "The usual residual of a pick of full weight, with the model's faults. It sets what an outlier is, "
        "and the errors of events with few picks. Blank takes it from all the events' residuals.",
        unit="s",
        low=0.001,
        high=10,
        blank=N_("automatic"),
        group=WEIGHTS,
    )
    damp_outliers: bool = parameter(
        True, "Weigh outliers down", "A residual of three times the usual has half its weight.", group=WEIGHTS
    )
    use_elevations: bool = parameter(
        True, "Use elevations", "Off, every station is at sea level, as in HYPO71.", group=WEIGHTS
    )

    start_depth_km: float = parameter(
        8.0,
        "Trial depth",
        "ZTR: where the search starts, and where a depth that the picks cannot tell is held.",
        unit="km",
        low=0,
        high=700,
        group=DEPTH,
    )
    fix_beyond_km: float | None = parameter(
        None,
        "Fix with no station within",
        "With no station this near, the depth is fixed at the whole km that fits best.",
        unit="km",
        low=0,
        blank=N_("never"),
        group=DEPTH,
    )
    keep_fixed_depths: bool = parameter(
        True, "Keep fixed depths", "A depth that the files mark as fixed stays so.", group=DEPTH
    )

    delay_min_readings: int = parameter(
        8, "Fewest readings", "Of the events that delays are estimated from.", low=5, group=DELAYS
    )
    delay_max_gap_deg: float = parameter(
        180.0,
        "Widest gap",
        "Of the events that delays are estimated from.",
        unit="°",
        low=0,
        high=360,
        group=DELAYS,
    )


class WadatiParameters(Parameters):
    event_ids: tuple[str, ...] | None = parameter(None, "Events", "Only the events with these ids.")
    method: Literal["robust", "ols"] = parameter(
        "robust",
        "Fit",
        "Ordinary least squares follows outliers, and is biased low because P has errors too.",
        choices={"robust": N_("Robust"), "ols": N_("Least squares")},
    )
    s_error_ratio: float = parameter(
        2.0, "Error of S over P's", "How many times less precise an S pick is.", low=0.2, high=20
    )
    seed: int = parameter(0, "Seed", "Seed of the resampling.", low=0)
