"""The tabs of a study: its outcome run by run, its causes, its wandering events, and its table."""

from typing import Any

import numpy as np
from dash import Input, Output, callback, html

from compute.messages import N_, InputError, Message, some_of
from compute.sensitivity.findings import Findings
from compute.sensitivity.headline import of_study
from compute.sensitivity.outcomes import OUTCOMES
from compute.sensitivity.sweep import as_table
from dashapp.access import for_readers
from dashapp.components import controls, results
from dashapp.components.actions import arrive, button, does, go
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures import sensitivity as figures
from dashapp.figures.events import Cloud
from dashapp.figures.loading import overlaid
from dashapp.figures.map import event_map
from dashapp.figures.style import BLANK, waiting
from dashapp.i18n import _, say
from dashapp.pages.briefing.editing import pin
from dashapp.pages.sensitivity import runs
from dashapp.pages.sensitivity.records import name_of, repeatable
from dashapp.scene import Scene
from dashapp.workspace.studies import StoredStudy

_QUESTION = Message("Would your conclusion survive another reasonable choice?")
_HOW = Message("Press a ready-made study, or choose a result and what to vary.")
_OF_A_RUN = ("trial-first", "trial-second")


def study_of(scene: Scene) -> StoredStudy | None:
    return StoredStudy.open(scene.project, name) if (name := scene.view.text("study")) else None


def _judged(scene: Scene) -> tuple[StoredStudy, Findings, dict[str, Any], list[Any]]:
    """With its summary and its headline."""
    if (stored := study_of(scene)) is None:
        raise InputError(_HOW)
    findings = stored.findings
    name = scene.view.text("outcome")
    summary = findings.summary(
        name if name in findings.outcomes else None, scene.view.typed_number("tolerance")
    )
    stale = [Message("Out of date: the data have changed since this run.")] * stored.is_out_of_date(
        scene.project
    )
    finish = [button(_("Finish"), "resume-study", stored.id, "button when-idle")] * (None in findings.trials)
    pinning = button(_("Pin the verdict"), "pin-verdict", disabled=summary["verdict"] == "unknown")
    headline = results.headline(
        of_study(summary), [*stale, *findings.warnings], is_problem=summary["verdict"] == "fragile"
    )
    return stored, findings, summary, [*headline, html.Div([*finish, pinning], className="row")]


def _choices(stored: StoredStudy) -> dict[str, str]:
    findings = stored.findings
    names = [*OUTCOMES.get(stored.study.steps[-1], {}), *findings.outcomes]
    return {name: figures.outcome_title(findings, name) for name in names}


def _outcome_panel(scene: Scene) -> list[Any]:
    view, stored = scene.view, study_of(scene)
    choices = _choices(stored) if stored else {}
    bar = [
        controls.field(
            _("Outcome"),
            controls.dropdown(
                controls.tied("outcome"),
                choices,
                view.text("outcome") or None,
                placeholder=next(iter(choices.values()), ""),
            ),
        ),
        controls.field(_("A change that matters"), controls.typed(view, "tolerance", _("usual"))),
        controls.field(
            _("Against"),
            controls.dropdown(
                controls.tied("against", "-"),
                {"-": _("What is varied")} | choices,
                view.text("against") or "-",
            ),
        ),
    ]
    flip = controls.slider(view, "case", _("Run"), (0, max(len(stored.ids) - 1, 1) if stored else 1, 1))
    return [
        html.Div(bar, className="row", hidden=not stored),
        html.Div(flip, hidden=not stored),
        event_graph("study-outcomes", selects=False),
        html.Div(
            [html.Div(id="trial-words"), *(event_graph(name, selects=False) for name in _OF_A_RUN)],
            id="trial",
        ),
    ]


def _draw_outcome(scene: Scene) -> dict[str, Any]:
    if study_of(scene) is None:
        return {
            "headline": results.headline([_QUESTION, _HOW]),
            "study-outcomes": waiting(_("The runs will appear here")),
        }
    stored, findings, summary, headline = _judged(scene)
    chosen, against = (
        int(np.clip(scene.view.number("case", 0), 0, len(stored.ids) - 1)),
        scene.view.text("against"),
    )
    drawn, choices = waiting(_("The runs will appear here")), controls.options(_choices(stored))
    if findings.solved and summary["outcome"]:
        drawn = figures.outcomes(
            findings,
            summary["outcome"],
            against * (against in findings.outcomes),
            chosen,
            synthetic=scene.sequence.synthetic,
        )
    words, own = _one_run(scene, stored, findings, chosen)
    return dict(zip(_OF_A_RUN, [*own, BLANK, BLANK], strict=False)) | {
        "headline": headline,
        "study-outcomes": drawn,
        "outcomes": choices,
        "trial-words": words,
        "trial": "one-figure" * (len(own) < 2),
    }


def _one_run(
    scene: Scene, stored: StoredStudy, findings: Findings, number: int
) -> tuple[list[Any], list[Any]]:
    title, trial = (
        html.Strong(figures.case_title(stored.study, stored.study.cases[number])),
        findings.trials[number],
    )
    if trial is None or trial.error:
        return [
            title,
            html.P(
                say(trial.error) if trial and trial.error else _("That run has not finished."),
                className="problem small",
            ),
        ], []
    steps, step = repeatable(scene.project, name_of(stored, number)).runs, findings.locating_step
    frame = None if step is None else next(iter(findings.solved.values())).table(step, "events")
    keep = (
        button(_("Use these locations"), "keep-trial", str(number), "link")
        if stored.as_locations(number)
        else None
    )
    said = html.P(say(steps[-1].analysis.headline(steps[-1].record["summary"])[0]), className="small")
    return [html.Div([title, keep], className="row apart"), said], runs.figures_of(scene, steps, frame)


