"""The parameters of hazard, scenarios and simulated ground motion."""

import re
from typing import Any, Literal, Self

import pydantic

from compute.earth.tectonics import SETTINGS
from compute.messages import N_, InputError, Message
from compute.parameters import OfEvents, Parameters, parameter

MODEL_TITLES = {
    "boore2014": "Boore et al. (2014)",
    "sadigh1997": "Sadigh et al. (1997)",
    "arroyo2010": "Arroyo et al. (2010)",
    "garcia2005": "García et al. (2005)",
    "stochastic": N_("Stochastic ω²"),
}
AUTOMATIC = N_("automatic")
MEDIUM, MODELS, CATALOGUE, RUPTURE = (
    N_("Stochastic model"),
    N_("Ground-motion models"),
    N_("Catalogue"),
    N_("Rupture"),
)
CEILING = N_("Largest acceleration, y1")
ROCK_M_S = 760.0
_BY_SETTING = {"auto": N_("By place and depth"), **SETTINGS}


class OfMedium(Parameters):
    """The defaults are Padilla Hernández's (1992), for the Isthmus of Tehuantepec."""

    stress_drop_mpa: float = parameter(10.0, "Stress drop", unit="MPa", low=0.01, high=200, group=MEDIUM)
    q0: float = parameter(
        109.0,
        "Q0",
        "Q = Q0 f^α. Vidal gives 236 f for the Ranges and 161 f for the Valley.",
        low=1,
        high=1e5,
        group=MEDIUM,
    )
    alpha: float = parameter(0.81, "α", low=-1, high=2, group=MEDIUM)
    kappa_s: float = parameter(0.023, "κ", unit="s", low=0, high=0.5, group=MEDIUM)
    vs_km_s: float = parameter(3.09, "Vs", unit="km/s", low=1, high=6, group=MEDIUM)
    density_g_cm3: float = parameter(2.65, "Density", unit="g/cm³", low=1, high=6, group=MEDIUM)

    @property
    def medium(self) -> "OfMedium":
        return OfMedium.model_construct(**{name: getattr(self, name) for name in OfMedium.model_fields})


class OfGround(OfMedium):
    vs30: float | None = parameter(
        None,
        "Vs30",
        "The speed of S in the top 30 m: 760 is rock, and 250 a valley's soil.",
        unit="m/s",
        low=50,
        high=3500,
        blank=N_("the place's, or 760"),
    )


class OfSite(Parameters):
    site: tuple[float, float] | None = parameter(
        None, "Site", "Its longitude and latitude.", blank=N_("lon, lat"), words=("LON", "LAT")
    )
    town: str | None = parameter(None, "Town", "By name, in place of a site.", blank=N_("one nearby"))

    @pydantic.model_validator(mode="after")
    def _is_on_earth(self) -> Self:
        if self.site and not (abs(self.site[0]) <= 360 and abs(self.site[1]) <= 90):
            raise InputError(Message("A site is a longitude and then a latitude, in degrees."))
        return self


class OfGrid(Parameters):
    box: tuple[float, float, float, float] | None = parameter(
        None,
        "Box",
        "West, east, south and north, in degrees.",
        blank=AUTOMATIC,
        words=("WEST", "EAST", "SOUTH", "NORTH"),
    )
    cells: int = parameter(50, "Sites a side", low=2, high=400)

    @pydantic.model_validator(mode="after")
    def _is_a_box(self) -> Self:
        if self.box and not (0 < self.box[1] - self.box[0] <= 90 and -89 <= self.box[2] < self.box[3] <= 89):
            raise InputError(
                Message("The box goes from west to east and from south to north, over 90° at most.")
            )
        return self


def branches(text: str) -> dict[str, float]:
    """`boore2014:0.7, sadigh1997:0.3` as weights that add up to 1."""
    weights: dict[str, float] = {}
    for part in re.split(r"[\s,;]+", re.sub(r"\s*[:=]\s*", ":", text.strip().lower())):
        name, _colon, weight = part.partition(":")
        if name not in MODEL_TITLES or not re.fullmatch(r"(\d{1,6}\.?\d*|\.\d+)?", weight):
            raise InputError(
                Message("“{value}” is not one of {names}", value=part[:40], names=", ".join(MODEL_TITLES))
            )
        weights[name] = weights.get(name, 0) + float(weight or 1)
    if not any(weights.values()):
        raise InputError(Message("some weight must be above 0"))
    return {name: weight / sum(weights.values()) for name, weight in weights.items() if weight}


def periods(text: str | None) -> tuple[tuple[float, float], ...]:
    """`2010:3.5, 1970:5` as years and magnitudes."""
    found = [
        re.fullmatch(r"([12]\d{3}(?:\.\d+)?)\s*[:=]\s*(\d(?:\.\d+)?)", part.strip())
        for part in re.split("[,;]", text or "")
        if part.strip()
    ]
    if not all(found):
        raise InputError(Message("write each year with its magnitude, like 2010:3.5, 1970:5"))
    return tuple((float(each[1]), float(each[2])) for each in found if each)


