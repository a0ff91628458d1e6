"""Tasks on this machine, first come first served."""

import threading

from dashapp.jobs import Request, State
from dashapp.jobs.process import Child, Launcher
from dashapp.settings import JobSettings


class LocalBackend:
    """Only the manager's thread submits, asks and forgets."""

    def __init__(self, settings: JobSettings) -> None:
        self._launcher, self._is_ready = Launcher(settings), threading.Event()
        self._waiting, self._running = dict[str, Request](), dict[str, Child]()

    def wait_for_kernels(self) -> None:
        self._launcher.load_kernels()
        self._is_ready.set()

    def capacity(self) -> int:
        return self._launcher.slots

    def submit(self, task: str, request: Request) -> None:
        self._waiting[task] = request

    def state(self, task: str) -> State:
        while self._is_ready.is_set() and self._waiting and len(self._running) < self._launcher.slots:
            first = next(iter(self._waiting))
            self._running[first] = Child(self._launcher, self._waiting.pop(first))
        return (
            self._running[task].state()
            if task in self._running
            else State("queued" if task in self._waiting else "lost")
        )

    def forget(self, task: str) -> None:
        self._waiting.pop(task, None)
        if child := self._running.pop(task, None):
            child.end()
