"""Moment tensors in words."""

from collections.abc import Mapping
from typing import Any

from compute.mechanism.styles import STYLES, plane_in_words
from compute.messages import N_, Message

_VERDICTS = {
    "stable": N_("Stable."),
    "few-stations": N_("Poorly constrained: it has fewer than three stations."),
    "poor-fit": N_("Unstable: the variance reduction is below 0.4."),
    "ill-conditioned": N_("Unstable: the condition number is above 7."),
    "hangs-on-one": N_("Poorly constrained: one station turns it by over 30°."),
}


def of_centroid(found: Mapping[str, Any]) -> list[Message]:
    other = {name: found[f"{name}_2"] for name in ("strike", "dip", "rake")}
    error = "" if found["mw_error"] is None else f" ± {max(found['mw_error'], 0.01):.2f}"
    return [
        Message(
            "Event {id}: Mw {mw:.2f}{error} (IASPEI, in this model). {style}: {plane} or {other}. {verdict}",
            id=found["id"],
            mw=found["mw"],
            error=error,
            style=Message(STYLES[found["style"]]),
            plane=plane_in_words(found),
            other=plane_in_words(other),
            verdict=Message(_VERDICTS[found["verdict"]]),
        ),
        Message(
            "Variance reduction {reduction:.2f} at {low:g}–{high:g} Hz; stations: {count}.",
            reduction=found["variance_reduction"],
            low=found["low_hz"],
            high=found["high_hz"],
            count=found["stations"],
        ),
        Message(
            "Depth {depth:g} km; from {low:g} to {high:g} km it fits about as well.",
            depth=found["depth_km"],
            low=found["depth_low_km"],
            high=found["depth_high_km"],
        )
        if found["depth_low_km"] < found["depth_high_km"]
        else Message("Depth {depth:g} km; no other that was tried fits as well.", depth=found["depth_km"]),
        *[
            Message(
                "Set aside as outliers: {traces}; with them the variance reduction is {reduction:.2f}.",
                traces=found["set_aside"].replace(" ", ", "),
                reduction=found["variance_reduction_of_all"],
            )
        ]
        * bool(found["set_aside"]),
        *[
            Message(
                "These fit poorly, and could be left out: {stations}.",
                stations=found["poor_stations"].replace(" ", ", "),
            )
        ]
        * bool(found["poor_stations"]),
    ]


def of_tensors(summary: Mapping[str, Any]) -> list[Message]:
    several = Message(
        "Tensors: {count:,}, of which {stable:,} are stable.",
        count=summary["events"],
        stable=summary["stable"],
    )
    return [several] * (summary["events"] > 1) + of_centroid(summary)


def of_forward(found: Mapping[str, Any]) -> list[Message]:
    return [
        Message(
            "Event {id} as {plane} at {depth:g} km: M0 {m0} N·m, Mw {mw:.2f} (IASPEI).",
            id=found["id"],
            plane=plane_in_words(found),
            depth=found["depth_km"],
            m0=f"{found['m0_nm']:.2e}",
            mw=found["mw"],
        ),
        Message(
            "That is the median of {count} peaks, which scatter by {spread:.2f} in Mw. Variance reduction "
            "{reduction:.2f} at {low:g}–{high:g} Hz.",
            count=found["traces"],
            spread=found["mw_spread"],
            reduction=found["variance_reduction"],
            low=found["low_hz"],
            high=found["high_hz"],
        ),
    ]
