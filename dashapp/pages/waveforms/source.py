"""The Source tab: one event's Brune spectra, and the moments and radii of the selection."""

from typing import Any

import pandas as pd
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, html

from compute.magnitude.moments import best_moments
from compute.messages import N_, Message
from compute.waveforms.batch import by_reason
from compute.waveforms.headline import of_source
from compute.waveforms.spectra import source_of
from dashapp import recordings
from dashapp.components import controls, form, measuring, results, settings
from dashapp.components.actions import redraw
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures import spectra as figures
from dashapp.figures.style import waiting
from dashapp.i18n import _
from dashapp.pages.waveforms.records import event_stepper
from dashapp.scene import Scene

_BY_HAND = ("level_m_s", "corner_hz")


def _panel(_scene: Scene) -> list[Any]:
    typed: dict[str, Any] = {
        "editable": True,
        "cellClass": ["editable", "ag-right-aligned-cell"],
        "headerClass": "ag-right-aligned-header",
        "sortable": False,
    }
    columns = [
        column("sensor", _("Station"), minWidth=120),
        column("distance_km", "km", 0, minWidth=44, flex=0.6),
        column("level_m_s", "Ω0 (m·s)", **typed),
        column("corner_hz", "f0 (Hz)", **typed),
        column("mw", "Mw", 2, flex=0.7),
        column("radius_m", _("Radius (m)"), 0),
        column("stress_drop_mpa", "Δσ (MPa)", 2),
        column("t_star_s", "t* (s)", 3, flex=0.8),
        column("kappa_s", "κ (s)", 3, flex=0.8),
        column("errors", _("Fit's errors: Mw, f0"), flex=1.4),
        column("remark", _("Remarks"), flex=1.8),
    ]
    options = {"stopEditingWhenCellsLoseFocus": True, "animateRows": False}
    table = grid(
        "sources-table",
        columns,
        options,
        rowData=[],
        rowClassRules={"focused": "params.data.is_focused"},
        getRowId="params.data.sensor",
    )
    return [event_graph("spectrum", selects=False), event_graph("sources", selects=False), table]


def _side(scene: Scene) -> list[Any]:
    return [
        *settings.controls(scene.sequence, "spectra", "attenuation"),
        html.P(
            _(
                "Click a station to see its fit. Double-click its Ω0 or f0 to set it by hand; a blank frees "
                "it."
            ),
            className="small",
        ),
        measuring.measure_button("spectra", _("Measure the selection")),
        html.Div(id="source-outcome", className="side"),
        controls.advanced(*settings.grouped_controls(scene.sequence, "spectra")),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    event_id, parameters, mark = (
        recordings.chosen_event(scene),
        measuring.parameters_of(scene, "spectra"),
        {"synthetic": scene.sequence.synthetic},
    )
    source = source_of(
        recordings.gather_of(scene, event_id).within(parameters.max_distance_km),
        scene.sequence.model,
        parameters,
    )
    rows, run = {row["sensor"]: row for row in source.stations}, measuring.run_shown(scene, "spectra")
    chosen = next(
        (name for name in (scene.view.text("station"), *rows, *source.curves) if name in source.curves), None
    )
    kept = best_moments(scene.sequence).assign(id=scene.sequence.events["id"].array)
    sizes = pd.concat(
        [pd.DataFrame([source.event] if source.event else []), *([run.table("events")] if run else []), kept]
    )
    sizes = sizes.drop_duplicates("id").dropna(subset=["radius_m", "m0_nm"])
    sizes = sizes[scene.holds(sizes["id"]) | (sizes["id"] == event_id)]
    said = (
        of_source(source.event)
        if source.event
        else [Message("Event {id} has no spectrum that can be fitted.", id=event_id)]
    )
    files = {"events.csv": _("Events"), "stations.csv": _("Stations"), "skipped.csv": _("Left out")}
    return {
        "headline": [
            *results.headline(said, by_reason(source.skips), is_problem=not source.event),
            event_stepper(scene, event_id),
        ],
        "spectrum": figures.source_spectrum(source.curves, chosen, rows.get(chosen), **mark)
        if chosen
        else waiting(_("No spectrum")),
        "sources": figures.moment_against_radius(sizes, event_id, **mark)
        if len(sizes)
        else waiting(_("No radius yet")),
        "sources-table": records(pd.DataFrame([_shown(row, chosen) for row in source.stations])),
        "source-outcome": measuring.outcome(scene, run, _("Use the moments for the magnitudes"), files),
    }


def _shown(row: dict[str, Any], chosen: str | None) -> dict[str, Any]:
    remarks = {
        _("by hand"): row["by_hand"],
        _("corner unclear"): pd.isna(row["radius_m"]),
        row["components"]: len(row["components"]) < 3,
    }
    return row | {
        "level_m_s": f"{row['level_m_s']:.2e}",
        "corner_hz": f"{row['corner_hz']:.3g}",
        "errors": f"±{row['log_m0_error'] / 1.5:.2f}, ×{10 ** row['log_corner_error']:.2f}",
        "remark": ", ".join(name for name, holds in remarks.items() if holds),
        "is_focused": row["sensor"] == chosen,
    }


@callback(Input("sources-table", "cellValueChanged"), State("view", "data"), prevent_initial_call=True)
def set_by_hand(cells: list[dict[str, Any]] | None, view: dict[str, str]) -> None:
    if not cells:
        return
    scene = Scene.of(view)
    held = {
        (each.event_id, each.sensor): each.model_dump()
        for each in measuring.parameters_of(scene, "spectra").by_hand
    }
    for cell in cells:
        row = cell["data"]
        own = held.setdefault(
            (row["event_id"], row["sensor"]), {name: row[name] for name in ("event_id", "sensor")}
        )
        own[cell["colId"]] = form.from_text(row[cell["colId"]])
    redraw()
    settings.keep(
        scene.project, "spectra", by_hand=[each for each in held.values() if any(map(each.get, _BY_HAND))]
    )


clientside_callback(
    ClientsideFunction("tables", "chooseStation"),
    Input("sources-table", "cellClicked"),
    prevent_initial_call=True,
)

TAB = Tab(
    N_("Source"),
    _panel,
    _side,
    {
        **{name: figure_of(name) for name in ("spectrum", "sources")},
        "sources-table": Output("sources-table", "rowData"),
        "source-outcome": Output("source-outcome", "children"),
    },
    _draw,
)
