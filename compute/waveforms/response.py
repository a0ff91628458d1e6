"""An instrument's response, as the poles and zeros of its analogue part and one gain.

A digitiser's filters are left out: they are flat up to `USABLE` of the Nyquist frequency.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from compute.arrays import Floats
from compute.messages import InputError, Message

USABLE = 0.8
_LENGTHS_M = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "nm": 1e-9}
_GROUND_UNIT = re.compile(r"(m|cm|mm|um|nm)(/s(?:ec)?(/s(?:ec)?|\*\*2|\^2|2)?)?")


@dataclass(frozen=True)
class Response:
    """Counts for each metre of ground displacement: gain × Π(s − zero) / Π(s − pole), with s in rad/s."""

    zeros: tuple[complex, ...]
    poles: tuple[complex, ...]
    gain: float

    def at(self, frequency_hz: Any) -> Any:
        s = 2j * np.pi * np.asarray(frequency_hz)
        above, below = np.full(s.shape, complex(self.gain)), np.ones(s.shape, complex)
        for zero in self.zeros:
            above *= s - zero
        for pole in self.poles:
            below *= s - pole
        return np.divide(above, below, out=np.zeros_like(above), where=below != 0)

    @cached_property
    def lowest_hz(self) -> float:
        """Where it has a hundredth of the response to velocity that it has at 5 Hz."""
        frequency_hz: Floats = np.geomspace(0.002, 5, 120)
        to_velocity = np.abs(self.at(frequency_hz)) / frequency_hz
        return float(frequency_hz[np.argmax(to_velocity >= 0.01 * to_velocity[-1])])

    @classmethod
    def of(
        cls,
        zeros: Iterable[complex],
        poles: Iterable[complex],
        gain: float,
        unit: str,
        at_hz: float | None = None,
    ) -> "Response | None":
        """`gain` multiplies the poles and zeros; or, with `at_hz`, it is the counts for one `unit` there.

        None if the unit is not of ground motion, or the gain is no use.
        """
        found = _GROUND_UNIT.fullmatch(unit.lower().replace(" ", "").replace("(", "").replace(")", ""))
        shape = cls(tuple(zeros), tuple(poles), 1.0)
        size = 1.0 if at_hz is None else float(np.abs(shape.at(at_hz)))
        if not (found and size > 0 and gain != 0 and math.isfinite(gain / size)):
            return None
        derivatives = bool(found[2]) + bool(found[3])
        return cls((*shape.zeros, *[0j] * derivatives), shape.poles, gain / size / _LENGTHS_M[found[1]])

    def columns(self) -> dict[str, Any]:
        """For a sequence's table of responses."""
        roots = {name: " ".join(f"{root:.9g}" for root in getattr(self, name)) for name in ("zeros", "poles")}
        return roots | {"gain": self.gain}


ACCELERATION = Response((0j, 0j), (), 1.0)


def wood_anderson(damping: float) -> Response:
    """Of gain 1, and natural period 0.8 s."""
    natural = 2 * math.pi / 0.8
    pole = natural * complex(-damping, math.sqrt(max(1 - damping**2, 0)))
    return Response((0j, 0j), (pole, pole.conjugate()), 1.0)


def roots_in(text: str) -> tuple[complex, ...]:
    """Such as `0, 0` or `-0.037 ± 0.037i, -502`."""
    tidy = text.lower().replace("−", "-").replace("i", "j").replace("+-", "±").replace("+/-", "±")
    tidy = re.sub(r"\s*([-+±])\s*(?=[\d.]+(?:e[-+]?\d+)?j)", r"\1", tidy)
    roots: list[complex] = []
    for word in re.split(r"[\s,;]+", tidy.strip()) if tidy.strip() else ():
        try:
            roots += [complex(word.replace("±", sign)) for sign in ("+-" if "±" in word else "+")]
        except ValueError:
            roots.append(complex(math.nan))
        if not np.isfinite(roots[-1]):
            raise InputError(Message("“{value}” is not a number", value=word[:40]))
    return tuple(roots)
