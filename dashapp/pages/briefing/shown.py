"""The briefing that a view names: an issued one, or the draft that follows the Forecast page."""

from typing import NamedTuple

from compute.analyses import ANALYSES
from compute.messages import InputError, Message
from dashapp.briefing.compose import Issuer, compose
from dashapp.briefing.document import Briefing
from dashapp.briefing.parameters import BriefingParameters
from dashapp.components import form
from dashapp.components.top_bar import location_sets
from dashapp.i18n import language
from dashapp.pages.forecast.shown import FORECAST
from dashapp.pages.mechanisms import shown as mechanisms
from dashapp.scene import Scene
from dashapp.workspace import institution
from dashapp.workspace.briefings import Briefings

OWN_PARAMETERS = ("local_zone", "next_hours")


class Shown(NamedTuple):
    """`unedited` has the program's own words; an issued briefing has none apart."""

    briefing: Briefing
    pictures: dict[str, bytes]
    unedited: Briefing | None = None


def briefing_of(scene: Scene) -> Shown:
    stored, project = Briefings(scene.project), scene.project
    issued = stored.issued
    if name := scene.view.text("issued"):
        if name not in issued:
            raise InputError(Message("This project has no such briefing."))
        return Shown(issued[name], {each: stored.picture(each) for each in issued[name].pictures})
    parameters = BriefingParameters.checked(
        dict(FORECAST.parameters(scene)) | form.tied_values(scene.view, BriefingParameters, *OWN_PARAMETERS)
    )
    data = [file["name"] for file in project.manifest["files"]] + (
        [location_sets(project)[scene.run.id]] if scene.run else []
    )
    issuer, draft = Issuer(institution.name(), institution.logo()), stored.draft
    made, pictures = compose(
        mechanisms.sequence_of(scene), parameters, issuer, data, reversed(issued.values())
    )
    inputs = {
        "tables": project.manifest["tables"],
        "settings": project.inputs(name for name in ANALYSES["forecast"].inputs if "." in name),
        "locations": scene.view.text("set"),
    }
    made = made.model_copy(update={"sections": (*made.sections, *draft.pins), "record": made.record | inputs})
    pictures |= {pin.picture: stored.picture(pin.picture) for pin in draft.pins if pin.picture}
    return Shown(made.edited(draft.edits.get(language.get(), {})), pictures, made)
