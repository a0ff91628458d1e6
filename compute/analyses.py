"""The table of analyses. The page, the command line and the store of runs all work from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from compute.location.headline import of_location, of_models, of_wadati
from compute.location.parameters import LocationParameters, WadatiParameters
from compute.messages import N_, Message
from compute.parameters import Parameters
from compute.relocation import headline
from compute.relocation.parameters import RelocationParameters
from compute.result import Progress, Result, silent
from compute.sequence.picks import with_edits
from compute.sequence.tables import Sequence


@dataclass(frozen=True)
class Analysis:
    """`module` has a function of the analysis's name, `for_export` and `warm_up`.

    It is imported only when needed, because loading the kernels takes a second. `inputs` are the parts of
    a sequence that the result depends on. One with a `main_table` gives no locations.
    """

    name: str
    title: str
    description: str
    parameters: type[Parameters]
    inputs: tuple[str, ...]
    headline: Callable[[Mapping[str, Any]], list[Message]]
    module: str
    main_table: str = ""
    # The analysis whose settings it takes, if not its own.
    settings: str = ""
    # Whether it can start from another run's locations.
    takes_locations: bool = False

    def parameters_for(self, sequence: Sequence, values: Mapping[str, Any]) -> Parameters:
        """The defaults, overruled by the sequence's control files, overruled by `values`."""
        return self.parameters.checked({**sequence.settings.get(self.settings or self.name, {}), **values})

    def run(self, sequence: Sequence, parameters: Parameters, progress: Progress = silent) -> Result:
        return getattr(import_module(self.module), self.name)(with_edits(sequence), parameters, progress)

    def for_export(self, sequence: Sequence, parameters: Parameters, result: Result, ending: str) -> Sequence:
        """What the writer for a file with this ending is to be given."""
        if self.main_table:
            return sequence
        return import_module(self.module).for_export(sequence, parameters, result, ending)

    def warm_up(self) -> None:
        """Load every kernel, compiling it if this is the first time."""
        import_module(self.module).warm_up()


ANALYSES = {
    analysis.name: analysis
    for analysis in [
        Analysis(
            name="locate",
            title=N_("Location"),
            description=N_("Locate events from their picks"),
            parameters=LocationParameters,
            inputs=("events", "picks", "stations", "edits", "model"),
            headline=of_location,
            module="compute.location.locate",
        ),
        Analysis(
            name="models",
            title=N_("Models compared"),
            description=N_("Compare velocity models on the same picks"),
            parameters=LocationParameters,
            inputs=("events", "picks", "stations", "edits", "model"),
            headline=of_models,
            module="compute.location.comparison",
            main_table="models",
            settings="locate",
        ),
        Analysis(
            name="wadati",
            title="Wadati",
            description=N_("Find Vp/Vs from the Wadati diagram"),
            parameters=WadatiParameters,
            inputs=("events", "picks", "edits"),
            headline=of_wadati,
            module="compute.location.wadati",
            main_table="pairs",
        ),
        Analysis(
            name="relocate",
            title=N_("Relocation"),
            description=N_("Relocate events by double differences"),
            parameters=RelocationParameters,
            inputs=("events", "picks", "stations", "delays", "edits", "model"),
            headline=headline.sentences,
            module="compute.relocation.relocate",
            takes_locations=True,
        ),
    ]
}
