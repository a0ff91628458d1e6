"""Pairs of events that may be one earthquake, side by side, for a decision."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from dash import html

from compute.formats import Reading
from compute.sequence import duplicates
from compute.sequence.tables import Sequence, complete
from dashapp.components.actions import arrive, button, does, task_button
from dashapp.components.tables import plain_table
from dashapp.i18n import _
from dashapp.scene import Scene
from dashapp.workspace.project import CHANGES, Project

_MOST_SHOWN = 40


def layout(view: Mapping[str, str]) -> list[Any]:
    project = Scene.of(view).project
    pairs, can_undo = project.duplicates, project.manifest.get("last_change") == "duplicates"
    undo = button(_(CHANGES["duplicates"]), "undo", project.last_change, look="link") if can_undo else None
    top = html.Div([html.H1(_("Possible duplicates")), undo, task_button(_("Done"))], className="row title")
    if pairs.empty:
        return [top, html.P(_("No pair waits for a decision."))]
    explanation = _(
        "Pairs: {count:,}. The event that you keep gains the other's magnitudes, and the readings that it "
        "lacks."
    ).format(count=len(pairs))
    for_all = [
        html.Span(_("For all the pairs:")),
        button(_("Keep the upper"), "decide-all", "first"),
        button(_("Keep the lower"), "decide-all", "second"),
        button(_("Both are real"), "decide-all", "both"),
    ]
    more = _("The first {count} are shown.").format(count=_MOST_SHOWN) if len(pairs) > _MOST_SHOWN else None
    return [
        top,
        html.P(explanation),
        html.Div(for_all, className="row saves"),
        _table(project.sequence, pairs.head(_MOST_SHOWN)),
        html.P(more, className="small"),
    ]


def _table(sequence: Sequence, pairs: pd.DataFrame) -> html.Table:
    events, picks = (
        complete("events", sequence.events).set_index("id"),
        sequence.picks["event_id"].value_counts(),
    )

    def cells(event_id: str, other_id: str) -> list[Any]:
        event = events.loc[event_id]

        def known(column: str, pattern: str = "{}") -> str:
            return "" if pd.isna(event[column]) else pattern.format(event[column])

        origin = " · ".join(filter(None, (known("agency"), known("source"))))
        return [
            event_id,
            known("time", "{:%Y-%m-%d %H:%M:%S.%f}")[:-5],
            known("latitude", "{:.3f}°, ") + known("longitude", "{:.3f}°"),
            known("depth_km", "{:.1f}"),
            known("magnitude_type", "{} ") + known("magnitude", "{:.1f}"),
            int(picks.get(event_id, 0)) or "",
            html.Span(origin, title=origin),
            button(_("Keep this one"), "keep-one", json.dumps([event_id, other_id]), "link"),
        ]

    bodies = []
    for first, second, seconds, km in pairs.itertuples(index=False):
        apart = f"{seconds:.1f} s" + ("" if pd.isna(km) else f", {km:.1f} km")
        both = button(_("Both are real"), "keep-both", json.dumps([first, second]), "link")
        bodies.append([[*cells(first, second), apart], [*cells(second, first), both]])
    headings = [
        _("Event"),
        _("Time (UTC)"),
        _("Epicentre"),
        _("Depth (km)"),
        _("Magnitude"),
        _("Picks"),
        _("Source"),
        "",
        _("Apart"),
    ]
    return plain_table(headings, *bodies)


def _decide(view: dict[str, str], decision: Callable[[Project], Sequence]) -> None:
    project = Scene.of(view).project.changed("duplicates", lambda latest: Reading(decision(latest), ()))
    arrive(project.id, task="duplicates")


@does("keep-one")
def keep_one(view: dict[str, str], pair: str) -> None:
    _decide(view, lambda project: duplicates.unite(project.sequence, [tuple(json.loads(pair))]))


@does("keep-both")
def keep_both(view: dict[str, str], pair: str) -> None:
    _decide(view, lambda project: duplicates.keep_apart(project.sequence, [tuple(json.loads(pair))]))


@does("decide-all")
def decide_all(view: dict[str, str], kept: str) -> None:
    def decision(project: Project) -> Sequence:
        pairs = project.duplicates
        if kept == "both":
            return duplicates.keep_apart(
                project.sequence, zip(pairs["first_id"], pairs["second_id"], strict=True)
            )
        if kept == "second":
            pairs = pairs.rename(columns={"first_id": "second_id", "second_id": "first_id"})
        return duplicates.unite(project.sequence, duplicates.first_is_better(project.sequence, pairs))

    _decide(view, decision)
