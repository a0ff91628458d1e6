"""The Past events tab: Padilla Hernández's curve through the shaking that each event gave the site."""

from typing import Any

from dash import Output, html

from compute.hazard.headline import of_site_hazard
from compute.hazard.parameters import CATALOGUE, CEILING
from compute.messages import N_, InputError, Message
from dashapp.components import controls, results
from dashapp.components.actions import button, does
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures import hazard
from dashapp.i18n import _
from dashapp.pages.hazard import shown
from dashapp.pages.hazard.shown import STUDY
from dashapp.scene import Scene


def _panel(_scene: Scene) -> list[Any]:
    columns = [
        column("date", _("Date"), minWidth=84),
        column("magnitude", "Mw", 1),
        column("depth_km", _("Depth (km)"), 0),
        column("distance_km", _("Distance (km)"), 0),
        column("pga_cm_s2", "PGA (cm/s²)", 2),
    ]
    return [event_graph("study-curve", selects=False), grid("study-events", columns, rowData=[])]


def _side(scene: Scene) -> list[Any]:
    def when(method: str, *children: Any) -> html.Div:
        usual = STUDY.analysis.parameters_for(scene.sequence, {}).model_dump()["pga_from"]
        return controls.shown_if(scene.view, STUDY.key("pga_from"), method, usual, *children)

    return [
        STUDY.slider(scene, "return_period", (10, 1000, 10)),
        STUDY.slider(scene, "weighting", (0, 3, 0.1)),
        *STUDY.controls(scene, "pga_from"),
        when("stochastic model"),
        when("column", *STUDY.controls(scene, "pga_column")),
        when(
            "summation",
            *STUDY.controls(scene, "station"),
            button(_("Sum the records"), "sum-records", look="button primary"),
        ),
        results.save_buttons(
            "save-hazard", {"site-hazard-curves.csv": _("Curves"), "site-hazard-events.csv": _("Events")}
        ),
    ]


def advanced(scene: Scene) -> list[Any]:
    return [STUDY.group(scene, CATALOGUE), STUDY.group(scene, CEILING)]


def _draw(scene: Scene) -> dict[str, Any]:
    if (result := shown.of_study(scene)) is None:
        raise InputError(Message("Summing takes a while. Press “Sum the records” to start."))
    events = result.tables["events"].sort_values("pga_cm_s2", ascending=False)
    return {
        "headline": shown.headline(scene, of_site_hazard(result.summary), result.warnings),
        "study-curve": hazard.curves(
            shown.beside(scene, result, is_study=True),
            result,
            of_study=True,
            synthetic=scene.sequence.synthetic,
        ),
        "study-events": records(events.assign(date=events["time"].dt.strftime("%Y-%m-%d")).head(500)),
    }


@does("sum-records")
def start(view: dict[str, str], _nothing: str) -> None:
    STUDY.request(Scene.of(view))


TAB = Tab(
    N_("Past events"),
    _panel,
    _side,
    {"study-curve": figure_of("study-curve"), "study-events": Output("study-events", "rowData")},
    _draw,
)
