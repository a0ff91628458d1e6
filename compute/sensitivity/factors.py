"""What can be varied: a step's parameter, or a change to the data. Values are text, as they are typed."""

import re
import typing
from dataclasses import dataclass
from typing import Any

import numpy as np

from compute.analyses import ANALYSES
from compute.formats.text import to_number
from compute.hazard.parameters import MODEL_TITLES
from compute.magnitude.relations import TO_MOMENT
from compute.messages import InputError, Message, some_of
from compute.parameters import Declaration, Parameters
from compute.sensitivity.changes import WITHOUT_STATION, Changes, is_change, layer_of, stations_used
from compute.sequence.checks import model_for
from compute.sequence.tables import Sequence

# The steps that can come before another, in their order; and those whose settings others read.
UPSTREAM = ("locate", "correlate", "relocate", "amplitudes", "spectra", "mechanisms", "fault")
SETTINGS = ("magnitudes", "homogenise")
EVERY, MOST_RUNS = "*", 400
# For those whose default says nothing of their scale.
_USUAL_VALUES = {
    "relocate.damping": "10, 20, 40, 80, 160",
    "vp_vs": "1.68, 1.73, 1.78",
    "speed_percent": "-3, 0, 3",
    "b": "0.8, 1, 1.2",
    "m_max": "6.5, 7, 7.5",
    "vs30": "250, 400, 760",
}


@dataclass(frozen=True)
class Factor:
    """Of a change to the data, the `step` is blank."""

    step: str
    name: str

    @classmethod
    def of_key(cls, key: str) -> "Factor":
        """Unchecked: for a key that `named` once gave."""
        step, _dot, name = key.rpartition(".")
        return cls(step, name)

    @classmethod
    def named(cls, text: str, analysis: str, through: tuple[str, ...] = ()) -> "Factor":
        """`relocate.damping`; or bare, if it is the analysis's own, a change, or an earlier step's."""
        step, _dot, name = text.strip().removeprefix("--").rpartition(".")
        name = name.replace("-", "_")
        for owner in [step] if step else [analysis, "", *reversed(through)]:
            if (
                is_change(name)
                if not owner
                else owner in (analysis, *UPSTREAM, *SETTINGS) and name in variable(owner)
            ):
                return cls(owner, name)
        known = some_of([*variable(analysis), *Changes.model_fields], 60)
        raise InputError(
            Message(
                "“{value}” cannot be varied. These can: {names}; or an earlier step's, like "
                "relocate.damping.",
                value=text[:40],
                names=known,
            )
        )

    @property
    def key(self) -> str:
        return f"{self.step}.{self.name}" if self.step else self.name

    @property
    def declared(self) -> Declaration:
        if layer_of(self.name) is not None and not self.step:
            return Declaration("Vp", unit="km/s")
        return self._owner.declarations()[self.name]

    @property
    def label(self) -> Message:
        if (number := layer_of(self.name)) is not None and not self.step:
            return Message("Vp of layer {number}", number=number)
        return Message(self.declared.label)

    @property
    def kind(self) -> Any:
        return self._owner.value_type(self.name) if self.name in self._owner.model_fields else float

    @property
    def _owner(self) -> type[Parameters]:
        return ANALYSES[self.step].parameters if self.step else Changes

    def value(self, text: str) -> Any:
        """Several words are a list; none is a blank."""
        return (
            text.split() if typing.get_origin(self.kind) is tuple and not self.declared.presets else text
        ) or None

    def choices(self, sequence: Sequence) -> list[str]:
        if self.name == WITHOUT_STATION:
            return stations_used(sequence)
        if self.kind is str and self.name in ("model", "crustal", "interface", "inslab"):
            return list(MODEL_TITLES)
        named = (
            TO_MOMENT
            if self.key == "homogenise.relations"
            else self.declared.choices or self.declared.presets
        )
        return ["on", "off"] if self.kind is bool else list(named)

    def values_in(self, text: str, sequence: Sequence) -> tuple[str, ...]:
        """`10, 20, 40`; `10:40:4`, from, to and how many; or `*` for every choice. With `;`, commas are
        decimal.
        """
        values = []
        for part in map(
            str.strip, re.sub(r"(\d),(\d)", r"\1.\2", text).split(";") if ";" in text else text.split(",")
        ):
            ends = [to_number(each) for each in part.split(":")]
            if len(ends) == 3 and None not in ends:
                low, high, count = typing.cast(list[float], ends)
                values += [
                    self.written(each)
                    for each in np.linspace(low, high, int(np.clip(count, 1, MOST_RUNS + 1)))
                ]
            else:
                values += self.choices(sequence) if part == EVERY else [part]
        if not any(values):
            raise InputError(Message("{name}: {cause}", name=self.label, cause=Message("a value is needed")))
        if self.name == WITHOUT_STATION and (unknown := set(values) - {"", *stations_used(sequence)}):
            raise InputError(
                Message(
                    "These stations have no readings to leave out: {names}.", names=some_of(sorted(unknown))
                )
            )
        return tuple(dict.fromkeys(values))

    def written(self, number: float) -> str:
        return str(round(number)) if self.kind is int else f"{number:.5g}"

    def suggested(self, sequence: Sequence) -> str:
        if choices := self.choices(sequence):
            return EVERY if len(choices) > 3 else ", ".join(choices)
        if usual_values := _USUAL_VALUES.get(self.key) or _USUAL_VALUES.get(self.name):
            return usual_values
        if not self.step:
            speed = model_for(sequence, None)[0].layers[(layer_of(self.name) or 1) - 1].vp_km_s
            return ", ".join(f"{speed * scale:.3g}" for scale in (0.95, 1, 1.05))
        usual = getattr(ANALYSES[self.step].parameters_for(sequence, {}), self.name)
        if not (usual and self.kind in (int, float)):
            return ""
        return ", ".join(
            dict.fromkeys(
                map(
                    self.written,
                    np.clip(usual * np.array([0.7, 1, 1.4]), self.declared.low, self.declared.high),
                )
            )
        )


def variable(analysis: str) -> list[str]:
    declarations = ANALYSES[analysis].parameters.declarations()
    return [
        name
        for name, declared in declarations.items()
        if not declared.from_files and name not in ("event_ids", "regions")
    ]
