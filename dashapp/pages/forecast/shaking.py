"""The Shaking tab: the coming week's chance of each intensity, beside an ordinary week's."""

from typing import Any

import pandas as pd
from dash import Output

from compute.earth.geodesy import circle_around
from compute.messages import N_
from compute.seismicity.headline import of_shaking
from compute.seismicity.shaking import DEGREES
from compute.wording import percent, roman
from dashapp.components import controls, results
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures import shaking
from dashapp.figures.loading import on_map
from dashapp.figures.style import INK, line, waiting
from dashapp.i18n import _
from dashapp.pages.forecast.shown import SHAKING
from dashapp.scene import Scene

_MAPS = {"chance": "coming-map", "ordinary": "ordinary-map"}
_DEGREES = {str(degree): roman(degree) for degree in DEGREES}


def _panel(_scene: Scene) -> list[Any]:
    titles = {"chance": _("{degree}, next 7 days"), "ordinary": _("{degree}, ordinary")}
    columns = [
        column("name", _("Town"), flex=2),
        column("population", _("People"), 0),
        column("distance_km", "km", 0),
    ]
    columns += [
        column(f"{kind}_{degree}", title.format(degree=name), type="rightAligned", sortable=False)
        for kind, title in titles.items()
        for degree, name in _DEGREES.items()
    ]
    return [
        *(event_graph(name, selects=False) for name in _MAPS.values()),
        grid("shaken-towns", columns, rowData=[]),
    ]


def _side(scene: Scene) -> list[Any]:
    return [
        controls.group(_("Intensity"), controls.segments(scene.view, "degree", _DEGREES)),
        results.save_buttons("save-forecast", {"shaking-towns.csv": _("Towns"), "shaking-map.csv": _("Map")}),
        controls.advanced(*SHAKING.controls(scene, "vs30", "intensity_model")),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    result, degree = SHAKING.result(scene), scene.view.choice("degree", _DEGREES)
    summary, sites, towns = result.summary, result.tables["map"], result.tables["towns"]
    zone = pd.DataFrame(
        dict(
            zip(
                ("longitude", "latitude"), circle_around(summary["centre"], summary["radius_km"]), strict=True
            )
        )
    )
    titles = {
        "chance": _("The next 7 days: {degree} or more"),
        "ordinary": _("An ordinary week: {degree} or more"),
    }
    figures = {}
    for kind, name in _MAPS.items():
        drawn, shares = (
            shaking.framed_map(scene.cloud("grey"), scene.surroundings, summary["box"], "week-map"),
            sites[f"{kind}_{degree}"],
        )
        if shares.isna().any():
            figures[name] = waiting(_("An ordinary week is unknown"))
            continue
        drawn = shaking.with_field(
            drawn,
            sites.assign(percent=100 * shares),
            "percent",
            _("Chance (%)"),
            100 * sites[f"chance_{degree}"].max(),
        )
        drawn["layout"]["title"] = {"text": titles[kind].format(degree=_DEGREES[degree])}
        del drawn["layout"]["meta"]["clicks"]
        figures[name] = drawn | {"data": [*drawn["data"], line(*on_map(zone, drawn), INK, 1, "dash")]}
    words = {
        name: towns[name].map(percent, na_action="ignore") for name in towns if name.startswith(tuple(_MAPS))
    }
    return figures | {
        "headline": results.headline(of_shaking(summary), result.warnings),
        "shaken-towns": records(towns.assign(**words)),
    }


TAB = Tab(
    N_("Shaking"),
    _panel,
    _side,
    {name: figure_of(name) for name in _MAPS.values()} | {"shaken-towns": Output("shaken-towns", "rowData")},
    _draw,
)
