"""Ways to tell the user something."""

from collections.abc import Iterable
from typing import Any

from dash import html, set_props

from compute.messages import Message
from dashapp.components.controls import data_attributes
from dashapp.i18n import _, say


def layout() -> html.Div:
    compiling = _(
        "Preparing the calculations. The first time, compiling takes about half a minute; browse meanwhile."
    )
    away = _(
        "The server does not answer. Nothing stored is lost: when it is back, reload the page and start "
        "again."
    )
    return html.Div(
        [
            html.Div(compiling, id="compiling", className="notice", hidden=True),
            html.Div(id="trouble", className="notice error", hidden=True, **data_attributes(away=away)),
            html.Div(id="notice"),
        ],
        role="status",
    )


def notice(text: Any, *, kind: str = "news", details: Iterable[Message] = ()) -> html.Div:
    """It stays until it is closed, or the user goes to another page."""
    close = html.Button("×", className="close", title=_("Close"), **data_attributes(action="close-notice"))
    return html.Div([html.Div([html.Span(text), cautions(details)]), close], className=f"notice {kind}")


def announce(text: Any, **more: Any) -> None:
    """Show a notice from within any callback."""
    set_props("notice", {"children": notice(text, **more)})


def cautions(messages: Iterable[Message]) -> html.Ul | None:
    items = [html.Li(say(message)) for message in messages]
    return html.Ul(items, className="cautions") if items else None


def folded_cautions(messages: Iterable[Message]) -> html.Details | html.Ul | None:
    """On one line, which opens if there are several."""
    messages = list(messages)
    if len(messages) < 2:
        return cautions(messages)
    summary = html.Summary(
        [html.Strong(_("{count} cautions.").format(count=len(messages))), " ", say(messages[0])]
    )
    return html.Details([summary, cautions(messages)], className="folded")


def empty_state(text: str, *, can_locate: bool = False) -> html.Div:
    """In place of a page that has nothing to show."""
    page, label = ("locate", _("Go to Locate")) if can_locate else ("data", _("Go to Data"))
    link = html.A(label, href=f"/{page}", className="button", **data_attributes(page=page))
    return html.Div([html.P(text), link], className="empty")
