"""The command that sweeps an analysis."""

import argparse
import sys
from typing import Any

from compute.analyses import ANALYSES
from compute.formats.table.write import as_csv
from compute.formats.text import to_number
from compute.formats.writers import save_table
from compute.messages import InputError, Message
from compute.sensitivity import sweep as sweeps
from compute.sensitivity.factors import UPSTREAM, Factor
from compute.sensitivity.headline import of_study
from compute.sensitivity.study import Design, Study
from dashapp import commands
from dashapp.commands.options import add_parameters, given_values
from dashapp.i18n import _, say


def add_options(parser: argparse.ArgumentParser, arguments: list[str]) -> None:
    """With those of the analysis that the arguments name."""
    parser.add_argument(
        "--vary",
        metavar="NAME=V1,V2,…",
        action="append",
        default=[],
        help=_(
            "a parameter and its values; FROM:TO:COUNT is a range, and * every choice. It may be repeated"
        ),
    )
    parser.add_argument(
        "--through",
        metavar="A,B,…",
        default="",
        help=_("earlier steps, from {names}").format(names=", ".join(UPSTREAM)),
    )
    parser.add_argument(
        "--set",
        metavar="STEP.NAME=V",
        action="append",
        default=[],
        help=_("a fixed parameter of an earlier step"),
    )
    parser.add_argument("--outcome", metavar="COLUMN", help=_("the number to judge"))
    parser.add_argument("--tolerance", metavar="N", help=_("the change in it that would matter"))
    add_parameters(parser, Design, _("Design"))
    if name := next((word for word in arguments if word in ANALYSES), None):
        add_parameters(parser, ANALYSES[name].parameters)


def pairs_in(texts: list[str]) -> dict[str, str]:
    for text in texts:
        if "=" not in text:
            raise InputError(
                Message(
                    "“{value}” should be a name, = and its values, like damping=20,40,80.", value=text[:40]
                )
            )
    return dict(text.split("=", 1) for text in texts)


def fixed_values(texts: list[str], analysis: str, through: tuple[str, ...]) -> dict[str, dict[str, Any]]:
    """By step."""
    base: dict[str, dict[str, Any]] = {}
    for name, text in pairs_in(texts).items():
        factor = Factor.named(name, analysis, through)
        if not factor.step:
            raise InputError(Message("{name} is no parameter. Vary it, with one value.", name=factor.label))
        base.setdefault(factor.step, {})[factor.name] = factor.value(text.strip())
    return base


def sweep(options: argparse.Namespace) -> None:
    name, reading = options.analysis, commands.read(options)
    commands.check_output(options.output, reading, (".csv",))
    sequence, through = reading.sequence, tuple(filter(None, map(str.strip, options.through.split(","))))
    base = fixed_values(options.set, name, through)
    base[name] = base.get(name, {}) | given_values(options, ANALYSES[name].parameters)
    study = Study.of(sequence, name, pairs_in(options.vary), through, base, **given_values(options, Design))
    if options.tolerance and not (to_number(options.tolerance) or 0) > 0:
        raise InputError(Message("“{value}” is not a valid value", value=options.tolerance[:40]))
    commands.warn(commands.remarks_of(options, sequence))
    for step in study.steps:
        ANALYSES[step].warm_up()
    try:
        result = sweeps.sweep(
            sequence, study, commands.show_progress, options.outcome, to_number(options.tolerance or "")
        )
    finally:
        commands.status_line("")
    commands.warn(result.warnings)
    runs = result.tables["runs"]
    if options.output:
        save_table(runs, options.output, synthetic=sequence.synthetic)
    if options.json:
        rows = runs.astype(object).where(runs.notna(), None).to_dict("records")
        commands.print_json({**result.summary, "rows": rows, "synthetic": sequence.synthetic})
        return
    print("\n".join(map(say, of_study(result.summary))), flush=True)
    if not options.output:
        sys.stdout.buffer.write(as_csv(runs.iloc[:, : len(study.vary) + 5]).encode())
