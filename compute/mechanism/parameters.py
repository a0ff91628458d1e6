"""The parameters of mechanisms, and of what is made of them."""

from typing import Literal

from compute.earth.model import MODELS, VelocityModel
from compute.messages import N_
from compute.parameters import OfEvents, Parameters, parameter

READINGS, SEARCH, RAYS = N_("Readings"), N_("Search"), N_("Rays")
RUPTURE, RECEIVER = N_("Rupture"), N_("Receiver faults")
_AUTOMATIC = N_("automatic")


class ChangedPolarity(Parameters):
    event_id: str = parameter(..., "Event")
    station: str = parameter(..., "Station")
    change: Literal["flipped", "dropped"] = parameter(..., "Change")


class RatioCorrection(Parameters):
    station: str = parameter(..., "Station")
    channel: str = parameter(..., "Channel")
    value: float = parameter(..., "Correction", low=-3, high=3)


class MechanismParameters(OfEvents):
    composite: bool = parameter(False, "Composite", "One mechanism for all the events together.")
    bad_share: float = parameter(
        0.1, "Share of wrong polarities", "How many are expected to be misread.", low=0, high=0.4
    )
    max_distance_km: float | None = parameter(
        None,
        "Stations within",
        "Blank: 120 km, or as far as it takes to have 20 polarities.",
        unit="km",
        low=0,
        blank=_AUTOMATIC,
    )
    use_ratios: bool = parameter(True, "Use S/P ratios")
    fewest_polarities: int = parameter(
        5, "Fewest polarities", "With fewer there is no solution.", low=3, high=1000, group=READINGS
    )
    max_gap_deg: float = parameter(
        250.0, "Largest gap", "Between the stations' azimuths.", unit="°", low=10, high=360, group=READINGS
    )
    head_waves: bool = parameter(
        True, "Use head waves", "Their take-off angles depend on the model.", group=READINGS
    )
    ratio_scatter: float = parameter(0.3, "Scatter of log S/P", low=0.01, high=2, group=READINGS)
    least_signal_to_noise: float = parameter(
        3.0, "Least signal to noise", "Of the amplitudes in a ratio.", low=0, group=READINGS
    )
    rays: Literal["given", "traced"] = parameter(
        "given",
        "Take-off angles",
        "Those of the files hold only at the catalogue's locations; elsewhere they are traced.",
        choices={"given": N_("From the files, if they have them"), "traced": N_("Always traced")},
        group=RAYS,
    )
    model: VelocityModel | None = parameter(
        None, "Velocity model", blank=N_("that of the data"), presets=MODELS
    )
    takeoff_sd_deg: float = parameter(
        8.0,
        "Error of take-off",
        "Of given angles that have none. Traced ones get half, beside the errors of location and model.",
        unit="°",
        low=0,
        high=45,
        group=RAYS,
    )
    model_spread: float = parameter(
        0.15,
        "Error of the model",
        "The share by which its depths and contrasts are varied.",
        low=0,
        high=0.5,
        group=RAYS,
    )
    grid_deg: float = parameter(5.0, "Grid", unit="°", low=2, high=15, group=SEARCH)
    trials: int = parameter(30, "Trials", "Each has other rays.", low=1, high=500, group=SEARCH)
    other_models: tuple[VelocityModel, ...] = parameter((), "Other models", from_files=True)
    ratio_corrections: tuple[RatioCorrection, ...] = parameter((), "Corrections of S/P", from_files=True)
    by_hand: tuple[ChangedPolarity, ...] = parameter((), "Changed by hand", from_files=True)


class MotionParameters(OfEvents):
    most_events: int = parameter(
        40, "Events to look at", "The largest, spread through time.", low=1, high=10_000
    )
    window_s: float = parameter(0.5, "Window", "From P.", unit="s", low=0.05, high=10)


class OfMechanisms(OfEvents):
    worst_grade: Literal["A", "B", "C", "D"] = parameter(
        "C",
        "Grades",
        "Mechanisms that came with a catalogue have none, and are always used.",
        choices={"A": "A", "B": "A–B", "C": "A–C", "D": "A–D"},
    )


class StressParameters(OfMechanisms):
    group: str | None = parameter(
        None, "Group by", "`year`, `style`, or a column of the events.", blank=N_("no groups")
    )
    friction: float = parameter(
        0.6, "Friction", "It decides which nodal plane is the fault.", low=0, high=1.5
    )
    resamples: int = parameter(300, "Resamples", low=20, high=10_000)


class FaultParameters(OfMechanisms):
    fewest_events: int = parameter(15, "Fewest events in a plane", low=6, high=100_000)
    most_planes: int = parameter(4, "Most planes", low=1, high=12)


class CoulombParameters(OfMechanisms):
    source: str | None = parameter(None, "Event that broke", "Its id.", blank=N_("the largest foreshock"))
    target: str | None = parameter(None, "Event that followed", "Its id.", blank=N_("the largest"))
    friction: float = parameter(0.4, "Friction", "The effective one, with pore pressure.", low=0, high=1)
    plane: Literal["fitted", "other"] = parameter(
        "fitted",
        "Nodal planes",
        "Of both events.",
        choices={"fitted": N_("Nearest to the hypocentres' plane"), "other": N_("The other ones")},
    )
    depth_km: float | None = parameter(
        None, "Depth of the map", unit="km", low=0, high=700, blank=N_("the later event's")
    )
    strike: float | None = parameter(
        None, "Strike", unit="°", low=0, high=360, blank=_AUTOMATIC, group=RUPTURE
    )
    dip: float | None = parameter(None, "Dip", unit="°", low=1, high=90, blank=_AUTOMATIC, group=RUPTURE)
    rake: float | None = parameter(
        None, "Rake", unit="°", low=-180, high=180, blank=_AUTOMATIC, group=RUPTURE
    )
    mw: float | None = parameter(None, "Mw", low=0, high=9.5, blank=_AUTOMATIC, group=RUPTURE)
    length_km: float | None = parameter(
        None, "Length", unit="km", low=0.01, high=1500, blank=_AUTOMATIC, group=RUPTURE
    )
    width_km: float | None = parameter(
        None, "Width", unit="km", low=0.01, high=300, blank=_AUTOMATIC, group=RUPTURE
    )
    receiver_strike: float | None = parameter(
        None, "Strike", unit="°", low=0, high=360, blank=_AUTOMATIC, group=RECEIVER
    )
    receiver_dip: float | None = parameter(
        None, "Dip", unit="°", low=0, high=90, blank=_AUTOMATIC, group=RECEIVER
    )
    receiver_rake: float | None = parameter(
        None, "Rake", unit="°", low=-180, high=180, blank=_AUTOMATIC, group=RECEIVER
    )
