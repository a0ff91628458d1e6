"""What a study's runs show, as far as they have got: the table, the spread, its causes, and who wanders."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from compute.analyses import ANALYSES
from compute.arrays import floats, positions
from compute.earth.geodesy import paths_between
from compute.mechanism.planes import frames_of, kagan_deg
from compute.messages import InputError, Message, joined, some_of
from compute.sensitivity.outcomes import KAGAN, OUTCOMES, Outcome, outcome_of
from compute.sensitivity.study import Study

_ENSEMBLE_RANGE = (0.05, 0.95)


class Trial(NamedTuple):
    """A finished case. `table` gives a table of one of its steps, by the step's number."""

    measures: dict[str, float | None]
    table: Callable[[int, str], pd.DataFrame]
    error: Message | None = None


@dataclass(frozen=True)
class Findings:
    """A trial is None until its case has run."""

    study: Study
    trials: list[Trial | None]

    @cached_property
    def solved(self) -> dict[int, Trial]:
        return {number: trial for number, trial in enumerate(self.trials) if trial and not trial.error}

    @cached_property
    def rows(self) -> pd.DataFrame:
        """A row for each case: its values, the outcomes, and then the rest of its summary."""
        analysis, count = self.study.steps[-1], len(self.trials)
        measured = pd.DataFrame(
            [trial.measures if trial else {} for trial in self.trials], range(count), dtype=float
        )
        measured = measured.dropna(axis=1, how="all")
        measured = measured.reindex(columns=list(dict.fromkeys([*OUTCOMES.get(analysis, {}), *measured])))
        if KAGAN in measured:
            measured[KAGAN] = pd.Series(
                {number: self._turn_deg(trial) for number, trial in self.solved.items()}, dtype=float
            )
        values = pd.DataFrame(self.study.cases, columns=list(self.study.vary))
        return values.join(measured.drop(columns=list(values), errors="ignore"))

    @property
    def outcomes(self) -> list[str]:
        return [name for name in self.rows if name not in self.study.vary]

    def values(self, name: str) -> pd.Series:
        """Strikes are written on the reference's side of their period."""
        if name not in self.outcomes:
            raise InputError(
                Message("“{value}” is not one of {names}", value=name[:40], names=some_of(self.outcomes, 30))
            )
        values, period = self.rows[name], self.outcome(name).period
        if not (period and values.count()):
            return values
        first = values.dropna().iloc[0] % period
        return first + (values - first + period / 2) % period - period / 2

    def outcome(self, name: str) -> Outcome:
        return outcome_of(self.study.steps[-1], name)

    def _turn_deg(self, trial: Trial) -> float:
        """The median over the events, from their mechanisms in the first run that was solved."""
        tables = (
            each.table(-1, ANALYSES[self.study.steps[-1]].main_table)
            for each in (next(iter(self.solved.values())), trial)
        )
        first, own = (rows.dropna(subset="strike").drop_duplicates("id").set_index("id") for rows in tables)
        both = first.index.intersection(own.index)
        return (
            round(float(np.median(kagan_deg(frames_of(first.loc[both]), frames_of(own.loc[both])))), 2)
            if len(both)
            else np.nan
        )

    @property
    def locating_step(self) -> int | None:
        return max(
            (at for at, name in enumerate(self.study.steps) if not ANALYSES[name].main_table), default=None
        )

    @cached_property
    def wander(self) -> pd.DataFrame | None:
        """The first run's events, each with its farthest distance from there, in any run that kept it."""
        if (step := self.locating_step) is None or len(self.solved) < 2:
            return None
        first, *others = (trial.table(step, "events") for trial in self.solved.values())
        away_km = np.full((len(others), len(first)), np.nan)
        for row, events in zip(away_km, others, strict=True):
            at = positions(first["id"], events["id"])
            here, there = first.iloc[at[at >= 0]], events[at >= 0]
            row[at[at >= 0]] = np.hypot(
                paths_between(here, there)[0], floats(here, "depth_km") - floats(there, "depth_km")
            )
        found = first[["id", "time", "latitude", "longitude", "depth_km", "magnitude"]]
        return found.assign(wander_km=np.fmax.reduce(away_km), runs_lost=np.isnan(away_km).sum(axis=0))

    def causes(self, name: str) -> pd.DataFrame:
        """The largest first. `low` and `high` are the outcome's ends as that factor alone changes.

        In a grid the others are at their first values; in an ensemble they are means over the factor's
        thirds or choices.
        """
        values, design, found = self.values(name), self.study.design, []
        for key, choices in self.study.vary.items():
            given = self.rows[key]
            if design == "ensemble":
                numbers = pd.to_numeric(given, errors="coerce")
                is_range = given.nunique() > len(choices) and numbers.count() > 3
                if is_range:
                    thirds = pd.qcut(numbers.rank(method="first"), 3, labels=False)
                    given = (
                        numbers.groupby(thirds).transform("mean").map("≈{:.3g}".format, na_action="ignore")
                    )
                ends = values.groupby(given).mean()
            else:
                others = [
                    self.rows[other] == own[0]
                    for other, own in self.study.vary.items()
                    if other != key and design == "grid"
                ]
                is_own = np.logical_and.reduce([given.notna() | (given.index == 0), *others])
                ends = values[is_own].set_axis(given[is_own].fillna("").array)
            if len(ends := ends.dropna()) > 1:
                found.append(
                    (
                        key,
                        ends.min(),
                        ends.max(),
                        str(ends.idxmin()),
                        str(ends.idxmax()),
                        self._spread(name, ends.min(), ends.max()),
                    )
                )
        causes = pd.DataFrame(found, columns=["factor", "low", "high", "low_at", "high_at", "spread"])
        return causes.sort_values("spread", ascending=False, kind="stable").reset_index(drop=True)

    def _spread(self, name: str, low: float, high: float) -> float:
        """As its tolerance is: a difference, or a percentage of the smaller."""
        if not self.outcome(name).is_ratio or low == high:
            return float(high - low)
        return min(100 * float(high - low) / max(min(abs(low), abs(high)), 1e-300), 1e9)

    def summary(self, name: str | None = None, tolerance: float | None = None) -> dict[str, Any]:
        """It is "robust" only when every run has given a value; "fragile" as soon as two differ enough."""
        name = name or next(iter(self.outcomes), "")
        errors = [trial.error for trial in self.trials if trial and trial.error]
        summary: dict[str, Any] = {
            "steps": list(self.study.steps),
            "design": self.study.design,
            "runs": len(self.trials),
            "finished": len(self.solved) + len(errors),
            "failed": len(errors),
            "outcome": name,
            "verdict": "unknown",
        }
        if not name or (values := self.values(name).dropna()).size < 2:
            return summary
        is_ensemble = self.study.design == "ensemble"
        low, high = map(
            float, values.quantile(_ENSEMBLE_RANGE if is_ensemble and len(values) >= 20 else (0, 1))
        )
        tolerance, causes = tolerance or self.outcome(name).tolerance, self.causes(name)
        spread, is_whole = self._spread(name, low, high), len(values) == len(self.trials)
        return summary | {
            "with_value": len(values),
            "low": low,
            "high": high,
            "spread": spread,
            "tolerance": tolerance,
            "verdict": "fragile" if spread > tolerance else "robust" if is_whole else "unknown",
            "causes": causes.to_dict("records"),
            "median_wander_km": None
            if self.wander is None or not self.wander["wander_km"].count()
            else float(self.wander["wander_km"].median()),
        }

    @property
    def warnings(self) -> list[Message]:
        errors = {str(trial.error): trial.error for trial in self.trials if trial and trial.error}
        said = [joined([Message("A run was refused."), error]) for error in list(errors.values())[:5]]
        is_of_a_site = self.study.steps[-1] in ("hazard", "site-hazard") and "longitude" in self.rows
        if (
            is_of_a_site
            and self.rows["longitude"].nunique() > 1
            and not {"site", "town"} & {each.name for each in self.study.factors}
        ):
            said.insert(
                0, Message("These runs chose different sites, so they cannot be compared. Name the site.")
            )
        return said
