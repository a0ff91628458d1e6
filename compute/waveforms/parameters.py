"""The parameters of what is measured on waveforms."""

from typing import Literal, Self

import pydantic

from compute.messages import N_, InputError, Message
from compute.parameters import OfEvents, Parameters, parameter

WINDOW, SOURCE, PATH, PAIRS = N_("Window and band"), N_("At the source"), N_("Along the path"), N_("Pairs")
_AUTOMATIC = N_("automatic")


class OfRecords(OfEvents):
    max_distance_km: float | None = parameter(
        None,
        "Stations within",
        "Farther ones are not used.",
        unit="km",
        low=0,
        blank=N_("no limit"),
        group=WINDOW,
    )


class Banded(OfRecords):
    low_hz: float | None
    high_hz: float | None

    @pydantic.model_validator(mode="after")
    def _is_a_band(self) -> Self:
        if self.low_hz and self.high_hz and self.low_hz >= self.high_hz:
            raise InputError(Message("The band must start below where it ends."))
        return self


class AmplitudeParameters(OfRecords):
    reading: Literal["zero-to-peak", "half-swing"] = parameter(
        "zero-to-peak",
        "Amplitude",
        "Vidal reads from zero to the peak; SEISAN reads half of the largest swing.",
        choices={"zero-to-peak": N_("Zero to peak"), "half-swing": N_("Half of peak to peak")},
    )
    damping: float = parameter(0.8, "Wood–Anderson damping", "IASPEI's is 0.7.", low=0.1, high=1)
    coda_ends_at: float = parameter(2.0, "Coda ends at", "Times the noise.", low=1.1, high=100)


class ByHand(Parameters):
    event_id: str = parameter(..., "Event")
    sensor: str = parameter(..., "Station")
    level_m_s: float | None = parameter(None, "Ω0", low=1e-20, high=1e3)
    corner_hz: float | None = parameter(None, "f0", low=0.001, high=1000)


class SpectraParameters(Banded):
    attenuation: Literal["fitted", "given"] = parameter(
        "fitted",
        "Attenuation",
        "A fitted t* trades off against the corner frequency.",
        choices={"fitted": N_("Fit t*"), "given": N_("Given Q(f) and κ")},
    )
    q0: float = parameter(
        300.0, "Q0", "Q = Q0 f^α. The default is that of the Ranges.", low=1, high=1e5, group=PATH
    )
    alpha: float = parameter(0.0, "α", low=-1, high=2, group=PATH)
    kappa_s: float = parameter(
        0.0, "κ", "Of the ground under the stations.", unit="s", low=0, high=0.5, group=PATH
    )
    max_t_star_s: float | None = parameter(
        None,
        "Largest t*",
        "Automatic is 0.04 s, and the S travel time over a Q of 250.",
        unit="s",
        low=0,
        high=5,
        blank=_AUTOMATIC,
        group=PATH,
    )
    crossover_km: float = parameter(
        100.0, "1/r holds to", "Beyond it, amplitudes fall as 1/√r.", unit="km", low=1, group=PATH
    )
    window_s: float | None = parameter(
        None,
        "S window",
        "Automatic is 5 s, and longer for large or far events.",
        unit="s",
        low=0.5,
        high=300,
        blank=_AUTOMATIC,
        group=WINDOW,
    )
    low_hz: float | None = parameter(None, "Band from", unit="Hz", low=0.001, blank=_AUTOMATIC, group=WINDOW)
    high_hz: float | None = parameter(None, "Band to", unit="Hz", low=0.01, blank=_AUTOMATIC, group=WINDOW)
    least_signal_to_noise: float = parameter(
        3.0, "Least signal to noise", "It sets the band.", low=1, high=1000, group=WINDOW
    )
    vs_km_s: float | None = parameter(
        None,
        "Vs",
        "Automatic is the model's at the event's depth; with no model, 3.4.",
        unit="km/s",
        low=0.1,
        high=10,
        blank=_AUTOMATIC,
        group=SOURCE,
    )
    density_g_cm3: float = parameter(2.7, "Density", unit="g/cm³", low=1, high=6, group=SOURCE)
    radiation: float = parameter(
        0.6, "Radiation of S", "Its mean over all directions.", low=0.05, high=1, group=SOURCE
    )
    by_hand: tuple[ByHand, ...] = parameter((), "By hand", from_files=True)


class CodaParameters(OfRecords):
    method: Literal["aki-chouet", "sato"] = parameter(
        "aki-chouet",
        "Method",
        "Sato's can start right after S.",
        choices={"aki-chouet": "Aki & Chouet", "sato": "Sato"},
    )
    start_s: float | None = parameter(
        None,
        "Coda from",
        "After the origin. Automatic is twice the S travel time, or 1.3 times for Sato's.",
        unit="s",
        low=1,
        high=800,
        blank=_AUTOMATIC,
    )
    length_s: float = parameter(
        25.0, "Coda length", "Q grows with it, so compare only equal lengths.", unit="s", low=5, high=500
    )
    frequencies_hz: tuple[float, ...] = parameter(
        (1.5, 3, 6, 12, 24),
        "Bands",
        "Their centres. Each reaches a third to either side.",
        unit="Hz",
        group=WINDOW,
    )
    spreading: float = parameter(
        1.0,
        "Spreading",
        "For Aki and Chouet's: 1 for body waves, 0.5 for surface waves.",
        low=0,
        high=2,
        group=WINDOW,
    )
    least_signal_to_noise: float = parameter(
        1.5, "Least signal to noise", "At the coda's end.", low=1.1, high=1000, group=WINDOW
    )
    shallow_km: float = parameter(50.0, "Shallow down to", unit="km", low=0, high=700, group=WINDOW)

    @pydantic.model_validator(mode="after")
    def _has_bands(self) -> Self:
        if not 0 < len(self.frequencies_hz) <= 30 or min(self.frequencies_hz) < 0.05:
            raise InputError(Message("Give from 1 to 30 bands, of 0.05 Hz or more."))
        return self


class CorrelationParameters(Banded):
    least_coefficient: float = parameter(0.7, "Least coefficient", low=0.05, high=1)
    fewest_channels: int = parameter(5, "Fewest channels of a pair", low=1)
    max_separation_km: float = parameter(10.0, "Events within", unit="km", low=0.001)
    neighbours: int = parameter(
        20, "Neighbours", "Each event is tried with this many of its nearest.", low=1, high=2000, group=PAIRS
    )
    max_distance_km: float | None = parameter(
        100.0,
        "Stations within",
        "Farther ones are not used.",
        unit="km",
        low=0,
        blank=N_("no limit"),
        group=PAIRS,
    )
    before_s: float = parameter(0.2, "Before the pick", unit="s", low=0, high=10, group=WINDOW)
    after_s: float = parameter(0.8, "After the pick", unit="s", low=0.05, high=30, group=WINDOW)
    max_lag_s: float = parameter(0.2, "Largest shift", unit="s", low=0.01, high=5, group=WINDOW)
    low_hz: float | None = parameter(
        2.0, "Band from", unit="Hz", low=0.01, blank=N_("no limit"), group=WINDOW
    )
    high_hz: float | None = parameter(15.0, "Band to", unit="Hz", low=0.1, blank=N_("no limit"), group=WINDOW)
