"""Serve the dashboard with waitress, a production server that also runs on Windows."""

import errno
import ipaddress
import logging
import os
import signal
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Any

import waitress

from compute.formats import Reading
from compute.messages import InputError, Message, unwritable
from dashapp.app import create_app
from dashapp.i18n import say
from dashapp.workspace import EXAMPLE_PREFIX, VARIABLE, Workspace
from dashapp.workspace.downloads import CENTRES_VARIABLE, offered_centres
from dashapp.workspace.upload import LARGEST_UPLOAD_BYTES

USUAL_PORT = 8050
_THREADS = 16


def run_server(
    *,
    reading: Reading | None,
    example: str | None,
    host: str,
    port: int | None,
    workspace: str | None,
    open_browser: bool,
    centres: str | None = None,
) -> None:
    folder = (Path(workspace).expanduser() if workspace else Workspace.current().folder).resolve()
    os.environ[VARIABLE] = str(folder)
    if centres:
        os.environ[CENTRES_VARIABLE] = str(Path(centres).resolve())
    offered_centres()  # a faulty list stops the server now, not a user later
    try:
        folder.mkdir(parents=True, exist_ok=True)
        first = Workspace(folder).create(reading).id if reading else example and EXAMPLE_PREFIX + example
    except OSError as error:
        raise unwritable(str(folder), error) from None
    Workspace(folder).tidy()
    server = _listen(create_app(first).server, host, port)
    # A name such as localhost may stand for several addresses.
    address, bound = (
        getattr(server, "effective_listen", None) or [(server.effective_host, server.effective_port)]
    )[0]
    listening = ipaddress.ip_address(address)
    if not listening.is_loopback:
        warning = Message(
            "There is no password: anyone who can reach this address can read and add projects."
        )
        print(say(warning), file=sys.stderr)
    shown = "127.0.0.1" if listening.is_unspecified else f"[{address}]" if listening.version == 6 else address
    url = f"http://{shown}:{bound}/"
    print(say(Message("Sismoscopio is at {url} (Ctrl+C stops it)", url=url)), flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # An orderly exit stops the jobs too.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    server.run()


def _listen(application: Any, host: str, port: int | None) -> Any:
    try:
        return waitress.create_server(
            application,
            host=host,
            port=USUAL_PORT if port is None else port,
            threads=_THREADS,
            max_request_body_size=LARGEST_UPLOAD_BYTES + 1,
        )
    except (OSError, OverflowError, ValueError) as error:
        if port is None and getattr(error, "errno", None) == errno.EADDRINUSE:
            return _listen(application, host, 0)
        message = Message(
            "Cannot listen on {host}, port {port} ({reason}). Choose another --host or --port.",
            host=host,
            port=port or USUAL_PORT,
            reason=getattr(error, "strerror", None) or str(error),
        )
        raise InputError(message) from None
