"""A study: which analysis, through which earlier steps, with which values."""

import itertools
import json
import math
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from compute.analyses import ANALYSES
from compute.formats.text import to_number
from compute.messages import N_, InputError, Message
from compute.parameters import Parameters, parameter
from compute.sensitivity.changes import changed_model, input_changed_by
from compute.sensitivity.factors import MOST_RUNS, SETTINGS, UPSTREAM, Factor
from compute.sequence.checks import model_for
from compute.sequence.tables import Sequence

Case = dict[str, str]


class Step(NamedTuple):
    """`changes` has only those that can alter its result, so that it is not run again for the others."""

    analysis: str
    parameters: Parameters
    changes: dict[str, Any]

    @property
    def key(self) -> str:
        return json.dumps(
            [self.analysis, self.parameters.model_dump(mode="json"), self.changes], sort_keys=True
        )


class Design(Parameters):
    design: Literal["grid", "each", "ensemble"] = parameter(
        "grid",
        "Design",
        "Every combination; one at a time, beside the usual run; or random draws between the least and the "
        "most.",
        choices={"grid": N_("Grid"), "each": N_("One at a time"), "ensemble": N_("Ensemble")},
    )
    draws: int = parameter(30, "Draws", "Of an ensemble.", low=2, high=MOST_RUNS - 1)
    draw_seed: int = parameter(0, "Seed", "Of the random draws.", low=0, high=10**9)


class Study(Design):
    """`vary` has the values by a factor's key, and `base` each step's usual parameters."""

    steps: tuple[str, ...]
    vary: dict[str, tuple[str, ...]]
    base: dict[str, dict[str, Any]]

    @classmethod
    def of(
        cls,
        sequence: Sequence,
        analysis: str,
        vary: Mapping[str, str],
        through: Iterable[str] = (),
        base: Mapping[str, Mapping[str, Any]] = {},
        **design: Any,
    ) -> "Study":
        """A step whose parameter is varied or set joins the chain. Every value is checked first."""
        through = tuple(through)
        for name, among in ((analysis, ANALYSES), *((step, UPSTREAM) for step in through)):
            if name not in among:
                raise InputError(
                    Message("“{value}” is not one of {names}", value=name[:40], names=", ".join(among))
                )
        if not vary:
            raise InputError(Message("Choose something to vary, and its values."))
        factors = {Factor.named(name, analysis, through): text for name, text in vary.items()}
        wanted = {*through, *(factor.step for factor in factors), *base}
        earlier = UPSTREAM[: UPSTREAM.index(analysis)] if analysis in UPSTREAM else UPSTREAM
        steps = (*(step for step in earlier if step in wanted), analysis)
        values = {factor.key: factor.values_in(text, sequence) for factor, text in factors.items()}
        study = cls.checked(design | {"steps": steps, "vary": values, "base": base})
        read = {name for step in steps for name in ANALYSES[step].inputs}
        for factor in factors:
            if factor.step not in steps and input_changed_by(factor.key) not in read:
                raise InputError(
                    Message(
                        "{name} does not reach this result. Go through a step that uses it, such as a "
                        "location.",
                        name=factor.label,
                    )
                )
        for case in study.cases:
            study.steps_for(sequence, case)
        return study

    @property
    def factors(self) -> list[Factor]:
        return [Factor.of_key(key) for key in self.vary]

    @property
    def cases(self) -> list[Case]:
        """The first is the reference: the usual run, unless this is a grid."""
        counts = [len(values) for values in self.vary.values()]
        count = {"grid": math.prod(counts), "each": sum(counts) + 1, "ensemble": self.draws + 1}[self.design]
        if count > MOST_RUNS:
            raise InputError(
                Message(
                    "That is {count:,} runs, and a study has {most} at most.", count=count, most=MOST_RUNS
                )
            )
        if self.design == "grid":
            return [
                dict(zip(self.vary, values, strict=True)) for values in itertools.product(*self.vary.values())
            ]
        if self.design == "each":
            return [{}, *({key: value} for key, values in self.vary.items() for value in values)]
        random = np.random.default_rng(self.draw_seed)
        drawn = [self._drawn(factor, random) for factor in self.factors]
        return [{}, *(dict(zip(self.vary, values, strict=True)) for values in zip(*drawn, strict=True))]

    def _drawn(self, factor: Factor, random: np.random.Generator) -> list[str]:
        """A Latin hypercube, so that few draws still cover each range."""
        values, shares = (
            self.vary[factor.key],
            (random.permutation(self.draws) + random.random(self.draws)) / self.draws,
        )
        numbers = [number for text in values if (number := to_number(text)) is not None]
        if factor.kind in (int, float) and len(numbers) == len(values):
            return [factor.written(min(numbers) + share * np.ptp(numbers)) for share in shares]
        return [values[int(share * len(values))] for share in shares]

    def changes_in(self, case: Case) -> dict[str, Any]:
        """To the data, and to the settings of analyses that are no step."""
        given = {
            f"{step}.{name}": value
            for step, values in self.base.items()
            if step in SETTINGS and step not in self.steps
            for name, value in values.items()
        }
        own = {
            factor.key: factor.value(case[factor.key])
            for factor in self.factors
            if factor.key in case and factor.step not in self.steps
        }
        return {key: value for key, value in (given | own).items() if value is not None or "." in key}

    def steps_for(self, sequence: Sequence, case: Case) -> list[Step]:
        changes, steps = self.changes_in(case), []
        of_model = {name: value for name, value in changes.items() if input_changed_by(name) == "model"}
        # Only to refuse an impossible change now, before any step has run.
        changed_model(model_for(sequence, None)[0], of_model)
        for name in (name for name in SETTINGS if name not in self.steps):
            settings_of(sequence, name, changes)
        for name in self.steps:
            own = {
                factor.name: factor.value(case[factor.key])
                for factor in self.factors
                if factor.step == name and factor.key in case
            }
            parameters: Any = ANALYSES[name].parameters_for(sequence, self.base.get(name, {}) | own)
            # A step's own models would hide a change to the project's.
            if of_model and name in ("locate", "models", "relocate"):
                update = {"model": parameters.model and changed_model(parameters.model, of_model)}
                if getattr(parameters, "regions", None):
                    update["regions"] = tuple(
                        each.model_copy(update={"model": changed_model(each.model, of_model)})
                        for each in parameters.regions
                    )
                parameters = parameters.model_copy(update=update)
            steps.append(
                Step(
                    name,
                    parameters,
                    {
                        key: value
                        for key, value in changes.items()
                        if input_changed_by(key) in ANALYSES[name].inputs
                    },
                )
            )
        return steps


def settings_of(sequence: Sequence, analysis: str, changes: Mapping[str, Any]) -> Mapping[str, Any]:
    own = {key.partition(".")[2]: value for key, value in changes.items() if key.startswith(f"{analysis}.")}
    return (
        ANALYSES[analysis].parameters_for(sequence, own).model_dump(mode="json")
        if own
        else sequence.settings.get(analysis, {})
    )
