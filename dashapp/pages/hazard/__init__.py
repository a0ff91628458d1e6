"""The Hazard page: how strongly the ground may shake, and how often."""

from collections.abc import Mapping
from typing import Any

from dash import html

from compute.hazard.parameters import CATALOGUE, MEDIUM, MODELS
from dashapp.components import controls
from dashapp.components.tabbed import tabbed_page
from dashapp.pages.hazard import mapped, scenario, simulate, site, sources, study
from dashapp.pages.hazard.shown import SITE
from dashapp.scene import Scene

_CLASSICAL = "map site sources"


def _first(scene: Scene) -> str:
    return "study" if "site-hazard" in scene.sequence.settings else "map"


def _shared(scene: Scene) -> list[Any]:
    def on(tabs: str, *children: Any) -> html.Div:
        return controls.shown_if(scene.view, "tab", tabs, _first(scene), *children)

    place = html.Div(SITE.controls(scene, "town", "site"), className="row")
    folded = controls.advanced(
        on(_CLASSICAL, SITE.group(scene, CATALOGUE), SITE.group(scene, MODELS)),
        on("study", *study.advanced(scene)),
        on("scenario", *scenario.advanced(scene)),
        on("simulate", *simulate.advanced(scene)),
        on(f"{_CLASSICAL} study scenario", SITE.group(scene, MEDIUM, but=simulate.SLIDERS)),
    )
    return [
        on(f"{_CLASSICAL} study", place),
        on(f"{_CLASSICAL} study scenario", *SITE.controls(scene, "vs30")),
        on(
            _CLASSICAL,
            SITE.slider(scene, "return_period", (25, 2500, 25)),
            SITE.slider(scene, "b", (0.6, 1.5, 0.02), 1),
            SITE.slider(scene, "m_max", (5.5, 9, 0.1), 7),
        ),
        html.Div(folded, className="last"),
    ]


_layout = tabbed_page(
    "hazard",
    {
        "map": mapped.TAB,
        "site": site.TAB,
        "sources": sources.TAB,
        "study": study.TAB,
        "simulate": simulate.TAB,
        "scenario": scenario.TAB,
    },
    first=_first,
    shared=_shared,
)


def layout(view: Mapping[str, str]) -> Any:
    return _layout(Scene.of(view))
