"""Who may do what. A reader may look and save copies, and change nothing."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar

from compute.messages import InputError, Message

Function = TypeVar("Function", bound=Callable[..., Any])
is_reader: ContextVar[bool] = ContextVar("is_reader", default=False)
READ_ONLY = Message("Your access is read-only, so nothing was changed.")


def for_readers(function: Function) -> Function:
    """Mark a callback that changes nothing. Any other is refused to a reader."""
    vars(function)["for_readers"] = True
    return function


def need_editor() -> None:
    """Wherever the workspace is written to, in case a mark is wrong."""
    if is_reader.get():
        raise InputError(READ_ONLY)
