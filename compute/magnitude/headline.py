"""The summaries of the analyses of magnitude, in words."""

import math
from collections.abc import Mapping
from typing import Any

from compute.formats.vocabulary import magnitude_type_of
from compute.magnitude.moments import CONVENTIONS
from compute.magnitude.relations import LOG_M0, LOG_M0_NM
from compute.messages import N_, Message, joined
from compute.wording import with_error

_LABELS = {
    LOG_M0: N_("log M0 (dyne·cm)"),
    LOG_M0_NM: N_("log M0 (N·m)"),
    "m0_nm": N_("M0 (N·m)"),
    "magnitude": N_("Magnitude"),
    "ml_computed": N_("ML, computed"),
    "md_computed": N_("MD, computed"),
    "ml_catalogue": N_("ML, catalogue"),
    "md_catalogue": N_("MD, catalogue"),
    "mb_bb": "mB",
    "radius_m": N_("Radius (m)"),
    "corner_hz": N_("Corner frequency (Hz)"),
    "stress_drop_mpa": N_("Stress drop (MPa)"),
    "depth_km": N_("Depth (km)"),
    "latitude": N_("Latitude"),
    "longitude": N_("Longitude"),
    "rms_s": N_("RMS (s)"),
    "cluster": N_("Cluster"),
    "event_type": N_("Event type"),
    "magnitude_type": N_("Magnitude type"),
}


def label_of(name: str) -> Message:
    """Of a quantity. The user's own names stay as they are."""
    if name in _LABELS:
        return Message(_LABELS[name])
    if name.startswith("log_") and name[4:] in _LABELS:
        return Message("log {name}", name=label_of(name[4:]))
    return Message("{text}", text=magnitude_type_of(name) or name)


def scale_name(name: str) -> Message:
    """A scale's name may come from a file, so it is translated but is no template."""
    return Message("{text}", text=name) if "{" in name or "}" in name or not name else Message(name)


def of_magnitudes(summary: Mapping[str, Any]) -> list[Message]:
    leads, rest = [], []
    for name, own in ((kind.upper(), summary[kind]) for kind in ("ml", "md") if summary[kind]):
        values = {key: own[key] for key in ("events", "least", "largest")}
        leads.append(
            Message("{name} for {events:,} events, from {least:.1f} to {largest:.1f}.", name=name, **values)
        )
        rest.append(
            Message("{name}: {scales}.", name=name, scales=joined(map(scale_name, own["scales"]), ", "))
        )
        if own["spread"] is not None:
            rest.append(Message("Stations scatter by {spread:.2f}.", spread=own["spread"]))
        if own["over_catalogue"] is not None:
            difference = f"{round(own['over_catalogue'], 2) + 0.0:+.2f}"
            rest.append(Message("Median against the catalogue: {difference}.", difference=difference))
    return [joined(leads), *rest]


def of_calibration(summary: Mapping[str, Any]) -> list[Message]:
    return [message for kind in ("ml", "md") if summary[kind] for message in of_scale(kind, summary[kind])]


def of_scale(kind: str, own: Mapping[str, Any]) -> list[Message]:
    def term(name: str) -> str:
        return (
            f"{own[name]:g}"
            if own[f"{name}_error"] is None
            else f"({with_error(own[name], own[f'{name}_error'])})"
        )

    equation = (
        f"ML = log A + {term('n')} log(r/100) + {term('k')} (r − 100) + 3 + S"
        if kind == "ml"
        else f"MD = {term('c1')} + {term('c2')} log τ + {term('c3')} τ + S"
    )
    counts = {key: own[key] for key in ("events", "stations", "readings", "scatter", "blunders")}
    said = [
        Message("{text}", text=equation),
        Message(
            "± are standard errors. Events: {events:,}. Stations: {stations:,}. Readings: {readings:,}, "
            "which scatter by "
            "{scatter:.2f}. Blunders left out: {blunders:,}.",
            **counts,
        ),
    ]
    if not own["is_usable"]:
        doubt = Message(
            "These readings do not tell the {name} scale: it is open by ±{interval:.1f} (95%).",
            name=kind.upper(),
            interval=own["widest_interval"],
        )
        advice = (
            Message("Add events at other distances, or find only the corrections.")
            if kind == "ml"
            else Message("Select more events.")
        )
        return [joined([doubt, advice]), *said]
    if kind == "ml" and own["q_per_hz"]:
        said.append(Message("Q = {value:.0f} f (95%: {low:.0f} to {high:.0f}).", **own["q_per_hz"]))
    elif kind == "ml" and own["k_error"] is not None:
        said.append(Message("k is not clearly above zero, so it gives no Q."))
    return said


