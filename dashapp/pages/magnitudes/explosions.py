"""The Explosions tab."""

from typing import Any

from dash import ClientsideFunction, Input, Output, clientside_callback

from compute.magnitude.explosions import discriminate
from compute.magnitude.headline import of_explosions
from compute.magnitude.parameters import ExplosionParameters
from compute.messages import N_
from compute.result import Result
from dashapp.components import form, results
from dashapp.components.actions import does
from dashapp.components.graphs import event_graph, figure_of, graph
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures import magnitudes as figures
from dashapp.figures.style import waiting
from dashapp.i18n import _
from dashapp.scene import Scene

_TIED = ("relation", "deficit", "utc_offset_h")
_MOST_ROWS = 2000


def _panel(_scene: Scene) -> list[Any]:
    columns = [
        column("id", _("Possible explosions"), minWidth=100),
        column("time", _("Time (UTC)"), minWidth=140),
        column("depth_km", _("Depth (km)"), 1),
        column("ml", "ML", 1, minWidth=40, flex=0.5),
        column("residual", _("Residual"), 2),
    ]
    table = grid("suspects-table", columns, rowData=[], getRowId="params.data.id")
    return [event_graph("discriminant", selects=False), graph("hours", "resetScale2d"), table]


def _side(scene: Scene) -> list[Any]:
    tied = [form.tied_control(scene.view, ExplosionParameters, name) for name in _TIED]
    return [*tied, results.save_buttons("save-explosions", {"explosions.csv": "CSV"})]


def _result(scene: Scene) -> Result:
    table, values = scene.sizes.quantities, form.tied_values(scene.view, ExplosionParameters, *_TIED)
    return discriminate(table[scene.holds(table["id"])], ExplosionParameters.checked(values))


def _draw(scene: Scene) -> dict[str, Any]:
    result, mark = _result(scene), {"synthetic": scene.sequence.synthetic}
    events, summary = result.tables["events"], result.summary
    return {
        "headline": results.headline(of_explosions(summary), result.warnings),
        "discriminant": figures.discriminant(events, summary, scene.view.text("event"), **mark),
        "hours": figures.hours_of_day(events, summary["utc_offset_h"], **mark)
        if events["hour"].notna().any()
        else waiting(_("These events have no times")),
        "suspects": records(events[events["is_suspect"]].nsmallest(_MOST_ROWS, "residual")),
    }


@does("save-explosions", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    results.send(scene, name, _result(scene).tables["events"])


clientside_callback(
    ClientsideFunction("tables", "chooseEvent"),
    Input("suspects-table", "cellClicked"),
    prevent_initial_call=True,
)

TAB = Tab(
    N_("Explosions"),
    _panel,
    _side,
    {
        "discriminant": figure_of("discriminant"),
        "hours": Output("hours", "figure"),
        "suspects": Output("suspects-table", "rowData"),
    },
    _draw,
)
