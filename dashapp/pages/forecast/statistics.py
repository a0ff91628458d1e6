"""The Statistics tab: completeness, b, decay, moment and migration."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dash import html

from compute.messages import N_
from compute.seismicity.headline import of_moment, of_statistics
from dashapp.components import results
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.figures import forecast as figures
from dashapp.figures.style import Figure
from dashapp.i18n import _
from dashapp.pages.forecast.shown import STATISTICS
from dashapp.scene import Scene

_FIGURES: dict[str, Callable[..., Figure]] = {
    "frequency": figures.frequency,
    "decay": partial(figures.decay, residuals=False),
    "cumulative-moment": figures.moment,
    "completeness": figures.completeness,
    "decay-residuals": partial(figures.decay, residuals=True),
    "migration": figures.migration,
}


def _side(scene: Scene) -> list[Any]:
    return [
        *STATISTICS.controls(scene, "whole"),
        STATISTICS.slider(scene, "mc", (0, 6, 0.1), 3),
        html.Div(STATISTICS.controls(scene, "delta_m", "least_rise"), className="beside narrow"),
        results.save_buttons(
            "save-forecast",
            {
                "statistics-frequency.csv": _("Magnitudes"),
                "statistics-decay.csv": "Omori",
                "statistics-events.csv": _("Events"),
            },
        ),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    result = STATISTICS.result(scene)
    drawn = {name: draw(result, synthetic=scene.sequence.synthetic) for name, draw in _FIGURES.items()}
    return drawn | {
        "headline": results.headline(
            [*of_statistics(result.summary), of_moment(result.summary)], result.warnings
        )
    }


TAB = Tab(
    N_("Statistics"),
    lambda _scene: [event_graph(name, selects=False) for name in _FIGURES],
    _side,
    {name: figure_of(name) for name in _FIGURES},
    _draw,
)