def _draw_causes(scene: Scene) -> dict[str, Any]:
    _stored, findings, summary, headline = _judged(scene)
    if not summary.get("causes"):
        return {"headline": headline, "study-causes": waiting(_("The runs will appear here"))}
    return {
        "headline": headline,
        "study-causes": figures.tornado(
            findings, summary["outcome"], summary["tolerance"], synthetic=scene.sequence.synthetic
        ),
    }


def _wander_panel(_scene: Scene) -> list[Any]:
    columns = [
        column("id", _("Event")),
        column("magnitude", "M", 1),
        column("depth_km", _("Depth (km)"), 1),
        column("wander_km", _("Wander (km)"), 2),
        column("runs_lost", _("Lost in runs"), 0),
    ]
    return [event_graph("wander-map", selects=False), grid("wander-table", columns, rowData=[])]


def _draw_wander(scene: Scene) -> dict[str, Any]:
    _stored, findings, _summary, headline = _judged(scene)
    if (wander := findings.wander) is None:
        return {
            "headline": headline,
            "wander-map": waiting(_("This needs two runs that locate or relocate")),
            "wander-table": [],
        }
    cloud = Cloud(
        wander,
        np.zeros(len(wander), bool),
        wander,
        focus=scene.view.text("event"),
        synthetic=scene.sequence.synthetic,
    )
    drawn = overlaid(event_map(cloud, scene.surroundings, frame=wander, keyed=False), "trial-map", over=[])
    return {
        "headline": headline,
        "wander-map": figures.with_wander(drawn, wander),
        "wander-table": records(wander.nlargest(500, "wander_km")),
    }


def _table_panel(_scene: Scene) -> list[Any]:
    return [
        grid("study-table", [column("run", _("Run"))], rowData=[], getRowId="params.data.run"),
        html.Div(id="study-command"),
    ]


def _draw_table(scene: Scene) -> dict[str, Any]:
    stored, findings, _summary, headline = _judged(scene)
    shown = [
        name for name in findings.outcomes if name in OUTCOMES.get(stored.study.steps[-1], {})
    ] or findings.outcomes[:5]
    titles = {factor.key: figures.factor_title(factor) for factor in stored.study.factors} | {
        name: figures.outcome_title(findings, name) for name in shown
    }
    # The grid would take a dot in a name for a path.
    rows = findings.rows[list(titles)].set_axis([f"c{at}" for at in range(len(titles))], axis=1)
    digits: dict[str, Any] = {
        "type": "rightAligned",
        "valueFormatter": {"function": "params.value == null ? '' : d3.format(',.4~r')(params.value)"},
    }
    columns = [
        column(f"c{at}", title, **digits if name in shown else {})
        for at, (name, title) in enumerate(titles.items())
    ]
    name = name_of(stored)
    return {
        "headline": headline,
        "study-table": records(rows.assign(run=rows.index.astype(str))),
        "study-columns": [column("run", _("Run"), maxWidth=80, sortable=False), *columns],
        "study-command": [
            results.save_buttons(
                "save-study",
                {"runs.csv": _("Runs")} | ({} if findings.wander is None else {"wander.csv": _("Wander")}),
            ),
            runs.command_box(scene, name, repeatable(scene.project, name).command),
        ],
    }


@callback(Input("study-table", "cellClicked"), prevent_initial_call=True)
@for_readers
def choose_run(cell: dict[str, Any] | None) -> None:
    if cell:
        go(case=cell["rowId"] * (cell["rowId"] != "0"), tab="")


@does("save-study", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    findings = _judged(scene)[1]
    results.send(
        scene,
        name,
        findings.wander if name == "wander.csv" and findings.wander is not None else as_table(findings),
    )


@does("pin-verdict")
def pin_verdict(view: dict[str, str], _nothing: str) -> None:
    scene = Scene.of(view)
    stored, _findings, summary, _headline = _judged(scene)
    lead, *rest = map(say, of_study(summary))
    tried = "; ".join(
        f"{figures.factor_title(factor)}: {some_of(stored.study.vary[factor.key])}"
        for factor in stored.study.factors
    )
    pin(
        scene,
        _("A robust conclusion") if summary["verdict"] == "robust" else _("A fragile conclusion"),
        [lead, " ".join(rest), tried],
    )


@does("keep-trial")
def keep_trial(view: dict[str, str], number: str) -> None:
    scene = Scene.of(view)
    arrive(
        scene.project.id,
        set=_judged(scene)[0].keep_locations(int(number)),
        cluster="",
        page="sequence",
        tab="",
    )


def _no_side(_scene: Scene) -> list[Any]:
    return []


OUTCOME = Tab(
    N_("Outcome"),
    _outcome_panel,
    _no_side,
    {name: figure_of(name) for name in ("study-outcomes", *_OF_A_RUN)}
    | {
        "trial-words": Output("trial-words", "children"),
        "trial": Output("trial", "className"),
        "outcomes": Output(controls.tied("outcome"), "options"),
    },
    _draw_outcome,
)
CAUSES = Tab(
    N_("Causes"),
    lambda _scene: event_graph("study-causes", selects=False),
    _no_side,
    {"study-causes": figure_of("study-causes")},
    _draw_causes,
)
WANDER = Tab(
    N_("Wander"),
    _wander_panel,
    _no_side,
    {"wander-map": figure_of("wander-map"), "wander-table": Output("wander-table", "rowData")},
    _draw_wander,
)
TABLE = Tab(
    N_("Runs"),
    _table_panel,
    _no_side,
    {
        "study-table": Output("study-table", "rowData"),
        "study-columns": Output("study-table", "columnDefs"),
        "study-command": Output("study-command", "children"),
    },
    _draw_table,
)
