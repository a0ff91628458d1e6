"""The Tensor tab: one event's moment tensor, which follows every change at once."""

from contextlib import suppress
from functools import lru_cache
from typing import Any

import pandas as pd
from dash import Output, html

from compute.formats import writer_for
from compute.mechanism.mechanisms import Solver
from compute.mechanism.planes import frames_of, kagan_deg
from compute.messages import N_, InputError, Message
from compute.sequence.editing import only_events
from compute.sequence.tables import Sequence
from compute.tensor import tensor
from compute.tensor.centroid import STABLE, Centroid
from compute.tensor.headline import of_centroid
from compute.tensor.observed import COMPONENTS
from compute.tensor.parameters import TensorParameters
from compute.waveforms.archive import Archive
from compute.waveforms.spectra import source_of
from dashapp import recordings
from dashapp.components import controls, form, measuring, results
from dashapp.components.actions import button, does, go, on_click, redraw, view_button
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.notices import announce
from dashapp.components.tabbed import Tab
from dashapp.components.tables import facts
from dashapp.figures import tensor as figures
from dashapp.i18n import _
from dashapp.pages.waveforms.records import event_stepper
from dashapp.scene import Scene

_ADVANCED = [name for name, declared in TensorParameters.declarations().items() if declared.group]
_FIGURES = ("fits", "tensor-ball", "centroid")


def _side(scene: Scene) -> list[Any]:
    def tied(name: str) -> Any:
        return form.tied_control(scene.view, TensorParameters, name)

    return [
        tied("kind"),
        tied("band"),
        controls.switch(scene.view, "set_aside", _("Set outlying traces aside")),
        html.Div(id="tensor-facts", className="side"),
        html.P(
            _("Click a trace to switch it off or on, and the start of its row for the whole station."),
            className="small",
        ),
        html.Div(button(_("Invert the selection"), "invert-selection"), className="row even"),
        html.Div(id="tensor-outcome", className="side"),
        controls.advanced(html.Div(list(map(tied, _ADVANCED)), className="form-group")),
    ]


def _values(scene: Scene) -> dict[str, Any]:
    return form.tied_values(
        scene.view, TensorParameters, "kind", "band", "leave_out", "set_aside", *_ADVANCED
    )


@lru_cache(maxsize=4)
def _inverted(
    archive: Archive, event_id: str, parameters: TensorParameters
) -> tuple[Centroid, list[Message]]:
    return tensor.of_event(archive, archive.row_of(event_id), parameters)


def inverted(scene: Scene) -> tuple[dict[str, Any], Centroid, list[Message]]:
    archive, event_id = recordings.archive_of(scene), recordings.chosen_event(scene)
    found, warnings = _inverted(archive, event_id, TensorParameters.checked(_values(scene)))
    return {"id": event_id, **found.found}, found, warnings


def _draw(scene: Scene) -> dict[str, Any]:
    (summary, found, warnings), mark = inverted(scene), {"synthetic": scene.sequence.synthetic}
    return {
        "headline": [
            *results.headline(of_centroid(summary), warnings, is_problem=summary["verdict"] != STABLE),
            event_stepper(scene, summary["id"]),
        ],
        "fits": figures.waveform_fits(found.fits, summary["time_s"], **mark),
        "tensor-ball": figures.beachball(found, **mark),
        "centroid": figures.depth_and_time(found, **mark),
        "tensor-facts": _facts(scene, summary),
        "tensor-outcome": measuring.outcome(
            scene, measuring.run_shown(scene, "tensor"), _("Keep the stable ones"), {"tensors.csv": "CSV"}
        ),
    }


