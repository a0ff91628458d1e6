"""The Fourier tab: the S spectra of several events or stations, overlaid."""

from typing import Any

import numpy as np
from dash import Output, dcc

from compute.messages import Message
from compute.waveforms.batch import Skip, by_reason
from compute.waveforms.fourier import s_window_s, spectra_of
from dashapp import recordings
from dashapp.components import controls, results
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.measuring import parameters_of
from dashapp.components.tabbed import Tab
from dashapp.figures.spectra import MOST_CURVES, overlaid
from dashapp.figures.style import BLANK
from dashapp.i18n import _
from dashapp.pages.waveforms.records import event_stepper
from dashapp.scene import Scene

_EVENTS, _STATIONS = (controls.tied(key, kind="list") for key in ("overlay_events", "overlay_stations"))
_MOST_OFFERED = 300


def _quantities() -> dict[str, str]:
    return {
        "0": _("Displacement (m·s)"),
        "1": _("Velocity (m)"),
        "2": _("Acceleration (m/s)"),
        "counts": _("Counts (counts·s)"),
    }


def _listed(scene: Scene, key: str) -> list[str]:
    return list(filter(None, scene.view.text(key).split("|")))


def _side(scene: Scene) -> list[Any]:
    def several(component_id: dict[str, str], blank: str) -> dcc.Dropdown:
        chosen = _listed(scene, component_id["key"])
        return dcc.Dropdown(
            chosen,
            chosen,
            id=component_id,
            multi=True,
            placeholder=blank,
            labels={"search": _("Search"), "select_all": _("All"), "deselect_all": _("None")},
        )

    quantity = controls.dropdown(
        controls.tied("spectrum", "0"), _quantities(), scene.view.choice("spectrum", _quantities())
    )
    return [
        controls.group(_("Events"), several(_EVENTS, _("this one"))),
        controls.group(_("Stations"), several(_STATIONS, _("the nearest"))),
        controls.field(_("Show"), quantity),
        controls.switch(scene.view, "noise", _("Noise"), "off"),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    archive, quantity = recordings.archive_of(scene), scene.view.choice("spectrum", _quantities())
    ids = [each for each in _listed(scene, "overlay_events") if archive.row_of(each) >= 0][:MOST_CURVES] or [
        recordings.chosen_event(scene)
    ]
    stations, curves, skips, codes = _listed(scene, "overlay_stations"), [], list[Skip](), dict[str, None]()
    for gather in (recordings.gather_of(scene, each) for each in ids):
        codes |= dict.fromkeys(sensor.station for sensor in gather.sensors)
        # Events are compared at one station, unless the user names more.
        stations = stations or list(codes)[: 6 if len(ids) == 1 else 1]
        for sensor in (each for each in gather.sensors if each.station in stations):
            window_s = s_window_s(sensor, gather.magnitude, parameters_of(scene, "spectra").window_s)
            found, own = spectra_of(sensor, window_s, in_counts=quantity == "counts")
            skips += own
            if found:
                factor = (2 * np.pi * found.frequency_hz) ** (0 if quantity == "counts" else int(quantity))
                name = (
                    f"{gather.event_id} · " * (len(ids) > 1)
                    + sensor.station
                    + f" · {sensor.distance_km:.0f} km" * (sensor.distance_km >= 0)
                )
                curves.append(
                    (
                        name,
                        found.frequency_hz,
                        factor * found.signal,
                        factor * found.noise if scene.view.text("noise") == "on" else None,
                    )
                )
    largest = recordings.recorded_events(scene).sort_values("magnitude", ascending=False).head(_MOST_OFFERED)
    labels = {each: each for each in ids} | {
        each.id: f"{each.id} · M {each.magnitude:.1f} · {each.depth_km:.0f} km".replace("nan", "?")
        for each in largest.itertuples()
    }
    lead = Message("Spectra of S, over all components: {count}.", count=min(len(curves), MOST_CURVES))
    hint = (
        Message("They are as recorded, with no correction for distance.")
        if curves
        else Message("With no response, choose Counts.")
    )
    return {
        "headline": [
            *results.headline([lead, hint], by_reason(skips), is_problem=not curves),
            event_stepper(scene, ids[0]) if len(ids) == 1 else None,
        ],
        "fourier": overlaid(
            curves[:MOST_CURVES], _quantities()[quantity], "fourier", synthetic=scene.sequence.synthetic
        )
        if curves
        else BLANK,
        "overlay-events": controls.options(labels),
        "overlay-stations": list(dict.fromkeys([*codes, *stations])),
    }


TAB = Tab(
    "Fourier",
    lambda _scene: event_graph("fourier", selects=False),
    _side,
    {
        "fourier": figure_of("fourier"),
        "overlay-events": Output(_EVENTS, "options"),
        "overlay-stations": Output(_STATIONS, "options"),
    },
    _draw,
)
