"""Flat-layered velocity models, and those of the studies."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
import pydantic

from compute.arrays import Floats
from compute.messages import InputError, Message
from compute.parameters import Parameters, parameter

POISSON_VP_VS = 1.73
# A gradient becomes thin layers whose speeds differ by this share, or by more if that takes too many.
_STEP_SHARE, _MOST_STEPS = 0.01, 60


class Layer(Parameters):
    top_km: float = parameter(..., "Top", "Depth of the layer's top.", unit="km", low=-10, high=1000)
    vp_km_s: float = parameter(..., "Vp", "Speed of P waves.", unit="km/s", low=0.1, high=15)
    vp_vs: float = parameter(POISSON_VP_VS, "Vp/Vs", "Ratio of P to S speed.", low=1.1, high=20)
    gradient_per_s: float | None = parameter(
        None, "Gradient", "How much Vp grows in each km below the layer's top.", unit="1/s", low=-2, high=20
    )

    density_g_cm3: float | None = parameter(
        None, "Density", "Only for synthetic waveforms.", unit="g/cm³", low=0.5, high=15
    )
    qp: float | None = parameter(None, "Qp", "Only for synthetic waveforms.", low=1, high=1e9)
    qs: float | None = parameter(None, "Qs", "Only for synthetic waveforms.", low=1, high=1e9)

    @pydantic.model_serializer(mode="wrap")
    def _without_blanks(self, usual: Any) -> dict[str, Any]:
        """Stored runs know their model by this form."""
        return {name: value for name, value in usual(self).items() if value or name == "top_km"}


class VelocityModel(Parameters):
    """Layers from the top down. The first reaches up to any station; the last has no bottom."""

    layers: tuple[Layer, ...] = parameter(..., "Layers")

    @pydantic.model_validator(mode="after")
    def _tops_increase(self) -> Self:
        if not self.layers:
            raise InputError(Message("the model needs at least one layer"))
        for number, (upper, lower) in enumerate(zip(self.layers, self.layers[1:], strict=False), start=2):
            if lower.top_km <= upper.top_km:
                raise InputError(
                    Message(
                        "layer {number} starts at {top:g} km, which is not below the layer before it "
                        "({previous:g} km). Each top must be deeper than the last.",
                        number=number,
                        top=lower.top_km,
                        previous=upper.top_km,
                    )
                )
            if not 0.1 <= upper.vp_km_s + (upper.gradient_per_s or 0) * (lower.top_km - upper.top_km) <= 15:
                raise InputError(
                    Message(
                        "the gradient of layer {number} takes Vp outside 0.1 to 15 km/s", number=number - 1
                    )
                )
        if self.layers[-1].gradient_per_s:
            raise InputError(Message("the last layer has no bottom, so it cannot have a gradient"))
        return self

    @classmethod
    def from_rows(cls, rows: Iterable[Iterable[Any]]) -> "VelocityModel":
        """From rows of top, Vp, Vp/Vs and, if they are known, gradient, density, Qp and Qs."""
        return cls.checked({"layers": [dict(zip(Layer.model_fields, row, strict=False)) for row in rows]})

    def with_vp_vs(self, ratio: float) -> "VelocityModel":
        return self.checked({"layers": [layer.model_dump() | {"vp_vs": ratio} for layer in self.layers]})

    def in_steps(self, share: float = _STEP_SHARE) -> "VelocityModel":
        """With each gradient as thin layers, which a vertical ray crosses in the same time."""
        if not any(layer.gradient_per_s for layer in self.layers):
            return self
        rows = []
        for layer, bottom_km in zip(self.layers, [*self.tops_km[1:], np.inf], strict=True):
            rest = (layer.vp_vs, None, layer.density_g_cm3, layer.qp, layer.qs)
            if not (gradient := layer.gradient_per_s):
                rows.append((layer.top_km, layer.vp_km_s, *rest))
                continue
            growth = np.log1p(gradient * (bottom_km - layer.top_km) / layer.vp_km_s)
            count = min(int(abs(growth) / share) + 1, _MOST_STEPS)
            below_top_km = layer.vp_km_s * np.expm1(np.linspace(0, growth, count + 1)) / gradient
            speeds = np.diff(below_top_km) * gradient * count / growth
            rows += [
                (layer.top_km + km, speed, *rest) for km, speed in zip(below_top_km[:-1], speeds, strict=True)
            ]
        return self.from_rows(rows)

    @property
    def tops_km(self) -> Floats:
        return np.array([layer.top_km for layer in self.layers])

    @property
    def speeds_km_s(self) -> Floats:
        """P in the first row, S in the second."""
        return np.array([(layer.vp_km_s, layer.vp_km_s / layer.vp_vs) for layer in self.layers]).T.copy()


def _from_speeds(*rows: tuple[float, ...]) -> VelocityModel:
    """Of top, Vp, Vs, density and Qs, which is half of Qp."""
    return VelocityModel.from_rows(
        (top, vp, round(vp / vs, 4), None, density, 2 * qs, qs) for top, vp, vs, density, qs in rows
    )


def _from_ratio(vp_vs: float, *rows: tuple[float, float]) -> VelocityModel:
    return VelocityModel.from_rows((top, vp, vp_vs) for top, vp in rows)


MODELS = {
    # Ramírez Ramos et al. (2019). It gives no S speeds.
    "sj18-2019": _from_ratio(POISSON_VP_VS, (0, 5.6), (4.5, 6.8), (9.5, 7.3), (18.2, 7.9)),
    "nava-brune-1982": _from_speeds(
        (0, 5.6, 3.2, 2.5, 300), (5, 6.6, 3.8, 2.8, 300), (20, 7.0, 4.0, 2.9, 600), (42, 8.0, 4.6, 3.4, 1000)
    ),
    # Dreger & Helmberger (1993).
    "southern-california": _from_speeds(
        (0, 5.5, 3.2, 2.4, 300),
        (5.5, 6.3, 3.6, 2.7, 300),
        (16, 6.7, 3.9, 2.8, 600),
        (35, 7.8, 4.5, 3.0, 1000),
    ),
    # Soares López (1981), with the ratio of her Wadati diagram.
    "san-miguel-1979": _from_ratio(1.7167, (0, 5.40), (10, 5.73), (15.5, 6.38), (30, 8.00)),
}
FALLBACK_MODEL = "southern-california"
