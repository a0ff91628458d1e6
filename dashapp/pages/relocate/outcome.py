"""The callbacks that show a relocation."""

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import Input, Output, State, callback, html, no_update

from compute.arrays import positions
from compute.messages import InputError
from compute.relocation.headline import damping_text
from compute.relocation.outcomes import LOST_BECAUSE
from dashapp.access import for_readers
from dashapp.components.graphs import figure_of
from dashapp.components.notices import cautions
from dashapp.components.redraw import draws
from dashapp.components.results import downloads, warnings_of
from dashapp.components.tables import column, grid, records
from dashapp.figures.fit import KINDS, residual_histogram, rms_history
from dashapp.figures.map import MARGIN_WITH_KEYS, event_map
from dashapp.figures.section import depth_section
from dashapp.figures.style import BLANK, Figure, waiting
from dashapp.i18n import _, say
from dashapp.scene import Scene
from dashapp.view import CATALOGUE
from dashapp.workspace.runs import Run

_OUTPUTS = {
    "headline": Output("relocate-headline", "children"),
    "downloads": Output("downloads", "children"),
    "damping": Output("damping-used", "data"),
    "no_errors": Output("estimate-errors", "disabled"),
    **{name: figure_of(name) for name in ("map-before", "map-after", "section-before", "section-after")},
    **{f"residuals-{kind}": Output(f"residuals-{kind}", "figure") for kind in KINDS},
    **{name: Output(f"{name}-table", "rowData") for name in ("iterations", "stations", "lost")},
}


def cuts() -> dict[str, str]:
    return {"across": _("Across strike"), "along": _("Along strike")}


def fit_tables() -> list[Any]:
    def by_kind(delays: str, rms: str) -> list[dict[str, Any]]:
        return [
            {
                "headerName": _(label),
                "children": [
                    column(f"{kind}_delays", delays, 0, minWidth=68),
                    column(f"rms_{kind}_ms", rms, 1, minWidth=52),
                ],
            }
            for kind, (label, _colour) in KINDS.items()
        ]

    fit = by_kind(_("Delays"), _("RMS (ms)"))
    steps = [
        column("cluster", _("Cluster"), 0),
        column("iteration", _("Iter."), 0, minWidth=44),
        column("events", _("Events"), 0),
    ]
    solving = [column("damping", _("Damp."), 0), column("condition_number", _("Cond."), 0, minWidth=52)]
    return [
        html.P(_("By iteration: weighted RMS of the delays then in use."), className="small"),
        html.P(_("By station: plain RMS of the delays kept."), className="small"),
        grid("iterations-table", [*steps, *fit, *solving]),
        grid("stations-table", [column("code", _("Station"), minWidth=72), *fit]),
    ]


def lost_table() -> Any:
    columns = [
        column("id", _("Event")),
        column("time", _("Time (UTC)"), minWidth=150),
        column("magnitude", "M", 1, flex=0.5),
        column("reason", _("Why it was lost"), flex=5),
    ]
    return grid("lost-table", columns, rowData=[])


@draws("relocate", _OUTPUTS)
def draw(scene: Scene) -> dict[str, Any]:
    run, tab = scene.relocation, scene.view.text("tab")
    drawn: dict[str, Any] = {
        "headline": _headline(scene),
        "downloads": run and _downloads(scene, run),
        "damping": run and damping_text(run.record["summary"]["damping"]),
        "no_errors": run is None or run.is_out_of_date(scene.project),
    }
    if tab == "fit":
        return drawn | _fit(scene)
    if tab == "lost" and run:
        lost = run.table("lost")
        drawn["lost"] = records(lost.assign(reason=[_(LOST_BECAUSE[code]) for code in lost["reason"]]))
    return drawn if tab in ("lost", "method") else drawn | _comparison(scene)


def _headline(scene: Scene) -> list[Any]:
    run = scene.relocation
    if run is None:
        return [
            html.P(_("Press Relocate to sharpen these locations by double differences.")),
            html.P(
                _(
                    "The catalogue stays as it is: each run is one more entry under Locations, in "
                    "the top bar."
                ),
                className="small",
            ),
        ]
    lead, *rest = run.analysis.headline(run.record["summary"])
    return [
        html.P(f"{say(lead)} {say(rest.pop())}"),
        html.P(" ".join(map(say, rest)), className="small"),
        cautions(warnings_of(scene, run)),
    ]


def _comparison(scene: Scene) -> dict[str, Figure]:
    view, catalogue, around = scene.view, scene.start, scene.surroundings
    # The same events on both sides, or the lost ones would make the catalogue look worse than it is.
    start = catalogue.iloc[positions(catalogue["id"], scene.events["id"])].reset_index(drop=True)
    after = scene.cloud("depth")
    before = replace(after, events=start, location_set=scene.location.id if scene.location else CATALOGUE)
    both = pd.concat([start, scene.events])
    shared: dict[str, Any] = {"frame": both, "section": scene.section}
    cut: dict[str, Any] = {"across": view.choice("cut", cuts()) == "across", "model": scene.model, **shared}
    figures = {
        "map-before": event_map(
            before, around, title=f"<b>{_('Before')}</b>", keyed=scene.relocation is None, **shared
        ),
        "section-before": depth_section(before, error_bars=False, **cut),
    }
    if scene.relocation is None:
        return figures | {
            "map-after": waiting(_("The relocated events will appear here")),
            "section-after": BLANK,
        }
    moved_from = start if view.text("shifts") == "on" else None
    figures["map-after"] = event_map(
        after, around, title=f"<b>{_('After')}</b>", moved_from=moved_from, **shared
    )
    figures["section-after"] = depth_section(
        after, error_bars=moved_from is None, moved_from=moved_from, **cut
    )
    for figure in figures.values():
        figure["layout"]["margin"] = MARGIN_WITH_KEYS  # equal sizes give equal scales
    return figures


def _fit(scene: Scene) -> dict[str, Any]:
    if scene.relocation is None:
        return {
            "residuals-catalogue": waiting(_("The residuals will appear here")),
            "residuals-correlation": BLANK,
            "iterations": [],
            "stations": [],
        }
    residuals, shown = scene.relocation.table("residuals"), dict[str, Any]()
    for kind in KINDS:
        shown[f"residuals-{kind}"] = residual_histogram(residuals, kind, synthetic=scene.sequence.synthetic)
    for name in ("iterations", "stations"):
        table = scene.relocation.table(name)
        shown[name] = records(
            table.assign(**{f"rms_{kind}_ms": 1000 * table[f"rms_{kind}_s"] for kind in KINDS})
        )
    return shown


def _downloads(scene: Scene, run: Run) -> html.Div:
    names = {"relocated.csv": "CSV", "hypoDD.reloc": "hypoDD.reloc"}
    return downloads(
        scene, run, names | ({"dt.ct": "dt.ct"} if run.record["summary"]["pairs_from_picks"] else {})
    )


@callback(
    Output("rms-history", "figure"),
    Output("rms-box", "hidden"),
    Input("job-history", "data"),
    Input("shown-in-bar", "data"),
    State("view", "data"),
)
@for_readers
def draw_history(live: list[dict[str, Any]] | None, _shown: Any, values: dict[str, str]) -> tuple[Any, Any]:
    """The iterations of the job while it runs; else those of the run in view."""
    try:
        scene = Scene.of(values)
        iterations = (
            pd.DataFrame(live) if live else scene.relocation.table("iterations") if scene.relocation else None
        )
    except InputError:
        iterations = None
    if iterations is None:
        return no_update, True
    return rms_history(iterations, synthetic=scene.sequence.synthetic), False
