"""All the sources of a calculation: those given, and the catalogue's."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from compute.earth.geodesy import LocalFrame
from compute.formats import hazard_sources
from compute.hazard.headline import CATALOGUE_NAMES, POINTS, label_of
from compute.hazard.parameters import OfHazard
from compute.hazard.rates import Group
from compute.hazard.smoothed import smoothed
from compute.hazard.sources import KINDS, Source, as_table, fault_with_defaults, sources_in
from compute.mechanism.fault import corners
from compute.messages import InputError, Message, joined, some_of
from compute.sequence.editing import stack
from compute.sequence.tables import Sequence

_FEW_POINTS = 8
ASSUMED_SLIP_MM_YR, ASSUMED_RATE = 1.0, 0.01


@dataclass(frozen=True)
class SourceModel:
    """`lasting` are the warnings that go into every export."""

    groups: list[Group]
    catalogue: dict[str, Any] | None
    warnings: list[Message]
    lasting: list[Message]

    @property
    def places(self) -> pd.DataFrame:
        """Of every corner and point, with a share of the rate."""
        return pd.concat(
            [
                pd.DataFrame(group.source.outline, columns=["longitude", "latitude"]).assign(
                    annual_rate=group.rate / len(group.source.outline)
                )
                if group.points is None
                else group.points
                for group in self.groups
            ]
        )

    def with_caution(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(caution=str(joined(self.lasting))) if self.lasting else table

    def as_geojson(self, *, synthetic: bool) -> str:
        sources = []
        for group in self.groups:
            own = {"name": group.name} | (
                {"caution": str(joined(self.lasting))} if group.name in CATALOGUE_NAMES.values() else {}
            )
            places = (
                []
                if group.points is None
                else group.points[["longitude", "latitude", "annual_rate"]].to_numpy().tolist()
            )
            changes = [
                {"outline": ((round(x, 5), round(y, 5)),), "annual_rate": rate} for x, y, rate in places
            ] or [{}]
            sources += [group.source.model_copy(update=own | change) for change in changes]
        return hazard_sources.write(sources, synthetic=synthetic)


@lru_cache(maxsize=4)
def _given(sequence: Sequence) -> list[Group]:
    groups, alike = list[Group](), dict[tuple[Any, ...], list[Source]]()
    sources = sources_in(sequence.sources)
    are_many = sum(source.kind == "point" for source in sources) > _FEW_POINTS
    for number, source in enumerate(sources, start=1):
        if source.kind != "point":
            groups.append(Group(source.name or f"{KINDS[source.kind]} {number}", source))
        else:
            shared = (value for name, value in source if name not in ("name", "outline", "annual_rate"))
            alike.setdefault((not are_many and source.name, *shared), []).append(source)
    for points in alike.values():
        rows = pd.DataFrame(
            [(*each.outline[0], each.rate) for each in points],
            columns=["longitude", "latitude", "annual_rate"],
        )
        groups.append(
            Group(
                points[0].name if points[0].name and points[0].name == points[-1].name else POINTS,
                points[0],
                rows,
            )
        )
    return groups


def source_model(sequence: Sequence, parameters: OfHazard) -> SourceModel:
    changes = {name: value for name in ("b", "m_max") if (value := getattr(parameters, name)) is not None}
    groups, catalogue, warnings, lasting = list[Group](), None, list[Message](), list[Message]()
    for group in _given(sequence):
        try:
            groups.append(
                group
                if group.source.kind == "fault" or not changes
                else replace(group, source=group.source.changed(**changes))
            )
        except InputError as error:
            raise InputError(
                Message("{name}: {cause}", name=label_of(group.name), cause=error.message)
            ) from None
    if parameters.smoothed and len(sequence.events):
        try:
            found = smoothed(sequence, parameters)
            groups, catalogue, warnings = [*groups, *found.groups], found.summary, found.warnings
            lasting = list(found.lasting)
        except InputError as error:
            if not groups or parameters.completeness or parameters.m_min >= (parameters.m_max or 10):
                raise
            warnings = [Message("The catalogue is left out. {cause}", cause=error.message)]
    if unknown := sorted(set(parameters.without or ()) - {group.name for group in groups}):
        warnings.append(
            Message("There is no source of these names to leave out: {names}.", names=some_of(unknown))
        )
    groups = [group for group in groups if group.name not in (parameters.without or ()) and group.rate > 0]
    if not groups:
        raise InputError(
            Message(
                "There are no sources: the catalogue is empty or left out. Add events, or sources as "
                "GeoJSON, or draw some."
            )
        )
    lasting += [
        Message("{text}", text=text)
        for text in dict.fromkeys(group.source.caution for group in groups)
        if text
    ]
    if assumed := [group.name for group in groups if group.source.is_assumed]:
        lasting.append(
            Message(
                "The rates of these sources are placeholders, until you type better ones: {names}.",
                names=some_of(assumed),
            )
        )
    return SourceModel(
        groups,
        catalogue,
        [*lasting, *(each for each in warnings if str(each) not in map(str, lasting))],
        lasting,
    )


def drawn_source(name: str, kind: str, outline: list[tuple[float, float]]) -> Source:
    values = {"name": name, "kind": kind, "outline": outline, "is_assumed": True}
    if kind == "fault":
        return fault_with_defaults(values | {"slip_mm_yr": ASSUMED_SLIP_MM_YR})
    return Source.checked(values | {"m_min": 5, "m_max": 7, "annual_rate": ASSUMED_RATE})


def source_of_plane(name: str, plane: Any) -> Source:
    """Of a plane that was fitted to hypocentres; cut off at the ground."""
    edges = corners(plane)
    top_km, bottom_km = edges["depth_km"].iloc[[0, 2]]
    frame = LocalFrame.around(latitude=edges["latitude"], longitude=edges["longitude"])
    points = np.array(frame.to_km(latitude=edges["latitude"], longitude=edges["longitude"]))
    east_km, north_km = points[:, :2] + (points[:, [3, 2]] - points[:, :2]) * max(-top_km, 0) / max(
        bottom_km - top_km, 1e-6
    )
    latitude, longitude = frame.to_degrees(east_km=east_km, north_km=north_km)
    return fault_with_defaults(
        {
            "name": name,
            "outline": np.column_stack([longitude, latitude]).round(5).tolist(),
            "dip": round(max(plane["dip"], 1)),
        }
        | {
            "rake": round(np.nan_to_num(plane["rake"] or 0)),
            "top_km": round(max(top_km, 0), 1),
            "bottom_km": round(bottom_km, 1),
        }
        | {"slip_mm_yr": ASSUMED_SLIP_MM_YR, "is_assumed": True}
    )


def with_source(sequence: Sequence, source: Source) -> Sequence:
    """In place of any of that name."""
    others = sequence.sources[sequence.sources["name"] != source.name].reset_index(drop=True)
    return replace(sequence, sources=stack("sources", others, as_table([source])))


def of_mapped_fault(faults: pd.DataFrame, line: int) -> Source:
    own = faults[faults["line"] == line]
    if own.empty:
        raise InputError(Message("Choose a fault."))
    return drawn_source(
        own["name"].iloc[0] or f"{KINDS['fault']} {line + 1}",
        "fault",
        own[["longitude", "latitude"]].to_numpy().tolist(),
    )
