"""The pages, in the order of the side rail."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from compute.messages import N_
from dashapp.pages import (
    briefing,
    data,
    forecast,
    hazard,
    locate,
    magnitudes,
    mechanisms,
    relocate,
    sensitivity,
    sequence,
    waveforms,
)


@dataclass(frozen=True)
class Page:
    title: str
    layout: Callable[[Mapping[str, str]], Any]


PAGES = {
    "sequence": Page(N_("Sequence"), sequence.layout),
    "locate": Page(N_("Locate"), locate.layout),
    "relocate": Page(N_("Relocate"), relocate.layout),
    "magnitudes": Page(N_("Magnitudes"), magnitudes.layout),
    "mechanisms": Page(N_("Mechanisms"), mechanisms.layout),
    "waveforms": Page(N_("Waveforms"), waveforms.layout),
    "hazard": Page(N_("Hazard"), hazard.layout),
    "forecast": Page(N_("Forecast"), forecast.layout),
    "sensitivity": Page(N_("Sensitivity"), sensitivity.layout),
    "briefing": Page(N_("Briefing"), briefing.layout),
    "data": Page(N_("Data"), data.layout),
}
