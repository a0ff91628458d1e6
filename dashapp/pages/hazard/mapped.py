"""The Map tab: the hazard all around, and the curve of the place that was clicked."""

from typing import Any

from dash import html

from compute.earth.geodesy import wrap_longitude
from compute.earth.towns import towns_near
from compute.hazard.headline import of_catalogue, of_hazard, of_map
from compute.hazard.sources import sources_in
from compute.messages import N_, InputError
from dashapp.components import controls, results
from dashapp.components.actions import button, does, go, on_click
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.figures import hazard, shaking
from dashapp.figures.style import waiting
from dashapp.i18n import _
from dashapp.pages.hazard import shown
from dashapp.pages.hazard.shown import MAP, SITE
from dashapp.scene import Scene

_GRAPHS = ("hazard-map", "map-curve")


def _measures() -> dict[str, str]:
    return {"pga_g": "PGA (g)", "intensity": _("Intensity")}


def _side(scene: Scene) -> list[Any]:
    return [
        controls.segments(scene.view, "measure", _measures()),
        html.P(_("Click a town, or any place, for its curve."), className="small"),
        html.Div(button(_("Compute a finer map"), "finer-map"), className="row even"),
        results.save_buttons("save-hazard", {"hazard-map-map.csv": _("Map")}),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    result, measure = shown.of_map(scene), scene.view.choice("measure", _measures())
    drawn = shaking.framed_map(scene.cloud("grey"), scene.surroundings, result.summary["box"], "hazard-map")
    drawn = shaking.with_field(drawn, result.tables["map"], measure, _measures()[measure])
    drawn["layout"]["title"] = {
        "text": _("Exceeded once in {years:,.0f} years").format(years=result.summary["return_period"])
    }
    drawn["data"] += shaking.source_marks(sources_in(scene.sequence.sources.query("kind != 'point'")), drawn)
    try:
        site = SITE.result(scene)
    except InputError as error:
        said, warnings, curve = (
            of_map(result.summary),
            [error.message],
            waiting(_("Click a place on the map")),
        )
    else:
        lead, *rest = of_hazard(site.summary)
        said, warnings = [lead, *rest[:-2], *of_catalogue(site.summary), rest[-1]], list(site.warnings)
        curve = hazard.curves(
            site,
            shown.beside(scene, site, is_study=False),
            of_study=False,
            synthetic=scene.sequence.synthetic,
        )
        drawn["data"].append(shaking.site_mark(site.summary, drawn))
    return {
        "headline": shown.headline(scene, said, [*warnings, *result.warnings]),
        "hazard-map": hazard.with_caution(drawn, result.summary),
        "map-curve": curve,
    }


@on_click("hazard-map")
def choose_site(view: dict[str, str], click: dict[str, Any]) -> None:
    latitude, longitude = click["y"], float(wrap_longitude(click["x"]))
    towns = towns_near(Scene.of(view).sequence.places, latitude, longitude, click["reach_km"])
    if len(towns):
        pull = (
            towns["population"].mask(towns["is_own"], 1e9)
            / (towns["distance_km"] + click["reach_km"] / 4) ** 2
        )
        latitude, longitude = towns.loc[pull.idxmax(), ["latitude", "longitude"]]
    go(**{SITE.key("site"): f"{longitude:.3f}, {latitude:.3f}", SITE.key("town"): ""})


@does("finer-map")
def finer(view: dict[str, str], _nothing: str) -> None:
    MAP.request(Scene.of(view), cells=shown.FINE_CELLS)


TAB = Tab(
    N_("Map"),
    lambda _scene: [event_graph(name, selects=False) for name in _GRAPHS],
    _side,
    {name: figure_of(name) for name in _GRAPHS},
    _draw,
)
