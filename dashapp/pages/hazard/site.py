"""The Site tab: one place's curve, return periods, spectrum and causes."""

from dataclasses import replace
from typing import Any

from dash import Output, html

from compute.hazard.headline import label_of, of_hazard, site_in_words
from compute.messages import N_
from compute.sequence.editing import stack
from compute.sequence.tables import table
from compute.wording import figures
from dashapp.components import results
from dashapp.components.actions import button, does, redraw
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.notices import announce
from dashapp.components.tabbed import Tab
from dashapp.components.tables import plain_table
from dashapp.figures import hazard
from dashapp.i18n import _, say
from dashapp.pages.hazard import shown
from dashapp.pages.hazard.shown import SITE
from dashapp.scene import Scene

_GRAPHS = ("site-curve", "uniform-spectrum", "causes")
_MOST_SOURCES = 6


def _side(_scene: Scene) -> list[Any]:
    files = {"curve": _("Curve"), "periods": _("Periods"), "spectrum": _("Spectrum"), "causes": _("Causes")}
    return [
        html.Div(button(_("Keep this site, with its Vs30"), "keep-site"), className="row even"),
        results.save_buttons("save-hazard", {f"hazard-{name}.csv": label for name, label in files.items()}),
    ]


def source_shares(summary: Any) -> html.Table:
    rows = [
        [say(label_of(each["source"])), f"{each['share']:.0%}", figures(each["pga_without_g"])]
        for each in summary["sources"][:_MOST_SOURCES]
    ]
    return plain_table([_("Source"), _("Share"), _("PGA without it (g)")], rows)


def _draw(scene: Scene) -> dict[str, Any]:
    result, mark = SITE.result(scene), {"synthetic": scene.sequence.synthetic}
    periods = [
        [f"{row.return_period:,.0f}", figures(row.pga_g), f"{figures(row.pga_16_g)}–{figures(row.pga_84_g)}"]
        for row in result.tables["periods"].itertuples()
    ]
    return {
        "headline": shown.headline(scene, of_hazard(result.summary), result.warnings),
        "site-curve": hazard.curves(
            result, shown.beside(scene, result, is_study=False), of_study=False, **mark
        ),
        "uniform-spectrum": hazard.uniform_spectrum(result, **mark),
        "causes": hazard.causes(result, **mark),
        "site-tables": [
            plain_table([_("Years"), "PGA (g)", "16–84%"], periods),
            source_shares(result.summary),
        ],
    }


@does("keep-site")
def keep(view: dict[str, str], _nothing: str) -> None:
    scene = Scene.of(view)
    site = SITE.result(scene).summary
    place = {"name": site_in_words(site)} | {
        name: site[name] for name in ("latitude", "longitude", "vs30_m_s")
    }
    scene.project.revised(
        "places",
        lambda sequence: replace(
            sequence,
            places=stack(
                "places", sequence.places[sequence.places["name"] != place["name"]], table("places", [place])
            ),
        ),
    )
    announce(_("The result is now part of the project. The Data page can undo it."))
    redraw()


TAB = Tab(
    N_("Site"),
    lambda _scene: [
        *(event_graph(name, selects=False) for name in _GRAPHS),
        html.Div(id="site-tables", className="scrolls"),
    ],
    _side,
    {name: figure_of(name) for name in _GRAPHS} | {"site-tables": Output("site-tables", "children")},
    _draw,
)
