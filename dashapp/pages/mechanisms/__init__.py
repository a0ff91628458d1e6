"""The Mechanisms page: from first motions to the fault that moved."""

from collections.abc import Mapping
from typing import Any

from compute.mechanism.parameters import OfMechanisms
from compute.mechanism.readings import missing_polarities
from dashapp.components import controls, form
from dashapp.components.tabbed import tabbed_page
from dashapp.i18n import _
from dashapp.pages.mechanisms import audit, beachballs, coulomb, fault, forward, solve, summary, tensor
from dashapp.scene import Scene


def _first(scene: Scene) -> str:
    if not missing_polarities(scene.sequence):
        return "solve"
    return "balls" if len(scene.sequence.mechanisms) else "tensor" if len(scene.sequence.records) else "fault"


def _shared(scene: Scene) -> list[Any]:
    view, first = scene.view, _first(scene)
    halves = {"lower": _("Lower"), "upper": _("Upper")}
    return [
        controls.shown_if(
            view,
            "tab",
            "solve summary",
            first,
            controls.group(_("Hemisphere"), controls.segments(view, "hemisphere", halves)),
        ),
        controls.shown_if(
            view,
            "tab",
            "balls summary fault coulomb",
            first,
            form.tied_control(view, OfMechanisms, "worst_grade"),
        ),
    ]


_layout = tabbed_page(
    "mechanisms",
    {
        "solve": solve.TAB,
        "audit": audit.TAB,
        "tensor": tensor.TAB,
        "forward": forward.TAB,
        "balls": beachballs.TAB,
        "summary": summary.TAB,
        "fault": fault.TAB,
        "coulomb": coulomb.TAB,
    },
    first=_first,
    shared=_shared,
)


def layout(view: Mapping[str, str]) -> Any:
    return _layout(Scene.of(view))
