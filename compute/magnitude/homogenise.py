"""One Mw for each event: measured where it can be, and else converted, with its error and its origin."""

import time
from contextlib import suppress

import numpy as np
import pandas as pd

from compute.arrays import floats
from compute.magnitude.catalogue import MOMENT_SCALES, UNTYPED, by_scale, key_of
from compute.magnitude.lines import fit_lines
from compute.magnitude.moments import best_moments
from compute.magnitude.parameters import MwParameters, RegressionParameters
from compute.magnitude.quantities import KINDS, mw_parameters, quantities
from compute.magnitude.relations import ANY_SCALE, MW, TO_MOMENT, Relation, converted
from compute.messages import N_, InputError, Message
from compute.result import Progress, Result, silent
from compute.sequence.selection import chosen_events
from compute.sequence.tables import PLACE, Sequence

ORIGINS = {
    "measured": N_("measured"),
    "converted": N_("converted"),
    "extrapolated": N_("extrapolated"),
    "unconverted": N_("taken as it is"),
}
FITTED = N_("Fitted to these events")
_FEWEST_TO_FIT, _LEAST_R_SQUARED = 20, 0.5
# The error that each unit of magnitude beyond a relation's range adds.
_ERROR_BEYOND = 0.25
_AT_ODDS = 2.0


def homogenise(sequence: Sequence, parameters: MwParameters, _progress: Progress = silent) -> Result:
    """In the table `events`, `magnitude` is the Mw. Relations are fitted to all events, chosen or not."""
    return to_mw(sequence, quantities(sequence, parameters), parameters)


def every_mw(sequence: Sequence) -> tuple[pd.Series, list[Message]]:
    """By the project's settings, with the warnings. A bare catalogue has nothing to convert, and is quick."""
    events = sequence.events.reset_index(drop=True)
    sizes = (sequence.amplitudes, sequence.magnitudes, sequence.moments, sequence.mechanisms)
    if any(map(len, sizes)) or sequence.settings.get("homogenise") or {"m0_nm", MW, *KINDS} & set(events):
        result = homogenise(sequence, mw_parameters(sequence).model_copy(update={"event_ids": None}))
        return result.tables["events"]["magnitude"], list(result.warnings)
    by_type = events["magnitude"].groupby(events["magnitude_type"].fillna("")).count()
    unconverted = sum(count for name, count in by_type.items() if key_of(name) not in MOMENT_SCALES)
    counts = {"unconverted": int(unconverted), "without": int(events["magnitude"].isna().sum())}
    return events["magnitude"].round(3), _warnings(counts)


def to_mw(sequence: Sequence, table: pd.DataFrame, parameters: MwParameters) -> Result:
    """`table` is the sequence's `quantities`."""
    began, relations = time.perf_counter(), relations_for(table, parameters)
    known = table.reindex(columns=[MW, ANY_SCALE, "magnitude_type"])
    types = known["magnitude_type"].astype("str").fillna("")
    own_scale = types.map({name: key_of(name) for name in types.unique()}).astype("str")
    rows = pd.DataFrame(
        {"magnitude": known[MW].astype(float), "magnitude_error": _measured_errors(sequence, parameters)}
    )
    rows = rows.assign(origin="measured", from_scale=MW, from_value=rows["magnitude"], relation="")
    # Any relation that holds comes before any that must be stretched.
    for origin in ("converted", "extrapolated"):
        by_reach = [_conversion(relation, table, own_scale, parameters) for relation in relations]
        offers = pd.concat(
            [offer[(offer["beyond"] > 0) == (origin == "extrapolated")] for offer in by_reach]
            or [rows.head(0)]
        )
        offers = offers.sort_values("beyond", kind="stable") if relations else offers
        offers = offers[~offers.index.duplicated() & rows["magnitude"].isna()[offers.index].to_numpy()]
        rows.loc[offers.index] = offers.assign(origin=origin)[list(rows)]
    for name in (name for name in (ANY_SCALE, *table.attrs["scales"]) if name in table):
        left = rows["magnitude"].isna() & table[name].notna()
        rows.loc[left, ["magnitude", "from_value"]] = table.loc[left, name]
        rows.loc[left, ["magnitude_error", "origin"]] = parameters.unconverted_error, "unconverted"
        rows.loc[left, "from_scale"] = own_scale[left] if name == ANY_SCALE else name
    rows = rows.assign(magnitude_type="Mw").where(rows["magnitude"].notna())
    rows["magnitude"] = rows["magnitude"].round(3)
    events, warnings = chosen_events(
        sequence.events[PLACE[:-1]].reset_index(drop=True).join(rows), parameters.event_ids
    )
    if events["magnitude"].isna().all():
        raise InputError(Message("These events have no magnitudes, moments or readings to make an Mw from."))
    at_odds = (known[MW] - known[ANY_SCALE]).abs() > _AT_ODDS
    counts = {origin: int((events["origin"] == origin).sum()) for origin in ORIGINS}
    used = set(zip(events["relation"], events["from_scale"], strict=True))
    summary = {
        "events": len(events),
        **counts,
        "without": int(events["magnitude"].isna().sum()),
        "suspect": int(((events["origin"] == "measured") & events["id"].isin(table["id"][at_odds])).sum()),
        "convention": parameters.convention,
        "relations": [
            relation.model_dump(mode="json")
            for relation in relations
            if any(name == relation.name and relation.x in (scale, ANY_SCALE) for name, scale in used)
        ],
        "seconds": time.perf_counter() - began,
    }
    return Result({"events": events}, summary, (*warnings, *_warnings(summary)))


