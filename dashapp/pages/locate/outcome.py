"""The tabs that show a whole run: its locations, its station delays, and the events that it lost."""

from dataclasses import replace
from typing import Any

from dash import ClientsideFunction, Input, Output, clientside_callback, html

from compute.location.parameters import LocationParameters
from compute.location.verdicts import LOST_BECAUSE
from compute.sequence.tables import PHASES, Sequence, table
from dashapp.components import event_table, results
from dashapp.components.actions import button, does, redraw
from dashapp.components.graphs import event_graph, figure_of, graph
from dashapp.components.notices import announce
from dashapp.components.results import downloads, warnings_of
from dashapp.components.tables import column, grid, records
from dashapp.figures.location import station_delays, with_regions
from dashapp.figures.map import event_map
from dashapp.figures.section import depth_section
from dashapp.figures.style import BLANK, Figure, waiting
from dashapp.i18n import _
from dashapp.scene import Scene

OUTPUTS = {
    **{name: figure_of(name) for name in ("located-map", "located-section")},
    "delays": Output("station-delays", "figure"),
    "delay-actions": Output("delay-actions", "children"),
    **{name: Output(name, "rowData") for name in ("delays-table", "unlocated-table")},
}


def located_panel() -> list[Any]:
    return [event_graph("located-map"), event_graph("located-section"), event_table.layout(with_quality=True)]


def stations_panel() -> list[Any]:
    by_phase = [
        {
            "headerName": phase,
            "children": [
                column(f"{phase.lower()}_readings", _("Readings"), 0),
                column(f"{phase.lower()}_delay_s", _("Delay (s)"), 3),
                column(f"{phase.lower()}_residual_s", _("Mean residual (s)"), 3),
                column(f"{phase.lower()}_error_s", _("Its standard error (s)"), 3),
            ],
        }
        for phase in PHASES
    ]
    rows = grid("delays-table", [column("code", _("Station")), *by_phase], rowData=[])
    return [
        graph("station-delays", "resetScale2d"),
        html.Div(id="delay-actions", className="row apart"),
        rows,
    ]


def lost_panel() -> Any:
    columns = [
        column("id", _("Event"), minWidth=130),
        column("time", _("Time (UTC)"), minWidth=150),
        column("reason", _("Why"), flex=5),
    ]
    return grid("unlocated-table", columns, rowData=[], getRowId="params.data.id")


def headline(scene: Scene) -> list[Any]:
    if not (run := scene.location):
        after = _("The catalogue stays as it is: each run is one more entry under Locations, in the top bar.")
        return [
            html.P(_("Press Locate to find these events' hypocentres from their picks.")),
            html.P(after, className="small"),
        ]
    return results.headline(run.analysis.headline(run.record["summary"]), warnings_of(scene, run))


def selection_map(scene: Scene) -> Figure:
    if scene.events.empty:
        return waiting(_("The located events will appear here"))
    drawn = event_map(scene.cloud("depth"), scene.surroundings, frame=scene.events, section=scene.section)
    return with_regions(
        drawn, LocationParameters.checked(scene.sequence.settings.get("locate", {})).regions or ()
    )


def draw_located(scene: Scene) -> dict[str, Any]:
    section = BLANK
    if len(scene.events):
        section = depth_section(
            scene.cloud("depth"), scene.section, across=False, model=scene.model, frame=scene.events
        )
    return {"headline": headline(scene), "located-map": selection_map(scene), "located-section": section}


def draw_stations(scene: Scene) -> dict[str, Any]:
    if not (run := scene.location):
        return {
            "headline": headline(scene),
            "delays": waiting(_("The residuals will appear here")),
            "delays-table": [],
            "delay-actions": None,
        }
    stations = run.table("stations")
    if run.record["summary"]["delays"]:
        action: Any = button(_("Keep these delays in the station list"), "keep-delays")
    else:
        action = html.Span(
            _("To estimate delays, choose so under Station delays, and press Locate."), className="small"
        )
    return {
        "headline": headline(scene),
        "delays": station_delays(stations, synthetic=scene.sequence.synthetic),
        "delays-table": records(stations),
        "delay-actions": [action, downloads(scene, run, {"stations.csv": "CSV"})],
    }


def draw_lost(scene: Scene) -> dict[str, Any]:
    lost = scene.location.table("lost") if scene.location else None
    rows = (
        []
        if lost is None
        else records(lost.assign(reason=[_(LOST_BECAUSE[code]) for code in lost["reason"]]))
    )
    return {"headline": headline(scene), "unlocated-table": rows}


@does("keep-delays")
def keep_delays(view: dict[str, str], _nothing: str) -> None:
    scene = Scene.of(view)
    if not scene.location:
        return
    estimated = scene.location.table("stations").set_index("code")[["p_delay_s", "s_delay_s"]].round(3)

    def with_delays(sequence: Sequence) -> Sequence:
        stations = sequence.stations.drop(columns=list(estimated), errors="ignore").join(estimated, on="code")
        return replace(sequence, stations=table("stations", stations))

    scene.project.revised("delays", with_delays)
    announce(_("These are now the station list's delays. The Data page can undo it."))
    redraw()


clientside_callback(
    ClientsideFunction("tables", "studyEvent"),
    Input("unlocated-table", "cellClicked"),
    prevent_initial_call=True,
)
