"""Text for users, kept as a template and values so that it can be translated when it is shown."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

_PLAIN_FIELD = re.compile(r"\{[a-z]\w*(:,?(\.\d)?[dfg%]?)?\}")
_VERBATIM = "{text}"


def N_(text: str) -> str:
    """Mark text for the translation catalogue without translating it yet."""
    return text


class Message:
    """An English `str.format` template with its values, which may be messages themselves."""

    def __init__(self, template: str, /, **values: Any) -> None:
        self.template = template
        self.values = values

    def render(self, translate: Callable[[str], str] = str) -> str:
        values = {
            name: value.render(translate) if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return translate(self.template).format(**values)

    def to_json(self) -> dict[str, Any]:
        values = {
            name: value.to_json() if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return {"template": self.template, "values": values}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Message":
        values = {
            name: cls.from_json(value) if isinstance(value, dict) else value
            for name, value in stored["values"].items()
        }
        message = cls(stored["template"], **values)
        # A project may come from anyone: its templates can only name values, and format them briefly.
        with suppress(KeyError, IndexError, TypeError, ValueError):
            if not re.search("[{}]", _PLAIN_FIELD.sub("", message.template)) and message.render():
                return message
        return cls(_VERBATIM, text=str(message.template))

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Message({self.render()!r})"


class InputError(ValueError):
    """Something that the user can put right: a file, a parameter or a selection."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def joined(messages: Iterable[Message], separator: str = " ") -> Message:
    """One after another."""
    parts = {f"part{number}": message for number, message in enumerate(messages)}
    return Message(separator.join(f"{{{name}}}" for name in parts) or _VERBATIM, text="", **parts)


def in_file(file: str, cause: Message, line: int | None = None) -> Message:
    if line is None:
        return Message("{file}: {cause}", file=file, cause=cause)
    return Message("{file}, line {line}: {cause}", file=file, line=int(line), cause=cause)


def unreadable(file: str, error: OSError) -> InputError:
    if isinstance(error, FileNotFoundError):
        return InputError(in_file(file, Message("there is no such file")))
    return InputError(in_file(file, Message("it cannot be read ({reason})", reason=error.strerror)))


def unwritable(file: str, error: OSError) -> InputError:
    return InputError(in_file(file, Message("it cannot be written ({reason})", reason=error.strerror)))


def some_of(names: Iterable[object], limit: int = 8) -> str:
    """The first few names, for a message."""
    listed = [str(name) for name in names]
    return ", ".join(listed[:limit]) + (", …" if len(listed) > limit else "")