def relations_for(table: pd.DataFrame, parameters: MwParameters) -> list[Relation]:
    """Those that the user kept, those chosen, and then a fit for each scale left, the tightest first."""
    for name in parameters.relations or ():
        if name not in TO_MOMENT:
            raise InputError(
                Message("“{value}” is not one of {names}", value=name[:40], names=", ".join(TO_MOMENT))
            )
    chosen = [*parameters.kept, *(TO_MOMENT[name] for name in parameters.relations or ())]
    scales = [name for name in table.attrs["scales"] if not name.startswith(MW) and MW in table]
    fitted = []
    for name in scales if parameters.fit_relations else ():
        both = table[[name, MW]].dropna()
        if len(both) >= _FEWEST_TO_FIT and name not in [relation.x for relation in chosen]:
            with suppress(InputError):
                x, y = floats(both, name), floats(both, MW)
                lines = fit_lines(x, y, RegressionParameters(method="orthogonal", join="joined"))
                if lines.two_are_justified:
                    lines = fit_lines(
                        x, y, RegressionParameters(method="orthogonal", join="joined", segments=2)
                    )
                if lines.r_squared > _LEAST_R_SQUARED and all(
                    segment.slope > 0 for segment in lines.segments
                ):
                    fitted.append(Relation(name=FITTED, x=name, y=MW, segments=lines.segments))
    return chosen + sorted(fitted, key=lambda relation: relation.segments[0].scatter or 0)


def _measured_errors(sequence: Sequence, parameters: MwParameters) -> pd.Series:
    values, errors = (each.reindex(columns=[MW])[MW] for each in by_scale(sequence))
    given = errors.where(values.notna(), best_moments(sequence)["log_m0_error"] / 1.5)
    return given.where(given > 0, parameters.measured_error).astype(float)


def _conversion(
    relation: Relation, table: pd.DataFrame, own_scale: pd.Series, parameters: MwParameters
) -> pd.DataFrame:
    """For the events that have its x, at the depths where it holds."""
    given = table.reindex(columns=[relation.x])[relation.x].astype(float)
    given = given[given.notna() & relation.holds_at(floats(table, "depth_km"))]
    x = given.to_numpy()
    in_mw = (1 if relation.y == MW else 1 / 1.5) * np.hypot(
        relation.line_error(x), relation.column("scatter", x)
    )
    beyond = relation.beyond(x)
    columns = {
        "magnitude": converted(relation.at(x), relation.y, MW, parameters.convention),
        "magnitude_error": np.hypot(
            np.nan_to_num(in_mw, nan=parameters.published_error), _ERROR_BEYOND * beyond
        ),
        "from_scale": own_scale[given.index].replace("", UNTYPED) if relation.x == ANY_SCALE else relation.x,
        "from_value": x,
        "relation": relation.name,
        "beyond": beyond,
    }
    return pd.DataFrame(columns, given.index)


def _warnings(summary: dict) -> list[Message]:
    counted = {
        "suspect": Message(
            "Events whose Mw is over two units from their magnitude: {count:,}. Check the moments' unit."
        ),
        "unconverted": Message(
            "Magnitudes taken as Mw for want of a relation: {count:,}. Choose a published one, or fit and "
            "keep your own."
        ),
        "extrapolated": Message("Converted outside their relation's range: {count:,}."),
        "without": Message("Events with no magnitude of any kind: {count:,}."),
    }
    return [
        Message(message.template, count=summary[key]) for key, message in counted.items() if summary.get(key)
    ]
