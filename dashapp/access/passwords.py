"""The two roles' passwords, which are kept only as scrypt hashes; and the limit on guessing them."""

import hmac
import json
import os
import secrets
import threading
import time
from collections import deque
from pathlib import Path

from filelock import FileLock
from werkzeug.security import check_password_hash, generate_password_hash

from compute.atomic import write_file
from compute.messages import InputError, Message
from dashapp.workspace import Workspace
from dashapp.workspace.storage import read_record

EDITOR, READER = "editor", "reader"
VARIABLES = {EDITOR: "SISMOSCOPIO_PASSWORD", READER: "SISMOSCOPIO_READER_PASSWORD"}
SHORTEST, LONGEST = 8, 500
# Wrong tries within so many seconds: from one address, and from all.
TRIES, _TRIES_OF_ALL, WITHIN_S = 5, 100, 300


def _folder(workspace: Workspace) -> Path:
    (folder := workspace.folder / ".server").mkdir(mode=0o700, exist_ok=True)
    return folder


def _stored(workspace: Workspace) -> dict[str, str]:
    return read_record(path) if (path := _folder(workspace) / "passwords.json").exists() else {}


def _hashed(text: str) -> str:
    if not SHORTEST <= len(text) <= LONGEST:
        raise InputError(Message("A password needs {least} characters or more.", least=SHORTEST))
    return generate_password_hash(text, "scrypt")


def _must_differ(text: str, others: list[str]) -> None:
    if any(check_password_hash(other, text) for other in others):
        raise InputError(Message("The two roles need different passwords."))


def keep(workspace: Workspace, role: str, text: str) -> None:
    stored = _stored(workspace)
    _must_differ(text, [own for other, own in stored.items() if other != role])
    write_file(_folder(workspace) / "passwords.json", json.dumps(stored | {role: _hashed(text)}).encode())


def secret_of(workspace: Workspace) -> bytes:
    """It signs cookies, and outlives the server so that a restart logs no one out."""
    path = _folder(workspace) / "secret"
    with FileLock(path.with_suffix(".lock")):
        if not path.exists():
            write_file(path, secrets.token_bytes(32))
    return path.read_bytes()


class Passwords:
    """A variable comes before the workspace's file, and is then taken out of the environment."""

    def __init__(self, workspace: Workspace, secret: bytes) -> None:
        given = {role: text for role, name in VARIABLES.items() if (text := os.environ.pop(name, ""))}
        self.hashes = _stored(workspace) | {role: _hashed(text) for role, text in given.items()}
        for role, text in given.items():
            _must_differ(text, [own for other, own in self.hashes.items() if other != role])
        # A cookie holds this, so a new password ends every visit made with the old.
        self.marks = {
            role: hmac.new(secret, given.get(role, own).encode(), "sha256").hexdigest()
            for role, own in self.hashes.items()
        }
        self._tries, self._lock = deque[tuple[float, str]](), threading.Lock()

    def may_try(self, address: str) -> bool:
        """The try counts from now, so that many at once get no further than many in turn."""
        with self._lock:
            while self._tries and time.monotonic() - self._tries[0][0] > WITHIN_S:
                self._tries.popleft()
            if (
                len(self._tries) >= _TRIES_OF_ALL
                or sum(own == address for _time, own in self._tries) >= TRIES
            ):
                return False
            self._tries.append((time.monotonic(), address))
            return True

    def role_of(self, text: str, address: str) -> str | None:
        """A right one takes back only its own try, or a reader could guess the editor's for ever."""
        roles = [role for role, own in self.hashes.items() if check_password_hash(own, text[:LONGEST])]
        with self._lock:
            if roles and (last := next((each for each in reversed(self._tries) if each[1] == address), None)):
                self._tries.remove(last)
        return next(iter(roles), None)
