"""The words of each section. One with no data is left out."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from compute.messages import N_
from compute.seismicity.aftershocks import LIKE_SIZE
from compute.seismicity.forecast import WEEK_DAYS
from compute.seismicity.headline import WINDOWS, leading_row, level_of, scenario_percents
from compute.seismicity.shaking import DEGREES
from compute.wording import count_range, percent, roman, roman_range
from dashapp.briefing import words
from dashapp.briefing.document import Briefing, Section
from dashapp.briefing.facts import Facts
from dashapp.i18n import _, say

_STYLES = {
    "strike-slip": N_("The two sides of the fault slid sideways past each other."),
    "normal": N_("One side of the fault dropped, as the rock was pulled apart."),
    "reverse": N_("One side of the fault rode up over the other, as the rock was squeezed."),
}
_MOST_ROWS = 5


def _with_word(shown: str) -> str:
    return f"{shown} ({say(level_of(shown))})"


def headline(facts: Facts) -> Section:
    summary = facts.forecast.summary
    size = {"mw": summary["main"]["magnitude"], "larger": scenario_percents(summary)["larger"]}
    place = (
        ""
        if facts.town is None
        else " "
        + _("{km} km from {town}").format(km=words.km(facts.town["distance_km"]), town=facts.town["name"])
    )
    if summary["fit"] == "swarm":
        what = _("Swarm of earthquakes of magnitude up to {mw:.1f}{place}: more may come.")
    elif next(row for row in summary["week"] if row["magnitude"] >= min(3, size["mw"]))["probability"] >= 0.5:
        what = _("Magnitude {mw:.1f} earthquake{place}: expect more aftershocks.")
    else:
        what = _("Magnitude {mw:.1f} earthquake{place}: more aftershocks are possible.")
    chance = _("The chance of a larger earthquake in the next 7 days is {word} ({larger}).")
    text = f"{what} {chance}".format(place=place, word=say(level_of(size["larger"])), **size)
    return Section(key="headline", title=_("Summary"), lines=(text,))


def what_happened(facts: Facts, zone: str, picture: str) -> Section:
    found, summary = facts.found, facts.forecast.summary
    first = _("There was an earthquake of magnitude {mw:.1f} on {time}.")
    lines = [first.format(mw=found.main["magnitude"], time=words.full_time(found.main["time"], zone))]
    listed = found.known.events.set_index("id")["magnitude"][found.main["id"]]
    if not np.isnan(listed) and f"{listed:.1f}" != f"{found.main['magnitude']:.1f}":
        lines[0] += " " + _("The catalogue gives it {listed:.1f}, on another scale.").format(listed=listed)
    if summary["aftershocks"] > 1:
        later = _(
            "Since then, {count:,} aftershocks (smaller earthquakes in the same area) have been recorded; "
            "the largest was of magnitude {mw:.1f}."
        )
    elif summary["aftershocks"]:
        later = _(
            "Since then, one aftershock (a smaller earthquake in the same area) has been recorded, of "
            "magnitude {mw:.1f}."
        )
    else:
        later = _("No aftershock (a smaller earthquake in the same area) has been recorded yet.")
    lines.append(later.format(count=summary["aftershocks"], mw=summary["largest_aftershock"]))
    before = found.events[found.events["after_days"].between(-10, 0, "left")]["magnitude"]
    if before.max() >= found.main["magnitude"] - 1.5:
        lines.append(_("An earthquake of magnitude {mw:.1f} came shortly before it.").format(mw=before.max()))
    return Section(key="what", title=_("What happened"), lines=tuple(lines), picture=picture)


def where(facts: Facts, picture: str) -> Section:
    main, town = facts.found.main, facts.town
    if town is None:
        lines = [
            _("It began far from any town, at latitude {latitude:.2f} and longitude {longitude:.2f}.").format(
                **main
            )
        ]
    else:
        placed = {
            "km": words.km(town["distance_km"]),
            "direction": words.direction(town["azimuth_deg"] + 180),
            "town": town["name"],
        }
        lines = [_("It began {km} km {direction} of {town}.").format(**placed)]
    if main["depth_km"] >= 1:
        lines[0] += " " + _("Its depth was about {km} km.").format(km=words.km(main["depth_km"]))
    lines.append(
        _(
            "Aftershocks are expected inside the circle on the map, of radius {km:.0f} km. They can be felt "
            "outside it."
        ).format(km=facts.found.radius_km)
    )
    if facts.mapped and not facts.plane:
        nearest = _("The nearest mapped fault is “{name}”, {km} km away. That does not show that it moved.")
        lines.append(nearest.format(name=facts.mapped["mapped_name"], km=words.km(facts.mapped["mapped_km"])))
    return Section(key="where", title=_("Where"), lines=tuple(lines), picture=picture)


def which_fault(facts: Facts, picture: str) -> Iterator[Section]:
    if plane := facts.plane:
        ends = {
            "one": words.direction(plane["strike"] % 180 + 180),
            "other": words.direction(plane["strike"] % 180),
        }
        lines = [
            _(
                "The earthquakes line up on a fault about {km} km long, which runs from {one} to {other}."
            ).format(km=words.km(plane["length_km"]), **ends)
        ]
        lines += [
            _(text)
            for style, text in _STYLES.items()
            if style.replace("strike-slip", "lateral") in plane["sense"]
        ]
        if plane["mapped_km"] is not None:
            known = (
                _("It runs along the mapped fault “{name}”.")
                if plane["is_on_mapped"]
                else _("It is none of the faults on our maps.")
            )
            lines.append(known.format(name=plane["mapped_name"]))
    elif facts.style:
        lines = [_(_STYLES[facts.style]), _("The data do not yet tell which fault it was.")]
    else:
        return
    yield Section(key="fault", title=_("Which fault moved"), lines=tuple(lines), picture=picture)


def how_strongly(facts: Facts, picture: str) -> Iterator[Section]:
    if facts.towns.empty:
        return
    first = facts.towns.iloc[0]
    strongest = _("Of the towns that we list, it probably shook most at {town}: {feel} (intensity {degree}).")
    rows = [
        (
            town.name,
            f"{roman(town.intensity)}, {words.feel(town.intensity)}",
            roman_range(town.intensity_low, town.intensity_high),
        )
        for town in facts.towns.itertuples()
    ]
    yield Section(
        key="shook",
        title=_("How strongly it shook"),
        lines=(
            strongest.format(
                town=first["name"], feel=words.feel(first["intensity"]), degree=roman(first["intensity"])
            ),
        ),
        table=((_("Town"), _("Likely intensity"), _("Range")), *rows),
        small_print=_("These are estimates, not reports of damage. Soft ground shakes more."),
        picture=picture,
    )


def what_may_come(facts: Facts, zone: str) -> Section:
    summary = facts.forecast.summary
    start, main_mw = datetime.fromisoformat(summary["as_of"]), summary["main"]["magnitude"]
    texts = {
        "dies_away": _("It dies away: none reaches magnitude {low:.1f}"),
        "similar": _("One of similar size: magnitude {low:.1f} to {mw:.1f}"),
        "larger": _("A larger one: over magnitude {mw:.1f}"),
    }
    rows = [
        (
            texts[name].format(low=main_mw - LIKE_SIZE, mw=main_mw),
            shown,
            say(level_of(shown)),
            words.odds(shown),
        )
        for name, shown in scenario_percents(summary).items()
    ]
    doubts = {
        "swarm": _(
            "This is a swarm: many earthquakes of like size. The usual forecast does not fit swarms, so "
            "these numbers allow for its going on, and are less sure."
        ),
        "second-shock": _(
            "There has been more than one large earthquake, which the usual forecast does not fit. These "
            "numbers count the aftershocks of each."
        ),
        "slower": _(
            "The aftershocks are dying away more slowly than usual, so these numbers may be too low."
        ),
        "faster": _("The aftershocks are dying away faster than usual, so these numbers may be too high."),
    }
    lines = [
        _("One of these three things will happen. In any of them, aftershocks can damage weakened buildings.")
    ]
    row = leading_row(summary)
    some = _(
        "The chance of one or more of magnitude {least:g} or above is {chance}. Their likely number is "
        "{count}."
    )
    lines.append(
        some.format(
            least=row["magnitude"],
            chance=_with_word(percent(row["probability"])),
            count=count_range(row["n_low"], row["n_high"]),
        )
    )
    lines += [doubts[summary["fit"]]] if summary["fit"] in doubts else []
    if summary["duplicates"]:
        lines.append(
            _(
                "Some earthquakes were reported twice and are not yet merged, so these numbers may be too "
                "high."
            )
        )
    if summary["model"] == "generic":
        lines.append(
            _("These numbers come from past earthquakes like this one, not yet from its own aftershocks.")
        )
    window = _(
        "For the 7 days from {start} to {end}, local time, within {km:.0f} km of the middle of the activity."
    )
    return Section(
        key="come",
        title=_("What may come"),
        lines=tuple(lines),
        table=((_("In the next 7 days"), _("Chance"), _("In words"), _("That is")), *rows),
        small_print=window.format(
            start=words.local_time(start, zone),
            end=words.local_time(start + timedelta(days=WEEK_DAYS), zone),
            km=summary["radius_km"],
        ),
    )


def in_numbers(facts: Facts) -> Iterator[Section]:
    main_mw, table = facts.found.main["magnitude"], facts.forecast.tables["forecast"]
    table = table[table["magnitude"] <= main_mw]
    groups = list(table.groupby("magnitude"))[-_MOST_ROWS - 1 :]

    def rows(cell: Any) -> tuple[tuple[str, ...], ...]:
        names = [
            (_("over {mw:.1f}") if mw == main_mw else _("{mw:g} or more")).format(mw=mw)
            for mw, _own in groups
        ]
        body = [(name, *map(cell, own.itertuples())) for name, (_mw, own) in zip(names, groups, strict=True)]
        return ((_("Magnitude"), *map(_, WINDOWS.values())), *body)

    yield Section(
        key="chances",
        title=_("Chance of one or more earthquakes"),
        table=rows(lambda row: _with_word(percent(row.probability))),
    )
    yield Section(
        key="counts",
        title=_("Likely number of earthquakes"),
        table=rows(lambda row: count_range(row.n_low, row.n_high)),
        small_print=_("Where the model holds, the true number falls in the range 19 times in 20."),
    )


def coming_shaking(facts: Facts) -> Iterator[Section]:
    if facts.towns.empty:
        return
    has_ordinary = not np.isnan(facts.towns["ordinary_5"]).any()
    names = [f"chance_{degree}" for degree in DEGREES] + ["ordinary_5"] * has_ordinary
    headings = [
        _("{feel} ({degree}) or more").format(feel=words.feel(degree).capitalize(), degree=roman(degree))
        for degree in DEGREES
    ]
    rows = [
        (town["name"], *(_with_word(percent(town[name])) for name in names))
        for town in facts.towns.to_dict("records")
    ]
    yield Section(
        key="shaking",
        title=_("Chance of shaking in the next 7 days"),
        table=((_("Town"), *headings, *[_("V or more, in an ordinary week")] * has_ordinary), *rows),
        small_print=_(
            "V wakes people and moves small things. VI cracks plaster. VII damages weak buildings."
        ),
    )


def what_to_do(facts: Facts) -> Section:
    lines = [
        _("If it shakes: drop, cover your head and hold on, away from windows. Do not use lifts."),
        _("Stay out of damaged buildings until an expert has checked them."),
        _("Check for gas leaks. Keep your family's plan and an emergency bag ready."),
        _("Follow Civil Protection's instructions, and do not pass on rumours."),
    ]
    if facts.felt.summary["setting"] != "crustal" or facts.found.main["magnitude"] >= 6.5:
        lines.insert(
            2,
            _("On the coast, after strong or long shaking, go to high ground without waiting for a warning."),
        )
    return Section(key="do", title=_("What to do"), lines=tuple(lines))


def what_changed(facts: Facts, earlier: Iterable[Briefing], zone: str) -> Iterator[Section]:
    """Since the last briefing of this sequence that was of no later moment."""
    now, ids = facts.forecast.summary, set(facts.found.events["id"])
    previous = next(
        (
            each
            for each in earlier
            if each.numbers["main"]["id"] in ids and each.numbers["as_of"] <= now["as_of"]
        ),
        None,
    )
    if previous is None:
        return
    then = previous.numbers
    lines = []
    if then["main"]["id"] != now["main"]["id"]:
        lines.append(
            _("The forecast is now that of the earthquake of magnitude {mw:.1f}.").format(
                mw=now["main"]["magnitude"]
            )
        )
    elif (sizes := [f"{each['main']['magnitude']:.1f}" for each in (then, now)])[0] != sizes[1]:
        lines.append(
            _("The magnitude was revised from {before} to {after}.").format(before=sizes[0], after=sizes[1])
        )
    counts = [f"{each['aftershocks']:,}" for each in (then, now)]
    chances = [scenario_percents(each)["larger"] for each in (then, now)]
    if counts[0] != counts[1]:
        lines.append(
            _("Recorded aftershocks went from {before} to {after}.").format(before=counts[0], after=counts[1])
        )
    change = (
        _("The chance of a larger earthquake in 7 days went from {before} to {after}.")
        if chances[0] != chances[1]
        else _("The chance of a larger earthquake in 7 days is still {after}.")
    )
    lines.append(change.format(before=chances[0], after=chances[1]))
    since = _("Since the briefing of {time}.").format(
        time=words.local_time(datetime.fromisoformat(previous.issued), zone)
    )
    yield Section(key="changed", title=_("What has changed"), lines=tuple(lines), small_print=since)
