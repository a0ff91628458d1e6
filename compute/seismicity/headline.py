"""Sequences and forecasts in words."""

from collections.abc import Mapping
from typing import Any

from compute.messages import N_, Message
from compute.seismicity.parameters import REGIME_TITLES
from compute.wording import count_range, figures, percent, percents_of_whole, with_error

Summary = Mapping[str, Any]
MOGI_TYPES = {"I": N_("I: aftershocks"), "II": N_("II: with foreshocks"), "III": N_("III: swarm")}
WINDOWS = {1: N_("Day"), 7: N_("Week"), 30: N_("Month"), 365: N_("Year")}
SCENARIOS = {"dies_away": N_("It dies away"), "similar": N_("A similar one"), "larger": N_("A larger one")}
NO_PREDICTION = Message("This is not a prediction: nobody can say when an earthquake will come.")
# Each holds below its percentage.
_LEVELS = {1: N_("very low"), 10: N_("low"), 50: N_("medium"), 85: N_("high"), 100: N_("very high")}


def level_of(shown: str) -> Message:
    """The word for a chance, from the percentage as it is shown."""
    number = {"<1%": 0, ">99%": 99}.get(shown) if shown[0] in "<>" else int(shown[:-1])
    return Message(next(word for below, word in _LEVELS.items() if (number or 0) < below))


def scenario_percents(summary: Summary) -> dict[str, str]:
    return dict(
        zip(summary["scenarios"], percents_of_whole(list(summary["scenarios"].values())), strict=True)
    )


def of_sequences(summary: Summary) -> list[Message]:
    if not (largest := summary["largest"]):
        return [Message("No sequence has that many events, among these {count:,}.", count=summary["events"])]
    return [
        Message(
            "Sequences: {count:,}, with {within:,} of the {total:,} events.",
            count=summary["sequences"],
            within=summary["in_sequences"],
            total=summary["events"],
        ),
        Message(
            "The largest is that of {date}, magnitude {mw:.1f}, with {count:,} events; type {kind}.",
            date=largest["time"],
            mw=largest["magnitude"],
            count=largest["events"],
            kind=Message(MOGI_TYPES[largest["mogi_type"]]),
        ),
    ]


def of_statistics(summary: Summary) -> list[Message]:
    def value(name: str) -> Any:
        return with_error(summary[name], summary[f"{name}_error"]) if summary[name] else Message("unknown")

    said = [
        Message(
            "{count:,} events: Mc {mc:.1f}, b {b}, b-positive {positive}.",
            count=summary["events"],
            mc=summary["mc"],
            b=value("b"),
            positive=value("b_positive"),
        ),
        Message(
            "Mc is {curvature:.1f} by maximum curvature, and {stability} by b-stability.",
            curvature=summary["mc_curvature"],
            stability=Message("unknown")
            if summary["mc_stability"] is None
            else f"{summary['mc_stability']:.1f}",
        ),
    ]
    if not (fit := summary["omori"]):
        return [*said, Message("The aftershocks above Mc are too few for Omori's law.")]
    values = {
        "k": figures(fit["k"], 3),
        "c": figures(fit["c_days"]),
        "p": with_error(fit["p"], fit["p_error"]),
    }
    return [
        *said,
        Message(
            "Omori, from {count:,} aftershocks: K {k}, c {c} days, p {p}.", count=fit["events"], **values
        ),
    ]


def of_moment(summary: Summary) -> Message:
    return Message(
        "As of {now} UTC, {days} days after the magnitude {mw:.1f} of {time}, within {km:.0f} km.",
        now=summary["as_of"][:16].replace("T", " "),
        days=figures(summary["start_days"], 3),
        mw=summary["main"]["magnitude"],
        time=summary["main"]["time"][:16].replace("T", " "),
        km=summary["radius_km"],
    )


def of_model(summary: Summary) -> Message:
    regime = Message(REGIME_TITLES[summary["regime"]])
    if summary["model"] == "generic":
        return Message("The generic forecast for the regime “{regime}”.", regime=regime)
    return Message(
        "The regime is “{regime}”, updated with {count:,} aftershocks from Mc {mc:.1f}.",
        regime=regime,
        count=summary["fitted_events"],
        mc=summary["mc"],
    )


def leading_row(summary: Summary) -> Summary:
    """Of the week: the largest whole magnitude that has a fair chance, below the main shock's."""
    rows = [row for row in summary["week"] if row["magnitude"] % 1 == 0]
    return next(
        (
            row
            for row in rows[::-1]
            if row["probability"] >= 0.3 and row["magnitude"] < summary["main"]["magnitude"]
        ),
        rows[0],
    )


def of_forecast(summary: Summary) -> list[Message]:
    row = leading_row(summary)
    lead = Message(
        "In the next 7 days, the chance of one or more from magnitude {least:g} is {chance}; of a larger one "
        "than {mw:.1f}, it is {larger}.",
        chance=percent(row["probability"]),
        least=row["magnitude"],
        larger=scenario_percents(summary)["larger"],
        mw=summary["main"]["magnitude"],
    )
    likely = Message(
        "The likely number from magnitude {least:g} is {count}.",
        least=row["magnitude"],
        count=count_range(row["n_low"], row["n_high"]),
    )
    return [lead, likely, of_moment(summary), of_model(summary), NO_PREDICTION]


def of_shaking(summary: Summary) -> list[Message]:
    if not (town := summary["town"]):
        return [Message("No known town is within reach of the aftershocks."), of_moment(summary)]
    chances = {
        name: percent(town[f"chance_{degree}"]) for name, degree in (("five", 5), ("six", 6), ("seven", 7))
    }
    said = [
        Message(
            "{town}: in the next 7 days, the chance of intensity V or more is {five}; of VI, {six}; of VII, "
            "{seven}.",
            town=town["name"],
            **chances,
        )
    ]
    if town["ordinary_5"] is not None:
        said.append(
            Message(
                "In an ordinary week the chance of V is {chance}, by {years} years of catalogue.",
                chance=percent(town["ordinary_5"]),
                years=figures(summary["ordinary_years"]),
            )
        )
    return [*said, of_moment(summary), NO_PREDICTION]
