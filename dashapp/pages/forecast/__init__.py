"""The Forecast page: which sequences there are, how they behave, and what may come."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import Any

from dash import html

from compute.seismicity.aftershocks import aftershocks_of
from dashapp.components import controls
from dashapp.components.actions import button, does, go, view_button
from dashapp.components.tabbed import tabbed_page
from dashapp.i18n import _
from dashapp.pages.forecast import chances, sequences, shaking, statistics
from dashapp.pages.forecast.shown import FORECAST
from dashapp.scene import Scene


def _shared(scene: Scene) -> list[Any]:
    def on(tabs: str, *children: Any) -> html.Div:
        return controls.shown_if(scene.view, "tab", tabs, "chances", *children)

    after = [
        button(label, "as-of", hours) for hours, label in (("1", "+1 h"), ("24", "+1 d"), ("168", "+7 d"))
    ]
    latest = [view_button(_("Last event"), {FORECAST.key("as_of"): ""}), button(_("Now"), "as-of")]
    return [
        html.Div(button(_("Refresh the catalogue"), "refresh"), className="row even")
        if scene.project.manifest.get("download")
        else None,
        on(
            "chances shaking statistics",
            *FORECAST.controls(scene, "as_of"),
            *(html.Div(row, className="row even") for row in (after, latest)),
            html.Div(FORECAST.controls(scene, "main_shock", "radius_km"), className="row"),
        ),
        on(
            "chances shaking",
            *FORECAST.controls(scene, "regime", "update"),
            html.Div(FORECAST.controls(scene, "mc"), className="beside narrow"),
        ),
    ]


@does("as-of", reads=True)
def set_moment(view: dict[str, str], hours: str) -> None:
    """So many hours after the main shock; with none, now."""
    if not hours:
        return go(**{FORECAST.key("as_of"): f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S}"})
    scene = Scene.of(view)
    main = aftershocks_of(scene.sizes.sequence, FORECAST.parameters(scene)).main
    moment = main["time"] + timedelta(hours=float(hours))
    return go(
        **{FORECAST.key("as_of"): f"{moment:%Y-%m-%d %H:%M:%S}", FORECAST.key("main_shock"): main["id"]}
    )


_layout = tabbed_page(
    "forecast",
    {
        "chances": chances.TAB,
        "shaking": shaking.TAB,
        "statistics": statistics.TAB,
        "sequences": sequences.TAB,
    },
    shared=_shared,
)


def layout(view: Mapping[str, str]) -> Any:
    return _layout(Scene.of(view))
