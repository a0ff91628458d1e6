"""The summary of a relocation, in words."""

from collections.abc import Mapping
from typing import Any

from compute.messages import Message
from compute.wording import length, milliseconds


def damping_text(damping: float) -> str:
    return f"{damping:.2g}" if damping < 10 else f"{damping:.0f}"


def sentences(summary: Mapping[str, Any]) -> list[Message]:
    said = [
        Message(
            "{relocated:,} of {events:,} events relocated; they moved by a median of {shift}.",
            relocated=summary["relocated"],
            events=summary["events"],
            shift=length(summary["median_shift_km"]),
        )
    ]
    for kind, name in (("catalogue", Message("Picks")), ("correlation", Message("Correlation"))):
        if summary[f"rms_{kind}_after_s"] is not None:
            said.append(
                Message(
                    "{kind}: {kept:.0%} of {count:,} delays kept; the weighted RMS of those went "
                    "from {before} to {after}.",
                    kind=name,
                    before=milliseconds(summary[f"rms_{kind}_before_s"]),
                    after=milliseconds(summary[f"rms_{kind}_after_s"]),
                    kept=summary[f"{kind}_delays_kept"] / summary[f"{kind}_delays"],
                    count=summary[f"{kind}_delays"],
                )
            )
    said.append(
        Message(
            "Damping {damping}, condition number {condition:.0f}.",
            damping=damping_text(summary["damping"]),
            condition=summary["condition_number"],
        )
    )
    if summary["median_depth_error_km"] is None:
        return [*said, Message("Errors are not estimated.")]
    errors = Message(
        "Median 95% error within a cluster: {horizontal} on the map and {depth} in depth.",
        horizontal=length(summary["median_horizontal_error_km"]),
        depth=length(summary["median_depth_error_km"]),
    )
    return [*said, errors]
