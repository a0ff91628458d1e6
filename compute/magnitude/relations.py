"""Relations of one measure of size to another: the published ones, and those that the user has fitted."""

from typing import Any

import numpy as np

from compute.arrays import Floats
from compute.magnitude.moments import LOG_DYNE_CM_PER_NM, mw_of
from compute.messages import N_
from compute.parameters import Parameters, parameter

LOG_M0, LOG_M0_NM, MW = "log_m0_dyne_cm", "log_m0_nm", "mw"
OF_MOMENT = (LOG_M0, LOG_M0_NM, MW)
# As a relation's x: whichever scale the event has.
ANY_SCALE = "magnitude"
SHALLOW_KM = 50.0


class Segment(Parameters):
    """`scatter` is of single events about the line. It is unknown for the published ones."""

    slope: float = parameter(..., "Slope")
    intercept: float = parameter(..., "Intercept")
    x_from: float = parameter(..., "From")
    x_to: float = parameter(..., "To")
    slope_error: float = parameter(0.0, "Slope")
    intercept_error: float = parameter(0.0, "Intercept")
    covariance: float = parameter(0.0, "Covariance")
    scatter: float | None = parameter(None, "Scatter")


class Relation(Parameters):
    name: str = parameter(..., "Name")
    x: str = parameter(..., "x")
    y: str = parameter(..., "y")
    segments: tuple[Segment, ...] = parameter(..., "Lines")
    deeper_than_km: float | None = parameter(None, "Depth")
    down_to_km: float | None = parameter(None, "Depth")

    def column(self, name: str, x: Floats) -> Floats:
        """A value of each x's segment. At a break it is the upper's, and beyond the ends the nearest's."""
        segment = np.searchsorted([each.x_from for each in self.segments[1:]], x + 1e-9)
        return np.array([getattr(each, name) for each in self.segments], float)[segment]

    def at(self, x: Floats) -> Floats:
        return self.column("slope", x) * x + self.column("intercept", x)

    def line_error(self, x: Floats) -> Floats:
        of_slope, of_intercept = self.column("slope_error", x) * x, self.column("intercept_error", x)
        return np.sqrt(np.maximum(of_slope**2 + of_intercept**2 + 2 * x * self.column("covariance", x), 0))

    def beyond(self, x: Floats) -> Floats:
        """How far each is outside the range."""
        outside = np.maximum(self.column("x_from", x) - x, x - self.column("x_to", x))
        return np.where(outside > 1e-9, outside, 0)

    def holds_at(self, depth_km: Floats) -> Any:
        deep_enough = True if self.deeper_than_km is None else depth_km > self.deeper_than_km
        return deep_enough & (True if self.down_to_km is None else depth_km <= self.down_to_km)


def converted(values: Any, given: str, wanted: str, convention: str) -> Any:
    """Between the measures of moment."""
    if given == wanted:
        return values
    at_zero = mw_of(0.0, convention)
    log_m0_nm = {LOG_M0: values - LOG_DYNE_CM_PER_NM, LOG_M0_NM: values, MW: 1.5 * (values - at_zero)}[given]
    return {LOG_M0: log_m0_nm + LOG_DYNE_CM_PER_NM, LOG_M0_NM: log_m0_nm, MW: mw_of(log_m0_nm, convention)}[
        wanted
    ]


def _published(name: str, x: str, y: str, *lines: tuple[float, ...], **depths: float) -> Relation:
    names = ("slope", "intercept", "x_from", "x_to")
    segments = tuple(Segment(**dict(zip(names, line, strict=True))) for line in lines)
    return Relation(name=name, x=x, y=y, segments=segments, **depths)


_SHALLOW, _DEEPER = N_("Padilla (1992), to 50 km deep"), N_("Padilla (1992), deeper")
TO_MOMENT = {
    "martinez": _published("Martínez (2023), ML", "ml", LOG_M0, (1.24, 16.79, 0.4, 4), (1.69, 15.05, 4, 5.1)),
    "vidal-munguia": _published(
        "Vidal & Munguía (1991), ML", "ml", LOG_M0, (1.11, 17.32, 2, 4), (1.63, 14.87, 4, 6.8)
    ),
    # She gives no lower end: 2.7 is that of her events.
    "padilla-ml": _published("Padilla (1992), ML", "ml", LOG_M0, (1.02, 17.85, 2.7, 4)),
    "padilla-m": _published("Padilla (1992), M 4.1–6", ANY_SCALE, LOG_M0, (1.18, 17.96, 4.1, 6)),
    "padilla-shallow": _published(
        N_("Padilla (1992), Ms to 50 km deep"), "ms", LOG_M0, (0.89, 20.21, 6, 8), down_to_km=SHALLOW_KM
    ),
    "padilla-intermediate": _published(
        N_("Padilla (1992), Ms deeper"), "ms", LOG_M0, (1.3, 17.57, 6, 8), deeper_than_km=SHALLOW_KM
    ),
}
# The study labels the first two the other way round; its table of radii bears these labels out.
TO_RADIUS = (
    _published(_SHALLOW, "ml", "radius_m", (77.27, -118.4, 2.7, 4.9), down_to_km=SHALLOW_KM),
    _published(_DEEPER, "ml", "radius_m", (19.78, 109.1, 2.7, 4.9), deeper_than_km=SHALLOW_KM),
    _published("Padilla (1992)", "ml", "radius_m", (59.37, -43.4, 2.7, 4.9)),
)


def published_lines(x: str, y: str, convention: str) -> list[tuple[str, Floats, Floats]]:
    """Those that join these two quantities, either way round: the name, and the ends of each segment."""
    lines = []
    for relation in (*TO_MOMENT.values(), *TO_RADIUS):
        scales = ("magnitude", "ml", "ms", "mb") if relation.x == ANY_SCALE else (relation.x,)
        along = np.array([[each.x_from, each.x_to, np.nan] for each in relation.segments])
        up = np.array(
            [each.slope * ends + each.intercept for each, ends in zip(relation.segments, along, strict=True)]
        )
        for size, other, order in ((x, y, 1), (y, x, -1)):
            if size.partition("_")[0] in scales and (
                other == relation.y or {other, relation.y} <= set(OF_MOMENT)
            ):
                first, second = (along.ravel(), converted(up.ravel(), relation.y, other, convention))[::order]
                lines.append((relation.name, first, second))
    return lines
