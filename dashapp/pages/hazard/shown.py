"""The analyses that the Hazard page follows. They share their site, ground and medium."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from compute.hazard.parameters import OfGround
from compute.messages import InputError, Message
from compute.result import Result
from dashapp.components import results
from dashapp.components.actions import does
from dashapp.components.live import Live
from dashapp.scene import Scene

_SHARED = ("site", "town", *OfGround.model_fields)
SITE, MAP = Live("hazard", "hazard"), Live("hazard-map", "hazard")
STUDY, SIMULATION, SCENARIO = (
    Live(name, name, "hazard", _SHARED) for name in ("site-hazard", "simulate", "scenario")
)
FINE_CELLS = 200


def of_study(scene: Scene, **more: Any) -> Result | None:
    """Summing takes too long to follow a control: None until its job is done."""
    is_slow = STUDY.parameters(scene).pga_from == "summation"
    return STUDY.stored(scene, **more) if is_slow else STUDY.result(scene, **more)


def beside(scene: Scene, leading: Result, *, is_study: bool) -> Result | None:
    """The other route at the same site, if it has an answer."""
    site = {"site": (leading.summary["longitude"], leading.summary["latitude"]), "town": None}
    with suppress(InputError):
        return SITE.result(scene, **site) if is_study else of_study(scene, **site)
    return None


def of_map(scene: Scene) -> Result:
    return MAP.stored(scene, cells=FINE_CELLS) or MAP.result(scene)


def headline(scene: Scene, said: list[Message], warnings: Iterable[Message]) -> list[Any]:
    partial = [Message("Only the selected events are counted.")] * (scene.selected_ids is not None)
    return results.headline(said, {str(each): each for each in (*partial, *warnings)}.values())


@does("save-hazard", reads=True)
def save(view: dict[str, str], file: str) -> None:
    """The file is named after its analysis and table."""
    scene, (analysis, _dash, table) = Scene.of(view), file.removesuffix(".csv").rpartition("-")
    sources: dict[str, Any] = {each.name: each.result for each in (SITE, SIMULATION, SCENARIO)}
    sources |= {MAP.name: of_map, STUDY.name: of_study}
    if result := sources[analysis](scene):
        results.send(scene, file, result.tables[table])
