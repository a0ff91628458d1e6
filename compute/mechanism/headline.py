"""Mechanisms, and what is made of them, in words."""

from collections.abc import Mapping
from typing import Any

from compute.mechanism.styles import GRADES, MOTION_VERDICTS, SENSES, STYLES, plane_in_words, trend_in_words
from compute.messages import N_, Message, joined
from compute.wording import length

Summary = Mapping[str, Any]
_CANNOT_TELL = {
    "no-plane": N_("The data cannot tell which fault moved: these hypocentres form no clear plane."),
    "errors": N_(
        "The data cannot tell which fault moved: the cloud is no larger than its errors of location."
    ),
    "no-mechanism": N_(
        "The events line up {trend}, but with no mechanism the data cannot tell how it moved."
    ),
    "neither": N_(
        "The data cannot tell which fault moved: the hypocentres' plane matches neither nodal plane clearly."
    ),
}
_MECHANISM_FROM = {
    "largest": N_("the mechanism of event {of}"),
    "mean": N_("the mean of {of} mechanisms"),
    "composite": N_("a composite of {of} polarities"),
}
_LOADING = {
    "loaded": N_("Event {source} loaded the fault of event {target}."),
    "relaxed": N_("Event {source} relaxed the fault of event {target}."),
    "slight": N_("Event {source} changed the stress on the fault of event {target} too little to matter."),
    "unsure": N_("The data cannot tell whether event {source} loaded the fault of event {target}."),
}


def of_solution(found: Summary) -> list[Message]:
    other = {name: found[f"{name}_2"] for name in ("strike", "dip", "rake")}
    said = [
        Message(
            "{style}: {plane} or {other}, ± {error:.0f}°. Grade {grade} ({word}).",
            style=Message(STYLES[found["style"]]),
            plane=plane_in_words(found),
            other=plane_in_words(other),
            error=found["uncertainty_deg"],
            grade=found["grade"],
            word=Message(GRADES[found["grade"]]),
        ),
        Message(
            "It misfits {wrong:,} of {count:,} polarities.", wrong=found["wrong"], count=found["polarities"]
        ),
    ]
    said += [Message("S/P ratios used: {count:,}.", count=found["ratios"])] * bool(found["ratios"])
    critical = found["critical_stations"].replace(" ", ", ")
    return said + [Message("It hangs on {stations}.", stations=critical)] * bool(critical)


def of_mechanisms(summary: Summary) -> list[Message]:
    if summary["solved"] == 1:
        return of_solution(summary["best"])
    grades = " · ".join(f"{grade} {count:,}" for grade, count in summary["grades"].items())
    return [
        Message("{count:,} mechanisms, by grade: {grades}.", count=summary["solved"], grades=grades),
        Message(
            "With alternatives: {count:,}. With no solution: {unsolved:,}.",
            count=summary["with_alternatives"],
            unsolved=summary["unsolved"],
        ),
    ]


def period_in_words(start: str | None, end: str | None) -> Message:
    """From times in ISO form."""
    first, last = (time and time[:16].replace("T", " ").removesuffix(" 00:00") for time in (start, end))
    if first and last:
        return Message("from {first} until {last}", first=first, last=last)
    if first:
        return Message("since {first}", first=first)
    return Message("until {last}", last=last) if last else Message("throughout")


def of_audit(summary: Summary) -> list[Message]:
    periods = [
        Message(
            "{station} {period}", station=each["station"], period=period_in_words(each["start"], each["end"])
        )
        for each in summary["proposed"]
    ]
    lead = (
        Message("Seemingly wired backwards: {periods}.", periods=joined(periods, "; "))
        if periods
        else Message("No new reversal was found.")
        if summary["judged"]
        else Message("The events have too few polarities to judge any station.")
    )
    return [
        lead,
        Message(
            "Stations with enough telling readings: {judged:,} of {count:,}.",
            judged=summary["judged"],
            count=summary["stations"],
        ),
        *[Message("Listed reversals that the data bear out: {count:,}.", count=summary["confirmed"])]
        * bool(summary["confirmed"]),
    ]


def of_motion(summary: Summary) -> list[Message]:
    faulty = [
        Message("{name}: {cause}", name=code, cause=Message(MOTION_VERDICTS[verdict]))
        for code, verdict in summary["faulty"].items()
    ]
    lead = Message("Stations checked on three components: {count:,}.", count=summary["judged"])
    return (
        [lead, Message("Not pointing to the sources: {stations}.", stations=joined(faulty, "; "))]
        if faulty
        else [lead]
    )


