"""The Briefing page: slides to project, a PDF and a message to send, and those issued before."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from dash import Output, dcc, html

from compute.messages import Message
from dashapp.briefing.document import Section
from dashapp.briefing.parameters import BriefingParameters
from dashapp.components import controls, form
from dashapp.components.actions import button, view_button
from dashapp.components.controls import data_attributes
from dashapp.components.notices import folded_cautions
from dashapp.components.redraw import draws
from dashapp.i18n import _
from dashapp.pages.briefing import editing
from dashapp.pages.briefing.shown import OWN_PARAMETERS, Shown, briefing_of
from dashapp.pages.briefing.slides import slide
from dashapp.scene import Scene
from dashapp.workspace import institution
from dashapp.workspace.briefings import Briefings


def layout(view: Mapping[str, str]) -> html.Div:
    scene = Scene.of(view)
    logo = dcc.Upload(
        html.Button(_("Choose a logo"), className="button"),
        id="logo-file",
        accept="image/png,image/jpeg",
        max_size=editing.LARGEST_LOGO_BYTES,
    )
    settings = [
        controls.field(
            _("Institution"),
            dcc.Input(institution.name(), id="institution", debounce=True, autoComplete="off"),
        ),
        html.Div([logo, button(_("Remove"), "remove-logo")], className="row"),
        *(form.tied_control(scene.view, BriefingParameters, name) for name in OWN_PARAMETERS),
    ]
    side = [
        html.Div(
            html.Button(_("Present"), className="button primary", **data_attributes(action="present")),
            className="row",
        ),
        html.Div(id="briefing-actions", className="side"),
        html.Div(id="briefing-editor", className="side"),
        html.Details(
            [html.Summary(_("Institution and times")), html.Div(settings, className="side")],
            className="advanced",
        ),
        html.Div(id="briefings-issued", className="side"),
    ]
    stage = [
        html.Div(id="briefing-headline"),
        html.Div(html.Div(id="slide"), id="stage", tabIndex=0),
        html.Div(id="slide-list"),
    ]
    return html.Div([html.Div(stage, className="figures"), html.Aside(side)], className="page briefing-page")


_PARTS = {
    "headline": "briefing-headline",
    "slide": "slide",
    "list": "slide-list",
    "actions": "briefing-actions",
    "editor": "briefing-editor",
    "issued": "briefings-issued",
}


@draws(
    "briefing",
    {name: Output(part, "children") for name, part in _PARTS.items()},
    needs_locations=False,
    empties=True,
)
def draw(scene: Scene) -> dict[str, Any]:
    shown = briefing_of(scene)
    sections = [each for each in shown.briefing.sections if shown.unedited or _has_content(each)]
    chosen = next((each for each in sections if each.key == scene.view.text("slide")), sections[0])
    presented = [each for each in sections if _has_content(each) or each is chosen]
    links = [
        view_button(
            each.title,
            {"slide": each.key},
            "link" + " current" * (each is chosen) + " presented" * (each in presented),
        )
        for each in sections
    ]
    return {
        "headline": folded_cautions(map(Message.from_json, shown.unedited.record["warnings"]))
        if shown.unedited
        else None,
        "slide": slide(
            shown.briefing, chosen, shown.pictures, f"{presented.index(chosen) + 1}/{len(presented)}"
        ),
        "list": links,
        "actions": _actions(scene, shown),
        "editor": editing.editor(scene, shown, chosen),
        "issued": _issued(scene),
    }


def _has_content(section: Section) -> bool:
    return bool(section.lines or section.table or section.picture)


def _actions(scene: Scene, shown: Shown) -> list[Any]:
    query, message = urlencode(scene.view.values), shown.briefing.as_message()
    files = [
        html.A(label, href=f"/_briefings/briefing.{ending}?{query}", download="")
        for ending, label in (("pdf", "PDF"), ("txt", _("Message")))
    ]
    copy = dcc.Clipboard(content=message, title=_("Copy the message"), className="copy")
    return [
        html.Div([html.Span(_("Save"), className="label"), *files, copy], className="downloads"),
        button(_("Issue, and keep a copy"), "issue")
        if shown.unedited
        else view_button(_("Back to the draft"), {"issued": ""}),
        html.P(
            _("It follows the main shock and the moment of the Forecast page.")
            if shown.unedited
            else _("This one was issued, and cannot change."),
            className="small",
        ),
    ]


def _issued(scene: Scene) -> list[Any]:
    links = [
        view_button(
            f"{each.issued[:16].replace('T', ' ')} UTC · {each.language}",
            {"issued": name},
            "link",
        )
        for name, each in reversed(Briefings(scene.project).issued.items())
    ]
    return [html.H2(_("Issued")), *links] if links else []
