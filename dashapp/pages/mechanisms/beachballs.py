"""The Map tab: beachballs on the map and in the sections."""

from dataclasses import replace
from typing import Any

from dash import Output, html

from compute.formats import writer_for
from compute.mechanism.known import of_grades
from compute.mechanism.stress import missing_mechanisms
from compute.messages import N_, Message
from compute.sequence.editing import only_events
from dashapp.components import results
from dashapp.components.actions import does
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.figures.map import event_map
from dashapp.figures.section import depth_section
from dashapp.i18n import _
from dashapp.pages.mechanisms import shown
from dashapp.pages.sequence.drawing import arranged
from dashapp.scene import Scene


def _panel(_scene: Scene) -> list[Any]:
    sections = html.Div(
        [event_graph("balls-along"), event_graph("balls-across")], id="balls-sections", className="sections"
    )
    return [event_graph("balls-map", "drawline", edits={"shapePosition": True}), sections]


def _side(_scene: Scene) -> list[Any]:
    hint = _(
        "A beachball that would cover a larger event's appears as you zoom in. Drag the line A–B to move the "
        "sections."
    )
    files = {"mechanisms.csv": "CSV", "mechanisms.xml": "QuakeML", "mechanisms.meca": "GMT"}
    return [html.P(hint, className="small"), results.save_buttons("save-mechanisms", files)]


def _draw(scene: Scene) -> dict[str, Any]:
    shown.need_locations(scene)
    cloud = scene.cloud("grey", shown.sequence_of(scene))
    count = 0 if cloud.mechanisms is None else int(scene.holds(cloud.mechanisms["id"]).sum())
    if not count:
        raise missing_mechanisms()
    along, across = (
        depth_section(
            cloud, scene.section, across=is_across, model=scene.model, frame=scene.events, error_bars=False
        )
        for is_across in (False, True)
    )
    said = [
        Message(
            "Mechanisms of {count:,} of the {total:,} selected events.",
            count=count,
            total=int(scene.selected.sum()),
        ),
        Message(
            "The coloured quadrants are of compression. A section shows each from the side, so it is not the "
            "map's picture."
        ),
    ]
    return {
        "headline": results.headline(said, shown.cautions(scene)),
        "balls-map": event_map(
            cloud, scene.surroundings, frame=scene.events, section=scene.section, with_line=True
        ),
        "balls-sections": arranged(scene.section, along, across),
        "balls-along": along,
        "balls-across": across,
    }


@does("save-mechanisms", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    sequence = shown.sequence_of(scene)
    sequence = replace(sequence, mechanisms=of_grades(sequence.mechanisms, shown.chosen(scene)))
    ids = sequence.events["id"]
    own = only_events(sequence, sequence.events[ids.isin(sequence.mechanisms["event_id"]) & scene.holds(ids)])
    results.send(scene, name, writer_for(name).content(own).decode())


TAB = Tab(
    N_("Map"),
    _panel,
    _side,
    {
        **{name: figure_of(name) for name in ("balls-map", "balls-along", "balls-across")},
        "balls-sections": Output("balls-sections", "style"),
    },
    _draw,
)
