"""Hazard in words."""

import math
from collections.abc import Mapping
from typing import Any

from compute.messages import N_, Message
from compute.wording import figures, roman, roman_range

Summary = Mapping[str, Any]
GROUPS = {"shallow": N_("Shallow"), "intermediate": N_("Intermediate"), "all": N_("All events")}
CATALOGUE_NAMES = {
    "crustal": N_("Catalogue: crust"),
    "interface": N_("Catalogue: interface"),
    "inslab": N_("Catalogue: slab"),
}
POINTS = N_("Points")
NO_CODE = Message("This is no substitute for a building code.")


def label_of(name: str) -> Message:
    """Our own names of sources are translated, and the user's are not."""
    return Message(name) if name in (*CATALOGUE_NAMES.values(), POINTS) else Message("{text}", text=name)


def site_in_words(summary: Summary) -> str:
    return summary["site"] or f"{summary['longitude']:.3f}°, {summary['latitude']:.3f}°".replace("-", "−")


def of_catalogue(summary: Summary) -> list[Message]:
    if not (found := summary["catalogue"]):
        return []
    values = {name: found[name] for name in ("counted", "mc", "b", "m_max")}
    return [
        Message(
            "Catalogue: {counted:,} main shocks from Mw {mc:.1f}, b {b:.2f}, up to Mw {m_max:.1f}.", **values
        )
    ]


def of_hazard(summary: Summary) -> list[Message]:
    years, first = summary["return_period"], summary["sources"][0]
    if not summary["pga_g"]:
        return [
            Message(
                "{site}: with these sources, no shaking worth a number comes once in {years:,.0f} years.",
                site=site_in_words(summary),
                years=years,
            ),
            NO_CODE,
        ]
    said = [
        Message(
            "{site}: a PGA of {pga} g, about intensity {intensity}, is exceeded once in {years:,.0f} years "
            "on average.",
            site=site_in_words(summary),
            pga=figures(summary["pga_g"]),
            intensity=roman(summary["intensity"]),
            years=years,
        ),
        Message(
            "That is a chance of {chance}% in 50 years, on Vs30 {vs30:g} m/s.",
            chance=figures(min(-100 * math.expm1(-50 / years), 99)),
            vs30=summary["vs30_m_s"],
        ),
    ]
    if summary["pga_84_g"] > 1.005 * summary["pga_16_g"]:
        said.append(
            Message(
                "Models and rates allow {low}–{high} g (16–84%).",
                low=figures(summary["pga_16_g"]),
                high=figures(summary["pga_84_g"]),
            )
        )
    cause = Message(
        "Most comes from “{source}”; the mean event is Mw {mw:.1f} at {km:.0f} km.",
        source=label_of(first["source"]),
        mw=summary["mean_mw"],
        km=summary["mean_distance_km"],
    )
    return [*said, cause, NO_CODE]


def of_map(summary: Summary) -> list[Message]:
    lead = Message(
        "Once in {years:,.0f} years, PGA reaches from {low} to {high} g, about intensity {intensity} at "
        "most.",
        years=summary["return_period"],
        low=figures(summary["least_pga_g"]),
        high=figures(summary["pga_g"]),
        intensity=roman(summary["intensity"]),
    )
    return [
        lead,
        Message("{count:,} sites, on Vs30 {vs30:g} m/s.", count=summary["sites"], vs30=summary["vs30_m_s"]),
        *of_catalogue(summary),
        NO_CODE,
    ]


def of_scenario(summary: Summary) -> list[Message]:
    size = {"mw": summary["mw"], "depth": summary["depth_km"]}
    what = (
        Message("A supposed Mw {mw:.1f}, {depth:.0f} km deep", **size)
        if summary["is_supposed"]
        else Message("Event {id}, Mw {mw:.1f}, {depth:.0f} km deep", id=summary["id"], **size)
    )
    if not (town := summary["strongest"]):
        return [Message("{what}: no known town is within its reach.", what=what)]
    strong = sum(count for degree, count in summary["people"].items() if int(degree) >= 6)
    return [
        Message(
            "{what}: intensity about {likely} ({range}) at {town}.",
            what=what,
            likely=roman(town["intensity"]),
            range=roman_range(town["intensity_low"], town["intensity_high"]),
            town=town["name"],
        ),
        *[Message("About {people} people live in the towns that reach VI or more.", people=figures(strong))]
        * bool(strong),
        Message("These are a model's estimates, not reports; a range holds two places in three."),
    ]


def of_simulation(summary: Summary) -> list[Message]:
    def peaks(prefix: str) -> Message:
        return Message(
            "PGA {pga} cm/s², PGV {pgv} cm/s",
            pga=figures(summary[f"{prefix}pga_cm_s2"]),
            pgv=figures(summary[f"{prefix}pgv_cm_s"]),
        )

    said = []
    if summary["method"] != "observed":
        said += [
            Message(
                "Mw {mw:.1f} at {km:.0f} km, simulated: {peaks}.",
                mw=summary["mw"],
                km=summary["distance_km"],
                peaks=peaks(""),
            ),
            Message(
                "Those are medians of ten draws, whose PGA runs from {low} to {high}.",
                low=figures(summary["pga_low_cm_s2"]),
                high=figures(summary["pga_high_cm_s2"]),
            ),
        ]
    if summary["method"] == "summation":
        said.append(
            Message(
                "Summed from event {id}, Mw {mw:.1f}, above {hz:g} Hz.",
                id=summary["small_id"],
                mw=summary["small_mw"],
                hz=summary["low_hz"],
            )
        )
    if summary["observed_pga_cm_s2"]:
        said.append(
            Message(
                "Event {id} as recorded at {station}: {peaks}.",
                id=summary["id"],
                station=summary["station"],
                peaks=peaks("observed_"),
            )
        )
    return said


def of_site_hazard(summary: Summary) -> list[Message]:
    said = [
        Message(
            "{site}: past events give {pga} cm/s² once in {years:,.0f} years ({low}–{high} in 90% of "
            "resamples).",
            site=site_in_words(summary),
            pga=figures(summary["pga_cm_s2"], 3),
            years=summary["return_period"],
            low=figures(summary["pga_low_cm_s2"]),
            high=figures(summary["pga_high_cm_s2"]),
        )
    ]
    for name, group in summary["groups"].items():
        values = {
            "group": Message(GROUPS[name]),
            "pga": group["pga_cm_s2"],
            "count": group["events"],
            "y1": group["y1"],
        }
        said.append(Message("{group}: {pga:.1f} from {count} events, with y1 {y1:.1f}.", **values))
        if "published_cm_s2" in group:
            said.append(Message("The study's curve gives {pga:.1f}.", pga=group["published_cm_s2"]))
    return [*said, NO_CODE]
