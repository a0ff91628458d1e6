"""The table of analyses. The page, the command line and the store of runs all work from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from compute.messages import N_, Message
from compute.parameters import Parameters
from compute.relocation import headline
from compute.relocation.parameters import RelocationParameters
from compute.result import Progress, Result, silent
from compute.sequence.tables import Sequence


@dataclass(frozen=True)
class Analysis:
    """`module` has a function of the analysis's name, `for_export` and `warm_up`.

    It is imported only when needed, because loading the kernels takes a second. `inputs` are the parts of
    a sequence that the result depends on.
    """

    name: str
    title: str
    description: str
    parameters: type[Parameters]
    inputs: tuple[str, ...]
    headline: Callable[[Mapping[str, Any]], list[Message]]
    module: str

    def parameters_for(self, sequence: Sequence, values: Mapping[str, Any]) -> Parameters:
        """The defaults, overruled by the sequence's control files, overruled by `values`."""
        return self.parameters.checked({**sequence.settings.get(self.name, {}), **values})

    def run(self, sequence: Sequence, parameters: Parameters, progress: Progress = silent) -> Result:
        return getattr(import_module(self.module), self.name)(sequence, parameters, progress)

    def for_export(self, sequence: Sequence, parameters: Parameters, result: Result, ending: str) -> Sequence:
        """What the writer for a file with this ending is to be given."""
        return import_module(self.module).for_export(sequence, parameters, result, ending)

    def warm_up(self) -> None:
        """Load every kernel, compiling it if this is the first time."""
        import_module(self.module).warm_up()


ANALYSES = {
    analysis.name: analysis
    for analysis in [
        Analysis(
            name="relocate",
            title=N_("Relocation"),
            description=N_("Relocate events by double differences"),
            parameters=RelocationParameters,
            inputs=("events", "picks", "stations", "delays", "model"),
            headline=headline.sentences,
            module="compute.relocation.relocate",
        ),
    ]
}
