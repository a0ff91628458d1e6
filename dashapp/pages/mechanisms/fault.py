"""The Fault tab: the planes that the selected hypocentres lie on, and which way they moved."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import Output, html

from compute.mechanism.fault import LINE, NAMED, PLANE, corners, planes_of_events, with_plane
from compute.mechanism.headline import of_plane
from compute.mechanism.parameters import FaultParameters
from compute.messages import N_, Message
from compute.result import Result
from compute.sequence.section import Section
from dashapp.components import controls, form, results
from dashapp.components.actions import button, does, redraw, view_button
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.notices import announce
from dashapp.components.tabbed import Tab
from dashapp.components.tables import facts, plain_table
from dashapp.figures.loading import in_section, on_map, outline, overlaid
from dashapp.figures.map import event_map
from dashapp.figures.section import depth_section
from dashapp.figures.style import WARM
from dashapp.i18n import _
from dashapp.pages.mechanisms import shown
from dashapp.pages.sequence.drawing import arranged
from dashapp.scene import Scene

_TIED = ("fewest_events", "most_planes")


def _panel(_scene: Scene) -> list[Any]:
    sections = [event_graph(name, selects=False) for name in ("fault-along", "fault-across")]
    return [
        event_graph("fault-map", selects=False),
        html.Div(sections, id="fault-sections", className="sections"),
    ]


def _side(scene: Scene) -> list[Any]:
    tied = html.Div(
        [form.tied_control(scene.view, FaultParameters, name) for name in _TIED], className="form-group"
    )
    return [
        html.Div(id="fault-planes", className="side"),
        results.save_buttons("save-planes", {"planes.csv": "CSV"}),
        controls.advanced(tied),
    ]


def _result(scene: Scene) -> tuple[Result, dict[str, Any]]:
    result = planes_of_events(shown.sequence_of(scene), shown.chosen(scene, *_TIED, of=FaultParameters))
    planes = result.summary["planes"]
    return result, next(
        (plane for plane in planes if plane["plane"] == scene.view.number("plane_number", 1)), planes[0]
    )


def _draw(scene: Scene) -> dict[str, Any]:
    shown.need_locations(scene)
    result, plane = _result(scene)
    members = result.tables["events"]
    is_member = scene.events["id"].isin(members["id"][members["plane"] == plane["plane"]]).to_numpy()
    cloud, events = replace(scene.cloud("depth"), selected=is_member), scene.events[is_member]
    level_km = plane["width_km"] * np.cos(np.radians(plane["dip"])) + 2 * plane["thickness_km"]
    length_km = max(1.4 * plane["length_km"], 0.1)
    section = Section.through(plane, plane["strike"], length_km, max(1.4 * level_km, 0.4 * length_km))
    edges = [corners(plane)] * (plane["shape"] in (PLANE, LINE))
    drawn = event_map(cloud, scene.surroundings, frame=events, section=section)
    figures = {
        "fault-map": overlaid(
            drawn,
            "fault-map",
            over=[trace for each in edges for trace in outline(*on_map(each, drawn), WARM)],
        )
    }
    for name, across in (("fault-along", False), ("fault-across", True)):
        drawn = depth_section(
            cloud, section, across=across, model=scene.model, frame=events, error_bars=False
        )
        figures[name] = overlaid(
            drawn,
            name,
            over=[
                trace for each in edges for trace in outline(*in_section(each, section, across=across), WARM)
            ],
        )
    unrelocated = Message("These locations are not relocated: the plane's errors leave out their bias.")
    cautions = [
        *shown.cautions(scene),
        *result.warnings,
        *[unrelocated] * bool(edges and not scene.relocation),
    ]
    return figures | {
        "headline": results.headline(of_plane(plane), cautions),
        "fault-sections": arranged(section, figures["fault-along"], figures["fault-across"]),
        "fault-planes": _planes(scene, result.summary["planes"], plane),
    }


def _planes(scene: Scene, planes: list[dict[str, Any]], plane: dict[str, Any]) -> list[Any]:
    def row(each: dict[str, Any]) -> list[Any]:
        name = _("Group {number}").format(number=each["plane"])
        link = (
            html.Strong(name)
            if each is plane
            else view_button(name, {"plane_number": str(each["plane"])}, look="link")
        )
        attitude = {PLANE: f"{each['strike']:.0f}°/{each['dip']:.0f}°", LINE: f"{each['strike']:.0f}°"}
        return [link, f"{each['events']:,}", attitude.get(each["shape"], "–")]

    sizes = {
        _(label): f"{plane[f'{name}_km']:.1f} ± {max(plane[f'{name}_error_km'], 0.1):.1f} km"
        for name, label in (("length", N_("Length")), ("width", N_("Width")))
    }
    sizes |= {
        _("Thickness"): f"{plane['thickness_km']:.2f} km",
        _("Rake"): "" if plane["rake"] is None else f"{plane['rake']:.0f}°",
    }
    saved = [
        [name, button(_("Remove"), "remove-plane", name, "link")] for name in scene.sequence.planes["name"]
    ]
    is_fault = plane["shape"] in (PLANE, LINE) and plane["verdict"] in (NAMED, "no-mechanism")
    return [
        plain_table(["", _("Events"), _("Plane")], [row(each) for each in planes]),
        facts(sizes) if plane["shape"] in (PLANE, LINE) else None,
        html.Div(button(_("Save the plane for hazard"), "keep-plane", look="button primary"), className="row")
        if is_fault
        else None,
        plain_table([_("Saved planes"), ""], saved) if saved else None,
    ]


@does("keep-plane")
def keep(view: dict[str, str], _nothing: str) -> None:
    scene = Scene.of(view)
    plane = _result(scene)[1]
    scene.project.revised("planes", lambda sequence: with_plane(sequence, plane))
    announce(_("The result is now part of the project. The Data page can undo it."))
    redraw()


@does("remove-plane")
def remove(view: dict[str, str], name: str) -> None:
    Scene.of(view).project.revised(
        "planes",
        lambda sequence: replace(
            sequence, planes=sequence.planes[sequence.planes["name"] != name].reset_index(drop=True)
        ),
    )
    redraw()


@does("save-planes", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    results.send(scene, name, _result(scene)[0].tables["planes"])


TAB = Tab(
    N_("Fault"),
    _panel,
    _side,
    {
        **{name: figure_of(name) for name in ("fault-map", "fault-along", "fault-across")},
        "fault-sections": Output("fault-sections", "style"),
        "fault-planes": Output("fault-planes", "children"),
    },
    _draw,
)
