"""Declared parameters: the one source of forms, options, validation, cache keys and provenance."""

import types
import typing
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import pydantic

from compute.messages import InputError, Message


@dataclass(frozen=True)
class Declaration:
    """What a user is told about a parameter. `blank` says what leaving it empty means."""

    label: str
    help: str = ""
    unit: str = ""
    low: float | None = None
    high: float | None = None
    choices: Mapping[str, str] = field(default_factory=dict)
    blank: str = ""
    group: str = ""
    presets: Mapping[str, Any] = field(default_factory=dict)
    # Too much to type: it has no option, and no control.
    from_files: bool = False
    # Names of the values that its option takes one after another. With `...` last, any number.
    words: tuple[str, ...] = ()


def parameter(default: Any, label: str, help: str = "", **described: Any) -> Any:
    """A field of a `Parameters` model; `...` as the default makes it required."""
    declaration = Declaration(label, help, **described)
    info: Any = pydantic.Field(default, ge=declaration.low, le=declaration.high)
    info.metadata.append(declaration)
    return info


class Parameters(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        return {
            name: item
            for name, info in cls.model_fields.items()
            for item in info.metadata
            if isinstance(item, Declaration)
        }

    @classmethod
    def value_type(cls, name: str) -> Any:
        """The type of a field, without its `| None`."""
        annotation = cls.model_fields[name].annotation
        if typing.get_origin(annotation) in (typing.Union, types.UnionType):
            return typing.get_args(annotation)[0]
        return annotation

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        """Validate, taking a preset for its name, and explain a refusal in the user's terms."""
        declared = cls.declarations()
        filled = dict(values)
        for name, value in values.items():
            if name in declared and declared[name].presets and isinstance(value, str):
                filled[name] = _preset(declared[name], value)
        try:
            return cls.model_validate(filled)
        except pydantic.ValidationError as error:
            raise InputError(_explain(cls, error.errors()[0])) from None


class OfEvents(Parameters):
    event_ids: tuple[str, ...] | None = parameter(None, "Events", "Only the events with these ids.")


def _preset(declaration: Declaration, name: str) -> Any:
    if name not in declaration.presets:
        cause = Message("must be one of {names}", names=", ".join(declaration.presets))
        raise InputError(Message("{name}: {cause}", name=Message(declaration.label), cause=cause))
    return declaration.presets[name]


def _explain(model: type[Parameters], problem: Any) -> Message:
    """Follow the place of a pydantic error through nested models, naming each step."""
    places: list[Message | str] = []
    declaration = None
    owner: Any = model
    for step in problem["loc"]:
        if isinstance(step, int):
            places.append(Message("row {row}", row=step + 1))
        elif isinstance(owner, type) and issubclass(owner, Parameters) and step in owner.declarations():
            declaration = owner.declarations()[step]
            places.append(Message(declaration.label))
            owner = owner.value_type(step)
            owner = typing.get_args(owner)[0] if typing.get_origin(owner) is tuple else owner
        else:
            places.append(step)
    message = _cause(problem, declaration)
    for place in reversed(places):
        message = Message("{name}: {cause}", name=place, cause=message)
    return message


def _cause(problem: Any, declaration: Declaration | None) -> Message:
    raised = problem.get("ctx", {}).get("error")
    if isinstance(raised, InputError):
        return raised.message
    value = str(problem["input"])[:40]
    if problem["type"] == "extra_forbidden":
        return Message("no such parameter")
    if problem["type"] == "missing" or problem["input"] in (None, ""):
        return Message("a value is needed")
    if declaration and declaration.choices:
        return Message("must be one of {names}", names=", ".join(declaration.choices))
    if declaration and problem["type"] == "greater_than_equal":
        return Message("{value} is below the least allowed, {low:g}", value=value, low=declaration.low)
    if declaration and problem["type"] == "less_than_equal":
        return Message("{value} is above the most allowed, {high:g}", value=value, high=declaration.high)
    if problem["type"].startswith("int_"):
        return Message("“{value}” is not a whole number", value=value)
    if problem["type"].startswith(("float_", "finite_")):
        return Message("“{value}” is not a number", value=value)
    return Message("“{value}” is not a valid value", value=value)
