"""The Sequences tab: those of a regional catalogue. Choosing one selects it."""

import json
from typing import Any

import pandas as pd
from dash import Input, Output, State, callback, html

from compute.earth.geodesy import circle_around
from compute.messages import N_
from compute.seismicity.headline import MOGI_TYPES, of_sequences
from dashapp.access import for_readers
from dashapp.components import results
from dashapp.components.actions import go
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures.map import event_map
from dashapp.i18n import _
from dashapp.pages.forecast.shown import FORECAST, SEQUENCES
from dashapp.scene import Scene

_MOST_LISTED = 2000


def _panel(_scene: Scene) -> list[Any]:
    columns = [
        column("time", _("Main shock (UTC)"), minWidth=148),
        column("magnitude", "M", 1, minWidth=40, maxWidth=44),
        column("near", _("Near"), flex=2, tooltipField="near"),
        column("first", _("From"), minWidth=84),
        column("last", _("To"), minWidth=84),
        column("events", _("Events"), 0),
        column("kind", _("Type"), flex=2, tooltipField="kind"),
    ]
    table = grid(
        "sequences-table",
        columns,
        rowData=[],
        getRowId="params.data.id",
        rowClassRules={"focused": "params.data.is_focused"},
    )
    return [table, event_graph("sequences-map")]


def _side(scene: Scene) -> list[Any]:
    return [
        html.P(
            _("Click a sequence to select it. The other tabs, and the briefing, then follow it."),
            className="small",
        ),
        html.Div(SEQUENCES.controls(scene, "fewest_events"), className="beside narrow"),
        results.save_buttons(
            "save-forecast", {"sequences-sequences.csv": _("Sequences"), "sequences-members.csv": _("Events")}
        ),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    result = SEQUENCES.result(scene, event_ids=None)
    rows = result.tables["sequences"].head(_MOST_LISTED)
    rows = rows.assign(
        **{name: rows[name].dt.strftime("%Y-%m-%d") for name in ("first", "last")},
        kind=rows["mogi_type"].map({name: _(text) for name, text in MOGI_TYPES.items()}),
        is_focused=rows["id"] == scene.view.text(FORECAST.key("main_shock")),
    )
    drawn = event_map(scene.cloud("time"), scene.surroundings, frame=scene.events, keyed=False)
    drawn["layout"]["margin"] = {"l": 44, "r": 8}
    return {
        "headline": results.headline(of_sequences(result.summary), result.warnings),
        "sequences-table": records(rows),
        "sequences-map": drawn,
    }


@callback(Input("sequences-table", "cellClicked"), State("view", "data"), prevent_initial_call=True)
@for_readers
def choose(cell: dict[str, Any] | None, view: dict[str, str]) -> None:
    if not cell:
        return
    scene = Scene.of(view)
    chosen = SEQUENCES.result(scene, event_ids=None).tables["sequences"].set_index("id").loc[cell["rowId"]]
    x, y = (degrees.round(4).tolist() for degrees in circle_around(chosen, 1.01 * chosen["radius_km"], 24))
    go(
        **{
            "from": f"{chosen['first']:%Y-%m-%d %H:%M:%S}",
            "to": f"{chosen['last'] + pd.Timedelta(seconds=1):%Y-%m-%d %H:%M:%S}",
        },
        **{FORECAST.key("main_shock"): cell["rowId"], FORECAST.key("as_of"): ""},
        lasso=json.dumps(
            {"plane": "map", "set": scene.view.text("set"), "x": x, "y": y}, separators=(",", ":")
        ),
        event=cell["rowId"],
    )


TAB = Tab(
    N_("Sequences"),
    _panel,
    _side,
    {"sequences-table": Output("sequences-table", "rowData"), "sequences-map": figure_of("sequences-map")},
    _draw,
)
