"""Spanish and English. English is the source; `locale/es.po` is read as it is, with no compiling."""

import locale
import os
from collections.abc import Iterable
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from compute.messages import InputError, Message

LANGUAGES = {"es": "Español", "en": "English"}
CATALOGUES = Path(__file__).parent / "locale"
UNEXPECTED = Message(
    "Something went wrong in Sismoscopio. Reload the page; the server's log has the details."
)
language: ContextVar[str] = ContextVar("language", default="en")


def _(text: str) -> str:
    return _catalogue(language.get()).get(text, text)


def say(message: Message) -> str:
    return message.render(_)


def explanation(error: InputError | OSError) -> Message:
    if isinstance(error, InputError):
        return error.message
    return Message("The workspace cannot be used ({reason}). Nothing was changed.", reason=error.strerror)


def first_known(wanted: Iterable[str | None]) -> str:
    """The first of these tags, such as `es-MX` or `es_MX.UTF-8`, whose language we speak."""
    return next((code for tag in wanted if (code := (tag or "")[:2].lower()) in LANGUAGES), "en")


def system_language() -> str:
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if os.environ.get(name):
            return first_known(os.environ[name].split(":"))
    return "es" if (locale.getlocale()[0] or "").startswith("Spanish") else "en"


@cache
def _catalogue(code: str) -> dict[str, str]:
    if code == "en":
        return {}
    from babel.messages.pofile import read_po

    with (CATALOGUES / f"{code}.po").open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}
