"""One request to a centre, with a time-out and retries."""

import http.client
import time
import urllib.error
import urllib.request
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from compute.messages import InputError, Message
from compute.version import __version__

LARGEST_REPLY_BYTES = 500 * 2**20
TOO_LARGE = 413
_NO_DATA, _PASSING = 204, (408, 429, 500, 502, 503, 504)
_LONGEST_PAUSE_S = 60


class RefusedError(InputError):
    """The centre understood, and said no."""

    def __init__(self, message: Message, status: int, reason: str) -> None:
        super().__init__(message)
        self.status, self.reason = status, reason


@dataclass(frozen=True)
class Service:
    """`timeout_s` is the longest silence; a reply may take `deadline_s`. Pauses double from `pause_s`."""

    name: str
    address: str
    timeout_s: float = 60
    deadline_s: float = 600
    attempts: int = 4
    pause_s: float = 1

    def ask(self, service: str, parameters: Mapping[str, Any]) -> bytes:
        """Empty if nothing matches."""
        base = self.address.rstrip("/").removesuffix("/fdsnws")
        url = f"{base}/fdsnws/{service}/1/query?{urlencode(parameters, safe=':')}"
        for attempt in range(self.attempts):
            pause_s = self.pause_s * 2**attempt
            try:
                return self._get(url)
            except urllib.error.HTTPError as error:
                with error:
                    reason = self._refusal(error, service)
                if (asked := error.headers.get("Retry-After", "")).isdecimal():
                    pause_s = min(int(asked), _LONGEST_PAUSE_S)
            except RefusedError:
                raise
            except (OSError, ValueError, http.client.HTTPException) as error:
                reason = str(getattr(error, "reason", error))[:120]
            if attempt + 1 < self.attempts:
                time.sleep(pause_s)
        raise InputError(
            Message(
                "{centre} did not answer in {attempts} tries ({reason}). Check the connection, or try later. "
                "Nothing was changed.",
                centre=self.name,
                attempts=self.attempts,
                reason=reason,
            )
        )

    def _get(self, url: str) -> bytes:
        request = urllib.request.Request(url, headers={"User-Agent": f"Sismoscopio/{__version__}"})
        began, reply = time.monotonic(), bytearray()
        with urllib.request.urlopen(request, timeout=self.timeout_s) as response:
            while response.status != _NO_DATA and (chunk := response.read1(1 << 20)):
                reply += chunk
                if len(reply) > LARGEST_REPLY_BYTES:
                    message = Message("{centre}'s reply is too large. Ask for less.", centre=self.name)
                    raise RefusedError(message, TOO_LARGE, "")
                if time.monotonic() - began > self.deadline_s:
                    raise TimeoutError("timed out")
            if getattr(response, "length", None):
                raise http.client.IncompleteRead(b"", response.length)
        return bytes(reply)

    def _refusal(self, error: urllib.error.HTTPError, service: str) -> str:
        """Raise, unless another try may succeed. Empty replies come as 204, so 404 means no such service."""
        if error.code in _PASSING:
            return f"HTTP {error.code}"
        try:
            said = error.read(2000).decode(errors="replace")
        except (OSError, http.client.HTTPException):
            said = ""
        reason = (
            ""
            if said.lstrip().startswith("<")
            else " ".join(said.partition("Usage details")[0].split())[:240]
        )
        message = Message(
            "{centre} refused the request (HTTP {status}). {reason}",
            centre=self.name,
            status=error.code,
            reason=reason,
        )
        if error.code == 404:
            message = Message(
                "{centre} has no {service} service. Choose another centre.",
                centre=self.name,
                service=f"fdsnws-{service}",
            )
        raise RefusedError(message, error.code, reason)
