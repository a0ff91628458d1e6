"""Choose and edit a velocity model."""

from typing import Any

from dash import html

from compute.earth.model import FALLBACK_MODEL, MODELS, Layer, VelocityModel
from compute.messages import N_
from compute.sequence.tables import Sequence
from dashapp.components import row_editor
from dashapp.components.form import rows_from_text
from dashapp.i18n import _

FROM_DATA = "data"
STATE = row_editor.editor_state("model")
TITLES = {
    "sj18-2019": "SJ18 (Ramírez Ramos 2019)",
    "nava-brune-1982": "Nava & Brune 1982",
    "southern-california": N_("Southern California"),
    "san-miguel-1979": "San Miguel (Soares 1981)",
}


def layout(sequence: Sequence, model: VelocityModel | None) -> tuple[html.Label, html.Section]:
    """The chooser and the table. No `model` is the project's."""
    own = (
        (_("The project's"), sequence.model.layers)
        if sequence.model
        else (_("None given"), MODELS[FALLBACK_MODEL].layers)
    )
    presets: dict[str, row_editor.Preset] = {FROM_DATA: own}
    presets |= {name: (_(TITLES[name]), preset.layers) for name, preset in MODELS.items()}
    chosen = row_editor.matching(presets, model and model.layers, FROM_DATA)
    return (
        row_editor.preset_chooser("model", _("Velocity model"), presets, chosen),
        row_editor.editor("model", _("Velocity model"), Layer, presets, model.layers if model else own[1]),
    )


def value(preset: str, rows: list[Any]) -> dict[str, Any] | None:
    """From `STATE`, as a parameter."""
    return None if preset == FROM_DATA else {"layers": rows_from_text(rows)}
