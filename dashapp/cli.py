"""The command line. Only `serve` imports Dash."""

import argparse
import io
import os
import sys
from collections.abc import Callable

from compute.analyses import ANALYSES
from compute.examples import EXAMPLES
from compute.fdsn.query import Query
from compute.fdsn.waveforms import WaveformQuery
from compute.formats import WRITERS
from compute.formats.options import ReadOptions
from compute.messages import InputError
from compute.version import __version__
from dashapp import commands
from dashapp.briefing.parameters import BriefingParameters
from dashapp.commands import briefing, serving, sweep
from dashapp.commands.options import add_parameters, with_option
from dashapp.i18n import LANGUAGES, _, language, say, system_language
from dashapp.settings import JobSettings, ServerSettings

BAD_INPUT, INTERRUPTED = 2, 130
_OF_THE_SERVER = ("serve", "worker", "password")


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console may lack “≥” or “ñ”
    language.set(_language_asked(arguments))
    parser, subparsers = _parsers(arguments)
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help", "--version")):
        arguments = ["serve", *arguments]
    if arguments[0] not in subparsers:
        parser.parse_args(arguments)  # exits, with the help, the version or the list of commands
    options = subparsers[arguments[0]].parse_intermixed_args(arguments[1:])
    try:
        options.run(options)
    except InputError as error:
        print(f"sismoscopio: {say(with_option(error.message))}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _language_asked(arguments: list[str]) -> str:
    """Known before the parser is built, since the help is translated."""
    early = argparse.ArgumentParser(prog="sismoscopio", add_help=False, allow_abbrev=False)
    early.add_argument("--language", choices=LANGUAGES, default=system_language())
    return early.parse_known_args(arguments)[0].language


def _parsers(arguments: list[str]) -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    parser = argparse.ArgumentParser(
        prog="sismoscopio",
        description=_("Understand an earthquake sequence. With no command, open the dashboard."),
    )
    parser.add_argument("--version", action="version", version=f"sismoscopio {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND")

    def command(
        name: str, text: str, run: Callable[[argparse.Namespace], None], writes: tuple[str, ...] = ()
    ) -> argparse.ArgumentParser:
        # Without abbreviations, a new option cannot break a script that used a short form of an old one.
        added = subparsers.add_parser(name, help=text, description=text, allow_abbrev=False)
        added.set_defaults(run=run, command=name)
        if name == "sweep":
            added.add_argument("analysis", choices=ANALYSES, metavar="ANALYSIS", help=", ".join(ANALYSES))
        if name not in ("download", "worker", "password"):
            _add_input(added)
        added.add_argument("--language", choices=LANGUAGES, help=_("the language of messages"))
        if name not in _OF_THE_SERVER:
            added.add_argument("--json", action="store_true", help=_("print only the summary, as JSON"))
        endings = " ".join(writes or WRITERS)
        if name not in (*_OF_THE_SERVER, "info", "duplicates"):
            added.add_argument(
                "-o",
                "--output",
                metavar="OUT",
                help=_("write a file, ending in one of {endings}").format(endings=endings),
            )
        if name in _OF_THE_SERVER:
            added.add_argument("--workspace", metavar="DIR", help=_("the folder that holds the projects"))
        if name in ("serve", "worker", "download", "download-waveforms"):
            added.add_argument(
                "--centres", metavar="FILE", help=_("a JSON file of the data centres on offer, by name")
            )
        return added

    serve = command("serve", _("Open the dashboard"), serving.serve)
    serve.add_argument(
        "--host", default="127.0.0.1", help=_("the address to listen on; by default, loopback")
    )
    serve.add_argument("--port", type=int, help=_("by default 8050, or any free port if that one is taken"))
    serve.add_argument("--no-browser", action="store_true", help=_("do not open a browser"))
    add_parameters(serve, ServerSettings, _("A shared server"))
    add_parameters(command("worker", _("Run a shared server's jobs"), serving.worker), JobSettings)
    password = command("password", _("Set a shared server's password"), serving.password)
    password.add_argument("--reader", action="store_true", help=_("that of the read-only role"))
    command("info", _("Say what the files hold"), commands.info)
    command("convert", _("Write the events in another format"), commands.convert)
    command("duplicates", _("List the pairs of events that may be one earthquake"), commands.duplicates)
    add_parameters(
        command("download", _("Download events and stations from an FDSN data centre"), commands.download),
        Query,
    )
    add_parameters(
        command(
            "download-waveforms",
            _("Download the events' waveforms and responses into a .sismo file"),
            commands.download_waveforms,
        ),
        WaveformQuery,
    )
    for name, analysis in ANALYSES.items():
        add_parameters(
            command(name, _(analysis.description), commands.analyse, analysis.endings), analysis.parameters
        )
    brief = command(
        "briefing", _("Write a briefing for civil protection"), briefing.briefing, briefing.ENDINGS
    )
    brief.add_argument(
        "--institution", metavar="TEXT", help=_("who issues it; by default, as set on the Briefing page")
    )
    brief.add_argument("--logo", metavar="FILE", help=_("a PNG or JPEG picture"))
    brief.add_argument("--note", metavar="TEXT", default="", help=_("words of your own, for the first page"))
    add_parameters(brief, BriefingParameters)
    sweeping = command(
        "sweep", _("Run an analysis over several values of its parameters"), sweep.sweep, (".csv",)
    )
    sweep.add_options(sweeping, arguments[1:])
    return parser, dict(subparsers.choices)


def _add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help=_("files, folders or archives, in any order")
    )
    parser.add_argument("--example", choices=EXAMPLES, help=_("start from a built-in example"))
    parser.add_argument(
        "--duplicates",
        choices=("merge", "keep"),
        help=_("merge each pair of events that may be one earthquake into the first, or keep both"),
    )
    add_parameters(parser, ReadOptions, _("Where a file is ambiguous"))
