"""The Audit tab: stations that may have been wired backwards, and the table of those that were."""

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import Output, html

from compute.formats.hash_setup import write_reversals
from compute.mechanism.audit import with_reversals
from compute.mechanism.headline import period_in_words
from compute.mechanism.readings import missing_polarities
from compute.mechanism.styles import MOTION_VERDICTS
from compute.messages import N_, InputError, Message
from compute.sequence.stations import bare_codes
from compute.sequence.tables import Sequence
from dashapp.components import measuring, results
from dashapp.components.actions import button, does, redraw
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import plain_table
from dashapp.figures.style import waiting
from dashapp.figures.wiring import polarity_strips
from dashapp.i18n import _, say
from dashapp.scene import Scene


def _side(scene: Scene) -> list[Any]:
    check = button(_("Check three components"), "measure", "motion") if len(scene.sequence.records) else None
    return [
        html.P(
            _("Each polarity is set against the mechanisms that the event's other stations allow."),
            className="small",
        ),
        measuring.measure_button("audit", _("Audit the selection")),
        check,
        html.Div(id="motion-outcome", className="side"),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    run, checked = (measuring.run_shown(scene, name) for name in ("audit", "motion"))
    if (missing := missing_polarities(scene.sequence)) and not len(scene.sequence.records):
        raise InputError(missing)
    said, warnings = (
        [missing or Message("Audit the selection to find stations that were wired backwards.")],
        list[Message](),
    )
    strips, proposed = waiting(_("The stations' polarities will appear here")), []
    if run:
        said, warnings = run.analysis.headline(run.record["summary"]), results.warnings_of(scene, run)
        strips = polarity_strips(
            run.table("readings"), run.table("stations"), synthetic=scene.sequence.synthetic
        )
        listed = set(map(_key, scene.sequence.reversals.to_dict("records")))
        proposed = [
            [
                row["station"],
                _period(row),
                _("{against:,} of {count:,} against").format(
                    against=row["against"], count=row["against"] + row["agreeing"]
                ),
                button(_("Accept"), "accept-reversal", _key(row), "link"),
            ]
            for row in run.table("periods").to_dict("records")
            if not row["is_listed"] and _key(row) not in listed
        ]
    return {
        "headline": results.headline(said, warnings),
        "wiring": strips,
        "reversals": _reversals(scene.sequence, proposed),
        "motion-outcome": checked and _motion(checked.table("stations")),
    }


def _key(row: Any) -> str:
    return " ".join(
        [*("-" if pd.isna(row[end]) else str(row[end].value) for end in ("start", "end")), row["station"]]
    )


def _period(row: Any) -> str:
    return say(
        period_in_words(*(None if pd.isna(row[end]) else row[end].isoformat() for end in ("start", "end")))
    )


def _reversals(sequence: Sequence, proposed: list[list[Any]]) -> list[Any]:
    """A network's list has many stations that these events were not read at."""
    read_at = {
        code
        for rows in (sequence.picks, sequence.polarities)
        for code in bare_codes(pd.Series(rows["station"].unique()))
    }
    own = sequence.reversals[bare_codes(sequence.reversals["station"]).isin(read_at)].drop_duplicates()
    listed = [
        [
            row["station"],
            _period(row),
            _("applied"),
            button(_("Remove"), "remove-reversal", _key(row), "link"),
        ]
        for row in own.to_dict("records")
    ]
    if not (proposed or listed):
        return [html.P(_("No reversal is listed or proposed."), className="small")]
    return [
        plain_table([_("Station"), _("Reversed (UTC)"), "", ""], proposed, listed),
        results.save_buttons("save-reversals", {"stations.reverse": _("The list, for HASH")})
        if listed
        else None,
    ]


def _motion(stations: pd.DataFrame) -> Any:
    rows = stations.sort_values(
        "verdict", key=lambda verdicts: verdicts.map({"right": 1, "unknown": 2}).fillna(0), kind="stable"
    )
    body = [
        [row["station"], _(MOTION_VERDICTS[row["verdict"]]), f"{row['right']}/{row['records']}"]
        for row in rows.to_dict("records")
    ]
    return plain_table([_("Station"), _("Wiring"), _("Right")], body)


@does("accept-reversal")
def accept(view: dict[str, str], key: str) -> None:
    scene = Scene.of(view)
    if run := measuring.run_shown(scene, "audit"):
        periods = run.table("periods")
        own = periods.loc[[_key(row) == key for row in periods.to_dict("records")]]
        scene.project.revised("reversals", lambda sequence: with_reversals(sequence, own))
        redraw()


@does("remove-reversal")
def remove(view: dict[str, str], key: str) -> None:
    def without(sequence: Sequence) -> Sequence:
        rows = sequence.reversals
        return replace(
            sequence,
            reversals=rows.loc[[_key(row) != key for row in rows.to_dict("records")]].reset_index(drop=True),
        )

    Scene.of(view).project.revised("reversals", without)
    redraw()


@does("save-reversals", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    results.send(scene, name, write_reversals(scene.sequence.reversals))


TAB = Tab(
    N_("Audit"),
    lambda _scene: [event_graph("wiring", selects=False), html.Div(id="reversals", className="scrolls")],
    _side,
    {
        "wiring": figure_of("wiring"),
        **{name: Output(name, "children") for name in ("reversals", "motion-outcome")},
    },
    _draw,
)
