"""Serve the dashboard with waitress, a production server that also runs on Windows."""

import errno
import ipaddress
import logging
import signal
import socket
import sys
import threading
import webbrowser
from typing import Any

import waitress

from compute.formats import Reading
from compute.messages import InputError, Message, unwritable
from dashapp.access.gate import Gate
from dashapp.app import create_app
from dashapp.i18n import say
from dashapp.settings import ServerSettings
from dashapp.workspace import EXAMPLE_PREFIX, Workspace
from dashapp.workspace.upload import LARGEST_UPLOAD_BYTES

USUAL_PORT = 8050
_THREADS = 16
# A browser keeps six open.
_CONNECTIONS = 400


def run_server(
    workspace: Workspace,
    settings: ServerSettings,
    *,
    reading: Reading | None,
    example: str | None,
    host: str,
    port: int | None,
    open_browser: bool,
) -> None:
    try:
        gate = Gate(
            workspace, settings, is_shared=bool(settings.names or settings.proxy) or not _is_loopback(host)
        )
        first = workspace.create(reading).id if reading else example and EXAMPLE_PREFIX + example
    except OSError as error:
        raise unwritable(str(workspace.folder), error) from None
    workspace.tidy()
    server = _listen(create_app(gate, settings, first).server, host, port, settings.proxy)
    # A name such as localhost may stand for several addresses.
    address, bound = (
        getattr(server, "effective_listen", None) or [(server.effective_host, server.effective_port)]
    )[0]
    listening = ipaddress.ip_address(address)
    shown = "127.0.0.1" if listening.is_unspecified else f"[{address}]" if listening.version == 6 else address
    url = f"http://{shown}:{bound}/"
    print(say(Message("Sismoscopio is at {url} (Ctrl+C stops it)", url=url)), flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # An orderly exit stops the jobs too.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    server.run()


def _is_loopback(host: str) -> bool:
    """Known before anything listens."""
    try:
        found = socket.getaddrinfo(host.strip("[]"), None)
    except (OSError, UnicodeError):
        return False
    return all(ipaddress.ip_address(address[0]).is_loopback for *_kind, address in found)


def _listen(application: Any, host: str, port: int | None, proxy: str | None) -> Any:
    trust = (
        {"trusted_proxy": proxy, "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
        if proxy
        else {}
    )
    try:
        return waitress.create_server(
            application,
            host=host,
            port=USUAL_PORT if port is None else port,
            threads=_THREADS,
            max_request_body_size=LARGEST_UPLOAD_BYTES + 1,
            connection_limit=_CONNECTIONS,
            asyncore_use_poll=True,
            **trust,
        )
    except (OSError, OverflowError, ValueError) as error:
        if port is None and getattr(error, "errno", None) == errno.EADDRINUSE:
            return _listen(application, host, 0, proxy)
        message = Message(
            "Cannot listen on {host}, port {port} ({reason}). Choose another --host or --port.",
            host=host,
            port=port or USUAL_PORT,
            reason=getattr(error, "strerror", None) or str(error),
        )
        raise InputError(message) from None
