"""The command that writes a briefing."""

import argparse
import threading
from pathlib import Path

from compute.formats.writers import save_bytes, save_text
from compute.messages import InputError, in_file, unreadable
from dashapp import commands
from dashapp.briefing.parameters import BriefingParameters
from dashapp.commands.options import given_values

ENDINGS = (".pdf", ".txt")


def briefing(options: argparse.Namespace) -> None:
    # These are slow to import, and meanwhile the coasts can unpack.
    from dashapp import basemap

    threading.Thread(target=basemap.load).start()
    from dashapp.briefing import compose, pdf
    from dashapp.workspace import institution

    reading = commands.read(options)
    commands.check_output(options.output, reading, ENDINGS)
    parameters = BriefingParameters.checked(given_values(options, BriefingParameters))
    commands.warn(commands.remarks_of(options, reading.sequence))
    issuer = compose.Issuer(
        institution.name() if options.institution is None else options.institution,
        _logo(options.logo) if options.logo else institution.logo(),
    )
    files = dict.fromkeys((source.part_of or source).base_name for source, _format in reading.files)
    made, pictures = compose.compose(reading.sequence, parameters, issuer, files, note=options.note)
    if options.output and options.output.lower().endswith(".pdf"):
        save_bytes(options.output, pdf.as_pdf(made, pictures))
    elif options.output:
        save_text(made.as_message(), options.output)
    if options.json:
        commands.print_json(made.numbers | {"synthetic": reading.sequence.synthetic})
    else:
        print(made.as_message(), end="")


def _logo(name: str) -> bytes:
    from dashapp.briefing.pictures import LOGO_PX, as_png

    try:
        return as_png(Path(name).read_bytes(), LOGO_PX)
    except OSError as error:
        raise unreadable(name, error) from None
    except InputError as error:
        raise InputError(in_file(name, error.message)) from None
