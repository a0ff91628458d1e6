"""The Compare tab: any two runs side by side, with what differs."""

from typing import Any

from dash import Output, html

from compute.analyses import ANALYSES
from compute.formats.project import digest
from compute.messages import N_, InputError, Message
from compute.sensitivity.factors import Factor
from compute.sensitivity.outcomes import OUTCOMES, measures
from dashapp.components import controls, results
from dashapp.components.form import value_text
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import plain_table
from dashapp.components.top_bar import location_sets
from dashapp.figures.sensitivity import case_title, factor_title
from dashapp.figures.style import BLANK
from dashapp.i18n import _, say
from dashapp.pages.sensitivity import runs
from dashapp.pages.sensitivity.records import Repeatable, name_of, repeatable
from dashapp.pages.sensitivity.results import study_of
from dashapp.scene import Scene
from dashapp.workspace.runs import runs_of

_SIDES = ("left", "right")


def _choices(scene: Scene) -> dict[str, str]:
    """The study's runs, and then the project's, the newest first."""
    stored, sets = study_of(scene), location_sets(scene.project)
    cases = (
        {
            name_of(stored, at): f"{at}: {case_title(stored.study, case)}"
            for at, case in enumerate(stored.study.cases)
        }
        if stored
        else {}
    )
    return cases | {
        run.id: sets.get(run.id)
        or f"{_(run.analysis.title)} · {run.record['created'][:16].replace('T', ' ')}"
        for run in runs_of(scene.project)[::-1]
    }


def _usual(choices: dict[str, str]) -> dict[str, str]:
    return dict(zip(_SIDES, [*choices, *choices, "", ""], strict=False))


def _panel(scene: Scene) -> list[Any]:
    choices = _choices(scene)
    choosers = [
        controls.dropdown(controls.tied(side, usual), choices, scene.view.text(side) or usual)
        for side, usual in _usual(choices).items()
    ]
    return [
        *choosers,
        *(event_graph(f"{side}-run", selects=False) for side in _SIDES),
        *(html.Div(id=f"{side}-words") for side in _SIDES),
        html.Div(id="differences", className="scrolls"),
    ]


def _in_brief(value: Any, presets: Any) -> str:
    """What is too long to show gets a short mark, so that two can be told apart."""
    if name := next((name for name, own in presets.items() if own == value), None):
        return str(name)
    if (
        value is None
        or isinstance(value, str | int | float)
        or (
            isinstance(value, tuple | list)
            and len(value) < 6
            and all(isinstance(each, str | float) for each in value)
        )
    ):
        return value_text(value) or "–"
    return f"[{len(value)}] " * isinstance(value, tuple) + f"#{digest(repr(value).encode())[:6]}"


def _described(found: Repeatable) -> tuple[dict[str, str], dict[str, str]]:
    """What it was given, and what it gave."""
    given = {factor_title(Factor.of_key(key)): _in_brief(value, {}) for key, value in found.changes.items()}
    for run in found.runs:
        parameters, title = run.parameters, _(run.analysis.title)
        given |= {
            f"{title}: {_(own.label)}": _in_brief(getattr(parameters, name), own.presets)
            for name, own in parameters.declarations().items()
        }
        given |= {
            f"{title}: {_('Data')}": _in_brief(run.inputs, {}),
            f"{title}: {_('Program')}": run.record["version"],
        }
    name = found.runs[-1].analysis.name
    numbers = measures(name, found.runs[-1].result)
    return given, {
        _(own.label): own.written(value)
        for key, own in OUTCOMES.get(name, {}).items()
        if (value := numbers.get(key)) is not None
    }


def _draw(scene: Scene) -> dict[str, Any]:
    if not (choices := _choices(scene)):
        raise InputError(
            Message("There are no runs to compare yet. Run a study, or a location or a relocation.")
        )
    names = {side: scene.view.text(side) or usual for side, usual in _usual(choices).items()}
    found = {side: repeatable(scene.project, name) for side, name in names.items()}
    drawn: dict[str, Any] = {}
    for side, own in found.items():
        last = own.runs[-1]
        drawn[f"{side}-run"] = next(
            iter(runs.figures_of(scene, own.runs, runs.events_of(found["left"].runs))), BLANK
        )
        said = html.P(
            say(ANALYSES[last.analysis.name].headline(last.record["summary"])[0]), className="small"
        )
        drawn[f"{side}-words"] = [said, runs.command_box(scene, names[side], own.command)]
    (given, gave), (other_given, other_gave) = map(_described, found.values())
    differing = [
        [name, given.get(name, "–"), other_given.get(name, "–")]
        for name in given | other_given
        if given.get(name) != other_given.get(name)
    ]
    outcomes = [
        [html.Strong(name), gave.get(name, "–"), other_gave.get(name, "–")] for name in gave | other_gave
    ]
    return drawn | {
        "headline": results.headline(
            [
                Message("Parameters and data that differ: {count}.", count=len(differing)),
                Message("To repeat a run exactly, save its data and give the command."),
            ]
        ),
        "differences": plain_table(["", _("On the left"), _("On the right")], differing, outcomes),
    }


TAB = Tab(
    N_("Compare"),
    _panel,
    lambda _scene: [],
    {f"{side}-run": figure_of(f"{side}-run") for side in _SIDES}
    | {name: Output(name, "children") for name in ("left-words", "right-words", "differences")},
    _draw,
)
