"""A scene: the project, the locations, the selection and the section that a view names."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Booleans, positions
from compute.earth.model import VelocityModel
from compute.magnitude.quantities import name_in, numbers
from compute.mechanism.known import with_mechanisms
from compute.mechanism.parameters import OfMechanisms
from compute.messages import InputError, Message
from compute.sequence.editing import only_events
from compute.sequence.groups import nearby_groups
from compute.sequence.section import Section, along_strike
from compute.sequence.selection import inside_network, within_limits
from compute.sequence.tables import Sequence, complete, located, table
from dashapp.figures.events import Cloud
from dashapp.figures.map import Surroundings
from dashapp.sizes import Sizes
from dashapp.view import CATALOGUE, View, section_from, section_numbers
from dashapp.workspace import Workspace
from dashapp.workspace.project import Project
from dashapp.workspace.runs import Run, open_run
from dashapp.workspace.storage import load_table


@dataclass(frozen=True)
class Scene:
    view: View
    project: Project

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Scene":
        view = View(values)
        return cls(view, Workspace.current().open(view.text("project")))

    def changed(self, **values: str) -> "Scene":
        """Itself if nothing differs, so that what it has worked out is kept."""
        if all(self.view.text(key) == value for key, value in values.items()):
            return self
        return replace(self, view=View({**self.view.values, **values}))

    @property
    def sequence(self) -> Sequence:
        return self.project.sequence

    @cached_property
    def run(self) -> Run | None:
        """The run whose locations are shown; None for the catalogue's."""
        run_id = self.view.text("set")
        run = None if run_id == CATALOGUE else open_run(self.project, run_id)
        if run and run.analysis.main_table:
            raise InputError(
                Message("This project has no such result. Choose other locations in the top bar.")
            )
        return run

    @property
    def relocation(self) -> Run | None:
        return self.run if self.run and self.run.analysis.takes_locations else None

    @cached_property
    def location(self) -> Run | None:
        """The run of single locations that is shown, or that the relocation shown started from."""
        return self.relocation.start(self.project) if self.relocation else self.run

    @property
    def start(self) -> pd.DataFrame:
        """The events as they were before any relocation."""
        return _of_run(self.location) if self.location else self.catalogue

    @property
    def catalogue(self) -> pd.DataFrame:
        """The events that have a location."""
        stored = self.project.manifest["tables"].get("events")
        return (
            _grouped(self.project.folder / "tables", stored) if stored else table("events").assign(cluster=0)
        )

    @cached_property
    def events(self) -> pd.DataFrame:
        return _of_run(self.run) if self.run else self.catalogue

    @property
    def model(self) -> VelocityModel | None:
        return VelocityModel.checked(self.run.record["summary"]["model"]) if self.run else self.sequence.model

    @cached_property
    def selected(self) -> Booleans:
        """A lasso keeps the events that it caught, wherever other locations put them."""
        events = self.events
        if self.view.text("gap") and "gap_deg" not in events:
            events = events.assign(
                gap_deg=events["id"].map(complete("events", self.start).set_index("id")["gap_deg"])
            )
        chosen = within_limits(events, self.view.limits())
        if self.view.text("inside") == "on" and len(events):
            chosen &= inside_network(events, self.surroundings.stations)
        if (lasso := self.view.lasso()) and lasso[0].plane == "values":
            chosen &= self._in_lasso_of_values(events["id"])
        elif lasso:
            outline, location_set = lasso
            drawn_on = self.changed(set=location_set).events
            caught = outline.holds(drawn_on)
            chosen &= (
                caught if drawn_on is self.events else positions(drawn_on["id"][caught], events["id"]) >= 0
            )
        return chosen

    @property
    def selected_ids(self) -> tuple[str, ...] | None:
        """None if there is no selection."""
        return None if self.selected.all() else tuple(self.events["id"][self.selected])

    @cached_property
    def sizes(self) -> Sizes:
        return Sizes.of(self.project, self.run)

    def holds(self, ids: pd.Series) -> Booleans:
        """Which of these events are selected. One with no location can be caught only by its values."""
        row, lasso = positions(self.events["id"], ids), self.view.lasso()
        chosen = np.append(self.selected, False)[row]
        if (row < 0).any() and self.changed(lasso="").selected.all():
            of_values = lasso and lasso[0].plane == "values"
            chosen |= (row < 0) & (self._in_lasso_of_values(ids) if of_values else lasso is None)
        return chosen

    def _in_lasso_of_values(self, ids: pd.Series) -> Booleans:
        outline, location_set = self.view.lasso() or (None, "")
        assert outline is not None
        known = self.changed(set=location_set).sizes.quantities
        values = pd.DataFrame({name: numbers(known, name_in(known, name)) for name in outline.axes})
        return positions(known["id"][outline.holds(values)], ids) >= 0

    @cached_property
    def section(self) -> Section:
        """The user's line and swath; else those that fit the cloud."""
        fitted = section_numbers(along_strike(self.events))
        line, swath = self.view.numbers("line", 4) or fitted[:4], self.view.numbers("swath", 1) or fitted[4:]
        candidates = (section_from(numbers) for numbers in (line + swath, line + fitted[4:], fitted))
        return next(section for section in candidates if section)

    def for_export(self) -> Sequence:
        """The locations shown, of the events selected. With no selection, those that have none go too."""
        sequence = self.run.for_export(self.project) if self.run else self.sequence
        if self.selected.all():
            return sequence
        return only_events(
            sequence, sequence.events[sequence.events["id"].isin(self.events["id"][self.selected])]
        )

    def cloud(self, colour: str, mechanisms_of: Sequence | None = None) -> Cloud:
        """With a sequence that has mechanisms, it has beachballs."""
        focus, location_set = self.view.text("event"), self.view.text("set")
        balls = None
        if mechanisms_of and len(mechanisms_of.mechanisms):
            grades = OfMechanisms.checked({"worst_grade": self.view.text("worst_grade") or "C"})
            balls = with_mechanisms(self.events, mechanisms_of, grades)
        return Cloud(
            self.events,
            self.selected,
            self.start,
            colour,
            focus,
            location_set,
            self.sequence.synthetic,
            balls,
        )

    @cached_property
    def surroundings(self) -> Surroundings:
        """A network's list may have thousands of stations that recorded none of these events."""
        sequence, stations = self.sequence, self.sequence.stations
        used = {
            *sequence.picks["station"].unique(),
            *sequence.delays["station"].unique(),
            *sequence.polarities["station"].unique(),
        }
        return Surroundings(
            stations[stations["code"].isin(used)] if used else stations, sequence.faults, sequence.places
        )


def _of_run(run: Run) -> pd.DataFrame:
    return _grouped(run.folder, run.record["tables"]["events"])


@lru_cache(maxsize=8)
def _grouped(folder: Path, stored: str) -> pd.DataFrame:
    events = load_table(folder, stored)
    events = events[located(events)].reset_index(drop=True)
    if "cluster" in events and events["cluster"].notna().all():
        return events
    return events.assign(cluster=nearby_groups(events))
