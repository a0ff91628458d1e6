"""The server's settings. Each is an option, or a variable named after it, such as SISMOSCOPIO_JOB_MINUTES."""

import os
from collections.abc import Mapping
from typing import Any, Self

import pydantic

from compute.messages import N_, InputError, Message
from compute.parameters import Parameters, parameter

PREFIX = "SISMOSCOPIO_"


class JobSettings(Parameters):
    broker: str | None = parameter(
        None, "Broker", "The address of Redis, like redis://localhost:6379/0.", blank=N_("none")
    )
    jobs: int | None = parameter(
        None, "Jobs at once", "On this machine.", low=1, high=256, blank=N_("one a core")
    )
    threads: int | None = parameter(None, "Threads of a job", low=1, high=256, blank=N_("one a core"))
    job_minutes: float = parameter(
        60.0, "Longest job", "And the longest wait for one to start.", unit="min", low=0.001, high=1e5
    )
    job_memory_gb: float | None = parameter(
        None, "Memory of a job", unit="GB", low=0.01, high=1e5, blank=N_("half of the machine's")
    )

    @pydantic.field_validator("broker")
    @classmethod
    def _is_redis(cls, address: str | None) -> str | None:
        if address and not address.startswith(("redis://", "rediss://")):
            raise InputError(Message("it should start with redis:// or rediss://"))
        return address

    @classmethod
    def of(cls, options: Mapping[str, Any] = {}) -> Self:
        variables = {
            name: value for name in cls.model_fields if (value := os.environ.get(PREFIX + name.upper()))
        }
        return cls.checked(variables | dict(options))


class ServerSettings(JobSettings):
    queue: int = parameter(50, "Jobs waiting or running", "More are refused.", low=1, high=10_000)
    names: str | None = parameter(
        None,
        "Names of the server",
        "Those that browsers use for it, parted by commas.",
        blank=N_("the machine's"),
    )
    proxy: str | None = parameter(
        None, "Proxy", "The IP address of a proxy whose X-Forwarded headers are believed.", blank=N_("none")
    )
