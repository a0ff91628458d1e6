"""Why an event could not be located, or should be taken with care; and HYPO71's quality letter."""

import numpy as np

from compute.arrays import Floats, Integers
from compute.messages import N_

FEWEST_READINGS, FEWEST_STATIONS = 4, 3

LOST_BECAUSE = {
    "no-picks": N_("It has no P or S pick at a listed station"),
    "few-readings": N_("A location needs four readings at three stations, and it has fewer in use"),
    "s-before-p": N_("S comes before P at some stations, and without those it has too few readings"),
    "too-far": N_("Too few of its stations are within the distance that has weight"),
    "in-line": N_("Its stations lie in a line, so the picks cannot tell on which side it was"),
    "unresolved": N_("Its picks leave the epicentre open by over 100 km"),
    "no-fit": N_("No hypocentre fits its picks: they may be of several events, or from a wrong clock"),
}
# The gravest first: an event carries one.
CAUTIONS = {
    "two-places": N_("Another epicentre fits about as well, and the errors reach it"),
    "no-clock": N_("It has only S−P times, so its origin time is only as good as the clocks"),
    "depth-unresolved": N_("The picks cannot tell its depth, which is held"),
    "s-before-p": N_("S comes before P at some stations, which are left out"),
    "exact-fit": N_("It has no reading to spare, so a wrong pick would not show"),
    "outside": N_("It lies outside its stations, where these errors flatter it"),
    "two-depths": N_("Another depth fits about as well, and the errors reach it"),
    "depth-held": N_("Its depth was held to keep it below ground"),
    "no-s": N_("With no S and no station near, its depth trades off against its origin time"),
}


def quality_letters(
    *,
    rms_s: Floats,
    erh_km: Floats,
    erz_km: Floats,
    readings: Integers,
    gap_deg: Floats,
    nearest_km: Floats,
    depth_km: Floats,
) -> np.ndarray:
    """The mean, rounded to the worse, of a grade for the fit and one for the stations (Lee & Lahr 1975)."""
    of_fit = np.select(
        [
            (rms_s < 0.15) & (erh_km <= 1) & (erz_km <= 2),
            (rms_s < 0.30) & (erh_km <= 2.5) & (erz_km <= 5),
            (rms_s < 0.50) & (erh_km <= 5),
        ],
        range(3),
        3,
    )
    reach_km = np.maximum(depth_km, 5)
    of_stations = np.select(
        [
            readings < 6,
            (gap_deg <= 90) & (nearest_km <= reach_km),
            (gap_deg <= 135) & (nearest_km <= 2 * reach_km),
            (gap_deg <= 180) & (nearest_km <= 50),
        ],
        [3, 0, 1, 2],
        3,
    )
    return np.array(list("ABCD"))[(of_fit + of_stations + 1) // 2]