class OfReturn(Parameters):
    return_period: float = parameter(
        475.0,
        "Return period",
        "475 years is a chance of 10% in 50 years, and 2475 one of 2%.",
        unit=N_("years"),
        low=1,
        high=1e6,
    )


class OfHazard(OfEvents, OfGround, OfReturn):
    b: float | None = parameter(
        None,
        "b",
        "Of the catalogue, areas and points. Faults keep theirs.",
        low=0.3,
        high=2.5,
        blank=N_("their own"),
    )
    m_max: float | None = parameter(
        None,
        "Largest Mw",
        "Of the catalogue, areas and points. Faults keep theirs.",
        low=3,
        high=9.6,
        blank=N_("their own"),
    )
    without: tuple[str, ...] | None = parameter(None, "Leave out", "Sources, by name.")
    levels: tuple[float, ...] | None = parameter(
        None, "Levels", "Of PGA.", unit="g", blank=AUTOMATIC, words=("G", "...")
    )
    model: str | None = parameter(
        None,
        "Ground-motion model",
        "For every source: one of boore2014, sadigh1997, arroyo2010, garcia2005 and stochastic; or several "
        "with weights, like "
        "boore2014:0.7, stochastic:0.3.",
        blank=N_("by setting"),
        group=MODELS,
    )
    crustal: str = parameter("boore2014:0.7, sadigh1997:0.3", "Crust", group=MODELS)
    interface: str = parameter("arroyo2010", "Plate interface", group=MODELS)
    inslab: str = parameter("garcia2005", "Inside the slab", group=MODELS)
    truncation: float | None = parameter(
        None,
        "Scatter is cut at",
        "In standard deviations; 0 is no scatter.",
        unit="σ",
        low=0,
        blank=N_("no limit"),
        group=MODELS,
    )
    max_distance_km: float = parameter(500.0, "Sources within", unit="km", low=1, high=1500, group=MODELS)
    smoothed: bool = parameter(
        True, "Use the catalogue", "Its main shocks, smoothed, as a source.", group=CATALOGUE
    )
    m_min: float = parameter(5.0, "Least Mw", low=3, high=9, group=CATALOGUE)
    completeness: str | None = parameter(
        None,
        "Complete since",
        "Years, each with the magnitude above which no event is missed: 2010:3.5, 1970:5.",
        blank=AUTOMATIC,
        group=CATALOGUE,
    )
    smoothing_km: float = parameter(
        15.0,
        "Smoothing",
        "The deviation of a Gaussian. Choose more for a sparse catalogue.",
        unit="km",
        low=3,
        high=200,
        group=CATALOGUE,
    )
    setting: Literal["auto", "crustal", "interface", "inslab"] = parameter(
        "auto", "Setting", choices=_BY_SETTING, group=CATALOGUE
    )

    @pydantic.field_validator("truncation", mode="before")
    @classmethod
    def _may_be_endless(cls, value: Any) -> Any:
        return None if str(value).lower() in ("inf", "none") else value

    @pydantic.field_validator("model", "crustal", "interface", "inslab", "completeness")
    @classmethod
    def _can_be_read(cls, text: str | None, field: pydantic.ValidationInfo) -> str | None:
        if text is not None:
            (periods if field.field_name == "completeness" else branches)(text)
        return text

    @pydantic.field_validator("levels")
    @classmethod
    def _are_accelerations(cls, levels: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if levels and (min(levels) <= 0 or len(levels) > 200):
            raise InputError(Message("give up to 200, all above 0"))
        return levels

    def models_for(self, setting: str) -> dict[str, float]:
        return branches(self.model or getattr(self, setting))


class HazardParameters(OfHazard, OfSite):
    pass


class MapParameters(OfHazard, OfGrid):
    at: Literal["grid", "places", "stations"] = parameter(
        "grid", "Sites", choices={"grid": N_("A grid"), "places": N_("Places"), "stations": N_("Stations")}
    )


class OfShaking(OfGround):
    intensity_model: Literal[
        "auto", "allen2012", "boore2014", "sadigh1997", "arroyo2010", "garcia2005", "stochastic"
    ] = parameter(
        "auto",
        "Model",
        choices={"auto": N_("By place and depth"), "allen2012": "Allen et al. (2012)", **MODEL_TITLES},
    )


class ScenarioParameters(OfEvents, OfShaking, OfGrid):
    event: str | None = parameter(None, "Event", "By its id.", blank=N_("the largest"))
    mw: float | None = parameter(None, "Mw", low=2, high=9.6, blank=N_("the event's"))
    epicentre: tuple[float, float] | None = parameter(
        None, "Epicentre", "Its longitude and latitude.", blank=N_("the event's"), words=("LON", "LAT")
    )
    depth_km: float | None = parameter(None, "Depth", unit="km", low=0, high=700, blank=N_("the event's"))
    strike: float | None = parameter(
        None, "Strike", unit="°", low=0, high=360, blank=N_("unknown"), group=RUPTURE
    )
    dip: float | None = parameter(None, "Dip", unit="°", low=1, high=90, blank=AUTOMATIC, group=RUPTURE)
    rake: float | None = parameter(None, "Rake", unit="°", low=-180, high=180, blank=AUTOMATIC, group=RUPTURE)


class OfSimulation(OfMedium):
    station: str | None = parameter(None, "Station", blank=AUTOMATIC)
    path_s_km: float = parameter(
        0.0,
        "Duration added by the path",
        "The study adds none; 0.05 is usual, and lowers the peaks far away.",
        unit="s/km",
        low=0,
        high=1,
        group=MEDIUM,
    )
    seed: int = parameter(0, "Seed", "Of the random draws.", low=0, high=10**9, group=MEDIUM)
    rupture_speed: float = parameter(
        0.75, "Rupture speed", "As a share of Vs.", low=0.3, high=0.98, group=RUPTURE
    )
    start_along: float = parameter(
        0.5, "Start along strike", "As a share of the length.", low=0, high=1, group=RUPTURE
    )
    start_down: float = parameter(
        0.5, "Start down dip", "As a share of the width.", low=0, high=1, group=RUPTURE
    )
    front: Literal["radial", "unilateral"] = parameter(
        "radial", "Front", choices={"radial": N_("Radial"), "unilateral": N_("Along strike")}, group=RUPTURE
    )
    fault_strike: float = parameter(0.0, "Strike", unit="°", low=0, high=360, group=RUPTURE)
    fault_dip: float = parameter(90.0, "Dip", unit="°", low=0, high=90, group=RUPTURE)
    stress_ratio: float = parameter(
        1.0,
        "Ratio of stress drops",
        "The large event's over the small one's.",
        low=0.1,
        high=10,
        group=RUPTURE,
    )
    stages: int | None = parameter(
        None,
        "Stages",
        "Two go through Mw 5, which suits a large step.",
        low=1,
        high=2,
        blank=AUTOMATIC,
        group=RUPTURE,
    )


class SimulationParameters(OfEvents, OfSimulation):
    method: Literal["stochastic", "summation", "observed"] = parameter(
        "stochastic",
        "Method",
        choices={
            "stochastic": N_("Stochastic ω²"),
            "summation": N_("Summing a small event"),
            "observed": N_("Only the record"),
        },
    )
    event: str | None = parameter(None, "Event", "By its id.", blank=N_("the largest"))
    target_mw: float | None = parameter(None, "Mw", low=1, high=9, blank=N_("the event's"))
    distance_km: float | None = parameter(
        None, "Distance", "From the hypocentre.", unit="km", low=1, high=1000, blank=N_("the station's")
    )
    small_event: str | None = parameter(None, "Small event", "By its id.", blank=AUTOMATIC)
    small_mw: float | None = parameter(None, "Its Mw", low=-1, high=8, blank=N_("the event's"))
    low_hz: float | None = parameter(
        None,
        "Band from",
        "Summing would magnify the noise below it.",
        unit="Hz",
        low=0.01,
        high=5,
        blank=AUTOMATIC,
        group=RUPTURE,
    )


class SiteHazardParameters(OfEvents, OfSimulation, OfGround, OfSite):
    return_period: float = parameter(100.0, "Return period", unit=N_("years"), low=1, high=1e6)
    pga_from: Literal["stochastic", "summation", "model", "column"] = parameter(
        "stochastic",
        "Each event's PGA",
        choices={
            "stochastic": N_("Stochastic ω²"),
            "summation": N_("Summing a small event"),
            "model": N_("Ground-motion model"),
            "column": N_("From a column"),
        },
    )
    pga_column: str | None = parameter(None, "Column", "Of the events' table, in cm/s².")
    weighting: float = parameter(
        1.0,
        "Weight of strong shaking",
        "Each point weighs as its PGA to this power; 0 weighs all alike.",
        low=0,
        high=3,
    )
    years: float | None = parameter(
        None, "Years observed", low=0.01, high=1e4, blank=N_("the catalogue's span"), group=CATALOGUE
    )
    least_mw: float | None = parameter(
        None, "Least Mw", low=0, high=9, blank=N_("the 100 largest"), group=CATALOGUE
    )
    shallow_km: float = parameter(50.0, "Shallow events reach", unit="km", low=0, high=700, group=CATALOGUE)
    shallow_ms: float | None = parameter(
        None, "Shallow: Ms", low=4, high=9.5, blank=N_("the largest + 0.5"), group=CEILING
    )
    shallow_distance_km: float | None = parameter(
        None, "Shallow: distance", unit="km", low=1, high=1000, blank=N_("the least"), group=CEILING
    )
    intermediate_ms: float | None = parameter(
        None, "Intermediate: Ms", low=4, high=9.5, blank=N_("the largest + 0.5"), group=CEILING
    )
    intermediate_distance_km: float | None = parameter(
        None, "Intermediate: distance", unit="km", low=1, high=1000, blank=N_("the least"), group=CEILING
    )
    sharpness: float = parameter(
        2.5, "Exponent s", "How sharply the curve falls at y1.", low=0.1, high=20, group=CEILING
    )
