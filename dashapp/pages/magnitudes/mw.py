"""The Mw tab: one magnitude for every event, and where it came from."""

from typing import Any

from dash import ClientsideFunction, Input, Output, clientside_callback, dcc, html

from compute.magnitude.headline import label_of, of_mw, scale_name
from compute.magnitude.homogenise import ORIGINS
from compute.magnitude.moments import CONVENTIONS
from compute.magnitude.quantities import mw_parameters
from compute.magnitude.relations import TO_MOMENT
from compute.messages import InputError, Message
from dashapp.components import controls, results, settings
from dashapp.components.actions import button, does, redraw
from dashapp.components.graphs import event_graph, figure_of, graph
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures import magnitudes as figures
from dashapp.i18n import _, say
from dashapp.scene import Scene

_MOST_ROWS = 500


def _panel(_scene: Scene) -> list[Any]:
    columns = [
        column("id", _("The largest events"), minWidth=130),
        column("time", _("Time (UTC)"), minWidth=140),
        column("magnitude", "Mw", 2, flex=0.6),
        column("magnitude_error", "±", 2, flex=0.6),
        column("origin", _("Origin"), minWidth=110),
        column("source", _("From")),
        column("relation", _("Relation"), flex=2),
    ]
    table = grid("mw-table", columns, rowData=[], getRowId="params.data.id")
    return [event_graph("mw-by-time", selects=False), graph("mw-histogram", "resetScale2d"), table]


def _side(scene: Scene) -> list[Any]:
    offered = {key: _(each.name) for key, each in TO_MOMENT.items()}
    chosen = list(mw_parameters(scene.sequence).relations or ())
    relations = dcc.Checklist(
        controls.options(offered),
        chosen,
        id=settings.setting_id("homogenise", "relations"),
        className="switch",
    )
    return [
        html.Div(id="kept-relations"),
        controls.group(_("Published relations"), relations),
        *settings.controls(scene.sequence, "homogenise", "fit_relations", "prefer_computed", "convention"),
        results.save_buttons("save-mw", {"mw.csv": "CSV"}),
        controls.advanced(*settings.grouped_controls(scene.sequence, "homogenise")),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    result, mark = scene.sizes.mw, {"synthetic": scene.sequence.synthetic}
    events = result.tables["events"][scene.holds(result.tables["events"]["id"])].dropna(subset="magnitude")
    if events.empty:
        raise InputError(Message("No event is selected."))
    largest, title = (
        events.nlargest(_MOST_ROWS, "magnitude"),
        f"Mw ({CONVENTIONS[result.summary['convention']]})",
    )
    rows = largest[["id", "time", "magnitude", "magnitude_error"]].assign(
        origin=[_(ORIGINS[origin]) for origin in largest["origin"]],
        source=[
            f"{say(label_of(scale))} {value:.2f}"
            for scale, value in largest[["from_scale", "from_value"]].to_numpy()
        ],
        relation=[say(scale_name(name)) for name in largest["relation"]],
    )
    kept = [
        html.P(
            [
                f"{say(label_of(each.x))}: {say(scale_name(each.name))} ",
                button(_("Remove"), "remove-relation", each.x, "link"),
            ]
        )
        for each in mw_parameters(scene.sequence).kept
    ]
    return {
        "headline": results.headline(of_mw(result.summary), result.warnings),
        "mw-by-time": figures.mw_through_time(events, scene.view.text("event"), title, **mark),
        "mw-histogram": figures.mw_histogram(events, title, **mark),
        "mw-table": records(rows),
        "kept-relations": kept or None,
    }


@does("remove-relation")
def remove(view: dict[str, str], x: str) -> None:
    scene = Scene.of(view)
    settings.keep(
        scene.project, "homogenise", kept=[each for each in mw_parameters(scene.sequence).kept if each.x != x]
    )
    redraw()


@does("save-mw", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    events = scene.sizes.mw.tables["events"]
    results.send(scene, name, events[scene.holds(events["id"])])


clientside_callback(
    ClientsideFunction("tables", "chooseEvent"), Input("mw-table", "cellClicked"), prevent_initial_call=True
)

TAB = Tab(
    "Mw",
    _panel,
    _side,
    {
        "mw-by-time": figure_of("mw-by-time"),
        "mw-histogram": Output("mw-histogram", "figure"),
        "mw-table": Output("mw-table", "rowData"),
        "kept-relations": Output("kept-relations", "children"),
    },
    _draw,
)
