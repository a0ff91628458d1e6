"""Tasks sent through Celery, with their states in Redis. Only JSON passes, and nothing there need survive."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import celery
import kombu.exceptions
import redis

from dashapp.jobs import Request, State
from dashapp.settings import JobSettings

TASK, WORKERS = "sismoscopio.task", "sismoscopio:workers"
STARTED = b"started"
# A worker that is silent for this long is taken for dead.
SILENCE_S, KEPT_S = 6, 24 * 3600
_PATIENCE_S = 3


def wanted_key(task: str) -> str:
    """While it exists, the task is wanted."""
    return f"sismoscopio:wanted:{task}"


def state_key(task: str) -> str:
    return f"sismoscopio:state:{task}"


def connect(settings: JobSettings) -> tuple[celery.Celery, redis.Redis]:
    app = celery.Celery("sismoscopio", broker=settings.broker, set_as_current=False)
    app.conf.update(
        accept_content=["json"],
        task_default_queue="sismoscopio",
        task_ignore_result=True,
        task_publish_retry=False,
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_prefetch_count_reduction=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": _PATIENCE_S, "visibility_timeout": KEPT_S},
    )
    return app, redis.Redis.from_url(
        str(settings.broker), socket_timeout=_PATIENCE_S, socket_connect_timeout=_PATIENCE_S
    )


@contextmanager
def reaching() -> Iterator[None]:
    try:
        yield
    except (redis.RedisError, kombu.exceptions.KombuError) as error:
        raise ConnectionError(str(error)) from None


class BrokerBackend:
    def __init__(self, settings: JobSettings) -> None:
        self._app, self._redis = connect(settings)

    def wait_for_kernels(self) -> None:
        """The workers have their own."""

    def capacity(self) -> int:
        """Each worker keeps saying how many tasks it takes, with Redis's time."""
        with reaching():
            now_s: Any = self._redis.time()
            alive: Any = self._redis.zrangebyscore(WORKERS, now_s[0] - SILENCE_S, "+inf")
        return sum(int(name.split()[0]) for name in alive)

    def submit(self, task: str, request: Request) -> None:
        with reaching():
            self._redis.set(wanted_key(task), b"queued", ex=KEPT_S)
            self._app.send_task(TASK, (task, request))

    def state(self, task: str) -> State:
        with reaching():
            found: Any = self._redis.mget(wanted_key(task), state_key(task))
        wanted, state = found
        return (
            State(*json.loads(state))
            if wanted and state
            else State("lost" if wanted in (None, STARTED) else "queued")
        )

    def forget(self, task: str) -> None:
        with suppress(redis.RedisError):
            self._redis.delete(wanted_key(task), state_key(task))
