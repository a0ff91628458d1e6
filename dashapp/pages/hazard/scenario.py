"""The Scenario tab: the intensity of a real earthquake, or of a supposed one, town by town."""

from typing import Any

import pandas as pd
from dash import Output, html

from compute.earth.geodesy import wrap_longitude
from compute.hazard.headline import of_scenario
from compute.mechanism.fault import corners
from compute.messages import N_
from compute.wording import roman, roman_range
from dashapp.components import results
from dashapp.components.actions import go, on_click, view_button
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures import shaking
from dashapp.figures.loading import on_map, outline, star
from dashapp.i18n import _
from dashapp.pages.hazard.shown import SCENARIO
from dashapp.scene import Scene

_SUPPOSED = ("mw", "epicentre", "depth_km", "strike", "dip", "rake")


def _panel(_scene: Scene) -> list[Any]:
    columns = [
        column("name", _("Town"), flex=3, tooltipField="name"),
        column("population", _("People"), 0, minWidth=74),
        column("distance_km", "km", 0, minWidth=44),
        column("likely", _("Likely"), sortable=False),
        column("range", _("Range"), sortable=False),
    ]
    return [event_graph("scenario-map", selects=False), grid("scenario-towns", columns, rowData=[])]


def _side(scene: Scene) -> list[Any]:
    return [
        SCENARIO.slider(scene, "mw", (4, 9, 0.1), 6),
        SCENARIO.slider(scene, "depth_km", (1, 150, 1), 10),
        SCENARIO.slider(scene, "strike", (0, 360, 5)),
        *SCENARIO.controls(scene, "epicentre"),
        html.P(_("Click the map to move the epicentre."), className="small"),
        view_button(_("Back to the real event"), dict.fromkeys(map(SCENARIO.key, _SUPPOSED), "")),
        results.save_buttons("save-hazard", {"scenario-towns.csv": _("Towns"), "scenario-map.csv": _("Map")}),
    ]


def advanced(scene: Scene) -> list[Any]:
    return SCENARIO.controls(scene, "intensity_model", "dip", "rake")


def _draw(scene: Scene) -> dict[str, Any]:
    result = SCENARIO.result(scene)
    summary, towns = result.summary, result.tables["towns"]
    drawn = shaking.framed_map(scene.cloud("grey"), scene.surroundings, summary["box"], "scenario-map")
    drawn = shaking.with_field(drawn, result.tables["map"], "intensity", _("Intensity"))
    if summary["strike"] is not None:
        drawn["data"] += outline(*on_map(corners(summary), drawn))
    drawn["data"].append(
        star(
            *on_map(pd.DataFrame([{name: summary[name] for name in ("longitude", "latitude")}]), drawn),
            f"Mw {summary['mw']:.1f}",
        )
    )
    drawn["layout"]["title"] = {
        "text": _("A supposed earthquake") if summary["is_supposed"] else _("Estimated intensity")
    }
    words = {
        "likely": towns["intensity"].map(roman),
        "range": list(map(roman_range, towns["intensity_low"], towns["intensity_high"])),
    }
    return {
        "headline": results.headline(of_scenario(summary), result.warnings),
        "scenario-map": drawn,
        "scenario-towns": records(towns.assign(**words)),
    }


@on_click("scenario-map")
def move(_view: dict[str, str], click: dict[str, Any]) -> None:
    go(**{SCENARIO.key("epicentre"): f"{float(wrap_longitude(click['x'])):.3f}, {click['y']:.3f}"})


TAB = Tab(
    N_("Scenario"),
    _panel,
    _side,
    {"scenario-map": figure_of("scenario-map"), "scenario-towns": Output("scenario-towns", "rowData")},
    _draw,
)
