"""The study's route to hazard: a PGA at the site for each past event, and a curve through their rates."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.earth.geodesy import paths_between
from compute.earth.tectonics import setting_at
from compute.hazard import exceedance, recorded, stochastic
from compute.hazard.exceedance import CINTALAPA, PUBLISHED, Curve
from compute.hazard.intensity import Shaker
from compute.hazard.models import G_CM_S2, MODELS, USUAL, Ground, ground_cautions
from compute.hazard.parameters import OfShaking, SiteHazardParameters
from compute.hazard.rates import level_at
from compute.hazard.scenario import USUAL_DEPTH_KM
from compute.hazard.simulate import peaks_of
from compute.hazard.sites import site_of
from compute.hazard.smoothed import span_caution
from compute.magnitude.quantities import name_in, numbers
from compute.messages import InputError, Message, joined
from compute.result import Progress, Result, Update, silent
from compute.seismicity.catalogue import DAYS_A_YEAR, earthquakes, gap_caution
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence

LEVELS_CM_S2 = np.geomspace(0.01, 5000, 172)
_MOST_EVENTS, _RESAMPLES, _FEW = 100, 300, 20
_FARTHEST_KM, _SAME_SITE_KM, _AT_STATION_KM = 1000.0, 10.0, 3.0


def site_hazard(sequence: Sequence, parameters: SiteHazardParameters, progress: Progress = silent) -> Result:
    events = chosen_events(earthquakes(sequence)[0], parameters.event_ids)[0]
    if events.empty:
        raise InputError(Message("The catalogue has no located earthquakes with magnitudes."))
    site = site_of(parameters, parameters.vs30, sequence.places, events)
    years = parameters.years or float(np.ptp(events["days"])) / DAYS_A_YEAR
    lasting = [*([] if parameters.years else gap_caution(events["days"].to_numpy())), *span_caution(years)]
    events = events.assign(
        distance_km=paths_between(site, events)[0], depth_km=events["depth_km"].fillna(USUAL_DEPTH_KM)
    )
    events = events[
        (events["distance_km"] < _FARTHEST_KM) & (events["magnitude"] >= (parameters.least_mw or -9))
    ]
    events = (
        events
        if parameters.least_mw or parameters.pga_from == "column"
        else events.nlargest(_MOST_EVENTS, "magnitude")
    )
    pga, cautions = _accelerations(sequence, events, site, parameters, progress)
    events = events.assign(
        pga_cm_s2=pga, group=np.where(events["depth_km"] <= parameters.shallow_km, *PUBLISHED)
    )[pga > 0]
    groups, resampled, random = [], list[Floats](), np.random.default_rng(0)
    for name, own in sorted(events.groupby("group"), reverse=True) if years > 0 else ():
        values = own["pga_cm_s2"].to_numpy()
        ms = getattr(parameters, f"{name}_ms") or max(own["magnitude"].max() + 0.5, 4)
        y1 = exceedance.largest_pga(
            name, ms, getattr(parameters, f"{name}_distance_km") or max(own["distance_km"].min(), 1)
        )
        if y1 <= 1.05 * values.max():
            cautions.append(
                Message(
                    "The y1 from intensity, {y1:.0f} cm/s², is hardly above an event's PGA, or is below it. "
                    "It is raised to 1.5 times that PGA.",
                    y1=y1,
                )
            )
            y1 = 1.5 * values.max()
        if (
            curve := exceedance.fitted(values, years, y1, parameters.sharpness, parameters.weighting)
        ) is None:
            cautions.append(
                Message(
                    "A group of depth is left out, as its events are too few to fit: {count}.", count=len(own)
                )
            )
            continue
        # The count is drawn too, since it is Poisson's.
        draws = (
            exceedance.fitted(
                random.choice(values, random.poisson(len(values))), years, y1, curve.s, parameters.weighting
            )
            for _draw in range(_RESAMPLES)
        )
        resampled.append(np.array([(each or curve._replace(k=0)).rate(LEVELS_CM_S2) for each in draws]))
        groups.append((name, len(own), [curve], resampled[-1]))
    if not groups:
        raise InputError(
            Message(
                "A curve needs two events or more within 1,000 km of the site, at different times and with "
                "different PGAs."
            )
        )
    groups.append(
        ("all", sum(each[1] for each in groups), [each[2][0] for each in groups], np.sum(resampled, axis=0))
    )
    is_cintalapa = bool(paths_between(site, CINTALAPA)[0] < _SAME_SITE_KM)
    described = {
        name: _described(name, count, curves, draws, parameters.return_period, is_cintalapa)
        for name, count, curves, draws in groups
    }
    curves = pd.concat(
        [_curves(name, own, draws, is_cintalapa) for name, _count, own, draws in groups], ignore_index=True
    )
    events["annual_rate"] = events.groupby("group")["pga_cm_s2"].transform(
        lambda own: exceedance.observed_rates(own.to_numpy(), years)
    )
    cautions += [
        Message(
            "The curves rest on few events: {counts}.", counts=", ".join(str(each[1]) for each in groups[:-1])
        )
    ] * (min(each[1] for each in groups) < _FEW)
    tables = {"curves": curves, "events": events.drop(columns="days").reset_index(drop=True)}
    return Result(
        {
            name: table.assign(caution=str(joined(lasting))) if lasting else table
            for name, table in tables.items()
        },
        site
        | {
            "return_period": parameters.return_period,
            "years": years,
            **described.pop("all"),
            "groups": described,
            "cautions": [str(each) for each in lasting],
        },
        (*lasting, *cautions),
    )


def _described(
    name: str, count: int, curves: list[Curve], draws: Floats, return_period: float, is_cintalapa: bool
) -> dict[str, Any]:
    low, high = np.quantile(level_at(LEVELS_CM_S2, draws, 1 / return_period), [0.05, 0.95])
    found = {
        "events": count,
        "pga_cm_s2": exceedance.level_of(curves, 1 / return_period),
        "pga_low_cm_s2": float(low),
        "pga_high_cm_s2": float(high),
    }
    if name in PUBLISHED:
        found |= curves[0]._asdict() | (
            {"published_cm_s2": exceedance.level_of([PUBLISHED[name]], 1 / return_period)}
            if is_cintalapa
            else {}
        )
    return found


def _curves(name: str, curves: list[Curve], draws: Floats, is_cintalapa: bool) -> pd.DataFrame:
    low, high = np.quantile(draws, [0.05, 0.95], axis=0)
    rows = {
        "group": name,
        "level_g": LEVELS_CM_S2 / G_CM_S2,
        "level_cm_s2": LEVELS_CM_S2,
        "annual_rate": sum(curve.rate(LEVELS_CM_S2) for curve in curves),
    }
    published = PUBLISHED[name].rate(LEVELS_CM_S2) if is_cintalapa and name in PUBLISHED else np.nan
    return pd.DataFrame(rows | {"rate_05": low, "rate_95": high, "published_rate": published})


def _accelerations(
    sequence: Sequence,
    events: pd.DataFrame,
    site: dict[str, Any],
    parameters: SiteHazardParameters,
    progress: Progress,
) -> tuple[Floats, list[Message]]:
    """In cm/s²."""
    if parameters.pga_from == "column":
        if not parameters.pga_column:
            raise InputError(Message("Name the column that has each event's PGA, in cm/s²."))
        given = (
            events["id"]
            .map(
                numbers(sequence.events, name_in(sequence.events, parameters.pga_column)).set_axis(
                    sequence.events["id"]
                )
            )
            .to_numpy(float)
        )
        lacking = int((~(given > 0)).sum())
        return given, [Message("Events left out, as they have no PGA: {count:,}.", count=lacking)] * bool(
            lacking
        )
    if parameters.pga_from == "model":
        return _from_models(events, Ground(site["vs30_m_s"], parameters.medium))
    station, cautions = (
        _station_for(sequence, site, parameters) if parameters.pga_from == "summation" else ("", [])
    )
    pga, drawn = [], 0
    for number, event in enumerate(events.to_dict("records")):
        progress(
            Update(
                number / len(events),
                Message("Event {number:,} of {count:,}", number=number + 1, count=len(events)),
            )
        )
        if found := station and recorded.small_event_for(sequence, event, station, event["distance_km"]):
            pga.append(peaks_of(recorded.summed_records(event, *found, parameters))["pga_cm_s2"])
        else:
            drawn += 1
            distance_km = max(float(np.hypot(event["distance_km"], event["depth_km"])), 1)
            pga.append(
                _stochastic_pga(
                    event["magnitude"], distance_km, parameters.medium, parameters.path_s_km, parameters.seed
                )
            )
    cautions += [
        Message(
            "Events simulated stochastically, for want of a small record near them: {count:,} of {total:,}.",
            count=drawn,
            total=len(events),
        )
    ] * bool(station and drawn)
    return np.array(pga, float), cautions + ground_cautions("stochastic", site["vs30_m_s"]) * bool(drawn)


@lru_cache(maxsize=2000)
def _stochastic_pga(mw: float, distance_km: float, medium: Any, path_s_km: float, seed: int) -> float:
    random = np.random.default_rng([seed, round(1000 * distance_km)])
    return 100 * float(np.abs(stochastic.record(mw, distance_km, medium, random, 100.0, path_s_km)).max())


def _from_models(events: pd.DataFrame, ground: Ground) -> tuple[Floats, list[Message]]:
    pga, cautions = [], dict[str, Message]()
    for event in events.itertuples():
        setting = str(setting_at(event.latitude, event.longitude, event.depth_km))
        shaker = Shaker.of(OfShaking(vs30=ground.vs30_m_s), setting, min(max(event.depth_km, 0), 690))
        at = shaker.ruptures(np.array([event.magnitude]), np.array([event.distance_km]))
        pga.append(G_CM_S2 * np.exp(MODELS[USUAL[setting]].motion("pga", at, ground)[0].mean()))
        cautions |= {str(each): each for each in shaker.cautions(at, ground.vs30_m_s)}
    return np.array(pga), list(cautions.values())


def _station_for(
    sequence: Sequence, site: dict[str, Any], parameters: SiteHazardParameters
) -> tuple[str, list[Message]]:
    stations = sequence.stations[sequence.stations["code"].isin(sequence.records["station"].unique())]
    stations = stations[stations["code"] == parameters.station] if parameters.station else stations
    if stations.empty:
        raise InputError(
            Message(
                "Summing needs records of small events from a station at the site. Add waveforms, or choose "
                "another method."
            )
        )
    away_km = paths_between(site, stations)[0]
    code = str(stations["code"].iloc[away_km.argmin()])
    far = Message(
        "The summed records are those of station {station}, {km:.0f} km from the site.",
        station=code,
        km=float(away_km.min()),
    )
    return code, [far] * bool(away_km.min() > _AT_STATION_KM)