def equation(x: str, y: str, segment: Mapping[str, float]) -> Message:
    slope, intercept = (
        with_error(segment[name], segment[f"{name}_error"]) for name in ("slope", "intercept")
    )
    return Message(
        "{y} = ({slope}) {x} + ({intercept})", y=label_of(y), slope=slope, x=label_of(x), intercept=intercept
    )


def of_regression(summary: Mapping[str, Any]) -> list[Message]:
    def lines(fit: Mapping[str, Any]) -> Message:
        return joined(
            (
                Message(
                    "{equation}, from {low} to {high}",
                    equation=equation(summary["x"], summary["y"], segment),
                    low=_rounded(segment["x_from"]),
                    high=_rounded(segment["x_to"]),
                )
                for segment in fit["segments"]
            ),
            "; ",
        )

    groups = [Message("{name}: {cause}", name=fit["group"], cause=lines(fit)) for fit in summary["groups"]]
    return [lines(summary), *about_fit(summary), *groups]


def about_fit(fit: Mapping[str, Any]) -> list[Message]:
    said, two = [], fit["two_lines"]
    if not two:
        said.append(Message("There are too few points to try two lines."))
    else:
        values = {"at": _rounded(two["break_at"]), "chance": _chance(two["p_value"])}
        said.append(
            Message("Two lines, parted at {at}, are justified ({chance}).", **values)
            if two["are_justified"]
            else Message(
                "Two lines, parted at {at}, are not justified over one ({chance}; it takes p < 0.02).",
                **values,
            )
        )
    if fit["break_interval"]:
        low, high = map(_rounded, fit["break_interval"])
        said.append(Message("The break lies from {low} to {high} (95%).", low=low, high=high))
    if fit["break_at"] is not None:
        said.append(Message("The lines are joined.") if fit["is_joined"] else Message("The lines are free."))
    counts = {
        "points": fit["points"],
        "r_squared": fit["r_squared"],
        "scatter": f"{fit['segments'][0]['scatter']:.2g}",
    }
    return [
        *said,
        Message("{points:,} events; R² {r_squared:.3f}; scatter {scatter}. ± are standard errors.", **counts),
    ]


def of_mw(summary: Mapping[str, Any]) -> list[Message]:
    counts = {key: summary[key] for key in ("measured", "converted", "extrapolated", "unconverted")}
    return [
        Message(
            "Mw ({convention}) for {count:,} of {events:,} events.",
            convention=CONVENTIONS[summary["convention"]],
            count=sum(counts.values()),
            events=summary["events"],
        ),
        Message(
            "Measured: {measured:,}. Converted: {converted:,}. Extrapolated: {extrapolated:,}. "
            "Taken as they are: {unconverted:,}.",
            **counts,
        ),
        *(
            Message("From {scale}: {name}.", scale=label_of(relation["x"]), name=scale_name(relation["name"]))
            for relation in summary["relations"]
        ),
    ]


def of_explosions(summary: Mapping[str, Any]) -> list[Message]:
    said = [
        Message(
            "Possible explosions: {suspects:,} of {events:,} events.",
            suspects=summary["suspects"],
            events=summary["events"],
        ),
        Message(
            "Those flagged have a log M0 over {deficit:.2f} below the earthquakes'.",
            deficit=summary["deficit"],
        ),
    ]
    if summary["timed_suspects"]:
        values = {"count": summary["in_working_hours"], "chance": _chance(summary["p_value"])}
        said.append(
            Message("From 8 to 18 h: {count:,}, more than chance would put there ({chance}).", **values)
            if summary["p_value"] < 0.05
            else Message("From 8 to 18 h: {count:,}, as chance could have it ({chance}).", **values)
        )
    return [
        *said,
        *[Message("A flag is a reason to look at the records, not a proof.")] * bool(summary["suspects"]),
    ]


def _chance(p_value: float) -> str:
    return "p < 0.01" if p_value < 0.01 else f"p = {math.floor(100 * p_value) / 100:.2f}"


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"
