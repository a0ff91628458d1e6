"""Ways to tell the user something."""

from collections.abc import Iterable
from typing import Any

from dash import html, set_props

from compute.messages import InputError, Message
from dashapp.components.controls import data_attributes
from dashapp.i18n import _, say


def layout() -> html.Div:
    compiling = _(
        "Preparing the calculations. The first time, compiling takes about half a minute; browse meanwhile."
    )
    return html.Div(
        [html.Div(compiling, id="compiling", className="notice", hidden=True), html.Div(id="notice")],
        role="status",
    )


def notice(text: Any, *, kind: str = "news", details: Iterable[Message] = ()) -> html.Div:
    """It stays until it is closed, or the user goes to another page."""
    close = html.Button("×", className="close", title=_("Close"), **data_attributes(action="close-notice"))
    return html.Div([html.Div([html.Span(text), cautions(details)]), close], className=f"notice {kind}")


def announce(text: Any, **more: Any) -> None:
    """Show a notice from within any callback."""
    set_props("notice", {"children": notice(text, **more)})


def explanation(error: InputError | OSError) -> Message:
    if isinstance(error, InputError):
        return error.message
    return Message("The workspace cannot be used ({reason}). Nothing was changed.", reason=error.strerror)


def cautions(messages: Iterable[Message]) -> html.Ul | None:
    items = [html.Li(say(message)) for message in messages]
    return html.Ul(items, className="cautions") if items else None


def empty_state(text: str) -> html.Div:
    """In place of a page that has nothing to show."""
    link = html.A(_("Go to Data"), href="/data", className="button", **data_attributes(page="data"))
    return html.Div([html.P(text), link], className="empty")
