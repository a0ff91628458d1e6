"""The manager of Dash's background callbacks: a queue of jobs, which one thread sees to their ends."""

import logging
import secrets
import threading
import time
from dataclasses import dataclass, field
from typing import Any

from dash.background_callback.managers import BaseBackgroundCallbackManager

from compute.messages import Message
from dashapp.i18n import UNEXPECTED, first_known, language, say
from dashapp.jobs import STUDY, Backend, Request, broker_module, failure
from dashapp.jobs.local import LocalBackend
from dashapp.settings import ServerSettings

_TICK_S, _KEPT_S, _COLLECTED_KEPT_S = 0.02, 3600, 60
# How long the broker or its workers may be away, and how often a lost task is sent again.
ABSENCE_S, _RETRIES = 20, 2
_log = logging.getLogger("sismoscopio.jobs")


@dataclass
class _Job:
    """`unsent` counts the tasks that are yet to be sent; None until it is known how many it needs."""

    request: Request
    tasks: set[str] = field(default_factory=set)
    unsent: int | None = None
    losses: int = 0
    began: float = field(default_factory=time.monotonic)
    last_served: float = field(default_factory=time.monotonic)
    last_running: float = field(default_factory=time.monotonic)
    fraction: str = ""
    progress: Any = None
    outcome: Any = None
    # Collected, or cancelled.
    is_closed: bool = False
    expires: float = float("inf")


class JobManager(BaseBackgroundCallbackManager):
    def __init__(self, settings: ServerSettings) -> None:
        self.settings = settings
        self.backend: Backend = (
            broker_module("broker").BrokerBackend(settings) if settings.broker else LocalBackend(settings)
        )
        self._jobs, self._wake, self._admitting = dict[str, _Job](), threading.Event(), threading.Lock()
        super().__init__(None)
        threading.Thread(target=self._supervise, daemon=True).start()

    @property
    def active(self) -> list[_Job]:
        return [job for job in list(self._jobs.values()) if job.expires == float("inf")]

    def make_job_fn(self, fn: Any, progress: Any, key: Any = None) -> Any:
        """The one background callback is `work.perform`, which each task's process imports for itself."""
        return fn

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        job = _Job(args[0])
        with self._admitting:
            if sum(not each.is_closed for each in self.active) >= self.settings.queue:
                self._end(
                    job, failure(Message("The server has too many jobs just now. Try again in a moment."))
                )
            self._jobs[key] = job
        self._wake.set()
        return key

    def terminate_job(self, job: str | None) -> None:
        if found := self._jobs.get(str(job)):
            found.is_closed, found.expires = (
                True,
                min(found.expires, time.monotonic() + _COLLECTED_KEPT_S) if found.outcome else found.expires,
            )
            self._wake.set()

    def job_running(self, job: str) -> bool:
        """True until the result is collected, or Dash would drop one that arrives in mid-poll."""
        return job in self._jobs and not self._jobs[job].is_closed

    def get_progress(self, key: str) -> Any:
        if (job := self._jobs.get(key)) is None:
            return None
        progress, job.progress = job.progress, None
        return progress

    def get_result(self, key: str, job: str | None) -> Any:
        if (found := self._jobs.get(key)) is None:
            return failure(
                Message(
                    "The server was restarted during the calculation. Nothing stored was lost: start it "
                    "again."
                )
            )
        if found.outcome is None or found.is_closed:
            return self.UNDEFINED
        self.terminate_job(key)
        return found.outcome

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}

    def _supervise(self) -> None:
        while True:
            self._wake.wait(_TICK_S if self.active else _COLLECTED_KEPT_S)
            self._wake.clear()
            for key, job in list(self._jobs.items()):
                if job.expires < time.monotonic():
                    del self._jobs[key]
            for job in self.active:
                try:
                    self._advance(job)
                except ConnectionError as error:
                    self._wait_for(
                        job,
                        Message("Waiting for the broker…"),
                        Message(
                            "The broker cannot be reached. Tell the server's operator. Nothing stored was "
                            "lost."
                        ),
                        error,
                    )
                except Exception:
                    _log.exception("A job could not be run")
                    self._end(job, failure(UNEXPECTED))

    def _advance(self, job: _Job) -> None:
        if job.is_closed:
            return self._end(job, None)
        language.set(first_known([job.request["language"]]))
        if not (capacity := self.backend.capacity()):
            return self._wait_for(
                job,
                Message("Waiting for a worker…"),
                Message("No worker is running. Tell the server's operator. Nothing stored was lost."),
            )
        job.last_served = time.monotonic()
        if job.unsent is None:
            job.unsent = (
                min(capacity, max(int(job.request["values"]["runs"]), 1))
                if job.request["analysis"] == STUDY
                else 1
            )
        while job.unsent:
            self.backend.submit(task := secrets.token_hex(8), job.request)
            job.tasks.add(task)
            job.unsent -= 1
        for task in list(job.tasks):
            stage, progress, outcome = self.backend.state(task)
            job.last_running = job.last_running if stage == "queued" else time.monotonic()
            # A study's tasks each report, and some lag behind.
            if progress and (progress[1] >= job.fraction or job.request["analysis"] != STUDY):
                job.progress, job.fraction = progress, progress[1]
            if stage in ("done", "lost"):
                self.backend.forget(task)
                job.tasks.remove(task)
                job.unsent += stage == "lost" or bool(outcome.get("more"))
                job.losses += stage == "lost"
                if stage == "lost":
                    _log.warning("Task %s was lost", task)
                    if job.losses > _RETRIES * capacity:
                        return self._end(
                            job,
                            failure(
                                Message(
                                    "The calculation was lost each time that it was tried. Tell the server's "
                                    "operator."
                                )
                            ),
                        )
                elif "error" in outcome or not (job.tasks or job.unsent):
                    return self._end(job, outcome)
        if (waited_s := time.monotonic() - job.last_running) > 60 * self.settings.job_minutes + ABSENCE_S:
            return self._end(
                job, failure(Message("The server has too many jobs just now. Try again in a moment."))
            )
        if waited_s > 0.5:
            job.progress = (say(Message("Waiting for its turn…")), job.fraction or None, None)
        return None

    def _wait_for(self, job: _Job, meanwhile: Message, at_last: Message, error: object = "") -> None:
        job.progress = (say(meanwhile), None, None)
        if time.monotonic() - job.last_served > ABSENCE_S:
            _log.error("%s %s", at_last, error)
            self._end(job, failure(at_last))

    def _end(self, job: _Job, outcome: Any) -> None:
        for task in job.tasks:
            self.backend.forget(task)
        how = (
            "cancelled"
            if outcome is None
            else str(Message.from_json(outcome["error"]))
            if "error" in outcome
            else "done"
        )
        about = job.request if isinstance(job.request, dict) else {}
        _log.info("%.40r, %.1f s: %r", about.get("analysis"), time.monotonic() - job.began, how)
        job.tasks, job.request, job.outcome = set(), {}, outcome
        job.expires = time.monotonic() + (_COLLECTED_KEPT_S if outcome is None else _KEPT_S)
