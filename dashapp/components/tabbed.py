"""A page of tabs, each with its own figures and controls. Only the one in sight is drawn."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dash import Output, html

from compute.messages import InputError
from dashapp.components import controls
from dashapp.components.redraw import draws
from dashapp.figures.style import BLANK
from dashapp.i18n import _, say
from dashapp.scene import Scene

_EMPTY: dict[str, Any] = {"data": BLANK, "figure": BLANK, "rowData": [], "children": None}


@dataclass(frozen=True)
class Tab:
    """`draw` gives a "headline" and some of the `outputs`. If it refuses, they are emptied."""

    title: str
    panel: Callable[[Scene], Any]
    side: Callable[[Scene], list[Any]]
    outputs: Mapping[str, Output]
    draw: Callable[[Scene], dict[str, Any]]


def tabbed_page(
    name: str,
    tabs: Mapping[str, Tab],
    first: Callable[[Scene], str] | None = None,
    shared: Callable[[Scene], list[Any]] = lambda _scene: [],
) -> Callable[[Scene], html.Div]:
    """Register its callback, and return its layout. `first` names the tab that suits the data, and
    `shared` gives the controls that several tabs have.
    """
    outputs = {key: output for tab in tabs.values() for key, output in tab.outputs.items()}

    def shown(scene: Scene) -> str:
        asked = scene.view.text("tab")
        return asked if asked in tabs else first(scene) if first else next(iter(tabs))

    @draws(name, {"headline": Output(f"{name}-headline", "children"), **outputs}, needs_locations=False)
    def draw(scene: Scene) -> dict[str, Any]:
        tab = tabs[shown(scene)]
        try:
            return tab.draw(scene)
        except InputError as error:
            kinds = {key: output.component_property for key, output in tab.outputs.items()}
            emptied = {key: _EMPTY[kind] for key, kind in kinds.items() if kind in _EMPTY}
            return emptied | {"headline": html.P(say(error.message), className="problem")}

    def layout(scene: Scene) -> html.Div:
        panels = {key: (_(tab.title), tab.panel(scene)) for key, tab in tabs.items()}
        default = shown(scene.changed(tab=""))
        figures = [
            html.Div(id=f"{name}-headline", className="headline result"),
            controls.tabs(scene.view, "tab", panels, default),
        ]
        sides = [
            html.Div(
                tab.side(scene),
                id=controls.panel_id(key, "tab", default, "side"),
                className="side",
                hidden=key != shown(scene),
            )
            for key, tab in tabs.items()
        ]
        return html.Div(
            [html.Div(figures, className="figures"), html.Aside([*shared(scene), *sides])],
            className=f"page tabbed-page {name}-page",
        )

    return layout
