"""The command that repeats a run, with the file that it is to be given."""

import shlex
from dataclasses import replace
from typing import Any

from compute.analyses import ANALYSES, Analysis
from compute.parameters import Parameters
from compute.sensitivity.factors import SETTINGS
from compute.sensitivity.study import Study
from compute.sequence.tables import Sequence

_MOST_ITEMS = 8


def _words(parameters: Parameters, name: str) -> list[str] | None:
    """None if no option can spell it."""
    declared, value, option = (
        parameters.declarations()[name],
        getattr(parameters, name),
        name.replace("_", "-"),
    )
    if declared.from_files:
        return None
    if isinstance(value, bool):
        return [f"--{'' if value else 'no-'}{option}"]
    if declared.words:
        return (
            [
                f"--{option}",
                *(f"{each:.17f}".rstrip("0") + "0" if "e" in str(each) else str(each) for each in value),
            ]
            if value
            else None
        )
    preset = next((key for key, own in declared.presets.items() if own == value), None)
    if (
        isinstance(value, tuple)
        and 0 < len(value) <= _MOST_ITEMS
        and all(isinstance(each, str) and "," not in each for each in value)
    ):
        value = ",".join(value)
    text = preset or ("" if value is None else str(value) if isinstance(value, str | int | float) else None)
    return None if text is None else [f"--{option}={text}"]


def _changed(parameters: Parameters) -> dict[str, list[str] | None]:
    usual = type(parameters).model_fields
    return {name: _words(parameters, name) for name, value in parameters if value != usual[name].default}


def command_of(analysis: Analysis, parameters: Parameters, file: str) -> str:
    options = [word for words in _changed(parameters).values() for word in words or ()]
    return shlex.join(["sismoscopio", analysis.name, file, *options, "-o", "result.csv"])


def data_of(analysis: Analysis, parameters: Parameters, sequence: Sequence) -> Sequence:
    """Its settings hold what no option can spell: a long list of events, an edited model."""
    values = parameters.model_dump(mode="json")
    unspelled = {name: values[name] for name, words in _changed(parameters).items() if words is None}
    return replace(
        sequence, settings={**sequence.settings, analysis.settings or analysis.name: unspelled}, notes=()
    )


def command_of_study(study: Study, file: str) -> str:
    varied = [word for key, values in study.vary.items() for word in ("--vary", f"{key}={','.join(values)}")]
    through = ["--through", ",".join(study.steps[:-1])] * (len(study.steps) > 1)
    design = [word for name in ("design", "draws", "draw_seed") for word in _changed_design(study, name)]
    return shlex.join(
        ["sismoscopio", "sweep", study.steps[-1], file, *through, *varied, *design, "-o", "result.csv"]
    )


def _changed_design(study: Study, name: str) -> list[str]:
    return (_words(study, name) or []) if getattr(study, name) != Study.model_fields[name].default else []


def data_of_study(study: Study, sequence: Sequence) -> Sequence:
    """With each step's usual parameters as its settings."""
    settings: dict[str, Any] = dict(sequence.settings)
    for step in (step for step in study.base if step in (*study.steps, *SETTINGS)):
        analysis = ANALYSES[step]
        settings[analysis.settings or step] = analysis.parameters_for(sequence, study.base[step]).model_dump(
            mode="json"
        )
    return replace(sequence, settings=settings, notes=())
