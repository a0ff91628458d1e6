"""The parameters of magnitudes, their calibration, regressions, the conversion to Mw and the discriminant."""

from typing import Literal

from compute.magnitude.moments import CONVENTIONS
from compute.magnitude.regions import ScaleRegion
from compute.magnitude.relations import TO_MOMENT, Relation
from compute.magnitude.scales import DURATION_SCALES, GAIN, LOCAL_SCALES, DurationScale, LocalScale
from compute.messages import N_
from compute.parameters import OfEvents, parameter

READINGS, OWN_ML, OWN_MD, ERRORS = (
    N_("Readings"),
    N_("Change the ML scale"),
    N_("Change the MD scale"),
    N_("Errors"),
)
_WAYS = {"automatic": N_("Automatic"), "region": N_("By region"), "own": N_("The project's")}
_AUTOMATIC = N_("Automatic is the project's own, if it has one; else by region; else that of California.")
_THE_SCALES = N_("the scale's")


class MagnitudeParameters(OfEvents):
    ml_scale: Literal["automatic", "region", "own", "ranges", "valley", "baja", "hutton-boore"] = parameter(
        "automatic",
        "ML scale",
        _AUTOMATIC,
        choices=_WAYS | {key: each.name for key, each in LOCAL_SCALES.items()},
    )
    md_scale: Literal["automatic", "region", "own", "ranges", "valley", "resnom-mc", "lee"] = parameter(
        "automatic",
        "MD scale",
        _AUTOMATIC,
        choices=_WAYS | {key: each.name for key, each in DURATION_SCALES.items()},
    )
    corrections: Literal["automatic", "listed", "none"] = parameter(
        "automatic",
        "Station corrections",
        "Automatic takes the scale's own, or the station list's if the scale has none.",
        choices={
            "automatic": N_("Automatic"),
            "listed": N_("As in the station list"),
            "none": N_("Do not correct"),
        },
    )
    average: Literal["median", "mean"] = parameter(
        "median",
        "Of the stations, take",
        choices={"median": N_("The median"), "mean": N_("The mean")},
        group=READINGS,
    )
    gain: float = parameter(
        GAIN,
        "Wood–Anderson gain",
        "That of amplitudes in mm: 2080, or the older 2800.",
        low=1,
        high=1e5,
        group=READINGS,
    )
    unknown_unit: Literal["skip", "mm", "mm-pp", "nm"] = parameter(
        "skip",
        "Amplitudes of unknown unit",
        "Also those of HYPO71 and Hypoinverse, which may have been read on any instrument's record.",
        choices={
            "skip": N_("Leave them out"),
            "mm": N_("Wood–Anderson mm"),
            "mm-pp": N_("Wood–Anderson mm, peak to peak"),
            "nm": N_("nm of ground motion"),
        },
        group=READINGS,
    )
    ml_n: float | None = parameter(
        None, "n", "Of log(r/100).", low=-10, high=10, blank=_THE_SCALES, group=OWN_ML
    )
    ml_k: float | None = parameter(None, "k", "Of r − 100.", low=-1, high=1, blank=_THE_SCALES, group=OWN_ML)
    ml_constant: float | None = parameter(
        None, "Constant", "The ML of 1 mm at 100 km.", low=-50, high=50, blank=_THE_SCALES, group=OWN_ML
    )
    md_c1: float | None = parameter(
        None, "C1", "The constant.", low=-50, high=50, blank=_THE_SCALES, group=OWN_MD
    )
    md_c2: float | None = parameter(
        None, "C2", "Of log τ.", low=-50, high=50, blank=_THE_SCALES, group=OWN_MD
    )
    md_c3: float | None = parameter(None, "C3", "Of τ.", low=-1, high=1, blank=_THE_SCALES, group=OWN_MD)
    own_ml: LocalScale | None = parameter(None, "ML scale", from_files=True)
    own_md: DurationScale | None = parameter(None, "MD scale", from_files=True)
    regions: tuple[ScaleRegion, ...] | None = parameter(None, "Regions", from_files=True)


