"""The manager of background callbacks.

Dash's own forks the threaded server, perhaps while another thread is inside SQLite, and so hangs now and
then. This one starts jobs from a fork server that has the kernels loaded, and notices a job that dies.
"""

import atexit
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import diskcache
import multiprocess
import platformdirs
from dash import DiskcacheManager

from compute.messages import Message

PRELOAD = "dashapp.warm"
_KEPT_S = 3600


class JobManager(DiskcacheManager):
    def __init__(self) -> None:
        super().__init__(diskcache.Cache(_private_folder()))
        self.ready = threading.Event()
        # Windows has only spawn, where each job loads the kernels again.
        forks = "forkserver" in multiprocess.get_all_start_methods()
        self._context = multiprocess.get_context("forkserver" if forks else "spawn")
        if forks:
            self._context.set_forkserver_preload([PRELOAD])
        # The fork server would look first in the current folder, where the user may have a `signal.py`.
        if Path.cwd() != Path(__file__).resolve().parents[1]:
            os.environ["PYTHONSAFEPATH"] = "1"
        self._jobs: dict[int, tuple[Any, float]] = {}
        # Polling a process is not safe from two threads, and starting one polls the others.
        self._lock = threading.Lock()

    def warm_up(self) -> None:
        """Start the fork server, and set `ready` when the kernels are compiled."""

        def wait_for_kernels() -> None:
            job = self._start(_load_kernels)
            while self._alive(job):
                time.sleep(0.05)
            self.terminate_job(job)
            self.ready.set()

        threading.Thread(target=wait_for_kernels, daemon=True).start()

    def call_job_fn(self, key: str, job_fn: Callable[..., None], args: Any, context: Any) -> int:
        return self._start(job_fn, key, self._make_progress_key(key), args, context, _KEPT_S)

    def terminate_job(self, job: int | str | None) -> None:
        with self._lock:
            process, _started = self._jobs.pop(int(job or 0), (None, 0))
            if process is not None and process.is_alive():
                process.kill()

    def job_running(self, job: int | str) -> bool:
        """True until the result is collected, or Dash would drop one that arrives in mid-poll."""
        return int(job) in self._jobs

    def get_result(self, key: str, job: int | str | None) -> Any:
        ended = job is not None and not self._alive(int(job))
        result = super().get_result(key, job)
        if result is self.UNDEFINED and ended and self.job_running(job or 0):
            self.terminate_job(job)
            message = Message(
                "The calculation stopped before it finished, perhaps for lack of memory. "
                "Nothing was changed. Try again, or with fewer events."
            )
            return {"error": message.to_json()}
        return result

    def _start(self, target: Callable[..., None], *arguments: Any) -> int:
        process = self._context.Process(target=target, args=arguments, daemon=True)
        with self._lock:
            # Nobody collects the jobs of a page that was closed.
            for job, (earlier, started) in list(self._jobs.items()):
                if time.monotonic() - started > _KEPT_S and not earlier.is_alive():
                    del self._jobs[job]
            process.start()
            self._jobs[process.pid] = process, time.monotonic()
        return int(process.pid)

    def _alive(self, job: int) -> bool:
        with self._lock:
            return job in self._jobs and bool(self._jobs[job][0].is_alive())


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
