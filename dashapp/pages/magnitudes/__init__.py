"""The Magnitudes page: ML and MD, their calibration, regressions, Mw, and possible explosions."""

from collections.abc import Mapping
from typing import Any

from compute.sequence.checks import nothing_to_draw
from dashapp.components.notices import empty_state
from dashapp.components.tabbed import tabbed_page
from dashapp.i18n import say
from dashapp.pages.magnitudes import calibration, computed, explosions, mw, regression
from dashapp.scene import Scene

_layout = tabbed_page(
    "magnitudes",
    {
        "computed": computed.TAB,
        "calibration": calibration.TAB,
        "regression": regression.TAB,
        "mw": mw.TAB,
        "explosions": explosions.TAB,
    },
    first=lambda scene: "computed" if len(scene.sequence.amplitudes) else "regression",
)


def layout(view: Mapping[str, str]) -> Any:
    scene = Scene.of(view)
    return _layout(scene) if len(scene.sequence.events) else empty_state(say(nothing_to_draw(scene.sequence)))
