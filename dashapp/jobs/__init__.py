"""Jobs: what runs in the background, on this machine or on a broker's workers.

A job is one task, or for a study several. Wherever a task runs, it has a process of its own, under limits.
"""

from importlib import import_module
from typing import Any, Literal, NamedTuple, Protocol

from compute.messages import InputError, Message

Request = dict[str, Any]
DOWNLOAD, WAVEFORMS, STUDY = "download", "download-waveforms", "study"


class State(NamedTuple):
    """A task is "lost" if its worker or the broker has forgotten it, and can then be sent again."""

    stage: Literal["queued", "running", "done", "lost"]
    progress: Any = None
    outcome: Any = None


class Backend(Protocol):
    """`submit` and `state` raise ConnectionError while the broker cannot be reached."""

    def submit(self, task: str, request: Request) -> None: ...
    def state(self, task: str) -> State: ...
    def forget(self, task: str) -> None: ...
    def capacity(self) -> int: ...
    def wait_for_kernels(self) -> None: ...


def failure(message: Message) -> dict[str, Any]:
    return {"error": message.to_json()}


def broker_module(name: str) -> Any:
    try:
        return import_module(f"dashapp.jobs.{name}")
    except ModuleNotFoundError as error:
        if error.name not in ("celery", "redis", "kombu"):
            raise
        raise InputError(
            Message("A broker needs Celery and Redis. Install them with: pip install '.[celery]'")
        ) from None
