"""The codes for why an event was lost, or should be taken with care, and what they mean."""

from compute.messages import N_

LOST_BECAUSE = {
    "no-location": N_("It has no hypocentre to start from"),
    "unpaired": N_("No event near enough shares enough picks or delays with it"),
    "weak-links": N_("Its links are too weak to join a cluster"),
    "other-cluster": N_("It belongs to a cluster that was not asked for"),
    "above-ground": N_("It rose above ground and was removed"),
    "data-dropped": N_("All its delays were dropped: far stations, large residuals, or partners far or lost"),
}
CAUTIONS = {
    "few-picks": N_("It rests on too few stations to fix a hypocentre"),
    "depth-held": N_("Its depth was held to keep it below ground"),
}
