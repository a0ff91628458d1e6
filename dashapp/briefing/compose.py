"""A whole briefing from its facts."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from compute.formats.project import digest
from compute.hazard.intensity import TITLES
from compute.messages import some_of
from compute.seismicity.headline import NO_PREDICTION, of_model
from compute.seismicity.parameters import ForecastParameters
from compute.sequence.tables import Sequence
from compute.version import __version__
from compute.wording import with_error
from dashapp.briefing import pictures, sections, words
from dashapp.briefing.document import Briefing, Section
from dashapp.briefing.facts import Facts, facts_of
from dashapp.briefing.parameters import BriefingParameters
from dashapp.i18n import _, language, say

# Until the sequence is so many days old, the next update is due in so many hours.
_UPDATE_HOURS = {1: 6, 7: 24, 30: 168}
_MONTH_HOURS = 720


class Issuer(NamedTuple):
    institution: str = ""
    logo: bytes | None = None


def compose(
    sequence: Sequence,
    parameters: BriefingParameters,
    issuer: Issuer,
    data: Iterable[str],
    earlier: Iterable[Briefing] = (),
    note: str = "",
) -> tuple[Briefing, dict[str, bytes]]:
    """With its pictures, by digest. `data` names the files; `earlier` are those issued, the last first."""
    facts = facts_of(
        sequence,
        ForecastParameters.checked(
            {name: getattr(parameters, name) for name in ForecastParameters.model_fields}
        ),
    )
    summary, zone, now = (
        facts.forecast.summary,
        parameters.local_zone or facts.zone,
        datetime.now(UTC).replace(microsecond=0),
    )
    as_of, drawn = datetime.fromisoformat(summary["as_of"]), pictures.of_briefing(facts, language.get())
    hours = parameters.next_hours or next(
        (hours for days, hours in _UPDATE_HOURS.items() if summary["start_days"] < days), _MONTH_HOURS
    )
    banners = [_("SYNTHETIC DATA: this is an exercise, not a real earthquake.")] * sequence.synthetic
    if now - as_of > timedelta(days=1):
        banners.append(
            _("The data end on {time}: this is not today's situation.").format(
                time=words.local_time(as_of, zone)
            )
        )
    briefing = Briefing(
        language=language.get(),
        title=_("Earthquake briefing"),
        institution=issuer.institution,
        logo=digest(issuer.logo) if issuer.logo else None,
        issued=now.isoformat(),
        banners=tuple(banners),
        stamp=(
            _("Issued: {time}.").format(time=words.full_time(now, zone)),
            _("Next update: by {time}, or sooner after a large earthquake.").format(
                time=words.local_time(now + timedelta(hours=hours), zone)
            ),
        ),
        disclaimer=say(NO_PREDICTION),
        sections=(
            sections.headline(facts),
            *sections.what_changed(facts, earlier, zone),
            sections.what_happened(facts, zone, digest(drawn["time"])),
            sections.where(facts, digest(drawn["map"])),
            *sections.which_fault(facts, digest(drawn["map"])),
            *sections.how_strongly(facts, digest(drawn["intensity"])),
            sections.what_may_come(facts, zone),
            *sections.in_numbers(facts),
            *sections.coming_shaking(facts),
            sections.what_to_do(facts),
            Section(key="note", title=_("Note"), lines=tuple(filter(None, note.splitlines()))),
        ),
        annex_title=_("Technical annex"),
        annex=tuple(_annex(facts, [*data, sequence.credit], zone).items()),
        numbers={name: value for name, value in summary.items() if name != "seconds"},
        record={
            "parameters": parameters.model_dump(mode="json"),
            "version": __version__,
            "warnings": [warning.to_json() for warning in facts.forecast.warnings],
        },
    )
    return briefing, {digest(each): each for each in (*drawn.values(), issuer.logo) if each}


def _annex(facts: Facts, data: list[str], zone: str) -> dict[str, str]:
    summary, main = facts.forecast.summary, facts.found.main
    warnings = {
        say(each): None for result in (facts.forecast, facts.shaking, facts.felt) for each in result.warnings
    }
    known = _("{count:,} earthquakes, until {time}.").format(
        count=len(facts.found.catalogue), time=words.full_time(datetime.fromisoformat(summary["as_of"]), zone)
    )
    a, method = with_error(summary["a"], summary["a_error"]), "Reasenberg & Jones (1989), Page et al. (2016)"
    constants = "{regime}: a {shown}, b {b:g}, p {p:g}, c {c_days:g} d".format(shown=a, **summary)
    origin = "{id}: {time:%Y-%m-%d %H:%M:%S} UTC, {latitude:.3f}°, {longitude:.3f}°, M {magnitude:g}."
    centre = _("The zone's centre is {latitude:.3f}°, {longitude:.3f}°.").format(**summary["centre"])
    annex = {
        _("Data"): f"{known} {some_of(filter(None, data))}",
        _("Main shock"): f"{origin.format(**main)} {centre}",
        _("Forecast"): f"{method}, {constants}. {say(of_model(summary))}",
        _("Intensity"): _("Modified Mercalli, by {model}. The chances count events from magnitude 4.").format(
            model=_(TITLES[facts.felt.summary["model"]])
        ),
        _("Cautions"): " ".join(warnings),
        _("Program"): f"Sismoscopio {__version__}. " + _("Towns: GeoNames. Coasts: GSHHG."),
    }
    return {name: text for name, text in annex.items() if text}
