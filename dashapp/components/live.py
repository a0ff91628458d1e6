"""An analysis that follows the URL: its controls act at once, and its results are remembered for a while."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from dash import dcc, html

from compute.analyses import ANALYSES, Analysis
from compute.parameters import Parameters
from compute.result import Result
from compute.sequence.tables import Sequence
from dashapp.components import controls, form
from dashapp.components.measuring import request_for_selection
from dashapp.i18n import _
from dashapp.scene import Scene
from dashapp.workspace.runs import stored_run

# No step of a slider falls on a value that is this much off, so none can be mistaken for a blank.
_OFF_STEP = 1e-4


@dataclass(frozen=True)
class Live:
    """A parameter's key is `prefix.name`, or if it is `shared`, `page.name`. A blank is the project's."""

    name: str
    prefix: str
    page: str = ""
    shared: Collection[str] = ()

    @property
    def analysis(self) -> Analysis:
        return ANALYSES[self.name]

    def key(self, name: str) -> str:
        return f"{self.page if name in self.shared else self.prefix}.{name}"

    def values(self, scene: Scene) -> dict[str, Any]:
        declared = self.analysis.parameters
        texts = {name: scene.view.text(self.key(name)).strip() for name in declared.declarations()}
        values = {name: form.typed_value(declared, name, text) for name, text in texts.items() if text}
        return values | ({"event": scene.view.text("event") or None} if "event" in texts else {})

    def parameters(self, scene: Scene, **more: Any) -> Any:
        chosen = (
            {"event_ids": scene.selected_ids} if "event_ids" in self.analysis.parameters.model_fields else {}
        )
        return self.analysis.parameters_for(scene.sequence, self.values(scene) | chosen | more)

    def result(self, scene: Scene, **more: Any) -> Result:
        return _computed(self.name, scene.sizes.sequence, self.parameters(scene, **more))

    def request(self, scene: Scene, **more: Any) -> None:
        """As a job, whose result `stored` then finds."""
        request_for_selection(scene, self.name, self.values(scene) | more)

    def stored(self, scene: Scene, **more: Any) -> Result | None:
        run = stored_run(scene.project, self.analysis, self.parameters(scene, **more), scene.run)
        return run.result if run else None

    def controls(self, scene: Scene, *names: str) -> list[Any]:
        usual, made = self.analysis.parameters_for(scene.sequence, {}), []
        for name in names:
            default, is_switch = form.value_text(getattr(usual, name)), usual.value_type(name) is bool
            text = scene.view.text(self.key(name)) or default
            shown = usual.model_copy(update={name: text != "off" if is_switch else text})
            made.append(
                form.control(
                    shown, name, controls.tied(self.key(name), default, "switch" if is_switch else "text")
                )
            )
        return made

    def group(self, scene: Scene, title: str, but: Iterable[str] = ()) -> html.Fieldset:
        declared = self.analysis.parameters.declarations()
        names = [name for name, own in declared.items() if own.group == title and name not in but]
        return html.Fieldset([html.Legend(_(title)), *self.controls(scene, *names)], className="form-group")

    def slider(self, scene: Scene, name: str, limits: tuple[float, float, float], resting: float = 0) -> Any:
        """Under a box, which takes any value. While that is blank, the slider rests in grey."""
        usual = getattr(self.analysis.parameters_for(scene.sequence, {}), name)
        default = resting + _OFF_STEP if usual is None else usual
        slider = dcc.Slider(
            *limits,
            marks=None,
            value=scene.view.number(self.key(name), default),
            id=controls.tied(self.key(name), f"{default:g}", "number"),
            updatemode="drag",
            allow_direct_input=False,
        )
        return html.Div([*self.controls(scene, name), slider], className="beside narrow sliding")


@lru_cache(maxsize=24)
def _computed(name: str, sequence: Sequence, parameters: Parameters) -> Result:
    return ANALYSES[name].function(sequence, parameters)
