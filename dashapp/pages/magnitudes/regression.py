"""The Regression tab: any two measures of the selected events."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from dash import ClientsideFunction, Input, Output, State, clientside_callback, dcc, html

from compute.magnitude.headline import about_fit, equation, label_of
from compute.magnitude.parameters import RegressionParameters
from compute.magnitude.quantities import mw_parameters, name_in, numbers, numeric_names
from compute.magnitude.regress import fit_table, usual_pair
from compute.magnitude.relations import OF_MOMENT, Relation, published_lines
from compute.messages import N_, InputError, Message, joined
from compute.result import Result
from compute.wording import with_error
from dashapp.components import controls, form, results, settings
from dashapp.components.actions import button, does, redraw
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.notices import announce
from dashapp.components.tabbed import Tab
from dashapp.components.tables import plain_table
from dashapp.figures import regression as figures
from dashapp.figures.style import BLANK, drawn_last, round_below
from dashapp.i18n import _, say
from dashapp.scene import Scene

_TIED = ("x", "y", "segments", "method", "error_ratio", "break_at", "join", "group", "group_at")
_NONE = "none"
_NO_GROUPS = ("id", "time", "place", "waveform_files")
_MOST_WORDS = 200


def _panel(_scene: Scene) -> list[Any]:
    return [
        event_graph("regression"),
        event_graph("regression-residuals", selects=False),
        html.Div(id="coefficients"),
    ]


def _side(scene: Scene) -> list[Any]:
    view, table, usual = scene.view, scene.sizes.quantities, ("", "")
    with suppress(InputError):
        usual = usual_pair(table)
    names = numeric_names(table)
    logs = [
        f"log_{name}"
        for name in names
        if name != "m0_nm" and 0 < 10 * table[name].min() < table[name].max() > 50
    ]
    axes = {name: say(label_of(name)) for name in (*names, *(name for name in logs if name not in names))}
    groups = {_NONE: _("None")} | {
        name: say(label_of(name))
        for name in table
        if name not in _NO_GROUPS and 1 < table[name].nunique() < (math.inf if name in names else _MOST_WORDS)
    }

    def chooser(key: str, label: str, choices: dict[str, str], default: str) -> Any:
        return controls.field(
            label, controls.dropdown(controls.tied(key, default), choices, view.text(key) or default)
        )

    def tied(name: str) -> Any:
        return form.tied_control(view, RegressionParameters, name)

    methods = {
        name: _(label) for name, label in RegressionParameters.declarations()["method"].choices.items()
    }
    slider = dcc.Slider(
        0, 1, 0.01, marks=None, id="break-slider", updatemode="drag", allow_direct_input=False
    )
    return [
        html.Div(
            [chooser(key, key, axes, default) for key, default in zip("xy", usual, strict=True)],
            className="beside terse",
        ),
        controls.segments(view, "method", methods),
        html.Div(
            tied("error_ratio"),
            id=controls.panel_id("orthogonal", "method", "ols"),
            className="beside narrow",
            hidden=view.text("method") != "orthogonal",
        ),
        controls.segments(view, "segments", {"1": _("One line"), "2": _("Two lines")}),
        html.Div(
            [
                html.Div(tied("break_at"), className="beside narrow"),
                slider,
                tied("join"),
                dcc.Store(id="break-used"),
            ],
            id=controls.panel_id("2", "segments", "1"),
            className="stack",
            hidden=view.text("segments") != "2",
        ),
        chooser("group", _("Fit by"), groups, _NONE),
        controls.switch(view, "published", _("Published relations")),
        html.Div(id="keep-relation", className="row"),
        results.save_buttons("save-regression", {"points.csv": _("Points"), "lines.csv": _("Lines")}),
        controls.advanced(
            html.Div(tied("group_at"), className="beside narrow"), unfolded=bool(view.text("group_at"))
        ),
    ]


def _asked(scene: Scene) -> tuple[pd.DataFrame, RegressionParameters]:
    """The axes are chosen on all the events, so that a selection does not change them."""
    table, values = scene.sizes.quantities, form.tied_values(scene.view, RegressionParameters, *_TIED)
    usual = ("", "") if "x" in values and "y" in values else usual_pair(table)
    values |= {
        key: name_in(table, values.get(key, default)) for key, default in zip("xy", usual, strict=True)
    }
    return table[scene.holds(table["id"])], RegressionParameters.checked(values)


def _draw(scene: Scene) -> dict[str, Any]:
    (chosen, asked), table, synthetic = _asked(scene), scene.sizes.quantities, scene.sequence.synthetic
    x, y = str(asked.x), str(asked.y)
    every = pd.DataFrame({"id": table["id"], "x": numbers(table, x), "y": numbers(table, y)})
    every = every[np.isfinite(every[["x", "y"]]).all(axis=1)]
    published = published_lines(x, y, mw_parameters(scene.sequence).convention) * (
        scene.view.text("published") != "off"
    )

    def scatter(points: pd.DataFrame, summary: Any) -> Any:
        about = {"location_set": scene.view.text("set"), "focus": scene.view.text("event")}
        return figures.regression(
            every, points, summary, published, axes=(x, y), synthetic=synthetic, **about
        )

    try:
        result = fit_table(chosen, asked)
    except InputError as error:
        # The points stay, so that the user can see what is wrong, and select anew.
        return dict.fromkeys(("coefficients", "keep-relation")) | {
            "headline": results.headline([error.message], is_problem=True),
            "regression": scatter(every[every["id"].isin(chosen["id"])], None) if len(every) else BLANK,
            "regression-residuals": BLANK,
        }
    summary, points = result.summary, result.tables["points"]
    drawn = scatter(points, summary)
    lead = joined((equation(x, y, segment) for segment in summary["segments"]), "; ")
    lead, *rest = [lead, *about_fit(summary)] if asked.segments == 1 else about_fit(summary)
    converts = y in OF_MOMENT and x not in OF_MOMENT
    return _slider(summary) | {
        "headline": results.headline([lead, *rest], result.warnings),
        "regression": drawn,
        "regression-residuals": drawn_last(
            figures.residuals(points, summary, drawn["layout"]["xaxis"], synthetic=synthetic)
        ),
        "coefficients": _coefficients(summary),
        "keep-relation": button(_("Use it to convert to Mw"), "keep-relation") if converts else None,
    }


def _slider(summary: Any) -> dict[str, float]:
    if summary["break_at"] is None:
        return {}
    low, high = summary["two_lines"]["room"]
    step = round_below(max(high - low, 1e-9) / 40)
    low, high = (
        round(end * step, 12) for end in (math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9))
    )
    at = min(max(summary["break_at"], low), high)
    return {"break-min": low, "break-max": high, "break-step": step, "break-value": at, "break-used": at}


def _coefficients(summary: Any) -> html.Table:
    def rows(fit: Any) -> list[list[Any]]:
        return [
            [
                fit.get("group", _("All")) * (not number),
                f"{segment['x_from']:.3g} – {segment['x_to']:.3g}",
                *(with_error(segment[name], segment[f"{name}_error"]) for name in ("slope", "intercept")),
                f"{fit['r_squared']:.3f}" * (not number),
                f"{fit['points']:,}" * (not number),
            ][not summary["groups"] :]
            for number, segment in enumerate(fit["segments"])
        ]

    headings = [_("Group"), "x", _("Slope"), _("Intercept"), "R²", "n"][not summary["groups"] :]
    return plain_table(headings, *map(rows, [summary, *summary["groups"]]))


def _result(scene: Scene) -> Result:
    return fit_table(*_asked(scene))


@does("keep-relation")
def keep(view: dict[str, str], _nothing: str) -> None:
    scene = Scene.of(view)
    summary = _result(scene).summary
    relation = Relation.checked(
        {"name": N_("Your own fit"), **{key: summary[key] for key in ("x", "y", "segments")}}
    )
    others = [each for each in mw_parameters(scene.sequence).kept if each.x != relation.x]
    settings.keep(scene.project, "homogenise", kept=[relation, *others])
    announce(
        say(
            Message("{name} is now converted to Mw with this fit: see the Mw tab.", name=label_of(relation.x))
        )
    )
    redraw()


@does("save-regression", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    result = _result(scene)
    summary, fits = result.summary, [result.summary, *result.summary["groups"]]
    about = {key: summary[key] for key in ("x", "y", "method")}
    lines = pd.DataFrame(
        [about | {"group": fit.get("group")} | segment for fit in fits for segment in fit["segments"]]
    )
    results.send(scene, name, lines if name == "lines.csv" else result.tables["points"])


clientside_callback(
    ClientsideFunction("forms", "slideBreak"),
    Input("break-slider", "value"),
    State("break-used", "data"),
    prevent_initial_call=True,
)

TAB = Tab(
    N_("Regression"),
    _panel,
    _side,
    {
        **{name: figure_of(name) for name in ("regression", "regression-residuals")},
        **{name: Output(name, "children") for name in ("coefficients", "keep-relation")},
        **{f"break-{name}": Output("break-slider", name) for name in ("min", "max", "step", "value")},
        "break-used": Output("break-used", "data"),
    },
    _draw,
)
