"""The summaries of what is measured on waveforms, in words."""

import math
from collections.abc import Mapping
from typing import Any

from compute.messages import Message
from compute.wording import length, with_error


def of_amplitudes(summary: Mapping[str, Any]) -> list[Message]:
    counts = {name: summary[name] for name in ("amplitudes", "durations", "events")}
    return [
        Message("Amplitudes: {amplitudes:,}. Coda durations: {durations:,}. Events: {events:,}.", **counts)
    ]


def of_source(event: Mapping[str, Any]) -> list[Message]:
    lead = Message(
        "Event {id}: Mw {mw:.2f} ± {mw_interval:.2f} (IASPEI), M0 {moment} N·m. Stations: {stations}.",
        moment=f"{event['m0_nm']:.2e}".replace("e+", "e"),
        **{name: event[name] for name in ("id", "mw", "mw_interval", "stations")},
    )
    if event["radius_m"] is None or math.isnan(event["radius_m"]):
        return [
            lead,
            Message(
                "The band does not tell its corner frequency, so it has no radius or stress drop. The ± is "
                "95%."
            ),
        ]
    size = Message(
        "Corner frequency {corner} Hz and radius {radius}, within a factor of {corner_factor:.1f}; stress "
        "drop {drop} MPa, "
        "within a factor of {stress_drop_factor:.1f}. All are 95%, and leave out the assumed speed and "
        "attenuation.",
        corner=_two_digits(event["corner_hz"]),
        radius=length(event["radius_m"] / 1000),
        drop=_two_digits(event["stress_drop_mpa"]),
        **{name: event[name] for name in ("corner_factor", "stress_drop_factor")},
    )
    return [lead, size]


def of_spectra(summary: Mapping[str, Any]) -> list[Message]:
    if summary["events"] == 1:
        said = of_source(summary["largest"])
    else:
        counts = {name: summary[name] for name in ("events", "with_corner")}
        said = [Message("Moments of {events:,} events, and corner frequencies of {with_corner:,}.", **counts)]
        if summary["median_stress_drop_mpa"] is not None:
            said.append(
                Message(
                    "Median stress drop: {drop} MPa.", drop=_two_digits(summary["median_stress_drop_mpa"])
                )
            )
    if summary["median_kappa_s"] is not None:
        said.append(Message("Median κ: {kappa:.3f} s.", kappa=summary["median_kappa_s"]))
    return said


def of_coda(summary: Mapping[str, Any]) -> list[Message]:
    lead = Message("These codas do not tell Q0 and α: it takes two bands with three clear records each.")
    if summary["q0"] is not None:
        q0, alpha = (with_error(summary[name], summary[f"{name}_error"]) for name in ("q0", "alpha"))
        lead = Message("Qc = ({q0}) f^({alpha})", q0=q0, alpha=alpha)
    bands = ", ".join(
        f"{band['q']:,.0f} ({band['frequency_hz']:g} Hz)" for band in summary["bands"] if band["q_high"]
    )
    start_s, end_s = summary["lapse_s"]
    about = Message(
        "± are standard errors. Events: {events:,}. Envelopes: {records:,}, at lapse times from {start:.0f} "
        "to {end:.0f} s.",
        events=summary["events"],
        records=summary["records"],
        start=start_s,
        end=end_s,
    )
    return [lead, about, *[Message("By band: {bands}.", bands=bands)] * bool(bands)]


def of_correlation(summary: Mapping[str, Any]) -> list[Message]:
    return [
        Message(
            "{delays:,} delays link {events:,} of {events_tried:,} events.",
            **{name: summary[name] for name in ("delays", "events", "events_tried")},
        ),
        Message(
            "Pairs kept: {pairs:,} of {pairs_tried:,}. Median coefficient: {median_coefficient:.2f}.",
            **{name: summary[name] for name in ("pairs", "pairs_tried", "median_coefficient")},
        ),
    ]


def _two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"