def of_stress(summary: Summary) -> list[Message]:
    def axis(name: str) -> str:
        error = summary[f"{name}_error_deg"]
        return f"{summary[f'{name}_trend']:.0f}°/{summary[f'{name}_plunge']:.0f}°" + (
            f" ± {error:.0f}°" if error else ""
        )

    said = [
        Message(
            "{count:,} mechanisms: {strike_slip:,} strike-slip, {normal:,} normal and {reverse:,} reverse.",
            count=summary["mechanisms"],
            **{name: summary[name] for name in ("strike_slip", "normal", "reverse")},
        ),
        Message("Mean P axis {p}, and T axis {t} (trend/plunge, 95%).", p=axis("p"), t=axis("t")),
    ]
    if summary["shape_ratio"] is not None:
        said.append(
            Message(
                "Greatest horizontal compression N{azimuth:.0f}°E ± {error:.0f}°; shape ratio {ratio:.2f} "
                "({low:.2f}–{high:.2f}).",
                azimuth=summary["shmax_deg"],
                error=summary["shmax_error_deg"],
                ratio=summary["shape_ratio"],
                low=summary["shape_ratio_low"],
                high=summary["shape_ratio_high"],
            )
        )
    return said


def of_plane(plane: Summary) -> list[Message]:
    trend = trend_in_words(plane["strike"])
    if plane["sense"]:
        lead = Message(
            "A {trend} fault moved, with {sense} slip.", trend=trend, sense=Message(SENSES[plane["sense"]])
        )
    else:
        lead = Message(_CANNOT_TELL[plane["verdict"]], trend=trend)
    if plane["verdict"] in ("no-plane", "errors"):
        return [lead, Message("Relocate the events, or select fewer.")]
    sizes = {
        "count": plane["events"],
        "strike": plane["strike"],
        "strike_error": max(plane["strike_error_deg"], 1),
        "long": length(plane["length_km"]),
    }
    said = [
        lead,
        Message(
            "{count:,} events line up over {long}, toward {strike:.0f}° ± {strike_error:.0f}°; they do not "
            "tell the dip.",
            **sizes,
        )
        if plane["shape"] == "line"
        else Message(
            "{count:,} events lie on a plane of strike {strike:.0f}° ± {strike_error:.0f}° and dip "
            "{dip:.0f}° ± {dip_error:.0f}°, {long} long and {wide} wide.",
            dip=plane["dip"],
            dip_error=max(plane["dip_error_deg"], 1),
            wide=length(plane["width_km"]),
            **sizes,
        ),
    ]
    if plane["mechanism_from"]:
        said.append(
            Message(
                "It is {near:.0f}° and {far:.0f}° from the nodal planes of {mechanism}.",
                near=plane["to_nodal_deg"],
                far=plane["to_other_deg"],
                mechanism=Message(_MECHANISM_FROM[plane["mechanism_from"]], of=plane["mechanism_of"]),
            )
        )
    if plane["is_on_mapped"]:
        said.append(Message("It runs along the mapped fault “{name}”.", name=plane["mapped_name"]))
    elif plane["mapped_km"] is not None:
        said.append(
            Message(
                "It matches no mapped fault: the nearest, “{name}”, is {distance} away, at {angle:.0f}° to "
                "it.",
                name=plane["mapped_name"],
                distance=length(plane["mapped_km"]),
                angle=plane["mapped_angle_deg"],
            )
        )
    return said


def of_fault(summary: Summary) -> list[Message]:
    first, *others = summary["planes"]
    return of_plane(first) + [Message("Other groups of events: {count}.", count=len(others))] * bool(others)


def of_coulomb(summary: Summary) -> list[Message]:
    value, low, high = (
        f"{float(f'{1000 * summary[name]:.2g}'):+,g}".replace("-", "−")
        for name in ("coulomb_mpa", "low_mpa", "high_mpa")
    )
    return [
        Message(_LOADING[summary["verdict"]], source=summary["source"], target=summary["target"]),
        Message(
            "At its hypocentre, {distance} away, Coulomb stress changed by {value} kPa (90%: {low} to "
            "{high}).",
            distance=length(summary["distance_km"]),
            value=value,
            low=low,
            high=high,
        ),
        Message(
            "Rupture {plane}, Mw {mw:.1f}; receiver faults {receiver}.",
            plane=plane_in_words(summary["rupture"]),
            mw=summary["rupture"]["mw"],
            receiver=plane_in_words(summary["receiver"]),
        ),
    ]
