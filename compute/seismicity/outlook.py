"""What is expected of a sequence: the USGS's model fitted to it, and what is done where that does not fit."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from compute.arrays import Floats, floats
from compute.earth.geodesy import paths_between
from compute.messages import Message
from compute.seismicity.aftershocks import LIKE_SIZE, Aftershocks, is_swarm
from compute.seismicity.frequency import b_positive, maximum_curvature, step_of
from compute.seismicity.parameters import ForecastParameters
from compute.seismicity.reasenberg_jones import A_GRID, Decay, weights_of_a
from compute.seismicity.regimes import REGIMES, B, completeness_of, regime_at

_ENOUGH_TO_FIT, _FEWEST_FOR_MC, _MOST_SHOCKS = 30, 20, 10
# A swarm's rate is that of its last week, uncertain twofold, and it lasts a month on average.
_SWARM_RATE_DAYS, _SWARM_LASTS_DAYS = 7.0, 30.0
_SWARM_FACTORS = 10 ** (0.3 * special.ndtri((np.arange(40) + 0.5) / 40))
_UNLIKELY, _AROUND_KM = 1e-3, 50.0


@dataclass(frozen=True)
class Outlook:
    """A mixture of Poisson counts. `steady` is a swarm's daily rate from magnitude 0."""

    decay: Decay
    a_weights: Floats
    start_days: float
    steady: float
    summary: dict[str, Any]
    warnings: list[Message]

    @property
    def weights(self) -> Floats:
        if not self.steady:
            return self.a_weights
        return np.append(self.a_weights, np.full(len(_SWARM_FACTORS), 1 / len(_SWARM_FACTORS))) / 2

    def means(self, days: float, magnitude: float) -> Floats:
        """Of this magnitude or more, in the next so many days."""
        means = 10**A_GRID * self.decay.expected(self.start_days, self.start_days + days)
        if self.steady:
            lasting_days = -_SWARM_LASTS_DAYS * math.expm1(-days / _SWARM_LASTS_DAYS)
            means = np.append(means, self.steady * lasting_days * _SWARM_FACTORS)
        return means * 10 ** (-B * magnitude)


def outlook_of(found: Aftershocks, parameters: ForecastParameters) -> Outlook:
    main, now_days, recent = found.main, found.start_days, found.recent
    proposed = regime_at(main["latitude"], main["longitude"], main["depth_km"])
    name = proposed if parameters.regime == "auto" else parameters.regime
    completeness = completeness_of(name)
    completeness = completeness._replace(
        mc=_mc(found, completeness.mc) if parameters.mc is None else parameters.mc
    )
    swarm = parameters.update and is_swarm(floats(recent, "magnitude"), floats(recent, "after_days"))
    shocks = recent[
        (recent["magnitude"] >= main["magnitude"] - LIKE_SIZE - 1e-6) & (swarm | (recent["after_days"] >= 0))
    ]
    shocks = (
        shocks.nlargest(_MOST_SHOCKS, "magnitude")
        if parameters.update
        else shocks[shocks["id"] == main["id"]]
    )
    decay = Decay(REGIMES[name], completeness, floats(shocks, "after_days"), floats(shocks, "magnitude"))
    days, warnings = floats(found.later, "after_days"), list[Message]()
    days = days[floats(found.later, "magnitude") >= decay.mc_at(days) - 1e-6]
    last_days = float(found.catalogue["days"].max() - main["days"])
    is_updated, end_days = parameters.update and last_days > 0, now_days
    weights = weights_of_a(decay.regime, main["magnitude"])
    if is_updated:
        weights = weights_of_a(decay.regime, main["magnitude"], len(days), decay.detectable(0, last_days))
        if np.exp(-(10**A_GRID) * decay.detectable(last_days, now_days)) @ weights < _UNLIKELY:
            end_days = last_days
            warnings.append(
                Message(
                    "The catalogue seems to stop {days:.3g} days before that moment, and that time is not "
                    "fitted. Refresh it.",
                    days=now_days - last_days,
                )
            )
        weights = weights_of_a(decay.regime, main["magnitude"], len(days), decay.detectable(0, end_days))
    elif parameters.update:
        warnings.append(
            Message("The catalogue has nothing after the main shock, so the forecast is generic.")
        )
    steady, fit = 0.0, "swarm" if swarm else "second-shock" if len(shocks) > 1 else "fits"
    if swarm:
        over_days = float(np.clip(end_days - recent["after_days"].min(), 1, _SWARM_RATE_DAYS))
        lately = recent[
            (recent["after_days"] > end_days - over_days) & (recent["magnitude"] >= completeness.mc - 1e-6)
        ]
        steady = len(lately) / over_days * 10 ** (B * completeness.mc)
    if fit != "fits":
        warnings.insert(
            0, _what_was_done(bool(steady), shocks[shocks["id"] != main["id"]]["magnitude"].max(), swarm)
        )
    elif is_updated and (ratio := _late_ratio(decay, days, end_days)) is not None:
        fit = "slower" if ratio > 1 else "faster"
        warnings.insert(
            0,
            Message(
                "The model fits badly: of late there have been {ratio:.2g} times the events that it expects. "
                "The forecast is not corrected for that.",
                ratio=ratio,
            ),
        )
    if weights[[0, -1]].max() > 0.2:
        warnings.insert(
            0,
            Message(
                "The number of aftershocks is beyond the model's range. Check Mc, the radius and the main "
                "shock."
            ),
        )
    if is_updated and (own_b := _other_b(floats(found.later, "magnitude"), completeness.mc)):
        warnings.append(
            Message(
                "These aftershocks have a b of {b:.2f}, and the model's is 1: its numbers are less sure far "
                "from Mc.",
                b=own_b,
            )
        )
    a_mean = float(A_GRID @ weights)
    summary = {
        "regime": name,
        "proposed_regime": proposed,
        "model": "bayesian" if is_updated else "generic",
        "fit": fit,
        "mc": completeness.mc,
        "fitted_events": len(days) * is_updated,
        "a": a_mean,
        "a_error": float(np.sqrt((A_GRID - a_mean) ** 2 @ weights)),
        "b": B,
        "p": decay.regime.p,
        "c_days": decay.regime.c_days,
    }
    return Outlook(decay, weights, now_days, steady, summary, warnings)


