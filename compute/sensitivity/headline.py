"""A study's verdict in words."""

from collections.abc import Mapping
from typing import Any

from compute.messages import N_, Message, joined
from compute.sensitivity.factors import Factor
from compute.sensitivity.outcomes import outcome_of
from compute.wording import length

_VERDICTS = {
    "robust": N_(
        "Robust. {outcome} stays within {low} to {high}: less than the {tolerance} that would matter."
    ),
    "fragile": N_("Fragile. {outcome} runs from {low} to {high}: more than the {tolerance} that matters."),
    "unfinished": N_("So far, {outcome} lies within {low} to {high}."),
    "unknown": N_("No verdict. {outcome} lies within {low} to {high}, but some runs have given no value."),
}


def of_study(summary: Mapping[str, Any]) -> list[Message]:
    count = Message(
        "Runs finished: {finished} of {runs}.", finished=summary["finished"], runs=summary["runs"]
    )
    if "low" not in summary:
        return [count, Message("A verdict needs two runs that give this outcome.")]
    outcome = outcome_of(summary["steps"][-1], summary["outcome"])
    digits = next(
        (
            digits
            for digits in (3, 4)
            if outcome.written(summary["low"], digits) != outcome.written(summary["high"], digits)
        ),
        3,
    )
    tolerance = f"{summary['tolerance']:g}" + (
        "%" if outcome.is_ratio else outcome.unit if outcome.unit in ("", "°") else f" {outcome.unit}"
    )
    ends = {end: outcome.written(summary[end], digits) for end in ("low", "high")}
    is_early = summary["verdict"] == "unknown" and summary["finished"] < summary["runs"]
    said = [
        Message(
            _VERDICTS["unfinished" if is_early else summary["verdict"]],
            outcome=Message(outcome.label),
            tolerance=tolerance,
            **ends,
        )
    ]
    causes = {each["factor"]: each["spread"] > summary["tolerance"] for each in summary["causes"]}
    for matters, text in (
        (True, N_("It hangs on: {names}.")),
        (False, N_("Each alone, these matter less: {names}.")),
    ):
        labels = [Factor.of_key(key).label for key, own in causes.items() if own == matters]
        said += [Message(text, names=joined(labels, "; "))] * bool(labels and (len(causes) > 1 or matters))
    if summary["design"] == "ensemble" and summary["with_value"] >= 20:
        said.append(Message("The range holds 90% of the draws."))
    if summary["median_wander_km"] is not None:
        said.append(
            Message(
                "Half of the events wander over {distance}.", distance=length(summary["median_wander_km"])
            )
        )
    return [*said, count, Message("The verdict holds only for the values tried.")]
