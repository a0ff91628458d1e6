"""The Modelling tab: the synthetics of a source that the user moves by hand, over the records."""

from contextlib import suppress
from typing import Any

import numpy as np
from dash import html

from compute.mechanism.planes import ANGLES
from compute.messages import N_, InputError
from compute.tensor import forward
from compute.tensor.headline import of_forward
from compute.tensor.parameters import ForwardParameters
from dashapp import recordings
from dashapp.components import controls, form, results
from dashapp.components.actions import button, does, go
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.figures.tensor import waveform_fits
from dashapp.i18n import _
from dashapp.pages.mechanisms import shown
from dashapp.pages.mechanisms.tensor import inverted
from dashapp.pages.waveforms.records import event_stepper
from dashapp.scene import Scene

_DECLARED = ForwardParameters.declarations()
# Each with its ends and step, and its default.
_SLIDERS = {
    "strike": ((0, 360, 1), 0.0),
    "dip": ((0, 90, 1), 90.0),
    "rake": ((-180, 180, 1), 0.0),
    "depth_km": ((1, 100, 1), 10.0),
    "duration_s": ((0, 5, 0.1), 0.6),
}


def _side(scene: Scene) -> list[Any]:
    sliders = [
        controls.slider(
            scene.view, f"source_{name}", f"{_(_DECLARED[name].label)} ({_DECLARED[name].unit})", *own
        )
        for name, own in _SLIDERS.items()
    ]
    band = controls.field(
        f"{_('Band')} (Hz)",
        controls.typed(scene.view, "source_band", "{:g}, {:g}".format(*forward.USUAL_BAND)),
    )
    start = button(_("Start from the event's mechanism"), "start-forward")
    return [
        html.Div(start, className="row even"),
        *sliders,
        band,
        results.save_buttons("save-forward", {"traces.csv": _("Traces")}),
    ]


def _modelled(scene: Scene) -> Any:
    view, archive = scene.view, recordings.archive_of(scene)
    values = form.tied_values(view, ForwardParameters, "leave_out", "max_distance_km", "most_stations")
    values |= {name: view.number(f"source_{name}", default) for name, (_limits, default) in _SLIDERS.items()}
    values["band"] = form.typed_value(ForwardParameters, "band", view.text("source_band"))
    return forward.of_event(
        archive, archive.row_of(recordings.chosen_event(scene)), ForwardParameters.checked(values)
    )


def _draw(scene: Scene) -> dict[str, Any]:
    found, fits, warnings = _modelled(scene)
    return {
        "headline": [*results.headline(of_forward(found), warnings), event_stepper(scene, found["id"])],
        "forward-fits": waveform_fits(fits, 0, synthetic=scene.sequence.synthetic),
    }


@does("start-forward", reads=True)
def start(view: dict[str, str], _nothing: str) -> None:
    """Its tensor's, if it can be inverted; else the one that it has."""
    scene = Scene.of(view)
    sequence, event_id = shown.sequence_of(scene), recordings.chosen_event(scene)
    planes = sequence.mechanisms[sequence.mechanisms["event_id"] == event_id]
    source = {"depth_km": sequence.events.set_index("id")["depth_km"][event_id]} | (
        planes[ANGLES].iloc[0].to_dict() if len(planes) else {}
    )
    with suppress(InputError):
        found = inverted(scene)[0]
        source |= {name: found[name] for name in (*ANGLES, "depth_km")}
    rounded = {
        name: np.clip(round(value), *_SLIDERS[name][0][:2])
        for name, value in source.items()
        if not np.isnan(value)
    }
    go(
        **{
            f"source_{name}": "" if value == _SLIDERS[name][1] else str(value)
            for name, value in rounded.items()
        }
    )


@does("save-forward", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    results.send(scene, name, _modelled(scene)[1].traces())


TAB = Tab(
    N_("Modelling"),
    lambda _scene: event_graph("forward-fits", selects=False, displayModeBar=False),
    _side,
    {"forward-fits": figure_of("forward-fits")},
    _draw,
)
