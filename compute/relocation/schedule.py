"""Weighting schedules: which data lead, and how hard outliers are cut, as the iterations go on."""

from compute.parameters import Parameters, parameter


class IterationSet(Parameters):
    """One row of a schedule, in the order of hypoDD's columns."""

    iterations: int = parameter(5, "Iterations", "NITER: how many iterations use this row.", low=1, high=500)
    correlation_p: float = parameter(
        1.0, "Corr. P", "WTCCP: weight of P correlation delays.", low=0, high=1e4
    )
    correlation_s: float = parameter(
        0.5, "Corr. S", "WTCCS: weight of S correlation delays.", low=0, high=1e4
    )
    correlation_cutoff: float | None = parameter(
        None,
        "Corr. cut-off",
        "WRCC: residual at which a correlation delay is dropped. From 1 up, in spreads; below 1, in seconds.",
        low=1e-4,
    )
    correlation_km: float | None = parameter(
        None, "Corr. reach", "WDCC: separation at which a correlated pair is dropped.", unit="km", low=1e-3
    )
    catalogue_p: float = parameter(1.0, "Picks P", "WTCTP: weight of P delays from picks.", low=0, high=1e4)
    catalogue_s: float = parameter(0.5, "Picks S", "WTCTS: weight of S delays from picks.", low=0, high=1e4)
    catalogue_cutoff: float | None = parameter(
        None,
        "Picks cut-off",
        "WRCT: residual at which a delay from picks is dropped. From 1 up, in spreads; below 1, in seconds.",
        low=1e-4,
    )
    catalogue_km: float | None = parameter(
        None,
        "Picks reach",
        "WDCT: separation at which a pair linked by picks is dropped.",
        unit="km",
        low=1e-3,
    )
    damping: float | None = parameter(
        None, "Damping", "DAMP: blank lets the program choose.", low=0, high=1e5
    )


Schedule = tuple[IterationSet, ...]


def _schedule(*rows: tuple[float | None, ...]) -> Schedule:
    return tuple(
        IterationSet.checked(dict(zip(IterationSet.model_fields, row, strict=False))) for row in rows
    )


SCHEDULES = {
    "picks": _schedule(
        (5, 0, 0, None, None, 1, 0.5, None, None),
        (5, 0, 0, None, None, 1, 0.5, 8, None),
        (10, 0, 0, None, None, 1, 0.5, 6, None),
    ),
    "correlation": _schedule(
        (5, 1, 0.5, None, None, 0, 0, None, None),
        (5, 1, 0.5, 10, None, 0, 0, None, None),
        (10, 1, 0.5, 6, None, 0, 0, None, None),
    ),
    # Picks fix the large shape first; then correlation, ten times as precise, sharpens it.
    "picks-then-correlation": _schedule(
        (5, 0.1, 0.05, None, None, 1, 0.5, None, None),
        (5, 1, 0.5, None, None, 1, 0.5, 8, None),
        (5, 1, 0.5, None, None, 0.1, 0.05, 6, None),
        (10, 1, 0.5, 12, None, 0.1, 0.05, 6, None),
        (15, 1, 0.5, 6, None, 0.05, 0.025, 6, None),
    ),
    # Martínez González (2023), for Valle de la Trinidad.
    "martinez-2023": _schedule(
        (5, 0.01, 0.01, None, None, 1, 0.5, None, None, 70),
        (5, 0.01, 0.01, None, None, 1, 0.5, 6, 5, 70),
        (5, 1, 0.5, None, 2, 0.01, 0.01, 6, 5, 70),
        (5, 1, 0.5, 6, 1, 0.01, 0.01, 6, 5, 70),
        (5, 1, 0.5, 6, 0.5, 0.01, 0.01, 6, 5, 70),
    ),
}


def automatic_schedule(*, has_correlation: bool, has_catalogue: bool) -> Schedule:
    if has_correlation and has_catalogue:
        return SCHEDULES["picks-then-correlation"]
    return SCHEDULES["correlation" if has_correlation else "picks"]
