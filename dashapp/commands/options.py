"""Command-line options from declared parameters."""

import argparse
import typing
from typing import Any

from pydantic_core import PydanticUndefined

from compute.formats.options import Doubt
from compute.messages import Message
from compute.parameters import Declaration, Parameters
from dashapp.i18n import _


def add_parameters(parser: argparse.ArgumentParser, parameters: type[Parameters], title: str = "") -> None:
    """Values stay text: the declarations check them, so that the page and the command refuse alike."""
    groups: dict[str, Any] = {}
    for name, declared in parameters.declarations().items():
        if declared.from_files:
            continue
        if declared.group not in groups:
            groups[declared.group] = parser.add_argument_group(
                _(declared.group) or title or _("Main parameters")
            )
        kind = parameters.value_type(name)
        if kind is bool:
            how: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
        elif declared.words[-1:] == ("...",):
            how = {"nargs": "+", "metavar": declared.words[0]}
        elif declared.words:
            how = {"nargs": len(declared.words), "metavar": declared.words}
        elif (declared.presets or declared.choices) and typing.get_origin(kind) is not tuple:
            how = {"metavar": "|".join(declared.presets or declared.choices)}
        elif typing.get_origin(kind) is tuple:
            how = {
                "metavar": "A,B,…",
                "type": lambda text: text and [item.strip() for item in text.split(",")],
            }
        else:
            how = {"metavar": "TEXT" if kind is str else "N"}
        groups[declared.group].add_argument(
            "--" + name.replace("_", "-"),
            default=argparse.SUPPRESS,
            help=_help(declared, parameters.model_fields[name].default).replace("%", "%%"),
            **how,
        )


def given_values(options: argparse.Namespace, parameters: type[Parameters]) -> dict[str, Any]:
    """Only those typed, so that the rest can come from a control file. An empty value is a blank."""
    given = {name: value for name, value in vars(options).items() if name in parameters.declarations()}
    return {name: None if value == "" else value for name, value in given.items()}


def with_option(message: Message) -> Message:
    """A doubt, with the option that settles it."""
    if not isinstance(message, Doubt):
        return message
    open_ended = {"columns": "latitude=HEADING|NUMBER,…", "time_zone": "UTC|UTC-5|America/Mexico_City|…"}
    answers = open_ended.get(message.option, "|".join(message.choices))
    option = f"--{message.option.replace('_', '-')} {answers}".strip()
    return Message("{cause}. To settle it: {option}", cause=message, option=option)


def _help(declared: Declaration, default: Any) -> str:
    shown = _(declared.blank) if default is None else f"{default} {_(declared.unit)}".strip()
    shown = "" if default in ((), PydanticUndefined) else shown
    return f"{_(declared.label)}. {_(declared.help)}" + (f" [{shown}]" if shown else "")
