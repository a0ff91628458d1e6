"""Changes to the draft: its words and pins, the institution, and issuing it."""

import base64
from datetime import UTC, datetime
from typing import Any

from dash import Input, State, callback, dcc, html

from compute.messages import InputError, Message
from dashapp.briefing.document import Edit, Section
from dashapp.briefing.pdf import as_pdf
from dashapp.briefing.pictures import LOGO_PX, as_png
from dashapp.components import controls
from dashapp.components.actions import button, does, go, redraw
from dashapp.components.notices import announce
from dashapp.i18n import _, language
from dashapp.pages.briefing.shown import Shown, briefing_of
from dashapp.scene import Scene
from dashapp.workspace import institution
from dashapp.workspace.briefings import Briefings, Draft
from dashapp.workspace.storage import digest_of

LARGEST_LOGO_BYTES = 8_000_000
_PIN_PX, _LONGEST_TITLE, _LONGEST_TEXT = 2200, 120, 2000


def _version(edit: Edit | None) -> str:
    return digest_of(edit.model_dump() if edit else None)


def editor(scene: Scene, shown: Shown, section: Section) -> list[Any]:
    if not (own := shown.unedited and shown.unedited.section(section.key)):
        return []
    edit = Briefings(scene.project).draft.edits.get(language.get(), {}).get(section.key)
    lapsed = (
        [
            html.P(
                _("The numbers have changed since you wrote this, so it is not shown:"),
                className="problem small",
            ),
            html.P(" ".join(edit.lines), className="small"),
        ]
        if edit and edit.over != own.digest
        else []
    )
    buttons = [
        button(_("Keep the words"), "edit-words", f"{section.key} {own.digest} {_version(edit)}"),
        button(_("Unpin"), "unpin", section.key)
        if section.key.startswith("pin")
        else button(_("Restore"), "restore-words", section.key, disabled=not edit),
    ]
    return [
        controls.field(
            _("This slide"),
            dcc.Input(section.title, id="slide-title", maxLength=_LONGEST_TITLE, autoComplete="off"),
        ),
        dcc.Textarea(
            "\n".join(section.lines), id="slide-words", maxLength=_LONGEST_TEXT, title=_("This slide")
        ),
        html.Div(buttons, className="row even"),
        *lapsed,
    ]


@does(
    "edit-words",
    State("slide-title", "value", allow_optional=True),
    State("slide-words", "value", allow_optional=True),
)
def edit_words(view: dict[str, str], about: str, title: str | None, text: str | None) -> None:
    key, over, version = about.split()
    lines = tuple(filter(None, map(str.strip, (text or "")[:_LONGEST_TEXT].splitlines())))

    def change(draft: Draft) -> None:
        edits = draft.edits.setdefault(language.get(), {})
        if _version(edits.get(key)) != version:
            raise InputError(
                Message(
                    "Someone else has just changed these words. Copy yours, and reload the page to see "
                    "theirs."
                )
            )
        edits[key] = Edit(title=(title or "")[:_LONGEST_TITLE], lines=lines, over=over)

    _revise(view, change)


@does("restore-words")
def restore(view: dict[str, str], key: str) -> None:
    _revise(view, lambda draft: draft.edits.get(language.get(), {}).pop(key, None))


@does("unpin")
def unpin(view: dict[str, str], key: str) -> None:
    _revise(view, lambda draft: setattr(draft, "pins", [pin for pin in draft.pins if pin.key != key]))


def _revise(view: dict[str, str], change: Any) -> None:
    Briefings(Scene.of(view).project).revise(change)
    redraw()


def pin(scene: Scene, title: str, lines: list[str], picture: bytes | None = None) -> None:
    when = _("As it was on {time} UTC.").format(time=f"{datetime.now(UTC):%Y-%m-%d %H:%M}")
    section = Section(
        key="pin",
        title=title[:_LONGEST_TITLE],
        lines=tuple(line[:_LONGEST_TEXT] for line in lines if line),
        small_print=when,
    )
    Briefings(scene.project).pin(section, picture)
    announce(_("It is pinned to the briefing."))


def _decoded(address: str) -> bytes:
    return base64.b64decode(address.partition(",")[2])


@callback(Input("pinned", "data"), State("view", "data"), prevent_initial_call=True)
def pin_figure(pinned: dict[str, str], view: dict[str, str]) -> None:
    pin(Scene.of(view), pinned["title"], [pinned["words"]], as_png(_decoded(pinned["image"]), _PIN_PX))


@does("issue")
def issue(view: dict[str, str], _nothing: str) -> None:
    scene = Scene.of(view).changed(issued="")
    briefing, pictures, _unedited = briefing_of(scene)
    go(issued=Briefings(scene.project).issue(briefing, pictures, as_pdf(briefing, pictures)), slide="")
    announce(_("The briefing is issued, and kept with its data. Save its PDF or its message to send it."))


@callback(Input("institution", "value"), prevent_initial_call=True)
def name_institution(name: str | None) -> None:
    if (name or "") != institution.name():
        institution.set_name(name or "")
        redraw()


@callback(Input("logo-file", "contents"), prevent_initial_call=True)
def choose_logo(address: str | None) -> None:
    if address:
        institution.set_logo(as_png(_decoded(address), LOGO_PX))
        redraw()


@does("remove-logo")
def remove_logo(_view: dict[str, str], _nothing: str) -> None:
    institution.set_logo(b"")
    redraw()
