"""The Coulomb tab: the stress that one event put on the fault of another."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from compute.earth.geodesy import paths_between
from compute.mechanism.coulomb import Loading, coulomb, loading_of
from compute.mechanism.headline import of_coulomb
from compute.mechanism.parameters import CoulombParameters
from compute.result import Result
from compute.sequence.section import Section
from dashapp.components import controls, form, results
from dashapp.components.actions import does
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.figures.events import Cloud
from dashapp.figures.loading import in_section, on_map, outline, overlaid, star, stress_field
from dashapp.figures.map import event_map
from dashapp.figures.section import depth_section
from dashapp.figures.style import Figure
from dashapp.i18n import _
from dashapp.pages.mechanisms import shown
from dashapp.scene import Scene

_DECLARED = CoulombParameters.declarations()
_MAIN = ("source", "target", "plane", "depth_km")
_STEPS = 61


def _side(scene: Scene) -> list[Any]:
    def tied(name: str) -> Any:
        return form.tied_control(scene.view, CoulombParameters, name)

    groups = [
        html.Fieldset(
            [html.Legend(_(title)), *(tied(name) for name, own in _DECLARED.items() if own.group == title)],
            className="form-group",
        )
        for title in dict.fromkeys(own.group for own in _DECLARED.values() if own.group)
    ]
    friction = controls.slider(
        scene.view, "friction", _("Friction"), (0, 1, 0.05), CoulombParameters().friction
    )
    return [
        friction,
        *map(tied, _MAIN),
        results.save_buttons("save-coulomb", {"coulomb.csv": _("Map")}),
        controls.advanced(*groups),
    ]


def _result(scene: Scene) -> Result:
    names = [name for name in _DECLARED if name != "event_ids"]
    return coulomb(shown.sequence_of(scene), shown.chosen(scene, *names, of=CoulombParameters))


def _draw(scene: Scene) -> dict[str, Any]:
    shown.need_locations(scene)
    result = _result(scene)
    summary, grid, loading = result.summary, result.tables["map"], loading_of(result.summary)
    target = scene.events[scene.events["id"] == summary["target"]]
    # In grey, so that the colours are the stress's.
    cloud = replace(scene.cloud("depth"), selected=np.zeros(len(scene.events), bool), focus="")
    apart_km, azimuth_deg, _back = paths_between(summary["rupture"], target.iloc[0])
    reach_km = float(paths_between(summary["rupture"], grid.iloc[0])[0]) / np.sqrt(2)
    toward_deg = float(azimuth_deg) if apart_km > 0.05 * reach_km else loading.rupture.strike
    section = Section.through(summary["rupture"], toward_deg % 180, 2 * reach_km, reach_km / 2)
    drawn = event_map(
        cloud,
        scene.surroundings,
        frame=grid.iloc[[0, -1]],
        section=section,
        with_line=True,
        keyed=False,
        title=_("At {depth:.1f} km deep").format(depth=summary["depth_km"]),
    )
    x, y = map(np.unique, on_map(grid, drawn))
    drawn["layout"]["xaxis"]["range"], drawn["layout"]["yaxis"]["range"] = (
        x[[0, -1]].tolist(),
        y[[0, -1]].tolist(),
    )
    marks = [*outline(*on_map(loading.corners, drawn)), star(*on_map(target, drawn), summary["target"])]
    return {
        "headline": results.headline(of_coulomb(summary), [*shown.cautions(scene), *result.warnings]),
        "coulomb-map": overlaid(
            drawn, "coulomb-map", under=[stress_field(x, y, grid["coulomb_mpa"], keyed=True)], over=marks
        ),
        "coulomb-section": _section(scene, cloud, section, loading, target),
    }


def _section(scene: Scene, cloud: Cloud, section: Section, loading: Loading, target: pd.DataFrame) -> Figure:
    middle_km, reach_km = loading.rupture.centre_km[2], section.length_km / 2
    along_km, depth_km = (
        np.linspace(0, section.length_km, _STEPS),
        np.linspace(max(middle_km - reach_km, 0), middle_km + reach_km, _STEPS),
    )
    latitude, longitude = section.to_degrees(
        along_km=np.tile(along_km, _STEPS), across_km=np.zeros(_STEPS**2)
    )
    field = loading.at(
        {"latitude": latitude, "longitude": longitude, "depth_km": np.repeat(depth_km, _STEPS)}
    )
    drawn = depth_section(cloud, section, across=False, model=None, frame=target, error_bars=False)
    drawn["layout"]["yaxis"]["range"] = [depth_km[-1], depth_km[0]]
    drawn["layout"]["annotations"] = drawn["layout"]["annotations"][1:]  # that no event is selected
    marks = [
        *outline(*in_section(loading.corners, section)),
        star(*in_section(target, section), target["id"].iloc[0]),
    ]
    return overlaid(
        drawn, "coulomb", under=[stress_field(along_km, depth_km, field, keyed=False)], over=marks
    )


@does("save-coulomb", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    results.send(scene, name, _result(scene).tables["map"])


TAB = Tab(
    "Coulomb",
    lambda _scene: [event_graph(name, selects=False) for name in ("coulomb-map", "coulomb-section")],
    _side,
    {name: figure_of(name) for name in ("coulomb-map", "coulomb-section")},
    _draw,
)
