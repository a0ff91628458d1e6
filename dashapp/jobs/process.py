"""A task's process, and the limits on it.

Forking the threaded server would hang now and then, with another thread inside SQLite. So processes come
from a fork server, which has the kernels loaded.
"""

import atexit
import logging
import os
import secrets
import shutil
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import diskcache
import multiprocess
import platformdirs
import psutil

from compute.kernels import MACHINE_CORES
from compute.messages import Message
from dashapp.i18n import UNEXPECTED
from dashapp.jobs import Request, State, failure
from dashapp.settings import PREFIX, JobSettings

PRELOAD = "dashapp.jobs.warm"
_KEPT_S = 3600


class Launcher:
    def __init__(self, settings: JobSettings) -> None:
        self.settings, self.slots = settings, settings.jobs or MACHINE_CORES
        self.most_bytes = (
            1e9 * settings.job_memory_gb if settings.job_memory_gb else psutil.virtual_memory().total / 2
        )
        self.cache = diskcache.Cache(_private_folder())
        # Windows has only spawn, where each job loads the kernels again.
        forks = "forkserver" in multiprocess.get_all_start_methods()
        self.context = multiprocess.get_context("forkserver" if forks else "spawn")
        if forks:
            self.context.set_forkserver_preload([PRELOAD])
        # The fork server would look first in the current folder, where the user may have a `signal.py`.
        if Path.cwd() != Path(__file__).resolve().parents[2]:
            os.environ["PYTHONSAFEPATH"] = "1"
        if settings.threads:
            os.environ[f"{PREFIX}THREADS"] = str(settings.threads)
        # Polling a process is not safe from two threads, and starting one polls the others.
        self.lock = threading.Lock()

    def load_kernels(self) -> None:
        """It returns when they are compiled."""
        with self.lock:
            process = self.context.Process(target=_load_kernels, daemon=True)
            process.start()
            process.join()


class Child:
    def __init__(self, launcher: Launcher, request: Request) -> None:
        self._launcher, self._key, self._began = launcher, secrets.token_hex(8), time.monotonic()
        self._process = launcher.context.Process(
            target=_work, args=(launcher.cache, self._key, request), daemon=True
        )
        with launcher.lock:
            self._process.start()

    def state(self) -> State:
        """Whoever asks also enforces the limits. After "done", `end` it."""
        with self._launcher.lock:
            is_alive = self._process.is_alive()
        state, minutes = (
            State(*self._launcher.cache.get(self._key, ("running",))),
            self._launcher.settings.job_minutes,
        )
        if state.stage == "done":
            return state
        if not is_alive:
            cause = Message(
                "The calculation stopped before it finished, perhaps for lack of memory. Nothing was "
                "changed. Try again, or with fewer events."
            )
        elif time.monotonic() - self._began > 60 * minutes:
            cause = Message(
                "The calculation was stopped at this server's limit of {minutes:g} minutes. Try with fewer "
                "events.",
                minutes=minutes,
            )
        elif self._bytes() > self._launcher.most_bytes:
            cause = Message(
                "The calculation was stopped at this server's limit of {gb:.3g} GB. Try with fewer events.",
                gb=self._launcher.most_bytes / 1e9,
            )
        else:
            return state
        return State("done", outcome=failure(cause))

    def end(self) -> None:
        """With no wait, and outside any transaction of the cache."""
        with self._launcher.lock:
            if self._process.is_alive():
                self._process.kill()
        self._launcher.cache.delete(self._key)

    def _bytes(self) -> int:
        with suppress(psutil.Error):
            return int(psutil.Process(self._process.pid).memory_info().rss)
        return 0


def _work(cache: diskcache.Cache, key: str, request: Request) -> None:
    from dashapp.jobs.work import perform

    try:
        outcome = perform(lambda progress: cache.set(key, ("running", progress), _KEPT_S), request)
    except Exception:
        logging.getLogger("sismoscopio.jobs").exception("A job failed")
        outcome = failure(UNEXPECTED)
    cache.set(key, ("done", None, outcome), _KEPT_S)


def _load_kernels() -> None:
    __import__(PRELOAD)


def _private_folder() -> str:
    """New, and of mode 0700: diskcache unpickles what it finds there."""
    try:
        parent = platformdirs.user_cache_dir("sismoscopio", appauthor=False, ensure_exists=True)
        folder = tempfile.mkdtemp(prefix="jobs-", dir=parent)
    except OSError:
        folder = tempfile.mkdtemp(prefix="sismoscopio-jobs-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
