"""A Redis and workers of our own, on loopback. Run as a script, it installs Redis if there is none."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from tools.dashboard import ROOT

PROGRAM = "redis-server"


class Team:
    """Redis keeps nothing on disk, so a restart empties it."""

    def __init__(self, workspace: Path) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.variables = {
            "SISMOSCOPIO_WORKSPACE": str(workspace),
            "SISMOSCOPIO_BROKER": f"redis://127.0.0.1:{self.port}/0",
        }
        self.workers: list[subprocess.Popen[str]] = []
        self.start_redis()

    def start_redis(self) -> None:
        command = [PROGRAM, "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.redis = subprocess.Popen(command, stdout=subprocess.DEVNULL, text=True)
        for _try in range(200):
            with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
                return
            time.sleep(0.05)
        raise RuntimeError("Redis did not start")

    def add_workers(self, count: int) -> None:
        """By the Procfile's line, each with one job and one thread."""
        line = dict(line.split(": ", 1) for line in (ROOT / "Procfile").read_text().splitlines())["worker"]
        command = [sys.executable, *line.split()[1:], "--jobs", "1", "--threads", "1"]
        added = [
            subprocess.Popen(
                command, cwd=ROOT, env=os.environ | self.variables, stdout=subprocess.PIPE, text=True
            )
            for _worker in range(count)
        ]
        self.workers += added
        if not all(worker.stdout and worker.stdout.readline() for worker in added):
            raise RuntimeError("a worker did not start")


def kill(process: subprocess.Popen) -> None:
    """With all that it started, as when its machine fails."""
    with suppress(psutil.NoSuchProcess):
        for each in [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                each.kill()
    process.wait()


@contextmanager
def team_in(workspace: Path, workers: int) -> Iterator[Team]:
    team = Team(workspace)
    try:
        team.add_workers(workers)
        yield team
    finally:
        for process in (*team.workers, team.redis):
            if process.poll() is None:
                kill(process)


def install() -> None:
    """Only as root: a test command should not ask for a password. Without it, the broker's tests skip."""
    if (
        not shutil.which(PROGRAM)
        and sys.platform == "linux"
        and os.geteuid() == 0
        and shutil.which("apt-get")
    ):
        for command in (["update", "-qq"], ["install", "-y", "-qq", "--no-install-recommends", PROGRAM]):
            subprocess.call(["apt-get", *command], env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"})


if __name__ == "__main__":
    install()
