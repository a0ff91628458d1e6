"""The Calibration tab. It is quick, so it follows the selection with no job."""

from typing import Any

from dash import Output, html

from compute.analyses import ANALYSES
from compute.formats.scale_files import usable_scales
from compute.magnitude.calibrate import calibrate
from compute.magnitude.headline import of_scale
from compute.magnitude.parameters import CalibrationParameters
from compute.messages import N_
from compute.result import Result
from dashapp.components import controls, form, results, settings
from dashapp.components.actions import arrive, button, does
from dashapp.components.graphs import event_graph, figure_of, graph
from dashapp.components.notices import announce
from dashapp.components.tabbed import Tab
from dashapp.figures import calibration as figures
from dashapp.figures.magnitudes import by_stations
from dashapp.figures.style import waiting
from dashapp.i18n import _
from dashapp.pages.magnitudes.computed import kind_chooser, kind_shown
from dashapp.scene import Scene

_TIED = ("hold", "reference_stations", "vs_km_s")
_ALL = "*"


def _panel(scene: Scene) -> list[Any]:
    return [
        kind_chooser(scene, "calibrated"),
        event_graph("calibration-curve", selects=False),
        event_graph("calibration-residuals", selects=False),
        graph("corrections", "resetScale2d"),
        graph("corrections-compared", "resetScale2d"),
    ]


def _side(scene: Scene) -> list[Any]:
    hold, *others = (form.tied_control(scene.view, CalibrationParameters, name) for name in _TIED)
    stations = {_ALL: _("All")} | {
        code: code for code in sorted(scene.sequence.amplitudes["station"].unique())
    }
    chooser = controls.dropdown(
        controls.tied("residuals_of", _ALL), stations, scene.view.choice("residuals_of", stations)
    )
    files = {"scales.json": _("Scales"), "STATION0.HYP": "SEISAN", "corrections.csv": "CSV"}
    return [
        hold,
        controls.field(_("Residuals of"), chooser),
        html.Div(id="keep-scales", className="row"),
        results.save_buttons("save-calibration", files),
        controls.advanced(html.Div(others, className="form-group")),
    ]


def _result(scene: Scene) -> Result:
    sequence, values = scene.sizes.sequence, form.tied_values(scene.view, CalibrationParameters, *_TIED)
    chosen = scene.holds(sequence.events["id"])
    values["event_ids"] = None if chosen.all() else sequence.events["id"][chosen].tolist()
    return calibrate(
        sequence, CalibrationParameters.checked({**sequence.settings.get("magnitudes", {}), **values})
    )


def _draw(scene: Scene) -> dict[str, Any]:
    result, mark = _result(scene), {"synthetic": scene.sequence.synthetic}
    kind, stations, readings = (
        kind_shown(scene, "calibrated", result),
        result.tables["stations"],
        result.tables["readings"],
    )
    fit, readings, own = (
        result.summary[kind],
        readings[readings["kind"] == kind],
        stations.dropna(subset=f"{kind}_correction"),
    )
    both = stations.dropna() if result.summary["ml"] and result.summary["md"] else stations.head(0)
    label = _("Keep as the project's {name} scale").format(name=kind.upper())
    return {
        "headline": results.headline(of_scale(kind, fit), result.warnings, is_problem=not fit["is_usable"]),
        "curve": figures.attenuation(result.tables["curve"], **mark)
        if kind == "ml"
        else figures.duration_curve(readings, own, fit, **mark),
        "by-distance": figures.residuals(readings, scene.view.text("residuals_of"), **mark),
        "corrections": by_stations(
            own["code"], own[f"{kind}_correction"], own[f"{kind}_interval"], _("Correction S, 95%"), **mark
        ),
        "corrections-compared": figures.corrections_compared(both, **mark)
        if len(both)
        else waiting(_("With both amplitudes and durations,<br>their corrections are compared here")),
        "keep-scales": button(label, "keep-scale", kind, "button primary", disabled=not fit["is_usable"]),
    }


@does("keep-scale")
def keep(view: dict[str, str], kind: str) -> None:
    scene = Scene.of(view)
    if fit := usable_scales(_result(scene)).get(kind):
        typed = {name: None for name in CalibrationParameters.model_fields if name.startswith(f"{kind}_")}
        kept = {f"own_{kind}": fit["scale"], f"{kind}_scale": "own", "corrections": "automatic"}
        settings.keep(scene.project, "magnitudes", **typed | kept)
        announce(_("{name} now follows this scale. The Data page can undo it.").format(name=kind.upper()))
        arrive(scene.project.id)


@does("save-calibration", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    result, write = _result(scene), ANALYSES["calibrate"].files.get(name[name.rfind(".") :].lower())
    results.send(scene, name, write(scene.sequence, None, result) if write else result.tables["stations"])


TAB = Tab(
    N_("Calibration"),
    _panel,
    _side,
    {
        "curve": figure_of("calibration-curve"),
        "by-distance": figure_of("calibration-residuals"),
        **{name: Output(name, "figure") for name in ("corrections", "corrections-compared")},
        "keep-scales": Output("keep-scales", "children"),
    },
    _draw,
)
