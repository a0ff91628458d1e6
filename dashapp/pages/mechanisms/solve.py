"""The Solve tab: one event's polarities on the net, or a composite of the selection's."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from dash import Input, Output, State, callback, dcc, html

from compute.mechanism.headline import of_solution
from compute.mechanism.mechanisms import Solver
from compute.mechanism.parameters import MechanismParameters
from compute.mechanism.planes import ANGLES, frames_of, kagan_deg
from compute.mechanism.radiation import p_radiation, ray_directions
from compute.mechanism.solution import Solution
from compute.mechanism.styles import plane_in_words
from compute.messages import N_, InputError, Message
from compute.sequence.tables import Sequence
from dashapp.components import controls, measuring, results, settings
from dashapp.components.actions import button, does, on_click, redraw, view_button
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures.net import first_motions, hemispheres
from dashapp.i18n import _
from dashapp.scene import Scene

_SLIDERS = {
    "strike": (N_("Strike"), (0, 360, 1)),
    "dip": (N_("Dip"), (0, 90, 1)),
    "rake": (N_("Rake"), (-180, 180, 1)),
}
_REACH = 0.07


def _panel(_scene: Scene) -> list[Any]:
    columns = [
        column("is_on", _("Use"), cellDataType="boolean", editable=True, minWidth=40, flex=0.5),
        column("station", _("Station")),
        column("motion", _("Motion"), cellClass="editable", headerTooltip=_("Click to flip it")),
        column("distance_km", "km", 0, minWidth=40, flex=0.6),
        column("azimuth_deg", _("Azimuth"), 0),
        column("takeoff_deg", _("Take-off"), 0),
        column("remark", _("Remarks"), flex=2.4),
    ]
    rules = {"outlier": "params.data.is_wrong", "unused": "!params.data.is_used"}
    return [
        event_graph("net", selects=False),
        grid("motions-table", columns, {"animateRows": False}, rowData=[], rowClassRules=rules),
    ]


def _side(scene: Scene) -> list[Any]:
    view, tools = scene.view, {"flipped": _("Flips it"), "dropped": _("Drops it")}
    sliders = [
        controls.slider(view, f"hand_{name}", _(label), limits) for name, (label, limits) in _SLIDERS.items()
    ]
    return [
        controls.segments(view, "of", {"event": _("One event"), "selection": _("Composite")}),
        controls.group(
            _("A click on a reading"),
            dcc.RadioItems(
                controls.options(tools),
                "flipped",
                id={"click-tool": "polarity"},
                className="segments",
                inline=True,
            ),
        ),
        html.Div(id="solve-buttons", className="row even"),
        controls.shown_if(view, "hand", "on", "off", *sliders),
        measuring.measure_button("mechanisms", _("Solve the selection")),
        html.Div(id="solve-outcome", className="side"),
        controls.advanced(
            html.Div(
                settings.controls(scene.sequence, "mechanisms", "bad_share", "max_distance_km", "use_ratios"),
                className="form-group",
            ),
            *settings.grouped_controls(scene.sequence, "mechanisms"),
        ),
    ]


@lru_cache(maxsize=2)
def _solver(sequence: Sequence, parameters: MechanismParameters) -> Solver:
    return Solver(sequence, parameters)


@lru_cache(maxsize=8)
def _solved(solver: Solver, ids: tuple[str, ...]) -> tuple[pd.DataFrame, Solution]:
    rows = solver.rows_of(list(ids))
    solution = solver.solve(rows)
    rays = {name: getattr(solution.rays, name)[0] for name in ("azimuth_deg", "takeoff_deg")}
    shown = solver.rows.iloc[rows].assign(
        is_used=solution.is_used, is_head_wave=solution.rays.is_head_wave, **rays
    )
    return shown[shown["read"].notna()].astype({"is_sure": bool}), solution


def _events(scene: Scene, solver: Solver) -> tuple[list[str], str]:
    """The selected ones that have polarities; and the one that was clicked, or else the largest."""
    events, asked = solver.events, scene.view.text("event")
    events = events[events["id"].isin(solver.ids) & scene.holds(events["id"])]
    is_composite = scene.view.text("of") == "selection"
    if not is_composite and asked not in solver.ids and (solver.events["id"] == asked).any():
        raise InputError(Message("Event {id} has no polarities. Choose another.", id=asked))
    if events.empty and (is_composite or asked not in solver.ids):
        raise InputError(Message("None of the selected events has polarities."))
    largest = events.sort_values("magnitude", ascending=False, kind="stable")["id"]
    return events["id"].tolist(), asked if asked in solver.ids else largest.iloc[0]


def _draw(scene: Scene) -> dict[str, Any]:
    view, solver = scene.view, _solver(scene.sizes.sequence, measuring.parameters_of(scene, "mechanisms"))
    (ids, event_id), is_composite = _events(scene, solver), view.text("of") == "selection"
    rows, solution = _solved(solver, tuple(ids) if is_composite else (event_id,))
    planes = [{name: found[name] for name in ANGLES} for found in solution.found]
    is_by_hand = view.text("hand") == "on"
    by_hand = {
        name: float(np.clip(view.number(f"hand_{name}", 0), *limits[:2]))
        for name, (_label, limits) in _SLIDERS.items()
    }
    frames = np.array([frames_of(plane) for plane in [by_hand] * is_by_hand + planes])
    rays = ray_directions(rows["azimuth_deg"], rows["takeoff_deg"])
    rows = rows.assign(
        is_wrong=rows["is_used"] & (p_radiation(frames[0], rays) * rows["polarity"] < 0)
        if len(frames)
        else False
    )
    subject = (
        Message("Composite of {count:,} events", count=rows["event_id"].nunique())
        if is_composite
        else Message("Event {id}", id=event_id)
    )
    lead, *rest = _in_words(solution, rows, by_hand if is_by_hand else None)
    start = planes[0] if planes else {"strike": 0, "dip": 90, "rake": 0}
    hand_view = (
        {"hand": ""}
        if is_by_hand
        else {"hand": "on", **{f"hand_{name}": str(round(value) or "") for name, value in start.items()}}
    )
    return {
        "headline": [
            *results.headline(
                [Message("{subject}. {said}", subject=subject, said=lead), *rest],
                solver.warnings,
                is_problem=not len(frames),
            ),
            None if is_composite else measuring.stepper(ids, event_id),
        ],
        "net": first_motions(
            rows,
            frames,
            solution.cloud,
            view.choice("hemisphere", hemispheres()),
            clicks={"events": rows["event_id"].tolist()},
            synthetic=scene.sequence.synthetic,
        ),
        "motions-table": _listed(rows, solution.found[0]["critical_stations"].split() if planes else []),
        "solve-buttons": [
            view_button(_("Back to the solution") if is_by_hand else _("Set by hand"), hand_view),
            button(_("Reset"), "reset-polarities", "" if is_composite else event_id)
            if rows["change"].any()
            else None,
        ],
        "solve-outcome": _outcome(scene),
    }


def _in_words(solution: Solution, rows: pd.DataFrame, by_hand: dict[str, float] | None) -> list[Message]:
    count = int(rows["is_used"].sum())
    if by_hand:
        said = [
            Message(
                "By hand, {plane} misfits {wrong:,} of {count:,} polarities.",
                plane=plane_in_words(by_hand),
                wrong=int(rows["is_wrong"].sum()),
                count=count,
            )
        ]
        return said + [
            Message(
                "It is {angle:.0f}° from the solution, which is dashed.",
                angle=float(kagan_deg(frames_of(by_hand), frames_of(found))),
            )
            for found in solution.found[:1]
        ]
    if solution.refusal:
        return [
            Message("No solution, as {cause}.", cause=solution.why_not),
            Message("Polarities in use: {count:,}. A composite may help.", count=count),
        ]
    preferred, *others = solution.found
    return of_solution(preferred) + [
        Message(
            "Alternative: {plane}, with {share:.0%} of the acceptable mechanisms.",
            plane=plane_in_words(each),
            share=each["probability"],
        )
        for each in others
    ]


def _listed(rows: pd.DataFrame, critical: list[str]) -> list[dict[str, Any]]:
    remarks = {
        _("flipped"): rows["change"] == "flipped",
        _("reversed"): rows["is_reversed"],
        _("misfit"): rows["is_wrong"],
        _("critical"): rows["station"].isin(critical),
        _("head wave"): rows["is_head_wave"],
        _("doubtful"): ~rows["is_sure"],
        _("too far"): ~rows["is_used"] & (rows["change"] != "dropped") & ~rows["is_head_wave"],
    }
    shown = rows[
        ["event_id", "station", "distance_km", "azimuth_deg", "takeoff_deg", "is_wrong", "is_used"]
    ].assign(
        is_on=rows["change"] != "dropped",
        motion=np.where(rows["polarity"] > 0, f"↑ {_('up')}", f"↓ {_('down')}"),
        remark=[
            ", ".join(np.array(list(remarks))[flags]) for flags in np.column_stack(list(remarks.values()))
        ],
    )
    return records(shown.sort_values(["distance_km", "azimuth_deg"]))


def _outcome(scene: Scene) -> list[Any] | None:
    if not (run := measuring.run_shown(scene, "mechanisms")):
        return None
    files = {"mechanisms.csv": "CSV", "solved.xml": "QuakeML", "solved.meca": "GMT"}
    return [
        *(measuring.outcome(scene, run, _("Keep them in the project"), {}) or [])[:-1],
        results.downloads(scene, run, files),
    ]


def _toggle(view: dict[str, str], event_id: str, station: str, change: str) -> None:
    scene = Scene.of(view)
    held = {
        (each.event_id, each.station): each.change
        for each in measuring.parameters_of(scene, "mechanisms").by_hand
    }
    if held.pop((event_id, station), None) != change:
        held[event_id, station] = change
    settings.keep(
        scene.project,
        "mechanisms",
        by_hand=[{"event_id": key[0], "station": key[1], "change": own} for key, own in held.items()],
    )
    redraw()


@on_click("net")
def change_reading(view: dict[str, str], click: dict[str, Any]) -> None:
    away = np.hypot(np.subtract(click["x_of"], click["x"]), np.subtract(click["y_of"], click["y"]))
    if len(away) and away.min() < _REACH:
        _toggle(view, click["events"][away.argmin()], click["stations"][away.argmin()], click["tool"])


@callback(Input("motions-table", "cellValueChanged"), State("view", "data"), prevent_initial_call=True)
def drop(cells: list[dict[str, Any]] | None, view: dict[str, str]) -> None:
    for cell in cells or ():
        _toggle(view, cell["data"]["event_id"], cell["data"]["station"], "dropped")


@callback(
    Input("motions-table", "cellClicked"),
    State("view", "data"),
    State("motions-table", "virtualRowData"),
    prevent_initial_call=True,
)
def flip(cell: dict[str, Any] | None, view: dict[str, str], rows: list[dict[str, Any]]) -> None:
    if cell and cell["colId"] == "motion":
        _toggle(view, rows[cell["rowIndex"]]["event_id"], rows[cell["rowIndex"]]["station"], "flipped")


@does("reset-polarities")
def reset(view: dict[str, str], event_id: str) -> None:
    scene = Scene.of(view)
    held = measuring.parameters_of(scene, "mechanisms").by_hand
    is_reset = (
        scene.holds(pd.Series([each.event_id for each in held], dtype="str"))
        if not event_id
        else [each.event_id == event_id for each in held]
    )
    settings.keep(
        scene.project,
        "mechanisms",
        by_hand=[each for each, goes in zip(held, is_reset, strict=True) if not goes],
    )
    redraw()


TAB = Tab(
    N_("Solve"),
    _panel,
    _side,
    {
        "net": figure_of("net"),
        "motions-table": Output("motions-table", "rowData"),
        **{name: Output(name, "children") for name in ("solve-buttons", "solve-outcome")},
    },
    _draw,
)
