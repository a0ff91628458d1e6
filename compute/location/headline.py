"""The summaries of a location, a comparison of models and a Wadati diagram, in words."""

from collections.abc import Mapping
from typing import Any

from compute.messages import Message
from compute.wording import length, milliseconds


def of_location(summary: Mapping[str, Any]) -> list[Message]:
    depth_km, delays = summary["median_depth_error_km"], summary["delays"]
    said = [
        Message(
            "{located:,} of {events:,} events located, with a median RMS of {rms}.",
            located=summary["located"],
            events=summary["events"],
            rms=milliseconds(summary["median_rms_s"]),
        ),
        Message(
            "Median standard errors: {horizontal} on the map (ERH) and {depth} in depth (ERZ).",
            horizontal=length(summary["median_horizontal_error_km"]),
            depth="–" if depth_km is None else length(depth_km),
        ),
        Message(
            "Quality: {letters}. Outliers among the picks: {outliers:,}.",
            letters=", ".join(f"{count:,} {letter}" for letter, count in summary["quality"].items() if count),
            outliers=summary["outliers"],
        ),
    ]
    if delays:
        said.append(
            Message(
                "Station delays from {events:,} events in {rounds} rounds; without them the median RMS was "
                "{rms}.",
                events=delays["events"],
                rounds=delays["rounds"],
                rms=milliseconds(delays["rms_before_s"]),
            )
        )
    return said


def of_models(summary: Mapping[str, Any]) -> list[Message]:
    values = {"model": summary["best"], "events": summary["events"]}
    lead = (
        Message("“{model}” fits these {events:,} events best.", **values)
        if summary["is_clear"]
        else Message(
            "“{model}” fits these {events:,} events best, but not clearly better than the next.", **values
        )
    )
    rows = [
        Message(
            "{model}: mean residual {residual}, median depth {depth:.1f} km.",
            model=row["model"],
            residual=milliseconds(row["mean_residual_s"]),
            depth=row["median_depth_km"],
        )
        for row in summary["models"]
    ]
    return [lead, *rows]


def of_wadati(summary: Mapping[str, Any]) -> list[Message]:
    values = {name: summary[name] for name in ("vp_vs", "vp_vs_low", "vp_vs_high")}
    lead = (
        Message(
            "Vp/Vs is {vp_vs:.3f} (95%: {vp_vs_low:.3f} to {vp_vs_high:.3f}); Poisson's ratio is "
            "{poisson:.3f}.",
            poisson=summary["poisson_ratio"],
            **values,
        )
        if summary["is_usable"]
        else Message(
            "These picks do not tell Vp/Vs: the slope is {vp_vs:.2f} (95%: {vp_vs_low:.2f} to "
            "{vp_vs_high:.2f}).",
            **values,
        )
    )
    counts = {name: summary[name] for name in ("events", "pairs", "outliers")}
    said = [
        lead,
        Message("Events: {events:,}. Pairs of P and S: {pairs:,}. Outliers: {outliers:,}.", **counts),
    ]
    if summary["method"] == "ols":
        said.append(Message("The robust fit gives {vp_vs:.3f}.", vp_vs=summary["robust"]["vp_vs"]))
    elif summary["ols"]:
        said.append(Message("Ordinary least squares gives {vp_vs:.3f}.", vp_vs=summary["ols"]["vp_vs"]))
    # Every event shares the stations' own delays, so resampling events cannot see them.
    return [
        *said,
        Message("Leaving out one station moves it by up to {by:.3f}.", by=summary["one_station_moves_by"]),
    ]
