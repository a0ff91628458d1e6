"""The Sensitivity page: would a conclusion survive another reasonable choice?"""

from collections.abc import Mapping
from typing import Any

from dash import html

from compute.analyses import ANALYSES
from dashapp.components.actions import view_button
from dashapp.components.tabbed import tabbed_page
from dashapp.i18n import _, say
from dashapp.pages.sensitivity import compare, results, setup
from dashapp.scene import Scene
from dashapp.workspace.studies import studies_of


def _side(scene: Scene) -> list[Any]:
    stored = results.study_of(scene)
    earlier = [
        view_button(
            _(ANALYSES[each.study.steps[-1]].title)
            + ": "
            + ", ".join(say(factor.label) for factor in each.study.factors),
            {"study": each.id},
            "link",
        )
        for each in studies_of(scene.project)
    ]
    listed = (
        html.Details(
            [html.Summary(_("Earlier studies")), html.Div(earlier, className="links")], className="advanced"
        )
        if earlier
        else None
    )
    return [*setup.side(scene, stored.study if stored else None), listed]


_layout = tabbed_page(
    "sensitivity",
    {
        "outcome": results.OUTCOME,
        "causes": results.CAUSES,
        "wander": results.WANDER,
        "runs": results.TABLE,
        "compare": compare.TAB,
    },
    shared=_side,
)


def layout(view: Mapping[str, str]) -> Any:
    return _layout(Scene.of(view))
