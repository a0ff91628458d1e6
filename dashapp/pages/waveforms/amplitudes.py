"""The Amplitudes tab: what is read on one event's records, and the job that reads the whole selection's."""

from typing import Any

from dash import Output, html

from compute.messages import N_, Message
from compute.waveforms.amplitudes import readings_in
from compute.waveforms.batch import by_reason
from compute.waveforms.traces import Look, traces_of
from dashapp import recordings
from dashapp.components import measuring, results, settings
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.figures.records import record_section
from dashapp.i18n import _
from dashapp.pages.waveforms.records import event_stepper, event_words, page_of, zoom_s
from dashapp.scene import Scene


def _side(scene: Scene) -> list[Any]:
    return [
        *settings.controls(
            scene.sequence, "amplitudes", "reading", "damping", "coda_ends_at", "max_distance_km"
        ),
        measuring.measure_button("amplitudes", _("Measure the selection")),
        html.Div(id="amplitudes-outcome", className="side"),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    event_id, parameters = recordings.chosen_event(scene), measuring.parameters_of(scene, "amplitudes")
    gather = recordings.gather_of(scene, event_id).within(parameters.max_distance_km)
    found, skips = readings_in(gather, parameters)
    shown, pager = page_of(
        scene, traces_of(gather, Look(components="recorded", motion="wood-anderson"), parameters.damping)
    )
    rows = {(each.sensor.station, each.code): row for row, each in enumerate(shown)}
    marks = [
        (
            rows[key],
            (each.time - gather.origin).total_seconds(),
            f"{each.duration_s:.0f} s" * (each.duration_s > 0),
        )
        for each in found.itertuples()
        if (key := (each.station, each.channel)) in rows
    ]
    counts = Message(
        "Amplitudes: {amplitudes}. Coda durations: {durations}. Triangles mark each peak, and each coda's "
        "end.",
        amplitudes=int(found["amplitude"].count()),
        durations=int(found["duration_s"].count()),
    )
    run = measuring.run_shown(scene, "amplitudes")
    return {
        "headline": [
            *results.headline([event_words(gather), counts], by_reason(skips)),
            event_stepper(scene, event_id, *pager),
        ],
        "amplitudes": record_section(
            shown,
            from_p=False,
            span_s=zoom_s(scene, "amplitudes"),
            marks=marks,
            plane="amplitudes",
            synthetic=scene.sequence.synthetic,
        ),
        "amplitudes-outcome": measuring.outcome(
            scene,
            run,
            _("Use them for the magnitudes"),
            {"amplitudes.csv": _("Readings"), "skipped.csv": _("Left out")},
        ),
    }


TAB = Tab(
    N_("Amplitudes"),
    lambda _scene: event_graph("amplitudes", selects=False),
    _side,
    {"amplitudes": figure_of("amplitudes"), "amplitudes-outcome": Output("amplitudes-outcome", "children")},
    _draw,
)
