"""A Celery worker. It runs each task as the server itself would: in a process that it watches."""

import json
import logging
import secrets
import threading
import time
from contextlib import suppress
from typing import Any

import redis

from dashapp.i18n import _
from dashapp.jobs import Request
from dashapp.jobs.broker import KEPT_S, SILENCE_S, STARTED, TASK, WORKERS, connect, state_key, wanted_key
from dashapp.jobs.process import Child, Launcher
from dashapp.settings import JobSettings

_TICK_S, _CALL_S = 0.04, 1.0
_log = logging.getLogger("sismoscopio.worker")


def run_worker(settings: JobSettings) -> None:
    (app, store), launcher = connect(settings), Launcher(settings)
    launcher.load_kernels()

    @app.task(name=TASK)
    def run(task: str, request: Request) -> None:
        _run(store, launcher, task, request)

    threading.Thread(target=_keep_calling, args=(store, launcher.slots), daemon=True).start()
    print(_("The worker is ready (Ctrl+C stops it)"), flush=True)
    quiet = {"quiet": True, "without_gossip": True, "without_mingle": True, "without_heartbeat": True}
    app.Worker(pool="threads", concurrency=launcher.slots, **quiet).start()


def _keep_calling(store: redis.Redis, slots: int) -> None:
    name = f"{slots} {secrets.token_hex(4)}"
    while True:
        with suppress(redis.RedisError):
            now: Any = store.time()
            store.zadd(WORKERS, {name: now[0]})
            store.zremrangebyscore(WORKERS, 0, now[0] - 10 * SILENCE_S)
        time.sleep(_CALL_S)


def _run(store: redis.Redis, launcher: Launcher, task: str, request: Request) -> None:
    """Until it is done, or no longer wanted. While Redis is away, the work goes on."""
    store.set(state_key(task), json.dumps(["running"]), ex=SILENCE_S)
    if not store.set(wanted_key(task), STARTED, xx=True, keepttl=True):
        return
    _log.info("Task %s: %r", task, request["analysis"])
    child, began = Child(launcher, request), time.monotonic()
    try:
        while True:
            state = child.state()
            with suppress(redis.RedisError):
                store.set(
                    state_key(task), json.dumps(state), ex=KEPT_S if state.stage == "done" else SILENCE_S
                )
                if not store.exists(wanted_key(task)):
                    break
            if state.stage == "done":
                break
            time.sleep(_TICK_S)
    finally:
        child.end()
        _log.info("Task %s ended after %.1f s", task, time.monotonic() - began)