def _what_was_done(goes_on: bool, second_mw: float, swarm: bool) -> Message:
    if goes_on:
        return Message(
            "This is a swarm, which the model of aftershocks does not fit. Half the weight is given to the "
            "last week's rate going on for about a month."
        )
    if swarm:
        return Message(
            "This was a swarm, which the model of aftershocks does not fit. It is quiet now, and each of its "
            "larger shocks is given aftershocks of its own."
        )
    return Message(
        "There was a second large shock, of magnitude {mw:.1f}, which the model of one main shock does not "
        "fit. It is given aftershocks of its own.",
        mw=second_mw,
    )


def _mc(found: Aftershocks, usual: float) -> float:
    """The USGS's; higher if the catalogue is coarser, and lower if that leaves too few events and it is
    finer.
    """
    later = floats(found.later, "magnitude")
    # Completeness changes from place to place, so only events nearby can tell it.
    around = found.catalogue[paths_between(found.centre, found.catalogue)[0] <= found.radius_km + _AROUND_KM]
    samples = [rows for rows in (found.later, found.events, around) if len(rows) >= _FEWEST_FOR_MC]
    if not samples:
        return (
            max(usual, float(found.catalogue["magnitude"].min()))
            if len(found.catalogue) >= _FEWEST_FOR_MC / 2
            else usual
        )
    own = maximum_curvature(floats(samples[0], "magnitude"))
    if own > usual + 0.25:
        return own
    thirtieth = (
        math.floor(10 * np.sort(later)[-_ENOUGH_TO_FIT] + 1e-6) / 10 if len(later) >= _ENOUGH_TO_FIT else own
    )
    return min(max(thirtieth, own), usual)


def _other_b(in_order: Floats, mc: float) -> float | None:
    found = b_positive(in_order[in_order >= mc - 1e-6], 0.1, step_of(in_order))
    return found.b if abs(found.b - B) > max(0.3, 2.5 * found.error) else None


def _late_ratio(decay: Decay, days: Floats, end_days: float) -> float | None:
    """The events of the later half of the time over those expected, if it is far from 1 and no accident."""
    if end_days < 0.01 or not len(days):
        return None
    late, share = (
        int((days > end_days / 2).sum()),
        decay.detectable(end_days / 2, end_days) / decay.detectable(0, end_days),
    )
    chance = min(special.bdtr(late, len(days), share), special.bdtrc(late - 1, len(days), share))
    ratio = late / (len(days) * share)
    return ratio if chance < _UNLIKELY and not 0.5 < ratio < 2 else None
