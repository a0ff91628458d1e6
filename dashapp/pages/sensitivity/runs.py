"""One run of a study or of the project, drawn; and the command that repeats it."""

from collections.abc import Callable, Mapping
from urllib.parse import quote

import numpy as np
import pandas as pd
from dash import dcc, html

from compute.result import Result
from compute.sequence.section import along_strike
from dashapp.figures import forecast, hazard, simulation
from dashapp.figures.events import Cloud
from dashapp.figures.loading import overlaid
from dashapp.figures.map import event_map
from dashapp.figures.section import depth_section
from dashapp.figures.style import Figure
from dashapp.i18n import _
from dashapp.scene import Scene
from dashapp.workspace.runs import Run

_FIGURES: Mapping[str, Callable[[Result, bool], Figure]] = {
    "hazard": lambda result, mark: hazard.curves(result, None, of_study=False, synthetic=mark),
    "site-hazard": lambda result, mark: hazard.curves(None, result, of_study=True, synthetic=mark),
    "simulate": lambda result, mark: simulation.traces(result.tables["traces"], synthetic=mark),
    "statistics": lambda result, mark: forecast.frequency(result, synthetic=mark),
    "forecast": lambda result, mark: forecast.course(result, 7, synthetic=mark),
}


def events_of(runs: tuple[Run, ...]) -> pd.DataFrame | None:
    return next((run.table("events") for run in runs[::-1] if not run.analysis.main_table), None)


def figures_of(scene: Scene, runs: tuple[Run, ...], frame: pd.DataFrame | None) -> list[Figure]:
    """Its own, if it has one; then its locations, in the `frame` of another run, for flipping."""
    draw, events, mark = _FIGURES.get(runs[-1].analysis.name), events_of(runs), scene.sequence.synthetic
    drawn = [draw(runs[-1].result, mark)] if draw else []
    if events is None or events.empty:
        return drawn
    frame = events if frame is None or frame.empty else frame
    cloud = Cloud(events, np.ones(len(events), bool), frame, focus=scene.view.text("event"), synthetic=mark)
    mapped = event_map(cloud, scene.surroundings, frame=frame, keyed=False)
    mapped["layout"]["margin"] = {"l": 44, "r": 8, "t": 16}
    section = depth_section(
        cloud, along_strike(frame), across=False, model=None, frame=frame, error_bars=False
    )
    return [*drawn, overlaid(mapped, "trial-map", over=[]), overlaid(section, "trial", over=[])]


def command_box(scene: Scene, name: str, command: str) -> html.Div:
    data = html.A(_("Its data"), href=f"/_repeat/{quote(scene.project.id)}/{name}.sismo", download="")
    return html.Div(
        [
            html.Code(command),
            dcc.Clipboard(content=command, title=_("Copy the command"), className="copy"),
            data,
        ],
        className="command",
    )
