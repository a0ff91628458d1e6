"""The selection, and one event, in words."""

from typing import Any

import pandas as pd
from dash import html

from compute.location import verdicts
from compute.messages import Message
from compute.relocation import outcomes
from compute.wording import length, milliseconds
from dashapp.components.controls import data_attributes
from dashapp.components.tables import facts
from dashapp.figures.events import MOST_DRAWN
from dashapp.i18n import _, say
from dashapp.scene import Scene

_CAUTIONS = outcomes.CAUTIONS | verdicts.CAUTIONS


def headline(scene: Scene) -> list[html.P]:
    chosen = scene.events[scene.selected]
    if chosen.empty:
        return [html.P(_("No event is selected. Widen the limits, or clear the selection in the top bar."))]
    first, last = chosen["time"].min(), chosen["time"].max()
    pattern = "%Y-%m-%d" if (last - first).days > 10 else "%Y-%m-%d %H:%M"
    lead = [
        Message(
            "{count:,} events from {first} to {last}.",
            count=len(chosen),
            first=f"{first:{pattern}}",
            last=f"{last:{pattern}}",
        )
        if len(chosen) > 1
        else Message("One event, on {time}.", time=f"{first:{pattern}}")
    ]
    if chosen["magnitude"].nunique() > 1:
        largest = chosen.loc[chosen["magnitude"].idxmax()]
        lead.append(
            Message(
                "The largest was {magnitude}, on {time:%Y-%m-%d}.",
                magnitude=_magnitude(largest),
                time=largest["time"],
            )
        )
    if chosen["depth_km"].count() >= 10:
        top, bottom = chosen["depth_km"].quantile([0.05, 0.95])
        lead.append(Message("90% lie {top:.1f} to {bottom:.1f} km deep.", top=top, bottom=bottom))
    return [
        html.P(" ".join(map(say, lead))),
        html.P(" ".join(map(say, _small_print(scene))), className="small"),
    ]


def _small_print(scene: Scene) -> list[Message]:
    chosen = scene.events[scene.selected]
    inside = int((scene.section.project(chosen).inside & chosen["depth_km"].notna()).sum())
    said = [
        Message(
            "Events in the sections' swath, {width:g} km wide: {count:,}.",
            count=inside,
            width=scene.section.width_km,
        )
    ]
    if scene.events["depth_error_km"].isna().all():
        said.append(Message("These locations have no error estimates."))
    else:
        said.append(
            Message("Bars are 95% errors within a cluster.")
            if scene.relocation
            else Message("Bars are standard errors.")
            if scene.run
            else Message("Bars are the catalogue's own errors.")
        )
    if scene.relocation and (absent := len(scene.start) - len(scene.events)):
        said.append(Message("Catalogue events that were not relocated: {count:,}.", count=absent))
    if scene.run and scene.run.is_out_of_date(scene.project):
        said.append(Message("Out of date: the data have changed since this run."))
    if len(chosen) > MOST_DRAWN:
        said.append(Message("Only the {count:,} largest are drawn; the numbers use all.", count=MOST_DRAWN))
    kinds = chosen["event_type"].dropna() if "event_type" in chosen else pd.Series([], dtype="str")
    counted = [
        (Message("With no depth: {count:,}."), chosen["depth_km"].isna().sum()),
        (
            Message("Explosions and blasts among them: {count:,}."),
            kinds.str.contains("explosion|blast").sum(),
        ),
        (
            Message("With no location, and not counted: {count:,}."),
            len(scene.sequence.events) - len(scene.start),
        ),
        (
            Message("Possible duplicates, to decide on the Data page: {count:,}."),
            len(scene.project.duplicates),
        ),
    ]
    return said + [Message(message.template, count=int(count)) for message, count in counted if count]


def event_details(scene: Scene) -> Any:
    event_id = scene.view.text("event")
    if not event_id:
        return None
    close = html.Button("×", className="close", title=_("Close"), **data_attributes(action="close-event"))
    found = scene.events[scene.events["id"] == event_id]
    body = (
        facts(_facts(scene, found.iloc[0])) if len(found) else html.P(_("It is not among these locations."))
    )
    return html.Section(
        [html.Header([html.H2(_("Event {id}").format(id=event_id)), close]), body], className="card"
    )


def _facts(scene: Scene, event: pd.Series) -> dict[str, Any]:
    def known(column: str, write: Any) -> Any:
        return write(event[column]) if pd.notna(event.get(column)) else None

    picks, mechanisms = scene.sequence.picks, scene.sequence.mechanisms
    phases = picks["phase"][picks["event_id"] == event["id"]]
    planes = mechanisms[mechanisms["event_id"] == event["id"]]
    others = scene.sequence.magnitudes[scene.sequence.magnitudes["event_id"] == event["id"]]
    depth = (known("depth_km", "{:.2f} km".format) or "?") + (
        known("depth_error_km", lambda km: f" ± {length(km)}") or ""
    )
    return {
        "UTC": event["time"].round("10ms").strftime("%Y-%m-%d %H:%M:%S.%f")[:-4],
        _("Magnitude"): known("magnitude", lambda _value: _magnitude(event)),
        _("Also"): ", ".join(_magnitude(row) for _index, row in others.head(4).iterrows()),
        _("Event type"): known("event_type", _),
        _("Place"): known("place", str),
        _("Epicentre"): f"{event['latitude']:.4f}°, {event['longitude']:.4f}°",
        _("Horiz. error"): known("horizontal_error_km", lambda km: f"± {length(km)}"),
        _("Depth"): depth + (f" ({_('fixed')})" if known("depth_fixed", bool) else ""),
        "RMS": known("rms_s", milliseconds),
        _("Quality"): known("quality", str),
        _("Picks"): len(phases) and f"{(phases == 'P').sum()} P, {(phases == 'S').sum()} S",
        _("Moved"): known("shift_km", length),
        _("Mechanism"): len(planes) and "{strike:.0f}° / {dip:.0f}° / {rake:.0f}°".format(**planes.iloc[0]),
        _("Caution"): known("caution", lambda code: code and _(_CAUTIONS.get(code, str(code)))),
    }


def _magnitude(event: pd.Series) -> str:
    """Some catalogues number their scales, which would read as part of the value."""
    scale = event["magnitude_type"]
    return f"{scale if pd.notna(scale) and scale[0].isalpha() else 'M'} {event['magnitude']:.1f}"
