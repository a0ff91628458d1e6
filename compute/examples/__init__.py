"""Built-in sequences: one synthetic, and the real ones that the studies tabulate."""

from collections.abc import Callable
from dataclasses import dataclass

from compute.examples import studies, trinidad
from compute.messages import N_
from compute.sequence.tables import Sequence


@dataclass(frozen=True)
class Example:
    title: str
    description: str
    load: Callable[[], Sequence]
    # Raised when it gains a table, which the projects made from it before then gain too.
    edition: int = 1


DEFAULT_EXAMPLE = "trinidad"
EXAMPLES = {
    "trinidad": Example(
        N_("Valle de la Trinidad 2020–22 (synthetic)"),
        N_("Made-up events, picks and correlation delays, modelled on the real sequence. Try relocating it."),
        lambda: trinidad.generate().sequence,
        edition=3,
    ),
    "baja": Example(
        N_("Northern Baja California 1981–88"),
        N_("HYPO71 locations, most with a first-motion mechanism."),
        studies.baja,
    ),
    "oceanside": Example(
        N_("Oceanside 1986"), N_("The offshore ML 5.3 earthquake and its aftershocks."), studies.oceanside
    ),
    "tehuantepec-century": Example(
        N_("Tehuantepec 1900–86"), N_("The events of Ms 6 or more in 87 years."), studies.tehuantepec_century
    ),
    "tehuantepec-1986": Example(
        N_("Tehuantepec 1986"),
        N_(
            "A field campaign over the subducting plate. "
            "Times are minutes of arrival; a few events appear twice."
        ),
        studies.tehuantepec_campaign,
    ),
}
