"""The Sources tab: draw, add and edit the faults and areas, and see what each changes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
from dash import Input, Output, State, callback, dcc, html

from compute.earth.geodesy import wrap_longitude
from compute.earth.tectonics import SETTINGS
from compute.hazard.hazard import sources_as_geojson
from compute.hazard.headline import of_catalogue, of_hazard
from compute.hazard.sites import box_around
from compute.hazard.source_model import drawn_source, of_mapped_fault, source_of_plane, with_source
from compute.hazard.sources import KINDS, Source, as_table, sources_in
from compute.mechanism.fault import LINE, PLANE, planes_of_events, with_plane
from compute.mechanism.parameters import FaultParameters
from compute.messages import N_, InputError, Message
from compute.sequence.tables import Sequence
from dashapp.components import controls, form, results
from dashapp.components.actions import button, does, go, on_click, redraw, view_button
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid
from dashapp.figures import shaking
from dashapp.i18n import _
from dashapp.pages.hazard import shown
from dashapp.pages.hazard.shown import SITE
from dashapp.pages.hazard.site import source_shares
from dashapp.pages.mechanisms import shown as mechanisms
from dashapp.scene import Scene
from dashapp.view import View
from dashapp.workspace.storage import digest_of

_EDITABLE = (
    "name",
    "setting",
    "m_min",
    "m_max",
    "b",
    "annual_rate",
    "slip_mm_yr",
    "dip",
    "rake",
    "top_km",
    "bottom_km",
)
_MOST_ROWS, _MARGIN_KM = 500, 30.0


def _panel(_scene: Scene) -> list[Any]:
    declared, names = Source.declarations(), {name: _(title) for name, title in SETTINGS.items()}
    own: dict[str, Any] = {
        "name": {"flex": 3},
        "setting": {
            "flex": 2,
            "cellEditor": "agSelectCellEditor",
            "cellEditorParams": {"values": list(names)},
            "refData": names,
        },
    }
    columns = [
        column(name, form.label_of(declared[name]), editable=True, cellClass="editable", **own.get(name, {}))
        for name in _EDITABLE
    ]
    columns.append(
        {"field": "remove", "headerName": "", "maxWidth": 70, "cellClass": "editable", "sortable": False}
    )
    settings = {"singleClickEdit": True, "stopEditingWhenCellsLoseFocus": True}
    return [
        event_graph("sources-map", selects=False),
        html.Div(id="source-shares", className="scrolls"),
        grid("hazard-sources", columns, settings, rowData=[], getRowId="params.data.id"),
    ]


def _side(scene: Scene) -> list[Any]:
    faults = scene.sequence.faults.drop_duplicates("line")
    mapped = {str(row.line): row.name or f"{_('Fault')} {row.line + 1}" for row in faults.itertuples()}
    chooser = dcc.Dropdown(
        controls.options(mapped),
        id="mapped-fault",
        placeholder=_("A mapped fault"),
        clearable=False,
        labels=controls.dropdown_words(),
    )
    drawn = [
        button(_("Fault"), "finish-source", "fault"),
        button(_("Area"), "finish-source", "area"),
        view_button(_("Clear"), {"draft": ""}),
    ]
    return [
        controls.group(_("Click the map to draw, then choose"), html.Div(drawn, className="row even")),
        html.Div(
            [html.Div(chooser, className="field"), button(_("Add"), "add-mapped")],
            className="row",
            hidden=not mapped,
        ),
        html.Div(button(_("Add the plane of the hypocentres"), "add-plane"), className="row even"),
        results.save_buttons(
            "save-sources", {"sources.geojson": "GeoJSON", "all-sources.geojson": _("With the catalogue")}
        ),
    ]


def _draft(view: View) -> list[tuple[float, float]]:
    numbers = view.numbers("draft", view.text("draft").count(",") + 1) or []
    return list(zip(numbers[::2], numbers[1::2], strict=False))


def _id_of(source: Source) -> str:
    """By content, so that an edit cannot land on a source that someone else has changed meanwhile."""
    return digest_of(source.model_dump(mode="json"))


def _draw(scene: Scene) -> dict[str, Any]:
    sources = sources_in(scene.sequence.sources)
    corners = pd.DataFrame(
        [point for each in sources for point in each.outline], columns=["longitude", "latitude"], dtype=float
    )
    places = pd.concat(
        [each[["longitude", "latitude"]] for each in (corners, scene.events, scene.sequence.faults)]
    )
    places = places if len(places) else pd.concat([scene.sequence.places, scene.sequence.stations])
    if places.empty:
        raise InputError(Message("There is nothing to centre a map on. Add events, places or sources."))
    drawn = shaking.framed_map(
        scene.cloud("grey"),
        scene.surroundings,
        box_around(places, _MARGIN_KM),
        "sources-map",
        with_events=True,
    )
    drawn["data"] += [*shaking.source_marks(sources, drawn), shaking.draft_marks(_draft(scene.view), drawn)]
    try:
        site = SITE.result(scene)
    except InputError as error:
        headline, shares = results.headline([error.message], is_problem=True), None
    else:
        headline = shown.headline(
            scene, [of_hazard(site.summary)[0], *of_catalogue(site.summary)], site.warnings
        )
        shares = source_shares(site.summary)
        drawn["data"].append(shaking.site_mark(site.summary, drawn))
    listed = {
        _id_of(each): each for each in sorted(sources, key=lambda each: each.kind == "point")[:_MOST_ROWS]
    }
    rows = [
        {name: form.value_text(getattr(source, name)) for name in _EDITABLE}
        | {"id": key, "remove": _("Remove")}
        for key, source in listed.items()
    ]
    return {"headline": headline, "sources-map": drawn, "hazard-sources": rows, "source-shares": shares}


def _revise(view: dict[str, str], change: Callable[[Sequence], Sequence]) -> None:
    try:
        Scene.of(view).project.revised("sources", change)
    finally:
        redraw()


def _replace(view: dict[str, str], key: str, by: Callable[[Source], list[Source]]) -> None:
    def change(sequence: Sequence) -> Sequence:
        sources = sources_in(sequence.sources)
        if key not in (keys := list(map(_id_of, sources))):
            raise InputError(Message("That source has changed meanwhile. Look at it again."))
        at = keys.index(key)
        return replace(sequence, sources=as_table([*sources[:at], *by(sources[at]), *sources[at + 1 :]]))

    _revise(view, change)


@on_click("sources-map")
def add_point(view: dict[str, str], click: dict[str, Any]) -> None:
    points = [*_draft(View(view)), (float(wrap_longitude(click["x"])), click["y"])]
    go(draft=",".join(f"{degrees:.4f}" for point in points for degrees in point))


@does("finish-source")
def finish(view: dict[str, str], kind: str) -> None:
    def change(sequence: Sequence) -> Sequence:
        names = (f"{_(KINDS[kind])} {number}" for number in range(1, len(sequence.sources) + 2))
        name = next(name for name in names if name not in set(sequence.sources["name"]))
        return with_source(sequence, drawn_source(name, kind, _draft(View(view))))

    _revise(view, change)
    go(draft="")


@does("add-mapped", State("mapped-fault", "value", allow_optional=True))
def add_mapped(view: dict[str, str], _nothing: str, line: str | None) -> None:
    def change(sequence: Sequence) -> Sequence:
        source = of_mapped_fault(sequence.faults, int(line or -1))
        if any(
            each.outline in (source.outline, source.outline[::-1]) for each in sources_in(sequence.sources)
        ):
            raise InputError(Message("That fault is a source already."))
        # A database often gives one name to several traces.
        is_taken = source.name in set(sequence.sources["name"])
        return with_source(sequence, source.changed(name=f"{source.name} ({line})") if is_taken else source)

    _revise(view, change)


@does("add-plane")
def add_plane(view: dict[str, str], _nothing: str) -> None:
    """Those saved on the Mechanisms page; failing those, the one that the selection lies on."""
    scene = Scene.of(view)
    planes = scene.sequence.planes
    if planes.empty:
        fitted = planes_of_events(
            mechanisms.sequence_of(scene), FaultParameters(event_ids=scene.selected_ids)
        ).summary["planes"][0]
        if fitted["shape"] not in (PLANE, LINE):
            raise InputError(
                Message("These hypocentres show no plane. Relocate the events, or select fewer.")
            )
        planes = with_plane(Sequence(), fitted).planes

    def change(sequence: Sequence) -> Sequence:
        for plane in planes[~planes["name"].isin(sequence.sources["name"])].to_dict("records"):
            sequence = with_source(sequence, source_of_plane(plane["name"], plane))
        return sequence

    _revise(view, change)


@callback(Input("hazard-sources", "cellValueChanged"), State("view", "data"), prevent_initial_call=True)
def edit_source(cells: list[dict[str, Any]] | None, view: dict[str, str]) -> None:
    for cell in cells or ():
        name = cell["colId"]
        values = {name: cell["value"] or "" if name == "name" else form.from_text(cell["value"])}
        if name in ("annual_rate", "slip_mm_yr") and values[name] is not None:
            values = {"annual_rate": None, "slip_mm_yr": None, "is_assumed": False} | values
        _replace(view, cell["rowId"], lambda source, values=values: [source.changed(**values)])  # type: ignore[misc]


@callback(Input("hazard-sources", "cellClicked"), State("view", "data"), prevent_initial_call=True)
def remove_source(cell: dict[str, Any] | None, view: dict[str, str]) -> None:
    if cell and cell["colId"] == "remove":
        _replace(view, cell["rowId"], lambda _source: [])


@does("save-sources", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    more = {} if name.startswith("all") else {"smoothed": False}
    results.send(scene, name, sources_as_geojson(scene.sizes.sequence, SITE.parameters(scene, **more)))


TAB = Tab(
    N_("Sources"),
    _panel,
    _side,
    {
        "sources-map": figure_of("sources-map"),
        "hazard-sources": Output("hazard-sources", "rowData"),
        "source-shares": Output("source-shares", "children"),
    },
    _draw,
)