class CalibrationParameters(MagnitudeParameters):
    hold: Literal["none", "k", "both"] = parameter(
        "none",
        "Find",
        "What is not found is held at the value of the scale in use. Hold what the distances cannot tell.",
        choices={
            "none": N_("n, k and corrections"),
            "k": N_("n and corrections"),
            "both": N_("Only corrections"),
        },
    )
    reference_stations: tuple[str, ...] | None = parameter(
        None, "Reference stations", "Their corrections sum to zero: choose those on rock.", blank=N_("all")
    )
    vs_km_s: float = parameter(3.4, "Vs", "For Q.", unit="km/s", low=0.1, high=10)


class RegressionParameters(OfEvents):
    x: str | None = parameter(
        None,
        "x",
        "A scale such as ml or mw, log_m0 (dyne·cm), a column, or log_ before one.",
        blank=N_("automatic"),
    )
    y: str | None = parameter(None, "y", blank=N_("automatic"))
    segments: int = parameter(1, "Lines", low=1, high=2)
    method: Literal["ols", "orthogonal"] = parameter(
        "ols",
        "Fit",
        "Ordinary least squares is too flat where x has errors too.",
        choices={"ols": N_("Ordinary"), "orthogonal": N_("Orthogonal")},
    )
    error_ratio: float = parameter(
        1.0,
        "Error of y over x's",
        "Standard errors, in their own units. For the orthogonal fit.",
        low=1e-6,
        high=1e6,
    )
    break_at: float | None = parameter(None, "Break", "Where two lines part.", blank=N_("estimated"))
    join: Literal["automatic", "joined", "free"] = parameter(
        "automatic",
        "At the break",
        "Automatic joins the lines unless the data clearly jump.",
        choices={"automatic": N_("Automatic"), "joined": N_("Joined"), "free": N_("Free")},
    )
    group: str | None = parameter(None, "Fit by", "A column whose groups are also fitted apart.")
    group_at: float | None = parameter(
        None, "Parted at", "For a column of numbers, such as 50 for depth_km.", blank=N_("median")
    )
    seed: int = parameter(0, "Seed", "Seed of the resampling.", low=0)


class MwParameters(OfEvents):
    relations: tuple[str, ...] | None = parameter(
        None,
        "Published relations",
        "In order of preference: martinez, vidal-munguia, padilla-ml, padilla-m, padilla-shallow, "
        "padilla-intermediate.",
        choices={key: each.name for key, each in TO_MOMENT.items()},
    )
    fit_relations: bool = parameter(
        True, "Fit the other scales", "To Mw, where twenty events or more have both."
    )
    prefer_computed: bool = parameter(
        False, "Computed ML and MD first", "Off, they only fill in where the catalogue has none."
    )
    convention: Literal["iaspei", "hanks-kanamori"] = parameter(
        "iaspei",
        "Mw convention",
        "That of Hanks & Kanamori, which the studies use, is 0.033 higher.",
        choices=CONVENTIONS,
    )
    measured_error: float = parameter(
        0.1, "Of a measured Mw", "Assumed where none is given.", low=0, high=2, group=ERRORS
    )
    published_error: float = parameter(
        0.2,
        "Of a published relation",
        "Assumed, since the studies give no scatter.",
        low=0,
        high=2,
        group=ERRORS,
    )
    unconverted_error: float = parameter(
        0.4,
        "With no relation",
        "Assumed for a magnitude that is taken as it is.",
        low=0,
        high=2,
        group=ERRORS,
    )
    kept: tuple[Relation, ...] = parameter((), "Relations", from_files=True)


class ExplosionParameters(OfEvents):
    relation: Literal["fit", "martinez", "vidal-munguia", "padilla-ml"] = parameter(
        "fit",
        "Earthquakes follow",
        choices={"fit": N_("A robust fit to these events")}
        | {key: each.name for key, each in TO_MOMENT.items() if each.x == "ml"},
    )
    deficit: float | None = parameter(
        None,
        "Flag below by",
        "In log M0. Automatic is 3.5 times the earthquakes' scatter, and at least 0.3.",
        low=0,
        high=10,
        blank=N_("automatic"),
    )
    utc_offset_h: float | None = parameter(
        None, "Hours ahead of UTC", "For the hour of day.", low=-12, high=14, blank=N_("by longitude")
    )
