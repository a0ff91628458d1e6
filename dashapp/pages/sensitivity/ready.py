"""Studies that need no setting up."""

from collections.abc import Mapping
from typing import NamedTuple

from compute.messages import N_


class Ready(NamedTuple):
    """`view` is how it is best first seen."""

    title: str
    analysis: str
    vary: Mapping[str, str]
    design: str = "grid"
    view: Mapping[str, str] = {}


READY = {
    "damping": Ready(
        N_("The damping's trade-off"),
        "relocate",
        {"damping": "10, 20, 40, 70, 100, 140, 200, 280, 400, 560"},
        view={"outcome": "rms_ms", "against": "median_shift_km"},
    ),
    "models": Ready(N_("Velocity models compared"), "locate", {"velocity_model": "*"}, "each"),
    "stations": Ready(N_("Each station left out"), "locate", {"without_station": "*"}, "each"),
    "q": Ready(N_("Q in the simulation"), "simulate", {"q0": "50, 70, 100, 150, 200, 300"}),
    "hazard": Ready(
        N_("What drives the hazard here"),
        "hazard",
        {
            "b": "0.8, 1.2",
            "m_max": "6.5, 7.8",
            "model": "boore2014, sadigh1997, stochastic",
            "vs30": "300, 1100",
            "smoothing_km": "8, 40",
            "m_min": "4.5, 5.5",
        },
        "each",
        {"tab": "causes"},
    ),
}
