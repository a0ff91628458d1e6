"""Which scale each reading takes."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, Integers, positions
from compute.magnitude.parameters import MagnitudeParameters
from compute.magnitude.regions import NORTHERN_BAJA, region_of
from compute.magnitude.scales import DURATION_SCALES, LOCAL_SCALES
from compute.messages import N_, InputError, Message

_PUBLISHED: dict[str, dict[str, Any]] = {"ml": LOCAL_SCALES, "md": DURATION_SCALES}
_ELSEWHERE = {"ml": LOCAL_SCALES["hutton-boore"], "md": DURATION_SCALES["lee"]}
_COEFFICIENTS = {"ml": ("n", "k", "constant"), "md": ("c1", "c2", "c3")}
_CHANGED = N_("Your own")


class Choice(NamedTuple):
    """By reading: its scale's number, its station's correction, and whether its path leaves its region."""

    scales: list[Any]
    scale: Integers
    correction: Floats
    crosses: Booleans
    warnings: list[Message]

    @property
    def commonest(self) -> Any:
        return self.scales[int(np.bincount(self.scale, minlength=1).argmax())]


def choose(
    kind: str,
    rows: pd.DataFrame,
    events: pd.DataFrame,
    stations: pd.DataFrame,
    parameters: MagnitudeParameters,
) -> Choice:
    """`kind` is "ml" or "md"."""
    asked, own = getattr(parameters, f"{kind}_scale"), getattr(parameters, f"own_{kind}")
    if asked == "own" and own is None:
        raise InputError(
            Message(
                "The project has no {name} scale of its own. Calibrate one, or choose another.",
                name=kind.upper(),
            )
        )
    regions, listed = parameters.regions or NORTHERN_BAJA, positions(stations["code"], rows["station"])
    source = region_of(events, regions)[rows["event"]]
    crosses = (source >= 0) & (listed >= 0) & (np.append(region_of(stations, regions), -1)[listed] != source)
    scales, scale, warnings = (
        [_PUBLISHED[kind].get(asked) or own or _ELSEWHERE[kind]],
        np.zeros(len(rows), int),
        [],
    )
    if asked == "region" or (asked == "automatic" and (parameters.regions or own is None)):
        scales += [getattr(region, f"{kind}_scale") or scales[0] for region in regions]
        scale = source + 1
        if kind == "ml" and not parameters.regions:
            scales, scale = [*scales, LOCAL_SCALES["baja"]], np.where(crosses, len(scales), scale)
        if own is None and any(scales[number] is scales[0] for number in np.unique(scale)):
            warnings.append(
                Message(
                    "{name} is on California's scale, by {scale}, for want of one for this region. Calibrate "
                    "your own.",
                    name=kind.upper(),
                    scale=scales[0].name,
                )
            )
    elif not (parameters.regions or asked in ("ranges", "valley")):
        crosses = np.zeros(len(rows), bool)
    typed = {name: getattr(parameters, f"{kind}_{name}") for name in _COEFFICIENTS[kind]}
    if changes := {name: value for name, value in typed.items() if value is not None}:
        scales, warnings = [each.model_copy(update=changes | {"name": _CHANGED}) for each in scales], []
    correction = np.zeros(len(rows))
    for number, each in enumerate(scales if parameters.corrections != "none" else []):
        if each.corrections and parameters.corrections == "automatic":
            by_code = {one.station: one.value for one in each.corrections}
        else:
            by_code = (
                stations.reindex(columns=["code", f"{kind}_correction"])
                .set_index("code")
                .iloc[:, 0]
                .to_dict()
            )
        values = np.nan_to_num([by_code.get(code, 0.0) for code in rows["station"].cat.categories])
        correction[scale == number] = values[rows["station"].cat.codes[scale == number]]
    return Choice(scales, scale, correction, crosses, warnings)
