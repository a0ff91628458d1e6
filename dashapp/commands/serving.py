"""The commands of a server: itself, its workers and its passwords."""

import argparse
import getpass
import logging
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from compute.messages import InputError, Message, unwritable
from dashapp import commands
from dashapp.commands.options import given_values
from dashapp.i18n import _
from dashapp.settings import JobSettings, ServerSettings

if TYPE_CHECKING:
    from dashapp.workspace import Workspace


def serve(options: argparse.Namespace) -> None:
    from dashapp.server import run_server

    settings = ServerSettings.of(given_values(options, ServerSettings))
    reading = commands.read(options) if options.files else None
    if reading:
        commands.warn(commands.remarks_of(options, reading.sequence))
    run_server(
        _prepared(options),
        settings,
        reading=reading,
        example=options.example,
        host=options.host,
        port=options.port,
        open_browser=not options.no_browser,
    )


def worker(options: argparse.Namespace) -> None:
    from dashapp.jobs import broker_module

    settings = JobSettings.of(given_values(options, JobSettings))
    if not settings.broker:
        raise InputError(Message("A worker needs a broker. Give --broker, or set SISMOSCOPIO_BROKER."))
    _prepared(options)
    broker_module("worker").run_worker(settings)


def password(options: argparse.Namespace) -> None:
    """From the keyboard, or from a pipe; never from an option, which others could read."""
    from dashapp.access import passwords

    text = getpass.getpass(_("New password: ")) if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
    if sys.stdin.isatty() and text != getpass.getpass(_("Again: ")):
        raise InputError(Message("The two are not the same."))
    passwords.keep(_prepared(options), passwords.READER if options.reader else passwords.EDITOR, text)
    print(_("The password is set. Restart the server for it to hold."))


def _prepared(options: argparse.Namespace) -> "Workspace":
    """The jobs' processes learn of the workspace and the centres from the environment."""
    from dashapp.workspace import VARIABLE, Workspace
    from dashapp.workspace.downloads import CENTRES_VARIABLE, offered_centres

    folder = (
        Path(options.workspace).expanduser() if options.workspace else Workspace.current().folder
    ).resolve()
    os.environ[VARIABLE] = str(folder)
    if centres := vars(options).get("centres"):
        os.environ[CENTRES_VARIABLE] = str(Path(centres).resolve())
    offered_centres()  # a faulty list stops the server now, not a user later
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(str(folder), error) from None
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    logging.getLogger("sismoscopio").setLevel(logging.INFO)
    return Workspace(folder)
