"""The Locate page: the whole sequence, one event, the Wadati diagram, station delays and velocity models."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import Output, html

from compute.sequence.checks import missing_picks
from dashapp.components import controls
from dashapp.components.controls import data_attributes
from dashapp.components.notices import empty_state
from dashapp.components.redraw import draws
from dashapp.components.results import downloads
from dashapp.i18n import _, say
from dashapp.pages.locate import event, models, outcome, setup, wadati
from dashapp.scene import Scene

_DRAWINGS: dict[str, Callable[[Scene], dict[str, Any]]] = {
    "located": outcome.draw_located,
    "event": event.draw,
    "wadati": wadati.draw,
    "stations": outcome.draw_stations,
    "models": models.draw,
    "lost": outcome.draw_lost,
}
_OUTPUTS = {
    "headline": Output("locate-headline", "children"),
    "downloads": Output("locate-downloads", "children"),
    **outcome.OUTPUTS,
    **event.OUTPUTS,
    **wadati.OUTPUTS,
    **models.OUTPUTS,
}


def layout(view: Mapping[str, str]) -> Any:
    scene = Scene.of(view)
    if missing := missing_picks(scene.sequence):
        return empty_state(say(missing))
    form, model_table = setup.layout(scene)
    panels = {
        "located": (_("Locations"), outcome.located_panel()),
        "event": (_("Event"), event.panel()),
        "wadati": ("Wadati", wadati.panel(scene.view)),
        "stations": (_("Station delays"), outcome.stations_panel()),
        "models": (_("Models"), [model_table, models.panel(scene)]),
        "lost": (_("Not located"), outcome.lost_panel()),
    }
    figures = [
        html.Div(id="locate-headline", className="headline result"),
        controls.tabs(scene.view, "tab", panels),
    ]
    limits = [html.H2(_("Selection")), controls.quality_limits(scene.view)]
    side = [*form[:-1], html.Div(id="locate-downloads"), *limits, form[-1]]
    return html.Div(
        [html.Div(figures, className="figures"), html.Aside(side)],
        className="page tabbed-page locate-page",
        **data_attributes(form_of_set="true"),
    )


@draws("locate", _OUTPUTS, needs_locations=False)
def draw(scene: Scene) -> dict[str, Any]:
    names = {"located.csv": "CSV", "located.xml": "QuakeML", "located.out": "Nordic"}
    drawn = _DRAWINGS.get(scene.view.text("tab"), outcome.draw_located)(scene)
    return drawn | {"downloads": scene.location and downloads(scene, scene.location, names)}
