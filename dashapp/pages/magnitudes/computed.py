"""The tab of ML and MD, which follow the locations shown."""

from typing import Any

import pandas as pd
from dash import Output, html

from compute.magnitude.headline import of_magnitudes
from compute.magnitude.magnitudes import FLAGS, KINDS
from compute.messages import N_, InputError, Message
from compute.result import Result
from dashapp.components import controls, results, settings
from dashapp.components.actions import does
from dashapp.components.graphs import event_graph, figure_of, graph
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures import magnitudes as figures
from dashapp.figures.style import waiting
from dashapp.i18n import _
from dashapp.scene import Scene


def kind_chooser(scene: Scene, key: str) -> html.Div | None:
    """If the data have both."""
    is_duration = scene.sequence.amplitudes["duration_s"].notna()
    chooser = controls.segments(scene.view, key, {kind: kind.upper() for kind in KINDS})
    return html.Div(chooser, className="looks") if is_duration.any() and not is_duration.all() else None


def kind_shown(scene: Scene, key: str, result: Result) -> str:
    return next(kind for kind in (scene.view.text(key), *KINDS) if kind in KINDS and result.summary[kind])


def _panel(scene: Scene) -> list[Any]:
    columns = [
        column("station", _("Station")),
        column("distance_km", "km", 0, minWidth=44, flex=0.6),
        column("reading", _("Reading"), type="rightAligned", minWidth=84),
        column("correction", "S", 2, minWidth=48, flex=0.6),
        column("magnitude", "M", 2, minWidth=48, flex=0.6),
        column("flag", _("Caution"), flex=2.2),
    ]
    return [
        kind_chooser(scene, "kind"),
        event_graph("magnitudes-compared", selects=False),
        graph("station-magnitudes", "resetScale2d"),
        graph("station-residuals", "resetScale2d"),
        grid("readings-table", columns, rowData=[], rowClassRules={"unused": "!params.data.is_used"}),
    ]


def _side(scene: Scene) -> list[Any]:
    return [
        *settings.controls(scene.sequence, "magnitudes", "ml_scale", "md_scale", "corrections"),
        html.P(
            _("These choices are kept in the project, and the other tabs follow them."), className="small"
        ),
        results.save_buttons(
            "save-magnitudes", {"magnitudes.csv": _("Events"), "readings.csv": _("Readings")}
        ),
        controls.advanced(*settings.grouped_controls(scene.sequence, "magnitudes")),
    ]


def _result(scene: Scene) -> Result:
    if isinstance(scene.sizes.computed, Message):
        raise InputError(scene.sizes.computed)
    return scene.sizes.computed


def _draw(scene: Scene) -> dict[str, Any]:
    result, mark = _result(scene), {"synthetic": scene.sequence.synthetic}
    kind, events, readings = (
        kind_shown(scene, "kind", result),
        result.tables["events"],
        result.tables["readings"],
    )
    chosen, readings = scene.holds(events["id"]), readings[readings["kind"] == kind]
    candidates = events[chosen].dropna(subset=kind)
    focus = scene.view.text("event") or (
        candidates["id"][candidates[kind].idxmax()] if len(candidates) else ""
    )
    own = readings[readings["event_id"] == focus].sort_values("distance_km")
    compared = readings[readings["event_id"].isin(candidates["id"][candidates[f"{kind}_stations"] > 1])]
    stations = compared.groupby("station", observed=True)["residual"].agg(["mean", "std"]).reset_index()
    return {
        "headline": results.headline(of_magnitudes(result.summary), result.warnings),
        "compared": figures.against_catalogue(events, kind, chosen, focus, **mark),
        "of-event": figures.of_event(own, events[events["id"] == focus].iloc[0], kind, **mark)
        if len(own)
        else waiting(_("Click an event that has readings")),
        "of-stations": figures.by_stations(
            stations["station"], stations["mean"], stations["std"], _("Station − event, ± spread"), **mark
        )
        if len(stations)
        else waiting(_("No event has two stations")),
        "readings": _rows(own, kind),
    }


def _rows(own: pd.DataFrame, kind: str) -> list[dict[str, Any]]:
    reading = (
        own["amplitude_mm"].map(lambda mm: f"{float(f'{mm:.3g}'):,g} mm")
        if kind == "ml"
        else own["duration_s"].map("{:.1f} s".format)
    )
    shown = own[["station", "distance_km", "correction", "magnitude", "is_used"]]
    return records(shown.assign(reading=reading, flag=[_(FLAGS.get(code, "")) for code in own["flag"]]))


@does("save-magnitudes", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    table, ids = ("readings", "event_id") if name == "readings.csv" else ("events", "id")
    rows = _result(scene).tables[table]
    results.send(scene, name, rows[scene.holds(rows[ids])])


TAB = Tab(
    N_("ML and MD"),
    _panel,
    _side,
    {
        "compared": figure_of("magnitudes-compared"),
        "of-event": Output("station-magnitudes", "figure"),
        "of-stations": Output("station-residuals", "figure"),
        "readings": Output("readings-table", "rowData"),
    },
    _draw,
)