def _facts(scene: Scene, found: dict[str, Any]) -> list[Any]:
    parameters = (measuring.parameters_of(scene, name) for name in ("mechanisms", "spectra"))
    first_motions, brune_mw = _other_estimates(recordings.archive_of(scene), found["id"], *parameters)
    known = {
        "M0": f"{found['m0_nm']:.2e} N·m",
        "DC / CLVD / ISO": " / ".join(
            f"{round(found[f'{part}_percent'])}" for part in ("dc", "clvd", "iso")
        ).replace("-", "−")
        + " %",
        _("Condition number"): f"{found['condition_number']:.1f}",
        _("Jackknife"): found["jackknife_deg"] is not None
        and _("within {angle:.0f}°").format(angle=max(found["jackknife_deg"], 1)),
        _("With no shifts"): _("{angle:.0f}° away").format(angle=found["unshifted_deg"]),
        _("First motions"): first_motions
        and _("{angle:.0f}° away ({grade})").format(
            angle=kagan_deg(frames_of(found), frames_of(first_motions)), grade=first_motions["grade"]
        ),
        _("Brune's Mw"): brune_mw and f"{brune_mw:.2f}",
    }
    poor = found["poor_stations"].split()
    without = {"leave_out": ",".join([*filter(None, [scene.view.text("leave_out")]), *poor])}
    is_stable = found["verdict"] == STABLE
    files = {
        "tensor.csv": "CSV",
        **({"tensor.xml": "QuakeML"} if is_stable else {}),
        "traces.csv": _("Traces"),
    }
    return [
        facts(known),
        view_button(_("Leave out {stations}").format(stations=", ".join(poor)), without) if poor else None,
        html.Div(button(_("Keep this tensor"), "keep-tensor", look="button primary"), className="row")
        if is_stable
        else None,
        results.save_buttons("save-tensor", files),
    ]


@lru_cache(maxsize=8)
def _other_estimates(
    archive: Archive, event_id: str, of_motions: Any, of_spectra: Any
) -> tuple[dict[str, Any] | None, float | None]:
    """Its first-motion solution, and the Mw of its spectra."""
    sequence, first_motions = archive.sequence, None
    with suppress(InputError):
        solver = Solver(only_events(sequence, sequence.events[sequence.events["id"] == event_id]), of_motions)
        first_motions = (
            next(iter(solver.solve(solver.rows_of([event_id])).found), None) if solver.ids else None
        )
    source = source_of(
        recordings.gather_in(archive, event_id, None).within(of_spectra.max_distance_km),
        sequence.model,
        of_spectra,
    )
    return first_motions, source.event["mw"] if source.event else None


@on_click("fits")
def switch(view: dict[str, str], click: dict[str, Any]) -> None:
    row, (column, within) = round(click["y"]), divmod(click["x"], click["pitch"])
    if not 0 <= row < len(click["stations"]):
        return
    code, left_out = click["stations"][row], set(click["unused"])
    every = {f"{code}.{part}" for part in COMPONENTS}
    if column < 0 or (column == 0 and within < 0.12):
        left_out = left_out - every if every <= left_out else left_out | every
    else:
        left_out ^= {f"{code}.{COMPONENTS[min(int(column), 2)]}"}
    # From here on the choice is the user's.
    go(leave_out=",".join(sorted(left_out)), set_aside="off")


def _with_tensor(sequence: Sequence, found: dict[str, Any]) -> Sequence:
    return tensor.with_tensors(sequence, pd.DataFrame([found]))


@does("keep-tensor")
def keep(view: dict[str, str], _nothing: str) -> None:
    scene = Scene.of(view)
    found = inverted(scene)[0]
    scene.project.revised("measurements", lambda sequence: _with_tensor(sequence, found))
    announce(_("The result is now part of the project. The Data page can undo it."))
    redraw()


@does("invert-selection")
def invert_selection(view: dict[str, str], _nothing: str) -> None:
    scene = Scene.of(view)
    measuring.request_for_selection(scene, "tensor", _values(scene))


@does("save-tensor", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    summary, found, _warnings = inverted(scene)
    if name.endswith(".csv"):
        results.send(scene, name, found.traces if name == "traces.csv" else pd.DataFrame([summary]))
        return
    sequence = scene.sizes.sequence
    alone = only_events(sequence, sequence.events[sequence.events["id"] == summary["id"]])
    results.send(scene, name, writer_for(name).content(_with_tensor(alone, summary)).decode())


TAB = Tab(
    N_("Tensor"),
    lambda _scene: [event_graph(name, selects=False, displayModeBar=False) for name in _FIGURES],
    _side,
    {
        **{name: figure_of(name) for name in _FIGURES},
        **{name: Output(name, "children") for name in ("tensor-facts", "tensor-outcome")},
    },
    _draw,
)
