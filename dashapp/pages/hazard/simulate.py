"""The Simulation tab: an earthquake's ground motion, beside its record where there is one."""

from typing import Any

from dash import html

from compute.hazard.headline import of_simulation
from compute.hazard.parameters import MEDIUM, RUPTURE, OfMedium
from compute.messages import N_, InputError, Message
from dashapp.components import controls, measuring, results
from dashapp.components.actions import button, does, go
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.notices import announce
from dashapp.components.tabbed import Tab
from dashapp.figures import simulation
from dashapp.i18n import _
from dashapp.pages.hazard.shown import SIMULATION
from dashapp.scene import Scene

SLIDERS = {
    "stress_drop_mpa": (0.5, 40, 0.5),
    "q0": (20, 600, 1),
    "alpha": (0, 1.2, 0.01),
    "kappa_s": (0, 0.1, 0.001),
}
_OF_RUPTURE = {"rupture_speed": (0.4, 0.95, 0.05), "start_along": (0, 1, 0.05), "stress_ratio": (0.2, 5, 0.1)}
_GRAPHS = ("motion-traces", "motion-fourier", "motion-response")


def _side(scene: Scene) -> list[Any]:
    def when(method: str, *children: Any) -> html.Div:
        return controls.shown_if(scene.view, SIMULATION.key("method"), method, "stochastic", *children)

    def row(*names: str) -> html.Div:
        return html.Div(SIMULATION.controls(scene, *names), className="row")

    files = {"traces": _("Traces"), "fourier": "Fourier", "response": _("Response")}
    return [
        *SIMULATION.controls(scene, "method"),
        row("target_mw", "station"),
        when("observed"),
        when(
            "stochastic",
            html.Div(SIMULATION.controls(scene, "distance_km"), className="beside narrow"),
            *(SIMULATION.slider(scene, *each) for each in SLIDERS.items()),
            button(_("Take Q and κ from Waveforms"), "measured-medium"),
        ),
        when(
            "summation",
            row("small_event", "small_mw"),
            *(SIMULATION.slider(scene, *each) for each in _OF_RUPTURE.items()),
        ),
        results.save_buttons("save-hazard", {f"simulate-{name}.csv": label for name, label in files.items()}),
    ]


def advanced(scene: Scene) -> list[Any]:
    return [
        SIMULATION.group(scene, RUPTURE, but=_OF_RUPTURE),
        SIMULATION.group(scene, MEDIUM, but=OfMedium.model_fields),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    result, mark = SIMULATION.result(scene), {"synthetic": scene.sequence.synthetic}
    return {
        "headline": results.headline(of_simulation(result.summary), result.warnings),
        "motion-traces": simulation.traces(result.tables["traces"], **mark),
        "motion-fourier": simulation.spectra(
            result.tables["fourier"],
            ("frequency_hz", _("Frequency (Hz)")),
            ("amplitude_cm_s", "cm/s"),
            _("Fourier spectrum"),
            **mark,
        ),
        "motion-response": simulation.spectra(
            result.tables["response"],
            ("period_s", _("Period (s)")),
            ("psa_g", "g"),
            _("Response spectrum, 5% damping"),
            **mark,
        ),
    }


@does("measured-medium", reads=True)
def take_measured(view: dict[str, str], _nothing: str) -> None:
    scene, found = Scene.of(view), dict[str, float]()
    if (spectra := measuring.parameters_of(scene, "spectra")).attenuation == "given":
        found = {name: getattr(spectra, name) for name in ("q0", "alpha", "kappa_s")}
    for analysis, names in (("coda", ("q0", "alpha")), ("spectra", ("median_kappa_s",))):
        summary = run.record["summary"] if (run := measuring.run_shown(scene, analysis)) else {}
        found |= {
            name.removeprefix("median_"): summary[name] for name in names if summary.get(name) is not None
        }
    if not found:
        raise InputError(Message("Measure coda Q or source spectra on the Waveforms page first."))
    OfMedium.checked(found)
    go(**{SIMULATION.key(name): f"{float(f'{value:.3g}'):g}" for name, value in found.items()})
    announce(
        _("Taken from Waveforms: {names}.").format(
            names=", ".join(OfMedium.declarations()[name].label for name in found)
        )
    )


TAB = Tab(
    N_("Simulation"),
    lambda _scene: [event_graph(name, selects=False) for name in _GRAPHS],
    _side,
    {name: figure_of(name) for name in _GRAPHS},
    _draw,
)
