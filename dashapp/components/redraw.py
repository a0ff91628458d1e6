"""The callback that redraws a page whenever the view changes."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import Input, Output, callback, html, no_update

from compute.messages import InputError
from dashapp.access import for_readers
from dashapp.i18n import say
from dashapp.scene import Scene

Drawing = Callable[[Scene], dict[str, Any]]


def draws(
    page: str, outputs: Mapping[str, Output], *, needs_locations: bool = True, empties: bool = False
) -> Callable[[Drawing], Callable[[dict[str, str]], Any]]:
    """Outputs that a drawing leaves out stay as they are. A refusal takes the place of the "headline".

    If it `empties`, it also clears the other outputs.
    """

    def register(drawing: Drawing) -> Callable[[dict[str, str]], Any]:
        def redraw(values: dict[str, str]) -> Any:
            if values["page"] != page:
                return no_update
            try:
                scene = Scene.of(values)
                if needs_locations and scene.events.empty:
                    return no_update
                drawn = drawing(scene)
            except InputError as error:
                drawn = dict.fromkeys(outputs if empties else ()) | {
                    "headline": html.P(say(error.message), className="problem")
                }
            return dict.fromkeys(outputs, no_update) | drawn

        callback(output=dict(outputs), inputs={"values": Input("view", "data")})(for_readers(redraw))
        return redraw

    return register
