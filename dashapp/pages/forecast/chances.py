"""The Aftershocks tab: the chances and the likely numbers, beside what then happened."""

from typing import Any

import pandas as pd
from dash import Output, html

from compute.messages import N_
from compute.seismicity.headline import SCENARIOS, WINDOWS, level_of, of_forecast, scenario_percents
from compute.wording import count_range, percent
from dashapp.components import controls, results
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import plain_table
from dashapp.figures import forecast as figures
from dashapp.i18n import _, say
from dashapp.pages.forecast.shown import FORECAST
from dashapp.scene import Scene

_GRAPHS = ("forecast-course", "forecast-history")


def _horizons() -> dict[str, str]:
    return {str(days): _(WINDOWS[days]) for days in (7, 1, 30, 365)}


def _side(scene: Scene) -> list[Any]:
    horizon = controls.dropdown(
        controls.tied("horizon", "7"), _horizons(), scene.view.choice("horizon", _horizons())
    )
    return [
        html.Div(controls.field(_("Figure's span"), horizon), className="beside narrow"),
        results.save_buttons(
            "save-forecast",
            {"forecast-forecast.csv": _("Forecast"), "forecast-outcome.csv": _("What came")},
        ),
    ]


def _likely(row: Any, mc: float) -> Any:
    """With the true count, where the window is over and the catalogue misses none of that size."""
    text = count_range(row.n_low, row.n_high)
    if not row.is_over or row.magnitude < mc - 1e-6:
        return text
    is_miss = not row.n_low <= row.observed <= row.n_high
    return [text, " ", html.Span(f"({row.observed:,}{' ✗' * is_miss})", className="problem")]


def _tables(outcome: pd.DataFrame, summary: Any) -> list[Any]:
    def table(cell: Any) -> html.Table:
        rows = [
            [
                f"> {magnitude:.1f}" if magnitude == summary["main"]["magnitude"] else f"≥ {magnitude:g}",
                *map(cell, own.itertuples()),
            ]
            for magnitude, own in outcome.groupby("magnitude")
        ]
        return plain_table([_("Magnitude"), *map(_, WINDOWS.values())], rows)

    scenarios = [
        [_(SCENARIOS[name]), html.Strong(shown), say(level_of(shown))]
        for name, shown in scenario_percents(summary).items()
    ]
    return [
        html.H2(_("The next 7 days")),
        plain_table([], scenarios),
        html.H2(_("Chance of one or more")),
        table(lambda row: percent(row.probability)),
        html.H2(
            [
                _("Likely number (95%)"),
                html.Span(f" ({_('what came')})", className="problem small")
                if outcome["is_over"].any()
                else None,
            ]
        ),
        table(lambda row: _likely(row, summary["mc"])),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    result, mark = FORECAST.result(scene), {"synthetic": scene.sequence.synthetic}
    return {
        "headline": results.headline(of_forecast(result.summary), result.warnings),
        "forecast-tables": _tables(result.tables["outcome"], result.summary),
        "forecast-course": figures.course(result, float(scene.view.choice("horizon", _horizons())), **mark),
        "forecast-history": figures.history(result, **mark),
    }


TAB = Tab(
    N_("Aftershocks"),
    lambda _scene: [
        html.Div(id="forecast-tables", className="scrolls"),
        *(event_graph(name, selects=False) for name in _GRAPHS),
    ],
    _side,
    {name: figure_of(name) for name in _GRAPHS} | {"forecast-tables": Output("forecast-tables", "children")},
    _draw,
)
